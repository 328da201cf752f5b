//! A coarse bound by Lagrangian relaxation: each party pays a multiplier for the time that it uses.

use crate::problem::limits::MAX_END;
use crate::problem::{Cell, Instance, Party, Score, Time};

/// Multipliers and profits are fixed-point numbers, in units of 1 / `SCALE`.
const SCALE: u64 = 1 << 16;

/// No unit of time earns more than half the square root of the longest length, plus one.
const MAX_MULTIPLIER: u64 = 64 * SCALE;

/// The parties are split by their end into this many periods, each with one multiplier.
const PERIODS: usize = 64;

/// A party, and the fewest steps to it from a shop.
struct CoarseParty {
    end: Time,
    length: Time,
    steps: u64,
}

impl CoarseParty {
    /// The highest profit of e cakes and a stay of s, which earn s·(e + 1) and use steps·e² + s time.
    fn profit(&self, multiplier: u64) -> u64 {
        // The profit is linear in s and concave in e. So the best stay is full or zero, and the
        // best e is next to the vertex of the parabola, or is the most that one step allows.
        let vertex = (self.length * SCALE / (2 * multiplier * self.steps)).min(MAX_END.isqrt());
        let with = |cakes: u64| {
            let time = self.steps * cakes * cakes + self.length;
            (self.length * (cakes + 1) * SCALE).saturating_sub(multiplier * time)
        };
        with(vertex).max(with(vertex + 1))
    }
}

/// The parties in order of their end.
fn coarse_parties(instance: &Instance) -> Vec<CoarseParty> {
    let steps_to = |cell: Cell| {
        let steps = instance.shops().iter().map(|shop| {
            u16::from(shop.row.abs_diff(cell.row)) + u16::from(shop.column.abs_diff(cell.column))
        });
        steps.min().expect("there is a shop")
    };
    let steps: Vec<u16> = instance.terrain().cells().map(steps_to).collect();
    let convert = |party: &Party| CoarseParty {
        end: party.end(),
        length: party.length,
        steps: steps[party.cell.row_major(instance.terrain().size())].into(),
    };
    let mut parties: Vec<CoarseParty> = instance.parties().iter().map(convert).collect();
    parties.sort_unstable_by_key(|party| party.end);
    parties
}

/// No schedule scores more than the cost of all the time plus the profits of all parties. A party
/// uses only time before its end, so this holds for any multipliers that never rise over time.
pub(super) fn coarse_bound(instance: &Instance) -> Score {
    let lower = |&multiplier: &u64| (multiplier > 1).then_some(multiplier * 3 / 4);
    let multipliers: Vec<u64> = std::iter::successors(Some(MAX_MULTIPLIER), lower).collect();
    // For each multiplier, the lowest total so far whose last multiplier is no lower.
    let mut totals = vec![0_u128; multipliers.len()];
    let (parties, mut start) = (coarse_parties(instance), 0);
    for period in parties.chunks(parties.len().div_ceil(PERIODS)) {
        let end = period[period.len() - 1].end;
        let mut least = u128::MAX;
        for (total, &multiplier) in totals.iter_mut().zip(&multipliers) {
            let profits: u64 = period.iter().map(|party| party.profit(multiplier)).sum();
            least = least.min(*total + u128::from(multiplier * (end - start) + profits));
            *total = least;
        }
        start = end;
    }
    (totals[multipliers.len() - 1] / u128::from(SCALE)) as Score
}
