//! Scoring a run's stored outputs again.

use std::io::ErrorKind;

use anyhow::Result;
use rayon::prelude::*;

use super::job::Judgement;
use super::store::{Job, Record, Run, Verdict};
use super::{progress, stop};
use crate::problem::{Instance, read_schedule};

/// What the checker says of a run's outputs today.
pub(crate) struct Rechecked {
    /// How many it looked at.
    pub(crate) outputs: usize,
    /// The run with only the records whose verdict or score differs, as they should now read.
    pub(crate) changes: Run,
}

/// Checks every output that `run` keeps, in parallel.
pub(crate) fn recheck(run: &Run) -> Result<Rechecked> {
    let has_output = |&(job, record): &(Job, &Record)| {
        // An output that was too large is `invalid` and was never kept.
        record.verdict == Verdict::Ok
            || (record.verdict == Verdict::Invalid && run.output_path(job).exists())
    };
    let records: Vec<(Job, &Record)> = run.records().filter(has_output).collect();
    let bar = progress::bar("outputs", records.len());
    let of_one_test = |records: &[(Job, &Record)]| -> Result<Vec<Option<Record>>> {
        let (instance, _) = run.read_input(records[0].0.test)?;
        let one = |&(job, record): &(Job, &Record)| {
            stop::check()?;
            let Judgement { verdict, score, message } = judge(run, job, &instance)?;
            bar.inc(1);
            let differs = (verdict, score) != (record.verdict, record.score);
            Ok(differs.then(|| Record { verdict, score, message, ..record.clone() }))
        };
        records.iter().map(one).collect()
    };
    let by_test =
        records.par_chunk_by(|(one, _), (other, _)| one.test == other.test).map(of_one_test);
    let changed = by_test.collect::<Result<Vec<_>>>()?.into_iter().flatten().flatten().collect();
    let changes = Run::new(run.folder().to_owned(), run.manifest().clone(), changed, Vec::new());
    Ok(Rechecked { outputs: records.len(), changes })
}

fn judge(run: &Run, job: Job, instance: &Instance) -> Result<Judgement> {
    let path = run.output_path(job);
    match read_schedule(&path) {
        Ok(schedule) => Ok(Judgement::of_schedule(instance, &schedule)),
        Err(error) if error.kind() == ErrorKind::NotFound => {
            Ok(Judgement::failure(Verdict::NoOutput, format!("{} is missing", path.display())))
        }
        Err(error) => Err(error.into()),
    }
}
