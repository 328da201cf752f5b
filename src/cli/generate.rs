//! `party-bench gen`: the jury's generator.

use std::path::PathBuf;

use super::{Status, only_for_party, output};
use crate::contest::GeneratorOptions;

/// Generate a test
#[derive(clap::Args)]
#[command(
    override_usage = "party-bench gen (--group <G> | -n <N> -p <P> -k <K>) [OPTIONS]",
    after_help = "\
Examples:
  party-bench gen --group 4 --seed 7 -o party.in
  party-bench gen -n 50 -p 2000 -k 5 --terrain maze --horizon 1e6 --venues 40"
)]
pub(super) struct GenArgs {
    /// Where to write the test; `-` is stdout
    #[arg(short, long, value_name = "FILE", default_value = "-")]
    output: PathBuf,
    #[command(flatten)]
    options: GeneratorOptions,
}

pub(super) fn run(args: GenArgs) -> anyhow::Result<Status> {
    if let Some(refusal) = only_for_party("gen") {
        anyhow::bail!("{refusal}; make its tests with the contest's own generator");
    }
    let instance = args.options.recipe(0)?.generate()?;
    output::save(&args.output, &instance.to_string())?;
    Ok(Status::Success)
}
