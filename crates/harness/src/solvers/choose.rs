//! From the command line and the config to a run's list of solvers.

use std::collections::{BTreeMap, HashSet};

use anyhow::{Context, Error, Result, bail, ensure};
use serde::{Deserialize, Serialize};
use util::suggest;

use super::open::OpenSolver;
use super::solver::{Launch, Solver};
use super::sweep::{self, SolverSpec, Sweep};
use crate::judge::placeholders::{self, INPUT, OUTPUT, SEED, TEST};
use crate::judge::{ParameterRange, Problem, Program, Rules, split_command};

/// Who runs, in the command line's spellings.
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
    fn names_nobody(&self) -> bool {
        self.strategies.is_empty() && self.programs.is_empty()
    }

    /// These choices, or `earlier` if they make none.
    pub fn or(self, earlier: Self) -> Self {
        let stdio = self.stdio || earlier.stdio;
        let chosen = if self.names_nobody() && self.sweeps.is_empty() { earlier } else { self };
        Self { stdio, ..chosen }
    }
}

/// An outside program, before its placeholders are filled.
#[derive(Clone, Debug)]
pub struct Template {
    pub program: Program,
    /// What the placeholders stand for unless a spec or a sweep says otherwise.
    pub defaults: BTreeMap<String, String>,
    /// What a tuning searches unless it is told otherwise.
    pub ranges: BTreeMap<String, ParameterRange>,
}

/// The solvers that `choices` ask for among the problem's strategies and the config's `templates`,
/// without their fingerprints. Nothing is built or looked for yet.
pub fn choose(
    choices: &SolverChoices,
    mut templates: BTreeMap<String, Template>,
    problem: &dyn Problem,
) -> Result<Vec<Solver>> {
    let specs = named(choices, &mut templates, problem)?;
    swept(specs, &choices.sweeps)?.iter().map(|spec| resolve(spec, &templates, problem)).collect()
}

/// The one solver that `choices` ask for, with the `asked` parameters open: each with its range, or
/// else with the one that it is declared with. If none is asked, all that have a range are open.
pub fn choose_open(
    choices: &SolverChoices,
    asked: &[(String, Option<ParameterRange>)],
    mut templates: BTreeMap<String, Template>,
    problem: &dyn Problem,
) -> Result<OpenSolver> {
    let mut specs = named(choices, &mut templates, problem)?;
    if choices.names_nobody() {
        specs.retain(|spec| templates.contains_key(&spec.family));
    }
    let [spec] = &mut specs[..] else {
        bail!("name the one strategy to tune, with --strategy or --program")
    };
    let family = &spec.family.clone();
    let (declared, mut values) = match templates.get(family) {
        Some(template) => (Vec::from_iter(template.ranges.clone()), template.defaults.clone()),
        None => (problem.strategy_ranges(family), resolve(spec, &templates, problem)?.parameters),
    };
    let (parameters, ranges): (Vec<_>, Vec<_>) =
        with_ranges(asked, declared, family)?.into_iter().unzip();
    values.extend(spec.settings.extract_if(.., |(name, _)| parameters.contains(name)));
    let current = parameters.iter().map(|name| values.get(name).cloned()).collect();
    if let Some(template) = templates.get_mut(family) {
        template
            .defaults
            .extend(parameters.iter().map(|name| (name.clone(), format!("{{{name}}}"))));
    } else {
        for (name, range) in parameters.iter().zip(&ranges) {
            let check = |place| {
                problem.strategy_parameters(&spec.with(name, &range.value(place)).spec()).map(drop)
            };
            range.extremes().into_iter().chain([0.37]).try_for_each(check)?;
        }
    }
    Ok(OpenSolver { base: resolve(spec, &templates, problem)?, parameters, ranges, current })
}

fn with_ranges(
    asked: &[(String, Option<ParameterRange>)],
    declared: Vec<(String, ParameterRange)>,
    family: &str,
) -> Result<Vec<(String, ParameterRange)>> {
    if asked.is_empty() {
        ensure!(
            !declared.is_empty(),
            "`{family}` has no ranges to tune; give one, as in --param width=1..64"
        );
        return Ok(declared);
    }
    let with_range = |(index, (name, range)): (usize, &(String, Option<ParameterRange>))| {
        ensure!(
            placeholders::is_name(name) && ![SEED, TEST, INPUT, OUTPUT].contains(&&**name),
            "`{name}` cannot name a parameter"
        );
        ensure!(
            asked[..index].iter().all(|earlier| earlier.0 != *name),
            "--param {name} is there twice"
        );
        let range = range.as_ref().or(declared.iter().find(|it| it.0 == *name).map(|it| &it.1));
        let range = range.with_context(|| {
            format!("`{name}` has no range; write --param {name}=1..64 or the like")
        })?;
        Ok((name.clone(), range.clone()))
    };
    asked.iter().enumerate().map(with_range).collect()
}

