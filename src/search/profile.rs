//! The undominated labels of the party that a sweep is visiting.

use super::label::{Label, Standing};
use crate::problem::{Score, Time};

#[derive(Default)]
pub(super) struct Profile {
    /// By falling score.
    labels: Vec<Label>,
    worth: Time,
    /// A standing that promises less than this looks useless.
    bar: Score,
    /// Comparisons made, as a measure of work.
    pub(super) comparisons: u64,
}

impl Profile {
    pub(super) fn reset(&mut self, worth: Time, bar: Score) {
        self.labels.clear();
        (self.worth, self.bar, self.comparisons) = (worth, bar, 0);
    }

    pub(super) fn labels(&self) -> &[Label] {
        &self.labels
    }

    pub(super) fn worth(&self) -> Time {
        self.worth
    }

    pub(super) fn bar(&self) -> Score {
        self.bar
    }

    pub(super) fn best_score(&self) -> Score {
        self.labels.first().map_or(0, |label| label.standing.score)
    }

    pub(super) fn is_promising(&self, standing: Standing) -> bool {
        standing.promise(self.worth) >= self.bar
    }

    pub(super) fn is_undominated(&mut self, standing: Standing) -> bool {
        self.comparisons += 1;
        for label in &self.labels {
            if label.standing.score < standing.score {
                break;
            }
            self.comparisons += 1;
            if label.standing.dominates(standing, self.worth) {
                return false;
            }
        }
        true
    }

    pub(super) fn offer(&mut self, label: Label) {
        let standing = label.standing;
        if self.is_undominated(standing) {
            self.comparisons += self.labels.len() as u64;
            self.labels.retain(|other| !standing.dominates(other.standing, self.worth));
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
}
