//! Sorting tests into bins.

use std::collections::BTreeMap;
use std::str::FromStr;

use super::attribute::{Attribute, Value, number};
use crate::report::comparison::Row;

/// Up to this many different numbers get a bin each; more are cut into [`USUAL_BINS`] ranges.
const MOST_SINGLE_VALUES: usize = 6;
const USUAL_BINS: usize = 4;

/// `PROPERTY`, or `PROPERTY:EDGE,EDGE...` to say where the bins of a number begin.
#[derive(Clone, Debug)]
pub(crate) struct Grouping {
    attribute: Attribute,
    edges: Vec<f64>,
    bins: Option<usize>,
}

/// Some tests that are alike. Never empty.
pub(in crate::report) struct Bin<'r, 'a> {
    pub(in crate::report) label: String,
    pub(in crate::report) rows: Vec<&'r Row<'a>>,
}

type Numbered<'r, 'a> = (f64, &'r Row<'a>);

impl Grouping {
    pub(in crate::report) const BY_GROUP: Self =
        Self { attribute: Attribute::Group, edges: Vec::new(), bins: None };

    /// Asks for at most `bins` ranges with about as many tests in each, unless edges were given.
    pub(crate) fn with_bins(self, bins: Option<usize>) -> Self {
        Self { bins, ..self }
    }

    pub(crate) fn attribute(&self) -> &Attribute {
        &self.attribute
    }

    /// Numbers in rising order, then words, then the tests that lack the property.
    pub(in crate::report) fn bins<'r, 'a>(&self, rows: &'r [Row<'a>]) -> Vec<Bin<'r, 'a>> {
        let (mut numbers, mut lacking) = (Vec::new(), Vec::new());
        let mut words: BTreeMap<String, Vec<&Row>> = BTreeMap::new();
        for row in rows {
            match self.attribute.of(row.test) {
                // Numbers that read the same must not head two bins.
                Some(Value::Number(number)) if self.edges.is_empty() => {
                    numbers.push((rounded(number), row))
                }
                Some(Value::Number(number)) => numbers.push((number, row)),
                Some(Value::Word(word)) => words.entry(word).or_default().push(row),
                None => lacking.push(row),
            }
        }
        numbers.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut bins =
            if self.edges.is_empty() { self.by_count(&numbers) } else { self.by_edges(&numbers) };
        bins.extend(words.into_iter().map(|(label, rows)| Bin { label, rows }));
        bins.extend((!lacking.is_empty()).then(|| Bin { label: "none".to_owned(), rows: lacking }));
        bins
    }

    /// The bin's label with its size, for the top of a column.
    pub(in crate::report) fn heading(&self, bin: &Bin) -> String {
        format!("{} {} ({})", self.attribute, bin.label, bin.rows.len())
    }

    /// Equal numbers always share a bin.
    fn by_count<'r, 'a>(&self, sorted: &[Numbered<'r, 'a>]) -> Vec<Bin<'r, 'a>> {
        let values = sorted.chunk_by(|a, b| a.0 == b.0).count();
        let usual = if values <= MOST_SINGLE_VALUES { values } else { USUAL_BINS };
        let wanted = self.bins.unwrap_or(usual);
        let (mut rest, mut bins) = (sorted, Vec::new());
        while !rest.is_empty() {
            let share = if values <= wanted { 1 } else { rest.len().div_ceil(wanted - bins.len()) };
            let (low, high) = (rest[0].0, rest[share - 1].0);
            let (taken, left) = rest.split_at(rest.partition_point(|&(value, _)| value <= high));
            bins.push(bin(
                if low == high { low.to_string() } else { format!("{low}..{high}") },
                taken,
            ));
            rest = left;
        }
        bins
    }

    fn by_edges<'r, 'a>(&self, sorted: &[Numbered<'r, 'a>]) -> Vec<Bin<'r, 'a>> {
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
        let (name, edges) = text.split_once([':', '=']).map_or((text, None), |(a, b)| (a, Some(b)));
        let edge = |edge| number(edge).ok_or(format!("`{edge}` is not a number, as in N:50,100"));
        let edges = edges.into_iter().flat_map(|edges| edges.split(','));
        let mut edges = edges.map(edge).collect::<Result<Vec<f64>, _>>()?;
        edges.sort_by(f64::total_cmp);
        Ok(Self { attribute: Attribute::named(name), edges, bins: None })
    }
}

fn bin<'r, 'a>(label: String, rows: &[Numbered<'r, 'a>]) -> Bin<'r, 'a> {
    Bin { label, rows: rows.iter().map(|&(_, row)| row).collect() }
}

/// A whole number in full, any other to three digits.
fn rounded(value: f64) -> f64 {
    let shown = if value.fract() == 0.0 { None } else { format!("{value:.2e}").parse().ok() };
    shown.unwrap_or(value)
}

#[cfg(test)]
mod tests {
    use super::Grouping;
    use crate::harness::store::Run;
    use crate::report::comparison::Comparison;
    use crate::report::fixtures;

    fn headings(grouping: &str, bins: Option<usize>) -> String {
        let run = fixtures::run("a", &[("dp", &["1"; 10].join(" "))]);
        let grouping = grouping.parse::<Grouping>().unwrap().with_bins(bins);
        let comparison = Comparison::of_run(&run);
        let bins = grouping.bins(&comparison.rows);
        bins.iter().map(|bin| grouping.heading(bin)).collect::<Vec<_>>().join(", ")
    }

    #[test]
    fn many_numbers_are_cut_into_ranges_and_few_get_a_bin_each() {
        assert_eq!(headings("n", None), "N 10..30 (3), N 40..60 (3), N 70..80 (2), N 90..100 (2)");
        assert_eq!(headings("N", Some(2)), "N 10..50 (5), N 60..100 (5)");
        assert_eq!(headings("group", None), "group 1 (2), group 2 (8)");
        assert_eq!(headings("crowding", Some(1)), "crowding 0.333..3.33 (10)");
    }

    #[test]
    fn numbers_that_read_the_same_share_a_bin() {
        let run = fixtures::run("a", &[("dp", "1 1")]);
        let mut manifest = run.manifest().clone();
        for (test, crowding) in manifest.tests.iter_mut().zip([0.4991, 0.4992]) {
            test.shape.as_mut().unwrap().crowding = crowding;
        }
        let run = Run::new("a".into(), manifest, Vec::new(), Vec::new());
        let comparison = Comparison::of_run(&run);
        let bins = "crowding".parse::<Grouping>().unwrap().bins(&comparison.rows);
        assert_eq!(Vec::from_iter(bins.iter().map(|bin| &bin.label)), ["0.499"]);
    }

    #[test]
    fn edges_begin_bins_and_empty_bins_are_dropped() {
        assert_eq!(headings("N:50,30,1000", None), "N <30 (2), N 30..<50 (2), N 50..<1000 (6)");
    }

    #[test]
    fn words_get_a_bin_each_and_no_test_is_lost() {
        assert_eq!(headings("terrain", None), "terrain hills (5), terrain maze (5)");
        assert_eq!(headings("venues", None), "venues none (10)");
    }
}
