//! From a request to the plan of a run: its problem, its solvers, its tests and its executor.

use std::collections::{BTreeMap, HashSet};
use std::num::NonZeroU32;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context as _, Result, ensure};
use os::FileStamp;

use super::build::build_problem;
use super::choice::TestChoice;
use super::old_version::Restoration;
use super::request::{Invocation, Request};
use crate::config::{Config, FILE_NAME};
use crate::executor::slurm::{SlurmExecutor, SlurmMode};
use crate::executor::{Executor, LocalExecutor};
use crate::job::Workers;
use crate::judge::{Case, Problem, TestSource};
use crate::solvers::{self, Solver, SolverChoices, Template};
use crate::store::{
    BoundEffort, LockedRun, Manifest, Race, Run, RunKind, Store, StoreError, Tuning,
};
use crate::suite::{self, Test};
use crate::{Context, Event};

/// A run holds its records in memory, at some hundreds of bytes each.
pub const MAX_JOBS: usize = 10_000_000;

/// A request that has passed the checks which need no build. Nothing has been stored yet.
pub struct RunPlan<'a> {
    pub context: &'a Context<'a>,
    pub request: Request,
    /// The manifest, still without its date, commit, tests and fingerprints. For a resumed tuning, the
    /// ranges and the current values are from this invocation, and not from the stored run.
    pub manifest: Manifest,
    pub executor: Box<dyn Executor + 'a>,
    pub workers: Arc<Workers>,
    /// The caller's last chance to refuse the run. It is called when the tests are loaded, before the
    /// manifest is stored and before any job.
    pub check: fn(&RunPlan<'_>, &Run) -> Result<()>,
    pub(super) invocation: Invocation<'a>,
    pub(super) problem: Arc<dyn Problem>,
    pub(super) old_versions: Vec<Restoration>,
    pub(super) cases: Vec<Box<dyn Case>>,
    /// Taken before the config was read, so that a watch misses no save.
    pub(super) config_stamp: Option<FileStamp>,
    /// Whether a resumed run keeps the tests that were selected when it was created.
    has_earlier_tests: bool,
    resumed: Option<LockedRun>,
}

impl<'a> RunPlan<'a> {
    /// Fills in `request` from the run that it resumes, from the config and from the defaults.
    pub fn new(
        context: &'a Context<'a>,
        mut request: Request,
        invocation: Invocation<'a>,
    ) -> Result<Self> {
        let store = &context.store;
        let resumed = invocation.is_resumed.then(|| reclaim(store, &mut request, invocation.name));
        let (resumed, earlier_tests) = resumed.transpose()?.unzip();
        let earlier_tests = earlier_tests.flatten();
        request.slurm.take_if(|_| invocation.slurm_mode == SlurmMode::Local);
        if let Some(slurm) = &mut request.slurm {
            slurm.cpus = invocation.jobs.or(slurm.cpus);
        }

        let config_stamp = FileStamp::of(request.config.as_deref().unwrap_or(FILE_NAME.as_ref()));
        let config = Config::load(request.config.as_deref())?;
        let problem = context.problem(config.problem.as_ref())?;
        ensure!(
            request.bound_ms.is_none() || problem.bounder().is_some(),
            "only the problem `party` has bounds; leave out --bounds"
        );
        let failed =
            if earlier_tests.is_none() { request.choice.failed_run(context)? } else { None };
        let configured = config.source(|name| problem.has_suite(name));
        // `--failed` and `--worst` refer to an earlier run, so they can default to that run's tests.
        if request.source.is_none() {
            let needs_latest = request.choice.worst.is_some() && configured.is_none();
            let latest = || store.manifests().ok()?.map(|(_, it)| it).find(Manifest::has_all_jobs);
            request.source = (failed.as_ref().map(|run| run.manifest().source.clone()))
                .or_else(|| Some(needs_latest.then(latest)??.source));
        }
        let source = request.source.clone().or(configured);
        let source = source.context(TestSource::missing_message(config.problem.is_some()))?;
        let stored = resumed.as_ref().filter(|it| it.has_manifest()).map(LockedRun::folder);
        let (choices, old_versions) =
            split_off_old_versions(&request, &config.programs, store, stored)?;
        let chosen =
            (&choices, old_versions.iter().map(|version| version.solver.clone()).collect());
        let (solvers, kind) =
            solvers_and_kind(store, &mut request, chosen, config.programs, &*problem)?;
        let cases = problem.cases(&source)?;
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
            repeats: request.repeats.map_or(1, NonZeroU32::get),
            shard: request.shard,
            solvers,
            sources: BTreeMap::new(),
            changed_in_build: Vec::new(),
            rechecks: Vec::new(),
            tests: Vec::new(),
            kind,
        };
        manifest.format = manifest.min_format();
        for (name, program, _) in manifest.programs() {
            if let Some(operator) = program.shell_operator() {
                context.events.emit(Event::ShellOperator { name, operator });
            }
        }

