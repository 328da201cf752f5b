//! Making a command mean in a job's folder what it means where the user stands.
//!
//! A word that is surely a path becomes absolute. A word that only might be one, such as `fast`
//! beside a folder of that name or anything in an inline script, stays as it is, and the job's
//! folder gets a link of that name.

use std::path::{Path, PathBuf, is_separator};

use anyhow::{Context, Result, anyhow, bail, ensure};
use os::spelling::{self, LIST_SEPARATOR, has_folder};

use crate::judge::Rules;

/// What separates the paths inside a word: in an option, a class path or an inline script.
const SEPARATORS: &str = " \t\n=:,;&|<>()'\"`";

/// The folder that a command's relative paths start from.
pub struct BaseFolder {
    path: PathBuf,
    /// The names that always mean the job's own input and output.
    job_files: Vec<String>,
}

impl BaseFolder {
    /// `folder` is relative to the current one, and may be empty.
    pub fn new(folder: &Path) -> Result<Self> {
        let base = std::env::current_dir().context("cannot find the current folder")?.join(folder);
        Ok(Self { path: base.components().collect(), job_files: Vec::new() })
    }

    /// For a command that runs in the folder of a job under `rules`.
    pub fn for_jobs(folder: &Path, rules: &Rules) -> Result<Self> {
        let job_files = vec![rules.input_name().to_owned(), rules.output_name().to_owned()];
        Ok(Self { job_files, ..Self::new(folder)? })
    }

    pub fn folder(&self) -> &Path {
        &self.path
    }

    /// As in a shell, `~/` is the user's home.
    pub fn join(&self, path: &str) -> PathBuf {
        let at_home = path.strip_prefix('~').and_then(|rest| rest.strip_prefix(is_separator));
        let at_home = at_home.filter(|_| !self.path.join("~").exists());
        let at_home = at_home.and_then(|rest| Some(std::env::home_dir()?.join(rest)));
        let path = at_home.unwrap_or_else(|| self.path.join(path));
        std::path::absolute(&path).unwrap_or(path)
    }

    /// Like [`Self::join`] for the name of a program, which on Windows may lack its ending.
    pub fn program(&self, word: &str) -> PathBuf {
        let path = self.join(word);
        spelling::program_files(path.clone()).find(|file| file.is_file()).unwrap_or(path)
    }

    /// The file that a command's first word starts. Links are kept, since a virtual environment
    /// depends on its own.
    pub fn executable(&self, word: &str) -> Result<PathBuf> {
        let search_path =
            std::env::var_os("PATH").filter(|_| !has_folder(word)).unwrap_or_default();
        let folders =
            std::env::split_paths(&search_path).filter(|folder| !folder.as_os_str().is_empty());
        let found = folders
            .flat_map(|folder| spelling::program_files(self.path.join(folder).join(word)))
            .find(|path| os::is_executable(path));
        let path = found.unwrap_or_else(|| self.program(word));
        if !path.exists() {
            bail!("there is no program `{word}`{}", why_absent(word));
        }
        ensure!(path.is_file(), "`{word}` is not a file");
        ensure!(os::is_executable(&path), "`{word}` is not executable; {}", os::HOW_TO_RUN);
        os::check_format(&path).map_err(|why| anyhow!("`{word}` cannot start: {why}"))?;
        Ok(path)
    }

    /// An argument with its sure paths made absolute: the whole word, an option's value, or the
    /// parts of a list.
    pub fn argument(&self, word: &str) -> String {
        let (option, value) = match word.split_once('=') {
            Some((name, _))
                if !name.contains(' ') && !has_folder(name) && !self.join(word).exists() =>
            {
                word.split_at(name.len() + 1)
            }
            _ => ("", word),
        };
        let parts: Vec<&str> = if self.join(value).exists() {
            vec![value]
        } else {
            value.split(LIST_SEPARATOR).collect()
        };
        if value.contains(char::is_whitespace) && !parts.iter().all(|part| self.join(part).exists())
        {
            return self.script(word);
        }
        let placed = |part: &&str| match self.join(part).to_str() {
            Some(absolute) if self.is_sure_path(part) => absolute.to_owned(),
            _ => (*part).to_owned(),
        };
        option.to_owned() + &parts.iter().map(placed).collect::<Vec<_>>().join(LIST_SEPARATOR)
    }

    /// No link can stand for `..`, so such paths in an inline script are replaced, if that is safe
    /// without knowing how the script's language quotes.
    fn script(&self, text: &str) -> String {
        let ends_path = |letter| SEPARATORS.contains(letter);
        let is_plain = |letter: char| letter.is_alphanumeric() || "/._-".contains(letter);
        let Some(base) = self.path.to_str().filter(|base| base.chars().all(is_plain)) else {
            return text.to_owned();
        };
        let placed = |piece: &str| {
            let leads_up =
                piece.starts_with("../") && self.join(piece.trim_end_matches(ends_path)).exists();
            if leads_up { format!("{base}/{piece}") } else { piece.to_owned() }
        };
        text.split_inclusive(ends_path).map(placed).collect()
    }

