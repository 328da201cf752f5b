//! Which metrics a comparison shows.

use std::cmp::Reverse;
use std::collections::HashMap;

use harness::judge::Score;
use harness::store::Run;
use os::MAX_METRICS;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};
use serde_json::value::RawValue;
use util::fields::Fields;

use crate::model::selection::{MetricSpec, Reading};

/// The metrics of `runs`, in order of first appearance. Only the most common are kept, so that no view
/// grows with the number of jobs if each job reports different names.
pub(super) fn of_runs(runs: &[Run]) -> Vec<MetricSpec<'_>> {
    let mut found: HashMap<&str, (usize, usize, bool)> = HashMap::new();
    for (name, value) in runs.iter().flat_map(Run::records).flat_map(|(_, one)| one.metrics.iter())
    {
        let next = found.len();
        let (_, jobs, is_numeric) = found.entry(name).or_insert((next, 0, true));
        *jobs += 1;
        *is_numeric &= value.number().is_some();
    }
    let mut found = Vec::from_iter(found);
    found.sort_by_key(|&(_, (index, jobs, _))| (Reverse(jobs), index));
    found.truncate(2 * MAX_METRICS);
    found.sort_by_key(|&(_, (index, ..))| index);
    found.into_iter().map(|(name, (.., is_numeric))| MetricSpec { name, is_numeric }).collect()
}

/// Metrics by name. JSON has them as an object of numbers and texts.
#[derive(Clone, Debug, Default)]
pub struct MetricReadings(pub Vec<(String, Reading)>);

impl MetricReadings {
    pub fn new(metrics: &[MetricSpec], read: impl Fn(&str) -> Option<Reading>) -> Self {
        Self(metrics.iter().filter_map(|it| Some((it.name.to_owned(), read(it.name)?))).collect())
    }

    pub fn get(&self, wanted: &str) -> Option<&Reading> {
        self.0.iter().find_map(|(name, reading)| (name == wanted).then_some(reading))
    }
}

impl<'de> Deserialize<'de> for MetricReadings {
    fn deserialize<Json: Deserializer<'de>>(json: Json) -> Result<Self, Json::Error> {
        let reading = |name: &str, raw: &RawValue| {
            let reading = match raw.get().parse::<Score>() {
                Ok(number) => Reading(Some(number.approximate()), raw.get().to_owned()),
                Err(_) => {
                    Reading(None, serde_json::from_str(raw.get()).map_err(de::Error::custom)?)
                }
            };
            Ok((name.to_owned(), reading))
        };
        let fields = Fields::<Box<RawValue>>::deserialize(json)?;
        fields.iter().map(|(name, raw)| reading(name, raw)).collect::<Result<_, _>>().map(Self)
    }
}

impl Serialize for MetricReadings {
    fn serialize<Output: Serializer>(&self, output: Output) -> Result<Output::Ok, Output::Error> {
        #[derive(Serialize)]
        #[serde(untagged)]
        enum Plain<'a> {
            Number(Score),
            Text(&'a str),
        }
        output.collect_map(self.0.iter().map(|(name, Reading(number, text))| {
            // Only the text has all the digits of a large integer.
            let exact = |number| text.parse().ok().filter(|it: &Score| it.approximate() == number);
            let number = number.map(|number| exact(number).unwrap_or(Score::real(number)));
            (name, number.map_or(Plain::Text(text), Plain::Number))
        }))
    }
}
