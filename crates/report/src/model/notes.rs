//! Warnings and remarks that a reader needs in order to trust the figures. Every view takes its
//! sentences from here, and escapes them itself.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::slice;

use harness::job::Record;
use harness::judge::{NO_SCORE, PointsRule, Rules};
use harness::program::fingerprint::variable_name;
use harness::solvers::Solver;
use harness::store::{Run, RunKind, unfinished_jobs};
use util::plural::counted;

use super::grid::{Comparison, TestResult};
use super::points::RatioFault;

/// Starved jobs get a warning if at least one job in this many was starved.
const STARVED_SHARE: usize = 10;

/// A sentence about the figures.
#[derive(Clone, Debug)]
pub(crate) enum Note {
    /// The figures may mislead.
    Warning(String),
    /// The figures are sound, and the sentence says how to read them.
    Remark(String),
}

impl Note {
    pub(crate) fn into_sentence(self) -> String {
        let (Self::Warning(sentence) | Self::Remark(sentence)) = self;
        sentence
    }
}

/// All the notes on a comparison.
pub(crate) fn notes(comparison: &Comparison) -> Vec<Note> {
    let mut notes = Vec::new();
    notes.extend(comparison.runs.iter().filter_map(part_of_tests).map(Note::Remark));
    notes.extend(comparison.runs.iter().filter_map(reused).map(Note::Remark));
    notes.extend(different_tests(comparison).map(Note::Remark));
    notes.extend(different_conditions(comparison).into_iter().map(Note::Warning));
    notes.extend(score_warnings(comparison).into_iter().map(Note::Warning));
    notes.extend(
        ratio_faults(&Vec::from_iter(comparison.rows.iter().filter_map(|row| row.ratio_fault)))
            .map(Note::Warning),
    );
    notes.extend(comparison.omissions.iter().cloned().map(Note::Remark));
    notes.extend(unfinished(comparison).into_iter().map(Note::Warning));
    notes.extend(no_totals(comparison).map(Note::Remark));
    if comparison.runs.iter().any(|run| run.manifest().repeats > 1) {
        notes.push(Note::Remark("A test's score and points are means over its repeats.".into()));
    }
    notes
}

/// The warnings about the scores of `run`. They apply to every view of the run.
pub fn warnings(run: &Run) -> Vec<String> {
    score_warnings(&Comparison::without_points(slice::from_ref(run), None))
}

/// A sentence for each score of `run` that is over its test's upper bound.
pub fn exceeded_bounds(run: &Run) -> Vec<String> {
    Comparison::without_points(slice::from_ref(run), None).exceeded_bounds
}

/// A warning if the scores come from the programs themselves and not from a judge.
pub(crate) fn unchecked(rules: &Rules) -> Option<String> {
    let sentence =
        "The scores are unchecked: the programs printed them, and no judge checked them.";
    rules.protocol().is_unchecked.then(|| sentence.to_owned())
}

pub(super) fn score_warnings(comparison: &Comparison) -> Vec<String> {
    let mut warnings = Vec::new();
    for (run, label) in comparison.runs.iter().zip(&comparison.run_labels) {
        let prefix = if comparison.runs.len() > 1 { format!("{label}: ") } else { String::new() };
        let own = unchecked(&run.manifest().rules).into_iter().chain(starts_from_best(run));
        let own = own.chain(default_scores(run)).chain(disturbances(run));
        warnings.extend(own.map(|warning| format!("{prefix}{warning}")));
    }
    warnings.extend(copies(comparison));
    warnings
}

/// A warning if some scores of `run` depend on earlier runs.
fn starts_from_best(run: &Run) -> Option<String> {
    let solvers = run.manifest().solvers.iter().filter(|solver| solver.uses_best());
    let families = BTreeSet::from_iter(solvers.map(|solver| &*solver.family));
    (!families.is_empty()).then(|| {
        let names = Vec::from_iter(families).join(", ");
        format!("The jobs of {names} start from the best stored output ({{best}}), so their scores depend on earlier runs.")
    })
}

/// A warning if outputs that were accepted without a score are ranked against larger scores.
fn default_scores(run: &Run) -> Option<String> {
    let accepted =
        || run.records().map(|(_, record)| record).filter(|it| it.valid_score().is_some());
    let count = accepted().filter(|record| record.message == NO_SCORE).count();
    let larger = accepted().map(|record| record.score).max().filter(|&top| top > 1_u64.into())?;
    (count > 0).then(|| {
        format!(
            "The judge accepted {} without a score, which counts as 1, but gave others up to {larger}. \
             Make it give a score to every accepted output.",
            counted(count, "output")
        )
    })
}

/// What may have changed the scores of `run` while it ran. For a tuning, this covers all its rounds.
pub(super) fn disturbances(run: &Run) -> Vec<String> {
    let records = match run.manifest().kind {
        RunKind::Grid | RunKind::Race(_) => Vec::from_iter(run.records().map(|(_, record)| record)),
        RunKind::Tuning(_) => run.trials().iter().map(|trial| &*trial.record).collect(),
    };
    changed_files(&records).chain(starved(&records)).collect()
}

