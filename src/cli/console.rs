//! Messages and progress bars on stderr.

use std::collections::BTreeSet;
use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::sync::Mutex;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use util::escape;

/// Prints a line on stderr. Write errors are ignored, so that a run does not lose its results when
/// the terminal is closed.
pub(super) fn say(message: &str) {
    say_raw(&escape::lines(message));
}

/// Like [`say`] for lines that are escaped already, and may have colours.
pub(super) fn say_raw(lines: &str) {
    let _ = io::stderr().write_all(format!("{lines}\n").as_bytes());
}

/// Like [`say`], but prints each message only once in a process.
pub(super) fn say_once(message: &str) {
    static PRINTED: Mutex<BTreeSet<String>> = Mutex::new(BTreeSet::new());
    if PRINTED.lock().is_ok_and(|mut printed| printed.insert(message.to_owned())) {
        say(message);
    }
}

pub(super) fn warn(problem: impl Display) {
    say(&format!("warning: {problem:#}"));
}

pub(super) fn is_terminal() -> bool {
    io::stderr().is_terminal()
}

/// Whether `stream` may have colours and progress bars.
pub(super) fn is_colourful(stream: &impl IsTerminal) -> bool {
    let variable = |name| std::env::var_os(name).unwrap_or_default();
    stream.is_terminal()
        && variable("NO_COLOR").is_empty()
        && variable("TERM") != "dumb"
        && os::enable_colours()
}

/// A progress bar that clears itself when dropped. It is hidden if stderr may not have colours.
pub(super) fn bar(stage: &'static str, length: usize) -> ProgressBar {
    if !is_colourful(&io::stderr()) {
        return ProgressBar::hidden();
    }
    let template = "{prefix:.bold} {bar:16.cyan/blue} {pos}/{len} {elapsed} {wide_msg}";
    let style =
        ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
    let bar = ProgressBar::new(length as u64)
        .with_style(style)
        .with_prefix(stage)
        .with_finish(ProgressFinish::AndClear);
    bar.enable_steady_tick(Duration::from_millis(250));
    bar
}
