//! The line editor, and its history.

use std::cell::RefCell;
use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::rc::Rc;

use quadrille::repl::Session;
use quadrille::repl::draft::{Purpose, Typed};
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{Behavior, ColorMode, CompletionType, Config};

use super::assistant::Assistant;
use crate::cli::console::say;
use crate::cli::signals::Guarded;
use crate::cli::state::state_file;
use crate::cli::status::{Failure, Outcome};

const HISTORY_ENTRIES: usize = 1000;

pub struct Editor {
    editor: rustyline::Editor<Assistant, FileHistory>,
    history: Option<PathBuf>,
}

impl Editor {
    pub fn new(session: Rc<RefCell<Session>>, color: bool) -> Outcome<Editor> {
        // Prompts stay on the screen when the answers go to a file.
        let behavior =
            if io::stdout().is_terminal() { Behavior::Stdio } else { Behavior::PreferTerm };
        let mut editor = Config::builder()
            .behavior(behavior)
            .color_mode(if color { ColorMode::Enabled } else { ColorMode::Disabled })
            .completion_type(CompletionType::List)
            .completion_show_all_if_ambiguous(true)
            .max_history_size(HISTORY_ENTRIES)
            .and_then(|config| rustyline::Editor::with_config(config.build()))
            .map_err(|error| Failure::usage(format!("cannot use this terminal: {error}")))?;
        editor.set_helper(Some(Assistant::new(session, color)));
        let history = state_file("history");
        if let Some(path) = &history {
            // There is none the first time.
            let _ = editor.load_history(path);
        }
        Ok(Editor { editor, history })
    }

    pub fn read(&mut self, prompt: &str, purpose: Purpose) -> Typed {
        if let Some(assistant) = self.editor.helper_mut() {
            assistant.purpose = purpose;
        }
        let _terminal = Guarded::new(|| terminal_restorer().map(|restore| ((), restore)));
        match self.editor.readline(prompt) {
            Ok(line) => Typed::Line(line),
            Err(ReadlineError::Interrupted) => Typed::Cancelled,
            Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => {
                say("error: that was not UTF-8; check the terminal's encoding\n");
                Typed::Cancelled
            }
            Err(_) => Typed::End,
        }
    }

    /// Adds `entry` to the history. If its file cannot be written, it lasts until the user leaves.
    pub fn remember(&mut self, entry: &str) {
        if let (Ok(true), Some(path)) = (self.editor.add_history_entry(entry), &self.history) {
            let _ = self.editor.append_history(path);
        }
    }
}

/// What puts the terminal back as it is now, should a signal come while the editor has it raw.
#[cfg(unix)]
fn terminal_restorer() -> io::Result<impl FnOnce() + Send> {
    use rustix::termios::{OptionalActions, tcgetattr, tcgetpgrp, tcsetattr};
    const END_BRACKETED_PASTE: &[u8] = b"\x1b[?2004l\n";

    let settings = tcgetattr(io::stdin())?;
    Ok(move || {
        // After Ctrl-Z the terminal is the shell's again.
        if tcgetpgrp(io::stdin()) == Ok(rustix::process::getpgrp()) {
            let _ = tcsetattr(io::stdin(), OptionalActions::Now, &settings);
            let _ = rustix::io::write(io::stdin(), END_BRACKETED_PASTE);
        }
    })
}

#[cfg(not(unix))]
fn terminal_restorer() -> io::Result<fn()> {
    Ok(|| {})
}
