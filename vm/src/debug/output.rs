//! The end of what the program has printed.

use std::io::{self, Write};

/// How much is always kept. A program may print for ever.
const KEPT: usize = 2 << 20;

/// How much a snapshot keeps, so that a step far in the past still shows its last lines.
const REMEMBERED: usize = 4096;

/// The last of a program's output. Going back hides some; a replay prints the same bytes again.
#[derive(Clone, Debug, Default)]
pub struct Output {
    tail: Vec<u8>,
    dropped: u64,
    /// How much of `tail` is printed by the present step.
    shown: usize,
}

impl Output {
    /// What is kept: raw bytes, which must be made [`crate::printable`] before they are shown.
    pub fn bytes(&self) -> &[u8] {
        &self.tail[..self.shown]
    }

    /// How many bytes came before those.
    pub fn dropped(&self) -> u64 {
        self.dropped
    }

    /// The lines that are kept, last first. The last is the unfinished one, and may be empty.
    pub fn last_lines(&self) -> impl Iterator<Item = &[u8]> {
        self.bytes().rsplit(|&byte| byte == b'\n')
    }

    /// The very end of it, for [`Output::go_to`].
    pub(super) fn remember(&self) -> Output {
        let skipped = self.shown.saturating_sub(REMEMBERED);
        Output {
            tail: self.bytes()[skipped..].to_vec(),
            dropped: self.dropped + skipped as u64,
            shown: self.shown - skipped,
        }
    }

    /// Becomes what it was, or will be, when `then` was remembered.
    pub(super) fn go_to(&mut self, then: &Output) {
        match (then.dropped + then.shown as u64).checked_sub(self.dropped) {
            Some(shown) if self.dropped <= then.dropped && shown <= self.tail.len() as u64 => {
                self.shown = shown as usize
            }
            _ => self.clone_from(then),
        }
    }

    /// Hides the last `bytes`, unless too few lines would be left to show. Says whether it did.
    pub(super) fn take_back(&mut self, bytes: u64) -> bool {
        let least = if self.dropped == 0 { 0 } else { REMEMBERED };
        let is_enough = bytes + least as u64 <= self.shown as u64;
        if is_enough {
            self.shown -= bytes as usize;
        }
        is_enough
    }

    /// Drops what later steps printed, which they may not do again.
    pub(super) fn forget_future(&mut self) {
        self.tail.truncate(self.shown);
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let known = bytes.len().min(self.tail.len() - self.shown);
        self.tail.extend_from_slice(&bytes[known..]);
        self.shown += bytes.len();
        if self.shown > 2 * KEPT {
            let dropped = self.tail.drain(..self.shown - KEPT).len();
            self.dropped += dropped as u64;
            self.shown -= dropped;
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
