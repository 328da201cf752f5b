//! What is said on stderr while work goes on.

use std::collections::BTreeSet;
use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::sync::Mutex;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use util::escape;

/// Prints a line on stderr. A closed terminal must not cost the run its results, so failure is
/// ignored.
pub(super) fn say(message: &str) {
    say_as_it_is(&escape::lines(message));
}

/// Like [`say`] for lines that are escaped already, and may have colours.
pub(super) fn say_as_it_is(lines: &str) {
    let _ = io::stderr().write_all(format!("{lines}\n").as_bytes());
}

/// Like [`say`], but a process never repeats itself.
pub(super) fn say_once(message: &str) {
    static SAID: Mutex<BTreeSet<String>> = Mutex::new(BTreeSet::new());
    if SAID.lock().is_ok_and(|mut said| said.insert(message.to_owned())) {
        say(message);
    }
}

/// Says what went wrong without stopping the work.
pub(super) fn warn(problem: impl Display) {
    say(&format!("warning: {problem:#}"));
}

/// Whether someone is watching stderr.
pub(super) fn is_terminal() -> bool {
    io::stderr().is_terminal()
}

/// Whether `stream` may have colours and bars.
pub(super) fn is_colourful(stream: &impl IsTerminal) -> bool {
    let variable = |name| std::env::var_os(name).unwrap_or_default();
    stream.is_terminal()
        && variable("NO_COLOR").is_empty()
        && variable("TERM") != "dumb"
        && os::enable_colours()
}

/// A bar that clears itself when dropped, and draws nothing off a terminal or under `NO_COLOR`.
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
