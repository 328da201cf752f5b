//! The generator's named choices. Flags and suite files write them in lower case.

use std::fmt::Debug;

/// Gives flags, suite files and help texts access to one of the enums below.
#[doc(hidden)]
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
        /// Each height is random, from 0 to 99.
        #[default]
        Noise,
        /// Smooth hills with heights from 0 to 99.
        Hills,
        /// Each height is random, from 0 to 9.
        Gentle,
        /// Nearly level ground, with a third of the cells at height 99.
        Walls,
        /// Every height is 0.
        Flat,
        /// Level corridors between walls of height 99.
        Maze,
        /// Hills whose heights are rounded down to multiples of 25.
        Terraces,
        /// A chessboard of heights 0 and 20.
        Checker,
        /// One slope from 0 at the top left to 99 at the bottom right.
        Ramp,
        /// Square rings around the centre, two cells wide, with heights 0 and 99 in turn.
        Rings,
        /// Rows with heights 0 and 20 in turn.
        Stripes,
        /// Each height is 0 or 99, at random.
        Binary,
        /// One level corridor along every second row, between walls of height 99.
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
        /// At random times within the horizon.
        #[default]
        Random,
        /// In each venue, a party starts when the previous party ends.
        Touching,
        /// In waves: one party starts in every venue at the same moment.
        Waves,
        /// In 30 short bursts.
        Bursts,
        /// Half of the parties start in the first sixteenth of the horizon.
        Early,
        /// Half of the parties start in the last sixteenth of the horizon.
        Late,
        /// At 1000 evenly spaced moments.
        Grid,
        /// Most parties start when another party ends, in any venue.
        Chain,
    }
}

choice! {
    /// How the lengths of the parties spread from the shortest to the longest.
    pub enum Lengths {
        /// Every length is equally likely.
        #[default]
        Uniform,
        /// Uniform on a logarithmic scale, so short parties are more common.
        Log,
        /// One in 500 has the maximum length; the rest are in the lowest 1 % of the range.
        Rare,
        /// Half of the parties have the maximum length, and half are at 10 % of the range.
        Two,
        /// Parties that start later are longer.
        Rising,
        /// Parties that start later are shorter.
        Falling,
    }
}

choice! {
    /// Where the venues lie.
    pub enum Places {
        /// Anywhere on the map.
        #[default]
        Anywhere,
        /// Packed around one cell.
        Cluster,
        /// As near to the shops as possible.
        Near,
        /// As far from the shops as possible.
        Far,
    }
}
