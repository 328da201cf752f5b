//! Facts about this machine, and keeping a thread's commands on one of its processors.

use std::cell::Cell;
use std::io;
use std::ptr::null_mut;

use windows_sys::Win32::System::SystemInformation::{
    ComputerNameDnsHostname, GetComputerNameExW, GetLogicalProcessorInformation,
    GlobalMemoryStatusEx, MEMORYSTATUSEX, RelationProcessorCore,
    SYSTEM_LOGICAL_PROCESSOR_INFORMATION,
};
use windows_sys::Win32::System::Threading::{
    GetActiveProcessorGroupCount, GetCurrentProcess, GetProcessAffinityMask,
};

use super::handles::succeeded;

thread_local! {
    /// A new process does not inherit this from a thread, so its job object has to say it.
    #[allow(clippy::missing_const_for_thread_local, reason = "Clippy misses the `const` under MinGW")]
    static BOUND_PROCESSOR: Cell<Option<usize>> = const { Cell::new(None) };
}

/// The logical processors that this process may use, by physical core. Empty on a machine with over 64,
/// which one mask cannot name.
pub fn cores() -> Vec<Vec<usize>> {
    type Entry = SYSTEM_LOGICAL_PROCESSOR_INFORMATION;
    let (mut allowed, mut all, mut bytes) = (0, 0, 0);
    // SAFETY: the pointers are valid for their writes. Without a list, the last call only says how large
    // one must be.
    let groups = unsafe {
        GetProcessAffinityMask(GetCurrentProcess(), &raw mut allowed, &raw mut all);
        GetLogicalProcessorInformation(null_mut(), &raw mut bytes);
        GetActiveProcessorGroupCount()
    };
    let mut entries = vec![Entry::default(); (bytes as usize).div_ceil(size_of::<Entry>())];
    // SAFETY: the list is that large.
    let answer = unsafe { GetLogicalProcessorInformation(entries.as_mut_ptr(), &raw mut bytes) };
    if groups > 1 || succeeded(answer).is_err() {
        return Vec::new();
    }
    let cores = entries.iter().filter(|entry| entry.Relationship == RelationProcessorCore);
    let masks = cores.map(|core| core.ProcessorMask & allowed).filter(|&mask| mask != 0);
    masks
        .map(|mask| (0..usize::BITS as usize).filter(|bit| mask >> bit & 1 == 1).collect())
        .collect()
}

/// Keeps every process that the calling thread starts from now on on one logical processor.
pub fn bind_to(processor: usize) -> io::Result<()> {
    BOUND_PROCESSOR.set(Some(processor));
    Ok(())
}

/// What [`bind_to`] was given on this thread.
pub(super) fn bound_processor() -> Option<usize> {
    BOUND_PROCESSOR.get()
}

/// The machine's memory.
pub fn memory_bytes() -> u64 {
    let mut status =
        MEMORYSTATUSEX { dwLength: size_of::<MEMORYSTATUSEX>() as u32, ..Default::default() };
    // SAFETY: the record says its own size.
    unsafe { GlobalMemoryStatusEx(&raw mut status) };
    status.ullTotalPhys
}

/// Windows refuses memory, and kills no process for want of it.
pub fn memory_kills() -> Option<u64> {
    None
}

pub fn host_name() -> String {
    let mut name = [0; 256];
    let mut length = name.len() as u32;
    // SAFETY: the buffer has the length that is given.
    let answer =
        unsafe { GetComputerNameExW(ComputerNameDnsHostname, name.as_mut_ptr(), &raw mut length) };
    succeeded(answer)
        .map(|()| String::from_utf16_lossy(&name[..length as usize]))
        .unwrap_or_default()
}
