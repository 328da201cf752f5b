//! What a run is asked to do. Written once, when the run is created.

use std::collections::BTreeMap;
use std::fmt;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::{ContentHash, Job};
use crate::problem::{Instance, Party, Time};

/// The version of the store's format that this release writes.
pub(crate) const FORMAT: u32 = 1;

/// The tests, the strategies and the conditions of a run.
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
    pub(crate) source: Source,
    pub(crate) limits: Limits,
    /// How often each strategy runs on each test; at least 1.
    pub(crate) repeats: u32,
    /// Set if the run holds only a share of the jobs.
    pub(crate) shard: Option<Shard>,
    pub(crate) strategies: Vec<Entrant>,
    pub(crate) tests: Vec<Test>,
}

impl Manifest {
    /// Every job of the unsharded run: by test, then strategy, then repeat.
    pub(crate) fn jobs(&self) -> impl Iterator<Item = Job> + use<> {
        let (strategies, repeats) = (self.strategies.len(), self.repeats);
        (0..self.tests.len()).flat_map(move |test| {
            (0..strategies).flat_map(move |strategy| {
                (1..=repeats).map(move |repeat| Job { test, strategy, repeat })
            })
        })
    }
}

/// Where the tests came from.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Source {
    /// A built-in suite's name, or a suite file.
    Suite(String),
    /// A tree of `party.NN.in` files.
    Dir(PathBuf),
    /// The tests that `trial` generates.
    Trial { count: u32, seed: u64, group: Option<u8> },
}

impl fmt::Display for Source {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Suite(suite) => write!(formatter, "suite {suite}"),
            Self::Dir(dir) => write!(formatter, "folder {}", dir.display()),
            Self::Trial { seed, .. } => write!(formatter, "trial with seed {seed}"),
        }
    }
}

/// What one job may use, its children included.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Limits {
    pub(crate) cpu_ms: u64,
    pub(crate) wall_ms: u64,
    /// In units of 2^20 bytes.
    pub(crate) memory_mb: u64,
    /// The largest file that a job may write, in the same unit.
    pub(crate) output_mb: u64,
}

impl Limits {
    pub(crate) fn cpu_seconds(&self) -> f64 {
        self.cpu_ms as f64 / 1000.0
    }

    pub(crate) fn wall_seconds(&self) -> f64 {
        self.wall_ms as f64 / 1000.0
    }

    pub(crate) fn output_bytes(&self) -> u64 {
        self.output_mb.saturating_mul(1 << 20)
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

/// One column of the results: a built-in strategy or an outside program, with its parameters fixed.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Entrant {
    /// Unique in the run, such as `beam` or `beam:width=4`.
    pub(crate) name: String,
    /// The name without parameters, which the points of one sweep share.
    pub(crate) family: String,
    /// Every parameter's value, defaults included.
    pub(crate) parameters: BTreeMap<String, String>,
    pub(crate) launch: Launch,
    /// The executable and the files that the command names, by path.
    pub(crate) files: BTreeMap<String, ContentHash>,
}

/// How an entrant's jobs start.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub(crate) enum Launch {
    /// This executable's `solve`.
    Builtin { spec: String },
    /// An outside program.
    Program(Program),
}

/// An outside program's commands, as words in the user's spelling.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Program {
    pub(crate) command: Vec<String>,
    /// Empty if there is nothing to build.
    pub(crate) build: Vec<String>,
    /// Whether it uses stdin and stdout instead of files.
    pub(crate) stdio: bool,
    /// Where the commands' relative paths start.
    pub(crate) folder: PathBuf,
}

/// One row of the results.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Test {
    /// Unique in the run.
    pub(crate) name: String,
    /// Where the file was found. [`super::Run::input_path`] gives the run's own copy.
    pub(crate) path: PathBuf,
    /// The same for the same numbers, however the file was saved. Of the raw bytes if the test is
    /// unreadable.
    pub(crate) hash: ContentHash,
    /// Absent if the test is unreadable.
    pub(crate) shape: Option<Shape>,
    /// The generator's options by name; empty for a test that was not generated.
    pub(crate) generator: BTreeMap<String, String>,
    /// Why the test is unreadable.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) problem: Option<String>,
}

/// The figures by which tests are grouped and filtered.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Shape {
    /// The contest group, 1 to 4: the suite's word for it, or else the first whose limits fit.
    pub(crate) group: u8,
    pub(crate) n: usize,
    pub(crate) p: usize,
    pub(crate) k: usize,
    /// The mean number of parties under way, from time 0 to the last end.
    pub(crate) crowding: f64,
}

impl Shape {
    /// `group` is the suite's word for it, if it has one.
    pub(crate) fn of(instance: &Instance, group: Option<u8>) -> Self {
        let parties = instance.parties();
        let total_length: Time = parties.iter().map(|party| party.length).sum();
        let last_end = parties.iter().map(Party::end).fold(1, Time::max);
        Self {
            group: group.unwrap_or_else(|| instance.group()),
            n: instance.terrain().size(),
            p: parties.len(),
            k: instance.shops().len(),
            crowding: total_length as f64 / last_end as f64,
        }
    }
}
