//! Sorting tests into bins.

use std::collections::BTreeMap;
use std::str::FromStr;

use super::attribute::{Attribute, Described, Reading, number};
use crate::model::error::CompareError;

/// Up to this many distinct numbers get a bin each. More are split into [`DEFAULT_BINS`] ranges.
const MAX_SINGLE_VALUES: usize = 6;
const DEFAULT_BINS: usize = 4;

/// `ATTRIBUTE`, or `ATTRIBUTE:EDGE,EDGE...`, where each edge is the number at which a bin begins. Two
/// of these with a comma between them make a table.
#[derive(Clone, Debug, Default, serde::Serialize)]
pub struct Grouping {
    attribute: String,
    edges: Vec<f64>,
    bins: Option<usize>,
    /// The grouping of the columns, if this one is for the rows of a table.
    #[serde(skip)]
    columns: Option<Box<Grouping>>,
}

/// Tests grouped by one attribute. The bins are ordered: numbers ascending, then words, then the tests
/// that lack the attribute.
#[derive(Debug)]
pub struct Partition {
    pub attribute: String,
    pub bins: Vec<Bin>,
    /// The rule that made the bins.
    pub grouping: Grouping,
    /// Set if the tests are grouped by two attributes. The bins are then the cells that have tests.
    pub cross: Option<Box<Cross>>,
}

/// The table of a partition by two attributes.
#[derive(Debug)]
pub struct Cross {
    pub rows: Partition,
    pub columns: Partition,
    /// The row and the column of each bin.
    pub cells: Vec<[usize; 2]>,
}

/// Tests with the same or similar values of the attribute.
#[derive(Debug)]
pub struct Bin {
    pub label: String,
    /// Indices into the tests that were grouped. Never empty.
    pub tests: Vec<usize>,
}

/// A test's attribute value, and the test's index.
type NumberedTest = (f64, usize);

impl Partition {
    /// Groups `tests` into the default bins.
    pub(crate) fn usual(attribute: Attribute, tests: &[impl Described]) -> Self {
        Grouping::default().by(attribute, tests)
    }

    /// Splits each bin by `columns`. Both partitions are of this many `tests`.
    fn crossed(self, columns: Self, tests: usize) -> Self {
        let mut places = vec![[0; 2]; tests];
        for (side, partition) in [&self, &columns].into_iter().enumerate() {
            for (index, bin) in partition.bins.iter().enumerate() {
                bin.tests.iter().for_each(|&test| places[test][side] = index);
            }
        }
        let mut cells: BTreeMap<[usize; 2], Vec<usize>> = BTreeMap::new();
        places
            .into_iter()
            .enumerate()
            .for_each(|(test, place)| cells.entry(place).or_default().push(test));
        let bin = |(&[row, column], tests): (&[usize; 2], &Vec<usize>)| Bin {
            label: format!("{},{}", self.bins[row].label, columns.bins[column].label),
            tests: tests.clone(),
        };
        Self {
            attribute: format!("{},{}", self.attribute, columns.attribute),
            bins: cells.iter().map(bin).collect(),
            grouping: self.grouping.clone(),
            cross: Some(Box::new(Cross {
                rows: self,
                columns,
                cells: cells.into_keys().collect(),
            })),
        }
    }

    /// A column heading: the bin's label and its number of tests.
    pub fn heading(&self, bin: &Bin) -> String {
        format!("{} {} ({})", self.attribute, bin.label, bin.tests.len())
    }
}

impl Grouping {
    /// Asks for at most `bins` ranges with about as many tests in each, unless edges were given.
    pub fn with_bins(self, bins: Option<usize>) -> Self {
        Self { bins, columns: self.columns.map(|it| Box::new(it.with_bins(bins))), ..self }
    }

    pub fn sort(
        &self,
        known: &[Attribute],
        tests: &[impl Described],
    ) -> Result<Partition, CompareError> {
        let rows = self.by(Attribute::find(&self.attribute, known)?, tests);
        match &self.columns {
            Some(columns) => Ok(rows.crossed(columns.sort(known, tests)?, tests.len())),
            None => Ok(rows),
        }
    }

    fn by(&self, attribute: Attribute, tests: &[impl Described]) -> Partition {
        let (mut numbers, mut lacking) = (Vec::new(), Vec::new());
        let mut words: BTreeMap<String, Vec<usize>> = BTreeMap::new();
        for (index, test) in tests.iter().enumerate() {
            match attribute.of(test) {
                // Round first, so that two bins cannot get the same label.
                Some(Reading(Some(number), _)) if self.edges.is_empty() => {
                    numbers.push((rounded(number), index))
                }
                Some(Reading(Some(number), _)) => numbers.push((number, index)),
                Some(Reading(None, word)) => words.entry(word).or_default().push(index),
                None => lacking.push(index),
            }
        }
        numbers.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut bins =
            if self.edges.is_empty() { self.by_count(&numbers) } else { self.by_edges(&numbers) };
        bins.extend(words.into_iter().map(|(label, tests)| Bin { label, tests }));
        bins.extend((!lacking.is_empty()).then(|| Bin { label: "none".into(), tests: lacking }));
        Partition {
            attribute: attribute.name().to_owned(),
            bins,
            grouping: self.clone(),
            cross: None,
        }
    }

