//! Half the calls of a recursive function may be of its base case: `if (n < 2) return n;`. That needs
//! no frame, so it runs before the prologue, on the registers in which the arguments arrive.

use quadrille_vm::{Addr, Operand, Quad, QuadId, Segment, Type};

use super::{Code, Step};
use crate::opt::Line;
use crate::x86::layout::{Argument, Frame};
use crate::x86::registers::Register;

/// A function's first comparison, the branch on it, and the way out on one side of that branch.
pub struct BaseCase {
    pub comparison: QuadId,
    pub branch: QuadId,
    /// A `RETURN` or an `ENDFUNC`.
    pub exit: QuadId,
    /// The comparison's value when there is more to do.
    pub goes_on_when: bool,
    /// Where the function then goes on.
    pub rest: QuadId,
    /// The parameters that arrive in registers.
    pub parameters: Vec<(Addr, Register)>,
}

/// Also marks the steps that the function's body then leaves out.
pub(super) fn find(code: &Code, frame: &Frame, steps: &mut [Step]) -> Option<BaseCase> {
    let (lines, function) = (&code.body.lines, code.planner.program.function(code.body.function));
    let is_initialiser = |line: &&Line| {
        matches!(line.quad, Quad::Copy { from: Operand::Cell(from), to: Operand::Cell(to) }
            if from.segment() == Segment::Constant && code.owns(to) && !function.parameters.contains(&to))
    };
    let first = lines.iter().take_while(is_initialiser).count();
    let is_repeated = code.body.lines.iter().any(|line| line.target() == Some(0));
    if !steps[first].feeds_branch || is_repeated || function.is_extern {
        return None;
    }
    let Quad::Branch { when, target, .. } = code.quad(first + 1) else { return None };
    let passings = frame.in_registers.iter();
    let parameters: Vec<_> = passings
        .filter_map(|&(passing, register)| match passing.argument {
            Argument::Parameter(cell) if cell.ty() != Type::Float => Some((cell, register)),
            _ => None,
        })
        .collect();
    let is_at_hand = |operand| match operand {
        Operand::Cell(cell) if cell.segment() == Segment::Constant => cell.ty() != Type::Float,
        Operand::Cell(cell) => parameters.iter().any(|&(parameter, _)| parameter == cell),
        _ => false,
    };
    let is_exit = |line| match code.quad(line) {
        Quad::Return { cell, value } => cell.ty() == value.ty() && is_at_hand(value),
        quad => quad == Quad::EndFunc && function.result.is_none(),
    };
    let sides = [(first + 2, target.index(), when), (target.index(), first + 2, !when)];
    let (exit, rest, goes_on_when) = sides.into_iter().find(|&(exit, ..)| is_exit(exit))?;
    // Object code may list a cell twice, and then the last argument wins, even from the stack.
    let is_single =
        |&(cell, _): &(Addr, _)| function.parameters.iter().filter(|&&p| p == cell).count() == 1;
    if !code.quad(first).reads().all(is_at_hand) || !parameters.iter().all(is_single) {
        return None;
    }
    // After initialisers the test is simply made again.
    if first == 0 {
        let is_jumped_to = lines.iter().skip(2).any(|line| line.target() == Some(exit));
        let is_fallen_into = exit > 2 && code.quad(exit - 1).falls_through();
        steps[exit].is_in_base_case = exit != rest && !is_jumped_to && !is_fallen_into;
        steps[..2].iter_mut().for_each(|step| step.is_in_base_case = true);
    }
    let rest = if first == 0 { rest } else { 0 };
    let [comparison, branch, exit, rest] =
        [first, first + 1, exit, rest].map(|line| lines[line].id);
    Some(BaseCase { comparison, branch, exit, goes_on_when, rest, parameters })
}
