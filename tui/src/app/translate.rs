//! The keys of the second screen, and the way to it and back.

use std::rc::Rc;

use quadrille_vm::{Direction, Motion, QuadId};

use super::App;
use crate::keys::Action;
use crate::links::Cursor;
use crate::panes::PaneId;
use crate::prompt::PromptKind;
use crate::scroll::Position;
use crate::theme;
use crate::translating::{Quiz, Translating};

impl App<'_> {
    /// Goes to the step that made `quad`, or says why there is none.
    pub(super) fn show_making_of(&mut self, quad: QuadId) {
        if self.state.translation.is_none() {
            let Some(translate) = self.options.translate else {
                return self
                    .state
                    .notify("At the prompt, :translate shows how an entry's quads are made.");
            };
            match translate(self.debugger.machine().program()) {
                Ok(translation) => self.state.translation = Some(Rc::new(translation)),
                Err(reason) => return self.warn(&reason),
            }
        }
        let Some(translation) = self.state.translation.clone() else { return };
        let at = translation.step_of(quad).unwrap_or_default();
        if self.is_running() {
            self.pause();
        }
        self.state.translating = Some(Translating::new(translation, at));
        self.change_screen();
    }

    /// The quad that the user points at, or the first of the line that they point at.
    pub(super) fn pointed_quad(&self) -> QuadId {
        self.state.links.ends(self.view().cursor()).map_or(self.view().pc(), |(first, _)| first)
    }

    /// Goes to the debugger, whose run has not moved, and points at the quad that was made last.
    fn show_run(&mut self) {
        let Some(translating) = self.state.translating.take() else { return };
        let newest = QuadId(translating.step().next_quad().0.saturating_sub(1));
        let quad = if let Some(Cursor::Quad(quad)) = self.state.cursor { quad } else { newest };
        self.change_screen();
        if quad != self.view().pc() {
            self.state.cursor = Some(Cursor::Quad(quad));
            self.follow(&PaneId::CODE);
            let number = self.view().program().quad_number(quad);
            self.state.notify(format!(
                "› marks quad {number}. t runs to it, and M shows how it was made."
            ));
        }
    }

    fn change_screen(&mut self) {
        let state = &mut self.state;
        (state.panel, state.playing, state.zoomed, state.help) = (None, None, false, false);
        state.focus = PaneId::Quads;
        state.forget_selection(&self.debugger);
        self.follow(&PaneId::TILED);
    }

    /// Carries out `action` if it means something else here than in a run, and says whether it does.
    pub(super) fn act_on_translation(&mut self, action: Action) -> bool {
        let Some(translating) = &mut self.state.translating else { return false };
        let (at, last) = (translating.at, translating.last());
        match action {
            Action::Arrow(direction) => self.move_by_action(direction),
            Action::Go(Motion::Continue, direction) => self.continue_translating(direction),
            Action::Go(motion, direction) => {
                let step = translating.end_of(motion, direction);
                if motion == Motion::Quad { self.ask_or_show(step) } else { self.show_step(step) }
            }
            Action::RunToCursor(_) => self.translate_to_cursor(),
            Action::Leap(by) => {
                let stride = (last / 20).max(1) as isize;
                self.show_step(at.saturating_add_signed((by as isize).saturating_mul(stride)));
            }
            Action::Predict => {
                translating.predicts ^= true;
                let notice = if translating.predicts {
                    "Predicting: → and i ask for each quad and each target before they show it. o stops that."
                } else {
                    "No longer predicting."
                };
                self.state.notify(notice);
            }
            Action::Translate => self.show_run(),
            Action::Quit if !self.options.opens_translating && !self.state.help => self.show_run(),
            Action::SelectCaller
            | Action::SelectCallee
            | Action::Watch
            | Action::Why
            | Action::WhyForm
            | Action::Handout
            | Action::OpenCommandLine
            | Action::Panel(_)
            | Action::Layout(_)
            | Action::Toggle(_)
            | Action::SwapCode
            | Action::Open => {
                self.state
                    .notify("That key is for a run, and nothing runs yet. M goes to the debugger.");
            }
            _ => return false,
        }
        true
    }

    pub(super) fn move_by_action(&mut self, direction: Direction) {
        let Some(translating) = &self.state.translating else { return };
        self.ask_or_show(translating.seek(direction, |_| true));
    }

    /// Goes to the first step on a line that has a breakpoint.
    fn continue_translating(&mut self, direction: Direction) {
        let Some(translating) = &self.state.translating else { return };
        let program = self.view().program();
        let quads = self.debugger.breakpoints().iter().flat_map(|breakpoint| breakpoint.quads());
        let lines: Vec<_> = quads.map(|&quad| program.line(program.origin(quad).span)).collect();
        self.show_step(
            translating
                .seek(direction, |step| step.starts_statement() && lines.contains(&step.line())),
        );
    }

    /// Goes to the step that makes the selected quad, or to the first of the selected line.
    fn translate_to_cursor(&mut self) {
        let Some(Translating { translation, .. }) = &self.state.translating else { return };
        let step = match self.view().cursor() {
            Cursor::Quad(quad) => translation.step_of(quad),
            Cursor::Line((_, line)) => {
                let steps = translation.steps().filter(|step| step.line() >= line);
                steps.min_by_key(|step| step.line()).map(|step| step.index)
            }
        };
        match step {
            Some(step) => self.show_step(step),
            None => self.state.notify("There is nothing to translate on this line or after it."),
        }
    }

    /// Shows `step`, unless the user wants to predict it first.
    fn ask_or_show(&mut self, step: usize) {
        let Some(translating) = &self.state.translating else { return };
        if step == translating.at {
            self.state.playing = None;
            return self.state.notify(if step == 0 {
                "This is the first action."
            } else {
                "The translation is complete. M goes to the debugger, to run these quads."
            });
        }
        let is_asked = translating.predicts && step > translating.at;
        let Some(quiz) = Quiz::new(translating.translation.step(step)).filter(|_| is_asked) else {
            return self.show_step(step);
        };
        self.show_step(step - 1);
        if let Some(translating) = &mut self.state.translating {
            translating.quiz = Some(quiz);
        }
        self.open_prompt(PromptKind::Guess, "");
        self.follow(&PaneId::TILED);
    }

    /// Takes the answer to the open question. After the last one, shows the step and the verdicts.
    pub(super) fn guess(&mut self, answer: &str) {
        let Some(translating) = &mut self.state.translating else { return };
        let Some(quiz) = &mut translating.quiz else { return };
        let step = translating.translation.step(quiz.step);
        quiz.verdicts.extend(quiz.question().map(|question| question.judge(step, answer)));
        if quiz.question().is_some() {
            return self.open_prompt(PromptKind::Guess, "");
        }
        let (step, verdicts) = (quiz.step, std::mem::take(&mut quiz.verdicts));
        translating.score.0 += verdicts.iter().filter(|(is_right, _)| *is_right).count();
        translating.score.1 += verdicts.len();
        self.show_step(step);
        let styled = |(is_right, words)| (words, if is_right { theme::NEXT } else { theme::ERROR });
        self.state.notice = verdicts.into_iter().map(styled).collect();
    }

    pub(super) fn show_step(&mut self, step: usize) {
        let Some(translating) = &mut self.state.translating else { return };
        (translating.at, translating.quiz) = (step.min(translating.last()), None);
        self.state.forget_selection(&self.debugger);
        self.state.scroll_mut(PaneId::Tables).top = Position::default();
        self.follow(&PaneId::TILED);
    }
}
