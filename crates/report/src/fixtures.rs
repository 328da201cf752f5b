//! Made-up runs for the tests of this crate.

use std::path::Path;

use harness::job::Record;
use harness::judge::{
    AttributeSpec, Attributes, Goal, Judging, PointsRule, Program, Prominence, Rules, Score,
};
use harness::store::{BoundRecord, Manifest, Run};
use harness::suite::Test;
use serde_json::{from_str, from_value, json};
use util::hash::ContentHash;

/// The test with this index, counted from 0. Its attributes grow with the index.
pub(super) fn test(index: usize) -> Test {
    let number = index + 1;
    let test = json!({
        "name": format!("party.{number:02}"),
        "path": "unused",
        "hash": ContentHash::of(&index.to_le_bytes()),
        "shape": {
            "group": if index < 2 { 1 } else { 2 },
            "n": 10 * number, "p": 100 * number, "k": number, "crowding": number as f64 / 3.0,
        },
        "generator": { "terrain": if index.is_multiple_of(2) { "hills" } else { "maze" } },
    });
    from_value(test).unwrap()
}

/// A run of `party` from each solver's name and results: a word for each test, with `/` between repeats.
/// A result is a score, a verdict, or `-` for a missing job.
pub(super) fn run(name: &str, results: &[(&str, &str)]) -> Run {
    let mut records = Vec::new();
    for (solver, &(solver_name, words)) in results.iter().enumerate() {
        for (index, word) in words.split(' ').enumerate() {
            for (result, repeat) in word.split('/').zip(1..).filter(|&(result, _)| result != "-") {
                let cpu_ms = 10 * (solver as u64 + 1) * (index as u64 + 1);
                let record = record(solver_name, index, result);
                records.push(Record { repeat, cpu_ms, wall_ms: cpu_ms + 1, ..record });
            }
        }
    }
    Run::new(Path::new("runs").join(name), manifest(results), records, Vec::new())
}

/// Like [`run`], but for a custom problem with a scorer and the single attribute `N`.
pub(super) fn custom(name: &str, goal: Goal, points: PointsRule, results: &[(&str, &str)]) -> Run {
    with_manifest(&run(name, results), |manifest| {
        let rules = &mut manifest.rules;
        (rules.name, rules.goal, rules.points) = ("tour".to_owned(), goal, points);
        rules.judging = Judging::Scorer(scorer("score"));
        rules.attributes.retain(|spec| spec.name == "N");
    })
}

pub(super) fn scorer(command: &str) -> Program {
    Program { command: vec![command.to_owned()], ..Program::default() }
}

pub(super) fn with_manifest(run: &Run, change: impl FnOnce(&mut Manifest)) -> Run {
    let mut manifest = run.manifest().clone();
    change(&mut manifest);
    Run::new(run.folder().to_owned(), manifest, records(run), Vec::new())
}

pub(super) fn with_records(run: &Run, change: impl FnOnce(&mut Vec<Record>)) -> Run {
    let mut records = records(run);
    change(&mut records);
    Run::new(run.folder().to_owned(), run.manifest().clone(), records, Vec::new())
}

/// `run` with these bounds on its first tests.
pub(super) fn with_bounds(run: &Run, bounds: &[u64]) -> Run {
    let bound = |(test, bound): (&Test, &u64)| -> BoundRecord {
        from_str(&json!({ "hash": test.hash, "bound": bound, "method": 1 }).to_string()).unwrap()
    };
    let bounds = run.manifest().tests.iter().zip(bounds).map(bound).collect();
    Run::new(run.folder().to_owned(), run.manifest().clone(), records(run), bounds)
}

/// The rules and the test that `tests/data/filters.json` describes, and a second test that has one more
/// generator option.
pub(super) fn filtered_tests() -> (Rules, Test, Test) {
    let spec = |name: &str| AttributeSpec {
        name: name.into(),
        key: name.into(),
        prominence: Prominence::Size,
    };
    let attributes = ["N", "P", "K", "k", "min_gap", "unread"].map(spec).into();
    let rules = Rules { attributes, ..manifest(&[("dp", "1")]).rules };
    let numbers = Attributes::default().with("N", 100).with("P", 999).with("K", 2).with("k", 7);
    let mut filtered = Test { attributes: Some(numbers.with("min_gap", -0.5)), ..test(9) };
    filtered.generator.set("horizon", "5000".into());
    let mut other = test(0);
    other.generator.set("venues", "3".into());
    (rules, filtered, other)
}

/// Whether `text` contains `line`, ignoring the spaces that align columns.
pub(super) fn has_line(text: &str, line: &str) -> bool {
    text.lines().any(|each| each.split_whitespace().eq(line.split_whitespace()))
}

fn manifest(results: &[(&str, &str)]) -> Manifest {
    let words: Vec<&str> = results[0].1.split(' ').collect();
    let solver = |&(name, _): &(&str, &str)| {
        json!({
            "name": name, "family": name.split(':').next(), "parameters": {}, "files": {},
            "launch": { "kind": "builtin", "spec": name },
        })
    };
    let manifest = json!({
        "format": 1, "version": "0.1.0", "date": "2026-01-02T03:04:05.000006Z",
        "source": { "suite": "made-up" },
        "limits": { "cpu_ms": 5000, "wall_ms": 10_000, "memory_mb": 256, "output_mb": 64 },
        "repeats": words[0].split('/').count(),
        "strategies": results.iter().map(solver).collect::<Vec<_>>(),
        "tests": (0..words.len()).map(test).collect::<Vec<_>>(),
    });
    from_value(manifest).unwrap()
}

fn records(run: &Run) -> Vec<Record> {
    run.records().map(|(_, record)| record.clone()).collect()
}

fn record(solver: &str, index: usize, result: &str) -> Record {
    let (verdict, score, message, stderr) = match result.parse::<Score>() {
        Ok(score) => ("ok", score, "", ""),
        Err(_) => (result, Score::ZERO, "it broke", "Traceback\n\x1b[31mlast words\n"),
    };
    let record = json!({
        "test": test(index).name, "strategy": solver, "repeat": 1, "host": "here",
        "verdict": verdict, "score": 0, "message": message, "stderr": stderr,
        "cpu_ms": 0, "wall_ms": 0, "peak_kb": 1024 * (index + 1),
    });
    Record { score, ..from_str(&record.to_string()).unwrap() }
}
