//! Compares the strategies with the checker and the brute-force optimum.

use std::path::Path;
use std::time::Duration;

use party::bound::upper_bound;
use party::problem::generator::{Landscape, Lengths, Places, Recipe, Timing};
use party::problem::samples::{sample, seeded};
use party::problem::{Score, check};
use party::search::oracle::{optimum, small_instances, uneven_instances};
use proptest::prelude::{prop_assert, prop_assert_eq, prop_oneof, proptest};

use super::*;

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

/// These optima come from an independent solver. Each needs cakes to be carried between parties.
#[test]
fn beam_and_the_bound_reach_optima_that_were_proved_elsewhere() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/data/optima");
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
    fn beam_equals_the_brute_force_optimum(instance in prop_oneof![small_instances(), uneven_instances()]) {
        prop_assert_eq!(score("beam", &instance), optimum(&instance), "{}", instance);
    }
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn every_schedule_is_valid_and_no_beam_is_under_dp(instance in small_instances()) {
        let dp = score("dp", &instance);
        prop_assert!(score("greedy", &instance) <= score("beam", &instance));
        for spec in ["beam:width=1", "beam:width=2", "beam:effort=0", "beam:effort=0.04"] {
            prop_assert!(score(spec, &instance) >= dp, "{}\n{}", spec, instance);
        }
    }
}

#[test]
fn greedy_does_not_wait_for_the_end_when_the_parties_keep_growing() {
    let recipe = Recipe { lengths: Lengths::Rising, ..Recipe::new(10, 10_000, 2) };
    let instance = recipe.horizon(100_000_000).generate().unwrap();
    assert!(2 * score("greedy", &instance) > score("dp", &instance));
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
        assert!(within(0) > 0);
        assert_eq!(within(3_600_000), unhurried);
        for milliseconds in [2, 10, 40] {
            // With little time, a greedy walk makes other choices, which may happen to be better.
            let most = if strategy.name() == "beam" { unhurried } else { optimum };
            assert!((1..=most).contains(&within(milliseconds)));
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
            check(&instance, plan.text(&instance, &router, Deadline::NEVER).as_bytes()).is_err()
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
    assert_eq!(complaint("beam:width=1,width=2"), "the parameter `width` of `beam` is set twice");
    for spec in ["beam:width=0", "beam:width=1.5", "beam:width"] {
        assert!(complaint(spec).ends_with("`width` must be an integer from 1 to 1000000"));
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
fn an_integer_parameter_has_the_format_of_a_flag() {
    for (text, expected) in [("1e3", 1000), ("1_000", 1000), ("+7", 7), ("-2e1", -20)] {
        let mut parameter = Parameter::integer("count", "", 0, -99..=1000);
        assert_eq!(parameter.set(text), Some(()), "{text}");
        assert_eq!(Settings(vec![parameter]).integer("count"), expected);
    }
}

/// These tests are too large for the oracle, and large enough to prune fronts and search by region.
#[test]
fn more_effort_never_scores_less_and_ends_at_the_bound() {
    for (seed, &terrain) in Landscape::ALL.iter().enumerate() {
        let recipe = Recipe::new(24, 2_500, 1 + seed * 3 % 24).seed(seed as u64).terrain(terrain);
        let recipe = Recipe {
            timing: Timing::ALL[seed % Timing::ALL.len()],
            lengths: Lengths::ALL[seed % Lengths::ALL.len()],
            places: Places::ALL[seed % Places::ALL.len()],
            ..recipe.horizon(4_000_000 << (seed % 3)).longest(3_000)
        };
        let instance = recipe.generate().unwrap();
        let scores = [0.0, 0.035, 0.1, 1.0].map(|e| score(&format!("beam:effort={e}"), &instance));
        assert!(scores.is_sorted(), "{terrain:?}: {scores:?}");
        assert_eq!(scores[3], upper_bound(&instance, Deadline::NEVER), "{terrain:?}");
    }
}

#[test]
fn a_long_schedule_is_written_in_pieces_that_make_up_its_text() {
    #[derive(Default)]
    struct Pieces(Vec<Vec<u8>>);
    impl std::io::Write for Pieces {
        fn write(&mut self, piece: &[u8]) -> std::io::Result<usize> {
            self.0.push(piece.to_vec());
            Ok(piece.len())
        }

        fn flush(&mut self) -> std::io::Result<()> {
            Ok(())
        }
    }
    let instance = Recipe::new(60, 30_000, 1).terrain(Landscape::Flat).generate().unwrap();
    let greedy = Registry::builtin().configure("greedy").unwrap();
    let (write, mut pieces) =
        (greedy.schedule_writer(&instance, Deadline::NEVER), Pieces::default());
    write(&mut pieces).unwrap();
    assert!(pieces.0.len() > 1 && pieces.0.iter().all(|piece| piece.len() < 200_000));
    assert_eq!(pieces.0.concat(), greedy.schedule(&instance, Deadline::NEVER).into_bytes());
    assert!(write(&mut &mut [0_u8; 9][..]).is_err());
}
