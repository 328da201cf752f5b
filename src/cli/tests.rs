use clap::{CommandFactory, Parser};

use super::Cli;

#[test]
fn the_flags_are_consistent() {
    Cli::command().debug_assert();
}

#[test]
fn every_subcommand_has_examples_in_its_help_and_they_parse() {
    for command in Cli::command().get_subcommands().filter(|command| !command.is_hide_set()) {
        let name = command.get_name();
        let help = command.get_after_help().map(ToString::to_string).unwrap_or_default();
        let lines = help.lines().filter(|line| line.starts_with("  party-bench "));
        let examples: Vec<Vec<String>> = lines.map(|line| shlex::split(line).unwrap()).collect();
        assert!(examples.iter().any(|words| words[1] == name), "`{name}` has no example");
        for words in examples {
            let arguments = words.iter().take_while(|word| ![">", "|"].contains(&word.as_str()));
            if let Err(error) = Cli::try_parse_from(arguments) {
                panic!("{words:?}: {error}");
            }
        }
    }
}
