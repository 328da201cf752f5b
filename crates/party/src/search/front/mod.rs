//! For each shop, how early it can be reached with each score.
//!
//! All shops share one list of departures, sorted by rising score. Each departure has a row. For every
//! shop, the row holds the earliest arrival of this departure or any that scores more. A column is
//! then one shop's Pareto front, and a departure updates all shops in one branch-free loop.

use super::event_dag::{EventDag, PartyEvent};
use super::gallop::partition_point_from_back;
use super::label::LabelId;
use crate::problem::{Score, Time};
use crate::routing::{LANES, Lanes, Node, vectorised};

/// The list is pruned when it has grown by 1 / `PRUNING_DIVISOR`, plus `PRUNING_SLACK` departures.
/// Pruning reads the whole list, so this keeps its amortised cost per departure constant.
const PRUNING_DIVISOR: usize = 8;
const PRUNING_SLACK: usize = 4;

/// Thinning keeps the top 1 / `THINNING_DIVISOR` of the departures, from which most good legs
/// start. It keeps the same fraction of the rest, for the heavy loads.
const THINNING_DIVISOR: usize = 4;

/// Few passes need more rows, and unused rows take no physical memory.
const RESERVED_ROWS: usize = 16_000;

/// Leaving a party empty-handed. Cakes in hand never help, because the shop sells them anyway.
#[derive(Clone, Copy)]
struct Departure {
    score: Score,
    label: LabelId,
    node: Node,
    time: u32,
    /// The index of the departure's row in `rows`.
    row: u32,
    /// The blocks in which this row is earlier than the row above.
    owned: Blocks,
}

/// One bit for each block of shops in a row.
type Blocks = u16;

pub(super) struct Fronts<'a> {
    dag: &'a EventDag<'a>,
    departures: Vec<Departure>,
    /// The first row is a sentinel with infinite times. It lies above the top departure.
    rows: Vec<Lanes>,
    free_rows: Vec<u32>,
    new_row: Vec<Lanes>,
    /// More departures than this are thinned, which may lose a little score.
    max_departures: usize,
    is_thinned: bool,
    prune_at: usize,
}

/// Consecutive arrivals at one shop. Neither times nor scores fall along a front.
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

    /// Finds the arrival whose score plus `gain` is highest. If that raises `best_total`, returns its
    /// time. The gain must not rise with the time. A gain of 0 means that the arrival is useless.
    #[inline]
    pub(super) fn best(
        self,
        best_total: &mut Score,
        mut gain: impl FnMut(Time) -> Score,
    ) -> Option<Time> {
        let (first, rest) = (self.first()?, self.split_at(1).1);
        let mut best = None;
        let mut consider = |arrival: Arrival, known: Option<Score>, best_total: &mut Score| {
            let gain = known.unwrap_or_else(|| gain(arrival.time));
            if gain > 0 && arrival.score + gain > *best_total {
                (*best_total, best) = (arrival.score + gain, Some(arrival.time));
            }
            gain
        };
        let max_gain = consider(first, None, best_total);
        rest.search((first.time, max_gain), best_total, &mut consider);
        best
    }

    /// Branch and bound: no arrival beats the best score plus `max_gain`, the gain of an earlier
    /// arrival. With many shops most rows repeat a time, whose gain is then known.
    fn search(
        mut self,
        (time, max_gain): (Time, Score),
        best_total: &mut Score,
        consider: &mut impl FnMut(Arrival, Option<Score>, &mut Score) -> Score,
    ) {
        while max_gain > 0 && self.best_score().is_some_and(|score| score + max_gain > *best_total)
        {
            let (earlier, later) = self.split_at(self.len() / 2);
            let middle = later.arrival(&later.departures[0]);
            let gain = consider(middle, (middle.time == time).then_some(max_gain), best_total);
            debug_assert!(gain <= max_gain, "a later arrival at a shop gains no more");
            later.split_at(1).1.search((middle.time, gain), best_total, consider);
            self = earlier;
        }
    }

    /// The arrivals that score at least `min_score`.
    pub(super) fn scoring(self, min_score: Score) -> Self {
        self.split_at(partition_point_from_back(self.departures, |other| other.score < min_score)).1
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

    /// The best arrival and its label. The label is right only if the front was cut by time,
    /// because lower rows may repeat an arrival time and only the last of them owns it.
    pub(super) fn last(self) -> Option<(Arrival, LabelId)> {
        self.departures.last().map(|departure| (self.arrival(departure), departure.label))
    }
}

