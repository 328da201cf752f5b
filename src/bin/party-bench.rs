//! The harness, with the built-in strategies.

use std::process::ExitCode;

fn main() -> ExitCode {
    party_bench::cli::main()
}
