//! Shortest paths with a load. This module knows terrain and shops, not parties.

mod astar;
mod atlas;
mod bucket_ring;
mod dijkstra;
mod grid;
mod landmarks;
mod lanes;
mod links;
mod outward;
mod prefetch;
mod regions;
mod route;
mod router;
mod scaling;
mod stretches;
mod table;
#[cfg(test)]
mod tests;

pub(crate) use astar::Trip;
pub(crate) use atlas::{Atlas, Detail, Envelope};
pub use dijkstra::Dijkstra;
pub(crate) use grid::Node;
pub(crate) use lanes::{LANES, Lanes, vectorised};
pub(crate) use links::Links;
pub(crate) use prefetch::prefetch;
pub(crate) use regions::{Region, RegionEstimator, Regions};
pub(crate) use route::Route;
pub use router::Router;
pub(crate) use router::Way;
pub use table::TimeTable;
