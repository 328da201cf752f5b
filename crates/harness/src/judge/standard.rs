//! The protocols of testlib and of Kattis: a judge's arguments, and what its exit status means.

use std::fs;
use std::path::Path;

use os::Exit;
use serde::{Deserialize, Serialize};
use util::text;

use super::placeholders::{ANSWER, FEEDBACK, INPUT, OUTPUT};
use super::{JudgeOutput, Judgement, Program, Score, Verdict, could_not_work};

const TESTLIB_POINTS: i32 = 7;
/// A wrong answer, a wrong format, extra output and an early end of the output.
const TESTLIB_REJECTIONS: [i32; 4] = [1, 2, 4, 8];
const TESTLIB_FAILURE: i32 = 3;
const KATTIS_ACCEPTS: i32 = 42;
const KATTIS_REJECTS: i32 = 43;

/// The files in which a Kattis validator can give a score.
pub(crate) const KATTIS_SCORE_FILES: [&str; 2] = ["score.txt", "score_multiplier.txt"];
const KATTIS_MESSAGE_FILES: [&str; 3] = ["judgeerror.txt", "judgemessage.txt", "teammessage.txt"];
const MAX_FEEDBACK_MB: u64 = 16;
/// How much of a judge's explanation goes into a message.
const MAX_MESSAGE_CHARS: usize = 400;

/// A protocol that many contests share.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Standard {
    Testlib,
    Kattis,
}

/// A judge that follows a [`Standard`]. It has at least one program. Their commands are complete.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct StandardJudge {
    pub standard: Standard,
    pub scorer: Option<Program>,
    pub interactor: Option<Program>,
}

impl Standard {
    /// The placeholders that follow the command of a scorer or an interactor.
    pub(crate) fn arguments(self) -> [&'static str; 3] {
        match self {
            Self::Testlib => [INPUT, OUTPUT, ANSWER],
            Self::Kattis => [INPUT, ANSWER, FEEDBACK],
        }
    }

    pub(crate) fn accepts(self, exit: &Exit) -> bool {
        match self {
            Self::Testlib => matches!(exit, Exit::Status(0 | TESTLIB_POINTS)),
            Self::Kattis => *exit == Exit::Status(KATTIS_ACCEPTS),
        }
    }

    /// The judgement of the program `role`, which ran in `folder` and has ended by itself.
    pub(crate) fn judgement(
        self,
        role: &str,
        printed: JudgeOutput<'_>,
        (folder, output): (&Path, &[u8]),
    ) -> Judgement {
        let (exit, stderr) = (printed.exit, &String::from_utf8_lossy(printed.stderr));
        let result = match self {
            Self::Testlib if !self.accepts(exit) && could_not_work(printed, output) => {
                Err(Failure::Judge(format!("could not do its work, and {exit}")))
            }
            Self::Testlib => testlib_result(exit, stderr),
            Self::Kattis => kattis_result(exit, folder),
        };
        let (verdict, what) = match result {
            Ok(score) => return score.map_or_else(Judgement::accepted, Judgement::ok),
            Err(Failure::Solver) => (Verdict::Invalid, "rejected the output".to_owned()),
            Err(Failure::Judge(what)) => (Verdict::JudgeError, what),
        };
        let files: &[&str] = if self == Self::Kattis { &KATTIS_MESSAGE_FILES } else { &[] };
        let messages = files.iter().filter_map(|name| feedback(folder, name));
        let explanation = Vec::from_iter(messages.chain([stderr.to_string()])).join("\n");
        Judgement::failure(verdict, format!("{role} {what}{}", last_words(&explanation)))
    }
}

/// Who failed. For the judge, also what it did.
#[derive(Debug, PartialEq)]
enum Failure {
    Solver,
    Judge(String),
}

/// The score of an accepted output, if it has one.
type Acceptance = Result<Option<Score>, Failure>;

fn testlib_result(exit: &Exit, stderr: &str) -> Acceptance {
    let after =
        |start: &'static str| stderr.lines().filter_map(move |line| line.strip_prefix(start));
    let Exit::Status(status) = *exit else { return Err(Failure::Judge(exit.to_string())) };
    // `_pc(N)` exits with N, or with 50 + N, so only the message tells it from another result.
    let mut parts =
        after("partially correct (").filter_map(|rest| rest.split_once(')')?.0.parse().ok());
    if let Some(part) =
        parts.rfind(|&part: &i32| [part, part + 50].map(|it| it % 256).contains(&status))
    {
        return Ok(Some(Score::from(i128::from(part))));
    }
    match status {
        // Some earlier versions of testlib exit with 0 after `points`.
        0 if after("ok").next().is_some() || after("points ").next().is_none() => Ok(None),
        0 | TESTLIB_POINTS => {
            let mut points =
                after("points ").map(|rest| rest.split_whitespace().next()?.parse().ok());
            match points.next().flatten() {
                Some(score) if points.all(|other| other == Some(score)) => Ok(Some(score)),
                _ => Err(Failure::Judge(format!(
                    "{exit}, but did not print one line `points NUMBER`"
                ))),
            }
        }
        TESTLIB_FAILURE => Err(Failure::Judge("reported a failure of its own".to_owned())),
        // An uncaught exception gives the status 1 too.
        _ if stderr.starts_with("Traceback (most") || stderr.starts_with("Exception in thread") => {
            Err(Failure::Judge("crashed".to_owned()))
        }
        _ if TESTLIB_REJECTIONS.contains(&status) => Err(Failure::Solver),
        _ => Err(Failure::Judge(format!("{exit}, which has no meaning in testlib"))),
    }
}

