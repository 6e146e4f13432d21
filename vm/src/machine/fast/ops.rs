//! The parts that handlers are made of. An operator is written once, for any kind of operand, and
//! the compiler makes a copy for each combination that `select` names.

use std::marker::PhantomData;

use super::cpu::{Cpu, Op, Place};
use super::micro::{Mode, Path};
use crate::{BinaryOp, FunctionId, QuadId, Type, Value};

/// A [`Mode`] as a type, for an operand that is read.
pub trait Source {
    fn get(cpu: &Cpu, arg: u32) -> Option<u64>;
}

/// A [`Mode`] as a type, for an operand that is a cell.
pub trait Target {
    fn place(cpu: &Cpu, arg: u32) -> Option<Place>;
}

pub struct Local;
pub struct Global;
pub struct Element;
pub struct Through;
pub struct Immediate;
pub struct Signed;
pub struct Last;
pub struct Routed;

impl Target for Local {
    #[inline(always)]
    fn place(cpu: &Cpu, arg: u32) -> Option<Place> {
        Some(cpu.local(arg))
    }
}

impl Target for Global {
    #[inline(always)]
    fn place(cpu: &Cpu, arg: u32) -> Option<Place> {
        Some(cpu.global(arg))
    }
}

impl Target for Element {
    #[inline(always)]
    fn place(cpu: &Cpu, arg: u32) -> Option<Place> {
        cpu.element(arg)
    }
}

impl Target for Through {
    #[inline(always)]
    fn place(cpu: &Cpu, arg: u32) -> Option<Place> {
        cpu.referent(arg)
    }
}

impl Target for Routed {
    #[inline(always)]
    fn place(cpu: &Cpu, arg: u32) -> Option<Place> {
        match cpu.shared.code.routes.get(arg as usize)?.path {
            Path::Attribute { window, index } => cpu.attribute(window, index),
            Path::AttributeElement { window, pointer, first } => {
                cpu.attribute(window, (cpu.local(pointer).get() as u32).wrapping_sub(first))
            }
            Path::Address(_) | Path::Constant(_) => None,
            Path::Slot(slot) => match slot.mode {
                Mode::Local => Some(cpu.local(slot.arg)),
                Mode::Global => Some(cpu.global(slot.arg)),
                Mode::Element => cpu.element(slot.arg),
                Mode::Through => cpu.referent(slot.arg),
                Mode::Immediate | Mode::Signed | Mode::Last | Mode::Routed => None,
            },
        }
    }
}

macro_rules! read_from_place {
    ($($mode:ty),*) => {$(
        impl Source for $mode {
            #[inline(always)]
            fn get(cpu: &Cpu, arg: u32) -> Option<u64> {
                Some(Self::place(cpu, arg)?.get())
            }
        }
    )*};
}
read_from_place!(Local, Global, Element, Through);

impl Source for Immediate {
    #[inline(always)]
    fn get(_: &Cpu, arg: u32) -> Option<u64> {
        Some(u64::from(arg))
    }
}

impl Source for Signed {
    #[inline(always)]
    fn get(_: &Cpu, arg: u32) -> Option<u64> {
        Some(arg as i32 as u64)
    }
}

impl Source for Last {
    #[inline(always)]
    fn get(cpu: &Cpu, _: u32) -> Option<u64> {
        Some(cpu.last)
    }
}

impl Source for Routed {
    #[inline(always)]
    fn get(cpu: &Cpu, arg: u32) -> Option<u64> {
        let route = cpu.shared.code.routes.get(arg as usize)?;
        let bits = match route.path {
            Path::Slot(slot) if slot.mode == Mode::Immediate => u64::from(slot.arg),
            Path::Slot(slot) if slot.mode == Mode::Last => cpu.last,
            Path::Slot(slot) if slot.mode == Mode::Signed => Signed::get(cpu, slot.arg)?,
            Path::Constant(bits) => bits,
            Path::Address(offset) => cpu.reference(offset),
            _ => Routed::place(cpu, arg)?.get(),
        };
        Some(if route.to_float {
            Value::from_bits(Type::Int, bits).converted(Type::Float).bits()
        } else {
            bits
        })
    }
}

#[inline(always)]
pub fn store<To: Target>(cpu: &mut Cpu, to: u32, bits: u64) -> Option<()> {
    To::place(cpu, to)?.set(bits);
    cpu.last = bits;
    cpu.advance()
}

