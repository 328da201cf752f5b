//! The checker: follows a schedule token by token, and is the only code that scores one.

mod fault;
#[cfg(test)]
mod tests;

pub use fault::{Fault, Violation};
use util::text;

use super::limits::{MAX_PURCHASE, MAX_TIME};
use super::schedule::{Token, Tokens};
use super::{Cakes, Cell, Direction, Instance, Score, Time, step_time};

/// Scores the contents of `party.out`, in any Unicode encoding, or finds the first rule it breaks.
///
/// ```
/// # use party_bench_party as party_bench;
/// # use party_bench::problem::{Instance, Violation, check};
/// let instance = Instance::parse(b"3 1 1  0 0 0 0 0 0 0 0 0  1 1  1 2 5 10  2 1")?;
/// assert_eq!(check(&instance, b"D1UR+1"), Ok(20));
/// assert_eq!(check(&instance, b"R+1").unwrap_err().violation, Violation::NotEnoughCakes);
/// # Ok::<(), party_bench::problem::ParseError>(())
/// ```
pub fn check(instance: &Instance, schedule: &[u8]) -> Result<Score, Fault> {
    check_traced(instance, schedule, |_| {})
}

/// Like [`check`], but also calls `observe` with the effect of each valid token.
pub fn check_traced(
    instance: &Instance,
    schedule: &[u8],
    mut observe: impl FnMut(Event),
) -> Result<Score, Fault> {
    let text = text::decode(schedule);
    let tokens = Tokens::new(&text);
    let mut state = Walker { cell: instance.home(), time: 0, cakes: 0, score: 0 };
    if tokens.is_empty() {
        return Err(Fault::new(Violation::Empty, 1, &state));
    }
    for (position, token) in tokens {
        let outcome = match token {
            Token::Step(direction) => state.step(instance, direction),
            Token::Buy(cakes) => state.buy(instance, cakes),
            Token::Join(given) => state.join(instance, given),
            Token::Unknown(character) => Err(Violation::UnknownCharacter(character)),
        };
        let action = outcome.map_err(|violation| Fault::new(violation, position, &state))?;
        observe(Event { position, action, after: state });
    }
    Ok(state.score)
}

/// What one token did.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Event {
    /// Where the token begins, from 1.
    pub position: usize,
    /// What the token means.
    pub action: Action,
    /// The state after the token.
    pub after: Walker,
}

/// The meaning of one token of a schedule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    /// A move to a neighbouring cell.
    Step(Direction),
    /// Buying this many cakes.
    Purchase(Cakes),
    /// Joining a party.
    Party(Attendance),
}

/// A stay at a party, which lasts to its end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Attendance {
    /// The party's index in [`Instance::parties`].
    pub party: usize,
    /// When the walker was ready to join, which may be before the party's start.
    pub arrived: Time,
    pub joined: Time,
    pub given: Cakes,
    pub gain: Score,
}

/// The walker's state between two tokens. A token that breaks a rule does not change the state.
///
/// Nothing here overflows. A step with 100 000 cakes exceeds the time limit, so fewer than 200 000
/// are ever carried, and all stays add up to at most 10⁹.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Walker {
    pub cell: Cell,
    pub time: Time,
    pub cakes: Cakes,
    pub score: Score,
}

impl Walker {
    #[inline]
    fn step(&mut self, instance: &Instance, direction: Direction) -> Result<Action, Violation> {
        let terrain = instance.terrain();
        let next =
            terrain.neighbour(self.cell, direction).ok_or(Violation::OffTheMap(direction))?;
        let climb = terrain.height(self.cell).abs_diff(terrain.height(next));
        let arrival = self.time + step_time(climb, self.cakes);
        if arrival > MAX_TIME {
            return Err(Violation::OutOfTime);
        }
        (self.cell, self.time) = (next, arrival);
        Ok(Action::Step(direction))
    }

    fn buy(&mut self, instance: &Instance, cakes: Cakes) -> Result<Action, Violation> {
        if !instance.has_shop(self.cell) {
            return Err(Violation::NoShop);
        }
        if cakes > MAX_PURCHASE {
            return Err(Violation::PurchaseTooLarge);
        }
        self.cakes += cakes;
        Ok(Action::Purchase(cakes))
    }

    fn join(&mut self, instance: &Instance, given: Cakes) -> Result<Action, Violation> {
        let index = instance.next_party(self.cell, self.time).ok_or(Violation::NoParty)?;
        self.cakes = self.cakes.checked_sub(given).ok_or(Violation::NotEnoughCakes)?;
        let party = instance.parties()[index];
        let (arrived, joined) = (self.time, self.time.max(party.start));
        let gain = (party.end() - joined) * (Score::from(given) + 1);
        self.time = party.end();
        self.score += gain;
        Ok(Action::Party(Attendance { party: index, arrived, joined, given, gain }))
    }
}
