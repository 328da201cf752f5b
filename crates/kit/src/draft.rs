//! A config in the making, with what is in doubt beside the key that it concerns.

use std::fmt;

use toml::Value;
use util::escape;

/// Displays as the config's text.
pub struct ConfigDraft {
    /// What it is a config for, to follow those words.
    pub subject: &'static str,
    /// The keys above the first table.
    pub(super) top: TableDraft,
    pub(super) problem: TableDraft,
    pub(super) solver: TableDraft,
}

#[derive(Default)]
pub(super) struct TableDraft {
    lines: Vec<String>,
    doubts: Vec<String>,
}

/// A solver or a judge, as words.
#[derive(Default)]
pub(super) struct ProgramDraft {
    /// Empty if there is nothing to build.
    pub(super) build: Vec<String>,
    pub(super) command: Vec<String>,
}

impl ConfigDraft {
    /// Without a `name` the problem takes the folder's, since all kits of a kind share a command.
    pub(super) fn new(subject: &'static str, name: Option<String>) -> Self {
        let folder = || Some(std::env::current_dir().ok()?.file_name()?.to_str()?.to_owned());
        let [top, mut problem, solver] = <[TableDraft; 3]>::default();
        if let Some(name) = name.filter(|name| !name.is_empty()).or_else(folder) {
            problem.set("name", name);
        }
        Self { subject, top, problem, solver }
    }

    /// What the user should look at.
    pub fn doubts(&self) -> impl Iterator<Item = &String> {
        [&self.top, &self.problem, &self.solver].into_iter().flat_map(|table| &table.doubts)
    }

    pub(super) fn ask_for_goal(&mut self) {
        let doubt = "cannot tell the goal; if a lower score is better, write goal = \"min\"";
        self.problem.doubt(doubt).set("goal", "max");
    }

    pub(super) fn offer_time_limit(&mut self) {
        self.top.offer("time-limit", 2, "the contest's, in seconds of CPU");
    }

    pub(super) fn offer_attributes(&mut self) {
        self.problem.offer("attributes", "N M", "names for the input's first numbers");
    }
}

impl TableDraft {
    pub(super) fn set(&mut self, key: &str, value: impl Into<Value>) -> &mut Self {
        self.lines.push(format!("{key} = {}", value.into()));
        self
    }

    /// Sets `key` to the command of these `words`, unless there are none.
    pub(super) fn command(&mut self, key: &str, words: &[String]) -> &mut Self {
        if words.is_empty() { self } else { self.set(key, joined(words)) }
    }

    /// A key that is switched off.
    pub(super) fn offer(&mut self, key: &str, value: impl Into<Value>, meaning: &str) -> &mut Self {
        self.lines.push(format!("#{key} = {}  # {meaning}", value.into()));
        self
    }

    /// A comment that is also said aloud.
    pub(super) fn doubt(&mut self, doubt: impl AsRef<str>) -> &mut Self {
        let doubt = escape::line(doubt.as_ref()).into_owned();
        self.lines.push(format!("# Note: {doubt}"));
        self.doubts.push(doubt);
        self
    }
}

impl fmt::Display for ConfigDraft {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(formatter, "# Settings for `party-bench run`. A flag overrides its setting.")?;
        let [top, problem, solver] =
            [&self.top, &self.problem, &self.solver].map(|table| table.lines.join("\n"));
        writeln!(formatter, "{top}\n\n[problem]\n{problem}\n\n[programs.mine]\n{solver}")
    }
}

/// The words of a command that is written without quotes.
pub(super) fn words(command: &str) -> Vec<String> {
    command.split_whitespace().map(String::from).collect()
}

/// The command that splits into `words`. Unlike a shell's, it needs no quotes for `{input}`.
pub(super) fn joined(words: &[String]) -> String {
    let is_plain = |letter: char| letter.is_alphanumeric() || "{}=+-_.,:/@%".contains(letter);
    let quoted = |word: &String| match word.chars().all(is_plain) && !word.is_empty() {
        true => word.clone(),
        false => format!("'{}'", word.replace('\'', r#"'"'"'"#)),
    };
    Vec::from_iter(words.iter().map(quoted)).join(" ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_words_come_back_from_the_config_as_they_were() {
        let words = ["g++", "a b", "it's", "", "#1", "\"\\", "{input}", "a\nb"].map(String::from);
        let mut draft = ConfigDraft::new("", None);
        draft.solver.doubt("one\ntwo").command("command", &words);
        let config: toml::Table = draft.to_string().parse().unwrap();
        let command = config["programs"]["mine"]["command"].as_str().unwrap();
        assert_eq!(os::spelling::split(command).unwrap(), words);
    }
}
