//! Where the long parties lie, and what it takes to beat the baseline at them.

use std::cmp::Reverse;

use super::agenda::Agenda;
use super::baseline::BaselineTree;
use super::worth::{Outlet, Worth};
use crate::problem::{Score, Time};
use crate::routing::Links;

/// Events are taken in blocks: at least this many blocks, within these sizes.
const FEWEST_BLOCKS: usize = 16;
const BLOCK_SIZES: (usize, usize) = (3, 64);

/// A party is rare if it is over twice as long as all but one in this many of its block.
const RARITY: usize = 20;

/// The most rare parties that one event looks at one by one.
const MOST_RARE_OUTLETS: usize = 48;

/// Each grade of stay is one part in this many longer than the last. Finer grades prune little more.
const GRADE_DIVISOR: Time = 6;

/// Stays under one part in this many of the usual longest are not graded.
const SHORT_STAY_DIVISOR: Time = 4;

/// Some consecutive events.
struct EventBlock {
    /// Of its parties that are not rare.
    longest_common: Time,
    /// For each grade, the least bar of the common parties longer than that, here or later.
    common_bars: Vec<i64>,
    /// The least bar of the rare parties here or later.
    rare_bar: i64,
}

pub(super) struct Outlook<'a> {
    agenda: &'a Agenda<'a>,
    baseline: &'a BaselineTree,
    /// For each event, how much of the time up to its end has a party somewhere.
    busy_times: Vec<u32>,
    /// Rising stays, from 0 to the longest.
    grades: Vec<Time>,
    block_size: usize,
    blocks: Vec<EventBlock>,
    /// The rare events, in order.
    rare: Vec<usize>,
    /// For each of them, the longest common party in the blocks since the one before.
    longest_before_rare: Vec<Time>,
    /// The block that `shared` was made for.
    current: Option<usize>,
    /// What the common parties make cakes worth, which is the same throughout a block.
    shared: Worth,
}

impl<'a> Outlook<'a> {
    pub(super) fn new(agenda: &'a Agenda<'a>, baseline: &'a BaselineTree) -> Self {
        let next_grade = |&stay: &Time| {
            (stay < agenda.longest())
                .then(|| (stay + stay / GRADE_DIVISOR + 1).min(agenda.longest()))
        };
        let mut outlook = Self {
            agenda,
            baseline,
            busy_times: busy_times(agenda),
            grades: std::iter::successors(Some(0), next_grade).collect(),
            block_size: (agenda.events.len() / FEWEST_BLOCKS).clamp(BLOCK_SIZES.0, BLOCK_SIZES.1),
            blocks: Vec::new(),
            rare: Vec::new(),
            longest_before_rare: Vec::new(),
            current: None,
            shared: Worth::default(),
        };
        for first in (0..agenda.events.len()).step_by(outlook.block_size).rev() {
            outlook.add_earlier_block(first);
        }
        outlook.blocks.reverse();
        outlook.rare.reverse();
        let blocks = outlook.rare.iter().map(|rare| rare / outlook.block_size);
        let spans = [0].into_iter().chain(blocks.clone()).zip(blocks);
        outlook.longest_before_rare =
            spans.map(|(first, last)| outlook.longest_common(first, last)).collect();
        outlook
    }

    fn add_earlier_block(&mut self, first: usize) {
        let events =
            &self.agenda.events[first..self.agenda.events.len().min(first + self.block_size)];
        let mut lengths: Vec<Time> = events.iter().map(|event| event.length).collect();
        let rank = (1 + self.block_size / RARITY).min(events.len() - 1);
        let usual = *lengths.select_nth_unstable_by_key(rank, |&length| Reverse(length)).1;
        let (common_bars, rare_bar) = match self.blocks.last() {
            Some(later) => (later.common_bars.clone(), later.rare_bar),
            None => (vec![i64::MAX; self.grades.len()], i64::MAX),
        };
        let mut block = EventBlock { longest_common: 0, common_bars, rare_bar };
        for (place, event) in events.iter().enumerate().rev() {
            let bar = self.bar(first + place);
            if event.length > 2 * usual {
                self.rare.push(first + place);
                block.rare_bar = block.rare_bar.min(bar);
            } else {
                block.longest_common = block.longest_common.max(event.length);
                let shorter = self.grades.partition_point(|&grade| grade < event.length);
                // The bars rise with the grade, so the first that is low enough ends the work.
                let bars = block.common_bars[..shorter].iter_mut().rev();
                bars.take_while(|lowest| **lowest > bar).for_each(|lowest| *lowest = bar);
            }
        }
        self.blocks.push(block);
    }

    /// The baseline at an event, less all the stays that anyone could have had by then.
    fn bar(&self, event: usize) -> i64 {
        debug_assert!(
            Time::from(self.busy_times[event]) >= self.agenda.events[event].length,
            "the busy time up to an event's end includes the whole event"
        );
        self.baseline.score(event) as i64 - i64::from(self.busy_times[event])
    }

    fn longest_common(&self, first_block: usize, last_block: usize) -> Time {
        let blocks = self.blocks[first_block..].iter().take(last_block + 1 - first_block);
        blocks.map(|block| block.longest_common).fold(0, Time::max)
    }

