//! The processes below this one, as `/proc` shows them. Where there is no `/proc`, there seem to be
//! none.

use std::fs;
use std::path::Path;
use std::sync::LazyLock;
use std::time::Duration;

use rustix::param::{clock_ticks_per_second, page_size};
use rustix::process::{Pid, Signal, getpgrp, kill_process};

use super::children::kill_group;

/// The kernel's flag `PF_FORKNOEXEC`.
const FORKED_WITHOUT_EXEC: u64 = 0x40;
const FEW_PAGE_FAULTS: u64 = 100;

/// A process at one moment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Process {
    pub(super) id: i32,
    parent: i32,
    group: i32,
    session: i32,
    threads: u64,
    /// It has not started a program of its own, and has touched hardly any memory.
    is_newborn: bool,
    /// Tells apart two processes that had one id.
    pub(super) birth: u64,
    pub(super) own_cpu: Duration,
    /// Of the children that it has waited for.
    pub(super) children_cpu: Duration,
    pub(super) resident_kb: u64,
}

impl Process {
    fn read(id: i32) -> Option<Self> {
        Self::parse(id, &fs::read(format!("/proc/{id}/stat")).ok()?)
    }

    /// The field numbers are those of proc(5). The second field is a name, which may hold any byte.
    fn parse(id: i32, stat: &[u8]) -> Option<Self> {
        let after_name = str::from_utf8(stat.rsplit(|&byte| byte == b')').next()?).ok()?;
        let fields: Vec<&str> = after_name.split_ascii_whitespace().collect();
        let field = |number: usize| fields.get(number - 3)?.parse::<u64>().ok();
        let ticks = |user, system| {
            Some(Duration::from_millis(
                (field(user)? + field(system)?) * 1000 / clock_ticks_per_second(),
            ))
        };
        Some(Self {
            id,
            parent: field(4)? as i32,
            group: field(5)? as i32,
            session: field(6)? as i32,
            threads: field(20)?,
            is_newborn: field(9)? & FORKED_WITHOUT_EXEC != 0 && field(10)? < FEW_PAGE_FAULTS,
            birth: field(22)?,
            own_cpu: ticks(14, 15)?,
            children_cpu: ticks(16, 17)?,
            resident_kb: field(24)? * page_size() as u64 / 1024,
        })
    }
}

/// Those of this process.
pub(super) fn descendants() -> Vec<Process> {
    descendants_of(std::process::id().cast_signed())
}

/// Every descendant of a guard, parents before their children: a child that is collected meanwhile is then not
/// counted twice.
pub(super) fn descendants_of(guard: i32) -> Vec<Process> {
    static LISTS_CHILDREN: LazyLock<bool> =
        LazyLock::new(|| Path::new("/proc/thread-self/children").exists());
    let everyone: Vec<Process> = if *LISTS_CHILDREN { Vec::new() } else { everyone().collect() };
    let children = |id: i32, threads: u64| -> Vec<Process> {
        if *LISTS_CHILDREN {
            listed_children(id, threads)
        } else {
            everyone.iter().filter(|process| process.parent == id).copied().collect()
        }
    };
    let mut found = children(guard, 1);
    let mut visited = 0;
    while let Some(&Process { id, threads, .. }) = found.get(visited) {
        for child in children(id, threads) {
            // A child can be listed under a thread or a parent that ends, and again under the one
            // that inherits it.
            if found.iter().all(|known| known.id != child.id) {
                found.push(child);
            }
        }
        visited += 1;
    }
    found
}

/// The kernel lists a child under the thread that forked it.
fn listed_children(id: i32, threads: u64) -> Vec<Process> {
    let lists = thread_ids(id, threads)
        .into_iter()
        .flat_map(|thread| fs::read_to_string(format!("/proc/{id}/task/{thread}/children")));
    lists
        .collect::<String>()
        .split_ascii_whitespace()
        .flat_map(str::parse)
        .filter_map(Process::read)
        .collect()
}

fn thread_ids(process: i32, count: u64) -> Vec<i32> {
    if count == 1 {
        return vec![process];
    }
    numbered_entries(&format!("/proc/{process}/task")).collect()
}

/// Each thread of `process` by id, with the time for which it has been ready to run and had no core.
pub(super) fn waits_for_core(process: &Process) -> impl Iterator<Item = (i32, Duration)> {
    thread_ids(process.id, process.threads).into_iter().filter_map(|thread| {
        let path = format!("/proc/{}/task/{thread}/schedstat", process.id);
        let nanoseconds = fs::read_to_string(path).ok()?.split(' ').nth(1)?.parse().ok()?;
        Some((thread, Duration::from_nanos(nanoseconds)))
    })
}

fn everyone() -> impl Iterator<Item = Process> {
    numbered_entries("/proc").filter_map(Process::read)
}

fn numbered_entries(folder: &str) -> impl Iterator<Item = i32> + use<> {
    fs::read_dir(folder)
        .into_iter()
        .flatten()
        .filter_map(|entry| entry.ok()?.file_name().to_str()?.parse().ok())
}

/// The memory that `processes` hold between them, with a shared page counted once.
///
/// After a vfork, as in `system` and `posix_spawn`, the child borrows its parent's memory and the
/// kernel reports all of it for both. A child that looks just like its parent is left out for that.
pub(super) fn joint_memory_kb(processes: &[Process]) -> u64 {
    let borrows = |child: &Process| {
        let is_alike = |parent: &Process| {
            parent.resident_kb.abs_diff(child.resident_kb) <= parent.resident_kb / 50
        };
        child.is_newborn
            && processes.iter().any(|parent| parent.id == child.parent && is_alike(parent))
    };
    processes.iter().filter(|process| !borrows(process)).map(proportional_kb).sum()
}

/// The process's resident memory, with each shared page divided among those that share it.
fn proportional_kb(process: &Process) -> u64 {
    match fs::read_to_string(format!("/proc/{}/smaps_rollup", process.id)) {
        Ok(text) => {
            let size = text.lines().find_map(|line| {
                line.strip_prefix("Pss:")?.strip_suffix("kB")?.trim().parse().ok()
            });
            size.unwrap_or(0)
        }
        // Either it has ended, or the system will not say more than its resident size.
        Err(_) => Process::read(process.id).map_or(0, |process| process.resident_kb),
    }
}

/// Kills a descendant. Killing its group too catches a child that it has forked since it was seen.
pub(super) fn kill_with_group(process: &Process) {
    if process.group > 1 && process.group != getpgrp().as_raw_pid() {
        kill_group(process.group);
    }
    if let Some(id) = Pid::from_raw(process.id) {
        let _ = kill_process(id, Signal::KILL);
    }
}

/// Kills what a dead guard left in its session. The guard must not have been collected, so that its
/// id is still its own.
pub(super) fn kill_session(guard: i32) {
    everyone()
        .filter(|process| process.session == guard)
        .for_each(|process| kill_with_group(&process));
}

#[cfg(test)]
mod tests {
    use super::Process;

    #[test]
    fn a_name_with_brackets_spaces_and_stray_bytes_does_not_shift_the_fields() {
        let stat = b"7 (a) R 9 (\xff) S 3 4 5 0 -1 0 0 0 0 0 0 0 0 0 20 0 6 0 777 1000 0 0\n";
        let process = Process::parse(7, stat).unwrap();
        assert_eq!(
            (process.parent, process.group, process.session, process.threads, process.birth),
            (3, 4, 5, 6, 777)
        );
    }
}
