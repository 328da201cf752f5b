//! Chooses the settings of each block, and the leading setting. It knows nothing of rounds or executors.

use fastrand::Rng;
use harness::formula;
use harness::solvers::Setting;

use super::finalists::{Finalist, Finalists};
use super::formulas::setting_of;
use super::history::SearchHistory;
use super::optimizer::{Optimizer, Policy};
use super::space::Space;

/// From this progress on, the best settings of other regions race against the favourite.
const RACE_START: f64 = 0.85;
/// Once the leader is ahead by this many standard errors, the current values run only once in a round.
const CERTAIN_LEAD: f64 = 3.0;
/// How often a policy is moved a little, if rounding its formulas has made it forbidden on some test.
const MAX_NUDGES: i32 = 30;

pub(crate) struct Search<'a> {
    space: &'a Space<'a>,
    pub(crate) optimizer: Optimizer<'a>,
    pub(crate) finalists: Finalists,
    /// Every readable test, including those that are held back.
    tests: &'a [usize],
    /// The model's best setting, and its best setting without formulas.
    favourite: Option<Finalist>,
    pub(crate) constants: Option<Setting>,
}

impl<'a> Search<'a> {
    pub(crate) fn new(space: &'a Space<'a>, tests: &'a [usize], searched: &[usize]) -> Self {
        let (optimizer, finalists) = (Optimizer::new(space, searched), Finalists::default());
        Self { space, optimizer, finalists, tests, favourite: None, constants: None }
    }

    /// Enters `setting` in the race, unless it lies outside the ranges.
    pub(crate) fn enter(&mut self, setting: &Setting, history: &SearchHistory<'_>) {
        self.finalist(setting.clone(), 0, history).inspect(|finalist| self.finalists.add(finalist));
    }

    /// Fits the model to all the results, and chooses the leader.
    pub(crate) fn learn(&mut self, history: &SearchHistory<'_>, random: &mut Rng) {
        let (blocks, current) = (history.blocks(), self.space.solver.current.as_ref());
        self.optimizer.learn(&blocks, random);
        let Some(best) = self.optimizer.best().cloned() else { return };
        let constants = self.optimizer.best_constants();
        let constants = constants.and_then(|policy| self.written(&policy, history, random));
        self.favourite = self.written(&best, history, random).or(constants.clone());
        self.constants = constants.map(|finalist| finalist.setting);
        current.inspect(|current| self.enter(current, history));
        if let Some(favourite) = &self.favourite {
            self.finalists.judge(favourite, current, &self.optimizer, &blocks);
        }
    }

    /// For each test and size in `blocks`, at most that many settings, all different. `progress` runs from
    /// 0 to 1.
    pub(crate) fn propose(
        &mut self,
        blocks: &[(usize, usize)],
        progress: f64,
        history: &SearchHistory<'_>,
        random: &mut Rng,
    ) -> Vec<Vec<Setting>> {
        let is_racing = progress >= RACE_START;
        let regulars = self.regulars(is_racing, history, random);
        let mut turns = regulars.iter().cycle();
        let current = self.space.solver.current.as_ref();
        let samples = self.optimizer.propose(blocks, progress, random);
        let mut proposed = Vec::new();
        for (&(_, size), samples) in blocks.iter().zip(samples) {
            let mut block = Vec::from_iter(current.filter(|_| proposed.is_empty()));
            // The rest of the block improves the model.
            block.extend(turns.by_ref().take(regulars.len().min(size / 2)));
            let samples = Vec::from_iter(samples.iter().map(|point| self.space.setting(point)));
            let mut settings =
                Vec::from_iter(block.into_iter().chain(&samples).take(size).cloned());
            settings.sort();
            settings.dedup();
            // If there are few settings, all may be equal. A block of one setting gives no information.
            if settings.len() < size.min(2) {
                let others = self.optimizer.spread(20, random);
                let mut others = others.iter().map(|point| self.space.setting(point));
                settings.extend(others.find(|other| !settings.contains(other)));
            }
            proposed.push(settings);
        }
        proposed
    }

    /// The settings that take turns to run in the blocks of the next round.
    fn regulars(
        &mut self,
        is_racing: bool,
        history: &SearchHistory<'_>,
        random: &mut Rng,
    ) -> Vec<Setting> {
        let mut regulars = Vec::new();
        if let Some((favourite, leader)) =
            self.favourite.as_ref().zip(self.finalists.leader.as_ref())
        {
            let are_near = self.optimizer.model.are_near(&favourite.points, &leader.points);
            regulars.push(favourite.setting.clone());
            regulars.extend((!are_near).then(|| leader.setting.clone()));
            regulars.extend(self.constants.clone().filter(|_| is_racing && favourite.terms > 0));
        }
        let is_close = self.finalists.lead < CERTAIN_LEAD;
        regulars.extend(self.space.solver.current.clone().filter(|_| is_close));
        for rival in if is_racing { self.optimizer.rivals(random) } else { Vec::new() } {
            if let Some(rival) = self.written(&rival, history, random) {
                self.finalists.add(&rival);
                regulars.push(rival.setting);
            }
        }
        regulars
    }

    /// `policy` as a setting that is allowed on every test.
    fn written(
        &self,
        policy: &Policy,
        history: &SearchHistory<'_>,
        random: &mut Rng,
    ) -> Option<Finalist> {
        (0..MAX_NUDGES).find_map(|nudges| {
            let policy = policy.nudged(self.space, 1e-3 * f64::from(nudges), random);
            let setting = setting_of(&policy, self.space, &self.optimizer.model.used_by(&policy)?);
            self.finalist(setting, policy.terms(), history)
        })
    }

    pub(crate) fn finalist(
        &self,
        setting: Setting,
        terms: usize,
        history: &SearchHistory<'_>,
    ) -> Option<Finalist> {
        if formula::is_among(&setting) && !self.space.solver.forbidden.is_empty() {
            self.tests.iter().try_for_each(|&test| history.point(&setting, test).map(drop))?;
        }
        let points = self.optimizer.model.panel().map(|test| history.point(&setting, test));
        Some(Finalist { points: points.collect::<Option<_>>()?, setting, terms })
    }
}
