//! The harness, with the built-in strategies.

use std::process::ExitCode;

use party_bench::strategies::Registry;

fn main() -> ExitCode {
    party_bench::cli::main(Registry::builtin())
}
