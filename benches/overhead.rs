//! The harness's own cost for each trivial job, and how time and memory grow with the number of
//! jobs.
//!
//! A job is `cp` writing a fixed output for a tiny test, and every test is different. As a job of a
//! declared problem, it is followed by `echo` as its scorer. The baseline starts the same commands as
//! often, one at a time, with nothing around them. This measures whole runs and their peak memory,
//! and that of `compare --json` on them, which criterion cannot, so it prints a table of its own.
//!
//! Numbers after `--` replace the usual numbers of jobs.

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

const SIZES: [u32; 2] = [1000, 10_000];
const DECLARED: &str = "[problem]\nscore = 'echo 1'\noutput-file = 'party.out'";

fn main() -> anyhow::Result<()> {
    let mut sizes = Vec::from_iter(std::env::args().flat_map(|argument| argument.parse::<u32>()));
    if sizes.is_empty() {
        // `cargo test --benches` only wants to see that it works.
        let is_measured = std::env::args().any(|argument| argument == "--bench");
        sizes = if is_measured { SIZES.into() } else { vec![10] };
    }
    println!("judge      jobs   run (s)    bare (s)   own (ms a job)  peak MB  compare MB");
    for jobs in sizes {
        for (judge, has_scorer) in [("checker", false), ("scorer", true)] {
            let Round { run, bare, peaks_kb } = measure(jobs, has_scorer)?;
            let (run, bare) = (run.as_secs_f64(), bare.as_secs_f64());
            let own = (run - bare) * 1000.0 / f64::from(jobs);
            let [peak, comparing] = peaks_kb.map(|peak| {
                peak.map_or("?".to_owned(), |peak| format!("{:.1}", peak as f64 / 1024.0))
            });
            println!(
                "{judge:<8} {jobs:>6} {run:>9.2} {bare:>11.2} {own:>16.2} {peak:>8} {comparing:>11}"
            );
        }
    }
    Ok(())
}

struct Round {
    run: Duration,
    bare: Duration,
    /// Of the run, and of comparing it.
    peaks_kb: [Option<u64>; 2],
}

fn measure(jobs: u32, has_scorer: bool) -> anyhow::Result<Round> {
    let folder = tempfile::tempdir()?;
    let folder = folder.path();
    fs::create_dir(folder.join("tests"))?;
    fs::create_dir(folder.join("bare"))?;
    fs::write(folder.join("answer.txt"), "R+\n")?;
    fs::write(folder.join("party-bench.toml"), if has_scorer { DECLARED } else { "" })?;
    for number in 1..=jobs {
        let test = format!("3 1 1\n0 0 0\n0 0 0\n0 0 0\n1 1\n1 2 {number} 10\n2 1\n");
        fs::write(folder.join(format!("tests/party.{number}.in")), test)?;
    }
    // Found once, as the harness finds them, and not by a search of the PATH for each job.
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
    let peak_kb = peak_of(folder, &["run", "--dir", "tests", "--jobs", "1", "--program", program])?;
    let run = began.elapsed();
    Ok(Round { run, bare, peaks_kb: [peak_kb, peak_of(folder, &["compare", "--json"])?] })
}

/// Gives the harness's peak memory as last seen, where `/proc` shows it.
fn peak_of(folder: &Path, arguments: &[&str]) -> anyhow::Result<Option<u64>> {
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
