//! A queue of nodes in numbered buckets, of which only a short span is in use at a time.

use super::grid::Node;

/// Ends a bucket's list. Entry 0 of the pool is never used.
const END: u32 = 0;

#[derive(Clone, Copy, Default)]
struct PoolEntry {
    next: u32,
    node: Node,
}

/// Each bucket is a linked list in one pool, so thousands of buckets need no allocations.
#[derive(Default)]
pub(super) struct BucketRing {
    /// The first entry of each bucket. The number of buckets is a power of two.
    heads: Vec<u32>,
    pool: Vec<PoolEntry>,
    current: usize,
    waiting: usize,
}

impl BucketRing {
    /// Starts again at bucket 0. No node may be pushed more than `span + 1` buckets ahead.
    pub(super) fn restart(&mut self, span: u64) {
        debug_assert!(self.is_empty(), "the last search emptied the queue");
        self.heads.resize((span as usize + 2).next_power_of_two(), END);
        self.pool.clear();
        self.pool.push(PoolEntry::default());
        self.current = 0;
    }

    pub(super) fn is_empty(&self) -> bool {
        self.waiting == 0
    }

    #[inline]
    pub(super) fn push(&mut self, nodes: &[Node], bucket_of: impl Fn(Node) -> u64) {
        let (heads, first) = (&mut self.heads[..], self.pool.len() as u32);
        self.pool.extend(nodes.iter().zip(first..).map(|(&node, entry)| {
            let bucket = bucket_of(node) as usize & (heads.len() - 1);
            PoolEntry { next: std::mem::replace(&mut heads[bucket], entry), node }
        }));
        self.waiting += nodes.len();
    }

    /// Passes nodes of the first bucket to `visit` while it returns true. The queue must not be empty.
    #[inline]
    pub(super) fn take_from_first_bucket(&mut self, mut visit: impl FnMut(Node) -> bool) {
        let (heads, pool) = (&mut self.heads[..], &self.pool[..]);
        let mut current = self.current;
        while heads[current] == END {
            current = (current + 1) & (heads.len() - 1);
        }
        let (mut next, mut taken) = (heads[current], 0);
        while next != END {
            let entry = pool[next as usize];
            (next, taken) = (entry.next, taken + 1);
            if !visit(entry.node) {
                break;
            }
        }
        heads[current] = next;
        (self.current, self.waiting) = (current, self.waiting - taken);
    }
}
