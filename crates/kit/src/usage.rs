//! Guessing a program's arguments from a line that shows how to call it, or from its source code.

use std::path::{Path, PathBuf};

use os::syntax::with_slashes;

use super::files::{
    capture, has_extension, is_among, lower_case_name, pattern, read_text, words_in,
};

/// A little less than the default time limit, for a solver that takes its time limit as an argument.
const SOLVER_SECONDS: u32 = 9;
/// A command may follow one of these words.
const WORDS_BEFORE_COMMAND: &str = "$ > then do time && ; | python python3 pypy3 node ruby julia";
/// How programs get their first and their second argument.
const ARGUMENTS: [&str; 2] = [
    r"(?:sys\.|[^.]|^)argv\[1\]|process\.argv\[2\]|\bargs\[0\]|\.nth\(1\)|\b(?i:args)\[1\]|ARGV\[0\]",
    r"(?:sys\.|[^.]|^)argv\[2\]|process\.argv\[3\]|\bargs\[1\]|\.nth\(2\)|\b(?i:args)\[2\]|ARGV\[1\]",
];

/// How a program is called.
pub(super) struct Usage {
    pub(super) program: String,
    /// With placeholders such as `{input}`.
    pub(super) arguments: Vec<String>,
    /// The file that shows this usage.
    pub(super) file: String,
    /// The option that gives the program its time limit.
    pub(super) time_option: Option<String>,
}

/// The READMEs and shell scripts of a project, with their texts.
pub(super) struct Documents(Vec<(PathBuf, String)>);

impl Documents {
    /// READMEs come first, because a script may be outdated.
    pub(super) fn read(paths: &[PathBuf]) -> Self {
        let is_readme = |path: &Path| lower_case_name(path).starts_with("readme");
        let mut paths =
            Vec::from_iter(paths.iter().filter(|it| is_readme(it) || has_extension(it, "sh")));
        paths.sort_by_key(|path| (!is_readme(path), path.iter().count()));
        Self(paths.into_iter().map(|path| (path.clone(), read_text(path))).collect())
    }

    /// The text of the README in the current folder.
    pub(super) fn readme(&self) -> &str {
        let is_top = |path: &Path| path.iter().count() == 1 && !has_extension(path, "sh");
        self.0.iter().find(|(path, _)| is_top(path)).map_or("", |(_, text)| text)
    }

    /// Each clear call of a program whose path `is_wanted`.
    pub(super) fn calls(&self, is_wanted: impl Fn(&Path) -> bool) -> Vec<Usage> {
        let mut found = Vec::new();
        for (file, text) in &self.0 {
            // In Markdown, a command may be inside a sentence.
            for line in text.split(['\n', '`']).filter(|line| !line.trim_start().starts_with('#')) {
                let words = Vec::from_iter(line.split_whitespace());
                let is_call = |&index: &usize| {
                    let before = index.checked_sub(1).map(|before| words[before]);
                    let starts = before.is_none_or(|word| is_among(word, WORDS_BEFORE_COMMAND));
                    (starts || words[index].starts_with("./")) && is_wanted(words[index].as_ref())
                };
                let index = (0..words.len()).find(is_call);
                found.extend(index.and_then(|index| Usage::parse(&words[index..], file, text)));
            }
        }
        found
    }
}

impl Usage {
    /// From the way in which the program's `code` describes its arguments.
    pub(super) fn from_help(file: &Path, code: &str) -> Option<Self> {
        Self::from_message(file, code).or_else(|| Self::from_argparse(file, code))
    }

