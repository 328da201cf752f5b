//! How much each pass may spend. Work is in the units of [`cost`](super::work::cost).

use super::mode::Mode;
use super::work::Budget;

const MILLION: u64 = 1_000_000;

/// Years of work, but small enough to add up without overflow.
pub(super) const UNLIMITED: u64 = u64::MAX >> 8;

/// The empty-handed pass's initial budget for direct legs.
const FIRST_WORK: u64 = 30 * MILLION;

/// Up to this many events, the empty-handed pass tries every leg that it can afford. With more events
/// it tries only legs that would give a new best score. The others cost far more and add little.
const FEW_EVENTS: usize = 10_001;

/// On an evenly spread test, the optimum is within this margin of the empty-handed schedule.
const NEARBY_MARGIN: u64 = 1;
const GROWING_MARGIN: u64 = 2;

/// The work for the nearby round's two passes. An evenly spread test needs about half of each.
const NEARBY_BACKWARD: u64 = 70 * MILLION;
const NEARBY_FORWARD: u64 = 200 * MILLION;

/// The first growing round's work: about the least that finds the optimum if many parties overlap.
const GROWING_BACKWARD: u64 = 200 * MILLION;
const GROWING_SEARCHES: u64 = 400 * MILLION;
const GROWING_SCANNING: u64 = 700 * MILLION;

/// This many labels take about 64 MB.
const MAX_LABELS: usize = 2_000_000;

/// The work doubles this many times, which makes the last round take minutes.
const DOUBLINGS: u32 = 8;

/// One backward pass and one forward pass that carries cakes.
#[derive(Clone, Copy, Debug)]
pub struct Round {
    pub mode: Mode,
    pub backward: Budget,
    pub forward: Budget,
    /// The work for scanning, unless the round is restricted. `forward` then pays only for searches.
    pub scanning: u64,
    /// The most labels that a party keeps.
    pub width: usize,
    /// The most labels that all parties keep together, beyond one each.
    pub max_labels: usize,
}

pub(super) fn first_budget(events: usize) -> Budget {
    Budget { work: FIRST_WORK, margin: 0, is_exhaustive: events <= FEW_EVENTS }
}

impl Round {
    /// Searches only near the empty-handed schedule, where an evenly spread test has its optimum.
    pub fn nearby() -> Self {
        let budget = |work| Budget { work, margin: NEARBY_MARGIN, is_exhaustive: false };
        Self {
            mode: Mode::Restricted,
            backward: budget(NEARBY_BACKWARD),
            forward: budget(NEARBY_FORWARD),
            scanning: 0,
            width: usize::MAX,
            max_labels: MAX_LABELS,
        }
    }

    /// Rounds that look everywhere, each with twice the work and four times the margin of the last.
    pub fn growing(mode: Mode) -> impl Iterator<Item = Self> {
        (0..=DOUBLINGS).map(move |level| {
            let margin = GROWING_MARGIN << (2 * level);
            let budget =
                |work: u64| Budget { work: work << level, margin, is_exhaustive: level > 1 };
            Self {
                mode,
                backward: budget(GROWING_BACKWARD),
                forward: budget(GROWING_SEARCHES),
                // Skipping one leg can loosen the bound by the value of a whole purchase.
                scanning: if mode == Mode::Relaxed { UNLIMITED } else { GROWING_SCANNING << level },
                ..Self::nearby()
            }
        })
    }
}
