//! A tuning from its first round to its last.

use std::time::{Duration, Instant};

use anyhow::{Result, bail, ensure};
use fastrand::Rng;
use harness::run::{ActiveRun, RunPlan, RunStatus};
use harness::solvers::OpenSolver;
use harness::store::{Findings, Manifest, Run, RunKind, Tuning, Workload, outputs};
use harness::{Context, Event, Progress, Stage, formula, suite};
use os::interrupt;
use util::suggest;

use super::budget::TuningBudget;
use super::features::Features;
use super::findings::findings;
use super::history::SearchHistory;
use super::pipeline::Pipeline;
use super::rounds::RoundPlanner;
use super::search::Search;
use super::space::Space;

/// While no job has been `ok`, the search gives up after a fifth of the budget, clamped to these numbers.
const GIVE_UP_JOBS: [usize; 2] = [20, 100];
/// The search narrows over its whole budget, but over at most this many jobs for each parameter and each
/// attribute, plus `MIN_HORIZON`. So a huge budget does not delay a good answer.
const HORIZON_PER_PARAMETER: usize = 300;
const MIN_HORIZON: usize = 1000;
/// A winner that is ahead of the current values by fewer standard errors must win the last round clearly.
const LIKELY_LEAD: f64 = 1.0;
/// After Ctrl-C, the latest jobs are added to the findings only if that takes about this long at most.
const MAX_DELAY: Duration = Duration::from_millis(300);

struct Tuner<'run> {
    active: &'run ActiveRun<'run>,
    tuning: &'run Tuning,
    space: &'run Space<'run>,
    /// The run's folder and its manifest from before this process, without records.
    stored: &'run Run,
    history: SearchHistory<'run>,
    search: Search<'run>,
    planner: RoundPlanner<'run>,
    budget: TuningBudget,
    /// How long it took to plan the latest round.
    planning_time: Duration,
}

/// Searches until the budget is spent, and then tries the winner. The stored findings are updated even
/// if an error ends the search.
pub(crate) fn tune(active: &ActiveRun<'_>, mut run: Run, earlier: Tuning) -> Result<RunStatus> {
    let RunPlan { context, request, manifest, workers, executor, .. } = active.plan;
    let (RunKind::Tuning(asked), Some(request)) = (&manifest.kind, &request.tuning) else {
        bail!("run `{}` is a tuning, so continue it with `tune --resume`", run.name())
    };
    let mut tuning = asked.clone();
    tuning.solver.base = earlier.solver.base.clone();
    mention_surprises(&tuning.solver, context);

    let stored = &without_records(&run, run.manifest().clone());
    let (tuning, manifest) = (&tuning, stored.manifest());
    let order = suite::shuffled(&manifest.tests, tuning.seed);
    ensure!(!order.is_empty(), "none of the tests is readable");
    let space = &Space::new(&tuning.solver, Features::new(&tuning.solver.by, manifest))?;
    let mut history = SearchHistory::new(space, manifest, &order);
    for trial in run.trials() {
        interrupt::check()?;
        history.add(trial);
    }
    let planner = RoundPlanner::new(manifest, tuning, &order, &Vec::from_iter(history.used()));
    let mut search = Search::new(space, &order, planner.searched);
    Findings::read(&run).best.inspect(|leader| search.enter(leader, &history));
    let budget = TuningBudget::new(request, history.jobs, workers.count(), executor.can_overlap());
    let planning_time = Duration::ZERO;
    let mut tuner =
        Tuner { active, tuning, space, stored, history, search, planner, budget, planning_time };
    if !earlier.is_searching && tuner.next_blocks(0).is_empty() {
        // A finished tuning keeps the winner that it tried.
        let [old, new] =
            [&earlier, tuning].map(|it| &it.solver).map(|it| (&it.ranges, &it.forbidden, &it.by));
        if old != new {
            context.events.emit(Event::BudgetSpent);
        }
        return active.run_missing(&mut run, &());
    }
    std::thread::scope(|scope| {
        let mut pipeline = Pipeline::new(scope, active, tuner.budget.deadline());
        match tuner.search(run, &mut pipeline) {
            Ok(()) => tuner.try_winner(&mut pipeline),
            Err(error) => {
                // Report the error that ended the search, and not an error that follows from it.
                let _ = tuner.save_interrupted(&mut pipeline);
                Err(error)
            }
        }
    })
}

