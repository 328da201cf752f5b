//! The race between the settings that the model has recommended, and the current values.
//!
//! A model can be wrong where it has few results. So each recommended setting runs in several blocks, and
//! becomes the leader only if those jobs agree with the model.

use harness::solvers::Setting;

use super::optimizer::{Optimizer, TrialBlock};
use super::space::Point;

/// Older finalists are forgotten, except for the leader.
const MAX_FINALISTS: usize = 24;
/// A finalist with fewer jobs cannot lead, unless all have fewer.
const MIN_JOBS: usize = 2;
/// A finalist's own jobs overrule the model where they differ by more than this many standard errors.
const TRUSTED_ERRORS: f64 = 1.5;
/// Only this many of the latest blocks count.
const MAX_BLOCKS: usize = 500;

/// A setting, with the point that it gives on each test of the model's panel.
#[derive(Clone)]
pub(crate) struct Finalist {
    pub(crate) setting: Setting,
    pub(crate) points: Vec<Point>,
    /// How often its formulas use an attribute.
    pub(crate) terms: usize,
}

#[derive(Default)]
pub(crate) struct Finalists {
    /// Oldest first.
    list: Vec<Finalist>,
    pub(crate) leader: Option<Finalist>,
    /// By how many standard errors the leader's jobs beat those of the current values.
    pub(crate) lead: f64,
}

/// What some jobs say about a setting, relative to a reference setting.
struct Evidence {
    /// The number of jobs that were `ok`, and of those that failed.
    scored: usize,
    failed: usize,
    /// The mean gain of the `ok` jobs, and its standard error.
    mean: f64,
    error: f64,
}

/// A block, with the gain that the reference setting would have had in it, and how precise that is.
type Calibrated<'a> = (&'a TrialBlock<'a>, f64, f64);

impl Finalists {
    pub(crate) fn add(&mut self, finalist: &Finalist) {
        self.list.retain(|other| other.setting != finalist.setting);
        self.list.push(finalist.clone());
        self.list.drain(..self.list.len().saturating_sub(MAX_FINALISTS));
    }

    /// Chooses the leader. `favourite` is the model's best setting.
    pub(crate) fn judge(
        &mut self,
        favourite: &Finalist,
        current: Option<&Setting>,
        optimizer: &Optimizer<'_>,
        blocks: &[TrialBlock<'_>],
    ) {
        self.leader.clone().inspect(|leader| self.add(leader));
        self.add(favourite);
        let (model, Some(best)) = (&optimizer.model, optimizer.best()) else { return };
        let Some(top) = model.points(best).map(|points| model.mean_gain(&points)) else { return };
        let calibrated = blocks.iter().rev().take(MAX_BLOCKS).filter_map(|block| {
            let (gain, precision) = model.expected_in(block, best)?;
            Some((block, gain, precision))
        });
        let blocks = Vec::from_iter(calibrated);
        let evidence =
            |is_wanted: &dyn Fn(&Setting) -> bool| Evidence::new(&blocks, is_wanted, model.noise());
        let estimate = |finalist: &Finalist| {
            let Evidence { scored, mean, error, .. } = evidence(&|it| *it == finalist.setting);
            let surprise = mean - (model.mean_gain(&finalist.points) - top);
            let correction = (surprise.abs() - TRUSTED_ERRORS * error).max(0.0).copysign(surprise);
            (scored >= MIN_JOBS).then(|| model.merit(&finalist.points, finalist.terms) + correction)
        };
        let tried = self.list.iter().filter_map(|finalist| Some((estimate(finalist)?, finalist)));
        let best = tried.max_by(|one, other| one.0.total_cmp(&other.0)).map(|(_, best)| best);
        // The favourite comes from more results, and a setting so near needs no jobs of its own.
        let is_refinement = |best: &&Finalist| {
            model.are_near(&best.points, &favourite.points) && estimate(favourite).is_none()
        };
        let leader = best.filter(|best| !is_refinement(best)).unwrap_or(favourite);

        let near = self.list.iter().filter(|it| model.are_near(&it.points, &leader.points));
        let near = near.chain(best).map(|finalist| &finalist.setting);
        let near = Vec::from_iter(near.filter(|&setting| Some(setting) != current));
        self.lead =
            evidence(&|it| near.contains(&it)).lead_over(&evidence(&|it| Some(it) == current));
        self.leader = Some(leader.clone());
    }
}

impl Evidence {
    fn new(blocks: &[Calibrated<'_>], is_wanted: &dyn Fn(&Setting) -> bool, noise: f64) -> Self {
        let (mut gains, mut failed) = (Vec::new(), 0);
        for &(block, reference, precision) in blocks {
            for outcome in block.outcomes.iter().filter(|outcome| is_wanted(outcome.setting)) {
                let weight = block.weight / (1.0 + 1.0 / (precision * noise * noise));
                gains.extend(outcome.gain.map(|gain| (gain - reference, weight)));
                failed += usize::from(outcome.gain.is_none());
            }
        }
        let total = gains.iter().map(|(_, weight)| weight).sum::<f64>().max(f64::MIN_POSITIVE);
        let mean = gains.iter().map(|(gain, weight)| gain * weight / total).sum::<f64>();
        let count = 1.0 / gains.iter().map(|(_, weight)| (weight / total).powi(2)).sum::<f64>();
        let scatter = gains.iter().map(|(gain, weight)| (gain - mean).powi(2) * weight / total);
        // A few jobs can agree by chance, so the model's noise counts as two more jobs.
        let variance = (count * scatter.sum::<f64>() + 2.0 * noise * noise) / (count + 1.0);
        Self { scored: gains.len(), failed, mean, error: (variance / count).sqrt() }
    }

    /// The difference in standard errors. It is 0 if either side has no job.
    fn lead_over(&self, other: &Self) -> f64 {
        let [(ours, our_jobs), (theirs, their_jobs)] =
            [self, other].map(|it| (it.failed as f64, (it.scored + it.failed) as f64));
        let pooled = (ours + theirs) / (our_jobs + their_jobs);
        let spread = (pooled * (1.0 - pooled) * (1.0 / our_jobs + 1.0 / their_jobs)).sqrt();
        let by_failures = (theirs / their_jobs - ours / our_jobs) / spread;
        let by_gain = (self.mean - other.mean) / self.error.hypot(other.error);
        // A failure loses the whole score, so a clear difference in failures outweighs any gain.
        let leads =
            [Some(by_failures).filter(|it| it.abs() > 2.0), Some(by_gain), Some(by_failures)];
        leads.into_iter().flatten().find(|lead| lead.is_finite()).unwrap_or(0.0)
    }
}
