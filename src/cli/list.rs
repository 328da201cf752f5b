//! `party-bench list`: the built-in strategies, the built-in suites and the stored runs.

use harness::judge::Rules;
use report::{Column, Document, History, Table};
use serde::Serialize;
use serde_json::{Value, json};
use strategies::{Parameter, Registry, Strategy};

use super::comparison_flags::{configured_rule, custom_problem};
use super::{Context, Status, output};
use crate::cli::console;
use crate::contest::Suite;

/// List the built-in strategies, the built-in suites and the stored runs
///
/// Use this command to find the names that other commands take. Only `party` has built-in
/// strategies and suites.
#[derive(clap::Args)]
#[command(verbatim_doc_comment)]
#[command(after_help = "\
Examples:
  party-bench list
  party-bench list runs --json")]
pub(super) struct ListArgs {
    /// List only one kind: strategies, suites or runs
    ///
    /// By default, all three are listed. If the config describes a custom problem, the default is
    /// to list only the runs.
    #[arg(value_enum, verbatim_doc_comment)]
    only: Option<Topic>,
    /// Print one JSON object
    ///
    /// The object has one field for each kind that is listed: `strategies`, `suites` and `runs`.
    /// By default, the lists are printed as tables.
    #[arg(long, verbatim_doc_comment)]
    json: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Topic {
    /// The built-in strategies of `party`, with their parameters and default values
    Strategies,
    /// The built-in suites of `party`
    Suites,
    /// The stored runs, with their dates, notes and leading strategies
    Runs,
}

/// What `--json` prints.
#[derive(Default, Serialize)]
struct Listing {
    #[serde(skip_serializing_if = "Option::is_none")]
    strategies: Option<Value>,
    #[serde(skip_serializing_if = "Option::is_none")]
    suites: Option<Value>,
    #[serde(skip_serializing_if = "Option::is_none")]
    runs: Option<History>,
}

pub(super) fn run(
    args: ListArgs,
    context: &Context,
    registry: &Registry,
) -> anyhow::Result<Status> {
    let custom = custom_problem();
    // With a custom problem, the strategies and suites of `party` are listed only on request.
    let is_default = |topic| topic == Topic::Runs || custom.is_none();
    let wants = |topic| args.only.map_or(is_default(topic), |only| only == topic);
    if custom.is_some() && args.only != Some(Topic::Runs) {
        console::say(
            "Only `party` has built-in strategies and suites, and this folder's config describes \
             a custom problem.",
        );
    }
    let (mut document, mut listing) = (Document::default(), Listing::default());
    if wants(Topic::Strategies) {
        listing.strategies = Some(strategies(&mut document, registry));
    }
    if wants(Topic::Suites) {
        listing.suites = Some(suites(&mut document));
    }
    if wants(Topic::Runs) {
        listing.runs = Some(runs(&mut document, context, custom.as_ref())?);
    }
    output::print(if args.json {
        serde_json::to_string_pretty(&listing)? + "\n"
    } else {
        document.text()
    })?;
    Ok(Status::Success)
}

fn strategies(document: &mut Document, registry: &Registry) -> Value {
    let mut rows = Vec::new();
    for strategy in registry.iter() {
        rows.push([strategy.name().to_owned(), strategy.description().to_owned()]);
        rows.extend(strategy.parameters().iter().map(|parameter| {
            let meaning = format!("{} ({})", parameter.description(), parameter.allowed());
            [format!("  {}={}", parameter.name(), parameter.value()), meaning]
        }));
    }
    document.heading("Strategies");
    document.table(Table(vec![
        Column::words("strategy, parameter=default", rows.iter().map(|row| &row[0])),
        Column::words("description", rows.iter().map(|row| &row[1])),
    ]));
    registry.iter().map(strategy_json).collect()
}

fn strategy_json(strategy: &dyn Strategy) -> Value {
    let parameter = |parameter: &Parameter| {
        json!({
            "name": parameter.name(),
            "description": parameter.description(),
            "default": parameter.value().to_string(),
            "allowed": parameter.allowed(),
        })
    };
    let parameters: Value = strategy.parameters().iter().map(parameter).collect();
    json!({ "name": strategy.name(), "description": strategy.description(), "parameters": parameters })
}

fn suites(document: &mut Document) -> Value {
    let suites: Vec<Suite> = Suite::all_built_in().collect();
    document.heading("Suites");
    document.table(Table(vec![
        Column::words("suite", suites.iter().map(|suite| &suite.name)),
        Column::numbers("tests", suites.iter().map(|suite| suite.cases.len())),
        Column::words("description", suites.iter().map(|suite| &suite.description)),
    ]));
    let suite = |suite: &Suite| json!({ "name": suite.name, "tests": suite.cases.len(), "description": suite.description });
    suites.iter().map(suite).collect()
}

/// The stored runs, with the rule for points of this folder's config.
pub(super) fn history(context: &Context) -> anyhow::Result<History> {
    history_under(custom_problem().as_ref(), context)
}

fn history_under(custom: Option<&Rules>, context: &Context) -> anyhow::Result<History> {
    Ok(History::of(&context.store, &|problem| configured_rule(custom, problem))?)
}

fn runs(
    document: &mut Document,
    context: &Context,
    custom: Option<&Rules>,
) -> anyhow::Result<History> {
    let history = history_under(custom, context)?;
    history.unreadable.iter().for_each(console::warn);
    document.heading("Runs");
    if history.is_empty() {
        let tests = if custom.is_some() { "" } else { " --suite final40" };
        document.line(format!("There are no runs yet. Start one with `party-bench run{tests}`."));
    }
    report::history(document, &history);
    Ok(history)
}
