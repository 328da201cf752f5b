//! The generator's named choices. Flags and suite files spell them in lower case.

use std::fmt::Debug;

/// One of the enums below, as flags, suite files and help texts need it.
pub(crate) trait Choice: Copy + Debug + Default + Send + Sync + 'static {
    /// Each variant with its doc comment.
    const MEANINGS: &'static [(Self, &'static str)];

    fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }

    /// The variant with this name, in either case.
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
        pub enum $name:ident {
            $(#[doc = $meaning:literal] $(#[$default:ident])? $variant:ident,)+
        }
    ) => {
        #[doc = $about]
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum $name {
            $(#[doc = $meaning] $(#[$default])? $variant,)+
        }

        impl $name {
            /// Every variant. A later release may add to the end.
            pub const ALL: &'static [Self] = &[$(Self::$variant),+];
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
    }
}
