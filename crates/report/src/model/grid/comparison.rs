//! Aligns the records of several runs by the content of their tests.

use std::collections::HashMap;
use std::{fmt, slice};

use harness::judge::{PointsRule, Prominence, Rules, TestSource};
use harness::solvers::Solver;
use harness::store::{Best, Bests, Race, Run, RunKind, StoreError};
use util::hash::ContentHash;

use super::metrics;
use super::result::TestResult;
use super::row::Row;
use crate::model::points::Scoring;
use crate::model::runs::{RunFacts, run_labels};
use crate::model::selection::{Attribute, MetricSpec, Partition};

/// One solver of one run.
#[derive(Clone, Debug)]
pub struct ComparedSolver<'a> {
    /// The solver's name; `RUN/NAME` when several runs are compared.
    pub label: String,
    pub solver: &'a Solver,
    /// An index into the comparison's runs.
    pub run: usize,
}

/// The score that earns full points.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reference {
    Top,
    Best,
    Bound,
}

impl fmt::Display for Reference {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Top => "the top score in this comparison",
            Self::Best => "the best score ever stored",
            Self::Bound => "the upper bound",
        })
    }
}

/// A grid of tests by solvers, over one or more runs of one problem.
#[derive(Clone, Debug)]
pub struct Comparison<'a> {
    pub runs: &'a [Run],
    pub run_labels: Vec<String>,
    /// The rules of the first run. The rows describe that run's tests.
    pub rules: &'a Rules,
    pub scoring: Scoring,
    pub solvers: Vec<ComparedSolver<'a>>,
    pub rows: Vec<Row<'a>>,
    pub metrics: Vec<MetricSpec<'a>>,
    /// How many tests the runs share, before any test is left out.
    pub shared_tests: usize,
    pub reference: Reference,
    /// A sentence for each reason that tests were left out.
    pub omissions: Vec<String>,
    /// A sentence for each score over a bound, whether or not its row is shown.
    pub exceeded_bounds: Vec<String>,
}

impl<'a> Comparison<'a> {
    /// An entire run, with its own rule for points, relative to its own top scores.
    pub(crate) fn of_run(run: &'a Run) -> Self {
        let mut comparison = Self::without_points(slice::from_ref(run), None);
        comparison.rows.iter_mut().for_each(|row| row.award(&comparison.scoring, None));
        comparison
    }

    /// The tests that all of `runs` have, in the order of the first run. `runs` must not be empty.
    pub(crate) fn without_points(runs: &'a [Run], rule: Option<PointsRule>) -> Self {
        let (rules, run_labels) = (&runs[0].manifest().rules, run_labels(runs));
        let scores = runs.iter().flat_map(Run::records).filter_map(|(_, one)| one.valid_score());
        let rows: Vec<Row> = matches(runs).iter().map(|indices| row(runs, indices)).collect();
        let mut comparison = Self {
            runs,
            rules,
            scoring: Scoring::new(rules.goal, rule.unwrap_or(rules.points), scores),
            solvers: solvers(runs, &run_labels),
            run_labels,
            shared_tests: rows.len(),
            rows,
            metrics: metrics::of_runs(runs),
            reference: Reference::Top,
            omissions: Vec::new(),
            exceeded_bounds: Vec::new(),
        };
        comparison.exceeded_bounds = comparison.excesses();
        comparison
    }

    /// The first run that is a race, with its index.
    pub fn race(&self) -> Option<(usize, &Race)> {
        self.runs.iter().enumerate().find_map(|(index, run)| match &run.manifest().kind {
            RunKind::Race(race) => Some((index, race)),
            RunKind::Grid | RunKind::Tuning(_) => None,
        })
    }

    /// Whether the only solver is measured against itself, so that its points say nothing.
    pub(crate) fn is_unopposed(&self) -> bool {
        self.solvers.len() == 1 && self.reference == Reference::Top
    }

    /// Measures the points against `bests`. Returns the best score that is stored for each row.
    pub(crate) fn award_against(&mut self, bests: &Bests) -> Result<Vec<Option<Best>>, StoreError> {
        self.reference = Reference::Best;
        let award = |row: &mut Row| {
            let best = bests.get(&row.test.hash)?;
            row.award(&self.scoring, best.as_ref().map(|best| best.score));
            if let Some(Best { score, date, solver, .. }) = &best {
                let is_holder = |it: &ComparedSolver| {
                    it.solver.name == *solver && self.runs[it.run].manifest().date == *date
                };
                row.require(self.scoring.goal, *score, !self.solvers.iter().any(is_holder));
            }
            Ok(best)
        };
        self.rows.iter_mut().map(award).collect()
    }

    pub(crate) fn has_bounds(&self) -> bool {
        self.rows.iter().any(|row| row.bound.is_some())
    }

