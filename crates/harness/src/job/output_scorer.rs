//! Scoring outputs outside a job, for `recheck` and `best --import`.

use anyhow::{Context, Result};
use os::interrupt::Cancellation;
use os::{Limits, Runner};
use tempfile::TempDir;

use super::conditions::{Conditions, LoadedTest};
use super::workspace::Workspace;
use crate::Events;
use crate::judge::{Judgement, Rules};
use crate::program::Launcher;

pub(crate) struct OutputScorer<'work> {
    conditions: Conditions<'work>,
    scorer: Option<Launcher>,
    /// The scorer works in a temporary folder, because a run's folder may be read-only.
    _folder: Option<TempDir>,
}

impl<'work> OutputScorer<'work> {
    pub(crate) fn new(
        rules: &'work Rules,
        limits: Limits,
        cancellation: &'work Cancellation,
        events: &'work dyn Events,
    ) -> Result<Self> {
        let scorer =
            rules.protocol().program.map(|program| Launcher::new(program, rules)).transpose()?;
        let folder = scorer
            .as_ref()
            .map(|_| tempfile::tempdir())
            .transpose()
            .context("cannot make a folder for the scorer")?;
        let workspace = Workspace::at(
            folder.as_ref().map(|folder| folder.path().to_owned()).unwrap_or_default(),
        );
        let conditions = Conditions { rules, limits, workspace, cancellation, events };
        Ok(Self { conditions, scorer, _folder: folder })
    }

    /// Returns `None` if the work is cancelled.
    pub(crate) fn score(
        &self,
        runner: &mut Runner,
        test: &LoadedTest<'_>,
        repeat: u32,
        output: &[u8],
    ) -> Result<Option<Judgement>> {
        self.conditions.score(runner, self.scorer.as_ref(), (test, repeat), output)
    }
}
