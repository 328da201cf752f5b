//! A tuning from its first round to its last.

use anyhow::{Result, bail, ensure};
use fastrand::Rng;
use harness::executor::Scheduler;
use harness::job::Job;
use harness::run::{ActiveRun, RunPlan, RunStatus};
use harness::solvers::{OpenSolver, Setting};
use harness::store::{Findings, Manifest, Run, RunKind, Tuning, Workload, outputs};
use harness::{Event, Progress, Stage};

use super::budget::TuningBudget;
use super::findings::{findings, setting_at};
use super::history::SearchHistory;
use super::optimizer::Optimizer;
use super::rounds::RoundPlanner;

/// The minimum and maximum number of settings that share a test. Larger blocks spend fewer jobs on
/// estimating each test's offset, but cover fewer tests.
const BLOCK_SIZES: [usize; 2] = [4, 10];
/// While no job has been `ok`, rounds have only this many jobs. The search then gives up after a fifth
/// of the budget, clamped to `GIVE_UP_JOBS`.
const PROBE_ROUND_SIZE: usize = 20;
const GIVE_UP_JOBS: [usize; 2] = [20, 100];

struct Tuner<'run> {
    active: &'run ActiveRun<'run>,
    tuning: &'run Tuning,
    /// The run, with the manifest of the latest round.
    run: Run,
    history: SearchHistory,
    optimizer: Optimizer<'run>,
    budget: TuningBudget,
}

/// Searches until the budget is spent, and then tries the winner. The stored findings are updated even
/// if an error ends the search.
pub(crate) fn tune(active: &ActiveRun<'_>, run: Run, stored: Tuning) -> Result<RunStatus> {
    let RunPlan { context, request, manifest, workers, .. } = active.plan;
    let (RunKind::Tuning(asked), Some(request)) = (&manifest.kind, &request.tuning) else {
        bail!("run `{}` is a tuning, so continue it with `tune --resume`", run.name())
    };
    let mut tuning = asked.clone();
    tuning.solver.base = stored.solver.base;
    let variables =
        tuning.solver.base.program().into_iter().flat_map(|program| program.environment.keys());
    for name in variables.filter(|name| tuning.solver.parameters.contains(name)) {
        context.events.emit(Event::ParameterInEnvironment(name));
    }
    let OpenSolver { parameters, ranges, current, .. } = &tuning.solver;
    for ((name, range), current) in parameters.iter().zip(ranges).zip(current.iter().flatten()) {
        if range.is_integer() && current.parse().is_ok_and(|number: f64| number.fract() != 0.0) {
            context.events.emit(Event::IntegerRange { name, current });
        }
    }
    let history = SearchHistory::of(&run, &tuning);
    let budget = TuningBudget::new(request, history.jobs, workers.count());
    let optimizer = Optimizer::new(&tuning.solver.ranges);
    let mut tuner = Tuner { active, tuning: &tuning, run, history, optimizer, budget };
    let planner = RoundPlanner::new(tuner.run.manifest(), &tuning, &tuner.history.used)?;
    let (done, total) = (tuner.history.jobs, tuner.budget.total(tuner.history.jobs));
    let progress = Progress::start(context.events, Stage::Search { done, total });
    if let Err(error) = tuner.search(&planner) {
        // Report the error that ended the search, not an error from `learn`.
        let _ = tuner.learn();
        return Err(error);
    }
    drop(progress);
    tuner.try_winner(&planner)
}

