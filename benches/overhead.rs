//! The harness's own cost for each trivial job, and how time and memory grow with the number of
//! jobs.
//!
//! Each job runs `cp` to write a fixed output for a tiny test, and every test is different. For a custom
//! problem, `echo` follows as the scorer. The baseline starts the same commands equally often, one at a
//! time, without the harness. The benchmark times entire runs, and measures the peak memory of each run
//! and of `compare --json` on it. Criterion cannot do that, so the benchmark prints its own table.
//!
//! Numbers after `--` replace the default numbers of jobs.

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

const SIZES: [u32; 2] = [1000, 10_000];
const CUSTOM_PROBLEM: &str = "[problem]\nscore = 'echo 1'\noutput-file = 'party.out'";

fn main() -> anyhow::Result<()> {
    let mut sizes = Vec::from_iter(std::env::args().flat_map(|argument| argument.parse::<u32>()));
    if sizes.is_empty() {
        // `cargo test --benches` only checks that the benchmark runs.
        let is_measured = std::env::args().any(|argument| argument == "--bench");
        sizes = if is_measured { SIZES.into() } else { vec![10] };
    }
    println!(
        "judge      jobs   run (s)  no harness (s)  overhead (ms/job)  run peak MB  compare peak MB"
    );
    for jobs in sizes {
        for (judge, has_scorer) in [("checker", false), ("scorer", true)] {
            let Measurement { run, bare, peaks_kb } = measure(jobs, has_scorer)?;
            let (run, bare) = (run.as_secs_f64(), bare.as_secs_f64());
            let overhead = (run - bare) * 1000.0 / f64::from(jobs);
            let [peak, comparing] = peaks_kb.map(|peak| {
                peak.map_or("?".to_owned(), |peak| format!("{:.1}", peak as f64 / 1024.0))
            });
            println!(
                "{judge:<8} {jobs:>6} {run:>9.2} {bare:>15.2} {overhead:>18.2} {peak:>12} {comparing:>16}"
            );
        }
    }
    Ok(())
}

struct Measurement {
    run: Duration,
    bare: Duration,
    /// The peak memory of `run`, and of `compare` on that run.
    peaks_kb: [Option<u64>; 2],
}

fn measure(jobs: u32, has_scorer: bool) -> anyhow::Result<Measurement> {
    let folder = tempfile::tempdir()?;
    let folder = folder.path();
    fs::create_dir(folder.join("tests"))?;
    fs::create_dir(folder.join("bare"))?;
    fs::write(folder.join("answer.txt"), "R+\n")?;
    fs::write(folder.join("party-bench.toml"), if has_scorer { CUSTOM_PROBLEM } else { "" })?;
    for number in 1..=jobs {
        let test = format!("3 1 1\n0 0 0\n0 0 0\n0 0 0\n1 1\n1 2 {number} 10\n2 1\n");
        fs::write(folder.join(format!("tests/party.{number}.in")), test)?;
    }
    // Search the PATH once, as the harness does, and not for each job.
    let [cp, echo] = ["cp", "echo"].map(|name| {
        let folders = std::env::var_os("PATH").unwrap_or_default();
        std::env::split_paths(&folders)
            .map(|folder| folder.join(name))
            .find(|file| file.is_file())
            .unwrap_or_default()
    });
    let start = |program: &Path, arguments: &[&str]| {
        let status = Command::new(program)
            .args(arguments)
            .current_dir(folder)
            .stdout(Stdio::null())
            .status()?;
        anyhow::ensure!(status.success(), "{} failed", program.display());
        Ok(())
    };
    let began = Instant::now();
    for number in 1..=jobs {
        start(&cp, &["answer.txt", &format!("bare/{number}")])?;
        if has_scorer {
            start(&echo, &["1"])?;
        }
    }
    let bare = began.elapsed();
    let began = Instant::now();
    let program = "copy=cp answer.txt party.out";
    let peak_kb =
        peak_memory_kb(folder, &["run", "--dir", "tests", "--jobs", "1", "--program", program])?;
    let run = began.elapsed();
    Ok(Measurement {
        run,
        bare,
        peaks_kb: [peak_kb, peak_memory_kb(folder, &["compare", "--json"])?],
    })
}

/// Runs the harness, and returns the last peak memory that `/proc` showed for it, if any.
fn peak_memory_kb(folder: &Path, arguments: &[&str]) -> anyhow::Result<Option<u64>> {
    let mut harness = Command::new(env!("CARGO_BIN_EXE_party-bench"))
        .args(arguments)
        .current_dir(folder)
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .spawn()?;
    let mut peak_kb = None;
    loop {
        if let Some(status) = harness.try_wait()? {
            anyhow::ensure!(status.success(), "`{}` failed", arguments[0]);
            return Ok(peak_kb);
        }
        let status =
            fs::read_to_string(format!("/proc/{}/status", harness.id())).unwrap_or_default();
        let figure = status
            .lines()
            .find_map(|line| line.strip_prefix("VmHWM:")?.strip_suffix("kB")?.trim().parse().ok());
        peak_kb = peak_kb.max(figure);
        std::thread::sleep(Duration::from_millis(5));
    }
}
