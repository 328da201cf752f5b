//! Each kind of run from start to end, on an executor that starts no process.

mod search;

use std::num::NonZeroUsize;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use harness::config::Config;
use harness::executor::MockExecutor;
use harness::judge::{Judgement, Verdict};
use harness::run::{Conclusion, Invocation, Request, RunPlan, TuningRequest};
use harness::solvers::{Solver, TunedParameters};
use harness::store::{Findings, Manifest, Store};
use harness::{Context, CustomProblem};
use tempfile::TempDir;

use super::*;

/// A problem with 200 seeds.
struct Project {
    folder: TempDir,
    /// How many jobs the executor has been given.
    executed: AtomicUsize,
}

/// The config's table for a program.
fn program(name: &str, arguments: &str, keys: &str) -> String {
    let command = format!("\"{}\"", std::env::current_exe().unwrap().display());
    format!("[programs.{name}]\ncommand = '''{command} {arguments}'''\n{keys}\n")
}

impl Project {
    /// Has the programs `low` and `high`.
    fn new() -> Self {
        let program = |name, x| program(name, "{x}", &format!("parameters.x = {x}"));
        Self::with_programs(&(program("low", 1) + &program("high", 6)))
    }

    fn with_programs(programs: &str) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let problem = "jobs = 2\n[problem]\nseeds = '1-200'\nscore-from = 'solver'\n";
        std::fs::write(folder.path().join("config"), [problem, programs].concat()).unwrap();
        Self { folder, executed: AtomicUsize::new(0) }
    }

    fn executed(&self) -> usize {
        self.executed.load(Ordering::Relaxed)
    }

    /// A job scores most where the parameter `x` is 7. The executor loses every job after the first
    /// `survivors`.
    fn run(&self, request: Request, is_resumed: bool, survivors: usize) -> (Run, usize) {
        self.executed.store(0, Ordering::Relaxed);
        self.run_with(Request { seed: Some(1), ..request }, is_resumed, |solver, test| {
            let (x, test) =
                (solver.parameters["x"].parse::<u64>().unwrap(), test.parse::<u64>().unwrap());
            let is_lost = self.executed.fetch_add(1, Ordering::Relaxed) >= survivors;
            (!is_lost).then(|| Judgement::ok(100 + test - x.abs_diff(7).pow(2)))
        })
    }

    /// Returns the run, and how many jobs it lacks.
    fn run_with(
        &self,
        request: Request,
        is_resumed: bool,
        judge: impl Fn(&Solver, &str) -> Option<Judgement> + Sync,
    ) -> (Run, usize) {
        let config = self.folder.path().join("config");
        let rules = Config::load(Some(&config)).unwrap().problem.unwrap();
        let store = Store::at(&self.folder.path().join("runs"));
        let built_in_problem = Arc::new(CustomProblem::new(rules, &store).unwrap());
        let context = Context { store, built_in_problem, events: &() };
        let request = Request { config: Some(config), ..request };
        let invocation = Invocation { is_resumed, ..Invocation::default() };
        let mut plan = RunPlan::new(&context, request, invocation).unwrap();
        plan.executor = Box::new(MockExecutor(judge));
        match harness::run::run(plan, &execute).unwrap() {
            Conclusion { run: Some(run), ending: RunStatus::Ended { missing }, .. } => {
                (run, missing.len())
            }
            Conclusion { ending: RunStatus::Stopped(error), .. } => panic!("{error:#}"),
            _ => panic!("the run did not end"),
        }
    }
}

fn race() -> Request {
    Request { baseline: Some("low".to_owned()), until_decided: true, ..Request::default() }
}

#[test]
fn a_resumed_grid_executes_only_the_jobs_that_were_lost() {
    let project = Project::new();
    assert_eq!(project.run(Request::default(), false, 150).1, 250);
    let (run, missing) = project.run(Request::default(), true, usize::MAX);
    assert_eq!((run.records().len(), missing, project.executed()), (400, 0, 250));
}

#[test]
fn a_race_takes_no_batch_after_the_one_that_decides_it() {
    let project = Project::new();
    let (run, missing) = project.run(race(), false, usize::MAX);
    assert_eq!((run.manifest().jobs().len(), missing, project.executed()), (64, 0, 64));
}

#[test]
fn a_race_whose_jobs_were_lost_stays_open_and_a_resume_decides_it() {
    let project = Project::new();
    let (run, _) = project.run(race(), false, 4);
    assert_eq!((run.manifest().kind.jobs(), project.executed()), (None, 64));
    let (run, missing) = project.run(Request::default(), true, usize::MAX);
    assert!(missing == 0 && run.records().len() < 100 && run.manifest().kind.jobs().is_some());
}

#[test]
fn a_reused_job_never_reaches_the_executor_and_counts_for_a_race() {
    let project = Project::new();
    project.run(Request::default(), false, usize::MAX);
    let (run, _) = project.run(Request { reuse: true, ..race() }, false, usize::MAX);
    assert_eq!(project.executed(), 0);
    assert!((12..64).contains(&run.records().len()), "{}", run.records().len());
}

#[test]
fn a_tuning_finds_the_best_setting_and_its_run_has_every_trial() {
    let ranges = vec![("x".to_owned(), Some("1..9".parse().unwrap()))];
    let parameters = TunedParameters { ranges, ..TunedParameters::default() };
    let tuning = TuningRequest { parameters, budget: NonZeroUsize::new(100), time: None };
    let mut request = Request { tuning: Some(tuning), ..Request::default() };
    request.solvers.strategies.push("low".to_owned());
    let project = Project::new();
    let (run, _) = project.run(request, false, usize::MAX);
    assert_eq!(Findings::read(&run).best.unwrap(), ["7"]);
    let last_round = run.trials().iter().filter(|trial| !trial.is_search);
    assert_eq!((run.trials().len(), run.records().len()), (100, 12));
    assert_eq!(Vec::from_iter(last_round.map(|it| &*it.setting[0])).concat(), "71".repeat(6));
}
