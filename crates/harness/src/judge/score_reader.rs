//! Reading a verdict and a score in what a scorer, a tester or a solver printed.
//!
//! A wrong score with the verdict `ok` is the worst outcome. So a text that can be read in two ways gives
//! `judge-error`.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::LazyLock;

use anyhow::Result;
use os::{Exit, GAP, MAX_FULL_STREAM_MB};
use regex::bytes::{Captures, Match, Regex};

use super::labels::{self, Author, Doubt};
use super::number::{self, Unreadable};
use super::start_failure::shows_start_failure;
use super::{Evidence, Judge, JudgeOutput, Judgement, Rules, Score, Verdict, could_not_work};

/// How much of what the judge printed goes into a message, at each end.
const QUOTED_CHARS: usize = 200;

const USE_A_PATTERN: &str = "to say which number is the score, set `score-pattern` in [problem]";
const CHECK_THE_PATTERN: &str = "check `score-pattern` in [problem]";
const USE_TESTLIB: &str = "if it is a testlib checker, set `protocol = \"testlib\"` in [problem]";

/// How the line of a testlib checker begins if the output is valid, and if it is not.
const TESTLIB_ACCEPTS: [&str; 3] = ["ok ", "points ", "partially correct "];
const TESTLIB_REJECTS: [&str; 3] = ["wrong answer ", "wrong output format ", "FAIL "];

/// The escape sequences that colour text on a terminal.
static COLOUR: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r"\x1b\[[0-9;]*[mK]").expect("the pattern is valid"));

static GAP_PATTERN: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(&regex::escape(GAP)).expect("the pattern is valid"));

pub(crate) struct ScoreReader {
    /// The user's `score-pattern`.
    pattern: Option<Regex>,
    rules: Rules,
}

/// Why a command that ended normally gave no score.
enum NoScore {
    Missing,
    /// With the line that has the number.
    Unreadable(Unreadable, String),
    /// With the lines that have them.
    TwoScores(String),
    /// With the line that reports the error.
    ErrorAfterScore(String),
    /// The user's pattern matches only a part of a number. With that part and its line.
    PartOfNumber(String, String),
    /// The score may be in the part of the stream that was not kept.
    Lost,
}

impl From<Doubt<'_>> for NoScore {
    fn from(doubt: Doubt<'_>) -> Self {
        let quote = |line: &str| format!("`{}`", quoted(line.as_bytes()));
        match doubt {
            Doubt::Unreadable(why, line) => Self::Unreadable(why, quote(line)),
            Doubt::TwoScores([one, other]) if one == other => Self::TwoScores(quote(one)),
            Doubt::TwoScores(lines) => Self::TwoScores(lines.map(quote).join(" and ")),
            Doubt::ErrorAfterScore(line) => Self::ErrorAfterScore(quote(line)),
        }
    }
}

impl ScoreReader {
    pub(crate) fn new(rules: &Rules) -> Result<Self> {
        let pattern = rules.reading.pattern.as_ref().map(|it| Regex::new(&format!("(?mR){it}")));
        Ok(Self { pattern: pattern.transpose()?, rules: rules.clone() })
    }

    fn read(&self, printed: JudgeOutput<'_>, output: &[u8]) -> Result<Score, NoScore> {
        let author = |stream: &[u8]| match self.rules.protocol().is_unchecked {
            true => Author::Solver,
            false if stream == output && self.rules.protocol().starts_solver => {
                Author::TesterInOutput
            }
            false => Author::Judge { output },
        };
        let authors = [printed.stderr, printed.stdout].map(author);
        let [stderr, stdout] = [printed.stderr, printed.stdout].map(after_gap);
        // A solver that scores itself may write its score into its output file.
        let has_file = self.rules.protocol().is_unchecked && output != printed.stdout;
        let file = if has_file { output } else { b"" };
        let found = match &self.pattern {
            // Stderr comes first, because stdout may hold the solver's output.
            Some(pattern) => last_match(pattern, stderr, authors[0])
                .or_else(|| last_match(pattern, stdout, authors[1]))
                .or_else(|| last_match(pattern, file, Author::Solver))
                .transpose()?,
            None => self.by_default(JudgeOutput { stdout, stderr, ..printed }, authors, file)?,
        };
        let has_gap = stderr.len() + stdout.len() < printed.stderr.len() + printed.stdout.len();
        found.ok_or(if has_gap { NoScore::Lost } else { NoScore::Missing })
    }

