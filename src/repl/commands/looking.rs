//! The commands that show what an entry is and does, and change nothing.

use quadrille_vm::{QuadId, SourceFile, Type, view};

use super::{Outcome, misused};
use crate::driver::{list_tokens, on_deep_stack};
use crate::front::Goal;
use crate::repl::workspace::Workspace;
use crate::repl::{Desk, Reply, Session, Verdict, waiting};

pub fn type_of(session: &mut Session, text: &str, _: &mut dyn Desk) -> Outcome {
    session.current.preview(
        SourceFile::new("expression", text),
        Goal::Entry,
        &session.reporter,
        |workspace, added| {
            if added.value.is_some_and(|value| value.ty() == Type::Dynamic) {
                return Reply::answer(
                    "this language has no types: enter the expression, to see its value",
                );
            }
            if let Some(whole) = added.compound.and_then(|name| workspace.compound(&name)) {
                let ty = view::type_of(workspace.machine.program(), &whole.variable);
                return Reply::answer(format!("{text} : {ty}"));
            }
            let ty = added
                .value
                .map_or("void", |value| workspace.machine.program().dialect.type_name(value.ty()));
            Reply::answer(format!("{text} : {ty}"))
        },
    )
}

/// `text` as a file, or the last entry if it is empty.
pub fn entry_or_last(session: &Session, text: &str) -> Result<(SourceFile, Goal), Box<Reply>> {
    let last = session.current.failed.as_ref().or(session.current.history.last());
    match text {
        "" => last
            .map(|entry| (entry.file.clone(), entry.goal))
            .ok_or_else(|| misused("there is no entry yet: put one after the command")),
        _ => Ok((SourceFile::new("entry", text), Goal::Entry)),
    }
}

pub fn syntax(session: &mut Session, text: &str, as_tree: bool) -> Outcome {
    let ((file, _), language) = (entry_or_last(session, text)?, session.current.language);
    let listing = on_deep_stack(|| {
        if as_tree {
            language.entry_outline(file.text()).map(|tree| tree.text())
        } else {
            list_tokens(language, &file)
        }
    });
    listing.map(Reply::answer).map_err(|errors| {
        Reply::new(Verdict::Rejected, session.reporter.render(&[file], &errors)).into()
    })
}

pub fn code(
    session: &mut Session,
    text: &str,
    view: fn(&Workspace, &[QuadId], usize) -> String,
) -> Outcome {
    let of_last = |workspace: &Workspace| {
        let quads = workspace
            .history
            .last()
            .map(|entry| workspace.quads_since(entry.before))
            .unwrap_or_default();
        Reply::answer(if quads.is_empty() {
            "it makes no quads".to_owned()
        } else {
            view(workspace, &quads, usize::MAX)
        })
    };
    let ((file, goal), workspace) = (entry_or_last(session, text)?, &mut session.current);
    match workspace.quads_of(text) {
        Some(quads) => Ok(Reply::answer(view(workspace, &quads, usize::MAX))),
        None if text.is_empty() && workspace.failed.is_none() => Ok(of_last(workspace)),
        None => workspace.preview(file, goal, &session.reporter, |workspace, _| of_last(workspace)),
    }
}

pub fn mamarracho(session: &mut Session, text: &str, _: &mut dyn Desk) -> Outcome {
    let ((file, goal), workspace) = (entry_or_last(session, text)?, &mut session.current);
    let view = |workspace: &Workspace| workspace.compiler.mamarracho().map(|code| code.text());
    let code = if text.is_empty() && workspace.failed.is_none() {
        view(workspace)
    } else {
        workspace.preview(file, goal, &session.reporter, |workspace, _| view(workspace))?
    };
    code.map(Reply::answer).ok_or_else(|| misused("only Flecha becomes Mamarracho: try :quads"))
}

pub fn debug(session: &mut Session, text: &str, desk: &mut dyn Desk) -> Outcome {
    let ((file, goal), mut copy) = (entry_or_last(session, text)?, session.current.clone());
    let failed = copy.failed.take().filter(|_| text.is_empty());
    if failed.is_some() || !text.is_empty() {
        copy.compile_interruptibly(file, goal, &session.reporter, desk)?;
    }
    if let (Some(failed), Some(entry)) = (&failed, copy.history.last_mut()) {
        entry.input.clone_from(&failed.input);
    }
    let mut debugger = copy.debugger().ok_or_else(|| misused("there is no entry yet"))?;
    let listings = waiting::result_of(desk, move || copy.listings())?;
    if let Some(failed) = failed {
        // Whoever shows the debugger finishes this move, and so sees the error as a stop.
        debugger.goto(failed.steps);
        while debugger.advance().is_none() && !desk.pauses() {
            if desk.interrupted() {
                return Err(misused("interrupted"));
            }
        }
        debugger.goto(failed.steps + 1);
    }
    desk.debug(&mut debugger, &listings).map(|()| Reply::answer("")).map_err(misused)
}
