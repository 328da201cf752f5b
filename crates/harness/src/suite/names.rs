//! Finding tests by what the user calls them.

use anyhow::{Result, bail};
use globset::Glob;
use util::integer::Ranges;
use util::suggest;

/// The indices of the `names` that match any of `wanted`, in order. Each of `wanted` must match some
/// test. `owner` says in the error whose tests these are, such as `run first`.
///
/// The first of these forms that matches any test is used: the full name; the file name, with or without
/// its extension; numbers and ranges such as `7` or `2-3,9`; a pattern such as `big/*`.
pub fn named(wanted: &[String], names: &[&str], owner: &str) -> Result<Vec<usize>> {
    let mut is_chosen = vec![false; names.len()];
    for text in wanted {
        let indices = matching_indices(text, names);
        if indices.is_empty() {
            let is_like_range = text.chars().all(|it| it.is_ascii_digit() || ".:,-".contains(it));
            let hint = if is_like_range && text.parse::<Ranges>().is_err() {
                "write a range as 1-12, with the lower number first".to_owned()
            } else {
                suggest::hint(text, names)
            };
            bail!("{owner} has no test `{text}`; {hint}");
        }
        indices.into_iter().for_each(|index| is_chosen[index] = true);
    }
    Ok((0..names.len()).filter(|&index| is_chosen[index]).collect())
}

/// Whether the user's text, read in one of the forms, matches the test with this index and name.
type Matcher<'text> = &'text dyn Fn(usize, &str) -> bool;

fn matching_indices(text: &str, names: &[&str]) -> Vec<usize> {
    let ranges = text.parse::<Ranges>().ok();
    let pattern = Glob::new(text).ok().map(|it| it.compile_matcher());
    let has_numbers = names.iter().any(|name| number(name).is_some());
    let matchers: [Matcher<'_>; 4] = [
        &|_, name| name == text,
        &|_, name| file_name(name) == text || (ranges.is_none() && stem(name) == text),
        &|index, name| {
            let number = if has_numbers { number(name) } else { Some(index as u64 + 1) };
            ranges.as_ref().zip(number).is_some_and(|(ranges, number)| ranges.contains(number))
        },
        &|_, name| pattern.iter().any(|it| it.is_match(name) || it.is_match(file_name(name))),
    ];
    let indices = matchers.into_iter().map(|matches| {
        Vec::from_iter((0..names.len()).filter(|&index| matches(index, names[index])))
    });
    indices.into_iter().find(|indices| !indices.is_empty()).unwrap_or_default()
}

fn file_name(name: &str) -> &str {
    name.rsplit('/').next().unwrap_or(name)
}

fn stem(name: &str) -> &str {
    file_name(name).rsplit_once('.').map_or(file_name(name), |(stem, _)| stem)
}

/// The last number in the name of a test's file.
fn number(name: &str) -> Option<u64> {
    let mut numbers = file_name(name).rsplit(|character: char| !character.is_ascii_digit());
    numbers.find(|digits| !digits.is_empty())?.parse().ok()
}

#[cfg(test)]
mod tests {
    use super::named;

    fn chosen(wanted: &str, names: &str) -> Result<String, String> {
        let names = Vec::from_iter(names.split(' '));
        let wanted = Vec::from_iter(wanted.split(' ').map(String::from));
        let indices = named(&wanted, &names, "it").map_err(|error| error.to_string())?;
        Ok(Vec::from_iter(indices.into_iter().map(|index| names[index])).join(" "))
    }

    #[test]
    fn a_test_is_found_by_name_number_range_or_pattern() {
        let party = "party.01.in party.02.in party.03.in big2/party.10.in";
        for (wanted, names, expected) in [
            ("party.02.in", party, "party.02.in"),
            ("party.10", party, "big2/party.10.in"),
            ("3 01 3", party, "party.01.in party.03.in"),
            ("2-3", party, "party.02.in party.03.in"),
            ("3-999,1", party, "party.01.in party.03.in big2/party.10.in"),
            ("big*", party, "big2/party.10.in"),
            ("party.?[01].in", party, "party.01.in big2/party.10.in"),
            ("0", "0000.txt 0001.txt 0010.txt", "0000.txt"),
            ("1-2", "1-2 1 2", "1-2"),
            ("a.txt", "a.txt b/a.txt", "a.txt"),
            ("2", "small middle large", "middle"),
        ] {
            assert_eq!(chosen(wanted, names).as_deref(), Ok(expected), "{wanted}");
        }
        for wanted in ["4", "3-2", "party.2.in", "1 [", "*.txt"] {
            assert!(chosen(wanted, party).unwrap_err().starts_with("it has no test"), "{wanted}");
        }
        for wanted in ["3-2", "1..2"] {
            assert!(chosen(wanted, party).unwrap_err().contains("write a range as"), "{wanted}");
        }
    }
}
