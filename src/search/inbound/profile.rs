//! The undominated labels of the party that a sweep is visiting.

use crate::problem::{Cakes, Score, Time};
use crate::search::label::{Label, Standing};

/// What the standings at one party are measured against.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::search) struct Terms {
    /// The most that a cake in hand can still earn.
    pub(in crate::search) worth: Time,
    /// Someone can be in this cell when the party ends, with this score, without attending it.
    /// A standing that promises no more is dominated.
    pub(in crate::search) bystander: Score,
    /// A standing looks useless if it promises less than this with `useful_cakes`.
    pub(in crate::search) bar: Score,
    pub(in crate::search) useful_cakes: Cakes,
    /// A higher score than this looks like an improvement on all that is known.
    pub(in crate::search) par: Score,
}

#[derive(Default)]
pub(in crate::search) struct Profile {
    /// By falling score.
    labels: Vec<Label>,
    pub(in crate::search) terms: Terms,
    /// Comparisons made, as a measure of work.
    pub(super) comparisons: u64,
}

impl Profile {
    pub(in crate::search) fn reset(&mut self, terms: Terms) {
        self.labels.clear();
        (self.terms, self.comparisons) = (terms, 0);
    }

    pub(in crate::search) fn labels(&self) -> &[Label] {
        &self.labels
    }

    /// A standing that promises no more than this is dominated.
    pub(super) fn score_to_beat(&self) -> Score {
        self.labels.first().map_or(0, |label| label.standing.score).max(self.terms.bystander)
    }

    pub(super) fn is_promising(&self, standing: Standing) -> bool {
        let Terms { worth, bar, useful_cakes, .. } = self.terms;
        standing.holding_at_most(useful_cakes).promise(worth) >= bar
    }

    pub(super) fn is_undominated(&mut self, standing: Standing) -> bool {
        self.comparisons += 1;
        if standing.promise(self.terms.worth) <= self.terms.bystander {
            return false;
        }
        for label in &self.labels {
            if label.standing.score < standing.score {
                break;
            }
            self.comparisons += 1;
            if label.standing.dominates(standing, self.terms.worth) {
                return false;
            }
        }
        true
    }

    pub(super) fn offer(&mut self, label: Label) {
        let standing = label.standing;
        if self.is_undominated(standing) {
            self.comparisons += self.labels.len() as u64;
            self.labels.retain(|other| !standing.dominates(other.standing, self.terms.worth));
            let place = self.labels.partition_point(|other| other.standing.score >= standing.score);
            self.labels.insert(place, label);
        }
    }

    /// Keeps at most `width` labels, spread evenly from the best score to the most cakes.
    /// This may lose the one load that a later party would have liked best.
    pub(in crate::search) fn narrow(&mut self, width: usize) {
        let count = self.labels.len();
        if count > width {
            for place in 1..width {
                self.labels[place] = self.labels[place * (count - 1) / (width - 1)];
            }
            self.labels.truncate(width);
        }
    }

    /// Keeps at most `width` labels, by replacing the rest with one that dominates them all.
    pub(in crate::search) fn merge(&mut self, width: usize) {
        if self.labels.len() > width {
            let worth = self.terms.worth;
            let rest = self.labels.split_off(width - 1);
            let score = rest[0].standing.score;
            let promise =
                rest.iter().map(|label| label.standing.promise(worth)).fold(score, Score::max);
            let standing = Standing::covering(score, promise, worth);
            self.labels.push(Label { standing, is_assumed: true, ..rest[0] });
        }
    }
}