        let jobs = invocation.jobs.or(config.jobs).filter(|_| request.slurm.is_none());
        let workers = Arc::new(Workers::new(jobs)?);
        let executor: Box<dyn Executor> = match request.slurm.clone() {
            Some(options) => Box::new(SlurmExecutor { options, mode: invocation.slurm_mode }),
            None => {
                (invocation.pin || config.pin).then(|| workers.bind_to_cores()).transpose()?;
                Box::new(LocalExecutor::new(Arc::clone(&workers)))
            }
        };
        let has_earlier_tests = earlier_tests.is_some();
        let mut plan = Self {
            context,
            request,
            manifest,
            executor,
            workers,
            check: |_, _| Ok(()),
            invocation,
            problem,
            old_versions,
            cases,
            config_stamp,
            has_earlier_tests,
            resumed,
        };
        if let Some(names) = earlier_tests {
            plan.cases.retain(|case| names.contains(case.name()));
        } else if !plan.request.choice.takes_all() {
            let names = Vec::from_iter(plan.cases.iter().map(|case| case.name()));
            let source = &plan.manifest.source;
            let chosen = plan
                .request
                .choice
                .narrow(&names, source, failed.as_ref(), || plan.load_tests())?;
            plan.keep_tests(&chosen)?;
        }
        Ok(plan)
    }

    /// The request's choice of tests, if the caller must still apply `filters` and `worst` with
    /// [`Self::keep_tests`]. They compare attributes and points, which only the report crate can do.
    pub fn pending_choice(&self) -> Option<&TestChoice> {
        let choice = &self.request.choice;
        let is_pending = !choice.filters.is_empty() || choice.worst.is_some();
        (is_pending && !self.has_earlier_tests).then_some(choice)
    }

    /// Generates or reads the tests that the plan has so far.
    pub fn load_tests(&self) -> Result<Vec<Test>> {
        let (cases, events) = (&self.cases, self.context.events);
        if self.manifest.generator().is_some() {
            build_problem(&self.manifest.rules, self.context)?;
        }
        self.workers.install(|| suite::load_all(cases, events, &|_, _| Ok(())))
    }

    /// Keeps only the tests with these indices, which must be sorted. Fails if there is none.
    pub fn keep_tests(&mut self, indices: &[usize]) -> Result<()> {
        ensure!(
            !indices.is_empty(),
            "no test of {} matches {}",
            self.manifest.source,
            self.request.choice
        );
        let mut is_kept = (0..).map(|index| indices.binary_search(&index).is_ok());
        self.cases.retain(|_| is_kept.next() == Some(true));
        Ok(())
    }

    /// Makes the run's folder, unless the plan resumes a run and so holds its folder already.
    pub(super) fn take_folder(&mut self) -> Result<LockedRun> {
        let Manifest { solvers, repeats, .. } = &self.manifest;
        let jobs = self.cases.len() as u128 * solvers.len() as u128 * u128::from(*repeats);
        ensure!(
            jobs <= MAX_JOBS as u128,
            "the run would have {jobs} jobs, but the limit is {MAX_JOBS}; use fewer tests, \
             strategies or repeats"
        );
        let create = || self.context.store.create(self.invocation.name, &self.request);
        Ok(self.resumed.take().map_or_else(create, Ok)?)
    }

    /// `None` unless bounds are wanted.
    pub(super) fn bound_effort(&self) -> Option<BoundEffort> {
        BoundEffort::new(&*self.problem, self.request.bound_ms.map(Duration::from_millis))
    }
}

