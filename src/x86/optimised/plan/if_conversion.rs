//! If-conversion: the `if`s whose arms are so short that both can run: `if (x > most) most = x;`.

use quadrille_vm::{BinaryOp, Operand, Quad, Segment, Type};

use super::{Analysis, QuadPlan};
use crate::opt;

/// A quad's part in an `if` that needs no jump.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum CmovPart {
    Branch,
    /// The arm of an `if` with no `else`.
    Only,
    Then,
    Else,
}

pub(super) fn find(analysis: &Analysis, plans: &mut [QuadPlan]) {
    for blocks in analysis.cfg.blocks.windows(3) {
        let (line, then, next) = (blocks[0].lines.end - 1, &blocks[1], &blocks[2]);
        let Quad::Branch { target, .. } = analysis.quad(line) else { continue };
        let (first, second) = (then.lines.start, next.lines.start);
        if target.index() != second
            || plans[line].is_before_prologue
            || then.predecessors.len() > 1
            || !is_arm(analysis.quad(first), &plans[first])
        {
            continue;
        }
        let result = |at: usize| (opt::defines(analysis.quad(at)), plans[at].writes);
        if then.lines.len() == 1 {
            plans[first].cmov = Some(CmovPart::Only);
        } else if then.lines.len() == 2
            && matches!(analysis.quad(first + 1), Quad::Goto { target } if target.index() == second + 1)
            && next.predecessors.len() == 1
            && is_arm(analysis.quad(second), &plans[second])
            && result(first) == result(second)
        {
            plans[first].cmov = Some(CmovPart::Then);
            plans[first].writes_through = None;
            plans[first + 1].is_unused = true;
            plans[second].cmov = Some(CmovPart::Else);
        } else {
            continue;
        }
        plans[line].cmov = Some(CmovPart::Branch);
    }
}

/// Whether one `mov` or `lea` does all that the quad does, from registers to a register.
fn is_arm(quad: Quad, planned: &QuadPlan) -> bool {
    let is_constant = |o| matches!(o, Operand::Cell(cell) if cell.segment() == Segment::Constant);
    let is_held = |operand| planned.reads.iter().any(|&(cell, _)| operand == cell.into());
    let is_simple = match quad {
        Quad::Copy { from, .. } => is_constant(from) || is_held(from),
        Quad::Binary { op: BinaryOp::Add, a, b, .. } => {
            is_held(a) && (is_constant(b) || is_held(b))
        }
        Quad::Binary { op: BinaryOp::Sub, a, b, .. } => is_held(a) && is_constant(b),
        _ => false,
    };
    is_simple && planned.writes.is_some() && quad.writes().is_some_and(|to| to.ty() != Type::Float)
}
