//! The baseline: for each event, a score that the empty-handed pass has shown to be reachable.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::problem::Score;

/// A real way to be in an event's cell when the event ends, with no cakes.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct BaselineLabel {
    pub(super) score: Score,
    /// The event that the last leg starts from, empty-handed.
    pub(super) parent: u32,
}

/// One baseline label for each event. The labels form a tree with home at its root.
pub(super) struct BaselineTree {
    labels: Vec<BaselineLabel>,
    /// For each event, its last child in the tree, or 0.
    last_children: Vec<u32>,
}

impl BaselineTree {
    pub(super) fn new(labels: Vec<BaselineLabel>) -> Self {
        let mut last_children = vec![0; labels.len()];
        for (event, label) in labels.iter().enumerate() {
            debug_assert!(
                (label.parent as usize) < event.max(1)
                    && labels[label.parent as usize].score <= label.score,
                "a baseline leg starts at an earlier event with no higher score"
            );
            last_children[label.parent as usize] = event as u32;
        }
        Self { labels, last_children }
    }

    pub(super) fn score(&self, event: usize) -> Score {
        self.labels[event].score
    }
}

/// How far a later pass is ahead of the baseline. A label that is ahead at an event can follow the
/// baseline's legs from there, so it is as far ahead at all descendants of that event.
pub(super) struct Lead<'a> {
    baseline: &'a BaselineTree,
    /// The lead at each event so far.
    leads: Vec<Score>,
    greatest: Score,
    /// For each event whose children are not all visited, its lead and its last child.
    open_legs: BinaryHeap<Reverse<(Score, u32)>>,
}

impl<'a> Lead<'a> {
    pub(super) fn new(baseline: &'a BaselineTree) -> Self {
        let leads = Vec::with_capacity(baseline.labels.len());
        Self { baseline, leads, greatest: 0, open_legs: BinaryHeap::new() }
    }

    /// Records the best score at the next event. Pass 0 if the event has no label.
    pub(super) fn push(&mut self, score: Score) {
        let event = self.leads.len();
        let label = self.baseline.labels[event];
        let inherited = self.leads.get(label.parent as usize).copied().unwrap_or(0);
        debug_assert!(inherited >= self.guaranteed(), "every later event inherits the lead");
        let lead = score.saturating_sub(label.score).max(inherited);
        self.leads.push(lead);
        self.greatest = self.greatest.max(lead);
        let last_child = self.baseline.last_children[event];
        if last_child > 0 {
            self.open_legs.push(Reverse((lead, last_child)));
        }
        while self.open_legs.peek().is_some_and(|&Reverse((_, last))| last as usize <= event) {
            self.open_legs.pop();
        }
    }

    /// No shop leg gives `event` a higher score, because the empty-handed pass tried all shop legs.
    pub(super) fn best_by_shop(&self, event: usize) -> Score {
        self.baseline.score(event) + self.greatest
    }

    /// Every later event can be reached with at least this lead.
    pub(super) fn guaranteed(&self) -> Score {
        self.open_legs.peek().map_or(0, |&Reverse((lead, _))| lead)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_lead_counts_only_once_every_later_event_descends_from_it() {
        let labels = [(0, 0), (10, 0), (12, 0), (20, 1), (30, 3)];
        let baseline = BaselineTree::new(
            labels.map(|(score, parent)| BaselineLabel { score, parent }).to_vec(),
        );
        let mut lead = Lead::new(&baseline);
        let guaranteed = [0, 15, 99, 0].map(|score| {
            lead.push(score);
            lead.guaranteed()
        });
        assert_eq!(guaranteed, [0, 0, 5, 5]);
    }
}
