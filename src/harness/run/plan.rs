//! From a request to a run that is ready for its jobs.

use std::collections::BTreeMap;
use std::num::{NonZeroU32, NonZeroUsize};
use std::process::{Command, Stdio};
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};

use super::build::build_all;
use super::invocation::{Invocation, SlurmMode};
use super::request::Request;
use crate::console;
use crate::harness::config::Config;
use crate::harness::judge::{Case, Problem, Rules};
use crate::harness::process::{Workers, keep_copies};
use crate::harness::solvers::{self, Solver, SolverChoices, Template, fingerprint};
use crate::harness::store::{
    Bests, BoundEffort, LockedRun, Manifest, Race, Run, Store, StoreError, Tuning, difference,
};
use crate::harness::suite::{self, Test};
use crate::os::interrupt;
use crate::plural::counted;

/// A run holds its records in memory, at some hundreds of bytes each.
const MOST_JOBS: u128 = 10_000_000;

/// Gives the problem that a config or a run declares, or the default one.
pub(crate) type ProblemFor<'call, 'problem> =
    &'call dyn Fn(Option<&Rules>) -> Result<Box<dyn Problem + 'problem>>;

/// A request that has passed every check which costs no time and changes nothing.
pub(super) struct RunPlan<'problem> {
    pub(super) request: Request,
    pub(super) problem: Box<dyn Problem + 'problem>,
    /// On this machine, at a time.
    pub(super) jobs: Option<NonZeroUsize>,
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
        problem_for: ProblemFor<'_, 'problem>,
    ) -> Result<(LockedRun, Self)> {
        let mut resumed = None;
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
            (resumed, request) = (Some(locked), request.or(earlier));
        }
        request.slurm.take_if(|_| invocation.slurm_mode == SlurmMode::Local);
        if let Some(slurm) = &mut request.slurm {
            slurm.cpus = invocation.jobs.or(slurm.cpus);
        }
        if request.until_decided || request.tuning.is_some() {
            request.seed.get_or_insert_with(|| fastrand::u32(..).into());
        }
        let plan = Self::of(store, request, invocation, problem_for)?;
        Ok((resumed.map_or_else(|| store.create(invocation.name, &plan.request), Ok)?, plan))
    }

    fn of(
        store: &Store,
        request: Request,
        invocation: Invocation<'_>,
        problem_for: ProblemFor<'_, 'problem>,
    ) -> Result<Self> {
        let config = Config::load(request.config.as_deref())?;
        let problem = problem_for(config.problem.as_ref())?;
        ensure!(
            request.bound_ms.is_none() || problem.bounder().is_some(),
            "only `party` has bounds; leave out --bounds"
        );
        let source =
            request.source.clone().or_else(|| config.source(|name| problem.has_suite(name)));
        let source = source.context(match config.problem {
            None => "say which tests to run, with --suite final40 or --dir FOLDER",
            Some(_) => "say which tests to run, with `dir` or `seeds` in the config, or with --dir or --seeds",
        })?;
        let (solvers, tuning) = lineup(store, &request, config.programs, &*problem)?;
        let cases = problem.cases(&source)?;
        let repeats = request.repeats.map_or(1, NonZeroU32::get);
        let jobs = cases.len() as u128 * solvers.len() as u128 * u128::from(repeats);
        ensure!(jobs <= MOST_JOBS, "that makes {jobs} jobs, and a run holds at most {MOST_JOBS}");
        let race = request.baseline.clone().zip(request.seed).filter(|_| request.until_decided);
        let mut manifest = Manifest {
            format: 0,
            version: env!("CARGO_PKG_VERSION").to_owned(),
            date: String::new(),
            note: request.note.clone(),
            commit: None,
            rules: problem.rules().clone(),
            source,
            limits: request.limits.or(config.limits).or_defaults(problem.limit_defaults()),
            repeats,
            shard: request.shard,
            solvers,
            tests: Vec::new(),
            planned: tuning.as_ref().map(|_| Vec::new()),
            tuning,
            race: race.map(|(baseline, seed)| Race { baseline, seed }),
        };
        manifest.format = manifest.least_format();
        let Invocation { jobs, is_resumed, slurm_mode, .. } = invocation;
        let jobs = jobs.or(config.jobs).filter(|_| request.slurm.is_none());
        Ok(Self { request, problem, jobs, is_resumed, slurm_mode, manifest, cases })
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
    pub(super) fn prepare(
        &self,
        locked: &LockedRun,
        store: &Store,
        workers: &Workers,
    ) -> Result<Run> {
        let run = if locked.has_manifest() {
            self.verify(locked, workers)?
        } else {
            self.create(locked, store, workers)?
        };
        if self.is_resumed {
            locked.write_request(&self.request)?;
        }
        Ok(run)
    }

    fn create(&self, locked: &LockedRun, store: &Store, workers: &Workers) -> Result<Run> {
        let mut manifest = Manifest { date: locked.date.clone(), ..self.manifest.clone() };
        // A failed build or a missing program should not have to wait for the generator.
        build_all(&mut manifest, store)?;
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
        let (commit, tests) =
            workers.install(|| rayon::join(git_commit, || self.load_tests(locked)));
        interrupt::check()?;
        let manifest = Manifest { commit, tests: tests?, ..manifest };
        locked.writer.write_manifest(&manifest)?;
        Ok(Run::new(locked.folder().to_owned(), manifest, Vec::new(), Vec::new()))
    }

    /// Nothing is built again: the rest of the jobs must meet the very programs that the first ones
    /// did.
    fn verify(&self, locked: &LockedRun, workers: &Workers) -> Result<Run> {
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
        let tests = workers.install(|| self.load_tests(locked))?;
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

    fn load_tests(&self, locked: &LockedRun) -> Result<Vec<Test>> {
        suite::load_all(&self.cases, |hash, bytes| Ok(locked.write_input(hash, bytes)?))
    }
}

/// Who runs. For a tuning that is the solver with its parameters open.
fn lineup(
    store: &Store,
    request: &Request,
    programs: BTreeMap<String, Template>,
    problem: &dyn Problem,
) -> Result<(Vec<Solver>, Option<Tuning>)> {
    if let Some((tuning, seed)) = request.tuning.as_ref().zip(request.seed) {
        let solver = solvers::choose_open(&request.solvers, &tuning.parameters, programs, problem)?;
        return Ok((vec![solver.base.clone()], Some(Tuning { solver, seed, is_searching: true })));
    }
    let mut solvers = solvers::choose(&request.solvers, programs.clone(), problem)?;
    ensure!(
        !solvers.is_empty(),
        "there is no program to run; add a [programs.NAME] table to the config, or use --program"
    );
    let Some(baseline) = &request.baseline else { return Ok((solvers, None)) };
    let mut run_names =
        [&**baseline].into_iter().chain(baseline.match_indices('/').map(|(at, _)| &baseline[..at]));
    if solvers.iter().any(|solver| solver.name == *baseline) {
        ensure!(
            solvers.len() > 1,
            "there is nothing to compare with the baseline; name another strategy too"
        );
    } else if run_names.all(|name| matches!(store.open(name), Err(StoreError::Unknown { .. }))) {
        let choice =
            SolverChoices { strategies: vec![baseline.clone()], ..SolverChoices::default() };
        let chosen = solvers::choose(&choice, programs, problem);
        solvers.extend(chosen.with_context(|| format!("the baseline `{baseline}` is no run"))?);
    }
    Ok((solvers, None))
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
