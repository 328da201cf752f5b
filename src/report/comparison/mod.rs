//! The grid that every table is drawn from: tests by strategies, over one run or several.

mod gather;
mod outcome;
mod scope;
mod standing;

use std::slice;

pub(super) use gather::run_labels;
pub(super) use outcome::Outcome;
pub(crate) use scope::{Against, Scope};
pub(super) use standing::Standing;

use crate::harness::store::{ContentHash, Entrant, Run, Test};
use crate::problem::Score;

/// One strategy of one run.
#[derive(Clone, Debug)]
pub(super) struct Contender<'a> {
    /// The strategy's name; `RUN/NAME` when several runs are compared.
    pub(super) label: String,
    pub(super) entrant: &'a Entrant,
    /// An index into the comparison's runs.
    pub(super) run: usize,
}

/// One test and what each contender made of it.
#[derive(Clone, Debug)]
pub(super) struct Row<'a> {
    /// As the first run knows it.
    pub(super) test: &'a Test,
    /// The lowest that any of the runs proved.
    pub(super) bound: Option<Score>,
    /// The score that earns full points.
    pub(super) reference: Score,
    /// In the order of the contenders.
    pub(super) outcomes: Vec<Outcome<'a>>,
}

impl Row<'_> {
    /// The highest score of any one job.
    pub(super) fn best(&self) -> Option<Score> {
        self.outcomes.iter().filter_map(Outcome::highest).max()
    }

    /// Whether some job met the bound, so that nothing can score more.
    pub(super) fn is_proved(&self) -> bool {
        self.bound.is_some() && self.best() == self.bound
    }

    /// Gives out points, with `outside` as a further score to measure up to.
    fn award(&mut self, outside: Option<Score>) {
        self.reference = self.best().max(outside).unwrap_or(0);
        outcome::award(&mut self.outcomes, self.reference, self.bound);
    }
}

/// Tests by contenders, with points given out.
#[derive(Clone, Debug)]
pub(super) struct Comparison<'a> {
    pub(super) runs: &'a [Run],
    pub(super) run_labels: Vec<String>,
    pub(super) contenders: Vec<Contender<'a>>,
    pub(super) rows: Vec<Row<'a>>,
    /// What points are relative to, in words.
    pub(super) reference: &'static str,
    /// What was left out, and what else a reader must know to trust the figures.
    pub(super) notes: Vec<String>,
    /// A sentence for each score over a bound, whether or not its row is shown.
    pub(super) exceeded_bounds: Vec<String>,
}

impl<'a> Comparison<'a> {
    /// All of one run, with points relative to its own best scores.
    pub(super) fn of_run(run: &'a Run) -> Self {
        Self::of_run_against(run, |_| None)
    }

    /// All of one run, with a further score for each test to measure up to.
    pub(super) fn of_run_against(
        run: &'a Run,
        outside: impl Fn(&ContentHash) -> Option<Score>,
    ) -> Self {
        let mut comparison = gather::shared_tests(slice::from_ref(run));
        comparison.rows.iter_mut().for_each(|row| row.award(outside(&row.test.hash)));
        comparison
    }

    pub(super) fn has_bounds(&self) -> bool {
        self.rows.iter().any(|row| row.bound.is_some())
    }

    /// Each contender's figures over `rows`, in the order of the contenders.
    pub(super) fn standings(&self, rows: &[&Row<'a>]) -> Vec<Standing> {
        Standing::of_all(self, rows)
    }

    /// The standings over all tests, the most points first.
    pub(super) fn leaderboard(&self) -> Vec<Standing> {
        let mut standings = self.standings(&self.rows.iter().collect::<Vec<_>>());
        standings.sort_by_key(|standing| standing.rank);
        standings
    }
}
