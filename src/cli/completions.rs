//! `party-bench completions`: a completion script for a shell.

use clap::{Command, CommandFactory};
use clap_complete::Shell;

use super::{Cli, Status, output};

/// Print a completion script for a shell
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  party-bench completions bash > ~/.local/share/bash-completion/completions/party-bench
  party-bench completions zsh > ~/.zfunc/_party-bench
  party-bench completions fish > ~/.config/fish/completions/party-bench.fish")]
pub(super) struct CompletionsArgs {
    /// The shell that will read it
    shell: Shell,
}

pub(super) fn run(args: CompletionsArgs) -> anyhow::Result<Status> {
    let whole = Cli::command();
    // The scripts would offer hidden subcommands too.
    let visible = whole.get_subcommands().filter(|command| !command.is_hide_set()).cloned();
    let name = env!("CARGO_PKG_NAME");
    let mut command = Command::new(name).version(env!("CARGO_PKG_VERSION")).subcommands(visible);
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut command, name, &mut script);
    output::print(String::from_utf8_lossy(&script))?;
    Ok(Status::Success)
}
