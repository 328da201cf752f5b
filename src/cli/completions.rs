//! `party-bench completions`: a completion script for a shell.

use clap::CommandFactory;
use clap_complete::Shell;

use super::{Cli, Status, output};

/// Print a completion script for a shell
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  party-bench completions bash > ~/.local/share/bash-completion/completions/party-bench
  party-bench completions zsh > ~/.zfunc/_party-bench
  party-bench completions fish > ~/.config/fish/completions/party-bench.fish")]
pub(super) struct Args {
    /// The shell that will read it
    shell: Shell,
}

pub(super) fn run(args: Args) -> anyhow::Result<Status> {
    let mut command = Cli::command();
    let name = command.get_name().to_owned();
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut command, name, &mut script);
    output::print(String::from_utf8_lossy(&script))?;
    Ok(Status::Success)
}
