//! The HTML report.

mod data;

use harness::judge::{PointsRule, Prominence};
use serde_json::json;

use super::page::{FIND_SCRIPT, Page};
use crate::model::Analysis;
use crate::text::Document;
use crate::text::sections::{groups, leaderboard, metrics, paired, preamble, sweeps};

const PAGE: Page = Page {
    body: concat!(include_str!("../page/blocks.html"), include_str!("body.html")),
    style: include_str!("style.css"),
    scripts: &[
        FIND_SCRIPT,
        include_str!("tools.js"),
        include_str!("scales.js"),
        include_str!("plot.js"),
        include_str!("plots.js"),
        include_str!("detail.js"),
        include_str!("filter.js"),
        include_str!("tests.js"),
        include_str!("failures.js"),
    ],
};

/// The entire page. Its tables of solvers are the same as in `compare`. Its scripts draw the parts that
/// grow with the number of tests. `has_replay` says whether the problem can replay an output.
pub fn overview(analysis: &Analysis, has_replay: bool) -> anyhow::Result<String> {
    let comparison = &analysis.comparison;
    let card = |write: &dyn Fn(&mut Document)| {
        let mut document = Document::default();
        write(&mut document);
        document
    };
    let usual = analysis.partitions.is_empty().then(|| comparison.default_partitions());
    let partitions = usual.as_ref().unwrap_or(&analysis.partitions);
    let size = comparison.rules.attributes.iter().find(|spec| spec.prominence == Prominence::Size);
    let title = comparison.run_labels.join(" and ");
    let fields = json!({
        "title": title,
        "has_bounds": comparison.has_bounds(),
        "is_sum": comparison.scoring.rule == PointsRule::Sum,
        "is_rank": comparison.scoring.rule == PointsRule::Rank,
        "size": size.map(|spec| &spec.name),
        "preamble": card(&|card| {
            preamble::runs(card, comparison);
            preamble::tally(card, comparison);
        }),
        "leaderboard": card(&|card| leaderboard::in_full(card, comparison)),
        "metrics": card(&|card| metrics::write(card, comparison, &comparison.leaderboard())),
        "paired": card(&|card| paired::write(card, analysis)),
        "groups": card(&|card| groups::write(card, comparison, partitions)),
        "sweeps": card(&|card| sweeps::write(card, comparison)),
    });
    PAGE.render(
        &format!("{title} - party-bench report"),
        &fields,
        &data::of(comparison, has_replay),
    )
}
