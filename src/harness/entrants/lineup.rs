//! From the command line and the config to a run's list of entrants.

use std::collections::{BTreeMap, HashSet};
use std::path::PathBuf;

use anyhow::{Context, Result, bail, ensure};

use super::placeholders::{self, SEED};
use super::sweep::{self, Choice, Sweep};
use crate::harness::config::{self, Config};
use crate::harness::progress::say;
use crate::harness::request::Lineup;
use crate::harness::store::{Entrant, Launch, Program};
use crate::strategies::Registry;
use crate::suggest;

const NO_BREAK_SPACES: [char; 3] = ['\u{a0}', '\u{2007}', '\u{202f}'];
const SHELL_OPERATORS: [&str; 6] = ["<", ">", ">>", "|", "&&", "||"];

/// An outside program, before its placeholders are filled.
struct Template {
    program: Program,
    defaults: BTreeMap<String, String>,
}

/// The entrants that `lineup` asks for, without their fingerprints. Nothing is built or looked for
/// yet.
pub(crate) fn choose(
    lineup: &Lineup,
    config: &Config,
    registry: &Registry,
) -> Result<Vec<Entrant>> {
    let built_in: Vec<&str> = registry.iter().map(|strategy| strategy.name()).collect();
    let mut templates = declared(config, &built_in)?;
    let mut choices = Vec::new();
    if lineup.names_nobody() {
        choices.extend(
            built_in.iter().copied().chain(templates.keys().map(String::as_str)).map(Choice::plain),
        );
    }
    for spec in &lineup.strategies {
        choices.push(if templates.contains_key(spec) {
            Choice::plain(spec)
        } else {
            Choice::parse(spec)?
        });
    }
    for text in &lineup.programs {
        let name = add_program(&mut templates, text, lineup.stdio)?;
        ensure!(
            choices.iter().all(|choice| choice.family != name),
            "two strategies or programs are named `{name}`"
        );
        choices.push(Choice::plain(name));
    }
    let entrant = |choice: &Choice| match templates.get(&choice.family) {
        Some(template) => template.entrant(choice),
        None if built_in.contains(&choice.family.as_str()) => built_in_entrant(choice, registry),
        None => {
            let known = built_in.iter().copied().chain(templates.keys().map(String::as_str));
            bail!("unknown strategy `{}`; {}", choice.family, suggest::hint(&choice.family, known))
        }
    };
    swept(choices, &lineup.sweeps)?.iter().map(entrant).collect()
}

/// A sweep also chooses its strategy. What is chosen twice runs once.
fn swept(mut choices: Vec<Choice>, sweeps: &[String]) -> Result<Vec<Choice>> {
    let sweeps = sweeps.iter().map(|text| Sweep::parse(text)).collect::<Result<Vec<_>>>()?;
    for sweep in &sweeps {
        if choices.iter().all(|choice| choice.family != sweep.family) {
            choices.push(Choice::plain(&sweep.family));
        }
    }
    let mut choices = sweep::expand(choices, &sweeps)?;
    let mut seen = HashSet::new();
    choices.retain(|choice| seen.insert(choice.spec()));
    Ok(choices)
}

fn declared(config: &Config, built_in: &[&str]) -> Result<BTreeMap<String, Template>> {
    let template = |(name, declared): (&String, &config::Declared)| {
        ensure!(
            !built_in.contains(&name.as_str()),
            "the config's program `{name}` has a built-in strategy's name"
        );
        // A command pasted from a web page may have no-break spaces between its words.
        let words = |name, command: &str| words(name, &command.replace(NO_BREAK_SPACES, " "));
        let program = Program {
            command: words(name, &declared.command)?,
            build: declared
                .build
                .as_ref()
                .map(|build| words(name, build))
                .transpose()?
                .unwrap_or_default(),
            stdio: declared.stdio,
            folder: config.folder.clone(),
        };
        Ok((name.clone(), Template { program, defaults: declared.parameters.clone() }))
    };
    config.programs.iter().map(template).collect()
}

/// Reads `NAME=COMMAND`, or the name alone of a program in the config. Gives the name.
fn add_program<'text>(
    templates: &mut BTreeMap<String, Template>,
    text: &'text str,
    stdio: bool,
) -> Result<&'text str> {
    match text.split_once('=') {
        Some((name, command)) if !name.trim().is_empty() => {
            let program = Program {
                command: words(name, command)?,
                build: Vec::new(),
                stdio,
                folder: PathBuf::new(),
            };
            templates.insert(name.to_owned(), Template { program, defaults: BTreeMap::new() });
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

fn words(name: &str, command: &str) -> Result<Vec<String>> {
    let words = shlex::split(command)
        .with_context(|| format!("a command of `{name}` has an unclosed quote: {command}"))?;
    ensure!(words.first().is_some_and(|first| !first.is_empty()), "a command of `{name}` is empty");
    if let Some(operator) = words.iter().find(|word| SHELL_OPERATORS.contains(&word.as_str())) {
        say(&format!(
            "warning: no shell runs the commands of `{name}`, so `{operator}` is only a word; try --stdio or sh -c '...'"
        ));
    }
    Ok(words)
}

fn built_in_entrant(choice: &Choice, registry: &Registry) -> Result<Entrant> {
    let spec = choice.spec();
    let configured = registry.configure(&spec)?;
    let parameters = configured.values().map(|(name, value)| (name.to_owned(), value)).collect();
    Ok(entrant(choice, parameters, Launch::Builtin { spec }))
}

fn entrant(choice: &Choice, parameters: BTreeMap<String, String>, launch: Launch) -> Entrant {
    Entrant {
        name: choice.spec(),
        family: choice.family.clone(),
        parameters,
        launch,
        files: BTreeMap::new(),
    }
}

impl Template {
    fn entrant(&self, choice: &Choice) -> Result<Entrant> {
        let (family, words) = (&choice.family, &self.program.command);
        let mut parameters = self.defaults.clone();
        parameters.extend(choice.settings.iter().cloned());
        let used: Vec<&str> = words.iter().flat_map(|word| placeholders::names(word)).collect();
        if let Some(unused) = parameters.keys().find(|name| !used.contains(&name.as_str())) {
            bail!(
                "the command of `{family}` has no placeholder {{{unused}}}; {}",
                suggest::hint(unused, used)
            );
        }
        // Braces in a word with spaces more likely belong to an inline script.
        let mut required = words
            .iter()
            .filter(|word| !word.contains(' '))
            .flat_map(|word| placeholders::names(word));
        if let Some(name) = required.find(|&name| name != SEED && !parameters.contains_key(name)) {
            bail!(
                "nothing fills {{{name}}} in the command of `{family}`; try --sweep {family}.{name}=1,2"
            );
        }
        let fill = |word: &String| {
            placeholders::fill(word, |name| parameters.get(name).map(String::as_str))
        };
        let program = Program { command: words.iter().map(fill).collect(), ..self.program.clone() };
        Ok(entrant(choice, parameters, Launch::Program(program)))
    }
}
