//! How much each pass may spend. Work is in the units of [`cost`](super::effort::cost).

use super::effort::Budget;
use super::mode::Mode;

const MILLION: u64 = 1_000_000;

/// Years of work, and still safe to add up.
pub(super) const UNLIMITED: u64 = u64::MAX >> 8;

/// What the empty-handed pass starts with, for direct legs.
const FIRST_WORK: u64 = 30 * MILLION;

/// With no more events than this, the empty-handed pass tries every leg that it can afford. With
/// more, only those that would set a record: the rest cost far more and add little.
const FEW_EVENTS: usize = 10_001;

/// In cakes at the longest party. On an evenly spread test, the optimum lies this near to the
/// empty-handed schedule.
const NEARBY_MARGIN: u64 = 1;
const GROWING_MARGIN: u64 = 2;

/// The nearby round's passes. An evenly spread test needs about half of each.
const NEARBY_BACKWARD: u64 = 70 * MILLION;
const NEARBY_FORWARD: u64 = 200 * MILLION;

/// The first growing round: about the least with which one finds the optimum in a crowd.
const GROWING_BACKWARD: u64 = 200 * MILLION;
const GROWING_SEARCHES: u64 = 400 * MILLION;
const GROWING_SCANNING: u64 = 700 * MILLION;

/// About 64 MB.
const MOST_LABELS: usize = 2_000_000;

/// The work doubles this many times, which makes the last round take minutes.
const DOUBLINGS: u32 = 8;

/// One backward pass and one forward pass that carries cakes.
#[derive(Clone, Copy, Debug)]
pub struct Round {
    pub mode: Mode,
    pub backward: Budget,
    pub forward: Budget,
    /// Unless the round is restricted, `forward` pays only for searches, and this for the rest.
    pub scanning: u64,
    /// The most labels that a party keeps.
    pub width: usize,
    /// The most labels that all parties keep together, beyond one each.
    pub most_labels: usize,
}

pub(super) fn first_budget(events: usize) -> Budget {
    Budget { work: FIRST_WORK, margin: 0, tries_all: events <= FEW_EVENTS }
}

impl Round {
    /// Looks only near the empty-handed schedule, which is where an evenly spread test has its
    /// optimum.
    pub fn nearby() -> Self {
        let budget = |work| Budget { work, margin: NEARBY_MARGIN, tries_all: false };
        Self {
            mode: Mode::Restricted,
            backward: budget(NEARBY_BACKWARD),
            forward: budget(NEARBY_FORWARD),
            scanning: 0,
            width: usize::MAX,
            most_labels: MOST_LABELS,
        }
    }

    /// Rounds that look everywhere, each with twice the work and four times the margin of the last.
    pub fn growing(mode: Mode) -> impl Iterator<Item = Self> {
        (0..=DOUBLINGS).map(move |level| {
            let margin = GROWING_MARGIN << (2 * level);
            let budget = |work: u64| Budget { work: work << level, margin, tries_all: level > 1 };
            Self {
                mode,
                backward: budget(GROWING_BACKWARD),
                forward: budget(GROWING_SEARCHES),
                // One leg that is not looked at can loosen a bound by a whole purchase.
                scanning: if mode == Mode::Relaxed { UNLIMITED } else { GROWING_SCANNING << level },
                ..Self::nearby()
            }
        })
    }
}
