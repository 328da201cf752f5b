//! Which parameters a setting switches off, and which settings are forbidden.

use anyhow::{Result, anyhow, bail, ensure};

use super::open::OpenSolver;
use crate::formula::{self, Formula, Kind, Value, Variable};

/// How many random settings are tried to find out whether a restriction can ever be met.
const SAMPLES: usize = 20_000;

/// The parsed conditions and forbidden combinations of an [`OpenSolver`].
pub struct Restrictions<'a> {
    solver: &'a OpenSolver,
    /// The kind of each open parameter.
    kinds: Vec<Kind>,
    /// Each condition with the index of its parameter. It comes after the conditions that it depends on.
    conditions: Vec<(usize, Formula)>,
    forbidden: Vec<Formula>,
}

fn kind_of<'a>(mut values: impl Iterator<Item = &'a String>) -> Kind {
    let is_number = |value: &String| value.parse().is_ok_and(f64::is_finite);
    if values.all(is_number) { Kind::Number } else { Kind::Word }
}

impl<'a> Restrictions<'a> {
    pub fn of(solver: &'a OpenSolver) -> Result<Self> {
        let OpenSolver { base, parameters, ranges, .. } = solver;
        let open = parameters.iter().zip(ranges).map(|(name, range)| Variable {
            name,
            kind: kind_of(range.choices().iter()),
            choices: range.choices(),
        });
        let fixed = base.parameters.iter();
        let fixed =
            fixed.filter(|it| !parameters.contains(it.0) && formula::unwrap(it.1).is_none());
        let fixed = fixed.map(|(name, value)| Variable {
            name,
            kind: kind_of([value].into_iter()),
            choices: &[],
        });
        let variables = Vec::from_iter(open.chain(fixed));
        let parse = |text: &str, what: &str| match formula::parse(text, &variables) {
            Ok((condition, Kind::Condition)) => Ok(condition),
            Ok(_) => bail!("{what} `{text}` is not a comparison, such as `a=b` or `end > start`"),
            Err(why) => Err(anyhow!("cannot read {what} `{text}`: {why}")),
        };
        // A parameter that keeps a formula has no single value to compare with.
        let formula_in = |text: &str| {
            let kept = base.parameters.iter().filter(|it| !parameters.contains(it.0));
            let mut formulas = kept.filter(|it| formula::unwrap(it.1).is_some()).map(|it| it.0);
            formulas.find(|name| text.contains(*name) && formula::parse(text, &variables).is_err())
        };
        let mut conditions = Vec::new();
        for (index, range) in ranges.iter().enumerate() {
            if let Some(text) = range.condition.as_ref().filter(|it| formula_in(it).is_none()) {
                conditions.push((index, parse(text, "the condition")?));
            }
        }
        let forbidden = solver.forbidden.iter().map(|text| match formula_in(text) {
            Some(name) => bail!(
                "cannot check the forbidden combination `{text}`, because `{name}` has a formula; \
                 tune `{name}` too, or remove that combination"
            ),
            None => parse(text, "the forbidden combination"),
        });
        Ok(Self {
            solver,
            kinds: variables[..parameters.len()].iter().map(|variable| variable.kind).collect(),
            conditions: in_order(conditions, parameters)?,
            forbidden: forbidden.collect::<Result<_>>()?,
        })
    }

    pub fn is_empty(&self) -> bool {
        self.conditions.is_empty() && self.forbidden.is_empty()
    }

    /// Whether each open parameter is switched on, or `None` if the setting is forbidden. `value_of`
    /// gives the value of the open parameter with an index.
    pub fn switched_on(&self, value_of: &dyn Fn(usize) -> String) -> Option<Vec<bool>> {
        let OpenSolver { base, parameters, .. } = self.solver;
        let holds = |condition: &Formula, is_on: &[bool]| {
            condition.holds(&|name| match parameters.iter().position(|own| own == name) {
                Some(index) => {
                    is_on[index].then(|| Value::read(&value_of(index), self.kinds[index]))
                }
                None => {
                    base.parameters.get(name).map(|it| Value::read(it, kind_of([it].into_iter())))
                }
            })
        };
        let mut is_on = vec![true; parameters.len()];
        for (index, condition) in &self.conditions {
            is_on[*index] = holds(condition, &is_on);
        }
        (!self.forbidden.iter().any(|combination| holds(combination, &is_on))).then_some(is_on)
    }

    /// Fails if no setting seems to be allowed, or if some parameter seems never to be switched on.
    pub(super) fn check_satisfiable(&self) -> Result<()> {
        let OpenSolver { parameters, ranges, .. } = self.solver;
        let mut random = fastrand::Rng::with_seed(0);
        let (mut is_any_allowed, mut never_on) = (false, Vec::from_iter(0..ranges.len()));
        for _ in 0..SAMPLES {
            let setting = ranges.iter().map(|range| range.value(range.at_share(random.f64())));
            let setting = Vec::from_iter(setting);
            if let Some(is_on) = self.switched_on(&|index| setting[index].clone()) {
                is_any_allowed = true;
                never_on.retain(|&index| !is_on[index]);
            }
            if never_on.is_empty() {
                return Ok(());
            }
        }
        ensure!(
            is_any_allowed,
            "all or nearly all the settings in the ranges are forbidden by `{}`; \
             remove or narrow a forbidden combination",
            self.solver.forbidden.join("` and `")
        );
        let (name, range) = (&parameters[never_on[0]], &ranges[never_on[0]]);
        let remedy = match &self.solver.forbidden[..] {
            [] => String::new(),
            forbidden => format!("check the forbidden `{}`, ", forbidden.join("` and `")),
        };
        bail!(
            "`{name}` cannot be tuned, because its condition `{}` holds for no allowed setting; \
             {remedy}tune the parameters of that condition too, or leave `{name}` out",
            range.condition.as_deref().unwrap_or_default()
        )
    }
}

fn in_order(mut waiting: Vec<(usize, Formula)>, names: &[String]) -> Result<Vec<(usize, Formula)>> {
    let mut ordered = Vec::new();
    while let Some((first, _)) = waiting.first() {
        let is_waiting = |name: &str| waiting.iter().any(|(index, _)| names[*index] == name);
        let is_ready = |(_, it): &(usize, Formula)| !it.variables().into_iter().any(is_waiting);
        let Some(ready) = waiting.iter().position(is_ready) else {
            bail!(
                "the condition of `{}` depends on a parameter whose condition depends on itself; \
                 remove one of the conditions",
                names[*first]
            )
        };
        ordered.push(waiting.remove(ready));
    }
    Ok(ordered)
}
