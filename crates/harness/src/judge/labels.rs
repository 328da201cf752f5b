//! Finding the score by its label, as in `Score = 5`, in a text that may mention other scores too.

use std::sync::LazyLock;

use regex::Regex;

use super::Score;
use super::number::{self, Unreadable};

/// The label in `Score = 5`, `score: -1.5e3`, `Final score is 1,234` and `"score": 7`.
static LABEL: LazyLock<Regex> = LazyLock::new(|| {
    let label = r#"(?i-u)(?:\b|_)score["']?(?:[ \t]*[=:][ \t]*["']?|[ \t]+(?:is[ \t]+)?)"#;
    Regex::new(label).expect("the pattern is valid")
});

/// Before `score`, these words mean a score that is only there for comparison.
const REFERENCE_WORDS: [&str; 16] = [
    "max",
    "maximum",
    "maximal",
    "possible",
    "perfect",
    "full",
    "target",
    "optimal",
    "expected",
    "reference",
    "jury",
    "known",
    "baseline",
    "previous",
    "initial",
    "init",
];
const FINAL_WORDS: [&str; 3] = ["final", "total", "overall"];
const FILLER_WORDS: [&str; 2] = ["the", "your"];

/// Bounds the work if every line has a different word before `score`.
const MAX_KINDS: usize = 32;

/// Why the score cannot be read, with the lines that show it.
#[derive(Debug)]
pub(super) enum Doubt<'text> {
    Unreadable(Unreadable, &'text str),
    TwoScores([&'text str; 2]),
}

/// A score with its label.
#[derive(Clone, Copy)]
pub(super) struct Mention<'text> {
    pub(super) line: &'text str,
    line_number: usize,
    kind: Kind<'text>,
    value: Result<Score, Unreadable>,
}

/// What a label says about its score.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind<'text> {
    /// `Final score`.
    Final,
    /// `Score =`, which may follow other fields on its line.
    Plain { starts_line: bool },
    /// `Max score`.
    Reference,
    /// Any other word before `score`. Also `score 5`, which may be part of a sentence.
    Other(&'text str),
}

/// Who printed a text, which decides what in it can be the score.
#[derive(Clone, Copy)]
pub(super) enum Author<'output> {
    /// A solver that scores itself.
    Solver,
    /// A judge, which may quote the solver's `output`.
    Judge { output: &'output [u8] },
    /// A tester on stdout, where it may pass on the solver's moves and comments.
    TesterInOutput,
}

impl<'text> Mention<'text> {
    pub(super) fn score(&self) -> Result<Score, Doubt<'text>> {
        self.value.map_err(|why| Doubt::Unreadable(why, self.line))
    }

    /// Whether this earlier mention may be the real score, although `last` follows it.
    fn competes_with(&self, last: &Self) -> bool {
        let is_on_same_line = self.line_number == last.line_number;
        self.value != last.value
            && match (last.kind, self.kind) {
                (Kind::Final | Kind::Plain { starts_line: true }, _) => false,
                (Kind::Plain { .. }, earlier) => {
                    earlier == Kind::Final
                        || (is_on_same_line && matches!(earlier, Kind::Plain { .. }))
                }
                (kind, earlier) => kind != earlier || is_on_same_line,
            }
    }
}

