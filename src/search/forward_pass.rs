//! One forward pass over the parties.

use super::agenda::Agenda;
use super::effort::{Budget, Effort, cost};
use super::front::Fronts;
use super::incoming::{IncomingLegs, WorkDone};
use super::label::{Balance, Label, LabelId};
use super::label_tree::LabelTree;
use super::leg_starts::LegStarts;
use super::mode::Mode;
use super::pareto_set::{ParetoSet, Thresholds};
use super::score_to_go::ScoreToGo;
use crate::Deadline;
use crate::problem::{Cakes, Score, Time};

/// With 200 shops, this many departures take 11 MB.
const MOST_DEPARTURES: usize = 12_000;

/// Enough for the direct legs of a small test, and about a tenth of a large test's shop legs.
const EMPTY_HANDED_WORK: u64 = 20_000_000;

/// The tables of this many events ahead arrive in the cache while the present one is visited.
const PREFETCH_DISTANCE: usize = 2;

/// How to make a pass.
#[derive(Clone, Copy)]
pub(crate) struct ForwardPass<'a> {
    /// Whether cakes may be carried on from a party.
    pub(crate) carries: bool,
    /// The most labels that a party keeps.
    pub(crate) width: usize,
    pub(crate) mode: Mode,
    /// Without one, every leg looks useful.
    pub(crate) to_go: Option<&'a ScoreToGo>,
    /// For direct legs and carried cakes.
    pub(crate) budget: Budget,
}

struct PassState<'a> {
    pass: ForwardPass<'a>,
    agenda: &'a Agenda<'a>,
    fronts: Fronts<'a>,
    sources: LegStarts,
    effort: Effort,
    /// The best total in sight, by the score to go.
    standard: Score,
    tree: LabelTree,
}

impl<'a> ForwardPass<'a> {
    /// The programme that is empty-handed after every party.
    pub(crate) const EMPTY_HANDED: Self = Self {
        carries: false,
        width: 1,
        mode: Mode::Restricted,
        to_go: None,
        budget: Budget { work: EMPTY_HANDED_WORK, margin: 0, tries_all: true },
    };

    /// Visits the parties in order of their end, until the last or the deadline.
    pub(crate) fn run(self, agenda: &'a Agenda<'a>, deadline: Deadline) -> LabelTree {
        self.run_while(agenda, |event| !deadline.has_passed_at_step(event - 1))
    }

    /// The same, until `goes_on` refuses the index of the next event.
    pub(crate) fn run_while(
        self,
        agenda: &'a Agenda<'a>,
        goes_on: impl Fn(usize) -> bool,
    ) -> LabelTree {
        let most_departures =
            if self.mode == Mode::Restricted { MOST_DEPARTURES } else { usize::MAX };
        let mut pass = PassState {
            pass: self,
            agenda,
            fronts: Fronts::new(agenda, most_departures),
            sources: LegStarts::new(agenda),
            effort: Effort::new(self.budget, agenda.events.len(), agenda.longest()),
            standard: 0,
            tree: LabelTree { labels: Vec::new(), best_labels: Vec::new(), best: 0 },
        };
        let home =
            Label { balance: Balance::HOME, event: 0, parent: 0, shop: None, is_assumed: false };
        pass.keep_labels(0, &[home]);
        let mut pareto_set = ParetoSet::default();
        for event in (1..agenda.events.len()).take_while(|&event| goes_on(event)) {
            agenda.prefetch(event + PREFETCH_DISTANCE);
            pass.visit(event, &mut pareto_set);
            pass.keep_labels(event, pareto_set.labels());
        }
        pass.tree
    }
}

impl PassState<'_> {
    /// The most that a cake in hand can earn after an event.
    fn worth(&self, index: usize) -> Time {
        if self.pass.carries { self.agenda.events[index].worth } else { 0 }
    }

    fn thresholds(&self, index: usize) -> Thresholds {
        let worth = self.worth(index);
        let bystander = self.fronts.bystander(self.agenda.events[index]);
        let Some(to_go) = self.pass.to_go else {
            return Thresholds { worth, bystander, bar: 0, par: 0, useful_cakes: Cakes::MAX };
        };
        let margin = self.effort.margin();
        let bar = to_go.bar(index, self.standard, margin);
        let par = to_go.bar(index, self.standard, 0);
        Thresholds {
            worth,
            bystander,
            bar,
            par,
            useful_cakes: to_go.useful_cakes(index, worth, margin),
        }
    }

    /// Fills `pareto_set` with the labels of one event.
    fn visit(&mut self, index: usize, pareto_set: &mut ParetoSet) {
        let ForwardPass { carries, width, mode, to_go, .. } = self.pass;
        pareto_set.reset(self.thresholds(index));
        // The earlier schedule is always followed, so that the search cannot die out.
        let may_drop =
            mode == Mode::Restricted && !to_go.is_some_and(|to_go| to_go.is_on_path(index));
        let least = if may_drop { pareto_set.thresholds.bar } else { 0 };

        let mut incoming = IncomingLegs {
            agenda: self.agenda,
            fronts: &self.fronts,
            labels: &self.tree.labels,
            links: &mut self.agenda.router.links(),
            pareto_set,
            effort: &self.effort,
            event: self.agenda.events[index],
            index: index as u32,
            mode,
            carries,
            work: WorkDone::default(),
        };
        incoming.add_best_shop_leg(least);
        if carries {
            incoming.add_heavier_shop_legs();
        }
        incoming.add_direct_legs(&self.sources);
        if carries {
            incoming.add_light_shop_legs();
        }
        let mut work = incoming.work_done();
        match mode {
            Mode::Restricted => {
                pareto_set.narrow(width);
                work += cost::LABEL * pareto_set.labels().len().saturating_sub(1) as u64;
            }
            Mode::Relaxed => pareto_set.merge(width),
        }
        self.effort.spend(work);
    }

    /// Stores an event's labels, best first, and lets later parties start from them.
    fn keep_labels(&mut self, index: usize, labels: &[Label]) {
        debug_assert!(labels.is_sorted_by(|a, b| a.balance.score >= b.balance.score));
        let tree = &mut self.tree;
        let first = tree.labels.len() as LabelId;
        tree.labels.extend_from_slice(labels);
        tree.best_labels.push(labels.first().map(|_| first));
        let Some(score) = labels.first().map(|label| label.balance.score) else { return };
        if score > tree.score() {
            tree.best = first;
        }
        if let Some(to_go) = self.pass.to_go {
            self.standard = to_go.standard_after(self.standard, index, score);
        }
        self.fronts.leave(index, score, first);
        let promises = labels.iter().map(|label| label.balance.promise(self.worth(index)));
        let promise = promises.fold(score, Score::max);
        self.sources.push(
            self.agenda.events[index],
            first..first + labels.len() as LabelId,
            promise,
        );
    }
}
