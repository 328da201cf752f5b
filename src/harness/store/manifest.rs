//! What a run is asked to do. Written when the run is created, and again for each round of a tuning.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use serde::{Deserialize, Serialize};

use super::document::NEWEST_FORMAT;
use super::migration;
use crate::harness::job::Job;
use crate::harness::judge::{Rules, TestSource};
use crate::harness::solvers::fingerprint::Fingerprint;
use crate::harness::solvers::{OpenSolver, Solver};
use crate::harness::suite::Test;
use crate::os::Limits;

/// The problem, the tests, the solvers and the conditions of a run.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Manifest {
    pub(crate) format: u32,
    /// The release of party-bench that created the run.
    pub(crate) version: String,
    /// RFC 3339 in UTC with microseconds, so that dates sort as text.
    pub(crate) date: String,
    pub(crate) note: Option<String>,
    /// The git commit of the working folder, with `-dirty` after it if tracked files had changed.
    pub(crate) commit: Option<String>,
    #[serde(rename = "problem", default = "migration::first_rules")]
    pub(crate) rules: Rules,
    pub(crate) source: TestSource,
    /// The flags that chose among the source's tests, if the run does not have them all.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) choice: Option<String>,
    pub(crate) limits: Limits,
    /// How often each solver runs on each test; at least 1.
    pub(crate) repeats: u32,
    /// Set if the run holds only a share of the jobs.
    pub(crate) shard: Option<Shard>,
    #[serde(rename = "strategies")]
    pub(crate) solvers: Vec<Solver>,
    /// What each outside program was made from, by its family.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub(crate) sources: BTreeMap<String, Fingerprint>,
    pub(crate) tests: Vec<Test>,
    /// The run's jobs, unless they are every repeat of every solver on every test.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) planned: Option<Vec<Job>>,
    /// With it, `solvers`, `repeats` and `planned` are those of the latest round.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) tuning: Option<Tuning>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) race: Option<Race>,
}

/// A search for the best setting of one solver.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Tuning {
    pub(crate) solver: OpenSolver,
    pub(crate) seed: u64,
    /// False in the last round, which tries the winner, and after it the current setting.
    pub(crate) is_searching: bool,
}

/// A comparison that stops once it is decided. Its `planned` jobs are then those that it took.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Race {
    pub(crate) baseline: String,
    /// Of the order of the tests.
    pub(crate) seed: u64,
}

impl Manifest {
    /// Whether it is for every solver on every test of its source.
    pub(crate) fn is_whole(&self) -> bool {
        self.choice.is_none() && self.shard.is_none() && self.planned.is_none()
    }

    /// Every job of the unsharded run.
    pub(crate) fn jobs(&self) -> Vec<Job> {
        let (solvers, repeats) = (self.solvers.len(), self.repeats);
        let on_test = |test| {
            (0..solvers).flat_map(move |solver| {
                (1..=repeats).map(move |repeat| Job { test, solver, repeat })
            })
        };
        self.planned.clone().unwrap_or_else(|| (0..self.tests.len()).flat_map(on_test).collect())
    }

    /// The tests that every solver is to run on, in order. The round of a search has none.
    pub(crate) fn compared_tests(&self) -> Vec<usize> {
        match &self.planned {
            None => Vec::from_iter(0..self.tests.len()),
            Some(_) if self.is_searching() => Vec::new(),
            Some(jobs) => Vec::from_iter(BTreeSet::from_iter(jobs.iter().map(|job| job.test))),
        }
    }

    pub(crate) fn is_searching(&self) -> bool {
        self.tuning.as_ref().is_some_and(|tuning| tuning.is_searching)
    }

    /// The oldest format whose readers would not misread this.
    pub(crate) fn least_format(&self) -> u32 {
        let has_environment =
            self.solvers.iter().flat_map(Solver::program).any(|it| !it.environment.is_empty());
        if self.tuning.is_some() || self.race.is_some() || has_environment {
            NEWEST_FORMAT
        } else {
            migration::format_for(&self.rules)
        }
    }

    /// As it was before the first round, if it is a tuning.
    pub(crate) fn before_rounds(mut self) -> Self {
        if let Some(tuning) = &self.tuning {
            (self.solvers, self.repeats) = (vec![tuning.solver.base.clone()], 1);
        }
        self
    }
}

impl Tuning {
    /// The search runs with seeds from here on, so that those of the last round are fresh.
    pub(crate) const FIRST_SEED: u32 = 1001;
}

/// Share `index` (from 1) of `count`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Shard {
    pub(crate) index: u32,
    pub(crate) count: u32,
}

impl fmt::Display for Shard {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}/{}", self.index, self.count)
    }
}
