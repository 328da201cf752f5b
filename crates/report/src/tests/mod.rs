//! The model and its views together, on made-up runs.

mod baseline;
mod problems;
mod warnings;

use harness::judge::{Goal, PointsRule};
use harness::store::{Run, Store};
use serde_json::Value;

use super::fixtures::{self, custom, has_line, run};
use super::*;

fn scope(runs: &mut Vec<Run>, baseline: &str) -> Scope {
    let no_store = tempfile::tempdir().unwrap();
    let baseline = Baseline::find(baseline, runs, &Store::at(no_store.path())).unwrap();
    Scope { baseline: Some(baseline), ..Scope::default() }
}

fn analyse<'a>(runs: &'a [Run], scope: &Scope) -> Analysis<'a> {
    Analysis::new(runs, scope, &[]).unwrap()
}

fn refusal(runs: &[Run], scope: &Scope) -> String {
    Analysis::new(runs, scope, &[]).err().unwrap().to_string()
}

fn log(run: &Run) -> String {
    super::log(&Summary::alone(run))
}

fn summary(run: &Run) -> String {
    super::summary(&Summary::alone(run), None)
}

/// What `compare --tests` prints.
fn text(runs: &[Run], scope: &Scope) -> String {
    comparison(&analyse(runs, scope), true).text()
}

fn json_text(analysis: &Analysis) -> String {
    let mut bytes = Vec::new();
    json(analysis, &mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

/// What `compare --json` prints for `run`, against its solver `old`.
fn against_old(run: Run) -> Value {
    let mut runs = vec![run];
    let scope = scope(&mut runs, "old");
    serde_json::from_str(&json_text(&analyse(&runs, &scope))).unwrap()
}

/// Why `run` fails a gate against its solver `old`.
fn alarms(run: Run, threshold: f64) -> String {
    let mut runs = vec![run];
    let scope = scope(&mut runs, "old");
    let mut analysis = analyse(&runs, &scope);
    analysis.gate(threshold).unwrap();
    analysis.alarms().concat()
}

/// The field `name` of each object in `list`.
fn column(list: &Value, name: &str) -> Value {
    list.as_array().unwrap().iter().map(|object| object[name].clone()).collect()
}

#[track_caller]
fn assert_lines(text: &str, lines: &[&str]) {
    for line in lines {
        assert!(has_line(text, line), "{line}\n{text}");
    }
}
