//! A line on standard error that says how far the work is.

use std::io::{self, IsTerminal};
use std::time::{Duration, Instant};

use quadrille::vm::excerpt;

use crate::cli::console::say;

/// A log cannot be rewritten, so it gets a new line only this often.
const LOG_INTERVAL: Duration = Duration::from_secs(5);

/// On a terminal, each text replaces the last, and the line is wiped when this is dropped.
pub struct Progress {
    /// How many characters are on the terminal's line.
    shown: usize,
    logged: Instant,
}

impl Progress {
    pub fn new() -> Progress {
        Progress { shown: 0, logged: Instant::now() }
    }

    pub fn show(&mut self, text: &str) {
        let text = excerpt(text, 70);
        if io::stderr().is_terminal() {
            say(&format!("\r{text:0$}", self.shown));
            self.shown = self.shown.max(text.chars().count());
        } else if self.logged.elapsed() > LOG_INTERVAL {
            say(&format!("{text}\n"));
            self.logged = Instant::now();
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if self.shown > 0 {
            say(&format!("\r{}\r", " ".repeat(self.shown)));
        }
    }
}
