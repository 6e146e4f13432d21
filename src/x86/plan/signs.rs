//! Most of the care in a division is for negative numbers and for zero. Often none can come.

use quadrille_vm::{BinaryOp, Operand, Quad, Type, Value};

use super::ranges::{self, Mention, Ranges, moments};
use super::{Code, Step};
use crate::opt;

/// What a division need not allow for.
#[derive(Clone, Copy, Default)]
pub struct Signs {
    /// The dividend is not negative.
    pub is_natural: bool,
    pub has_positive_divisor: bool,
    /// The result is only compared with 0.
    pub is_only_tested: bool,
}

pub(super) fn find(code: &Code, live: &Ranges, steps: &mut [Step]) {
    let operands = |line| match code.quad(line) {
        Quad::Binary { op: BinaryOp::Div | BinaryOp::Rem, a, b, to } if to.ty() == Type::Int => {
            Some((a, b))
        }
        _ => None,
    };
    if (0..steps.len()).all(|line| operands(line).is_none()) {
        return;
    }
    let program = code.planner.program;
    opt::visit_ranges(code.body, program, &code.planner.aliases, |line, range_of| {
        if let Some((a, b)) = operands(line) {
            steps[line].signs.is_natural = range_of(a).0 >= 0;
            steps[line].signs.has_positive_divisor = range_of(b).0 > 0;
        }
    });
    let zero = program.find_constant(Value::Int(0)).map(Operand::Cell);
    for &Mention { line, value, range, .. } in live.mentions.iter().filter(|m| m.writes) {
        if let ranges::Value::Cell(cell) = value
            && live.ranges[range].stretches == [(moments(line)[2], moments(line + 1)[0])]
            && let Quad::Binary { op: BinaryOp::Eq | BinaryOp::Ne, a, b, .. } = code.quad(line + 1)
        {
            steps[line].signs.is_only_tested = a == cell.into() && Some(b) == zero;
        }
    }
}
