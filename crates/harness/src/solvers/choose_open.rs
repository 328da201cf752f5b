//! From the command line and the config to the solver of a tuning.

use std::collections::BTreeMap;

use anyhow::{Context, Result, bail, ensure};
use serde::{Deserialize, Serialize};
use util::suggest;

use super::choose::{SolverChoices, Template, named_specs, resolve};
use super::open::OpenSolver;
use super::per_test::parse_formula;
use super::restrictions::Restrictions;
use crate::formula;
use crate::judge::placeholders::{self, INPUT, OUTPUT, SEED, TEST};
use crate::judge::{ParameterRange, Problem, Rules, mistyped_range};

/// What to tune, as it was written on the command line.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct TunedParameters {
    /// A parameter without a range uses its declared range. If the list is empty, every parameter that
    /// has a declared range is tuned.
    #[serde(rename = "parameters")]
    pub ranges: Vec<(String, Option<ParameterRange>)>,
    /// In addition to the combinations that the config forbids.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub forbidden: Vec<String>,
    /// The attributes that the values may depend on.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub by: Vec<String>,
}

impl TunedParameters {
    /// These lists, with each empty one taken from `earlier`.
    pub(crate) fn or(self, earlier: Self) -> Self {
        fn or<Item>(now: Vec<Item>, earlier: Vec<Item>) -> Vec<Item> {
            if now.is_empty() { earlier } else { now }
        }
        Self {
            ranges: or(self.ranges, earlier.ranges),
            forbidden: or(self.forbidden, earlier.forbidden),
            by: or(self.by, earlier.by),
        }
    }
}

/// The single solver that `choices` select, with the `requested` parameters left open for tuning.
pub fn choose_open(
    choices: &SolverChoices,
    requested: &TunedParameters,
    mut templates: BTreeMap<String, Template>,
    problem: &dyn Problem,
) -> Result<OpenSolver> {
    let mut specs = named_specs(choices, &mut templates, problem)?;
    if choices.names_no_solver() {
        specs.retain(|spec| templates.contains_key(&spec.family));
    }
    let [spec] = &mut specs[..] else {
        bail!("a tuning needs exactly one strategy; name it with --strategy or --program")
    };
    let family = &spec.family.clone();
    let (declared, mut values) = match templates.get(family) {
        Some(template) => (Vec::from_iter(template.ranges.clone()), template.defaults.clone()),
        None => (problem.strategy_ranges(family), resolve(spec, &templates, problem)?.parameters),
    };
    let (parameters, ranges): (Vec<_>, Vec<_>) =
        with_ranges(&requested.ranges, declared, family)?.into_iter().unzip();
    for (name, range) in parameters.iter().zip(&ranges) {
        if let Some(choice) = mistyped_range(range.choices()) {
            bail!(
                "{name}={range} is a list of choices, but its choice `{choice}` looks like a part of \
                 a range; write a range without commas, as in 1..10000, 0.1..0.9 or 0.1..10.0:log"
            );
        }
    }
    values.extend(spec.settings.extract_if(.., |(name, _)| parameters.contains(name)));
    let current = parameters.iter().map(|name| values.get(name).cloned()).collect();
    let mut values_when_off = BTreeMap::new();
    for (name, range) in parameters.iter().zip(&ranges) {
        let value = values.get(name).cloned().unwrap_or_else(|| range.value(range.at_share(0.5)));
        formula::unwrap(&value).map(|it| parse_formula(name, it, problem.rules())).transpose()?;
        values_when_off.extend(range.condition.as_ref().map(|_| (name.clone(), value)));
    }
    let mut forbidden = requested.forbidden.clone();
    if let Some(template) = templates.get_mut(family) {
        forbidden.append(&mut template.forbidden);
        template
            .defaults
            .extend(parameters.iter().map(|name| (name.clone(), format!("{{{name}}}"))));
    } else {
        for (name, range) in parameters.iter().zip(&ranges) {
            let check = |position| {
                problem
                    .strategy_parameters(&spec.with(name, &range.value(position)).spec())
                    .map(drop)
            };
            range.extremes().into_iter().chain([0.37]).try_for_each(check)?;
        }
    }
    let base = resolve(spec, &templates, problem)?;
    let by = attribute_names(&requested.by, problem.rules())?;
    let solver = OpenSolver { base, parameters, ranges, current, values_when_off, forbidden, by };
    Restrictions::of(&solver)?.check_satisfiable()?;
    Ok(solver)
}

fn with_ranges(
    requested: &[(String, Option<ParameterRange>)],
    declared: Vec<(String, ParameterRange)>,
    family: &str,
) -> Result<Vec<(String, ParameterRange)>> {
    if requested.is_empty() {
        ensure!(
            !declared.is_empty(),
            "`{family}` has no parameter with a range to tune; give a range, \
             such as --param width=1..64"
        );
        return Ok(declared);
    }
    let with_range = |(index, (name, range)): (usize, &(String, Option<ParameterRange>))| {
        ensure!(
            placeholders::is_name(name) && ![SEED, TEST, INPUT, OUTPUT].contains(&&**name),
            "`{name}` cannot be the name of a parameter; a name has only letters, digits, `_` \
             and `-`, begins with a letter or `_`, and is not `seed`, `test`, `input` or `output`"
        );
        ensure!(
            requested[..index].iter().all(|earlier| earlier.0 != *name),
            "--param {name} is given twice; remove one of the two"
        );
        let range = range.as_ref().or(declared.iter().find(|it| it.0 == *name).map(|it| &it.1));
        let range = range.with_context(|| {
            format!("parameter `{name}` has no range; give a range, such as --param {name}=1..64")
        })?;
        Ok((name.clone(), range.clone()))
    };
    requested.iter().enumerate().map(with_range).collect()
}

/// The attributes' own names for the names after `--by`, which may be in any case.
fn attribute_names(typed: &[String], rules: &Rules) -> Result<Vec<String>> {
    let known = || rules.attributes.iter().map(|attribute| &attribute.name);
    let mut names = Vec::new();
    for typed in typed.iter().flat_map(|names| names.split_whitespace()) {
        ensure!(
            known().next().is_some(),
            "--by needs the tests' attributes; name the first numbers of a test in [problem], \
             as in attributes = \"N M\""
        );
        let exact = known().find(|name| *name == typed);
        let name =
            exact.or_else(|| known().find(|name| name.to_lowercase() == typed.to_lowercase()));
        let name = name.with_context(|| {
            format!("unknown attribute `{typed}` in --by; {}", suggest::hint(typed, known()))
        })?;
        names.extend((!names.contains(name)).then(|| name.clone()));
    }
    Ok(names)
}
