//! What a run is asked to do. Written once, when the run is created.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::migration;
use crate::harness::job::Job;
use crate::harness::judge::{Rules, TestSource};
use crate::harness::solvers::Solver;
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
    pub(crate) limits: Limits,
    /// How often each solver runs on each test; at least 1.
    pub(crate) repeats: u32,
    /// Set if the run holds only a share of the jobs.
    pub(crate) shard: Option<Shard>,
    #[serde(rename = "strategies")]
    pub(crate) solvers: Vec<Solver>,
    pub(crate) tests: Vec<Test>,
}

impl Manifest {
    /// Every job of the unsharded run: by test, then solver, then repeat.
    pub(crate) fn jobs(&self) -> impl Iterator<Item = Job> + use<> {
        let (solvers, repeats) = (self.solvers.len(), self.repeats);
        (0..self.tests.len()).flat_map(move |test| {
            (0..solvers).flat_map(move |solver| {
                (1..=repeats).map(move |repeat| Job { test, solver, repeat })
            })
        })
    }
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
