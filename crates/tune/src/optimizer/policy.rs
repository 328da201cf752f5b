//! A simple function from a test's attributes to a point.

use fastrand::Rng;

use crate::space::{Point, Space};

/// Without slopes and steps, a policy is a constant point.
#[derive(Clone, Debug)]
pub(crate) struct Policy {
    /// A number's position on an average test, and a choice below its first step. No parameter is `OFF`.
    pub(crate) base: Point,
    pub(crate) slopes: Vec<Slope>,
    /// A parameter's steps all use one feature, and are sorted.
    pub(crate) steps: Vec<Step>,
}

/// A number's position rises by `slope` times a feature.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Slope {
    pub(crate) parameter: usize,
    pub(crate) feature: usize,
    pub(crate) slope: f64,
}

/// A parameter takes `choice` from some value of a feature on.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Step {
    pub(crate) parameter: usize,
    pub(crate) feature: usize,
    /// The feature's value on the last test below the step, and on the first test above it.
    pub(crate) gap: [f64; 2],
    pub(crate) choice: f64,
}

impl Policy {
    /// How often the policy uses an attribute.
    pub(crate) fn terms(&self) -> usize {
        self.slopes.len() + self.steps.len()
    }

    /// The point for a test, before any parameter is switched off.
    pub(crate) fn point(&self, context: &[f64], space: &Space<'_>) -> Point {
        let mut point = shifted(self.base.clone(), &self.slopes, context, 1.0, space);
        for step in self.steps.iter().filter(|step| context[step.feature] >= step.gap[1]) {
            point[step.parameter] = step.choice;
        }
        point
    }

    /// This policy with each number moved by a random distance of at most `size`.
    pub(crate) fn nudged(&self, space: &Space<'_>, size: f64, random: &mut Rng) -> Self {
        let mut nudged = self.clone();
        for (position, _) in
            nudged.base.iter_mut().zip(space.ranges).filter(|it| it.1.interval().is_some())
        {
            *position = (*position + size * (2.0 * random.f64() - 1.0)).clamp(0.0, 1.0);
        }
        nudged
    }
}

/// Moves `point` from an average test to the test with `context`, or back if `direction` is -1.
pub(super) fn shifted(
    mut point: Point,
    slopes: &[Slope],
    context: &[f64],
    direction: f64,
    space: &Space<'_>,
) -> Point {
    for Slope { parameter, feature, slope } in slopes {
        point[*parameter] += direction * slope * context[*feature];
    }
    for &Slope { parameter, .. } in slopes {
        point[parameter] = space.ranges[parameter].snap(point[parameter].clamp(0.0, 1.0));
    }
    point
}
