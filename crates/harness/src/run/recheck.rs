//! Scoring a run's stored outputs again, with the current version of its judge.

use std::fs;
use std::io::ErrorKind;
use std::sync::{Mutex, PoisonError};

use anyhow::{Context as _, Result, bail, ensure};
use os::Runner;
use os::interrupt::Cancellation;
use util::hash::ContentHash;

use super::build::build_judge;
use super::request::Request;
use crate::config::Config;
use crate::executor::load_test;
use crate::executor::slurm::Batch;
use crate::job::{Job, LoadedTest, OutputScorer, Record, Workers};
use crate::judge::{Judgement, Rules, Verdict};
use crate::store::{Manifest, Run, RunKind, RunWriter, StoreError, read_request, unfinished_jobs};
use crate::{Context, Progress, Stage};

/// The current judge's results for a run's outputs.
pub struct Recheck {
    /// The number of outputs that were checked.
    pub outputs: usize,
    /// How the problem or its judge differs from the run's.
    pub change: Option<String>,
    /// The run with the current rules, and with only the records that need correcting.
    corrections: Run,
}

impl Recheck {
    /// Checks every output that `run` keeps, in parallel.
    pub fn of(run: &Run, context: &Context<'_>) -> Result<Self> {
        ensure!(
            !run.is_cleaned(),
            "cannot recheck run `{}`: `party-bench clean` has removed its outputs",
            run.name()
        );
        let rules = current_rules(run, context)?;
        let change = run.manifest().rules.change_to(&rules);
        let is_same_judge = run.manifest().rules.judge_change_to(&rules).is_none();
        // Without new scores, the goal can still be corrected.
        ensure!(
            rules.protocol().can_rescore || (is_same_judge && change.is_some()),
            "cannot recheck run `{}`: its scores come from {} during each job, \
             not from the stored outputs; start a new run instead",
            run.name(),
            rules.protocol().role
        );
        if let Some(why) = run.manifest().rules.lacks_evidence_for(&rules) {
            bail!("cannot recheck run `{}`: {why}; start a new run instead", run.name());
        }
        let has_output = |&(job, record): &(Job, &Record)| {
            // An output that was too large is `invalid` and was never kept.
            let was_judged = matches!(record.verdict, Verdict::Invalid | Verdict::JudgeError);
            rules.protocol().can_rescore
                && (record.verdict == Verdict::Ok || (was_judged && run.output_path(job).exists()))
        };
        let records: Vec<(Job, &Record)> = run.records().filter(has_output).collect();
        let corrected = corrections(run, &records, &rules, context)?;
        let mut manifest = Manifest { rules, ..run.manifest().clone() };
        manifest.format = manifest.format.max(manifest.min_format());
        let corrections = Run::new(run.folder().to_owned(), manifest, corrected, Vec::new());
        Ok(Self { outputs: records.len(), change, corrections })
    }

    /// The jobs of `run` whose verdict or score differs: each as recorded, and as it is now.
    pub fn differences<'a>(&'a self, run: &'a Run) -> Vec<[&'a Record; 2]> {
        let pairs =
            self.corrections.records().filter_map(|(job, now)| Some([run.record(job)?, now]));
        pairs.filter(|[old, new]| (old.verdict, old.score) != (new.verdict, new.score)).collect()
    }

    /// `run` with the current results.
    pub fn applied_to(&self, run: &Run) -> Run {
        let records =
            run.records().chain(self.corrections.records()).map(|(_, record)| record.clone());
        let (manifest, bounds) =
            (self.corrections.manifest().clone(), run.bound_records().cloned());
        Run::new(run.folder().to_owned(), manifest, records.collect(), bounds.collect())
    }

    /// Stores the corrections of `run`, all of them or none, and returns the corrected run.
    pub fn store(&self, run: &Run, writer: &RunWriter, context: &Context<'_>) -> Result<Run> {
        // Under the same judge, the score of a job whose output is lost is still correct.
        let is_wanted = |record: &&Record| self.change.is_some() || record.output_hash.is_some();
        let records = self.corrections.records().map(|(_, record)| record).filter(is_wanted);
        let records = Vec::from_iter(records);
        if records.is_empty() && self.change.is_none() {
            return Ok(run.clone());
        }
        let (mut manifest, update) = (self.corrections.manifest().clone(), fastrand::u32(..));
        let cannot_update = || format!("cannot update run `{}`, so it is unchanged", run.name());
        self.check_update(run).with_context(cannot_update)?;
        if let RunKind::Tuning(tuning) = &mut manifest.kind {
            let has_new_goal = manifest.rules.goal != run.manifest().rules.goal;
            tuning.is_search_outdated |=
                !tuning.is_searching && (has_new_goal || self.has_other_scores(run));
        }
        for record in &records {
            // A lost output is not the solver's fault, and a resume should run its job again.
            let verdict =
                if record.output_hash.is_some() { record.verdict } else { Verdict::JudgeError };
            writer.add_record(&Record { verdict, recheck: Some(update), ..(*record).clone() })?;
        }
        writer.sync()?;
        manifest.rechecks.extend((!records.is_empty()).then_some(update));
        writer.write_manifest(&manifest)?;
        let updated = Run::open(run.folder())?;
        if updated.manifest().rules.judge_id() == run.manifest().rules.judge_id() {
            self.withdraw_bests(run, context)?;
        }
        Ok(updated)
    }

    fn check_update(&self, run: &Run) -> Result<()> {
        let differences = self.differences(run);
        let unjudged = Vec::from_iter(differences.iter().filter(|[_, now]| !is_judged(now)));
        let judged = run.records().filter(|(_, record)| record.verdict == Verdict::Ok).count();
        if let Some([_, example]) = unjudged.first().filter(|_| unjudged.len() >= judged.max(1)) {
            bail!("no output got a score; for example, {}", example.message);
        }
        if self.change.is_none() {
            return Ok(());
        }
        ensure!(
            unfinished_jobs(run) == 0 || Batch::all(run.folder())?.iter().all(Batch::is_collected),
            "its Slurm tasks may still be running with the old judge; first run \
             `party-bench run --collect`"
        );
        let has_new_judge =
            run.manifest().rules.judge_change_to(&self.corrections.manifest().rules);
        let is_unchecked = self.outputs == 0 && !run.trials().is_empty() && has_new_judge.is_some();
        ensure!(
            !(run.manifest().kind.is_searching() && (is_unchecked || self.has_other_scores(run))),
            "a tuning keeps only the outputs of its latest round, and those do not show that the new \
             judge gives the same scores; start a new tuning"
        );
        Ok(())
    }

    /// Whether a changed judge gives another result to an output that the old judge had scored.
    fn has_other_scores(&self, run: &Run) -> bool {
        let is_rescored = |[then, now]: &[&Record; 2]| then.is_final() && now.output_hash.is_some();
        self.change.is_some() && self.differences(run).iter().any(is_rescored)
    }

    /// Removes the best scores that came from an intact output of `run` which now has another score.
    fn withdraw_bests(&self, run: &Run, context: &Context<'_>) -> Result<()> {
        let (bests, mut is_withdrawn) = (context.bests(run), false);
        for (job, now) in self.corrections.records().filter(|(_, now)| is_judged(now)) {
            let is_rescored = |then: &&Record| {
                then.output_hash == now.output_hash && then.valid_score() != now.valid_score()
            };
            if run.record(job).filter(is_rescored).is_some() {
                is_withdrawn |= bests.withdraw(run, job)?;
            }
        }
        if is_withdrawn {
            bests.update_from_all_runs(&*context.problem(Some(&run.manifest().rules))?)?;
        }
        Ok(())
    }
}

