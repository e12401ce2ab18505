//! A queue of text from the thread that tidies an OBJ file to the one that runs tobj.

use std::io::{self, BufRead, Read};
use std::sync::mpsc::{self, Receiver, Sender};

const BATCH_BYTES: usize = 1 << 17;

/// The end that writes. The text ends when it is dropped.
pub(super) struct Feed {
    sender: Sender<String>,
    text: String,
}

/// The end that tobj reads.
pub(super) struct Batches {
    receiver: Receiver<String>,
    batch: String,
    read: usize,
}

pub(super) fn channel() -> (Feed, Batches) {
    // With no bound, since on one core tobj does not start until all has been written.
    let (sender, receiver) = mpsc::channel();
    (Feed { sender, text: String::new() }, Batches { receiver, batch: String::new(), read: 0 })
}

impl Feed {
    /// Starts a line, and gives the text to write the rest of it to.
    pub fn line(&mut self, keyword: &str) -> &mut String {
        if self.text.len() >= BATCH_BYTES {
            self.send();
        }
        self.text.extend(["\n", keyword]);
        &mut self.text
    }

    fn send(&mut self) {
        // If tobj has stopped listening, it has an error of its own to report.
        drop(self.sender.send(std::mem::take(&mut self.text)));
    }
}

impl Drop for Feed {
    fn drop(&mut self) {
        self.send();
    }
}

impl BufRead for Batches {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        while self.read == self.batch.len()
            && let Ok(batch) = self.receiver.recv()
        {
            (self.batch, self.read) = (batch, 0);
        }
        Ok(&self.batch.as_bytes()[self.read..])
    }

    fn consume(&mut self, count: usize) {
        self.read += count;
    }
}

impl Read for Batches {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(out)?;
        self.consume(count);
        Ok(count)
    }
}
