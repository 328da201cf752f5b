//! How busy a tuning keeps its workers, and how long it takes to choose a job.

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use fastrand::Rng;

use super::{normal, own_command};

const WORKERS: usize = 64;
const PARAMETERS: usize = 10;
/// The median length of a job. One job in twenty is more than 2.3 times as long.
const MEDIAN_SECONDS: f64 = 0.8;
const SPREAD: f64 = 0.5;

/// The solver. It sleeps for a time that depends on its arguments, and prints a noisy score.
pub(super) fn sleep(median_seconds: f64, test: u64, values: &[f64]) {
    let seed = values.iter().fold(test, |seed, it| Rng::with_seed(seed ^ it.to_bits()).u64(..));
    let mut random = Rng::with_seed(seed);
    let seconds = median_seconds * (SPREAD * normal(&mut random)).exp();
    std::thread::sleep(Duration::from_secs_f64(seconds));
    let loss: f64 = values.iter().map(|value| (value - 0.3).powi(2)).sum();
    eprintln!("[DATA] slept = {seconds}");
    println!("{}", 1e6 * (0.01 * normal(&mut random) - 0.1 * loss).exp());
}

/// Without `is_measured`, only checks that the benchmark runs.
pub(super) fn measure(is_measured: bool) -> Result<()> {
    let (jobs, median) = if is_measured { (4000, MEDIAN_SECONDS) } else { (40, 0.0) };
    let folder = tempfile::tempdir()?;
    let tune = format!("tune --budget {jobs} --jobs {WORKERS} --name busy");
    let seconds = timed(folder.path(), median, &tune)?;
    let journal = std::fs::read_to_string(folder.path().join("runs/busy/journal.jsonl"))?;
    let slept = journal.lines().map(|line| {
        let record: serde_json::Value = serde_json::from_str(line).ok()?;
        record["metrics"]["slept"].as_f64()
    });
    let slept = slept.sum::<Option<f64>>();
    let busy = 100.0 * slept.ok_or_else(|| anyhow::anyhow!("a job has no metric"))?
        / (WORKERS as f64 * seconds);
    println!("{WORKERS} workers were busy {busy:.1} % of {seconds:.1} s, with {jobs} jobs");

    let jobs = jobs / 4;
    let plain = timed(folder.path(), 0.0, &format!("run --seeds 1-{jobs} --jobs 1"))?;
    for by in ["", " --by seed"] {
        let tuning = timed(folder.path(), 0.0, &format!("tune --budget {jobs} --jobs 1{by}"))?;
        let cost = 1000.0 * (tuning - plain) / f64::from(jobs);
        println!(
            "with {PARAMETERS} parameters, a job of tune{by} takes {cost:.2} ms more than a job of run"
        );
    }
    Ok(())
}

/// The wall-clock seconds of `party-bench` with these arguments, on the sleeping solver.
fn timed(folder: &Path, median_seconds: f64, arguments: &str) -> Result<f64> {
    let each = |text: &str| {
        String::from_iter((0..PARAMETERS).map(|it| text.replace('#', &it.to_string())))
    };
    let command = format!("{} sleep {median_seconds} {{test}}{}", own_command()?, each(" {x#}"));
    let config = format!(
        "[problem]\nseeds = '1-100'\nscore-from = 'solver'\n[programs.sleeper]\ncommand = {}\n{}",
        toml::Value::from(command),
        each("parameters.x# = 0.5\nranges.x# = '0.0..1.0'\n")
    );
    std::fs::write(folder.join("party-bench.toml"), config)?;
    let mut command = Command::new(env!("CARGO_BIN_EXE_party-bench"));
    command
        .args(arguments.split(' '))
        .current_dir(folder)
        .stdout(Stdio::null())
        .stderr(Stdio::null());
    let began = Instant::now();
    ensure!(command.status()?.success(), "`party-bench {arguments}` failed");
    Ok(began.elapsed().as_secs_f64())
}