/// The last score in `text`, unless an earlier score with another label may be the real one.
pub(super) fn find<'text>(
    text: &'text str,
    author: Author<'_>,
) -> Result<Option<Mention<'text>>, Doubt<'text>> {
    // The latest mention of each kind, and every mention on the line of the last one.
    let mut latest: Vec<Mention<'text>> = Vec::new();
    let mut last_bare = None;
    for (line_number, line) in text.split(['\n', '\r']).enumerate() {
        let mentions = Vec::from_iter(mentions(line, line_number, author));
        if mentions.is_empty() {
            last_bare = number::alone(line).map(|value| (line, value)).or(last_bare);
            continue;
        }
        latest.retain(|old| mentions.iter().all(|new| new.kind != old.kind));
        latest.drain(..latest.len().saturating_sub(MAX_KINDS));
        latest.extend(mentions);
        last_bare = None;
    }
    // A solver's own `max score` may well be its result.
    let own_last = latest.pop_if(|_| matches!(author, Author::Solver));
    latest.retain(|mention| mention.kind != Kind::Reference);
    let Some(last) = own_last.or_else(|| latest.pop()) else { return Ok(None) };
    last.score()?;
    let rival = latest.iter().rfind(|earlier| earlier.competes_with(&last));
    match (rival, last_bare, last.kind) {
        (Some(rival), ..) => Err(Doubt::TwoScores([rival.line, last.line])),
        (_, Some((line, value)), Kind::Other(_)) if value != last.value => {
            Err(Doubt::TwoScores([last.line, line]))
        }
        _ => Ok(Some(last)),
    }
}

/// Whether the match at `start..end` of `line` repeats a part of the solver's output, as in
/// `bad move: Score = 9`.
pub(super) fn is_quotation(line: &[u8], [start, end]: [usize; 2], author: Author<'_>) -> bool {
    let (before, matched) = (&line[..start], &line[start..end]);
    match author {
        Author::Solver => false,
        Author::TesterInOutput => line.trim_ascii_start().starts_with(b"#"),
        Author::Judge { output } => {
            before.iter().any(|byte| b":\"'`".contains(byte))
                && output.windows(matched.len().max(1)).any(|piece| piece == matched)
        }
    }
}

fn mentions<'text>(
    line: &'text str,
    line_number: usize,
    author: Author<'_>,
) -> impl Iterator<Item = Mention<'text>> {
    LABEL.find_iter(line).filter_map(move |label| {
        let (before, after) = (&line[..label.start()], &line[label.end()..]);
        let is_assignment = label.as_str().contains(['=', ':']);
        // `Score = (12)` is meant as a score, so an earlier score must not take its place.
        let is_decorated = || {
            let value = after.trim_start_matches(|it: char| !it.is_alphanumeric() && it != ' ');
            is_assignment && value.starts_with(|it: char| it.is_ascii_digit())
        };
        let (value, rest) = number::at_start(after)
            .or_else(|| is_decorated().then_some((Err(Unreadable::Unclear), "")))?;
        let span = [label.start(), line.len() - rest.len()];
        let kind = kind(before, label.as_str().starts_with('_'), is_assignment);
        let mention = Mention { line, line_number, kind, value };
        (!is_quotation(line.as_bytes(), span, author)).then_some(mention)
    })
}

/// `before` is the line up to the word `score`, or up to the `_` that joins a word to it.
fn kind(before: &str, is_joined: bool, is_assignment: bool) -> Kind<'_> {
    let phrase = if is_joined { Some(before) } else { before.strip_suffix([' ', '-']) };
    let is_word = |word: &&str| word.starts_with(char::is_alphabetic);
    let ends_phrase = |character: char| !character.is_alphanumeric() && !" _-".contains(character);
    let phrase = phrase.and_then(|text| text.rsplit(ends_phrase).next()).unwrap_or_default();
    let words = Vec::from_iter(phrase.rsplit([' ', '_', '-']).take_while(is_word).take(2));
    let is_in = |list: &[&str], word: &str| list.iter().any(|it| it.eq_ignore_ascii_case(word));
    match words.first() {
        _ if words.iter().any(|word| is_in(&REFERENCE_WORDS, word)) => Kind::Reference,
        Some(word) if is_in(&FINAL_WORDS, word) => Kind::Final,
        Some(word) if is_in(&FILLER_WORDS, word) => Kind::Plain { starts_line: false },
        Some(word) => Kind::Other(word),
        None if is_assignment => Kind::Plain { starts_line: before.is_empty() },
        None => Kind::Other(""),
    }
}
