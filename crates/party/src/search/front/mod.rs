//! For each shop, how early it can be reached with each score.
//!
//! All shops share one list of departures, by rising score. Each departure has a row with the
//! earliest arrival at every shop that it, or any departure that scores more, can make. A column
//! is then one shop's Pareto front, and a departure updates all shops in one branch-free pass.

use super::agenda::{Agenda, AgendaEvent};
use super::gallop::partition_point_from_back;
use super::label::LabelId;
use crate::problem::{Score, Time};
use crate::routing::{LANES, Lanes, Node, vectorised};

/// The departures are pruned when they have grown by one part in this many, and `PRUNING_SLACK`
/// more. Pruning reads them all, so this keeps its cost constant for each departure.
const PRUNING_DIVISOR: usize = 8;
const PRUNING_SLACK: usize = 4;

/// Thinning keeps the top one part in this many, from which most good legs start, and one in
/// this many of the rest, for the heavy loads.
const THINNING_DIVISOR: usize = 4;

/// Few passes need more, and rows that stay unused take no memory.
const RESERVED_ROWS: usize = 16_000;

/// Leaving a party empty-handed. Cakes in hand never help: he could buy them at the shop instead.
#[derive(Clone, Copy)]
struct Departure {
    score: Score,
    label: LabelId,
    node: Node,
    time: u32,
    /// Where its row begins.
    row: u32,
    /// Where its row is earlier than the one above.
    owned: Blocks,
}

/// One bit for each block of shops in a row.
type Blocks = u16;

pub(super) struct Fronts<'a> {
    agenda: &'a Agenda<'a>,
    departures: Vec<Departure>,
    /// The first row is never reached, and stands above the top departure.
    rows: Vec<Lanes>,
    free_rows: Vec<u32>,
    new_row: Vec<Lanes>,
    /// More departures than this are thinned, which may lose a little score.
    most_departures: usize,
    is_thinned: bool,
    prune_at: usize,
}

/// Some consecutive arrivals at one shop. Neither times nor scores fall along it.
#[derive(Clone, Copy)]
pub(super) struct Front<'a> {
    departures: &'a [Departure],
    /// The rows, shifted so that this shop's block comes first in each.
    times: &'a [Lanes],
    lane: usize,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Arrival {
    pub(super) score: Score,
    pub(super) time: Time,
}

impl Front<'_> {
    pub(super) fn len(self) -> usize {
        self.departures.len()
    }

    fn arrival(self, departure: &Departure) -> Arrival {
        let time = self.times[departure.row as usize].0[self.lane % LANES];
        Arrival { score: departure.score, time: time.into() }
    }

    pub(super) fn first(self) -> Option<Arrival> {
        self.departures.first().map(|departure| self.arrival(departure))
    }

    pub(super) fn best_score(self) -> Option<Score> {
        self.departures.last().map(|departure| departure.score)
    }

    pub(super) fn split_at(self, middle: usize) -> (Self, Self) {
        let (earlier, later) = self.departures.split_at(middle);
        (Self { departures: earlier, ..self }, Self { departures: later, ..self })
    }

    /// The time of the arrival whose score plus `gain` is highest, if that raises `record`. The
    /// gain must not rise with the time; a gain of 0 means that the arrival is of no use.
    #[inline]
    pub(super) fn best(
        self,
        record: &mut Score,
        mut gain: impl FnMut(Time) -> Score,
    ) -> Option<Time> {
        let (first, rest) = (self.first()?, self.split_at(1).1);
        let mut best = None;
        let mut consider = |arrival: Arrival, known: Option<Score>, record: &mut Score| {
            let gain = known.unwrap_or_else(|| gain(arrival.time));
            if gain > 0 && arrival.score + gain > *record {
                (*record, best) = (arrival.score + gain, Some(arrival.time));
            }
            gain
        };
        let most_gain = consider(first, None, record);
        rest.search((first.time, most_gain), record, &mut consider);
        best
    }

    /// Branch and bound: no arrival beats the best score plus `most_gain`, an earlier one's gain.
    /// With many shops most rows repeat a time, whose gain is then known.
    fn search(
        mut self,
        (time, most_gain): (Time, Score),
        record: &mut Score,
        consider: &mut impl FnMut(Arrival, Option<Score>, &mut Score) -> Score,
    ) {
        while most_gain > 0 && self.best_score().is_some_and(|score| score + most_gain > *record) {
            let (earlier, later) = self.split_at(self.len() / 2);
            let middle = later.arrival(&later.departures[0]);
            let gain = consider(middle, (middle.time == time).then_some(most_gain), record);
            debug_assert!(gain <= most_gain, "a later arrival at a shop gains no more");
            later.split_at(1).1.search((middle.time, gain), record, consider);
            self = earlier;
        }
    }

    /// The arrivals that score at least `least`.
    pub(super) fn scoring(self, least: Score) -> Self {
        self.split_at(partition_point_from_back(self.departures, |other| other.score < least)).1
    }

    /// The `count` arrivals that score most.
    pub(super) fn latest(self, count: usize) -> Self {
        self.split_at(self.len() - count).1
    }

    /// The arrivals before `time`.
    pub(super) fn before(self, time: Time) -> Self {
        self.split_at(partition_point_from_back(self.departures, |other| {
            self.arrival(other).time < time
        }))
        .0
    }

    /// The best arrival, and the label that makes it if the front was cut by time. Lower rows
    /// may repeat a label's time, so only the last with a time is sure to own it.
    pub(super) fn last(self) -> Option<(Arrival, LabelId)> {
        self.departures.last().map(|departure| (self.arrival(departure), departure.label))
    }
}