impl<'a> Fronts<'a> {
    pub(super) fn new(dag: &'a EventDag<'a>, max_departures: usize) -> Self {
        let blocks = dag.router.shops().len().div_ceil(LANES);
        // Aligned memory grows by copying, which would briefly double its size.
        let mut rows = Vec::with_capacity(blocks * dag.events.len().min(RESERVED_ROWS));
        rows.resize(blocks, Lanes([i32::MAX as u32; LANES]));
        Self {
            dag,
            departures: Vec::new(),
            rows,
            free_rows: Vec::new(),
            new_row: vec![Lanes([0; LANES]); blocks],
            max_departures,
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

    /// The best score that can be at `event` when it ends, through a shop that serves it, and the
    /// label with that score. If no label can, returns score 0 and the home label.
    pub(super) fn skip_score(&self, event: PartyEvent) -> (Score, LabelId) {
        let best = self.dag.atlas.to(event.node).next().and_then(|routes| {
            let too_late = (event.end + 1).checked_sub(routes.empty_time())?;
            self.at(routes.shop()).before(too_late).last()
        });
        best.map_or((0, 0), |(arrival, label)| (arrival.score, label))
    }

    /// Adds the departure from the end of an event to every shop.
    pub(super) fn leave(&mut self, event: usize, score: Score, label: LabelId) {
        let event = self.dag.events[event];
        self.insert(Departure {
            score,
            label,
            node: event.node,
            time: event.end as u32,
            row: 0,
            owned: 0,
        });
        if self.departures.len() > self.prune_at {
            self.prune(event.end.saturating_sub(event.cake_value), event.cake_value);
        }
    }

    /// Gives a departure its row, unless other departures reach every shop as early with no lower score.
    fn insert(&mut self, departure: Departure) {
        vectorised(
            #[inline(always)]
            || {
                let index = partition_point_from_back(&self.departures, |other| {
                    other.score < departure.score
                });
                let above = self.departures.get(index).map_or(0, |above| above.row as usize);
                let table = self.dag.shop_table;
                let rows = self.new_row.iter_mut().zip(&self.rows[above..]);
                let mut owned = 0;
                for (block, (new, &above)) in rows.enumerate() {
                    let arrivals = table.times_at(block, departure.node).plus(departure.time);
                    owned |= Blocks::from(arrivals.is_anywhere_under(above)) << block;
                    *new = arrivals.min(above);
                }
                if owned != 0 {
                    let row = self.store_new_row();
                    self.departures.insert(index, Departure { row, owned, ..departure });
                    self.lower_rows_under(index);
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

    /// Propagates the new row downwards, and drops the departures that are no longer earliest anywhere.
    #[inline(always)]
    fn lower_rows_under(&mut self, mut index: usize) {
        // In the `changed` blocks, `new_row` always equals the row above.
        let mut changed = self.departures[index].owned;
        while index > 0 && changed != 0 {
            index -= 1;
            let departure = &mut self.departures[index];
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
                self.free_rows.push(self.departures.remove(index).row);
            }
        }
    }

    /// Drops departures that can no longer win. No later party starts before `first_start`, so an
    /// early enough departure, the anchor, is on time for all of them through any shop. Reaching a
    /// shop t before the anchor brings at most ⌈√t⌉ more cakes, each earning at most `cake_value`.
    fn prune(&mut self, first_start: Time, cake_value: Time) {
        let longest_walk = self.dag.longest_walk;
        let latest_arrival = |departure: &Departure| Time::from(departure.time) + longest_walk;
        let is_in_time =
            |departure: &Departure| latest_arrival(departure) + longest_walk <= first_start;
        if let Some(index) = self.departures.iter().rposition(is_in_time) {
            let anchor = self.departures[index];
            let is_beaten = |other: &Departure| {
                let cakes = (anchor.score - other.score) / cake_value.max(1);
                cakes.saturating_pow(2)
                    >= latest_arrival(&anchor).saturating_sub(Time::from(other.time))
            };
            // Remove only from the bottom, because lower rows may repeat a departure's times.
            let beaten =
                self.departures[..index].iter().take_while(|other| is_beaten(other)).count();
            self.free_rows.extend(self.departures.drain(..beaten).map(|departure| departure.row));
        }
        if self.departures.len() > self.max_departures {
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

    /// Drops most of the lower departures, and rebuilds the rows without them.
    fn thin(&mut self) {
        self.is_thinned = true;
        let departures = std::mem::take(&mut self.departures);
        self.rows.truncate(self.new_row.len());
        self.free_rows.clear();
        for (index, departure) in departures.iter().enumerate() {
            if index % THINNING_DIVISOR == 0
                || index > departures.len() * (THINNING_DIVISOR - 1) / THINNING_DIVISOR
            {
                self.insert(*departure);
            }
        }
    }
}

#[cfg(test)]
mod tests;
