//! Where a command's results go: to stdout or a file.
//!
//! `println!` panics when the reader closes the pipe, as `head` does. These functions ignore a closed
//! pipe, so that a command still finishes its work and returns the right exit status.

use std::fmt::Display;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use anyhow::{Context, ensure};
use util::{atomic, escape};

use crate::cli::console;

/// The path that stands for stdout.
const STDOUT: &str = "-";

/// Writes a result to stdout, without adding a newline.
pub(super) fn print(result: impl Display) -> anyhow::Result<()> {
    print_with(|stdout| write!(stdout, "{result}"))
}

/// Like [`print()`], for a result that `fill` writes in pieces.
pub(super) fn print_with(
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> anyhow::Result<()> {
    let mut stdout = BufWriter::new(io::stdout().lock());
    match fill(&mut stdout).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        outcome => outcome.context("cannot write to stdout"),
    }
}

/// Replaces the file at `path` with a result, or prints it if the path is `-`.
pub(super) fn save(path: &Path, result: &str) -> anyhow::Result<()> {
    save_with(path, |out| out.write_all(result.as_bytes()))
}

/// Like [`save`], for a result that `fill` writes in pieces.
pub(super) fn save_with(
    path: &Path,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> anyhow::Result<()> {
    if path == Path::new(STDOUT) {
        return print_with(fill);
    }
    atomic::write_with(path, fill).with_context(|| format!("cannot write {}", path.display()))
}

/// Fails if saving to `path` would overwrite one of `inputs`.
pub(super) fn refuse_overwrite<'a>(
    path: &Path,
    inputs: impl IntoIterator<Item = &'a Path>,
) -> anyhow::Result<()> {
    let file = |path: &Path| path.canonicalize().ok().filter(|file| file.is_file());
    let Some(target) = file(path) else { return Ok(()) };
    let is_input = inputs.into_iter().filter_map(file).any(|input| input == target);
    ensure!(
        !is_input,
        "{} is an input file and would be overwritten; write the result to another file",
        path.display()
    );
    Ok(())
}

/// Like [`save`], but also prints the path, because the user will open the page next.
pub(super) fn save_page(path: &Path, page: &str) -> anyhow::Result<()> {
    save(path, page)?;
    if path != Path::new(STDOUT) {
        console::say(&format!("wrote {}", escape::line(&path.to_string_lossy())));
    }
    Ok(())
}
