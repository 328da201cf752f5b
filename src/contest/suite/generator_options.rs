//! Generator options as people write them: the flags of `gen`, and the keys of a suite's entry.

use std::collections::BTreeMap;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use party::problem::Time;
use party::problem::generator::{
    Choice, DEFAULT_SEED, Landscape, Lengths, Places, Recipe, RecipeError, ShopLayout, Timing,
};
use party::problem::limits::GROUPS;
use serde::{Deserialize, Deserializer, de};
use util::{integer, suggest};

const SHAPE: &str = "Shape";

#[derive(Clone, Copy, Debug, Default, clap::Args, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub(crate) struct GeneratorOptions {
    /// A contest group, 1 to 4; the seed picks N, P and K within its limits
    #[arg(short, long, value_name = "G", conflicts_with_all = ["n", "p", "k"])]
    #[arg(required_unless_present_any = ["n", "p", "k"], value_parser = integer::up_to::<u8, 4>)]
    pub(super) group: Option<u8>,
    /// Rows and columns of the map, 3 to 200
    #[arg(short, requires_all = ["p", "k"], value_parser = integer::any::<usize>)]
    n: Option<usize>,
    /// Parties, 1 to 100000
    #[arg(short, requires_all = ["n", "k"], value_parser = integer::any::<usize>)]
    p: Option<usize>,
    /// Shops, 1 to N
    #[arg(short, requires_all = ["n", "p"], value_parser = integer::any::<usize>)]
    k: Option<usize>,
    /// The same options and seed always give the same bytes [default: 1]
    #[arg(short, long, value_name = "S", value_parser = integer::any::<u64>)]
    seed: Option<u64>,
    /// The kind of map
    #[arg(long, value_name = "KIND", help_heading = SHAPE)]
    #[arg(value_parser = choice_flag::<Landscape>(), default_value = Landscape::default().name())]
    #[serde(deserialize_with = "choice")]
    terrain: Landscape,
    /// No party ends later; the shorter, the more crowded [default: 1e9]
    #[arg(long, value_name = "TIME", value_parser = integer::any::<Time>, help_heading = SHAPE)]
    #[serde(deserialize_with = "time")]
    horizon: Option<Time>,
    /// The least length of a party [default: 0]
    #[arg(long, value_name = "TIME", value_parser = integer::any::<Time>, help_heading = SHAPE)]
    #[serde(deserialize_with = "time")]
    shortest: Option<Time>,
    /// The greatest length of a party [default: 10000]
    #[arg(long, value_name = "TIME", value_parser = integer::any::<Time>, help_heading = SHAPE)]
    #[serde(deserialize_with = "time")]
    longest: Option<Time>,
    /// How the lengths spread between those two
    #[arg(long, value_name = "KIND", help_heading = SHAPE)]
    #[arg(value_parser = choice_flag::<Lengths>(), default_value = Lengths::default().name())]
    #[serde(deserialize_with = "choice")]
    lengths: Lengths,
    /// Where the venues lie
    #[arg(long, value_name = "KIND", help_heading = SHAPE)]
    #[arg(value_parser = choice_flag::<Places>(), default_value = Places::default().name())]
    #[serde(deserialize_with = "choice")]
    places: Places,
    /// How many cells may hold parties [default: every free cell, or a tenth with --places]
    #[arg(long, value_name = "COUNT", help_heading = SHAPE, value_parser = integer::any::<usize>)]
    venues: Option<usize>,
    /// Where the shops stand
    #[arg(long, value_name = "LAYOUT", help_heading = SHAPE)]
    #[arg(value_parser = choice_flag::<ShopLayout>(), default_value = ShopLayout::default().name())]
    #[serde(deserialize_with = "choice")]
    shops: ShopLayout,
    /// How the parties lie in time
    #[arg(long, value_name = "KIND", help_heading = SHAPE)]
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
    #[error("group {group} has N up to {size} and P up to {parties}")]
    BeyondGroup { group: u8, size: usize, parties: usize },
    #[error(transparent)]
    Impossible(#[from] RecipeError),
}

impl GeneratorOptions {
    /// A recipe that can be generated, with the seed moved on by `skipped`.
    pub(crate) fn recipe(&self, skipped: u32) -> Result<Recipe, OptionsError> {
        let seed = self.seed.unwrap_or(DEFAULT_SEED).wrapping_add(skipped.into());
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

    /// A suite may fix any of N, P and K beside the group; the seed picks the others.
    fn within_group(&self, group: u8, seed: u64) -> Result<Recipe, OptionsError> {
        let drawn = Recipe::for_group(group, seed)?;
        let size = self.n.unwrap_or(drawn.size.max(self.k.unwrap_or(0)));
        let parties = self.p.unwrap_or(drawn.parties);
        let (most_size, most_parties) = GROUPS[usize::from(group) - 1];
        if size > most_size || parties > most_parties {
            return Err(OptionsError::BeyondGroup {
                group,
                size: most_size,
                parties: most_parties,
            });
        }
        Ok(Recipe::new(size, parties, self.k.unwrap_or(drawn.shops.min(size))))
    }
}

/// Every option of a recipe but N, P and K, under the name that its flag has.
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

/// Times are long enough that people write them as `1e9`.
fn time<'de, Toml: Deserializer<'de>>(toml: Toml) -> Result<Option<Time>, Toml::Error> {
    integer::any(&f64::deserialize(toml)?.to_string()).map(Some).map_err(de::Error::custom)
}
