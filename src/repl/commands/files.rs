//! The commands that load programs, and save and restore sessions.

use quadrille_vm::SourceFile;

use super::{Outcome, misused, remark};
use crate::class::Sample;
use crate::driver::Lang;
use crate::repl::{Desk, Reply, Session, Verdict, saved};

pub fn load(session: &mut Session, path: &str, desk: &mut dyn Desk) -> Outcome {
    let file = desk.read_file(path).map_err(misused)?;
    session.loaded = Some(path.to_owned());
    if file.text().trim().is_empty() {
        return Err(misused(format!("{} is empty: was it saved?", file.name())));
    }
    if saved::is_session(file.text()) {
        restore(session, &file, desk)
    } else {
        run_file(session, file, desk)
    }
}

pub fn reload(session: &mut Session, _: &str, desk: &mut dyn Desk) -> Outcome {
    let path = session
        .loaded
        .clone()
        .ok_or_else(|| misused("no file has been loaded yet: try :load FILE"))?;
    load(session, &path, desk)
}

/// Enters `file` in its own language. If that fails, the prompt stays in the one that it was in.
fn run_file(session: &mut Session, file: SourceFile, desk: &mut dyn Desk) -> Outcome {
    let before = session.lang();
    let is_other = |lang: &Lang| !lang.is_edition_of(before);
    session.switch(Lang::of(&file).filter(is_other).unwrap_or(before))?;
    let reply = session.enter(file, desk);
    if reply.verdict == Verdict::Rejected {
        session.switch(before)?;
    }
    Ok(reply)
}

fn restore(session: &mut Session, file: &SourceFile, desk: &mut dyn Desk) -> Outcome {
    let saved = saved::read(file.text())
        .map_err(|(line, message)| misused(format!("{}:{line}: {message}", file.name())))?;
    let mut workspace = session.workspace(saved.lang)?;
    for (text, input) in &saved.entries {
        let reply = workspace.enter_again(session.number(text), input, desk, &session.reporter);
        if !reply.ran_well() {
            return Err(reply.into());
        }
    }
    session.switch(saved.lang)?;
    session.current = workspace;
    Ok(remark(format!("restored {} entries", saved.entries.len())))
}

pub fn save(session: &mut Session, path: &str, desk: &mut dyn Desk, overwrite: bool) -> Outcome {
    desk.write_file(path, &saved::write(&session.current), overwrite).map_err(misused)?;
    Ok(remark(format!("saved {} entries in {path}", session.current.history.len())))
}

pub fn sample(session: &mut Session, name: &str, desk: &mut dyn Desk) -> Outcome {
    if name.is_empty() {
        return Ok(Reply::answer(Sample::list()));
    }
    let file = Sample::find(name).map_err(misused)?.file();
    writeln!(desk, "{}", file.text()).map_err(|error| misused(error.to_string()))?;
    run_file(session, file, desk)
}
