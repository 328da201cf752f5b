//! The generator's named choices. Flags and suite files write them in lower case.

use std::fmt::Debug;

/// Gives flags, suite files and help texts access to one of the enums below.
pub trait Choice: Copy + Debug + Default + Send + Sync + 'static {
    /// Each variant with its doc comment.
    const MEANINGS: &'static [(Self, &'static str)];

    /// The name in flags and suite files.
    fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }

    /// The variant with this name, in upper or lower case.
    fn named(name: &str) -> Option<Self> {
        let mut variants = Self::MEANINGS.iter().map(|&(variant, _)| variant);
        variants.find(|variant| variant.name().eq_ignore_ascii_case(name))
    }
}

/// Declares an enum that is a [`Choice`]. Deriving clap's `ValueEnum` would do the same, but would
/// make clap's version a part of this crate's API.
macro_rules! choice {
    (
        #[doc = $about:literal]
        $visibility:vis enum $name:ident {
            $(#[doc = $meaning:literal] $(#[$default:ident])? $variant:ident,)+
        }
    ) => {
        #[doc = $about]
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
        #[non_exhaustive]
        $visibility enum $name {
            $(#[doc = $meaning] $(#[$default])? $variant,)+
        }

        impl $name {
            /// Every variant. A later release may add to the end.
            #[allow(dead_code, reason = "only tests list the variants of a private choice")]
            $visibility const ALL: &'static [Self] = &[$(Self::$variant),+];
        }

        impl Choice for $name {
            const MEANINGS: &'static [(Self, &'static str)] = &[$((Self::$variant, $meaning)),+];
        }
    };
}

choice! {
    /// The kind of terrain.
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
        /// A chessboard of heights 0 and 20.
        Checker,
        /// One slope from 0 at the top left to 99 at the bottom right.
        Ramp,
        /// Square rings round the centre, two cells wide, at 0 and 99 by turns.
        Rings,
        /// Rows at 0 and 20 by turns.
        Stripes,
        /// Each height is 0 or 99.
        Binary,
        /// One level corridor that winds through every other row, between walls of height 99.
        Snake,
        /// A rough bowl that rises from the centre.
        Cone,
    }
}

choice! {
    /// Where the shops stand.
    pub enum ShopLayout {
        /// Anywhere on the map.
        #[default]
        Scattered,
        /// Packed into the top left corner.
        Corner,
    }
}

choice! {
    /// How the parties lie in time.
    pub enum Timing {
        /// Anywhere within the horizon.
        #[default]
        Random,
        /// In each venue, a party starts as the one before it ends.
        Touching,
        /// In waves, each of which starts at one moment in all venues.
        Waves,
        /// In 30 short bursts.
        Bursts,
        /// Crowded towards the start: half of them in the first sixteenth.
        Early,
        /// Crowded towards the end: half of them in the last sixteenth.
        Late,
        /// At 1000 evenly spaced moments.
        Grid,
        /// Mostly as another party ends, in any venue.
        Chain,
    }
}

choice! {
    /// How the lengths of the parties spread from the shortest to the longest.
    pub enum Lengths {
        /// Evenly.
        #[default]
        Uniform,
        /// Evenly over the powers of two.
        Log,
        /// One in 500 is the longest, and the rest lie in the lowest hundredth.
        Rare,
        /// Half are the longest, and half a tenth of the way up.
        Two,
        /// The later, the longer.
        Rising,
        /// The later, the shorter.
        Falling,
    }
}

choice! {
    /// Where the venues lie.
    pub enum Places {
        /// Anywhere on the map.
        #[default]
        Anywhere,
        /// Packed round one cell.
        Cluster,
        /// As near to the shops as can be.
        Near,
        /// As far from the shops as can be.
        Far,
    }
}
