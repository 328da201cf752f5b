//! The baseline: always the party that pays best for the time it takes.

use super::{Plan, Strategy, Task, Visit};
use crate::problem::{Score, Time};
use crate::search::{Agenda, Delivery};

/// The atlas may stop at this size: a greedy walk carries heavy loads, which come first.
const MOST_ROUTES: usize = 50_000;

/// The search for the next party ends once it has seen this many within reach, and has looked
/// twice as far ahead in time as the best of them.
const FEWEST_CANDIDATES: usize = 64;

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
        let agenda = Agenda::new(task.instance, task.router, MOST_ROUTES, task.deadline.share(0.5));
        let mut plan = Plan::default();
        let mut event = 0;
        while !task.deadline.has_passed()
            && let Some(choice) = next_party(&agenda, event)
        {
            plan.push(choice.visit);
            event = choice.event;
        }
        plan
    }
}

fn next_party(agenda: &Agenda<'_>, from: usize) -> Option<Candidate> {
    let mut candidates =
        (from + 1..agenda.events.len()).filter_map(|event| best_leg(agenda, from, event));
    let mut best = candidates.next()?;
    for (seen, other) in (1..).zip(candidates) {
        if seen >= FEWEST_CANDIDATES && other.time > 2 * best.time {
            break;
        }
        if other.gain * best.time > best.gain * other.time {
            best = other;
        }
    }
    Some(best)
}

/// The leg that gains most at one party: through a shop, or by staying in the same cell.
fn best_leg(agenda: &Agenda<'_>, from: usize, event: usize) -> Option<Candidate> {
    let (origin, target) = (agenda.events[from], agenda.events[event]);
    let mut visit = Visit::to(target.party);
    let mut gain = if origin.node == target.node { target.length } else { 0 };
    for delivery in Delivery::all(agenda, target) {
        let purchase = delivery.best_purchase_after(agenda, origin);
        if purchase.gain() > gain {
            let shop = agenda.router.grid().cell(agenda.router.shops()[delivery.shop()]);
            visit = Visit::to(target.party).buying(shop, purchase.load).giving(purchase.load);
            gain = purchase.gain();
        }
    }
    (gain > 0).then_some(Candidate { event, visit, gain, time: target.end - origin.end })
}
