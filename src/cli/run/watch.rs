//! `party-bench run --watch`: a run after every save.

use std::path::PathBuf;

use anyhow::Result;
use harness::run::{self, Conclusion, Invocation, Request, RunStatus, Watch};
use harness::store::{Run, Store};
use os::interrupt;
use report::Summary;
use util::plural::counted;

use super::{plan, show};
use crate::cli::console::{self, say};
use crate::cli::{Context, Status, output, results};

/// Returns only after Ctrl-C, or after an error that is found before the first build.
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
    request.choice.failed =
        request.choice.failed_run(context)?.map(|run| run.folder().display().to_string());
    let new_watch = || Watch::new(plan(context, request.clone(), Invocation::default())?);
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
        let saved = saved.map_or_else(|| wait(&mut watch), Ok)?;
        let here = std::env::current_dir().unwrap_or_default();
        say(&format!("{} was saved", saved.strip_prefix(here).unwrap_or(&saved).display()));
        // If the new config cannot be read, the next run reports the error.
        if watch.has_new_config() {
            watch = new_watch().unwrap_or(watch);
        }
    }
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
