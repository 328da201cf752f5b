//! Builds the puppet (see `main.rs`) and copies it into the folders of the tests.

use std::env::consts::EXE_EXTENSION;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

/// The puppet's path. A plain `cargo test` builds it as an example; otherwise it is built here.
pub(crate) static PUPPET: LazyLock<PathBuf> = LazyLock::new(|| {
    let path = Path::new(env!("CARGO_BIN_EXE_party")).with_file_name("examples");
    let path = path.join("puppet").with_extension(EXE_EXTENSION);
    if !path.exists() {
        let mut cargo = Command::new(env!("CARGO"));
        cargo
            .args(["build", "--quiet", "--example", "puppet"])
            .current_dir(env!("CARGO_MANIFEST_DIR"));
        assert!(
            cargo
                .args((!cfg!(debug_assertions)).then_some("--release"))
                .status()
                .unwrap()
                .success()
        );
    }
    std::path::absolute(path).unwrap()
});

/// Creates a copy of the puppet at `path` that runs `orders`.
pub(crate) fn place(path: &Path, orders: &str) {
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(path.with_extension("orders"), orders).unwrap();
    let program = path.with_extension(EXE_EXTENSION);
    // macOS kills a program whose file was written over in place.
    let _ = fs::remove_file(&program);
    if cfg!(unix) {
        // Use `cp`: if this process had the file open while another test forked, running it would fail (ETXTBSY).
        assert!(Command::new("cp").args([&PUPPET, &program]).status().unwrap().success());
    } else {
        fs::copy(&*PUPPET, program).unwrap();
    }
}
