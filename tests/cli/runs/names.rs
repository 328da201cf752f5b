//! Names that are not valid file names on Windows, and runs that move between systems.

use super::*;

/// Whether Windows would refuse or alter a file name.
fn is_forbidden(name: &str) -> bool {
    let stem = name.split('.').next().unwrap().to_uppercase();
    name.contains(|letter: char| r#"<>:"\|?*"#.contains(letter) || letter < ' ')
        || name.ends_with(['.', ' '])
        || ["CON", "NUL", "AUX", "COM1"].contains(&&*stem)
}

#[test]
fn any_run_test_or_strategy_name_gets_a_file_name_that_is_valid_on_windows() {
    let sandbox = with_tests(1);
    #[cfg(unix)]
    sandbox.write("t/aux/what?./party.02.in", TINY);
    sandbox.puppet("p", &format!("warn $1; {WRITE_15}"));
    for name in ["beam:width=8", "nul", "so far...", "a|b?"] {
        let run = format!(
            "run --dir t -p 'con=./p {{x}}' --sweep 'con.x=<*>,etc.' --json --name '{name}'"
        );
        let made = sandbox.run(&run).exits(0);
        assert_eq!(records(&made)[0]["run"], name);
        sandbox.run(&run).exits(2).says("never overwritten");
        assert_eq!(sandbox.run(&format!("{run} --resume")).exits(0).stdout, made.stdout);
        sandbox.run(&format!("recheck 'runs/{name}'")).exits(0).prints("are as recorded");
        sandbox.run("list runs").exits(0).prints(name);
    }
    sandbox.run("show 'beam:width=9'").exits(2).says("did you mean `beam:width=8`");
    for entry in walkdir::WalkDir::new(sandbox.path("runs")) {
        let entry = entry.unwrap();
        assert!(!is_forbidden(entry.file_name().to_str().unwrap()), "{entry:?}");
    }
}

#[cfg(unix)]
#[test]
fn an_old_run_with_folder_names_that_windows_forbids_still_works() {
    let sandbox = with_tests(1);
    sandbox.puppet("p", WRITE_15).run("run --dir t -p etc.=./p --name r").exits(0);
    shell(&sandbox, "cd runs && mv r/outputs/1-etc r/outputs/1-etc. && mv r a:b");
    sandbox.run("recheck a:b").exits(0).prints("all results are as recorded");
    sandbox.run("run --resume --name a:b").exits(0);
    assert_eq!(lines(&sandbox, "runs/a:b/journal.jsonl").len(), 1);
    sandbox.run("run --dir t -p p=./p --name a:b").exits(2).says("never overwritten");
}
