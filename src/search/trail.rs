//! What an earlier sweep says about where the legs into a party can start.

use std::ops::Range;

use super::agenda::Agenda;
use super::outcome::Outcome;
use crate::problem::Score;

/// A leg that skips this many shop visits of the best schedule is not worth a look.
const SHOP_VISITS_BACK: usize = 3;

pub(super) struct Trail<'a> {
    agenda: &'a Agenda<'a>,
    /// The events that the best schedule reaches from a shop, in order.
    shop_visits: Vec<usize>,
    /// For each event, the best score at it or before.
    records: Vec<Score>,
}

impl<'a> Trail<'a> {
    pub(super) fn new(agenda: &'a Agenda<'a>, earlier: &Outcome) -> Self {
        let from_shops = earlier.path().filter(|label| label.shop.is_some());
        let mut shop_visits: Vec<usize> = from_shops.map(|label| label.event as usize).collect();
        shop_visits.reverse();
        let records = (0..agenda.events.len()).scan(0, |record: &mut Score, event| {
            *record = earlier.score_at(event).unwrap_or(0).max(*record);
            Some(*record)
        });
        Self { agenda, shop_visits, records: records.collect() }
    }

    /// The events that a good leg into `event` may start from: the latest `most` of them.
    pub(super) fn sources(&self, event: usize, most: usize) -> Range<usize> {
        let visits = self.shop_visits.partition_point(|&visit| visit < event);
        let first = visits.checked_sub(SHOP_VISITS_BACK).map_or(0, |visit| self.shop_visits[visit]);
        first.max(event.saturating_sub(most))..event
    }

    /// Those of `sources` that end once some party has scored `least`.
    pub(super) fn first_scoring(&self, least: Score, sources: Range<usize>) -> Range<usize> {
        sources.start + self.records[sources.clone()].partition_point(|&record| record < least)
            ..sources.end
    }

    /// The best score of the parties that are over when `event` starts.
    pub(super) fn lead_before(&self, event: usize) -> Score {
        let events = &self.agenda.events;
        let start = events[event].end - events[event].length;
        self.records[events[1..event].partition_point(|other| other.end <= start)]
    }
}
