//! An estimate of the score still to come after each party, from a backward pass.
//!
//! It tells a sweep where to spend its work. No result depends on it for being valid.

use super::agenda::Agenda;
use super::effort::Effort;
use super::outcome::Outcome;
use super::shop_legs::Delivery;
use crate::Deadline;
use crate::problem::Score;

/// Work, in the units of `Effort`, of trying one leg.
const LEG_COST: u64 = 20;

/// Legs into a party are tried from at least this many shop visits back along the best schedule.
const SHOP_VISITS_BACK: usize = 3;

pub(crate) struct Guide {
    /// For each event, a score that can still be made after it, starting empty-handed.
    futures: Vec<Score>,
    /// For each event, whether the earlier sweep's best schedule attends it.
    is_on_path: Vec<bool>,
}

impl Guide {
    /// Follows legs backwards from the parties that are on, or nearly on, `earlier`'s best schedule.
    pub(crate) fn new(
        agenda: &Agenda<'_>,
        earlier: &Outcome,
        work: u64,
        deadline: Deadline,
    ) -> Self {
        let count = agenda.events.len();
        let mut guide = Self { futures: vec![0; count], is_on_path: vec![false; count] };
        let mut shop_visits = Vec::new();
        for label in earlier.path() {
            guide.is_on_path[label.event as usize] = true;
            shop_visits.extend(label.shop.map(|_| label.event as usize));
        }
        shop_visits.reverse();
        let scores = earlier.scores(count);
        let records = scores.iter().scan(0, |record: &mut Score, score| {
            *record = score.unwrap_or(0).max(*record);
            Some(*record)
        });
        let records: Vec<Score> = records.collect();

        let mut effort = Effort::new(work, count);
        let mut standard = earlier.score();
        for event in (1..count).rev().take_while(|event| event % 64 != 0 || !deadline.has_passed())
        {
            let Some(score) = scores[event] else { continue };
            standard = guide.standard_after(standard, event, score);
            let (parent, gain) = earlier.last_leg(event);
            guide.futures[parent] = guide.futures[parent].max(guide.futures[event] + gain);

            let needed = guide.bar(event, standard, effort.margin(agenda.longest()));
            let mut legs = 0;
            if guide.is_on_path[event] || score >= needed && effort.allowance() > 0 {
                let visits = shop_visits.partition_point(|&visit| visit < event);
                let from =
                    visits.checked_sub(SHOP_VISITS_BACK).map_or(0, |visit| shop_visits[visit]);
                let near = guide.bar(event, standard, agenda.longest());
                legs = guide.try_legs_into(agenda, event, |source, gain| {
                    source >= from || records[source] + gain >= near
                });
            }
            effort.spend(legs * LEG_COST);
        }
        guide
    }

    /// Tries shop legs from ever earlier sources while `goes_on(source, most gain)`. Counts them.
    fn try_legs_into(
        &mut self,
        agenda: &Agenda<'_>,
        event: usize,
        goes_on: impl Fn(usize, Score) -> bool,
    ) -> u64 {
        let (target, future) = (agenda.events[event], self.futures[event]);
        let mut legs = 0;
        for delivery in Delivery::all(agenda, target) {
            for source in (0..event).rev().take(MOST_SOURCES) {
                let origin = agenda.events[source];
                let most_gain = delivery.best_purchase(origin.end).gain();
                if !goes_on(source, most_gain) {
                    break;
                }
                legs += 1;
                if future + most_gain > self.futures[source] {
                    let walk = agenda.shop_table.time_at(delivery.shop(), origin.node);
                    let gain = delivery.best_purchase(origin.end + walk).gain();
                    if gain > 0 {
                        self.futures[source] = self.futures[source].max(future + gain);
                    }
                }
            }
        }
        legs
    }

    /// The best total in sight, given that `event` was reached with `score`. It starts afresh at
    /// each party of the earlier schedule, so that errors of the estimate do not add up.
    pub(super) fn standard_after(&self, standard: Score, event: usize, score: Score) -> Score {
        let total = score + self.futures[event];
        if self.is_on_path[event] { total } else { total.max(standard) }
    }

    /// The score that `event` needs to come within `margin` of the `standard`.
    pub(super) fn bar(&self, event: usize, standard: Score, margin: Score) -> Score {
        standard.saturating_sub(self.futures[event].saturating_add(margin))
    }

    /// The total in sight from home.
    pub(super) fn first_standard(&self) -> Score {
        self.futures[0]
    }
}
const MOST_SOURCES: usize = 100000;
