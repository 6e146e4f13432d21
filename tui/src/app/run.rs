//! Running: motions, breakpoints, and the program's input.

use crossterm::event::KeyCode;
use quadrille_vm::{Motion, Pause, QuadId};

use super::App;
use crate::keys::Key;
use crate::links::{Cursor, line_of};
use crate::marks::Marks;
use crate::panes::PaneId;
use crate::state::Run;

impl App<'_> {
    pub(super) fn start(&mut self, motion: Motion) {
        self.debugger.start(motion);
        (self.state.run, self.state.help) = (Run::Going, false);
    }

    /// Catches up with the machine.
    pub(super) fn moved(&mut self, run: Run) {
        let asks = matches!(run, Run::Paused(Pause::NeedsInput));
        self.state.typed = asks.then(String::new);
        self.state.run = run;
        self.state.marks = Marks::of(self.debugger);
        self.state.folds.forget_returned(self.debugger.machine());
        self.state.output.update(self.debugger.output());
        self.state.forget_selection();
        self.follow(&PaneId::TILED);
    }

    pub(super) fn type_key(&mut self, key: Key) {
        let Some(typed) = &mut self.state.typed else { return };
        match key {
            Key::Plain(KeyCode::Char(c)) => typed.push(c),
            Key::Plain(KeyCode::Backspace) | Key::Ctrl('h') => _ = typed.pop(),
            Key::Ctrl('u') => typed.clear(),
            Key::Plain(KeyCode::Enter) | Key::Ctrl('j') => self.paste("\n"),
            Key::Ctrl('d') if typed.is_empty() => {
                self.debugger.close_input();
                (self.state.typed, self.state.run) = (None, Run::Going);
            }
            Key::Plain(KeyCode::Esc) | Key::Ctrl('c') => self.state.typed = None,
            _ => {}
        }
    }

    /// Adds to the line being typed. A line break sends it, and the motion goes on.
    pub(super) fn paste(&mut self, text: &str) {
        let Some(typed) = &mut self.state.typed else { return };
        typed.push_str(&text.replace('\r', "\n"));
        if typed.contains('\n') {
            self.debugger.give_input(format!("{}\n", typed.trim_end_matches('\n')).as_bytes());
            (self.state.typed, self.state.run) = (None, Run::Going);
        }
    }

    /// On a line, sets one at its first statement, or else clears all that it has.
    pub(super) fn toggle_breakpoint(&mut self) {
        let view = self.view();
        let (program, links) = (view.program(), &self.state.links);
        let quads: Vec<QuadId> = match view.cursor() {
            Cursor::Quad(quad) if self.state.focus != PaneId::Source => vec![quad],
            cursor => links.line_with_code(cursor.line(program)).map_or_else(Vec::new, |line| {
                let set: Vec<_> =
                    view.breakpoints().filter(|&at| line_of(program, at) == line).collect();
                let start = links.quads_on(line).find(|&at| program.origin(at).starts_statement);
                let first = start.or(links.quads_on(line).next());
                if set.is_empty() { Vec::from_iter(first) } else { set }
            }),
        };
        if quads.is_empty() {
            self.state.notice = Some("There is no code on this line or after it.");
        }
        for quad in quads {
            self.debugger.toggle_breakpoint(quad);
        }
    }
}