/// A warning for each source whose copy in `run` may not be the version that was built.
pub(crate) fn changed_in_build(run: &Run) -> Vec<String> {
    let warning = |file| {
        format!(
            "{file} changed while run {} was built. The run has the earlier version, but the \
             program may have been built from the new version.",
            run.name()
        )
    };
    run.manifest().changed_in_build.iter().map(warning).collect()
}

/// A warning if a source that only a compiler reads differs between the old and the new solver, but what
/// was compiled does not.
pub(crate) fn same_executable(runs: [&Run; 2], [old, new]: [&Solver; 2]) -> Option<String> {
    let then = runs[0].manifest().sources.get(&old.family)?;
    let (now, program) = (runs[1].manifest().sources.get(&new.family)?, new.program()?);
    // A run keeps no compiled file among the sources. An interpreter has an absolute path.
    let is_compiled = |key: &&String| {
        !now.contains_key(*key) && variable_name(key).is_none() && !Path::new(key).has_root()
    };
    let mut compiled = new.files.keys().filter(is_compiled);
    let is_same = compiled.clone().all(|key| old.files.get(key) == new.files.get(key));
    let executable = compiled.next().filter(|_| is_same)?;
    // The solver's files are those that its commands name, and those that its jobs read.
    let names = |command: &[String], key: &str| command.iter().any(|word| word.contains(key));
    let is_for_compiler = |key: &str| {
        !new.files.contains_key(key)
            || (names(&program.build, key) && !names(&program.command, key))
    };
    let is_edited = |key: &str| then.get(key).is_some_and(|hash| now.get(key) != Some(hash));
    let source = now.keys().find(|key| is_edited(key) && is_for_compiler(key))?;
    let advice = match program.build.is_empty() {
        true => "compile it, or set `build` in the config",
        false => "check that the build compiles it again",
    };
    Some(format!(
        "{source} differs from run {}, but {executable} is identical. If the edit should change the \
         program, {advice}.",
        runs[0].name()
    ))
}

fn changed_files(records: &[&Record]) -> impl Iterator<Item = String> {
    let mut jobs: BTreeMap<&str, usize> = BTreeMap::new();
    for file in records.iter().filter_map(|record| record.changed.as_deref()) {
        *jobs.entry(file).or_default() += 1;
    }
    jobs.into_iter().map(|(file, jobs)| {
        format!(
            "{file} changed during the run, so {} may have used a different version of it. Make a \
             new run.",
            counted(jobs, "job")
        )
    })
}

fn starved(records: &[&Record]) -> Option<String> {
    let starved = records.iter().filter_map(|record| Some((record.starved_ms?, record.wall_ms)));
    let (jobs, waited, wall) = starved
        .fold((0, 0, 0), |(jobs, waited, wall), job| (jobs + 1, waited + job.0, wall + job.1));
    (jobs > 0 && jobs * STARVED_SHARE >= records.len()).then(|| {
        format!(
            "{jobs} of {} starved: they waited for a free processor core for {} % of their \
             wall-clock time. A solver that stops by wall-clock time then scores worse. Close \
             other programs, or run fewer jobs at a time with --jobs.",
            counted(records.len(), "job"),
            waited * 100 / wall.max(1)
        )
    })
}

fn reused(run: &Run) -> Option<String> {
    let jobs = run.records().filter(|(_, record)| record.reused.is_some()).count();
    (jobs > 0).then(|| {
        format!(
            "Run {} reused the results of {} from earlier runs.",
            run.name(),
            counted(jobs, "job")
        )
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
         tests once. Points and totals count every copy."
    ))
}

