//! A decoded quad: what is left for its handler to do.

use crate::{BinaryOp, FunctionId, QuadId};

/// How a handler reaches an operand from the 32 bits that the instruction has for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    /// They are an offset in the current frame; outside functions, that frame is the globals.
    Local,
    /// They are a global's position.
    Global,
    /// They are the value.
    Immediate,
    /// They are a dynamic value, with its sign to be extended.
    Signed,
    /// The quad before has just computed it, and it is still in a register.
    Last,
    /// They pick an [`Element`].
    Element,
    /// They are the offset of a reference in the current frame.
    Through,
    /// They pick a [`Route`]. It is the slowest mode, and serves every operand.
    Routed,
}

#[derive(Clone, Copy, Debug)]
pub struct Slot {
    pub mode: Mode,
    pub arg: u32,
}

/// A pointer operand whose own cell is in the current frame.
#[derive(Clone, Copy)]
pub struct Element {
    pub pointer: u32,
    /// The first address of the target partition, and how many cells it has.
    pub first: u32,
    pub len: u32,
    /// Where those cells start, among the globals or in the frame.
    pub start: u32,
    pub global: bool,
}

/// The way to any operand.
#[derive(Clone, Copy)]
pub struct Route {
    pub path: Path,
    /// Whether it is an int that is wanted as a float.
    pub to_float: bool,
}

#[derive(Clone, Copy)]
pub enum Path {
    Slot(Slot),
    /// A reference to the cell at this offset in the current frame.
    Address(u32),
    /// A dynamic value that needs more than 32 bits.
    Constant(u64),
    /// Cell `index` of the window that the frame keeps at offset `window`.
    Attribute {
        window: u32,
        index: u32,
    },
    /// The same, for the index that the frame's cell `pointer` holds, less `first`.
    AttributeElement {
        window: u32,
        pointer: u32,
        first: u32,
    },
}

/// The kind of number that an operator works on. Chars and bools count as ints.
#[derive(Clone, Copy, Debug)]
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

/// A decoded quad. A `distance` is in bytes, from the quad's own instruction.
#[derive(Clone, Copy, Debug)]
pub enum Micro {
    /// If one operand is routed, all are.
    Binary {
        op: BinaryOp,
        domain: Domain,
        a: Slot,
        b: Slot,
        to: Slot,
    },
    Move {
        from: Slot,
        to: Slot,
    },
    Ver {
        index: Slot,
        low: u32,
        width: u32,
    },
    Goto {
        distance: u32,
    },
    Branch {
        condition: Slot,
        when: bool,
        distance: u32,
    },
    /// `offset` is where the new frame starts, from the current one.
    Era {
        function: FunctionId,
        offset: u32,
        size: u32,
    },
    Gosub {
        offset: u32,
        distance: u32,
        return_to: QuadId,
    },
    Return {
        value: Slot,
        cell: u32,
    },
    EndFunc,
    Alloc {
        slots: u32,
        to: Slot,
    },
    Get {
        cell: Slot,
        slot: u32,
        to: Slot,
    },
    Set {
        cell: Slot,
        slot: u32,
        value: Slot,
    },
    Tag {
        value: Slot,
        to: Slot,
    },
    Unbox {
        value: Slot,
        to: Slot,
    },
    Call {
        callee: Slot,
        tail: bool,
        offset: u32,
        return_to: QuadId,
    },
    /// Left to `Machine::step`.
    Slow,
}
