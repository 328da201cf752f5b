use std::process::Stdio;

use party_bench::problem::Instance;
use sha2::{Digest, Sha256};

use crate::support::{Outcome, Sandbox};

fn hash(text: &str) -> String {
    Sha256::digest(text).iter().map(|byte| format!("{byte:02x}")).collect()
}

#[test]
fn the_same_arguments_give_the_same_bytes_in_every_release() {
    let sandbox = Sandbox::new();
    let start = |arguments| hash(&sandbox.run(arguments).exits(0).stdout)[..16].to_owned();
    assert_eq!(start("gen --group 1"), "7df5d7990201020b");
    assert_eq!(start("gen --group 3 --seed 18446744073709551615"), "7a8999d7a0f7064f");
    assert_eq!(
        start("gen -n 3 -p 50 -k 3 --horizon 100 --shortest 5 --longest 15"),
        "672eec194edfd46b"
    );
}

#[test]
fn flags_give_the_bytes_that_the_same_keys_give_in_a_suite() {
    let sandbox = Sandbox::new();
    let flags = "-n 13 -p 850 -k 2 --seed 4007 --terrain gentle --horizon 3e6 --venues 8";
    assert_eq!(sandbox.run(&format!("gen {flags} -o party.in")).exits(0).stdout, "");
    let line = format!("{}  final40/party.07.in", hash(&sandbox.read("party.in")));
    assert!(include_str!("../../suites/SHA256SUMS").contains(&line));
    assert_eq!(Instance::read(sandbox.path("party.in")).unwrap().parties().len(), 850);
}

#[test]
fn an_impossible_request_exits_2_and_writes_nothing() {
    let sandbox = Sandbox::new();
    for (arguments, cause) in [
        ("-n 3 -p 100000 -k 3 --horizon 1000", "100000 parties do not fit"),
        ("-n 201 -p 1 -k 1", "N is 201, but must be from 3 to 200"),
        ("--group 5", "from 1 to 4"),
        ("--group 1 -n 5 -p 5 -k 5", "cannot be used with"),
        ("--group 1 --terrain hils", "hills"),
        ("-n 5 -p 5", "-k <K>"),
        ("", "--group"),
    ] {
        sandbox.run(&format!("gen -o party.in {arguments}")).exits(2).says(cause);
        assert!(!sandbox.path("party.in").exists());
    }
    sandbox.run("gen --group 1 -o nowhere/party.in").exits(2).says("cannot write nowhere/party.in");
}

#[test]
fn a_closed_stdout_pipe_is_not_an_error() {
    let sandbox = Sandbox::new();
    let mut command = sandbox.command("gen --group 4");
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    drop(child.stdout.take());
    assert_eq!(Outcome::from(child.wait_with_output().unwrap()).exits(0).stderr, "");
}

#[cfg(target_os = "linux")]
#[test]
fn writing_to_dev_stdout_appends_if_stdout_is_in_append_mode() {
    let sandbox = Sandbox::new();
    let log = sandbox.write("log", "earlier\n").path("log");
    let log = std::fs::File::options().append(true).open(log).unwrap();
    let mut command = sandbox.command("gen -n 3 -p 1 -k 1 -o /dev/stdout");
    assert!(command.stdout(log).status().unwrap().success());
    assert!(sandbox.read("log").starts_with("earlier\n3 1 1\n"));
}
