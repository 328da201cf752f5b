//! Finding the score by its label, as in `Score = 5`, in a text that may mention other scores too.

use std::sync::LazyLock;
use std::{iter, mem};

use regex::Regex;

use super::Score;
use super::number::{self, Unreadable};

/// The label in `Score = 5`, `score: -1.5e3`, `Final score is 1,234`, `"score": 7` and
/// `Score for test 3: 12`. A label at the end of a line has its number on the next line.
static LABEL: LazyLock<Regex> = LazyLock::new(|| {
    let suffix = r"[ \t]*\([ -'*-~]{1,40}\)|[ _]?(?:final|total|overall|sum)| (?:for|on|of) [a-z]+(?: [\w#.-]+){0,2}";
    regex(&format!(
        r#"(?i-u)score(?:(?P<suffix>{suffix})?["']?[ \t]*(?P<sign>=>|->|[=:])[ \t]*["']?|["']?[ \t]+(?:is[ \t]+)?|$)"#
    ))
});

/// The label of a number that may be the sum of the scores, as in `Total: 30`.
static TOTAL: LazyLock<Regex> = LazyLock::new(|| {
    regex(
        r#"(?i)^[ \t{"'*=-]*(?:grand )?(?:total|sum|overall|final|result)(?: points)?["']?(?: *[=:]|\s)\s*"#,
    )
});

/// Before a label, this shows that the line reports progress: a step, a time or a percentage.
static PROGRESS: LazyLock<Regex> = LazyLock::new(|| {
    let steps =
        "turn|day|step|move|tick|frame|it|iter|iteration|loop|gen|generation|epoch|t|time|elapsed";
    regex(&format!(r"(?i-u)\b(?:{steps})s?(?:\b|[0-9_])|[0-9][:.][0-9]|^[ \[(#]*[0-9]"))
});

/// Before a label, this names one of several things, as in `Route 2 score`.
static NUMBERED: LazyLock<Regex> =
    LazyLock::new(|| regex(r"(?i-u)^[ \t\[]*[a-z]+[ #]*[0-9]+[\]:, ]"));

/// A line that reports an error, as `ERROR: illegal move` does.
static ERROR: LazyLock<Regex> = LazyLock::new(|| {
    let words = "error|fatal|invalid|illegal|infeasible|wrong answer|failed|traceback|exception";
    regex(&format!(r"(?i-u)(?:^[ \t\[!*]*|: )(?:{words})\b"))
});

