//! `party-bench list`: what there is to run, and what has been run.

use serde_json::{Map, Value, json};

use super::{Status, output};
use crate::harness::store::Store;
use crate::harness::suite::Suite;
use crate::report::{Column, Document, History, Table};
use crate::strategies::{Parameter, Registry, Strategy};

/// List the strategies with their parameters, the built-in suites and the stored runs
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  party-bench list
  party-bench list runs --json")]
pub(super) struct Args {
    /// List only these
    #[arg(value_enum)]
    only: Option<Topic>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Topic {
    Strategies,
    Suites,
    Runs,
}

pub(super) fn run(args: Args, registry: &Registry) -> anyhow::Result<Status> {
    let wants = |topic| args.only.is_none_or(|only| only == topic);
    let (mut document, mut object) = (Document::default(), Map::new());
    if wants(Topic::Strategies) {
        object.insert("strategies".into(), strategies(&mut document, registry));
    }
    if wants(Topic::Suites) {
        object.insert("suites".into(), suites(&mut document));
    }
    if wants(Topic::Runs) {
        object.insert("runs".into(), runs(&mut document)?);
    }
    output::print(if args.json {
        format!("{:#}\n", Value::Object(object))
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

fn runs(document: &mut Document) -> anyhow::Result<Value> {
    let history = History::of(&Store::here())?;
    history.problems.iter().for_each(output::warn);
    document.heading("Runs");
    history.write(document);
    Ok(serde_json::to_value(history)?)
}
