//! The finished parties that direct legs may start from.

use std::ops::Range;

use super::agenda::{Agenda, AgendaEvent};
use super::label::LabelId;
use super::records::PromiseRecords;
use crate::problem::{Score, Time};
use crate::routing::Node;

pub(super) struct LegStart {
    pub(super) node: Node,
    pub(super) end: Time,
    /// By falling score.
    pub(super) labels: Range<LabelId>,
    /// The highest promise of its labels.
    pub(super) promise: Score,
}

pub(super) struct LegStarts {
    /// In order of their end.
    all: Vec<LegStart>,
    pub(super) records: PromiseRecords,
    /// For each node, the place of the latest source there.
    latest: Vec<Option<u32>>,
}

impl LegStarts {
    pub(super) fn new(agenda: &Agenda<'_>) -> Self {
        Self {
            all: Vec::new(),
            records: PromiseRecords::default(),
            latest: vec![None; agenda.router.grid().node_count()],
        }
    }

    pub(super) fn push(&mut self, event: AgendaEvent, labels: Range<LabelId>, promise: Score) {
        debug_assert!(self.all.last().is_none_or(|last| last.end <= event.end));
        self.records.push(promise);
        self.latest[usize::from(event.node)] = Some(self.all.len() as u32);
        self.all.push(LegStart { node: event.node, end: event.end, labels, promise });
    }

    pub(super) fn latest_at(&self, node: Node) -> Option<&LegStart> {
        Some(&self.all[self.latest[usize::from(node)]? as usize])
    }

    /// Those that end before `time`, latest first, each with its place.
    pub(super) fn before(&self, time: Time) -> impl Iterator<Item = (usize, &LegStart)> {
        let ties = self.all.last().is_some_and(|source| source.end >= time);
        let count = if ties {
            self.all.partition_point(|source| source.end < time)
        } else {
            self.all.len()
        };
        self.all[..count].iter().enumerate().rev()
    }
}
