//! The venues and times of generated parties.
//!
//! Lengths are drawn first, and the idle time is then distributed between the parties. Nothing is
//! drawn twice, so a full calendar takes no longer to make than an empty one.

use super::drafts::{DraftGenerator, DraftParty};
use super::random::Random;
use super::{Recipe, RecipeError, Timing};
use crate::problem::{Cell, Party, Time};

/// A request for parties that is known to fit its venues.
pub(super) struct Calendar {
    recipe: Recipe,
    count: usize,
    timing: Timing,
    horizon: Time,
    shortest: Time,
    longest: Time,
}

impl Calendar {
    /// Only the mean length decides whether a request fits, so the seed does not matter.
    pub(super) fn new(recipe: &Recipe, venues: usize) -> Result<Self, RecipeError> {
        let &Recipe { parties: count, timing, horizon, shortest, .. } = recipe;
        let longest = recipe.longest.min(horizon);
        let time_needed = |longest: Time| {
            let on_average = (count as Time * (shortest + longest)).div_ceil(2 * venues as Time);
            on_average.max(count.div_ceil(venues) as Time * shortest)
        };
        if time_needed(longest) > horizon {
            // A longer horizon would no longer cap the lengths.
            let needed = time_needed(recipe.longest);
            return Err(RecipeError::TooCrowded { parties: count, venues, needed, horizon });
        }
        Ok(Self { recipe: *recipe, count, timing, horizon, shortest, longest })
    }

    /// The parties, in no particular order.
    pub(super) fn fill(&self, venues: &[Cell], random: &mut Random) -> Vec<Party> {
        let mut parties = match self.timing {
            Timing::Waves => self.in_waves(venues, random),
            _ => self.venue_by_venue(venues, random),
        };
        random.shuffle(&mut parties);
        parties
    }

    fn venue_by_venue(&self, venues: &[Cell], random: &mut Random) -> Vec<Party> {
        let mut parties = Vec::with_capacity(self.count);
        for (&cell, mut drafts) in venues.iter().zip(self.book(venues.len(), random)) {
            drafts.sort_by_key(|draft| draft.start);
            let mut lengths: Vec<Time> = drafts.iter().map(|draft| draft.length).collect();
            self.shorten_to_fit(&mut lengths);
            let times = self.starts(&drafts, &lengths, random).into_iter().zip(lengths);
            parties.extend(times.map(|(start, length)| Party { cell, start, length }));
        }
        parties
    }

    fn in_waves(&self, venues: &[Cell], random: &mut Random) -> Vec<Party> {
        let waves = self.count.div_ceil(venues.len());
        let longest = self.longest.min(self.horizon / waves as Time);
        let starts = self.starts(&[], &vec![longest; waves], random);
        let mut drafts = DraftGenerator::new(self.recipe, longest, random);
        let party = |index: usize| Party {
            cell: venues[index % venues.len()],
            start: starts[index / venues.len()],
            length: drafts.draw(random).length,
        };
        (0..self.count).map(party).collect()
    }

    /// Each venue's parties. Each party goes to a random venue with time left.
    fn book(&self, venues: usize, random: &mut Random) -> Vec<Vec<DraftParty>> {
        let max_per_venue = self.horizon.checked_div(self.shortest).unwrap_or(Time::MAX);
        let has_capacity = |parties: &Vec<DraftParty>| (parties.len() as Time) < max_per_venue;
        let mut drafts = DraftGenerator::new(self.recipe, self.longest, random);
        let mut parties = vec![Vec::new(); venues];
        let mut booked = vec![0; venues];
        let mut open: Vec<usize> = (0..venues).collect();
        for _ in 0..self.count {
            if open.is_empty() {
                // The drawn lengths exceed the mean. `shorten_to_fit` corrects that later.
                open.extend((0..venues).filter(|&venue| has_capacity(&parties[venue])));
            }
            let choice = random.index(open.len());
            let (venue, draft) = (open[choice], drafts.draw(random));
            parties[venue].push(draft);
            booked[venue] += draft.length;
            if booked[venue] > self.horizon || !has_capacity(&parties[venue]) {
                open.swap_remove(choice);
            }
        }
        parties
    }

    /// Shortens the parties of an overbooked venue in proportion, but not below `shortest`.
    fn shorten_to_fit(&self, lengths: &mut [Time]) {
        let (total, least) = (lengths.iter().sum::<Time>(), lengths.len() as Time * self.shortest);
        if total > self.horizon {
            for length in lengths {
                let spare = (*length - self.shortest) * (self.horizon - least) / (total - least);
                *length = self.shortest + spare;
            }
        }
    }

    /// Returns start times at which parties of these lengths follow one another within the horizon.
    fn starts(&self, drafts: &[DraftParty], lengths: &[Time], random: &mut Random) -> Vec<Time> {
        let idle = self.horizon - lengths.iter().sum::<Time>();
        // This first holds the idle time before each party. The earlier lengths are added below.
        let mut starts: Vec<Time> = match self.timing {
            Timing::Touching => vec![random.between(0, idle); lengths.len()],
            Timing::Random | Timing::Waves => {
                lengths.iter().map(|_| random.between(0, idle)).collect()
            }
            // Use the draft's start, moved later until the venue is free, or earlier until the rest fit.
            _ => {
                let (mut busy, mut waited) = (0, 0);
                let idle_before = |(draft, length): (&DraftParty, &Time)| {
                    waited = draft.start.saturating_sub(busy).clamp(waited, idle);
                    busy += length;
                    waited
                };
                drafts.iter().zip(lengths).map(idle_before).collect()
            }
        };
        starts.sort_unstable();
        let mut busy = 0;
        for (start, length) in starts.iter_mut().zip(lengths) {
            *start += busy;
            busy += length;
        }
        starts
    }
}
