//! The label that a kit's judge prints before the score. Most print `Score = 5`, but AHC018's prints
//! `Total Cost = 5`.

use std::collections::BTreeSet;
use std::path::PathBuf;

use super::tool::Tool;
use crate::draft::ConfigDraft;
use crate::files;

/// A label and its separator, at the start of the text that a source or a script prints.
const IN_SOURCE: &str = r#"(?x)
    \b (?: e?print(?:ln|f)? | echo | writeln ) \b !? \s* \(? \s* (?: [\w:]+ (?:\(\))? , \s* )? f? ["']?
    ( [A-Za-z][A-Za-z_\ ]* [=:] \ * ) [{$%"'\d]"#;
/// The texts in an executable follow each other without a separator, so only known labels can be found.
const IN_EXECUTABLE: &str =
    r"((?:(?:Total|Final) (?i-u:score|cost|penalty)|Score|Cost|Penalty) = )";
/// The last word of a label for a result that must be low.
const LOSS_WORDS: [&str; 3] = ["cost", "penalty", "loss"];
/// Words that mark a result as the entire result, and not as one of its parts.
const TOTAL_WORDS: [&str; 3] = ["total", "final", "absolute"];

/// The text before a value, such as `Total Cost = `.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Label(String);

/// Sets the goal, and `score-pattern` if `judge` needs one. A note says what the user must check.
pub(super) fn set_score_keys(judge: &Tool, is_tester: bool, draft: &mut ConfigDraft) {
    let mut labels = labels_in(&judge.files);
    if labels.iter().all(|label| label.rank().is_none()) {
        labels.extend(labels_in(&judge.library));
    }
    let name = &judge.program.command[0];
    let Some(result) = result_label(&labels) else {
        draft.problem.note(format!(
            "cannot tell how {name} prints the score; unless it prints `Score = N` or only a \
             number, set `score-pattern`"
        ));
        draft.offer_score_pattern();
        return draft.ask_for_goal();
    };
    let scores = labels.iter().filter(|label| label.words().iter().any(|word| word == "score"));
    if result.words() != ["score"] || scores.count() > 1 {
        draft
            .problem
            .note(format!(
                "{name} seems to print the score as `{}N`; if not, change `score-pattern`",
                result.0
            ))
            .set("score-pattern", format!(r"^{}(\S+)", result.0));
    }
    // Some testers reject an output with only a message. If the label is known, nothing else explains a
    // missing score.
    if is_tester {
        draft.problem.set("missing-score", "invalid");
    }
    if result.words().last().is_some_and(|word| LOSS_WORDS.contains(&&**word)) {
        let note = "assuming that a lower score is better; if higher is better, set goal = \"max\"";
        draft.problem.note(note).set("goal", "min");
    } else {
        draft.ask_for_goal();
    }
}

fn labels_in(paths: &[PathBuf]) -> BTreeSet<Label> {
    paths.iter().flat_map(|path| labels(&files::read_bytes(path))).collect()
}

fn labels(file: &[u8]) -> BTreeSet<Label> {
    let find = |pattern, bytes: &[u8]| {
        let pattern = regex::bytes::Regex::new(pattern).expect("the pattern is well formed");
        let found = pattern.captures_iter(bytes);
        found.map(|found| Label(String::from_utf8_lossy(&found[1]).into_owned())).collect()
    };
    if file.contains(&0) {
        return find(IN_EXECUTABLE, file);
    }
    let is_code = |line: &&[u8]| !matches!(line.trim_ascii(), [b'#', ..] | [b'/', b'/', ..]);
    let lines = file.split_inclusive(|&byte| byte == b'\n').filter(is_code);
    find(IN_SOURCE, &Vec::from_iter(lines).concat())
}

/// `None` if several labels are equally likely, because a wrong guess would give wrong scores.
fn result_label(labels: &BTreeSet<Label>) -> Option<&Label> {
    let best = labels.iter().filter_map(Label::rank).max()?;
    let mut likely = labels.iter().filter(|label| label.rank() == Some(best));
    likely.next().filter(|_| likely.next().is_none())
}

impl Label {
    fn words(&self) -> Vec<String> {
        let words = self.0.split([' ', '_', '=', ':']).filter(|word| !word.is_empty());
        words.map(str::to_lowercase).collect()
    }

    /// Higher for a label that is more likely to be the result. A score beats a cost, and then a total
    /// beats the rest. `None` if the label names no result.
    fn rank(&self) -> Option<(bool, bool)> {
        let words = self.words();
        let (noun, is_total) = match &words[..] {
            [noun] => (noun, false),
            [first, noun] if TOTAL_WORDS.contains(&&**first) => (noun, true),
            _ => return None,
        };
        let is_score = noun == "score";
        (is_score || LOSS_WORDS.contains(&&**noun)).then_some((is_score, is_total))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_label_of_the_result_is_found_only_if_it_is_clear() {
        for (file, expected) in [
            (r#"eprintln!("no such file: {}", f); println!("Score = {score}");"#, Some("Score = ")),
            ("eprintln!(\n    \"Total Cost = {}\",\n    cost\n);", Some("Total Cost = ")),
            (r#"writeln!(io::stderr(), "penalty: {}", 5)"#, Some("penalty: ")),
            (r#"print(f"Final score={x}"); print("Cost =", 2)"#, Some("Final score=")),
            (r#"echo "Cost = $1"; echo "Total Cost = $2" >&2"#, Some("Total Cost = ")),
            (r#"println!("Score = {}", 1); println!("Total Cost = {}", 2);"#, Some("Score = ")),
            ("// println!(\"Score = {}\", 1);\nprintln!(\"Cost = {}\", 2);", Some("Cost = ")),
            ("MZ\0no such fileTotal Cost = \nUsage: ", Some("Total Cost = ")),
            ("\x7fELF\0Score = \nPlacement cost = ", Some("Score = ")),
            (r#"println!("Cost = {}", 1); println!("Penalty = {}", 2);"#, None),
            (r#"eprintln!("invalid cost: {}", 1); println!("{}", 2);"#, None),
            (r#"let title = format!("Cost = {}", 1);"#, None),
        ] {
            let labels = labels(file.as_bytes());
            assert_eq!(result_label(&labels).map(|label| &*label.0), expected, "{file}");
        }
    }
}
