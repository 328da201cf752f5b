//! Pass after pass, each led by the one before. The schedule only rises and the bound only falls.

use super::agenda::Agenda;
use super::baseline::BaselineTree;
use super::budgets::{Round, first_budget};
use super::effort::{Limit, cost};
use super::forward_pass::ForwardPass;
use super::itinerary::Itinerary;
use super::label_tree::LabelTree;
use super::mode::Mode;
use super::repair::repaired;
use super::score_to_go::ScoreToGo;
use crate::Deadline;
use crate::problem::Score;

/// A search in progress.
pub struct Rounds<'a> {
    agenda: &'a Agenda<'a>,
    /// What is left.
    limit: Limit,
    baseline: BaselineTree,
    latest: LabelTree,
    best: Itinerary,
    bound: Option<Score>,
}

impl<'a> Rounds<'a> {
    /// Makes the empty-handed pass.
    pub fn start(agenda: &'a Agenda<'a>, deadline: Deadline) -> Self {
        let limit = Limit { work: u64::MAX, deadline };
        let mut latest =
            ForwardPass::empty_handed(first_budget(agenda.events.len())).run(agenda, limit);
        let baseline = BaselineTree::new(std::mem::take(&mut latest.footholds));
        let best = Itinerary::along(&latest.path());
        Self { agenda, limit, baseline, latest, best, bound: None }
    }

    pub fn best(&self) -> &Itinerary {
        &self.best
    }

    /// No schedule scores more.
    pub(crate) fn bound(&self) -> Option<Score> {
        self.bound
    }

    fn is_proved(&self) -> bool {
        self.bound == Some(self.best.score())
    }

    pub fn set_limit(&mut self, limit: Limit) {
        self.limit = limit;
    }

    /// Whether the latest pass stopped before the last event.
    pub fn is_unfinished(&self) -> bool {
        self.latest.best_labels.len() < self.agenda.events.len()
    }

    /// Whether the latest pass left out a leg that it wanted to look at.
    pub fn was_short_of_work(&self) -> bool {
        self.latest.has_gaps
    }

    /// What the latest forward pass cost.
    pub fn latest_work(&self) -> u64 {
        self.latest.work
    }

    /// Whether `round` could add anything: the optimum is in doubt, there is time, and the work
    /// would last beyond its backward pass.
    pub fn can_play(&self, round: Round) -> bool {
        !self.is_proved()
            && !self.is_unfinished()
            && !self.limit.deadline.has_passed()
            && self.limit.work > round.backward.work
    }

    pub fn play(&mut self, Round { mode, backward, forward, scanning, width, most_labels }: Round) {
        let agenda = self.agenda;
        let earlier = std::mem::take(&mut self.latest);
        let to_go = ScoreToGo::new(agenda, &earlier, backward, self.limit.deadline);
        drop(earlier);
        self.limit.spend(to_go.work);
        let guidance = Some((&self.baseline, &to_go));
        let pass = ForwardPass { mode, width, most_labels, guidance, budget: forward, scanning };
        self.latest = pass.run(agenda, self.limit);
        self.limit.spend(self.latest.work);
        if mode != Mode::Restricted && !self.latest.has_gaps {
            self.bound = Some(self.latest.score().min(self.bound.unwrap_or(Score::MAX)));
        }
        let mut path = self.latest.path();
        if path.iter().any(|label| label.is_assumed) {
            let settled = agenda.router.links().settled();
            path = repaired(agenda, &path, self.limit.deadline);
            let settled = agenda.router.links().settled() - settled;
            self.limit.spend(cost::SETTLED_NODE * settled + cost::SEARCH * path.len() as u64);
        }
        self.best = self.best.combined(&Itinerary::along(&path), agenda);
        debug_assert!(
            self.bound.is_none_or(|bound| bound >= self.best.score()),
            "the bound is at least the score of every known schedule"
        );
    }
}
