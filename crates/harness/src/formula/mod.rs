//! The one small language for a parameter's formula, its condition, and forbidden combinations.
//!
//! docs/tuning.md has the syntax.

mod parse;
mod syntax;
#[cfg(test)]
mod tests;

pub use parse::{Variable, parse};
pub use syntax::{Formula, Kind, Operation, Value};

const KEYWORD: &str = "formula";

/// The text of the formula, if a parameter's `value` is `formula(...)`.
pub fn unwrap(value: &str) -> Option<&str> {
    let (_, rest) =
        value.split_at_checked(KEYWORD.len()).filter(|it| it.0.eq_ignore_ascii_case(KEYWORD))?;
    let rest = rest.trim_start().strip_prefix('(')?;
    // Without its last bracket, a formula must give an error instead of reaching the program as text.
    Some(rest.strip_suffix(')').unwrap_or(value))
}

/// Whether any of `values` is a formula.
pub fn is_among(values: &[String]) -> bool {
    values.iter().any(|value| unwrap(value).is_some())
}

/// The inverse of [`unwrap`].
pub fn wrap(text: &str) -> String {
    format!("{KEYWORD}({text})")
}

/// Splits `a=1,b=formula(min(N, 5))` at the commas that are outside formulas.
pub(crate) fn split_assignments(text: &str) -> Vec<&str> {
    let (mut parts, mut start, mut depth, mut quote) = (Vec::new(), 0, 0, None);
    for (index, character) in text.char_indices() {
        match character {
            _ if quote.is_some() => quote = quote.filter(|&quote| quote != character),
            '\'' | '"' if depth > 0 => quote = Some(character),
            '(' if depth > 0 || text[..index].trim_end().to_lowercase().ends_with(KEYWORD) => {
                depth += 1
            }
            ')' if depth > 0 => depth -= 1,
            ',' if depth == 0 => {
                parts.push(&text[start..index]);
                start = index + 1;
            }
            _ => {}
        }
    }
    parts.push(&text[start..]);
    parts
}
