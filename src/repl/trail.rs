//! The way back and forth through a language's work: `:undo` and `:redo`.
//!
//! What is taken away is kept as text and input, as in a saved session, and comes back by running
//! again. So the trail holds no machines, however large their memory was.

use quadrille_vm::excerpt;

use super::workspace::{Entry, Record, Workspace};
use super::{Reply, Session};
use crate::driver::Host;

#[derive(Clone, Default)]
pub struct Trail {
    /// The work that each `:reset` or `:load` has replaced, oldest first.
    replaced: Vec<Work>,
    /// How many of the standing entries the last of those brought. They are taken back together.
    floor: usize,
    /// What `:undo` has taken back, latest last.
    undone: Vec<Step>,
}

/// All the entries that stood at some moment.
#[derive(Clone)]
struct Work {
    /// The command that put others in their place.
    command: String,
    records: Vec<Record>,
    floor: usize,
}

/// What one `:undo` takes back.
#[derive(Clone)]
enum Step {
    Entry(Record),
    /// A command that replaced all entries by these.
    Replacement(String, Vec<Record>),
}

impl Trail {
    /// The work has gone another way, so there is nothing to redo.
    pub fn branch(&mut self) {
        self.undone.clear();
    }
}

impl Step {
    fn describe(&self) -> String {
        match self {
            Step::Entry(Record { file, .. }) => {
                format!("{}: {}", file.name(), excerpt(file.line(1), 50))
            }
            Step::Replacement(command, _) => excerpt(command, 60),
        }
    }
}

fn records(entries: &[Entry]) -> Vec<Record> {
    entries.iter().map(Entry::record).collect()
}

impl Session {
    /// Takes back the last step, and says which that was.
    pub(super) fn undo(&mut self, host: &mut dyn Host) -> Result<String, Box<Reply>> {
        let step = if let Some(last) = self.last_to_undo() {
            let record = self.current.history[last].record();
            while self.current.history.len() > last {
                self.current.undo();
            }
            Step::Entry(record)
        } else if let Some(work) = self.current.trail.replaced.last().cloned() {
            let earlier = self.replay(self.lang(), &work.records, host)?;
            let later = std::mem::replace(&mut self.current, earlier);
            let brought = records(&later.history[..later.trail.floor]);
            self.current.trail = Trail { floor: work.floor, ..later.trail };
            self.current.trail.replaced.pop();
            Step::Replacement(work.command, brought)
        } else {
            return Err(Reply::misused("there is no entry to take back").into());
        };
        let description = step.describe();
        self.current.failed = None;
        self.current.trail.undone.push(step);
        Ok(description)
    }

    /// Does again the step that was last taken back, and says which that was.
    pub(super) fn redo(&mut self, host: &mut dyn Host) -> Result<String, Box<Reply>> {
        let Some(step) = self.current.trail.undone.last().cloned() else {
            return Err(Reply::misused("there is nothing to redo: it follows an :undo").into());
        };
        match &step {
            Step::Entry(record) => self.current.enter_again(record, host, &self.reporter)?,
            Step::Replacement(command, records) => {
                let later = self.replay(self.lang(), records, host)?;
                self.replace(later, command.clone());
            }
        }
        self.current.trail.undone.pop();
        Ok(step.describe())
    }

    /// Puts `next` in the place of the present work, as `command` asks. Gives whether there was
    /// any, which `:undo` then brings back.
    pub(super) fn replace(&mut self, mut next: Workspace, command: String) -> bool {
        let had_work = self.current.trail.floor > 0 || self.last_to_undo().is_some();
        next.trail = std::mem::take(&mut self.current.trail);
        if had_work {
            let floor = std::mem::replace(&mut next.trail.floor, next.history.len());
            let records = records(&self.current.history);
            next.trail.replaced.push(Work { command, records, floor });
        }
        self.current = next;
        had_work
    }

    /// The place in the history of the last entry that is worth an `:undo` of its own.
    fn last_to_undo(&self) -> Option<usize> {
        let Workspace { history, trail, .. } = &self.current;
        (trail.floor..history.len()).rfind(|&at| !(self.is_interactive && history[at].only_looks))
    }
}
