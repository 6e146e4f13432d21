//! The parts that handlers are made of. An operator is written once, for any kind of operand, and
//! the compiler makes a copy for each combination that `select` and `superinstructions` name.

use std::hint::cold_path;
use std::marker::PhantomData;

use super::cpu::Cpu;
use super::micro::{Domain, Kind};
use super::modes::{Local, Source, Target};
use super::select::Cursor;
use crate::machine::{bytes, output};
use crate::{BinaryOp, Dynamic, FunctionId, QuadId, Tags, TextId, Type, Value, Width};

/// One quad, or several in a row.
pub trait Op {
    /// How slow its operands are.
    const EFFORT: u16;

    /// If this is what the quads from `cursor` on do, the cursor after them.
    fn fits(cursor: Cursor) -> Option<Cursor>;

    /// Does it, and moves `cpu` on to the next instruction. On `None` the loop ends.
    fn run(cpu: &mut Cpu) -> Option<()>;
}

/// Two in one handler. The first goes on to the next quad, or is a `GOTO`.
impl<First: Op, Second: Op> Op for (First, Second) {
    const EFFORT: u16 = First::EFFORT + Second::EFFORT;

    fn fits(cursor: Cursor) -> Option<Cursor> {
        Second::fits(First::fits(cursor)?)
    }

    #[inline(always)]
    fn run(cpu: &mut Cpu) -> Option<()> {
        First::run(cpu)?;
        Second::run(cpu)
    }
}

/// Defines the [`Op`] for each [`Kind`], with a type parameter for each field that has a mode.
macro_rules! ops {
    ($(
        $kind:ident $(<$($mode:ident: $way:ident = $field:literal),*>)? |$cpu:ident| $body:expr;
    )*) => {$(
        pub struct $kind<$($($mode = Local),*)?>(PhantomData<($($($mode,)*)?)>);

        impl<$($($mode: $way),*)?> Op for $kind<$($($mode),*)?> {
            const EFFORT: u16 = 0 $($(+ $mode::EFFORT)*)?;

            #[inline(never)]
            fn fits(cursor: Cursor) -> Option<Cursor> {
                let micro = cursor.micro()?;
                let fits = micro.kind == Kind::$kind $($(&& $mode::fits(micro.slots[$field]))*)?;
                fits.then(|| cursor.next())
            }

            #[inline(always)]
            fn run($cpu: &mut Cpu) -> Option<()> {
                $body
            }
        }
    )*};
}

ops! {
    Move<From: Source = 0, To: Target = 2> |cpu| store::<To>(cpu, From::get(cpu, 0)?);

    Trunc<From: Source = 0, To: Target = 2> |cpu| {
        store::<To>(cpu, Value::from_bits(Type::Float, From::get(cpu, 0)?).truncated().bits())
    };
    Ver<Index: Source = 0> |cpu| {
        let ([_, low, width], index) = (cpu.args(), Index::get(cpu, 0)? as u32);
        if index.wrapping_sub(low) <= width { cpu.advance() } else { None }
    };

    LoadByte<Offset: Source = 0, To: Target = 2> |cpu| load_bytes::<Offset, To>(cpu, Width::Byte);
    LoadWord<Offset: Source = 0, To: Target = 2> |cpu| load_bytes::<Offset, To>(cpu, Width::Word);
    StoreByte<Offset: Source = 0, Int: Source = 2> |cpu| store_bytes::<Offset, Int>(cpu, Width::Byte);
    StoreWord<Offset: Source = 0, Int: Source = 2> |cpu| store_bytes::<Offset, Int>(cpu, Width::Word);

    Goto |cpu| cpu.jump(cpu.args()[2]);

    Jump<Index: Source = 0> |cpu| {
        cpu.jump_to_location(Index::get(cpu, 0)? as i32, FunctionId(cpu.args()[1]))
    };

    Branch<Condition: Source = 0> |cpu| {
        let [_, when, distance] = cpu.args();
        if Condition::get(cpu, 0)? as u32 == when { cpu.jump(distance) } else { cpu.advance() }
    };

    Era |cpu| {
        let [function, offset, size] = cpu.args();
        cpu.open_frame(FunctionId(function), offset, size)?;
        cpu.advance()
    };

    This |cpu| {
        let [receiver, offset, _] = cpu.args();
        cpu.set_receiver(receiver, offset)?;
        cpu.advance()
    };

    Gosub |cpu| {
        let [offset, return_to, distance] = cpu.args();
        cpu.enter(offset, QuadId(return_to))?;
        cpu.jump(distance)
    };

    Return<Value: Source = 0> |cpu| {
        cpu.global(cpu.args()[2]).set(Value::get(cpu, 0)?);
        cpu.leave()
    };

    EndFunc |cpu| cpu.leave();

    Alloc<To: Target = 2> |cpu| {
        let address = cpu.allocate(cpu.args()[0])?;
        store::<To>(cpu, Dynamic::tagged(address, Dynamic::POINTER).0)
    };

    Get<Cell: Source = 0, To: Target = 2> |cpu| {
        store::<To>(cpu, cpu.slot(Cell::get(cpu, 0)?, cpu.args()[1])?.get())
    };

    Set<Cell: Source = 0, Value: Source = 2> |cpu| {
        cpu.slot(Cell::get(cpu, 0)?, cpu.args()[1])?.set(Value::get(cpu, 2)?);
        cpu.advance()
    };

    Tag<Value: Source = 0, To: Target = 2> |cpu| {
        let value = Value::get(cpu, 0)?;
        store::<To>(cpu, if value & 1 == 0 { tag(Tags::INT) } else { cpu.slot(value, 0)?.get() })
    };

    Unbox<Value: Source = 0, To: Target = 2> |cpu| store::<To>(cpu, unbox(cpu, Value::get(cpu, 0)?)?);

    Call<Callee: Source = 0> |cpu| cpu.call(cpu.entry(Callee::get(cpu, 0)?)?);

    TailCall<Callee: Source = 0> |cpu| cpu.tail_call(cpu.entry(Callee::get(cpu, 0)?)?);

    Write<Printed: Source = 0> |cpu| {
        let (ty, format) = *cpu.shared.code.tables.formats.get(cpu.args()[1] as usize)?;
        let bits = Printed::get(cpu, 0).filter(|bits| ty.is_plain() || bits & 1 == 0)?;
        cpu.print(|out, program| output::value(out, program, Value::from_bits(ty, bits), format))
    };

    WriteText |cpu| {
        let [text, line, _] = cpu.args();
        cpu.print(|out, program| output::text(out, program, TextId(text), line == 1))
    };
}

