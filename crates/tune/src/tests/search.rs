//! What a tuning finds on functions whose optimum is known.

use std::collections::BTreeMap;
use std::sync::Mutex;

use fastrand::Rng;
use report::TuningResult;

use super::*;

/// The values of a job, and its test's number as `seed`.
struct Values(BTreeMap<String, String>);

impl Values {
    fn number(&self, name: &str) -> f64 {
        self.0[name].parse().unwrap()
    }

    fn is(&self, name: &str, value: &str) -> bool {
        self.0[name] == value
    }
}

struct Tuned {
    run: Run,
    jobs: Vec<Values>,
    _project: Project,
}

#[derive(Clone, Copy)]
struct Case<'a> {
    /// The program's keys in the config.
    keys: &'a str,
    by: &'a [&'a str],
    budget: usize,
    seed: u64,
    noise: f64,
}

const CASE: Case<'_> = Case { keys: "", by: &[], budget: 500, seed: 1, noise: 0.01 };

impl Case<'_> {
    /// A job scores its test's size times `exp(noise - loss)`, or fails without a loss.
    fn tuned(self, loss: impl Fn(&Values, &mut Rng) -> Option<f64> + Sync) -> Tuned {
        let project = Project::with_programs(&program("p", "", self.keys));
        let by = self.by.iter().map(|name| name.to_string()).collect();
        let parameters = TunedParameters { by, ..TunedParameters::default() };
        let tuning =
            TuningRequest { parameters, budget: NonZeroUsize::new(self.budget), time: None };
        let request = Request { tuning: Some(tuning), seed: Some(self.seed), ..Request::default() };
        let state = Mutex::new((Rng::with_seed(self.seed), Vec::new()));
        let (run, _) =
            project.run_with(request, false, |solver, test| {
                let (random, jobs) = &mut *state.lock().unwrap();
                let mut values = Values(solver.parameters.clone());
                values.0.insert("seed".to_owned(), test.to_owned());
                let error = 2.45 * self.noise * (random.f64() - random.f64());
                let score = loss(&values, random)
                    .map(|loss| 1e6 * values.number("seed") * (error - loss).exp());
                jobs.push(values);
                Some(score.map_or(Judgement::failure(Verdict::Crash, ""), |it| {
                    Judgement::ok(it as u64 + 1)
                }))
            });
        Tuned { run, jobs: state.into_inner().unwrap().1, _project: project }
    }
}

impl Tuned {
    fn result(&self) -> TuningResult<'_> {
        TuningResult::of(&self.run).unwrap()
    }

    /// The recommended values on the test with this number.
    fn on(&self, seed: usize) -> Values {
        let Manifest { tests, rules, .. } = self.run.manifest();
        let values = self.result().parameters.unwrap().into_iter().map(|(name, value)| {
            let text = value.as_str().map_or(value.to_string(), String::from);
            (
                name.clone(),
                harness::solvers::value_on(&name, &text, &tests[seed - 1], rules).unwrap(),
            )
        });
        Values(values.collect())
    }
}

#[track_caller]
fn assert_near(values: &Values, name: &str, expected: f64, tolerance: f64) {
    assert!((values.number(name) - expected).abs() < tolerance, "{name} in {:?}", values.0);
}

#[test]
fn a_choice_that_moves_the_optimum_is_found_and_a_number_without_effect_stays_in_the_middle() {
    let keys = "ranges = { mode = 'a,b,c,d', x = '0.0..1.0', idle = '0.0..1.0' }";
    let tuned = Case { keys, ..CASE }.tuned(|at, _| {
        let x = at.number("x");
        Some(if at.is("mode", "c") { (x - 0.8).powi(2) } else { 0.02 + 0.2 * (x - 0.3).powi(2) })
    });
    assert!(tuned.on(1).is("mode", "c"));
    assert_near(&tuned.on(1), "x", 0.8, 0.04);
    assert_near(&tuned.on(1), "idle", 0.5, 0.35);
}

#[test]
fn a_narrow_deep_valley_beats_a_wide_shallow_one() {
    let distance = |at: &Values, from: f64| (at.number("x") - from).hypot(at.number("y") - from);
    let tuned =
        Case { keys: "ranges = { x = '0.0..1.0', y = '0.0..1.0' }", ..CASE }.tuned(|at, _| {
            Some((0.04 + 0.2 * distance(at, 0.3).powi(2)).min(3.0 * distance(at, 0.8).powi(2)))
        });
    assert!(distance(&tuned.on(1), 0.8) < 0.03);
}

#[test]
fn ruinous_settings_do_not_hide_a_gentle_optimum_beside_them() {
    let tuned =
        Case { keys: "ranges = { x = '0.0..1.0', y = '0.0..1.0' }", ..CASE }.tuned(|at, _| {
            let (x, y) = (at.number("x"), at.number("y"));
            Some(if x < 0.4 || y > x {
                12.0
            } else {
                0.4 * ((x - 0.6).powi(2) + (y - 0.3).powi(2))
            })
        });
    assert_near(&tuned.on(1), "x", 0.6, 0.07);
    assert_near(&tuned.on(1), "y", 0.3, 0.07);
}

