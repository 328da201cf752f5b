//! Which settings run on which tests, in the rounds of the search and in the last one.

use std::collections::HashMap;

use anyhow::{Result, ensure};
use harness::job::Job;
use harness::solvers::Setting;
use harness::store::{Manifest, RunKind, Tuning};
use harness::suite::shuffled;

/// With fewer tests, the search needs them all, and the last round takes fresh seeds instead.
const FEWEST_TO_HOLD_BACK: usize = 24;
/// One test in this many is held back.
const HELD_BACK_RATE: usize = 3;
/// The part of the budget for comparing the winner with the current values, unless that is too few
/// pairs of jobs to tell anything.
const PAIR_RATE: usize = 20;
const FEWEST_PAIRS: usize = 6;
/// A program may not use its seed, so tests that are new are not repeated more often than this.
const MOST_HELD_BACK_REPEATS: usize = 3;
/// Without current values, the last round only shows that the winner runs.
const CHECK_RATE: usize = 50;
const MOST_CHECKS: usize = 20;

/// The tests of a tuning, by index, in the order in which they are used.
pub(super) struct RoundPlanner {
    searched: Vec<usize>,
    /// The search never sees these. Empty where tests are few.
    held_back: Vec<usize>,
    is_compared: bool,
}

/// The turn of each test in the search.
pub(super) fn turns(manifest: &Manifest, tuning: &Tuning) -> HashMap<usize, usize> {
    shuffled(&manifest.tests, tuning.seed).into_iter().zip(0..).collect()
}

impl RoundPlanner {
    /// A test that the search has `used` is never held back, even if the program had no current
    /// values then.
    pub(super) fn new(manifest: &Manifest, tuning: &Tuning, used: &[(usize, u32)]) -> Result<Self> {
        let mut searched = shuffled(&manifest.tests, tuning.seed);
        ensure!(!searched.is_empty(), "none of the tests is readable");
        let is_compared = tuning.solver.current.is_some();
        let wanted = if is_compared && searched.len() >= FEWEST_TO_HOLD_BACK {
            searched.len() / HELD_BACK_RATE
        } else {
            0
        };
        let turns = turns(manifest, tuning);
        let unseen_from =
            used.iter().filter_map(|(test, _)| Some(turns.get(test)? + 1)).max().unwrap_or(0);
        let held_back = searched.split_off(unseen_from.max(searched.len() - wanted));
        Ok(Self { searched, held_back, is_compared })
    }

    /// The manifest of a round in which each of `blocks` has a test and a seed to itself, the next
    /// after those `used`.
    pub(super) fn search(
        &self,
        manifest: &Manifest,
        tuning: &Tuning,
        blocks: &[Vec<Setting>],
        used: &[(usize, u32)],
    ) -> Manifest {
        let tests = self.searched.len();
        let number = |&(test, seed): &(usize, u32)| {
            Some(
                (seed - Tuning::FIRST_SEARCH_SEED) as usize * tests
                    + self.searched.iter().position(|&own| own == test)?
                    + 1,
            )
        };
        let first = used.last().and_then(number).unwrap_or(0);
        let (mut solvers, mut places, mut jobs) = (Vec::new(), HashMap::new(), Vec::new());
        for (block, number) in blocks.iter().zip(first..) {
            for setting in block {
                let solver = *places.entry(setting).or_insert_with(|| {
                    solvers.push(tuning.solver.with(setting));
                    solvers.len() - 1
                });
                let repeat = Tuning::FIRST_SEARCH_SEED + (number / tests) as u32;
                jobs.push(Job { test: self.searched[number % tests], solver, repeat });
            }
        }
        let repeats = jobs.last().map_or(1, |job| job.repeat);
        let kind = RunKind::Tuning(Tuning { is_searching: true, round: jobs, ..tuning.clone() });
        Manifest { solvers, repeats, kind, ..manifest.clone() }
    }

    /// The jobs to keep for the last round, of `total`.
    pub(super) fn reserve(&self, total: usize) -> usize {
        let (tests, repeats) = self.last_grid(total);
        tests.len() * repeats * if self.is_compared { 2 } else { 1 }
    }

    /// The manifest of the last round.
    pub(super) fn last(
        &self,
        manifest: &Manifest,
        tuning: &Tuning,
        winner: &Setting,
        total: usize,
    ) -> Manifest {
        let (tests, repeats) = self.last_grid(total);
        let current = tuning.solver.current.as_ref().filter(|&current| current != winner);
        let solvers = Vec::from_iter(
            [winner].into_iter().chain(current).map(|setting| tuning.solver.with(setting)),
        );
        let (mut round, repeats) = (Vec::new(), repeats as u32);
        for &test in tests {
            for solver in 0..solvers.len() {
                round.extend((1..=repeats).map(|repeat| Job { test, solver, repeat }));
            }
        }
        let kind = RunKind::Tuning(Tuning { is_searching: false, round, ..tuning.clone() });
        Manifest { solvers, repeats, kind, ..manifest.clone() }
    }

    fn last_grid(&self, total: usize) -> (&[usize], usize) {
        let (count, most_repeats) = match (self.is_compared, self.held_back.is_empty()) {
            (false, _) => ((total / CHECK_RATE).clamp(1, MOST_CHECKS).min(total / 2), 1),
            (true, is_seen) => {
                let pairs = (total / PAIR_RATE).max(FEWEST_PAIRS).min(total / 4);
                (
                    pairs,
                    if is_seen {
                        Tuning::FIRST_SEARCH_SEED as usize - 1
                    } else {
                        MOST_HELD_BACK_REPEATS
                    },
                )
            }
        };
        let tests = if self.held_back.is_empty() { &self.searched } else { &self.held_back };
        (&tests[..count.min(tests.len())], (count / tests.len()).clamp(1, most_repeats))
    }
}
