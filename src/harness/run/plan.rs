//! From a request to a run that is ready for its jobs.

use std::collections::{BTreeMap, HashSet};
use std::num::NonZeroU32;
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};

use super::build::build_all;
use super::choice::Chooser;
use super::commit::git_commit;
use super::frontend::Frontend;
use super::invocation::{Invocation, SlurmMode};
use super::lineup::lineup;
use super::request::Request;
use super::snapshot::Snapshot;
use crate::console;
use crate::harness::config::Config;
use crate::harness::judge::{Case, Problem};
use crate::harness::process::{Workers, keep_copies};
use crate::harness::solvers::fingerprint;
use crate::harness::store::{
    Bests, BoundEffort, Copier, LockedRun, Manifest, Race, Run, Store, Tuning, difference,
};
use crate::harness::suite::{self, Test};
use crate::os::interrupt;
use crate::plural::counted;

/// A run holds its records in memory, at some hundreds of bytes each.
const MOST_JOBS: u128 = 10_000_000;

/// A request that has passed every check which needs no build.
pub(super) struct RunPlan<'problem> {
    pub(super) request: Request,
    pub(super) problem: Box<dyn Problem + 'problem>,
    pub(super) frontend: &'problem dyn Frontend,
    pub(super) workers: Workers,
    pub(super) is_resumed: bool,
    pub(super) slurm_mode: SlurmMode,
    /// Still without its date, commit, tests and fingerprints.
    manifest: Manifest,
    cases: Vec<Box<dyn Case>>,
}

impl<'problem> RunPlan<'problem> {
    /// Settles what is asked, and takes hold of the run's folder.
    pub(super) fn new(
        store: &Store,
        mut request: Request,
        invocation: Invocation<'_>,
        frontend: &'problem dyn Frontend,
    ) -> Result<(LockedRun, Self)> {
        let (mut resumed, mut chosen) = (None, None);
        if invocation.is_resumed {
            let is_wanted = |earlier: &Request| {
                (request.shard.is_none() || earlier.shard == request.shard)
                    && (request.tuning.is_none() || earlier.tuning.is_some())
            };
            let (locked, earlier) = store.reclaim(invocation.name, is_wanted)?;
            let command = if earlier.tuning.is_some() { "tune" } else { "run" };
            ensure!(
                earlier.tuning.is_some() == request.tuning.is_some(),
                "run `{}` goes on with `party-bench {command} --resume`",
                locked.name()
            );
            let earlier_choice = earlier.choice.clone();
            request = request.or(earlier);
            // What failed or lost most has moved on since.
            if !earlier_choice.takes_all()
                && earlier_choice == request.choice
                && locked.has_manifest()
            {
                chosen = Some(Manifest::read(locked.folder())?.tests);
            }
            resumed = Some(locked);
        }
        request.slurm.take_if(|_| invocation.slurm_mode == SlurmMode::Local);
        if let Some(slurm) = &mut request.slurm {
            slurm.cpus = invocation.jobs.or(slurm.cpus);
        }
        if request.until_decided || request.tuning.is_some() {
            request.seed.get_or_insert_with(|| fastrand::u32(..).into());
        }
        let plan = Self::of(store, request, invocation, chosen, frontend)?;
        Ok((resumed.map_or_else(|| store.create(invocation.name, &plan.request), Ok)?, plan))
    }