    /// A score with a label in the streams or else in `file`, or else a number alone in the streams.
    /// `authors` are those of stderr and stdout.
    fn by_default(
        &self,
        printed: JudgeOutput<'_>,
        authors: [Author<'_>; 2],
        file: &[u8],
    ) -> Result<Option<Score>, NoScore> {
        let [stderr, stdout] = [printed.stderr, printed.stdout].map(without_colour);
        let texts = [&stderr, &stdout].map(|stream| String::from_utf8_lossy(stream));
        let is_judge = !self.rules.protocol().is_unchecked;
        let mentions = [labels::find(&texts[0], authors[0])?, labels::find(&texts[1], authors[1])?];
        let (score, line) = match mentions {
            [Some(one), Some(other)] if one.score()? != other.score()? => {
                return Err(Doubt::TwoScores([one.line, other.line]).into());
            }
            [Some(mention), _] | [_, Some(mention)] => (mention.score()?, mention.line),
            [None, None] => {
                if let Some(mention) = labels::find(&String::from_utf8_lossy(file), Author::Solver)?
                {
                    return Ok(Some(mention.score()?));
                }
                let lines = self.rules.bare_scores(JudgeOutput {
                    stdout: &stdout,
                    stderr: &stderr,
                    ..printed
                });
                let mut lines = lines.into_iter().filter_map(|line| str::from_utf8(line).ok());
                let Some((score, line)) = lines.find_map(|it| Some((number::alone(it)?, it)))
                else {
                    return Ok(None);
                };
                labels::check_headings(&texts[0])?;
                (score.map_err(|why| Doubt::Unreadable(why, line))?, line)
            }
        };
        if is_judge && !self.may_reject(score) {
            texts.iter().try_for_each(|text| labels::check_end(text, line))?;
        }
        Ok(Some(score))
    }

    /// Whether a judge may print `score` for an output that it could not score.
    fn may_reject(&self, score: Score) -> bool {
        score == Score::ZERO || self.rules.reading.invalid_scores.contains(&score)
    }
}

impl Judge for &ScoreReader {
    fn judge(&self, &Evidence { output, printed }: &Evidence<'_>) -> Judgement {
        let protocol = self.rules.protocol();
        let failure = |verdict, what: String| {
            Judgement::failure(verdict, format!("{} {what}", protocol.role))
        };
        let Some(printed) = printed else {
            return failure(Verdict::JudgeError, "was not recorded".to_owned());
        };
        let excerpt = || {
            let is_silent = printed.stderr.trim_ascii().is_empty();
            let excerpt = quoted(if is_silent { printed.stdout } else { printed.stderr });
            if excerpt.is_empty() { excerpt } else { format!(": {excerpt}") }
        };
        let is_scorer = protocol.can_rescore;
        let begins_with = |words: [&str; 3]| {
            is_scorer && words.iter().any(|it| printed.stderr.starts_with(it.as_bytes()))
        };
        if could_not_work(printed, output) {
            let what = format!("could not do its work, and {}{}", printed.exit, excerpt());
            return failure(Verdict::JudgeError, what);
        } else if *printed.exit != Exit::Status(0) {
            // A testlib checker also fails when it gives points.
            let advice = begins_with(TESTLIB_ACCEPTS).then(|| format!("; {USE_TESTLIB}"));
            let what = format!("{}{}{}", printed.exit, excerpt(), advice.unwrap_or_default());
            return failure(Verdict::Invalid, what);
        }

        // If the solver reports its own score, a missing score is the solver's fault.
        let missing = if protocol.is_unchecked { Verdict::NoOutput } else { Verdict::JudgeError };
        let advice = match self.pattern {
            Some(_) => CHECK_THE_PATTERN.to_owned(),
            None if begins_with(TESTLIB_ACCEPTS) || begins_with(TESTLIB_REJECTS) => {
                format!("{USE_TESTLIB}; otherwise, {USE_A_PATTERN}")
            }
            None => USE_A_PATTERN.to_owned(),
        };
        // A tester may pass on the errors of a solver that could not start, and then reject its output.
        let may_be_broken = |score| {
            if is_scorer {
                self.may_reject(score)
            } else {
                !protocol.is_unchecked && score == Score::ZERO && !output.is_empty()
            }
        };
        let (verdict, what) = match self.read(printed, output) {
            Ok(score) if may_be_broken(score) && shows_start_failure(printed.stderr, output) => (
                Verdict::JudgeError,
                format!("could not do its work, and gave the score {score}{}", excerpt()),
            ),
            Ok(score) if self.rules.reading.invalid_scores.contains(&score) => (
                Verdict::Invalid,
                format!("gave the score {score}, which is listed in `invalid-scores`{}", excerpt()),
            ),
            Ok(score) => return Judgement::ok(score),
            Err(NoScore::Missing) if self.rules.reading.is_missing_invalid => {
                (Verdict::Invalid, format!("printed no score{}", excerpt()))
            }
            Err(NoScore::Missing) if excerpt().is_empty() => {
                (missing, "printed no score".to_owned())
            }
            Err(NoScore::Missing) => (missing, format!("printed no score{}; {advice}", excerpt())),
            Err(NoScore::Unreadable(Unreadable::NotFinite, line)) => {
                (missing, format!("printed a score that is not a finite number: {line}"))
            }
            Err(NoScore::Unreadable(Unreadable::Unclear, line)) => (
                Verdict::JudgeError,
                format!("printed a score that is not clearly one number: {line}; {advice}"),
            ),
            Err(NoScore::TwoScores(lines)) => {
                (Verdict::JudgeError, format!("printed two different scores: {lines}; {advice}"))
            }
            Err(NoScore::ErrorAfterScore(line)) => (
                Verdict::JudgeError,
                format!(
                    "reported an error after its last score: {line}; to reject an output, it must \
                     exit with a status other than 0; if the score is valid, set `score-pattern` \
                     in [problem]"
                ),
            ),
            Err(NoScore::PartOfNumber(part, line)) => (
                Verdict::JudgeError,
                format!(
                    "printed `{line}`, and `score-pattern` takes only `{part}` of the number there; \
                     put the entire number in the pattern's group, or write the character next to \
                     `{part}` in the pattern if you want only that part"
                ),
            ),
            Err(NoScore::Lost) => (
                Verdict::JudgeError,
                format!(
                    "printed too much to keep (the limit is {MAX_FULL_STREAM_MB} MB), and no score \
                     near the end; make it print less, or print the score last"
                ),
            ),
        };
        failure(verdict, what)
    }
}

/// The score in the last match of the user's `pattern`.
fn last_match(
    pattern: &Regex,
    stream: &[u8],
    author: Author<'_>,
) -> Option<Result<Score, NoScore>> {
    let line_around = |found: &Captures<'_>| {
        let (found, is_break) = (found.get_match(), |&byte: &u8| byte == b'\n');
        let start = stream[..found.start()].iter().rposition(is_break).map_or(0, |at| at + 1);
        let rest = stream[found.end()..].split(is_break).next().unwrap_or_default();
        (&stream[start..found.end() + rest.len()], [found.start() - start, found.end() - start])
    };
    let is_own = |found: &Captures<'_>| {
        let (line, span) = line_around(found);
        // The user's pattern may ask for a line that begins with `#`.
        matches!(author, Author::TesterInOutput) || !labels::is_quotation(line, span, author)
    };
    let found = pattern.captures_iter(stream).filter(is_own).last()?;
    let (line, span) = line_around(&found);
    let group = score_group(&found);
    let start = span[0] + group.start() - found.get_match().start();
    let [shown, text] = [line, group.as_bytes()].map(String::from_utf8_lossy);
    let why = number::alone(&text).and_then(Result::err).unwrap_or(Unreadable::Unclear);
    Some(match number::parse(&text) {
        None => Err(Doubt::Unreadable(why, &shown).into()),
        Some(_) if is_cut(pattern, line, span, start..start + group.len()) => {
            Err(NoScore::PartOfNumber(text.trim().to_owned(), quoted(line)))
        }
        Some(score) => Ok(score),
    })
}

