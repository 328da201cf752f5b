//! Computes the cake values: where the long parties are, and what score beats the baseline there.

use std::cmp::Reverse;

use super::baseline::BaselineTree;
use super::cake_values::{CakeValues, Sink};
use super::event_dag::EventDag;
use crate::problem::{Score, Time};
use crate::routing::TripSearch;

/// Events are grouped into at least this many blocks, if `BLOCK_SIZES` allows that.
const MIN_BLOCKS: usize = 16;
const BLOCK_SIZES: (usize, usize) = (3, 64);

/// A party is rare if it is over twice as long as all but 1 / `RARITY` of the parties in its block.
const RARITY: usize = 20;

/// The most rare parties that get a sink of their own at one event.
const MAX_RARE_SINKS: usize = 48;

/// Stays are rounded up to grades, each 1 / `GRADE_DIVISOR` longer. Finer grades prune little more.
const GRADE_DIVISOR: Time = 6;

/// Stays under `near / SHORT_STAY_DIVISOR` are not graded.
const SHORT_STAY_DIVISOR: Time = 4;

struct EventBlock {
    /// The greatest length among the block's common parties, which are those that are not rare.
    longest_common: Time,
    /// For each grade, the lowest threshold of the longer common parties in this block or a later one.
    common_thresholds: Vec<i64>,
    /// The lowest threshold of the rare parties in this block or a later one.
    rare_threshold: i64,
}

pub(super) struct ValueEstimator<'a> {
    dag: &'a EventDag<'a>,
    baseline: &'a BaselineTree,
    /// For each event, the busy time: how much of the time up to its end has a party in any cell.
    busy_times: Vec<u32>,
    /// The grades of stay, rising from 0 to the longest length.
    grades: Vec<Time>,
    block_size: usize,
    blocks: Vec<EventBlock>,
    /// The rare events, in order.
    rare: Vec<usize>,
    /// For each rare event, the longest common party in the blocks since the previous rare event.
    longest_before_rare: Vec<Time>,
    /// The block that `shared` was made for.
    current: Option<usize>,
    /// The cake values from the common parties alone. They are the same throughout a block.
    shared: CakeValues,
}

impl<'a> ValueEstimator<'a> {
    pub(super) fn new(dag: &'a EventDag<'a>, baseline: &'a BaselineTree) -> Self {
        let next_grade = |&stay: &Time| {
            (stay < dag.longest()).then(|| (stay + stay / GRADE_DIVISOR + 1).min(dag.longest()))
        };
        let mut estimator = Self {
            dag,
            baseline,
            busy_times: busy_times(dag),
            grades: std::iter::successors(Some(0), next_grade).collect(),
            block_size: (dag.events.len() / MIN_BLOCKS).clamp(BLOCK_SIZES.0, BLOCK_SIZES.1),
            blocks: Vec::new(),
            rare: Vec::new(),
            longest_before_rare: Vec::new(),
            current: None,
            shared: CakeValues::default(),
        };
        for first in (0..dag.events.len()).step_by(estimator.block_size).rev() {
            estimator.add_earlier_block(first);
        }
        estimator.blocks.reverse();
        estimator.rare.reverse();
        let blocks = estimator.rare.iter().map(|rare| rare / estimator.block_size);
        let spans = [0].into_iter().chain(blocks.clone()).zip(blocks);
        estimator.longest_before_rare =
            spans.map(|(first, last)| estimator.longest_common(first, last)).collect();
        estimator
    }

    fn add_earlier_block(&mut self, first: usize) {
        let events = &self.dag.events[first..self.dag.events.len().min(first + self.block_size)];
        let mut lengths: Vec<Time> = events.iter().map(|event| event.length).collect();
        let rank = (1 + self.block_size / RARITY).min(events.len() - 1);
        let usual = *lengths.select_nth_unstable_by_key(rank, |&length| Reverse(length)).1;
        let (common_thresholds, rare_threshold) = match self.blocks.last() {
            Some(later) => (later.common_thresholds.clone(), later.rare_threshold),
            None => (vec![i64::MAX; self.grades.len()], i64::MAX),
        };
        let mut block = EventBlock { longest_common: 0, common_thresholds, rare_threshold };
        for (offset, event) in events.iter().enumerate().rev() {
            let threshold = self.threshold(first + offset);
            if event.length > 2 * usual {
                self.rare.push(first + offset);
                block.rare_threshold = block.rare_threshold.min(threshold);
            } else {
                block.longest_common = block.longest_common.max(event.length);
                let shorter = self.grades.partition_point(|&grade| grade < event.length);
                // The thresholds rise with the grade, so the loop ends at the first that is low enough.
                let thresholds = block.common_thresholds[..shorter].iter_mut().rev();
                thresholds.take_while(|old| **old > threshold).for_each(|old| *old = threshold);
            }
        }
        self.blocks.push(block);
    }

    /// The baseline score at an event, minus the busy time up to its end.
    fn threshold(&self, event: usize) -> i64 {
        debug_assert!(
            Time::from(self.busy_times[event]) >= self.dag.events[event].length,
            "the busy time up to an event's end includes the whole event"
        );
        self.baseline.score(event) as i64 - i64::from(self.busy_times[event])
    }

    fn longest_common(&self, first_block: usize, last_block: usize) -> Time {
        let blocks = self.blocks[first_block..].iter().take(last_block + 1 - first_block);
        blocks.map(|block| block.longest_common).fold(0, Time::max)
    }

