//! Makes instances that keep every guarantee of the statement.
//!
//! A recipe gives the same instance on any platform and in every release: all arithmetic is on
//! integers and uses no dependency. A new option must not change the output of existing recipes.

mod calendar;
mod drafts;
mod landscape;
mod options;
mod random;
#[cfg(test)]
mod tests;

use std::cmp::Reverse;

use calendar::Calendar;
pub use options::{Choice, Landscape, Lengths, Places, ShopLayout, Timing};
use random::{Random, RandomStream};
use util::plural::counted;

use super::limits::{GROUPS, MAX_END, MAX_LENGTH, MAX_PARTIES, MAX_SIZE, MIN_SIZE};
use super::{Cell, Instance, Terrain, Time};

/// The seed of a recipe that does not set one.
pub const DEFAULT_SEED: u64 = 1;

/// Unless a recipe sets their number, clustered, near or far venues take one free cell in this many.
const PLACED_VENUES_DIVISOR: usize = 10;

/// Everything that decides a generated instance.
///
/// ```
/// # use party_bench_party as party_bench;
/// use party_bench::problem::generator::{Landscape, Recipe};
///
/// let instance = Recipe::new(20, 500, 3).terrain(Landscape::Maze).seed(7).generate()?;
/// assert_eq!(instance.parties().len(), 500);
/// # Ok::<(), party_bench::problem::generator::RecipeError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub struct Recipe {
    #[doc(hidden)]
    pub size: usize,
    #[doc(hidden)]
    pub parties: usize,
    #[doc(hidden)]
    pub shops: usize,
    #[doc(hidden)]
    pub seed: u64,
    #[doc(hidden)]
    pub terrain: Landscape,
    #[doc(hidden)]
    pub horizon: Time,
    #[doc(hidden)]
    pub shortest: Time,
    #[doc(hidden)]
    pub longest: Time,
    #[doc(hidden)]
    pub venues: Option<usize>,
    #[doc(hidden)]
    pub shop_layout: ShopLayout,
    #[doc(hidden)]
    pub timing: Timing,
    #[doc(hidden)]
    pub lengths: Lengths,
    #[doc(hidden)]
    pub places: Places,
}

/// A request that no instance can meet.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum RecipeError {
    /// A number is outside the statement's limits, or outside the limits that another number sets.
    #[error("{name} is {value}, but must be from {least} to {most}")]
    OutOfRange {
        /// The name of the number.
        name: &'static str,
        /// The requested value.
        value: u64,
        /// The smallest allowed value.
        least: u64,
        /// The largest allowed value.
        most: u64,
    },
    /// The venues cannot hold the parties without overlaps.
    #[error(
        "{parties} parties do not fit: in {} they need a horizon of {needed}, not {horizon}; \
         ask for fewer or shorter parties, more venues or a longer horizon",
        counted(*venues, "venue")
    )]
    TooCrowded {
        /// The number of parties.
        parties: usize,
        /// The cells that may hold parties.
        venues: usize,
        /// The time that parties of these lengths take in each venue.
        needed: Time,
        /// The available time.
        horizon: Time,
    },
}

impl Recipe {
    /// A recipe for N, P and K, with seed 1, noise terrain, and the statement's limits for all times.
    pub fn new(size: usize, parties: usize, shops: usize) -> Self {
        Self {
            size,
            parties,
            shops,
            seed: DEFAULT_SEED,
            terrain: Landscape::default(),
            horizon: MAX_END,
            shortest: 0,
            longest: MAX_LENGTH,
            venues: None,
            shop_layout: ShopLayout::default(),
            timing: Timing::default(),
            lengths: Lengths::default(),
            places: Places::default(),
        }
    }

    /// A test of contest group 1 to 4. The seed also picks N and P, from the upper half of the
    /// group's ranges, and K from 1 to N.
    pub fn for_group(group: u8, seed: u64) -> Result<Self, RecipeError> {
        require("the group", group.into(), 1, GROUPS.len() as u64)?;
        let (most_size, most_parties) = GROUPS[usize::from(group) - 1];
        let mut random = Random::new(seed, RandomStream::Size);
        let size = most_size - random.index(most_size / 2);
        let parties = most_parties - random.index(most_parties / 2);
        Ok(Self::new(size, parties, 1 + random.index(size)).seed(seed))
    }

    /// Picks one of the instances that the rest of the recipe allows.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Sets the kind of terrain.
    pub fn terrain(self, terrain: Landscape) -> Self {
        Self { terrain, ..self }
    }

