//! The HTML report.

mod data;

use harness::judge::{Goal, PointsRule, Prominence};
use serde_json::json;

use super::page::Page;
use crate::model::{Analysis, Reference};
use crate::text::Document;
use crate::text::sections::{groups, leaderboard, metrics, paired, preamble, sweeps};

const PAGE: Page = Page {
    body: concat!(include_str!("../page/blocks.html"), include_str!("body.html")),
    style: concat!(include_str!("../page/blocks.css"), include_str!("style.css")),
    scripts: &[
        include_str!("tools.js"),
        include_str!("numbers.js"),
        include_str!("standings.js"),
        include_str!("grouping.js"),
        include_str!("blocks.js"),
        include_str!("baseline.js"),
        include_str!("summaries.js"),
        include_str!("cross.js"),
        include_str!("scales.js"),
        include_str!("plot.js"),
        include_str!("plots.js"),
        include_str!("detail.js"),
        include_str!("tests.js"),
        include_str!("failures.js"),
        include_str!("filter.js"),
        include_str!("selection.js"),
    ],
};

const SERVED_SCRIPTS: [&str; 3] =
    [include_str!("viewer.js"), include_str!("changes.js"), include_str!("refresh.js")];

/// What a page of `report --serve` has in addition.
pub struct ServedReport<'a> {
    /// Changes when the content of the page does.
    pub version: &'a str,
    /// How to name each of the compared runs to the server.
    pub runs: &'a [String],
    /// If not, a large page has only its first tests, and loads the others once it is shown.
    pub has_all_tests: bool,
}

/// The entire page. Its tables of solvers are the same as in `compare`. Its scripts draw the parts that
/// grow with the number of tests, and compute the tables again for the page's filter. `has_replay` says
/// whether the problem can replay an output.
pub fn overview(
    analysis: &Analysis,
    has_replay: bool,
    served: Option<&ServedReport<'_>>,
) -> anyhow::Result<String> {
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
    let (has_rivals, has_points) = (comparison.solvers.len() > 1, !comparison.is_unopposed());
    let is_out_of_100 = has_points && comparison.scoring.rule != PointsRule::Sum;
    let fields = json!({
        "title": title,
        "is_served": served.is_some(),
        "has_bounds": comparison.has_bounds(),
        "has_rivals": has_rivals,
        "has_points": has_points,
        "is_out_of_100": is_out_of_100,
        "is_lower_better": !is_out_of_100 && comparison.scoring.goal == Goal::Min,
        "is_rank": comparison.scoring.rule == PointsRule::Rank,
        "is_against_best": comparison.reference == Reference::Best,
        "size": size.map(|spec| &spec.name),
        "runs": card(&|card| preamble::runs(card, comparison)),
        "tally": card(&|card| preamble::tally(card, comparison)),
        "leaderboard": card(&|card| leaderboard::in_full(card, comparison)),
        "metrics": card(&|card| metrics::write(card, comparison, &comparison.leaderboard())),
        "paired": card(&|card| paired::write(card, analysis)),
        "conclusions": Vec::from_iter(analysis.pairs.iter().map(|pair| &pair.verdict)),
        "groups": card(&|card| groups::write(card, comparison, partitions.iter().filter(|it| it.cross.is_none()))),
        "sweeps": card(&|card| sweeps::write(card, comparison)),
    });
    PAGE.render_with(
        &format!("{title} - party-bench report"),
        &fields,
        &data::of(analysis, partitions, has_replay, served),
        served.map(|served| (served.version, &SERVED_SCRIPTS[..])),
    )
}