    /// Equal numbers always share a bin.
    fn by_count(&self, sorted: &[NumberedTest]) -> Vec<Bin> {
        let values = sorted.chunk_by(|a, b| a.0 == b.0).count();
        let usual = if values <= MAX_SINGLE_VALUES { values } else { DEFAULT_BINS };
        let wanted = self.bins.unwrap_or(usual);
        let (mut rest, mut bins) = (sorted, Vec::new());
        while !rest.is_empty() {
            let share = if values <= wanted { 1 } else { rest.len().div_ceil(wanted - bins.len()) };
            let (low, high) = (rest[0].0, rest[share - 1].0);
            let (taken, left) = rest.split_at(rest.partition_point(|&(value, _)| value <= high));
            let label = if low == high { low.to_string() } else { format!("{low}..{high}") };
            bins.push(bin(label, taken));
            rest = left;
        }
        bins
    }

    fn by_edges(&self, sorted: &[NumberedTest]) -> Vec<Bin> {
        let passed = |value: f64| self.edges.partition_point(|&edge| edge <= value);
        let label = |passed: usize| match (self.edges[..passed].last(), self.edges.get(passed)) {
            (Some(low), Some(high)) => format!("{low}..<{high}"),
            (Some(low), None) => format!(">={low}"),
            (None, _) => format!("<{}", self.edges[0]),
        };
        let shares = sorted.chunk_by(|a, b| passed(a.0) == passed(b.0));
        shares.map(|share| bin(label(passed(share[0].0)), share)).collect()
    }
}

impl FromStr for Grouping {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        // After a comma, a word is a second attribute and a number is an edge.
        let starts_name = |&(at, _): &(usize, &str)| {
            text[at + 1..].trim_start().starts_with(|it: char| it.is_alphabetic() || it == '_')
        };
        if let Some((at, _)) = text.match_indices(',').find(starts_name) {
            let columns: Self = text[at + 1..].parse()?;
            let rows: Self = text[..at].parse()?;
            return match columns.columns {
                None if rows.attribute == columns.attribute => {
                    Err("a table needs two different attributes".to_owned())
                }
                None => Ok(Self { columns: Some(Box::new(columns)), ..rows }),
                Some(_) => {
                    Err("a table has only two attributes; repeat --group-by for more".to_owned())
                }
            };
        }
        let (name, edges) = text.split_once([':', '=']).map_or((text, None), |(a, b)| (a, Some(b)));
        let edge = |edge| {
            number(edge).ok_or(format!(
                "`{edge}` is not a number; write the edges of the groups as in N:50,100"
            ))
        };
        let edges = edges.into_iter().flat_map(|edges| edges.split(','));
        let mut edges = edges.map(edge).collect::<Result<Vec<f64>, _>>()?;
        edges.sort_by(f64::total_cmp);
        Ok(Self { attribute: name.trim().to_owned(), edges, bins: None, columns: None })
    }
}

fn bin(label: String, tests: &[NumberedTest]) -> Bin {
    Bin { label, tests: tests.iter().map(|&(_, index)| index).collect() }
}

/// Keeps an integer exact, and rounds any other number to three significant digits.
fn rounded(value: f64) -> f64 {
    let shown = if value.fract() == 0.0 { None } else { format!("{value:.2e}").parse().ok() };
    shown.unwrap_or(value)
}

#[cfg(test)]
mod tests {
    use harness::judge::Attributes;
    use harness::suite::Test;

    use super::*;
    use crate::fixtures;

    fn headings_of(tests: &[Test], grouping: &str, bins: Option<usize>) -> String {
        let run = fixtures::run("a", &[("dp", "1")]);
        let known = Attribute::all(&run.manifest().rules, tests);
        let grouping = grouping.parse::<Grouping>().unwrap().with_bins(bins);
        let partition = grouping.sort(&known, tests).unwrap();
        Vec::from_iter(partition.bins.iter().map(|bin| partition.heading(bin))).join(", ")
    }

    fn headings(grouping: &str, bins: Option<usize>) -> String {
        headings_of(&Vec::from_iter((0..10).map(fixtures::test)), grouping, bins)
    }

    #[test]
    fn many_numbers_are_cut_into_ranges_and_few_get_a_bin_each() {
        assert_eq!(headings("n", None), "N 10..30 (3), N 40..60 (3), N 70..80 (2), N 90..100 (2)");
        assert_eq!(headings("N", Some(2)), "N 10..50 (5), N 60..100 (5)");
        assert_eq!(headings("group", None), "group 1 (2), group 2 (8)");
        assert_eq!(headings("crowding", Some(1)), "crowding 0.333..3.33 (10)");
    }

    #[test]
    fn numbers_that_read_the_same_share_a_bin_and_no_test_is_lost() {
        let tests = [Some(0.4991), None, Some(0.4992)].map(|crowding| Test {
            attributes: crowding.map(|crowding| Attributes::default().with("crowding", crowding)),
            ..fixtures::test(0)
        });
        assert_eq!(headings_of(&tests, "crowding", None), "crowding 0.499 (2), crowding none (1)");
    }

    #[test]
    fn edges_begin_bins_and_empty_bins_are_dropped() {
        assert_eq!(headings("N:50,30,1000", None), "N <30 (2), N 30..<50 (2), N 50..<1000 (6)");
    }

    #[test]
    fn two_attributes_make_a_bin_for_each_pair_that_has_tests() {
        let cells = "N,group <30,1 (2), N,group 30..<60,2 (3), N,group >=60,2 (5)";
        assert_eq!(headings("n:30,60, group", None), cells);
        assert!("N,P,K".parse::<Grouping>().is_err());
    }

    #[test]
    fn words_get_a_bin_each() {
        assert_eq!(headings("terrain", None), "terrain hills (5), terrain maze (5)");
    }
}
