//! The contest program: `party.in` to `party.out`, with the best strategy.

use std::process::ExitCode;

fn main() -> ExitCode {
    party_bench::cli::party_main()
}