/// Whether the current judge gave a verdict for the output of this corrected record.
fn is_judged(corrected: &Record) -> bool {
    corrected.is_final() && corrected.output_hash.is_some()
}

/// The current rules in the config that `run` was made with. `None` if the config has a different custom
/// problem, or none.
pub fn rules_in_config(run: &Run) -> Result<Option<Rules>> {
    let stored = &run.manifest().rules;
    let path = read_request::<Request>(run).ok().and_then(|request| request.config);
    let configured = Config::load(path.as_deref().filter(|path| path.exists()))?.problem;
    Ok(configured.filter(|current| {
        current.name == stored.name || !(stored.is_named() || current.is_named())
    }))
}

/// The current rules for `run`, with their judge built.
fn current_rules(run: &Run, context: &Context<'_>) -> Result<Rules> {
    let stored = &run.manifest().rules;
    if !stored.protocol().is_custom {
        return Ok(stored.clone());
    }
    let current = rules_in_config(run)?
        .filter(|current| current.protocol().can_rescore == stored.protocol().can_rescore);
    // A recheck neither loads the tests nor runs the solvers again, so those rules must stay.
    let Rules { attributes, leading_numbers, generator, stop_signal, .. } = stored.clone();
    build_judge(
        &Rules {
            attributes,
            leading_numbers,
            generator,
            stop_signal,
            ..current.unwrap_or_else(|| stored.clone())
        },
        context,
    )
}

fn corrections(
    run: &Run,
    records: &[(Job, &Record)],
    rules: &Rules,
    context: &Context<'_>,
) -> Result<Vec<Record>> {
    let (problem, events) = (context.problem(Some(rules))?, context.events);
    let (workers, cancellation) = (Workers::new(None)?, &Cancellation::default());
    let scorer = OutputScorer::new(rules, run.manifest().limits, cancellation, events)?;
    let progress = Progress::start(events, Stage::Outputs(records.len()));
    let corrected = Mutex::new(Vec::new());
    let correct = |runner: &mut Runner,
                   test: &LoadedTest<'_>,
                   (job, record): (Job, &Record)|
     -> Result<()> {
        let path = run.output_path(job);
        let (judgement, output_hash) = match fs::read(&path) {
            Ok(output) => {
                (scorer.score(runner, test, job.repeat, &output)?, Some(ContentHash::of(&output)))
            }
            Err(error) if error.kind() == ErrorKind::NotFound => (
                Some(Judgement::failure(
                    Verdict::NoOutput,
                    format!("{} is missing", path.display()),
                )),
                None,
            ),
            Err(error) => return Err(StoreError::reading(&path)(error).into()),
        };
        let Some(Judgement { verdict, score, message }) = judgement else { return Ok(()) };
        progress.advance();
        let had_other_judge = record.has_changed_judge(&run.manifest().rules);
        if (verdict, score) != (record.verdict, record.score) || had_other_judge {
            let changed = record.changed.clone().filter(|_| !had_other_judge);
            let record = Record { verdict, score, message, output_hash, changed, ..record.clone() };
            corrected.lock().unwrap_or_else(PoisonError::into_inner).push(record);
        }
        Ok(())
    };
    let by_test = Vec::from_iter(records.chunk_by(|(one, _), (other, _)| one.test == other.test));
    workers.for_each(&by_test, workers.count(), cancellation, |runner: &mut Runner, records| {
        let test = load_test(run, records[0].0.test, &*problem)?;
        records
            .iter()
            .take_while(|_| !cancellation.is_requested())
            .try_for_each(|&one| correct(runner, &test, one))
    })?;
    Ok(corrected.into_inner().unwrap_or_else(PoisonError::into_inner))
}
