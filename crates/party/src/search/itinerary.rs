//! A real schedule as the search sees it, and how two are combined into a better one.

use super::agenda::Agenda;
use super::label::Label;
use crate::problem::{Cakes, Score, Time};

/// A leg through a shop may take over from any of this many stopovers of the other itinerary.
const MOST_TAKEOVERS: usize = 16;

/// One party of a schedule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stopover {
    pub event: usize,
    /// The shop on the way, if any, where the whole load is bought.
    pub(crate) shop: Option<u8>,
    /// The cakes in hand on arriving.
    pub(crate) load: Cakes,
    pub(crate) gift: Cakes,
    /// The stay that the gain counts on.
    pub(crate) stay: Time,
    /// Its part of the score. Only the sum from one empty-handed moment to another is meaningful.
    gain: Score,
}

impl Stopover {
    const HOME: Self = Self { event: 0, shop: None, load: 0, gift: 0, stay: 0, gain: 0 };
}

/// Stopovers in order of time, from home on. Following them earns at least [`Self::score`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Itinerary(Vec<Stopover>);

/// Which of two itineraries, and which of its stopovers.
type StopoverId = (usize, usize);

impl Itinerary {
    /// `path` has real labels from home on, each the parent of the next. Going backwards shows
    /// how many cakes each party must leave over.
    pub(super) fn along(path: &[Label]) -> Self {
        let mut kept = 0;
        let stopovers = path.windows(2).rev().map(|pair| {
            let (before, Label { balance, event, shop, is_assumed, stay, .. }) =
                (pair[0].balance, pair[1]);
            debug_assert!(!is_assumed, "an itinerary has no assumed label");
            let is_longest_stay = balance.price > before.price;
            let load = if shop.is_some() || is_longest_stay { balance.cakes } else { kept };
            let gift = load - kept;
            kept = if shop.is_some() { 0 } else { load };
            Stopover {
                event: event as usize,
                shop,
                load,
                gift,
                stay: stay.into(),
                gain: balance.score - before.score,
            }
        });
        let mut stopovers: Vec<Stopover> = stopovers.chain([Stopover::HOME]).collect();
        stopovers.reverse();
        Self::new(stopovers)
    }

    fn new(stopovers: Vec<Stopover>) -> Self {
        debug_assert!(
            stopovers.is_sorted_by(|a, b| a.event < b.event),
            "events are attended in order"
        );
        debug_assert_eq!(
            stopovers.iter().map(|at| at.stay * (Score::from(at.gift) + 1)).sum::<Score>(),
            stopovers.iter().map(|at| at.gain).sum::<Score>(),
            "the stays and gifts earn the score of the labels"
        );
        Self(stopovers)
    }

    pub fn score(&self) -> Score {
        self.0.iter().map(|stopover| stopover.gain).sum()
    }

    /// Without home.
    pub fn stopovers(&self) -> &[Stopover] {
        &self.0[1..]
    }

    /// The best itinerary that follows these two by turns, changing over when empty-handed. It
    /// keeps what a pass gained in one stretch, even if the pass lost elsewhere or was cut short.
    pub(super) fn combined(&self, other: &Self, agenda: &Agenda<'_>) -> Self {
        let both = [&self.0[..], &other.0[..]];
        // For each stopover so far, the best score with it and the stopover before it.
        let mut best: [Vec<(Score, StopoverId)>; 2] = [vec![(0, (0, 0))], vec![(0, (0, 0))]];
        let next_event = |side: usize, done: usize| both[side].get(done).map(|next| next.event);
        while let Some((_, side)) =
            (0..2).filter_map(|side| Some((next_event(side, best[side].len())?, side))).min()
        {
            let place = best[side].len();
            let (previous, stopover) = (both[side][place - 1], both[side][place]);
            let mut from = (best[side][place - 1].0, (side, place - 1));
            for rival in (0..best[1 - side].len()).rev().take(MOST_TAKEOVERS) {
                let score = best[1 - side][rival].0;
                if score > from.0 && can_replace(agenda, both[1 - side][rival], previous, stopover)
                {
                    from = (score, (1 - side, rival));
                }
            }
            best[side].push((from.0 + stopover.gain, from.1));
        }
        let side = usize::from(best[1][both[1].len() - 1].0 > best[0][both[0].len() - 1].0);
        debug_assert!(
            best[side][both[side].len() - 1].0 >= self.score().max(other.score()),
            "a combined itinerary scores at least as much as each of the two"
        );
        let before = |&(side, place): &StopoverId| (place > 0).then(|| best[side][place].1);
        let places = std::iter::successors(Some((side, both[side].len() - 1)), before);
        let mut stopovers: Vec<Stopover> = places.map(|(side, place)| both[side][place]).collect();
        stopovers.reverse();
        Self::new(stopovers)
    }
}

/// Whether `next` can follow `rival` in place of `previous`, and gain no less.
fn can_replace(agenda: &Agenda<'_>, rival: Stopover, previous: Stopover, next: Stopover) -> bool {
    let at_shop = |shop: u8, stopover: Stopover| -> Time {
        let event = agenda.events[stopover.event];
        event.end + agenda.shop_table.time_at(shop.into(), event.node)
    };
    rival.gift == rival.load
        && previous.gift == previous.load
        && (rival.event == previous.event
            || next.shop.is_some_and(|shop| at_shop(shop, rival) <= at_shop(shop, previous)))
}
