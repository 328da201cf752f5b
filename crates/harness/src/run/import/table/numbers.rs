//! Reading a column of numbers, which may have a decimal comma or thousands separators.

use anyhow::{Result, bail};
use util::text;

use crate::judge::{GROUP_SEPARATORS, Score};

pub(super) fn is_number(cell: &str) -> bool {
    parse(cell, '.').or_else(|| parse(cell, ',')).is_some()
}

/// The decimal mark of a column, if its cells show which one it has.
#[derive(Clone, Copy)]
pub(super) struct DecimalMark(Option<char>);

impl DecimalMark {
    /// One cell such as `3,5` or `1,234,567` tells how to read `1,234` in the same column.
    pub(super) fn of<'a>(cells: impl Iterator<Item = &'a str> + Clone) -> Self {
        let needs = |mark, other| {
            cells.clone().any(|cell| parse(cell, mark).is_some() && parse(cell, other).is_none())
        };
        Self(match (needs('.', ','), needs(',', '.')) {
            (true, false) => Some('.'),
            (false, true) => Some(','),
            _ => None,
        })
    }

    /// Fails unless `cell` is a number with only one possible value.
    pub(super) fn read(self, cell: &str) -> Result<Score> {
        let shown = text::excerpt(cell);
        if is_rounded(cell) {
            bail!("a spreadsheet may have rounded `{shown}`; write the score with all its digits");
        }
        match (parse(cell, '.'), parse(cell, ','), self.0) {
            (Some(score), _, Some('.')) | (_, Some(score), Some(',')) => Ok(score),
            (Some(one), Some(other), _) if one != other => bail!(
                "`{shown}` can mean {one} or {other}; remove the thousands separators from the \
                 scores, or write `{shown}0` if these are decimals"
            ),
            (Some(score), ..) | (_, Some(score), _) => Ok(score),
            (None, None, _) => bail!("`{shown}` is not a number; write only the score in its cell"),
        }
    }
}

/// Spreadsheets save 123456789012 as `1.23457E+11`.
fn is_rounded(cell: &str) -> bool {
    let Some((mantissa, exponent)) = cell.split_once("E+") else { return false };
    let decimals = mantissa.split_once(['.', ',']).map_or(0, |(_, decimals)| decimals.len());
    exponent.parse().is_ok_and(|exponent: usize| exponent > decimals)
}

/// The value of `cell` if `mark` is the decimal mark.
fn parse(cell: &str, mark: char) -> Option<Score> {
    let cell = cell.replace('\u{2212}', "-");
    let (integer, fraction) = cell.split_once(mark).unwrap_or((&cell, ""));
    let is_separator = |it| ['.', ' '].contains(&it) || GROUP_SEPARATORS.contains(&it);
    let groups = Vec::from_iter(integer.trim_start_matches(['-', '+']).split(is_separator));
    let is_digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    let is_grouped = (1..=3).contains(&groups[0].len())
        && !groups[0].starts_with('0')
        && groups[1..].iter().all(|group| group.len() == 3 && is_digits(group));
    let mut separators = Vec::from_iter(integer.matches(is_separator));
    separators.dedup();
    if !(separators.is_empty() || (separators.len() == 1 && is_grouped)) {
        return None;
    }
    let point = if cell.contains(mark) { "." } else { "" };
    format!("{}{point}{fraction}", integer.replace(is_separator, "")).parse().ok()
}
