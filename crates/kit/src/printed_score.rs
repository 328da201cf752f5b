//! Guessing from a program's source code how it prints a score, and whether lower is better.

use super::files::{capture, pattern};

/// A string such as `"Total cost: "`, followed by a value. The label is the first group.
const LABEL: &str = r#"(?x) ["']
    ( (?i: (?:total|final|best|tour)[\ _] )? (?i: score|cost|penalty|objective|length|distance ) [\ :=]* )
    (?: [{%] | ["'] \s* (?: << | \+ ) | \b ["'] \s* , \s* \w+ \s* \) | [\ :=] ["'] \s* , )"#;
/// A statement that prints only a variable or a function with `score` in its name to stderr.
const BARE_SCORE: &str = r#"(?xi)
    (?: cerr \s* << | eprintln!\("\{\}", | err\.println\( | stderr, \s* "%\w+\\n", ) \s* [\w.>:-]* score
    | eprintln!\("\{\w*score\w*\}" | print\( [\w.]* score [\w()]* , \s* file \s* = \s* sys\.stderr"#;

/// How a program prints its score.
pub(super) struct PrintedScore {
    /// The text before the number. Empty if the number is alone on its line.
    pub(super) label: String,
}

impl PrintedScore {
    pub(super) fn find(code: &str) -> Option<Self> {
        let label = pattern(LABEL);
        let labels = label.captures_iter(code).map(|found| found[1].to_owned());
        // A score beats a cost, and then a total beats its parts.
        let rank = |label: &String| {
            let label = label.to_lowercase();
            (label.contains("score"), label.starts_with("total") || label.starts_with("final"))
        };
        let bare = || pattern(BARE_SCORE).is_match(code).then(String::new);
        labels.max_by_key(rank).or_else(bare).map(|label| Self { label })
    }

    /// The value of `score-pattern`, unless the harness finds the score without one.
    pub(super) fn score_pattern(&self) -> Option<String> {
        let label = self.label.trim_end_matches([' ', ':', '=']);
        (!label.is_empty() && !label.to_lowercase().contains("score"))
            .then(|| format!(r"^{label}[\s:=]*(-?\d\S*)"))
    }
}

/// The reason to think that a lower score is better, if there is one. `code` is the solver's.
pub(super) fn reason_to_minimize(
    score: Option<&PrintedScore>,
    readme: &str,
    code: &str,
) -> Option<String> {
    let loss = score.and_then(|it| capture("(?i)(cost|penalty|length|distance)", &it.label));
    let count = |word: &str, text| pattern(&format!("(?i){word}")).find_iter(text).count();
    let [minimize, maximize] = ["minimi[sz]", "maximi[sz]"].map(|word| count(word, readme));
    if let Some(loss) = loss {
        Some(format!("the score is a {}", loss.to_lowercase()))
    } else if minimize != maximize {
        (minimize > maximize).then(|| "the README speaks of minimizing".to_owned())
    } else {
        (score.is_none() && count("cost", code) > count("score", code))
            .then(|| "the solver's source speaks of a cost".to_owned())
    }
}
