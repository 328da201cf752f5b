//! Parameters whose value is a formula of the test's attributes.

use std::collections::{BTreeMap, HashSet};

use anyhow::{Context, Result, anyhow, bail, ensure};

use super::solver::{Launch, Solver};
use crate::formula::{self, Formula, Kind, Value, Variable};
use crate::judge::{Problem, Rules};
use crate::suite::Test;

/// Parses the formula `text` of the parameter `name`. Its variables are the attributes of `rules`.
pub fn parse_formula(name: &str, text: &str, rules: &Rules) -> Result<(Formula, Kind)> {
    ensure!(
        formula::unwrap(text).is_none(),
        "cannot read the formula of `{name}`: it must end with `)`"
    );
    let names = rules.attributes.iter().map(|attribute| &*attribute.name);
    let variables = names.map(|name| Variable { name, kind: Kind::Number, choices: &[] });
    match formula::parse(text, &Vec::from_iter(variables)) {
        Ok((_, Kind::Condition)) => bail!(
            "the formula of `{name}` is a comparison, and not a value; write if({text}, 1, 0)"
        ),
        Err(why) if rules.attributes.is_empty() => bail!(
            "cannot read the formula of `{name}`: {why}; to name the first numbers of a test, \
             set `attributes` in [problem]"
        ),
        parsed => parsed.map_err(|why| anyhow!("cannot read the formula of `{name}`: {why}")),
    }
}

/// What a program gets on `test` for the parameter `name`, whose `value` may be a formula.
pub fn value_on(name: &str, value: &str, test: &Test, rules: &Rules) -> Result<String> {
    let Some(text) = formula::unwrap(value) else { return Ok(value.to_owned()) };
    let (formula, _) = parse_formula(name, text, rules)?;
    let attribute = |name: &str| test.attribute(name, rules).map(Value::Number);
    let value = formula.evaluate(&attribute).with_context(|| {
        let missing = formula.variables().into_iter().find(|name| attribute(name).is_none());
        format!(
            "the formula of `{name}` needs the attribute {}, which the test {} does not have",
            missing.unwrap_or_default(),
            test.name
        )
    })?;
    ensure!(
        !matches!(value, Value::Number(number) if !number.is_finite()),
        "the formula of `{name}` gives {value} on the test {}; it must give a finite number",
        test.name
    );
    Ok(value.to_string())
}

impl Solver {
    /// The parameters whose value is a formula. Their placeholders are still in the command.
    fn formulas(&self) -> impl Iterator<Item = (&String, &String)> {
        self.parameters.iter().filter(|(_, value)| formula::unwrap(value).is_some())
    }

    pub fn has_formulas(&self) -> bool {
        self.formulas().next().is_some()
    }

    /// The value of each formula on `test`.
    pub fn values_on(&self, test: &Test, rules: &Rules) -> Result<BTreeMap<String, String>> {
        let evaluate = |(name, value): (&String, &String)| {
            Ok((name.clone(), value_on(name, value, test, rules)?))
        };
        self.formulas().map(evaluate).collect()
    }

    /// Fails unless every formula gives a usable value on each of `tests`.
    pub(crate) fn check_formulas(&self, tests: &[Test], problem: &dyn Problem) -> Result<()> {
        let mut checked = HashSet::new();
        for test in tests.iter().filter(|test| self.has_formulas() && test.unreadable.is_none()) {
            let values = self.values_on(test, problem.rules())?;
            if let Launch::Builtin { spec } = self.with_values(&values).launch
                && self.old_version.is_none()
                && checked.insert(spec.clone())
            {
                let context = || format!("a formula gives `{spec}` on the test {}", test.name);
                problem.strategy_parameters(&spec).with_context(context)?;
            }
        }
        Ok(())
    }
}
