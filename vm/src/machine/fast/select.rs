//! Picks the handler for an instruction, from its own kind and that of the next few.

use super::cpu::{Handler, Instr, Op, handler};
use super::decode::{Micro, Mode, Slot};
use super::ops::*;
use crate::BinaryOp;

/// Turns the mode of `$slot`, known only now, into the type `$name` for `$body`.
macro_rules! by_mode {
    ($slot:expr, [$($mode:ident),*], $name:ident => $body:expr) => {
        match $slot.mode {
            $(Mode::$mode => { type $name = $mode; $body })*
            #[allow(unreachable_patterns)]
            _ => None,
        }
    };
}

macro_rules! by_source {
    ($slot:expr, $name:ident => $body:expr) => {
        by_mode!($slot, [Local, Global, Immediate, Last, Element, Through, Routed], $name => $body)
    };
}

/// Turns the operator `$op` into the constant `OP` for `$body`.
macro_rules! by_operator {
    ($op:expr, [$($each:ident),*], $name:ident => $body:expr) => {
        match $op {
            $(BinaryOp::$each => { const $name: u8 = BinaryOp::$each as u8; $body })*
            _ => None,
        }
    };
}

/// The instruction for the first of `micros`.
pub fn instruction(micros: &[Micro]) -> Instr {
    let next = &micros[1..];
    let (handler, args) = match micros[0] {
        Micro::Binary { op, floats, a, b, to } => {
            (binary(op, floats, [a, b, to], next), [a.arg, b.arg, to.arg])
        }
        Micro::Move { from, to } => (transfer(from, to, next), [from.arg, 0, to.arg]),
        Micro::Ver { index, low, width } => (ver(index, next), [index.arg, low, width]),
        Micro::Goto { distance } => (just::<Goto>(), [0, 0, distance]),
        Micro::Branch { condition, when, distance } => {
            let handler = by_source!(condition, C => if when { just::<Branch<true, C>>() } else { just::<Branch<false, C>>() });
            (handler, [condition.arg, 0, distance])
        }
        Micro::Era { function, offset, size } => (just::<Era>(), [function.0, offset, size]),
        Micro::Gosub { offset, distance, return_to } => {
            (just::<Gosub>(), [offset, return_to.0, distance])
        }
        Micro::Return { value, cell } => {
            (by_source!(value, V => just::<Return<V>>()), [value.arg, 0, cell])
        }
        Micro::EndFunc => (just::<EndFunc>(), [0; 3]),
        Micro::Slow => (None, [0; 3]),
    };
    handler.map_or(Instr::LEAVE, |handler| Instr::new(handler, args))
}

fn just<O: Op>() -> Option<Handler> {
    Some(handler::<O>)
}

fn binary(op: BinaryOp, floats: bool, slots: [Slot; 3], next: &[Micro]) -> Option<Handler> {
    match (floats, op.is_comparison()) {
        (false, false) => {
            by_operator!(op, [Add, Sub, Mul, Div, Rem, And, Or], OP => operands::<OP, false, Keep>(slots, next))
        }
        (true, false) => {
            by_operator!(op, [Add, Sub, Mul, Div], OP => operands::<OP, true, Keep>(slots, next))
        }
        (false, true) => {
            by_operator!(op, [Gt, Lt, Ge, Le, Eq, Ne], OP => operands::<OP, false, Test>(slots, next))
        }
        (true, true) => {
            by_operator!(op, [Gt, Lt, Ge, Le, Eq, Ne], OP => operands::<OP, true, Test>(slots, next))
        }
    }
}

fn operands<const OP: u8, const FLOATS: bool, S: Sequel>(
    [a, b, to]: [Slot; 3],
    next: &[Micro],
) -> Option<Handler> {
    if to.mode == Mode::Routed {
        return just::<Binary<OP, FLOATS, Routed, Routed, Routed>>();
    }
    by_mode!(a, [Local, Global, Immediate, Last, Element], A => {
        by_mode!(b, [Local, Global, Immediate, Last, Element], B => {
            S::after::<OP, FLOATS, A, B>(next)
        })
    })
}

/// What most often follows an operator, and so is worth a place in its handler.
trait Sequel {
    fn after<const OP: u8, const FLOATS: bool, A: Source, B: Source>(
        next: &[Micro],
    ) -> Option<Handler>;
}

/// A result is kept, in a variable or a parameter.
struct Keep;

impl Sequel for Keep {
    fn after<const OP: u8, const FLOATS: bool, A: Source, B: Source>(
        next: &[Micro],
    ) -> Option<Handler> {
        match next {
            [Micro::Move { from, to }, ..] if (from.mode, to.mode) == (Mode::Last, Mode::Local) => {
                just::<(Binary<OP, FLOATS, A, B, Local>, Move<Last, Local>)>()
            }
            _ => just::<Binary<OP, FLOATS, A, B, Local>>(),
        }
    }
}

/// A comparison is branched on.
struct Test;

impl Sequel for Test {
    fn after<const OP: u8, const FLOATS: bool, A: Source, B: Source>(
        next: &[Micro],
    ) -> Option<Handler> {
        match next {
            [Micro::Branch { condition, when: false, .. }, ..] if condition.mode == Mode::Last => {
                just::<(Binary<OP, FLOATS, A, B, Local>, Branch<false, Last>)>()
            }
            _ => just::<Binary<OP, FLOATS, A, B, Local>>(),
        }
    }
}

fn transfer(from: Slot, to: Slot, next: &[Micro]) -> Option<Handler> {
    by_source!(from, From => match next {
        [Micro::Gosub { .. }, ..] if to.mode == Mode::Local => just::<(Move<From, Local>, Gosub)>(),
        _ => by_mode!(to, [Local, Global, Element, Through, Routed], To => just::<Move<From, To>>()),
    })
}

/// An index is checked, and then added to its array's base or multiplied by a row's length.
fn ver(index: Slot, next: &[Micro]) -> Option<Handler> {
    by_source!(index, Index => match *next {
        [Micro::Binary { op: op @ (BinaryOp::Add | BinaryOp::Mul), floats: false, a, b, .. }, ..]
            if (a.mode, b.mode) == (Mode::Local, Mode::Immediate) =>
        {
            by_operator!(op, [Add, Mul], OP => just::<(Ver<Index>, Binary<OP, false, Local, Immediate, Local>)>())
        }
        _ => just::<Ver<Index>>(),
    })
}
