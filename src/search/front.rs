//! For each shop, the best score with which it can be reached by each moment.

use super::agenda::Agenda;
use super::label::LabelId;
use crate::problem::{Score, Time};

/// Reaching a shop empty-handed. Cakes in hand never help: he could buy them there instead.
#[derive(Clone, Copy, Debug)]
pub(super) struct Arrival {
    pub(super) score: Score,
    time: u32,
    pub(super) label: LabelId,
}

impl Arrival {
    pub(super) fn time(&self) -> Time {
        Time::from(self.time)
    }
}

/// A front is pruned when it has grown by half, and this much more, since the last time.
const PRUNING_SLACK: usize = 16;

#[derive(Clone, Default)]
struct Front {
    /// Times and scores both rise.
    arrivals: Vec<Arrival>,
    prune_at: usize,
}

/// The Pareto front of arrival time against score, for every shop.
pub(super) struct Fronts<'a> {
    agenda: &'a Agenda<'a>,
    fronts: Vec<Front>,
    /// A front longer than this is thinned, which may lose a little score.
    most_arrivals: usize,
    walks: Vec<u32>,
    /// No walk between a shop and a party takes longer.
    longest_walk: Time,
}

impl<'a> Fronts<'a> {
    pub(super) fn new(agenda: &'a Agenda<'a>, most_arrivals: usize) -> Self {
        let fronts = vec![Front::default(); agenda.router.shops().len()];
        let mut walks = Vec::new();
        let farthest = |times: &[u32]| times.iter().copied().max().map_or(0, Time::from);
        agenda.shop_table.copy_times(agenda.router.shops()[0], &mut walks);
        let venues = agenda.events.iter().map(|event| agenda.shop_table.time_at(0, event.node));
        let longest_walk = farthest(&walks) + venues.max().unwrap_or(0);
        Self { agenda, fronts, most_arrivals, walks, longest_walk }
    }

    pub(super) fn at(&self, shop: usize) -> &[Arrival] {
        &self.fronts[shop].arrivals
    }

    /// Walks from the end of an event to every shop.
    pub(super) fn leave(&mut self, event: usize, score: Score, label: LabelId) {
        let event = self.agenda.events[event];
        self.agenda.shop_table.copy_times(event.node, &mut self.walks);
        let horizon = self.agenda.horizon() as u32;
        for (front, walk) in self.fronts.iter_mut().zip(&self.walks) {
            let time = event.end as u32 + walk;
            if time < horizon && front.insert(Arrival { score, time, label }) {
                front.prune(event.end.saturating_sub(event.worth + self.longest_walk), event.worth);
                front.thin(self.most_arrivals);
                front.prune_at = front.arrivals.len() * 3 / 2 + PRUNING_SLACK;
            }
        }
    }
}

impl Front {
    /// Returns whether it is time to prune.
    #[inline]
    fn insert(&mut self, arrival: Arrival) -> bool {
        let arrivals = &mut self.arrivals;
        // New arrivals belong near the end, so a linear search from there is the fastest.
        let no_better = arrivals.iter().rposition(|other| other.score < arrival.score);
        let first_rival = no_better.map_or(0, |place| place + 1);
        let rival = arrivals.get(first_rival);
        if rival.is_some_and(|rival| rival.time <= arrival.time) {
            return false;
        }
        let end =
            first_rival + usize::from(rival.is_some_and(|rival| rival.score == arrival.score));
        let earlier = arrivals[..first_rival].iter().rposition(|other| other.time < arrival.time);
        let start = earlier.map_or(0, |place| place + 1);
        if start == end {
            arrivals.insert(start, arrival);
        } else {
            arrivals[start] = arrival;
            if start + 1 < end {
                arrivals.drain(start + 1..end);
            }
        }
        arrivals.len() > self.prune_at
    }

    /// Drops arrivals that can no longer win. One from before `settled` is in time for every party
    /// to come, and an arrival that is t earlier still can carry at most ⌈√t⌉ cakes more.
    fn prune(&mut self, settled: Time, worth: Time) {
        let old = self.arrivals.partition_point(|arrival| arrival.time() <= settled);
        if let Some(&anchor) = self.arrivals[..old].last() {
            self.arrivals.retain(|arrival| {
                let lead = anchor.time().saturating_sub(arrival.time());
                lead == 0 || arrival.score + worth * (lead.isqrt() + 1) > anchor.score
            });
        }
    }

    fn thin(&mut self, most: usize) {
        if self.arrivals.len() > most {
            let mut places = 0..;
            self.arrivals
                .retain(|_| places.next().is_some_and(|place| place % 2 == 0 || place > most / 2));
        }
    }
}