/// A [`super::micro::Domain`] as a type.
pub trait Numbers {
    fn apply(op: BinaryOp, a: u64, b: u64) -> Option<u64>;
}

pub struct Ints;
pub struct Floats;
pub struct Dynamics;

impl Numbers for Ints {
    #[inline(always)]
    fn apply(op: BinaryOp, a: u64, b: u64) -> Option<u64> {
        op.on_ints(a, b)
    }
}

impl Numbers for Floats {
    #[inline(always)]
    fn apply(op: BinaryOp, a: u64, b: u64) -> Option<u64> {
        Some(op.on_floats(a, b))
    }
}

impl Numbers for Dynamics {
    #[inline(always)]
    fn apply(op: BinaryOp, a: u64, b: u64) -> Option<u64> {
        op.on_small_dynamics(a, b)
    }
}

/// `to = a op b`, where `OP` is the operator's number.
pub struct Binary<const OP: u8, N, A, B, To>(PhantomData<(N, A, B, To)>);

impl<const OP: u8, N: Numbers, A: Source, B: Source, To: Target> Op for Binary<OP, N, A, B, To> {
    #[inline(always)]
    fn run(cpu: &mut Cpu) -> Option<()> {
        let op = const { BinaryOp::from_number(OP).unwrap() };
        let [a, b, to] = cpu.args();
        store::<To>(cpu, to, N::apply(op, A::get(cpu, a)?, B::get(cpu, b)?)?)
    }
}

/// `=` and `PARAMETER`.
pub struct Move<From, To>(PhantomData<(From, To)>);

impl<From: Source, To: Target> Op for Move<From, To> {
    #[inline(always)]
    fn run(cpu: &mut Cpu) -> Option<()> {
        let [from, _, to] = cpu.args();
        store::<To>(cpu, to, From::get(cpu, from)?)
    }
}

pub struct Ver<Index>(PhantomData<Index>);

impl<Index: Source> Op for Ver<Index> {
    #[inline(always)]
    fn run(cpu: &mut Cpu) -> Option<()> {
        let [index, low, width] = cpu.args();
        if (Index::get(cpu, index)? as u32).wrapping_sub(low) <= width {
            cpu.advance()
        } else {
            None
        }
    }
}

pub struct Goto;

impl Op for Goto {
    #[inline(always)]
    fn run(cpu: &mut Cpu) -> Option<()> {
        cpu.jump(cpu.args()[2])
    }
}

pub struct Branch<const WHEN: bool, Condition>(PhantomData<Condition>);

impl<const WHEN: bool, Condition: Source> Op for Branch<WHEN, Condition> {
    #[inline(always)]
    fn run(cpu: &mut Cpu) -> Option<()> {
        let [condition, _, distance] = cpu.args();
        if (Condition::get(cpu, condition)? != 0) == WHEN {
            cpu.jump(distance)
        } else {
            cpu.advance()
        }
    }
}

pub struct Era;

impl Op for Era {
    #[inline(always)]
    fn run(cpu: &mut Cpu) -> Option<()> {
        let [function, offset, size] = cpu.args();
        cpu.open_frame(FunctionId(function), offset, size)?;
        cpu.advance()
    }
}

pub struct Gosub;

impl Op for Gosub {
    #[inline(always)]
    fn run(cpu: &mut Cpu) -> Option<()> {
        let [offset, return_to, distance] = cpu.args();
        cpu.enter(offset, QuadId(return_to))?;
        cpu.jump(distance)
    }
}

pub struct Return<Result>(PhantomData<Result>);

impl<Result: Source> Op for Return<Result> {
    #[inline(always)]
    fn run(cpu: &mut Cpu) -> Option<()> {
        let [value, _, cell] = cpu.args();
        cpu.global(cell).set(Result::get(cpu, value)?);
        cpu.leave()
    }
}

pub struct EndFunc;

impl Op for EndFunc {
    #[inline(always)]
    fn run(cpu: &mut Cpu) -> Option<()> {
        cpu.leave()
    }
}

/// Two quads in one handler. The first must not jump.
impl<First: Op, Second: Op> Op for (First, Second) {
    #[inline(always)]
    fn run(cpu: &mut Cpu) -> Option<()> {
        First::run(cpu)?;
        Second::run(cpu)
    }
}
