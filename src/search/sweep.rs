//! One forward pass over the parties.

use super::agenda::Agenda;
use super::direct_legs::{DirectLegs, Source};
use super::effort::Effort;
use super::front::Fronts;
use super::guide::Guide;
use super::label::{Label, LabelId, Standing};
use super::outcome::Outcome;
use super::profile::Profile;
use super::shop_legs::ShopLegs;
use crate::Deadline;
use crate::problem::Score;

/// With 200 shops, fronts of this length take about 10 MB.
const MOST_ARRIVALS: usize = 2_000;

/// Work, in the units of `Effort`, charged for keeping a label. It bounds their memory too.
const LABEL_COST: u64 = 300;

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
    /// For direct legs and carried cakes, in the units of `Effort`.
    pub(crate) work: u64,
}

struct Pass<'a> {
    sweep: Sweep<'a>,
    agenda: &'a Agenda<'a>,
    fronts: Fronts<'a>,
    sources: Vec<Source>,
    profile: Profile,
    effort: Effort,
    /// The best total in sight, by the guide.
    standard: Score,
    outcome: Outcome,
}

impl<'a> Sweep<'a> {
    /// The programme that is empty-handed after every party.
    pub(crate) const EMPTY_HANDED: Self =
        Self { carries: false, width: 1, doubt: Doubt::Drop, guide: None, work: 60_000_000 };

    /// Visits the parties in order of their end, until the last or the deadline.
    pub(crate) fn run(self, agenda: &'a Agenda<'a>, deadline: Deadline) -> Outcome {
        let most_arrivals = if self.doubt == Doubt::Drop { MOST_ARRIVALS } else { usize::MAX };
        let mut pass = Pass {
            sweep: self,
            agenda,
            fronts: Fronts::new(agenda, most_arrivals),
            sources: Vec::new(),
            profile: Profile::default(),
            effort: Effort::new(self.work, agenda.events.len()),
            standard: self.guide.map_or(0, Guide::first_standard),
            outcome: Outcome { labels: Vec::new(), best_labels: Vec::new(), best: 0 },
        };
        let home =
            Label { standing: Standing::HOME, event: 0, parent: 0, shop: None, is_assumed: false };
        pass.profile.offer(home);
        pass.keep_labels(0);
        for event in 1..agenda.events.len() {
            if event % 16 == 1 && deadline.has_passed() {
                break;
            }
            pass.visit(event);
        }
        pass.outcome
    }
}

impl Pass<'_> {
    fn visit(&mut self, index: usize) {
        let Sweep { carries, width, doubt, guide, .. } = self.sweep;
        let event = self.agenda.events[index];
        let margin = self.effort.margin(self.agenda.longest());
        let bar = guide.map_or(0, |guide| guide.bar(index, self.standard, margin));
        let allowance = self.effort.allowance();
        let profile = &mut self.profile;
        profile.reset(if carries { event.worth } else { 0 }, bar);

        let mut shop_legs =
            ShopLegs { agenda: self.agenda, fronts: &self.fronts, profile, event: index };
        shop_legs.add_best();
        match doubt {
            Doubt::Drop if carries && allowance > 0 => shop_legs.add_heavier(bar),
            Doubt::Assume => shop_legs.add_heavier(0),
            Doubt::Drop => {}
        }
        let mut direct_legs = DirectLegs {
            links: &mut self.agenda.router.links(),
            labels: &self.outcome.labels,
            profile,
            event,
            event_index: index,
            doubt,
            carries,
            allowance,
            work: 0,
        };
        direct_legs.add_from(&self.sources);
        let work = direct_legs.work;

        profile.narrow(width);
        let extra_labels = profile.labels().len().saturating_sub(1) as u64;
        self.effort.spend(work + 2 * profile.comparisons + LABEL_COST * extra_labels);
        self.keep_labels(index);
    }

    /// Stores the profile, and lets later parties start from it.
    fn keep_labels(&mut self, index: usize) {
        let (outcome, profile) = (&mut self.outcome, &self.profile);
        let first = outcome.labels.len() as LabelId;
        outcome.labels.extend_from_slice(profile.labels());
        let promises = profile.labels().iter().map(|label| label.standing.promise(profile.worth()));
        let promise = promises.max();
        outcome.best_labels.push(promise.map(|_| first));
        let Some(promise) = promise else { return };

        let score = profile.best_score();
        if score > outcome.score() {
            outcome.best = first;
        }
        if let Some(guide) = self.sweep.guide.filter(|_| index > 0) {
            self.standard = guide.standard_after(self.standard, index, score);
        }
        let is_assuming = self.sweep.doubt == Doubt::Assume;
        if is_assuming || score >= profile.bar().saturating_sub(2 * self.agenda.longest()) {
            self.fronts.leave(index, score, first);
        }
        if is_assuming || promise >= profile.bar() {
            let event = self.agenda.events[index];
            self.sources.push(Source {
                node: event.node,
                end: event.end as u32,
                labels: first..outcome.labels.len() as LabelId,
                promise,
                record: promise.max(self.sources.last().map_or(0, |source| source.record)),
            });
        }
    }
}
