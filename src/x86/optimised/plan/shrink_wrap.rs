//! Shrink-wrapping: the prologue is put off until a path needs it. Half the calls of a recursive
//! function may end at `if (n < 2) return n;`, which can run on the registers in which the arguments
//! arrive, with no frame.

use quadrille_vm::{Addr, Operand, Quad, QuadId, Segment, Type};

use super::{Analysis, QuadPlan};
use crate::x86::layout::{Argument, Frame};
use crate::x86::registers::Register;

/// A function's first comparison, the branch on it, and the way out on one side of that branch.
pub struct EarlyExit {
    pub comparison: QuadId,
    pub branch: QuadId,
    /// A `RETURN` or an `ENDFUNC`.
    pub exit: QuadId,
    /// The comparison's value when there is more to do.
    pub continues_when: bool,
    /// Where the function then goes on.
    pub rest: QuadId,
    /// The parameters that arrive in registers.
    pub parameters: Vec<(Addr, Register)>,
}

/// The function's early exit, if it has one. Marks the quads that its body then leaves out.
pub(super) fn find(
    analysis: &Analysis,
    frame: &Frame,
    plans: &mut [QuadPlan],
) -> Option<EarlyExit> {
    let (lines, function) =
        (&analysis.body.lines, analysis.planner.program.function(analysis.body.function));
    let is_initialiser = |quad| {
        let Quad::Copy { from: Operand::Cell(from), to: Operand::Cell(to) } = quad else {
            return false;
        };
        from.segment() == Segment::Constant
            && analysis.owns(to)
            && !function.parameters.contains(&to)
    };
    let first = lines.iter().take_while(|line| is_initialiser(line.quad)).count();
    let is_repeated = analysis.body.lines.iter().any(|line| line.target() == Some(0));
    if !plans[first].feeds_branch || is_repeated || function.is_extern {
        return None;
    }
    let Quad::Branch { when, target, .. } = analysis.quad(first + 1) else { return None };
    let routes = frame.in_registers.iter();
    let parameters: Vec<_> = routes
        .filter_map(|&(route, register)| match route.argument {
            Argument::Parameter(cell) if cell.ty() != Type::Float => Some((cell, register)),
            _ => None,
        })
        .collect();
    let is_available = |operand| match operand {
        Operand::Cell(cell) if cell.segment() == Segment::Constant => cell.ty() != Type::Float,
        Operand::Cell(cell) => parameters.iter().any(|&(parameter, _)| parameter == cell),
        _ => false,
    };
    let is_exit = |line| match analysis.quad(line) {
        Quad::Return { cell, value } => cell.ty() == value.ty() && is_available(value),
        quad => quad == Quad::EndFunc && function.result.is_none(),
    };
    let sides = [(first + 2, target.index(), when), (target.index(), first + 2, !when)];
    let (exit, rest, continues_when) = sides.into_iter().find(|&(exit, ..)| is_exit(exit))?;
    // Object code may list a cell twice, and then the last argument wins, even from the stack.
    let is_single =
        |&(cell, _): &(Addr, _)| function.parameters.iter().filter(|&&p| p == cell).count() == 1;
    if !analysis.quad(first).reads().all(is_available) || !parameters.iter().all(is_single) {
        return None;
    }
    // After initialisers the test is simply made again.
    if first == 0 {
        let is_jumped_to = lines.iter().skip(2).any(|line| line.target() == Some(exit));
        let is_fallen_into = exit > 2 && analysis.quad(exit - 1).falls_through();
        plans[exit].is_before_prologue = exit != rest && !is_jumped_to && !is_fallen_into;
        plans[0].is_before_prologue = true;
        plans[1].is_before_prologue = true;
    }
    let rest = if first == 0 { rest } else { 0 };
    let [comparison, branch, exit, rest] =
        [first, first + 1, exit, rest].map(|line| lines[line].id);
    Some(EarlyExit { comparison, branch, exit, continues_when, rest, parameters })
}
