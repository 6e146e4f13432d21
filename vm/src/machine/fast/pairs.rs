//! The parts of superinstructions that use the first two slots of a heap cell, as boxed integers and
//! closures do. They are written by hand, so that the cell is checked once and not by each quad.
//!
//! Invariant: each makes all its checks before it writes, so one that gives up has changed nothing.

use std::hint::cold_path;
use std::marker::PhantomData;

use super::cpu::{Cpu, Instr};
use super::modes::{Global, Last, Local, Signed, Source, Target};
use super::ops::{Alloc, Binary, Branch, DYNAMICS, Get, Move, Op, Set, Tag, Unbox};
use super::ops::{boxed_number, store, tag, unbox};
use super::select::Cursor;
use crate::{BinaryOp, Tags};

/// `UNBOX` before a [`Boxed`]. Such code keeps its integers in cells, so any other is left to `step`.
pub struct OpenBox<Value = Local>(PhantomData<Value>);

impl<Value: Source> Op for OpenBox<Value> {
    const EFFORT: u16 = 0;

    fn fits(cursor: Cursor) -> Option<Cursor> {
        Unbox::<Value>::fits(cursor)
    }

    #[inline(always)]
    fn run(cpu: &mut Cpu) -> Option<()> {
        store::<Local>(cpu, boxed_number(cpu, Value::get(cpu, 0)?)?)
    }
}

/// `if x op 2`: `UNBOX`, the comparison with a constant, and its branch.
pub struct IfNumber<const OP: u8, X = Local>(PhantomData<X>);

impl<const OP: u8, X: Source> Op for IfNumber<OP, X> {
    const EFFORT: u16 = X::EFFORT;

    fn fits(cursor: Cursor) -> Option<Cursor> {
        <(Unbox<X>, (Binary<OP, DYNAMICS, Last, Signed>, Branch<Last>))>::fits(cursor)
    }

    #[inline(always)]
    fn run(cpu: &mut Cpu) -> Option<()> {
        let op = const { BinaryOp::from_number(OP).unwrap() };
        let (number, unboxed) = (unbox(cpu, X::get(cpu, 0)?)?, Local::place(cpu, 2)?);
        let (constant, truth) = (Signed::get(&cpu.ahead(1), 1)?, Local::place(&cpu.ahead(1), 2)?);
        let holds = op.on_small_dynamics(number, constant)?;
        let [_, when, distance] = cpu.ahead(2).args();

        unboxed.set(number);
        truth.set(holds);
        cpu.skip(2, holds);
        if holds as u32 == when { cpu.jump(distance) } else { cpu.advance() }
    }
}

/// A new cell of two slots: `ALLOC 2`, a `SET` of its tag, and a `SET` of its field.
pub struct NewPair<To, Field>(PhantomData<(To, Field)>);

impl<To: Target, Field: Source> Op for NewPair<To, Field> {
    const EFFORT: u16 = 0;

    fn fits(alloc: Cursor) -> Option<Cursor> {
        let tag = Alloc::<To>::fits(alloc)?;
        let field = Set::<Last, Signed>::fits(tag)?;
        let end = Set::<Last, Field>::fits(field)?;
        let (slots, is_numbered) = (alloc.arg(0), alloc.arg(1) == 1);
        let is_pair = slots == 2 && !is_numbered && tag.arg(1) == 0 && field.arg(1) == 1;
        let holds_itself = Set::<Last, Last>::fits(field).is_some();
        (is_pair && !holds_itself).then_some(end)
    }

    #[inline(always)]
    fn run(cpu: &mut Cpu) -> Option<()> {
        let field = Field::get(&cpu.ahead(2), 2)?;
        let (to, kind) = (To::place(cpu, 2)?, Signed::get(&cpu.ahead(1), 2)?);
        let pointer = cpu.allocate_pair(kind, field)?;
        to.set(pointer);
        cpu.skip(3, pointer);
        Some(())
    }
}

