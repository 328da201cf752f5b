//! A config that is being built. Each note for the user is placed next to the key that it concerns.

use std::fmt;
use std::path::{Path, PathBuf};

use harness::program::BaseFolder;
use os::syntax::{for_cmd, for_shell, with_slashes};
use toml::Value;
use util::escape;

const SHELL: [&str; 2] = if cfg!(windows) { ["cmd", "/c"] } else { ["sh", "-c"] };

/// Displays as the config's text.
pub struct ConfigDraft {
    /// What the config is for. It completes the message "wrote party-bench.toml for ...".
    pub subject: &'static str,
    /// What the user must do next. It ends the same message.
    pub next_step: &'static str,
    /// The keys above the first table.
    pub(super) top: TableDraft,
    pub(super) problem: TableDraft,
    pub(super) solver: TableDraft,
    /// Programs with their names. If there are any, they replace `solver`.
    pub(super) programs: Vec<(String, TableDraft)>,
}

#[derive(Default)]
pub(super) struct TableDraft {
    lines: Vec<String>,
    notes: Vec<String>,
}

/// The commands of a solver or a judge, as lists of words.
#[derive(Default)]
pub(super) struct ProgramDraft {
    /// Empty if there is nothing to build.
    pub(super) build: Vec<String>,
    pub(super) command: Vec<String>,
}

impl ProgramDraft {
    /// The compiler or interpreter, if it is not installed.
    pub(super) fn missing_tool(&self) -> Option<&str> {
        let tool = match &self.build[..] {
            [shell, _, script] if shell == SHELL[0] => script.split(' ').next()?,
            build => build.first().or(self.command.first())?,
        };
        (tool != "cd" && can_start(tool).is_err()).then_some(tool)
    }
}

impl ConfigDraft {
    /// Without a `name`, the problem is named after the folder. The judge's command cannot identify the
    /// problem, because all kits of one kind use the same command.
    pub(super) fn new(subject: &'static str, name: Option<String>) -> Self {
        let folder = || Some(std::env::current_dir().ok()?.file_name()?.to_str()?.to_owned());
        let [top, mut problem, solver] = <[TableDraft; 3]>::default();
        if let Some(name) = name.filter(|name| !name.is_empty()).or_else(folder) {
            problem.set("name", name);
        }
        Self {
            subject,
            next_step: "try `party-bench run`",
            top,
            problem,
            solver,
            programs: Vec::new(),
        }
    }

    /// The notes about what the user should check.
    pub fn notes(&self) -> impl Iterator<Item = &String> {
        [&self.top, &self.problem, &self.solver].into_iter().flat_map(|table| &table.notes)
    }

    pub(super) fn ask_for_goal(&mut self) {
        let note = "assuming that a higher score is better; if lower is better, set goal = \"min\"";
        self.problem.note(note).set("goal", "max");
    }

    pub(super) fn offer_score_pattern(&mut self) {
        let meaning = "needed unless the score is `Score = N` or just N";
        self.problem.offer("score-pattern", r"Cost: (\d+)", meaning);
    }

    pub(super) fn ask_for_time_limit(&mut self) {
        self.top.note(
            "cannot detect the time limit; a job gets 10 s of CPU time until you set `time-limit`",
        );
        self.top.offer("time-limit", 2, "the contest's time limit, in seconds of CPU time");
    }

    pub(super) fn offer_attributes(&mut self) {
        self.problem.offer("attributes", "N M", "names for the first numbers in each test");
    }
}

impl TableDraft {
    pub(super) fn set(&mut self, key: &str, value: impl Into<Value>) -> &mut Self {
        self.lines.push(format!("{key} = {}", value.into()));
        self
    }

    /// Sets `key` to the command made of `words`. Does nothing if `words` is empty.
    pub(super) fn command(&mut self, key: &str, words: &[String]) -> &mut Self {
        if words.is_empty() { self } else { self.set(key, joined(words)) }
    }

    /// Adds a key that is commented out, with its `meaning`.
    pub(super) fn offer(&mut self, key: &str, value: impl Into<Value>, meaning: &str) -> &mut Self {
        self.lines.push(format!("#{key} = {}  # {meaning}", value.into()));
        self
    }

