//! Asking the debugger: typed lines, commands and their answers, handouts and reloading.

use std::borrow::Cow;

use quadrille_vm::{Cell, Pause, QuadId, Reply, WhyForm};
use ratatui::style::Style;

use super::{App, Request};
use crate::event::Key;
use crate::panes::PaneId;
use crate::prompt::{Prompt, PromptKind};
use crate::state::RunState;
use crate::text::wrap;
use crate::theme;

/// The one command that is the screen's own, since only its caller can compile.
pub const RELOAD: &str = "reload";

impl App<'_> {
    pub(super) fn open_prompt(&mut self, kind: PromptKind, start: &str) {
        self.state.prompt = Some(Prompt::new(kind, start));
    }

    pub(super) fn type_key(&mut self, key: Key) -> Option<Request> {
        let prompt = self.state.prompt.as_mut()?;
        let (kind, is_empty) = (prompt.kind, prompt.line().is_empty());
        match (key, kind) {
            (Key::Enter | Key::Ctrl('j'), _) => return self.enter(),
            (Key::Esc | Key::Ctrl('c'), _) => {
                (self.state.prompt, self.state.playing) = (None, None);
                if let Some(translating) = &mut self.state.translating {
                    translating.quiz = None;
                }
                if key == Key::Ctrl('c') && self.is_running() {
                    self.pause();
                }
            }
            (Key::Ctrl('d'), PromptKind::Input) if is_empty => {
                self.debugger.close_input();
                (self.state.prompt, self.state.run) = (None, RunState::Going);
            }
            (Key::Backspace, PromptKind::Command | PromptKind::Find) if is_empty => {
                self.state.prompt = None
            }
            (Key::Tab, PromptKind::Command) => {
                let (start, mut choices) = self.debugger.complete(&prompt.before);
                choices.extend(RELOAD.starts_with(&prompt.before).then(|| RELOAD.to_owned()));
                prompt.complete(start, choices);
            }
            _ => prompt.edit(key, &self.state.history),
        }
        None
    }

    /// Adds to the line being typed. A line break sends input, but runs no command.
    pub(super) fn paste(&mut self, text: &str) {
        let Some(prompt) = &mut self.state.prompt else { return };
        let text = text.replace("\r\n", "\n").replace('\r', "\n");
        if prompt.kind == PromptKind::Input && text.contains('\n') {
            prompt.before.push_str(text.trim_end_matches('\n'));
            self.enter();
        } else {
            prompt.before.push_str(&text.replace('\n', " "));
        }
    }

    fn enter(&mut self) -> Option<Request> {
        let prompt = self.state.prompt.take()?;
        let line = prompt.line();
        self.state.history.add(prompt.kind, &line);
        match prompt.kind {
            PromptKind::Command => {
                self.save_settings();
                return self.execute(&line);
            }
            PromptKind::Find => self.find(1),
            PromptKind::Guess => self.guess(&line),
            PromptKind::Input => {
                self.state.output.echo(&self.debugger, &line);
                self.debugger.give_input(format!("{line}\n").as_bytes());
                self.state.run = RunState::Going;
            }
        }
        None
    }

    /// Carries out what the user typed after `:`.
    fn execute(&mut self, line: &str) -> Option<Request> {
        if line.trim() == RELOAD {
            self.reload();
            return None;
        }
        let before = (self.debugger.machine().steps(), self.debugger.selected_depth());
        match self.debugger.execute(line) {
            Ok(Reply::Quit) => return Some(Request::Quit),
            Ok(Reply::Text(lines)) => {
                let cursor = self.state.cursor;
                self.refresh();
                if before == (self.debugger.machine().steps(), self.debugger.selected_depth()) {
                    self.state.cursor = cursor;
                    self.follow(&PaneId::CODE);
                }
                self.answer(line, lines, theme::PLAIN);
            }
            Ok(_) => self.go(),
            Err(error) => self.refuse(line, &error),
        }
        None
    }

    fn refuse(&mut self, question: &str, error: &str) {
        self.answer(question, error.lines().map(str::to_owned).collect(), theme::ERROR);
    }

    /// Shows `lines` under the panes, or in a pane of their own if they are many.
    fn answer(&mut self, question: &str, lines: Vec<String>, style: Style) {
        let width = usize::from(self.state.screen.width).saturating_sub(2);
        if lines.iter().flat_map(|line| wrap(line, width)).nth(2).is_none() {
            self.state.notice = lines.into_iter().map(|line| (line, style)).collect();
            if self.state.panel == Some(PaneId::Answer) {
                self.close_panel();
            }
        } else {
            (self.state.question, self.state.answer) = (question.to_owned(), lines);
            self.open_panel(PaneId::Answer);
        }
    }

    /// The cell under the selection. Without one, starts `command` for the user to name one.
    fn selected_cell(&mut self, command: &str) -> Option<Cell> {
        let cell = self.with_pane(self.state.active(), |pane| pane.cell_at(self.position()));
        if cell.is_none() {
            self.open_prompt(PromptKind::Command, &format!("{command} "));
        }
        cell
    }

    pub(super) fn ask_why(&mut self) {
        if let Some(cell) = self.selected_cell("why") {
            self.debugger.ask_why(cell);
            self.go();
        }
    }

    /// Shows the open answer with its temporaries, or without them.
    pub(super) fn change_why_form(&mut self) {
        if self.state.panel != Some(PaneId::Why) {
            return self.state.notify("Y shows the temporaries in an answer to why. y asks why.");
        }
        let is_by_quad = self.state.why_form == WhyForm::Quads;
        self.state.why_form = if is_by_quad { WhyForm::Statements } else { WhyForm::Quads };
        self.open_panel(PaneId::Why);
    }

    pub(super) fn toggle_watch(&mut self) {
        let Some(cell) = self.selected_cell("watch") else { return };
        let name = self.debugger.machine().name(cell);
        if self.debugger.is_watched(cell) {
            self.debugger.unwatch(cell);
            self.state.notify(format!("No longer watching {name}."));
        } else {
            let number = self.debugger.watch(cell);
            self.state.notify(format!("Watchpoint {number}: c and C stop when {name} changes."));
        }
    }

    pub(super) fn save_handout(&mut self) {
        let trap = match &self.state.run {
            RunState::Paused(Pause::Trapped(trap)) => Some(trap),
            _ => None,
        };
        // A handout numbers frames by the offset stack, and so must the sentences on it.
        self.debugger.number_frames_as_entries();
        let saved = self.options.save_handout.map(|save| save(&self.debugger, trap));
        self.debugger.number_frames_as_calls();
        match saved {
            Some(Ok(place)) => self.answer("handout", vec![format!("Saved {place}")], theme::PLAIN),
            Some(Err(error)) => self.refuse("handout", &format!("Not saved: {error}")),
            None => self.state.notify("This screen cannot save a handout."),
        }
    }

    pub(super) fn reload(&mut self) {
        let Some(reload) = self.options.reload else {
            return self.state.notify("This program has no file to load again.");
        };
        match reload() {
            Ok((mut debugger, listings)) => {
                super::prepare(&mut debugger);
                let mut lines = vec!["Loaded again, and back at step 0.".to_owned()];
                lines.extend(debugger.adopt(&self.debugger));
                (**self.debugger, self.listings) = (debugger, Cow::Owned(listings));
                let was_translating = self.state.translating.is_some();
                self.state.renew(&self.debugger, &self.listings);
                self.refresh();
                if was_translating {
                    self.state.notify("Loaded again, and back at the first action.");
                    return self.show_making_of(QuadId(0));
                }
                self.answer(RELOAD, lines, theme::PLAIN);
            }
            Err(error) => self.refuse(RELOAD, &format!("Not loaded; the old run stays.\n{error}")),
        }
    }
}
