//! The strategies against the checker and the brute-force optimum.

use std::path::Path;
use std::time::Duration;

use proptest::prelude::{prop_assert, prop_assert_eq, proptest};

use super::*;
use crate::bound::upper_bound;
use crate::problem::generator::{Landscape, Recipe};
use crate::problem::samples::{sample, seeded};
use crate::problem::{Score, check};
use crate::search::oracle::{optimum, small_instances};
use crate::search::{Agenda, Budget, ForwardPass};

fn score_by(spec: &str, instance: &Instance, deadline: Deadline) -> Score {
    let schedule = Registry::builtin().configure(spec).unwrap().schedule(instance, deadline);
    check(instance, schedule.as_bytes())
        .unwrap_or_else(|fault| panic!("{spec}: {fault}\n{instance}"))
}

fn score(spec: &str, instance: &Instance) -> Score {
    score_by(spec, instance, Deadline::NEVER)
}

#[test]
fn the_oracle_and_beam_reach_the_known_optima() {
    for (number, known) in [(1, 9300), (2, 367), (3, 42)] {
        assert_eq!(optimum(&sample(number)), known);
        assert_eq!(score("beam", &sample(number)), known);
    }
}

#[test]
fn the_worked_example_of_the_manual_gets_the_schedule_that_it_describes() {
    let text = format!("5 3 1 {} 1 1  1 3 11 4  1 5 22 6  1 4 20 10  1 2", "0 ".repeat(25));
    let instance = Instance::parse(text.as_bytes()).unwrap();
    let beam = Registry::builtin().configure("beam").unwrap();
    assert_eq!(beam.schedule(&instance, Deadline::NEVER), "R3R+1R+2\n");
    assert_eq!(optimum(&instance), 38);
}

/// Their optima come from a solver that shares nothing with this project. All need cakes carried on.
#[test]
fn beam_and_the_bound_reach_optima_that_were_proved_elsewhere() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data/optima");
    let table = std::fs::read_to_string(folder.join("optima.tsv")).unwrap();
    assert_eq!(table.lines().count(), 20);
    for (file, known) in table.lines().map(|line| line.split_once('\t').unwrap()) {
        let instance = Instance::read(folder.join(file)).unwrap();
        let known: Score = known.parse().unwrap();
        assert_eq!(score("beam", &instance), known, "{file}");
        assert_eq!(upper_bound(&instance, Deadline::NEVER), known, "{file}");
        assert!(score("dp", &instance) < known, "{file}");
    }
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn beam_equals_the_brute_force_optimum(instance in small_instances()) {
        prop_assert_eq!(score("beam", &instance), optimum(&instance), "{}", instance);
    }
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn every_schedule_is_valid_and_no_beam_is_under_dp(instance in small_instances()) {
        let dp = score("dp", &instance);
        prop_assert!(score("greedy", &instance) <= score("beam", &instance));
        for spec in ["beam:width=1", "beam:width=2", "beam:effort=0", "beam:effort=0.00002"] {
            prop_assert!(score(spec, &instance) >= dp, "{}\n{}", spec, instance);
        }
    }
}

#[test]
fn a_schedule_is_valid_when_no_party_can_be_reached() {
    for text in [
        "3 1 1  0 9 0  9 0 0  0 0 0  1 1  3 3 0 5  1 2",
        "3 1 1  0 0 0  0 0 0  0 0 0  3 3  1 1 0 0  1 2",
    ] {
        let instance = Instance::parse(text.as_bytes()).unwrap();
        for strategy in Registry::builtin().iter() {
            assert_eq!(score(strategy.name(), &instance), 0);
        }
    }
}

#[test]
fn a_deadline_leaves_a_valid_schedule_and_a_distant_one_changes_nothing() {
    let instance = Recipe::new(30, 3_000, 10).horizon(3_000_000).generate().unwrap();
    let optimum = upper_bound(&instance, Deadline::NEVER);
    for strategy in Registry::builtin().iter() {
        let within = |milliseconds| {
            let deadline = Deadline::after(Duration::from_millis(milliseconds));
            score_by(strategy.name(), &instance, deadline)
        };
        let unhurried = score(strategy.name(), &instance);
        assert!((optimum / 2..=optimum).contains(&unhurried));
        assert_eq!(within(0), 0);
        assert_eq!(within(3_600_000), unhurried);
        for milliseconds in [2, 10, 40] {
            assert!(within(milliseconds) <= unhurried);
        }
    }
}

