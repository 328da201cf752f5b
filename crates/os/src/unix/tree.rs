//! Finding all the processes of a guard's command, and ending them.

use rustix::process::{Pid, Signal, getpgrp, kill_process};

use super::children::kill_group;
use super::table::{self, Process};

/// Whether a guard inherits every process below it whose parent ends, so that none can get out of sight.
pub(super) const ADOPTS_ORPHANS: bool = cfg!(target_os = "linux");

/// The processes that stem from a guard.
pub(super) struct Tree {
    guard: i32,
    /// Those of the last look, where orphans go elsewhere.
    seen: Option<Vec<Process>>,
}

impl Tree {
    pub(super) fn under(guard: i32) -> Self {
        Self { guard, seen: (!ADOPTS_ORPHANS).then(Vec::new) }
    }

    /// Parents come before their children: a child that is collected meanwhile is then not counted twice.
    ///
    /// An orphan that went elsewhere is known by the guard's session, or from the last look. One that left
    /// both its session and its parent since then is lost.
    pub(super) fn look(&mut self) -> Vec<Process> {
        let mut found = Vec::new();
        add_families(&mut found, table::children(self.guard, None));
        if let Some(seen) = &mut self.seen {
            let again = |then: &Process| table::read(then.id).filter(|now| now.birth == then.birth);
            let mut strays = table::in_session(self.guard);
            strays.extend(seen.iter().filter_map(again));
            strays.retain(|process| process.id != self.guard);
            strays.sort_by_key(|process| process.birth);
            add_families(&mut found, strays);
            seen.clone_from(&found);
        }
        found
    }
}

/// Adds those of `elders` and their descendants that are new.
fn add_families(found: &mut Vec<Process>, elders: Vec<Process>) {
    let (mut visited, mut next) = (found.len(), elders);
    loop {
        for process in next {
            // A child can be listed under a thread or a parent that ends, and again under the one that
            // inherits it.
            if found.iter().all(|known| known.id != process.id) {
                found.push(process);
            }
        }
        let Some(parent) = found.get(visited) else { return };
        next = table::children(parent.id, Some(parent));
        visited += 1;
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
    table::in_session(guard).iter().for_each(kill_with_group);
}

/// On Linux this tries the way that macOS has to go.
#[cfg(all(test, target_os = "linux"))]
mod tests {
    use std::io::{BufRead, BufReader, Write};
    use std::process::{Command, Stdio};

    use super::*;

    #[test]
    fn orphans_are_known_by_their_session_or_from_the_last_look() {
        let script = "(sleep 100 & echo $!)
            (setsid sh -c 'echo $$; exec sleep 100' & read go); echo 0; read end";
        let mut guard = Command::new("sh");
        super::super::detach(guard.args(["-c", script]));
        let mut guard = guard.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let mut said = BufReader::new(guard.stdout.take().unwrap()).lines();
        let mut next = || said.next().unwrap().unwrap().parse::<i32>().unwrap();
        let fresh = |guard: u32| Tree { guard: guard.cast_signed(), seen: Some(Vec::new()) };
        let ids = |tree: &mut Tree| Vec::from_iter(tree.look().iter().map(|it| it.id));

        let (orphan, runaway, mut tree) = (next(), next(), fresh(guard.id()));
        let early = ids(&mut tree);
        writeln!(guard.stdin.as_ref().unwrap()).unwrap();
        next();
        let (late, unaided) = (ids(&mut tree), ids(&mut fresh(guard.id())));
        tree.look().iter().for_each(kill_with_group);
        guard.wait().unwrap();
        assert!(early.contains(&orphan) && early.contains(&runaway) && early.len() == 3);
        assert_eq!((late, unaided), (vec![orphan, runaway], vec![orphan]));
    }
}
