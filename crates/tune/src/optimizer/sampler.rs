//! Finds points where a function is high. It handles both numeric and choice parameters.

use fastrand::Rng;
use harness::judge::ParameterRange;

use crate::space::{OFF, Point, Space};

/// Enough particles that a region with a few per cent of the probability keeps some.
const PARTICLES: usize = 120;
/// The particles approach the target density in this many stages. Each divides the temperature by 4.
const STAGES: i32 = 7;
const MOVES_PER_STAGE: usize = 4;
const LAST_MOVES: usize = 16;
/// How many of the best known points hill climbing starts from, and how many moves it tries.
const CLIMBERS: usize = 24;
const CLIMBING_MOVES: usize = 150;
/// How many times a forbidden point is drawn again.
const MAX_REDRAWS: usize = 20_000;

/// In its own points, every parameter has a position, even one that is switched off.
pub(super) struct Sampler<'a> {
    pub(super) space: &'a Space<'a>,
    /// Points that may be good.
    pub(super) known: &'a [Point],
}

/// A point with the function's value there.
type ValuedPoint = (Point, f64);

impl Sampler<'_> {
    /// A Latin hypercube: each range is covered evenly. Forbidden points are replaced by random points.
    pub(super) fn spread(&self, count: usize, random: &mut Rng) -> Vec<Point> {
        let mut points = vec![Vec::new(); count];
        for range in self.space.ranges {
            random.shuffle(&mut points);
            for (index, point) in points.iter_mut().enumerate() {
                point.push(range.at_share((index as f64 + random.f64()) / count as f64));
            }
        }
        let mut redraws = MAX_REDRAWS;
        points.retain_mut(|point| {
            while self.space.restricted(point).is_none() {
                let Some(left) = redraws.checked_sub(1) else { return false };
                (*point, redraws) = (self.filled(&vec![OFF; point.len()], random), left);
            }
            true
        });
        random.shuffle(&mut points);
        points
    }

    /// Samples points by sequential Monte Carlo. `density` gives the logarithm of the target density.
    pub(super) fn draw(
        &self,
        count: usize,
        density: impl Fn(&[f64]) -> f64,
        random: &mut Rng,
    ) -> Vec<Point> {
        let mut particles = Vec::from_iter(
            self.spread(PARTICLES, random).into_iter().map(|point| valued(point, &density)),
        );
        let mut last = 0.0;
        for stage in (0..STAGES).rev() {
            let inverse_temperature = 0.25_f64.powi(stage);
            if stage == 0 || particles.is_empty() {
                // The particles can miss a narrow peak that earlier rounds have found.
                particles.extend(self.best_known(PARTICLES / 50, &density, random));
            }
            particles = resampled(&particles, PARTICLES, inverse_temperature - last, random);
            for _ in 0..if stage == 0 { LAST_MOVES } else { MOVES_PER_STAGE } {
                self.step(&mut particles, &density, inverse_temperature, random);
            }
            last = inverse_temperature;
        }
        random.shuffle(&mut particles);
        let mut points = Vec::new();
        while points.len() < count {
            points.extend(
                particles.iter().take(count - points.len()).map(|(point, _)| point.clone()),
            );
            if points.len() < count {
                (0..MOVES_PER_STAGE).for_each(|_| self.step(&mut particles, &density, 1.0, random));
            }
        }
        points
    }

    /// Moves `points`, which are samples of a similar density, towards being samples of `density`.
    pub(super) fn adapt(
        &self,
        points: Vec<Point>,
        density: impl Fn(&[f64]) -> f64,
        random: &mut Rng,
    ) -> Vec<Point> {
        let mut particles = Vec::from_iter(points.into_iter().map(|point| valued(point, &density)));
        (0..LAST_MOVES).for_each(|_| self.step(&mut particles, &density, 1.0, random));
        particles.into_iter().map(|(point, _)| point).collect()
    }

    /// The highest point that hill climbing reaches from the best known points.
    pub(super) fn climb(&self, merit: impl Fn(&[f64]) -> f64, random: &mut Rng) -> Option<Point> {
        self.climb_from(self.best_known(CLIMBERS, &merit, random), merit, random)
    }

    pub(super) fn climb_from(
        &self,
        mut particles: Vec<ValuedPoint>,
        merit: impl Fn(&[f64]) -> f64,
        random: &mut Rng,
    ) -> Option<Point> {
        (0..CLIMBING_MOVES).for_each(|_| self.step(&mut particles, &merit, f64::INFINITY, random));
        particles.into_iter().max_by(|one, other| one.1.total_cmp(&other.1)).map(|(point, _)| point)
    }

    /// The `count` highest of the known points, from the highest down.
    pub(super) fn best_known(
        &self,
        count: usize,
        function: &impl Fn(&[f64]) -> f64,
        random: &mut Rng,
    ) -> Vec<ValuedPoint> {
        let known = self.known.iter().map(|point| valued(self.filled(point, random), function));
        let mut particles = Vec::from_iter(known);
        particles.sort_by(|one, other| other.1.total_cmp(&one.1));
        particles.dedup();
        particles.truncate(count);
        particles
    }

    /// `point` with a random position for each parameter that is switched off.
    fn filled(&self, point: &[f64], random: &mut Rng) -> Point {
        let ranges = point.iter().zip(self.space.ranges);
        ranges
            .map(|(&it, range)| if it.is_nan() { range.at_share(random.f64()) } else { it })
            .collect()
    }

    /// One Metropolis step for each particle.
    fn step(
        &self,
        particles: &mut [ValuedPoint],
        function: &impl Fn(&[f64]) -> f64,
        inverse_temperature: f64,
        random: &mut Rng,
    ) {
        for index in 0..particles.len() {
            let others = [(); 2].map(|()| &particles[random.usize(..particles.len())].0[..]);
            let moved = valued(self.moved(&particles[index].0, others, random), function);
            if (moved.1 - particles[index].1) * inverse_temperature > random.f64().ln() {
                particles[index] = moved;
            }
        }
    }

    /// Proposes a move. Half the moves follow the difference of two other particles, as in differential
    /// evolution, and so suit the particles' region. The rest change one parameter, and can leave it.
    fn moved(&self, point: &[f64], [from, to]: [&[f64]; 2], random: &mut Rng) -> Point {
        let mut moved = point.to_vec();
        let shifted = |range: &ParameterRange, position: f64, by: f64| match range.choice_count() {
            Some(_) => position,
            None => range.snap(reflected(position + by)),
        };
        if random.bool() {
            let stride = random.f64() * 2.0 / (point.len() as f64).sqrt();
            for (index, range) in self.space.ranges.iter().enumerate() {
                moved[index] = shifted(range, point[index], stride * (to[index] - from[index]));
            }
        } else {
            let index = random.usize(..point.len());
            let (range, by) =
                (&self.space.ranges[index], (random.f64() - 0.5) * 1e-3_f64.powf(random.f64()));
            moved[index] = shifted(range, point[index], by);
            if moved[index] == point[index] || random.usize(..4) == 0 {
                moved[index] = range.at_share(random.f64());
            }
        }
        moved
    }
}

fn valued(point: Point, function: &impl Fn(&[f64]) -> f64) -> ValuedPoint {
    let value = function(&point);
    (point, value)
}

fn reflected(position: f64) -> f64 {
    1.0 - (1.0 - position.abs()).abs().min(1.0)
}

/// Systematic resampling: draws `size` particles in proportion to their weights at this temperature.
fn resampled(
    particles: &[ValuedPoint],
    size: usize,
    inverse_temperature: f64,
    random: &mut Rng,
) -> Vec<ValuedPoint> {
    let top = particles.iter().map(|particle| particle.1).fold(f64::MIN, f64::max);
    let weights = particles.iter().map(|particle| ((particle.1 - top) * inverse_temperature).exp());
    let ends = Vec::from_iter(weights.scan(0.0, |sum, weight| {
        *sum += weight;
        Some(*sum)
    }));
    let (stride, offset) = (ends[ends.len() - 1] / size as f64, random.f64());
    let pick = |index: usize| {
        ends.partition_point(|&end| end < (index as f64 + offset) * stride).min(ends.len() - 1)
    };
    (0..size).map(|index| particles[pick(index)].clone()).collect()
}
