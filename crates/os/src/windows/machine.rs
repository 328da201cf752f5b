//! Facts about this machine, and pinning a thread's commands to a processor.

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
    /// A new process does not inherit a thread's affinity, so the affinity is set on its job object.
    #[allow(clippy::missing_const_for_thread_local, reason = "Clippy misses the `const` under MinGW")]
    static BOUND_PROCESSOR: Cell<Option<usize>> = const { Cell::new(None) };
}

/// The logical processors that this process may use, grouped by physical core. Empty on a machine with
/// more than 64, because one affinity mask cannot describe them.
pub fn cores() -> Vec<Vec<usize>> {
    type Entry = SYSTEM_LOGICAL_PROCESSOR_INFORMATION;
    let (mut allowed, mut all, mut bytes) = (0, 0, 0);
    // SAFETY: the pointers are valid for their writes. With a null list, the second call only reports
    // the size that the list needs.
    let groups = unsafe {
        GetProcessAffinityMask(GetCurrentProcess(), &raw mut allowed, &raw mut all);
        GetLogicalProcessorInformation(null_mut(), &raw mut bytes);
        GetActiveProcessorGroupCount()
    };
    let mut entries = vec![Entry::default(); (bytes as usize).div_ceil(size_of::<Entry>())];
    // SAFETY: the list has at least `bytes` bytes.
    let result = unsafe { GetLogicalProcessorInformation(entries.as_mut_ptr(), &raw mut bytes) };
    if groups > 1 || succeeded(result).is_err() {
        return Vec::new();
    }
    let cores = entries.iter().filter(|entry| entry.Relationship == RelationProcessorCore);
    let masks = cores.map(|core| core.ProcessorMask & allowed).filter(|&mask| mask != 0);
    masks
        .map(|mask| (0..usize::BITS as usize).filter(|bit| mask >> bit & 1 == 1).collect())
        .collect()
}

/// Pins every process that the calling thread starts afterwards to one logical processor.
pub fn bind_to(processor: usize) -> io::Result<()> {
    BOUND_PROCESSOR.set(Some(processor));
    Ok(())
}

/// The processor that [`bind_to`] was given on this thread.
pub(super) fn bound_processor() -> Option<usize> {
    BOUND_PROCESSOR.get()
}

/// The machine's memory.
pub fn memory_bytes() -> u64 {
    let mut status =
        MEMORYSTATUSEX { dwLength: size_of::<MEMORYSTATUSEX>() as u32, ..Default::default() };
    // SAFETY: `dwLength` holds the size of the record.
    unsafe { GlobalMemoryStatusEx(&raw mut status) };
    status.ullTotalPhys
}

/// Windows has no out-of-memory killer. It refuses the allocation instead.
pub fn oom_kill_count() -> Option<u64> {
    None
}

pub fn host_name() -> String {
    let mut name = [0; 256];
    let mut length = name.len() as u32;
    // SAFETY: the buffer has the length that is given.
    let result =
        unsafe { GetComputerNameExW(ComputerNameDnsHostname, name.as_mut_ptr(), &raw mut length) };
    succeeded(result)
        .map(|()| String::from_utf16_lossy(&name[..length as usize]))
        .unwrap_or_default()
}
