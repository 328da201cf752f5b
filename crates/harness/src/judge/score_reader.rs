//! Reading a verdict and a score in what a scorer, a tester or a solver printed.

use anyhow::Result;
use os::Exit;
use regex::bytes::{Captures, Regex};

use super::{Evidence, Judge, JudgeOutput, Judgement, Rules, Score, Verdict};

/// Matches `Score = 5`, `score: -1.5e3`, `Final score is 1,234` and `"score": 7`. It captures the entire
/// word, so that `Score = NaN` or `Score = 3,5` is rejected as not a number.
const DEFAULT_PATTERN: &str = r#"(?i-u)(?:\b|_)score"?(?:[ \t]*[=:][ \t]*|[ \t]+(?:is[ \t]+)?)(?<score>[-+]?(?:\.?\d(?:[\w+-]|[.,']\d)*|(?:nan|inf|infinity)\b))"#;
/// How much of what the judge printed goes into a message, at each end.
const QUOTED_CHARS: usize = 200;

pub(crate) struct ScoreReader {
    pattern: Regex,
    rules: Rules,
}

impl ScoreReader {
    pub(crate) fn new(rules: &Rules) -> Result<Self> {
        let custom = rules.reading.pattern.as_ref().map(|pattern| format!("(?mR){pattern}"));
        let pattern = Regex::new(custom.as_deref().unwrap_or(DEFAULT_PATTERN))?;
        Ok(Self { pattern, rules: rules.clone() })
    }

    /// Searches stderr first, because stdout may hold the solver's output.
    fn find<'text>(&self, printed: JudgeOutput<'text>, output: &[u8]) -> Option<&'text [u8]> {
        let JudgeOutput { stdout, stderr, .. } = printed;
        let matched =
            [stderr, stdout].into_iter().find_map(|stream| self.last_match(stream, output));
        // With the user's own pattern, a number without a label does not count.
        let bare =
            || self.rules.bare_scores(printed).into_iter().find(|text| parse(text).is_some());
        matched.or_else(|| if self.rules.reading.pattern.is_some() { None } else { bare() })
    }

    fn last_match<'text>(&self, stream: &'text [u8], output: &[u8]) -> Option<&'text [u8]> {
        // A judge may quote a line of the output in an error: `bad move: Score = 9`.
        let is_quotation = |found: &Captures<'_>| {
            let matched = found.get_match();
            let before =
                stream[..matched.start()].rsplit(|&byte| byte == b'\n').next().unwrap_or_default();
            !self.rules.protocol().is_unchecked
                && before.iter().any(|byte| b":\"'`".contains(byte))
                && output.windows(matched.len().max(1)).any(|piece| piece == matched.as_bytes())
        };
        let found = Vec::from_iter(self.pattern.captures_iter(stream))
            .into_iter()
            .rfind(|found| !is_quotation(found))?;
        let first_group = || found.iter().skip(1).flatten().next();
        Some(found.name("score").or_else(first_group).unwrap_or(found.get_match()).as_bytes())
    }
}

impl Judge for &ScoreReader {
    fn judge(&self, &Evidence { output, printed }: &Evidence<'_>) -> Judgement {
        let role = self.rules.protocol().role;
        let Some(printed) = printed else {
            return Judgement::failure(
                Verdict::JudgeError,
                format!("the output of {role} was not captured"),
            );
        };
        let failure = |verdict, what: String| {
            let excerpt = quoted(if printed.stderr.trim_ascii().is_empty() {
                printed.stdout
            } else {
                printed.stderr
            });
            Judgement::failure(
                verdict,
                format!("{role} {what}{}{excerpt}", if excerpt.is_empty() { "" } else { ": " }),
            )
        };
        if *printed.exit != Exit::Status(0) {
            return failure(Verdict::Invalid, printed.exit.to_string());
        }
        // If the solver reports its own score, a missing score is the solver's fault.
        let no_score_verdict = if self.rules.protocol().is_unchecked {
            Verdict::NoOutput
        } else {
            Verdict::JudgeError
        };
        match self.find(printed, output).map(parse) {
            None => failure(no_score_verdict, "printed no score".to_owned()),
            Some(None) => {
                failure(no_score_verdict, "printed a score that is not a finite number".to_owned())
            }
            Some(Some(score)) if self.rules.reading.invalid_scores.contains(&score) => failure(
                Verdict::Invalid,
                format!("gave the score {score}, which is listed in `invalid-scores`"),
            ),
            Some(Some(score)) => Judgement::ok(score),
        }
    }
}

/// Digits may be grouped in threes.
fn parse(text: &[u8]) -> Option<Score> {
    let text = str::from_utf8(text).ok()?.trim();
    let mut groups = text.split([',', '_', '\'']);
    let first = groups.next()?.trim_start_matches(['-', '+']);
    let is_grouped = |group: &str| {
        let digits = group.split('.').next().unwrap_or_default();
        digits.len() == 3
            && (1..=3).contains(&first.len())
            && !first.contains('.')
            && !first.starts_with('0')
    };
    groups.all(is_grouped).then(|| text.replace([',', '_', '\''], "").parse().ok())?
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
    fn a_chosen_pattern_gives_its_group_and_allows_no_bare_number() {
        assert_eq!(scorer(Some(r"^Cost (\S+)$"), "Cost 1\r\nCost 2.5\r\n7\r\n", ""), "2.5");
        assert_eq!(scorer(Some(r"(a|b)=(?P<score>\d+)"), "b=4", ""), "4");
        assert_eq!(scorer(Some(r"\d+"), "1 of 2", ""), "2");
        assert_eq!(scorer(Some(r"Cost (\d+)"), "7", ""), "judge-error");
    }

    #[test]
    fn a_score_that_a_solver_prints_is_not_mistaken_for_the_judge_s() {
        assert_eq!(scorer(None, "Score = 3\nignored: Score = 999\n", "Score = 999\n"), "3");
        assert_eq!(scorer(None, "Score = 3\n", "Score = 3\n"), "3");
        let tester = |streams| read(Judging::Tester(Program::default()), None, streams);
        assert_eq!(tester(["# Score = 999\n", "Score = 3\n", "# Score = 999\n"]), "3");
        assert_eq!(tester(["1\n2\n", "", "1\n2\n"]), "judge-error");
        assert_eq!(tester(["Score = 3.5\n", "", "Score = 3.5\n"]), "3.5");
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
