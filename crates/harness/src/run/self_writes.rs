//! Telling a file that the build or the solver writes from a file that the user saves.
//!
//! No portable call says which process wrote a file. But a program writes its file at the same point of
//! every run, whenever that run starts, and a person does not.

use std::path::{Path, PathBuf};
use std::time::Duration;

use crate::program::is_written_by_people;

/// A file is the program's own after it has changed at the same point of this many runs in a row.
const RUNS_TO_DECIDE: usize = 3;
/// Two changes are at the same point if their times since the start of their runs differ by at most this,
/// plus a fifth.
const TOLERANCE: Duration = Duration::from_millis(400);
/// The run that decides starts this much later. An editor that saves at regular times then saves at
/// another point of that run.
const DELAY: Duration = Duration::from_millis(1300);

/// The files that changed during the latest runs.
#[derive(Default)]
pub(super) struct SelfWrites(Vec<Suspect>);

struct Suspect {
    path: PathBuf,
    /// The time of its latest change, since the start of that run.
    point: Duration,
    /// In how many runs in a row it changed at that point.
    runs: usize,
    is_changed_in_this_run: bool,
}

/// Who changed a file.
#[derive(Debug, PartialEq, Eq)]
pub(super) enum Writer {
    User,
    /// `is_news` is true the first time that this is known.
    Program {
        is_news: bool,
    },
}

impl SelfWrites {
    /// Notes that `path` changed at `point` of a run. The files are looked at once in each `interval`.
    pub(super) fn writer(&mut self, path: &Path, point: Duration, interval: Duration) -> Writer {
        let Some(suspect) = self.0.iter_mut().find(|suspect| suspect.covers(path)) else {
            self.0.push(Suspect {
                path: path.to_owned(),
                point,
                runs: 1,
                is_changed_in_this_run: true,
            });
            return Writer::User;
        };
        let was_known = suspect.runs >= RUNS_TO_DECIDE;
        if !std::mem::replace(&mut suspect.is_changed_in_this_run, true) && !was_known {
            let is_same_point = point.abs_diff(suspect.point) <= TOLERANCE + interval + point / 5;
            (suspect.runs, suspect.point) =
                (if is_same_point { suspect.runs + 1 } else { 1 }, point);
        }
        if suspect.runs < RUNS_TO_DECIDE {
            Writer::User
        } else {
            Writer::Program { is_news: !was_known }
        }
    }

    /// How long to wait before the next run.
    pub(super) fn delay(&self) -> Duration {
        if self.0.iter().any(|it| it.runs + 1 == RUNS_TO_DECIDE && it.is_changed_in_this_run) {
            DELAY
        } else {
            Duration::ZERO
        }
    }

    pub(super) fn begin_run(&mut self) {
        self.0.iter_mut().for_each(|suspect| suspect.is_changed_in_this_run = false);
    }

    /// Call after a run that was not interrupted. A file that it left alone is not the program's.
    pub(super) fn end_run(&mut self) {
        self.0.retain(|suspect| suspect.is_changed_in_this_run);
    }

    /// Call if `path` changes while no program runs.
    pub(super) fn clear(&mut self, path: &Path) {
        self.0.retain(|suspect| suspect.path != path);
    }
}

impl Suspect {
    /// A program may write a file for each test, or give its file a new name each time.
    fn covers(&self, path: &Path) -> bool {
        let is_sibling =
            self.path.parent() == path.parent() && self.path.extension() == path.extension();
        self.path == path || (is_sibling && !is_written_by_people(path))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Whether the change in each run, given by its file and its time in seconds, counts as a save.
    fn saves(changes: &[(&str, u64)]) -> Vec<bool> {
        let mut writes = SelfWrites::default();
        let is_save = |&(path, seconds): &(&str, u64)| {
            writes.begin_run();
            writes.writer(path.as_ref(), Duration::from_secs(seconds), Duration::ZERO)
                == Writer::User
        };
        changes.iter().map(is_save).collect()
    }

    #[test]
    fn only_a_change_at_the_same_point_of_three_runs_is_the_program_s() {
        assert_eq!(
            saves(&[("a.h", 2), ("a.h", 2), ("a.h", 2), ("a.h", 9)]),
            [true, true, false, false]
        );
        assert_eq!(saves(&[("a.h", 2), ("a.h", 9), ("a.h", 4), ("a.h", 4)]), [true; 4]);
        assert_eq!(saves(&[("1.txt", 2), ("2.txt", 2), ("3.txt", 2)]), [true, true, false]);
        assert_eq!(saves(&[("a.h", 2), ("b.h", 2), ("c.h", 2)]), [true; 3]);
    }

    #[test]
    fn a_run_that_leaves_the_file_alone_shows_that_it_is_the_user_s() {
        let (mut writes, point) = (SelfWrites::default(), Duration::ZERO);
        for _ in 0..RUNS_TO_DECIDE {
            writes.begin_run();
            writes.writer("a.h".as_ref(), point, point);
        }
        writes.begin_run();
        writes.end_run();
        assert_eq!(writes.writer("a.h".as_ref(), point, point), Writer::User);
    }
}
