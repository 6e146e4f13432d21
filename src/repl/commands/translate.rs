//! `:translate`

use super::looking::entry_or_last;
use super::{Outcome, misused};
use crate::class::Steps;
use crate::driver::Unwatched;
use crate::repl::{Desk, Reply, Session};

/// The generator's steps for `text`, or for the last entry. Nothing runs, and nothing is kept.
pub fn translate(session: &mut Session, text: &str, _: &mut dyn Desk) -> Outcome {
    let ((file, goal), mut before) = (entry_or_last(session, text)?, session.current.clone());
    if text.is_empty() && before.failed.is_none() {
        before.undo();
    }
    let translation = match before.compiler.watch(&file, goal, before.machine.program().clone()) {
        Ok(translation) => translation,
        Err(Unwatched::NoStacks(reason)) => return Err(misused(reason)),
        // Compiling it shows the same errors, with their source lines.
        Err(Unwatched::Errors(_)) => {
            return before.preview(file, goal, &session.reporter, |_, _| Reply::answer(""));
        }
    };
    let (steps, mut table) = (Steps { brief: true, ..Steps::default() }, Vec::new());
    steps.write(&translation, &mut table).map_err(|error| misused(error.to_string()))?;
    Ok(Reply::answer(String::from_utf8_lossy(&table)))
}