impl<'a> Fronts<'a> {
    pub(super) fn new(agenda: &'a Agenda<'a>, most_departures: usize) -> Self {
        let blocks = agenda.router.shops().len().div_ceil(LANES);
        // Aligned memory grows by copying, which would hold it twice over.
        let mut rows = Vec::with_capacity(blocks * agenda.events.len().min(RESERVED_ROWS));
        rows.resize(blocks, Lanes([i32::MAX as u32; LANES]));
        Self {
            agenda,
            departures: Vec::new(),
            rows,
            free_rows: Vec::new(),
            new_row: vec![Lanes([0; LANES]); blocks],
            most_departures,
            is_thinned: false,
            prune_at: 0,
        }
    }

    pub(super) fn at(&self, shop: usize) -> Front<'_> {
        Front {
            departures: &self.departures,
            times: &self.rows[shop / LANES..],
            lane: shop % LANES,
        }
    }

    pub(super) fn is_thinned(&self) -> bool {
        self.is_thinned
    }

    /// A label that can be at `event` as it ends, by way of a shop that serves it, and its score.
    /// If there is none, that is home with no score.
    pub(super) fn bystander(&self, event: AgendaEvent) -> (Score, LabelId) {
        let best = self.agenda.atlas.to(event.node).next().and_then(|routes| {
            let too_late = (event.end + 1).checked_sub(routes.empty_time())?;
            self.at(routes.shop()).before(too_late).last()
        });
        best.map_or((0, 0), |(arrival, label)| (arrival.score, label))
    }

    /// Walks from the end of an event to every shop.
    pub(super) fn leave(&mut self, event: usize, score: Score, label: LabelId) {
        let event = self.agenda.events[event];
        self.insert(Departure {
            score,
            label,
            node: event.node,
            time: event.end as u32,
            row: 0,
            owned: 0,
        });
        if self.departures.len() > self.prune_at {
            self.prune(event.end.saturating_sub(event.worth), event.worth);
        }
    }

    /// Gives a departure its row, unless others reach every shop as early with no lower score.
    fn insert(&mut self, departure: Departure) {
        vectorised(
            #[inline(always)]
            || {
                let place = partition_point_from_back(&self.departures, |other| {
                    other.score < departure.score
                });
                let above = self.departures.get(place).map_or(0, |above| above.row as usize);
                let table = self.agenda.shop_table;
                let rows = self.new_row.iter_mut().zip(&self.rows[above..]);
                let mut owned = 0;
                for (block, (new, &above)) in rows.enumerate() {
                    let arrivals = table.times_at(block, departure.node).plus(departure.time);
                    owned |= Blocks::from(arrivals.is_anywhere_under(above)) << block;
                    *new = arrivals.min(above);
                }
                if owned != 0 {
                    let row = self.store_new_row();
                    self.departures.insert(place, Departure { row, owned, ..departure });
                    self.lower_rows_under(place);
                }
            },
        );
    }

    #[inline(always)]
    fn store_new_row(&mut self) -> u32 {
        let Some(row) = self.free_rows.pop() else {
            self.rows.extend_from_slice(&self.new_row);
            return (self.rows.len() - self.new_row.len()) as u32;
        };
        self.rows[row as usize..][..self.new_row.len()].copy_from_slice(&self.new_row);
        row
    }

    /// Passes the new row down, and drops the departures that it leaves with no shop of their own.
    #[inline(always)]
    fn lower_rows_under(&mut self, mut place: usize) {
        // `new_row` is always the row above, in the blocks that it changed in.
        let mut changed = self.departures[place].owned;
        while place > 0 && changed != 0 {
            place -= 1;
            let departure = &mut self.departures[place];
            let mut blocks = std::mem::take(&mut changed);
            departure.owned &= !blocks;
            while blocks != 0 {
                let block = blocks.trailing_zeros() as usize;
                blocks &= blocks - 1;
                let own = &mut self.rows[departure.row as usize + block];
                let above = &mut self.new_row[block];
                departure.owned |= Blocks::from(own.is_anywhere_under(*above)) << block;
                changed |= Blocks::from(above.is_anywhere_under(*own)) << block;
                *own = own.min(*above);
                *above = *own;
            }
            if departure.owned == 0 {
                self.free_rows.push(self.departures.remove(place).row);
            }
        }
    }

    /// Drops departures that can no longer win. No party to come starts before `first_start`, so
    /// an early enough departure is in time for all of them, by way of any shop. Reaching a shop
    /// t earlier than it does brings at most ⌈√t⌉ cakes more, each earning at most `worth`.
    fn prune(&mut self, first_start: Time, worth: Time) {
        let longest_walk = self.agenda.longest_walk;
        let latest_arrival = |departure: &Departure| Time::from(departure.time) + longest_walk;
        let is_in_time =
            |departure: &Departure| latest_arrival(departure) + longest_walk <= first_start;
        if let Some(place) = self.departures.iter().rposition(is_in_time) {
            let anchor = self.departures[place];
            let is_beaten = |other: &Departure| {
                let cakes = (anchor.score - other.score) / worth.max(1);
                cakes.saturating_pow(2)
                    >= latest_arrival(&anchor).saturating_sub(Time::from(other.time))
            };
            // Only from the bottom, since lower rows may repeat a departure's times.
            let beaten =
                self.departures[..place].iter().take_while(|other| is_beaten(other)).count();
            self.free_rows.extend(self.departures.drain(..beaten).map(|departure| departure.row));
        }
        if self.departures.len() > self.most_departures {
            self.thin();
        }
        self.prune_at =
            self.departures.len() + self.departures.len() / PRUNING_DIVISOR + PRUNING_SLACK;
        debug_assert!(self.is_sorted_and_undominated(), "the fronts are sorted and undominated");
    }

    /// The invariant: scores rise, no time falls, and each departure is the earliest somewhere.
    fn is_sorted_and_undominated(&self) -> bool {
        let row =
            |departure: &Departure| &self.rows[departure.row as usize..][..self.new_row.len()];
        self.departures.is_sorted_by(|lower, upper| {
            let mut times = row(lower).iter().zip(row(upper));
            lower.score <= upper.score
                && row(lower) != row(upper)
                && times.all(|(lower, upper)| !upper.is_anywhere_under(*lower))
        })
    }

    /// Drops most of the lower departures, and fills the rows afresh without them.
    fn thin(&mut self) {
        self.is_thinned = true;
        let departures = std::mem::take(&mut self.departures);
        self.rows.truncate(self.new_row.len());
        self.free_rows.clear();
        for (place, departure) in departures.iter().enumerate() {
            if place % THINNING_DIVISOR == 0
                || place > departures.len() * (THINNING_DIVISOR - 1) / THINNING_DIVISOR
            {
                self.insert(*departure);
            }
        }
    }
}

#[cfg(test)]
mod tests;
