//! Tests that a generator makes from seeds.

use super::*;

const ECHOES: &str = "read; print $it";

/// The generator `./gen` runs `orders`, and the score is the solver's output.
fn generated(arguments: &str, orders: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    let problem =
        "[problem]\nseeds = '1-4'\nattributes = 'N'\nscore = 'puppet read {output}; print $it'";
    let config = format!("{problem}\ngenerator = './gen {arguments}'");
    sandbox.write("party-bench.toml", config).puppet("gen", orders);
    sandbox
}

#[test]
fn each_test_is_generated_once_and_only_when_needed() {
    let sandbox = generated("{test}", "append $PARTY_BASE/calls $1; print 7$1");
    assert_eq!(column(&run_puppet(&sandbox, ECHOES, "--test 2").exits(0), "score"), "72");
    assert_eq!(lines(&sandbox, "calls"), ["2"]);
    assert_eq!(column(&run_puppet(&sandbox, ECHOES, "--filter 'N>72'").exits(0), "test"), "3 4");
    assert_eq!(column(&run_puppet(&sandbox, ECHOES, "--seeds 3-5").exits(0), "score"), "73 74 75");
    assert_eq!(lines(&sandbox, "calls").len(), 5);
    sandbox.run("compare --group-by N").exits(0);
}

#[test]
fn a_changed_generator_or_a_damaged_cache_makes_the_tests_again() {
    let sandbox = generated("{seed} seed.cfg", "read $2; print $it$1");
    run_puppet(sandbox.write("seed.cfg", "1"), ECHOES, "").exits(0);
    let scores = || column(&run_puppet(&sandbox, ECHOES, "").exits(0), "score");
    sandbox.write("seed.cfg", "2");
    sandbox.run("run --resume").exits(2).says("its generator has changed");
    assert_eq!(scores(), "21 22 23 24");
    sandbox.run("diff").prints("its generator has changed");
    let cached =
        harness::suite::files_under(&sandbox.path("runs/.generated"), None, |_| true).unwrap();
    assert_eq!(cached.len(), 4);
    for (_, path) in cached {
        let bytes = fs::read(&path).unwrap();
        fs::write(path, &bytes[..bytes.len() - 3]).unwrap();
    }
    assert_eq!(scores(), "21 22 23 24");
}

#[test]
fn a_generator_may_write_a_file() {
    for (arguments, orders) in [
        ("{input}", "read $1; write 0000.txt 9$it"),
        ("{output}", "read; print log; write log.txt 0; write $1 9$it"),
        ("", "read; write log.txt 0; print 9$it"),
    ] {
        let outcome = run_puppet(&generated(arguments, orders), ECHOES, "").exits(0);
        assert_eq!(column(&outcome, "score"), "91 92 93 94");
    }
}

#[test]
fn a_generator_that_fails_stops_the_run_before_any_job() {
    for (orders, cause) in [
        (
            "print 1; if $1 3 warn too big; if $1 3 exit 4",
            "test 3: the generator exited with status 4: too big",
        ),
        ("", "printed nothing"),
        ("write a 1; write b 2", "wrote 2 files"),
    ] {
        let sandbox = generated("{test}", orders);
        run_puppet(&sandbox, "write $PARTY_BASE/ran", "").exits(2).says(cause);
        assert!(!sandbox.path("ran").exists());
    }
}

#[cfg(unix)]
#[test]
fn the_generator_is_built_before_a_filter_needs_it() {
    let sandbox = generated("{test}", "print $1");
    fs::rename(sandbox.path("gen"), sandbox.path("source")).unwrap();
    sandbox
        .write("party-bench.toml", sandbox.read("party-bench.toml") + "\nbuild = 'cp source gen'");
    assert_eq!(column(&run_puppet(&sandbox, ECHOES, "--filter 'N<3'").exits(0), "score"), "1 2");
}

#[test]
fn exported_outputs_can_be_the_answers_of_generated_tests() {
    let sandbox = generated("{test}", "print 7$1");
    run_puppet(&sandbox, ECHOES, "").exits(0);
    sandbox.run("best --export answers").exits(0);
    let keys =
        "seeds = '1-4'\ngenerator = './gen {test}'\nprotocol = 'kattis'\nanswers = 'answers'";
    sandbox.write("party-bench.toml", format!("[problem]\n{keys}"));
    let outcome = run_puppet(&sandbox, "read; if $it 73 add 0 0; print $it", "");
    assert_eq!(column(&outcome, "verdict"), "ok ok invalid ok");
}
