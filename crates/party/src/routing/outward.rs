//! A single-source search in one sweep over the rows, outwards from the source's row.
//!
//! The sweep finds every path that never turns back towards the source's row. With a heavy load, on
//! smooth ground and along level corridors, all or most fastest paths are of that kind. Where a new
//! row improves the row before it, the rows so far are corrected node by node.

use std::ops::Range;

use super::grid::{Grid, Node, PerNode, Step};
use crate::problem::{Direction, Time};

/// The time of a step by its climb, in any unit.
pub(super) type StepTimes = [Time; 256];

/// Fills `all_times` with the fastest times from `source`. The border's times must be 0.
///
/// Gives up and returns false once it has corrected as many nodes as `corrected` can hold.
pub(super) fn sweep_outwards(
    grid: &Grid,
    source: Node,
    steps: &StepTimes,
    all_times: &mut PerNode<Time>,
    mut corrected: &mut [Node],
) -> bool {
    let (size, stride) = (grid.size(), grid.stride());
    let (source, step) = (usize::from(source), |climb: u8| steps[usize::from(climb)]);
    let (middle, climbs) = (source / stride, grid.climbs());
    let first_in = |row: usize| row * stride + 1;
    let times = all_times.first_mut(grid.node_count());
    times[source] = 0;
    for node in (first_in(middle)..source).rev() {
        times[node] = times[node + 1] + step(climbs[node][Direction::Right as usize]);
    }
    for node in source + 1..first_in(middle) + size {
        times[node] = times[node - 1] + step(climbs[node][Direction::Left as usize]);
    }
    let nodes_of = |row: usize| first_in(row)..first_in(row) + size;
    let (mut top, mut bottom) = (middle, middle);
    while bottom - top + 1 < size {
        // The two sides take turns, so that a better path near the source is found early.
        let (row, inner, inwards) =
            if bottom == size || (top > 1 && middle - top <= bottom - middle) {
                top -= 1;
                (top, top + 1, Direction::Down)
            } else {
                bottom += 1;
                (bottom, bottom - 1, Direction::Up)
            };
        let times = all_times.first_mut(grid.node_count());
        let [own, inner] =
            times.get_disjoint_mut([row, inner].map(nodes_of)).expect("they are two rows");
        if fill_row(own, inner, &climbs[nodes_of(row)], inwards, steps) {
            continue;
        }
        // No step improves a time of 0, so the corrections stay within the rows so far.
        times[nodes_of(top - 1)].fill(0);
        times[nodes_of(bottom + 1)].fill(0);
        let Some(count) = correct(grid, nodes_of(row), inwards, steps, all_times, corrected) else {
            return false;
        };
        corrected = &mut corrected[count..];
    }
    true
}

/// Propagates every improvement that the steps `inwards` from `row` make. Returns the number of
/// nodes written to `corrected`, or `None` if they do not fit.
fn correct(
    grid: &Grid,
    row: Range<usize>,
    inwards: Direction,
    steps: &StepTimes,
    times: &mut PerNode<Time>,
    corrected: &mut [Node],
) -> Option<usize> {
    // A node is always written, and counted only if it improved. A branch would often be mispredicted.
    let offer = |times: &mut PerNode<Time>, time: Time, step: Step, slot: &mut Node| {
        let (time, known) = (time + steps[usize::from(step.climb)], times[step.to]);
        (times[step.to], *slot) = (time.min(known), step.to);
        usize::from(time < known)
    };
    let (mut visited, mut count) = (0, 0);
    for node in row.map(|node| node as Node) {
        count += offer(times, times[node], grid.step(node, inwards), corrected.get_mut(count)?);
    }
    while visited < count {
        let node = corrected[visited];
        let (time, around) =
            (times[node], Direction::ALL.map(|direction| grid.step(node, direction)));
        let (slots, mut listed) = (corrected.get_mut(count..count + around.len())?, 0);
        for step in around {
            listed += offer(times, time, step, &mut slots[listed]);
        }
        (visited, count) = (visited + 1, count + listed);
    }
    Some(count)
}

/// Fills `row` from the adjacent `inner` row. Returns true if no step back improves `inner`.
fn fill_row(
    row: &mut [Time],
    inner: &[Time],
    climbs: &[[u8; 4]],
    inwards: Direction,
    steps: &StepTimes,
) -> bool {
    let step =
        |climbs: &[u8; 4], direction: Direction| steps[usize::from(climbs[direction as usize])];
    // A step onto the border takes longer than any other step, so `inner[0]` can stand in for the
    // first node's left neighbour.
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
