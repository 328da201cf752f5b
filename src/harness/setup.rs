//! From a request to a run that is ready for its jobs.

use std::num::{NonZeroU32, NonZeroUsize};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, bail, ensure};

use super::config::Config;
use super::entrants::{self, fingerprint};
use super::request::Request;
use super::store::{Claim, FORMAT, Manifest, Run};
use super::suite::Case;
use super::workers::Workers;
use super::{difference, intake, stop};
use crate::strategies::Registry;

/// A run holds its records in memory, at some hundreds of bytes each.
const MOST_JOBS: u128 = 10_000_000;

/// A request that has passed every check which costs no time and changes nothing.
pub(crate) struct Setup {
    /// Still without its date, commit, tests and fingerprints.
    manifest: Manifest,
    cases: Vec<Case>,
    /// The config's number of jobs at a time.
    pub(crate) jobs: Option<NonZeroUsize>,
}

impl Setup {
    pub(crate) fn new(request: &Request, registry: &Registry) -> Result<Self> {
        let config = Config::load(request.config.as_deref())?;
        let source = request.source.clone().or_else(|| config.source());
        let source =
            source.context("say which tests to run, with --suite final40 or --dir FOLDER")?;
        let strategies = entrants::choose(&request.lineup, &config, registry)?;
        let cases = intake::list(&source)?;
        let repeats = request.repeats.map_or(1, NonZeroU32::get);
        let jobs = cases.len() as u128 * strategies.len() as u128 * u128::from(repeats);
        ensure!(jobs > 0, "there is no strategy to run");
        ensure!(jobs <= MOST_JOBS, "that makes {jobs} jobs, and a run holds at most {MOST_JOBS}");
        let manifest = Manifest {
            format: FORMAT,
            version: env!("CARGO_PKG_VERSION").to_owned(),
            date: String::new(),
            note: request.note.clone(),
            commit: None,
            source,
            limits: request.limits.or(config.limits()).or_defaults(),
            repeats,
            shard: request.shard,
            strategies,
            tests: Vec::new(),
        };
        Ok(Self { manifest, cases, jobs: config.jobs })
    }

    /// Makes the run that `claim` holds, or checks that it is still the run it was.
    pub(crate) fn apply(self, claim: &Claim, workers: &Workers) -> Result<Run> {
        if claim.has_manifest() {
            self.verify(claim, workers)?
        } else {
            self.create(claim, workers)?
        }
        Ok(Run::open(claim.folder())?)
    }

    fn create(self, claim: &Claim, workers: &Workers) -> Result<()> {
        let Self { mut manifest, cases, .. } = self;
        // A failed build or a missing program should not have to wait for the generator.
        entrants::build_all(&mut manifest.strategies, manifest.shard)?;
        let (commit, tests) =
            workers.install(|| rayon::join(git_commit, || intake::take_in(&cases, claim)));
        stop::check()?;
        Ok(claim.write_manifest(&Manifest {
            date: claim.date.clone(),
            commit,
            tests: tests?,
            ..manifest
        })?)
    }

    /// Nothing is built again: the rest of the jobs must meet the very program that the first ones
    /// did.
    fn verify(self, claim: &Claim, workers: &Workers) -> Result<()> {
        let stored = Run::open(claim.folder())?.manifest().clone();
        let tests = workers.install(|| intake::take_in(&self.cases, claim))?;
        let asked = Manifest { tests, ..self.manifest };
        let cause = (asked.shard != stored.shard)
            .then(|| {
                stored
                    .shard
                    .map_or("it is not a shard".to_owned(), |shard| format!("it is shard {shard}"))
            })
            .or_else(|| difference::between(&stored, &asked))
            .or_else(|| fingerprint::find_change(&stored.strategies));
        if let Some(cause) = cause {
            bail!(
                "cannot resume run `{}`: {cause}\nUndo the change, or start a new run without --resume.",
                claim.name()
            );
        }
        if asked.note != stored.note {
            claim.write_manifest(&Manifest { note: asked.note, ..stored })?;
        }
        Ok(())
    }
}

/// The current folder's commit, if it is in a repository and git is installed.
fn git_commit() -> Option<String> {
    let git = |arguments: &[&str]| {
        let output = Command::new("git")
            .arg("--no-optional-locks")
            .args(arguments)
            .stdin(Stdio::null())
            .output()
            .ok()?;
        output.status.success().then(|| String::from_utf8_lossy(&output.stdout).trim().to_owned())
    };
    let commit = git(&["rev-parse", "--verify", "HEAD"])?;
    let is_dirty = git(&["status", "--porcelain", "--untracked-files=no"])
        .is_some_and(|changes| !changes.is_empty());
    Some(if is_dirty { commit + "-dirty" } else { commit })
}
