//! Making a command mean in a job's folder what it means where the user stands.
//!
//! A word that is surely a path becomes absolute. A word that only might be one, such as `fast`
//! beside a folder of that name or anything in an inline script, stays as it is, and the job's
//! folder gets a link of that name.

use std::fs::File;
use std::io::Read;
use std::path::{Component, Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};

use super::{INPUT, OUTPUT};
use crate::harness::process::os;

/// What separates the paths inside a word: in an option, a class path or an inline script.
const SEPARATORS: &str = " \t\n=:,;&|<>()'\"`";

/// The folder that a command's relative paths start from.
pub(super) struct Base(PathBuf);

impl Base {
    /// `folder` is relative to the current one, and may be empty.
    pub(super) fn new(folder: &Path) -> Result<Self> {
        let base = std::env::current_dir().context("cannot find the current folder")?.join(folder);
        Ok(Self(base.components().collect()))
    }

    pub(super) fn folder(&self) -> &Path {
        &self.0
    }

    pub(super) fn join(&self, path: &str) -> PathBuf {
        std::path::absolute(self.0.join(path)).unwrap_or_else(|_| self.0.join(path))
    }

    /// The file that a command's first word starts. Links are kept, since a virtual environment
    /// depends on its own.
    pub(super) fn executable(&self, word: &str) -> Result<PathBuf> {
        let search_path =
            std::env::var_os("PATH").filter(|_| !word.contains('/')).unwrap_or_default();
        let folders =
            std::env::split_paths(&search_path).filter(|folder| !folder.as_os_str().is_empty());
        let found = folders
            .map(|folder| self.0.join(folder).join(word))
            .find(|path| os::is_executable(path));
        let path = found.unwrap_or_else(|| self.join(word));
        if !path.exists() {
            bail!(
                "there is no program `{word}`{}",
                if word.contains('/') { "" } else { " on the PATH" }
            );
        }
        ensure!(path.is_file(), "`{word}` is not a file");
        ensure!(
            os::is_executable(&path),
            "`{word}` is not executable; try chmod +x, or name its interpreter first"
        );
        check_interpreter(&path).with_context(|| format!("`{word}` cannot start"))?;
        Ok(path)
    }

    /// An argument with its sure paths made absolute: the whole word, an option's value, or the
    /// parts of a list.
    pub(super) fn argument(&self, word: &str) -> String {
        let (option, value) = match word.split_once('=') {
            Some((name, _)) if !name.contains([' ', '/']) && !self.0.join(word).exists() => {
                word.split_at(name.len() + 1)
            }
            _ => ("", word),
        };
        let parts: Vec<&str> =
            if self.0.join(value).exists() { vec![value] } else { value.split(':').collect() };
        if value.contains(char::is_whitespace)
            && !parts.iter().all(|part| self.0.join(part).exists())
        {
            return self.script(word);
        }
        let placed = |part: &&str| match self.join(part).to_str() {
            Some(absolute) if self.is_sure_path(part) => absolute.to_owned(),
            _ => (*part).to_owned(),
        };
        option.to_owned() + &parts.iter().map(placed).collect::<Vec<_>>().join(":")
    }

    /// No link can stand for `..`, so such paths in an inline script are replaced, if that is safe
    /// without knowing how the script's language quotes.
    fn script(&self, text: &str) -> String {
        let is_separator = |letter| SEPARATORS.contains(letter);
        let is_plain = |letter: char| letter.is_alphanumeric() || "/._-".contains(letter);
        let Some(base) = self.0.to_str().filter(|base| base.chars().all(is_plain)) else {
            return text.to_owned();
        };
        let placed = |piece: &str| {
            let leads_up = piece.starts_with("../")
                && self.0.join(piece.trim_end_matches(is_separator)).exists();
            if leads_up { format!("{base}/{piece}") } else { piece.to_owned() }
        };
        text.split_inclusive(is_separator).map(placed).collect()
    }

    fn is_sure_path(&self, text: &str) -> bool {
        let path = self.0.join(text);
        if text.is_empty() || text.starts_with('/') || is_job_file(text) {
            false
        } else if path.exists() {
            text.contains('/')
                || text == "."
                || text == ".."
                || (text.contains('.') && path.is_file())
        } else {
            // A file that the program will create, or whose name holds the seed.
            let is_one_word = !text.contains(|letter| SEPARATORS.contains(letter));
            is_one_word
                && text.trim_end_matches('/').contains('/')
                && path.parent().is_some_and(Path::is_dir)
        }
    }

