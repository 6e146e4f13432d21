//! How a program's quads were made: a step for each semantic action of the generator, with its
//! stacks and its tables as they stood after it.
//!
//! The generator fills a [`Recorder`] as it works. Steps share the parts of their stacks that did
//! not change, so a translation grows in step with the program, and any step is found at once.

mod action;
mod recorder;
mod step;
mod tables;
mod words;

use std::collections::HashMap;
use std::ops::Range;

pub use action::{Action, Bracket, Operator, TableEntry};
pub use recorder::{Recorder, Stack, Stacks};
pub use step::{CubeRow, StepView};
pub use tables::TableRow;

use crate::{FunctionId, Operand, Program, QuadId, SourceFile, Span};
use recorder::{Pile, Top};

/// The making of one program, or of one entry at the prompt.
#[derive(Clone, Debug)]
pub struct Translation {
    /// The program as the generator left it.
    pub program: Program,
    log: Log,
}

#[derive(Clone, Debug, Default)]
struct Log {
    first_quad: QuadId,
    steps: Vec<Step>,
    operands: Pile<Operand>,
    operators: Pile<Operator>,
    jumps: Pile<QuadId>,
    /// The jumps that were emitted open, in the order in which they were filled.
    fills: Vec<QuadId>,
    /// For each of those, the step that filled it.
    filled_at: HashMap<QuadId, usize>,
    entries: Vec<TableEntry>,
}

#[derive(Clone, Copy, Debug)]
struct Step {
    action: Action,
    /// The token at hand.
    span: Span,
    function: FunctionId,
    starts_statement: bool,
    /// How many quads, fills and table entries there are after it.
    next_quad: QuadId,
    fills: u32,
    entries: u32,
    operands: Top,
    operators: Top,
    jumps: Top,
}

impl Translation {
    /// How many steps it has. There are at least two: the start and the end.
    pub fn step_count(&self) -> usize {
        self.log.steps.len()
    }

    /// The text that was translated.
    pub fn file(&self) -> &SourceFile {
        self.program.file(self.step(0).span())
    }

    /// Step number `index`, from 0.
    pub fn step(&self, index: usize) -> StepView<'_> {
        StepView { translation: self, index }
    }

    /// Every step, in order.
    pub fn steps(&self) -> impl DoubleEndedIterator<Item = StepView<'_>> + ExactSizeIterator {
        (0..self.step_count()).map(|index| self.step(index))
    }

    /// The quads that it made.
    pub fn quads(&self) -> Range<QuadId> {
        self.log.first_quad..self.program.next_quad()
    }

    /// The step that emitted `quad`, if it is one of [`Translation::quads`].
    pub fn step_of(&self, quad: QuadId) -> Option<usize> {
        let index = self.log.steps.partition_point(|step| step.next_quad <= quad);
        self.quads().contains(&quad).then_some(index)
    }
}
