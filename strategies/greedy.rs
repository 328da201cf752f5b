//! The simplest strategy: always go to the party with the highest gain per unit of time.

use std::ops::Range;

use party::Deadline;
use party::problem::{Score, Time};
use party::search::{Delivery, EventDag, PartyEvent};

use super::{Plan, Strategy, Task, Visit};

/// The atlas may stop early, because a greedy walk carries heavy loads, which are built first.
const ROUTES: Range<usize> = 50_000..1_000_000;

/// This many visits are planned even after the deadline, so that the plan is never empty.
const MIN_VISITS: usize = 64;

/// The search for the next party ends once it has seen this many reachable parties, and has looked
/// twice as far ahead in time as the best of them.
const MIN_CANDIDATES: usize = 64;

/// If parties keep growing longer, each looks better than the last, and the walker would wait for the
/// final one. So the search also ends after this many, once it is `FAR_AHEAD` trips and stays ahead.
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
        "Always goes to the party with the most gain per unit of time"
    }

    fn solve(&self, task: &Task<'_>) -> Plan {
        let dag = EventDag::new(task.instance, task.router, ROUTES, task.deadline.share(0.5));
        let mut plan = Plan::default();
        extend(&mut plan, &dag, 0, task.deadline);
        plan
    }
}

/// Continues `plan` from the end of `event`, where the walker must be empty-handed.
pub(super) fn extend(plan: &mut Plan, dag: &EventDag<'_>, mut event: usize, deadline: Deadline) {
    let chooser = Chooser::new(dag);
    let mut visits = 0;
    while (visits < MIN_VISITS || !deadline.has_passed_at_step(visits))
        && let Some(next) = chooser.next_party(event)
    {
        plan.push(next.visit);
        (event, visits) = (next.event, visits + 1);
    }
}

/// Chooses the next party. Quickly skips the parties that end too soon, which can be thousands.
struct Chooser<'a> {
    dag: &'a EventDag<'a>,
    /// For each event, the time to the nearest shop.
    walks: Vec<Time>,
    shortest_walk: Time,
    /// For each event, the next event in the same cell.
    next_here: Vec<Option<usize>>,
}

impl<'a> Chooser<'a> {
    fn new(dag: &'a EventDag<'a>) -> Self {
        let walk = |event: &PartyEvent| dag.shop_table.nearest_time(event.node);
        let walks: Vec<Time> = dag.events.iter().map(walk).collect();
        let shortest_walk = walks[1..].iter().copied().min().unwrap_or(0);
        Self { dag, walks, shortest_walk, next_here: dag.next_in_same_cell() }
    }

    fn next_party(&self, from: usize) -> Option<Candidate> {
        let events = &self.dag.events;
        let at_shop = events[from].end + self.walks[from];
        let first = events.partition_point(|event| event.end <= at_shop + self.shortest_walk);
        let is_in_reach = |&event: &usize| at_shop + self.walks[event] < events[event].end;
        let by_shop = (first.max(from + 1)..events.len()).filter(is_in_reach);
        let staying = self.next_here[from].filter(|event| !is_in_reach(event));
        let legs = staying.into_iter().chain(by_shop);
        let mut candidates = legs.filter_map(|event| best_leg(self.dag, from, event));
        let mut best = candidates.next()?;
        let far = FAR_AHEAD * (best.time + self.dag.longest());
        for (seen, other) in (1..).zip(candidates) {
            if seen >= MIN_CANDIDATES && other.time > 2 * best.time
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
fn best_leg(dag: &EventDag<'_>, from: usize, event: usize) -> Option<Candidate> {
    let (origin, target) = (dag.events[from], dag.events[event]);
    let mut visit = Visit::to(target.party as usize);
    let mut gain = if origin.node == target.node { target.length } else { 0 };
    if let Some((shop, purchase)) = Delivery::best_between(dag, origin, target)
        && purchase.gain() > gain
    {
        let load = purchase.load;
        visit = visit.buying(dag.shop_cell(shop), load).giving(load).staying(purchase.stay);
        gain = purchase.gain();
    }
    (gain > 0).then_some(Candidate { event, visit, gain, time: target.end - origin.end })
}
