//! Generator options as the user writes them: the flags of `gen`, and the keys of a suite's entry.

use std::collections::BTreeMap;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use party::problem::Time;
use party::problem::generator::{
    Choice, DEFAULT_SEED, Landscape, Lengths, Places, Recipe, RecipeError, ShopLayout, Timing,
};
use party::problem::limits::GROUPS;
use serde::{Deserialize, Deserializer, de};
use util::{integer, suggest};

const SHAPE: &str = "Shape of the test";

#[derive(Clone, Copy, Debug, Default, clap::Args, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub(crate) struct GeneratorOptions {
    /// Contest group, from 1 to 4, which sets the size of the test
    ///
    /// The seed picks N and P from the upper half of the group's ranges, and K from 1 to N.
    /// Without this flag, you must give -n, -p and -k.
    ///
    ///   Group  Largest N  Largest P
    ///   1      20         1000
    ///   2      100        100000
    ///   3      200        10000
    ///   4      200        100000
    #[arg(short, long, value_name = "G", conflicts_with_all = ["n", "p", "k"])]
    #[arg(required_unless_present_any = ["n", "p", "k"], value_parser = integer::up_to::<u8, 4>)]
    #[arg(verbatim_doc_comment)]
    pub(super) group: Option<u8>,
    /// Number of rows and of columns of the map, from 3 to 200
    ///
    /// Give -n, -p and -k together, or give --group instead.
    #[arg(short, requires_all = ["p", "k"], value_parser = integer::any::<usize>)]
    #[arg(verbatim_doc_comment)]
    n: Option<usize>,
    /// Number of parties, from 1 to 100000
    ///
    /// Give -n, -p and -k together, or give --group instead.
    #[arg(short, requires_all = ["n", "k"], value_parser = integer::any::<usize>)]
    #[arg(verbatim_doc_comment)]
    p: Option<usize>,
    /// Number of shops, from 1 to N
    ///
    /// Give -n, -p and -k together, or give --group instead.
    #[arg(short, requires_all = ["n", "p"], value_parser = integer::any::<usize>)]
    #[arg(verbatim_doc_comment)]
    k: Option<usize>,
    /// Random seed [default: 1]
    ///
    /// The seed is any non-negative integer that fits in 64 bits. Change it to get another test
    /// of the same kind.
    #[arg(short, long, value_name = "S", value_parser = integer::any::<u64>, verbatim_doc_comment)]
    seed: Option<u64>,
    /// Kind of map, such as hills or maze
    ///
    /// This sets the heights of the cells.
    #[arg(long, value_name = "KIND", help_heading = SHAPE, verbatim_doc_comment)]
    #[arg(value_parser = choice_flag::<Landscape>(), default_value = Landscape::default().name())]
    #[serde(deserialize_with = "choice")]
    terrain: Landscape,
    /// Time by which every party has ended [default: 1e9]
    ///
    /// With a shorter horizon, more parties take place at the same time. The command fails if the
    /// parties cannot fit into their venues within the horizon.
    ///
    /// Examples: --horizon 50000, --horizon 1e6
    #[arg(long, value_name = "TIME", value_parser = integer::any::<Time>, help_heading = SHAPE)]
    #[serde(deserialize_with = "time")]
    #[arg(verbatim_doc_comment)]
    horizon: Option<Time>,
    /// Minimum length of a party [default: 0]
    ///
    /// The length is an integer, in the problem's units of time.
    ///
    /// Example: --shortest 100
    #[arg(long, value_name = "TIME", value_parser = integer::any::<Time>, help_heading = SHAPE)]
    #[serde(deserialize_with = "time")]
    #[arg(verbatim_doc_comment)]
    shortest: Option<Time>,
    /// Maximum length of a party [default: 10000]
    ///
    /// The length is an integer, in the problem's units of time. No party is longer than the
    /// horizon.
    ///
    /// Example: --longest 1e3
    #[arg(long, value_name = "TIME", value_parser = integer::any::<Time>, help_heading = SHAPE)]
    #[serde(deserialize_with = "time")]
    #[arg(verbatim_doc_comment)]
    longest: Option<Time>,
    /// Distribution of the parties' lengths
    ///
    /// All lengths are between --shortest and --longest.
    #[arg(long, value_name = "KIND", help_heading = SHAPE, verbatim_doc_comment)]
    #[arg(value_parser = choice_flag::<Lengths>(), default_value = Lengths::default().name())]
    #[serde(deserialize_with = "choice")]
    lengths: Lengths,
    /// Position of the venues on the map
    ///
    /// With any value except `anywhere`, a tenth of the free cells are venues, unless you give
    /// --venues.
    #[arg(long, value_name = "KIND", help_heading = SHAPE, verbatim_doc_comment)]
    #[arg(value_parser = choice_flag::<Places>(), default_value = Places::default().name())]
    #[serde(deserialize_with = "choice")]
    places: Places,
    /// Number of cells in which parties may be held
    ///
    /// By default, every free cell is a venue. A cell is free if it is neither home nor a shop.
    /// If --places is not `anywhere`, the default is a tenth of the free cells.
    #[arg(long, value_name = "COUNT", help_heading = SHAPE, value_parser = integer::any::<usize>)]
    #[arg(verbatim_doc_comment)]
    venues: Option<usize>,
    /// Position of the shops on the map
    ///
    /// This sets only where the shops are. -k or --group sets their number.
    #[arg(long, value_name = "LAYOUT", help_heading = SHAPE, verbatim_doc_comment)]
    #[arg(value_parser = choice_flag::<ShopLayout>(), default_value = ShopLayout::default().name())]
    #[serde(deserialize_with = "choice")]
    shops: ShopLayout,
    /// Distribution of the parties' start times
    ///
    /// With every value, two parties in the same venue never overlap.
    #[arg(long, value_name = "KIND", help_heading = SHAPE, verbatim_doc_comment)]
    #[arg(value_parser = choice_flag::<Timing>(), default_value = Timing::default().name())]
    #[serde(deserialize_with = "choice")]
    timing: Timing,
    /// In a suite, how many tests this entry stands for, with consecutive seeds.
    #[arg(skip)]
    pub(super) count: Option<u32>,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum OptionsError {
    #[error("give either `group`, or all of `n`, `p` and `k`")]
    NoSize,
    #[error("the test is too large: group {group} has N up to {size} and P up to {parties}")]
    BeyondGroup { group: u8, size: usize, parties: usize },
    #[error(transparent)]
    Impossible(#[from] RecipeError),
}

impl GeneratorOptions {
    /// Returns a valid recipe, with `seed_offset` added to the seed.
    pub(crate) fn recipe(&self, seed_offset: u32) -> Result<Recipe, OptionsError> {
        let seed = self.seed.unwrap_or(DEFAULT_SEED).wrapping_add(seed_offset.into());
        let sized = match (self.group, self.n, self.p, self.k) {
            (Some(group), ..) => self.within_group(group, seed)?,
            (None, Some(size), Some(parties), Some(shops)) => Recipe::new(size, parties, shops),
            _ => return Err(OptionsError::NoSize),
        };
        let recipe = Recipe {
            seed,
            terrain: self.terrain,
            horizon: self.horizon.unwrap_or(sized.horizon),
            shortest: self.shortest.unwrap_or(sized.shortest),
            longest: self.longest.unwrap_or(sized.longest),
            venues: self.venues,
            shop_layout: self.shops,
            timing: self.timing,
            lengths: self.lengths,
            places: self.places,
            ..sized
        };
        recipe.validate()?;
        Ok(recipe)
    }

    /// A suite may set any of N, P and K together with the group. The seed picks the others.
    fn within_group(&self, group: u8, seed: u64) -> Result<Recipe, OptionsError> {
        let drawn = Recipe::for_group(group, seed)?;
        let size = self.n.unwrap_or(drawn.size.max(self.k.unwrap_or(0)));
        let parties = self.p.unwrap_or(drawn.parties);
        let (max_size, max_parties) = GROUPS[usize::from(group) - 1];
        if size > max_size || parties > max_parties {
            return Err(OptionsError::BeyondGroup { group, size: max_size, parties: max_parties });
        }
        Ok(Recipe::new(size, parties, self.k.unwrap_or(drawn.shops.min(size))))
    }
}

/// Every option of a recipe except N, P and K, under the name that its flag has.
pub(super) fn options(recipe: &Recipe) -> BTreeMap<String, String> {
    let options = [
        ("seed", recipe.seed.to_string()),
        ("terrain", recipe.terrain.name()),
        ("horizon", recipe.horizon.to_string()),
        ("shortest", recipe.shortest.to_string()),
        ("longest", recipe.longest.to_string()),
        ("venues", recipe.venue_count().to_string()),
        ("shops", recipe.shop_layout.name()),
        ("timing", recipe.timing.name()),
        ("lengths", recipe.lengths.name()),
        ("places", recipe.places.name()),
    ];
    options.into_iter().map(|(key, value)| (key.to_owned(), value)).collect()
}

fn choice_flag<Kind: Choice>() -> impl TypedValueParser<Value = Kind> {
    let values = Kind::MEANINGS.iter().map(|&(variant, meaning)| {
        PossibleValue::new(variant.name()).help(meaning.trim().trim_end_matches('.'))
    });
    PossibleValuesParser::new(values).try_map(|name| Kind::named(&name).ok_or("unknown value"))
}

fn choice<'de, Toml: Deserializer<'de>, Kind: Choice>(toml: Toml) -> Result<Kind, Toml::Error> {
    let given = String::deserialize(toml)?;
    Kind::named(&given).ok_or_else(|| {
        let hint = suggest::hint(&given, Kind::MEANINGS.iter().map(|(variant, _)| variant.name()));
        de::Error::custom(format!("unknown value `{given}`; {hint}"))
    })
}

/// Accepts a time such as `1e9`, which TOML reads as a float.
fn time<'de, Toml: Deserializer<'de>>(toml: Toml) -> Result<Option<Time>, Toml::Error> {
    integer::any(&f64::deserialize(toml)?.to_string()).map(Some).map_err(de::Error::custom)
}
