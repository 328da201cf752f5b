//! What a pass found, and the schedule behind it.

use super::agenda::Agenda;
use super::label::{Balance, Label, LabelId};
use crate::problem::{Cakes, Cell, Score, Time};

/// One party of a schedule.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stopover {
    pub(crate) party: usize,
    pub(crate) purchase: Option<(Cell, Cakes)>,
    pub(crate) gift: Cakes,
}

/// The labels that a pass kept.
pub(crate) struct LabelTree {
    /// Home first, then by event, then by falling score.
    pub(super) labels: Vec<Label>,
    /// For each event that the pass came to, its best label if it can be reached.
    pub(super) best_labels: Vec<Option<LabelId>>,
    pub(super) best: LabelId,
}

impl LabelTree {
    pub(crate) fn score(&self) -> Score {
        self.label(self.best).balance.score
    }

    /// How many events, home included, were visited before the pass ended.
    pub(crate) fn events_visited(&self) -> usize {
        self.best_labels.len()
    }

    /// For each label, when its party ends and the most that it can make of what it has.
    pub(crate) fn promises(&self, agenda: &Agenda<'_>) -> impl Iterator<Item = (Time, Score)> {
        self.labels.iter().map(|label| {
            let event = agenda.events[label.event as usize];
            (event.end, label.balance.promise(event.worth))
        })
    }

    pub(super) fn label(&self, id: LabelId) -> &Label {
        &self.labels[id as usize]
    }

    /// The balance with the best score after `event`, if it has a label.
    pub(super) fn balance_at(&self, event: usize) -> Option<Balance> {
        Some(self.label((*self.best_labels.get(event)?)?).balance)
    }

    /// Where the best label of a reachable `event` came from, and what it gained over the best there.
    pub(super) fn last_leg(&self, event: usize) -> (usize, Score) {
        let best_of = |event: usize| self.label(self.best_labels[event].expect("it was reached"));
        let parent = self.label(best_of(event).parent).event as usize;
        (parent, best_of(event).balance.score.saturating_sub(best_of(parent).balance.score))
    }

    /// The labels of the best schedule, last first, without home.
    pub(super) fn path(&self) -> impl Iterator<Item = &Label> {
        let labels = std::iter::successors(Some(self.label(self.best)), |label| {
            Some(self.label(label.parent))
        });
        labels.take_while(|label| label.event != 0)
    }

    /// Whether the best score rests on an assumption, so that no schedule may reach it.
    pub(crate) fn is_assumed(&self) -> bool {
        self.path().any(|label| label.is_assumed)
    }

    /// The best schedule. Going backwards shows how many cakes each party must leave over.
    pub(crate) fn stopovers(&self, agenda: &Agenda<'_>) -> Vec<Stopover> {
        let mut kept = 0;
        let stopovers = self.path().map(|label| {
            let is_longest_stay = label.balance.price > self.label(label.parent).balance.price;
            let load =
                if label.shop.is_some() || is_longest_stay { label.balance.cakes } else { kept };
            let gift = load - kept;
            let shop = label.shop.map(|shop| agenda.router.shops()[usize::from(shop)]);
            kept = if shop.is_some() { 0 } else { load };
            let purchase = shop.map(|shop| (agenda.router.grid().cell(shop), load));
            Stopover { party: agenda.events[label.event as usize].party, purchase, gift }
        });
        let mut stopovers: Vec<Stopover> = stopovers.collect();
        stopovers.reverse();
        stopovers
    }
}
