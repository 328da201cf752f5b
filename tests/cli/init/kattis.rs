//! Problem packages in the format of Kattis.

use super::*;

/// The answer of each test is ten times its input.
fn package(settings: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("problem.yaml", settings).write("data/invalid_input/3.in", "x");
    sandbox.write("data/sample/1.in", "1\n").write("data/sample/1.ans", "10\n");
    sandbox.write("data/secret/big/2.in", "2\n").write("data/secret/big/2.ans", "20.001\n");
    sandbox
}

#[test]
fn a_package_without_a_validator_runs_with_its_flags_and_its_accepted_submissions() {
    let sandbox = package("limits:\n  time_limit: 3\n  memory: 512\n");
    let flags = "output_validator_args: [float_tolerance, \"0.01\"]";
    sandbox.write("data/secret/test_group.yaml", flags);
    sandbox.puppet("submissions/accepted/ten/run", SOLVER);
    sandbox
        .write("submissions/accepted/a.unknown", "")
        .write("input_validators/main.py", "input()");
    sandbox.run("init").exits(0).says("a Kattis problem package");
    assert_eq!(limits(&sandbox), ["3", "512"]);
    assert_eq!(puppet_scores(&sandbox), [1, 1]);
    // On Windows, the puppet is `run.exe`.
    if cfg!(unix) {
        assert_eq!(scores(&sandbox, "--strategy ten"), [1, 1]);
    }
}

#[test]
fn the_users_own_solver_is_preferred_to_the_submissions() {
    let sandbox = package("");
    sandbox.write("submissions/accepted/a/run", "").write("work/try.cpp", "int main() {}");
    sandbox.run("init").exits(0);
    assert_eq!(solver(&sandbox)[1], "./try.bin");
    assert_eq!(config(&sandbox)["programs"].as_table().unwrap().len(), 1);
}

#[test]
fn a_validator_is_found_in_each_form() {
    for (settings, files, key, command, build) in [
        ("validation: custom", "s/v/a.cc s/v/b.cc", "score", "./validator.bin", "v/b.cc"),
        ("validation: custom interactive", "s/v.py", "interactor", "output_validators/v.py", ""),
        ("type: [scoring, interactive]", "/v/run", "interactor", "output_validator/v/run", ""),
        ("type: scoring", "/build /a.cc", "score", "output_validator/run", "&& ./build"),
        ("", "/__init__.py /__main__.py", "score", "output_validator/__main__.py", ""),
    ] {
        let sandbox = package(settings);
        for file in files.split(' ') {
            sandbox.write(&format!("output_validator{file}"), "");
        }
        sandbox.run("init").exits(0).says("found no solver");
        assert!(problem_key(&sandbox, key).unwrap().ends_with(command), "{files}");
        assert!(problem_key(&sandbox, "build").unwrap_or_default().contains(build), "{files}");
    }
}

#[test]
fn the_first_version_of_the_format_gives_the_flags_and_the_goal() {
    let sandbox = package("#validation: custom\nvalidator_flags: a 1\ngrading:\n  objective: min");
    sandbox.write("output_validators/unused.py", "").run("init").exits(0);
    let values = ["validator-flags", "goal", "score"].map(|key| problem_key(&sandbox, key));
    assert_eq!(values, [Some("a 1".into()), Some("min".into()), None]);
}

#[test]
fn the_flags_of_a_group_are_used_only_if_all_tests_have_them() {
    for (group, expected) in [("data", "a b"), ("data/secret/big", "a")] {
        let sandbox = package("validator_flags: a");
        sandbox.write("data/secret/9.in", "");
        sandbox.write(&format!("{group}/testdata.yaml"), "output_validator_flags: b");
        let outcome = sandbox.run("init").exits(0);
        assert_eq!(problem_key(&sandbox, "validator-flags").unwrap(), expected);
        assert_eq!(outcome.stderr.contains("different validator flags"), expected == "a");
    }
}

#[test]
fn a_package_that_cannot_be_judged_gets_no_config() {
    for (settings, reason) in [
        ("type:\n  - pass-fail\n  - multi-pass", "multi-pass problem, which party-bench does not"),
        ("type: interactive", "found no validator in output_validators"),
    ] {
        let sandbox = package(settings);
        sandbox.run("init").exits(2).says(reason);
        assert!(!sandbox.path("party-bench.toml").exists());
    }
}
