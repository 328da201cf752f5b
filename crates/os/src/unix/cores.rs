//! Listing the processor's cores, and pinning a thread to a core.

use std::io;

/// The logical processors that this process may use, grouped by physical core. Empty if the system does
/// not report them.
#[cfg(target_os = "linux")]
pub fn cores() -> Vec<Vec<usize>> {
    use rustix::thread::{CpuSet, sched_getaffinity};
    let Ok(allowed) = sched_getaffinity(None) else { return Vec::new() };
    by_core((0..CpuSet::MAX_CPU).filter(|&processor| allowed.is_set(processor)), |processor| {
        let path = format!("/sys/devices/system/cpu/cpu{processor}/topology/thread_siblings_list");
        std::fs::read_to_string(path).ok()
    })
}

/// The processors of one core have the same `siblings`. A processor without that list is its own core.
#[cfg(target_os = "linux")]
fn by_core(
    processors: impl Iterator<Item = usize>,
    siblings: impl Fn(usize) -> Option<String>,
) -> Vec<Vec<usize>> {
    let (mut cores, mut indices) = (Vec::<Vec<usize>>::new(), std::collections::HashMap::new());
    for processor in processors {
        let known = siblings(processor).map(|list| *indices.entry(list).or_insert(cores.len()));
        match known.and_then(|index| cores.get_mut(index)) {
            Some(core) => core.push(processor),
            None => cores.push(vec![processor]),
        }
    }
    cores
}

/// Pins the calling thread, and every process that it starts afterwards, to one logical processor.
#[cfg(target_os = "linux")]
pub fn bind_to(processor: usize) -> io::Result<()> {
    let mut only = rustix::thread::CpuSet::new();
    only.set(processor);
    Ok(rustix::thread::sched_setaffinity(None, &only)?)
}

/// One entry for each physical core of the fastest kind, because a job on an efficiency core would do
/// much less work. macOS reports only how many there are, so the numbers identify no real processor.
#[cfg(target_os = "macos")]
pub fn cores() -> Vec<Vec<usize>> {
    let sysctl = |name: &std::ffi::CStr| {
        let (mut count, mut bytes) = (0_i32, size_of::<i32>());
        // SAFETY: the name is null-terminated, the buffer has the given size, and no new value is set.
        let status = unsafe {
            let count = (&raw mut count).cast();
            libc::sysctlbyname(name.as_ptr(), count, &raw mut bytes, std::ptr::null_mut(), 0)
        };
        usize::try_from(count).ok().filter(|_| status == 0)
    };
    let count = sysctl(c"hw.perflevel0.physicalcpu").or_else(|| sysctl(c"hw.physicalcpu"));
    (0..count.unwrap_or(0)).map(|core| vec![core]).collect()
}

#[cfg(not(any(target_os = "linux", target_os = "macos")))]
pub fn cores() -> Vec<Vec<usize>> {
    Vec::new()
}

#[cfg(not(target_os = "linux"))]
pub fn bind_to(_: usize) -> io::Result<()> {
    Err(io::Error::new(
        io::ErrorKind::Unsupported,
        "this system does not support pinning; leave out --pin",
    ))
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    #[test]
    fn allowed_siblings_share_a_core_and_an_unknown_processor_has_its_own() {
        let siblings = |processor: usize| {
            (processor < 8).then(|| format!("{},{}\n", processor % 4, processor % 4 + 4))
        };
        let cores = super::by_core([0, 1, 4, 6, 8, 9].into_iter(), siblings);
        assert_eq!(cores, [&[0, 4][..], &[1], &[6], &[8], &[9]]);
    }
}