    /// Makes a sink for each grade of stay at a common party. A long stay ends late and needs a
    /// long party, and both raise the threshold.
    fn move_to(&mut self, block: usize) {
        self.current = Some(block);
        let events = &self.dag.events[block * self.block_size..];
        let near = self.longest_common(block, block + 1);
        // If the parties are further apart than they are long, no threshold rises during a stay.
        let is_dense =
            events.get(self.block_size).is_some_and(|next| next.end < events[0].end + near);
        let ungraded = if is_dense { near / SHORT_STAY_DIVISOR } else { near };
        let lowest = self.grades.partition_point(|&grade| grade < ungraded);
        (self.shared.min, self.shared.near) = (self.grades[lowest], near);
        self.shared.sinks.clear();
        for grade in (lowest..self.grades.len() - 1).rev() {
            let sooner =
                events.partition_point(|event| event.end <= events[0].end + self.grades[grade]);
            let later = self.blocks.get(block + sooner / self.block_size);
            if let Some(threshold) = later
                .map(|later| later.common_thresholds[grade])
                .filter(|&threshold| threshold < i64::MAX)
            {
                self.shared.sinks.push(Sink::unlimited(self.grades[grade + 1], threshold));
            }
        }
    }

    /// Sets `values` for an event, in a pass that has this `lead` over the baseline.
    pub(super) fn fill_values(
        &mut self,
        index: usize,
        lead: Score,
        trips: &TripSearch,
        values: &mut CakeValues,
    ) {
        if self.current != Some(index / self.block_size) {
            self.move_to(index / self.block_size);
        }
        values.max = self.dag.events[index].cake_value;
        values.min = self.shared.min.min(values.max);
        let near = self.shared.min.max(self.shared.near);
        // Within one grade of the maximum, it is cheaper to dominate all heavy loads with one label.
        values.near = if near + near / GRADE_DIVISOR >= values.max { values.max } else { near };
        values.threshold_offset = lead as i64 + i64::from(self.busy_times[index]);
        values.sinks.clear();
        if values.min < values.max {
            self.add_rare_sinks(index, trips, values);
            values.sinks.extend(&self.shared.sinks);
            values.sinks.sort_by_key(|sink| Reverse(sink.price));
        }
    }

    /// Adds a sink for each of the next rare parties, with the most cakes that can arrive there in time.
    fn add_rare_sinks(&self, index: usize, trips: &TripSearch, values: &mut CakeValues) {
        let event = self.dag.events[index];
        let next = self.rare.partition_point(|&rare| rare <= index);
        let (listed, rest) =
            self.rare[next..].split_at((self.rare.len() - next).min(MAX_RARE_SINKS));
        let (mut max_cakes, mut common_price) = (0, values.min);
        for (&rare, &longest_before) in listed.iter().zip(&self.longest_before_rare[next..]) {
            common_price = common_price.max(longest_before);
            let target = self.dag.events[rare];
            let time =
                (target.end - event.end).checked_sub(1).filter(|_| target.length > values.min);
            let route = |time| trips.ideal_route(event.node, target.node).heaviest_within(time);
            let Some(cakes) = time.and_then(route) else { continue };
            max_cakes = cakes.max(max_cakes);
            values.sinks.push(Sink {
                price: target.length,
                common_price,
                max_cakes,
                threshold: self.threshold(rare),
            });
        }
        if let Some(&first) = rest.first() {
            let price = self.dag.events[first - 1].cake_value.max(values.min);
            let threshold = self.blocks[first / self.block_size].rare_threshold;
            values.sinks.push(Sink::unlimited(price, threshold));
        }
    }
}

fn busy_times(dag: &EventDag<'_>) -> Vec<u32> {
    let mut times = vec![0; dag.events.len()];
    let mut first_start = Time::MAX;
    for (index, pair) in dag.events.windows(2).enumerate().rev() {
        first_start = first_start.min(pair[1].end - pair[1].length);
        times[index + 1] = (pair[1].end - first_start.max(pair[0].end)) as u32;
    }
    for index in 1..times.len() {
        times[index] += times[index - 1];
    }
    times
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Deadline;
    use crate::problem::{Cakes, Instance};
    use crate::routing::Router;
    use crate::search::baseline::BaselineLabel;
    use crate::search::label::Resources;

    /// The cake values after the first of ten parties of length 1 in one corner. A party of length
    /// 500 ends 1000 later and four steps away, where the baseline scores 6000.
    fn values_with_lead(lead: Score) -> CakeValues {
        let short: String =
            (1..=8).chain([102, 103]).map(|start| format!("1 1 {} 1  ", 10 * start)).collect();
        let text = format!("3 11 1  0 0 0 0 0 0 0 0 0  2 2  {short} 3 3 511 500  1 2");
        let instance = Instance::parse(text.as_bytes()).unwrap();
        let router = Router::new(instance.terrain(), instance.shops());
        let dag = EventDag::new(&instance, &router, usize::MAX..usize::MAX, Deadline::NEVER);
        let mut labels = vec![BaselineLabel::default(); 12];
        labels[9].score = 6_000;
        let (baseline, mut values) = (BaselineTree::new(labels), CakeValues::default());
        ValueEstimator::new(&dag, &baseline).fill_values(1, lead, &router.trips(), &mut values);
        values
    }

    fn holding(cakes: Cakes) -> Resources {
        Resources { score: 0, price: 0, cakes }
    }

    #[test]
    fn a_distant_party_sets_the_cake_value_only_if_the_cakes_could_beat_the_baseline_there() {
        // The stays earn 507, and each cake earns 500.
        assert_eq!([10, 11].map(|cakes| values_with_lead(0).of(holding(cakes))), [1, 500]);
        assert_eq!(values_with_lead(500).of(holding(11)), 1);
    }

    #[test]
    fn cakes_that_are_too_heavy_to_bring_do_not_count() {
        // Four steps in under 1000 leave time for 15 cakes.
        assert_eq!([2_000, 2_100].map(|lead| values_with_lead(lead).of(holding(99))), [500, 1]);
    }
}
