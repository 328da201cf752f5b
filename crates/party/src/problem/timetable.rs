//! The parties of each cell, in the order in which `+` takes them.

use super::limits::{MAX_LENGTH, MAX_PARTIES};
use super::{Cell, Party, Terrain, Time};

const INDEX_BITS: u32 = MAX_PARTIES.ilog2() + 1;
const LENGTH_BITS: u32 = MAX_LENGTH.ilog2() + 1;

/// A party packed so that integer order is by end, then by start, then by index in the input.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct PackedParty(u64);

impl PackedParty {
    fn new(index: usize, party: &Party) -> Self {
        let times = party.end() << LENGTH_BITS | (MAX_LENGTH - party.length);
        Self(times << INDEX_BITS | index as u64)
    }

    fn index(self) -> usize {
        (self.0 & ((1 << INDEX_BITS) - 1)) as usize
    }

    fn end(self) -> Time {
        self.0 >> (INDEX_BITS + LENGTH_BITS)
    }

    fn start(self) -> Time {
        self.end() + (self.0 >> INDEX_BITS & ((1 << LENGTH_BITS) - 1)) - MAX_LENGTH
    }
}

/// Parties by cell and time, each named by its index in the input.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Timetable {
    size: usize,
    /// The index of each cell's first entry. One extra item marks the end of the last cell's entries.
    firsts: Vec<u32>,
    entries: Vec<PackedParty>,
}

impl Timetable {
    pub(super) fn new(terrain: &Terrain, parties: &[Party]) -> Self {
        let size = terrain.size();
        let mut firsts = vec![0; size * size + 1];
        for party in parties {
            firsts[party.cell.row_major(size)] += 1;
        }
        for cell in 1..firsts.len() {
            firsts[cell] += firsts[cell - 1];
        }
        let mut entries = vec![PackedParty(0); parties.len()];
        for (index, party) in parties.iter().enumerate().rev() {
            let first = &mut firsts[party.cell.row_major(size)];
            *first -= 1;
            entries[*first as usize] = PackedParty::new(index, party);
        }
        for cell in firsts.windows(2) {
            entries[cell[0] as usize..cell[1] as usize].sort_unstable();
        }
        Self { size, firsts, entries }
    }

    /// The earliest party in `cell` that ends after `now`.
    pub(super) fn next_party(&self, cell: Cell, now: Time) -> Option<usize> {
        let here = self.entries_at(cell.row_major(self.size));
        here.get(here.partition_point(|entry| entry.end() <= now)).map(|entry| entry.index())
    }

    /// The party in `cell` that is listed first in the input.
    pub(super) fn first_listed(&self, cell: Cell) -> Option<usize> {
        self.entries_at(cell.row_major(self.size)).iter().map(|entry| entry.index()).min()
    }

    /// Two parties in one cell that overlap, in input order. Parties that only touch do not overlap.
    pub(super) fn find_overlap(&self) -> Option<(usize, usize)> {
        let mut pairs =
            (0..self.size * self.size).flat_map(|cell| self.entries_at(cell).windows(2));
        let pair = pairs.find(|pair| pair[1].start() < pair[0].end())?;
        let (one, other) = (pair[0].index(), pair[1].index());
        Some((one.min(other), one.max(other)))
    }

    fn entries_at(&self, cell: usize) -> &[PackedParty] {
        &self.entries[self.firsts[cell] as usize..self.firsts[cell + 1] as usize]
    }
}
