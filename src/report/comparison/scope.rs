//! Narrowing a comparison to what the user asked for.

use super::{Comparison, Contender, gather};
use crate::harness::best::Bests;
use crate::harness::store::Run;
use crate::plural::counted;
use crate::report::baseline::Baseline;
use crate::report::error::CompareError;
use crate::report::selection::Filter;
use crate::suggest;

/// Which score earns full points.
#[derive(Clone, Debug, Default)]
pub(crate) enum Against {
    /// The best in the comparison.
    #[default]
    Comparison,
    /// The best ever seen.
    Best(Bests),
    /// The upper bound.
    Bound,
}

/// Which tests and strategies to compare, and against what.
#[derive(Clone, Debug, Default)]
pub(crate) struct Scope {
    /// A test must pass them all.
    pub(crate) filters: Vec<Filter>,
    /// Labels, names or families; none means all.
    pub(crate) strategies: Vec<String>,
    pub(crate) baseline: Option<Baseline>,
    pub(crate) against: Against,
}

impl<'a> Comparison<'a> {
    /// Compares `runs` on the tests that they share.
    pub(in crate::report) fn new(runs: &'a [Run], scope: &Scope) -> Result<Self, CompareError> {
        let mut comparison = gather::shared_tests(runs);
        if comparison.rows.is_empty() {
            return Err(CompareError::NothingShared);
        }
        comparison.keep_strategies(scope)?;
        comparison.keep_tests(&scope.filters)?;
        comparison.award(&scope.against)?;
        Ok(comparison)
    }

    fn keep_strategies(&mut self, scope: &Scope) -> Result<(), CompareError> {
        let is_known = |name: &&String| self.contenders.iter().any(|one| one.answers_to(name));
        if let Some(name) = scope.strategies.iter().find(|name| !is_known(name)) {
            let hint = suggest::hint(name, self.contenders.iter().map(|one| &one.label));
            return Err(CompareError::UnknownStrategy { name: name.clone(), hint });
        }
        let is_chosen = |one: &Contender| {
            scope.strategies.is_empty() || scope.strategies.iter().any(|name| one.answers_to(name))
        };
        // A baseline stays even if none of it was chosen, or nothing could be measured against it.
        let is_baseline = |one: &Contender| scope.baseline.iter().any(|it| it.covers(one));
        let has_baseline = self.contenders.iter().any(|one| is_baseline(one) && is_chosen(one));
        let is_kept = |one: &Contender| is_chosen(one) || (!has_baseline && is_baseline(one));
        let kept: Vec<bool> = self.contenders.iter().map(is_kept).collect();
        retain(&mut self.contenders, &kept);
        self.rows.iter_mut().for_each(|row| retain(&mut row.outcomes, &kept));
        Ok(())
    }

    fn keep_tests(&mut self, filters: &[Filter]) -> Result<(), CompareError> {
        if filters.is_empty() {
            return Ok(());
        }
        filters.iter().try_for_each(|filter| filter.attribute().check(&self.rows))?;
        let before = counted(self.rows.len(), "test");
        self.rows.retain(|row| filters.iter().all(|filter| filter.admits(row.test)));
        let filters = filters.iter().map(Filter::to_string).collect::<Vec<_>>().join(" and ");
        self.notes.push(format!("The filter {filters} keeps {} of {before}.", self.rows.len()));
        if self.rows.is_empty() { Err(CompareError::NothingPasses(filters)) } else { Ok(()) }
    }

    fn award(&mut self, against: &Against) -> Result<(), CompareError> {
        match against {
            Against::Comparison => self.rows.iter_mut().for_each(|row| row.award(None)),
            Against::Best(bests) => {
                self.reference = "the best score ever seen";
                for row in &mut self.rows {
                    row.award(bests.get(&row.test.hash)?.map(|best| best.score));
                }
            }
            Against::Bound => {
                self.reference = "the upper bound";
                self.keep_bounded()?;
                self.rows.iter_mut().for_each(|row| row.award(row.bound));
            }
        }
        Ok(())
    }

    fn keep_bounded(&mut self) -> Result<(), CompareError> {
        let unbounded = self.rows.extract_if(.., |row| row.bound.is_none()).count();
        if unbounded > 0 {
            self.notes
                .push(format!("Left out for want of a bound: {}.", counted(unbounded, "test")));
        }
        if self.rows.is_empty() { Err(CompareError::NoBounds) } else { Ok(()) }
    }
}

impl Contender<'_> {
    fn answers_to(&self, name: &str) -> bool {
        [&self.label, &self.entrant.name, &self.entrant.family].iter().any(|own| *own == name)
    }
}

fn retain<Item>(items: &mut Vec<Item>, kept: &[bool]) {
    let mut kept = kept.iter();
    items.retain(|_| kept.next() == Some(&true));
}
