//! One forward pass over the parties.

use super::baseline::{BaselineLabel, BaselineTree, Lead};
use super::event_dag::EventDag;
use super::front::Fronts;
use super::incoming::IncomingLegs;
use super::label::{Label, LabelId};
use super::label_tree::LabelTree;
use super::leg_sources::LegSources;
use super::mode::Mode;
use super::pareto_set::{ParetoSet, Thresholds};
use super::pass_credit::{PassCredit, WorkDone};
use super::score_to_go::ScoreToGo;
use super::value_estimator::ValueEstimator;
use super::work::{Budget, Limit, cost};
use crate::problem::Score;

/// A restricted pass thins its fronts above this many departures. With 200 shops they take 11 MB.
const MAX_DEPARTURES: usize = 12_000;

/// The table entries of an event are prefetched this many events before its visit.
const PREFETCH_DISTANCE: usize = 2;

/// One party may keep this many times its equal share of the remaining labels.
const LABEL_SHARES: usize = 32;

/// The settings of a forward pass.
#[derive(Clone, Copy)]
pub(super) struct ForwardPass<'a> {
    pub(super) mode: Mode,
    /// The most labels that a party keeps.
    pub(super) width: usize,
    /// The most labels that all parties keep together, beyond one each.
    pub(super) max_labels: usize,
    /// The results of earlier passes. Without them, the pass carries no cakes on from a party.
    pub(super) guidance: Option<(&'a BaselineTree, &'a ScoreToGo)>,
    /// The budget for direct legs and carried cakes.
    pub(super) budget: Budget,
    /// The work for scanning, unless the pass is restricted. `budget` then pays only for searches.
    pub(super) scanning: u64,
}

/// The extra state of a pass that carries cakes.
struct Guidance<'a> {
    to_go: &'a ScoreToGo,
    estimator: ValueEstimator<'a>,
    lead: Lead<'a>,
}

struct PassState<'a> {
    pass: ForwardPass<'a>,
    dag: &'a EventDag<'a>,
    guidance: Option<Guidance<'a>>,
    fronts: Fronts<'a>,
    sources: LegSources,
    credit: PassCredit,
    /// The best known score plus score to go. Without guidance, this is the best score so far.
    best_total: Score,
    labels_left: usize,
    tree: LabelTree,
}

impl<'a> ForwardPass<'a> {
    /// A pass in which the walker is empty-handed after every party.
    pub(super) fn empty_handed(budget: Budget) -> Self {
        Self {
            mode: Mode::Restricted,
            width: 1,
            max_labels: 0,
            guidance: None,
            budget,
            scanning: 0,
        }
    }

    /// Visits the parties in order of their end. Stops early at `limit`.
    pub(super) fn run(self, dag: &'a EventDag<'a>, limit: Limit) -> LabelTree {
        let mut state = PassState::new(self, dag);
        state.keep_labels(0, &[Label::HOME]);
        let mut pareto_set = ParetoSet::default();
        for event in 1..dag.events.len() {
            if state.tree.work >= limit.work || limit.deadline.has_passed_at_step(event - 1) {
                state.tree.is_incomplete = true;
                break;
            }
            let time = dag.events[event].end - dag.events[event - 1].end;
            state.credit.advance(time, dag.events.len() - event, limit.deadline);
            state.prefetch_after(event);
            state.visit(event, &mut pareto_set);
            state.keep_labels(event, pareto_set.labels());
        }
        debug_assert!(
            self.mode == Mode::Restricted || !state.fronts.is_thinned(),
            "only a restricted pass thins its fronts"
        );
        state.tree.is_incomplete |= state.fronts.is_thinned();
        state.tree
    }
}

impl<'a> PassState<'a> {
    fn new(pass: ForwardPass<'a>, dag: &'a EventDag<'a>) -> Self {
        let max_departures =
            if pass.mode == Mode::Restricted { MAX_DEPARTURES } else { usize::MAX };
        let guidance = pass.guidance.map(|(baseline, to_go)| Guidance {
            to_go,
            estimator: ValueEstimator::new(dag, baseline),
            lead: Lead::new(baseline),
        });
        Self {
            pass,
            dag,
            guidance,
            fronts: Fronts::new(dag, max_departures),
            sources: LegSources::new(dag),
            credit: PassCredit::new(pass.mode, pass.budget, pass.scanning, dag),
            best_total: 0,
            labels_left: pass.max_labels,
            tree: LabelTree::for_events(dag.events.len()),
        }
    }

