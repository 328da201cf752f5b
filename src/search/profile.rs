//! The undominated labels of the party that a sweep is visiting.

use super::label::{Label, Standing};
use crate::problem::{Cakes, Score, Time};

/// What the standings at one party are measured against.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Terms {
    /// The most that a cake in hand can still earn.
    pub(super) worth: Time,
    /// Someone can be in this cell when the party ends, with this score, without attending it.
    /// A standing that promises no more is dominated.
    pub(super) bystander: Score,
    /// A standing looks useless if it promises less than this with `useful_cakes`.
    pub(super) bar: Score,
    pub(super) useful_cakes: Cakes,
}

#[derive(Default)]
pub(super) struct Profile {
    /// By falling score.
    labels: Vec<Label>,
    pub(super) terms: Terms,
    /// Comparisons made, as a measure of work.
    pub(super) comparisons: u64,
}

impl Profile {
    pub(super) fn reset(&mut self, terms: Terms) {
        self.labels.clear();
        (self.terms, self.comparisons) = (terms, 0);
    }

    pub(super) fn labels(&self) -> &[Label] {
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
    pub(super) fn narrow(&mut self, width: usize) {
        let count = self.labels.len();
        if count > width {
            for place in 1..width {
                self.labels[place] = self.labels[place * (count - 1) / (width - 1)];
            }
            self.labels.truncate(width);
        }
    }

    /// Keeps at most `width` labels, by replacing the rest with one that dominates them all.
    pub(super) fn merge(&mut self, width: usize) {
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
