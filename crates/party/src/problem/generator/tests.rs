use std::collections::BTreeSet;

use proptest::prelude::*;
use proptest::sample::select;

use super::*;
use crate::problem::Party;
use crate::problem::samples::seeded;

prop_compose! {
    /// Recipes whose venues are often nearly full, and sometimes too full.
    fn recipes()(
        (size, parties, shops) in (3..12_usize, 1..120_usize, 1..4_usize),
        seed in any::<u64>(),
        horizon in prop_oneof![0..40_u64, 0..2000_u64, Just(MAX_END)],
        (shortest, spread) in (prop_oneof![Just(0), 0..20_u64], 0..30_u64),
        venues in proptest::option::of(1..6_usize),
        terrain in select(Landscape::ALL),
        shop_layout in select(ShopLayout::ALL),
        (timing, lengths, places) in (select(Timing::ALL), select(Lengths::ALL), select(Places::ALL)),
    ) -> Recipe {
        let longest = shortest + spread;
        Recipe { size, parties, shops, seed, terrain, horizon, shortest, longest, venues, shop_layout, timing, lengths, places }
    }
}

fn distinct<Key: Ord>(instance: &Instance, key: fn(&Party) -> Key) -> usize {
    instance.parties().iter().map(key).collect::<BTreeSet<_>>().len()
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn a_generated_instance_is_legal_parses_back_and_follows_its_recipe(recipe in recipes()) {
        let Ok(instance) = recipe.generate() else {
            prop_assert!(recipe.seed(0).validate().is_err());
            return Ok(());
        };
        prop_assert_eq!(&Instance::parse(instance.to_string().as_bytes())?, &instance);
        prop_assert_eq!(instance.terrain().size(), recipe.size);
        prop_assert_eq!(instance.parties().len(), recipe.parties);
        prop_assert_eq!(BTreeSet::from_iter(instance.shops()).len(), recipe.shops);
        prop_assert!(distinct(&instance, |party| party.cell) <= recipe.venue_count());
        for party in instance.parties() {
            prop_assert!(party.end() <= recipe.horizon);
            prop_assert!((recipe.shortest..=recipe.longest).contains(&party.length));
        }
    }
}

#[test]
fn a_test_of_a_group_belongs_to_that_group() {
    for (group, seed) in (1..=4).flat_map(|group| (0..3).map(move |seed| (group, seed))) {
        assert_eq!(Recipe::for_group(group, seed).unwrap().generate().unwrap().group(), group);
    }
}

#[test]
fn a_venue_can_be_filled_to_the_last_moment_and_no_further() {
    let full = Recipe::new(3, 100_000, 1).venues(1).shortest(MAX_LENGTH);
    assert_eq!(distinct(&full.generate().unwrap(), Party::end), 100_000);
    let refusal = full.horizon(MAX_END - 1).generate().unwrap_err();
    assert!(matches!(refusal, RecipeError::TooCrowded { needed: MAX_END, .. }));
}

#[test]
fn the_horizon_that_a_refusal_asks_for_is_enough() {
    let recipe = Recipe::new(3, 1000, 3);
    let Err(RecipeError::TooCrowded { needed, .. }) = recipe.horizon(50).generate() else {
        panic!("1000 parties fit in 250 units of time");
    };
    assert!(recipe.horizon(needed).generate().is_ok());
}

#[test]
fn a_number_out_of_range_is_named_with_its_range() {
    let message = |recipe: Recipe| recipe.generate().unwrap_err().to_string();
    assert_eq!(message(Recipe::new(usize::MAX, 1, 1)).split(' ').next(), Some("N"));
    assert_eq!(message(Recipe::new(5, 1, 6)), "K is 6, but must be from 1 to 5");
    assert!(message(Recipe::new(3, 1, 3).venues(6)).ends_with("must be from 1 to 5"));
    assert!(Recipe::for_group(0, 1).is_err() && Recipe::for_group(5, 1).is_err());
}

