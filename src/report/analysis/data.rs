//! An analysis for programs: JSON and CSV. Every field name here is promised for good.

use std::collections::BTreeMap;

use serde::Serialize;
use serde_json::{Value, json};

use super::{Analysis, spreadsheet};
use crate::harness::store::{ContentHash, Shape};
use crate::problem::Score;
use crate::report::baseline::Duel;
use crate::report::comparison::{Contender, Outcome, Row, Standing};
use crate::report::figures::Mean;
use crate::report::history::About;

#[derive(Serialize)]
struct TestFacts<'a> {
    test: &'a str,
    hash: &'a ContentHash,
    #[serde(flatten)]
    shape: Option<Shape>,
    generator: &'a BTreeMap<String, String>,
    /// The score that earns full points.
    reference: Score,
    bound: Option<Score>,
    proved: bool,
}

#[derive(Serialize)]
struct TestResult<'a> {
    strategy: &'a str,
    verdict: String,
    score: Option<Mean>,
    points: Option<f64>,
    best: bool,
    optimal: bool,
    gap_percent: Option<f64>,
    cpu_ms: Option<Mean>,
    peak_kb: Option<u64>,
}

/// The fields of both in one object.
#[derive(Serialize)]
struct Joined<Left, Right> {
    #[serde(flatten)]
    left: Left,
    #[serde(flatten)]
    right: Right,
}

impl Analysis<'_> {
    /// Everything, as one object.
    pub(crate) fn json(&self) -> serde_json::Result<String> {
        let comparison = &self.comparison;
        let test =
            |row| Joined { left: facts(row), right: json!({ "results": self.results(row) }) };
        let whole = json!({
            "runs": comparison.runs.iter().zip(&comparison.run_labels).map(|(run, label)| About::new(label, run)).collect::<Vec<_>>(),
            "notes": self.notes(),
            "exceeded_bounds": comparison.exceeded_bounds,
            "regressions": self.regressions,
            "leaderboard": comparison.leaderboard(),
            "baseline": self.duels,
            "groups": self.groups(),
            "tests": comparison.rows.iter().map(test).collect::<Vec<_>>(),
        });
        Ok(serde_json::to_string_pretty(&whole)? + "\n")
    }

    /// One table: a row for each test and strategy if `with_tests`, else for each bin and strategy
    /// if there are groupings, else the leaderboard with any duels.
    pub(crate) fn csv(&self, with_tests: bool) -> anyhow::Result<String> {
        if with_tests {
            let rows = self.comparison.rows.iter().flat_map(|row| {
                self.results(row).into_iter().map(|right| Joined { left: facts(row), right })
            });
            return spreadsheet::csv(rows);
        }
        if !self.groupings.is_empty() {
            return spreadsheet::csv(self.groups());
        }
        let with_duel = |standing: Standing| -> Joined<Standing, Option<&Duel>> {
            let duel = self.duels.iter().find(|duel| duel.strategy == standing.strategy);
            Joined { left: standing, right: duel }
        };
        spreadsheet::csv(self.comparison.leaderboard().into_iter().map(with_duel))
    }

    fn groups(&self) -> Vec<Joined<Value, Standing>> {
        let mut groups = Vec::new();
        for by in &self.groupings {
            for bin in by.bins(&self.comparison.rows) {
                let place = json!({ "by": by.attribute().to_string(), "bin": bin.label });
                let standings = self.comparison.standings(&bin.rows).into_iter();
                groups.extend(standings.map(|right| Joined { left: place.clone(), right }));
            }
        }
        groups
    }

    fn results(&self, row: &Row) -> Vec<TestResult<'_>> {
        self.comparison.contenders.iter().zip(&row.outcomes).map(result).collect()
    }
}

fn facts<'a>(row: &Row<'a>) -> TestFacts<'a> {
    TestFacts {
        test: &row.test.name,
        hash: &row.test.hash,
        shape: row.test.shape,
        generator: &row.test.generator,
        reference: row.reference,
        bound: row.bound,
        proved: row.is_proved(),
    }
}

fn result<'a>((contender, outcome): (&'a Contender, &Outcome)) -> TestResult<'a> {
    TestResult {
        strategy: &contender.label,
        verdict: outcome.verdict(),
        score: outcome.score.map(Mean),
        points: outcome.points,
        best: outcome.is_best,
        optimal: outcome.is_optimal,
        gap_percent: outcome.gap,
        cpu_ms: outcome.mean_cpu_ms().map(Mean),
        peak_kb: outcome.records().map(|record| record.peak_kb).max(),
    }
}