fn mention_surprises(solver: &OpenSolver, context: &Context<'_>) {
    let OpenSolver { base, parameters, ranges, current, .. } = solver;
    let variables = base.program().into_iter().flat_map(|program| program.environment.keys());
    for name in variables.filter(|name| parameters.contains(name)) {
        context.events.emit(Event::ParameterInEnvironment(name));
        let others =
            base.parameters.keys().filter(|it| current.is_none() && !parameters.contains(it));
        if let Some(known) = suggest::closest(name, others) {
            context.events.emit(Event::SimilarParameter { name, known });
        }
    }
    for ((name, range), current) in parameters.iter().zip(ranges).zip(current.iter().flatten()) {
        if range.is_integer() && current.parse().is_ok_and(|number: f64| number.fract() != 0.0) {
            context.events.emit(Event::IntegerRange { name, current });
        }
    }
}

fn without_records(run: &Run, manifest: Manifest) -> Run {
    Run::new(run.folder().to_owned(), manifest, Vec::new(), Vec::new())
}

impl Tuner<'_> {
    /// Returns once the last jobs of the search have started. They may still be running.
    fn search(&mut self, run: Run, pipeline: &mut Pipeline<'_, '_>) -> Result<()> {
        let (done, total) = (self.history.jobs, self.budget.total(self.history.jobs));
        let _progress =
            Progress::start(self.active.plan.context.events, Stage::Search { done, total });
        if run.manifest().kind.is_searching() {
            pipeline.start(run)?;
            self.wait(pipeline, None)?;
            self.planner.skip(&Vec::from_iter(self.history.used()));
        }
        pipeline.take_ended();
        outputs::drop_outputs(self.stored);
        loop {
            let began = Instant::now();
            self.learn()?;
            interrupt::check()?;
            let unfinished = pipeline.load().unfinished;
            let blocks =
                Vec::from_iter(self.planner.next_tests().zip(self.next_blocks(unfinished)));
            if blocks.is_empty() {
                return Ok(());
            }
            let planned = self.history.jobs + unfinished;
            let (progress, random) = (self.progress(planned), &mut self.random(planned));
            let settings = self.search.propose(&blocks, progress, &self.history, random);
            let manifest = self.planner.search(&settings, planned);
            self.active.writer.write_manifest(&manifest)?;
            pipeline.start(without_records(self.stored, manifest))?;
            self.planning_time = began.elapsed();
            self.wait(pipeline, self.lookahead())?;
        }
    }

    /// The next round is planned when only this many jobs are waiting, so that it is ready in time. With
    /// `None`, it is planned when the last round has ended, which makes the search repeatable.
    fn lookahead(&self) -> Option<usize> {
        let workers = self.active.plan.workers.count();
        let needed = 2 * self.budget.jobs_in(self.planning_time, self.history.jobs) + workers / 8;
        (self.active.plan.executor.can_overlap() && workers > 1).then(|| needed.min(4 * workers))
    }

    /// Collects results until it is time to plan the next round.
    fn wait(&mut self, pipeline: &mut Pipeline<'_, '_>, lookahead: Option<usize>) -> Result<()> {
        pipeline.wait(|trial, load| {
            trial.inspect(|trial| self.history.add(trial));
            lookahead.is_some_and(|lookahead| load.waiting <= lookahead)
                && load.unfinished <= self.budget.max_unfinished(self.history.jobs)
                && self.jobs_until_giving_up(load.unfinished) > 0
        })
    }

    /// The size of each block of the next round. Empty if the search is over.
    fn next_blocks(&self, unfinished: usize) -> Vec<usize> {
        let (done, workers) = (self.history.jobs, self.active.plan.workers.count());
        let reserve = self.planner.reserve(self.budget.total(done));
        let wanted = self.lookahead().map_or(workers, |lookahead| {
            (workers + lookahead).saturating_sub(unfinished) + lookahead
        });
        let mut blocks = self.budget.next_blocks([done, done + unfinished], wanted, reserve);
        let limit = self.jobs_until_giving_up(unfinished);
        blocks.truncate(limit.div_ceil(blocks.first().copied().unwrap_or(1)));
        blocks
    }

    fn jobs_until_giving_up(&self, unfinished: usize) -> usize {
        let (done, workers) = (self.history.jobs, self.active.plan.workers.count());
        // Judge errors count too, but a resume tries them again.
        let tried = self.history.failed.max(done - self.budget.done_before) + unfinished;
        let patience = (self.budget.total(done) / 5).clamp(GIVE_UP_JOBS[0], GIVE_UP_JOBS[1]);
        if self.history.has_score {
            usize::MAX
        } else {
            patience.max(2 * workers).saturating_sub(tried)
        }
    }

    /// How far the search has narrowed after `planned` jobs, from 0 to 1.
    fn progress(&self, planned: usize) -> f64 {
        let (total, solver) = (self.budget.total(self.history.jobs), &self.tuning.solver);
        let horizon =
            MIN_HORIZON + HORIZON_PER_PARAMETER * (solver.parameters.len() + solver.by.len());
        let [planned, searched] = [planned, total - self.planner.reserve(total)]
            .map(|jobs| jobs.saturating_sub(self.history.excluded));
        (planned as f64 / searched.clamp(1, horizon) as f64).min(1.0)
    }

    /// Runs the last round, unless every setting failed.
    fn try_winner(&mut self, pipeline: &mut Pipeline<'_, '_>) -> Result<RunStatus> {
        let Some(winner) = self.search.finalists.leader.as_ref().map(|it| it.setting.clone())
        else {
            self.wait(pipeline, None)?;
            return Ok(RunStatus::Ended { missing: Workload::default() });
        };
        let has_own_formulas = !self.tuning.solver.by.is_empty() && formula::is_among(&winner);
        let last = Tuning {
            is_lead_unclear: self.search.finalists.lead < LIKELY_LEAD,
            constants: self.search.constants.clone().filter(|it| has_own_formulas && *it != winner),
            ..self.tuning.clone()
        };
        let manifest = self.planner.last(last, &winner, self.budget.total(self.history.jobs));
        self.active.writer.write_manifest(&manifest)?;
        let mut round = without_records(self.stored, manifest);
        let status = self.active.run_missing(&mut round, &());
        let search_status = self.wait(pipeline, None);
        pipeline.stop(drop).inspect(outputs::drop_round_outputs);
        status.and_then(|status| search_status.map(|()| status))
    }

    /// Stores what the search has found, after an interruption or an error.
    fn save_interrupted(&mut self, pipeline: &mut Pipeline<'_, '_>) -> Result<()> {
        let latest = pipeline.stop(|trial| self.history.add(&trial));
        // The latest round that was planned may have no results, but `show` and `recheck` need some.
        if let Some(round) = latest.filter(|_| self.lookahead().is_some()) {
            self.active.writer.write_manifest(round.manifest())?;
        }
        if self.planning_time <= MAX_DELAY { self.learn() } else { Ok(()) }
    }

    /// Fits the model to all the results, and reports and stores what it shows.
    fn learn(&mut self) -> Result<()> {
        let (history, solver) = (&self.history, &self.tuning.solver);
        self.search.learn(history, &mut self.random(!history.jobs));
        let findings = findings(&self.search, self.space, history, Findings::read(self.stored));
        if let Some(best) = &findings.best {
            let is_behind = solver.current.is_some() && findings.is_lead_unclear;
            let best = if is_behind { "the current values" } else { &solver.with(best).name };
            let (done, failed) = (history.jobs, history.failed);
            let event =
                Event::SearchAdvanced { done, total: self.budget.total(done), failed, best };
            self.active.plan.context.events.emit(event);
        }
        Ok(findings.write(self.stored)?)
    }

    /// A generator that depends only on the tuning's seed and on `number`, so tunings are repeatable.
    fn random(&self, number: usize) -> Rng {
        Rng::with_seed(Rng::with_seed(self.tuning.seed).u64(..) ^ number as u64)
    }
}