/// A line that gives a measurement, as `error = 3` and `Invalid moves: 0` do.
static MEASUREMENT: LazyLock<Regex> = LazyLock::new(|| {
    regex(r"(?i)^[^:=]*(?:=\s*-?[0-9]|[:=]\s*(?:-?[0-9]+\.[0-9]|(?:0|no|none|null|false)\s*$))")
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
const FINAL_WORDS: [&str; 4] = ["final", "total", "overall", "sum"];
const FILLER_WORDS: [&str; 2] = ["the", "your"];

/// Bounds the work if every line has a different word before `score`.
const MAX_KINDS: usize = 32;
/// Bounds the work if one long line has many scores.
const MAX_SUBJECT_BYTES: usize = 200;

/// Why the score cannot be read, with the lines that show it.
#[derive(Debug)]
pub(super) enum Doubt<'text> {
    Unreadable(Unreadable, &'text str),
    TwoScores([&'text str; 2]),
    /// The line that reports the error.
    ErrorAfterScore(&'text str),
}

/// A score with its label.
#[derive(Clone, Copy)]
pub(super) struct Mention<'text> {
    pub(super) line: &'text str,
    line_number: usize,
    kind: Kind<'text>,
    /// The text before the label, if it may say whose score this is, as `Player 2` does.
    subject: Option<&'text str>,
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
    /// The score of an item in a list, or of an object inside a JSON document.
    Item,
    /// Any other word before or after `score`. Also `score 5`, which may be part of a sentence.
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
        let has_other_subject =
            self.subject.zip(last.subject).is_some_and(|(one, other)| one != other);
        self.value != last.value
            && match (last.kind, self.kind) {
                (Kind::Final, Kind::Final) => has_other_subject,
                (Kind::Final | Kind::Plain { starts_line: true }, _) => false,
                (Kind::Plain { .. }, Kind::Plain { .. }) => is_on_same_line || has_other_subject,
                (Kind::Plain { .. }, earlier) => earlier == Kind::Final,
                (Kind::Item, _) => true,
                (kind, earlier) => kind != earlier || is_on_same_line || has_other_subject,
            }
    }
}

/// A line of a text, with what the other lines say about it.
#[derive(Clone, Copy)]
struct Line<'text> {
    text: &'text str,
    number: usize,
    /// How many brackets are open at its start.
    depth: usize,
    next: &'text str,
}

/// The last score in `text`, unless another score or number may be the real one.
pub(super) fn find<'text>(
    text: &'text str,
    author: Author<'_>,
) -> Result<Option<Mention<'text>>, Doubt<'text>> {
    // The latest mention of each kind and subject, and every mention on the line of the last one.
    let mut latest: Vec<Mention<'text>> = Vec::new();
    let (mut last_bare, mut last_total) = (None, None);
    let mut is_after_heading = false;
    for line in lines(text) {
        let mentions = Vec::from_iter(mentions(line, author));
        let is_explained = mem::replace(&mut is_after_heading, is_heading(line.text));
        last_total = total(line).map(|total| (line.number, total)).or(last_total);
        if mentions.is_empty() {
            let bare = number::alone(line.text).filter(|_| !is_explained);
            last_bare = bare.map(|value| (line.text, value)).or(last_bare);
            continue;
        }
        let is_replaced = |old: &Mention<'_>, new: &Mention<'_>| {
            (new.kind, new.subject) == (old.kind, old.subject)
                && (new.kind != Kind::Item || new.value == old.value)
        };
        latest.drain(..latest.len().saturating_sub(MAX_KINDS));
        latest.retain(|old| !mentions.iter().any(|new| is_replaced(old, new)));
        latest.extend(mentions);
        last_bare = None;
    }
    // A solver's own `max score` may well be its result.
    let own_last = latest.pop_if(|_| matches!(author, Author::Solver));
    latest.retain(|mention| mention.kind != Kind::Reference);
    let Some(last) = own_last.or_else(|| latest.pop()) else { return Ok(None) };
    last.score()?;
    if let Some(rival) = latest.iter().rfind(|earlier| earlier.competes_with(&last)) {
        return Err(Doubt::TwoScores([rival.line, last.line]));
    }
    let may_be_a_part = matches!(last.kind, Kind::Other(_) | Kind::Item)
        || (last.kind != Kind::Final && last.subject.is_some_and(|it| NUMBERED.is_match(it)));
    let total = last_total.filter(|&(line_number, _)| match last.kind {
        Kind::Final => false,
        Kind::Plain { starts_line: true } => line_number > last.line_number,
        _ => true,
    });
    let mut rivals = last_bare.filter(|_| may_be_a_part).into_iter().chain(total.map(|it| it.1));
    match rivals.find(|(_, value)| *value != last.value) {
        Some((line, _)) => Err(Doubt::TwoScores([last.line, line])),
        None => Ok(Some(last)),
    }
}

/// Fails if the last number that is alone on a line of `text` has a heading such as `Time:`, and an
/// earlier such number does not have that heading.
pub(super) fn check_headings(text: &str) -> Result<(), Doubt<'_>> {
    let numbers = || {
        let pairs = iter::once(("", text.lines().next().unwrap_or_default()));
        let pairs = pairs.chain(lines(text).map(|line| (line.text, line.next)));
        pairs.filter(|(_, line)| number::alone(line).is_some())
    };
    let Some((heading, last)) = numbers().last().filter(|it| is_heading(it.0)) else {
        return Ok(());
    };
    let rival = numbers().find(|&(above, line)| above != heading && line != last);
    rival.map_or(Ok(()), |(_, line)| Err(Doubt::TwoScores([line, last])))
}

