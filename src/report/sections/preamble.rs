//! What was run, and what a reader must know before the figures.

use crate::harness::share::unfinished_jobs;
use crate::harness::store::{Manifest, Run};
use crate::plural::counted;
use crate::report::comparison::{Comparison, Outcome};
use crate::report::layout::Document;

/// When and how `run` was made.
pub(in crate::report) fn conditions(document: &mut Document, run: &Run) {
    let manifest = run.manifest();
    let limits = manifest.limits;
    let mut lines = vec![
        format!("Run:     {}", run.name()),
        format!("Date:    {} UTC, party-bench {}", date(&manifest.date), manifest.version),
        format!("Tests:   {}", source(manifest)),
        format!(
            "Limits:  {} s of CPU, {} s of wall time, {} MB",
            limits.cpu_seconds(),
            limits.wall_seconds(),
            limits.memory_mb
        ),
    ];
    lines.extend(manifest.commit.iter().map(|commit| format!("Commit:  {commit}")));
    lines.extend(manifest.note.iter().map(|note| format!("Note:    {note}")));
    document.lines(lines);
}

/// A line for each run of the comparison.
pub(in crate::report) fn runs(document: &mut Document, comparison: &Comparison) {
    let describe = |(run, label): (&Run, &String)| {
        let manifest = run.manifest();
        let mut line = format!("Run {label}: {}, {} UTC", source(manifest), date(&manifest.date));
        line.extend(manifest.commit.iter().map(|commit| format!(", commit {commit}")));
        line.extend(manifest.note.iter().map(|note| format!(", \"{note}\"")));
        line
    };
    document.lines(comparison.runs.iter().zip(&comparison.run_labels).map(describe).collect());
}

/// How many tests and jobs there are and how they ended, with the comparison's notes and alarms.
pub(in crate::report) fn tally(document: &mut Document, comparison: &Comparison) {
    let outcomes = comparison.rows.iter().flat_map(|row| &row.outcomes);
    let finished = outcomes.clone().flat_map(Outcome::records).count();
    let failed = outcomes.clone().flat_map(Outcome::failures).count();
    let missing: usize = outcomes.map(|outcome| outcome.missing).sum();
    let mut tally = format!(
        "{}, {}, {}: {} ok",
        counted(comparison.rows.len(), "test"),
        counted(comparison.contenders.len(), "strategy"),
        counted(finished + missing, "job"),
        finished - failed
    );
    for (jobs, state) in [(failed, "failed"), (missing, "missing")] {
        tally.extend((jobs > 0).then(|| format!(", {jobs} {state}")));
    }
    let mut lines = vec![tally + "."];
    lines.extend(proved(comparison));
    lines.extend(notes(comparison));
    document.lines(lines);
    document.alarm(comparison.exceeded_bounds.clone());
}

/// Whatever qualifies the figures.
pub(in crate::report) fn notes(comparison: &Comparison) -> Vec<String> {
    let mut notes = comparison.notes.clone();
    if comparison.rows.iter().flat_map(|row| &row.outcomes).any(|outcome| outcome.missing > 0) {
        let are_whole_shards = comparison.runs.iter().all(|run| unfinished_jobs(run) == 0);
        let cause = if are_whole_shards {
            "The missing jobs belong to other shards, which `party-bench merge` joins."
        } else {
            "Incomplete: `party-bench run --resume` runs the missing jobs."
        };
        notes.push(cause.to_owned());
        notes.push("Until then, points and wins rest only on the jobs that have finished.".into());
    }
    if comparison.runs.iter().any(|run| run.manifest().repeats > 1) {
        notes.push("A test's score and points are means over its repeats.".to_owned());
    }
    notes
}

fn proved(comparison: &Comparison) -> Option<String> {
    let bounded = comparison.rows.iter().filter(|row| row.bound.is_some()).count();
    let proved = comparison.rows.iter().filter(|row| row.is_proved()).count();
    let which = if bounded < comparison.rows.len() { " with a bound" } else { "" };
    (bounded > 0)
        .then(|| format!("Proved optimal: {proved} of {}{which}.", counted(bounded, "test")))
}

/// To the second, in UTC.
pub(in crate::report) fn date(stored: &str) -> String {
    stored.split(['.', 'Z']).next().unwrap_or_default().replace('T', " ")
}

/// Where the tests came from, and which share of the jobs the run holds.
pub(in crate::report) fn source(manifest: &Manifest) -> String {
    match manifest.shard {
        Some(shard) => format!("{}, shard {shard}", manifest.source),
        None => manifest.source.to_string(),
    }
}
