//! What the header of a column says about its contents.

use crate::judge::Goal;

const TEST_WORDS: &str =
    "test testcase instance name file filename input case seed problem dataset";
const SCORE_WORDS: &str = "score best cost ub lb upper lower bks bkv optimum optima optimal opt objective obj value point";
/// These words may stand beside the others, as in `best known solution` or `test id`.
const FILLERS: &str = "known solution bound so far top high total final id no number data set";

pub(super) fn names_tests(header: &str) -> bool {
    consists_of(header, TEST_WORDS)
}

pub(super) fn names_scores(header: &str) -> bool {
    consists_of(header, SCORE_WORDS)
}

/// Whether the column has bounds that no output may have reached, such as `LB` if the goal is `min`.
pub(super) fn names_limits(header: &str, goal: Goal) -> bool {
    consists_of(header, if goal == Goal::Min { "lb lower" } else { "ub upper" })
}

/// Whether `header` has some of `wanted`, and otherwise only fillers. So `best time` is not a score.
fn consists_of(header: &str, wanted: &str) -> bool {
    let header = header.split(['(', '[']).next().unwrap_or_default().to_lowercase();
    let words = header.split(|it: char| !it.is_alphanumeric()).filter(|word| !word.is_empty());
    let is_in = |list: &str, word: &str| {
        list.split(' ').any(|it| it == word || Some(it) == word.strip_suffix('s'))
    };
    words.clone().any(|word| is_in(wanted, word))
        && words.clone().all(|word| is_in(wanted, word) || is_in(FILLERS, word))
}