/// `to = a op b`, where `OP` is the operator's number and `DOMAIN` that of its [`Domain`].
pub struct Binary<const OP: u8, const DOMAIN: u8, A, B, To = Local>(PhantomData<(A, B, To)>);

pub const INTS: u8 = Domain::Ints as u8;
pub const FLOATS: u8 = Domain::Floats as u8;
pub const DYNAMICS: u8 = Domain::Dynamics as u8;

impl<const OP: u8, const DOMAIN: u8, A: Source, B: Source, To: Target> Op
    for Binary<OP, DOMAIN, A, B, To>
{
    const EFFORT: u16 = A::EFFORT + B::EFFORT + To::EFFORT;
    #[inline(never)]
    fn fits(cursor: Cursor) -> Option<Cursor> {
        let (micro, [a, b, to]) = cursor.micro().map(|micro| (micro, micro.slots))?;
        let Kind::Binary(op, domain) = micro.kind else { return None };
        let is_same = (op as u8, domain as u8) == (OP, DOMAIN);
        (is_same && A::fits(a) && B::fits(b) && To::fits(to)).then(|| cursor.next())
    }

    #[inline(always)]
    fn run(cpu: &mut Cpu) -> Option<()> {
        let op = const { BinaryOp::from_number(OP).unwrap() };
        let (a, b) = (A::get(cpu, 0)?, B::get(cpu, 1)?);
        let result = match DOMAIN {
            INTS => op.on_ints(a, b)?,
            FLOATS => op.on_floats(a, b),
            _ => op.on_small_dynamics(a, b)?,
        };
        store::<To>(cpu, result)
    }
}

/// Writes a quad's result, and goes on to the next.
#[inline(always)]
pub fn store<To: Target>(cpu: &mut Cpu, bits: u64) -> Option<()> {
    To::place(cpu, 2)?.set(bits);
    cpu.last = bits;
    cpu.advance()
}

#[inline(always)]
fn load_bytes<Offset: Source, To: Target>(cpu: &mut Cpu, width: Width) -> Option<()> {
    let (offset, memory) = (Offset::get(cpu, 0)? as i32, cpu.args()[1]);
    let int = bytes::load(cpu.bytes(memory, offset, width)?);
    store::<To>(cpu, Value::Int(int).bits())
}

#[inline(always)]
fn store_bytes<Offset: Source, Int: Source>(cpu: &mut Cpu, width: Width) -> Option<()> {
    let (offset, memory) = (Offset::get(cpu, 0)? as i32, cpu.args()[1]);
    let int = Int::get(cpu, 2)? as i32;
    bytes::store(cpu.bytes(memory, offset, width)?, width, int);
    cpu.advance()
}

/// What `UNBOX` makes of `value`.
#[inline(always)]
pub fn unbox(cpu: &Cpu, value: u64) -> Option<u64> {
    if value & 1 == 0 { Some(value) } else { boxed_number(cpu, value) }
}

/// The number in the cell that `pointer` leads to, if that is an integer or a character.
#[inline(always)]
pub fn boxed_number(cpu: &Cpu, pointer: u64) -> Option<u64> {
    let [kind, number] = cpu.pair(pointer)?;
    if kind.get() != tag(Tags::INT) {
        cold_path();
        if kind.get() != tag(Tags::CHAR) {
            return None;
        }
    }
    Some(number.get())
}

/// The cell of a dynamic integer that is a tag.
pub const fn tag(number: u32) -> u64 {
    (number as u64) << 1
}
