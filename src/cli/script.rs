//! Standard input as lines of commands, for the REPL and the debugger.
//!
//! A line is decoded only when it is asked for as text, since it may be a program's input instead.

use std::collections::VecDeque;
use std::io::{self, IsTerminal};

use quadrille::{MAX_SOURCE_BYTES, TextError, decode};

use super::console::read_line;

const NAME: &str = "the input";

#[derive(Default)]
pub struct Script {
    /// Lines that have been read, and not used yet.
    waiting: VecDeque<Vec<u8>>,
    has_begun: bool,
    /// Whether the first line of a pipe could not be decoded. The rest is then not read.
    is_refused: bool,
}

impl Script {
    /// The next line as text, without its line break; none at the end.
    pub fn line(&mut self) -> Result<Option<String>, TextError> {
        let mut bytes = self.bytes();
        if bytes.is_empty() {
            return Ok(None);
        }
        let opens_pipe =
            !std::mem::replace(&mut self.has_begun, true) && !io::stdin().is_terminal();
        if opens_pipe && may_be_utf16(&bytes) {
            while bytes.len() <= MAX_SOURCE_BYTES
                && let line @ [_, ..] = self.bytes().as_slice()
            {
                bytes.extend(line);
            }
        }
        let file = decode(NAME, &bytes).inspect_err(|_| self.is_refused = opens_pipe)?;
        let (line, rest) = file.text().split_once('\n').unwrap_or((file.text(), ""));
        self.put_back(rest);
        Ok(Some(line.to_owned()))
    }

    /// The next line as it came; empty at the end.
    pub fn bytes(&mut self) -> Vec<u8> {
        if self.is_refused {
            Vec::new()
        } else {
            self.waiting.pop_front().unwrap_or_else(read_line)
        }
    }

    /// Makes the lines of `text` the next ones.
    pub fn put_back(&mut self, text: &str) {
        for line in text.split_inclusive('\n').rev() {
            self.waiting.push_front(line.into());
        }
    }

    /// Whether a line has been read and not used.
    pub fn has_waiting(&self) -> bool {
        !self.waiting.is_empty()
    }

    /// Forgets the lines that were read and not used.
    pub fn drop_waiting(&mut self) {
        self.waiting.clear();
    }
}

/// Whether a pipe that starts so may be in UTF-16, which cannot be cut into lines before decoding.
fn may_be_utf16(start: &[u8]) -> bool {
    start.starts_with(b"\xff\xfe") || start.starts_with(b"\xfe\xff") || start.contains(&0)
}
