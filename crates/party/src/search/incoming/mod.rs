//! The legs into one party, and the labels that these legs create.

mod direct_legs;
mod shop_legs;
mod trips;

use super::event_dag::{EventDag, PartyEvent};
use super::front::Fronts;
use super::label::{Label, LabelId, Resources};
use super::mode::Mode;
use super::pareto_set::ParetoSet;
use super::pass_credit::{PassCredit, WorkDone};
use super::work::cost;
use crate::problem::{Score, Time};
use crate::routing::TripSearch;

/// Fills the Pareto set of one party.
pub(super) struct IncomingLegs<'a, 'b> {
    pub(super) dag: &'a EventDag<'a>,
    pub(super) fronts: &'b Fronts<'a>,
    /// The labels of all earlier parties.
    pub(super) labels: &'b [Label],
    pub(super) trips: &'b mut TripSearch,
    pub(super) pareto_set: &'b mut ParetoSet,
    pub(super) credit: &'b PassCredit,
    pub(super) event: PartyEvent,
    pub(super) index: u32,
    pub(super) mode: Mode,
    pub(super) work: WorkDone,
    /// The work spent on earlier kinds of leg.
    pub(super) spent_before: u64,
    /// Whether a leg was skipped because the budget ran out.
    pub(super) is_incomplete: bool,
}

impl IncomingLegs<'_, '_> {
    pub(super) fn work_done(&self) -> WorkDone {
        let comparing = cost::COMPARISON * self.pareto_set.comparisons;
        WorkDone { scanning: self.work.scanning + comparing, ..self.work }
    }

    /// Whether the allowance for scanning more legs is used up.
    fn is_out_of_work(&self) -> bool {
        let (spent, allowed) = self.credit.spent_and_allowed(self.work_done());
        spent - self.spent_before >= allowed
    }

    /// Gives the next kind of leg a full allowance, so that earlier kinds cannot starve it.
    fn renew_allowance(&mut self) {
        self.spent_before = self.credit.spent_and_allowed(self.work_done()).0;
    }

    /// Whether a label with `resources` looks useful, and there is credit to search its trip.
    fn deserves_search(&self, resources: Resources) -> bool {
        self.pareto_set.looks_useful(resources)
            && self.work.searching < self.credit.main.allowance()
    }

    /// Whether legs that give at best these resources need a closer look.
    fn is_wanted(&mut self, resources: Resources) -> bool {
        (self.mode != Mode::Restricted || self.pareto_set.looks_useful(resources))
            && self.pareto_set.is_undominated(resources)
    }

    /// Offers a label that no real leg is known to give.
    fn assume(&mut self, resources: Resources, parent: LabelId, shop: Option<u8>) {
        let event = self.index;
        self.pareto_set.offer(Label {
            resources,
            event,
            parent,
            shop,
            is_assumed: true,
            ..Label::HOME
        });
    }

    /// Skips legs that `at_best` dominates. A relaxed pass assumes `at_best` instead.
    fn give_up(&mut self, at_best: Resources, parent: LabelId, shop: Option<u8>) {
        if self.mode == Mode::Relaxed {
            self.assume(at_best, parent, shop);
        } else {
            self.is_incomplete = true;
        }
    }

    /// A label with a lower label bound is not wanted.
    fn needed_bound(&self) -> Score {
        let threshold =
            if self.mode == Mode::Restricted { self.pareto_set.thresholds.useful } else { 0 };
        threshold.max(self.pareto_set.score_to_beat() + 1)
    }

    /// The most that a cake can earn here or later.
    fn best_price(&self) -> Time {
        self.event.length.max(self.pareto_set.cake_values.max)
    }
}
