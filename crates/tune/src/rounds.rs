//! Which settings run on which tests, in the rounds of the search and in the last one.

use std::collections::HashMap;

use harness::job::Job;
use harness::solvers::Setting;
use harness::store::{Manifest, Tuning};

/// With fewer tests, the search needs all of them, and the last round uses new seeds instead.
const MIN_TESTS_TO_HOLD_BACK: usize = 24;
/// One test in this many is held back.
const HELD_BACK_RATE: usize = 3;
/// In the last round, each setting gets one job for every this many jobs of the budget, but at least
/// `MIN_LAST_JOBS`.
const LAST_JOB_RATE: usize = 20;
const MIN_LAST_JOBS: usize = 6;
/// A program may ignore its seed, so a held-back test is repeated at most this many times.
const MAX_HELD_BACK_REPEATS: usize = 3;
/// With nothing to compare, the last round only checks that the winner runs: one job in this many.
const CHECK_RATE: usize = 50;
const MAX_CHECKS: usize = 20;

pub(crate) struct RoundPlanner<'a> {
    manifest: &'a Manifest,
    tuning: &'a Tuning,
    /// The indices of the tests, in the order in which they are used.
    pub(crate) searched: &'a [usize],
    /// The search never uses these tests. Empty if there are few tests.
    held_back: &'a [usize],
    /// How many settings the last round may have.
    compared: usize,
    /// Each block has its own pair of a test and a seed. This many pairs are used.
    blocks: usize,
}

impl<'a> RoundPlanner<'a> {
    /// `used` has the seed of each earlier block and its test's index in `order`, sorted. Such a test is
    /// never held back. This matters if the program had no current values before a resume.
    pub(crate) fn new(
        manifest: &'a Manifest,
        tuning: &'a Tuning,
        order: &'a [usize],
        used: &[(u32, usize)],
    ) -> Self {
        let solver = &tuning.solver;
        let compared =
            1 + usize::from(solver.current.is_some()) + usize::from(!solver.by.is_empty());
        let holds_back = compared > 1 && order.len() >= MIN_TESTS_TO_HOLD_BACK;
        let wanted = if holds_back { order.len() / HELD_BACK_RATE } else { 0 };
        let unseen_from = used.iter().map(|(_, turn)| turn + 1).max().unwrap_or(0);
        let (searched, held_back) = order.split_at(unseen_from.max(order.len() - wanted));
        let mut planner = Self { manifest, tuning, searched, held_back, compared, blocks: 0 };
        planner.skip(used);
        planner
    }

    /// Continues after the last of the `used` blocks.
    pub(crate) fn skip(&mut self, used: &[(u32, usize)]) {
        self.blocks = used.last().map_or(0, |&(seed, turn)| {
            (seed - Tuning::FIRST_SEARCH_SEED) as usize * self.searched.len() + turn + 1
        });
    }

    /// The test of each of the next blocks.
    pub(crate) fn next_tests(&self) -> impl Iterator<Item = usize> {
        (self.blocks..).map(|block| self.searched[block % self.searched.len()])
    }

    /// The manifest of the search's next round, after `start` earlier jobs.
    pub(crate) fn search(&mut self, blocks: &[Vec<Setting>], start: usize) -> Manifest {
        let (mut solvers, mut indices, mut round) = (Vec::new(), HashMap::new(), Vec::new());
        for ((block, test), number) in blocks.iter().zip(self.next_tests()).zip(self.blocks..) {
            for setting in block {
                let solver = *indices.entry(setting).or_insert_with(|| {
                    solvers.push(self.tuning.solver.with(setting));
                    solvers.len() - 1
                });
                let repeat = Tuning::FIRST_SEARCH_SEED + (number / self.searched.len()) as u32;
                round.push(Job { test, solver, repeat });
            }
        }
        self.blocks += blocks.len();
        let tuning = Tuning { round, round_start: Some(start), ..self.tuning.clone() };
        self.manifest.of_round(tuning, solvers)
    }

    /// How many of the `total` jobs to keep for the last round.
    pub(crate) fn reserve(&self, total: usize) -> usize {
        let (tests, repeats) = self.last_grid(total);
        tests.len() * repeats * self.compared
    }

    /// The manifest of the last round. `last` has what the search has found, apart from `winner`.
    pub(crate) fn last(&self, last: Tuning, winner: &Setting, total: usize) -> Manifest {
        let (tests, repeats) = self.last_grid(total);
        let mut settings = vec![winner];
        for other in last.solver.current.iter().chain(&last.constants) {
            settings.extend((!settings.contains(&other)).then_some(other));
        }
        let solvers = Vec::from_iter(settings.into_iter().map(|setting| last.solver.with(setting)));
        let mut round = Vec::new();
        for &test in tests {
            for solver in 0..solvers.len() {
                round.extend((1..=repeats as u32).map(|repeat| Job { test, solver, repeat }));
            }
        }
        self.manifest.of_round(Tuning { is_searching: false, round, ..last }, solvers)
    }

    fn last_grid(&self, total: usize) -> (&[usize], usize) {
        let (tests, max_repeats) = match self.held_back {
            [] if self.compared == 1 => (self.searched, 1),
            [] => (self.searched, Tuning::FIRST_SEARCH_SEED as usize - 1),
            held_back => (held_back, MAX_HELD_BACK_REPEATS),
        };
        let count = match self.compared {
            1 => (total / CHECK_RATE).clamp(1, MAX_CHECKS),
            _ => (total / LAST_JOB_RATE).max(MIN_LAST_JOBS),
        };
        let count = count.min(total / 2 / self.compared);
        (&tests[..count.min(tests.len())], (count / tests.len()).clamp(1, max_repeats))
    }
}
