//! Running: motions in either direction, playing, and breakpoints.

use std::time::Duration;

use quadrille_vm::{CodeLocation, Direction, Motion, Pause, QuadId, WhyForm};

use super::App;
use crate::links::{Cursor, line_of};
use crate::marks::Marks;
use crate::panes::PaneId;
use crate::prompt::{Prompt, PromptKind};
use crate::state::{RunState, SPEEDS};
use crate::theme;

impl App<'_> {
    pub(super) fn start(&mut self, motion: Motion, direction: Direction) {
        if motion == Motion::Out && self.debugger.selected_depth() == 0 {
            return self.warn("this is outside all calls, so there is none to leave");
        }
        self.debugger.start(motion, direction, 1);
        self.go();
    }

    pub(super) fn select_caller(&mut self) {
        match self.debugger.selected_depth() {
            0 => self.warn("this is the outermost frame"),
            depth => self.select_frame(depth - 1),
        }
    }

    pub(super) fn select_callee(&mut self) {
        let depth = self.debugger.selected_depth();
        if depth == self.debugger.machine().depth() {
            return self.warn("this is the innermost frame");
        }
        self.select_frame(depth + 1);
    }

    fn select_frame(&mut self, depth: usize) {
        if let Err(error) = self.debugger.select_frame(depth) {
            return self.warn(&error.to_string());
        }
        let machine = self.debugger.machine();
        self.state.notify(format!("Selected {}.", machine.describe_call(machine.context(depth))));
        self.refresh();
    }

    pub(super) fn warn(&mut self, message: &str) {
        self.state.notice = vec![(message.to_owned(), theme::ERROR)];
    }

    /// Lets the motion that the debugger has begun go on.
    pub(super) fn go(&mut self) {
        (self.state.run, self.state.help, self.state.playing) = (RunState::Going, false, None);
        // A short motion is over before the next picture or key.
        self.slice();
    }

    pub(super) fn slice(&mut self) {
        match self.debugger.advance() {
            Some(pause) => self.paused(pause),
            None if self.debugger.is_replaying() => {}
            None => self.refresh(),
        }
    }

    fn paused(&mut self, pause: Pause) {
        self.state.reason = self.debugger.reason(&pause);
        match pause {
            Pause::Arrived => {}
            Pause::NeedsInput => self.state.prompt = Some(Prompt::new(PromptKind::Input, "")),
            _ => self.state.playing = None,
        }
        let answered = matches!(pause, Pause::Answered);
        self.state.run = RunState::Paused(pause);
        self.refresh();
        if answered {
            self.state.causes =
                (self.debugger.why_by_statement().to_vec(), self.debugger.why().to_vec());
            self.state.why_form = self.debugger.why_form().unwrap_or(WhyForm::Statements);
            self.state.reason.clear();
            self.open_panel(PaneId::Why);
        }
    }

    /// Brings the screen up to date with the machine.
    pub(super) fn refresh(&mut self) {
        self.state.marks = Marks::of(&self.debugger);
        if !self.debugger.is_busy() {
            self.state.heap = self.debugger.scene().heap();
        }
        self.state.explanation = crate::state::explanation(&self.debugger);
        self.state.folds.forget_returned(self.debugger.machine());
        self.state.output.update(&self.debugger);
        self.state.forget_selection(&self.debugger);
        self.follow(&PaneId::TILED);
    }

    /// Begins to go to `step` of the screen that is shown.
    pub fn goto(&mut self, step: u64) {
        if self.state.translating.is_some() {
            return self.show_step(usize::try_from(step).unwrap_or(usize::MAX));
        }
        self.debugger.goto(step);
        self.go();
    }

    /// Moves along the timeline by twentieths.
    pub(super) fn leap(&mut self, by: i64) {
        let (now, furthest) = (self.debugger.machine().steps(), self.debugger.furthest_step());
        let stride = (furthest / 20).max(1) as i64;
        self.goto(now.saturating_add_signed(by.saturating_mul(stride)).min(furthest));
    }

    pub(super) fn pause(&mut self) {
        if self.is_running() {
            self.debugger.interrupt();
            self.slice();
        } else if self.state.playing.is_none() {
            self.state.notify("Nothing is running. q leaves.");
        }
        self.state.playing = None;
    }

    pub(super) fn toggle_play(&mut self, direction: Direction) {
        self.state.playing = (self.state.playing != Some(direction)).then_some(direction);
    }

    pub(super) fn change_speed(&mut self, by: isize) {
        self.state.speed = self.state.speed.saturating_add_signed(by).min(SPEEDS.len() - 1);
        if self.state.playing.is_none() {
            self.state.notify(format!("p plays {}.", self.state.pace()));
        }
    }

    /// The time between two calls of [`App::tick`], while they are wanted.
    pub fn interval(&self) -> Option<Duration> {
        let plays = self.state.playing.is_some() && self.state.prompt.is_none() && !self.is_busy();
        plays.then(|| Duration::from_secs(1) / SPEEDS[self.state.speed])
    }

    /// Plays one quad, or one action of a translation.
    pub fn tick(&mut self) {
        let Some(direction) = self.state.playing else { return };
        if self.state.translating.is_some() {
            self.state.notice.clear();
            return self.move_by_action(direction);
        }
        self.debugger.start(Motion::Quad, direction, 1);
        self.state.run = RunState::Going;
        self.slice();
    }

    /// The quad under the cursor, or all those of its line, starting with the first statement.
    fn pointed_quads(&mut self) -> Vec<QuadId> {
        let (program, links) = (self.view().program(), &self.state.links);
        let mut quads = match self.view().cursor() {
            Cursor::Quad(quad) if self.state.focus != PaneId::Source => vec![quad],
            cursor => (links.line_with_code(cursor.line(program)).into_iter())
                .flat_map(|line| links.quads_on(line))
                .collect(),
        };
        quads.sort_by_key(|&quad| !program.origin(quad).starts_statement);
        if quads.is_empty() {
            self.state.notify("There is no code on this line or after it.");
        }
        quads
    }

    pub(super) fn run_to_cursor(&mut self, direction: Direction) {
        let Some(&quad) = self.pointed_quads().first() else { return };
        // Inlining copies a line's quads, and the run must stop at whichever copy comes first.
        let line = CodeLocation::line(line_of(self.view().program(), quad).1);
        let is_line = self.state.focus == PaneId::Source
            && self.debugger.quads_at(&line).is_ok_and(|copies| copies.contains(&quad));
        if is_line && direction == Direction::Forward && self.debugger.run_until(&line).is_ok() {
            self.go();
        } else {
            self.start(Motion::Until(quad), direction);
        }
    }

    /// On a line, sets one at its first statement, or else clears all that it has.
    pub(super) fn toggle_breakpoint(&mut self) {
        let quads = self.pointed_quads();
        if quads.iter().any(|&quad| self.debugger.has_breakpoint(quad)) {
            for quad in quads {
                if self.debugger.has_breakpoint(quad) {
                    self.debugger.toggle_breakpoint(quad);
                }
            }
        } else if let Some(&first) = quads.first() {
            self.debugger.toggle_breakpoint(first);
        }
    }
}
