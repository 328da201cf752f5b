//! One search as a single sweep over the rows, outwards from the source's.
//!
//! That finds every path which never turns back towards the source's row. With a heavy load, on
//! smooth ground and along level corridors, all fastest paths are of that kind. Elsewhere the sweep
//! finds out within a few rows that they are not.

use super::grid::{Grid, Node};
use crate::problem::{Direction, Time};

/// The time of a step by its climb, in any unit.
pub(super) type StepTimes = [Time; 256];

/// Fills `times`, by node, and says whether they are the fastest from `source`.
pub(super) fn sweep_outwards(
    grid: &Grid,
    source: Node,
    steps: &StepTimes,
    times: &mut [Time],
) -> bool {
    let (size, stride) = (grid.size(), grid.stride());
    let (source, step) = (usize::from(source), |climb: u8| steps[usize::from(climb)]);
    let (middle, climbs) = (source / stride, grid.climbs());
    let first_in = |row: usize| row * stride + 1;
    times[source] = 0;
    for node in (first_in(middle)..source).rev() {
        times[node] = times[node + 1] + step(climbs[node][Direction::Right as usize]);
    }
    for node in source + 1..first_in(middle) + size {
        times[node] = times[node - 1] + step(climbs[node][Direction::Left as usize]);
    }
    let above = (1..middle).rev().map(|row| (row, row + 1, Direction::Down));
    let below = (middle + 1..=size).map(|row| (row, row - 1, Direction::Up));
    above.chain(below).all(|(row, inner, inwards)| {
        let [row, inner] = [row, inner].map(|row| first_in(row)..first_in(row) + size);
        let climbs = &climbs[row.clone()];
        let [row, inner] = times.get_disjoint_mut([row, inner]).expect("they are two rows");
        fill_row(row, inner, climbs, inwards, steps)
    })
}

/// Fills `row` from the `inner` one beside it. Says whether no step back improves that one.
fn fill_row(
    row: &mut [Time],
    inner: &[Time],
    climbs: &[[u8; 4]],
    inwards: Direction,
    steps: &StepTimes,
) -> bool {
    let step = |climbs: &[u8; 4], way: Direction| steps[usize::from(climbs[way as usize])];
    // A step onto the border takes longer than any other, so the first neighbour can be the inner
    // node once more.
    let mut time = inner[0];
    for ((own, inner), climbs) in row.iter_mut().zip(inner).zip(climbs) {
        time = (inner + step(climbs, inwards)).min(time + step(climbs, Direction::Left));
        *own = time;
    }
    let mut turns_back = false;
    for ((own, &inner), climbs) in row.iter_mut().zip(inner).zip(climbs).rev() {
        time = (*own).min(time + step(climbs, Direction::Right));
        *own = time;
        turns_back |= time + step(climbs, inwards) < inner;
    }
    !turns_back
}