    pub fn results(&self) -> impl Iterator<Item = &TestResult<'a>> + Clone {
        self.rows.iter().flat_map(|row| &row.results)
    }

    /// The metrics come last, so that a test's attribute hides a metric of the same name.
    pub fn attributes(&self) -> Vec<Attribute<'a>> {
        let mut attributes = Attribute::all(self.rules, self.rows.iter().map(|row| row.test));
        attributes.extend(self.metrics.iter().copied().map(Attribute::Metric));
        attributes
    }

    pub(crate) fn run_facts(&self) -> Vec<RunFacts> {
        self.run_labels
            .iter()
            .zip(self.runs)
            .map(|(label, run)| RunFacts::new(label, run))
            .collect()
    }

    /// The rows grouped by test content, in order. A group has several rows only if a test has copies.
    pub(crate) fn distinct_tests(&self) -> Vec<Vec<&Row<'a>>> {
        let (mut sets, mut indices) = (Vec::<Vec<&Row>>::new(), HashMap::new());
        for row in &self.rows {
            let index = *indices.entry(row.test.hash).or_insert(sets.len());
            match sets.get_mut(index) {
                Some(set) => set.push(row),
                None => sets.push(vec![row]),
            }
        }
        sets
    }

    /// The rows grouped by each attribute that has this `prominence`.
    pub(crate) fn partitions(&self, prominence: Prominence) -> Vec<Partition> {
        let specs = self.rules.attributes.iter().filter(|spec| spec.prominence == prominence);
        specs.map(|spec| Partition::usual(Attribute::Declared(spec), &self.rows)).collect()
    }

    /// Groups the rows by the problem's categories, or else by the sizes in which the tests differ.
    /// Seeds are not grouped, because tests with nearby seeds have nothing in common.
    pub(crate) fn default_partitions(&self) -> Vec<Partition> {
        let mut partitions = self.partitions(Prominence::Category);
        if partitions.is_empty() && !matches!(self.runs[0].manifest().source, TestSource::Seeds(_))
        {
            partitions = self.partitions(Prominence::Size);
            partitions.retain(|partition| partition.bins.len() > 1);
        }
        partitions
    }

    fn excesses(&self) -> Vec<String> {
        let excess = |row: &Row, result: &TestResult, solver: &ComparedSolver| {
            let (bound, score) = (row.bound?, result.best(self.scoring.goal)?);
            (score > bound).then(|| {
                format!(
                    "BOUND EXCEEDED on {}: {} scored {score}, which is above the upper bound of \
                     {bound}. The bound or the checker is wrong.",
                    row.test.name, solver.label
                )
            })
        };
        let mut excesses = Vec::new();
        for row in &self.rows {
            let results = row.results.iter().zip(&self.solvers);
            excesses.extend(results.filter_map(|(result, solver)| excess(row, result, solver)));
        }
        excesses
    }
}

fn solvers<'a>(runs: &'a [Run], run_labels: &[String]) -> Vec<ComparedSolver<'a>> {
    let mut solvers = Vec::new();
    for (run, run_label) in run_labels.iter().enumerate() {
        let prefix = if runs.len() > 1 { format!("{run_label}/") } else { String::new() };
        for solver in &runs[run].manifest().solvers {
            solvers.push(ComparedSolver { label: format!("{prefix}{}", solver.name), solver, run });
        }
    }
    solvers
}

/// For each shared test, its index in each run. Copies of one test are matched in order.
fn matches(runs: &[Run]) -> Vec<Vec<usize>> {
    let (first, others) = (&runs[0], &runs[1..]);
    let mut unmatched: Vec<HashMap<&ContentHash, Vec<usize>>> = vec![HashMap::new(); others.len()];
    for (run, unmatched) in others.iter().zip(&mut unmatched) {
        for index in run.manifest().compared_tests().into_iter().rev() {
            unmatched.entry(&run.manifest().tests[index].hash).or_default().push(index);
        }
    }
    let tests = first
        .manifest()
        .compared_tests()
        .into_iter()
        .map(|index| (index, &first.manifest().tests[index]));
    tests
        .filter_map(|(index, test)| {
            let elsewhere = unmatched.iter_mut().map(|run| run.get_mut(&test.hash)?.pop());
            [Some(index)].into_iter().chain(elsewhere).collect()
        })
        .collect()
}

fn row<'a>(runs: &'a [Run], indices: &[usize]) -> Row<'a> {
    let indices_in_runs = || runs.iter().zip(indices);
    let mut results = Vec::with_capacity(runs.iter().map(|run| run.manifest().solvers.len()).sum());
    results.extend(indices_in_runs().flat_map(|(run, &test)| {
        (0..run.manifest().solvers.len()).map(move |solver| TestResult::new(run, test, solver))
    }));
    let bound = indices_in_runs().filter_map(|(run, &test)| run.bound(test)).min();
    Row::new(&runs[0].manifest().tests[indices[0]], bound, results)
}
