//! Opening the runs that a command names.

use crate::harness::store::{Run, Store, StoreError};

/// The runs with these names or paths, each once; the latest if none is named.
pub(crate) fn open_runs(store: &Store, names: &[String]) -> Result<Vec<Run>, StoreError> {
    let mut runs = Vec::from_iter(names.is_empty().then(|| store.latest()).transpose()?);
    for name in names {
        position_or_add(&mut runs, store.open(name)?);
    }
    Ok(runs)
}

/// Where `run` is in `runs`, by whichever path it was reached. A new one goes last.
pub(super) fn position_or_add(runs: &mut Vec<Run>, run: Run) -> usize {
    let place = |run: &Run| run.folder().canonicalize().unwrap_or_else(|_| run.folder().to_owned());
    runs.iter().position(|known| place(known) == place(&run)).unwrap_or_else(|| {
        runs.push(run);
        runs.len() - 1
    })
}
