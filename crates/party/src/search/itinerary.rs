//! An itinerary is a real schedule as a list of stops. Two itineraries combine into a better one.

use super::event_dag::EventDag;
use super::label::Label;
use crate::problem::{Cakes, Score, Time};

/// How many of the other itinerary's latest stops are tried as the predecessor of a stop.
const MAX_CANDIDATES: usize = 16;

/// One party of a schedule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stop {
    pub event: usize,
    /// The shop on the way, if any, where the whole load is bought.
    pub(crate) shop: Option<u8>,
    /// The cakes in hand on arriving.
    pub(crate) load: Cakes,
    pub(crate) gift: Cakes,
    /// The stay that `gain` is computed from.
    pub(crate) stay: Time,
    /// The stop's part of the score. Only a sum between two empty-handed moments is meaningful.
    gain: Score,
}

impl Stop {
    const HOME: Self = Self { event: 0, shop: None, load: 0, gift: 0, stay: 0, gain: 0 };
}

/// Stops in order of time, starting at home. Following them earns at least [`Self::score`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Itinerary(Vec<Stop>);

/// The index of one of two itineraries, and the index of a stop in it.
type StopId = (usize, usize);

impl Itinerary {
    /// `path` must hold real labels from home on, each the parent of the next. Going backwards
    /// shows how many cakes must be kept at each party.
    pub(super) fn along(path: &[Label]) -> Self {
        let mut kept = 0;
        let stops = path.windows(2).rev().map(|pair| {
            let (before, Label { resources, event, shop, is_assumed, stay, .. }) =
                (pair[0].resources, pair[1]);
            debug_assert!(!is_assumed, "an itinerary has no assumed label");
            let is_longest_stay = resources.price > before.price;
            let load = if shop.is_some() || is_longest_stay { resources.cakes } else { kept };
            let gift = load - kept;
            kept = if shop.is_some() { 0 } else { load };
            Stop {
                event: event as usize,
                shop,
                load,
                gift,
                stay: stay.into(),
                gain: resources.score - before.score,
            }
        });
        let mut stops: Vec<Stop> = stops.chain([Stop::HOME]).collect();
        stops.reverse();
        Self::new(stops)
    }

    fn new(stops: Vec<Stop>) -> Self {
        debug_assert!(stops.is_sorted_by(|a, b| a.event < b.event), "events are attended in order");
        debug_assert_eq!(
            stops.iter().map(|at| at.stay * (Score::from(at.gift) + 1)).sum::<Score>(),
            stops.iter().map(|at| at.gain).sum::<Score>(),
            "the stays and gifts earn the score of the labels"
        );
        Self(stops)
    }

    pub fn score(&self) -> Score {
        self.0.iter().map(|stop| stop.gain).sum()
    }

    /// The stops after home.
    pub fn stops(&self) -> &[Stop] {
        &self.0[1..]
    }

    /// The best itinerary that switches between these two at empty-handed moments. It keeps what a
    /// pass gained in one period, even if the pass lost elsewhere or stopped early.
    pub(super) fn combined(&self, other: &Self, dag: &EventDag<'_>) -> Self {
        let both = [&self.0[..], &other.0[..]];
        // For each stop so far, the best score up to that stop, and its predecessor.
        let mut best: [Vec<(Score, StopId)>; 2] = [vec![(0, (0, 0))], vec![(0, (0, 0))]];
        let next_event = |side: usize, done: usize| both[side].get(done).map(|next| next.event);
        while let Some((_, side)) =
            (0..2).filter_map(|side| Some((next_event(side, best[side].len())?, side))).min()
        {
            let index = best[side].len();
            let (previous, stop) = (both[side][index - 1], both[side][index]);
            let mut from = (best[side][index - 1].0, (side, index - 1));
            for candidate in (0..best[1 - side].len()).rev().take(MAX_CANDIDATES) {
                let score = best[1 - side][candidate].0;
                if score > from.0 && can_replace(dag, both[1 - side][candidate], previous, stop) {
                    from = (score, (1 - side, candidate));
                }
            }
            best[side].push((from.0 + stop.gain, from.1));
        }
        let side = usize::from(best[1][both[1].len() - 1].0 > best[0][both[0].len() - 1].0);
        debug_assert!(
            best[side][both[side].len() - 1].0 >= self.score().max(other.score()),
            "a combined itinerary scores at least as much as each of the two"
        );
        let before = |&(side, index): &StopId| (index > 0).then(|| best[side][index].1);
        let places = std::iter::successors(Some((side, both[side].len() - 1)), before);
        let mut stops: Vec<Stop> = places.map(|(side, index)| both[side][index]).collect();
        stops.reverse();
        Self::new(stops)
    }
}

/// Whether `next` can follow `candidate` in place of `previous`, and gain no less.
fn can_replace(dag: &EventDag<'_>, candidate: Stop, previous: Stop, next: Stop) -> bool {
    let at_shop = |shop: u8, stop: Stop| -> Time {
        let event = dag.events[stop.event];
        event.end + dag.shop_table.time_at(shop.into(), event.node)
    };
    candidate.gift == candidate.load
        && previous.gift == previous.load
        && (candidate.event == previous.event
            || next.shop.is_some_and(|shop| at_shop(shop, candidate) <= at_shop(shop, previous)))
}
