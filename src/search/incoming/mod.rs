//! The legs into one party, and the labels that they give it.

mod direct_legs;
mod shop_legs;
mod trips;

use super::agenda::{Agenda, AgendaEvent};
use super::effort::{Effort, cost};
use super::front::Fronts;
use super::label::{Balance, Label};
use super::mode::Mode;
use super::pareto_set::ParetoSet;
use crate::problem::{Score, Time};
use crate::routing::Links;

/// What one party has cost so far.
#[derive(Default)]
pub(super) struct WorkDone {
    scanning: u64,
    searching: u64,
}

/// Fills the Pareto set of one party.
pub(super) struct IncomingLegs<'a, 'b> {
    pub(super) agenda: &'a Agenda<'a>,
    pub(super) fronts: &'b Fronts<'a>,
    /// Those of all earlier parties.
    pub(super) labels: &'b [Label],
    pub(super) links: &'b mut Links,
    pub(super) pareto_set: &'b mut ParetoSet,
    pub(super) effort: &'b Effort,
    pub(super) event: AgendaEvent,
    pub(super) index: u32,
    pub(super) mode: Mode,
    pub(super) carries: bool,
    pub(super) work: WorkDone,
}

impl IncomingLegs<'_, '_> {
    /// The work that counts against the budget. Only searches are optional when assuming.
    pub(super) fn work_done(&self) -> u64 {
        let WorkDone { scanning, searching } = self.work;
        match self.mode {
            Mode::Restricted => {
                searching + scanning + cost::COMPARISON * self.pareto_set.comparisons
            }
            Mode::Relaxed => searching,
        }
    }

    fn is_spent(&self) -> bool {
        self.work_done() >= self.effort.allowance()
    }

    /// Whether a balance looks useful, and there is work left to make sure of it.
    fn deserves_work(&self, balance: Balance) -> bool {
        self.pareto_set.is_promising(balance) && !self.is_spent()
    }

    /// Whether legs that give at best this balance need a closer look.
    fn is_wanted(&mut self, balance: Balance) -> bool {
        (self.mode == Mode::Relaxed || self.deserves_work(balance))
            && self.pareto_set.is_undominated(balance)
    }

    /// No balance that promises less is wanted.
    fn needed_promise(&self) -> Score {
        let bar = if self.mode == Mode::Restricted { self.pareto_set.thresholds.bar } else { 0 };
        bar.max(self.pareto_set.score_to_beat() + 1)
    }

    /// The most that a cake can earn here or later.
    fn best_price(&self) -> Time {
        self.event.length.max(self.pareto_set.thresholds.worth)
    }
}
