//! What is said on stderr while work goes on.

use std::collections::BTreeSet;
use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::sync::Mutex;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::escape;

/// Prints a line on stderr. A closed terminal must not cost the run its results, so failure is
/// ignored.
pub(crate) fn say(message: &str) {
    let _ = io::stderr().write_all((escape::lines(message) + "\n").as_bytes());
}

/// Like [`say`], but a process never repeats itself.
pub(crate) fn say_once(message: &str) {
    static SAID: Mutex<BTreeSet<String>> = Mutex::new(BTreeSet::new());
    if SAID.lock().is_ok_and(|mut said| said.insert(message.to_owned())) {
        say(message);
    }
}

/// Says what went wrong without stopping the work.
pub(crate) fn warn(problem: impl Display) {
    say(&format!("warning: {problem:#}"));
}

/// A bar that clears itself when dropped, and draws nothing off a terminal or under `NO_COLOR`.
pub(crate) fn bar(stage: &'static str, length: usize) -> ProgressBar {
    let is_plain = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
    if is_plain || !io::stderr().is_terminal() {
        return ProgressBar::hidden();
    }
    let template = "{prefix:.bold} {bar:24.cyan/blue} {pos}/{len} {elapsed} {wide_msg}";
    let style =
        ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
    let bar = ProgressBar::new(length as u64)
        .with_style(style)
        .with_prefix(stage)
        .with_finish(ProgressFinish::AndClear);
    bar.enable_steady_tick(Duration::from_millis(250));
    bar
}
