//! Turns a path with assumed legs into a real path.

use super::delivery::{Delivery, LoadAndStay};
use super::event_dag::{EventDag, PartyEvent};
use super::label::{Label, Resources};
use crate::Deadline;
use crate::problem::{Cakes, Time};
use crate::routing::Trip;

/// Follows `path` with true times. Lightens a load that would be late, and skips a party that cannot
/// be reached. The search results are cached, so later passes have better estimates for these trips.
pub(super) fn repaired(dag: &EventDag<'_>, path: &[Label], deadline: Deadline) -> Vec<Label> {
    let mut real = vec![path[0]];
    for (step, &label) in path[1..].iter().enumerate() {
        if deadline.has_passed_at_step(step) {
            break;
        }
        let last = real[real.len() - 1];
        let [from, to] = [last, label].map(|label| dag.events[label.event as usize]);
        let planned = label.resources.cakes;
        let (before, leg) = match label.shop {
            Some(shop) => {
                (Resources::at_shop(last.resources.score), by_shop(dag, from, to, shop, label))
            }
            None => (
                last.resources,
                direct(dag, last.resources, from, to, planned).map(|leg| (None, leg)),
            ),
        };
        if let Some((shop, LoadAndStay { load, stay })) = leg {
            let (resources, stay) = (before.after(load, stay), stay as u16);
            real.push(Label { resources, shop, stay, is_assumed: false, ..label });
        }
    }
    real
}

/// The stay at `to` after a trip, or `None` if the trip arrives too late.
fn stay_after(dag: &EventDag<'_>, trip: Trip, departure: Time, to: PartyEvent) -> Option<Time> {
    let mut trips = dag.router.trips();
    let limit = to.end.checked_sub(departure + 1)?;
    let is_on_time = trips.estimate(trip).most <= (limit + 1).saturating_sub(to.length);
    let time = if is_on_time { 0 } else { trips.time(trip, limit)? };
    Some(to.stay(departure + time))
}

/// The planned purchase if it arrives in time, or else the best purchase.
fn by_shop(
    dag: &EventDag<'_>,
    from: PartyEvent,
    to: PartyEvent,
    shop: u8,
    label: Label,
) -> Option<(Option<u8>, LoadAndStay)> {
    let (load, planned_stay) = (label.resources.cakes, Time::from(label.stay));
    let departure = from.end + dag.shop_table.time_at(shop.into(), from.node);
    // An assumed label may stand for many loads, and has fewer cakes than the heaviest of them.
    let mut deliveries = Delivery::all(dag, to).filter(|one| one.shop() == usize::from(shop));
    let on_time = deliveries.next().and_then(|one| one.heaviest_on_time(departure));
    let load = if label.is_assumed { load.max(on_time.unwrap_or(0)) } else { load };
    let trip = Trip { from: dag.router.shops()[usize::from(shop)], to: to.node, load };
    let stay = match dag.atlas.between(shop.into(), to.node, load) {
        Some(route) if load >= dag.atlas.lightest_exact() => {
            Some(to.stay(departure + route.time(load))).filter(|&stay| stay > 0)
        }
        Some(route)
            if !label.is_assumed && to.stay(departure + route.time(load)) >= planned_stay =>
        {
            Some(planned_stay)
        }
        _ => stay_after(dag, trip, departure, to),
    };
    stay.map(|stay| (Some(shop), LoadAndStay { load, stay })).or_else(|| {
        let (shop, purchase) = Delivery::best_between(dag, from, to)?;
        Some((Some(shop as u8), purchase))
    })
}

/// Starts with the planned load, and lightens it for as long as that raises the score.
fn direct(
    dag: &EventDag<'_>,
    before: Resources,
    from: PartyEvent,
    to: PartyEvent,
    planned: Cakes,
) -> Option<LoadAndStay> {
    let (mut load, mut best) = (planned.min(before.cakes), None);
    let score = |leg: Option<LoadAndStay>| leg.map(|leg| before.after(leg.load, leg.stay).score);
    loop {
        let stay = stay_after(dag, Trip { from: from.node, to: to.node, load }, from.end, to);
        let leg = stay.map(|stay| LoadAndStay { load, stay });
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
