//! A decoded quad: what is left for its handler to do.

use crate::machine::layout::Window;
use crate::{BinaryOp, Format, FunctionId, QuadId, Type};

/// How a handler reaches an operand from the 32 bits that the instruction has for it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Mode {
    /// They are the value.
    #[default]
    Immediate,
    /// They are a dynamic value, with its sign to be extended.
    Signed,
    /// They pick a dynamic value that needs more bits.
    Wide,
    /// They are an offset in the current frame; outside functions, that frame is the globals.
    Local,
    /// They are a global's position.
    Global,
    /// They pick an [`Element`] of a global or local array.
    Element,
    /// They are the index of one of the receiver's cells, then two bits for which of its windows.
    Attribute,
    /// They pick an [`Element`] of one of the receiver's arrays.
    AttributeElement,
    /// They are the offset of a reference in the current frame.
    Through,
    /// They are the offset of a cell in the current frame, to which a reference is wanted.
    Address,
}

/// One of an instruction's three fields.
#[derive(Clone, Copy, Debug, Default)]
pub struct Slot {
    pub mode: Mode,
    pub arg: u32,
    /// Whether a quad has just computed it, so that it is still in a register.
    pub is_last: bool,
    /// Whether a quad has just computed the pointer that leads to it.
    pub via_last: bool,
    /// Whether it is an int that is wanted as a float.
    pub to_float: bool,
}

impl From<u32> for Slot {
    fn from(arg: u32) -> Slot {
        Slot { arg, ..Slot::default() }
    }
}

/// A pointer operand whose own cell is in the current frame.
#[derive(Clone, Copy)]
pub struct Element {
    pub pointer: u32,
    /// The first address of the target partition.
    pub first: u32,
    /// Its cells, among the globals or in the frame. For an attribute, `start` says which window.
    pub cells: Window,
    pub global: bool,
}

/// Where a receiver's cells of one type are, for `THIS`.
#[derive(Clone, Copy)]
pub enum Receiver {
    Global(Window),
    Local(Window),
    /// Among those of the caller's own receiver, from this index on.
    Own(u32),
}

/// The operands that do not fit in an instruction.
#[derive(Clone, Default)]
pub struct Tables {
    pub elements: Vec<Element>,
    pub constants: Vec<u64>,
    pub receivers: Vec<[Receiver; 3]>,
    pub formats: Vec<(Type, Format)>,
    /// The globals that a `LOAD` or a `STORE` can reach.
    pub memories: Vec<Window>,
}

impl Tables {
    pub fn len(&self) -> usize {
        let Tables { elements, constants, receivers, formats, memories } = self;
        elements.len() + constants.len() + receivers.len() + formats.len() + memories.len()
    }
}

/// The kind of number that an operator works on. Chars, bools and strings count as ints.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Domain {
    Ints,
    Floats,
    Dynamics,
}

/// Where a `CALL` of a location goes.
#[derive(Clone, Copy)]
pub struct Entry {
    pub function: FunctionId,
    /// The size of its frame.
    pub size: u32,
    pub quad: QuadId,
}

/// What an instruction does, and the meaning of its fields. A *distance* is in bytes, from the
/// instruction itself; an *offset* is where a new frame starts, from the current one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// a, b, result
    Binary(BinaryOp, Domain),
    /// from, _, to
    Move,
    /// float, _, result
    Trunc,
    /// index, low, high - low
    Ver,
    /// offset in bytes, its row of [`Tables::memories`], result
    LoadByte,
    LoadWord,
    /// offset in bytes, its row of [`Tables::memories`], value
    StoreByte,
    StoreWord,
    /// index of a location, the function that it must be in
    Jump,
    /// _, _, distance
    Goto,
    /// condition, the truth on which it jumps, distance
    Branch,
    /// function, offset, size
    Era,
    /// receiver, offset
    This,
    /// offset, the quad to return to, distance
    Gosub,
    /// value, _, the global for it
    Return,
    EndFunc,
    /// slots, whether cells are numbered, result
    Alloc,
    /// cell, slot, result
    Get,
    /// cell, slot, value
    Set,
    /// value, _, result
    Tag,
    /// value, _, result
    Unbox,
    /// location, offset, the quad to return to
    Call,
    /// location
    TailCall,
    /// value, its row of [`Tables::formats`]
    Write,
    /// string, whether it is a line
    WriteText,
    /// Left to `Machine::step`.
    Slow,
}

impl Kind {
    /// Whether the next instruction is sure to be the next that a handler runs.
    pub fn goes_on(self) -> bool {
        use Kind::*;
        !matches!(self, Goto | Branch | Jump | Gosub | Return | EndFunc | Call | TailCall | Slow)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Micro {
    pub kind: Kind,
    pub slots: [Slot; 3],
}
