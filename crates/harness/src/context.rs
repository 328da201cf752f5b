//! What the harness gets from its caller.

use std::sync::Arc;

use anyhow::Result;

use crate::custom_problem::CustomProblem;
use crate::judge::{Problem, Rules};
use crate::store::{Bests, Run, Store, StoreError};
use crate::{Event, Events};

/// The state that all the runs of one process share.
pub struct Context<'a> {
    pub store: Store,
    /// The problem to use if the config has no custom problem.
    pub built_in_problem: Arc<dyn Problem>,
    pub events: &'a dyn Events,
}

impl Context<'_> {
    /// The problem with these rules, which come from a config or a run.
    pub fn problem(&self, rules: Option<&Rules>) -> Result<Arc<dyn Problem>> {
        Ok(match rules.filter(|rules| rules.protocol().is_custom) {
            Some(rules) => Arc::new(CustomProblem::new(rules.clone(), &self.store)?),
            None => Arc::clone(&self.built_in_problem),
        })
    }

    /// Opens the run with this name or folder, or else the latest run.
    pub fn open_run(&self, name: Option<&str>) -> Result<Run, StoreError> {
        name.map_or_else(|| self.store.latest(self.events), |name| self.store.open(name))
    }

    /// The best scores that `run` competes for.
    pub fn bests(&self, run: &Run) -> Bests {
        Bests::of(&self.store, &run.manifest().rules)
    }

    /// Copies the scores of `run` that beat the best scores to the store.
    pub fn keep_bests(&self, run: &Run) -> Result<()> {
        Ok(self.bests(run).update(run, &*self.problem(Some(&run.manifest().rules))?)?)
    }

    /// Like [`Self::keep_bests`], but a failure is only reported. Use it if the run is not being
    /// deleted.
    pub fn try_keep_bests(&self, run: &Run) {
        self.keep_bests(run)
            .unwrap_or_else(|error| self.events.emit(Event::BestsNotUpdated(&error)));
    }
}
