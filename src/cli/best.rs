//! `party-bench best`: the best scores ever seen, and their schedules.

use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::compare::caught_up_bests;
use super::{Status, output};
use crate::escape;
use crate::harness::best::{self, Bests};
use crate::harness::store::{ContentHash, Store};
use crate::harness::suite::{Case, Suite};
use crate::plural::counted;
use crate::problem::Instance;
use crate::report::Records;

/// Show the best score ever seen on each test, or export the schedules that earned them
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  party-bench best
  party-bench best --suite final40 --export answers")]
pub(super) struct Args {
    /// Take the tests of this run [default: the latest]
    #[arg(value_name = "RUN", group = "tests")]
    run: Option<String>,
    /// Take the tests of this suite
    #[arg(long, value_name = "NAME|FILE", group = "tests")]
    suite: Option<String>,
    /// Take the party.NN.in files under this folder
    #[arg(long, value_name = "DIR", group = "tests")]
    dir: Option<PathBuf>,
    /// Write each schedule into this folder as party.NN.out, replacing what is there
    #[arg(long, value_name = "DIR")]
    export: Option<PathBuf>,
    /// Print a JSON array with an object for each test
    #[arg(long)]
    json: bool,
}

pub(super) fn run(args: Args) -> anyhow::Result<Status> {
    let store = Store::here();
    let tests = tests(&args, &store)?;
    let bests = caught_up_bests(&store);
    let records = Records::of(&bests, &tests)?;
    if args.json {
        output::print(serde_json::to_string_pretty(&records)? + "\n")?;
    } else {
        output::print(records.document().text())?;
    }
    args.export.map_or(Ok(Status::Success), |folder| export(&bests, &tests, &folder))
}

fn export(bests: &Bests, tests: &[(String, ContentHash)], folder: &Path) -> anyhow::Result<Status> {
    let written = best::export(bests, tests, folder)?;
    let folder = folder.to_string_lossy();
    output::note(format_args!(
        "wrote {} to {}",
        counted(written, "schedule"),
        escape::line(&folder)
    ));
    if written == tests.len() {
        return Ok(Status::Success);
    }
    output::note(format_args!(
        "no valid schedule is known for {}",
        counted(tests.len() - written, "test")
    ));
    Ok(Status::Failure)
}

/// The name and content of each test that was asked for.
fn tests(args: &Args, store: &Store) -> anyhow::Result<Vec<(String, ContentHash)>> {
    let suite = match (&args.suite, &args.dir) {
        (Some(suite), _) => Suite::open(suite)?,
        (_, Some(dir)) => Suite::from_dir(dir)?,
        (None, None) => {
            let run = store.open_or_latest(args.run.as_deref())?;
            // A run given by its folder may lie outside the store, and hold better scores.
            if run.folder().parent() != Some(store.root()) {
                Bests::of(store).update(&run)?;
            }
            let tests = run.manifest().tests.iter();
            return Ok(tests.map(|test| (test.name.clone(), test.hash.clone())).collect());
        }
    };
    suite.cases.par_iter().map(|case| Ok((case.name.clone(), content(case)?))).collect()
}

fn content(case: &Case) -> anyhow::Result<ContentHash> {
    let text = match case.provide()? {
        Some((_, text)) => text,
        // An unreadable test gets the hash of no text, which no best has.
        None => Instance::read(&case.path).map(|instance| instance.to_string()).unwrap_or_default(),
    };
    Ok(ContentHash::of(text.as_bytes()))
}
