//! Turning a path with assumed legs into a real one.

use super::agenda::{Agenda, AgendaEvent};
use super::delivery::{Delivery, Haul};
use super::label::{Balance, Label};
use crate::Deadline;
use crate::problem::{Cakes, Time};
use crate::routing::Trip;

/// Follows `path` with true times: it lightens a load that would be late, and skips a party that
/// cannot be reached. Its searches are remembered, so no later pass assumes too much of them.
pub(super) fn repaired(agenda: &Agenda<'_>, path: &[Label], deadline: Deadline) -> Vec<Label> {
    let mut real = vec![path[0]];
    for (step, &label) in path[1..].iter().enumerate() {
        if deadline.has_passed_at_step(step) {
            break;
        }
        let last = real[real.len() - 1];
        let [from, to] = [last, label].map(|label| agenda.events[label.event as usize]);
        let planned = label.balance.cakes;
        let (before, leg) = match label.shop {
            Some(shop) => {
                (Balance::at_shop(last.balance.score), by_shop(agenda, from, to, shop, label))
            }
            None => (
                last.balance,
                direct(agenda, last.balance, from, to, planned).map(|leg| (None, leg)),
            ),
        };
        if let Some((shop, Haul { load, stay })) = leg {
            let (balance, stay) = (before.after(load, stay), stay as u16);
            real.push(Label { balance, shop, stay, is_assumed: false, ..label });
        }
    }
    real
}

/// The stay at `to` after a trip, if there is one.
fn stay_after(agenda: &Agenda<'_>, trip: Trip, departure: Time, to: AgendaEvent) -> Option<Time> {
    let mut links = agenda.router.links();
    let limit = to.end.checked_sub(departure + 1)?;
    let is_on_time = links.estimate(trip).most <= (limit + 1).saturating_sub(to.length);
    let time = if is_on_time { 0 } else { links.time(trip, limit)? };
    Some(to.stay(departure + time))
}

/// The planned purchase if it comes in time, or else the best one.
fn by_shop(
    agenda: &Agenda<'_>,
    from: AgendaEvent,
    to: AgendaEvent,
    shop: u8,
    label: Label,
) -> Option<(Option<u8>, Haul)> {
    let (load, planned_stay) = (label.balance.cakes, Time::from(label.stay));
    let departure = from.end + agenda.shop_table.time_at(shop.into(), from.node);
    // An assumed label may stand for many loads, and has fewer cakes than the heaviest of them.
    let mut deliveries = Delivery::all(agenda, to).filter(|one| one.shop() == usize::from(shop));
    let on_time = deliveries.next().and_then(|one| one.heaviest_on_time(departure));
    let load = if label.is_assumed { load.max(on_time.unwrap_or(0)) } else { load };
    let trip = Trip { from: agenda.router.shops()[usize::from(shop)], to: to.node, load };
    let stay = match agenda.atlas.between(shop.into(), to.node, load) {
        Some(route) if load >= agenda.atlas.lightest_exact() => {
            Some(to.stay(departure + route.time(load))).filter(|&stay| stay > 0)
        }
        Some(route)
            if !label.is_assumed && to.stay(departure + route.time(load)) >= planned_stay =>
        {
            Some(planned_stay)
        }
        _ => stay_after(agenda, trip, departure, to),
    };
    stay.map(|stay| (Some(shop), Haul { load, stay })).or_else(|| {
        let (shop, purchase) = Delivery::best_between(agenda, from, to)?;
        Some((Some(shop as u8), purchase))
    })
}

/// The planned load, or a lighter one for as long as that scores more.
fn direct(
    agenda: &Agenda<'_>,
    before: Balance,
    from: AgendaEvent,
    to: AgendaEvent,
    planned: Cakes,
) -> Option<Haul> {
    let (mut load, mut best) = (planned.min(before.cakes), None);
    let score = |leg: Option<Haul>| leg.map(|leg| before.after(leg.load, leg.stay).score);
    loop {
        let stay = stay_after(agenda, Trip { from: from.node, to: to.node, load }, from.end, to);
        let leg = stay.map(|stay| Haul { load, stay });
        if best.is_some() && score(leg) <= score(best) {
            return best;
        }
        best = leg;
        if load == 0 || stay == Some(to.length) {
            return best;
        }
        // A load that misses the party altogether may be far too heavy.
        load -= if stay.is_some() { 1 } else { load.div_ceil(8) };
    }
}