/// Fails if `text` reports an error after its line `score_line`. The score may then be only the progress
/// up to the error.
pub(super) fn check_end<'text>(text: &'text str, score_line: &str) -> Result<(), Doubt<'text>> {
    let mut error = None;
    for line in text.rsplit(['\n', '\r']) {
        if line.trim() == score_line.trim() {
            return error.map_or(Ok(()), |line| Err(Doubt::ErrorAfterScore(line)));
        } else if ERROR.is_match(line) && !MEASUREMENT.is_match(line) {
            error = Some(line);
        }
    }
    Ok(())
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

/// The lines of `text` that are not empty.
fn lines(text: &str) -> impl Iterator<Item = Line<'_>> {
    let mut texts = text.split(['\n', '\r']).filter(|line| !line.is_empty()).enumerate().peekable();
    let mut depth = 0;
    iter::from_fn(move || {
        let (number, text) = texts.next()?;
        let line = Line { text, number, depth, next: texts.peek().map_or("", |next| next.1) };
        depth = depth_after(text, depth);
        Some(line)
    })
}

/// How many brackets are open after `text`, if `depth` are open before it.
fn depth_after(text: &str, depth: usize) -> usize {
    text.bytes().fold(depth, |depth, byte| match byte {
        b'{' | b'[' => depth + 1,
        b'}' | b']' => depth.saturating_sub(1),
        _ => depth,
    })
}

/// Whether `line` may be the label of a number on the next line.
fn is_heading(line: &str) -> bool {
    line.trim_end().ends_with([':', '=']) || is_in(&["score", "time"], line.trim())
}

/// The number in a line such as `Total: 30`. With a unit, as in `Total: 30 ms`, it is not a score.
fn total(Line { text: line, next, .. }: Line<'_>) -> Option<(&str, Result<Score, Unreadable>)> {
    let after = &line[TOTAL.find(line)?.end()..];
    let (value, rest) = number::at_start(if after.is_empty() { next } else { after })?;
    let unit = rest.trim_start().split(|it: char| !it.is_alphabetic()).next()?;
    (value.is_ok() && ["", "points", "pts"].contains(&unit)).then_some((line, value))
}

fn mentions<'text>(line: Line<'text>, author: Author<'_>) -> impl Iterator<Item = Mention<'text>> {
    let Line { text, number: line_number, .. } = line;
    let (mut depth, mut counted) = (line.depth, 0);
    LABEL.captures_iter(text).filter_map(move |found| {
        let label = found.get_match();
        let (before, after) = (&text[..label.start()], &text[label.end()..]);
        (depth, counted) = (depth_after(&text[counted..label.start()], depth), label.start());
        let is_assignment = found.name("sign").is_some();
        // `Score = (12)` is meant as a score, so an earlier score must not take its place.
        let is_decorated = || {
            let value = after.trim_start_matches(|it: char| !it.is_alphanumeric() && it != ' ');
            is_assignment && value.starts_with(|it: char| it.is_ascii_digit())
        };
        let is_heading = after.is_empty() && is_heading(text);
        let (value, rest) = number::at_start(after)
            .or_else(|| is_decorated().then_some((Err(Unreadable::Unclear), "")))
            .or_else(|| Some((is_heading.then(|| number::alone(line.next))??, "")))?;
        let suffix = found.name("suffix").map_or("", |suffix| suffix.as_str());
        let words = words_before(before, label.as_str())?;
        let is_key = label.as_str().trim_end_matches(['"', '\'']).contains(['"', '\'']);
        let kind = match kind(&words, suffix) {
            Some(Kind::Reference) => Kind::Reference,
            _ if (is_key && depth > 1) || before.trim_start() == "- " => Kind::Item,
            Some(kind) => kind,
            None if is_assignment && !is_heading => Kind::Plain { starts_line: before.is_empty() },
            None => Kind::Other(""),
        };
        let mention =
            Mention { line: text, line_number, kind, subject: subject(before, author), value };
        let span = [label.start(), text.len() - rest.len()];
        (!is_quotation(text.as_bytes(), span, author)).then_some(mention)
    })
}