impl Tuner<'_> {
    fn search(&mut self, planner: &RoundPlanner) -> Result<()> {
        if self.run.manifest().kind.is_searching() {
            self.do_round()?;
        } else if self.next_size(planner) > 0 {
            self.learn()?;
        }
        while let size @ 1.. = self.next_size(planner) {
            let (blocks, done) = (self.propose(size, planner), self.history.jobs);
            self.begin(planner.search(
                self.run.manifest(),
                self.tuning,
                &blocks,
                &self.history.used,
            ))?;
            self.do_round()?;
            ensure!(
                self.history.jobs > done || self.budget.is_search_time_over(),
                "the tuning stopped, because no job of its latest round finished"
            );
        }
        Ok(())
    }

    /// Runs the last round, unless every setting failed. A finished tuning keeps the winner that it
    /// tried.
    fn try_winner(mut self, planner: &RoundPlanner) -> Result<RunStatus> {
        if self.run.manifest().kind.is_searching() {
            let Some(winner) = Findings::read(&self.run).best else {
                return Ok(RunStatus::Ended { missing: Workload::default() });
            };
            let total = self.budget.total(self.history.jobs);
            self.begin(planner.last(self.run.manifest(), self.tuning, &winner, total))?;
        }
        self.active.run_missing(&mut self.run, &())
    }

    fn next_size(&self, planner: &RoundPlanner) -> usize {
        let (done, total) = (self.history.jobs, self.budget.total(self.history.jobs));
        let size = self.budget.round_size(done, planner.reserve(total));
        if self.history.trials().any(|trial| trial.1.is_some()) {
            return size;
        }
        // Jobs with a judge error are not trials, but they also count towards giving up.
        let tried = self.history.trials().count().max(done - self.budget.done_before());
        let gives_up = tried >= (total / 5).clamp(GIVE_UP_JOBS[0], GIVE_UP_JOBS[1]);
        if gives_up { 0 } else { size.min(PROBE_ROUND_SIZE.max(self.active.plan.workers.count())) }
    }

    /// `size` settings, divided into blocks. No setting occurs twice in a block.
    fn propose(&self, size: usize, planner: &RoundPlanner) -> Vec<Vec<Setting>> {
        let (done, solver) = (self.history.jobs, &self.tuning.solver);
        let total = self.budget.total(done);
        let progress = done as f64 / (total - planner.reserve(total)).max(done + 1) as f64;
        let mut random = self.random();
        let settings = |progress: f64, random: &mut Rng| {
            let points = self.optimizer.propose(size.max(BLOCK_SIZES[1]), progress, random);
            Vec::from_iter(points.iter().map(|point| setting_at(solver, point)))
        };
        let (mut likely, any) = (settings(progress, &mut random), settings(0.0, &mut random));
        if let Some(current) = solver.current.as_ref().filter(|_| done == 0) {
            likely[0].clone_from(current);
        }
        let block_size = (total / 100).clamp(BLOCK_SIZES[0], BLOCK_SIZES[1]);
        let (mut likely, mut any) = (likely.iter().cycle(), any.iter().cycle());
        let (mut blocks, mut left) = (Vec::new(), size);
        while left > 0 {
            let mut block = Vec::from_iter(likely.by_ref().take(block_size.min(left)).cloned());
            block.sort();
            block.dedup();
            // If there are few settings, all samples may be equal. A block of one setting gives no
            // information.
            if block.len() == 1 && left > 1 {
                block.extend(
                    any.by_ref().take(BLOCK_SIZES[1]).find(|&other| *other != block[0]).cloned(),
                );
            }
            left -= block.len();
            blocks.push(block);
        }
        blocks
    }

    /// Starts a round with `manifest`. Earlier outputs are deleted, since only best scores need theirs.
    fn begin(&mut self, manifest: Manifest) -> Result<()> {
        self.active.writer.write_manifest(&manifest)?;
        outputs::drop_outputs(&self.run);
        self.run.begin_round(manifest);
        self.run.drop_lost_records(|_| true);
        Ok(())
    }

    fn do_round(&mut self) -> Result<()> {
        self.active.run_missing(&mut self.run, &self.budget)?;
        self.active.plan.context.try_keep_bests(&self.run);
        self.learn()
    }

    /// Fits the model to all the trials, and reports and stores what it shows.
    fn learn(&mut self) -> Result<()> {
        let solver = &self.tuning.solver;
        self.history = SearchHistory::of(&self.run, self.tuning);
        self.optimizer.learn(&self.history.blocks);
        let jobs = self.history.jobs;
        let findings =
            findings(&self.optimizer, solver, jobs, Findings::read(&self.run), &mut self.random());
        if let Some(best) = &findings.best {
            let failed = self.history.trials().filter(|trial| trial.1.is_none()).count();
            let (total, best) = (self.budget.total(jobs), &solver.with(best).name);
            let event = Event::RoundFinished { done: jobs, total, failed, best };
            self.active.plan.context.events.emit(event);
        }
        Ok(findings.write(&self.run)?)
    }

    /// A generator that depends only on the tuning's seed and the number of jobs, so tunings are
    /// reproducible.
    fn random(&self) -> Rng {
        Rng::with_seed(Rng::with_seed(self.tuning.seed).u64(..) ^ self.history.jobs as u64)
    }
}

/// Ends a round when the time for the search is over.
impl Scheduler for TuningBudget {
    fn admits(&self, _: Job) -> bool {
        !self.is_search_time_over()
    }
}