#[test]
fn the_winner_avoids_a_failing_region_but_ignores_random_failures() {
    let case = Case { keys: "ranges.x = '0.0..1.0'", budget: 300, ..CASE };
    let tuned = case.tuned(|at, _| (at.number("x") < 0.7).then(|| -at.number("x")));
    assert_near(&tuned.on(1), "x", 0.65, 0.05);
    let tuned =
        case.tuned(|at, random| (random.u8(..5) > 0).then(|| (at.number("x") - 0.2).powi(2)));
    assert_near(&tuned.on(1), "x", 0.2, 0.04);
}

#[test]
fn without_noise_it_is_exact_and_without_any_effect_it_keeps_the_current_values() {
    let case =
        Case { keys: "ranges.x = '0.0..1.0'\nparameters.x = 0.5", budget: 300, noise: 0.0, ..CASE };
    assert_near(&case.tuned(|at, _| Some((at.number("x") - 0.123).abs())).on(1), "x", 0.123, 0.003);
    assert!(case.tuned(|_, _| Some(0.0)).result().keeps_current);
}

#[test]
fn current_values_on_a_spike_that_no_model_sees_are_kept_at_any_budget() {
    let keys = "ranges.x = '0.0..1.0'\nparameters.x = 0.25";
    for (seed, budget) in (1..).zip([8, 20, 40, 60, 100, 200]) {
        let tuned = Case { keys, budget, seed, ..CASE }.tuned(|at, _| {
            Some(if at.is("x", "0.25") { 0.0 } else { 0.02 + 0.1 * (at.number("x") - 0.7).powi(2) })
        });
        assert!(tuned.on(1).is("x", "0.25"), "{budget}");
        assert!(tuned.jobs[..4].iter().any(|job| job.is("x", "0.25")), "{budget}");
    }
}

#[test]
fn a_parameter_that_is_off_keeps_its_value_and_no_forbidden_setting_runs() {
    let keys = "parameters = { method = 'a', size = 500, deep = 7, start = 0.5, end = 0.5 }
        forbid = ['end > start']
        [programs.p.ranges]
        method = 'a,b,c'
        size = '1..100 if method=b,c'
        deep = '10..20 if size > 50'
        start = '0.0..1.0'
        end = '0.0..1.0'";
    let tuned = Case { keys, budget: 400, ..CASE }.tuned(|at, _| {
        let method = if at.is("method", "b") { 0.001 * at.number("size") } else { 0.05 };
        Some(method + (at.number("start") - 0.2).powi(2) + (at.number("end") - 0.4).powi(2))
    });
    for job in tuned.jobs.iter().chain([&tuned.on(1)]) {
        assert_eq!(job.is("method", "a"), job.is("size", "500"), "{:?}", job.0);
        assert_eq!(
            job.is("deep", "7"),
            !(51.0..=100.0).contains(&job.number("size")),
            "{:?}",
            job.0
        );
        assert!(job.number("end") <= job.number("start"), "{:?}", job.0);
    }
    assert!(tuned.on(1).is("method", "b"));
    assert_near(&tuned.on(1), "end", 0.3, 0.06);
}

#[test]
fn a_number_gets_a_formula_and_a_choice_gets_thresholds_only_where_they_help() {
    let keys = "ranges = { heat = '0.01..1000.0:log', rate = '0.0..1.0', mode = 'a,b' }
        parameters = { heat = 1, rate = 0.5, mode = 'a' }";
    let tuned = Case { keys, by: &["seed"], budget: 600, ..CASE }.tuned(|at, _| {
        let seed = at.number("seed");
        let mode = if at.is("mode", "b") == (seed >= 120.0) { 0.0 } else { 0.03 };
        Some(
            mode + 0.02 * (at.number("heat") / (0.5 * seed)).ln().powi(2)
                + (at.number("rate") - 0.3).powi(2),
        )
    });
    for (seed, mode) in [(10, "a"), (100, "a"), (140, "b"), (200, "b")] {
        assert_near(&tuned.on(seed), "heat", 0.5 * seed as f64, 0.15 * seed as f64);
        assert!(tuned.on(seed).is("mode", mode), "{:?}", tuned.result().paste);
    }
    let result = tuned.result();
    assert!(result.parameters.unwrap()["rate"].is_number(), "{:?}", result.paste);
    assert!(result.gain_over_constants.is_some_and(|gain| gain.held_back && gain.percent > 1.0));
}

#[test]
fn a_formula_keeps_out_of_forbidden_combinations_on_every_test() {
    let keys = "ranges = { low = '0.0..1.0', high = '0.0..1.0' }\nforbid = ['low > high']";
    let tuned = Case { keys, by: &["seed"], budget: 400, ..CASE }.tuned(|at, _| {
        Some(
            (at.number("low") - at.number("seed") / 200.0).powi(2)
                + (at.number("high") - 0.7).powi(2),
        )
    });
    assert!(tuned.jobs.iter().all(|job| job.number("low") <= job.number("high")));
    assert!((1..=200).map(|seed| tuned.on(seed)).all(|it| it.number("low") <= it.number("high")));
    assert!(
        tuned.on(20).number("low") + 0.3 < tuned.on(180).number("low"),
        "{:?}",
        tuned.result().paste
    );
}