/// `before` is the line up to the word `score`. A solver's log is nearly always progress, so there only
/// a numbered thing is a subject.
fn subject<'text>(before: &'text str, author: Author<'_>) -> Option<&'text str> {
    if before.len() > MAX_SUBJECT_BYTES || PROGRESS.is_match(before) {
        return None;
    }
    let words = || before.split(|it: char| !it.is_alphabetic()).filter(|it| !it.is_empty());
    let is_final = || {
        words().any(|word| is_in(&FINAL_WORDS, word))
            && words().all(|word| is_in(&FINAL_WORDS, word) || is_in(&FILLER_WORDS, word))
    };
    let is_subject = match (author, NUMBERED.find(before)) {
        (Author::Solver, numbered) => {
            numbered.is_some_and(|it| before[it.end()..].trim().is_empty())
        }
        (_, numbered) => numbered.is_some() || !is_final(),
    };
    is_subject.then_some(before)
}

/// The last two words of the phrase that ends with `label`, the nearest first. `None` if the label is only
/// the end of a word, as in `underscore`.
fn words_before<'text>(before: &'text str, label: &str) -> Option<Vec<&'text str>> {
    let phrase = before.strip_suffix([' ', '-', '_']).unwrap_or(before);
    let ends_phrase = |character: char| !character.is_alphanumeric() && !" _-".contains(character);
    let phrase = phrase.rsplit(ends_phrase).next().unwrap_or_default();
    let is_word = |word: &&str| word.starts_with(char::is_alphabetic);
    let words = phrase.rsplit([' ', '_', '-']).take_while(is_word);
    let words = Vec::from_iter(words.flat_map(camel_case_words).take(2));
    let starts_word = !before.ends_with(char::is_alphanumeric)
        || (label.starts_with("Sc") && !before.ends_with(char::is_uppercase))
        || words.first().is_some_and(|word| is_in(&FINAL_WORDS, word));
    starts_word.then_some(words)
}

/// The words of a name such as `maxTotal`, the last first.
fn camel_case_words(mut name: &str) -> impl Iterator<Item = &str> {
    iter::from_fn(move || {
        let is_start = |pair: &[u8]| pair[0].is_ascii_lowercase() && pair[1].is_ascii_uppercase();
        let word;
        (name, word) =
            name.split_at(name.as_bytes().windows(2).rposition(is_start).map_or(0, |at| at + 1));
        (!word.is_empty()).then_some(word)
    })
}

/// What the `words` before `score` and the `suffix` after it say, if there are any.
fn kind<'text>(words: &[&'text str], suffix: &'text str) -> Option<Kind<'text>> {
    // `Score (max 100): 45` is the score, but `Score (max): 100` is not.
    let last_after = suffix.rsplit(|it: char| !it.is_alphanumeric()).find(|it| !it.is_empty());
    let is_final = |word: &str| is_in(&FINAL_WORDS, word);
    Some(match words.first() {
        _ if words.iter().chain(&last_after).any(|it| is_in(&REFERENCE_WORDS, it)) => {
            Kind::Reference
        }
        // `Total score for player 2` is one of several totals.
        _ if suffix.contains(|it: char| it.is_ascii_digit()) || suffix.starts_with(" for ") => {
            Kind::Other(suffix)
        }
        Some(word) if is_final(word) => Kind::Final,
        None if last_after.is_some_and(is_final) => Kind::Final,
        _ if !suffix.is_empty() => Kind::Other(suffix),
        Some(word) if is_in(&FILLER_WORDS, word) => Kind::Plain { starts_line: false },
        word => Kind::Other(word?),
    })
}

fn is_in(list: &[&str], word: &str) -> bool {
    list.iter().any(|it| it.eq_ignore_ascii_case(word))
}

fn regex(pattern: &str) -> Regex {
    Regex::new(pattern).expect("the pattern is valid")
}
