//! Each [`Mode`] as a type, so that a handler is compiled for just the operands that it has.

use super::cpu::{Cpu, Place};
use super::micro::{Mode, Slot};
use crate::{Type, Value};

/// A way to read an instruction's field number `field`.
pub trait Source {
    /// How slow it is, for choosing among those that fit.
    const EFFORT: u16 = 1;

    /// Whether this way serves for `slot`.
    fn fits(slot: Slot) -> bool;

    fn get(cpu: &Cpu, field: usize) -> Option<u64>;
}

/// A way to a field that is a cell.
pub trait Target: Source {
    fn place(cpu: &Cpu, field: usize) -> Option<Place>;
}

macro_rules! values {
    ($($mode:ident: |$cpu:pat_param, $arg:ident| $value:expr;)*) => {$(
        pub struct $mode;

        impl Source for $mode {
            fn fits(slot: Slot) -> bool {
                slot.mode == Mode::$mode && !slot.to_float
            }

            #[inline(always)]
            fn get(cpu: &Cpu, field: usize) -> Option<u64> {
                let ($cpu, $arg) = (cpu, cpu.args()[field]);
                Some($value)
            }
        }
    )*};
}

values! {
    Immediate: |_, arg| u64::from(arg);
    Signed: |_, arg| arg as i32 as u64;
    Wide: |cpu, arg| *cpu.shared.code.tables.constants.get(arg as usize)?;
    Address: |cpu, arg| cpu.reference(arg);
}

macro_rules! cells {
    ($($mode:ident: |$cpu:ident, $arg:ident| $place:expr;)*) => {$(
        values! { $mode: |$cpu, $arg| $place.get(); }

        impl Target for $mode {
            #[inline(always)]
            fn place($cpu: &Cpu, field: usize) -> Option<Place> {
                let $arg = $cpu.args()[field];
                Some($place)
            }
        }
    )*};
}

cells! {
    Local: |cpu, arg| cpu.local(arg);
    Global: |cpu, arg| cpu.global(arg);
    Element: |cpu, arg| cpu.element(arg, cpu.pointer(arg))?;
    Attribute: |cpu, arg| cpu.attribute(arg % 4, arg / 4)?;
    AttributeElement: |cpu, arg| cpu.attribute_element(arg)?;
    Through: |cpu, arg| cpu.referent(arg)?;
}

/// What a quad has just computed, from its register.
pub struct Last;

impl Source for Last {
    const EFFORT: u16 = 0;

    fn fits(slot: Slot) -> bool {
        slot.is_last && !slot.to_float
    }

    #[inline(always)]
    fn get(cpu: &Cpu, _: usize) -> Option<u64> {
        Some(cpu.last)
    }
}

/// An [`Element`] whose pointer a quad has just computed.
pub struct Indexed;

impl Source for Indexed {
    const EFFORT: u16 = 0;

    fn fits(slot: Slot) -> bool {
        Element::fits(slot) && slot.via_last
    }

    #[inline(always)]
    fn get(cpu: &Cpu, field: usize) -> Option<u64> {
        Some(Indexed::place(cpu, field)?.get())
    }
}

impl Target for Indexed {
    #[inline(always)]
    fn place(cpu: &Cpu, field: usize) -> Option<Place> {
        cpu.element(cpu.args()[field], cpu.last)
    }
}

/// A local int, as a float.
pub struct Rounded;

impl Source for Rounded {
    fn fits(slot: Slot) -> bool {
        slot.mode == Mode::Local && slot.to_float
    }

    #[inline(always)]
    fn get(cpu: &Cpu, field: usize) -> Option<u64> {
        Local::get(cpu, field).map(rounded)
    }
}

#[inline(always)]
fn rounded(int: u64) -> u64 {
    Value::from_bits(Type::Int, int).converted(Type::Float).bits()
}

/// Serves for every operand, by asking its mode each time. It is the slowest way.
pub struct Any;

impl Source for Any {
    const EFFORT: u16 = 8;

    fn fits(_: Slot) -> bool {
        true
    }

    #[inline(always)]
    fn get(cpu: &Cpu, field: usize) -> Option<u64> {
        let bits = match cpu.instr().modes[field] {
            Mode::Immediate => Immediate::get(cpu, field)?,
            Mode::Signed => Signed::get(cpu, field)?,
            Mode::Wide => Wide::get(cpu, field)?,
            Mode::Address => Address::get(cpu, field)?,
            _ => Any::place(cpu, field)?.get(),
        };
        Some(if cpu.instr().is_rounded(field) { rounded(bits) } else { bits })
    }
}

impl Target for Any {
    #[inline(always)]
    fn place(cpu: &Cpu, field: usize) -> Option<Place> {
        match cpu.instr().modes[field] {
            Mode::Local => Local::place(cpu, field),
            Mode::Global => Global::place(cpu, field),
            Mode::Element => Element::place(cpu, field),
            Mode::Attribute => Attribute::place(cpu, field),
            Mode::AttributeElement => AttributeElement::place(cpu, field),
            Mode::Through => Through::place(cpu, field),
            Mode::Immediate | Mode::Signed | Mode::Wide | Mode::Address => None,
        }
    }
}
