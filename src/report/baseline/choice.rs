//! What `--baseline` names, and who is measured against whom.

use crate::harness::store::{Run, Store, StoreError};
use crate::report::comparison::{Comparison, Contender, run_labels};
use crate::report::error::CompareError;
use crate::report::runs::position_or_add;
use crate::suggest;

/// One strategy of one run, or a whole run.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Baseline {
    /// An index into the compared runs.
    run: usize,
    strategy: Option<String>,
}

impl Baseline {
    /// Reads `name` as `STRATEGY` (of the first run that has it), `RUN` or `RUN/STRATEGY`. A run
    /// that is not among `runs` joins them.
    pub(crate) fn find(
        name: &str,
        runs: &mut Vec<Run>,
        store: &Store,
    ) -> Result<Self, CompareError> {
        let labels = run_labels(runs);
        let names_one_of_several = runs.len() > 1 && labels.iter().any(|label| label == name);
        if let Some(run) = runs.iter().position(|run| has(run, name) && !names_one_of_several) {
            return Ok(Self { run, strategy: Some(name.to_owned()) });
        }
        let splits = name.match_indices('/').map(|(at, _)| (&name[..at], Some(&name[at + 1..])));
        for (run_name, strategy) in [(name, None)].into_iter().chain(splits) {
            let run = match labels.iter().position(|label| label == run_name) {
                Some(run) => run,
                None => match store.open(run_name) {
                    Err(StoreError::Unknown { .. }) => continue,
                    run => position_or_add(runs, run?),
                },
            };
            if strategy.is_none_or(|strategy| has(&runs[run], strategy)) {
                return Ok(Self { run, strategy: strategy.map(str::to_owned) });
            }
        }
        let hint = suggest::hint(name, choices(runs, store)?);
        Err(CompareError::UnknownBaseline { name: name.to_owned(), hint })
    }

    /// Whether `contender` is the baseline, or a part of it.
    pub(in crate::report) fn covers(&self, contender: &Contender) -> bool {
        contender.run == self.run
            && self.strategy.iter().all(|name| *name == contender.entrant.name)
    }

    /// Each other contender with its opponent. In a baseline run that is its namesake, or else the
    /// run's leader.
    pub(super) fn pairs(&self, comparison: &Comparison) -> Vec<[usize; 2]> {
        let contenders = &comparison.contenders;
        let ranked = comparison.leaderboard().into_iter().map(|standing| standing.contender);
        let (ours, others): (Vec<usize>, Vec<usize>) =
            ranked.partition(|&index| self.covers(&contenders[index]));
        let name = |index: usize| &contenders[index].entrant.name;
        let pair = |other| {
            let opponent = ours.iter().find(|&&own| name(own) == name(other)).or(ours.first())?;
            Some([other, *opponent])
        };
        others.into_iter().filter_map(pair).collect()
    }
}

fn has(run: &Run, strategy: &str) -> bool {
    run.manifest().strategies.iter().any(|entrant| entrant.name == strategy)
}

/// What a misspelt baseline may have meant.
fn choices(runs: &[Run], store: &Store) -> Result<Vec<String>, StoreError> {
    let mut choices = Vec::new();
    for (run, label) in runs.iter().zip(run_labels(runs)) {
        for entrant in &run.manifest().strategies {
            choices.extend((!choices.contains(&entrant.name)).then(|| entrant.name.clone()));
            choices.extend((runs.len() > 1).then(|| format!("{label}/{}", entrant.name)));
        }
    }
    let folders = store.folders()?;
    choices
        .extend(folders.iter().filter_map(|folder| folder.file_name()?.to_str()).map(Into::into));
    Ok(choices)
}
