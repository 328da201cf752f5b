//! The seam: all that a problem tells the harness. `contests` has the implementations.

mod case;
mod problem;
mod program;
mod rules;
mod score;
mod verdict;

pub(crate) use case::{Attributes, Case, Input, Seeds, TestSource};
pub(crate) use problem::{Bounder, Evidence, Judge, LimitDefaults, Problem, Proof, Speech};
pub(crate) use program::Program;
pub(crate) use rules::{AttributeSpec, Judging, PointsRule, Prominence, Rules, ScoreReading};
pub(crate) use score::{Goal, Score};
pub(crate) use verdict::{Judgement, Verdict};