    fn is_sure_path(&self, text: &str) -> bool {
        let path = self.join(text);
        if text.is_empty() || Path::new(text).has_root() || self.is_job_file(text) {
            false
        } else if path.exists() {
            has_folder(text)
                || text == "."
                || text == ".."
                || (text.contains('.') && path.is_file())
        } else {
            // A file that the program will create, or whose name holds the seed.
            let is_one_word = !text.contains(|letter| SEPARATORS.contains(letter));
            is_one_word
                && has_folder(text.trim_end_matches(is_separator))
                && path.parent().is_some_and(Path::is_dir)
        }
    }

    /// The parts of `word` that may be paths: the word itself, its option's value, whatever stands in
    /// quotes, and its smallest pieces.
    pub(super) fn candidates<'word>(&self, word: &'word str) -> impl Iterator<Item = &'word str> {
        let attached = word.strip_prefix("-I");
        let value = word.split_once('=').map(|(_, value)| value).or(attached);
        let quoted = ['\'', '"'].into_iter().flat_map(|quote| word.split(quote).skip(1).step_by(2));
        let pieces = word.split(|letter| SEPARATORS.contains(letter));
        [word]
            .into_iter()
            .chain(value)
            .chain(quoted)
            .chain(pieces)
            .filter(|text| !text.is_empty() && !self.is_job_file(text))
    }

    pub(super) fn is_job_file(&self, text: &str) -> bool {
        let here = text.strip_prefix('.').and_then(|rest| rest.strip_prefix(is_separator));
        self.job_files.iter().any(|name| name == here.unwrap_or(text))
    }
}

/// The variable that must name the base folder, if `command` looks for code in its current one
/// unasked, as `java Main` and `python -m solver` do.
pub(super) fn implied_search_path(command: &[String]) -> Option<&'static str> {
    let name = spelling::program_name(Path::new(command.first()?))?;
    let has = |options: &[&str]| {
        command.iter().any(|word| options.contains(&word.split('=').next().unwrap_or(word)))
    };
    if name == "java" {
        let is_told = has(&["-cp", "-classpath", "--class-path", "-jar"])
            || std::env::var_os("CLASSPATH").is_some();
        (!is_told).then_some("CLASSPATH")
    } else {
        ((name.starts_with("python") || name.starts_with("pypy")) && has(&["-m", "-c"]))
            .then_some("PYTHONPATH")
    }
}

/// Says what a shell would have made of the first word of a command.
fn why_absent(word: &str) -> String {
    let is_name = |name: &str| name.chars().all(|letter| letter.is_alphanumeric() || letter == '_');
    if word.split_once('=').is_some_and(|(name, _)| is_name(name)) {
        format!("; no shell runs the command, so write `env {word} ...`")
    } else if word.contains(['$', '*']) || (word.starts_with('~') && !word.starts_with("~/")) {
        "; no shell runs the command, so only `~/` is expanded: write the path out".to_owned()
    } else if has_folder(word) {
        String::new()
    } else {
        " on the PATH".to_owned()
    }
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    fn project() -> (tempfile::TempDir, BaseFolder) {
        let folder = tempfile::tempdir().unwrap();
        fs::create_dir(folder.path().join("lib")).unwrap();
        for name in ["a b.py", "fast", "lib/x.jar", "party.in", "party.out"] {
            fs::write(folder.path().join(name), "text").unwrap();
        }
        let job_files = ["party.in", "party.out"].map(String::from).into();
        let base = BaseFolder { job_files, ..BaseFolder::new(folder.path()).unwrap() };
        (folder, base)
    }

    #[test]
    fn sure_paths_become_absolute() {
        let (folder, base) = project();
        for (word, expected) in [
            ("a b.py", "@/a b.py"),
            ("./fast", "@/fast"),
            (".", "@"),
            ("--model=a b.py", "--model=@/a b.py"),
            ("lib/x.jar:.:lib", "@/lib/x.jar:@:lib"),
            ("lib/{seed}.log", "@/lib/{seed}.log"),
            ("a b.py:./fast", "@/a b.py:@/fast"),
            #[cfg(unix)]
            ("ls ../ >../absent/x", "ls @/../ >../absent/x"),
        ] {
            let placed = base.argument(&word.replace(':', LIST_SEPARATOR));
            let placed = placed.replace(folder.path().to_str().unwrap(), "@");
            assert_eq!(
                spelling::with_slashes(placed.as_ref()).replace(LIST_SEPARATOR, ":"),
                expected
            );
        }
    }
}