    /// Adds a note if `program` cannot be built or started on this machine.
    pub(super) fn note_missing_tool(&mut self, program: &ProgramDraft) -> &mut Self {
        if let Some(tool) = program.missing_tool() {
            self.note(format!(
                "`{tool}` is not on the PATH, or cannot start; install it, or change the command"
            ));
        }
        self
    }

    /// Adds a comment that `init` also prints.
    pub(super) fn note(&mut self, note: impl AsRef<str>) -> &mut Self {
        let note = escape::line(note.as_ref()).into_owned();
        self.lines.push(format!("# Note: {note}"));
        self.notes.push(note);
        self
    }
}

impl fmt::Display for ConfigDraft {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(formatter, "# Settings for `party-bench run`. Command-line flags override them.")?;
        let [top, problem, solver] =
            [&self.top, &self.problem, &self.solver].map(|table| table.lines.join("\n"));
        writeln!(formatter, "{top}\n\n[problem]\n{problem}")?;
        if self.programs.is_empty() {
            writeln!(formatter, "\n[programs.mine]\n{solver}")?;
        }
        self.programs.iter().try_for_each(|(name, table)| {
            writeln!(formatter, "\n[programs.{name}]\n{}", table.lines.join("\n"))
        })
    }
}

/// Fails, with the reason, unless a command that begins with `program` can start on this machine.
pub(super) fn can_start(program: &str) -> anyhow::Result<()> {
    executable(program).map(drop)
}

/// The file that a run would start for a command that begins with `program`.
pub(super) fn executable(program: &str) -> anyhow::Result<PathBuf> {
    BaseFolder::new(Path::new(""))?.executable(program)
}

/// One command that runs `commands` in order, until one fails. Empty and repeated commands are left out.
pub(super) fn in_sequence(mut commands: Vec<Vec<String>>) -> Vec<String> {
    commands.retain(|command| !command.is_empty());
    commands.dedup();
    if commands.len() < 2 {
        return commands.pop().unwrap_or_default();
    }
    let quote = |word: &String| match word {
        _ if is_plain(word) && !word.contains(['{', '%']) => word.clone(),
        _ if cfg!(windows) => for_cmd(word).into_owned(),
        _ => for_shell(word).into_owned(),
    };
    let line = |words: &Vec<String>| Vec::from_iter(words.iter().map(quote)).join(" ");
    shell_sequence(&Vec::from_iter(commands.iter().map(line)))
}

/// A command that runs `scripts` in the system's shell, in order, until one fails.
pub(super) fn shell_sequence(scripts: &[String]) -> Vec<String> {
    vec![SHELL[0].to_owned(), SHELL[1].to_owned(), scripts.join(" && ")]
}

/// `path` as the first word of a command. Without a slash, it would be searched for on the PATH.
pub(super) fn as_program(path: &Path) -> String {
    let prefix = if path.iter().count() == 1 { "./" } else { "" };
    format!("{prefix}{}", with_slashes(path))
}

/// Splits a command that contains no quotes.
pub(super) fn words(command: &str) -> Vec<String> {
    command.split_whitespace().map(String::from).collect()
}

/// Joins `words` into a command, quoting where needed. Unlike in a shell, `{input}` needs no quotes.
pub(super) fn joined(words: &[String]) -> String {
    let quoted = |word: &String| match is_plain(word) {
        true => word.clone(),
        false => format!("'{}'", word.replace('\'', r#"'"'"'"#)),
    };
    Vec::from_iter(words.iter().map(quoted)).join(" ")
}

/// Whether `word` needs no quotes in a command.
fn is_plain(word: &str) -> bool {
    let is_plain = |it: char| it.is_alphanumeric() || "{}=+-_.,:/@%".contains(it);
    !word.is_empty() && word.chars().all(is_plain)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_words_come_back_from_the_config_as_they_were() {
        let words = ["g++", "a b", "it's", "", "#1", "\"\\", "{input}", "a\nb"].map(String::from);
        let mut draft = ConfigDraft::new("", None);
        draft.solver.note("one\ntwo").command("command", &words);
        let config: toml::Table = draft.to_string().parse().unwrap();
        let command = config["programs"]["mine"]["command"].as_str().unwrap();
        assert_eq!(os::syntax::split(command).unwrap(), words);
    }
}
