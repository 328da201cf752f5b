use crate::support::Sandbox;

#[test]
fn the_version_is_the_package_version() {
    let version = Sandbox::new().run("--version").exits(0).stdout;
    assert_eq!(version, format!("party-bench {}\n", env!("CARGO_PKG_VERSION")));
}

#[test]
fn a_missing_or_misspelt_subcommand_is_wrong_usage() {
    Sandbox::new().run("").exits(2).says("Usage:");
    Sandbox::new().run("chek").exits(2).says("'check'");
}

#[test]
fn completions_know_the_flags_of_subcommands() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        let script = Sandbox::new().run(&format!("completions {shell}")).exits(0).prints("horizon");
        assert!(!script.stdout.contains("slurm-task"), "{shell} offers a hidden subcommand");
    }
}

#[test]
fn a_wrong_number_gets_a_message_in_plain_words() {
    let flags = "run --jobs;run --repeat;run --memory-limit;run --output-limit;run --time-limit;\
        run --wall-limit;run --bound-time;run --shards;run --max-running;trial --count;\
        trial --group;gen --group;compare --bins;view --repeat;solve --time-limit";
    let from_zero = "gen -n;gen -p;gen -k;gen --seed;gen --venues;gen --horizon;trial --seed";
    let sandbox = Sandbox::new();
    for (flags, values) in [(flags, ["0", "-1"]), (from_zero, ["1.5", "-1"])] {
        for (flag, value) in flags.split(';').flat_map(|flag| values.map(|value| (flag, value))) {
            sandbox.run(&format!("{flag} {value}")).exits(2).says("': expected ");
        }
    }
    sandbox.write("party-bench.toml", "jobs = 0").run("run").exits(2).says("1 or more");
}
