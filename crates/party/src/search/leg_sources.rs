//! The sources of direct legs: the visited events that have labels, indexed by time and by region.

use std::ops::Range;

use super::event_dag::{EventDag, PartyEvent};
use super::label::LabelId;
use super::prefix_maxima::PrefixMaxima;
use crate::problem::{Score, Time};
use crate::routing::{Node, Regions, prefetch};

pub(super) struct LegSource {
    pub(super) node: Node,
    end: u32,
    /// Sorted by falling score.
    pub(super) labels: Range<LabelId>,
    /// The highest label bound of the source's labels.
    pub(super) label_bound: Score,
}

impl LegSource {
    pub(super) fn end(&self) -> Time {
        self.end.into()
    }
}

pub(super) struct LegSources {
    /// In order of their end. The ids in `maxima` and `by_region` are indices into this list.
    pub(super) all: Vec<LegSource>,
    pub(super) maxima: PrefixMaxima,
    /// A leaf region lists all its sources. A larger region lists only those that raised its maximum.
    pub(super) by_region: Vec<PrefixMaxima>,
    /// A source that ends this long before a party ends is on time for that party from any cell. A
    /// larger region needs to keep only the last such source.
    longest_leg: Time,
    /// The number of sources in `by_region`. It stays 0 if the pass never searches by region.
    indexed: usize,
    /// For each node, one more than the index of the latest source there, or 0.
    latest: Vec<u32>,
}

impl LegSources {
    pub(super) fn new(dag: &EventDag<'_>) -> Self {
        Self {
            all: Vec::with_capacity(dag.events.len()),
            maxima: PrefixMaxima::with_capacity(dag.events.len()),
            by_region: Vec::new(),
            longest_leg: 2 * dag.longest_walk + dag.longest(),
            indexed: 0,
            latest: vec![0; dag.router.grid().node_count()],
        }
    }

    pub(super) fn push(&mut self, event: PartyEvent, labels: Range<LabelId>, label_bound: Score) {
        self.maxima.push(self.all.len(), event.end, label_bound);
        self.latest[usize::from(event.node)] = self.all.len() as u32 + 1;
        self.all.push(LegSource { node: event.node, end: event.end as u32, labels, label_bound });
    }

    /// The latest source at `node`, unless the prefix maxima show that its label bound is under `needed`.
    pub(super) fn latest_at(&self, node: Node, needed: Score) -> Option<&LegSource> {
        let index = self.latest[usize::from(node)].checked_sub(1)? as usize;
        self.maxima.may_reach(needed, index).then(|| &self.all[index])
    }

    pub(super) fn prefetch(&self, node: Node) {
        prefetch(&self.latest[usize::from(node)]);
    }

    /// The source that `label` belongs to.
    pub(super) fn of(&self, label: LabelId) -> &LegSource {
        &self.all[self.all.partition_point(|source| source.labels.end <= label)]
    }

    /// Brings `by_region` up to date.
    pub(super) fn index_by_region(&mut self, regions: &Regions) {
        self.by_region.resize(regions.count(), PrefixMaxima::default());
        for (id, source) in self.all.iter().enumerate().skip(self.indexed) {
            for region in regions.around(source.node) {
                let maxima = &mut self.by_region[region];
                if regions.is_leaf(region) {
                    maxima.push(id, source.end(), source.label_bound);
                } else if maxima.push_if_higher(id, source.end(), source.label_bound) {
                    maxima.free_capacity(source.end().saturating_sub(self.longest_leg));
                } else {
                    break;
                }
            }
        }
        self.indexed = self.all.len();
    }
}
