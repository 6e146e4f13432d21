//! What is to be written to the terminal. A program's output is made harmless here.

use std::io::{self, Write};

use quadrille::repl::highlight::{DIM, paint};
use quadrille::vm::printable;
use unicode_width::UnicodeWidthStr;

/// How much of the output of one slice is always shown. What comes before it would scroll out of
/// the terminal's memory at once.
const KEPT: usize = 64 << 10;

/// An unfinished line is kept up to this length, which no terminal is as wide as.
const LONGEST_PROMPT: usize = 4096;

#[derive(Default)]
pub struct Console {
    ansi: String,
    /// What the program has printed since then, and how many bytes before that were dropped.
    printed: Vec<u8>,
    dropped: u64,
    /// What the program has printed since the last line break.
    open_line: String,
}

/// `text` with nothing that a terminal obeys, apart from line breaks and tabs.
pub fn harmless(text: &str) -> String {
    let pairs = text.chars().zip(printable(text).chars().collect::<Vec<_>>());
    pairs.map(|(c, picture)| if matches!(c, '\n' | '\t') { c } else { picture }).collect()
}

impl Console {
    /// Writes text and escape codes of our own.
    pub fn send(&mut self, ansi: &str) {
        self.ansi += &ansi.replace('\n', "\r\n");
    }

    /// Writes lines of our own, which never share a line with the program's output.
    pub fn say(&mut self, lines: &str) {
        self.end_line();
        self.send(lines);
    }

    /// Says something in faint letters.
    pub fn remark(&mut self, text: &str) {
        self.say(&(paint(DIM, &printable(text)) + "\n"));
    }

    pub fn end_line(&mut self) {
        self.show_printed(self.printed.len());
        if !std::mem::take(&mut self.open_line).is_empty() {
            self.send("\n");
        }
    }

    /// The prompt for a program's input: the question that it has printed, if that can be drawn again.
    pub fn input_prompt(&mut self, columns: usize) -> String {
        self.show_printed(self.printed.len());
        if (1..columns).contains(&self.open_line.width()) && !self.open_line.contains('\t') {
            return std::mem::take(&mut self.open_line);
        }
        self.end_line();
        "input> ".to_owned()
    }

    /// Whether the terminal should catch up before there is more.
    pub fn is_full(&self) -> bool {
        self.ansi.len() + self.printed.len() >= KEPT
    }

    /// All that there is to write. Half a character waits for its other half.
    pub fn take(&mut self) -> String {
        let end = self.printed.utf8_chunks().last().map_or(&[][..], |chunk| chunk.invalid());
        let is_half = str::from_utf8(end).is_err_and(|error| error.error_len().is_none());
        self.show_printed(self.printed.len() - if is_half { end.len() } else { 0 });
        std::mem::take(&mut self.ansi)
    }

    fn show_printed(&mut self, length: usize) {
        if self.dropped > 0 {
            let gap = if std::mem::take(&mut self.open_line).is_empty() { "" } else { "\n" };
            let notice = format!("[{} bytes of output are not shown]", self.dropped);
            self.send(&format!("{gap}{}\n", paint(DIM, &notice)));
            self.dropped = 0;
        }
        let text = harmless(&String::from_utf8_lossy(self.printed.drain(..length).as_slice()));
        let last_line = text.rsplit('\n').next().unwrap_or_default();
        if last_line.len() < text.len() {
            self.open_line.clear();
        }
        let room = LONGEST_PROMPT.saturating_sub(self.open_line.len());
        self.open_line.extend(last_line.chars().take(room));
        self.send(&text);
    }
}

impl Write for Console {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.printed.extend_from_slice(bytes);
        if self.printed.len() > 2 * KEPT {
            // From the start of a line, if one is near.
            let cut = self.printed.len() - KEPT;
            let rest_of_line =
                self.printed[cut..][..KEPT / 2].iter().position(|&byte| byte == b'\n');
            let cut = cut + rest_of_line.map_or(0, |length| length + 1);
            self.dropped += self.printed.drain(..cut).len() as u64;
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