fn kattis_result(exit: &Exit, folder: &Path) -> Acceptance {
    match *exit {
        Exit::Status(KATTIS_ACCEPTS) => {}
        Exit::Status(KATTIS_REJECTS) => return Err(Failure::Solver),
        _ => {
            return Err(Failure::Judge(format!("{exit}, but only 42 accepts and only 43 rejects")));
        }
    }
    let mut files =
        KATTIS_SCORE_FILES.iter().filter(|name| fs::symlink_metadata(folder.join(name)).is_ok());
    match (files.next(), files.next()) {
        (None, _) => Ok(None),
        (Some(name), None) => {
            let text = feedback(folder, name).unwrap_or_default();
            let unreadable = || {
                format!("wrote `{}` to {name}, which is not one number", text::excerpt(text.trim()))
            };
            text.trim().parse().map(Some).map_err(|_| Failure::Judge(unreadable()))
        }
        (Some(one), Some(other)) => Err(Failure::Judge(format!("wrote both {one} and {other}"))),
    }
}

fn feedback(folder: &Path, name: &str) -> Option<String> {
    let path = Some(folder.join(name)).filter(|path| path.is_file())?;
    Some(text::decode(&text::read(&path, MAX_FEEDBACK_MB).ok()?).into_owned())
}

/// The end of `explanation` on one line, after a colon. Judges give their verdict last.
fn last_words(explanation: &str) -> String {
    let lines = Vec::from_iter(explanation.lines().map(str::trim).filter(|line| !line.is_empty()));
    let line = lines.join(" | ");
    match line.char_indices().nth_back(MAX_MESSAGE_CHARS) {
        Some((start, _)) => format!(": [...] {}", &line[start..]),
        None if line.is_empty() => line,
        None => format!(": {line}"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn result(standard: Standard, status: i32, stderr: &str, files: &[(&str, &str)]) -> String {
        let folder = tempfile::tempdir().unwrap();
        files.iter().for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
        let (exit, stderr) = (&Exit::Status(status), stderr.as_bytes());
        let printed = JudgeOutput { exit, stdout: b"", stderr };
        match standard.judgement("it", printed, (folder.path(), b"")) {
            Judgement { verdict: Verdict::Ok, score, .. } => score.to_string(),
            Judgement { verdict, .. } => verdict.to_string(),
        }
    }

    #[test]
    fn testlib_results() {
        for (status, stderr, expected) in [
            (0, "ok 3 numbers: 5 6 7\n", "1"),
            (0, "points 9 were read\nok\n", "1"),
            (0, "", "1"),
            (0, "points 2.5\n", "2.5"),
            (7, "read 3 lines\npoints 0.25 Ratio: 0.5\r\n", "0.25"),
            (7, "points 18446744073709551615\n", "18446744073709551615"),
            (7, "points 1\npoints 2\n", "judge-error"),
            (7, "points nan\n", "judge-error"),
            (7, "points 3,5\n", "judge-error"),
            (7, "", "judge-error"),
            (1, "wrong answer expected 1\npoints 100\n", "invalid"),
            (1, "wrong answer found\npartially correct (90)\n", "invalid"),
            (2, "wrong output format\n", "invalid"),
            (3, "FAIL no answer\n", "judge-error"),
            (1, "Traceback (most recent call last):\nKeyError\n", "judge-error"),
            (2, "python3: can't open file 'x'\n", "judge-error"),
            (42, "", "judge-error"),
            (0, "partially correct (0) none\n", "0"),
            (2, "partially correct (2) few\n", "2"),
            (90, "partially correct (40) some\n", "40"),
        ] {
            assert_eq!(result(Standard::Testlib, status, stderr, &[]), expected, "{stderr}");
        }
    }

    #[test]
    fn kattis_results() {
        let [score, multiplier] = KATTIS_SCORE_FILES;
        for (status, files, expected) in [
            (42, &[][..], "1"),
            (42, &[(score, "1.500000e+03\n")], "1500"),
            (42, &[(multiplier, "0.5")], "0.5"),
            (42, &[(score, "")], "judge-error"),
            (42, &[(score, "1 2")], "judge-error"),
            (42, &[(score, "1"), (multiplier, "1")], "judge-error"),
            (43, &[(score, "9")], "invalid"),
            (0, &[(score, "9")], "judge-error"),
            (1, &[], "judge-error"),
        ] {
            assert_eq!(result(Standard::Kattis, status, "Score = 7", files), expected, "{files:?}");
        }
    }
}
