//! Metrics: values that a program reports on stderr, in lines such as `[DATA] rounds = 42`.

const MARKER: &[u8] = b"[DATA]";
/// The limit for one job. Further names are ignored.
pub const MAX_METRICS: usize = 32;
/// A line with a longer name is not a metric.
const MAX_NAME_CHARS: usize = 64;
/// A longer value is truncated.
const MAX_VALUE_CHARS: usize = 200;
/// Enough for the longest name and the longest value, even in multi-byte characters.
const MAX_LINE_BYTES: usize = 2048;

/// The name and the value of each metric, in the order in which the program first named them.
pub(crate) type MetricTexts = Vec<(String, String)>;

/// A later value replaces an earlier one.
fn read_line(metrics: &mut MetricTexts, line: &[u8]) {
    let Some(line) = line.trim_ascii_start().strip_prefix(MARKER) else { return };
    let line = String::from_utf8_lossy(line);
    let Some((name, value)) = line.split_once('=') else { return };
    let (name, value) = (name.trim(), value.trim());
    if is_name(name) && !value.is_empty() {
        let value = value.chars().take(MAX_VALUE_CHARS).collect();
        match metrics.iter().position(|(known, _)| known == name) {
            Some(index) => metrics[index].1 = value,
            None if metrics.len() < MAX_METRICS => metrics.push((name.to_owned(), value)),
            None => {}
        }
    }
}

/// A name has no character with a special meaning in a filter or a grouping.
fn is_name(name: &str) -> bool {
    (1..=MAX_NAME_CHARS).contains(&name.chars().count())
        && name.chars().all(|character| character.is_alphanumeric() || "_-./".contains(character))
}

/// Finds the metrics in a stream of any length, without storing the stream.
#[derive(Default)]
pub(crate) struct MetricReader {
    /// The start of the line that has not ended yet.
    line: Vec<u8>,
    metrics: MetricTexts,
}

impl MetricReader {
    /// A carriage return also ends a line, because a progress line may come before a metric.
    pub(crate) fn read(&mut self, bytes: &[u8]) {
        for (index, chunk) in bytes.split(|byte| matches!(byte, b'\n' | b'\r')).enumerate() {
            if index > 0 {
                read_line(&mut self.metrics, &self.line);
                self.line.clear();
            }
            self.line.extend(&chunk[..chunk.len().min(MAX_LINE_BYTES - self.line.len())]);
        }
    }

    pub(crate) fn finish(mut self) -> MetricTexts {
        read_line(&mut self.metrics, &self.line);
        self.metrics
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(stream: &str, chunk_size: usize) -> MetricTexts {
        let mut reader = MetricReader::default();
        stream.as_bytes().chunks(chunk_size).for_each(|chunk| reader.read(chunk));
        reader.finish()
    }

    #[test]
    fn the_last_value_counts_however_the_stream_is_cut() {
        let stream = "[DATA] rounds = 1\n 50%\r  [DATA]mode= fast & <b>\r\nsaid [DATA] no = 1\n\
            [DATA] = 1\n[DATA] a b = 1\n[DATA] empty =\n[DATA] heat = 1e-3\n[DATA] odd = nan\n\
            [DATA] ид = 18446744073709551615\n[DATA] rounds = 42";
        let expected = "rounds=42,mode=fast & <b>,heat=1e-3,odd=nan,ид=18446744073709551615";
        for chunk_size in [1, 7, 1000] {
            let found =
                read(stream, chunk_size).into_iter().map(|(name, value)| name + "=" + &value);
            assert_eq!(Vec::from_iter(found).join(","), expected);
        }
    }

    #[test]
    fn the_number_and_size_of_metrics_are_limited() {
        let long = "я".repeat(100_000);
        let mut stream = format!("[DATA] {long} = 1\n[DATA] text = {long}\n");
        stream.extend((0..1000).map(|number| format!("[DATA] m{number} = 1\n")));
        let metrics = read(&(stream + "[DATA] m0 = 2\n"), 4096);
        assert_eq!(metrics.len(), MAX_METRICS);
        assert_eq!((&*metrics[0].1, &*metrics[1].1), (&*"я".repeat(MAX_VALUE_CHARS), "2"));
    }
}