    /// Parties come in order of time, so each reads a random part of every table. An event's
    /// indices are prefetched first, and the entries that they point to a few events later.
    fn prefetch_after(&self, index: usize) {
        let (soon, later) = (index + PREFETCH_DISTANCE, index + 2 * PREFETCH_DISTANCE);
        let Some(event) = self.dag.events.get(later) else { return };
        self.dag.atlas.prefetch_index(event.node);
        self.dag.router.trips().prefetch(event.node);
        self.sources.prefetch(event.node);
        if self.may_need_shops(soon) {
            self.dag.prefetch(soon);
        }
    }

    /// Whether a shop leg into an event could look useful. In a restricted pass most shop legs
    /// cannot, and then the large tables are not read.
    fn may_need_shops(&self, index: usize) -> bool {
        let Some(Guidance { to_go, lead, .. }) = &self.guidance else { return true };
        let Some(event) = self.dag.events.get(index) else { return false };
        let margin = self.credit.main.margin();
        if self.pass.mode != Mode::Restricted || to_go.previous_on_path(index).is_some() {
            return true;
        }
        let carried =
            Score::from(to_go.useful_cakes(index, event.cake_value, margin)) * event.cake_value;
        lead.best_by_shop(index) + carried >= to_go.threshold(index, self.best_total, margin)
    }

    /// Empties `pareto_set`, and sets its thresholds and cake values for an event.
    fn prepare(&mut self, index: usize, skip_score: Score, pareto_set: &mut ParetoSet) {
        let margin = self.credit.main.margin();
        let Some(Guidance { to_go, estimator, lead }) = &mut self.guidance else {
            let useful = self.best_total.saturating_sub(margin);
            return pareto_set.reset(Thresholds { skip_score, useful, ..Thresholds::default() });
        };
        let values = &mut pareto_set.cake_values;
        estimator.fill_values(index, lead.guaranteed(), &self.dag.router.trips(), values);
        pareto_set.reset(Thresholds {
            skip_score,
            useful: to_go.threshold(index, self.best_total, margin),
            improving: to_go.threshold(index, self.best_total, 0),
            useful_cakes: to_go.useful_cakes(index, pareto_set.cake_values.max, margin),
        });
    }

    /// Fills `pareto_set` with the labels of one event.
    fn visit(&mut self, index: usize, pareto_set: &mut ParetoSet) {
        let (mode, event) = (self.pass.mode, self.dag.events[index]);
        let needs_shops = self.may_need_shops(index);
        let (skip_score, skip_label) =
            if needs_shops { self.fronts.skip_score(event) } else { (0, 0) };
        self.prepare(index, skip_score, pareto_set);
        let to_go = self.guidance.as_ref().map(|guidance| guidance.to_go);
        let previous = to_go.and_then(|to_go| to_go.previous_on_path(index));
        // Events of the earlier schedule are never dropped, so that some label always survives.
        let may_drop = mode == Mode::Restricted && to_go.is_some() && previous.is_none();
        let min_score = if may_drop { pareto_set.thresholds.useful } else { 0 };
        let preferred = previous.and_then(|previous| self.tree.best_labels[previous]);

        let mut incoming = IncomingLegs {
            dag: self.dag,
            fronts: &self.fronts,
            labels: &self.tree.labels,
            trips: &mut self.dag.router.trips(),
            pareto_set,
            credit: &self.credit,
            event,
            index: index as u32,
            mode,
            work: WorkDone::default(),
            spent_before: 0,
            is_incomplete: false,
        };
        if needs_shops {
            incoming.add_best_shop_leg(min_score);
        }
        if needs_shops && to_go.is_some() {
            incoming.add_heavier_shop_legs();
        }
        incoming.add_direct_legs(&mut self.sources, preferred);
        if to_go.is_some() {
            incoming.add_light_shop_legs();
        }
        let work = incoming.work_done();
        self.tree.is_incomplete |= incoming.is_incomplete;
        debug_assert!(
            pareto_set.labels().is_sorted_by(|a, b| !a.dominates(b) && !b.dominates(a)),
            "no label of a Pareto set dominates its neighbour"
        );
        self.limit_width(index, pareto_set);
        self.pay(work, pareto_set);
        if to_go.is_none() {
            self.reward(pareto_set.labels().first());
            let best = pareto_set.labels().first().map(|best| (best.resources.score, best.parent));
            let (score, parent) = best.unwrap_or((skip_score, skip_label));
            self.tree.baseline.push(BaselineLabel { score, parent: self.tree.label(parent).event });
        }
    }

