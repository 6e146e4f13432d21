//! What the screen remembers from one run to the next, as text for a shell to keep.
//!
//! ```text
//! layout bug 27
//! command print n
//! ```
//!
//! A line that is not understood is passed over, so any version can read any other's.

use crate::layout::Choice;
use crate::prompt::{History, PromptKind};

/// How many typed commands are kept.
const MOST_COMMANDS: usize = 200;

pub fn write(choice: &Choice, history: &History) -> String {
    let newest =
        (0..MOST_COMMANDS).map_while(|skipped| history.before(PromptKind::Command, skipped));
    let mut lines: Vec<_> = newest.map(|command| format!("command {command}\n")).collect();
    lines.push(format!("layout {}\n", choice.write()));
    lines.into_iter().rev().collect()
}

pub fn read(text: &str) -> (Choice, History) {
    let (mut choice, mut history) = (Choice::default(), History::default());
    for line in text.lines() {
        match line.split_once(' ') {
            Some(("layout", layout)) => choice = Choice::read(layout),
            Some(("command", command)) => history.add(PromptKind::Command, command),
            _ => {}
        }
    }
    (choice, history)
}
