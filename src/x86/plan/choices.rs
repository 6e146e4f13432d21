//! The `if`s whose arms are so short that both can run: `if (x > most) most = x;`.

use quadrille_vm::{BinaryOp, Operand, Quad, Segment, Type};

use super::{Code, Step};
use crate::opt;

/// A quad's part in an `if` that needs no jump.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Choice {
    Branch,
    /// The arm of an `if` with no `else`.
    Only,
    Then,
    Else,
}

pub(super) fn find(code: &Code, steps: &mut [Step]) {
    for blocks in code.cfg.blocks.windows(3) {
        let (line, then, next) = (blocks[0].lines.end - 1, &blocks[1], &blocks[2]);
        let Quad::Branch { target, .. } = code.quad(line) else { continue };
        let (first, second) = (then.lines.start, next.lines.start);
        if target.index() != second
            || steps[line].is_in_base_case
            || then.predecessors.len() > 1
            || !is_arm(code.quad(first), &steps[first])
        {
            continue;
        }
        let result = |at: usize| (opt::defines(code.quad(at)), steps[at].writes);
        if then.lines.len() == 1 {
            steps[first].choice = Some(Choice::Only);
        } else if then.lines.len() == 2
            && matches!(code.quad(first + 1), Quad::Goto { target } if target.index() == second + 1)
            && next.predecessors.len() == 1
            && is_arm(code.quad(second), &steps[second])
            && result(first) == result(second)
        {
            steps[first].choice = Some(Choice::Then);
            steps[first].writes_through = None;
            steps[first + 1].is_unused = true;
            steps[second].choice = Some(Choice::Else);
        } else {
            continue;
        }
        steps[line].choice = Some(Choice::Branch);
    }
}

/// Whether one `mov` or `lea` does all that the quad does, from registers to a register.
fn is_arm(quad: Quad, step: &Step) -> bool {
    let is_constant = |o| matches!(o, Operand::Cell(cell) if cell.segment() == Segment::Constant);
    let is_held = |operand| step.reads.iter().any(|&(cell, _)| operand == cell.into());
    let is_simple = match quad {
        Quad::Copy { from, .. } => is_constant(from) || is_held(from),
        Quad::Binary { op: BinaryOp::Add, a, b, .. } => {
            is_held(a) && (is_constant(b) || is_held(b))
        }
        Quad::Binary { op: BinaryOp::Sub, a, b, .. } => is_held(a) && is_constant(b),
        _ => false,
    };
    is_simple && step.writes.is_some() && quad.writes().is_some_and(|to| to.ty() != Type::Float)
}