fn part_of_tests(run: &Run) -> Option<String> {
    let (name, manifest) = (run.name(), run.manifest());
    let tests =
        format!("{} of {}", manifest.compared_tests().len(), counted(manifest.tests.len(), "test"));
    match manifest.kind {
        RunKind::Grid => None,
        RunKind::Race(_) if manifest.compared_tests().len() == manifest.tests.len() => None,
        RunKind::Race(_) => Some(format!(
            "Run {name} used {tests}, because of --until-decided. After an early stop, the real \
             difference may be smaller than the means and intervals show."
        )),
        RunKind::Tuning(_) => Some(format!(
            "Run {name} is a tuning. These results are from its last round, on {tests}."
        )),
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
pub(super) fn different_conditions(comparison: &Comparison) -> Vec<String> {
    let Comparison { runs, run_labels, .. } = comparison;
    let mut warnings = Vec::new();
    if runs.windows(2).any(|pair| pair[0].manifest().limits != pair[1].manifest().limits) {
        warnings.push("The runs had different time or memory limits.".to_owned());
    }
    let hosts = |run| BTreeSet::from_iter(Run::records(run).map(|(_, record)| &record.host));
    let hosts = Vec::from_iter(runs.iter().map(hosts).filter(|hosts| !hosts.is_empty()));
    if hosts.windows(2).any(|pair| pair[0].is_disjoint(&pair[1])) {
        let sentence = "The runs were made on different machines, which affects times and any \
                        score that depends on them.";
        warnings.push(sentence.to_owned());
    }
    for (index, (run, label)) in runs.iter().zip(run_labels).enumerate().skip(1) {
        warnings.extend(different_judge([&runs[0], run], [&run_labels[0], label]));
        warnings.extend(replaced_baseline(&runs[0], run));
        // The date has microseconds, so only a copied folder has the same manifest.
        let original = runs[..index].iter().position(|other| other.manifest() == run.manifest());
        warnings.extend(original.map(|original| {
            format!(
                "Run {label} is a copy of the run {}, so its results are not independent.",
                run_labels[original]
            )
        }));
    }
    warnings
}

/// A warning if `other` has the name of the baseline of `run`, but was made after `run`.
fn replaced_baseline(run: &Run, other: &Run) -> Option<String> {
    let RunKind::Race(race) = &run.manifest().kind else { return None };
    let has_name = race.baseline_run() == other.name();
    (has_name && other.manifest().date > run.manifest().date).then(|| {
        let (name, other) = (run.name(), other.name());
        format!("Run {other} is newer than run {name}, so it is not the baseline that {name} had.")
    })
}

fn different_judge(mut runs: [&Run; 2], mut labels: [&String; 2]) -> Option<String> {
    if runs[0].manifest().date > runs[1].manifest().date {
        runs.reverse();
        labels.reverse();
    }
    let ([old, new], [old_label, new_label]) = (runs.map(|run| &run.manifest().rules), labels);
    let change = old.change_to(new)?;
    let remedy = judge_remedy([old, new], old_label);
    Some(format!(
        "The scores of {old_label} and {new_label} may not be comparable, because {change}. {remedy}"
    ))
}

/// How to get scores under the `new` rules for the run `old_label`.
pub(super) fn judge_remedy([old, new]: [&Rules; 2], old_label: &str) -> String {
    if old.can_be_rescored_under(new) {
        format!("To score the older outputs again, run `party-bench recheck {old_label} --update`.")
    } else {
        format!(
            "Run {old_label} again: `recheck --update` works only if nothing but a scorer has changed."
        )
    }
}

pub(super) fn ratio_faults(faults: &[RatioFault]) -> impl Iterator<Item = String> {
    let consequences = [
        (RatioFault::Negative, "with a negative score, so the points there are based on rank"),
        (RatioFault::ZeroBest, "whose top score is 0, so every other score there gets 0 points"),
    ];
    consequences.into_iter().filter_map(|(fault, consequence)| {
        let tests = faults.iter().filter(|&&own| own == fault).count();
        (tests > 0).then(|| {
            format!(
                "Score ratios are meaningless on {} {consequence}. To use ranks on every test, use \
                 `compare --points rank`, or set points = \"rank\" in the config.",
                counted(tests, "test")
            )
        })
    })
}

fn unfinished(comparison: &Comparison) -> Vec<String> {
    let missing: usize = comparison.results().map(|result| result.missing).sum();
    let judge_errors: usize = comparison.results().map(TestResult::judge_errors).sum();
    let mut warnings = Vec::new();
    if judge_errors > 0 {
        warnings.push(format!(
            "The judge failed on {}. A job with the verdict judge-error counts as unfinished, and \
             `party-bench run --resume` tries it again.",
            counted(judge_errors, "job")
        ));
    }
    if missing > judge_errors {
        let unjudged = |run: &Run| run.records().filter(|(_, record)| !record.is_final()).count();
        let are_finished_shards =
            comparison.runs.iter().all(|run| unfinished_jobs(run) <= unjudged(run));
        warnings.push(String::from(if are_finished_shards {
            "The missing jobs belong to other shards. Join the shards with `party-bench merge`."
        } else {
            "Incomplete: `party-bench run --resume` runs the missing jobs."
        }));
    }
    if missing > 0 {
        warnings.push("Points and wins are based only on the jobs that have finished.".into());
    }
    warnings
}

fn no_totals(comparison: &Comparison) -> Option<String> {
    let mut readable = comparison.rows.iter().filter(|row| row.test.unreadable.is_none());
    let lacks_total = comparison.scoring.failure_score.is_none()
        && readable.any(|row| row.results.iter().any(|result| result.score.is_none()));
    let is_sum = comparison.scoring.rule == PointsRule::Sum;
    let ranking = if is_sum { " Strategies with fewer missing scores rank higher." } else { "" };
    lacks_total.then(|| {
        format!(
            "A strategy with no score on some test has no total and no mean score, because counting 0 there could \
             make it look better.{ranking}"
        )
    })
}
