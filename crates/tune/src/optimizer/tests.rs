use super::*;

/// The best point after 600 jobs. Each result is its test's offset, minus `loss`, plus noise of size
/// `noise`.
fn tuned(ranges: &str, noise: f64, loss: impl Fn(&[f64], &mut Rng) -> Option<f64>) -> Point {
    let ranges = Vec::from_iter(ranges.split(' ').map(|range| range.parse().unwrap()));
    let (mut optimizer, mut random, mut blocks) =
        (Optimizer::new(&ranges), Rng::with_seed(1), Vec::new());
    for round in 0..6 {
        for points in optimizer.propose(100, f64::from(round) / 6.0, &mut random).chunks(10) {
            let level = 100.0 * random.f64();
            let trial = |point: &Point| {
                let error = noise * (random.f64() - random.f64());
                (point.clone(), loss(point, &mut random).map(|loss| level - loss + error))
            };
            blocks.push(TrialBlock { trials: points.iter().map(trial).collect(), weight: 1.0 });
        }
        optimizer.learn(&blocks);
    }
    optimizer.best(&vec![None; ranges.len()], &mut random).unwrap()
}

#[test]
fn a_choice_that_moves_the_optimum_is_found_and_a_number_without_effect_stays_in_the_middle() {
    let loss = |at: &[f64], _: &mut Rng| {
        Some(if at[0] == 2.0 { 4.0 * (at[1] - 0.8).powi(2) } else { 0.1 + (at[1] - 0.3).powi(2) })
    };
    let best = tuned("a,b,c,d 0.0..1.0 0.0..1.0", 0.1, loss);
    assert!(
        best[0] == 2.0 && (best[1] - 0.8).abs() < 0.04 && (best[2] - 0.5).abs() < 0.3,
        "{best:?}"
    );
}

#[test]
fn a_narrow_deep_valley_beats_a_wide_shallow_one() {
    let distance = |at: &[f64], from: f64| (at[0] - from).hypot(at[1] - from);
    let loss = |at: &[f64], _: &mut Rng| {
        Some((0.2 + distance(at, 0.3).powi(2)).min(15.0 * distance(at, 0.8).powi(2)))
    };
    assert!(distance(&tuned("0.0..1.0 0.0..1.0", 0.1, loss), 0.8) < 0.03);
}

#[test]
fn the_winner_avoids_a_failing_region_but_ignores_random_failures() {
    let [boundary] = tuned("0.0..1.0", 0.02, |at, _| (at[0] < 0.7).then(|| -at[0]))[..] else {
        panic!()
    };
    assert!((0.6..0.699).contains(&boundary), "{boundary}");
    let flaky = |at: &[f64], random: &mut Rng| (random.u8(..5) > 0).then(|| (at[0] - 0.2).powi(2));
    assert!((tuned("0.0..1.0", 0.02, flaky)[0] - 0.2).abs() < 0.03);
}

#[test]
fn without_noise_it_is_exact_and_without_any_effect_it_still_answers() {
    assert!((tuned("0.0..1.0", 0.0, |at, _| Some((at[0] - 0.123).abs()))[0] - 0.123).abs() < 0.003);
    assert_eq!(tuned("1..9 a,b", 0.0, |_, _| Some(0.0)).len(), 2);
}
