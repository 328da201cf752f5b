//! `party-bench completions`: a completion script for a shell.

use clap::{Command, CommandFactory};
use clap_complete::Shell;

use super::{Cli, Status, output};

/// Print a script that lets your shell complete commands and flags
///
/// Save the script where your shell looks for completions, as in the examples below. Then start a
/// new shell.
#[derive(clap::Args)]
#[command(verbatim_doc_comment)]
#[command(after_help = "\
Examples:
  party-bench completions bash > ~/.local/share/bash-completion/completions/party-bench
  party-bench completions zsh > ~/.zfunc/_party-bench
  party-bench completions fish > ~/.config/fish/completions/party-bench.fish")]
pub(super) struct CompletionsArgs {
    /// Your shell: bash, elvish, fish, powershell or zsh
    ///
    /// Each shell needs its own script, so this argument is required.
    #[arg(hide_possible_values = true, verbatim_doc_comment)]
    shell: Shell,
}

pub(super) fn run(args: CompletionsArgs) -> anyhow::Result<Status> {
    let cli = Cli::command();
    // clap_complete would also offer hidden subcommands, so they are left out here.
    let visible = cli.get_subcommands().filter(|command| !command.is_hide_set()).cloned();
    let name = env!("CARGO_PKG_NAME");
    let mut command = Command::new(name).version(env!("CARGO_PKG_VERSION")).subcommands(visible);
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut command, name, &mut script);
    output::print(String::from_utf8_lossy(&script))?;
    Ok(Status::Success)
}
