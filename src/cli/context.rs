//! What every subcommand is given.

use anyhow::Result;

use crate::harness::config::{Config, FILE_NAME};
use crate::harness::judge::{Problem, Rules};
use crate::harness::store::{Bests, Store};
use crate::strategies::Registry;
use crate::{console, contests};

pub(super) struct Context<'registry> {
    pub(super) store: Store,
    pub(super) registry: &'registry Registry,
}

impl<'registry> Context<'registry> {
    /// The problem with these rules, or `party`.
    pub(super) fn problem(&self, rules: Option<&Rules>) -> Result<Box<dyn Problem + 'registry>> {
        contests::problem(rules, self.registry)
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
