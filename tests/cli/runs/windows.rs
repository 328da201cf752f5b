//! Tests that run only on Windows.

use std::os::windows::fs::OpenOptionsExt;

use super::*;

#[test]
fn a_command_can_have_backslashes_a_drive_spaces_and_no_file_extension() {
    let sandbox = with_tests(1);
    sandbox.puppet("my tools/p", "read $1; write party.out $it").write("my tools/x.txt", "R++");
    // A Linux binary with the same name, as a build in WSL would leave.
    sandbox.write("my tools/p", "\x7fELF");
    let absolute = sandbox.path(r"my tools\p.exe").display().to_string();
    let data = sandbox.path(r"my tools\x.txt").display().to_string();
    for command in [
        r#"".\my tools\p" "my tools\x.txt""#.to_owned(),
        r"'my tools/p.EXE' '.\my tools\x.txt'".to_owned(),
        format!(r#""{absolute}" "{data}""#),
    ] {
        let mut run = sandbox.command("run --dir t --name r --json");
        let outcome = Outcome::from(run.arg(format!("--program=p={command}")).output().unwrap());
        assert_eq!(column(&outcome.exits(0), "score"), "15", "{command}");
        assert!(
            sandbox.read("runs/r/manifest.json").contains(r#""my tools/x.txt": ""#),
            "{command}"
        );
        fs::remove_dir_all(sandbox.path("runs/r")).unwrap();
    }
}

#[test]
fn a_program_that_cannot_start_is_one_error() {
    let sandbox = with_tests(1);
    sandbox.write("linux.exe", "\x7fELF").write("solver.py", "#!/usr/bin/python3");
    sandbox.run("run --dir t -p p=./linux").exits(2).says("built for Linux");
    sandbox.run("run --dir t -p p=./solver.py").exits(2).says("put its interpreter before it");
    sandbox.run("run --dir t -p p=absent").exits(2).says("no program `absent` on the PATH");
}

#[test]
fn a_batch_file_is_a_program_and_a_build() {
    let sandbox = with_tests(1);
    sandbox
        .write("my tools/p.bat", "@echo %~1> party.out\r\n")
        .write("make.cmd", "@echo built> built\r\n");
    let config = "dir = 't'\n[programs.p]\ncommand = '\"my tools\\p\" R++'\nbuild = 'make'";
    let outcome = sandbox.write("party-bench.toml", config).run("run -s p --json").exits(0);
    assert_eq!((&*column(&outcome, "score"), sandbox.path("built").exists()), ("15", true));
}

#[test]
fn a_file_that_a_virus_scanner_has_open_is_replaced_once_it_is_closed() {
    const SHARE_READ_AND_WRITE: u32 = 3;
    let sandbox = Sandbox::new();
    sandbox.write("party.in", "old");
    let scanner = fs::File::options()
        .read(true)
        .share_mode(SHARE_READ_AND_WRITE)
        .open(sandbox.path("party.in"));
    let writer = Background::start(&sandbox, "gen -n 3 -p 2 -k 1 -o party.in");
    wait_until(|| fs::read_dir(sandbox.root()).unwrap().count() == 2);
    std::thread::sleep(Duration::from_millis(200));
    assert_eq!(sandbox.read("party.in"), "old");
    drop(scanner.unwrap());
    writer.finish().exits(0);
    assert!(sandbox.read("party.in").starts_with('3'));
}

#[test]
fn a_source_that_is_replaced_during_a_run_is_marked() {
    let sandbox = with_gate(3);
    let harness = Background::start(
        sandbox.write("p.py", "one"),
        "run --dir t -p 'p=./p p.py' --jobs 1 --json",
    );
    wait_until(|| sandbox.path("waiting").exists());
    open_gate(sandbox.write("p.py", "other"));
    assert_eq!(column(&harness.finish(), "changed"), "null null p.py");
}

#[test]
fn show_gives_a_script_that_repeats_the_job() {
    for keys in ["score = './score {input} {output}'", "tester = './tester {command}'"] {
        let sandbox = problem(&format!("{keys}\n[programs.p]\ncommand = './p \"7 %\" data'"));
        sandbox
            .puppet("tester", "read; start $1; tell $it; hear; print $it; warn Score = $it; join");
        sandbox.write("data", "4").puppet(
            "p",
            "unless $PARTY_TEST 3.txt exit 1; read; keep; read $2; print $kept$it$PARTY_SEED",
        );
        sandbox.run("run -t 3").exits(0);
        let shown = records(&sandbox.run("show -t 3 --json").exits(0)).remove(0);
        let mut shell = Command::new("cmd");
        shell.args(["/c", shown["command"].as_str().unwrap()]).current_dir(sandbox.root());
        Outcome::from(shell.output().unwrap()).exits(0);
        assert_eq!(lines(&sandbox, "runs/.again/output.txt"), ["341"], "{keys}");
    }
}

#[test]
fn the_script_of_cmd_can_have_quotes() {
    let sandbox = with_tests(1);
    sandbox.puppet("my tools/p", "read $1; print $it").write("my tools/x.txt", "R++");
    let [program, data] = [r"my tools\p.exe", r"my tools\x.txt"].map(|name| sandbox.path(name));
    let words = format!(r#""{}" "{}" > party.out"#, program.display(), data.display());
    for command in [format!("cmd /c '{words}'"), format!("cmd /c {words}")] {
        let mut run = sandbox.command("run --dir t --json");
        let outcome = Outcome::from(run.arg(format!("--program=p={command}")).output().unwrap());
        assert_eq!(column(&outcome.exits(0), "score"), "15", "{command}");
    }
}
