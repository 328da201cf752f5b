//! Parameters that are formulas of a test's attributes, and `tune --by`, which finds them.

use std::process::Command;

use super::*;

/// 48 tests with the attributes N and type. The program logs its values, and scores most with heat = N,
/// steps = type and mode = `big one` from N = 100 on.
fn with_sizes(parameters: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    for test in 1..=48 {
        sandbox.write(
            &format!("t/{test}"),
            format!("{} {}\n", test * test / 3 + 1, 1 + test * 7 % 40),
        );
    }
    let score = "1e6 * exp(-log(heat / $1) ^ 2 / 20 - (steps - $2) ^ 2 / 2000 - ((mode == \"big one\") != ($1 >= 100)) / 5)";
    let body = format!(
        r#"echo "$PARTY_TEST $1 $2 $MODE" >> "$PARTY_BASE/calls"
awk -v heat="$1" -v steps="$2" -v mode="$MODE" '{{ printf "%d\n", 1 + {score} }}'"#
    );
    script(&sandbox, "p", &body);
    let config = "[problem]\ndir = 't'\nscore-from = 'solver'\nattributes = 'N type'\n[programs.p]
command = './p {heat} {max-steps}'
ranges = { heat = '0.1..10000.0:log', max-steps = '1..50', MODE = 'small,big one' }\n";
    sandbox.write("party-bench.toml", format!("{config}{parameters}"));
    sandbox
}

const CONSTANTS: &str = "parameters = { heat = 1, max-steps = 9, MODE = 'small' }";

/// Tunes, pastes the result into the config and runs that. Returns the tuning's result.
fn tuned_and_pasted() -> (Sandbox, Value) {
    let sandbox = with_sizes(CONSTANTS);
    let tuned = sandbox.run("tune --by n,type --budget 300 --seed 1 -j1 --name r --json").exits(0);
    let tuned: Value = tuned.stdout.parse().unwrap();
    sandbox.edit_config(CONSTANTS, tuned["paste"].as_str().unwrap()).write("calls", "");
    sandbox.run("run --name pasted").exits(0);
    (sandbox, tuned)
}

/// Builds and runs a program that prints the values for each test, and compares them with the values that
/// `run` gave. `frame` has a `{code}` and a `{lines}`, and each `line` has `{heat}`, `{steps}` and `{mode}`.
fn assert_same_values(
    (sandbox, tuned): &(Sandbox, Value),
    language: &str,
    [file, frame, line, run]: [&str; 4],
) {
    let (code, calls) = (tuned["code"][language].as_str().unwrap(), lines(sandbox, "calls"));
    let printing = calls.iter().map(|call| {
        let input = sandbox.read(&format!("t/{}", call.split(' ').next().unwrap()));
        let (n, kind) = input.trim().split_once(' ').unwrap();
        let invocation = |name: &str| {
            let formula = tuned["parameters"][name].to_string();
            let used = [("N", n), ("type", kind)].into_iter().filter(|it| formula.contains(it.0));
            let arguments = Vec::from_iter(used.map(|(_, value)| format!("{value}.0")));
            format!("tuned_{}({})", name.replace('-', "_"), arguments.join(", "))
        };
        let line =
            line.replace("{heat}", &invocation("heat")).replace("{mode}", &invocation("MODE"));
        line.replace("{steps}", &invocation("max-steps")) + "\n"
    });
    sandbox.write(
        file,
        frame.replace("{code}", code).replace("{lines}", &String::from_iter(printing)),
    );
    let ran = Command::new("sh").args(["-c", run]).current_dir(sandbox.root()).output().unwrap();
    let printed = Outcome::from(ran).exits(0).stdout;
    assert_eq!(printed.lines().count(), 48);
    for (printed, call) in printed.lines().zip(&calls) {
        let [ours, theirs] =
            [printed, call.split_once(' ').unwrap().1].map(|it| it.split_once(' ').unwrap());
        let ratio = ours.0.parse::<f64>().unwrap() / theirs.0.parse::<f64>().unwrap();
        assert!(
            (ratio - 1.0).abs() < 1e-12 && ours.1 == theirs.1,
            "{language}: {printed} for {call}"
        );
    }
}

#[test]
fn tuned_formulas_beat_constants_and_run_gets_the_same_values_as_the_rust_functions() {
    let pasted = tuned_and_pasted();
    let (sandbox, tuned) = &pasted;
    // The best constant is the geometric mean of N, which is about 120.
    assert!((50.0..300.0).contains(&tuned["constants"]["heat"].as_f64().unwrap()), "{tuned}");
    for gain in ["gain", "gain_over_constants"] {
        assert!(tuned[gain]["decision"] == "better" && tuned[gain]["held_back"] == true, "{tuned}");
    }
    assert!(
        tuned["parameters"]
            .as_object()
            .unwrap()
            .values()
            .all(|it| it.to_string().contains("formula(")),
        "{tuned}"
    );
    let line = r#"println!("{} {} {}", {heat}, {steps}, {mode});"#;
    assert_same_values(
        &pasted,
        "rust",
        ["f.rs", "{code}fn main() {\n{lines}}", line, "rustc -D warnings f.rs && ./f"],
    );
    assert!(sandbox.read("runs/r/party.log").contains("The formulas clearly help"));
    sandbox
        .run("report r -o -")
        .exits(0)
        .prints("heat by N")
        .prints("MODE by type")
        .prints("values in Java");
    sandbox
        .run("tune --resume --language java")
        .exits(0)
        .prints("static long tuned_max_steps(double _type)");
    // The formulas are now the current values.
    let again = sandbox.run("tune --budget 60 --seed 1").exits(0).prints("the current values");
    assert!(!again.stdout.contains("For [programs.p]"), "{}", again.stdout);
}

