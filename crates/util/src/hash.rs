//! Identifying data by the hash of its content.

use std::fmt;
use std::fs::File;
use std::io::{self, BufRead, BufReader};
use std::path::Path;

use os::interrupt;
use serde::{Deserialize, Serialize, Serializer};
use sha2::{Digest, Sha256};

/// A SHA-256 hash. It is formatted in lower-case hexadecimal, and so is always safe as a file name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Deserialize)]
#[serde(try_from = "String")]
pub struct ContentHash([u8; 32]);

impl ContentHash {
    pub fn of(bytes: &[u8]) -> Self {
        Self(Sha256::digest(bytes).into())
    }

    /// The hash of `value` as JSON. Fails for a path that is not Unicode.
    pub fn of_json(value: &impl Serialize) -> serde_json::Result<Self> {
        serde_json::to_vec(value).map(|json| Self::of(&json))
    }

    /// The hash of a file of any size. Fails if the harness is interrupted.
    pub fn of_file(path: &Path) -> io::Result<Self> {
        let (mut file, mut hasher) =
            (BufReader::with_capacity(1 << 16, File::open(path)?), Sha256::new());
        while let chunk @ [_, ..] = file.fill_buf()? {
            interrupt::check().map_err(io::Error::other)?;
            hasher.update(chunk);
            let length = chunk.len();
            file.consume(length);
        }
        Ok(Self(hasher.finalize().into()))
    }

    /// A prefix that is long enough to distinguish the few problems or judges that a user has.
    pub fn short(&self) -> String {
        self.to_string()[..16].to_owned()
    }
}

impl TryFrom<String> for ContentHash {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let digit = |character: u8| match character {
            b'0'..=b'9' => Some(character - b'0'),
            b'a'..=b'f' => Some(character - b'a' + 10),
            _ => None,
        };
        let byte = |pair: &[u8]| Some(digit(pair[0])? << 4 | digit(*pair.get(1)?)?);
        let bytes: Option<Vec<u8>> = text.as_bytes().chunks(2).map(byte).collect();
        let hash = bytes.and_then(|bytes| bytes.try_into().ok());
        hash.map(Self).ok_or_else(|| format!("{text:?} is not a SHA-256 hash"))
    }
}

impl fmt::Display for ContentHash {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let digits = self.0.iter().flat_map(|byte| [byte >> 4, byte & 0xf]);
        formatter.write_str(&String::from_iter(
            digits.filter_map(|digit| char::from_digit(digit.into(), 16)),
        ))
    }
}

impl Serialize for ContentHash {
    fn serialize<Output: Serializer>(&self, output: Output) -> Result<Output::Ok, Output::Error> {
        output.collect_str(self)
    }
}

#[cfg(test)]
mod tests {
    use super::ContentHash;

    #[test]
    fn a_hash_parses_only_from_its_exact_format() {
        let hex = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad";
        assert_eq!(ContentHash::of(b"abc").to_string(), hex);
        assert_eq!(ContentHash::try_from(hex.to_owned()), Ok(ContentHash::of(b"abc")));
        for other in [&hex[1..], &hex[2..], &hex.to_uppercase(), &hex.replace("ba", "..")] {
            assert!(ContentHash::try_from(other.to_owned()).is_err(), "{other}");
        }
    }
}
