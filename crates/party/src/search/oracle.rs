//! A brute-force optimum for tests, and small instances to try it on.
//!
//! The oracle shares no code with the search. It tries every legal move from every state.

use std::collections::BTreeMap;

use proptest::prelude::*;

use crate::problem::generator::{Landscape, Lengths, Places, Recipe, ShopLayout, Timing};
use crate::problem::{Cakes, Cell, Direction, Instance, Score, Time, step_time};

/// The best score, found by tabulating every (time, cell, cakes) that a schedule can reach.
pub fn optimum(instance: &Instance) -> Score {
    let terrain = instance.terrain();
    let horizon = instance.parties().iter().map(|party| party.end()).max().unwrap_or(0);
    // One step with more cakes than this ends after the last party.
    let loads = horizon.isqrt() as usize + 1;
    let index = |cell: Cell, cakes: usize| cell.row_major(terrain.size()) * loads + cakes;
    let mut venues = vec![Vec::new(); terrain.size().pow(2)];
    instance
        .parties()
        .iter()
        .for_each(|party| venues[party.cell.row_major(terrain.size())].push(party));
    venues.iter_mut().for_each(|here| here.sort_by_key(|party| (party.end(), party.start)));

    let mut future: BTreeMap<Time, Vec<(Cell, usize, Score)>> = BTreeMap::new();
    future.insert(0, vec![(instance.home(), 0, 0)]);
    // A state that was reached earlier with no lower score can do all that this one can.
    let mut seen: Vec<Option<Score>> = vec![None; terrain.size().pow(2) * loads];
    let mut best = 0;
    while let Some((now, mut states)) = future.pop_first() {
        while let Some((cell, cakes, score)) = states.pop() {
            best = best.max(score);
            if now >= horizon || seen[index(cell, cakes)] >= Some(score) {
                continue;
            }
            seen[index(cell, cakes)] = Some(score);
            if instance.shops().contains(&cell) && cakes + 1 < loads {
                states.push((cell, cakes + 1, score));
            }
            for next in Direction::ALL.into_iter().filter_map(|dir| terrain.neighbour(cell, dir)) {
                let climb = terrain.height(cell).abs_diff(terrain.height(next));
                let arrival = now + step_time(climb, cakes as Cakes);
                if seen[index(next, cakes)] < Some(score) {
                    future.entry(arrival).or_default().push((next, cakes, score));
                }
            }
            // The walker can wait for any later party in this cell by joining the parties before it.
            let mut clock = now;
            let mut waited = score;
            for party in &venues[cell.row_major(terrain.size())] {
                if party.end() <= clock {
                    continue;
                }
                let stay = party.end() - party.start.max(clock);
                let endings = (0..=cakes)
                    .map(|gift| (cell, cakes - gift, waited + stay * (gift as Score + 1)));
                future.entry(party.end()).or_default().extend(endings);
                (clock, waited) = (party.end(), waited + stay);
            }
        }
    }
    best
}

/// Instances that the oracle solves in milliseconds: many have few venues, parties of length
/// zero, or parties that touch.
pub fn small_instances() -> impl Strategy<Value = Instance> {
    let shape =
        (3..=7_usize, 1..=24_usize, 1..=3_usize, prop::sample::select(&[1, 2, 3, 5, 49][..]));
    let times = (
        prop::sample::select(&[40, 300, 2_000, 12_000][..]),
        prop::sample::select(&[3, 8, 25, 100][..]),
    );
    let kinds = (prop::sample::select(Landscape::ALL), prop::sample::select(Timing::ALL));
    (shape, times, kinds, any::<u64>()).prop_filter_map(
        "the parties must fit",
        |(shape, times, kinds, seed)| {
            let ((size, parties, shops, venues), (horizon, fraction), (terrain, timing)) =
                (shape, times, kinds);
            let recipe =
                Recipe::new(size, parties, shops).seed(seed).terrain(terrain).timing(timing);
            let venues = venues.min(size * size - shops - 1);
            recipe.venues(venues).horizon(horizon).longest(horizon / fraction).generate().ok()
        },
    )
}

/// Instances of every uneven shape, with enough parties that many overlap and some are rare.
pub fn uneven_instances() -> impl Strategy<Value = Instance> {
    use prop::sample::select;
    let shape = (3..=7_usize, 20..=160_usize, 1..=3_usize, select(&[2, 5, 20, 49][..]));
    let times = (select(&[300, 1_500, 6_000][..]), select(&[6, 25, 100][..]), select(Timing::ALL));
    let map = (select(Landscape::ALL), select(ShopLayout::ALL), select(Places::ALL));
    let all = (shape, times, map, select(Lengths::ALL), any::<u64>());
    all.prop_filter_map("the parties must fit", |(shape, times, map, lengths, seed)| {
        let ((size, parties, shops, venues), (horizon, fraction, timing)) = (shape, times);
        let (terrain, shop_layout, places) = map;
        let (venues, longest) = (Some(venues.min(size * size - shops - 1)), horizon / fraction);
        let sized = Recipe::new(size, parties, shops).seed(seed).horizon(horizon).longest(longest);
        Recipe { terrain, venues, shop_layout, timing, lengths, places, ..sized }.generate().ok()
    })
}