#[test]
#[ignore = "needs g++, Python and Java"]
fn the_functions_in_the_other_languages_give_the_same_values_too() {
    let pasted = tuned_and_pasted();
    let frame = "{code}#include <cstdio>\nint main() {\n{lines}}";
    let line = r#"std::printf("%.17g %lld %s\n", {heat}, {steps}, {mode});"#;
    assert_same_values(
        &pasted,
        "cpp",
        ["f.cpp", frame, line, "g++ -Wall -Wextra -Werror f.cpp && ./a.out"],
    );
    assert_same_values(
        &pasted,
        "python",
        ["f.py", "{code}{lines}", "print({heat}, {steps}, {mode})", "python3 f.py"],
    );
    let frame = "class F {\n{code}public static void main(String[] words) {\n{lines}}}";
    let line = r#"System.out.println({heat} + " " + {steps} + " " + {mode});"#;
    assert_same_values(&pasted, "java", ["F.java", frame, line, "java F.java"]);
}

#[test]
fn a_formula_is_computed_for_each_test_and_show_gives_the_value() {
    let sandbox = with_sizes(CONSTANTS);
    let spec =
        r#"-s "p:heat=formula(max(N / 8, 2)),MODE=formula(if(type < 10, 'a,b', 'c'))" --test 1,9"#;
    sandbox.run(&format!("run {spec}")).exits(0);
    let mut calls = lines(&sandbox, "calls");
    calls.sort();
    assert_eq!(calls, ["1 2 9 a,b", "9 3.5 9 c"]);
    sandbox.run("show --test 9").exits(0).prints("/p 3.5 9");
    sandbox.run(&format!("run {spec} --reuse")).says("2 of them reused");
    sandbox
        .edit_config("'N type'", "'type N'")
        .run(&format!("run {spec} --reuse"))
        .says("0 of them reused");
}

#[test]
fn formulas_as_current_values_are_not_compared_with_constants_and_switch_nothing_off() {
    let sandbox = with_sizes(&CONSTANTS.replace("heat = 1", "heat = 'formula(N)'"));
    let tuned = sandbox.run("tune --param heat --budget 60 --seed 1 -j1").exits(0);
    assert!(!tuned.stdout.contains("constant"), "{}", tuned.stdout);
    sandbox.run("tune --param 'max-steps=1..9 if heat > 2' --budget 20").exits(0);
}

#[test]
fn a_tuning_says_which_of_its_flags_can_have_no_effect() {
    let sandbox = with_sizes(CONSTANTS);
    let tuned = sandbox.run("tune --param haet=1..9 --budget 20 --language java").exits(0);
    tuned.says("did you mean `heat`?").says("--language has no effect");
    assert!(!sandbox.run("tune --resume").exits(0).stderr.contains("budget is spent"));
    sandbox.run("tune --resume --forbid 'haet > 3'").exits(0).says("budget is spent");
}

#[test]
fn a_built_in_strategy_takes_a_formula() {
    let party = with_tests(1);
    party.run("run --dir t -s 'beam:width=formula(2 * N)'").exits(0);
    party.run("show --test 1").exits(0).prints("beam:width=6");
    party
        .run("run --dir t -s 'beam:width=formula(N / 2)'")
        .exits(2)
        .says("a formula gives `beam:width=1.5`");
}

#[test]
fn a_wrong_formula_or_attribute_is_refused_before_any_job() {
    let sandbox = with_sizes(CONSTANTS);
    for (arguments, cause) in [
        ("run -s 'p:heat=formula(2 * M)'", "unknown name `M`"),
        ("run -s 'p:heat=formula(2 * N'", "it must end with `)`"),
        ("run -s 'p:heat=Formula (min(M, 2))'", "unknown name `M`"),
        ("tune -s 'p:heat=formula(N)' --param MODE --forbid 'heat > 2'", "`heat` has a formula"),
        ("run -s 'p:heat=formula(N > 1)'", "is a comparison"),
        ("run -s 'p:heat=formula(log(N - 1))'", "gives -inf on the test 1"),
        ("tune --by size", "unknown attribute `size`"),
    ] {
        sandbox.run(arguments).exits(2).says(cause);
    }
    sandbox
        .write("t/short", "5\n")
        .run("tune --by type")
        .exits(2)
        .says("the test short does not have");
    sandbox.run("run -s 'p:heat=formula(type)'").exits(2).says("the test short does not have");
    sandbox
        .edit_config("attributes = 'N type'", "")
        .run("tune --by N")
        .exits(2)
        .says("attributes = ");
    assert!(!sandbox.path("calls").exists());
}
