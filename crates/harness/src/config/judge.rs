//! The keys of the config's `[problem]` table that choose the judge.

use std::path::Path;

use toml::Spanned;
use util::suggest;
use util::toml_file::ValueError;

use super::problem_table::ProblemTable;
use super::programs;
use crate::judge::placeholders::{
    self, ANSWER, COMMAND, FEEDBACK, INPUT, OUTPUT, OUTPUT_FOLDER, SEED, TEST,
};
use crate::judge::{Judging, Program, Standard, StandardJudge, Tolerance, split_command};

impl ProblemTable {
    /// `table` is the place of the table in the config.
    pub(super) fn judging(
        &self,
        table: &Spanned<()>,
        folder: &Path,
        has_seeds: bool,
    ) -> Result<Judging, ValueError> {
        let Self {
            score, tester, score_from, protocol, interactor, validator_flags, build, ..
        } = self;
        let command = |name, text, extra| command(name, text, build.as_ref(), folder, extra);
        let both = |one: &str, other: &str| {
            format!("[problem] has two judges, `{one}` and `{other}`; remove one of the two")
        };
        match (validator_flags, protocol.as_ref().map(Spanned::get_ref)) {
            (Some(flags), None | Some(Standard::Testlib)) => {
                return Err(ValueError::at(
                    flags,
                    "`validator-flags` needs `protocol = \"kattis\"`",
                ));
            }
            (None, _) | (_, Some(Standard::Kattis)) => {}
        }
        match (protocol, interactor, tester, score_from) {
            (Some(_), _, Some(tester), _) => {
                return Err(ValueError::at(tester, both("protocol", "tester")));
            }
            (Some(_), _, _, Some(from)) => {
                return Err(ValueError::at(from, both("protocol", "score-from")));
            }
            (Some(protocol), ..) => return self.standard_judging(protocol, folder),
            (None, Some(interactor), ..) => {
                return Err(ValueError::at(
                    interactor,
                    "an interactor needs `protocol = \"testlib\"` or `protocol = \"kattis\"`; \
                     for a judge that starts the solver itself, use `tester`",
                ));
            }
            (None, None, ..) => {}
        }
        match (score, tester, score_from) {
            (Some(score), None, None) => {
                Ok(Judging::Scorer(command("the scorer", score, &[ANSWER])?))
            }
            (None, Some(tester), None) => {
                let program = command("the tester", tester, &[COMMAND, ANSWER, OUTPUT_FOLDER])?;
                let uses = |wanted| placeholders::uses(&program.command, wanted);
                if !uses(COMMAND) {
                    Err(ValueError::at(
                        tester,
                        "the tester's command has no {command}; add {command} where the \
                         tester expects the command that starts the solver",
                    ))
                } else if has_seeds && uses(SEED) && !uses(TEST) {
                    Err(ValueError::at(
                        tester,
                        "{seed} is the job's repeat number; \
                         to give the tester the number from `seeds`, write {test}",
                    ))
                } else {
                    Ok(Judging::Tester(program))
                }
            }
            (None, None, Some(_)) => match build.as_ref().filter(|_| self.generator.is_none()) {
                Some(build) => Err(ValueError::at(
                    build,
                    "there is no scorer or tester to build; \
                     move `build` to a [programs.NAME] table",
                )),
                None => Ok(Judging::Solver),
            },
            (None, None, None) => Err(ValueError::at(
                table,
                "[problem] needs a judge; add `score = \"COMMAND\"`, \
                 `tester = \"COMMAND\"` or `score-from = \"solver\"`",
            )),
            (Some(_), Some(tester), _) => Err(ValueError::at(tester, both("score", "tester"))),
            (Some(_), None, Some(from)) => Err(ValueError::at(from, both("score", "score-from"))),
            (None, Some(_), Some(from)) => Err(ValueError::at(from, both("tester", "score-from"))),
        }
    }

    fn standard_judging(
        &self,
        protocol: &Spanned<Standard>,
        folder: &Path,
    ) -> Result<Judging, ValueError> {
        let (standard, flags) = (*protocol.get_ref(), self.validator_flags.as_ref());
        let flags = flags.filter(|flags| !flags.get_ref().trim().is_empty());
        let in_flags = |why: String| match flags {
            Some(flags) => ValueError::at(flags, why),
            None => ValueError::at(protocol, why),
        };
        let words = flags.map(|flags| split_command("`validator-flags`", flags.get_ref()));
        let words = words.transpose().map_err(in_flags)?.unwrap_or_default();
        let complete = |name, text: &Option<Spanned<String>>| {
            let Some(text) = text else { return Ok(None) };
            let extra =
                if standard == Standard::Kattis { &[ANSWER, FEEDBACK][..] } else { &[ANSWER] };
            let mut program = command(name, text, self.build.as_ref(), folder, extra)?;
            let arguments = standard.arguments();
            if !arguments.iter().any(|name| placeholders::uses(&program.command, name)) {
                program.command.extend(arguments.map(|name| format!("{{{name}}}")));
            }
            program.command.extend_from_slice(&words);
            Ok(Some(program))
        };
        match (standard, &self.score, &self.interactor) {
            (Standard::Kattis, None, None) => {
                Tolerance::from_flags(&words).map(Judging::Tokens).map_err(in_flags)
            }
            (Standard::Kattis, Some(score), Some(_)) => Err(ValueError::at(
                score,
                "an interactive Kattis problem has only one validator; remove `score`",
            )),
            (Standard::Testlib, None, None) => Err(ValueError::at(
                protocol,
                "testlib needs a judge; add `score = \"./checker\"` or `interactor = \"./interactor\"`",
            )),
            _ => Ok(Judging::Standard(Box::new(StandardJudge {
                standard,
                scorer: complete("the scorer", &self.score)?,
                interactor: complete("the interactor", &self.interactor)?,
            }))),
        }
    }
}

/// Parses a command of the `[problem]` table. It may use a job's placeholders and those in `extra`.
pub(super) fn command(
    name: &str,
    text: &Spanned<String>,
    build: Option<&Spanned<String>>,
    folder: &Path,
    extra: &[&str],
) -> Result<Program, ValueError> {
    let program = programs::program(name, text, build, folder)?;
    let known = [&[INPUT, OUTPUT, TEST, SEED], extra].concat();
    let unknown = placeholders::required(&program.command).find(|name| !known.contains(name));
    if let Some(unknown) = unknown {
        let hint = suggest::hint(unknown, known);
        return Err(ValueError::at(
            text,
            format!("unknown placeholder {{{unknown}}} in the command of {name}; {hint}"),
        ));
    }
    Ok(program)
}
