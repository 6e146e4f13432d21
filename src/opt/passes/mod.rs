//! The passes, a file each. A pass looks at one body and answers with edits.

mod bounds;
mod conditions;
mod constants;
mod copies;
mod cse;
mod dead;
mod fold;
mod hoist;
mod inline;
mod jumps;
mod reuse;

use quadrille_vm::{BinaryOp, Operand, Program, Quad, Segment, Type, Value};

pub use constants::constant_globals;

use super::edit::Edits;
use super::{Aliases, Body, Pass};

/// One sweep over all the bodies.
pub type Sweep = fn(&[Body], &mut Program, &Aliases) -> Vec<Edits>;

/// The sweeps that make up `pass`.
pub fn sweeps(pass: Pass) -> &'static [Sweep] {
    /// A sweep that takes the bodies one at a time.
    macro_rules! each {
        ($run:path) => {
            |bodies, program, aliases| bodies.iter().map(|b| $run(b, program, aliases)).collect()
        };
    }
    match pass {
        Pass::Fold => &[each!(fold::run)],
        Pass::Reuse => &[each!(reuse::run)],
        Pass::Constants => &[constants::run],
        Pass::Copies => &[each!(copies::merge), each!(copies::propagate)],
        Pass::Cse => &[each!(cse::run)],
        Pass::Dead => &[each!(dead::unreachable), each!(dead::unread)],
        Pass::Jumps => &[
            each!(conditions::split),
            each!(jumps::skip_decided_tests),
            each!(jumps::thread),
            each!(jumps::rotate),
            each!(jumps::shorten),
        ],
        Pass::Hoist => &[each!(hoist::run)],
        Pass::Bounds => &[each!(bounds::run)],
        Pass::Inline => &[inline::run],
    }
}

/// The value of `operand`, if it is a constant.
fn constant(program: &Program, operand: Operand) -> Option<Value> {
    match operand {
        Operand::Cell(cell) => program.constant(cell),
        _ => None,
    }
}

/// Whether reading or writing `operand` can fail. In compiled source a `VER` fails first.
fn can_be_missing(program: &Program, operand: Operand) -> bool {
    !program.pointers_stay_in_arrays
        && match operand {
            Operand::Cell(cell) => cell.segment() == Segment::Attribute,
            _ => operand.via().is_some(),
        }
}

/// Whether `quad` computes a value and can do nothing else, not even fail.
fn is_pure(program: &Program, quad: Quad) -> bool {
    let computes = match quad {
        Quad::Binary { op: BinaryOp::Div | BinaryOp::Rem, b, to, .. } if to.ty() == Type::Int => {
            constant(program, b).is_some_and(|divisor| divisor != Value::Int(0))
        }
        Quad::Binary { .. } | Quad::Not { .. } | Quad::Trunc { .. } | Quad::Copy { .. } => true,
        _ => false,
    };
    computes && !quad.reads().any(|operand| can_be_missing(program, operand))
}

/// Whether `quad` is free where it stands, so that moving or sharing it would only cost a register.
/// The machine and x86-64 both make `+ i &v t` part of the access that follows, and a comparison
/// part of its jump.
fn is_free(quad: Quad) -> bool {
    match quad {
        Quad::Binary { op, b, .. } => op.is_comparison() || matches!(b, Operand::Base(_)),
        _ => false,
    }
}
