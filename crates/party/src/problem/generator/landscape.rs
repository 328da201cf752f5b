//! The heights of a generated map.

use super::Landscape;
use super::random::Random;
use crate::problem::Terrain;
use crate::problem::limits::MAX_HEIGHT;

const GENTLE_TOP: u8 = 9;
/// The ground between walls is at most this high.
const FLOOR_TOP: u8 = 2;
const TERRACE_STEP: u8 = 25;
/// Low enough for a load to be carried over, and high enough to be worth walking round.
const RIDGE: u8 = 20;
const CONE_ROUGHNESS: u8 = 3;
const HILLS_ACROSS: usize = 8;

pub(super) fn terrain(landscape: Landscape, size: usize, random: &mut Random) -> Terrain {
    let area = size * size;
    let heights = match landscape {
        Landscape::Noise => noise(area, MAX_HEIGHT, random),
        Landscape::Gentle => noise(area, GENTLE_TOP, random),
        Landscape::Flat => vec![0; area],
        Landscape::Walls => walls(area, random),
        Landscape::Hills => hills(size, 1, random),
        Landscape::Terraces => hills(size, TERRACE_STEP, random),
        Landscape::Maze => maze(size, random),
        Landscape::Checker => two_levels(size, RIDGE, |row, column| (row + column) % 2 == 1),
        Landscape::Stripes => two_levels(size, RIDGE, |row, _| row % 2 == 1),
        Landscape::Binary => noise(area, 1, random).iter().map(|bit| bit * MAX_HEIGHT).collect(),
        Landscape::Rings => two_levels(size, MAX_HEIGHT, |row, column| {
            row.abs_diff(size / 2).max(column.abs_diff(size / 2)) / 2 % 2 == 1
        }),
        Landscape::Snake => two_levels(size, MAX_HEIGHT, |row, column| {
            let gap = if row % 4 == 1 { 0 } else { size - 1 };
            row % 2 == 1 && column != gap
        }),
        Landscape::Ramp => pattern(size, |row, column| share_of_top(row + column, 2 * size - 2)),
        Landscape::Cone => pattern(size, |row, column| {
            let squared = row.abs_diff(size / 2).pow(2) + column.abs_diff(size / 2).pow(2);
            share_of_top(squared.isqrt(), size) + random.between(0, CONE_ROUGHNESS.into()) as u8
        }),
    };
    Terrain::new(size, heights)
}

fn pattern(size: usize, mut height: impl FnMut(usize, usize) -> u8) -> Vec<u8> {
    (0..size * size).map(|cell| height(cell / size, cell % size)).collect()
}

fn two_levels(size: usize, top: u8, is_high: impl Fn(usize, usize) -> bool) -> Vec<u8> {
    pattern(size, |row, column| top * u8::from(is_high(row, column)))
}

fn share_of_top(part: usize, whole: usize) -> u8 {
    (part * usize::from(MAX_HEIGHT) / whole) as u8
}

fn noise(area: usize, top: u8, random: &mut Random) -> Vec<u8> {
    (0..area).map(|_| random.between(0, top.into()) as u8).collect()
}

fn walls(area: usize, random: &mut Random) -> Vec<u8> {
    let floor = noise(area, FLOOR_TOP, random);
    floor.into_iter().map(|height| if random.index(3) == 0 { MAX_HEIGHT } else { height }).collect()
}

/// Random heights on a coarse grid, joined by slopes and rounded down to a multiple of `step`.
fn hills(size: usize, step: u8, random: &mut Random) -> Vec<u8> {
    let spacing = (size / HILLS_ACROSS).max(4);
    let knots_across = size / spacing + 2;
    let knots = noise(knots_across * knots_across, MAX_HEIGHT, random);
    let weights = |at: usize| {
        let (knot, past) = (at / spacing, at % spacing);
        [(knot, spacing - past), (knot + 1, past)]
    };
    let height = |cell: usize| {
        let mut sum = 0;
        for (row, down) in weights(cell / size) {
            for (column, across) in weights(cell % size) {
                sum += usize::from(knots[row * knots_across + column]) * down * across;
            }
        }
        (sum / (spacing * spacing)) as u8 / step * step
    };
    (0..size * size).map(height).collect()
}

/// Digs corridors through rock depth first, which leaves one long way between any two rooms.
/// Rooms are the cells whose row and column are both even.
fn maze(size: usize, random: &mut Random) -> Vec<u8> {
    let mut heights = vec![MAX_HEIGHT; size * size];
    heights[0] = 0;
    let mut trail = vec![0];
    while let Some(&room) = trail.last() {
        let (row, column) = (room / size, room % size);
        let around = [
            (row >= 2).then(|| room - 2 * size),
            (row + 2 < size).then(|| room + 2 * size),
            (column >= 2).then(|| room - 2),
            (column + 2 < size).then(|| room + 2),
        ];
        let undug: Vec<usize> =
            around.into_iter().flatten().filter(|&next| heights[next] != 0).collect();
        if undug.is_empty() {
            trail.pop();
        } else {
            let next = undug[random.index(undug.len())];
            heights[next] = 0;
            heights[room.midpoint(next)] = 0;
            trail.push(next);
        }
    }
    heights
}
