//! From the command line and the config to a run's list of solvers.

use std::collections::{BTreeMap, HashSet};

use anyhow::{Error, Result, bail, ensure};
use serde::{Deserialize, Serialize};
use util::suggest;

use super::per_test::parse_formula;
use super::solver::{Launch, Solver};
use super::sweep::{self, SolverSpec, Sweep};
use crate::formula;
use crate::judge::placeholders::{self, BEST, INPUT, OUTPUT, SEED, TEST};
use crate::judge::{ParameterRange, Problem, Program, Rules, split_command};

/// The solvers to run, as they were written on the command line.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct SolverChoices {
    pub strategies: Vec<String>,
    pub programs: Vec<String>,
    pub sweeps: Vec<String>,
    /// Whether `programs` use stdin and stdout.
    pub stdio: bool,
}

impl SolverChoices {
    pub(crate) fn names_no_solver(&self) -> bool {
        self.strategies.is_empty() && self.programs.is_empty()
    }

    /// These choices, or `earlier` if these choices are empty.
    pub fn or(self, earlier: Self) -> Self {
        let stdio = self.stdio || earlier.stdio;
        let chosen = if self.names_no_solver() && self.sweeps.is_empty() { earlier } else { self };
        Self { stdio, ..chosen }
    }
}

/// An external program, before its placeholders are filled.
#[derive(Clone, Debug, Default)]
pub struct Template {
    pub program: Program,
    /// The values of the placeholders, unless a spec or a sweep overrides them.
    pub defaults: BTreeMap<String, String>,
    /// The ranges that a tuning searches, unless `--param` overrides them.
    pub ranges: BTreeMap<String, ParameterRange>,
    /// The combinations of values that a tuning must not try.
    pub forbidden: Vec<String>,
}

/// The solvers that `choices` select from the problem's strategies and the config's `templates`, without
/// their fingerprints. No program is built or located yet.
pub fn choose(
    choices: &SolverChoices,
    mut templates: BTreeMap<String, Template>,
    problem: &dyn Problem,
) -> Result<Vec<Solver>> {
    let specs = named_specs(choices, &mut templates, problem)?;
    resolve_swept(specs, choices, &templates, problem)
}

/// Like [`choose`], but only the solvers that the sweeps of `choices` name, which may be none.
pub(crate) fn choose_swept(
    choices: &SolverChoices,
    templates: BTreeMap<String, Template>,
    problem: &dyn Problem,
) -> Result<Vec<Solver>> {
    resolve_swept(Vec::new(), choices, &templates, problem)
}

fn resolve_swept(
    specs: Vec<SolverSpec>,
    choices: &SolverChoices,
    templates: &BTreeMap<String, Template>,
    problem: &dyn Problem,
) -> Result<Vec<Solver>> {
    apply_sweeps(specs, &choices.sweeps)?
        .iter()
        .map(|spec| resolve(spec, templates, problem))
        .collect()
}

/// The specs that `choices` name. Also adds the programs that `choices` define to `templates`.
pub(super) fn named_specs(
    choices: &SolverChoices,
    templates: &mut BTreeMap<String, Template>,
    problem: &dyn Problem,
) -> Result<Vec<SolverSpec>> {
    let built_in = problem.strategies();
    if let Some(name) = templates.keys().find(|name| built_in.contains(&name.as_str())) {
        bail!(
            "the config's program `{name}` has the same name as a built-in strategy; \
             rename the program"
        );
    }
    let mut specs = Vec::new();
    if choices.names_no_solver() {
        let all_names = built_in.iter().copied().chain(templates.keys().map(String::as_str));
        specs.extend(all_names.map(SolverSpec::plain));
    }
    for text in &choices.strategies {
        let is_name = templates.contains_key(text);
        specs.push(if is_name { SolverSpec::plain(text) } else { SolverSpec::parse(text)? });
    }
    for text in &choices.programs {
        let name = add_program(templates, text, choices.stdio)?;
        ensure!(
            specs.iter().all(|spec| spec.family != name),
            "two strategies or programs are named `{name}`; give --program a different name"
        );
        specs.push(SolverSpec::plain(name));
    }
    Ok(specs)
}