    /// Makes an outlet for each grade of stay at a common party. A long stay ends late and needs a
    /// long party, and both raise the bar.
    fn move_to(&mut self, block: usize) {
        self.current = Some(block);
        let events = &self.agenda.events[block * self.block_size..];
        let near = self.longest_common(block, block + 1);
        // If the parties come further apart than they last, no bar rises during a stay.
        let is_crowded =
            events.get(self.block_size).is_some_and(|next| next.end < events[0].end + near);
        let ungraded = if is_crowded { near / SHORT_STAY_DIVISOR } else { near };
        let lowest = self.grades.partition_point(|&grade| grade < ungraded);
        (self.shared.least, self.shared.near) = (self.grades[lowest], near);
        self.shared.outlets.clear();
        for grade in (lowest..self.grades.len() - 1).rev() {
            let sooner =
                events.partition_point(|event| event.end <= events[0].end + self.grades[grade]);
            let later = self.blocks.get(block + sooner / self.block_size);
            if let Some(bar) =
                later.map(|later| later.common_bars[grade]).filter(|&bar| bar < i64::MAX)
            {
                self.shared.outlets.push(Outlet::open(self.grades[grade + 1], bar));
            }
        }
    }

    /// Sets `worth` for an event, in a pass that has this `lead` over the baseline.
    pub(super) fn appraise(&mut self, index: usize, lead: Score, links: &Links, worth: &mut Worth) {
        if self.current != Some(index / self.block_size) {
            self.move_to(index / self.block_size);
        }
        worth.most = self.agenda.events[index].worth;
        worth.least = self.shared.least.min(worth.most);
        let near = self.shared.least.max(self.shared.near);
        // Within a grade of the longest, it is cheaper to cover all heavy loads with one label.
        worth.near = if near + near / GRADE_DIVISOR >= worth.most { worth.most } else { near };
        worth.head_start = lead as i64 + i64::from(self.busy_times[index]);
        worth.outlets.clear();
        if worth.least < worth.most {
            self.add_rare_outlets(index, links, worth);
            worth.outlets.extend(&self.shared.outlets);
            worth.outlets.sort_by_key(|outlet| Reverse(outlet.price));
        }
    }

    /// A rare party is worth asking how many cakes can get there.
    fn add_rare_outlets(&self, index: usize, links: &Links, worth: &mut Worth) {
        let event = self.agenda.events[index];
        let next = self.rare.partition_point(|&rare| rare <= index);
        let (listed, rest) =
            self.rare[next..].split_at((self.rare.len() - next).min(MOST_RARE_OUTLETS));
        let (mut most_cakes, mut common_price) = (0, worth.least);
        for (&rare, &longest_before) in listed.iter().zip(&self.longest_before_rare[next..]) {
            common_price = common_price.max(longest_before);
            let target = self.agenda.events[rare];
            let time =
                (target.end - event.end).checked_sub(1).filter(|_| target.length > worth.least);
            let route = |time| links.ideal_route(event.node, target.node).heaviest_within(time);
            let Some(cakes) = time.and_then(route) else { continue };
            most_cakes = cakes.max(most_cakes);
            worth.outlets.push(Outlet {
                price: target.length,
                common_price,
                most_cakes,
                bar: self.bar(rare),
            });
        }
        if let Some(&first) = rest.first() {
            let price = self.agenda.events[first - 1].worth.max(worth.least);
            worth.outlets.push(Outlet::open(price, self.blocks[first / self.block_size].rare_bar));
        }
    }
}

fn busy_times(agenda: &Agenda<'_>) -> Vec<u32> {
    let mut times = vec![0; agenda.events.len()];
    let mut first_start = Time::MAX;
    for (index, pair) in agenda.events.windows(2).enumerate().rev() {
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
    use crate::search::baseline::Foothold;
    use crate::search::label::Balance;

    /// What cakes are worth after the first of ten parties of length 1 in one corner. At 1000
    /// later, one of length 500 ends four steps away, where the baseline scores 6000.
    fn worth_with_lead(lead: Score) -> Worth {
        let short: String =
            (1..=8).chain([102, 103]).map(|start| format!("1 1 {} 1  ", 10 * start)).collect();
        let text = format!("3 11 1  0 0 0 0 0 0 0 0 0  2 2  {short} 3 3 511 500  1 2");
        let instance = Instance::parse(text.as_bytes()).unwrap();
        let router = Router::new(instance.terrain(), instance.shops());
        let agenda = Agenda::new(&instance, &router, usize::MAX..usize::MAX, Deadline::NEVER);
        let mut footholds = vec![Foothold::default(); 12];
        footholds[9].score = 6_000;
        let (baseline, mut worth) = (BaselineTree::new(footholds), Worth::default());
        Outlook::new(&agenda, &baseline).appraise(1, lead, &router.links(), &mut worth);
        worth
    }

    fn holding(cakes: Cakes) -> Balance {
        Balance { score: 0, price: 0, cakes }
    }

    #[test]
    fn cakes_are_worth_a_distant_party_only_if_they_could_beat_the_baseline_there() {
        // 507 of stays, and 500 for each cake.
        assert_eq!([10, 11].map(|cakes| worth_with_lead(0).of(holding(cakes))), [1, 500]);
        assert_eq!(worth_with_lead(500).of(holding(11)), 1);
    }

    #[test]
    fn cakes_that_are_too_heavy_to_bring_do_not_count() {
        // Four steps in under 1000 leave time for 15 cakes.
        assert_eq!([2_000, 2_100].map(|lead| worth_with_lead(lead).of(holding(99))), [500, 1]);
    }
}
