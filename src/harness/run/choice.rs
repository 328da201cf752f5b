//! Running only some of the tests.

use std::collections::HashSet;
use std::fmt;
use std::num::NonZeroUsize;

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};

use super::frontend::Frontend;
use crate::harness::judge::{Case, Verdict};
use crate::harness::store::{Manifest, Run, Store};
use crate::harness::suite::{self, Test};
use crate::plural::counted;
use crate::{console, escape};

/// A test must meet every part that is given.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct TestChoice {
    /// It is any of these, as [`suite::named`] reads them.
    pub(crate) names: Vec<String>,
    pub(crate) filters: Vec<String>,
    /// A job on it failed in this run; empty for the latest.
    pub(crate) failed: Option<String>,
    /// It is among this many, of those that meet the rest, which lost most.
    pub(crate) worst: Option<NonZeroUsize>,
}

/// There is nothing for `--failed` to run, which is good news.
#[derive(Debug, thiserror::Error)]
#[error("no job of run `{0}` failed, so there is nothing to run")]
pub(crate) struct NothingFailed(String);

/// Applies a [`TestChoice`] for a run whose manifest still lacks its tests.
pub(super) struct Chooser<'plan> {
    pub(super) choice: &'plan TestChoice,
    pub(super) manifest: &'plan Manifest,
    /// From [`TestChoice::failed_run`].
    pub(super) failed: Option<Run>,
    pub(super) store: &'plan Store,
    pub(super) frontend: &'plan dyn Frontend,
}

impl TestChoice {
    pub(crate) fn takes_all(&self) -> bool {
        *self == Self::default()
    }

    pub(crate) fn failed_run(&self, store: &Store) -> Result<Option<Run>> {
        let Some(name) = self.failed.as_deref() else { return Ok(None) };
        let run = store.open_or_latest(Some(name).filter(|name| !name.is_empty()))?;
        ensure!(failed_tests(&run).next().is_some(), NothingFailed(run.name()));
        Ok(Some(run))
    }
}

impl fmt::Display for TestChoice {
    /// As flags.
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut flags = Vec::from_iter(self.names.iter().map(|name| escape::option("test", name)));
        flags.extend(self.filters.iter().map(|filter| escape::option("filter", filter)));
        flags.extend(self.failed.iter().map(|run| format!("--failed {run}").trim_end().to_owned()));
        flags.extend(self.worst.map(|count| format!("--worst {count}")));
        formatter.write_str(&flags.join(" "))
    }
}

impl Chooser<'_> {
    /// A test is generated or read only if its name does not settle the matter.
    pub(super) fn narrow(
        &self,
        mut cases: Vec<Box<dyn Case>>,
        load: impl Fn(&[Box<dyn Case>]) -> Result<Vec<Test>>,
    ) -> Result<Vec<Box<dyn Case>>> {
        let TestChoice { names, filters, worst, .. } = self.choice;
        if !names.is_empty() {
            let all = Vec::from_iter(cases.iter().map(|case| case.name()));
            let places = suite::named(names, &all, &self.manifest.source.to_string())?;
            cases = at_places(cases, &places);
        }
        // In the same source a name means the same test, even one that has been mended since.
        let is_same_source = |run: &&Run| run.manifest().source == self.manifest.source;
        if let Some(run) = self.failed.as_ref().filter(is_same_source) {
            let failed: HashSet<&str> = failed_tests(run).map(|test| &*test.name).collect();
            cases.retain(|case| failed.contains(case.name()));
        }
        let failed_elsewhere = self.failed.as_ref().filter(|run| !is_same_source(run));
        if !cases.is_empty()
            && (!filters.is_empty() || worst.is_some() || failed_elsewhere.is_some())
        {
            let tests = load(&cases)?;
            let passing = self.frontend.passing(filters, &self.manifest.rules, &tests)?;
            let mut places = Vec::from_iter((0..tests.len()).filter(|&place| passing[place]));
            if let Some(run) = failed_elsewhere {
                let failed: HashSet<_> = failed_tests(run).map(|test| test.hash).collect();
                places.retain(|&place| failed.contains(&tests[place].hash));
            }
            if let Some(count) = worst.filter(|_| !places.is_empty()) {
                places = self.worst(count.get(), places, &tests)?;
            }
            cases = at_places(cases, &places);
        }
        ensure!(!cases.is_empty(), "no test of {} meets {}", self.manifest.source, self.choice);
        Ok(cases)
    }

    /// A run of chosen tests is never the yardstick, so the same command keeps giving the same tests.
    fn worst(&self, count: usize, mut places: Vec<usize>, tests: &[Test]) -> Result<Vec<usize>> {
        let candidates: HashSet<_> = places.iter().map(|&place| tests[place].hash).collect();
        let can_tell = |(_, other): &(_, Manifest)| {
            other.is_whole()
                && other.rules.problem_id() == self.manifest.rules.problem_id()
                && other.tests.iter().any(|test| candidates.contains(&test.hash))
        };
        let mut runs = self.store.manifests()?.filter(can_tell);
        let opened = runs.find_map(|(folder, manifest)| {
            Run::with_manifest(&folder, manifest).ok().filter(|run| run.records().len() > 0)
        });
        let run =
            opened.context("--worst needs an earlier run of all these tests; make one first")?;
        let losses = self.frontend.losses(&run, &self.manifest.solvers)?;
        places.retain(|&place| losses.contains_key(&tests[place].hash));
        let loss = |place: usize| losses[&tests[place].hash];
        places.sort_by(|&one, &other| loss(other).total_cmp(&loss(one)));
        places.truncate(count);
        let unbeaten = match places.iter().filter(|&&place| loss(place) <= 0.0).count() {
            0 => String::new(),
            unbeaten => format!("; {unbeaten} of them lost nothing to the best scores"),
        };
        let taken = counted(places.len(), "test");
        console::say_once(&format!(
            "taking the {taken} that lost most in run {}{unbeaten}",
            run.name()
        ));
        places.sort_unstable();
        Ok(places)
    }
}

fn failed_tests(run: &Run) -> impl Iterator<Item = &Test> {
    let failures = run.records().filter(|(_, record)| record.verdict != Verdict::Ok);
    failures.map(|(job, _)| &run.manifest().tests[job.test])
}

/// `places` rise.
fn at_places(cases: Vec<Box<dyn Case>>, places: &[usize]) -> Vec<Box<dyn Case>> {
    let placed = cases.into_iter().enumerate();
    placed
        .filter_map(|(place, case)| places.binary_search(&place).is_ok().then_some(case))
        .collect()
}
