//! The page of a tuning: its summary, its progress, and each parameter's effect. It has no script.

use harness::judge::ParameterRange;
use harness::store::Estimate;
use serde::Serialize;
use serde_json::json;

use super::page::Page;
use crate::model::TuningResult;
use crate::text::tuning_summary;

const PAGE: Page = Page {
    body: concat!(include_str!("../page/blocks.html"), include_str!("body.html")),
    style: concat!(include_str!("../overview/style.css"), include_str!("style.css")),
    scripts: &[],
};
/// The area of a plot, in SVG units.
const LEFT: f64 = 56.0;
const RIGHT: f64 = 320.0;
const TOP: f64 = 12.0;
const BOTTOM: f64 = 168.0;
/// A value is marked if its probability of failure is at least this high.
const MARKED_RISK: f64 = 0.2;
const MAX_LABELS: usize = 5;

#[derive(Serialize)]
struct Plot {
    caption: String,
    /// Whether a line joins the marks. Choices have no order, so they get no line.
    is_joined: bool,
    marks: Vec<Mark>,
    /// The x coordinate of the recommended value.
    best: Option<f64>,
    /// The labels of the x axis, each with its coordinate. `up` has those of the y axis.
    across: Vec<(f64, String)>,
    up: Vec<(f64, String)>,
}

#[derive(Serialize)]
struct Mark {
    x: f64,
    y: f64,
    is_risky: bool,
    title: String,
}

pub fn tuning_page(result: &TuningResult) -> anyhow::Result<String> {
    let TuningResult { solver, findings, .. } = result;
    let last = findings.milestones.last().map_or(1, |last| last.jobs.max(1)) as f64;
    let steps = findings.milestones.iter().map(|step| {
        (
            step.jobs as f64 / last,
            Estimate { value: step.jobs.to_string(), gain: step.gain, risk: 0.0 },
        )
    });
    let steps = Vec::from_iter(steps);
    let progress = plot(
        "number of jobs".to_owned(),
        &steps,
        y_range(steps.iter().map(|step| &step.1)),
        None,
        true,
    );

    // All effect plots share one scale, so that a parameter which matters little looks flat.
    let y_range = y_range(findings.effects.iter().flatten());
    let effect = |(index, estimates): (usize, &Vec<Estimate>)| {
        let range = &solver.ranges[index];
        let placed =
            estimates.iter().filter_map(|one| Some((across(range, &one.value)?, one.clone())));
        let best = findings.best.as_ref().and_then(|best| across(range, &best[index]));
        plot(
            solver.parameters[index].clone(),
            &Vec::from_iter(placed),
            y_range,
            best,
            range.choice_count().is_none(),
        )
    };
    let mut importance =
        Vec::from_iter(result.importance.iter().map(|(name, share)| (name, share.round())));
    importance.sort_by(|one, other| other.1.total_cmp(&one.1));
    let fields = json!({
        "title": result.run,
        "summary": tuning_summary(result),
        "progress": progress,
        "effects": Vec::from_iter(findings.effects.iter().enumerate().map(effect)),
        "importance": importance,
        "area": { "left": LEFT, "right": RIGHT, "top": TOP, "bottom": BOTTOM },
    });
    PAGE.render(&format!("{}: party-bench tuning", result.run), &fields, result)
}

/// The position of `value` on the x axis, from 0 to 1.
fn across(range: &ParameterRange, value: &str) -> Option<f64> {
    let position = range.position(value)?;
    Some(range.choice_count().map_or(position, |count| (position + 0.5) / count as f64))
}

/// The range of the y axis. It covers all the gains and 0, and is never empty.
fn y_range<'a>(estimates: impl Iterator<Item = &'a Estimate>) -> [f64; 2] {
    estimates.fold([-1e-3, 0.0], |[low, high], one| [one.gain.min(low), one.gain.max(high)])
}

fn plot(
    caption: String,
    estimates: &[(f64, Estimate)],
    [low, high]: [f64; 2],
    best: Option<f64>,
    is_joined: bool,
) -> Plot {
    let rounded = |position: f64| (position * 10.0).round() / 10.0;
    let x = |share: f64| rounded(LEFT + share * (RIGHT - LEFT));
    let y = |gain: f64| rounded(TOP + (high - gain) / (high - low) * (BOTTOM - TOP));
    let mark = |(share, Estimate { value, gain, risk }): &(f64, Estimate)| {
        let is_risky = *risk >= MARKED_RISK;
        let failing = if is_risky {
            format!(", and about {:.0} % of the jobs fail", 100.0 * risk)
        } else {
            String::new()
        };
        Mark {
            x: x(*share),
            y: y(*gain),
            is_risky,
            title: format!("{value}: {gain:+.3} %{failing}"),
        }
    };
    let every = estimates.len().saturating_sub(1).div_ceil(MAX_LABELS - 1).max(1);
    let decimals = (1.0 - (-low).log10()).clamp(0.0, 4.0).ceil() as usize;
    Plot {
        caption,
        is_joined,
        marks: estimates.iter().map(mark).collect(),
        best: best.map(x),
        across: estimates
            .iter()
            .step_by(every)
            .map(|(share, one)| (x(*share), one.value.clone()))
            .collect(),
        up: [0.0, low / 2.0, low].map(|gain| (y(gain), format!("{gain:.decimals$} %"))).into(),
    }
}
