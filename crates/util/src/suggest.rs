//! Hints for a misspelt name.

/// Below this similarity a guess misleads more often than it helps.
const LEAST_SIMILARITY: f64 = 0.7;
/// A run may have thousands of tests, and a message should not.
const MOST_LISTED: usize = 20;

/// What to say after "unknown name": the closest of `known`, or a list of them when none is close.
pub fn hint<Name: AsRef<str>>(given: &str, known: impl IntoIterator<Item = Name>) -> String {
    let known: Vec<String> = known.into_iter().map(|name| name.as_ref().to_owned()).collect();
    let given = given.to_lowercase();
    let closest = known
        .iter()
        .map(|name| (strsim::jaro(&given, &name.to_lowercase()), name))
        .filter(|&(similarity, _)| similarity > LEAST_SIMILARITY)
        .max_by(|a, b| a.0.total_cmp(&b.0));
    match closest {
        Some((_, name)) => format!("did you mean `{name}`?"),
        None if known.is_empty() => "there are none".to_owned(),
        None if known.len() > MOST_LISTED => {
            let (listed, more) = known.split_at(MOST_LISTED);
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
        assert_eq!(hint("xyz", [""; 0]), "there are none");
        assert!(hint("xyz", (1..=1000).map(|test| test.to_string())).ends_with(" 20 and 980 more"));
    }
}
