//! `check --range`, the jury's mode 3: scores the numbered tests and schedules in one folder.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::{fs, io};

use anyhow::{Context, ensure};
use harness::judge::{Judgement, Verdict};
use harness::parallel;
use harness::store::LOG_NAME;
use party::problem::{self, Instance};
use report::Checked;
use util::integer::Ranges;

use crate::cli::{Status, output};
use crate::contest::{self, test_number};

/// Each number is a row of the log, whether or not it has files.
const MAX_NUMBERS: usize = 1_000_000;

pub(super) fn parse(text: &str) -> Result<Ranges, String> {
    let ranges: Ranges = text.parse()?;
    if ranges.iter().nth(MAX_NUMBERS).is_some() {
        return Err(format!("--range can include at most {MAX_NUMBERS} numbers"));
    }
    Ok(ranges)
}

pub(super) fn run(numbers: Ranges, dir: &Path) -> anyhow::Result<Status> {
    let title = format!(
        "tests {} in folder {}",
        numbers.to_string().replace('-', " to ").replace(',', ", "),
        dir.display()
    );
    let list = |extension| {
        Numbered::list(dir, extension)
            .with_context(|| format!("cannot read the folder {}", dir.display()))
    };
    let (inputs, outputs) = (list("in")?, list("out")?);
    ensure!(
        inputs.files.keys().any(|&number| numbers.contains(number)),
        "there are no party.NN.in files for {title}"
    );

    let mut pairs = Vec::new();
    for number in numbers.iter() {
        let default = [(format!("{number:02}"), inputs.find(number, &format!("{number:02}")))];
        for (digits, input) in inputs.files.get(&number).map_or(&default[..], Vec::as_slice) {
            // If both `party.1.in` and `party.01.in` exist, neither may use the other's output.
            let has_duplicate = inputs.files.get(&number).is_some_and(|files| files.len() > 1);
            let output = if has_duplicate {
                outputs.exactly(number, digits)
            } else {
                outputs.find(number, digits)
            };
            pairs.push((input.clone(), output));
        }
    }
    let rows: Vec<Checked> = parallel::map(&pairs, |(input, output)| judge(input, output));
    let log = report::checked_log(&title, &contest::rules(), &rows);
    output::save(Path::new(LOG_NAME), &log)?;
    output::print(&log)?;
    let all_ok = rows.iter().all(|row| row.verdict == Verdict::Ok);
    Ok(if all_ok { Status::Success } else { Status::Failure })
}

/// A folder's `party.NN.in` files, or its `party.NN.out` files.
struct Numbered<'a> {
    dir: &'a Path,
    extension: &'a str,
    /// The files with each number: the digits in the file's name, with any padding, and the path.
    files: BTreeMap<u64, Vec<(String, PathBuf)>>,
}

impl<'a> Numbered<'a> {
    fn list(dir: &'a Path, extension: &'a str) -> io::Result<Self> {
        let mut files: BTreeMap<u64, Vec<_>> = BTreeMap::new();
        for entry in fs::read_dir(dir)? {
            let name = entry?.file_name();
            if let Some(digits) = test_number(&name, extension)
                && let Ok(number) = digits.parse()
            {
                files.entry(number).or_default().push((digits.to_owned(), dir.join(&name)));
            }
        }
        files.values_mut().for_each(|same_number| same_number.sort());
        Ok(Self { dir, extension, files })
    }

    /// Returns the path of the file whose number is written as `digits`, even if it does not exist.
    fn exactly(&self, number: u64, digits: &str) -> PathBuf {
        match self.files.get(&number).into_iter().flatten().find(|file| file.0 == digits) {
            Some((_, path)) => path.clone(),
            None => self.dir.join(format!("party.{digits}.{}", self.extension)),
        }
    }

    /// Like [`Self::exactly`], but accepts any padding if only one file has this number.
    fn find(&self, number: u64, digits: &str) -> PathBuf {
        match self.files.get(&number).map(Vec::as_slice) {
            Some([(_, only)]) => only.clone(),
            _ => self.exactly(number, digits),
        }
    }
}

fn judge(input: &Path, output: &Path) -> Checked {
    let name = input.file_name().unwrap_or_default().to_string_lossy().into_owned();
    let instance = Instance::read(input);
    let attributes = instance.as_ref().ok().map(|instance| contest::attributes(instance, None));
    let score =
        instance.map_err(|error| (Verdict::BadInput, error.to_string())).and_then(|instance| {
            let schedule = problem::read_schedule(output)
                .map_err(|error| (Verdict::NoOutput, error.to_string()))?;
            problem::check(&instance, &schedule)
                .map_err(|fault| (Verdict::Invalid, fault.to_string()))
        });
    let Judgement { verdict, score, message } =
        score.map_or_else(|(verdict, message)| Judgement::failure(verdict, message), Judgement::ok);
    Checked { name, attributes, verdict, score, message }
}
