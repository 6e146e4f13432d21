//! Constant folding: an expression made of literals becomes one literal.
//!
//! ```text
//! * 2 3 t0    + t0 1 t1    = t1 x      becomes      = 7 x
//! ```

use std::cell::LazyCell;

use quadrille_vm::{Addr, BinaryOp, FunctionId, Operand, Program, Quad, Type, Value};

use super::{can_be_missing, constant};
use crate::opt::body::{is_temporary, map_operands};
use crate::opt::cells::CellMap;
use crate::opt::edit::{Edits, Why};
use crate::opt::{Aliases, Body, Cfg, Liveness, uses};

pub fn run(body: &Body, program: &mut Program, aliases: &Aliases) -> Edits {
    let liveness = LazyCell::new(|| Liveness::of(body, &Cfg::of(body), aliases));
    let mut values = CellMap::<Operand>::default();
    let mut folded = Vec::new();
    for line in &body.lines {
        let quad = simplify(
            program,
            body.function,
            substitute(line.quad, |cell| values.get(&cell).copied()),
        );
        if let Some((cell, value)) = quad.and_then(|quad| constant_copy(program, quad))
            && is_temporary(program, body.function, cell)
            && liveness.is_written_once(cell)
        {
            values.insert(cell, value);
        }
        folded.push(quad);
    }
    // A temporary that is still read, as a pointer may be, keeps its quad.
    for cell in folded.iter().flatten().flat_map(|&quad| uses(quad)) {
        values.remove(&cell);
    }

    let mut edits = Edits::new(body);
    for (at, (line, quad)) in body.lines.iter().zip(folded).enumerate() {
        match quad.and_then(|quad| constant_copy(program, quad)) {
            Some((cell, value)) if values.contains_key(&cell) => {
                edits.remove(at, Why::about("it is always {}", value));
            }
            _ if quad == Some(line.quad) => {}
            _ => edits.replace(at, quad.map(|quad| line.with(quad)), "worked out before the run"),
        }
    }
    edits
}

/// The cell and the constant, if `quad` only copies one to the other.
pub fn constant_copy(program: &Program, quad: Quad) -> Option<(Addr, Operand)> {
    let Quad::Copy { from, to: Operand::Cell(cell) } = quad else { return None };
    let is_constant = matches!(from, Operand::Base(_)) || constant(program, from).is_some();
    (is_constant && from.ty() == cell.ty()).then_some((cell, from))
}

/// `quad`, reading the constants that `value_of` knows instead of their cells. A pointer that is
/// known to hold `&v[2]` becomes `v[2]`.
pub fn substitute(mut quad: Quad, value_of: impl Fn(Addr) -> Option<Operand>) -> Quad {
    for operand in quad.reads_mut() {
        if let Operand::Cell(cell) = *operand {
            *operand = value_of(cell).unwrap_or(*operand);
        }
    }
    map_operands(quad, |operand| match operand {
        Operand::Pointer { cell, target } => match value_of(cell) {
            Some(Operand::Base(addr)) if addr.partition == target => addr.into(),
            _ => operand,
        },
        _ => operand,
    })
}

/// `quad`, with what its constant operands decide already done; none if that leaves nothing to do.
/// A division by zero is left to fail when its turn comes.
pub fn simplify(program: &mut Program, function: FunctionId, quad: Quad) -> Option<Quad> {
    let copy = |program: &mut Program, value: Value, to: Operand| Quad::Copy {
        from: program.intern(value.converted(to.ty())).into(),
        to,
    };
    let mut known = quad.reads().map(|operand| constant(program, operand));
    let known = (known.next().flatten(), known.next().flatten());
    Some(match (quad, known) {
        (Quad::Binary { op, to, .. }, (Some(a), Some(b))) => {
            op.apply(a, b).map_or(quad, |value| copy(program, value, to))
        }
        (Quad::Binary { op, a, b, to }, _) => {
            shortcut(program, function, op, a, b).map_or(quad, |from| Quad::Copy { from, to })
        }
        (Quad::Not { to, .. }, (Some(Value::Bool(a)), _)) => copy(program, Value::Bool(!a), to),
        (Quad::Trunc { to, .. }, (Some(value), _)) => copy(program, value.truncated(), to),
        (Quad::Copy { to, .. }, (Some(value), _)) if value.ty() != to.ty() => {
            copy(program, value, to)
        }
        (Quad::Branch { when, target, .. }, (Some(value), _)) => {
            return (value == Value::Bool(when)).then_some(Quad::Goto { target });
        }
        _ => quad,
    })
}

/// What `a op b` comes to when one constant decides it: `x + 0`, `x * 0`, `p & true`, `2 + &v`.
/// Floats have no such laws, because of NaN and -0.
fn shortcut(
    program: &Program,
    function: FunctionId,
    op: BinaryOp,
    a: Operand,
    b: Operand,
) -> Option<Operand> {
    use {BinaryOp::*, Value::Bool, Value::Int};
    let (other, fixed, value, is_right) = match (constant(program, a), constant(program, b)) {
        (Some(value), _) => (b, a, value, false),
        (_, value) => (a, b, value?, true),
    };
    if other.ty() == Type::Float || can_be_missing(program, other) {
        return None;
    }
    match (op, value, other) {
        (Add, Int(index), Operand::Base(first)) if program.pointers_stay_in_arrays => {
            let (_, cells) = program.owner(function, first)?.part.shape.extent()?;
            let index = u32::try_from(index).ok().filter(|&index| index < cells)?;
            Some(Operand::Base(first.plus(index)))
        }
        (Add, Int(0), _) | (Mul, Int(1), _) | (And, Bool(true), _) | (Or, Bool(false), _) => {
            Some(other)
        }
        (Sub, Int(0), _) | (Div, Int(1), _) if is_right => Some(other),
        (Mul, Int(0), _) | (And, Bool(false), _) | (Or, Bool(true), _) => Some(fixed),
        _ => None,
    }
}
