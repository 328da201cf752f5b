use std::time::Duration;

use clap::{Arg, ArgMatches, Command, CommandFactory, Parser};
use party::bound::DEFAULT_BUDGET;
use party::problem::limits::TIME_LIMIT;

use super::Cli;
use super::contest_program::PartyArgs;

/// Both programs, and every visible subcommand.
fn commands() -> Vec<Command> {
    let mut commands = vec![Cli::command(), PartyArgs::command()];
    commands.extend(Cli::command().get_subcommands().filter(|it| !it.is_hide_set()).cloned());
    commands
}

fn long_help(flag: &Arg) -> String {
    flag.get_long_help().map(ToString::to_string).unwrap_or_default()
}

fn subcommand_matches(line: &str) -> ArgMatches {
    let mut matches = Cli::command().try_get_matches_from(line.split(' ')).unwrap();
    matches.remove_subcommand().unwrap().1
}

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

#[test]
fn every_command_and_flag_has_a_one_line_short_help_and_a_longer_long_help() {
    for command in commands() {
        let flags = command.get_arguments().filter(|flag| !flag.is_hide_set());
        let texts =
            flags.map(|flag| (flag.get_id().as_str(), flag.get_help(), flag.get_long_help()));
        for (id, short, long) in
            texts.chain([("about", command.get_about(), command.get_long_about())])
        {
            let [short, long] = [short, long].map(|it| it.cloned().unwrap_or_default().to_string());
            assert_eq!(short.lines().count(), 1, "{command}: {id}");
            assert!(long.starts_with(&format!("{short}\n\n")), "{command}: {id}");
        }
    }
}

#[test]
fn no_line_of_the_help_is_too_wide() {
    for mut command in commands() {
        for (help, max_width) in [(command.render_help(), 100), (command.render_long_help(), 110)] {
            for line in help.to_string().lines() {
                assert!(line.chars().count() <= max_width, "{command}: {line}");
            }
        }
    }
}

#[test]
fn every_flag_whose_value_has_a_syntax_has_an_example() {
    let names = "baseline bound-time failed filter group-by horizon param program range sbatch seeds \
                 shard slurm-time strategy suite sweep test time-budget time-limit wall-limit";
    let commands = commands();
    for name in names.split(' ') {
        let flags = commands.iter().flat_map(Command::get_arguments);
        let helps = Vec::from_iter(flags.filter(|it| it.get_long() == Some(name)).map(long_help));
        assert!(!helps.is_empty(), "there is no --{name}");
        for help in helps {
            let (_, examples) = help.split_once("\nExample").unwrap_or_default();
            assert!(examples.contains(&format!("--{name}")), "--{name} has no example: {help}");
        }
    }
}

#[test]
fn the_default_times_in_the_help_match_the_code() {
    let cli = Cli::command();
    for (command, id, default) in [
        ("run", "time_limit", TIME_LIMIT),
        ("run", "bound_time", DEFAULT_BUDGET),
        ("bound", "time_limit", DEFAULT_BUDGET),
    ] {
        let mut flags = cli.find_subcommand(command).unwrap().get_arguments();
        let help = long_help(flags.find(|flag| flag.get_id() == id).unwrap());
        assert!(help.contains(&format!("[default: {}", default.as_secs())), "{help}");
    }
}

#[test]
fn time_is_a_hidden_alias_with_its_own_meaning_in_run_and_in_tune() {
    for flag in ["--time", "--slurm-time"] {
        let run = subcommand_matches(&format!("party-bench run --slurm {flag} 30"));
        assert_eq!(run.get_one::<String>("slurm_time").unwrap(), "30");
    }
    for flag in ["--time", "--time-budget"] {
        let tune =
            subcommand_matches(&format!("party-bench tune {flag} 2m --slurm --slurm-time 30"));
        assert_eq!(tune.get_one("time_budget"), Some(&Duration::from_secs(120)));
        assert_eq!(tune.get_one::<String>("slurm_time").unwrap(), "30");
    }
    for mut command in commands() {
        assert!(!command.render_long_help().to_string().contains("--time "), "{command}");
    }
}
