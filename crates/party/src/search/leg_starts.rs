//! The finished parties that direct legs may start from, by time and by region.

use std::ops::Range;

use super::agenda::{Agenda, AgendaEvent};
use super::label::LabelId;
use super::records::PromiseRecords;
use crate::problem::{Score, Time};
use crate::routing::{Node, Regions, prefetch};

pub(super) struct LegStart {
    pub(super) node: Node,
    end: u32,
    /// By falling score.
    pub(super) labels: Range<LabelId>,
    /// The highest promise of its labels.
    pub(super) promise: Score,
}

impl LegStart {
    pub(super) fn end(&self) -> Time {
        self.end.into()
    }
}

pub(super) struct LegStarts {
    /// In order of their end. The records name them by their place here.
    pub(super) all: Vec<LegStart>,
    pub(super) records: PromiseRecords,
    /// A smallest region lists all its starts, and a larger one those that raised its record.
    pub(super) by_region: Vec<PromiseRecords>,
    /// A start that is this much older than a party is in time for all of it, from anywhere. Only
    /// the last such record of a larger region still bounds anything.
    longest_leg: Time,
    /// How many are in `by_region`. A pass that never meets a crowd files none.
    filed: usize,
    /// For each node, one more than the place of the latest start there, or 0.
    latest: Vec<u32>,
}

impl LegStarts {
    pub(super) fn new(agenda: &Agenda<'_>) -> Self {
        Self {
            all: Vec::with_capacity(agenda.events.len()),
            records: PromiseRecords::with_capacity(agenda.events.len()),
            by_region: Vec::new(),
            longest_leg: 2 * agenda.longest_walk + agenda.longest(),
            filed: 0,
            latest: vec![0; agenda.router.grid().node_count()],
        }
    }

    pub(super) fn push(&mut self, event: AgendaEvent, labels: Range<LabelId>, promise: Score) {
        self.records.push(self.all.len(), event.end, promise);
        self.latest[usize::from(event.node)] = self.all.len() as u32 + 1;
        self.all.push(LegStart { node: event.node, end: event.end as u32, labels, promise });
    }

    /// The latest start at `node`, unless it is so old that it cannot have promised `needed`.
    pub(super) fn latest_at(&self, node: Node, needed: Score) -> Option<&LegStart> {
        let place = self.latest[usize::from(node)].checked_sub(1)? as usize;
        self.records.may_reach(needed, place).then(|| &self.all[place])
    }

    pub(super) fn prefetch(&self, node: Node) {
        prefetch(&self.latest[usize::from(node)]);
    }

    /// The start that `label` belongs to.
    pub(super) fn of(&self, label: LabelId) -> &LegStart {
        &self.all[self.all.partition_point(|start| start.labels.end <= label)]
    }

    /// Brings `by_region` up to date.
    pub(super) fn file_by_region(&mut self, regions: &Regions) {
        self.by_region.resize(regions.count(), PromiseRecords::default());
        for (id, start) in self.all.iter().enumerate().skip(self.filed) {
            for region in regions.around(start.node) {
                let records = &mut self.by_region[region];
                if regions.is_leaf(region) {
                    records.push(id, start.end(), start.promise);
                } else if records.push_if_record(id, start.end(), start.promise) {
                    records.make_room(start.end().saturating_sub(self.longest_leg));
                } else {
                    break;
                }
            }
        }
        self.filed = self.all.len();
    }
}
