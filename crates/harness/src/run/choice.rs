//! Running only some of the tests.

use std::collections::HashSet;
use std::fmt;
use std::num::NonZeroUsize;

use anyhow::{Result, ensure};
use serde::{Deserialize, Serialize};
use util::escape;

use crate::Context;
use crate::judge::{TestSource, Verdict};
use crate::store::Run;
use crate::suite::{self, Test};

/// A selection of tests. A test must satisfy every field that is set.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct TestChoice {
    /// The test matches one of these names, as [`suite::named`] reads them.
    pub names: Vec<String>,
    pub filters: Vec<String>,
    /// A job on the test failed in the run with this name. An empty name means the latest run.
    pub failed: Option<String>,
    /// Of the tests that satisfy the other fields, keep this many that lost the most points.
    pub worst: Option<NonZeroUsize>,
}

/// `--failed` has no tests to run. This is not a failure.
#[derive(Debug, thiserror::Error)]
#[error("no job of run `{0}` failed, so there is nothing to run")]
pub struct NothingFailed(String);

impl TestChoice {
    pub(crate) fn takes_all(&self) -> bool {
        *self == Self::default()
    }

    pub fn failed_run(&self, context: &Context<'_>) -> Result<Option<Run>> {
        let Some(name) = self.failed.as_deref() else { return Ok(None) };
        let run = context.open_run(Some(name).filter(|name| !name.is_empty()))?;
        ensure!(failed_tests(&run).next().is_some(), NothingFailed(run.name()));
        Ok(Some(run))
    }

    /// The indices of the tests of `source` that satisfy `names` and `failed`. `load` generates or reads
    /// the tests, and is called only if their names are not enough.
    pub(super) fn narrow(
        &self,
        all: &[&str],
        source: &TestSource,
        failed_run: Option<&Run>,
        load: impl Fn() -> Result<Vec<Test>>,
    ) -> Result<Vec<usize>> {
        let mut indices = match self.names.is_empty() {
            true => Vec::from_iter(0..all.len()),
            false => suite::named(&self.names, all, &source.to_string())?,
        };
        let Some(run) = failed_run else { return Ok(indices) };
        // Within one source, tests are matched by name, so that a test which was edited since still
        // counts.
        if run.manifest().source == *source {
            let failed: HashSet<&str> = failed_tests(run).map(|test| &*test.name).collect();
            indices.retain(|&index| failed.contains(all[index]));
        } else {
            let (failed, tests) =
                (HashSet::<_>::from_iter(failed_tests(run).map(|it| it.hash)), load()?);
            indices.retain(|&index| failed.contains(&tests[index].hash));
        }
        Ok(indices)
    }
}

impl fmt::Display for TestChoice {
    /// Formats the selection as command-line flags.
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut flags = Vec::from_iter(self.names.iter().map(|name| escape::option("test", name)));
        flags.extend(self.filters.iter().map(|filter| escape::option("filter", filter)));
        flags.extend(self.failed.iter().map(|run| format!("--failed {run}").trim_end().to_owned()));
        flags.extend(self.worst.map(|count| format!("--worst {count}")));
        formatter.write_str(&flags.join(" "))
    }
}

fn failed_tests(run: &Run) -> impl Iterator<Item = &Test> {
    let failures = run.records().filter(|(_, record)| record.verdict != Verdict::Ok);
    failures.map(|(job, _)| &run.manifest().tests[job.test])
}