    /// Whatever existing file or folder `word` may name, in the user's spelling.
    pub(super) fn mentions<'word>(&self, word: &'word str) -> impl Iterator<Item = &'word str> {
        candidates(word).filter(|text| self.0.join(text).exists())
    }

    /// The entries of this folder that `argument` may still lead through once it has been
    /// rewritten.
    pub(super) fn links(&self, argument: &str) -> Vec<PathBuf> {
        let first_step =
            |text| match Path::new(text).components().find(|step| *step != Component::CurDir)? {
                Component::Normal(name) => Some(self.0.join(name)),
                _ => None,
            };
        let is_for_job = |entry: &PathBuf| entry.ends_with(INPUT) || entry.ends_with(OUTPUT);
        candidates(argument)
            .filter_map(first_step)
            .filter(|entry| entry.exists() && !is_for_job(entry))
            .collect()
    }
}

/// The word itself, its option's value, whatever stands in quotes, and its smallest pieces.
fn candidates(word: &str) -> impl Iterator<Item = &str> {
    let value = word.split_once('=').map(|(_, value)| value);
    let quoted = ['\'', '"'].into_iter().flat_map(|quote| word.split(quote).skip(1).step_by(2));
    let pieces = word.split(|letter| SEPARATORS.contains(letter));
    [word]
        .into_iter()
        .chain(value)
        .chain(quoted)
        .chain(pieces)
        .filter(|text| !text.is_empty() && !is_job_file(text))
}

/// `party.in` and `party.out` always mean the job's own.
fn is_job_file(text: &str) -> bool {
    [INPUT, OUTPUT].contains(&text.strip_prefix("./").unwrap_or(text))
}

/// The system reports a script's missing interpreter as if the script were missing, and only once a
/// job starts.
fn check_interpreter(script: &Path) -> Result<()> {
    let mut start = Vec::new();
    if File::open(script).and_then(|file| file.take(256).read_to_end(&mut start)).is_err() {
        return Ok(());
    }
    let start = String::from_utf8_lossy(&start);
    let Some(line) = start.strip_prefix("#!").and_then(|rest| rest.split('\n').next()) else {
        return Ok(());
    };
    ensure!(
        !line.ends_with('\r'),
        "its #! line ends in a carriage return; save it with LF line ends"
    );
    let interpreter = line.split_whitespace().next().filter(|path| path.starts_with('/'));
    match interpreter.filter(|path| !os::is_executable(Path::new(path))) {
        Some(missing) => bail!("its interpreter {missing} is missing"),
        None => Ok(()),
    }
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    fn project() -> (tempfile::TempDir, Base) {
        let folder = tempfile::tempdir().unwrap();
        fs::create_dir(folder.path().join("lib")).unwrap();
        for name in ["a b.py", "fast", "lib/x.jar", "party.in", "party.out"] {
            fs::write(folder.path().join(name), "text").unwrap();
        }
        let base = Base::new(folder.path()).unwrap();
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
            ("ls ../ >../absent/x", "ls @/../ >../absent/x"),
        ] {
            assert_eq!(base.argument(word).replace(folder.path().to_str().unwrap(), "@"), expected);
        }
    }

    #[test]
    fn other_words_stay_and_get_links() {
        let (folder, base) = project();
        for word in [
            "party.in",
            "./party.out",
            "--in=party.in",
            "0.5",
            "1/2",
            "",
            "a=",
            "x://y/z",
            "/bin/sh",
            "s/a/b/",
        ] {
            assert_eq!((base.argument(word), base.links(word)), (word.to_owned(), Vec::new()));
        }
        for (word, link) in
            [("fast", "fast"), ("./fast <party.in >party.out", "fast"), ("py 'a b.py'", "a b.py")]
        {
            assert_eq!(base.argument(word), word);
            assert!(base.links(word).iter().all(|entry| *entry == folder.path().join(link)));
            assert!(!base.links(word).is_empty());
        }
    }
}
