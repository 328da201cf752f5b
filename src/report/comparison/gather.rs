//! Lining up the records of several runs by the content of their tests.

use std::collections::{HashMap, HashSet};

use super::{Comparison, Contender, Outcome, Row};
use crate::harness::store::{ContentHash, Run};
use crate::plural::counted;

/// The grid over the tests that all of `runs` have, in the first one's order, without points.
pub(super) fn shared_tests(runs: &[Run]) -> Comparison<'_> {
    let run_labels = run_labels(runs);
    let contenders = contenders(runs, &run_labels);
    let rows: Vec<Row> = matches(runs).iter().map(|places| row(runs, places)).collect();
    let exceeded_bounds = rows.iter().flat_map(|row| excesses(row, &contenders)).collect();
    let notes = notes(runs, &run_labels, rows.len());
    let reference = "the best score in this comparison";
    Comparison { runs, run_labels, contenders, rows, reference, notes, exceeded_bounds }
}

/// The runs' names, or their folders if two share a name.
pub(in crate::report) fn run_labels(runs: &[Run]) -> Vec<String> {
    let names: Vec<String> = runs.iter().map(Run::name).collect();
    if names.iter().collect::<HashSet<_>>().len() == names.len() {
        names
    } else {
        runs.iter().map(|run| run.folder().display().to_string()).collect()
    }
}

fn contenders<'a>(runs: &'a [Run], run_labels: &[String]) -> Vec<Contender<'a>> {
    let mut contenders = Vec::new();
    for (run, run_label) in run_labels.iter().enumerate() {
        let prefix = if runs.len() > 1 { format!("{run_label}/") } else { String::new() };
        for entrant in &runs[run].manifest().strategies {
            contenders.push(Contender { label: format!("{prefix}{}", entrant.name), entrant, run });
        }
    }
    contenders
}

/// For each shared test, its index in each run. Copies of one test pair off in order.
fn matches(runs: &[Run]) -> Vec<Vec<usize>> {
    let Some((first, others)) = runs.split_first() else { return Vec::new() };
    let mut unmatched: Vec<HashMap<&ContentHash, Vec<usize>>> = vec![HashMap::new(); others.len()];
    for (run, unmatched) in others.iter().zip(&mut unmatched) {
        for (index, test) in run.manifest().tests.iter().enumerate().rev() {
            unmatched.entry(&test.hash).or_default().push(index);
        }
    }
    let tests = first.manifest().tests.iter().enumerate();
    tests
        .filter_map(|(index, test)| {
            let elsewhere = unmatched.iter_mut().map(|run| run.get_mut(&test.hash)?.pop());
            [Some(index)].into_iter().chain(elsewhere).collect()
        })
        .collect()
}

fn row<'a>(runs: &'a [Run], places: &[usize]) -> Row<'a> {
    let places_in_runs = || runs.iter().zip(places);
    let outcomes = places_in_runs().flat_map(|(run, &test)| {
        (0..run.manifest().strategies.len()).map(move |strategy| Outcome::new(run, test, strategy))
    });
    Row {
        test: &runs[0].manifest().tests[places[0]],
        bound: places_in_runs().filter_map(|(run, &test)| run.bound(test)).min(),
        reference: 0,
        outcomes: outcomes.collect(),
    }
}

fn excesses(row: &Row, contenders: &[Contender]) -> Vec<String> {
    let excess = |(outcome, contender): (&Outcome, &Contender)| {
        let (score, bound) = (outcome.highest()?, row.bound?);
        (score > bound).then(|| {
            format!(
                "BOUND EXCEEDED on {}: {} scored {score}, over the upper bound of {bound}. \
                 The bound or the checker is wrong.",
                row.test.name, contender.label
            )
        })
    };
    row.outcomes.iter().zip(contenders).filter_map(excess).collect()
}

fn notes(runs: &[Run], run_labels: &[String], shared: usize) -> Vec<String> {
    let mut notes = Vec::new();
    if runs.iter().any(|run| run.manifest().tests.len() != shared) {
        let size = |(run, label): (&Run, _)| format!("{label} has {}", run.manifest().tests.len());
        let sizes: Vec<String> = runs.iter().zip(run_labels).map(size).collect();
        notes.push(format!(
            "The runs have different tests ({}), so they are compared on the {} that they share.",
            sizes.join(", "),
            counted(shared, "test")
        ));
    }
    if runs.windows(2).any(|pair| pair[0].manifest().limits != pair[1].manifest().limits) {
        notes.push("The runs had different time or memory limits.".to_owned());
    }
    notes
}