    /// From a message such as `Usage: solver INPUT OUTPUT` in the program's `code`.
    fn from_message(file: &Path, code: &str) -> Option<Self> {
        let own_name = r#""\s*(<<|\+)\s*[\w.]*argv\[0\]\s*(<<|\+)\s*"|\{[\w.]*argv\[0\]\}"#;
        let code = pattern(own_name).replace_all(code, "program");
        let line = capture(r#"(?i)usage: *(?:python3? |java |node )?([^"'\\\n]*)"#, &code)?;
        Self::parse(&Vec::from_iter(line.split_whitespace()), file, &code)
    }

    /// From the positional arguments that Python's `argparse` is given in `code`.
    fn from_argparse(file: &Path, code: &str) -> Option<Self> {
        let positional = pattern(r#"add_argument\(\s*["'](\w+)"#);
        let names = positional.captures_iter(code).filter_map(|found| Some(found.get(1)?.as_str()));
        Self::parse(&Vec::from_iter(["program"].into_iter().chain(names)), file, code)
    }

    /// For a solver that reads a file named by its first argument, and never reads stdin.
    pub(super) fn from_code(file: &Path, code: &str) -> Option<Self> {
        let stdin =
            r"\b(?i:stdin)\b|\bcin\b|\bscanf\b|\binput\(\)|System\.in\b|\bgetchar|open\(0\)";
        let [first, second] = ARGUMENTS.map(|argument| {
            let argument = pattern(argument);
            code.lines().find(|line| argument.is_match(line)).unwrap_or_default()
        });
        let is_number = pattern(r"\b(int|float|atoi|atof|sto[idl]+|parseInt)\([\w.]+\[\d\]\)");
        let is_number = is_number.is_match(first) && !first.contains("open");
        if first.is_empty() || is_number || pattern(stdin).is_match(code) {
            return None;
        }
        let writes = pattern(r#"(?i)["']w|ofstream|write|create|out|sol"#).is_match(second);
        let arguments = super::draft::words(if writes { "{input} {output}" } else { "{input}" });
        Some(Self {
            program: String::new(),
            arguments,
            file: with_slashes(file),
            time_option: None,
        })
    }

    /// `words` are a program and its arguments, and `text` is all of `file`. Returns `None` unless the
    /// meaning of every argument is clear, and the program gets a test.
    fn parse(words: &[&str], file: &Path, text: &str) -> Option<Self> {
        let (program, words) = words.split_first()?;
        let line = pattern(r"\[[^\]]*\]").replace_all(&words.join(" "), "").into_owned();
        let line = pattern(r"<(\w[\w ./-]*\w)>")
            .replace_all(&line, |found: &regex::Captures<'_>| found[1].replace(' ', "_"));
        let end = pattern(r"\d?[<>|;#]|&&").find(&line).map_or(line.len(), |found| found.start());
        let reads_stdin = line[end..].contains('<');
        let (mut arguments, mut time_option) = (Vec::<String>::new(), None);
        for word in line[..end].split_whitespace().map(|word| word.trim_matches(['"', '\''])) {
            let option = arguments.last().filter(|last| last.starts_with('-')).cloned();
            let has = |placeholder: &str| arguments.iter().any(|it| it == placeholder);
            let number = word.parse::<f64>().ok();
            let argument = if word.starts_with('-') {
                word.to_owned()
            } else if mentions(word, "seed")
                || option.as_ref().is_some_and(|it| it.ends_with("seed"))
            {
                "{seed}".to_owned()
            } else if option.as_ref().is_some_and(|option| is_time_option(option, text)) {
                time_option = option;
                number.unwrap_or(f64::MAX).min(SOLVER_SECONDS.into()).to_string()
            } else if number.is_some() {
                word.to_owned()
            } else if let Some(file) = file_placeholder(word, has("{input}") || reads_stdin) {
                Some(file).filter(|file| !has(file))?.to_owned()
            } else {
                // Only an option can take a plain word, as in `--mode fast`.
                option
                    .filter(|_| word.chars().all(char::is_alphanumeric))
                    .map(|_| word.to_owned())?
            };
            arguments.push(argument);
        }
        let gets_test = reads_stdin || arguments.iter().any(|it| it == "{input}");
        let (program, file) = (program.to_string(), with_slashes(file));
        gets_test.then_some(Self { program, arguments, file, time_option })
    }
}

/// Whether the script with this `code` takes arguments.
pub(super) fn takes_arguments(code: &str) -> bool {
    pattern(r"\b(argv|ARGV|ARGS)\b|\bargparse\b").is_match(code)
}

/// The placeholder for the file that `word` stands for, if it stands for a file.
fn file_placeholder(word: &str, has_input: bool) -> Option<&'static str> {
    let is_file = word.contains(['.', '/', '$', '%'])
        || mentions(word, "in test data graph problem file path case");
    if has_input && mentions(word, "ans expected jury ref") {
        Some("{answer}")
    } else if mentions(word, "out sol result submission") {
        Some("{output}")
    } else {
        (is_file && !has_input).then_some("{input}")
    }
}

/// Whether a part of `word` begins with one of the `starts`. `mySolution.txt` has three parts.
fn mentions(word: &str, starts: &str) -> bool {
    let word = pattern("([a-z])([A-Z])").replace_all(word, "${1}_$2");
    words_in(word.trim_start_matches(['$', '{']))
        .any(|part| starts.split(' ').any(|it| part.starts_with(it)))
}

/// `-t` may also set the number of threads, so `text` must explain it as a time.
fn is_time_option(option: &str, text: &str) -> bool {
    option.contains("time")
        || option.contains("seconds")
        || (is_among(option, "-t -T -tl")
            && pattern(&format!(r"{option}\b.{{0,40}}(?i:time|second)")).is_match(text))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_clear_call_gives_arguments() {
        for (text, expected) in [
            ("./run data/1.vrp myResult.txt -seed 1", Some("{input} {output} -seed {seed}")),
            ("Call `run <input file> [-v]` first.", Some("{input}")),
            ("$ run -i a.txt -o out.txt -t 60\n-t: seconds", Some("-i {input} -o {output} -t 9")),
            ("run $file -t 16\n-t: threads", Some("{input} -t 16")),
            ("timeout 5m ./run --mode fast < 1.gr > 1.sol", Some("--mode fast")),
            ("run 1.in 1.out 1.ans 2> log", Some("{input} {output} {answer}")),
            ("run input is the way to start", None),
            ("make run", None),
        ] {
            let documents = Documents(vec![("README".into(), text.into())]);
            let found = documents.calls(|program| program.ends_with("run"));
            assert_eq!(
                found.first().map(|it| it.arguments.join(" ")).as_deref(),
                expected,
                "{text}"
            );
        }
    }
}
