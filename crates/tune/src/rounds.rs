//! Which settings run on which tests, in the rounds of the search and in the last one.

use std::collections::HashMap;

use anyhow::{Result, ensure};
use harness::job::Job;
use harness::solvers::Setting;
use harness::store::{Manifest, RunKind, Tuning};
use harness::suite::shuffled;

/// With fewer tests, the search needs all of them, and the last round uses new seeds instead.
const MIN_TESTS_TO_HOLD_BACK: usize = 24;
/// One test in this many is held back.
const HELD_BACK_RATE: usize = 3;
/// To compare the winner with the current values, the last round gets one pair of jobs for every this
/// many jobs of the budget, but at least `MIN_PAIRS`.
const PAIR_RATE: usize = 20;
const MIN_PAIRS: usize = 6;
/// A program may ignore its seed, so a held-back test is repeated at most this many times.
const MAX_HELD_BACK_REPEATS: usize = 3;
/// Without current values, the last round only checks that the winner runs: one job in this many.
const CHECK_RATE: usize = 50;
const MAX_CHECKS: usize = 20;

/// The tests of a tuning, by index, in the order in which they are used.
pub(super) struct RoundPlanner {
    searched: Vec<usize>,
    /// The search never uses these tests. Empty if there are few tests.
    held_back: Vec<usize>,
    is_compared: bool,
}

/// Each test's position in the order of the search.
pub(super) fn turns(manifest: &Manifest, tuning: &Tuning) -> HashMap<usize, usize> {
    shuffled(&manifest.tests, tuning.seed).into_iter().zip(0..).collect()
}

impl RoundPlanner {
    /// A test that the search has `used` is never held back. This matters if the program had no current
    /// values before the tuning was resumed.
    pub(super) fn new(manifest: &Manifest, tuning: &Tuning, used: &[(usize, u32)]) -> Result<Self> {
        let mut searched = shuffled(&manifest.tests, tuning.seed);
        ensure!(!searched.is_empty(), "none of the tests is readable");
        let is_compared = tuning.solver.current.is_some();
        let wanted = if is_compared && searched.len() >= MIN_TESTS_TO_HOLD_BACK {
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

    /// The manifest of a search round. Each of `blocks` gets its own pair of a test and a seed,
    /// continuing after the pairs in `used`.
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
        let (mut solvers, mut indices, mut jobs) = (Vec::new(), HashMap::new(), Vec::new());
        for (block, number) in blocks.iter().zip(first..) {
            for setting in block {
                let solver = *indices.entry(setting).or_insert_with(|| {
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

    /// How many of the `total` jobs to keep for the last round.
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
        let (count, max_repeats) = match (self.is_compared, self.held_back.is_empty()) {
            (false, _) => ((total / CHECK_RATE).clamp(1, MAX_CHECKS).min(total / 2), 1),
            (true, is_seen) => {
                let pairs = (total / PAIR_RATE).max(MIN_PAIRS).min(total / 4);
                (
                    pairs,
                    if is_seen {
                        Tuning::FIRST_SEARCH_SEED as usize - 1
                    } else {
                        MAX_HELD_BACK_REPEATS
                    },
                )
            }
        };
        let tests = if self.held_back.is_empty() { &self.searched } else { &self.held_back };
        (&tests[..count.min(tests.len())], (count / tests.len()).clamp(1, max_repeats))
    }
}
