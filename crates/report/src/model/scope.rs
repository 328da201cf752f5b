//! Narrowing a comparison to what the user asked for.

use harness::judge::PointsRule;
use harness::store::{Bests, Run};
use util::plural::counted;
use util::suggest;

use super::baseline::Baseline;
use super::error::CompareError;
use super::grid::{ComparedSolver, Comparison, Reference};
use super::runs::run_labels;
use super::selection::Filter;

/// Which score earns full points.
#[derive(Default)]
pub enum Against {
    /// The top score in the comparison.
    #[default]
    Comparison,
    /// The best score ever stored.
    Best(Bests),
    /// The upper bound.
    Bound,
}

/// Which tests and solvers to compare, and how.
#[derive(Default)]
pub struct Scope {
    /// A test must pass every filter.
    pub filters: Vec<Filter>,
    /// Labels, names or families. An empty list means all solvers.
    pub solvers: Vec<String>,
    pub baseline: Option<Baseline>,
    pub against: Against,
    /// Overrides the first run's rule for points.
    pub points: Option<PointsRule>,
}

impl Scope {
    /// Compares `runs` on the tests that they share. `runs` must not be empty.
    pub(super) fn compare<'a>(&self, runs: &'a [Run]) -> Result<Comparison<'a>, CompareError> {
        ensure_one_problem(runs)?;
        if let Some(run) = runs.iter().find(|run| run.manifest().kind.is_searching()) {
            return Err(CompareError::StillSearching(run.name()));
        }
        let mut comparison = Comparison::without_points(runs, self.points);
        if comparison.rows.is_empty() {
            return Err(CompareError::NothingShared);
        }
        self.keep_solvers(&mut comparison)?;
        self.keep_tests(&mut comparison)?;
        self.award(&mut comparison)?;
        Ok(comparison)
    }

    fn keep_solvers(&self, comparison: &mut Comparison) -> Result<(), CompareError> {
        let all = &comparison.solvers;
        let is_known = |name: &&String| all.iter().any(|one| matches_name(one, name));
        if let Some(name) = self.solvers.iter().find(|name| !is_known(name)) {
            let hint = suggest::hint(name, all.iter().map(|one| &one.label));
            return Err(CompareError::UnknownSolver { name: name.clone(), hint });
        }
        let is_chosen = |one: &ComparedSolver| {
            self.solvers.is_empty() || self.solvers.iter().any(|name| matches_name(one, name))
        };
        // The baseline is kept even if it was not chosen, because the other solvers are compared with
        // it.
        let is_baseline = |one: &ComparedSolver| self.baseline.iter().any(|it| it.covers(one));
        let has_baseline = all.iter().any(|one| is_baseline(one) && is_chosen(one));
        let is_kept = |one: &ComparedSolver| is_chosen(one) || (!has_baseline && is_baseline(one));
        let kept: Vec<bool> = all.iter().map(is_kept).collect();
        retain(&mut comparison.solvers, &kept);
        comparison.rows.iter_mut().for_each(|row| retain(&mut row.results, &kept));
        Ok(())
    }

    fn keep_tests(&self, comparison: &mut Comparison) -> Result<(), CompareError> {
        if self.filters.is_empty() {
            return Ok(());
        }
        let known = comparison.attributes();
        let conditions = self.filters.iter().map(|filter| filter.among(&known));
        let conditions = conditions.collect::<Result<Vec<_>, _>>()?;
        let before = counted(comparison.rows.len(), "test");
        comparison.rows.retain(|row| conditions.iter().all(|one| one.admits(row)));
        let filter = Vec::from_iter(conditions.iter().map(ToString::to_string)).join(" and ");
        let kept = comparison.rows.len();
        comparison.omissions.push(format!("The filter {filter} keeps {kept} of {before}."));
        if kept == 0 { Err(CompareError::NothingPasses(filter)) } else { Ok(()) }
    }

    fn award(&self, comparison: &mut Comparison) -> Result<(), CompareError> {
        let scoring = comparison.scoring;
        match &self.against {
            Against::Comparison => {
                comparison.rows.iter_mut().for_each(|row| row.award(&scoring, None))
            }
            _ if scoring.rule == PointsRule::Sum => return Err(CompareError::SumWithReference),
            Against::Best(bests) => drop(comparison.award_against(bests)?),
            Against::Bound => {
                comparison.reference = Reference::Bound;
                keep_bounded(comparison)?;
                comparison.rows.iter_mut().for_each(|row| row.award(&scoring, row.bound));
            }
        }
        Ok(())
    }
}

fn ensure_one_problem(runs: &[Run]) -> Result<(), CompareError> {
    let problem = |run: &Run| run.manifest().rules.problem_id();
    let describe = |index: usize| {
        let rules = &runs[index].manifest().rules;
        format!("{} is a run of `{}` with goal {}", run_labels(runs)[index], rules.name, rules.goal)
    };
    match runs.iter().position(|run| problem(run) != problem(&runs[0])) {
        Some(other) => Err(CompareError::DifferentProblems(describe(0), describe(other))),
        None => Ok(()),
    }
}

fn keep_bounded(comparison: &mut Comparison) -> Result<(), CompareError> {
    let unbounded = comparison.rows.extract_if(.., |row| row.bound.is_none()).count();
    if unbounded > 0 {
        let tests = counted(unbounded, "test");
        comparison.omissions.push(format!("The comparison leaves out {tests} without a bound."));
    }
    if comparison.rows.is_empty() { Err(CompareError::NoBounds) } else { Ok(()) }
}

fn matches_name(compared: &ComparedSolver, name: &str) -> bool {
    compared.label == name || compared.solver.matches_name(name)
}

fn retain<Item>(items: &mut Vec<Item>, kept: &[bool]) {
    let mut kept = kept.iter();
    items.retain(|_| kept.next() == Some(&true));
}
