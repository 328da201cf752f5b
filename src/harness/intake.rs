//! Taking a run's tests in: generating or reading each, and keeping a plain copy.

use std::path::Path;

use anyhow::Result;
use rayon::prelude::*;

use super::store::{Claim, ContentHash, Shape, Source, Test};
use super::suite::{Case, Suite, TESTS_FOLDER};
use super::{progress, stop};
use crate::problem::generator::Recipe;
use crate::problem::limits::GROUPS;
use crate::problem::{Instance, ReadError};

/// The tests of `source`. Nothing is generated or read yet.
pub(crate) fn list(source: &Source) -> Result<Vec<Case>> {
    match *source {
        Source::Suite(ref suite) => Ok(Suite::open(suite)?.cases),
        Source::Dir(ref dir) => Ok(Suite::from_dir(dir)?.cases),
        Source::Trial { count, seed, group } => {
            let case = |index: usize| {
                let group = group.unwrap_or(1 + (index % GROUPS.len()) as u8);
                let recipe = Recipe::for_group(group, seed.wrapping_add(index as u64))?;
                Ok(Case::generated(Path::new(TESTS_FOLDER), index + 1, recipe, Some(group)))
            };
            (0..count as usize).map(case).collect()
        }
    }
}

/// Works in parallel on the current pool. An unreadable test is not an error.
pub(crate) fn take_in(cases: &[Case], claim: &Claim) -> Result<Vec<Test>> {
    let bar = progress::bar("tests", cases.len());
    let take = |case| {
        stop::check()?;
        take_one(case, claim).inspect(|_| bar.inc(1))
    };
    cases.par_iter().with_max_len(1).map(take).collect()
}

fn take_one(case: &Case, claim: &Claim) -> Result<Test> {
    let read = || Instance::read(&case.path).map(|instance| (instance.to_string(), instance));
    let (hash, shape, problem) =
        match case.provide()?.map_or_else(read, |(instance, text)| Ok((text, instance))) {
            Ok((text, instance)) => {
                (claim.write_input(text.as_bytes())?, Some(Shape::of(&instance, case.group)), None)
            }
            Err(error) => {
                let was_read = matches!(error, ReadError::Malformed { .. }) && case.path.is_file();
                let hash = was_read.then(|| ContentHash::of_file(&case.path).ok()).flatten();
                (
                    hash.unwrap_or_else(|| ContentHash::of(case.name.as_bytes())),
                    None,
                    Some(error.to_string()),
                )
            }
        };
    // JSON cannot hold a path that is not Unicode.
    let path = case.path.to_string_lossy().into_owned().into();
    Ok(Test {
        name: case.name.clone(),
        path,
        hash,
        shape,
        generator: case.generator_options(),
        problem,
    })
}
