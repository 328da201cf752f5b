//! `{name}` in an external program's command.

/// Filled in for each job, with the number of its repeat.
pub(crate) const SEED: &str = "seed";
/// The test's name, and the paths of the job's input and output.
pub(crate) const TEST: &str = "test";
pub(crate) const INPUT: &str = "input";
pub(crate) const OUTPUT: &str = "output";
/// For a tester or a visualizer that names the output after the test, as Topcoder's does: its folder.
pub(crate) const OUTPUT_FOLDER: &str = "output-folder";
/// For a judge: the path of the test's answer.
pub(crate) const ANSWER: &str = "answer";
/// For a Kattis validator: the folder for its score and its messages.
pub(crate) const FEEDBACK: &str = "feedback";
/// For a solver: the path of the best stored output for the test.
pub(crate) const BEST: &str = "best";
/// For a tester: one word that starts the solver.
pub(crate) const COMMAND: &str = "command";

/// The files of [`ANSWER`] and [`BEST`] in a job's folder. No contest is likely to use these names.
pub(crate) const ANSWER_FILE: &str = "test.answer";
pub(crate) const BEST_FILE: &str = "best.output";

/// The name of the output of `test` in [`OUTPUT_FOLDER`].
pub(crate) fn file_in_output_folder(test: &str) -> String {
    format!("{}.out", test.rsplit(['/', '\\']).next().unwrap_or(test))
}

/// The names in braces in `word`. A shell's `${name}` is not a placeholder.
pub(crate) fn names(word: &str) -> impl Iterator<Item = &str> {
    spans(word).map(|(_, name)| name)
}

/// Whether any of `words` has the placeholder `wanted`.
pub(crate) fn uses(words: &[String], wanted: &str) -> bool {
    words.iter().flat_map(|word| names(word)).any(|name| name == wanted)
}

/// The placeholders in `words` that must have a value. Braces in a word with spaces are more likely part
/// of an inline script.
pub(crate) fn required(words: &[String]) -> impl Iterator<Item = &str> {
    words.iter().filter(|word| !word.contains(' ')).flat_map(|word| names(word))
}

/// `word` with each placeholder that has a value replaced by it. A value is never split.
pub(crate) fn fill<'value>(word: &str, value_of: impl Fn(&str) -> Option<&'value str>) -> String {
    let (mut filled, mut copied) = (String::new(), 0);
    for (start, name) in spans(word) {
        if let Some(value) = value_of(name) {
            filled.extend([&word[copied..start], value]);
            copied = start + name.len() + "{}".len();
        }
    }
    filled + &word[copied..]
}

pub(crate) fn is_name(name: &str) -> bool {
    name.starts_with(|character: char| character.is_alphabetic() || character == '_')
        && name.chars().all(|character| character.is_alphanumeric() || "_-".contains(character))
}

fn spans(word: &str) -> impl Iterator<Item = (usize, &str)> {
    word.match_indices('{').filter_map(|(start, _)| {
        let (name, _) = word[start + 1..].split_once('}')?;
        (is_name(name) && !word[..start].ends_with('$')).then_some((start, name))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_known_names_are_filled_and_only_once() {
        let value_of = |name: &str| (name == "a").then_some("{a} b");
        assert_eq!(
            fill("-x={a},{b},${a},{{a}},{ a},{", value_of),
            "-x={a} b,{b},${a},{{a} b},{ a},{"
        );
        assert_eq!(names("{a}{0}{}${c}{max-load}").collect::<Vec<_>>(), ["a", "max-load"]);
    }
}
