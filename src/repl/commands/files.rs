//! The commands that load programs, and save and restore sessions.

use quadrille_vm::SourceFile;

use super::{Outcome, misused, remark, start_over};
use crate::class::Sample;
use crate::driver::Lang;
use crate::front::Goal;
use crate::repl::workspace::Record;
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
    // A file is read as `quadrille run` reads it, unless only the prompt's freer rules accept it.
    let (workspace, mut goal) = (&mut session.current, Goal::Entry);
    if workspace.language.is_unmarked_program(file.text()) {
        match workspace.compile_interruptibly(file.clone(), Goal::Program, &session.reporter, desk)
        {
            Ok(_) => {
                workspace.undo();
                goal = Goal::Program;
            }
            Err(stopped) if stopped.verdict == Verdict::Interrupted => {
                session.switch(before)?;
                return Err(stopped);
            }
            Err(_) => {}
        }
    }
    let reply = session.enter(file, goal, desk);
    if matches!(reply.verdict, Verdict::Rejected | Verdict::Interrupted) {
        session.switch(before)?;
    }
    Ok(reply)
}

fn restore(session: &mut Session, file: &SourceFile, desk: &mut dyn Desk) -> Outcome {
    let saved = saved::read(file.text())
        .map_err(|(line, message)| misused(format!("{}:{line}: {message}", file.name())))?;
    let record =
        |(text, goal, input): (String, _, _)| Record { file: session.number(&text), goal, input };
    let records: Vec<_> = saved.entries.into_iter().map(record).collect();
    let workspace = session.replay(saved.lang, &records, desk)?;
    session.switch(saved.lang)?;
    let done = format!("restored {}", entries(records.len()));
    Ok(start_over(session, workspace, format!(":load {}", file.name()), &done))
}

pub fn save(session: &mut Session, path: &str, desk: &mut dyn Desk, overwrite: bool) -> Outcome {
    if desk.holds_other_work(path) {
        return Err(misused(format!(
            "{path} is not a session, and would be lost: choose another name"
        )));
    }
    desk.write_file(path, &saved::write(&session.current), overwrite).map_err(misused)?;
    Ok(remark(format!("saved {} in {path}", entries(session.current.history.len()))))
}

fn entries(count: usize) -> String {
    if count == 1 { "1 entry".to_owned() } else { format!("{count} entries") }
}

pub fn sample(session: &mut Session, name: &str, desk: &mut dyn Desk) -> Outcome {
    if name.is_empty() {
        return Ok(Reply::answer(Sample::list()));
    }
    let file = Sample::find(name).map_err(misused)?.file();
    writeln!(desk, "{}", file.text()).map_err(|error| misused(error.to_string()))?;
    run_file(session, file, desk)
}
