//! One forward pass over the parties.

use super::agenda::Agenda;
use super::direct_legs::{DirectLegs, Source};
use super::effort::{Budget, Effort};
use super::front::Fronts;
use super::guide::Guide;
use super::label::{Label, LabelId, Standing};
use super::outcome::Outcome;
use super::profile::{Profile, Terms};
use super::shop_legs::ShopLegs;
use crate::Deadline;
use crate::problem::{Cakes, Score};

/// With 200 shops, this many departures take 11 MB.
const MOST_DEPARTURES: usize = 12_000;

/// Work, in the units of `Effort`, charged for keeping a label. It bounds their memory too.
const LABEL_COST: u64 = 200;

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
    sources: Vec<Source>,
    /// For each node, the latest of `sources` there.
    last_sources: Vec<Option<u32>>,
    profile: Profile,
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
            sources: Vec::new(),
            last_sources: vec![None; agenda.router.grid().node_count()],
            profile: Profile::default(),
            effort: Effort::new(self.budget, agenda.events.len(), agenda.longest()),
            standard: 0,
            outcome: Outcome { labels: Vec::new(), best_labels: Vec::new(), best: 0 },
        };
        let home =
            Label { standing: Standing::HOME, event: 0, parent: 0, shop: None, is_assumed: false };
        pass.keep_labels(0, &[home]);
        for event in (1..agenda.events.len()).take_while(|&event| goes_on(event)) {
            pass.visit(event);
        }
        pass.outcome
    }
}

impl Pass<'_> {
    fn terms(&self, index: usize) -> Terms {
        let event = self.agenda.events[index];
        let worth = if self.sweep.carries { event.worth } else { 0 };
        let bystander = self.fronts.bystander(event);
        let Some(guide) = self.sweep.guide else {
            return Terms { worth, bystander, bar: 0, useful_cakes: Cakes::MAX };
        };
        let margin = self.effort.margin();
        let bar = guide.bar(index, self.standard, margin);
        Terms { worth, bystander, bar, useful_cakes: guide.useful_cakes(index, worth, margin) }
    }

    fn visit(&mut self, index: usize) {
        let Sweep { carries, width, doubt, guide, .. } = self.sweep;
        let (event, terms) = (self.agenda.events[index], self.terms(index));
        let allowance = self.effort.allowance();
        let mut profile = std::mem::take(&mut self.profile);
        profile.reset(terms);

        let mut shop_legs = ShopLegs {
            agenda: self.agenda,
            fronts: &self.fronts,
            profile: &mut profile,
            event: index,
            doubt,
        };
        // The guide's own schedule is always followed, so that the search cannot die out.
        let may_drop = doubt == Doubt::Drop && !guide.is_some_and(|guide| guide.is_on_path(index));
        shop_legs.add_best(terms.bystander.max(if may_drop {
            terms.bar.saturating_sub(1)
        } else {
            0
        }));
        if doubt == Doubt::Assume || carries && allowance > 0 && terms.useful_cakes > 0 {
            shop_legs.add_heavier();
        }
        let mut direct_legs = DirectLegs {
            links: &mut self.agenda.router.links(),
            agenda: self.agenda,
            labels: &self.outcome.labels,
            profile: &mut profile,
            event,
            event_index: index,
            doubt,
            carries,
            allowance,
            scanning: 0,
            searching: 0,
        };
        if let Some(source) = self.last_sources[usize::from(event.node)] {
            direct_legs.add_staying(&self.sources[source as usize]);
        }
        direct_legs.add_from(&self.sources);
        if carries {
            direct_legs.add_light_loads(&self.fronts);
        }
        let work = direct_legs.work();

        let labels_cost = match doubt {
            Doubt::Drop => {
                profile.narrow(width);
                LABEL_COST * profile.labels().len().saturating_sub(1) as u64
            }
            Doubt::Assume => {
                profile.merge(width);
                0
            }
        };
        self.effort.spend(work + labels_cost);
        self.keep_labels(index, profile.labels());
        self.profile = profile;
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

        let event = self.agenda.events[index];
        let worth = if self.sweep.carries { event.worth } else { 0 };
        let promise =
            labels.iter().map(|label| label.standing.promise(worth)).fold(score, Score::max);
        self.last_sources[usize::from(event.node)] = Some(self.sources.len() as u32);
        self.sources.push(Source {
            node: event.node,
            end: event.end as u32,
            labels: first..outcome.labels.len() as LabelId,
            promise,
            record: promise.max(self.sources.last().map_or(0, |source| source.record)),
        });
    }
}
