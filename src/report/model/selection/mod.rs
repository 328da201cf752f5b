//! Choosing and grouping tests by what they are like.

mod attribute;
mod filter;
mod grouping;

pub(crate) use attribute::{Attribute, Reading};
pub(crate) use filter::Filter;
pub(crate) use grouping::{Grouping, Partition};
