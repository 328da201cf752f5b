//! One forward pass over the parties.

use super::agenda::Agenda;
use super::effort::{Budget, Effort, cost};
use super::front::Fronts;
use super::guide::Guide;
use super::inbound::{Inbound, Profile, Terms, Work};
use super::label::{Label, LabelId, Standing};
use super::outcome::Outcome;
use super::sources::Sources;
use crate::Deadline;
use crate::problem::{Cakes, Score, Time};

/// With 200 shops, this many departures take 11 MB.
const MOST_DEPARTURES: usize = 12_000;

/// What becomes of a leg that looks useless, or that there is no work left for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Doubt {
    /// It is left out. Every label is then a real schedule.
    Drop,
    /// It is taken to be as fast as it might be. No real schedule then beats the best label.
    Assume,
}

/// How to sweep.
#[derive(Clone, Copy)]
pub(crate) struct Sweep<'a> {
    /// Whether cakes may be carried on from a party.
    pub(crate) carries: bool,
    /// The most labels that a party keeps.
    pub(crate) width: usize,
    pub(crate) doubt: Doubt,
    /// Without one, every leg looks useful.
    pub(crate) guide: Option<&'a Guide>,
    /// For direct legs and carried cakes.
    pub(crate) budget: Budget,
}

struct Pass<'a> {
    sweep: Sweep<'a>,
    agenda: &'a Agenda<'a>,
    fronts: Fronts<'a>,
    sources: Sources,
    effort: Effort,
    /// The best total in sight, by the guide.
    standard: Score,
    outcome: Outcome,
}

impl<'a> Sweep<'a> {
    /// The programme that is empty-handed after every party.
    pub(crate) const EMPTY_HANDED: Self = Self {
        carries: false,
        width: 1,
        doubt: Doubt::Drop,
        guide: None,
        budget: Budget { work: 20_000_000, margin: 0, tries_all: true },
    };

    /// Visits the parties in order of their end, until the last or the deadline.
    pub(crate) fn run(self, agenda: &'a Agenda<'a>, deadline: Deadline) -> Outcome {
        self.run_while(agenda, |event| event % 16 != 1 || !deadline.has_passed())
    }

    /// The same, until `goes_on` refuses the index of the next event.
    pub(crate) fn run_while(
        self,
        agenda: &'a Agenda<'a>,
        goes_on: impl Fn(usize) -> bool,
    ) -> Outcome {
        let most_departures = if self.doubt == Doubt::Drop { MOST_DEPARTURES } else { usize::MAX };
        let mut pass = Pass {
            sweep: self,
            agenda,
            fronts: Fronts::new(agenda, most_departures),
            sources: Sources::new(agenda),
            effort: Effort::new(self.budget, agenda.events.len(), agenda.longest()),
            standard: 0,
            outcome: Outcome { labels: Vec::new(), best_labels: Vec::new(), best: 0 },
        };
        let home =
            Label { standing: Standing::HOME, event: 0, parent: 0, shop: None, is_assumed: false };
        pass.keep_labels(0, &[home]);
        let mut profile = Profile::default();
        for event in (1..agenda.events.len()).take_while(|&event| goes_on(event)) {
            agenda.prefetch(event + 2);
            pass.visit(event, &mut profile);
            pass.keep_labels(event, profile.labels());
        }
        pass.outcome
    }
}

impl Pass<'_> {
    /// The most that a cake in hand can earn after an event.
    fn worth(&self, index: usize) -> Time {
        if self.sweep.carries { self.agenda.events[index].worth } else { 0 }
    }

    fn terms(&self, index: usize) -> Terms {
        let worth = self.worth(index);
        let bystander = self.fronts.bystander(self.agenda.events[index]);
        let Some(guide) = self.sweep.guide else {
            return Terms { worth, bystander, bar: 0, par: 0, useful_cakes: Cakes::MAX };
        };
        let margin = self.effort.margin();
        let bar = guide.bar(index, self.standard, margin);
        let par = guide.bar(index, self.standard, 0);
        Terms { worth, bystander, bar, par, useful_cakes: guide.useful_cakes(index, worth, margin) }
    }

    /// Fills `profile` with the labels of one event.
    fn visit(&mut self, index: usize, profile: &mut Profile) {
        let Sweep { carries, width, doubt, guide, .. } = self.sweep;
        profile.reset(self.terms(index));
        // The guide's own schedule is always followed, so that the search cannot die out.
        let may_drop = doubt == Doubt::Drop && !guide.is_some_and(|guide| guide.is_on_path(index));
        let least = if may_drop { profile.terms.bar } else { 0 };

        let mut inbound = Inbound {
            agenda: self.agenda,
            fronts: &self.fronts,
            labels: &self.outcome.labels,
            links: &mut self.agenda.router.links(),
            profile,
            effort: &self.effort,
            event: self.agenda.events[index],
            index: index as u32,
            doubt,
            carries,
            work: Work::default(),
        };
        inbound.add_best_shop_leg(least);
        if carries {
            inbound.add_heavier_shop_legs();
        }
        inbound.add_direct_legs(&self.sources);
        if carries {
            inbound.add_light_shop_legs();
        }
        let mut work = inbound.work_done();
        match doubt {
            Doubt::Drop => {
                profile.narrow(width);
                work += cost::LABEL * profile.labels().len().saturating_sub(1) as u64;
            }
            Doubt::Assume => profile.merge(width),
        }
        self.effort.spend(work);
    }

    /// Stores an event's labels, best first, and lets later parties start from them.
    fn keep_labels(&mut self, index: usize, labels: &[Label]) {
        let outcome = &mut self.outcome;
        let first = outcome.labels.len() as LabelId;
        outcome.labels.extend_from_slice(labels);
        outcome.best_labels.push(labels.first().map(|_| first));
        let Some(score) = labels.first().map(|label| label.standing.score) else { return };
        if score > outcome.score() {
            outcome.best = first;
        }
        if let Some(guide) = self.sweep.guide {
            self.standard = guide.standard_after(self.standard, index, score);
        }
        self.fronts.leave(index, score, first);
        let promises = labels.iter().map(|label| label.standing.promise(self.worth(index)));
        let promise = promises.fold(score, Score::max);
        self.sources.push(
            self.agenda.events[index],
            first..first + labels.len() as LabelId,
            promise,
        );
    }
}
