//! What a reader must know to trust the figures. Every view takes its sentences from here, and
//! escapes them itself.

use std::collections::{BTreeMap, BTreeSet};
use std::slice;

use harness::judge::{PointsRule, Rules};
use harness::store::{Run, RunKind, unfinished_jobs};
use util::plural::counted;

use super::grid::{Comparison, TestResult};
use super::points::RatioFault;

/// Starved jobs are worth a word once they are one in this many.
const STARVED_SHARE: usize = 10;

/// A sentence that qualifies the figures.
#[derive(Clone, Debug)]
pub(crate) enum Note {
    /// They may mislead.
    Doubt(String),
    /// They are sound, and this is how to read them.
    Remark(String),
}

impl Note {
    pub(crate) fn into_sentence(self) -> String {
        let (Self::Doubt(sentence) | Self::Remark(sentence)) = self;
        sentence
    }
}

/// All the notes on a comparison.
pub(crate) fn notes(comparison: &Comparison) -> Vec<Note> {
    let mut notes = Vec::new();
    notes.extend(comparison.runs.iter().filter_map(part_of_tests).map(Note::Remark));
    notes.extend(comparison.runs.iter().filter_map(reused).map(Note::Remark));
    notes.extend(different_tests(comparison).map(Note::Remark));
    notes.extend(different_conditions(comparison).into_iter().map(Note::Doubt));
    notes.extend(doubts_of_scores(comparison).into_iter().map(Note::Doubt));
    notes.extend(ratio_faults(comparison).map(Note::Doubt));
    notes.extend(comparison.omissions.iter().cloned().map(Note::Remark));
    notes.extend(unfinished(comparison).into_iter().map(Note::Doubt));
    notes.extend(no_totals(comparison).map(Note::Remark));
    if comparison.runs.iter().any(|run| run.manifest().repeats > 1) {
        notes.push(Note::Remark("A test's score and points are means over its repeats.".into()));
    }
    notes
}

/// The sentences that qualify the scores of `run`, whatever is made of them.
pub fn doubts(run: &Run) -> Vec<String> {
    doubts_of_scores(&Comparison::without_points(slice::from_ref(run), None))
}

/// A sentence for each score of `run` that is over its test's upper bound.
pub fn exceeded_bounds(run: &Run) -> Vec<String> {
    Comparison::without_points(slice::from_ref(run), None).exceeded_bounds
}

/// The sentence for scores that no judge has seen, if these are such.
pub(crate) fn unchecked(rules: &Rules) -> Option<String> {
    let sentence = "The scores are unchecked: they are what the programs printed themselves.";
    rules.protocol().is_unchecked.then(|| sentence.to_owned())
}

pub(super) fn doubts_of_scores(comparison: &Comparison) -> Vec<String> {
    let mut doubts = Vec::new();
    for (run, label) in comparison.runs.iter().zip(&comparison.run_labels) {
        let prefix = if comparison.runs.len() > 1 { format!("{label}: ") } else { String::new() };
        let own = unchecked(&run.manifest().rules).into_iter().chain(changed_files(run));
        let own = own.chain(starved(run));
        doubts.extend(own.map(|doubt| format!("{prefix}{doubt}")));
    }
    doubts.extend(copies(comparison));
    doubts
}

fn changed_files(run: &Run) -> impl Iterator<Item = String> {
    let mut jobs: BTreeMap<&str, usize> = BTreeMap::new();
    for file in run.records().filter_map(|(_, record)| record.changed.as_deref()) {
        *jobs.entry(file).or_default() += 1;
    }
    jobs.into_iter().map(|(file, jobs)| {
        format!(
            "{file} changed during the run, so {} may have used another version than the run \
             began with. Make a new run.",
            counted(jobs, "job")
        )
    })
}

fn starved(run: &Run) -> Option<String> {
    let starved =
        run.records().filter_map(|(_, record)| Some((record.starved_ms?, record.wall_ms)));
    let (jobs, waited, wall) = starved
        .fold((0, 0, 0), |(jobs, waited, wall), job| (jobs + 1, waited + job.0, wall + job.1));
    (jobs > 0 && jobs * STARVED_SHARE >= run.records().len()).then(|| {
        format!(
            "{jobs} of {} starved, waiting for a core for {} % of their wall time. A solver that \
             goes by the clock scores less then; lower --jobs, or close what else is running.",
            counted(run.records().len(), "job"),
            waited * 100 / wall.max(1)
        )
    })
}

fn reused(run: &Run) -> Option<String> {
    let jobs = run.records().filter(|(_, record)| record.reused.is_some()).count();
    (jobs > 0).then(|| {
        format!("{} reused the results of {} from earlier runs.", run.name(), counted(jobs, "job"))
    })
}

fn copies(comparison: &Comparison) -> Option<String> {
    let distinct = comparison.distinct_tests();
    let example = distinct.iter().find(|set| set.len() > 1)?;
    let (original, copy) = (&example[0].test.name, &example[1].test.name);
    let more = match comparison.rows.len() - distinct.len() - 1 {
        0 => String::new(),
        1 => ", and 1 more test is a copy".to_owned(),
        more => format!(", and {more} more tests are copies"),
    };
    Some(format!(
        "{copy} is a copy of {original}{more}. The statistics against a baseline count identical \
         tests once; points and totals count each."
    ))
}

