//! The handlers' parts for heap cells, and for calls by location.

use std::marker::PhantomData;

use super::cpu::{Cpu, Op};
use super::ops::{Source, Target, store};
use crate::{Dynamic, QuadId, Tags};

/// The cell of a dynamic integer that is a tag.
const fn tag(number: u32) -> u64 {
    (number as u64) << 1
}

pub struct Alloc<To>(PhantomData<To>);

impl<To: Target> Op for Alloc<To> {
    #[inline(always)]
    fn run(cpu: &mut Cpu) -> Option<()> {
        let [slots, _, to] = cpu.args();
        let address = cpu.allocate(slots)?;
        store::<To>(cpu, to, Dynamic::tagged(address, Dynamic::POINTER).0)
    }
}

pub struct Get<Cell, To>(PhantomData<(Cell, To)>);

impl<Cell: Source, To: Target> Op for Get<Cell, To> {
    #[inline(always)]
    fn run(cpu: &mut Cpu) -> Option<()> {
        let [cell, slot, to] = cpu.args();
        store::<To>(cpu, to, cpu.slot(Cell::get(cpu, cell)?, slot)?.get())
    }
}

pub struct Set<Cell, Value>(PhantomData<(Cell, Value)>);

impl<Cell: Source, Value: Source> Op for Set<Cell, Value> {
    #[inline(always)]
    fn run(cpu: &mut Cpu) -> Option<()> {
        let [cell, slot, value] = cpu.args();
        cpu.slot(Cell::get(cpu, cell)?, slot)?.set(Value::get(cpu, value)?);
        cpu.advance()
    }
}

pub struct Tag<Value, To>(PhantomData<(Value, To)>);

impl<Value: Source, To: Target> Op for Tag<Value, To> {
    #[inline(always)]
    fn run(cpu: &mut Cpu) -> Option<()> {
        let [value, _, to] = cpu.args();
        let value = Value::get(cpu, value)?;
        store::<To>(
            cpu,
            to,
            if value & 1 == 0 { tag(Tags::INT) } else { cpu.slot(value, 0)?.get() },
        )
    }
}

pub struct Unbox<Value, To>(PhantomData<(Value, To)>);

impl<Value: Source, To: Target> Op for Unbox<Value, To> {
    #[inline(always)]
    fn run(cpu: &mut Cpu) -> Option<()> {
        let [value, _, to] = cpu.args();
        let mut value = Value::get(cpu, value)?;
        if value & 1 == 1 {
            let (number, kind) = (cpu.slot(value, 1)?.get(), cpu.slot(value, 0)?.get());
            value = (kind == tag(Tags::INT) || kind == tag(Tags::CHAR)).then_some(number)?;
        }
        store::<To>(cpu, to, value)
    }
}

pub struct Call<const TAIL: bool, Callee>(PhantomData<Callee>);

impl<const TAIL: bool, Callee: Source> Op for Call<TAIL, Callee> {
    #[inline(always)]
    fn run(cpu: &mut Cpu) -> Option<()> {
        let [callee, offset, return_to] = cpu.args();
        let callee = Callee::get(cpu, callee)?;
        let index = (callee & 0b111 == Dynamic::LOCATION).then_some(callee >> 3)?;
        let entry = (*cpu.shared.code.entries.get(index as usize)?)?;
        if TAIL { cpu.tail_call(entry) } else { cpu.call(entry, offset, QuadId(return_to)) }
    }
}
