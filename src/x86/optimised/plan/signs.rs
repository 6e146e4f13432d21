//! Most of the care in a division is for negative numbers and for zero. Often none can come.

use quadrille_vm::{BinaryOp, Operand, Quad, Type, Value};

use super::live_ranges::{Candidate, LiveRanges, Occurrence, points};
use super::{Analysis, QuadPlan};
use crate::opt;

/// What a division need not allow for.
#[derive(Clone, Copy, Default)]
pub struct Signs {
    pub has_no_negative_dividend: bool,
    pub has_positive_divisor: bool,
    /// The result is only compared with 0.
    pub is_only_tested: bool,
}

pub(super) fn find(analysis: &Analysis, live: &LiveRanges, plans: &mut [QuadPlan]) {
    let operands = |line| match analysis.quad(line) {
        Quad::Binary { op: BinaryOp::Div | BinaryOp::Rem, a, b, to } if to.ty() == Type::Int => {
            Some((a, b))
        }
        _ => None,
    };
    if (0..plans.len()).all(|line| operands(line).is_none()) {
        return;
    }
    let program = analysis.planner.program;
    opt::visit_ranges(analysis.body, program, &analysis.planner.aliases, |line, range_of| {
        if let Some((a, b)) = operands(line) {
            plans[line].signs.has_no_negative_dividend = range_of(a).0 >= 0;
            plans[line].signs.has_positive_divisor = range_of(b).0 > 0;
        }
    });
    let zero = program.find_constant(Value::Int(0)).map(Operand::Cell);
    for &Occurrence { line, value, range, .. } in live.occurrences.iter().filter(|o| o.writes) {
        if let Candidate::Cell(cell) = value
            && live.ranges[range].intervals == [(points(line)[2], points(line + 1)[0])]
            && let Quad::Binary { op: BinaryOp::Eq | BinaryOp::Ne, a, b, .. } =
                analysis.quad(line + 1)
        {
            plans[line].signs.is_only_tested = a == cell.into() && Some(b) == zero;
        }
    }
}
