//! What a pass found.

use super::baseline::Foothold;
use super::label::{Balance, Label, LabelId};
use crate::problem::Score;

/// The labels that a pass kept.
#[derive(Default)]
pub(super) struct LabelTree {
    /// Home first, then by event, then by falling score.
    pub(super) labels: Vec<Label>,
    /// For each event that the pass came to, its best label if it has any.
    pub(super) best_labels: Vec<Option<LabelId>>,
    pub(super) best: LabelId,
    /// For each event, if the pass carried no cakes.
    pub(super) footholds: Vec<Foothold>,
    /// Whether it left out a leg for want of work, or stopped before the last event.
    pub(super) has_gaps: bool,
    /// All that it did, in the units of [`cost`](super::effort::cost).
    pub(super) work: u64,
}

impl LabelTree {
    /// With room for a label at each event, since growing would leave copies in memory.
    pub(super) fn for_events(events: usize) -> Self {
        let mut footholds = Vec::with_capacity(events);
        footholds.push(Foothold::default());
        let (labels, best_labels) = (Vec::with_capacity(events), Vec::with_capacity(events));
        Self { labels, best_labels, footholds, ..Self::default() }
    }

    pub(super) fn score(&self) -> Score {
        self.label(self.best).balance.score
    }

    pub(super) fn label(&self, id: LabelId) -> &Label {
        &self.labels[id as usize]
    }

    pub(super) fn best_at(&self, event: usize) -> Option<&Label> {
        Some(self.label((*self.best_labels.get(event)?)?))
    }

    /// The balance with the best score after `event`, if it has a label.
    pub(super) fn balance_at(&self, event: usize) -> Option<Balance> {
        self.best_at(event).map(|label| label.balance)
    }

    /// Where the best label of a reachable `event` came from, and what it gained over the best there.
    pub(super) fn last_leg(&self, event: usize) -> (usize, Score) {
        let best_of = |event: usize| self.best_at(event).expect("it was reached");
        let parent = self.label(best_of(event).parent).event as usize;
        (parent, best_of(event).balance.score.saturating_sub(best_of(parent).balance.score))
    }

    /// The best label and its ancestors, home first.
    pub(super) fn path(&self) -> Vec<Label> {
        let parent = |label: &Label| (label.event != 0).then(|| *self.label(label.parent));
        let mut path = Vec::from_iter(std::iter::successors(Some(*self.label(self.best)), parent));
        path.reverse();
        path
    }
}