#[test]
fn a_plan_that_breaks_a_rule_has_no_score_and_is_written_for_the_checker_to_explain() {
    let instance = sample(3);
    let router = Router::new(instance.terrain(), instance.shops());
    let shop = instance.shops()[0];
    let broken = [Visit::to(1).giving(1), Visit::to(1).buying(instance.home(), 1), Visit::to(5)];
    for visit in broken {
        let plan = Plan::from_iter([visit]);
        assert_eq!(plan.score(&instance, &router), None);
        assert!(
            check(&instance, plan.write(&instance, &router, Deadline::NEVER).as_bytes()).is_err()
        );
    }
    let waiting = Plan::from_iter([Visit::to(4).buying(shop, 1).giving(1)]);
    assert_eq!(waiting.score(&instance, &router), Some(5 + 10 + 2 * 5));
}

#[test]
fn a_wrong_spec_says_what_to_write() {
    let complaint = |spec| Registry::builtin().configure(spec).err().unwrap().to_string();
    assert_eq!(complaint("baem"), "unknown strategy `baem`: did you mean `beam`?");
    assert_eq!(
        complaint("beam:widht=2"),
        "unknown parameter `widht` of `beam`: did you mean `width`?"
    );
    assert_eq!(complaint("beam:width=1,width=2"), "`width` of `beam` is set twice");
    for spec in ["beam:width=0", "beam:width=1.5", "beam:width"] {
        assert!(complaint(spec).ends_with("`width` must be a whole number from 1 to 1000000"));
    }
    assert!(complaint("beam:effort=NaN").ends_with("must be a number from 0 to 100"));
}

#[test]
fn a_spec_sets_some_parameters_and_leaves_the_rest_at_their_defaults() {
    let beam = Registry::builtin().configure("beam: width = 8").unwrap();
    let values: Vec<_> = beam.values().collect();
    assert_eq!(values, [("width", "8".to_owned()), ("effort", "1".to_owned())]);
}

#[test]
fn a_whole_parameter_is_spelt_as_a_flag_is() {
    for (text, expected) in [("1e3", 1000), ("1_000", 1000), ("+7", 7), ("-2e1", -20)] {
        let mut parameter = Parameter::integer("count", "", 0, -99..=1000);
        assert_eq!(parameter.set(text), Some(()), "{text}");
        assert_eq!(Settings(vec![parameter]).integer("count"), expected);
    }
}

/// The best score of a pass that carries cakes, checked against its own schedule.
fn pass_score(instance: &Instance, most_routes: usize) -> Score {
    let router = Router::new(instance.terrain(), instance.shops());
    let agenda = Agenda::new(instance, &router, most_routes, Deadline::NEVER);
    let budget = Budget { work: u64::MAX >> 8, margin: 0, tries_all: true };
    let pass =
        ForwardPass { carries: true, width: usize::MAX, budget, ..ForwardPass::EMPTY_HANDED };
    let tree = pass.run(&agenda, Deadline::NEVER);
    let schedule = Plan::of(&tree.stopovers(&agenda)).write(instance, &router, Deadline::NEVER);
    assert_eq!(check(instance, schedule.as_bytes()), Ok(tree.score()));
    tree.score()
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn an_atlas_that_is_cut_short_loses_nothing(instance in small_instances(), most_routes in 0..60_usize) {
        prop_assert_eq!(pass_score(&instance, most_routes), optimum(&instance), "{}", instance);
    }
}

/// Too large for the oracle, and long enough for fronts to be pruned and the guide to matter.
#[test]
fn guided_beam_and_the_bound_agree_with_a_pass_that_drops_nothing() {
    for (seed, &terrain) in (0..).zip(Landscape::ALL) {
        let recipe = Recipe::new(24, 2_500, 1 + 3 * seed as usize).seed(seed).terrain(terrain);
        let instance = recipe.horizon(4_000_000 << (seed % 3)).longest(3_000).generate().unwrap();
        let optimum = pass_score(&instance, usize::MAX);
        assert_eq!(upper_bound(&instance, Deadline::NEVER), optimum, "{terrain:?}");
        assert_eq!(score("beam", &instance), optimum, "{terrain:?}");
        let starved = score("beam:effort=0.02", &instance);
        assert!(starved >= optimum - optimum / 1_000, "{terrain:?}: {starved} of {optimum}");
    }
}
