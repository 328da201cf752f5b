//! Parameter values: those that a spec sets, and the grid that sweeps make of them.

use std::collections::HashSet;

use anyhow::{Context, Result, bail, ensure};

use crate::formula;
use crate::judge::mistyped_range;

/// A larger grid is assumed to be a mistake.
const MAX_GRID_SIZE: usize = 10_000;

/// A strategy or program with the parameters that the user set, in the user's order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct SolverSpec {
    pub(super) family: String,
    pub(super) settings: Vec<(String, String)>,
}

impl SolverSpec {
    pub(super) fn plain(family: &str) -> Self {
        Self { family: family.to_owned(), settings: Vec::new() }
    }

    /// Reads `beam` or `beam:width=8,other=1`.
    pub(super) fn parse(spec: &str) -> Result<Self> {
        let Some((family, settings)) = spec.split_once(':') else {
            return Ok(Self::plain(spec.trim()));
        };
        let setting = |text: &str| {
            let pair = text.split_once('=');
            let (name, value) =
                pair.with_context(|| format!("expected NAME=VALUE in `{spec}`, found `{text}`"))?;
            Ok((name.trim().to_owned(), value.trim().to_owned()))
        };
        Ok(Self {
            family: family.trim().to_owned(),
            settings: formula::split_assignments(settings)
                .into_iter()
                .map(setting)
                .collect::<Result<_>>()?,
        })
    }

    /// The text that [`Self::parse`] reads. It is also the solver's name.
    pub(super) fn spec(&self) -> String {
        let settings: Vec<String> =
            self.settings.iter().map(|(name, value)| format!("{name}={value}")).collect();
        if settings.is_empty() {
            self.family.clone()
        } else {
            format!("{}:{}", self.family, settings.join(","))
        }
    }

    pub(super) fn with(&self, parameter: &str, value: &str) -> Self {
        let mut varied = self.clone();
        varied.settings.retain(|(name, _)| name != parameter);
        varied.settings.push((parameter.to_owned(), value.to_owned()));
        varied
    }
}

/// One `--sweep`.
#[derive(Debug)]
pub(super) struct Sweep {
    pub(super) family: String,
    parameter: String,
    values: Vec<String>,
}

impl Sweep {
    /// Reads `beam.width=1,4,16`.
    pub(super) fn parse(text: &str) -> Result<Self> {
        let parts =
            text.split_once('=').and_then(|(key, values)| Some((key.rsplit_once('.')?, values)));
        let ((family, parameter), values) = parts.with_context(|| {
            format!(
                "--sweep takes STRATEGY.PARAMETER=VALUES, such as `beam.width=1,4,16`, not `{text}`"
            )
        })?;
        let values: Vec<String> = formula::split_assignments(values)
            .into_iter()
            .map(|value| value.trim().to_owned())
            .collect();
        ensure!(!values.contains(&String::new()), "the sweep `{text}` has an empty value");
        if let Some(value) = mistyped_range(&values) {
            bail!(
                "`{value}` in the sweep `{text}` looks like a part of a range; list every value, as \
                 in 1,2,3, or search a range with `party-bench tune`"
            );
        }
        let mut seen = HashSet::new();
        if let Some(duplicate) = values.iter().find(|&value| !seen.insert(value)) {
            bail!(
                "the sweep `{text}` lists `{duplicate}` twice; \
                 to run each job several times, use --repeat"
            );
        }
        Ok(Self {
            family: family.trim().to_owned(),
            parameter: parameter.trim().to_owned(),
            values,
        })
    }
}

/// Replaces each spec by the grid of the sweeps over its family. The first sweep varies slowest.
pub(super) fn expand(mut specs: Vec<SolverSpec>, sweeps: &[Sweep]) -> Result<Vec<SolverSpec>> {
    for (index, Sweep { family, parameter, values }) in sweeps.iter().enumerate() {
        let is_repeated = sweeps[..index]
            .iter()
            .any(|other| other.family == *family && other.parameter == *parameter);
        ensure!(
            !is_repeated,
            "{family}.{parameter} is swept twice; list all its values in one --sweep"
        );
        let vary = |spec: SolverSpec| {
            if spec.family == *family {
                values.iter().map(|value| spec.with(parameter, value)).collect()
            } else {
                vec![spec]
            }
        };
        specs = specs.into_iter().flat_map(vary).take(MAX_GRID_SIZE + 1).collect();
        ensure!(
            specs.len() <= MAX_GRID_SIZE,
            "the sweeps make more than {MAX_GRID_SIZE} strategies; give --sweep fewer values"
        );
    }
    Ok(specs)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn specs(specs: &[&str], sweeps: &[&str]) -> Result<Vec<String>> {
        let specs = specs.iter().map(|spec| SolverSpec::parse(spec)).collect::<Result<_>>()?;
        let sweeps = sweeps.iter().map(|sweep| Sweep::parse(sweep)).collect::<Result<Vec<_>>>()?;
        Ok(expand(specs, &sweeps)?.iter().map(SolverSpec::spec).collect())
    }

    #[test]
    fn sweeps_make_a_grid_and_leave_other_families_alone() {
        assert_eq!(
            specs(&["dp", "v1.2:c=0,a=9"], &["v1.2.a=1, 0.5", "v1.2.b=x,y"]).unwrap(),
            [
                "dp",
                "v1.2:c=0,a=1,b=x",
                "v1.2:c=0,a=1,b=y",
                "v1.2:c=0,a=0.5,b=x",
                "v1.2:c=0,a=0.5,b=y"
            ]
        );
    }

    #[test]
    fn a_malformed_sweep_is_refused() {
        for sweeps in [
            &["width=1"][..],
            &["a.b"],
            &["a.b="],
            &["a.b=1,,2"],
            &["a.b=1,2, 1"],
            &["a.b=1", "a.b=2"],
        ] {
            assert!(specs(&["a"], sweeps).is_err(), "{sweeps:?}");
        }
    }
}
