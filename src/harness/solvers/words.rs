//! From a command as the user types it to its words.

use crate::console;
use crate::os::spelling;

const SHELL_OPERATORS: [&str; 6] = ["<", ">", ">>", "|", "&&", "||"];

/// Splits `command` as a shell would. Messages call it `what`.
pub(crate) fn words(what: &str, command: &str) -> Result<Vec<String>, String> {
    let words = spelling::split(command)
        .ok_or_else(|| format!("{what} has an unclosed quote: {command}"))?;
    if words.first().is_none_or(String::is_empty) {
        return Err(format!("{what} is empty"));
    }
    if let Some(operator) = words.iter().find(|word| SHELL_OPERATORS.contains(&word.as_str())) {
        console::warn(format_args!(
            "no shell runs {what}, so `{operator}` is only a word; try --stdio or sh -c '...'"
        ));
    }
    Ok(words)
}
