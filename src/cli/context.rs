//! What every subcommand is given.

use std::collections::HashMap;

use anyhow::{Error, Result};

use crate::harness::config::{Config, FILE_NAME};
use crate::harness::job::Progress;
use crate::harness::judge::{Problem, Rules};
use crate::harness::run::Frontend;
use crate::harness::solvers::Solver;
use crate::harness::store::{Bests, Run, Store};
use crate::harness::suite::Test;
use crate::hash::ContentHash;
use crate::report::{self, Filter, LiveView};
use crate::strategies::Registry;
use crate::{console, contests};

pub(super) struct Context<'registry> {
    pub(super) store: Store,
    pub(super) registry: &'registry Registry,
}

impl Frontend for Context<'_> {
    fn problem(&self, rules: Option<&Rules>) -> Result<Box<dyn Problem + '_>> {
        contests::problem(rules, self.registry)
    }

    fn progress(&self, run: &Run, to_come: usize) -> Box<dyn Progress> {
        Box::new(LiveView::new(run, self.bests(run), to_come))
    }

    fn passing(&self, filters: &[String], rules: &Rules, tests: &[Test]) -> Result<Vec<bool>> {
        let filters = filters.iter().map(|text| text.parse().map_err(Error::msg));
        Ok(report::passing(&filters.collect::<Result<Vec<Filter>>>()?, rules, tests)?)
    }

    fn losses(&self, run: &Run, solvers: &[Solver]) -> Result<HashMap<ContentHash, f64>> {
        Ok(report::losses(run, solvers, &self.bests(run))?)
    }
}

impl Context<'_> {
    /// Those that `run` competes for.
    pub(super) fn bests(&self, run: &Run) -> Bests {
        Bests::of(&self.store, &run.manifest().rules)
    }

    /// A store that cannot be written, such as a colleague's, still has the bests that it had.
    pub(super) fn caught_up_bests(&self, rules: &Rules) -> Bests {
        let bests = Bests::of(&self.store, rules);
        if let Err(error) =
            self.problem(Some(rules)).and_then(|problem| Ok(bests.catch_up(&*problem)?))
        {
            console::warn(format_args!("the best scores may be stale: {error}"));
        }
        bests
    }
}

/// The error for `command`, which is for `party` alone, if this folder is for another problem.
pub(super) fn only_for_party(command: &str) -> Option<String> {
    Config::declares_problem_here()
        .then(|| format!("only `party` has `{command}`, and {FILE_NAME} declares another problem"))
}
