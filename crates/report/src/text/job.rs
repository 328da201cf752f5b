//! What `show` prints: one job, or the sources of a run.

use std::path::PathBuf;

use harness::job::{Job, Record};
use harness::program::fingerprint::variable_name;
use harness::solvers::Solver;
use harness::store::{Best, Run};
use util::escape;

use super::layout::{Column, Document, Table};
use super::sections::preamble;
use crate::model::figures::{self, DECIMALS};
use crate::model::{changed_in_build, points_against};

/// The settings of more strategies than this would hide the rest of the output.
const MAX_SETTINGS: usize = 12;

/// Describes a job, without the command that repeats it. `best` is the best score stored for its test.
pub fn job(document: &mut Document, run: &Run, job: Job, best: Option<Best>) {
    facts(document, run, job, best);
    streams(document, run, job);
}

/// Like [`job`], for a page that shows the main facts already.
pub fn job_with_stderr_first(document: &mut Document, run: &Run, job: Job, best: Option<Best>) {
    streams(document, run, job);
    facts(document, run, job, best);
}

fn facts(document: &mut Document, run: &Run, job: Job, best: Option<Best>) {
    let manifest = run.manifest();
    let (test, solver) = (&manifest.tests[job.test], &manifest.solvers[job.solver]);
    let repeat =
        if manifest.repeats > 1 { format!(", repeat {}", job.repeat) } else { String::new() };
    document.heading(format!("{} on {}{repeat}, in run {}", solver.name, test.name, run.name()));
    let record = run.record(job);
    let mut facts = match record {
        Some(record) => results(run, record, best),
        None => vec![("verdict", "missing: the job has not run".to_owned())],
    };
    let attributes = manifest.rules.attributes.iter().filter_map(|spec| {
        Some(format!("{} = {}", spec.name, test.attributes.as_ref()?.get(&spec.key)?))
    });
    facts.push(("test", Vec::from_iter(attributes).join(", ")));
    facts.extend(
        solver.parameters.iter().map(|(name, value)| ("parameter", format!("{name} = {value}"))),
    );
    let attachment = |hash: Option<_>| hash.map(|it| run.attachment_path(&it)).unwrap_or_default();
    let files: [(&str, PathBuf); 5] = [
        ("input", run.input_path(job.test)),
        ("answer", attachment(test.answer)),
        ("{best}", attachment(record.and_then(|record| record.started_from))),
        ("output", run.output_path(job)),
        ("stderr", run.stderr_path(job)),
    ];
    let stored = files.into_iter().filter(|(_, path)| path.exists());
    facts.extend(stored.map(|(kind, path)| (kind, path.display().to_string())));
    facts.extend(run.is_cleaned().then(|| ("files", "`clean` has removed the outputs".to_owned())));
    let facts = facts.into_iter().filter(|(_, value)| !value.is_empty());
    document.lines(facts.map(|(name, value)| format!("{name:<10} {value}")).collect());
}

fn streams(document: &mut Document, run: &Run, job: Job) {
    let Some(record) = run.record(job) else { return };
    // The record of a failed job keeps the end of its stderr, even if the file has been removed.
    let stderr = run.read_stderr(job).map(|bytes| String::from_utf8_lossy(&bytes).into());
    let stderr: String = stderr.unwrap_or_else(|_| record.stderr.clone());
    for (title, text) in [("End of stdout", &record.stdout), ("Stderr", &stderr)] {
        if !text.trim().is_empty() {
            document.heading(title);
            document.lines(escape::lines(text).lines().map(str::to_owned).collect());
        }
    }
}

