//! Finding a strategy by name, and setting its parameters.

use std::io::{self, Write};
use std::sync::Arc;

use party::Deadline;
use party::problem::Instance;
use party::routing::Router;
use util::suggest;

use super::{Parameter, Plan, Settings, Strategy, Task};

/// The share of the time that a strategy may search for. The rest is for writing its schedule.
pub(super) const SEARCH_SHARE: f64 = 0.75;

/// The strategies that a command line knows. The default is empty.
#[derive(Clone, Default)]
pub struct Registry {
    strategies: Vec<Arc<dyn Strategy>>,
    /// The index of a strategy, with the path and the text of its file.
    sources: Vec<(usize, (&'static str, &'static str))>,
}

/// A strategy with a value for each parameter.
#[derive(Clone)]
pub struct Configured {
    strategy: Arc<dyn Strategy>,
    settings: Settings,
}

/// Why a text such as `beam:width=8` names no strategy.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct SpecError(String);

impl Registry {
    /// Adds a strategy.
    ///
    /// # Panics
    /// If the strategy's name is taken, or is not made of letters, digits, `-` and `_`.
    pub fn register(&mut self, strategy: impl Strategy + 'static) -> &mut Self {
        let name = strategy.name();
        let is_plain = name.chars().all(|letter| letter.is_alphanumeric() || "-_".contains(letter));
        assert!(is_plain && !name.is_empty(), "`{name}` cannot name a strategy");
        assert!(self.iter().all(|other| other.name() != name), "`{name}` is registered twice");
        self.strategies.push(Arc::new(strategy));
        self
    }

    pub(crate) fn set_last_source(&mut self, path: &'static str, text: &'static str) {
        self.sources.push((self.strategies.len() - 1, (path, text)));
    }

    /// The path and the text of a built-in strategy's file, as it was compiled.
    #[doc(hidden)]
    pub fn source(&self, name: &str) -> Option<(&'static str, &'static str)> {
        self.sources.iter().find(|(index, _)| self.strategies[*index].name() == name).map(|it| it.1)
    }

    /// The strategies, in the order in which they were registered.
    pub fn iter(&self) -> impl Iterator<Item = &dyn Strategy> {
        self.strategies.iter().map(Arc::as_ref)
    }

    /// The strategy that `spec` describes: `beam`, or `beam:width=8,effort=2`.
    pub fn configure(&self, spec: &str) -> Result<Configured, SpecError> {
        let (name, assignments) = spec.split_once(':').unwrap_or((spec, ""));
        let name = name.trim();
        let Some(strategy) = self.strategies.iter().find(|strategy| strategy.name() == name) else {
            let hint = suggest::hint(name, self.iter().map(Strategy::name));
            return Err(SpecError(format!("unknown strategy `{name}`: {hint}")));
        };
        let settings = settings(name, strategy.parameters(), assignments).map_err(SpecError)?;
        Ok(Configured { strategy: Arc::clone(strategy), settings })
    }
}

fn settings(
    name: &str,
    mut parameters: Vec<Parameter>,
    assignments: &str,
) -> Result<Settings, String> {
    let mut already_set = Vec::new();
    for assignment in assignments.split(',').map(str::trim).filter(|text| !text.is_empty()) {
        let (key, text) = assignment.split_once('=').unwrap_or((assignment, ""));
        let (key, text) = (key.trim(), text.trim());
        let Some(parameter) = parameters.iter_mut().find(|parameter| parameter.name() == key)
        else {
            let hint = suggest::hint(key, parameters.iter().map(Parameter::name));
            return Err(format!("unknown parameter `{key}` of `{name}`: {hint}"));
        };
        if already_set.contains(&key) {
            return Err(format!("the parameter `{key}` of `{name}` is set twice"));
        }
        already_set.push(key);
        if parameter.set(text).is_none() {
            return Err(format!(
                "in `{name}:{assignment}`, `{key}` must be {}",
                parameter.allowed()
            ));
        }
    }
    Ok(Settings(parameters))
}

impl Configured {
    /// The strategy's name.
    pub fn name(&self) -> &str {
        self.strategy.name()
    }

    /// Each parameter's name and value, defaults included.
    #[doc(hidden)]
    pub fn values(&self) -> impl Iterator<Item = (&str, String)> {
        self.settings.0.iter().map(|parameter| (parameter.name(), parameter.value().to_string()))
    }

    /// Solves `instance` by `deadline`, and returns the text of `party.out`.
    pub fn schedule(&self, instance: &Instance, deadline: Deadline) -> String {
        let (plan, router) = self.solve(instance, deadline);
        plan.text(instance, &router, deadline)
    }

    /// Like [`Self::schedule`], but never holds the whole text in memory. Returns a function that
    /// writes the text, so that the caller can open the file after the search.
    #[doc(hidden)]
    pub fn schedule_writer(
        &self,
        instance: &Instance,
        deadline: Deadline,
    ) -> impl Fn(&mut dyn Write) -> io::Result<()> {
        let (plan, router) = self.solve(instance, deadline);
        move |out| plan.write(instance, &router, deadline, out).map(drop)
    }

    /// Leaves enough time to write the plan by `deadline`.
    fn solve(&self, instance: &Instance, deadline: Deadline) -> (Plan, Router) {
        let (router, settings) =
            (Router::new(instance.terrain(), instance.shops()), &self.settings);
        let task =
            Task { instance, router: &router, settings, deadline: deadline.share(SEARCH_SHARE) };
        (self.strategy.solve(&task), router)
    }
}