/// Locks the run to resume, and fills in `request` from it. If the choice of tests is unchanged, also
/// returns the names of the run's tests, because `--failed` or `--worst` could select other tests now.
fn reclaim(
    store: &Store,
    request: &mut Request,
    name: Option<&str>,
) -> Result<(LockedRun, Option<HashSet<String>>)> {
    let is_wanted = |earlier: &Request| {
        (request.shard.is_none() || earlier.shard == request.shard)
            && (request.tuning.is_none() || earlier.tuning.is_some())
    };
    let (locked, earlier) = store.reclaim(name, is_wanted)?;
    let command = if earlier.tuning.is_some() { "tune" } else { "run" };
    ensure!(
        earlier.tuning.is_some() == request.tuning.is_some(),
        "run `{}` was started by `party-bench {command}`; \
         resume it with `party-bench {command} --resume`",
        locked.name()
    );
    let earlier_choice = earlier.choice.clone();
    *request = std::mem::take(request).or(earlier);
    let is_same = !earlier_choice.takes_all() && earlier_choice == request.choice;
    let manifest = (is_same && locked.has_manifest()).then(|| Manifest::read(locked.folder()));
    let names =
        manifest.transpose()?.map(|it| it.tests.into_iter().map(|test| test.name).collect());
    Ok((locked, names))
}

/// Separates the strategies of the form `RUN/NAME` from the other choices.
fn split_off_old_versions(
    request: &Request,
    programs: &BTreeMap<String, Template>,
    store: &Store,
    resumed: Option<&Path>,
) -> Result<(SolverChoices, Vec<Restoration>)> {
    let (mut others, mut versions) = (Vec::new(), Vec::<Restoration>::new());
    for spec in &request.solvers.strategies {
        let is_program = programs.contains_key(spec.split(':').next().unwrap_or(spec));
        match if is_program { None } else { Restoration::find(spec, store, resumed)? } {
            Some(version) if versions.iter().any(|it| it.solver.name == version.solver.name) => {}
            Some(version) => versions.push(version),
            None => others.push(spec.clone()),
        }
    }
    ensure!(
        versions.is_empty() || request.tuning.is_none(),
        "an old version cannot be tuned; get its sources with `party-bench show RUN --export FOLDER`"
    );
    Ok((SolverChoices { strategies: others, ..request.solvers.clone() }, versions))
}

/// A race or a tuning gets a random seed here, unless `request` has one.
fn solvers_and_kind(
    store: &Store,
    request: &mut Request,
    (choices, old_versions): (&SolverChoices, Vec<Solver>),
    programs: BTreeMap<String, Template>,
    problem: &dyn Problem,
) -> Result<(Vec<Solver>, RunKind)> {
    let mut seed = || *request.seed.get_or_insert_with(|| fastrand::u32(..).into());
    if let Some(requested) = &request.tuning {
        ensure!(
            requested.budget.is_none_or(|budget| budget.get() <= MAX_JOBS),
            "--budget may be at most {MAX_JOBS} jobs; to tune until a deadline, use --time-budget"
        );
        let solver = solvers::choose_open(choices, &requested.parameters, programs, problem)?;
        let tuning = Tuning::new(solver, seed());
        return Ok((vec![tuning.solver.base.clone()], RunKind::Tuning(tuning)));
    }
    let kind = match request.baseline.clone().filter(|_| request.until_decided) {
        Some(baseline) => RunKind::Race(Race { baseline, seed: seed(), taken: None }),
        None => RunKind::Grid,
    };
    let mut solvers = match choices.names_no_solver() && !old_versions.is_empty() {
        true => solvers::choose_swept(choices, programs.clone(), problem)?,
        false => solvers::choose(choices, programs.clone(), problem)?,
    };
    solvers.extend(old_versions);
    ensure!(
        !solvers.is_empty(),
        "there is no program to run; add a [programs.NAME] table to the config, or use --program"
    );
    // A baseline that is not a run must be a solver, and is added to the run.
    let Some(baseline) = &request.baseline else { return Ok((solvers, kind)) };
    let mut run_names = [&**baseline]
        .into_iter()
        .chain(baseline.match_indices('/').map(|(index, _)| &baseline[..index]));
    if solvers.iter().any(|solver| solver.name == *baseline) {
        ensure!(
            solvers.len() > 1,
            "there is nothing to compare with the baseline; name another strategy too"
        );
    } else if run_names.all(|name| matches!(store.open(name), Err(StoreError::Unknown { .. }))) {
        let choice =
            SolverChoices { strategies: vec![baseline.clone()], ..SolverChoices::default() };
        let chosen = solvers::choose(&choice, programs, problem);
        solvers.extend(chosen.with_context(|| {
            format!("cannot use the baseline `{baseline}` as a run or as a strategy")
        })?);
    }
    Ok((solvers, kind))
}
