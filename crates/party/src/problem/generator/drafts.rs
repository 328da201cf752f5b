//! The preferred start times and the lengths of generated parties.

use super::random::Random;
use super::{Lengths, Recipe, Timing};
use crate::problem::Time;

const BURSTS: usize = 30;
/// All the bursts together take the horizon divided by this.
const BURST_DIVISOR: Time = 20;
const GRID_MOMENTS: Time = 1_000;
/// With `Lengths::Rare`, one party in `RARITY` is long, and the rest are `RARE_RATIO` times shorter.
const RARITY: usize = 500;
const RARE_RATIO: Time = 100;
const TWO_RATIO: Time = 10;

/// A party that has no venue yet. Its start may move to fit the other parties at its venue.
#[derive(Clone, Copy)]
pub(super) struct DraftParty {
    pub(super) start: Time,
    pub(super) length: Time,
}

/// Draws the parties of a recipe one by one.
pub(super) struct DraftGenerator {
    recipe: Recipe,
    bursts: Vec<Time>,
    drawn: Time,
    /// When the last drawn party ends.
    clock: Time,
}

impl DraftGenerator {
    /// No party is longer than `longest`.
    pub(super) fn new(recipe: Recipe, longest: Time, random: &mut Random) -> Self {
        let count = if recipe.timing == Timing::Bursts { BURSTS } else { 0 };
        let bursts = (0..count).map(|_| random.between(0, recipe.horizon)).collect();
        Self { recipe: Recipe { longest, ..recipe }, bursts, drawn: 0, clock: 0 }
    }

    pub(super) fn draw(&mut self, random: &mut Random) -> DraftParty {
        let start = self.start(random).min(self.recipe.horizon);
        let length = self.length(start, random);
        (self.drawn, self.clock) = (self.drawn + 1, start + length);
        DraftParty { start, length }
    }

    fn start(&self, random: &mut Random) -> Time {
        let Recipe { horizon, parties, .. } = self.recipe;
        // A uniform share of the horizon, to the fourth power.
        let skewed = |random: &mut Random| {
            let moment = random.between(0, horizon);
            (0..3).fold(moment, |power, _| power * moment / horizon.max(1))
        };
        match self.recipe.timing {
            // The calendar draws these starts itself, and keeps only their order.
            Timing::Random | Timing::Touching | Timing::Waves => {
                self.drawn * horizon / parties as Time
            }
            Timing::Early => skewed(random),
            Timing::Late => horizon - skewed(random),
            Timing::Bursts => {
                let half = horizon / (2 * BURST_DIVISOR * BURSTS as Time);
                self.bursts[random.index(BURSTS)]
                    + random.between(0, half)
                    + random.between(0, half)
            }
            Timing::Grid => random.between(0, GRID_MOMENTS - 1) * horizon / GRID_MOMENTS,
            Timing::Chain => {
                let pause = random.between(0, 2 * horizon / parties as Time);
                (self.clock + [0, 0, 1, pause][random.index(4)]) % (horizon + 1)
            }
        }
    }

    fn length(&self, start: Time, random: &mut Random) -> Time {
        let Recipe { shortest, longest, horizon, .. } = self.recipe;
        let spread = longest - shortest;
        let rising = spread * start / horizon.max(1);
        let extra = match self.recipe.lengths {
            Lengths::Uniform => random.between(0, spread),
            Lengths::Log => {
                let halvings = random.between(0, spread.max(1).ilog2().into());
                random.between(spread >> (halvings + 1), spread >> halvings)
            }
            Lengths::Rare if random.index(RARITY) == 0 => spread,
            Lengths::Rare => random.between(0, spread.div_ceil(RARE_RATIO)),
            Lengths::Two => [spread, spread / TWO_RATIO][random.index(2)],
            Lengths::Rising => rising,
            Lengths::Falling => spread - rising,
        };
        shortest + extra
    }
}
