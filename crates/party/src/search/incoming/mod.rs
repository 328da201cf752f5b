//! The legs into one party, and the labels that they give it.

mod direct_legs;
mod shop_legs;
mod trips;

use super::accounts::{Accounts, WorkDone};
use super::agenda::{Agenda, AgendaEvent};
use super::effort::cost;
use super::front::Fronts;
use super::label::{Balance, Label, LabelId};
use super::mode::Mode;
use super::pareto_set::ParetoSet;
use crate::problem::{Score, Time};
use crate::routing::Links;

/// Fills the Pareto set of one party.
pub(super) struct IncomingLegs<'a, 'b> {
    pub(super) agenda: &'a Agenda<'a>,
    pub(super) fronts: &'b Fronts<'a>,
    /// Those of all earlier parties.
    pub(super) labels: &'b [Label],
    pub(super) links: &'b mut Links,
    pub(super) pareto_set: &'b mut ParetoSet,
    pub(super) accounts: &'b Accounts,
    pub(super) event: AgendaEvent,
    pub(super) index: u32,
    pub(super) mode: Mode,
    pub(super) work: WorkDone,
    /// On the kinds of leg before the present one.
    pub(super) spent_before: u64,
    /// Whether a leg was left out for want of work.
    pub(super) has_gaps: bool,
}

impl IncomingLegs<'_, '_> {
    pub(super) fn work_done(&self) -> WorkDone {
        let comparing = cost::COMPARISON * self.pareto_set.comparisons;
        WorkDone { scanning: self.work.scanning + comparing, ..self.work }
    }

    /// Whether there is no work left to look at more legs.
    fn is_spent(&self) -> bool {
        let (spent, allowed) = self.accounts.spent_and_allowed(self.work_done());
        spent - self.spent_before >= allowed
    }

    /// Starts on another kind of leg, which those before it must not crowd out.
    fn renew_allowance(&mut self) {
        self.spent_before = self.accounts.spent_and_allowed(self.work_done()).0;
    }

    /// Whether a balance looks useful, and there is work left to search its trip.
    fn deserves_search(&self, balance: Balance) -> bool {
        self.pareto_set.is_promising(balance)
            && self.work.searching < self.accounts.effort.allowance()
    }

    /// Whether legs that give at best this balance need a closer look.
    fn is_wanted(&mut self, balance: Balance) -> bool {
        (self.mode != Mode::Restricted || self.pareto_set.is_promising(balance))
            && self.pareto_set.is_undominated(balance)
    }

    /// Offers a balance that no real leg is known to give.
    fn assume(&mut self, balance: Balance, parent: LabelId, shop: Option<u8>) {
        let event = self.index;
        self.pareto_set.offer(Label {
            balance,
            event,
            parent,
            shop,
            is_assumed: true,
            ..Label::HOME
        });
    }

    /// Does without a closer look at legs that `at_best` dominates.
    fn give_up(&mut self, at_best: Balance, parent: LabelId, shop: Option<u8>) {
        if self.mode == Mode::Relaxed {
            self.assume(at_best, parent, shop);
        } else {
            self.has_gaps = true;
        }
    }

    /// No balance that promises less is wanted.
    fn needed_promise(&self) -> Score {
        let bar = if self.mode == Mode::Restricted { self.pareto_set.thresholds.bar } else { 0 };
        bar.max(self.pareto_set.score_to_beat() + 1)
    }

    /// The most that a cake can earn here or later.
    fn best_price(&self) -> Time {
        self.event.length.max(self.pareto_set.worth.most)
    }
}
