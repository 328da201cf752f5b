use super::*;

#[test]
fn every_verdict_is_a_row_and_a_failure_shows_its_output() {
    let sandbox = with_tests(1);
    script(&sandbox, "good", ANSWER);
    script(&sandbox, "zero", "echo R > party.out");
    script(&sandbox, "wrong", "echo U > party.out");
    script(&sandbox, "dies", &format!("{ANSWER}; printf 'last \\033[31mwords' >&2; kill -SEGV $$"));
    let programs = "-p a=./good -p b=./zero -p c=./wrong -p d=./dies -p e=true -p f=false";
    let outcome = sandbox.run(&format!("run --dir t {programs} --json")).exits(1);
    assert_eq!(column(&outcome, "verdict"), "ok ok invalid crash no-output crash");
    assert_eq!(column(&outcome, "score"), "15 0 0 0 0 0");
    assert_eq!(sandbox.read(records(&outcome)[0]["output"].as_str().unwrap()), "R++\n");
    outcome.says("SIGSEGV").says(r"last \u{1b}[31mwords");
    assert!(sandbox.read("party.log").contains("no-output"));
}

#[test]
fn a_job_has_a_private_folder_and_a_plain_copy_of_its_test() {
    let sandbox = with_tests(2);
    let utf16: Vec<u8> = format!("\u{feff}{}", TINY.replace('\n', "\r\n"))
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    sandbox.write("t/party.03.in", utf16).write("party.in", "mine").write("party.out", "mine");
    let check = r#"[ "$(ls -A)" = party.in ] && cmp "$1" "$PARTY_BASE/t/party.01.in" || exit 1"#;
    script(
        &sandbox,
        "p",
        &format!("{check}; echo spoilt > party.in; mkdir -p a/b; chmod 0 a; echo R++ > \"$2\""),
    );
    sandbox
        .run("run --dir t -p 'a=./p party.in party.out' -p 'b=./p ./party.in ./party.out' --name r")
        .exits(0);
    assert_eq!(
        [sandbox.read("party.in"), sandbox.read("party.out"), sandbox.read("t/party.01.in")],
        ["mine", "mine", TINY]
    );
    assert!(!sandbox.path("runs/r/work").exists());
}

