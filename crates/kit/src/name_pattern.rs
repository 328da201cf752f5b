//! A pattern for the key `files` that matches the tests of a folder, and none of its other files.

use globset::Glob;

/// So many characters of the other files' names are excluded, if nothing simpler fits.
const EXCLUDED_LENGTH: usize = 3;

/// A pattern that will also match tests that are added later. All `tests` end with `extension`, which is
/// empty or begins with a dot.
pub(super) fn open(tests: &[String], others: &[String], extension: &str) -> Option<String> {
    let stems = |names: &[String]| {
        Vec::from_iter(names.iter().filter_map(|it| it.strip_suffix(extension)).map(String::from))
    };
    let (test_stems, other_stems) = (stems(tests), stems(others));
    let start = literal(&fixed_start(&test_stems));
    let end = literal(&reversed(&fixed_start(&all_reversed(&test_stems))));
    let simple = [
        "*".to_owned(),
        format!("{start}*"),
        format!("*{end}"),
        format!("{start}[0-9]*"),
        format!("{start}*[0-9]{end}"),
    ];
    let other_start = common_start(&other_stems);
    let other_end = common_start(&all_reversed(&other_stems));
    let excluding = [
        excluding(&other_start, |same, next| format!("{same}[!{next}]*")),
        excluding(&other_end, |same, next| format!("*[!{next}]{}", reversed(same))),
    ];
    let patterns = simple.into_iter().chain(excluding.into_iter().flatten());
    let patterns = patterns.chain(["*_*".to_owned()]);
    patterns.map(|stem| stem + &literal(extension)).find(|pattern| {
        Glob::new(pattern).map(|glob| glob.compile_matcher()).is_ok_and(|glob| {
            tests.iter().all(|it| glob.is_match(it)) && !others.iter().any(|it| glob.is_match(it))
        })
    })
}

/// A pattern that matches only `names`.
pub(super) fn list(names: &[String]) -> String {
    format!("{{{}}}", Vec::from_iter(names.iter().map(|name| literal(name))).join(","))
}

/// A pattern for names that differ from `text` in one of its first characters. `differs` gives the pattern
/// for a name that has the `same` characters, and then not the `next` one.
fn excluding(text: &str, differs: fn(same: &str, next: char) -> String) -> Option<String> {
    let text = text.get(..EXCLUDED_LENGTH)?;
    let choices = text.char_indices().map(|(index, next)| differs(&text[..index], next));
    Some(format!("{{{}}}", Vec::from_iter(choices).join(",")))
}

fn common_start(names: &[String]) -> String {
    let common = |one: String, other: String| {
        one.chars().zip(other.chars()).map_while(|(a, b)| (a == b).then_some(a)).collect()
    };
    names.iter().cloned().reduce(common).unwrap_or_default()
}

/// The text before the number in all `names`. Any other common start may be chance, and gives no text.
fn fixed_start(names: &[String]) -> String {
    let common = common_start(names);
    let start = common.split(char::is_numeric).next().unwrap_or_default();
    let is_numbered = names.iter().all(|name| name[start.len()..].starts_with(char::is_numeric));
    if is_numbered { start.to_owned() } else { String::new() }
}

fn all_reversed(names: &[String]) -> Vec<String> {
    names.iter().map(|name| reversed(name)).collect()
}

fn reversed(text: &str) -> String {
    text.chars().rev().collect()
}

/// A pattern that matches `text`. Each special character becomes `?`, which needs no escape.
fn literal(text: &str) -> String {
    text.replace(['*', '[', ']', '{', '}', ',', '\\'], "?")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pattern_matches_later_tests_too() {
        for (tests, others, later) in [
            ("input1.txt input2.txt", "output1.txt", "input10.txt"),
            ("input1.txt", "input1_out.txt", "input20.txt"),
            ("10.txt 11.txt", "notes.txt", "2.txt"),
            ("a_example.txt a_simple.txt", "notes.txt", "big.txt"),
            ("big.txt small.txt", "README.txt", "Random.txt"),
            ("a_example.txt b_small.txt", "a_example_out.txt b_small_out.txt", "c_test.txt"),
        ] {
            let names = |text: &str| Vec::from_iter(text.split(' ').map(String::from));
            let pattern = open(&names(tests), &names(others), ".txt").unwrap();
            assert!(Glob::new(&pattern).unwrap().compile_matcher().is_match(later), "{pattern}");
        }
    }
}
