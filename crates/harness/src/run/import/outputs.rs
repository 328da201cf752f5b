//! Scoring a folder of outputs, and storing the best one for each test.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use anyhow::{Result, ensure};
use os::Runner;
use os::interrupt::Cancellation;
use util::plural::counted;
use util::text;

use super::names::{Match, TestNames};
use super::{AMBIGUOUS, Import, ImportReport, skipped};
use crate::config::Config;
use crate::job::{LoadedTest, OutputScorer, Workers};
use crate::judge::{Case, Input, Judgement, Problem, Verdict};
use crate::store::{Best, BestDraft, BestOffer, Bests, exported_files};
use crate::suite::{Test, files_under};
use crate::{Progress, Stage};

/// Files with these extensions often lie beside the outputs, and are named after the tests too.
const LOG_EXTENSIONS: [&str; 2] = [".err", ".log"];

/// A file's name in the imported folder, and its path.
type OutputFile = (String, PathBuf);

/// The files of the imported folder.
#[derive(Default)]
struct Files {
    /// By the index of their test.
    matched: BTreeMap<usize, Vec<OutputFile>>,
    unmatched: Vec<String>,
    ambiguous: Vec<String>,
}

/// The judge's results for the outputs of one test.
#[derive(Default)]
struct Scored {
    best: Option<BestDraft>,
    /// A message for each output that got no score.
    failures: Vec<String>,
}

impl Import<'_> {
    pub(super) fn store_outputs(&self, bests: &Bests) -> Result<ImportReport> {
        let Files { matched, unmatched, ambiguous } = self.files()?;
        let outputs = matched.values().map(Vec::len).sum();
        let (mut drafts, mut warnings, mut improved) = (Vec::new(), Vec::new(), HashSet::new());
        for Scored { best, failures } in self.score_all(&Vec::from_iter(matched), bests)? {
            warnings.extend(failures);
            if let Some((test, score, _)) = best
                && self.rules.goal.beats(score, bests.with_output(&test)?.map(|it| it.score))
            {
                improved.insert(test);
            }
            drafts.extend(best);
        }
        bests.import_outputs(drafts)?;
        let summary = format!(
            "imported {} of {} from {}; {} now {} a better output",
            outputs - warnings.len(),
            counted(outputs, "output"),
            self.path.display(),
            counted(improved.len(), "test"),
            if improved.len() == 1 { "has" } else { "have" }
        );
        let has_failures = !(warnings.is_empty() && ambiguous.is_empty());
        warnings.extend(skipped("file", "with no matching test", &unmatched));
        warnings.extend(skipped("file", AMBIGUOUS, &ambiguous));
        Ok(ImportReport { summary, warnings, has_failures })
    }

    /// Hidden files and the tests themselves are left out. Fails if no file matches a test.
    fn files(&self) -> Result<Files> {
        let names = TestNames::new(&self.tests);
        let exported = exported_files(self.tests.iter().map(|test| &*test.name));
        let exported: HashMap<PathBuf, usize> = exported.into_iter().zip(0..).collect();
        let inputs: HashSet<PathBuf> =
            self.cases.iter().filter_map(|case| case.path().canonicalize().ok()).collect();
        let is_visible = |name: &str| !name.split('/').any(|part| part.starts_with('.'));
        let mut files = Files::default();
        for (name, path) in files_under(self.path, Some(self.context.store.root()), is_visible)? {
            let found = match exported.get(Path::new(&name)) {
                _ if path.canonicalize().is_ok_and(|path| inputs.contains(&path)) => continue,
                _ if LOG_EXTENSIONS.iter().any(|it| name.ends_with(it)) => Match::None,
                Some(&test) => Match::One(test),
                None => names.find(&name),
            };
            match found {
                Match::One(test) => files.matched.entry(test).or_default().push((name, path)),
                Match::None => files.unmatched.push(name),
                Match::Several => files.ambiguous.push(name),
            }
        }
        ensure!(
            !files.matched.is_empty(),
            "no file is named after exactly one test, such as `{}`; rename the files, or choose \
             other tests with --suite, --dir or --seeds",
            names.example()
        );
        Ok(files)
    }

    /// Scores the files of the tests in parallel. The results are in the order of the tests.
    fn score_all(&self, files: &[(usize, Vec<OutputFile>)], bests: &Bests) -> Result<Vec<Scored>> {
        let (rules, problem, events) = (&self.rules, &*self.problem, self.context.events);
        let config = Config::load(None)?;
        let (workers, cancellation) = (Workers::new(config.jobs)?, &Cancellation::default());
        let limits = config.limits.or_defaults(problem.limit_defaults());
        let scorer = OutputScorer::new(rules, limits, cancellation, events)?;
        let outputs = files.iter().map(|(_, files)| files.len()).sum();
        let progress = Progress::start(events, Stage::Outputs(outputs));
        let (tests, cases, folder) = (&self.tests, &self.cases, self.path);
        let results = Mutex::new(BTreeMap::new());
        let work = |runner: &mut Runner, (index, files): &(usize, Vec<OutputFile>)| {
            let (test, mut scored) = (&tests[*index], Scored::default());
            let loaded = load(test, &*cases[*index], problem)?;
            for (name, path) in files {
                let result = score_file(&scorer, runner, &loaded, path, limits.output_mb)?;
                let Some((Judgement { verdict, score, message }, output)) = result else {
                    return Ok(());
                };
                progress.advance();
                if verdict != Verdict::Ok {
                    let failure = format!("skipped {name}: {verdict} on {}: {message}", test.name);
                    scored.failures.push(failure);
                } else if rules.goal.beats(score, scored.best.as_ref().map(|(_, top, _)| *top)) {
                    let best = Best::imported(score, &test.name, folder);
                    let offer = BestOffer { test: test.hash, best, output };
                    scored.best = Some(bests.draft_import(&offer)?);
                }
            }
            results.lock().unwrap_or_else(PoisonError::into_inner).insert(*index, scored);
            Ok(())
        };
        workers.for_each(files, workers.count(), cancellation, work)?;
        Ok(results.into_inner().unwrap_or_else(PoisonError::into_inner).into_values().collect())
    }
}

/// `test`, ready for its judge, or why it is unreadable.
fn load<'a>(
    test: &'a Test,
    case: &dyn Case,
    problem: &'a dyn Problem,
) -> Result<Result<LoadedTest<'a>, String>> {
    let Input { bytes: input, answer, .. } = match case.load()? {
        Ok(input) => input,
        Err(why) => return Ok(Err(why)),
    };
    let judge = problem.judge(&input)?;
    Ok(Ok(LoadedTest { description: test, judge, input, answer, best_output: Vec::new() }))
}

/// The judgement of the output at `path`, and its bytes. `None` if the work is cancelled.
fn score_file(
    scorer: &OutputScorer<'_>,
    runner: &mut Runner,
    test: &Result<LoadedTest<'_>, String>,
    path: &Path,
    max_mb: u64,
) -> Result<Option<(Judgement, Vec<u8>)>> {
    let failure = |verdict, why: String| Some((Judgement::failure(verdict, why), Vec::new()));
    Ok(match (test, text::read(path, max_mb)) {
        (Ok(test), Ok(output)) => scorer.score(runner, test, 1, &output)?.zip(Some(output)),
        (Err(why), _) => failure(Verdict::BadInput, why.clone()),
        (_, Err(why)) => failure(Verdict::NoOutput, why.to_string()),
    })
}
