//! What was run, and what a reader must know before the figures.

use harness::judge::{Goal, Rules};
use harness::store::Run;
use util::plural::counted;

use crate::model::{Comparison, Note, RunFacts, TestResult, figures, notes};
use crate::text::layout::Document;

/// When and how `run` was made.
pub(crate) fn conditions(document: &mut Document, run: &Run) {
    let (manifest, facts) = (run.manifest(), RunFacts::new(&run.name(), run));
    let limits = manifest.limits;
    let cpu = limits
        .cpu_seconds()
        .map(|seconds| format!("{seconds} s of CPU time, "))
        .unwrap_or_default();
    let mut lines = vec![
        format!("Run:     {}", facts.name),
        format!("Date:    {} UTC, party-bench {}", figures::date(&facts.date), manifest.version),
    ];
    lines.extend(problem(&manifest.rules));
    lines.push(format!("Tests:   {}", facts.source));
    lines.push(format!(
        "Limits:  {cpu}{} s of wall-clock time, {} MB",
        limits.wall_seconds(),
        limits.memory_mb
    ));
    lines.extend(facts.commit.map(|commit| format!("Commit:  {commit}")));
    lines.extend(facts.note.map(|note| format!("Note:    {note}")));
    document.lines(lines);
}

/// A line for each run of the comparison.
pub(crate) fn runs(document: &mut Document, comparison: &Comparison) {
    let describe = |RunFacts { name, source, date, commit, note, .. }| {
        let mut line = format!("Run {name}: {source}, {} UTC", figures::date(&date));
        line.extend(commit.map(|commit| format!(", commit {commit}")));
        line.extend(note.map(|note| format!(", \"{note}\"")));
        line
    };
    let runs = comparison.run_facts().into_iter().map(describe);
    document.lines(problem(comparison.rules).into_iter().chain(runs).collect());
}

/// How many tests and jobs there are and how they ended, with the comparison's notes and alarms.
pub(crate) fn tally(document: &mut Document, comparison: &Comparison) {
    let results = comparison.results();
    let finished = results.clone().flat_map(TestResult::finished).count();
    let failed = results.clone().flat_map(TestResult::failures).count();
    let unjudged: usize = results.clone().map(TestResult::judge_errors).sum();
    let missing: usize = results.map(|result| result.missing).sum();
    let mut tally = format!(
        "{}, {}, {}: {} ok",
        counted(comparison.rows.len(), "test"),
        counted(comparison.solvers.len(), "strategy"),
        counted(finished + missing, "job"),
        finished - failed
    );
    for (jobs, state) in
        [(failed, "failed"), (unjudged, "judge-error"), (missing - unjudged, "missing")]
    {
        tally.extend((jobs > 0).then(|| format!(", {jobs} {state}")));
    }
    let (mut lines, mut warnings) = (vec![tally + "."], Vec::new());
    lines.extend((comparison.scoring.goal == Goal::Min).then(|| "Lower scores are better.".into()));
    lines.extend(proved(comparison));
    for note in notes(comparison) {
        match note {
            Note::Remark(sentence) => lines.push(sentence),
            Note::Warning(sentence) => warnings.push(sentence),
        }
    }
    document.lines(lines);
    document.warnings(warnings);
    document.alarm(comparison.exceeded_bounds.clone());
}

fn problem(rules: &Rules) -> Option<String> {
    rules.protocol().is_custom.then(|| format!("Problem: {}", rules.name))
}

fn proved(comparison: &Comparison) -> Option<String> {
    let bounded = comparison.rows.iter().filter(|row| row.bound.is_some()).count();
    let proved = comparison.rows.iter().filter(|row| row.is_proved()).count();
    let which = if bounded < comparison.rows.len() { " with a bound" } else { "" };
    (bounded > 0)
        .then(|| format!("Proved optimal: {proved} of {}{which}.", counted(bounded, "test")))
}