    /// `chosen` are the tests that the request's choice came to when the run was made.
    pub(super) fn of(
        store: &Store,
        mut request: Request,
        invocation: Invocation<'_>,
        chosen: Option<Vec<Test>>,
        frontend: &'problem dyn Frontend,
    ) -> Result<Self> {
        let config = Config::load(request.config.as_deref())?;
        let problem = frontend.problem(config.problem.as_ref())?;
        ensure!(
            request.bound_ms.is_none() || problem.bounder().is_some(),
            "only `party` has bounds; leave out --bounds"
        );
        let failed = if chosen.is_none() { request.choice.failed_run(store)? } else { None };
        let configured = config.source(|name| problem.has_suite(name));
        // A choice that looks at a run needs no more words about where its tests are.
        if request.source.is_none() {
            let needs_latest = request.choice.worst.is_some() && configured.is_none();
            let latest = || store.manifests().ok()?.map(|(_, it)| it).find(Manifest::is_whole);
            request.source = (failed.as_ref().map(|run| run.manifest().source.clone()))
                .or_else(|| Some(needs_latest.then(latest)??.source));
        }
        let source = request.source.clone().or(configured);
        let source = source.context(match config.problem {
            None => "say which tests to run, with --suite final40 or --dir FOLDER",
            Some(_) => "say which tests to run, with `dir` or `seeds` in the config, or with --dir or --seeds",
        })?;
        let (solvers, tuning) = lineup(store, &request, config.programs, &*problem)?;
        let mut cases = problem.cases(&source)?;
        let repeats = request.repeats.map_or(1, NonZeroU32::get);
        let race = request.baseline.clone().zip(request.seed).filter(|_| request.until_decided);
        let mut manifest = Manifest {
            format: 0,
            version: env!("CARGO_PKG_VERSION").to_owned(),
            date: String::new(),
            note: request.note.clone(),
            commit: None,
            rules: problem.rules().clone(),
            source,
            choice: (!request.choice.takes_all()).then(|| request.choice.to_string()),
            limits: request.limits.or(config.limits).or_defaults(problem.limit_defaults()),
            repeats,
            shard: request.shard,
            solvers,
            sources: BTreeMap::new(),
            tests: Vec::new(),
            planned: tuning.as_ref().map(|_| Vec::new()),
            tuning,
            race: race.map(|(baseline, seed)| Race { baseline, seed }),
        };
        manifest.format = manifest.least_format();
        let Invocation { jobs, pin, is_resumed, slurm_mode, .. } = invocation;
        let workers = Workers::new(jobs.or(config.jobs).filter(|_| request.slurm.is_none()))?;
        if (pin || config.pin) && request.slurm.is_none() {
            workers.bind_to_cores()?;
        }
        if let Some(chosen) = chosen {
            let names: HashSet<String> = chosen.into_iter().map(|test| test.name).collect();
            cases.retain(|case| names.contains(case.name()));
        } else if manifest.choice.is_some() {
            let chooser =
                Chooser { choice: &request.choice, manifest: &manifest, failed, store, frontend };
            cases = chooser
                .narrow(cases, |cases| workers.install(|| suite::load_all(cases, |_, _| Ok(()))))?;
        }
        let jobs = cases.len() as u128 * manifest.solvers.len() as u128 * u128::from(repeats);
        ensure!(jobs <= MOST_JOBS, "that makes {jobs} jobs, and a run holds at most {MOST_JOBS}");
        Ok(Self { request, problem, frontend, workers, is_resumed, slurm_mode, manifest, cases })
    }

    /// Without its date, commit, tests and fingerprints.
    pub(super) fn into_manifest(self) -> Manifest {
        self.manifest
    }

    /// As it is asked for now, and without fingerprints.
    pub(super) fn tuning(&self) -> Option<&Tuning> {
        self.manifest.tuning.as_ref()
    }

    /// Absent unless bounds are wanted.
    pub(super) fn bound_effort(&self) -> Option<BoundEffort> {
        let budget = Duration::from_millis(self.request.bound_ms?);
        Some(BoundEffort { method: self.problem.bounder()?.method, budget })
    }

    /// Makes the run that `locked` holds, or checks that it is still the run it was.
    pub(super) fn prepare(&self, locked: &LockedRun, store: &Store) -> Result<Run> {
        let copier = Copier::new(locked, store);
        let run = if locked.has_manifest() {
            self.verify(locked, &copier)?
        } else {
            self.create(locked, store, &copier)?
        };
        if self.is_resumed {
            locked.write_request(&self.request)?;
        }
        Ok(run)
    }

