//! The registers that a quad's instructions clobber, besides the accumulators and `%xmm1`.

use quadrille_vm::{BinaryOp, Operand, Quad, Segment, Type};

use crate::x86::registers::Register::{self, Cx, Di, Dx, Si};

/// Whether `quad` calls, and so overwrites all but the callee-saved registers, once it has read its
/// operands.
pub fn calls(quad: Quad) -> bool {
    use Quad::*;
    matches!(quad, Gosub { .. } | Write { .. } | WriteText { .. } | Read { .. } | End)
}

/// Whether `quad` may overwrite `register`, one of [`Register::SCRATCH`], before it has read its
/// operands.
pub fn overwrites(quad: Quad, register: Register, is_trusted: bool) -> bool {
    let to_reach = |operand| match operand {
        Operand::Pointer { target, .. } if is_trusted && target.segment() != Segment::Attribute => {
            &[Si][..]
        }
        Operand::Pointer { .. } => &[Si, Di],
        Operand::Through { .. } => &[Di],
        Operand::Cell(cell) if cell.segment() == Segment::Attribute => &[Di],
        _ => &[],
    };
    let is_direct = |operand| to_reach(operand).is_empty();
    let to_work: &[Register] = match quad {
        Quad::Goto { .. } | Quad::Era { .. } | Quad::Gosub { .. } | Quad::EndFunc => &[],
        Quad::Branch { .. } | Quad::Not { .. } | Quad::Trunc { .. } | Quad::Parameter { .. } => &[],
        Quad::This { .. } if is_trusted => return false,
        Quad::Ver { low, high, .. } if is_direct(low) && is_direct(high) => &[],
        Quad::Copy { from, to } if from.ty() == to.ty() => &[],
        Quad::Return { cell, value } if cell.ty() == value.ty() => &[],
        Quad::Binary { op, a, b, .. } => match (op, a.ty(), b.ty()) {
            (BinaryOp::Div | BinaryOp::Rem, Type::Int, Type::Int) => &[Cx, Dx],
            (_, Type::Int, Type::Int) => &[],
            _ => &[Cx],
        },
        _ => &Register::SCRATCH,
    };
    to_work.contains(&register)
        || quad.reads().chain(quad.writes()).any(|operand| to_reach(operand).contains(&register))
}
