//! The finished parties that direct legs may start from.

use std::ops::Range;

use super::agenda::{Agenda, Event};
use super::label::LabelId;
use crate::problem::{Score, Time};
use crate::routing::Node;

pub(super) struct Source {
    pub(super) node: Node,
    pub(super) end: Time,
    /// By falling score.
    pub(super) labels: Range<LabelId>,
    /// The highest promise of its labels.
    pub(super) promise: Score,
    /// The highest promise of this source and all before it.
    pub(super) record: Score,
}

pub(super) struct Sources {
    /// In order of their end.
    all: Vec<Source>,
    /// For each node, the place of the latest source there.
    latest: Vec<Option<u32>>,
}

impl Sources {
    pub(super) fn new(agenda: &Agenda<'_>) -> Self {
        Self { all: Vec::new(), latest: vec![None; agenda.router.grid().node_count()] }
    }

    pub(super) fn push(&mut self, event: Event, labels: Range<LabelId>, promise: Score) {
        let record = promise.max(self.all.last().map_or(0, |source| source.record));
        self.latest[usize::from(event.node)] = Some(self.all.len() as u32);
        self.all.push(Source { node: event.node, end: event.end, labels, promise, record });
    }

    pub(super) fn latest_at(&self, node: Node) -> Option<&Source> {
        Some(&self.all[self.latest[usize::from(node)]? as usize])
    }

    /// Those that end before `time`, latest first.
    pub(super) fn before(&self, time: Time) -> impl Iterator<Item = &Source> {
        let ties = self.all.last().is_some_and(|source| source.end >= time);
        let count = if ties {
            self.all.partition_point(|source| source.end < time)
        } else {
            self.all.len()
        };
        self.all[..count].iter().rev()
    }
}
