//! The HTML report.

mod data;

use serde_json::json;

use super::analysis::Analysis;
use super::layout::Document;
use super::page::Page;
use super::sections::{duels, groups, leaderboard, preamble, sweeps};
use super::selection::Grouping;

const PAGE: Page = Page {
    body: include_str!("body.html"),
    style: include_str!("style.css"),
    scripts: &[
        include_str!("../page/find.js"),
        include_str!("tools.js"),
        include_str!("scales.js"),
        include_str!("plot.js"),
        include_str!("plots.js"),
        include_str!("detail.js"),
        include_str!("tests.js"),
        include_str!("failures.js"),
    ],
};

/// The whole page. Its tables of strategies are those of `compare`; its scripts draw whatever
/// grows with the number of tests.
pub(crate) fn overview(analysis: &Analysis) -> anyhow::Result<String> {
    let comparison = &analysis.comparison;
    let card = |write: &dyn Fn(&mut Document)| {
        let mut document = Document::default();
        write(&mut document);
        document
    };
    let by_group = [Grouping::BY_GROUP];
    let groupings = if analysis.groupings.is_empty() { &by_group } else { &analysis.groupings[..] };
    let title = comparison.run_labels.join(" and ");
    let fields = json!({
        "title": title,
        "has_bounds": comparison.has_bounds(),
        "preamble": card(&|card| {
            preamble::runs(card, comparison);
            preamble::tally(card, comparison);
        }),
        "leaderboard": card(&|card| leaderboard::in_full(card, comparison)),
        "duels": card(&|card| duels::write(card, &analysis.duels)),
        "groups": card(&|card| groupings.iter().for_each(|by| groups::write(card, comparison, by))),
        "sweeps": card(&|card| sweeps::write(card, comparison)),
    });
    PAGE.render(&format!("{title} - party-bench report"), &fields, &data::of(comparison))
}
