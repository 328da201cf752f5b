//! A solver for both variants of `taxis`: `solver PATIENCE BALANCE`.
//!
//! If the nearest taxi always went, it would drive back and forth between two busy places while the
//! others stand still. So the solver subtracts PATIENCE from a taxi's distance for each call since the
//! taxi was last chosen, and adds BALANCE for each step that the taxi has driven.

use std::error::Error;
use std::io;

#[derive(Clone)]
struct Taxi {
    place: [f64; 2],
    calls_sat_out: f64,
    driven: f64,
}

fn read_pair() -> Result<[f64; 2], Box<dyn Error>> {
    let mut line = String::new();
    io::stdin().read_line(&mut line)?;
    let (first, second) = line.trim().split_once(' ').ok_or("expected two numbers on a line")?;
    Ok([first.parse()?, second.parse()?])
}

fn main() -> Result<(), Box<dyn Error>> {
    let parameters = std::env::args().skip(1).map(|word| word.parse::<f64>());
    let [patience, balance] = parameters.collect::<Result<Vec<_>, _>>()?[..] else {
        return Err("usage: solver PATIENCE BALANCE".into());
    };
    let [calls, taxis] = read_pair()?.map(|count| count as usize);
    let mut taxis = vec![Taxi { place: [50.0, 50.0], calls_sat_out: 0.0, driven: 0.0 }; taxis];
    for _ in 0..calls {
        let [x, y] = read_pair()?;
        let way = |taxi: &Taxi| (taxi.place[0] - x).abs() + (taxi.place[1] - y).abs();
        let cost = |taxi: &Taxi| way(taxi) - patience * taxi.calls_sat_out + balance * taxi.driven;
        taxis.iter_mut().for_each(|taxi| taxi.calls_sat_out += 1.0);
        let (number, taxi) = (1..)
            .zip(&mut taxis)
            .min_by(|(_, one), (_, other)| cost(one).total_cmp(&cost(other)))
            .ok_or("the test has no taxi")?;
        *taxi = Taxi { place: [x, y], calls_sat_out: 0.0, driven: taxi.driven + way(taxi) };
        // Rust flushes each line, as the tester needs.
        println!("{number}");
    }
    Ok(())
}
