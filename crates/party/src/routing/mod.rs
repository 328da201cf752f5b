//! Shortest paths with a load. This module knows terrain and shops, not parties.

mod astar;
mod atlas;
mod bucket_ring;
mod dijkstra;
mod grid;
mod landmarks;
mod lanes;
mod outward;
mod path_cache;
mod prefetch;
mod regions;
mod route;
mod router;
mod scaling;
mod table;
#[cfg(test)]
mod tests;
mod trip_search;

pub(crate) use astar::Trip;
pub(crate) use atlas::{Atlas, AtlasLimits, Envelope};
pub use dijkstra::Dijkstra;
pub(crate) use grid::Node;
pub(crate) use lanes::{LANES, Lanes, vectorised};
pub(crate) use prefetch::prefetch;
pub(crate) use regions::{Region, RegionEstimator, Regions};
pub(crate) use route::Route;
pub(crate) use router::Path;
pub use router::Router;
pub use table::TimeTable;
pub(crate) use trip_search::TripSearch;
