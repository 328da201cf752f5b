//! The settings that a tuning may try, and their positions.

use anyhow::Result;
use harness::judge::ParameterRange;
use harness::solvers::{OpenSolver, Restrictions, Setting};

use super::features::Features;

/// A setting in which each value is given as its position in its range, or as [`OFF`].
pub(crate) type Point = Vec<f64>;

/// The position of a parameter that is switched off. Test for it with `is_nan`.
pub(crate) const OFF: f64 = f64::NAN;

pub(crate) struct Space<'a> {
    pub(crate) solver: &'a OpenSolver,
    pub(crate) ranges: &'a [ParameterRange],
    pub(crate) features: Features,
    restrictions: Restrictions<'a>,
}

impl<'a> Space<'a> {
    pub(crate) fn new(solver: &'a OpenSolver, features: Features) -> Result<Self> {
        let restrictions = Restrictions::of(solver)?;
        Ok(Self { solver, ranges: &solver.ranges, features, restrictions })
    }

    /// `point` with [`OFF`] for each parameter that it switches off, or `None` if it is forbidden. Every
    /// parameter must have a position.
    pub(crate) fn restricted(&self, point: &[f64]) -> Option<Point> {
        if self.restrictions.is_empty() {
            return Some(point.to_vec());
        }
        let is_on = self.restrictions.switched_on(&|it| self.ranges[it].value(point[it]))?;
        Some(point.iter().zip(is_on).map(|(&it, is_on)| if is_on { it } else { OFF }).collect())
    }

    pub(crate) fn setting(&self, point: &[f64]) -> Setting {
        (0..point.len()).map(|parameter| self.value(parameter, point[parameter])).collect()
    }

    pub(crate) fn value(&self, parameter: usize, position: f64) -> String {
        let when_off = self.solver.values_when_off.get(&self.solver.parameters[parameter]);
        let when_off = when_off.filter(|_| position.is_nan()).cloned();
        when_off.unwrap_or_else(|| self.ranges[parameter].value(position))
    }

    /// `None` if `values` are forbidden, or if one that is switched on lies outside its range.
    pub(crate) fn point(&self, values: &[String]) -> Option<Point> {
        let is_on = self.restrictions.switched_on(&|parameter| values[parameter].clone())?;
        let position = |(parameter, is_on): (usize, bool)| {
            if is_on { self.ranges[parameter].position(&values[parameter]) } else { Some(OFF) }
        };
        is_on.into_iter().enumerate().map(position).collect()
    }

    /// How far apart two positions of a parameter are, from 0 to 1. All choices are equally far apart.
    pub(crate) fn distance(&self, parameter: usize, one: f64, other: f64) -> f64 {
        match self.ranges[parameter].choice_count() {
            _ if one.is_nan() || other.is_nan() => 0.0,
            Some(_) => 0.5 * f64::from(one != other),
            None => (one - other).abs(),
        }
    }
}
