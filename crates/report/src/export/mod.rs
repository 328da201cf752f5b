//! An analysis as JSON and CSV. Users' scripts depend on the field names here, so never change them.
//!
//! Nothing passes through `serde_json::Value`, which cannot hold an integer score of over 64 bits.

mod spreadsheet;

use std::collections::HashMap;
use std::io::{self, Write};

use harness::judge::{Attributes, PointsRule, Score};
use serde::{Serialize, Serializer};
use util::fields::Fields;
use util::hash::ContentHash;

use super::model::{
    Analysis, ComparedSolver, Comparison, LeaderboardRow, MetricReadings, PairedComparison, Points,
    Row, RunFacts, TestResult,
};

#[derive(Serialize)]
struct AnalysisFields<'a> {
    runs: Vec<RunFacts>,
    notes: Vec<String>,
    exceeded_bounds: &'a [String],
    regressions: &'a [String],
    leaderboard: Vec<LeaderboardRow>,
    baseline: &'a [PairedComparison],
    groups: Vec<Joined<BinFields<'a>, LeaderboardRow>>,
    tests: EachTest<'a>,
    points_rule: PointsRule,
}

#[derive(Clone, Copy, Serialize)]
struct BinFields<'a> {
    by: &'a str,
    bin: &'a str,
}

#[derive(Serialize)]
struct TestFields<'a> {
    test: &'a str,
    hash: &'a ContentHash,
    #[serde(flatten)]
    attributes: &'a Option<Attributes>,
    generator: &'a Fields<Box<str>>,
    reference: Option<Score>,
    bound: Option<Score>,
    proved: bool,
}

/// The fields of a test that JSON has and CSV does not.
#[derive(Serialize)]
struct TestDetails<'a> {
    results: Vec<ResultFields<'a>>,
    /// The first test with the same content, unless this test is the first.
    #[serde(skip_serializing_if = "Option::is_none")]
    copy_of: Option<&'a str>,
}

#[derive(Serialize)]
struct ResultFields<'a> {
    strategy: &'a str,
    verdict: String,
    score: Option<Score>,
    points: Option<Points>,
    best: bool,
    optimal: bool,
    gap_percent: Option<f64>,
    /// A mean. `Score` writes it as an integer if it has no fraction.
    cpu_ms: Option<Score>,
    peak_kb: Option<u64>,
    metrics: MetricReadings,
}

/// The list of tests. It is built while it is written, since it is most of a large comparison.
struct EachTest<'a>(&'a Comparison<'a>);

impl Serialize for EachTest<'_> {
    fn serialize<Output: Serializer>(&self, output: Output) -> Result<Output::Ok, Output::Error> {
        let mut originals = HashMap::new();
        output.collect_seq(self.0.rows.iter().map(|row| {
            let original = *originals.entry(&row.test.hash).or_insert(&*row.test.name);
            let copy_of = (original != row.test.name).then_some(original);
            let details = TestDetails { results: results(self.0, row).collect(), copy_of };
            Joined { left: test(row), right: details }
        }))
    }
}

/// The fields of `left` and `right` in one object.
#[derive(Serialize)]
struct Joined<Left, Right> {
    #[serde(flatten)]
    left: Left,
    #[serde(flatten)]
    right: Right,
}

/// Writes the entire analysis as one object.
pub fn json(analysis: &Analysis, output: &mut dyn Write) -> io::Result<()> {
    let comparison = &analysis.comparison;
    let fields = AnalysisFields {
        runs: comparison.run_facts(),
        notes: analysis.notes(),
        exceeded_bounds: &comparison.exceeded_bounds,
        regressions: &analysis.regressions,
        leaderboard: comparison.leaderboard(),
        baseline: &analysis.pairs,
        groups: groups(analysis),
        tests: EachTest(comparison),
        points_rule: comparison.scoring.rule,
    };
    serde_json::to_writer_pretty(&mut *output, &fields)?;
    writeln!(output)
}

/// One table: a row for each test and solver if `with_tests`, else for each bin and solver if there
/// are groups, else the leaderboard with any statistics against a baseline.
pub fn csv(analysis: &Analysis, with_tests: bool) -> anyhow::Result<String> {
    let comparison = &analysis.comparison;
    if with_tests {
        return spreadsheet::csv(comparison.rows.iter().flat_map(|row| {
            results(comparison, row).map(|right| Joined { left: test(row), right })
        }));
    }
    if !analysis.partitions.is_empty() {
        return spreadsheet::csv(groups(analysis));
    }
    let pairs: HashMap<_, _> = analysis.pairs.iter().map(|pair| (&pair.solver, pair)).collect();
    let with_pair = |line: LeaderboardRow| Joined { right: pairs.get(&line.label), left: line };
    spreadsheet::csv(comparison.leaderboard().into_iter().map(with_pair))
}

/// Indented JSON that ends with a newline.
pub fn pretty(fields: &impl Serialize) -> serde_json::Result<String> {
    Ok(serde_json::to_string_pretty(fields)? + "\n")
}

fn groups<'a>(analysis: &'a Analysis) -> Vec<Joined<BinFields<'a>, LeaderboardRow>> {
    let mut groups = Vec::new();
    for partition in &analysis.partitions {
        for bin in &partition.bins {
            let left = BinFields { by: &partition.attribute, bin: &bin.label };
            let lines = analysis.comparison.figures_over(bin.tests.iter().copied());
            groups.extend(lines.into_iter().map(|right| Joined { left, right }));
        }
    }
    groups
}

fn test<'a>(row: &Row<'a>) -> TestFields<'a> {
    TestFields {
        test: &row.test.name,
        hash: &row.test.hash,
        attributes: &row.test.attributes,
        generator: &row.test.generator,
        reference: row.reference,
        bound: row.bound,
        proved: row.is_proved(),
    }
}

fn results<'a>(comparison: &'a Comparison, row: &'a Row) -> impl Iterator<Item = ResultFields<'a>> {
    let fields = |(solver, result): (&'a ComparedSolver, &TestResult)| ResultFields {
        strategy: &solver.label,
        verdict: result.verdict(),
        score: result.score,
        points: result.points,
        best: result.is_best,
        optimal: result.is_optimal,
        gap_percent: result.gap,
        cpu_ms: result.mean_cpu_ms().map(Score::real),
        peak_kb: result.finished().map(|record| record.peak_kb).max(),
        metrics: MetricReadings::new(&comparison.metrics, |name| result.metric(name)),
    };
    comparison.solvers.iter().zip(&row.results).map(fields)
}