    /// No party ends after this time. The shorter it is, the more parties run at once.
    pub fn horizon(self, horizon: Time) -> Self {
        Self { horizon, ..self }
    }

    /// No party is shorter than this.
    pub fn shortest(self, shortest: Time) -> Self {
        Self { shortest, ..self }
    }

    /// No party is longer than this. Lengths are uniform, except that the parties of an overbooked
    /// venue are shortened to fit.
    pub fn longest(self, longest: Time) -> Self {
        Self { longest, ..self }
    }

    /// Holds the parties in this many cells at most, rather than in any free cell.
    pub fn venues(self, venues: usize) -> Self {
        Self { venues: Some(venues), ..self }
    }

    /// Sets where the shops stand.
    pub fn shop_layout(self, shop_layout: ShopLayout) -> Self {
        Self { shop_layout, ..self }
    }

    /// Sets how the parties lie in time.
    pub fn timing(self, timing: Timing) -> Self {
        Self { timing, ..self }
    }

    /// Makes the instance.
    pub fn generate(&self) -> Result<Instance, RecipeError> {
        let calendar = self.calendar()?;
        let random = |stream| Random::new(self.seed, stream);
        let terrain =
            landscape::terrain(self.terrain, self.size, &mut random(RandomStream::Terrain));
        let mut cells = self.shops_then_other_cells(&terrain, &mut random(RandomStream::Places));
        let (shops, others) = cells.split_at_mut(self.shops);
        self.put_venues_first(&mut others[1..], shops);
        let (home, venues) = (others[0], &others[1..=self.venue_count()]);
        let parties = calendar.fill(venues, &mut random(RandomStream::Parties));
        Ok(Instance::new(terrain, home, parties, shops.to_vec()))
    }

    /// Fails exactly when [`Self::generate`] would, without doing its work.
    #[doc(hidden)]
    pub fn validate(&self) -> Result<(), RecipeError> {
        self.calendar().map(drop)
    }

    fn calendar(&self) -> Result<Calendar, RecipeError> {
        require("N", self.size as u64, MIN_SIZE as u64, MAX_SIZE as u64)?;
        require("P", self.parties as u64, 1, MAX_PARTIES as u64)?;
        require("K", self.shops as u64, 1, self.size as u64)?;
        require("the horizon", self.horizon, 0, MAX_END)?;
        require("the longest length", self.longest, 0, MAX_LENGTH)?;
        require("the shortest length", self.shortest, 0, self.longest.min(self.horizon))?;
        require("the number of venues", self.venue_count() as u64, 1, self.free_cells() as u64)?;
        Calendar::new(self, self.venue_count())
    }

    fn free_cells(&self) -> usize {
        self.size * self.size - self.shops - 1
    }

    #[doc(hidden)]
    pub fn venue_count(&self) -> usize {
        let divisor = if self.places == Places::Anywhere { 1 } else { PLACED_VENUES_DIVISOR };
        self.venues.unwrap_or(self.free_cells().div_ceil(divisor))
    }

    /// `free` is in random order, and cells that tie stay in that order.
    fn put_venues_first(&self, free: &mut [Cell], shops: &[Cell]) {
        let squared_distance = |one: &Cell, other: &Cell| {
            let [rows, columns] = [one.row.abs_diff(other.row), one.column.abs_diff(other.column)];
            u32::from(rows).pow(2) + u32::from(columns).pow(2)
        };
        let to_shops = |cell: &Cell| shops.iter().map(|shop| squared_distance(cell, shop)).min();
        let centre = free[0];
        match self.places {
            Places::Anywhere => {}
            Places::Cluster => free.sort_by_key(|cell| squared_distance(cell, &centre)),
            Places::Near => free.sort_by_cached_key(to_shops),
            Places::Far => free.sort_by_cached_key(|cell| Reverse(to_shops(cell))),
        }
    }

    fn shops_then_other_cells(&self, terrain: &Terrain, random: &mut Random) -> Vec<Cell> {
        let mut cells: Vec<Cell> = terrain.cells().collect();
        let placed = match self.shop_layout {
            ShopLayout::Scattered => 0,
            ShopLayout::Corner => {
                cells.sort_by_key(|cell| cell.row.max(cell.column));
                self.shops
            }
        };
        random.shuffle(&mut cells[placed..]);
        cells
    }
}

fn require(name: &'static str, value: u64, least: u64, most: u64) -> Result<(), RecipeError> {
    let error = RecipeError::OutOfRange { name, value, least, most };
    if (least..=most).contains(&value) { Ok(()) } else { Err(error) }
}
