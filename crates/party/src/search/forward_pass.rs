//! One forward pass over the parties.

use super::accounts::{Accounts, WorkDone};
use super::agenda::Agenda;
use super::baseline::{BaselineTree, Foothold, Lead};
use super::effort::{Budget, Limit, cost};
use super::front::Fronts;
use super::incoming::IncomingLegs;
use super::label::{Label, LabelId};
use super::label_tree::LabelTree;
use super::leg_starts::LegStarts;
use super::mode::Mode;
use super::outlook::Outlook;
use super::pareto_set::{ParetoSet, Thresholds};
use super::score_to_go::ScoreToGo;
use crate::problem::Score;

/// A restricted pass thins its fronts here. With 200 shops, this many departures take 11 MB.
const MOST_DEPARTURES: usize = 12_000;

/// The tables of this many events ahead arrive in the cache while the present one is visited.
const PREFETCH_DISTANCE: usize = 2;

/// One party may keep this many times its even share of the labels that are left.
const LABEL_SHARES: usize = 32;

/// How to make a pass.
#[derive(Clone, Copy)]
pub(super) struct ForwardPass<'a> {
    pub(super) mode: Mode,
    /// The most labels that a party keeps.
    pub(super) width: usize,
    /// The most labels that all parties keep together, beyond one each.
    pub(super) most_labels: usize,
    /// What earlier passes found. Without it, no cakes are carried on from a party.
    pub(super) guidance: Option<(&'a BaselineTree, &'a ScoreToGo)>,
    /// For direct legs and carried cakes.
    pub(super) budget: Budget,
    /// Unless the pass is restricted, `budget` pays only for searches, and this for the rest.
    pub(super) scanning: u64,
}

/// What a pass that carries cakes keeps track of.
struct Guidance<'a> {
    to_go: &'a ScoreToGo,
    outlook: Outlook<'a>,
    lead: Lead<'a>,
}

struct PassState<'a> {
    pass: ForwardPass<'a>,
    agenda: &'a Agenda<'a>,
    guidance: Option<Guidance<'a>>,
    fronts: Fronts<'a>,
    starts: LegStarts,
    accounts: Accounts,
    /// The best total in sight. Without guidance, that is the best score so far.
    standard: Score,
    labels_left: usize,
    tree: LabelTree,
}

impl<'a> ForwardPass<'a> {
    /// The programme that is empty-handed after every party.
    pub(super) fn empty_handed(budget: Budget) -> Self {
        Self {
            mode: Mode::Restricted,
            width: 1,
            most_labels: 0,
            guidance: None,
            budget,
            scanning: 0,
        }
    }

    /// Visits the parties in order of their end, until the last or the limit.
    pub(super) fn run(self, agenda: &'a Agenda<'a>, limit: Limit) -> LabelTree {
        let mut state = PassState::new(self, agenda);
        state.keep_labels(0, &[Label::HOME]);
        let mut pareto_set = ParetoSet::default();
        for event in 1..agenda.events.len() {
            if state.tree.work >= limit.work || limit.deadline.has_passed_at_step(event - 1) {
                state.tree.has_gaps = true;
                break;
            }
            let time = agenda.events[event].end - agenda.events[event - 1].end;
            state.accounts.move_on(time, agenda.events.len() - event, limit.deadline);
            state.prefetch_after(event);
            state.visit(event, &mut pareto_set);
            state.keep_labels(event, pareto_set.labels());
        }
        debug_assert!(
            self.mode == Mode::Restricted || !state.fronts.is_thinned(),
            "only a restricted pass thins its fronts"
        );
        state.tree.has_gaps |= state.fronts.is_thinned();
        state.tree
    }
}

