//! Finding points where a function is high, among numbers and choices alike.

use fastrand::Rng;
use harness::judge::ParameterRange;

use super::Point;

/// Enough walkers that a valley with a hundredth of the weight keeps some.
const LEAST_WALKERS: usize = 300;
/// The walkers come to the density in this many stages, each four times colder than the last.
const STAGES: i32 = 7;
const MOVES_PER_STAGE: usize = 4;
const LAST_MOVES: usize = 16;
/// How many of the best known points a climb starts from, and how far it goes.
const CLIMBERS: usize = 24;
const CLIMBING_MOVES: usize = 150;
/// Of the known points, only this many of the latest are looked at.
const MOST_KNOWN: usize = 2000;

pub(super) struct Sampler<'a> {
    pub(super) ranges: &'a [ParameterRange],
    /// Points that may be good, the latest last.
    pub(super) known: &'a [Point],
}

/// A point with the function's value there.
type ValuedPoint = (Point, f64);

impl Sampler<'_> {
    /// A Latin hypercube: each range is covered evenly.
    pub(super) fn spread(&self, count: usize, random: &mut Rng) -> Vec<Point> {
        let mut points = vec![Vec::new(); count];
        for range in self.ranges {
            random.shuffle(&mut points);
            for (index, point) in points.iter_mut().enumerate() {
                point.push(at_share(range, (index as f64 + random.f64()) / count as f64));
            }
        }
        random.shuffle(&mut points);
        points
    }

    /// Points whose density has this logarithm, by sequential Monte Carlo.
    pub(super) fn draw(
        &self,
        count: usize,
        density: impl Fn(&[f64]) -> f64,
        random: &mut Rng,
    ) -> Vec<Point> {
        let size = count.max(LEAST_WALKERS);
        let mut walkers = Vec::from_iter(
            self.spread(size, random).into_iter().map(|point| valued(point, &density)),
        );
        let mut last = 0.0;
        for stage in (0..STAGES).rev() {
            let coldness = 0.25_f64.powi(stage);
            if stage == 0 {
                // Walkers can miss a narrow peak that earlier rounds have found.
                walkers.extend(self.best_known(size / 50, &density));
            }
            walkers = resampled(&walkers, size, coldness - last, random);
            for _ in 0..if stage == 0 { LAST_MOVES } else { MOVES_PER_STAGE } {
                self.step(&mut walkers, &density, coldness, random);
            }
            last = coldness;
        }
        random.shuffle(&mut walkers);
        walkers.into_iter().take(count).map(|(point, _)| point).collect()
    }

    /// The highest point that can be reached from the best known ones without going down.
    pub(super) fn climb(&self, merit: impl Fn(&[f64]) -> f64, random: &mut Rng) -> Option<Point> {
        let mut walkers = self.best_known(CLIMBERS, &merit);
        (0..CLIMBING_MOVES).for_each(|_| self.step(&mut walkers, &merit, f64::INFINITY, random));
        walkers.into_iter().max_by(|one, other| one.1.total_cmp(&other.1)).map(|(point, _)| point)
    }

    fn best_known(&self, count: usize, function: &impl Fn(&[f64]) -> f64) -> Vec<ValuedPoint> {
        let latest = self.known.iter().rev().take(MOST_KNOWN);
        let mut walkers = Vec::from_iter(latest.map(|point| valued(point.clone(), function)));
        walkers.sort_by(|one, other| other.1.total_cmp(&one.1));
        walkers.truncate(count);
        walkers
    }

    /// One step of Metropolis for each walker.
    fn step(
        &self,
        walkers: &mut [ValuedPoint],
        function: &impl Fn(&[f64]) -> f64,
        coldness: f64,
        random: &mut Rng,
    ) {
        for index in 0..walkers.len() {
            let others = [(); 2].map(|()| &walkers[random.usize(..walkers.len())].0[..]);
            let moved = valued(self.moved(&walkers[index].0, others, random), function);
            if (moved.1 - walkers[index].1) * coldness > random.f64().ln() {
                walkers[index] = moved;
            }
        }
    }

    /// The difference of two `others` has the size and the direction of the ridge that the walkers
    /// are on. A move along one parameter can leave it.
    fn moved(&self, point: &[f64], [from, to]: [&[f64]; 2], random: &mut Rng) -> Point {
        let mut moved = point.to_vec();
        let shifted = |range: &ParameterRange, place: f64, by: f64| match range.choice_count() {
            Some(_) => place,
            None => range.snap(reflected(place + by)),
        };
        if random.bool() {
            let stride = random.f64() * 2.0 / (point.len() as f64).sqrt();
            for (index, range) in self.ranges.iter().enumerate() {
                moved[index] = shifted(range, point[index], stride * (to[index] - from[index]));
            }
        } else {
            let index = random.usize(..point.len());
            let (range, by) =
                (&self.ranges[index], (random.f64() - 0.5) * 1e-3_f64.powf(random.f64()));
            moved[index] = shifted(range, point[index], by);
            if moved[index] == point[index] || random.usize(..4) == 0 {
                moved[index] = at_share(range, random.f64());
            }
        }
        moved
    }
}

fn valued(point: Point, function: &impl Fn(&[f64]) -> f64) -> ValuedPoint {
    let value = function(&point);
    (point, value)
}

/// The place that lies this `share` of the way through `range`.
fn at_share(range: &ParameterRange, share: f64) -> f64 {
    range.choice_count().map_or_else(
        || range.snap(share),
        |count| (share * count as f64).floor().min(count as f64 - 1.0),
    )
}

fn reflected(place: f64) -> f64 {
    1.0 - (1.0 - place.abs()).abs().min(1.0)
}

/// `size` of `walkers`, each as often as its weight at this `coldness` says.
fn resampled(
    walkers: &[ValuedPoint],
    size: usize,
    coldness: f64,
    random: &mut Rng,
) -> Vec<ValuedPoint> {
    let top = walkers.iter().map(|walker| walker.1).fold(f64::MIN, f64::max);
    let weights = walkers.iter().map(|walker| ((walker.1 - top) * coldness).exp());
    let ends = Vec::from_iter(weights.scan(0.0, |sum, weight| {
        *sum += weight;
        Some(*sum)
    }));
    let (stride, offset) = (ends[ends.len() - 1] / size as f64, random.f64());
    let pick = |index: usize| {
        ends.partition_point(|&end| end < (index as f64 + offset) * stride).min(ends.len() - 1)
    };
    (0..size).map(|index| walkers[pick(index)].clone()).collect()
}
