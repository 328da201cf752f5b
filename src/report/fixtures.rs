//! Made-up runs for the tests of this module.

use std::path::Path;

use serde_json::{from_value, json};

use crate::harness::store::{BoundRecord, ContentHash, Manifest, Record, Run, Test};
use crate::problem::Score;

/// The test with this index from 0. Its figures grow with the index.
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

/// A run from each strategy's name and results: a word for each test, with `/` between repeats.
/// A result is a score, a verdict, or `-` for a missing job.
pub(super) fn run(name: &str, results: &[(&str, &str)]) -> Run {
    let mut records = Vec::new();
    for (strategy, &(strategy_name, words)) in results.iter().enumerate() {
        for (index, word) in words.split(' ').enumerate() {
            for (result, repeat) in word.split('/').zip(1..).filter(|&(result, _)| result != "-") {
                let cpu_ms = 10 * (strategy as u64 + 1) * (index as u64 + 1);
                let record = record(strategy_name, index, result);
                records.push(Record { repeat, cpu_ms, wall_ms: cpu_ms + 1, ..record });
            }
        }
    }
    Run::new(Path::new("runs").join(name), manifest(results), records, Vec::new())
}

/// `run` with these bounds on its first tests.
pub(super) fn with_bounds(run: &Run, bounds: &[Score]) -> Run {
    let bound = |(test, bound): (&Test, &Score)| -> BoundRecord {
        from_value(json!({ "hash": test.hash, "bound": bound, "method": 1 })).unwrap()
    };
    let bounds = run.manifest().tests.iter().zip(bounds).map(bound).collect();
    let records = run.records().map(|(_, record)| record.clone()).collect();
    Run::new(run.folder().to_owned(), run.manifest().clone(), records, bounds)
}

/// Whether `text` has `line`, whatever the spaces that align it.
pub(super) fn has_line(text: &str, line: &str) -> bool {
    text.lines().any(|each| each.split_whitespace().eq(line.split_whitespace()))
}

fn manifest(results: &[(&str, &str)]) -> Manifest {
    let words: Vec<&str> = results[0].1.split(' ').collect();
    let entrant = |&(name, _): &(&str, &str)| {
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
        "strategies": results.iter().map(entrant).collect::<Vec<_>>(),
        "tests": (0..words.len()).map(test).collect::<Vec<_>>(),
    });
    from_value(manifest).unwrap()
}

fn record(strategy: &str, index: usize, result: &str) -> Record {
    let (verdict, score, message, stderr) = match result.parse::<Score>() {
        Ok(score) => ("ok", score, "", ""),
        Err(_) => (result, 0, "it broke", "Traceback\n\x1b[31mlast words\n"),
    };
    let record = json!({
        "test": test(index).name, "strategy": strategy, "repeat": 1, "host": "here",
        "verdict": verdict, "score": score, "message": message, "stderr": stderr,
        "cpu_ms": 0, "wall_ms": 0, "peak_kb": 1024 * (index + 1),
    });
    from_value(record).unwrap()
}