fn score_group<'text>(found: &Captures<'text>) -> Match<'text> {
    let first_group = || found.iter().skip(1).flatten().next();
    found.name("score").or_else(first_group).unwrap_or(found.get_match())
}

/// Whether the `group` of the match at `start..end` of `line` is by accident only a part of a number, as
/// `(\d+)` is in `1.5`. It is no accident if the pattern asks for the character at which the number is cut,
/// as `(\d+),` and `-(\d+)` do. A plain space ends a number here, because the user has seen the line.
fn is_cut(pattern: &Regex, line: &[u8], [start, end]: [usize; 2], group: Range<usize>) -> bool {
    let [before, word, rest] = [&line[..group.start], &line[group.clone()], &line[group.end..]]
        .map(String::from_utf8_lossy);
    let is_asked_for = |character: Range<usize>| {
        let mut altered = line.to_vec();
        altered[character.clone()].fill(b'#');
        let found = pattern.captures_at(&altered, start);
        (start..end).contains(&character.start)
            && found.is_none_or(|found| score_group(&found).range() != group)
    };
    let width = |character: Option<char>| character.map_or(0, char::len_utf8);
    let has_more = word.ends_with(|it: char| it.is_ascii_digit()) && number::is_cut_before(&rest);
    (has_more && !is_asked_for(group.end..group.end + width(rest.chars().next())))
        || (number::is_cut_after(&before, &word)
            && !is_asked_for(group.start - width(before.chars().next_back())..group.start))
}

