//! `party-bench run --watch`: a run after every save.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context as _, Result};
use harness::run::{self, Conclusion, Invocation, OwnBuild, Request, RunStatus, Watch};
use harness::solvers::Solver;
use harness::store::{Run, Store};
use os::interrupt;
use report::Summary;
use util::plural::counted;

use super::{plan, show};
use crate::cli::console::{self, say};
use crate::cli::{Context, Status, output, results};

/// Returns only after Ctrl-C, or after an error that is found before the first build.
/// The folders of the project that the built-in strategies are made of.
const OWN_SOURCES: [&str; 2] = ["strategies", "crates/party/src"];
/// Tells a new build of party-bench which run `--failed` meant at first.
const FAILED_RUN: &str = "PARTY_BENCH_FAILED_RUN";

pub(super) fn watch(
    mut request: Request,
    invocation: Invocation<'_>,
    json: bool,
    context: &Context<'_>,
) -> Result<Status> {
    os::catch_interruptions()?;
    results::check_log()?;
    let store = &context.store;
    // Resolve `--failed` once, because the latest run will soon be a run that this loop started.
    request.choice.failed = std::env::var(FAILED_RUN).ok().or(request.choice.failed);
    request.choice.failed =
        request.choice.failed_run(context)?.map(|run| run.folder().display().to_string());
    let own = OwnBuild::find(env!("CARGO_MANIFEST_DIR").as_ref(), &OWN_SOURCES);
    let new_watch = || {
        let plan = plan(context, request.clone(), Invocation::default())?;
        let has_built_in = plan.manifest.solvers.iter().any(Solver::is_in_this_executable);
        Watch::new(plan, own.as_ref().filter(|_| has_built_in))
    };
    let mut watch = new_watch()?;
    loop {
        let name = invocation.name.map(|stem| free_name(stem, store));
        let invocation = Invocation { name: name.as_deref(), ..invocation };
        let (result, saved) = watch.during(|note_built| {
            run::run(plan(context, request.clone(), invocation)?, &|active, run| {
                note_built();
                tune::execute(active, run)
            })
        });
        match result {
            Ok(conclusion) if interrupt::check().is_err() => {
                return Ok(show(conclusion, None, json, context)?.0);
            }
            Ok(Conclusion { run: Some(run), ending: RunStatus::Ended { .. }, .. }) => {
                print_result(&run, request.baseline.as_deref(), json, store)
                    .unwrap_or_else(console::warn);
            }
            Ok(Conclusion { locked, .. }) if saved.is_some() => {
                let (folder, name) = (locked.folder().to_owned(), locked.name());
                drop(locked);
                store.remove_folder(&folder)?;
                say(&format!(
                    "dropped run {name}, because a file was saved before the run finished"
                ));
            }
            Ok(conclusion) => drop(show(conclusion, None, json, context).map_err(say_error)),
            Err(_) if saved.is_some() || interrupt::check().is_err() => {}
            Err(error) => say_error(error),
        }
        interrupt::check()?;
        let mut saved = saved.map_or_else(|| wait(&mut watch), Ok)?;
        say_saved(&saved);
        // Until the new code builds, this process has only the old strategies, so it must not run them.
        if let Some(own) = own.as_ref().filter(|own| own.uses(&saved)) {
            while let Err(error) = build_all_saves(own, &mut watch, context) {
                interrupt::check()?;
                say_error(error);
                saved = wait(&mut watch)?;
                say_saved(&saved);
            }
            let mut command = Command::new(&own.executable);
            command.args(std::env::args_os().skip(1));
            command.envs(request.choice.failed.iter().map(|run| (FAILED_RUN, run)));
            return Err(os::replace_process(command)).context("cannot start the new build");
        }
        // If the new config cannot be read, the next run reports the error.
        if watch.has_new_config() {
            watch = new_watch().unwrap_or(watch);
        }
    }
}

/// The new process watches only from its start, so a save during the build needs another build.
fn build_all_saves(own: &OwnBuild, watch: &mut Watch<'_>, context: &Context<'_>) -> Result<()> {
    loop {
        match watch.during(|_| own.build(context.events)) {
            (_, Some(saved)) if interrupt::check().is_ok() => say_saved(&saved),
            (result, _) => return result,
        }
    }
}

fn say_saved(file: &Path) {
    let here = std::env::current_dir().unwrap_or_default();
    say(&format!("{} was saved", file.strip_prefix(here).unwrap_or(file).display()));
}

fn wait(watch: &mut Watch<'_>) -> Result<PathBuf> {
    say(&format!("watching {} for changes; press Ctrl-C to stop", counted(watch.files(), "file")));
    Ok(watch.wait()?)
}

fn say_error(error: anyhow::Error) {
    say(&format!("error: {error:#}"));
}

/// Saves the log of `run` and prints its one-line result, on stderr if `json` is set.
fn print_result(run: &Run, baseline: Option<&str>, json: bool, store: &Store) -> Result<()> {
    let summary = Summary::new(run, store);
    results::save_log(run, &report::log(&summary))?;
    baseline.map_or(Ok(()), |name| results::show_against(run, name, json, store))?;
    if json {
        results::print_records(run, Some(&summary))?;
        say(&report::headline(&summary));
        return Ok(());
    }
    report::warnings(run).iter().for_each(|text| console::say_once(&format!("warning: {text}")));
    output::print(report::headline(&summary) + "\n")
}

/// Returns the first of `STEM-1`, `STEM-2` and so on that no run has as its name.
fn free_name(stem: &str, store: &Store) -> String {
    let is_free = |name: &String| !store.folder_for(name).exists();
    (1..).map(|number: u64| format!("{stem}-{number}")).find(is_free).unwrap_or_default()
}