fn results(run: &Run, record: &Record, best: Option<Best>) -> Vec<(&'static str, String)> {
    let (rules, score) = (&run.manifest().rules, record.valid_score());
    let mut facts = vec![("verdict", record.verdict.to_string())];
    facts.extend(record.message.lines().map(|line| ("message", line.to_owned())));
    facts.extend(score.map(|score| ("score", score.to_string())));
    if let Some(Best { score: best, solver, run, imported, .. }) = best {
        let origin =
            imported.map_or(format!("{solver} in run {run}"), |it| format!("imported from {it}"));
        let points = figures::share(points_against(rules, score, Some(best)), DECIMALS);
        facts.push(("points", format!("{points}, relative to the best score {best} ({origin})")));
    }
    let [cpu, wall] = [record.cpu_ms, record.wall_ms].map(|time| figures::seconds(time as f64));
    let mut time = format!("{cpu} s of CPU time, {wall} s of wall-clock time, on {}", record.host);
    let waited = record.starved_ms.map(|waited| figures::seconds(waited as f64));
    time.extend(
        waited.map(|waited| format!("; starved: it waited {waited} s for a free processor core")),
    );
    facts.push(("time", time));
    facts.push(("memory", format!("{} MB", figures::megabytes(record.peak_kb))));
    facts
        .extend(record.metrics.iter().map(|(name, value)| ("metric", format!("{name} = {value}"))));
    facts.extend(record.reused.as_ref().map(|run| ("reused", format!("from run {run}"))));
    facts
        .extend(record.changed.as_ref().map(|file| ("changed", format!("{file}, during the run"))));
    facts
}

/// What the sources of these `solvers` of `run` leave out: how each was built and started, and with which
/// values.
pub fn settings(document: &mut Document, run: &Run, solvers: &[&Solver]) {
    let command =
        |words: &[String]| Vec::from_iter(words.iter().map(|it| escape::word(it))).join(" ");
    for solver in solvers.iter().take(MAX_SETTINGS) {
        let values = solver.parameters.iter().map(|(name, value)| format!("{name} = {value}"));
        let variables = solver.files.keys().filter_map(|key| variable_name(key));
        let facts = [
            ("parameters", Vec::from_iter(values).join(", ")),
            (
                "command",
                solver.original_program().map(|it| command(&it.command)).unwrap_or_default(),
            ),
            ("build", solver.original_program().map(|it| command(&it.build)).unwrap_or_default()),
            ("environment", Vec::from_iter(variables.map(|it| format!("{it} was set"))).join(", ")),
        ];
        let facts = facts.into_iter().filter(|(_, value)| !value.is_empty());
        let facts = facts.map(|(name, value)| format!("  {name:<12} {value}"));
        document.lines([format!("{}:", solver.name)].into_iter().chain(facts).collect());
    }
    if solvers.len() > MAX_SETTINGS {
        let more = solvers.len() - MAX_SETTINGS;
        document.line(format!("{more} more are not shown; choose them with --strategy."));
    }
    let has_values = |solver: &&Solver| solver.program().is_some() && !solver.parameters.is_empty();
    let mut warnings = Vec::from_iter(solvers.iter().any(has_values).then(|| {
        "These parameter values are not in the source files. Put them into the code before you submit \
         it, or it will not get this run's scores.".to_owned()
    }));
    warnings.extend(changed_in_build(run));
    document.warnings(warnings);
}

/// The conditions of `run`, the settings of these `solvers`, and the sources of which it has a copy.
pub fn kept_sources(run: &Run, solvers: &[&Solver]) -> Document {
    let mut document = Document::default();
    preamble::conditions(&mut document, run);
    settings(&mut document, run, solvers);
    let programs = run.manifest().sources.iter();
    let files = programs.flat_map(|(family, files)| files.iter().map(move |file| (family, file)));
    if files.clone().next().is_none() {
        document.line("This run has no copy of any source.");
        return document;
    }
    let size =
        |hash| run.read_source(hash).map_or("not kept".to_owned(), |it| it.len().to_string());
    document.table(Table(vec![
        Column::words("program", files.clone().map(|(family, _)| family)),
        Column::words("source", files.clone().map(|(_, (key, _))| key)),
        Column::numbers("bytes", files.map(|(_, (_, hash))| size(hash))),
    ]));
    document
}
