//! Resolving a command's relative paths, so that it works in a job's folder as in the user's folder.
//!
//! A word that is definitely a path becomes absolute. Other words only might be paths, such as `fast`
//! when a folder has that name, or any part of an inline script. Such a word is left unchanged, and the
//! job's folder gets a link with that name.

use std::path::{Path, PathBuf, is_separator};

use anyhow::{Context, Result, anyhow, bail, ensure};
use os::syntax::{self, LIST_SEPARATOR, has_folder};

use crate::judge::Rules;

/// What separates the paths inside a word: in an option, a class path or an inline script.
pub(crate) const SEPARATORS: &str = " \t\n=:,;&|<>()'\"`";

/// The folder that a command's relative paths start from.
pub struct BaseFolder {
    path: PathBuf,
    /// The names that always mean the job's own input and output.
    job_files: Vec<String>,
}

impl BaseFolder {
    /// `folder` is relative to the current folder, and may be empty.
    pub fn new(folder: &Path) -> Result<Self> {
        let base = std::env::current_dir().context("cannot find the current folder")?.join(folder);
        Ok(Self { path: base.components().collect(), job_files: Vec::new() })
    }

    /// For a command that runs in the folder of a job under `rules`.
    pub(crate) fn for_jobs(folder: &Path, rules: &Rules) -> Result<Self> {
        let job_files = vec![rules.input_name().to_owned(), rules.output_name().to_owned()];
        Ok(Self { job_files, ..Self::new(folder)? })
    }

    pub fn folder(&self) -> &Path {
        &self.path
    }

    /// As in a shell, `~/` is the user's home.
    pub fn join(&self, path: &str) -> PathBuf {
        let in_home = path.strip_prefix('~').and_then(|rest| rest.strip_prefix(is_separator));
        let in_home = in_home.filter(|_| !self.path.join("~").exists());
        let in_home = in_home.and_then(|rest| Some(std::env::home_dir()?.join(rest)));
        let path = in_home.unwrap_or_else(|| self.path.join(path));
        std::path::absolute(&path).unwrap_or(path)
    }

    /// Like [`Self::join`] for the name of a program, which on Windows may lack its extension.
    pub fn program(&self, word: &str) -> PathBuf {
        let path = self.join(word);
        syntax::program_files(path.clone()).find(|file| file.is_file()).unwrap_or(path)
    }

    /// The file that a command's first word starts. Symbolic links are not resolved, because a Python
    /// virtual environment works only through its link.
    pub fn executable(&self, word: &str) -> Result<PathBuf> {
        let search_path =
            std::env::var_os("PATH").filter(|_| !has_folder(word)).unwrap_or_default();
        let folders =
            std::env::split_paths(&search_path).filter(|folder| !folder.as_os_str().is_empty());
        let found = folders
            .flat_map(|folder| syntax::program_files(self.path.join(folder).join(word)))
            .find(|path| os::is_executable(path));
        let path = found.unwrap_or_else(|| self.program(word));
        if !path.exists() {
            bail!("there is no program `{word}`{}", missing_program_hint(word));
        }
        ensure!(path.is_file(), "`{word}` is not a file");
        ensure!(os::is_executable(&path), "`{word}` is not executable; {}", os::HOW_TO_RUN);
        os::check_format(&path).map_err(|why| anyhow!("`{word}` cannot start: {why}"))?;
        Ok(path)
    }

    /// Makes the definite paths in an argument absolute. A path can be the entire word, an option's
    /// value, or an item of a list.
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
        let resolved = |part: &&str| match self.join(part).to_str() {
            Some(absolute) if self.is_definite_path(part) => absolute.to_owned(),
            _ => (*part).to_owned(),
        };
        option.to_owned() + &parts.iter().map(resolved).collect::<Vec<_>>().join(LIST_SEPARATOR)
    }

    /// Makes the paths that begin with `../` in an inline script absolute, because no link can be named
    /// `..`. It does so only if the base folder's path needs no quoting in any language.
    fn script(&self, text: &str) -> String {
        let ends_path = |character| SEPARATORS.contains(character);
        let is_plain = |character: char| character.is_alphanumeric() || "/._-".contains(character);
        let Some(base) = self.path.to_str().filter(|base| base.chars().all(is_plain)) else {
            return text.to_owned();
        };
        let resolved = |piece: &str| {
            let is_in_parent =
                piece.starts_with("../") && self.join(piece.trim_end_matches(ends_path)).exists();
            if is_in_parent { format!("{base}/{piece}") } else { piece.to_owned() }
        };
        text.split_inclusive(ends_path).map(resolved).collect()
    }

    pub(super) fn is_definite_path(&self, text: &str) -> bool {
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
            let is_one_word = !text.contains(|character| SEPARATORS.contains(character));
            is_one_word
                && has_folder(text.trim_end_matches(is_separator))
                && path.parent().is_some_and(Path::is_dir)
        }
    }

    /// The parts of `word` that may be paths: the word itself, its option's value, any quoted text, and
    /// the pieces between separators.
    pub(super) fn candidates<'word>(&self, word: &'word str) -> impl Iterator<Item = &'word str> {
        let attached = word.strip_prefix("-I");
        let value = word.split_once('=').map(|(_, value)| value).or(attached);
        let quoted = ['\'', '"'].into_iter().flat_map(|quote| word.split(quote).skip(1).step_by(2));
        let pieces = word.split(|character| SEPARATORS.contains(character));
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

/// The variable that must name the base folder, if `command` looks for code in its working folder by
/// default, as `java Main` and `python -m solver` do.
pub(super) fn implied_search_path(command: &[String]) -> Option<&'static str> {
    let name = syntax::program_name(Path::new(command.first()?))?;
    let has = |options: &[&str]| {
        command.iter().any(|word| options.contains(&word.split('=').next().unwrap_or(word)))
    };
    if name == "java" {
        let has_class_path = has(&["-cp", "-classpath", "--class-path", "-jar"])
            || std::env::var_os("CLASSPATH").is_some();
        (!has_class_path).then_some("CLASSPATH")
    } else {
        ((name.starts_with("python") || name.starts_with("pypy")) && has(&["-m", "-c"]))
            .then_some("PYTHONPATH")
    }
}

/// The end of the error for a missing program. It explains any shell syntax in `word`.
fn missing_program_hint(word: &str) -> String {
    let is_name =
        |name: &str| name.chars().all(|character| character.is_alphanumeric() || character == '_');
    if word.split_once('=').is_some_and(|(name, _)| is_name(name)) {
        format!("; no shell runs the command, so to set a variable, write `env {word} ...`")
    } else if word.contains(['$', '*']) || (word.starts_with('~') && !word.starts_with("~/")) {
        "; no shell runs the command, so only `~/` is expanded: write the full path".to_owned()
    } else if has_folder(word) {
        "; build it, or check its path".to_owned()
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
    fn definite_paths_become_absolute() {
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
            let resolved = base.argument(&word.replace(':', LIST_SEPARATOR));
            let resolved = resolved.replace(folder.path().to_str().unwrap(), "@");
            assert_eq!(
                syntax::with_slashes(resolved.as_ref()).replace(LIST_SEPARATOR, ":"),
                expected
            );
        }
    }
}
