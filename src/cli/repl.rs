//! `quadrille` with no command.

use std::io::{self, IsTerminal};

use quadrille::repl::Session;
use quadrille::{Ending, Lang};
use rustyline::DefaultEditor;
use rustyline::error::ReadlineError;

use super::args::Common;
use super::console::{CTRL_C, Console, print, say};
use super::status::{Failure, Outcome, Status, outcome_of};

pub fn repl(common: &Common) -> Outcome {
    let lang = common.lang.unwrap_or(Lang::Tds);
    let mut session = Session::new(lang, &common.options()).ok_or_else(|| {
        Failure::usage(format!("{lang} is object code, and the REPL takes a source language"))
    })?;
    let mut editor =
        io::stdin().is_terminal().then(DefaultEditor::new).transpose().map_err(Failure::usage)?;
    if editor.is_some() {
        print("Type a declaration, a statement or an expression. Ctrl-D leaves.\n")?;
    }
    let (mut entry, mut outcome) = (String::new(), Ok(()));
    loop {
        let prompt = if entry.is_empty() {
            format!("{lang}> ")
        } else {
            format!("{:>1$} ", "...", lang.name().len() + 1)
        };
        let at_end = match read_line(editor.as_mut(), &prompt) {
            Ok(line) => {
                entry += &(line + "\n");
                false
            }
            Err(ReadlineError::Interrupted) => {
                entry.clear();
                false
            }
            Err(_) => true,
        };
        if entry.trim().is_empty() {
            entry.clear();
        } else if at_end || !session.is_unfinished(&entry) {
            let reply = session.submit(
                &std::mem::take(&mut entry),
                &mut Console::new(),
                &common.reporter(),
            );
            say(&reply.messages);
            reply.value.map_or(Ok(()), |value| print(&(value + "\n")))?;
            match reply.ending {
                Some(Ending::Done) => {}
                Some(Ending::Interrupted) if editor.is_some() => say("interrupted\n"),
                Some(ending @ (Ending::Interrupted | Ending::OutputFailed(_))) => {
                    return outcome_of(&ending);
                }
                Some(ending) => outcome = outcome_of(&ending),
                None => outcome = Err(Status::Rejected.into()),
            }
        }
        if at_end {
            return if editor.is_some() { Ok(()) } else { outcome };
        }
    }
}

fn read_line(editor: Option<&mut DefaultEditor>, prompt: &str) -> rustyline::Result<String> {
    let Some(editor) = editor else {
        let line = CTRL_C.read_line();
        return if line.is_empty() {
            Err(ReadlineError::Eof)
        } else {
            Ok(String::from_utf8_lossy(&line).trim_end().to_owned())
        };
    };
    let line = editor.readline(prompt)?;
    editor.add_history_entry(&line)?;
    Ok(line)
}