impl<'a> PassState<'a> {
    fn new(pass: ForwardPass<'a>, agenda: &'a Agenda<'a>) -> Self {
        let most_departures =
            if pass.mode == Mode::Restricted { MOST_DEPARTURES } else { usize::MAX };
        let guidance = pass.guidance.map(|(baseline, to_go)| Guidance {
            to_go,
            outlook: Outlook::new(agenda, baseline),
            lead: Lead::new(baseline),
        });
        Self {
            pass,
            agenda,
            guidance,
            fronts: Fronts::new(agenda, most_departures),
            starts: LegStarts::new(agenda),
            accounts: Accounts::new(pass.mode, pass.budget, pass.scanning, agenda),
            standard: 0,
            labels_left: pass.most_labels,
            tree: LabelTree::for_events(agenda.events.len()),
        }
    }

    /// Parties come in order of time, so each reads a random part of every table. The places to
    /// read are fetched first, and what is in them a few events later.
    fn prefetch_after(&self, index: usize) {
        let (soon, later) = (index + PREFETCH_DISTANCE, index + 2 * PREFETCH_DISTANCE);
        let Some(event) = self.agenda.events.get(later) else { return };
        self.agenda.atlas.prefetch_index(event.node);
        self.agenda.router.links().prefetch(event.node);
        self.starts.prefetch(event.node);
        if self.may_need_shops(soon) {
            self.agenda.prefetch(soon);
        }
    }

    /// Whether a shop leg into an event could look useful. In a restricted pass most cannot, and
    /// then nothing is read of the large tables.
    fn may_need_shops(&self, index: usize) -> bool {
        let Some(Guidance { to_go, lead, .. }) = &self.guidance else { return true };
        let Some(event) = self.agenda.events.get(index) else { return false };
        let margin = self.accounts.effort.margin();
        if self.pass.mode != Mode::Restricted || to_go.previous_on_path(index).is_some() {
            return true;
        }
        let carried = Score::from(to_go.useful_cakes(index, event.worth, margin)) * event.worth;
        lead.best_by_shop(index) + carried >= to_go.bar(index, self.standard, margin)
    }

    /// Empties `pareto_set`, and says what the labels of an event are measured against.
    fn prepare(&mut self, index: usize, bystander: Score, pareto_set: &mut ParetoSet) {
        let margin = self.accounts.effort.margin();
        let Some(Guidance { to_go, outlook, lead }) = &mut self.guidance else {
            let bar = self.standard.saturating_sub(margin);
            return pareto_set.reset(Thresholds { bystander, bar, par: 0, useful_cakes: 0 });
        };
        outlook.appraise(index, lead.least(), &self.agenda.router.links(), &mut pareto_set.worth);
        pareto_set.reset(Thresholds {
            bystander,
            bar: to_go.bar(index, self.standard, margin),
            par: to_go.bar(index, self.standard, 0),
            useful_cakes: to_go.useful_cakes(index, pareto_set.worth.most, margin),
        });
    }

    /// Fills `pareto_set` with the labels of one event.
    fn visit(&mut self, index: usize, pareto_set: &mut ParetoSet) {
        let (mode, event) = (self.pass.mode, self.agenda.events[index]);
        let needs_shops = self.may_need_shops(index);
        let (bystander, bystander_label) =
            if needs_shops { self.fronts.bystander(event) } else { (0, 0) };
        self.prepare(index, bystander, pareto_set);
        let to_go = self.guidance.as_ref().map(|guidance| guidance.to_go);
        let previous = to_go.and_then(|to_go| to_go.previous_on_path(index));
        // The earlier schedule is always followed, so that the search cannot die out.
        let may_drop = mode == Mode::Restricted && to_go.is_some() && previous.is_none();
        let least = if may_drop { pareto_set.thresholds.bar } else { 0 };
        let favourite = previous.and_then(|previous| self.tree.best_labels[previous]);

        let mut incoming = IncomingLegs {
            agenda: self.agenda,
            fronts: &self.fronts,
            labels: &self.tree.labels,
            links: &mut self.agenda.router.links(),
            pareto_set,
            accounts: &self.accounts,
            event,
            index: index as u32,
            mode,
            work: WorkDone::default(),
            spent_before: 0,
            has_gaps: false,
        };
        if needs_shops {
            incoming.add_best_shop_leg(least);
        }
        if needs_shops && to_go.is_some() {
            incoming.add_heavier_shop_legs();
        }
        incoming.add_direct_legs(&mut self.starts, favourite);
        if to_go.is_some() {
            incoming.add_light_shop_legs();
        }
        let work = incoming.work_done();
        self.tree.has_gaps |= incoming.has_gaps;
        debug_assert!(
            pareto_set.labels().is_sorted_by(|a, b| !a.dominates(b) && !b.dominates(a)),
            "no label of a Pareto set dominates its neighbour"
        );
        self.narrow(index, pareto_set);
        self.pay(work, pareto_set);
        if to_go.is_none() {
            self.reward(pareto_set.labels().first());
            let best = pareto_set.labels().first().map(|best| (best.balance.score, best.parent));
            let (score, parent) = best.unwrap_or((bystander, bystander_label));
            self.tree.footholds.push(Foothold { score, parent: self.tree.label(parent).event });
        }
    }