#[test]
fn relative_paths_spaces_and_non_ascii_characters_work() {
    let sandbox = Sandbox::new();
    sandbox
        .write("мои тестове/a/party.01.in", TINY)
        .write("мои тестове/b/party.01.in", TINY)
        .write("от говор.txt", "R+");
    script(&sandbox, "my bin/реши", r#"cat "${1#--from=}" > party.out"#);
    script(&sandbox, "plain", "echo R++");
    let mut command = sandbox.command("run --dir 'мои тестове' --name 'опит 1' --json");
    for program in [
        "първа='my bin/реши' 'от говор.txt'",
        "b=sh 'my bin/реши' '--from=./от говор.txt'",
        "c=sh -c './plain < party.in > party.out'",
        "d=cp 'мои тестове/../от говор.txt' party.out",
    ] {
        command.args(["--program", program]);
    }
    let outcome = Outcome::from(command.output().unwrap()).exits(0);
    assert_eq!(column(&outcome, "score"), "5 5 15 5 5 5 15 5");
    assert!(column(&outcome, "test").contains("a/party.01.in b/party.01.in"));
    assert!(sandbox.path("plain").exists());
}

#[test]
fn a_program_can_use_stdin_and_stdout() {
    assert_eq!(
        run_one("read n p k && [ $n = 3 ] && echo R++; echo noise >&2", "--stdio")["score"],
        15
    );
    assert_eq!(run_one("true", "--stdio")["verdict"], "no-output");
    assert!(run_one("echo R++", "")["message"].as_str().unwrap().contains("--stdio"));
}

#[test]
fn an_invalid_program_or_flag_is_one_error_before_any_job() {
    let sandbox = with_gate(2);
    sandbox.write("text", "R");
    script(&sandbox, "dos", "");
    sandbox.write("dos", "#!/bin/sh\r\n");
    for (options, cause) in [
        ("-p x=./absent", "no program `./absent`"),
        ("-p x=absent-everywhere", "on the PATH"),
        ("-p 'x=sh absent.sh'", "no file `absent.sh`"),
        ("-p x=./text", "not executable"),
        ("-p x=./dos", "carriage return"),
        ("-p x=", "empty"),
        ("-p \"x='a\"", "unclosed quote"),
        ("-p ./p", "NAME=COMMAND"),
        ("-p p=true", "are named `p`"),
        ("--name ../out", "slash"),
        ("--time-limit nan", "seconds"),
        ("--jobs 0", "--jobs"),
    ] {
        sandbox.run(&format!("run --dir t -p p=./p {options}")).exits(2).says(cause);
    }
    fs::create_dir(sandbox.path("party.log")).unwrap();
    sandbox.run("run --dir t -p p=./p").exits(2).says("cannot write party.log");
    assert!(!sandbox.path("calls").exists());
    assert_eq!(fs::read_dir(sandbox.path("runs")).unwrap().count(), 1, "only the .gitignore");
}

#[test]
fn an_unreadable_test_is_a_row_and_the_rest_go_on() {
    let sandbox = with_tests(3);
    sandbox.write("t/party.02.in", "3 1 1\n0 0 word");
    script(&sandbox, "p", ANSWER);
    let outcome = sandbox.run("run --dir t -p p=./p --json").exits(1).says("party.02.in, line 2");
    assert_eq!(column(&outcome, "verdict"), "ok bad-input ok");
}

#[test]
fn the_longest_job_starts_first_and_results_keep_the_order_of_the_tests() {
    let sandbox = with_gate(3);
    open_gate(&sandbox);
    sandbox.run("gen -n 30 -p 500 -k 3 -o t/party.02.in").exits(0);
    let outcome = sandbox.run("run --dir t -p p=./p --jobs 1 --json");
    assert_eq!(lines(&sandbox, "calls")[0], "party.02.in");
    assert_eq!(column(&outcome, "test"), "party.01.in party.02.in party.03.in");
}

#[test]
fn the_config_defines_programs_and_their_build_runs_once() {
    let sandbox = with_tests(2);
    script(&sandbox, "project/source", "echo R++");
    let config = "dir = '../t'\r\ntime-limit = 2\r\n[programs.mine]\r\nstdio = true\r\ncommand = './built {x}'\r\n\
        parameters = { x = 1 }\r\nbuild = \"sh -c 'echo noise; echo >> builds; cp source built'\"\r\n";
    sandbox.write("project/my.toml", config.replace(' ', "\u{a0}"));
    let outcome = sandbox
        .run("run --config project/my.toml -s mine --sweep mine.x=1,2 --name r --json")
        .exits(0);
    assert_eq!(column(&outcome, "score"), "15 15 15 15");
    sandbox.run("run --resume").exits(0);
    assert_eq!(lines(&sandbox, "project/builds").len(), 1);
    assert!(sandbox.read("runs/r/manifest.json").contains("\"cpu_ms\": 2000"));
    sandbox.run("run --config project/my.toml -s mien").exits(2).says("did you mean `mine`?");
    sandbox.write("party-bench.toml", "time-limt = 1");
    sandbox.run("run --dir t").exits(2).says("line 1").says("did you mean `time-limit`?");
    sandbox.write(
        "party-bench.toml",
        "[programs.a]\ncommand = 'true'\nbuild = \"sh -c 'echo oops; exit 3'\"",
    );
    sandbox.run("run --dir t").exits(2).says("oops").says("status 3");
}

#[test]
fn init_writes_a_config_and_keeps_an_existing_one() {
    let sandbox = with_tests(1);
    sandbox.write(".git/HEAD", "").write(".gitignore", "target").run("init").exits(0);
    sandbox.run("run --dir t -p p=true").exits(1);
    sandbox.write("party-bench.toml", "# mine").run("init").exits(2).says("--force");
    assert_eq!(sandbox.read("party-bench.toml"), "# mine");
    sandbox.run("init --force").exits(0);
    assert_eq!(sandbox.read(".gitignore"), "target\n/party.log\n");
}

#[test]
fn trial_generates_tests_and_runs_party_exe() {
    let sandbox = Sandbox::new();
    sandbox.run("trial --count 2").exits(2).says("party.exe");
    script(&sandbox, "party.exe", "echo LLLLLLLLLLLLLLLLLLLLLLLLL > party.out");
    let outcome = sandbox.run("trial --count 2 --group 1 --json").exits(1);
    assert_eq!(column(&outcome, "verdict"), "invalid invalid");
    assert_ne!(sandbox.read("party-tests/party.01.in"), sandbox.read("party-tests/party.02.in"));
    assert!(
        sandbox.read("party.log").contains("party.02")
            && sandbox.path("party-tests/party.02.out").exists()
    );
    sandbox.run("trial --count 2 --group 1 --program true").exits(1);
    assert!(!sandbox.path("party-tests/party.02.out").exists());
}

#[test]
#[ignore = "needs Python and a C++ compiler"]
fn the_example_solvers_score() {
    let sandbox = Sandbox::new();
    sandbox.write("solver.cpp", include_str!("../../../examples/solver.cpp"));
    sandbox.write("solver.py", include_str!("../../../examples/solver.py"));
    sandbox.write("party-bench.toml", include_str!("../../../examples/party-bench.toml"));
    let outcome = sandbox.run("run --suite samples -s cpp -s python --json").exits(0);
    assert!(records(&outcome).iter().all(|record| record["score"].as_u64() > Some(0)));
}

#[test]
fn stdio_applies_to_a_config_program_named_on_the_command_line() {
    let sandbox = with_tests(1);
    sandbox.write("party-bench.toml", "programs.mine.command = 'echo R++'");
    assert_eq!(column(&sandbox.run("run --dir t -p mine --json"), "verdict"), "no-output");
    assert_eq!(column(&sandbox.run("run --dir t -p mine --stdio --json"), "score"), "15");
}

#[test]
fn a_script_that_names_no_interpreter_runs_in_the_shell_with_its_arguments() {
    let sandbox = with_tests(1);
    shell(&sandbox, "echo 'echo $1 > party.out' > p && chmod +x p");
    assert_eq!(column(&sandbox.run("run --dir t -p 'p=./p R++' --json").exits(0), "score"), "15");
}