    /// Earns credit if the best label comes by a direct leg from another cell, and is a new best score.
    fn reward(&mut self, best: Option<&Label>) {
        let node = |label: &Label| self.dag.events[label.event as usize].node;
        let is_paying_walk = |label: &Label| {
            label.shop.is_none()
                && label.resources.score > self.tree.score()
                && node(label) != node(self.tree.label(label.parent))
        };
        if let Some(label) = best.filter(|label| is_paying_walk(label)) {
            // The leg's share of the final score, if the score keeps rising at the same rate.
            let rise = 1.0 - self.tree.score() as f64 / label.resources.score as f64;
            let end = self.dag.events[label.event as usize].end;
            self.credit.reward_walk(rise * end as f64 / self.dag.horizon() as f64);
        }
    }

    fn limit_width(&mut self, index: usize, pareto_set: &mut ParetoSet) {
        let share = self.labels_left / (self.dag.events.len() - index).div_ceil(LABEL_SHARES);
        let width = self.pass.width.min(1 + share);
        if self.pass.mode == Mode::Relaxed {
            pareto_set.merge(width);
        } else {
            self.tree.is_incomplete |= pareto_set.labels().len() > width;
            pareto_set.thin(width);
        }
        self.labels_left -= pareto_set.labels().len().saturating_sub(1);
    }

    fn pay(&mut self, work: WorkDone, pareto_set: &ParetoSet) {
        let labels = pareto_set.labels().len() as u64;
        let scanning = work.scanning + cost::LABEL * labels.saturating_sub(1);
        self.credit.pay(WorkDone { scanning, ..work });
        let departure = labels.min(1) * (cost::LABEL + self.dag.router.shops().len() as u64);
        let sinks = cost::PAIR * pareto_set.cake_values.sinks.len() as u64;
        self.tree.work +=
            cost::EVENT + departure + sinks + work.best_shop_leg + work.searching + scanning;
    }

    /// Stores an event's labels, best first, and lets later legs start from them.
    fn keep_labels(&mut self, index: usize, labels: &[Label]) {
        debug_assert!(
            labels.is_sorted_by(|a, b| a.resources.score >= b.resources.score),
            "an event's labels are sorted by falling score"
        );
        debug_assert!(
            self.pass.mode != Mode::Restricted || labels.iter().all(|label| !label.is_assumed),
            "a restricted pass assumes nothing"
        );
        let tree = &mut self.tree;
        let first = tree.labels.len() as LabelId;
        tree.labels.extend_from_slice(labels);
        tree.best_labels.push(labels.first().map(|_| first));
        let score = labels.first().map(|label| label.resources.score);
        if let Some(guidance) = &mut self.guidance {
            guidance.lead.push(score.unwrap_or(0));
        }
        let Some(score) = score else { return };
        if score > tree.score() {
            tree.best = first;
        }
        self.best_total = match &self.guidance {
            Some(guidance) => guidance.to_go.best_total_after(self.best_total, index, score),
            None => tree.score(),
        };
        self.fronts.leave(index, score, first);
        let label_bound = labels.iter().map(Label::label_bound).fold(score, Score::max);
        self.sources.push(
            self.dag.events[index],
            first..first + labels.len() as LabelId,
            label_bound,
        );
    }
}
