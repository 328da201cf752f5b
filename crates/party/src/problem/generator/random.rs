//! The generator's random numbers.
//!
//! SplitMix64 is implemented here because a seed must give the same bytes in every release. No
//! crate guarantees that for its ranges and shuffles.

/// Each stage of generation has its own stream, so changing a recipe's parties keeps its map.
#[derive(Clone, Copy)]
pub(super) enum RandomStream {
    Size = 1,
    Terrain = 2,
    Places = 3,
    Parties = 4,
}

pub(super) struct Random(u64);

impl Random {
    pub(super) fn new(seed: u64, stream: RandomStream) -> Self {
        Self(Self(Self(seed).next() ^ stream as u64).next())
    }

    /// A number from `low` to `high`, both included.
    pub(super) fn between(&mut self, low: u64, high: u64) -> u64 {
        low + ((u128::from(self.next()) * u128::from(high - low + 1)) >> 64) as u64
    }

    /// An index into `count` items.
    pub(super) fn index(&mut self, count: usize) -> usize {
        self.between(0, count as u64 - 1) as usize
    }

    pub(super) fn shuffle<Item>(&mut self, items: &mut [Item]) {
        for last in (1..items.len()).rev() {
            items.swap(last, self.index(last + 1));
        }
    }

    fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ mixed >> 31
    }
}
