//! Processes as Linux's `/proc` shows them. On a system without `/proc`, no processes are found.

use std::fs;
use std::path::Path;
use std::sync::LazyLock;
use std::time::Duration;

use rustix::param::{clock_ticks_per_second, page_size};

use super::Process;

/// The kernel's flag `PF_FORKNOEXEC`.
const FORKED_WITHOUT_EXEC: u64 = 0x40;
const FEW_PAGE_FAULTS: u64 = 100;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Details {
    parent: i32,
    session: i32,
    threads: u64,
    /// The process has not called exec, and has touched very little memory.
    is_just_forked: bool,
}

pub(crate) fn read(id: i32) -> Option<Process> {
    parse(id, &fs::read(format!("/proc/{id}/stat")).ok()?)
}

/// The field numbers are those of proc(5). The second field is a name, which may hold any byte.
fn parse(id: i32, stat: &[u8]) -> Option<Process> {
    let after_name = str::from_utf8(stat.rsplit(|&byte| byte == b')').next()?).ok()?;
    let fields: Vec<&str> = after_name.split_ascii_whitespace().collect();
    let field = |number: usize| fields.get(number - 3)?.parse::<u64>().ok();
    let ticks = |user, system| {
        let ticks = field(user)? + field(system)?;
        Some(Duration::from_millis(ticks * 1000 / clock_ticks_per_second()))
    };
    Some(Process {
        id,
        group: field(5)? as i32,
        start_time: field(22)?,
        own_cpu: ticks(14, 15)?,
        children_cpu: ticks(16, 17)?,
        resident_kb: field(24)? * page_size() as u64 / 1024,
        details: Details {
            parent: field(4)? as i32,
            session: field(6)? as i32,
            threads: field(20)?,
            is_just_forked: field(9)? & FORKED_WITHOUT_EXEC != 0 && field(10)? < FEW_PAGE_FAULTS,
        },
    })
}

/// The children of the process `id`. If `known` is `None`, the process is assumed to have one thread.
pub(crate) fn children(id: i32, known: Option<&Process>) -> Vec<Process> {
    static LISTS_CHILDREN: LazyLock<bool> =
        LazyLock::new(|| Path::new("/proc/thread-self/children").exists());
    if !*LISTS_CHILDREN {
        return all_processes().filter(|process| process.details.parent == id).collect();
    }
    // The kernel lists a child under the thread that forked it.
    let lists = thread_ids(id, known.map_or(1, |process| process.details.threads))
        .into_iter()
        .flat_map(|thread| fs::read_to_string(format!("/proc/{id}/task/{thread}/children")));
    lists
        .collect::<String>()
        .split_ascii_whitespace()
        .flat_map(str::parse)
        .filter_map(read)
        .collect()
}

pub(crate) fn in_session(leader: i32) -> Vec<Process> {
    all_processes().filter(|process| process.details.session == leader).collect()
}

fn thread_ids(process: i32, count: u64) -> Vec<i32> {
    if count == 1 {
        return vec![process];
    }
    numbered_entries(&format!("/proc/{process}/task")).collect()
}

/// The id of each thread of `process`, with the time that the thread has spent waiting for a free core.
pub(crate) fn waits_for_core(process: &Process) -> impl Iterator<Item = (i32, Duration)> {
    thread_ids(process.id, process.details.threads).into_iter().filter_map(|thread| {
        let path = format!("/proc/{}/task/{thread}/schedstat", process.id);
        let nanoseconds = fs::read_to_string(path).ok()?.split(' ').nth(1)?.parse().ok()?;
        Some((thread, Duration::from_nanos(nanoseconds)))
    })
}

fn all_processes() -> impl Iterator<Item = Process> {
    numbered_entries("/proc").filter_map(read)
}

fn numbered_entries(folder: &str) -> impl Iterator<Item = i32> + use<> {
    fs::read_dir(folder)
        .into_iter()
        .flatten()
        .filter_map(|entry| entry.ok()?.file_name().to_str()?.parse().ok())
}

/// The total memory of `processes`, with a shared page counted once.
///
/// After a vfork, as in `system` and `posix_spawn`, the child borrows its parent's memory and the kernel
/// reports all of it for both. So a newly forked child of the same size as its parent is left out.
pub(crate) fn total_memory_kb(processes: &[Process]) -> u64 {
    let borrows = |child: &Process| {
        let has_same_size = |parent: &Process| {
            parent.resident_kb.abs_diff(child.resident_kb) <= parent.resident_kb / 50
        };
        child.details.is_just_forked
            && processes
                .iter()
                .any(|parent| parent.id == child.details.parent && has_same_size(parent))
    };
    processes.iter().filter(|process| !borrows(process)).map(proportional_kb).sum()
}

/// The process's resident memory, with each shared page divided among the processes that share it.
fn proportional_kb(process: &Process) -> u64 {
    match fs::read_to_string(format!("/proc/{}/smaps_rollup", process.id)) {
        Ok(text) => {
            let size = text.lines().find_map(|line| {
                line.strip_prefix("Pss:")?.strip_suffix("kB")?.trim().parse().ok()
            });
            size.unwrap_or(0)
        }
        // Either the process has ended, or the system reports only its resident size.
        Err(_) => read(process.id).map_or(0, |process| process.resident_kb),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_with_brackets_spaces_and_stray_bytes_does_not_shift_the_fields() {
        let stat = b"7 (a) R 9 (\xff) S 3 4 5 0 -1 0 0 0 0 0 0 0 0 0 20 0 6 0 777 1000 0 0\n";
        let Process { group, start_time, details, .. } = parse(7, stat).unwrap();
        let Details { parent, session, threads, .. } = details;
        assert_eq!((parent, group, session, threads, start_time), (3, 4, 5, 6, 777));
    }
}