/// Adds the programs that `choices` define to `templates`.
fn named(
    choices: &SolverChoices,
    templates: &mut BTreeMap<String, Template>,
    problem: &dyn Problem,
) -> Result<Vec<SolverSpec>> {
    let built_in = problem.strategies();
    if let Some(name) = templates.keys().find(|name| built_in.contains(&name.as_str())) {
        bail!("the config's program `{name}` has a built-in strategy's name");
    }
    let mut specs = Vec::new();
    if choices.names_nobody() {
        let everyone = built_in.iter().copied().chain(templates.keys().map(String::as_str));
        specs.extend(everyone.map(SolverSpec::plain));
    }
    for text in &choices.strategies {
        let is_name = templates.contains_key(text);
        specs.push(if is_name { SolverSpec::plain(text) } else { SolverSpec::parse(text)? });
    }
    for text in &choices.programs {
        let name = add_program(templates, text, choices.stdio)?;
        ensure!(
            specs.iter().all(|spec| spec.family != name),
            "two strategies or programs are named `{name}`"
        );
        specs.push(SolverSpec::plain(name));
    }
    Ok(specs)
}

fn resolve(
    spec: &SolverSpec,
    templates: &BTreeMap<String, Template>,
    problem: &dyn Problem,
) -> Result<Solver> {
    let built_in = problem.strategies();
    match templates.get(&spec.family) {
        Some(template) => template.solver(spec, problem.rules()),
        None if built_in.contains(&spec.family.as_str()) => {
            let parameters = problem.strategy_parameters(&spec.spec())?;
            Ok(solver(spec, parameters, Launch::Builtin { spec: spec.spec() }))
        }
        None => {
            let known = built_in.iter().copied().chain(templates.keys().map(String::as_str));
            let aside = if built_in.is_empty() { " (only `party` has built-in ones)" } else { "" };
            bail!(
                "unknown strategy `{}`{aside}; {}",
                spec.family,
                suggest::hint(&spec.family, known)
            )
        }
    }
}

/// A sweep also chooses its solver. What is chosen twice runs once.
fn swept(mut specs: Vec<SolverSpec>, sweeps: &[String]) -> Result<Vec<SolverSpec>> {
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

/// Reads `NAME=COMMAND`, or the name alone of a program in the config. Gives the name.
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
            templates.insert(
                name.to_owned(),
                Template { program, defaults: BTreeMap::new(), ranges: BTreeMap::new() },
            );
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
            bail!("--program takes NAME=COMMAND or a program of the config, not `{text}`; {hint}")
        }
    }
}

fn solver(spec: &SolverSpec, parameters: BTreeMap<String, String>, launch: Launch) -> Solver {
    let (name, family) = (spec.spec(), spec.family.clone());
    Solver { name, family, parameters, launch, files: BTreeMap::new() }
}

impl Template {
    fn solver(&self, spec: &SolverSpec, rules: &Rules) -> Result<Solver> {
        let (family, words) = (&spec.family, &self.program.command);
        let mut parameters = self.defaults.clone();
        parameters.extend(spec.settings.iter().cloned());
        let used: Vec<&str> = words.iter().flat_map(|word| placeholders::names(word)).collect();
        // One that the config declares is meant, and goes into the environment.
        let mut environment = parameters.clone();
        environment.retain(|name, _| !used.contains(&name.as_str()));
        let is_declared =
            |name: &String| self.defaults.contains_key(name) || self.ranges.contains_key(name);
        if let Some(unused) = environment.keys().find(|name| !is_declared(name)) {
            bail!(
                "the command of `{family}` has no placeholder {{{unused}}}; {}",
                suggest::hint(unused, used)
            );
        }
        let is_filled = |name: &&str| {
            parameters.contains_key(*name)
                || *name == SEED
                || (rules.has_test_placeholders && [TEST, INPUT, OUTPUT].contains(name))
        };
        if let Some(name) = placeholders::required(words).find(|name| !is_filled(name)) {
            bail!(
                "nothing fills {{{name}}} in the command of `{family}`; try --sweep {family}.{name}=1,2"
            );
        }
        let fill = |word: &String| {
            placeholders::fill(word, |name| parameters.get(name).map(String::as_str))
        };
        let program = Program {
            command: words.iter().map(fill).collect(),
            environment,
            ..self.program.clone()
        };
        Ok(solver(spec, parameters, Launch::Program(program)))
    }
}