fn part_of_tests(run: &Run) -> Option<String> {
    let (name, manifest) = (run.name(), run.manifest());
    let tests =
        format!("{} of {}", manifest.compared_tests().len(), counted(manifest.tests.len(), "test"));
    match manifest.kind {
        RunKind::Grid => None,
        RunKind::Race(_) => Some(format!(
            "{name} takes tests until it is decided, here {tests}. Its p-values allow for that; its means and intervals do not, and lean towards the decision."
        )),
        RunKind::Tuning(_) => {
            Some(format!("{name} is a tuning. This is its last round, on {tests}."))
        }
    }
}

fn different_tests(comparison: &Comparison) -> Option<String> {
    let Comparison { runs, run_labels, shared_tests, .. } = comparison;
    runs.iter().any(|run| run.manifest().compared_tests().len() != *shared_tests).then(|| {
        let size = |(run, label): (&Run, _)| {
            format!("{label} has {}", run.manifest().compared_tests().len())
        };
        format!(
            "The runs have different tests ({}), so they are compared on the {} that they share.",
            Vec::from_iter(runs.iter().zip(run_labels).map(size)).join(", "),
            counted(*shared_tests, "test")
        )
    })
}

/// What differs between the runs, other than their solvers.
fn different_conditions(comparison: &Comparison) -> Vec<String> {
    let Comparison { runs, run_labels, .. } = comparison;
    let mut doubts = Vec::new();
    if runs.windows(2).any(|pair| pair[0].manifest().limits != pair[1].manifest().limits) {
        doubts.push("The runs had different time or memory limits.".to_owned());
    }
    let hosts = |run| BTreeSet::from_iter(Run::records(run).map(|(_, record)| &record.host));
    let hosts = Vec::from_iter(runs.iter().map(hosts).filter(|hosts| !hosts.is_empty()));
    if hosts.windows(2).any(|pair| pair[0].is_disjoint(&pair[1])) {
        let sentence = "The runs were made on different machines, which affects times and any \
                        score that depends on them.";
        doubts.push(sentence.to_owned());
    }
    for (index, (run, label)) in runs.iter().zip(run_labels).enumerate().skip(1) {
        doubts.extend(different_judge([&runs[0], run], [&run_labels[0], label]));
        // The date has microseconds, so only a copied folder has the same manifest.
        let original = runs[..index].iter().position(|other| other.manifest() == run.manifest());
        doubts.extend(original.map(|original| {
            format!("{label} is a copy of the run {}, not a second trial.", run_labels[original])
        }));
    }
    doubts
}

fn different_judge(mut runs: [&Run; 2], mut labels: [&String; 2]) -> Option<String> {
    if runs[0].manifest().date > runs[1].manifest().date {
        runs.reverse();
        labels.reverse();
    }
    let ([old, new], [old_label, new_label]) = (runs.map(|run| &run.manifest().rules), labels);
    let change = old.change_to(new)?;
    let remedy = if old.protocol().can_rescore && new.protocol().can_rescore {
        format!("`party-bench recheck {old_label} --update` scores the older outputs again.")
    } else {
        format!("Run {old_label} again: `recheck --update` needs a scorer for both.")
    };
    Some(format!(
        "Between {old_label} and {new_label} {change}. Their scores may not compare. {remedy}"
    ))
}

pub(super) fn ratio_faults(comparison: &Comparison) -> impl Iterator<Item = String> {
    let consequences = [
        (RatioFault::Negative, "with a negative score, so the points there go by rank"),
        (RatioFault::ZeroBest, "whose best score is 0, so every other score there earns nothing"),
    ];
    consequences.into_iter().filter_map(|(fault, consequence)| {
        let tests = comparison.rows.iter().filter(|row| row.ratio_fault == Some(fault)).count();
        (tests > 0).then(|| {
            format!(
                "A ratio means nothing on {} {consequence}. To rank on every test, use \
                 `compare --points rank`, or points = \"rank\" in the config.",
                counted(tests, "test")
            )
        })
    })
}

fn unfinished(comparison: &Comparison) -> Vec<String> {
    let missing: usize = comparison.results().map(|result| result.missing).sum();
    let judge_errors: usize = comparison.results().map(TestResult::judge_errors).sum();
    let mut doubts = Vec::new();
    if judge_errors > 0 {
        doubts.push(format!(
            "The judge failed on {}. A judge-error counts as not finished, and `party-bench run \
             --resume` tries it again.",
            counted(judge_errors, "job")
        ));
    }
    if missing > judge_errors {
        let unjudged = |run: &Run| run.records().filter(|(_, record)| !record.is_final()).count();
        let are_whole_shards =
            comparison.runs.iter().all(|run| unfinished_jobs(run) <= unjudged(run));
        doubts.push(String::from(if are_whole_shards {
            "The missing jobs belong to other shards, which `party-bench merge` joins."
        } else {
            "Incomplete: `party-bench run --resume` runs the missing jobs."
        }));
    }
    if missing > 0 {
        doubts.push("Until then, points and wins rest only on the jobs that have finished.".into());
    }
    doubts
}

fn no_totals(comparison: &Comparison) -> Option<String> {
    let mut readable = comparison.rows.iter().filter(|row| row.test.unreadable.is_none());
    let lacks_total = comparison.scoring.failure_score.is_none()
        && readable.any(|row| row.results.iter().any(|result| result.score.is_none()));
    let is_sum = comparison.scoring.rule == PointsRule::Sum;
    let ranking = if is_sum { " It ranks behind those that lack fewer." } else { "" };
    lacks_total.then(|| {
        format!(
            "A strategy that lacks a score on some test has no total, as a 0 would flatter \
             it.{ranking}"
        )
    })
}
