//! Superinstructions whose quads all use the first two slots of one heap cell. They are written by
//! hand, so that the cell is checked once and not by each quad.

use std::hint::cold_path;
use std::marker::PhantomData;

use super::cpu::Cpu;
use super::modes::{Global, Last, Local, Signed, Source, Target};
use super::ops::{Alloc, Binary, Branch, DYNAMICS, Get, Move, Op, Set, Tag, store};
use super::select::Cursor;
use crate::{BinaryOp, Dynamic};

/// A new cell of two slots, such as a boxed integer: `ALLOC 2`, a `SET` of its tag, and a `SET` of
/// its field.
pub struct NewPair<To, Field>(PhantomData<(To, Field)>);

impl<To: Target, Field: Source> Op for NewPair<To, Field> {
    const EFFORT: u16 = 0;

    fn fits(alloc: Cursor) -> Option<Cursor> {
        let tag = Alloc::<To>::fits(alloc)?;
        let field = Set::<Last, Signed>::fits(tag)?;
        let end = Set::<Last, Field>::fits(field)?;
        let is_pair = alloc.arg(0) == 2 && tag.arg(1) == 0 && field.arg(1) == 1;
        is_pair.then_some(end)
    }

    #[inline(always)]
    fn run(cpu: &mut Cpu) -> Option<()> {
        let (address, [tag, field]) = cpu.allocate_pair()?;
        store::<To>(cpu, Dynamic::tagged(address, Dynamic::POINTER).0)?;
        tag.set(Signed::get(cpu, 2)?);
        cpu.advance()?;
        field.set(Field::get(cpu, 2)?);
        cpu.advance()
    }
}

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

        let f = tag.arg(0);
        let overwrites_f = Tag::<Local>::fits(tag).is_some() && tag.arg(2) == f;
        let is_same_f = copy.arg(0) == f && get.arg(0) == f && !overwrites_f;
        let tests_a_number = test.arg(1) & 1 == 0;
        (is_same_f && tests_a_number && branch.arg(1) == 1 && get.arg(1) == 1).then_some(end)
    }

    #[inline(always)]
    fn run(cpu: &mut Cpu) -> Option<()> {
        let closure = F::get(cpu, 0)?;
        let Some([tag, routine]) = cpu.pair(closure) else {
            cold_path();
            return Tag::<F>::run(cpu);
        };
        let (tag, routine) = (tag.get(), routine.get());
        store::<Local>(cpu, tag)?;
        if tag != Signed::get(cpu, 1)? {
            cold_path();
            return Some(());
        }
        store::<Local>(cpu, true.into())?;
        cpu.jump(cpu.args()[2])?;
        store::<Global>(cpu, closure)?;
        store::<Local>(cpu, routine)?;
        Call::run(cpu)
    }
}
