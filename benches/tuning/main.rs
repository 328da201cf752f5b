//! How near `party-bench tune` comes to a known optimum, and how much time it takes for each job.
//!
//! This executable is also the solver that is tuned. Its score is a test's own size times
//! `exp(noise - loss / 10)`, with 1 % of noise, and each test's optimum is slightly off the true
//! optimum. The table shows the median true loss of the tuner, and of a random search with equally
//! many jobs. A lower loss is better.
//!
//! After `--`, names choose the shapes and a number replaces the budget. The name `load` chooses the
//! measurements of `load.rs`.

mod load;

use std::process::{Command, ExitCode, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use fastrand::Rng;

const BUDGET: usize = 2000;
const VARIANTS: u64 = 5;
const TESTS: u64 = 100;
/// The number of tests that each setting of the random search gets.
const RANDOM_TESTS: usize = 20;

/// A name, the number of parameters, and the loss at these distances from the optimum, or `None`
/// where the solver crashes.
type Shape = (&'static str, usize, fn(&[f64]) -> Option<f64>);

const SHAPES: [Shape; 7] = [
    ("round", 3, |off| Some(4.0 * squares(off))),
    ("bent", 3, |off| {
        Some(3.0 * off[0].powi(2) + 27.0 * (off[1] - 3.0 * off[0].powi(2)).powi(2) + off[2].powi(2))
    }),
    ("needle", 3, |off| Some(0.6 * (1.0 - (-squares(off) / 0.02).exp()))),
    ("rippled", 3, |off| {
        Some(off.iter().map(|off| 2.0 * off * off + 0.08 * (1.0 - (25.0 * off).cos())).sum())
    }),
    ("walled", 5, |off| {
        Some(off.iter().map(|off| 0.05 * ((10.0 * off).exp_m1() - 10.0 * off)).sum())
    }),
    ("brink", 3, |off| (off[0] - off[2] < 0.04).then(|| 4.0 * squares(off))),
    ("sparse", 10, |off| Some(3.0 * squares(&off[..3]) + 0.03 * squares(&off[3..]))),
];

fn squares(values: &[f64]) -> f64 {
    values.iter().map(|value| value * value).sum()
}

fn normal(random: &mut Rng) -> f64 {
    (-2.0 * (1.0 - random.f64()).ln()).sqrt() * (std::f64::consts::TAU * random.f64()).cos()
}

/// Test 0 has the true optimum.
fn loss((.., loss): Shape, variant: u64, test: u64, values: &[f64]) -> Option<f64> {
    let (mut optimum, mut test_random) = (Rng::with_seed(variant), Rng::with_seed(test << 8));
    let spread = if test == 0 { 0.0 } else { 0.02 };
    let off = values
        .iter()
        .map(|value| value - (0.15 + 0.7 * optimum.f64()) - spread * normal(&mut test_random));
    loss(&Vec::from_iter(off))
}

fn score(shape: Shape, variant: u64, test: u64, values: &[f64]) -> Option<f64> {
    let seed =
        values.iter().fold(test, |seed, value| Rng::with_seed(seed ^ value.to_bits()).u64(..));
    let size = 1e4 * 1e3_f64.powf(Rng::with_seed(test).f64());
    Some(
        size * (0.01 * normal(&mut Rng::with_seed(seed))
            - loss(shape, variant, test, values)? / 10.0)
            .exp(),
    )
}

fn main() -> Result<ExitCode> {
    let words = Vec::from_iter(std::env::args().skip(1));
    if let [role, shape, variant, test, values @ ..] = &words[..]
        && role == "solve"
    {
        let values = values.iter().map(|value| value.parse()).collect::<Result<Vec<f64>, _>>()?;
        let score =
            score(SHAPES[shape.parse::<usize>()?], variant.parse()?, test.parse()?, &values);
        return Ok(score
            .inspect(|score| println!("{score}"))
            .map_or(ExitCode::FAILURE, |_| ExitCode::SUCCESS));
    }
    if let [role, median_seconds, test, values @ ..] = &words[..]
        && role == "sleep"
    {
        let values = values.iter().map(|value| value.parse()).collect::<Result<Vec<f64>, _>>()?;
        load::sleep(median_seconds.parse()?, test.parse()?, &values);
        return Ok(ExitCode::SUCCESS);
    }
    // `cargo test --benches` only checks that the benchmark runs.
    let is_measured = words.iter().any(|word| word == "--bench");
    let budget = words.iter().find_map(|word| word.parse().ok()).unwrap_or(if is_measured {
        BUDGET
    } else {
        40
    });
    let is_named = |shape: &Shape| words.iter().any(|word| word == shape.0);
    let is_load_named = words.iter().any(|word| word == "load");
    if is_load_named || !SHAPES.iter().any(is_named) {
        load::measure(is_measured)?;
    }
    if is_load_named {
        return Ok(ExitCode::SUCCESS);
    }
    println!("shape    tuned loss  random loss   ratio     ms/job");
    for (index, shape) in
        SHAPES.into_iter().enumerate().filter(|it| is_named(&it.1) || !SHAPES.iter().any(is_named))
    {
        let variants = 1..=if is_measured { VARIANTS } else { 1 };
        let true_loss =
            |variant, values: Vec<f64>| loss(shape, variant, 0, &values).unwrap_or(f64::INFINITY);
        let began = Instant::now();
        let tuned =
            variants.clone().map(|variant| Ok(true_loss(variant, tune(index, variant, budget)?)));
        let tuned = median(tuned.collect::<Result<_>>()?);
        let cost =
            began.elapsed().as_secs_f64() * 1000.0 / (budget * variants.clone().count()) as f64;
        let random = median(
            variants
                .map(|variant| true_loss(variant, random_search(shape, variant, budget)))
                .collect(),
        );
        println!(
            "{:<8} {tuned:>10.4} {random:>12.4} {:>7.3} {cost:>10.2}",
            shape.0,
            tuned / random
        );
    }
    Ok(ExitCode::SUCCESS)
}

fn tune(shape: usize, variant: u64, budget: usize) -> Result<Vec<f64>> {
    let (folder, names) = (
        tempfile::tempdir()?,
        Vec::from_iter((0..SHAPES[shape].1).map(|index| format!("x{index}"))),
    );
    let config = format!("[problem]\nseeds = '1-{TESTS}'\nscore-from = 'solver'");
    std::fs::write(folder.path().join("party-bench.toml"), config)?;
    let executable = own_command()?;
    let program =
        format!("stand-in={executable} solve {shape} {variant} {{test}} {{{}}}", names.join("} {"));
    let mut command = Command::new(env!("CARGO_BIN_EXE_party-bench"));
    command.args(["tune", "--json", "--jobs", "1", "--program", &program]);
    command.args([format!("--budget={budget}"), format!("--seed={variant}")]);
    command.args(names.iter().map(|name| format!("--param={name}=0.0..1.0")));
    let output = command.current_dir(folder.path()).stderr(Stdio::null()).output()?;
    ensure!(output.status.success(), "the tuning failed");
    let result: serde_json::Value = serde_json::from_slice(&output.stdout)?;
    names
        .iter()
        .map(|name| result["parameters"][name].as_f64().context("a value is missing"))
        .collect()
}

/// This executable as a word of a command.
fn own_command() -> Result<String> {
    let executable = std::env::current_exe()?;
    Ok(shlex::try_quote(executable.to_str().context("the path is not Unicode")?)?.into_owned())
}

fn random_search(shape: Shape, variant: u64, budget: usize) -> Vec<f64> {
    let mut random = Rng::with_seed(!variant);
    let settings =
        (0..budget / RANDOM_TESTS).map(|_| Vec::from_iter((0..shape.1).map(|_| random.f64())));
    let objective = |values: &Vec<f64>| -> f64 {
        (1..=RANDOM_TESTS as u64)
            .map(|test| score(shape, variant, test, values).map_or(0.0, f64::ln))
            .sum()
    };
    settings.max_by(|one, other| objective(one).total_cmp(&objective(other))).unwrap_or_default()
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}
