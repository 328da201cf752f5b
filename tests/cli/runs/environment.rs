//! A program that works in a shell also works in a job, whatever the environment of the harness.

use super::*;

fn run_with(sandbox: &Sandbox, arguments: &str, prepare: impl FnOnce(&mut Command)) -> Outcome {
    let mut command = sandbox.command(arguments);
    prepare(&mut command);
    command.output().unwrap().into()
}

#[test]
fn the_stack_may_take_the_whole_memory_limit() {
    let is_ample = r#"[ "$(ulimit -s)" = unlimited ] || [ "$(ulimit -s)" -ge 102400 ] || [ "$(ulimit -s)" = "$(ulimit -Hs)" ]"#;
    assert_eq!(run_one(&format!("{is_ample} && {ANSWER}"), "--memory-limit 100")["verdict"], "ok");
}

#[test]
fn the_output_limit_is_for_the_output_alone() {
    let record =
        run_one(&format!("head -c 3000000 /dev/zero > scratch && {ANSWER}"), "--output-limit 1");
    assert_eq!(record["verdict"], "ok", "{record}");
}

#[cfg(target_os = "linux")]
#[test]
fn a_job_inherits_no_blocked_or_ignored_signal() {
    let sandbox = with_tests(1);
    let program = r#"'p=awk "/^Sig(Blk|Ign)/ && $2 !~ /^0*$/ { exit 1 } END { print \"R++\" }" /proc/self/status'"#;
    let block_all = || {
        // SAFETY: the set is filled before it is used, and these calls are safe after a fork.
        unsafe {
            let mut all: libc::sigset_t = std::mem::zeroed();
            libc::sigfillset(&mut all);
            libc::sigprocmask(libc::SIG_BLOCK, &all, std::ptr::null_mut());
            for signal in [libc::SIGCHLD, libc::SIGALRM, libc::SIGHUP, libc::SIGRTMIN()] {
                libc::signal(signal, libc::SIG_IGN);
            }
        }
        Ok(())
    };
    // SAFETY: the closure neither allocates nor locks.
    let prepare = |command: &mut Command| unsafe { _ = command.pre_exec(block_all) };
    let outcome = run_with(&sandbox, &format!("run --dir t --stdio --json -p {program}"), prepare);
    assert_eq!(column(&outcome.exits(0), "score"), "15");
}

#[test]
fn a_job_that_was_suspended_is_run_again() {
    let sandbox = with_tests(1);
    // Like a cluster scheduler, suspend the first try and its guard for longer than the wall limit.
    let stop_once = r#"echo >> "$PARTY_BASE/calls"
if [ ! -e "$PARTY_BASE/ids" ]; then
    echo $$ $PPID > "$PARTY_BASE/ids"; kill -STOP $PPID $$; exit 1
fi"#;
    script(&sandbox, "p", &format!("{stop_once}\n{ANSWER}"));
    let harness = Background::start(&sandbox, "run --dir t -p p=./p --wall-limit 1 --json");
    let is_stopped = |id: &str| {
        Outcome::from(Command::new("ps").args(["-o", "stat=", "-p", id]).output().unwrap())
            .stdout
            .contains('T')
    };
    wait_until(|| lines(&sandbox, "ids").first().is_some_and(|ids| ids.split(' ').all(is_stopped)));
    std::thread::sleep(Duration::from_millis(1200));
    shell(&sandbox, "kill -CONT $(cat ids) || true");
    assert_eq!(column(&harness.finish().exits(0), "score"), "15");
    assert_eq!(lines(&sandbox, "calls").len(), 2);
}

#[test]
fn a_job_that_always_suspends_itself_is_a_timeout() {
    assert_eq!(run_one("kill -STOP $$", "--wall-limit 0.1")["verdict"], "timeout");
}

#[test]
fn relative_search_paths_and_the_home_folder_work_as_in_a_shell() {
    let sandbox = with_tests(1);
    sandbox.write("lib/answer", "R++");
    script(
        &sandbox,
        "bin/helper",
        r#"cat "${PYTHONPATH#*:}/answer" "$LD_LIBRARY_PATH/answer" | cut -c1-3"#,
    );
    script(&sandbox, "home/p", "helper");
    let prepare = |command: &mut Command| {
        command
            .env("PYTHONPATH", "/absent:lib")
            .env("LD_LIBRARY_PATH", "./lib")
            .env("HOME", sandbox.path("home"));
        command.env("PATH", format!("bin:{}", std::env::var("PATH").unwrap()));
    };
    let outcome = run_with(&sandbox, "run --dir t --stdio -p a=~/p -p 'b=sh ~/p' --json", prepare);
    assert_eq!(column(&outcome.exits(0), "score"), "15 15");
    sandbox.run("run --dir t -p a=~other/p").exits(2).says("only `~/` is expanded");
}

#[test]
#[ignore = "needs Python"]
fn a_module_in_the_current_folder_is_found() {
    let sandbox = with_tests(1);
    sandbox.write("solver.py", "print('R++')");
    sandbox
        .run("run --dir t --stdio -p 'a=python3 -m solver' -p 'b=python3 -c \"import solver\"'")
        .exits(0);
}

#[test]
fn a_program_that_cannot_start_is_one_error_before_any_job() {
    let sandbox = with_tests(2);
    let mut other_processor = fs::read("/bin/sh").unwrap();
    // On macOS, this makes it an ELF file too.
    other_processor[..4].copy_from_slice(b"\x7fELF");
    other_processor[18..20].copy_from_slice(&[0x77, 0x77]);
    for (bytes, cause) in [
        (&b"MZ\x90\0\x03\0\0\0"[..], "built for Windows"),
        (&other_processor, "cannot start"),
        (b"#!/bin/sh\r\necho R\r\n", "carriage return"),
        (b"#!/absent/python\n", "/absent/python is missing"),
        (b"#!/usr/bin/env absent-language\n", "absent-language is not on the PATH"),
    ] {
        shell(sandbox.write("draft", bytes), "cp draft p && chmod +x p");
        sandbox.run("run --dir t -p p=./p --name r").exits(2).says(cause);
        assert!(!sandbox.path("runs/r").exists());
    }
}
