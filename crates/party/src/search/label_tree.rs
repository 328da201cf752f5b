//! The result of a forward pass.

use super::baseline::BaselineLabel;
use super::label::{Label, LabelId, Resources};
use crate::problem::Score;

/// The labels that a pass kept.
#[derive(Default)]
pub(super) struct LabelTree {
    /// Home first, then by event, then by falling score.
    pub(super) labels: Vec<Label>,
    /// For each event that the pass visited, its best label if it has any.
    pub(super) best_labels: Vec<Option<LabelId>>,
    pub(super) best: LabelId,
    /// One for each event. Only the empty-handed pass fills this.
    pub(super) baseline: Vec<BaselineLabel>,
    /// Whether the pass skipped a leg because of its budget, or stopped before the last event.
    pub(super) is_incomplete: bool,
    /// The pass's total work, in the units of [`cost`](super::work::cost).
    pub(super) work: u64,
}

impl LabelTree {
    /// Reserves one label per event, because growing the vectors would leave copies in memory.
    pub(super) fn for_events(events: usize) -> Self {
        let mut baseline = Vec::with_capacity(events);
        baseline.push(BaselineLabel::default());
        let (labels, best_labels) = (Vec::with_capacity(events), Vec::with_capacity(events));
        Self { labels, best_labels, baseline, ..Self::default() }
    }

    pub(super) fn score(&self) -> Score {
        self.label(self.best).resources.score
    }

    pub(super) fn label(&self, id: LabelId) -> &Label {
        &self.labels[id as usize]
    }

    pub(super) fn best_at(&self, event: usize) -> Option<&Label> {
        Some(self.label((*self.best_labels.get(event)?)?))
    }

    /// The resources of the best label at `event`, if the event has a label.
    pub(super) fn resources_at(&self, event: usize) -> Option<Resources> {
        self.best_at(event).map(|label| label.resources)
    }

    /// The parent event of the best label at `event`, and the gain over that parent's best label.
    pub(super) fn last_leg(&self, event: usize) -> (usize, Score) {
        let best_of = |event: usize| self.best_at(event).expect("it was reached");
        let parent = self.label(best_of(event).parent).event as usize;
        (parent, best_of(event).resources.score.saturating_sub(best_of(parent).resources.score))
    }

    /// The best label and its ancestors, home first.
    pub(super) fn path(&self) -> Vec<Label> {
        let parent = |label: &Label| (label.event != 0).then(|| *self.label(label.parent));
        let mut path = Vec::from_iter(std::iter::successors(Some(*self.label(self.best)), parent));
        path.reverse();
        path
    }
}
