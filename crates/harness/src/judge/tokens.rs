//! Kattis's default validator, which compares an output with the answer word by word.

use serde::{Deserialize, Serialize};
use util::{suggest, text};

use super::{Judgement, Verdict};

const FLAGS: [&str; 5] = [
    "case_sensitive",
    "space_change_sensitive",
    "float_tolerance",
    "float_absolute_tolerance",
    "float_relative_tolerance",
];

/// How closely an output must match the answer.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Tolerance {
    is_case_sensitive: bool,
    is_space_sensitive: bool,
    absolute: Option<f64>,
    relative: Option<f64>,
}

impl Tolerance {
    /// Reads the validator's flags, as a Kattis package gives them.
    pub(crate) fn from_flags(flags: &[String]) -> Result<Self, String> {
        let (mut tolerance, mut words) = (Self::default(), flags.iter());
        while let Some(flag) = words.next() {
            let mut number = || {
                let number = words.next().and_then(|word| float(word.as_bytes()));
                let missing = || format!("`{flag}` needs a number after it, such as 1e-6");
                number.filter(|&number| number >= 0.0).map(Some).ok_or_else(missing)
            };
            match flag.as_str() {
                "case_sensitive" => tolerance.is_case_sensitive = true,
                "space_change_sensitive" => tolerance.is_space_sensitive = true,
                "float_tolerance" => [tolerance.absolute, tolerance.relative] = [number()?; 2],
                "float_absolute_tolerance" => tolerance.absolute = number()?,
                "float_relative_tolerance" => tolerance.relative = number()?,
                _ => {
                    let hint = suggest::hint(flag, FLAGS);
                    return Err(format!("the default validator has no flag `{flag}`; {hint}"));
                }
            }
        }
        Ok(tolerance)
    }

    pub(crate) fn judge(&self, output: &[u8], answer: &[u8]) -> Judgement {
        let (mut ours, mut theirs) = (self.tokens(output), self.tokens(answer));
        let shown = |token: Option<(usize, &[u8])>| match token {
            Some((_, token)) => format!("{:?}", text::excerpt(&String::from_utf8_lossy(token))),
            None => "nothing more".to_owned(),
        };
        loop {
            match (ours.next(), theirs.next()) {
                (None, None) => return Judgement::ok(1_u64),
                (Some((_, found)), Some((_, expected))) if self.matches(found, expected) => {}
                (found, expected) => {
                    let before = &output[..found.map_or(output.trim_ascii_end().len(), |it| it.0)];
                    let line = before.split(|&byte| byte == b'\n').count();
                    let (found, expected) = (shown(found), shown(expected));
                    let message = format!(
                        "line {line} of the output has {found}, but the answer has {expected}"
                    );
                    return Judgement::failure(Verdict::Invalid, message);
                }
            }
        }
    }

    /// Each word with its offset. If spaces matter, the spaces between two words are a token too.
    fn tokens<'text>(&self, text: &'text [u8]) -> impl Iterator<Item = (usize, &'text [u8])> {
        let is_space = |byte: &u8| b" \t\n\r\x0b\x0c".contains(byte);
        let runs = text.chunk_by(move |one, next| is_space(one) == is_space(next));
        let with_offsets = runs.scan(0, |end, run| {
            *end += run.len();
            Some((*end - run.len(), run))
        });
        with_offsets.filter(move |(_, run)| self.is_space_sensitive || !is_space(&run[0]))
    }

    fn matches(&self, found: &[u8], expected: &[u8]) -> bool {
        match self.absolute.or(self.relative).and_then(|_| float(expected)) {
            Some(expected) => float(found).is_some_and(|found| {
                let errors = [self.absolute, self.relative.map(|share| share * expected.abs())];
                errors.into_iter().flatten().any(|error| (found - expected).abs() <= error)
            }),
            None if self.is_case_sensitive => found == expected,
            None => found.eq_ignore_ascii_case(expected),
        }
    }
}

fn float(token: &[u8]) -> Option<f64> {
    str::from_utf8(token).ok()?.parse().ok().filter(|number: &f64| number.is_finite())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn judge(flags: &str, output: &str, answer: &str) -> Judgement {
        let flags = Vec::from_iter(flags.split_whitespace().map(String::from));
        Tolerance::from_flags(&flags).unwrap().judge(output.as_bytes(), answer.as_bytes())
    }

    #[test]
    fn each_flag_changes_what_is_accepted() {
        for (flags, output, answer, is_accepted) in [
            ("", " YES\r\n1  2", "yes 1\n2\n", true),
            ("", "1 2 3", "1 2", false),
            ("", "1", "1 2", false),
            ("", "1.0", "1", false),
            ("case_sensitive", "YES", "yes", false),
            ("space_change_sensitive", "1  2\n", "1 2\n", false),
            ("space_change_sensitive", "A 2\n", "a 2\n", true),
            ("float_absolute_tolerance 0.1", "100.05 x", "100 X", true),
            ("float_absolute_tolerance 0.1", "101", "100", false),
            ("float_relative_tolerance 0.1", "101", "100", true),
            ("float_relative_tolerance 0.1", "0.01", "0", false),
            ("float_tolerance 0.1", "1e-2 101", "0 100", true),
            ("float_tolerance 0.1", "nan", "1", false),
        ] {
            let verdict = judge(flags, output, answer).verdict;
            assert_eq!(verdict == Verdict::Ok, is_accepted, "{flags}: {output}");
        }
    }

    #[test]
    fn a_difference_is_located_and_a_wrong_flag_is_refused() {
        let message = judge("", "1\n2 4\n", "1 2 3").message;
        assert_eq!(message, r#"line 2 of the output has "4", but the answer has "3""#);
        for flags in [&["float_tolerance"][..], &["float_tolerance", "-1"], &["case"]] {
            assert!(
                Tolerance::from_flags(&Vec::from_iter(flags.iter().map(|&it| it.into()))).is_err()
            );
        }
    }
}
