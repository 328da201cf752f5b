//! Groups cells into nested regions, so that one estimate can rule out many cells.

use super::grid::Node;
use super::lanes::{LANES, Lanes, vectorised};
use super::table::LaneTable;
use crate::problem::Time;

/// A region with more cells is split. A smaller region costs more to rule out than to scan.
const MAX_CELLS: usize = 8;

/// A region's number. The root is 1, and the halves of region r are 2r and 2r + 1.
pub(crate) type Region = usize;

/// A k-d tree over the cells' times to the landmarks. It groups cells that are close in travel
/// time. On winding ground, these differ from the cells that are close on the map.
pub(crate) struct Regions {
    /// For each region, the least and the greatest time from each landmark.
    boxes: Vec<[Lanes; 2]>,
    /// For each node in the tree, the leaf region that holds it.
    leaves: Vec<u16>,
}

/// Bounds the empty-handed time between any region and one cell.
pub(crate) struct RegionEstimator<'a> {
    regions: &'a Regions,
    target: Lanes,
}

impl Regions {
    pub(crate) const ROOT: Region = 1;

    /// `cells` must not be empty.
    pub(super) fn new(landmarks: &LaneTable, cells: &[Node]) -> Self {
        let times = &landmarks.times;
        let count = 2 * cells.len().div_ceil(MAX_CELLS).next_power_of_two();
        let mut regions =
            Self { boxes: vec![[Lanes([0; LANES]); 2]; count], leaves: vec![0; times.len()] };
        regions.split(Self::ROOT, &mut cells.to_vec(), times);
        regions
    }

    fn split(&mut self, region: Region, cells: &mut [Node], times: &[Lanes]) {
        let at = |node: Node| &times[usize::from(node)];
        let [low, high] = cells.iter().fold([*at(cells[0]); 2], |[low, high], &node| {
            [low.min(*at(node)), high.max(*at(node))]
        });
        self.boxes[region] = [low, high];
        if self.is_leaf(region) {
            return cells.iter().for_each(|&node| self.leaves[usize::from(node)] = region as u16);
        }
        let widest = (0..LANES).max_by_key(|&lane| high.0[lane] - low.0[lane]).unwrap_or(0);
        cells.select_nth_unstable_by_key(cells.len() / 2, |&node| (at(node).0[widest], node));
        let (near, far) = cells.split_at_mut(cells.len() / 2);
        self.split(2 * region, near, times);
        self.split(2 * region + 1, far, times);
    }

    /// One more than the highest region.
    pub(crate) fn count(&self) -> usize {
        self.boxes.len()
    }

    pub(crate) fn is_leaf(&self, region: Region) -> bool {
        2 * region >= self.count()
    }

    /// The regions that hold `node`, from its leaf to the root.
    pub(crate) fn around(&self, node: Node) -> impl Iterator<Item = Region> + use<> {
        let leaf = Region::from(self.leaves[usize::from(node)]);
        std::iter::successors(Some(leaf), |&region| (region > Self::ROOT).then_some(region / 2))
    }

    /// `landmarks` must be the table that the tree was made from.
    pub(super) fn estimator(&self, landmarks: &LaneTable, target: Node) -> RegionEstimator<'_> {
        RegionEstimator { regions: self, target: landmarks.times[usize::from(target)] }
    }
}

impl RegionEstimator<'_> {
    pub(crate) fn min_time(&self, region: Region) -> Time {
        let [low, high] = &self.regions.boxes[region];
        vectorised(
            #[inline(always)]
            || self.target.widest_gap(*low, *high),
        )
        .into()
    }
}