/// Arithmetic on the number that was just unboxed, and a new box in a global for its result.
pub struct Boxed<const OP: u8, B>(PhantomData<B>);

impl<const OP: u8, B: Source> Op for Boxed<OP, B> {
    const EFFORT: u16 = 0;

    fn fits(arithmetic: Cursor) -> Option<Cursor> {
        let alloc = Binary::<OP, DYNAMICS, Last, B>::fits(arithmetic)?;
        let end = NewPair::<Global, Local>::fits(alloc)?;
        let (kind, field) = (alloc.next().arg(2), alloc.next().next().arg(2));
        (u64::from(kind) == tag(Tags::INT) && field == arithmetic.arg(2)).then_some(end)
    }

    #[inline(always)]
    fn run(cpu: &mut Cpu) -> Option<()> {
        let op = const { BinaryOp::from_number(OP).unwrap() };
        let (number, result) =
            (op.on_small_dynamics(cpu.last, B::get(cpu, 1)?)?, Local::place(cpu, 2)?);
        let to = Global::place(&cpu.ahead(1), 2)?;
        let pointer = cpu.allocate_pair(tag(Tags::INT), number)?;
        result.set(number);
        to.set(pointer);
        cpu.skip(4, pointer);
        Some(())
    }
}

/// How far the `GotoT` of an [`Apply`] jumps: past five quads for a structure and for an error.
const TO_THE_CALL: u32 = 6 * size_of::<Instr>() as u32;

/// The call of a closure `f`, which `Call` ends. If `f` is anything else, only the `TAG` runs.
///
/// ```text
///       TAG    f   _        t
///       ==     t   CLOSURE  tb
///       GotoT  tb  _        call
///       ...
/// call: =      f   _        @fun
///       GET    f   1        t
/// ```
pub struct Apply<F, Call>(PhantomData<(F, Call)>);

impl<F: Source, Call: Op> Op for Apply<F, Call> {
    const EFFORT: u16 = 0;

    fn fits(tag: Cursor) -> Option<Cursor> {
        let test = Tag::<F>::fits(tag)?;
        let branch = Binary::<{ BinaryOp::Eq as u8 }, DYNAMICS, Last, Signed>::fits(test)?;
        Branch::<Last>::fits(branch)?;
        let copy = branch.target();
        let get = Move::<F, Global>::fits(copy)?;
        let end = Call::fits(Get::<F>::fits(get)?)?;

        let (f, t) = (tag.arg(0), tag.arg(2));
        let overwrites_f = Tag::<Local>::fits(tag).is_some() && t == f;
        let is_same_f = copy.arg(0) == f && get.arg(0) == f && !overwrites_f;
        let jumps_on_a_number = test.arg(1) & 1 == 0 && branch.arg(1) == 1;
        let gets_the_routine = branch.arg(2) == TO_THE_CALL && get.arg(1) == 1 && get.arg(2) == t;
        (is_same_f && jumps_on_a_number && gets_the_routine).then_some(end)
    }

    #[inline(always)]
    fn run(cpu: &mut Cpu) -> Option<()> {
        let (f, closure_tag) = (F::get(cpu, 0)?, Signed::get(&cpu.ahead(1), 1)?);
        let Some([_, routine]) = cpu.pair(f).filter(|[kind, _]| kind.get() == closure_tag) else {
            cold_path();
            return Tag::<F>::run(cpu);
        };
        let (t, truth) = (Local::place(cpu, 2)?, Local::place(&cpu.ahead(1), 2)?);
        cpu.skip(2, true.into());
        // The jump goes forward within the page, so the fuel can wait for the call to check it.
        let _ = cpu.jump(TO_THE_CALL);
        let (fun, routine) = (Global::place(cpu, 2)?, routine.get());

        truth.set(true.into());
        fun.set(f);
        t.set(routine);
        cpu.skip(2, routine);
        Call::run(cpu)
    }
}
