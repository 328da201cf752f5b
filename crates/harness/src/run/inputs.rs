//! Copying a test into the run only when a job needs it.

use std::collections::HashSet;
use std::sync::{Mutex, PoisonError};

use anyhow::{Result, ensure};
use util::hash::ContentHash;

use crate::judge::Case;
use crate::store::{Copier, Run};
use crate::suite;

/// The tests that this process has copied for a run.
pub(super) struct InputCopies<'run> {
    /// In the order of the manifest's tests.
    cases: &'run [Box<dyn Case>],
    copier: &'run Copier,
    copied: Mutex<HashSet<ContentHash>>,
}

impl<'run> InputCopies<'run> {
    pub(super) fn new(cases: &'run [Box<dyn Case>], copier: &'run Copier) -> Self {
        Self { cases, copier, copied: Mutex::default() }
    }

    /// Makes sure that `run` has its copy of the test with this index.
    pub(super) fn ensure(&self, run: &Run, index: usize) -> Result<()> {
        let (manifest, test) = (run.manifest(), &run.manifest().tests[index]);
        if test.unreadable.is_some() || !manifest.kind.copies_tests_on_demand(manifest.tests.len())
        {
            return Ok(());
        }
        let mut copied = self.copied.lock().unwrap_or_else(PoisonError::into_inner);
        if !copied.contains(&test.hash) {
            let now = suite::load(&*self.cases[index], |now, input| {
                Ok(self.copier.keep_input(now, input)?)
            })?;
            ensure!(
                now.hash == test.hash && now.unreadable.is_none(),
                "the test {} was changed or removed during the run; restore it",
                test.name
            );
            copied.insert(test.hash);
        }
        Ok(())
    }
}
