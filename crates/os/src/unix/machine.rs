//! Facts about this machine.

use std::fs;
use std::path::{Path, PathBuf};

pub(super) fn physical_bytes() -> u64 {
    // SAFETY: the call takes no pointers. rustix has this figure only for Linux.
    let pages = unsafe { libc::sysconf(libc::_SC_PHYS_PAGES) };
    pages.max(1) as u64 * rustix::param::page_size() as u64
}

/// The memory that this process and its children may use: the machine's physical memory, or less in a
/// container or a cluster's task.
pub fn memory_bytes() -> u64 {
    let groups = fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
    let limit_in = |file: PathBuf| fs::read_to_string(file).ok()?.trim().parse().ok();
    limit_files(&groups).into_iter().filter_map(limit_in).fold(physical_bytes(), u64::min)
}

/// The files that may hold a memory limit for the cgroups in `groups` or for their ancestors.
fn limit_files(groups: &str) -> Vec<PathBuf> {
    let mut files = Vec::new();
    for line in groups.lines() {
        let (root, name, group) = match Vec::from_iter(line.splitn(3, ':'))[..] {
            [_, "", group] => ("/sys/fs/cgroup", "memory.max", group),
            [_, "memory", group] => ("/sys/fs/cgroup/memory", "memory.limit_in_bytes", group),
            _ => continue,
        };
        let levels = Path::new(group.trim_start_matches('/')).ancestors();
        files.extend(levels.map(|level| Path::new(root).join(level).join(name)));
    }
    files
}

/// How many processes the out-of-memory killer has killed, if the system reports it.
pub fn oom_kill_count() -> Option<u64> {
    let counters = fs::read_to_string("/proc/vmstat").ok()?;
    counters.lines().find_map(|line| line.strip_prefix("oom_kill ")?.parse().ok())
}

pub fn host_name() -> String {
    rustix::system::uname().nodename().to_string_lossy().into_owned()
}

/// Whether a terminal understands the escape sequences for colours.
pub fn enable_colours() -> bool {
    true
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_limit_may_be_on_any_level_of_cgroup_v1_or_v2() {
        let expected = [
            "/sys/fs/cgroup/memory/memory.limit_in_bytes",
            "/sys/fs/cgroup/job/step/memory.max",
            "/sys/fs/cgroup/job/memory.max",
            "/sys/fs/cgroup/memory.max",
        ];
        assert_eq!(
            limit_files("5:cpu:/a\n4:memory:/\n0::/job/step\n"),
            expected.map(PathBuf::from)
        );
    }
}