pub(super) fn resolve(
    spec: &SolverSpec,
    templates: &BTreeMap<String, Template>,
    problem: &dyn Problem,
) -> Result<Solver> {
    let built_in = problem.strategies();
    let solver = match templates.get(&spec.family) {
        Some(template) => template.solver(spec, problem.rules())?,
        None if built_in.contains(&spec.family.as_str()) => {
            // The values of a formula are checked once the tests are known.
            let mut constants = spec.clone();
            let formulas = constants.settings.extract_if(.., |it| formula::unwrap(&it.1).is_some());
            let formulas = Vec::from_iter(formulas);
            let mut parameters = problem.strategy_parameters(&constants.spec())?;
            parameters.extend(formulas);
            solver(spec, parameters, Launch::Builtin { spec: spec.spec() })
        }
        None if spec.family.contains('/') => bail!(
            "`{}` looks like an old version, which cannot be swept or tuned; to change its values, \
             get its sources with `party-bench show RUN --sources DIR`",
            spec.family
        ),
        None => {
            let known = built_in.iter().copied().chain(templates.keys().map(String::as_str));
            let note = if built_in.is_empty() {
                " (only the problem `party` has built-in strategies)"
            } else {
                ""
            };
            bail!(
                "unknown strategy `{}`{note}; {}",
                spec.family,
                suggest::hint(&spec.family, known)
            )
        }
    };
    for (name, value) in &solver.parameters {
        formula::unwrap(value)
            .map(|text| parse_formula(name, text, problem.rules()))
            .transpose()?;
    }
    Ok(solver)
}

/// A sweep also selects its solver. A solver that is selected twice runs once.
fn apply_sweeps(mut specs: Vec<SolverSpec>, sweeps: &[String]) -> Result<Vec<SolverSpec>> {
    let sweeps = sweeps.iter().map(|text| Sweep::parse(text)).collect::<Result<Vec<_>>>()?;
    for sweep in &sweeps {
        if specs.iter().all(|spec| spec.family != sweep.family) {
            specs.push(SolverSpec::plain(&sweep.family));
        }
    }
    let mut specs = sweep::expand(specs, &sweeps)?;
    let mut seen = HashSet::new();
    specs.retain(|spec| seen.insert(spec.spec()));
    Ok(specs)
}

/// Parses `NAME=COMMAND`, or the name of a program in the config. Returns the name.
fn add_program<'text>(
    templates: &mut BTreeMap<String, Template>,
    text: &'text str,
    stdio: bool,
) -> Result<&'text str> {
    match text.split_once('=') {
        Some((name, command)) if !name.trim().is_empty() => {
            let command =
                split_command(&format!("the command of `{name}`"), command).map_err(Error::msg)?;
            let program = Program { command, stdio, ..Program::default() };
            templates.insert(name.to_owned(), Template { program, ..Template::default() });
            Ok(name)
        }
        _ if templates.contains_key(text) => {
            templates.entry(text.to_owned()).and_modify(|template| template.program.stdio |= stdio);
            Ok(text)
        }
        _ if templates.is_empty() => {
            bail!("--program takes NAME=COMMAND, such as `mine=./solver`, not `{text}`")
        }
        _ => {
            let hint = suggest::hint(text, templates.keys());
            bail!(
                "--program takes NAME=COMMAND or the name of a program in the config, \
                 not `{text}`; {hint}"
            )
        }
    }
}

fn solver(spec: &SolverSpec, parameters: BTreeMap<String, String>, launch: Launch) -> Solver {
    let (name, family) = (spec.spec(), spec.family.clone());
    Solver { name, family, parameters, launch, files: BTreeMap::new(), old_version: None }
}

impl Template {
    fn solver(&self, spec: &SolverSpec, rules: &Rules) -> Result<Solver> {
        let (family, words) = (&spec.family, &self.program.command);
        let mut parameters = self.defaults.clone();
        parameters.extend(spec.settings.iter().cloned());
        let used: Vec<&str> = words.iter().flat_map(|word| placeholders::names(word)).collect();
        // A parameter without a placeholder goes into the environment, but only if the config declares
        // it.
        let mut values = parameters.clone();
        for (name, value) in values.iter_mut().filter(|it| formula::unwrap(it.1).is_some()) {
            *value = format!("{{{name}}}");
        }
        let mut environment = values.clone();
        environment.retain(|name, _| !used.contains(&name.as_str()));
        let is_declared =
            |name: &String| self.defaults.contains_key(name) || self.ranges.contains_key(name);
        if let Some(unused) = environment.keys().find(|name| !is_declared(name)) {
            bail!(
                "the command of `{family}` has no placeholder {{{unused}}}; {}",
                suggest::hint(
                    unused,
                    used.into_iter()
                        .chain(self.defaults.keys().chain(self.ranges.keys()).map(String::as_str))
                )
            );
        }
        let is_filled = |name: &&str| {
            parameters.contains_key(*name)
                || [SEED, BEST].contains(name)
                || (rules.has_test_placeholders && [TEST, INPUT, OUTPUT].contains(name))
        };
        if let Some(name) = placeholders::required(words).find(|name| !is_filled(name)) {
            bail!(
                "the placeholder {{{name}}} in the command of `{family}` has no value; \
                 set it in `parameters` in the config, or try --sweep {family}.{name}=1,2"
            );
        }
        let program = Program { environment, ..self.program.with_values(&values) };
        Ok(solver(spec, parameters, Launch::Program(program)))
    }
}