/// The part of `stream` that certainly has its last score.
fn after_gap(stream: &[u8]) -> &[u8] {
    &stream[GAP_PATTERN.find(stream).map_or(0, |gap| gap.end())..]
}

fn without_colour(stream: &[u8]) -> Cow<'_, [u8]> {
    if stream.contains(&0x1b) { COLOUR.replace_all(stream, b"") } else { Cow::Borrowed(stream) }
}

/// The start and the end of `stream`, on one line.
fn quoted(stream: &[u8]) -> String {
    let kept = 4 * QUOTED_CHARS;
    let ends = [
        &stream[..stream.len().min(kept)],
        &stream[stream.len().saturating_sub(kept).max(stream.len().min(kept))..],
    ];
    let text = String::from_utf8_lossy(&ends.concat()).into_owned();
    let lines = Vec::from_iter(text.lines().map(str::trim).filter(|line| !line.is_empty()));
    match &Vec::from_iter(lines.join(" | ").chars())[..] {
        long if long.len() > 2 * QUOTED_CHARS => {
            let [start, end] =
                [&long[..QUOTED_CHARS], &long[long.len() - QUOTED_CHARS..]].map(String::from_iter);
            format!("{start} [...] {end}")
        }
        short => String::from_iter(short),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::judge::{Judging, Program, ScoreReading};

    fn read(
        judging: Judging,
        pattern: Option<&str>,
        [stdout, stderr, output]: [&str; 3],
    ) -> String {
        let reading = ScoreReading {
            pattern: pattern.map(String::from),
            invalid_scores: vec![(-1_i128).into()],
            is_missing_invalid: false,
        };
        let reader =
            ScoreReader::new(&Rules { judging, reading, ..crate::store::first_rules() }).unwrap();
        let printed = JudgeOutput {
            exit: &Exit::Status(0),
            stdout: stdout.as_bytes(),
            stderr: stderr.as_bytes(),
        };
        match (&reader).judge(&Evidence { output: output.as_bytes(), printed: Some(printed) }) {
            Judgement { verdict: Verdict::Ok, score, .. } => score.to_string(),
            failure => failure.verdict.to_string(),
        }
    }

    fn scorer(pattern: Option<&str>, printed: &str, output: &str) -> String {
        read(Judging::Scorer(Program::default()), pattern, ["", printed, output])
    }

    #[test]
    fn the_default_formats_are_read_and_the_last_counts() {
        for (printed, expected) in [
            ("Score = 12\n", "12"),
            ("score: -1.5e3\r\n", "-1500"),
            ("SCORE=0", "0"),
            ("Final score is 1,234,567.", "1234567"),
            ("{\"score\": 7.25, \"n\": 3}", "7.25"),
            ("[DATA] total_score = 9007199254740993", "9007199254740993"),
            ("Seed = 1, Score = 3.0, RunTime = 5 ms", "3"),
            ("Score = 1\nScore = 2\n99\n", "2"),
            ("checking\n 42 \nbye\n", "42"),
            ("Score = -1.0", "invalid"),
            ("Score = 5\nScore = NaN", "judge-error"),
            ("Score = 3,5", "judge-error"),
            ("Score = 12abc", "judge-error"),
            ("underscore = 5", "judge-error"),
            ("took 5 ms", "judge-error"),
            ("", "judge-error"),
        ] {
            assert_eq!(scorer(None, printed, ""), expected, "{printed}");
        }
    }

    #[test]
    fn a_number_is_read_entirely_or_not_at_all() {
        for (printed, expected) in [
            ("Score = 7\u{a0}654\u{a0}321", "7654321"),
            ("Score = 7\u{202f}654", "7654"),
            ("Score = 7\u{2019}654\u{2019}321.5", "7654321.5"),
            ("Score = 1\nScore = \u{2212}5", "-5"),
            ("Score = 1\nScore = \x1b[1;32m12\x1b[0m", "12"),
            ("{'score': '7'}", "7"),
            ("Score = 1234 567 ms", "1234"),
            ("Score = 12 (3 moves)", "12"),
            ("Score = 12 / 100", "12"),
            ("score=12 k=3 x=4", "12"),
            ("score = 12 K = 3", "12"),
            ("score=12 x=4", "12"),
            ("42\n2026-01-02\n1 2\n", "42"),
        ] {
            assert_eq!(scorer(None, printed, ""), expected, "{printed}");
        }
        for printed in [
            "Score = 7 654 321",
            "Score = 1.234.567",
            "Score = 12,34,567",
            "Score = 1.5 million",
            "Score = 1.5 x 10^6",
            "Score = 2^20",
            "Score = 100 - 20 = 80",
            "Score = 10 -> 12",
            "Score = 12:30",
            "Score 1: 500",
            "Score = 1\nScore = (12)",
            "Score = 1\nScore = None",
            "5\n7 654 321",
            "5\n3,5",
            "5\nnan",
        ] {
            assert_eq!(scorer(None, printed, ""), "judge-error", "{printed}");
        }
    }

    #[test]
    fn another_kind_of_score_is_never_taken_for_the_score() {
        for (printed, expected) in [
            ("Score = 123 (max score 1000)", "123"),
            ("Score = 123\nMaximum possible score: 1000", "123"),
            ("max total score = 1000, score = 123", "123"),
            ("best known score 500\n123", "123"),
            ("time score = 3\nsize score = 4\nTotal score = 7", "7"),
            ("best score = 9\nScore = 5", "5"),
            ("best score = 3\rbest score = 4\rbest score = 5", "5"),
            ("Score = 5\nbest score = 5", "5"),
            ("Wrong answer (max score 1000)", "judge-error"),
            ("Score = 123\nBest score = 500", "judge-error"),
            ("Score = 123\nscore 3 ms after the start", "judge-error"),
            ("raw score = 10\nnormalised score = 0.5", "judge-error"),
            ("Total score = 12\nCase 1: score = 5\nCase 2: score = 7", "judge-error"),
            (r#"{"score": 7, "parts": [{"score": 1}]}"#, "judge-error"),
            ("average score 500\n123", "judge-error"),
        ] {
            assert_eq!(scorer(None, printed, ""), expected, "{printed}");
        }
        let solver = |streams| read(Judging::Solver, None, streams);
        assert_eq!(solver(["", "initial score = 1\nmax score = 8", ""]), "8");
        assert_eq!(solver(["", "score = 1\nmax score = 8", ""]), "judge-error");
        assert_eq!(solver(["Score = 9", "score = 5", ""]), "judge-error");
    }

    #[test]
    fn a_part_of_the_score_is_never_taken_for_the_score() {
        for (printed, expected) in [
            ("Edge score: 10\nTotalScore: 30", "30"),
            ("turn 1 score = 10\nturn 2 score = 20\nFinalScore = 30", "30"),
            ("turn 1 score = 10\nturn 2 score = 20\nTotal score (all turns): 30", "30"),
            ("Distance score: 10\nScore total: 30", "30"),
            ("Route 1 score: 10\nRoute 2 score: 20\nScore = 30", "30"),
            ("Score:\r\n1234\r\nTime:\r\n17", "1234"),
            ("Score\n1234\nTime\n17", "1234"),
            (r#"{"parts": [{"score": 1}], "score": 7, "maxScore": 9}"#, "7"),
        ] {
            assert_eq!(scorer(None, printed, ""), expected, "{printed}");
        }
        for printed in [
            "{\n\"score\": 1234,\n\"parts\": [\n{\n\"score\": 1000\n},\n{\n\"score\": 234\n}\n]\n}",
            "[\n{\"score\": 1},\n{\"score\": 2}\n]",
            r#"{"totalScore": 30, "routes":[{"score":10}]}"#,
            r#"{"total": 30, "routes":[{"score":10}]}"#,
            "score: 30\nparts:\n  - score: 10\n  - score: 20",
            "Route 1 score: 1000\nRoute 2 score: 234\nTotal: 1234",
            "Route 1 score: 1000\n1234",
            "Score = 10\nScore = 20\nSum = 30",
            "Player 1 score: 10\nPlayer 2 score: 20",
            "Alice: score = 10\nBob: score = 20",
            "Case 1: total score = 10\nCase 2: total score = 20",
            "Score for player 1: 10\nScore for player 2: 20",
            "Alice total score: 10\nBob total score: 20",
            "Total score for Alice: 10\nTotal score for Bob: 20",
            "Score = 10\nTraceback (most recent call last):\nKeyError: 3",
            "Cost:\n1234\nTime:\n17",
            "day 1: score = 10\nday 2: score = 20\nERROR: illegal move on day 3",
            "10\n20\nday 3: illegal move",
        ] {
            assert_eq!(scorer(None, printed, ""), "judge-error", "{printed}");
        }
    }

    #[test]
    fn progress_and_measurements_leave_no_doubt() {
        for printed in [
            "Score = 10\nScore = 30",
            "turn 1: score = 10\nturn 2: score = 30",
            "[INFO 12:00:01] score = 10\n[INFO 12:00:02] score = 30",
            "{\"score\": 10}\n{\"score\": 30}",
            "Score = 30\nNumber of wrong answers = 0\nTotal cost = 5\nTotal: 17 ms",
            "Score = 30\nerror = 3\nError: 0.25\nInvalid moves: 0",
            "error: slow fallback\nScore = 30",
            "{\"totalScore\": 30}",
            "{\"result\": {\"score\": 30}}",
            "Score for test 3: 30",
            "Score (seed 3): 30",
            "Score (max 100): 30\nScore (max): 100",
            "Score => 30",
            "Answer:\n30",
        ] {
            assert_eq!(scorer(None, printed, ""), "30", "{printed}");
        }
        assert_eq!(scorer(None, "Score = -1\nERROR: illegal move", ""), "invalid");
        let log = "n=1 k=2 score=10\nn=2 k=7 score=30\nfailed to improve";
        assert_eq!(read(Judging::Solver, None, ["", log, ""]), "30");
    }

    #[test]
    fn a_pattern_takes_a_part_of_a_number_only_if_it_asks_for_that() {
        for (pattern, printed, expected) in [
            (r"Score.*(\d+)", "Score = 1234", "judge-error"),
            (r"Score\D*(\d+)", "Score = -1234", "judge-error"),
            (r"Score = (\d+)", "Score = 95 120", "95"),
            (r"Score = (\d+).*", "Score = 1.5", "judge-error"),
            (r"Score = (\d+?)", "Score = 15", "judge-error"),
            (r"(\d+)$", "Score = 1.5", "judge-error"),
            (r"(\d+)$", "Score = 1,234", "judge-error"),
            (r"(\d+)$", "Score = 1e-5", "judge-error"),
            (r"(\d+)$", "case-12", "12"),
            (r"Score = -(\d+)", "Score = -1234", "1234"),
            (r"Score = (\d+)\s", "Score = 1 234", "1"),
            (r"Score = \d+ (\d+)", "Score = 1 234", "234"),
            (r"^(\d+),", "12,345,6", "12"),
        ] {
            assert_eq!(scorer(Some(pattern), printed, ""), expected, "{pattern} on {printed}");
        }
    }

    #[test]
    fn a_testlib_checker_is_recognised() {
        let rules =
            Rules { judging: Judging::Scorer(Program::default()), ..crate::store::first_rules() };
        let reader = ScoreReader::new(&rules).unwrap();
        for (status, line) in [(0, "ok 3 numbers"), (7, "points 1234"), (0, "wrong answer 1st")] {
            let printed =
                JudgeOutput { exit: &Exit::Status(status), stdout: b"", stderr: line.as_bytes() };
            let judgement = (&reader).judge(&Evidence { output: b"", printed: Some(printed) });
            assert!(format!("{judgement:?}").contains("testlib"), "{judgement:?}");
        }
    }

    #[test]
    fn a_zero_after_a_start_failure_is_not_a_score() {
        for (score, expected) in [("0", "judge-error"), ("-1", "judge-error"), ("5", "5")] {
            let printed = format!("ModuleNotFoundError: No module named 'numpy'\nScore = {score}");
            assert_eq!(scorer(None, &printed, "1 2"), expected);
        }
        assert_eq!(scorer(None, "bad move: ImportError\nScore = 0", "ImportError"), "0");
    }

    #[test]
    fn a_solver_that_scores_itself_may_label_the_score_in_its_output_file() {
        let solver = |pattern, streams| read(Judging::Solver, pattern, streams);
        let cost = Some(r"Cost (\S+)");
        assert_eq!(solver(cost, ["Best 27591.00\n", "", "Route #1: 2\nCost 27591\n"]), "27591");
        assert_eq!(solver(cost, ["Cost 5\n", "", "Cost 7\n"]), "5");
        assert_eq!(solver(None, ["3\n", "", "1 2\nScore = 8\n"]), "8");
        assert_eq!(solver(None, ["Score = 3\n", "", "Score = 8\n"]), "3");
        assert_eq!(solver(None, ["", "", "8\n"]), "no-output");
        assert_eq!(scorer(None, "", "Score = 8\n"), "judge-error");
    }

    #[test]
    fn a_score_before_a_part_that_was_not_kept_does_not_count() {
        for pattern in [None, Some(r"Score = (\d+)")] {
            assert_eq!(scorer(pattern, &format!("Score = 1{GAP}bye"), ""), "judge-error");
            assert_eq!(scorer(pattern, &format!("Score = 1{GAP}Score = 2"), ""), "2");
        }
    }

    #[test]
    fn a_chosen_pattern_gives_its_group_and_allows_no_bare_number() {
        assert_eq!(scorer(Some(r"^Cost (\S+)$"), "Cost 1\r\nCost 2.5\r\n7\r\n", ""), "2.5");
        assert_eq!(scorer(Some(r"(a|b)=(?P<score>\d+)"), "b=4", ""), "4");
        assert_eq!(scorer(Some(r"\d+"), "1 of 2", ""), "2");
        assert_eq!(scorer(Some(r"Cost ([\d ]+)"), "Cost 7 654 321", ""), "7654321");
        for (printed, expected) in [("Cost 7 654", "7"), ("Cost 7.0", "7"), ("Cost 7,5", "7")] {
            assert_eq!(scorer(Some(r"Cost (\d+)"), printed, ""), expected, "{printed}");
        }
        for printed in ["7", "Cost 7.5", "Cost 7e9", "Cost 7,654"] {
            assert_eq!(scorer(Some(r"Cost (\d+)"), printed, ""), "judge-error", "{printed}");
        }
    }

    #[test]
    fn a_score_that_a_solver_prints_is_not_mistaken_for_the_judge_s() {
        assert_eq!(scorer(None, "Score = 3\nignored: Score = 999\n", "Score = 999\n"), "3");
        assert_eq!(scorer(None, "Score = 3\n", "Score = 3\n"), "3");
        let tester = |streams| read(Judging::Tester(Program::default()), None, streams);
        assert_eq!(tester(["# Score = 999\n", "Score = 3\n", "# Score = 999\n"]), "3");
        assert_eq!(tester(["1\n2\n", "", "1\n2\n"]), "judge-error");
        assert_eq!(tester(["# Score = 999\n", "", "# Score = 999\n"]), "judge-error");
        for stdout in ["Score = 3.5\n", "Case 1: Score = 3.5\n", "{\"score\": 3.5}\n"] {
            assert_eq!(tester([stdout, "", stdout]), "3.5", "{stdout}");
        }
    }

    #[test]
    fn a_solver_that_scores_itself_may_use_either_stream() {
        assert_eq!(
            read(Judging::Solver, None, ["1 2\nbest: Score = 8\n", "", "1 2\nbest: Score = 8\n"]),
            "8"
        );
        assert_eq!(read(Judging::Solver, None, ["1 2\n", "8\n", ""]), "8");
        assert_eq!(read(Judging::Solver, None, ["1\n2 3\n", "", ""]), "no-output");
    }
}
