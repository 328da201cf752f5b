//! `party-bench gen`: generates a test of `party`.

use std::path::PathBuf;

use super::{Status, only_for_party, output};
use crate::contest::GeneratorOptions;

/// Generate one test of `party`
///
/// Set the size of the test with --group, or with all of -n, -p and -k. The other flags change the
/// map and the parties. The same flags always give the same test, on every system and in every
/// release. A venue is a cell in which parties may be held.
#[derive(clap::Args)]
#[command(
    verbatim_doc_comment,
    override_usage = "party-bench gen (--group <G> | -n <N> -p <P> -k <K>) [OPTIONS]",
    after_help = "\
Examples:
  party-bench gen --group 4 --seed 7 -o party.in
  party-bench gen -n 50 -p 2000 -k 5 --terrain maze --horizon 1e6 --venues 40"
)]
pub(super) struct GenArgs {
    /// File to write the test to; `-` means stdout
    ///
    /// An existing file is replaced. By default, the test is written to stdout.
    #[arg(short, long, value_name = "FILE", default_value = "-", verbatim_doc_comment)]
    output: PathBuf,
    #[command(flatten)]
    options: GeneratorOptions,
}

pub(super) fn run(args: GenArgs) -> anyhow::Result<Status> {
    if let Some(refusal) = only_for_party("gen") {
        anyhow::bail!("{refusal}; use the contest's own generator to make tests");
    }
    let instance = args.options.recipe(0)?.generate()?;
    output::save(&args.output, &instance.to_string())?;
    Ok(Status::Success)
}