    fn create(&self, locked: &LockedRun, store: &Store, copier: &Copier) -> Result<Run> {
        let mut manifest = Manifest { date: locked.date.clone(), ..self.manifest.clone() };
        // A failed build or a missing program should not have to wait for the generator.
        let snapshot = Snapshot::before_build(&manifest)?;
        build_all(&mut manifest, store)?;
        manifest.sources = snapshot.keep(&manifest, copier)?;
        if let Some(tuning) = &mut manifest.tuning {
            tuning.solver.base = manifest.solvers[0].clone();
        }
        keep_copies(&manifest.solvers, &manifest.rules, &locked.programs_folder());
        if Bests::of(store, &manifest.rules).has_new_judge() {
            let remedy = if manifest.rules.can_rescore() {
                "; `party-bench recheck RUN --update` scores an earlier run again"
            } else {
                ""
            };
            console::warn(format_args!(
                "the judge changed since earlier runs, so best scores start afresh{remedy}"
            ));
        }
        let cases = &self.cases;
        let (commit, tests) =
            self.workers.install(|| rayon::join(git_commit, || load_tests(cases, copier)));
        interrupt::check()?;
        let manifest = Manifest { commit, tests: tests?, ..manifest };
        locked.writer.write_manifest(&manifest)?;
        Ok(Run::new(locked.folder().to_owned(), manifest, Vec::new(), Vec::new()))
    }

    /// Nothing is built again: the rest of the jobs must meet the very programs that the first ones
    /// did.
    fn verify(&self, locked: &LockedRun, copier: &Copier) -> Result<Run> {
        let Self { workers, cases, .. } = self;
        let mut run = Run::open(locked.folder())?;
        let stored = run.manifest().clone().before_rounds();
        // Collecting starts no job, so it does not matter what has been built since.
        let starts_jobs = self.slurm_mode != SlurmMode::Collect;
        let rules = if starts_jobs {
            fingerprint::with_judge(&self.manifest.rules)?
        } else {
            stored.rules.clone()
        };
        let cannot_resume = |cause: String, or_else: &str| {
            bail!(
                "cannot resume run `{}`: {cause}\nUndo the change, {or_else}or start a new run without --resume.",
                locked.name()
            )
        };
        if let Some(cause) = stored.rules.change_to(&rules) {
            let can_recheck = stored.rules.can_rescore() && rules.can_rescore();
            return cannot_resume(
                cause,
                if can_recheck {
                    "score its outputs again with `party-bench recheck --update`, "
                } else {
                    ""
                },
            );
        }
        let tests = workers.install(|| load_tests(cases, copier))?;
        let asked = Manifest { rules, tests, ..self.manifest.clone() };
        let other_shard = || {
            stored
                .shard
                .map_or("it is not a shard".to_owned(), |shard| format!("it is shard {shard}"))
        };
        let cause = (asked.shard != stored.shard)
            .then(other_shard)
            .or_else(|| difference::between(&stored, &asked))
            .or_else(|| fingerprint::find_change(&stored.solvers).filter(|_| starts_jobs));
        interrupt::check()?;
        if let Some(cause) = cause {
            return cannot_resume(cause, "");
        }
        keep_copies(&stored.solvers, &stored.rules, &locked.programs_folder());
        if asked.note != stored.note {
            locked
                .writer
                .write_manifest(&Manifest { note: asked.note, ..run.manifest().clone() })?;
        }
        // A search has no more use for the outputs of the jobs that it has scored.
        let lost = workers.install(|| run.forget_lost(|_| !stored.is_searching()));
        interrupt::check()?;
        if lost > 0 {
            console::say(&format!(
                "the output of {} did not survive, and must be made again",
                counted(lost, "job")
            ));
        }
        Ok(run)
    }
}

fn load_tests(cases: &[Box<dyn Case>], copier: &Copier) -> Result<Vec<Test>> {
    suite::load_all(cases, |hash, bytes| Ok(copier.keep_input(hash, bytes)?))
}
