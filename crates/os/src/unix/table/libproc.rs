//! Processes as macOS shows them.

use std::ffi::{c_int, c_void};
use std::sync::LazyLock;
use std::time::Duration;

use mach2::mach_time::mach_timebase_info;

use super::Process;

/// `None` also for a process that has ended, and for another user's process.
pub(crate) fn read(id: i32) -> Option<Process> {
    // SAFETY: the struct is plain data, valid when zeroed, and matches the requested flavour. The call
    // takes the address of the struct, although it is declared to take the address of a pointer.
    let (usage, group) = unsafe {
        let mut usage: libc::rusage_info_v2 = std::mem::zeroed();
        let status = libc::proc_pid_rusage(id, libc::RUSAGE_INFO_V2, (&raw mut usage).cast());
        ((status == 0).then_some(usage)?, libc::getpgid(id))
    };
    (usage.ri_proc_exit_abstime == 0 && group > 0).then(|| Process {
        id,
        group,
        start_time: usage.ri_proc_start_abstime,
        own_cpu: duration(usage.ri_user_time + usage.ri_system_time),
        children_cpu: duration(usage.ri_child_user_time + usage.ri_child_system_time),
        resident_kb: usage.ri_resident_size / 1024,
        footprint_kb: usage.ri_phys_footprint / 1024,
    })
}

/// A tick is a nanosecond on Intel, and about 42 on Apple Silicon.
fn duration(ticks: u64) -> Duration {
    static NANOSECONDS_PER_TICK: LazyLock<(u32, u32)> = LazyLock::new(|| {
        let mut ratio = mach_timebase_info { numer: 1, denom: 1 };
        // SAFETY: the pointer is valid for the one write.
        unsafe { mach_timebase_info(&raw mut ratio) };
        (ratio.numer, ratio.denom.max(1))
    });
    let (numerator, denominator) = *NANOSECONDS_PER_TICK;
    Duration::from_nanos(ticks) * numerator / denominator
}

pub(crate) fn children(id: i32, _known: Option<&Process>) -> Vec<Process> {
    // SAFETY: `listed` passes a buffer with its true size.
    let ids = listed(|buffer, bytes| unsafe { libc::proc_listchildpids(id, buffer, bytes) });
    ids.into_iter().filter_map(read).collect()
}

pub(crate) fn in_session(leader: i32) -> Vec<Process> {
    // SAFETY: `listed` passes a buffer with its true size.
    let ids = listed(|buffer, bytes| unsafe { libc::proc_listallpids(buffer, bytes) });
    // SAFETY: the call takes no pointers. The kernel's id, 0, is skipped because it would mean this
    // process.
    let is_in_session = |&id: &i32| id > 0 && unsafe { libc::getsid(id) } == leader;
    ids.into_iter().filter(is_in_session).filter_map(read).collect()
}

/// The ids that `list` writes. `list` takes the buffer's size in bytes, and returns the number of ids.
fn listed(list: impl Fn(*mut c_void, c_int) -> c_int) -> Vec<i32> {
    let mut ids = vec![0; 1024];
    loop {
        let count = list(ids.as_mut_ptr().cast(), size_of_val(&ids[..]) as c_int).max(0) as usize;
        if count < ids.len() {
            ids.truncate(count);
            return ids;
        }
        ids.resize(2 * ids.len(), 0);
    }
}

/// The total memory of `processes`. A footprint excludes the pages that a process only shares, and
/// includes the pages that the system has compressed.
pub(crate) fn total_memory_kb(processes: &[Process]) -> u64 {
    processes.iter().map(|process| process.footprint_kb).sum()
}

/// macOS does not report these waits.
pub(crate) fn waits_for_core(_: &Process) -> impl Iterator<Item = (i32, Duration)> {
    std::iter::empty()
}
