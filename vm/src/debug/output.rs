//! The end of what the program has printed.

use std::io::{self, Write};

/// How much is always kept. A program may print for ever.
const KEPT: usize = 1 << 20;

/// The last of a program's output.
#[derive(Clone, Debug, Default)]
pub struct Output {
    tail: Vec<u8>,
    dropped: u64,
}

impl Output {
    /// What is kept: raw bytes, which must be made [`crate::printable`] before they are shown.
    pub fn bytes(&self) -> &[u8] {
        &self.tail
    }

    /// How many bytes came before those.
    pub fn dropped(&self) -> u64 {
        self.dropped
    }

    /// The lines that are kept, last first. The last is the unfinished one, and may be empty.
    pub fn last_lines(&self) -> impl Iterator<Item = &[u8]> {
        self.tail.rsplit(|&byte| byte == b'\n')
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.tail.extend_from_slice(bytes);
        if self.tail.len() > 2 * KEPT {
            self.dropped += self.tail.drain(..self.tail.len() - KEPT).len() as u64;
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
