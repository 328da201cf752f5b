//! The page of a tuning: its summary, its progress, and each parameter's effect. It has no script.

mod dependence;
mod plot;

use harness::judge::Goal;
use harness::store::{Estimate, Milestone};
use plot::{AREA, Axis, Plot, Sample};
use serde_json::json;

use super::page::Page;
use crate::model::{GainScale, TuningResult};
use crate::text::tuning_summary;

const PAGE: Page = Page {
    body: concat!(include_str!("../page/blocks.html"), include_str!("body.html")),
    style: concat!(include_str!("../page/blocks.css"), include_str!("style.css")),
    scripts: &[],
};

/// A served page has a `version`.
pub fn tuning_page(result: &TuningResult, version: Option<&str>) -> anyhow::Result<String> {
    let scale = result.scale;
    let mut importance =
        Vec::from_iter(result.importance.iter().map(|(name, share)| (name, share.round())));
    importance.sort_by(|one, other| other.1.total_cmp(&one.1));
    let fields = json!({
        "title": result.run,
        "is_lower_better": scale.goal == Goal::Min,
        "are_scores_positive": scale.are_scores_positive,
        "is_weighted": scale.is_weighted,
        "is_finished": result.finished,
        "summary": tuning_summary(result),
        "progress": progress(&result.findings.milestones, scale),
        "effects": effects(result, scale),
        "importance": importance,
        "dependence": dependence::plots(result),
        "code": Vec::from_iter(result.code.iter().map(|(language, code)| (language.name(), code))),
        "area": AREA,
    });
    PAGE.render_with(
        &format!("{}: party-bench tuning", result.run),
        &fields,
        result,
        version.map(|it| (it, &[][..])),
    )
}

fn progress(milestones: &[Milestone], scale: GainScale) -> Plot {
    let last = milestones.last().map_or(1, |last| last.jobs.max(1)) as f64;
    let samples = Vec::from_iter(milestones.iter().map(|step| Sample {
        position: step.jobs as f64 / last,
        value: step.jobs.to_string(),
        change: scale.change(step.gain),
        risk: 0.0,
    }));
    Plot::curve("change in score, by number of jobs", &samples, &Axis::covering(&samples), None)
}

fn effects(TuningResult { solver, findings, .. }: &TuningResult, scale: GainScale) -> Vec<Plot> {
    let samples = solver.ranges.iter().zip(&findings.effects).map(|(range, estimates)| {
        Vec::from_iter(estimates.iter().filter_map(|Estimate { value, gain, risk }| {
            let (position, change) = (range.position(value)?, scale.change(*gain));
            Some(Sample { position, value: value.clone(), change, risk: *risk })
        }))
    });
    let samples = Vec::from_iter(samples);
    // All the plots share one axis, so that a parameter which matters little looks flat.
    let axis = Axis::covering(samples.iter().flatten());
    let plot = |(index, samples): (usize, &Vec<Sample>)| {
        let (name, range) = (&solver.parameters[index], &solver.ranges[index]);
        let best = findings.best.as_ref().map(|best| best[index].as_str());
        match range.choice_count() {
            Some(_) => Plot::bars(name, samples, &axis, best),
            None => Plot::curve(name, samples, &axis, best.and_then(|best| range.position(best))),
        }
    };
    samples.iter().enumerate().filter(|(_, samples)| !samples.is_empty()).map(plot).collect()
}
