//! Picks the handler for an instruction, from its own kind and that of the next few.

use super::cpu::{Handler, Instr, Op, handler};
use super::heap_ops::*;
use super::micro::{Domain, Micro, Mode, Slot};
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
        by_mode!($slot, [Local, Global, Immediate, Signed, Last, Element, Through, Routed], $name => $body)
    };
}

/// For a dynamic value, which is in a register or is a constant.
macro_rules! by_register {
    ($slot:expr, $name:ident => $body:expr) => {
        by_mode!($slot, [Local, Global, Signed, Last], $name => $body)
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
        Micro::Binary { op, domain, a, b, to } => {
            (binary(op, domain, [a, b, to], next), [a.arg, b.arg, to.arg])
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
        Micro::Alloc { slots, to } => {
            (by_mode!(to, [Local, Global], To => and_next::<Alloc<To>>(next)), [slots, 0, to.arg])
        }
        Micro::Get { cell, slot, to } => {
            let handler = by_register!(cell, C => by_mode!(to, [Local, Global], To => and_next::<Get<C, To>>(next)));
            (handler, [cell.arg, slot, to.arg])
        }
        Micro::Set { cell, slot, value } => {
            let handler =
                by_register!(cell, C => by_source!(value, V => and_next::<Set<C, V>>(next)));
            (handler, [cell.arg, slot, value.arg])
        }
        Micro::Tag { value, to } => {
            let handler = by_register!(value, V => by_mode!(to, [Local, Global], To => and_next::<Tag<V, To>>(next)));
            (handler, [value.arg, 0, to.arg])
        }
        Micro::Unbox { value, to } => {
            let handler = by_register!(value, V => by_mode!(to, [Local, Global], To => and_next::<Unbox<V, To>>(next)));
            (handler, [value.arg, 0, to.arg])
        }
        Micro::Call { callee, tail, offset, return_to } => {
            let handler = by_register!(callee, C => if tail { just::<Call<true, C>>() } else { just::<Call<false, C>>() });
            (handler, [callee.arg, offset, return_to.0])
        }
        Micro::Slow => (None, [0; 3]),
    };
    handler.map_or(Instr::LEAVE, |handler| Instr::new(handler, args))
}

fn just<O: Op>() -> Option<Handler> {
    Some(handler::<O>)
}

/// `O`, with the next quad too if that is one of the commonest among registers and heap cells.
fn and_next<O: Op>(next: &[Micro]) -> Option<Handler> {
    use Mode as M;
    match *next {
        [Micro::EndFunc, ..] => just::<(O, EndFunc)>(),
        [Micro::Call { callee, tail: false, .. }, ..] if callee.mode == M::Signed => {
            just::<(O, Call<false, Signed>)>()
        }
        [Micro::Get { cell, to, .. }, ..] if (cell.mode, to.mode) == (M::Local, M::Local) => {
            just::<(O, Get<Local, Local>)>()
        }
        [Micro::Set { cell, value, .. }, ..] => match (cell.mode, value.mode) {
            (M::Last, M::Signed) => just::<(O, Set<Last, Signed>)>(),
            (M::Local, M::Local) => just::<(O, Set<Local, Local>)>(),
            _ => just::<O>(),
        },
        _ => just::<O>(),
    }
}

fn binary(op: BinaryOp, domain: Domain, slots: [Slot; 3], next: &[Micro]) -> Option<Handler> {
    match (domain, op.is_comparison()) {
        (Domain::Ints, false) => {
            by_operator!(op, [Add, Sub, Mul, Div, Rem, And, Or], OP => operands::<OP, Ints, Keep>(slots, next))
        }
        (Domain::Floats, false) => {
            by_operator!(op, [Add, Sub, Mul, Div], OP => operands::<OP, Floats, Keep>(slots, next))
        }
        (Domain::Dynamics, false) => {
            by_operator!(op, [Add, Sub, Mul, Div, Rem], OP => registers::<OP, Keep>(slots, next))
        }
        (Domain::Ints, true) => {
            by_operator!(op, [Gt, Lt, Ge, Le, Eq, Ne], OP => operands::<OP, Ints, Test>(slots, next))
        }
        (Domain::Floats, true) => {
            by_operator!(op, [Gt, Lt, Ge, Le, Eq, Ne], OP => operands::<OP, Floats, Test>(slots, next))
        }
        (Domain::Dynamics, true) => {
            by_operator!(op, [Gt, Lt, Ge, Le, Eq, Ne], OP => registers::<OP, Test>(slots, next))
        }
    }
}

fn operands<const OP: u8, N: Numbers, S: Sequel>(
    [a, b, to]: [Slot; 3],
    next: &[Micro],
) -> Option<Handler> {
    if to.mode == Mode::Routed {
        return just::<Binary<OP, N, Routed, Routed, Routed>>();
    }
    by_mode!(a, [Local, Global, Immediate, Last, Element], A => {
        by_mode!(b, [Local, Global, Immediate, Last, Element], B => S::after::<OP, N, A, B>(to, next))
    })
}

fn registers<const OP: u8, S: Sequel>([a, b, to]: [Slot; 3], next: &[Micro]) -> Option<Handler> {
    if to.mode == Mode::Routed {
        return just::<Binary<OP, Dynamics, Routed, Routed, Routed>>();
    }
    by_register!(a, A => by_register!(b, B => S::after::<OP, Dynamics, A, B>(to, next)))
}

/// What most often follows an operator, and so is worth a place in its handler.
trait Sequel {
    fn after<const OP: u8, N: Numbers, A: Source, B: Source>(
        to: Slot,
        next: &[Micro],
    ) -> Option<Handler>;
}

/// A result is kept, in a variable or a parameter.
struct Keep;

impl Sequel for Keep {
    fn after<const OP: u8, N: Numbers, A: Source, B: Source>(
        to: Slot,
        next: &[Micro],
    ) -> Option<Handler> {
        match (to.mode, next) {
            (Mode::Local, [Micro::Move { from, to }, ..])
                if (from.mode, to.mode) == (Mode::Last, Mode::Local) =>
            {
                just::<(Binary<OP, N, A, B, Local>, Move<Last, Local>)>()
            }
            _ => by_mode!(to, [Local, Global, Element], To => just::<Binary<OP, N, A, B, To>>()),
        }
    }
}

/// A comparison is branched on.
struct Test;

impl Sequel for Test {
    fn after<const OP: u8, N: Numbers, A: Source, B: Source>(
        _: Slot,
        next: &[Micro],
    ) -> Option<Handler> {
        match *next {
            [Micro::Branch { condition, when, .. }, ..] if condition.mode == Mode::Last => {
                match when {
                    true => just::<(Binary<OP, N, A, B, Local>, Branch<true, Last>)>(),
                    false => just::<(Binary<OP, N, A, B, Local>, Branch<false, Last>)>(),
                }
            }
            _ => just::<Binary<OP, N, A, B, Local>>(),
        }
    }
}

fn transfer(from: Slot, to: Slot, next: &[Micro]) -> Option<Handler> {
    by_source!(from, From => match (to.mode, next) {
        (Mode::Local, [Micro::Gosub { .. }, ..]) => just::<(Move<From, Local>, Gosub)>(),
        (Mode::Local, _) => and_next::<Move<From, Local>>(next),
        (Mode::Global, _) => and_next::<Move<From, Global>>(next),
        _ => by_mode!(to, [Element, Through, Routed], To => just::<Move<From, To>>()),
    })
}

/// An index is checked, and then added to its array's base or multiplied by a row's length.
fn ver(index: Slot, next: &[Micro]) -> Option<Handler> {
    by_source!(index, Index => match *next {
        [Micro::Binary { op: op @ (BinaryOp::Add | BinaryOp::Mul), domain: Domain::Ints, a, b, to }, ..]
            if (a.mode, b.mode, to.mode) == (Mode::Local, Mode::Immediate, Mode::Local) =>
        {
            by_operator!(op, [Add, Mul], OP => just::<(Ver<Index>, Binary<OP, Ints, Local, Immediate, Local>)>())
        }
        _ => just::<Ver<Index>>(),
    })
}
