//! Scores that are known to be within reach at each party, from the empty-handed pass.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::problem::Score;

/// A real way to be in an event's cell as it ends, with no cakes.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Foothold {
    pub(super) score: Score,
    /// The event that its last leg starts from, empty-handed.
    pub(super) parent: u32,
}

/// A foothold for each event. They form a tree with home at its root.
pub(super) struct BaselineTree {
    footholds: Vec<Foothold>,
    /// For each event, the last one whose foothold starts there, or 0.
    last_children: Vec<u32>,
}

impl BaselineTree {
    pub(super) fn new(footholds: Vec<Foothold>) -> Self {
        let mut last_children = vec![0; footholds.len()];
        for (event, foothold) in footholds.iter().enumerate() {
            debug_assert!(
                (foothold.parent as usize) < event.max(1)
                    && footholds[foothold.parent as usize].score <= foothold.score,
                "a baseline leg starts at an earlier event with no higher score"
            );
            last_children[foothold.parent as usize] = event as u32;
        }
        Self { footholds, last_children }
    }

    pub(super) fn score(&self, event: usize) -> Score {
        self.footholds[event].score
    }
}

/// How far a later pass is ahead of the baseline. Whoever leads at an event can follow the
/// baseline's legs from there, and so leads by as much at all its descendants.
pub(super) struct Lead<'a> {
    baseline: &'a BaselineTree,
    /// At each event so far.
    leads: Vec<Score>,
    greatest: Score,
    /// The leads at the events that legs start from, each with the end of its last leg.
    open_legs: BinaryHeap<Reverse<(Score, u32)>>,
}

impl<'a> Lead<'a> {
    pub(super) fn new(baseline: &'a BaselineTree) -> Self {
        let leads = Vec::with_capacity(baseline.footholds.len());
        Self { baseline, leads, greatest: 0, open_legs: BinaryHeap::new() }
    }

    /// Hears the best score at the next event, or 0 if it has none.
    pub(super) fn push(&mut self, score: Score) {
        let event = self.leads.len();
        let foothold = self.baseline.footholds[event];
        let inherited = self.leads.get(foothold.parent as usize).copied().unwrap_or(0);
        debug_assert!(inherited >= self.least(), "the least lead holds at every later event");
        let lead = score.saturating_sub(foothold.score).max(inherited);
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

    /// No shop leg gives `event` a higher score, since the baseline tried them all.
    pub(super) fn best_by_shop(&self, event: usize) -> Score {
        self.baseline.score(event) + self.greatest
    }

    /// Every event that is still to come can be reached with this much over its baseline.
    pub(super) fn least(&self) -> Score {
        self.open_legs.peek().map_or(0, |&Reverse((lead, _))| lead)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_lead_counts_only_once_every_later_event_descends_from_it() {
        let footholds = [(0, 0), (10, 0), (12, 0), (20, 1), (30, 3)];
        let baseline =
            BaselineTree::new(footholds.map(|(score, parent)| Foothold { score, parent }).to_vec());
        let mut lead = Lead::new(&baseline);
        let leasts = [0, 15, 99, 0].map(|score| {
            lead.push(score);
            lead.least()
        });
        assert_eq!(leasts, [0, 0, 5, 5]);
    }
}
