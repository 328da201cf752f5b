//! Converting a range of seeds to a glob pattern for their files.

use std::ops::Range;

use super::step::{PADDED_SEED, SEED, has_seed};

/// The values of `dir` and `files` that select the file at `path` for each of `seeds`.
pub(super) fn files(path: &str, seeds: Range<u32>) -> (String, String) {
    let mut slashes = path.rmatch_indices('/').map(|(at, _)| (&path[..at], &path[at + 1..]));
    let (dir, name) = slashes.find(|(dir, _)| !has_seed(dir)).unwrap_or((".", path));
    let pattern = name.replace(SEED, &numbers(&seeds, 1)).replace(PADDED_SEED, &numbers(&seeds, 4));
    // Without a slash, the pattern would also match in subfolders.
    (dir.to_owned(), format!("./{pattern}"))
}

/// A pattern that matches `seeds`, each padded with zeros to at least `width` digits.
fn numbers(seeds: &Range<u32>, width: usize) -> String {
    let (mut next, end) = (u64::from(seeds.start), u64::from(seeds.end));
    let mut blocks = Vec::new();
    while next < end {
        let digits = format!("{next:0width$}");
        // In a block, the last `free` positions match any digit, and the position before them a range.
        let fits = |size: u64| next % size == 0 && next + size <= end;
        let free = (1..digits.len()).take_while(|&free| fits(10_u64.pow(free as u32))).count();
        let size = 10_u64.pow(free as u32);
        let first = next / size % 10;
        let count = ((end - next) / size).min(10 - first);
        let range = match count {
            1 => first.to_string(),
            _ => format!("[{first}-{}]", first + count - 1),
        };
        blocks.push([&digits[..digits.len() - free - 1], &range, &"[0-9]".repeat(free)].concat());
        next += count * size;
    }
    if blocks.len() == 1 { blocks.concat() } else { format!("{{{}}}", blocks.join(",")) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pattern_matches_its_seeds_and_no_others() {
        for seeds in [0..1, 0..100, 7..8, 3..1234, 95..205, 990..10_020] {
            for width in [1, 4] {
                let glob = globset::Glob::new(&numbers(&seeds, width)).unwrap().compile_matcher();
                let matched = (0..11_000).filter(|seed| glob.is_match(format!("{seed:0width$}")));
                assert!(matched.eq(seeds.clone()), "{}", glob.glob());
            }
        }
    }

    #[test]
    fn the_folder_ends_before_the_first_seed() {
        assert_eq!(files("a/in/{SEED04}.txt", 0..50), ("a/in".into(), "./00[0-4][0-9].txt".into()));
        assert_eq!(files("a/{SEED}/in", 1..4), ("a".into(), "./[1-3]/in".into()));
        assert_eq!(files("{SEED}.in", 5..6), (".".into(), "./5.in".into()));
    }
}
