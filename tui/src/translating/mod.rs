//! The second screen, which steps the making of the quads: where it stands, and where each of the
//! debugger's motions takes it.

mod guess;

use std::rc::Rc;

pub use guess::Quiz;
use quadrille_vm::view::translation::{Action, StepView, Translation};
use quadrille_vm::{Direction, Motion};

/// A translation, at one of its steps.
pub struct Translating {
    pub translation: Rc<Translation>,
    pub at: usize,
    /// Whether a step forwards asks before it shows.
    pub predicts: bool,
    /// The questions about the step that comes next, while they are being asked.
    pub quiz: Option<Quiz>,
    /// How many predictions were right, and how many were made.
    pub score: (usize, usize),
}

impl Translating {
    pub fn new(translation: Rc<Translation>, at: usize) -> Translating {
        Translating { translation, at, predicts: false, quiz: None, score: (0, 0) }
    }

    pub fn step(&self) -> StepView<'_> {
        self.translation.step(self.at)
    }

    /// The step whose token is marked: the one that is asked about, or else the present one.
    pub fn at_hand(&self) -> StepView<'_> {
        self.translation.step(self.quiz.as_ref().map_or(self.at, |quiz| quiz.step))
    }

    pub fn last(&self) -> usize {
        self.translation.step_count() - 1
    }

    /// The nearest step in `direction` that `is_wanted`, or else the end that lies that way.
    pub fn seek(&self, direction: Direction, is_wanted: impl Fn(StepView<'_>) -> bool) -> usize {
        let is_wanted = |index: &usize| is_wanted(self.translation.step(*index));
        match direction {
            Direction::Forward => (self.at + 1..self.last()).find(is_wanted).unwrap_or(self.last()),
            _ => (0..self.at).rfind(is_wanted).unwrap_or(0),
        }
    }

    /// The step at which `motion` ends. One by statements ends where a statement's work is done.
    pub fn end_of(&self, motion: Motion, direction: Direction) -> usize {
        let ends_statement = |step: StepView<'_>| {
            step.index == self.last() || self.translation.step(step.index + 1).starts_statement()
        };
        let open_jumps = self.step().jumps().count();
        self.seek(direction, |step| match motion {
            Motion::Quad => step.emitted().len() > 0 || step.fills().next().is_some(),
            Motion::Statement => ends_statement(step),
            // Within an `if` or a loop, its jumps are on the stack.
            Motion::Over => ends_statement(step) && step.jumps().nth(open_jumps).is_none(),
            Motion::Out => {
                matches!(step.action(), Action::Function | Action::EndFunction | Action::Main)
            }
            _ => false,
        })
    }
}
