use super::*;
use crate::judge::{Judging, LimitDefaults, TestSource};

const PARTY: LimitDefaults =
    LimitDefaults { cpu_ms: 5000, memory_mb: 256, always_limits_cpu: true };

fn load(text: &str) -> Result<Config, String> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(FILE_NAME);
    std::fs::write(&path, text).unwrap();
    Config::load(Some(&path)).map_err(|error| error.to_string())
}

#[test]
fn the_template_parses_with_every_setting_switched_on_and_shows_the_real_defaults() {
    let lines = TEMPLATE
        .lines()
        .map(|line| line.strip_prefix('#').filter(|rest| !rest.starts_with(' ')).unwrap_or(line));
    let config = load(&lines.collect::<Vec<_>>().join("\n")).unwrap();
    assert_eq!(config.programs.len(), 2);
    assert!(config.limits.wall_ms.is_some());
    assert_eq!(config.limits.or_defaults(PARTY), LimitChoices::default().or_defaults(PARTY));
}

#[test]
fn a_wall_limit_alone_removes_the_cpu_limit_unless_the_contest_has_one() {
    let wall_only = LimitChoices { wall_ms: Some(20_000), ..LimitChoices::default() };
    let custom = LimitDefaults { always_limits_cpu: false, ..PARTY };
    assert_eq!(wall_only.or_defaults(PARTY).cpu_ms, Some(5000));
    assert_eq!(wall_only.or_defaults(custom).cpu_ms, None);
    assert_eq!(LimitChoices { cpu_ms: Some(7), ..wall_only }.or_defaults(custom).cpu_ms, Some(7));
    assert_eq!(LimitChoices::default().or_defaults(custom).cpu_ms, Some(5000));
}

#[test]
fn a_problem_may_be_written_in_any_form_of_table() {
    for text in [
        "seeds = '1-3'\n[problem]\nscore-from = 'solver'",
        "[problem]\nseeds = '1-3'\nscore-from = 'solver'",
        "problem = { seeds = '1-3', score-from = 'solver' }",
        "problem.seeds = '1-3'\nproblem.score-from = 'solver'",
    ] {
        let config = load(text).unwrap();
        assert_eq!(config.source(|_| false), Some(TestSource::Seeds("1-3".parse().unwrap())));
        assert_eq!(config.problem.unwrap().judging, Judging::Solver);
    }
}

#[test]
fn an_error_in_a_problem_gives_the_line_the_cause_and_a_suggestion() {
    for (keys, expected) in [
        ("", "line 2: [problem] needs a judge; add `score"),
        ("scorer = 'a'", "line 3: unknown key `scorer`; did you mean `score`?"),
        ("score = 'a'\ngoal = 'minimize'", "line 4: unknown value `minimize`; did you mean `min`?"),
        ("score = 'a'\npoints = 'ranks'", "line 4: unknown value `ranks`; did you mean `rank`?"),
        ("score-from = 'solvr'", "line 3: unknown value `solvr`; did you mean `solver`?"),
        (
            "score = 'a'\ntester = 'b {command}'",
            "line 4: [problem] has two judges, `score` and `tester`",
        ),
        (
            "score = 'a {ouptut}'",
            "line 3: unknown placeholder {ouptut} in the command of the scorer; did you mean `output`?",
        ),
        ("score = 'a {command}'", "line 3: unknown placeholder {command}"),
        ("score = \"a 'b\"", "line 3: the command of the scorer has an unclosed quote"),
        ("tester = 'a'", "line 3: the tester's command has no {command}; add"),
        (
            "seeds = '1-9'\ntester = 'a {command} {seed}'",
            "line 4: {seed} is the job's repeat number",
        ),
        ("seeds = '9-1'", "line 3: the range `9-1` is empty; did you mean 1-9?"),
        (
            "seeds = '1'\ndir = 'in'",
            "line 3: the tests are given twice, with `dir` and with `seeds`",
        ),
        (
            "score = 'a'\nscore-pattern = '(\\d+'",
            "line 4: `score-pattern` is not a valid regular expression: unclosed group",
        ),
        ("score = 'a'\nfiles = '[a'", "line 4: unclosed character class"),
        ("score = 'a'\ninvalid-scores = ['none']", "line 4: expected numbers"),
        (
            "score = 'a'\nattributes = 'N M N'",
            "line 4: `N` cannot be the name of an attribute: it is listed twice",
        ),
        ("score = 'a'\nattributes = 'score'", "line 4: `score` cannot be the name of an attribute"),
        ("score = 'a'\ninput-file = '../in'", "line 4: expected a file name without a folder"),
        (
            "score = 'a'\ninput-file = 'x'\noutput-file = 'x'",
            "line 5: the input file and the output file have the same name",
        ),
        ("score = 'a'\ntime-limit = 2", "line 4: `time-limit` belongs above the first table"),
    ] {
        let message = load(&format!("jobs = 1\n[problem]\n{keys}")).unwrap_err();
        assert!(message.contains(expected), "{keys}\n{message}");
    }
    assert!(
        load("suite = 'final40'\n[problem]\nscore = 'a'")
            .unwrap_err()
            .contains("line 1: only the problem `party`")
    );
    assert!(load("seeds = '1-9'").unwrap_err().contains("line 1: `seeds` needs a [problem]"));
    assert!(
        load("\ngoal = 'min'")
            .unwrap_err()
            .contains("line 2: `goal` belongs in the [problem] table")
    );
}
