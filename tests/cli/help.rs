use crate::support::Sandbox;

#[test]
fn the_version_is_the_package_s() {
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
