//! The interface between a problem and the harness, and the protocols of the kinds of judge.

mod case;
mod labels;
mod number;
pub(crate) mod placeholders;
mod problem;
mod program;
mod protocol;
mod range;
mod rules;
mod score;
mod score_reader;
mod standard;
mod start_failure;
mod tokens;
mod verdict;

pub(crate) use case::MAX_TEST_MB;
pub use case::{Attributes, Case, GeneratorRequest, Input, Seeds, TestSource};
pub(crate) use number::GROUP_SEPARATORS;
pub use problem::{
    Bounder, Evidence, Judge, JudgeOutput, LimitDefaults, NamedOutput, Problem, Proof, Replayer,
};
pub use program::Program;
pub(crate) use program::split_command;
pub use protocol::Protocol;
pub(crate) use protocol::{JobSteps, Step};
pub(crate) use range::mistyped_range;
pub use range::{Interval, ParameterRange};
pub(crate) use rules::INTERACTOR;
pub use rules::{AttributeSpec, Judging, PointsRule, Prominence, Rules, ScoreReading};
pub use score::{Goal, Score};
pub(crate) use score_reader::ScoreReader;
pub(crate) use standard::KATTIS_SCORE_FILES;
pub use standard::{Standard, StandardJudge};
pub(crate) use start_failure::{could_not_work, names_missing_part};
pub use tokens::Tolerance;
pub use verdict::{Judgement, NO_SCORE, Verdict};
