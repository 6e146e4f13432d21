//! "Draw the stacks at these points of the translation."
//!
//! A point is always just after a token is pushed. Textbooks differ on when they reduce, but by
//! then they all have.

use std::cmp::Reverse;

use quadrille_vm::Operand;
use quadrille_vm::view::translation::{Action, Bracket, StepView, Translation};

use super::paper::{Cell, Paper};
use super::passage::Passage;
use super::{Setter, shuffled};
use crate::class::words;

/// What stands in the source for each point of a sheet.
pub const MARKS: [char; 3] = ['①', '②', '③'];
/// Stacks that hold more than this between them make no better a question.
const DEEPEST: usize = 8;

/// How good a question the stacks after `step` make: 0 if it pushes no token of the text.
fn worth(step: StepView<'_>) -> usize {
    let starts_word =
        || step.token().starts_with(|c: char| c.is_alphanumeric() || "_$\"'".contains(c));
    let follows_implied = step
        .before()
        .is_some_and(|last| last.action() == Action::Operator && last.span().contains(step.span()));
    let is_point = match step.action() {
        Action::Operator => !starts_word() && step.token().len() <= 2,
        Action::Open(Bracket::Parenthesis) => step.token() == "(",
        Action::Operand => starts_word() && !follows_implied,
        _ => false,
    };
    if !is_point {
        return 0;
    }
    let depth = step.operands().take(DEEPEST).count() + step.operators().take(DEEPEST).count();
    let program = step.program();
    let is_computed = |operand| match operand {
        Operand::Cell(addr) => {
            program.constant(addr).is_none() && program.owner(step.function(), addr).is_none()
        }
        _ => true,
    };
    depth.min(DEEPEST) + 3 * usize::from(step.operands().take(DEEPEST).any(is_computed))
}

/// How good the best question on `passage` is.
pub fn interest(translation: &Translation, passage: &Passage) -> usize {
    passage.steps(translation).map(worth).max().unwrap_or_default()
}

/// The better points of `passage`, dealt into groups of a sheet's worth. A group's points lie far
/// apart, or one answer would be the last with a token added.
pub fn groups(translation: &Translation, passage: &Passage, seed: u64) -> Vec<Vec<usize>> {
    let points = passage.steps(translation).map(|step| (worth(step), step.index));
    let mut points = shuffled(points.filter(|&(worth, _)| worth > 0).collect(), seed);
    points.sort_by_key(|&(worth, _)| Reverse(worth));
    points.truncate((points.len() / 2).max(2 * MARKS.len()));
    points.sort_by_key(|&(_, index)| index);
    let count = (points.len() / MARKS.len()).max(1);
    let group =
        |first| points.iter().skip(first).step_by(count).take(MARKS.len()).map(|it| it.1).collect();
    shuffled((0..count).map(group).collect(), seed)
}

impl Setter<'_> {
    pub(super) fn stacks(self, points: &[usize]) -> Paper {
        let steps = || points.iter().map(|&point| self.translation.step(point));
        // The sheet gives the jump stack as it was at the start, so it asks only if that changes.
        let starts = self.passage.runs.iter().map(|run| self.translation.step(run.start).before());
        let given: Vec<_> = starts.map(|start| self.jump_stack(start)).collect();
        let asks_jumps = steps().any(|step| !given.contains(&self.jump_stack(Some(step))));
        let table = |(step, mark): (StepView<'_>, char)| {
            let operands = step.operands().map(|operand| step.operand(operand, self.notation));
            let types = step.operands().map(|operand| step.type_name(operand.ty()).to_owned());
            let operators = step.operators().map(|operator| operator.symbol().to_owned());
            let mut stacks = vec![
                (words::OPERAND_STACK, self.stack(operands)),
                (words::TYPE_STACK, self.stack(types)),
                (words::OPERATOR_STACK, self.stack(operators)),
            ];
            stacks.extend(asks_jumps.then(|| (words::JUMP_STACK, self.jump_stack(Some(step)))));
            let rows = stacks
                .into_iter()
                .map(|(name, stack)| vec![Cell::Given(self.say(name)), Cell::Answer(stack)]);
            let mut table =
                self.table(words::POINT, &[words::STACK_NAME, words::BOTTOM_FIRST], rows.collect());
            table.title = self.locale.fill(words::POINT, &[&mark, &step.line()]);
            table
        };
        let mut task = vec![self.say(words::STACKS_TASK)];
        task.extend(self.rules());
        let asked = steps().zip(MARKS).map(table).collect();
        Paper { task, given: self.context(), asked, ..Paper::default() }
    }
}
