//! `quadrille` with no command: the REPL, in a terminal or on a pipe.
//!
//! `lines` gets lines from the `editor` or the pipe, the library's `draft` gathers them into entries,
//! its `Session` carries those out, and `desk` is what it sees of the world.

mod assistant;
mod desk;
mod editor;
mod lines;

use std::cell::RefCell;
use std::io::{self, IsTerminal};
use std::rc::Rc;

use quadrille::repl::{Session, Verdict, draft};
use quadrille::{Ending, Lang};

use super::args::Common;
use super::console::{print, say};
use super::signals::CtrlC;
use super::status::{Failure, Outcome, Status, outcome_of};
use desk::Desk;
use editor::Editor;
use lines::Lines;

pub fn repl(common: &Common) -> Outcome {
    let lang = common.lang.unwrap_or(Lang::Tds);
    let mut session =
        Session::new(lang, &common.options(), common.reporter()).ok_or_else(|| {
            Failure::usage(format!("{lang} is object code, and the REPL takes a source language"))
        })?;
    let (in_terminal, color) = (io::stdin().is_terminal(), common.color(io::stdout()));
    session.set_max_steps(common.max_steps);
    session.set_echo(in_terminal);
    session.set_interactive(in_terminal);
    // The editor looks at it too, between entries, to highlight and complete.
    let session = Rc::new(RefCell::new(session));
    let editor = in_terminal.then(|| Editor::new(session.clone(), color)).transpose()?;
    let mut desk = Desk::new(Lines::new(editor), color, common);
    let _ctrl_c = in_terminal.then(CtrlC::asks);
    if in_terminal {
        print(&session.borrow().greeting())?;
    }

    let mut outcome = Ok(());
    loop {
        let entry = match draft::next_entry(&mut desk.lines, &session.borrow()) {
            Ok(Some(entry)) => entry,
            Ok(None) => break,
            Err(not_text) => {
                outcome =
                    Err(Failure::new(Status::Rejected, not_text).report(&common.reporter()).into());
                continue;
            }
        };
        let reply = session.borrow_mut().submit(&entry, &mut desk);
        desk.show(&reply)?;
        // A Ctrl-C that came too late for this entry ends a pipe, but spares the user's next entry.
        if CtrlC::take() && !in_terminal {
            return Err(Status::Interrupted.into());
        }
        match reply.verdict {
            Verdict::Quit => break,
            Verdict::Answered | Verdict::Ran(Ending::Done) => {}
            Verdict::Ran(Ending::Interrupted) if in_terminal => {
                desk.lines.script.drop_waiting();
                say("interrupted: the entry changed nothing, and :debug shows where it was\n");
            }
            Verdict::Interrupted => {
                desk.lines.script.drop_waiting();
                say("interrupted while compiling: nothing has changed\n");
            }
            Verdict::Ran(ending @ (Ending::Interrupted | Ending::OutputFailed(_))) => {
                return outcome_of(&ending);
            }
            Verdict::Ran(ending) => outcome = outcome_of(&ending),
            Verdict::Rejected => outcome = Err(Status::Rejected.into()),
            _ => outcome = Err(Status::Usage.into()),
        }
    }
    // Whoever sits at a terminal has seen each error, and dealt with it.
    if in_terminal { Ok(()) } else { outcome }
}
