//! Reading a command's stream on a thread of its own, since Windows cannot wait for several plain pipes.

use std::ffi::OsString;
use std::io::{self, PipeReader, Read};
use std::sync::mpsc::{self, Receiver};
use std::sync::{Arc, Mutex, PoisonError};

use crate::command::KILL_TIMEOUT;
use crate::excerpt::Excerpt;
use crate::metrics::{MetricReader, MetricTexts};

const BUFFER_BYTES: usize = 1 << 16;

/// The excerpt and the metrics of the data that comes through a pipe.
pub(super) struct Capture {
    kept: Arc<Mutex<(Excerpt, MetricReader)>>,
    /// Disconnects at the end of the stream.
    reader: Receiver<()>,
}

impl Capture {
    pub(super) fn start(mut pipe: PipeReader, copy_path: Option<&OsString>) -> io::Result<Self> {
        let (is_reading, reader) = mpsc::channel();
        let kept = (Excerpt::new(copy_path.map(Into::into)), MetricReader::default());
        let capture = Self { kept: Arc::new(Mutex::new(kept)), reader };
        let kept = Arc::clone(&capture.kept);
        std::thread::Builder::new().spawn(move || {
            let (_is_reading, mut buffer) = (is_reading, vec![0; BUFFER_BYTES]);
            while let Ok(length @ 1..) = pipe.read(&mut buffer) {
                let (excerpt, metrics) = &mut *kept.lock().unwrap_or_else(PoisonError::into_inner);
                excerpt.keep(&buffer[..length]);
                metrics.read(&buffer[..length]);
            }
        })?;
        Ok(capture)
    }

    /// Call after the command's processes are gone. The wait has a timeout, because an unrelated process
    /// may still hold the pipe.
    pub(super) fn finish(self) -> (String, MetricTexts) {
        let _ = self.reader.recv_timeout(KILL_TIMEOUT);
        let (excerpt, metrics) =
            std::mem::take(&mut *self.kept.lock().unwrap_or_else(PoisonError::into_inner));
        (excerpt.text(), metrics.finish())
    }
}
