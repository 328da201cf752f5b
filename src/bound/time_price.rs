//! A coarse bound that takes no search: every party buys the time that it uses, at one price.

use crate::problem::{Cell, Instance, Party, Score, Time};

/// Prices are multiples of one part in this many.
const PRICE_UNIT: u128 = 1 << 20;

/// A party, and the fewest steps to it from a shop.
struct Buyer {
    length: u128,
    steps: u128,
}

impl Buyer {
    /// The most that it makes of e cakes and a stay of s, which earn s·(e + 1) and use at least
    /// steps·e² + s of the time. In `PRICE_UNIT`s.
    fn profit(&self, price: u128) -> u128 {
        // The profit is linear in s and concave in e, so the stay is whole or nothing, and the
        // best e lies beside the vertex.
        let vertex = self.length * PRICE_UNIT / (2 * price * self.steps);
        let with = |cakes: u128| {
            let time = self.steps * cakes * cakes + self.length;
            (self.length * (cakes + 1) * PRICE_UNIT).saturating_sub(price * time)
        };
        with(vertex).max(with(vertex + 1))
    }
}

/// At any price, no schedule scores more than all the time costs plus all the parties' profits.
pub(super) fn coarse_bound(instance: &Instance) -> Score {
    let size = instance.terrain().size();
    let steps_to = |cell: Cell| {
        let shops = instance.shops().iter();
        let steps = shops.map(|shop| {
            u16::from(shop.row.abs_diff(cell.row)) + u16::from(shop.column.abs_diff(cell.column))
        });
        steps.min().expect("there is a shop")
    };
    let steps: Vec<u16> = instance.terrain().cells().map(steps_to).collect();
    let buyer = |party: &Party| Buyer {
        length: party.length.into(),
        steps: steps[party.cell.row_major(size)].into(),
    };
    let buyers: Vec<Buyer> = instance.parties().iter().map(buyer).collect();
    let horizon: Time = instance.parties().iter().map(|party| party.end()).max().unwrap_or(0);
    let total = |price: u128| {
        price * u128::from(horizon) + buyers.iter().map(|buyer| buyer.profit(price)).sum::<u128>()
    };
    // The total is convex in the price, so walk downhill in ever finer strides.
    let (mut price, mut least) = (PRICE_UNIT, total(PRICE_UNIT));
    for (times, over) in [(4, 1), (1, 4), (4, 3), (3, 4)] {
        loop {
            let next = (price * times / over).max(1);
            match total(next) {
                lower if lower < least => (price, least) = (next, lower),
                _ => break,
            }
        }
    }
    (least / PRICE_UNIT) as Score
}