    /// Earns work if the best label is a walk from another cell, and sets a record.
    fn reward(&mut self, best: Option<&Label>) {
        let node = |label: &Label| self.agenda.events[label.event as usize].node;
        let is_paying_walk = |label: &Label| {
            label.shop.is_none()
                && label.balance.score > self.tree.score()
                && node(label) != node(self.tree.label(label.parent))
        };
        if let Some(label) = best.filter(|label| is_paying_walk(label)) {
            // Its part of the final score, if the score goes on rising at the same rate.
            let rise = 1.0 - self.tree.score() as f64 / label.balance.score as f64;
            let end = self.agenda.events[label.event as usize].end;
            self.accounts.reward_walk(rise * end as f64 / self.agenda.horizon() as f64);
        }
    }

    fn narrow(&mut self, index: usize, pareto_set: &mut ParetoSet) {
        let share = self.labels_left / (self.agenda.events.len() - index).div_ceil(LABEL_SHARES);
        let width = self.pass.width.min(1 + share);
        if self.pass.mode == Mode::Relaxed {
            pareto_set.merge(width);
        } else {
            self.tree.has_gaps |= pareto_set.labels().len() > width;
            pareto_set.narrow(width);
        }
        self.labels_left -= pareto_set.labels().len().saturating_sub(1);
    }

    fn pay(&mut self, work: WorkDone, pareto_set: &ParetoSet) {
        let labels = pareto_set.labels().len() as u64;
        let scanning = work.scanning + cost::LABEL * labels.saturating_sub(1);
        self.accounts.pay(WorkDone { scanning, ..work });
        let departure = labels.min(1) * (cost::LABEL + self.agenda.router.shops().len() as u64);
        let outlets = cost::PAIR * pareto_set.worth.outlets.len() as u64;
        self.tree.work +=
            cost::EVENT + departure + outlets + work.shopping + work.searching + scanning;
    }

    /// Stores an event's labels, best first, and lets later parties start from them.
    fn keep_labels(&mut self, index: usize, labels: &[Label]) {
        debug_assert!(
            labels.is_sorted_by(|a, b| a.balance.score >= b.balance.score),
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
        let score = labels.first().map(|label| label.balance.score);
        if let Some(guidance) = &mut self.guidance {
            guidance.lead.push(score.unwrap_or(0));
        }
        let Some(score) = score else { return };
        if score > tree.score() {
            tree.best = first;
        }
        self.standard = match &self.guidance {
            Some(guidance) => guidance.to_go.standard_after(self.standard, index, score),
            None => tree.score(),
        };
        self.fronts.leave(index, score, first);
        let promise = labels.iter().map(Label::promise).fold(score, Score::max);
        self.starts.push(
            self.agenda.events[index],
            first..first + labels.len() as LabelId,
            promise,
        );
    }
}