#[test]
fn the_extreme_options_give_their_shapes() {
    let recipe = Recipe::new(20, 90, 9);
    let waves = recipe.venues(30).timing(Timing::Waves).generate().unwrap();
    assert_eq!(distinct(&waves, |party| party.start), 3);

    let touching = recipe.venues(1).shortest(1).timing(Timing::Touching).generate().unwrap();
    let ends: BTreeSet<Time> = touching.parties().iter().map(Party::end).collect();
    assert_eq!(touching.parties().iter().filter(|party| ends.contains(&party.start)).count(), 89);

    let corner = recipe.shop_layout(ShopLayout::Corner).generate().unwrap();
    assert!(corner.shops().iter().all(|shop| shop.row < 3 && shop.column < 3));
}

#[test]
fn other_parties_leave_the_map_as_it_was() {
    let sparse = Recipe::new(9, 10, 2).generate().unwrap();
    let crowded = Recipe::new(9, 99, 2).horizon(50_000).generate().unwrap();
    assert_eq!((sparse.terrain(), sparse.shops()), (crowded.terrain(), crowded.shops()));
}

#[test]
fn the_uneven_timings_crowd_the_parties_where_they_say() {
    let made = |timing| Recipe::new(50, 4_000, 1).longest(9).timing(timing).generate().unwrap();
    let count =
        |timing, test: fn(&&Party) -> bool| made(timing).parties().iter().filter(test).count();
    assert!((1_800..2_200).contains(&count(Timing::Early, |party| party.start < MAX_END / 16)));
    assert!((1_800..2_200).contains(&count(Timing::Late, |party| party.start > MAX_END / 16 * 15)));
    assert!(count(Timing::Grid, |party| party.start.is_multiple_of(MAX_END / 1_000)) > 3_950);
    assert!(distinct(&made(Timing::Bursts), |party| party.start / (MAX_END / 1_000)) <= 90);
    let chain = made(Timing::Chain);
    let ends: BTreeSet<Time> = chain.parties().iter().map(Party::end).collect();
    assert!(chain.parties().iter().filter(|party| ends.contains(&party.start)).count() > 1_800);
}

#[test]
fn the_uneven_lengths_spread_as_they_say() {
    let count = |lengths, test: fn(&&Party) -> bool| {
        let recipe = Recipe { lengths, ..Recipe::new(50, 4_000, 1).timing(Timing::Early) };
        recipe.generate().unwrap().parties().iter().filter(test).count()
    };
    assert!((1..20).contains(&count(Lengths::Rare, |party| party.length > 100)));
    assert!((1_800..2_200).contains(&count(Lengths::Log, |party| party.length < 78)));
    assert_eq!(count(Lengths::Two, |party| [1_000, 10_000].contains(&party.length)), 4_000);
    assert_eq!(count(Lengths::Rising, |party| party.length.abs_diff(party.start / 100_000) > 1), 0);
    assert_eq!(count(Lengths::Falling, |party| party.length + party.start / 100_000 > 10_001), 0);
}

#[test]
fn the_uneven_places_keep_their_distance() {
    let diagonals = |places| -> BTreeSet<u8> {
        let recipe = Recipe { places, ..Recipe::new(20, 500, 1).shop_layout(ShopLayout::Corner) };
        let instance = recipe.generate().unwrap();
        instance.parties().iter().map(|party| party.cell.row + party.cell.column).collect()
    };
    assert!(diagonals(Places::Near).last() <= Some(&10));
    assert!(diagonals(Places::Far).first() >= Some(&28));
    assert!(diagonals(Places::Cluster).len() <= 14);
}

#[test]
fn a_snake_has_one_gap_in_each_wall_at_either_end_by_turns() {
    let snake = Recipe::new(5, 1, 1).terrain(Landscape::Snake).generate().unwrap().to_string();
    assert!(snake.contains("0 0 0 0 0\n0 99 99 99 99\n0 0 0 0 0\n99 99 99 99 0\n0 0 0 0 0\n"));
}
