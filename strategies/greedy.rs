//! The baseline: always the party that pays best for the time it takes.

use std::ops::Range;

use party::Deadline;
use party::problem::{Score, Time};
use party::search::{Agenda, AgendaEvent, Delivery};

use super::{Plan, Strategy, Task, Visit};

/// The atlas may stop early: a greedy walk carries heavy loads, which come first.
const ROUTES: Range<usize> = 50_000..1_000_000;

/// It makes this many visits however late it is, so that no deadline leaves it with nothing.
const FEWEST_VISITS: usize = 64;

/// The search for the next party ends once it has seen this many within reach, and has looked
/// twice as far ahead in time as the best of them.
const FEWEST_CANDIDATES: usize = 64;

/// If parties grow longer as time goes on, each looks better than the last, and he would wait for
/// the end. So the search also ends after this many, once it is this many trips and stays ahead.
const MANY_CANDIDATES: usize = 1_024;
const FAR_AHEAD: Time = 8;

pub(super) struct Greedy;

/// The next party to attend.
struct Candidate {
    event: usize,
    visit: Visit,
    gain: Score,
    time: Time,
}

impl Strategy for Greedy {
    fn name(&self) -> &str {
        "greedy"
    }

    fn description(&self) -> &str {
        "Takes the next party by gain per unit of time, buying cakes for it"
    }

    fn solve(&self, task: &Task<'_>) -> Plan {
        let agenda = Agenda::new(task.instance, task.router, ROUTES, task.deadline.share(0.5));
        let mut plan = Plan::default();
        extend(&mut plan, &agenda, 0, task.deadline);
        plan
    }
}

/// Goes on from the end of `event`, where `plan` leaves him empty-handed.
pub(super) fn extend(plan: &mut Plan, agenda: &Agenda<'_>, mut event: usize, deadline: Deadline) {
    let chooser = Chooser::new(agenda);
    let mut visits = 0;
    while (visits < FEWEST_VISITS || !deadline.has_passed_at_step(visits))
        && let Some(next) = chooser.next_party(event)
    {
        plan.push(next.visit);
        (event, visits) = (next.event, visits + 1);
    }
}

/// Passes quickly over the parties that end too soon, of which a crowd has thousands.
struct Chooser<'a> {
    agenda: &'a Agenda<'a>,
    /// For each event, the walk to the nearest shop.
    walks: Vec<Time>,
    shortest_walk: Time,
    /// For each event, the next one in its cell.
    next_here: Vec<Option<usize>>,
}

impl<'a> Chooser<'a> {
    fn new(agenda: &'a Agenda<'a>) -> Self {
        let walk = |event: &AgendaEvent| agenda.shop_table.nearest_time(event.node);
        let walks: Vec<Time> = agenda.events.iter().map(walk).collect();
        let shortest_walk = walks[1..].iter().copied().min().unwrap_or(0);
        Self { agenda, walks, shortest_walk, next_here: agenda.next_in_same_cell() }
    }

    fn next_party(&self, from: usize) -> Option<Candidate> {
        let events = &self.agenda.events;
        let at_shop = events[from].end + self.walks[from];
        let first = events.partition_point(|event| event.end <= at_shop + self.shortest_walk);
        let is_in_reach = |&event: &usize| at_shop + self.walks[event] < events[event].end;
        let by_shop = (first.max(from + 1)..events.len()).filter(is_in_reach);
        let staying = self.next_here[from].filter(|event| !is_in_reach(event));
        let legs = staying.into_iter().chain(by_shop);
        let mut candidates = legs.filter_map(|event| best_leg(self.agenda, from, event));
        let mut best = candidates.next()?;
        let far = FAR_AHEAD * (best.time + self.agenda.longest());
        for (seen, other) in (1..).zip(candidates) {
            if seen >= FEWEST_CANDIDATES && other.time > 2 * best.time
                || seen >= MANY_CANDIDATES && other.time > far
            {
                break;
            }
            if other.gain * best.time > best.gain * other.time {
                best = other;
            }
        }
        Some(best)
    }
}

/// The leg that gains most at one party: through a shop, or by staying in the same cell.
fn best_leg(agenda: &Agenda<'_>, from: usize, event: usize) -> Option<Candidate> {
    let (origin, target) = (agenda.events[from], agenda.events[event]);
    let mut visit = Visit::to(target.party as usize);
    let mut gain = if origin.node == target.node { target.length } else { 0 };
    if let Some((shop, haul)) = Delivery::best_between(agenda, origin, target)
        && haul.gain() > gain
    {
        visit =
            visit.buying(agenda.shop_cell(shop), haul.load).giving(haul.load).staying(haul.stay);
        gain = haul.gain();
    }
    (gain > 0).then_some(Candidate { event, visit, gain, time: target.end - origin.end })
}
