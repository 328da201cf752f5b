//! Runs passes, each guided by the one before. The best score only rises and the bound only falls.

use super::baseline::BaselineTree;
use super::budgets::{Round, first_budget};
use super::event_dag::EventDag;
use super::forward_pass::ForwardPass;
use super::itinerary::Itinerary;
use super::label_tree::LabelTree;
use super::mode::Mode;
use super::repair::repaired;
use super::score_to_go::ScoreToGo;
use super::work::{Limit, cost};
use crate::Deadline;
use crate::problem::Score;

/// A search in progress.
pub struct Rounds<'a> {
    dag: &'a EventDag<'a>,
    /// The remaining work and time.
    limit: Limit,
    baseline: BaselineTree,
    latest: LabelTree,
    best: Itinerary,
    bound: Option<Score>,
}

impl<'a> Rounds<'a> {
    /// Runs the empty-handed pass.
    pub fn start(dag: &'a EventDag<'a>, deadline: Deadline) -> Self {
        let limit = Limit { work: u64::MAX, deadline };
        let mut latest = ForwardPass::empty_handed(first_budget(dag.events.len())).run(dag, limit);
        let baseline = BaselineTree::new(std::mem::take(&mut latest.baseline));
        let best = Itinerary::along(&latest.path());
        Self { dag, limit, baseline, latest, best, bound: None }
    }

    pub fn best(&self) -> &Itinerary {
        &self.best
    }

    /// A score that no schedule exceeds, if a round has proved one.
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
        self.latest.best_labels.len() < self.dag.events.len()
    }

    /// Whether the latest pass skipped a leg that it wanted to scan.
    pub fn was_short_of_work(&self) -> bool {
        self.latest.is_incomplete
    }

    /// The work of the latest forward pass.
    pub fn latest_work(&self) -> u64 {
        self.latest.work
    }

    /// Whether `round` could add anything: the optimum is not proved, there is time left, and the
    /// remaining work exceeds the budget of the round's backward pass.
    pub fn can_run(&self, round: Round) -> bool {
        !self.is_proved()
            && !self.is_unfinished()
            && !self.limit.deadline.has_passed()
            && self.limit.work > round.backward.work
    }

    pub fn run(&mut self, Round { mode, backward, forward, scanning, width, max_labels }: Round) {
        let dag = self.dag;
        let earlier = std::mem::take(&mut self.latest);
        let to_go = ScoreToGo::new(dag, &earlier, backward, self.limit.deadline);
        drop(earlier);
        self.limit.spend(to_go.work);
        let guidance = Some((&self.baseline, &to_go));
        let pass = ForwardPass { mode, width, max_labels, guidance, budget: forward, scanning };
        self.latest = pass.run(dag, self.limit);
        self.limit.spend(self.latest.work);
        if mode != Mode::Restricted && !self.latest.is_incomplete {
            self.bound = Some(self.latest.score().min(self.bound.unwrap_or(Score::MAX)));
        }
        let mut path = self.latest.path();
        if path.iter().any(|label| label.is_assumed) {
            let settled = dag.router.trips().settled();
            path = repaired(dag, &path, self.limit.deadline);
            let settled = dag.router.trips().settled() - settled;
            self.limit.spend(cost::SETTLED_NODE * settled + cost::SEARCH * path.len() as u64);
        }
        self.best = self.best.combined(&Itinerary::along(&path), dag);
        debug_assert!(
            self.bound.is_none_or(|bound| bound >= self.best.score()),
            "the bound is at least the score of every known schedule"
        );
    }
}
