//! The rules of `party` and the attributes of its tests, in the harness's types.

use std::collections::BTreeMap;

use harness::judge::{
    AttributeSpec, Attributes, Goal, Input, Judging, PointsRule, Prominence, Rules, ScoreReading,
};
use party::problem::{Instance, Party, Time};

/// The files that the contest's programs read and write.
pub(crate) const INPUT: &str = "party.in";
pub(crate) const OUTPUT: &str = "party.out";

pub(crate) fn rules() -> Rules {
    use Prominence::{Category, Nowhere, Size};
    let attributes =
        [("group", Category), ("N", Size), ("P", Size), ("K", Size), ("crowding", Nowhere)];
    let attribute = |(name, prominence): (&str, _)| AttributeSpec {
        name: name.to_owned(),
        key: name.to_lowercase(),
        prominence,
    };
    Rules {
        name: "party".to_owned(),
        goal: Goal::Max,
        points: PointsRule::Squared,
        attributes: attributes.map(attribute).into(),
        leading_numbers: Vec::new(),
        test_files: None,
        input_file: Some(INPUT.to_owned()),
        output_file: Some(OUTPUT.to_owned()),
        has_test_placeholders: false,
        judging: Judging::Checker,
        interactor_files: BTreeMap::new(),
        answers: None,
        generator: None,
        stop_signal: None,
        reading: ScoreReading::default(),
        judge_files: BTreeMap::new(),
        judge_imports: BTreeMap::new(),
        judge_ms: None,
        visualizer: None,
    }
}

/// `group` is the contest group that the suite gives; the default is the first group whose limits fit.
/// Crowding is the mean number of parties in progress, from time 0 to the end of the last party.
pub(crate) fn attributes(instance: &Instance, group: Option<u8>) -> Attributes {
    let parties = instance.parties();
    let total_length: Time = parties.iter().map(|party| party.length).sum();
    let last_end = parties.iter().map(Party::end).fold(1, Time::max);
    Attributes::default()
        .with("group", group.unwrap_or_else(|| instance.group()))
        .with("n", instance.terrain().size())
        .with("p", parties.len())
        .with("k", instance.shops().len())
        .with("crowding", total_length as f64 / last_end as f64)
}

/// Solvers get the test in a canonical format, whatever the encoding and white space of its file.
pub(super) fn input(instance: &Instance, group: Option<u8>) -> Input {
    let (n, p, k) = (instance.terrain().size(), instance.parties().len(), instance.shops().len());
    // This estimates the work: one term for the parties, and one for the paths from the shops.
    let weight = (200 * p + n * n * (k + 10)) as u64;
    Input {
        answer: Vec::new(),
        bytes: instance.to_string().into_bytes(),
        attributes: attributes(instance, group),
        weight,
    }
}
