//! Hints for a misspelt name.

/// Below this similarity, a suggestion misleads more often than it helps.
const MIN_SIMILARITY: f64 = 0.7;
/// A run may have thousands of tests, which is too many to list in a message.
const MAX_LISTED: usize = 20;

/// The name in `known` that `given` may be a misspelling of.
pub fn closest<'a>(given: &str, known: impl IntoIterator<Item = &'a String>) -> Option<&'a String> {
    let given = given.to_lowercase();
    let rated = known.into_iter().map(|name| (strsim::jaro(&given, &name.to_lowercase()), name));
    let close = rated.filter(|&(similarity, _)| similarity > MIN_SIMILARITY);
    close.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, name)| name)
}

/// The text that follows "unknown name": the closest name in `known`, or a list if no name is close.
pub fn hint<Name: AsRef<str>>(given: &str, known: impl IntoIterator<Item = Name>) -> String {
    let known: Vec<String> = known.into_iter().map(|name| name.as_ref().to_owned()).collect();
    match closest(given, &known) {
        Some(name) => format!("did you mean `{name}`?"),
        None if known.is_empty() => "there are none to choose from".to_owned(),
        None if known.len() > MAX_LISTED => {
            let (listed, more) = known.split_at(MAX_LISTED);
            format!("expected one of: {} and {} more", listed.join(", "), more.len())
        }
        None => format!("expected one of: {}", known.join(", ")),
    }
}

#[cfg(test)]
mod tests {
    use super::hint;

    #[test]
    fn a_near_miss_gets_the_closest_name_and_a_wild_guess_gets_the_list() {
        assert_eq!(hint("Baem", ["greedy", "beam"]), "did you mean `beam`?");
        assert_eq!(hint("xyz", ["greedy", "beam"]), "expected one of: greedy, beam");
        assert_eq!(hint("xyz", [""; 0]), "there are none to choose from");
        assert!(hint("xyz", (1..=1000).map(|test| test.to_string())).ends_with(" 20 and 980 more"));
    }
}
