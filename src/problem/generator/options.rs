//! The generator's named choices. Flags and suite files spell them in lower case.

use clap::ValueEnum;

/// The kind of terrain.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
#[non_exhaustive]
pub enum Landscape {
    /// Each height is uniform from 0 to 99.
    #[default]
    Noise,
    /// Smooth hills from 0 to 99.
    Hills,
    /// Each height is uniform from 0 to 9.
    Gentle,
    /// Nearly level ground, a third of which is blocks of height 99.
    Walls,
    /// Every height is 0.
    Flat,
    /// Level corridors between walls of height 99.
    Maze,
    /// Hills cut into level steps of 25.
    Terraces,
}

/// Where the shops stand.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
#[non_exhaustive]
pub enum ShopLayout {
    /// Anywhere on the map.
    #[default]
    Scattered,
    /// Packed into the top left corner.
    Corner,
}

/// How the parties lie in time.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
#[non_exhaustive]
pub enum Timing {
    /// Anywhere within the horizon.
    #[default]
    Random,
    /// In each venue, a party starts as the one before it ends.
    Touching,
    /// In waves, each of which starts at one moment in all venues.
    Waves,
}
