//! `:debug` and `:why`, which play an entry again. They work on a copy of the workspace, so nothing
//! that happens there reaches the session.

use quadrille_tui::Listings;
use quadrille_vm::{Cell, Debugger, Input, Pause, WhyForm};

use super::workspace::Workspace;
use crate::driver::{Host, listings};
use crate::x86::DebugInfo;

/// How many entries one `:why` goes back through.
const MOST_ENTRIES: usize = 8;

impl Workspace {
    /// A debugger at the start of the last entry that stands, over the state before it.
    pub fn debugger(&self) -> Option<Debugger> {
        let (entry, mut machine) = (self.history.last()?, self.machine.clone());
        machine.undo(&entry.changes);
        machine.restart_chunk();
        let mut input = Input::default();
        if !entry.input.is_empty() {
            // The line break that ended the last value was left for the next entry.
            input.push(&[&entry.input[..], b"\n"].concat());
        }
        let mut debugger = Debugger::new(machine, input);
        debugger.set_evaluator(self.compiler.clone());
        debugger.set_back_end(Box::new(DebugInfo::new(Default::default())));
        Some(debugger)
    }

    /// What the debugger's screen shows beside the quads.
    pub fn listings(&self) -> Listings {
        listings(
            self.machine.program(),
            Some((self.language, &*self.compiler)),
            &Default::default(),
        )
    }

    /// The writes that made the value of the global `name`, entry by entry.
    /// A person gets a row for each statement and a script one for each quad, unless an option says.
    pub fn why(
        &self,
        text: &str,
        is_interactive: bool,
        host: &mut dyn Host,
    ) -> Result<String, String> {
        let (form, name) = WhyForm::split_option(text)?;
        let by_statement = form.map_or(is_interactive, |form| form == WhyForm::Statements);
        let mut past = self.clone();
        let mut debugger = past.debugger().ok_or("nothing has been entered yet")?;
        // An index in `name` means what it does now.
        debugger.goto(u64::MAX);
        wait(&mut debugger, host)?;
        let (mut open, mut lines) = (vec![debugger.find_cell(name)?], Vec::new());

        let mut budget = MOST_ENTRIES;
        while let Some(entry) = past.history.last().filter(|_| budget > 0 && !open.is_empty()) {
            let is_new = |cell: &Cell| !entry.before.had(cell.addr);
            let here: Vec<_> = open
                .extract_if(.., |cell| {
                    is_new(cell) || entry.changes.iter().any(|change| change.cell == *cell)
                })
                .collect();
            if let Some(mut debugger) = here.first().and_then(|_| past.debugger()) {
                budget -= 1;
                debugger.goto(u64::MAX);
                wait(&mut debugger, host)?;
                for cell in here {
                    debugger.ask_why(cell);
                    wait(&mut debugger, host)?;
                    lines.push(format!(
                        "{}, in {}:",
                        debugger.machine().name(cell),
                        entry.file.name()
                    ));
                    let causes =
                        if by_statement { debugger.why_by_statement() } else { debugger.why() };
                    for cause in causes {
                        let earlier = cause.unwritten.filter(|cell| !is_new(cell));
                        let text = earlier.map_or(cause.text.clone(), |cell| {
                            format!("{} comes from an earlier entry", debugger.machine().name(cell))
                        });
                        lines.push(format!("  {}- {text}", "  ".repeat(cause.indent)));
                        open.extend(earlier.filter(|cell| !open.contains(cell)));
                    }
                }
            }
            past.undo();
        }
        Ok(lines.join("\n"))
    }
}

/// Lets the debugger finish what it has begun.
pub fn wait(debugger: &mut Debugger, host: &mut dyn Host) -> Result<Pause, String> {
    loop {
        match debugger.advance() {
            Some(pause) => return Ok(pause),
            None if host.interrupted() => return Err("interrupted".to_owned()),
            None => {}
        }
    }
}
