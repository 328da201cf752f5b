//! Finding all the processes of a guard's command, and ending them.

use rustix::process::{Pid, Signal, getpgrp, kill_process};

use super::children::kill_group;
use super::table::{self, Process};

/// Whether a guard adopts every descendant whose parent ends, so that no process can escape it.
pub(super) const ADOPTS_ORPHANS: bool = cfg!(target_os = "linux");

/// The descendants of a guard.
pub(super) struct Tree {
    guard: i32,
    /// The processes found by the last scan. `None` if the guard adopts orphans.
    seen: Option<Vec<Process>>,
}

impl Tree {
    pub(super) fn under(guard: i32) -> Self {
        Self { guard, seen: (!ADOPTS_ORPHANS).then(Vec::new) }
    }

    /// Parents come before their children, so a child that is reaped during the scan is not counted
    /// twice.
    ///
    /// An orphan that the guard did not adopt is found through the guard's session or the last scan. A
    /// process that has left both its session and its parent since the last scan is lost.
    pub(super) fn scan(&mut self) -> Vec<Process> {
        let mut found = Vec::new();
        add_subtrees(&mut found, table::children(self.guard, None));
        if let Some(seen) = &mut self.seen {
            let again = |then: &Process| {
                table::read(then.id).filter(|now| now.start_time == then.start_time)
            };
            let mut orphans = table::in_session(self.guard);
            orphans.extend(seen.iter().filter_map(again));
            orphans.retain(|process| process.id != self.guard);
            orphans.sort_by_key(|process| process.start_time);
            add_subtrees(&mut found, orphans);
            seen.clone_from(&found);
        }
        found
    }
}

/// Adds each of `roots` and their descendants, unless it is already in `found`.
fn add_subtrees(found: &mut Vec<Process>, roots: Vec<Process>) {
    let (mut visited, mut next) = (found.len(), roots);
    loop {
        for process in next {
            // A child can be listed under a thread or a parent that ends, and again under its new
            // parent.
            if found.iter().all(|known| known.id != process.id) {
                found.push(process);
            }
        }
        let Some(parent) = found.get(visited) else { return };
        next = table::children(parent.id, Some(parent));
        visited += 1;
    }
}

/// Kills a descendant. Killing its group also kills any child that it has forked since the scan.
pub(super) fn kill_with_group(process: &Process) {
    if process.group > 1 && process.group != getpgrp().as_raw_pid() {
        kill_group(process.group);
    }
    if let Some(id) = Pid::from_raw(process.id) {
        let _ = kill_process(id, Signal::KILL);
    }
}

/// Kills the processes that a dead guard left in its session. The guard must not have been reaped, so
/// that its id cannot have been reused.
pub(super) fn kill_session(guard: i32) {
    table::in_session(guard).iter().for_each(kill_with_group);
}

/// Tests on Linux the method that macOS has to use.
#[cfg(all(test, target_os = "linux"))]
mod tests {
    use std::io::{BufRead, BufReader, Write};
    use std::process::{Command, Stdio};

    use super::*;

    #[test]
    fn orphans_are_found_by_their_session_or_from_the_last_scan() {
        let script = "(sleep 100 & echo $!)
            (setsid sh -c 'echo $$; exec sleep 100' & read go); echo 0; read end";
        let mut guard = Command::new("sh");
        super::super::detach(guard.args(["-c", script]));
        let mut guard = guard.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let mut lines = BufReader::new(guard.stdout.take().unwrap()).lines();
        let mut next = || lines.next().unwrap().unwrap().parse::<i32>().unwrap();
        let fresh = |guard: u32| Tree { guard: guard.cast_signed(), seen: Some(Vec::new()) };
        let ids = |tree: &mut Tree| Vec::from_iter(tree.scan().iter().map(|it| it.id));

        let (orphan, detached, mut tree) = (next(), next(), fresh(guard.id()));
        let early = ids(&mut tree);
        writeln!(guard.stdin.as_ref().unwrap()).unwrap();
        next();
        let (late, without_history) = (ids(&mut tree), ids(&mut fresh(guard.id())));
        tree.scan().iter().for_each(kill_with_group);
        guard.wait().unwrap();
        assert!(early.contains(&orphan) && early.contains(&detached) && early.len() == 3);
        assert_eq!((late, without_history), (vec![orphan, detached], vec![orphan]));
    }
}
