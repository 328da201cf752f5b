//! Reading one number as programs print it, without ever reading only a part of it.

use super::Score;

/// What locales and programming languages put between groups of three digits, other than a plain space.
pub(crate) const GROUP_SEPARATORS: [char; 7] =
    [',', '_', '\'', '\u{2019}', '\u{a0}', '\u{202f}', '\u{2009}'];
const MINUS_SIGN: char = '\u{2212}';
const SIGNS: [char; 3] = ['-', '+', MINUS_SIGN];

/// After a number and before another, these make a formula, a time or a change from one value to another.
const OPERATORS: [char; 11] = ['+', '-', '*', 'x', '×', '^', '=', '>', '→', ':', '('];
/// After a number, these multiply it.
const MULTIPLIERS: [&str; 6] = ["k", "K", "M", "thousand", "million", "billion"];
/// What programs print in place of a number that they do not have.
const NOT_NUMBERS: [&str; 9] =
    ["nan", "inf", "infinity", "∞", "none", "null", "nil", "n/a", "undefined"];

/// Why a text does not give a score.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Unreadable {
    /// Such as `NaN`.
    NotFinite,
    /// Such as `3,5` or `7 654`, which can be read in more than one way.
    Unclear,
}

/// Reads a text that is one number. Its digits may be grouped in threes, also by spaces.
pub(super) fn parse(text: &str) -> Option<Score> {
    let text = text.trim().replace(MINUS_SIGN, "-");
    let is_separator = |character| character == ' ' || GROUP_SEPARATORS.contains(&character);
    let mut groups = text.split(is_separator);
    let first = groups.next()?.trim_start_matches(SIGNS);
    let is_grouped = |group: &str| {
        let digits = group.split('.').next().unwrap_or_default();
        digits.len() == 3
            && (1..=3).contains(&first.len())
            && !first.contains('.')
            && !first.starts_with('0')
    };
    groups.all(is_grouped).then(|| text.replace(is_separator, "").parse().ok())?
}

/// Reads the number at the start of `text`, and returns the text after it too. `None` if `text` starts
/// with something that is not meant as a number.
pub(super) fn at_start(text: &str) -> Option<(Result<Score, Unreadable>, &str)> {
    let unsigned = text.strip_prefix(SIGNS).unwrap_or(text);
    if !starts_with_digit(unsigned.strip_prefix('.').unwrap_or(unsigned)) {
        let is_in_word = |character: char| character.is_alphanumeric() || "/∞".contains(character);
        let rest = unsigned.trim_start_matches(is_in_word);
        let word = unsigned[..unsigned.len() - rest.len()].to_lowercase();
        return NOT_NUMBERS.contains(&&*word).then_some((Err(Unreadable::NotFinite), rest));
    }
    // The entire word is taken, so that `12abc` and `3,5` are not read as 12 and 3.
    let ends_word = |&(index, character): &(usize, char)| {
        let joins_digits = (character == '.' || GROUP_SEPARATORS.contains(&character))
            && starts_with_digit(&unsigned[index + character.len_utf8()..]);
        !(character.is_ascii_alphanumeric() || "+-".contains(character) || joins_digits)
    };
    let length = unsigned.char_indices().find(ends_word).map_or(unsigned.len(), |(index, _)| index);
    let (word, rest) = text.split_at(text.len() - unsigned.len() + length);
    let score = parse(word).filter(|_| !may_continue(word, rest));
    Some((score.ok_or(Unreadable::Unclear), rest))
}

/// Reads a line that holds only a number. `None` if the line holds anything else.
pub(super) fn alone(line: &str) -> Option<Result<Score, Unreadable>> {
    let (score, rest) = at_start(line.trim())?;
    let is_numeric = || !line.contains(|it: char| it.is_alphabetic() || "-:".contains(it));
    match score {
        Err(Unreadable::Unclear) if parse(line).is_some() => Some(score),
        Err(Unreadable::Unclear) => (rest.is_empty() && is_numeric()).then_some(score),
        _ => rest.is_empty().then_some(score),
    }
}

/// Whether the digits before `rest` are directly followed by more of the same number.
pub(super) fn is_cut_before(rest: &str) -> bool {
    let has_fraction = |fraction| leading_digits(fraction).bytes().any(|digit| digit != b'0');
    let has_exponent = |exponent: &str| starts_with_digit(exponent.trim_start_matches(SIGNS));
    starts_with_digit(rest)
        || rest.strip_prefix('.').is_some_and(has_fraction)
        || rest.strip_prefix(['e', 'E']).is_some_and(has_exponent)
        || rest.strip_prefix(GROUP_SEPARATORS).is_some_and(|it| leading_digits(it).len() == 3)
}

/// Whether the number `word` and the start of `rest` may be one number with a space in it.
fn has_group_after(word: &str, rest: &str) -> bool {
    let digits = rest.strip_prefix(' ').map_or("", leading_digits);
    digits.len() == 3 && parse(&format!("{word} {digits}")).is_some()
}

/// Whether the text `before` the number `word` ends with more of the same number, or with its sign.
pub(super) fn is_cut_after(before: &str, word: &str) -> bool {
    let is_digit = |character: char| character.is_ascii_digit();
    let is_exponent =
        |text: &str| text.strip_suffix(['e', 'E']).is_some_and(|it| it.ends_with(is_digit));
    let Some(last) = before.chars().next_back().filter(|_| starts_with_digit(word)) else {
        return false;
    };
    let earlier = &before[..before.len() - last.len_utf8()];
    // In `case-7`, `10-20` and `...7`, the character is only punctuation.
    let is_attached = earlier.ends_with(|it: char| it.is_alphanumeric() || it == last);
    match last {
        '0'..='9' => true,
        '.' => earlier.ends_with(is_digit) || !is_attached,
        '-' | MINUS_SIGN => is_exponent(earlier) || !is_attached,
        '+' => is_exponent(earlier),
        _ if GROUP_SEPARATORS.contains(&last) => {
            let start = earlier.trim_end_matches(is_digit);
            !start.ends_with(|it: char| it.is_alphabetic() || it == '.')
                && (1..=3).contains(&(earlier.len() - start.len()))
                && leading_digits(word).len() == 3
        }
        _ => is_exponent(before),
    }
}

/// Whether the `rest` of the line may change the meaning of the number `word`.
fn may_continue(word: &str, rest: &str) -> bool {
    let next = rest.trim_start_matches([' ', '\t']);
    let operand = next.trim_start_matches(|it| it == ' ' || OPERATORS.contains(&it));
    // `5 (3 moves)`, `5 -1` and `5 x=1` are two numbers, but `5 - 1` and `5 * (1 + 2)` are formulas.
    let operator = &next[..next.len() - operand.len()];
    let is_formula = starts_with_digit(operand)
        && (operator == "x "
            || !(["", "-", "+"].contains(&operator) || operator.starts_with(['(', 'x'])));
    let next_word = next.split(|it: char| it.is_whitespace() || ",.;)".contains(it)).next();
    let is_multiplied = next_word.is_some_and(|it| {
        MULTIPLIERS.contains(&it) && !next[it.len()..].trim_start().starts_with(['=', ':'])
    });
    has_group_after(word, rest) || is_formula || is_multiplied
}

fn starts_with_digit(text: &str) -> bool {
    !leading_digits(text).is_empty()
}

fn leading_digits(text: &str) -> &str {
    &text[..text.find(|it: char| !it.is_ascii_digit()).unwrap_or(text.len())]
}
