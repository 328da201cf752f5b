//! A coarse bound that takes no search: every party buys the time that it uses.

use crate::problem::limits::MAX_END;
use crate::problem::{Cell, Instance, Party, Score, Time};

/// Prices are multiples of one part in this many.
const PRICE_UNIT: u64 = 1 << 16;

/// No unit of time earns more than half the root of the longest length, plus one.
const HIGHEST_PRICE: u64 = 64 * PRICE_UNIT;

/// The parties are priced in this many groups, by their end.
const PERIODS: usize = 64;

/// A party, and the fewest steps to it from a shop.
struct Buyer {
    end: Time,
    length: Time,
    steps: u64,
}

impl Buyer {
    /// The most that it makes of e cakes and a stay of s, which earn s·(e + 1) and use at least
    /// steps·e² + s of the time. In `PRICE_UNIT`s.
    fn profit(&self, price: u64) -> u64 {
        // The profit is linear in s and concave in e, so the stay is whole or nothing, and the
        // best e lies beside the vertex, or is the most that one step allows.
        let vertex = (self.length * PRICE_UNIT / (2 * price * self.steps)).min(MAX_END.isqrt());
        let with = |cakes: u64| {
            let time = self.steps * cakes * cakes + self.length;
            (self.length * (cakes + 1) * PRICE_UNIT).saturating_sub(price * time)
        };
        with(vertex).max(with(vertex + 1))
    }
}

/// In order of their end.
fn buyers(instance: &Instance) -> Vec<Buyer> {
    let steps_to = |cell: Cell| {
        let steps = instance.shops().iter().map(|shop| {
            u16::from(shop.row.abs_diff(cell.row)) + u16::from(shop.column.abs_diff(cell.column))
        });
        steps.min().expect("there is a shop")
    };
    let steps: Vec<u16> = instance.terrain().cells().map(steps_to).collect();
    let buyer = |party: &Party| Buyer {
        end: party.end(),
        length: party.length,
        steps: steps[party.cell.row_major(instance.terrain().size())].into(),
    };
    let mut buyers: Vec<Buyer> = instance.parties().iter().map(buyer).collect();
    buyers.sort_unstable_by_key(|buyer| buyer.end);
    buyers
}

/// No schedule scores more than all the time costs plus all the parties' profits. A party can use
/// only the time before its end, so this holds for any prices that do not rise as time goes on.
pub(super) fn coarse_bound(instance: &Instance) -> Score {
    let lower = |&price: &u64| (price > 1).then_some(price * 3 / 4);
    let prices: Vec<u64> = std::iter::successors(Some(HIGHEST_PRICE), lower).collect();
    // For each price, the least total so far whose last price is no lower.
    let mut totals = vec![0_u128; prices.len()];
    let (buyers, mut start) = (buyers(instance), 0);
    for period in buyers.chunks(buyers.len().div_ceil(PERIODS)) {
        let end = period[period.len() - 1].end;
        let mut least = u128::MAX;
        for (total, &price) in totals.iter_mut().zip(&prices) {
            let profits: u64 = period.iter().map(|buyer| buyer.profit(price)).sum();
            least = least.min(*total + u128::from(price * (end - start) + profits));
            *total = least;
        }
        start = end;
    }
    (totals[prices.len() - 1] / u128::from(PRICE_UNIT)) as Score
}
