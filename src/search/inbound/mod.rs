//! The legs into one party, and the labels that they give it.

mod direct_legs;
mod profile;
mod shop_legs;
mod trips;

pub(super) use profile::{Profile, Terms};

use super::agenda::{Agenda, Event};
use super::effort::{Effort, cost};
use super::front::Fronts;
use super::label::{Label, Standing};
use super::sweep::Doubt;
use crate::problem::{Score, Time};
use crate::routing::Links;

/// What one party has cost so far.
#[derive(Default)]
pub(super) struct Work {
    scanning: u64,
    searching: u64,
}

/// Fills the profile of one party.
pub(super) struct Inbound<'a, 'b> {
    pub(super) agenda: &'a Agenda<'a>,
    pub(super) fronts: &'b Fronts<'a>,
    /// Those of all earlier parties.
    pub(super) labels: &'b [Label],
    pub(super) links: &'b mut Links,
    pub(super) profile: &'b mut Profile,
    pub(super) effort: &'b Effort,
    pub(super) event: Event,
    pub(super) index: u32,
    pub(super) doubt: Doubt,
    pub(super) carries: bool,
    pub(super) work: Work,
}

impl Inbound<'_, '_> {
    /// The work that counts against the budget. Only searches are optional when assuming.
    pub(super) fn work_done(&self) -> u64 {
        let Work { scanning, searching } = self.work;
        match self.doubt {
            Doubt::Drop => searching + scanning + cost::COMPARISON * self.profile.comparisons,
            Doubt::Assume => searching,
        }
    }

    fn is_spent(&self) -> bool {
        self.work_done() >= self.effort.allowance()
    }

    /// Whether a standing looks useful, and there is work left to make sure of it.
    fn deserves_work(&self, standing: Standing) -> bool {
        self.profile.is_promising(standing) && !self.is_spent()
    }

    /// Whether legs that give at best this standing need a closer look.
    fn is_wanted(&mut self, standing: Standing) -> bool {
        (self.doubt == Doubt::Assume || self.deserves_work(standing))
            && self.profile.is_undominated(standing)
    }

    /// No standing that promises less is wanted.
    fn needed_promise(&self) -> Score {
        let bar = if self.doubt == Doubt::Drop { self.profile.terms.bar } else { 0 };
        bar.max(self.profile.score_to_beat() + 1)
    }

    /// The most that a cake can earn here or later.
    fn best_price(&self) -> Time {
        self.event.length.max(self.profile.terms.worth)
    }
}
