//! What a run is asked to do. Written when the run is created, and again for each round of a tuning.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use os::Limits;
use serde::{Deserialize, Serialize};

use super::document::{NEWEST_FORMAT, SECOND_FORMAT};
use super::kind::{RunKind, Tuning};
use super::migration;
use crate::job::Job;
use crate::judge::{Program, Rules, TestSource};
use crate::program::fingerprint::Fingerprint;
use crate::solvers::Solver;
use crate::suite::Test;

/// The problem, the tests, the solvers and the conditions of a run.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Manifest {
    pub format: u32,
    /// The release of party-bench that created the run.
    pub version: String,
    /// RFC 3339 in UTC with microseconds, so that dates sort as text.
    pub date: String,
    pub note: Option<String>,
    /// The git commit of the working folder, with `-dirty` after it if tracked files had changed.
    pub commit: Option<String>,
    #[serde(rename = "problem", default = "migration::first_rules")]
    pub rules: Rules,
    pub source: TestSource,
    /// The flags that selected the tests, if the run does not have all the tests of `source`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub choice: Option<String>,
    pub limits: Limits,
    /// How often each solver runs on each test; at least 1.
    pub repeats: u32,
    /// Set if the run is a shard, with only a part of the jobs.
    pub shard: Option<Shard>,
    #[serde(rename = "strategies")]
    pub solvers: Vec<Solver>,
    /// The sources of each solver, by its family.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub sources: BTreeMap<String, Fingerprint>,
    /// The sources that changed during the build. `sources` has their earlier versions.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub changed_in_build: Vec<String>,
    /// The identifier of each `recheck --update` that was completed. See `Record::recheck`.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub rechecks: Vec<u32>,
    pub tests: Vec<Test>,
    #[serde(flatten)]
    pub kind: RunKind,
}

impl Manifest {
    /// Whether the run has every solver on every test of its source.
    pub fn has_all_jobs(&self) -> bool {
        self.choice.is_none() && self.shard.is_none() && self.kind.jobs().is_none()
    }

    /// Every job of the unsharded run.
    pub fn jobs(&self) -> Vec<Job> {
        let (solvers, repeats) = (self.solvers.len(), self.repeats);
        let on_test = |test| {
            (0..solvers).flat_map(move |solver| {
                (1..=repeats).map(move |repeat| Job { test, solver, repeat })
            })
        };
        self.kind
            .jobs()
            .map_or_else(|| (0..self.tests.len()).flat_map(on_test).collect(), Vec::from)
    }

    /// The tests that every solver runs on, in order. Empty during a tuning's search.
    pub fn compared_tests(&self) -> Vec<usize> {
        match self.kind.jobs() {
            None => Vec::from_iter(0..self.tests.len()),
            Some(_) if self.kind.is_searching() => Vec::new(),
            Some(jobs) => Vec::from_iter(BTreeSet::from_iter(jobs.iter().map(|job| job.test))),
        }
    }

    /// The manifest of the round of this tuning that `tuning` describes.
    pub fn of_round(&self, tuning: Tuning, solvers: Vec<Solver>) -> Self {
        let repeats = tuning.round.iter().map(|job| job.repeat).max().unwrap_or(1);
        let round = Self { solvers, repeats, kind: RunKind::Tuning(tuning), ..self.clone() };
        Self { format: self.format.max(round.min_format()), ..round }
    }

    /// The oldest format whose readers would read this manifest correctly.
    pub(crate) fn min_format(&self) -> u32 {
        let has_environment =
            self.solvers.iter().flat_map(Solver::program).any(|it| !it.environment.is_empty());
        let protocol = self.rules.protocol();
        let needs_newest = protocol.standard.is_some()
            || protocol.uses_answers()
            || self.rules.stop_signal.is_some()
            || self.generator().is_some()
            || self.solvers.iter().any(|solver| {
                solver.uses_best() || solver.has_formulas() || solver.old_version.is_some()
            })
            || self.rules.has_output_folder()
            || matches!(&self.kind, RunKind::Tuning(it) if it.solver.needs_newest_format());
        match self.kind {
            _ if needs_newest => NEWEST_FORMAT,
            RunKind::Grid if !has_environment => migration::format_for(&self.rules),
            RunKind::Grid | RunKind::Race(_) | RunKind::Tuning(_) => SECOND_FORMAT,
        }
    }

    /// The programs of the judge and of the external solvers, each with its name in messages and its
    /// fingerprint.
    pub fn programs(&self) -> impl Iterator<Item = (&str, &Program, &Fingerprint)> {
        let solvers = self.solvers.iter();
        let solvers = solvers.filter_map(|it| Some((&*it.family, it.program()?, &it.files)));
        self.rules
            .judge_programs()
            .map(|(role, program, files)| (role as &str, program, files))
            .chain(solvers)
    }

    /// The program that makes the run's tests, if one does.
    pub(crate) fn generator(&self) -> Option<&Program> {
        self.rules.generator.as_ref().filter(|_| matches!(self.source, TestSource::Seeds(_)))
    }
}

/// Shard number `index` (from 1) of `count`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Shard {
    pub index: u32,
    pub count: u32,
}

impl fmt::Display for Shard {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}/{}", self.index, self.count)
    }
}
