//! The results that the optimizer learns from.

use harness::solvers::Setting;

/// Settings that ran on one test with one seed. Only the differences within a block count, so it does
/// not matter whether the test gives high or low scores.
pub(crate) struct TrialBlock<'a> {
    pub(crate) test: usize,
    pub(crate) outcomes: Vec<Outcome<'a>>,
    /// How much the test counts; 1 on average.
    pub(crate) weight: f64,
}

pub(crate) struct Outcome<'a> {
    pub(crate) setting: &'a Setting,
    /// `None` outside the ranges, where the current values may lie.
    pub(crate) point: Option<&'a [f64]>,
    /// Higher is better. `None` if the job failed.
    pub(crate) gain: Option<f64>,
}

impl<'a> TrialBlock<'a> {
    /// Each point whose job did not fail, with its gain.
    pub(super) fn scored(&self) -> impl Iterator<Item = (&'a [f64], f64)> {
        self.outcomes.iter().filter_map(|outcome| outcome.point.zip(outcome.gain))
    }
}
