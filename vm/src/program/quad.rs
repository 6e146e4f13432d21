//! The quadruples. Each operator's comment is its meaning: the generator, the machine and the
//! x86-64 back end all answer to it.

use super::{BinaryOp, FunctionId, QuadId, TextId, Width};
use crate::{Addr, Partition, Type};

/// What a quad reads or writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Operand {
    /// The cell at this address.
    Cell(Addr),
    /// `(cell)`: the cell whose address, as a number, the int `cell` holds. Traps unless that is
    /// a cell of `target` that exists in the current context.
    Pointer {
        /// Holds the address.
        cell: Addr,
        /// Where it points, which gives the operand its type.
        target: Partition,
    },
    /// The address itself, as an int: an array's base. It cannot be written.
    Base(Addr),
    /// `&x`: a reference to that cell. Only `PARAMETER` takes one.
    Address(Addr),
    /// `*cell`: the cell that the reference in `cell` names, in whichever frame that is.
    Through {
        /// Holds the reference.
        cell: Addr,
        /// The type of what it names.
        ty: Type,
    },
}

impl Operand {
    /// The type of its value.
    #[inline]
    pub fn ty(self) -> Type {
        match self {
            Operand::Cell(addr) => addr.ty(),
            Operand::Pointer { target, .. } => target.ty(),
            Operand::Base(_) => Type::Int,
            Operand::Address(_) => Type::Reference,
            Operand::Through { ty, .. } => ty,
        }
    }

    /// The cell that holds the way to it, if it is reached through a pointer or a reference.
    #[inline]
    pub fn via(self) -> Option<Addr> {
        match self {
            Operand::Pointer { cell, .. } | Operand::Through { cell, .. } => Some(cell),
            _ => None,
        }
    }
}

impl From<Addr> for Operand {
    fn from(addr: Addr) -> Operand {
        Operand::Cell(addr)
    }
}

/// How `write` and its kin print a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// `write`: an int in decimal, a float as C's `%g` (any NaN is `nan`), a char as its byte, a
    /// bool as `1` or `0`, a string as its text; then a line break.
    Line,
    /// `put`: the same with no line break.
    Bare,
    /// `writeb`: `true` or `false` for a bool, then a line break.
    Truth,
    /// `putc`: one byte, the low 8 bits of the value's number.
    Byte,
}

/// The types that an object's attributes can have, in the order of the fields of [`Quad::This`].
pub const ATTRIBUTE_TYPES: [Type; 3] = [Type::Int, Type::Float, Type::Char];

/// One instruction. Operands are read left to right, before the result is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs, reason = "each operator's comment names its fields")]
#[non_exhaustive]
pub enum Quad {
    /// `to = a op b`
    Binary { op: BinaryOp, a: Operand, b: Operand, to: Operand },
    /// `to = !a`, on bools
    Not { a: Operand, to: Operand },
    /// `to = from`; an int stored in a float, or a bool in an int, is converted
    Copy { from: Operand, to: Operand },
    /// `VER`: traps unless `low <= index <= high`
    Ver { index: Operand, low: Operand, high: Operand },
    /// Traps with `message`, in which `{}` stands for `value`, unless `0 <= value <= limit`
    Check { value: Operand, limit: Operand, message: TextId },
    /// `to` = the int that is `offset` bytes into `memory`, a global char array; traps past the
    /// global chars
    Load { width: Width, memory: Addr, offset: Operand, to: Operand },
    /// Stores the int `value` there
    Store { width: Width, value: Operand, memory: Addr, offset: Operand },

    /// Goes to `target`
    Goto { target: QuadId },
    /// `GotoF` and `GotoT`: goes to `target` if the bool `condition` equals `when`
    Branch { when: bool, condition: Operand, target: QuadId },
    /// Goes to the program's location number `index`; traps unless that is in this function
    Jump { index: Operand },
    /// Prints the dialect's farewell, and ends the run
    End,
    /// Traps with `message`, in which each `{}` stands for the next of `values`
    Fail { message: TextId, values: [Option<Operand>; 2] },

    /// Opens a zeroed frame for `function`, and pushes where it starts on the offset stack; traps
    /// at the memory limit
    Era { function: FunctionId },
    /// Gives the newest frame its receiver: its attribute cells of each type start at these cells
    /// of the current context
    This { bases: [Option<Addr>; 3] },
    /// Copies `value`, argument `number`, to `cell` of the newest frame
    Parameter { value: Operand, number: u32, cell: Addr },
    /// Pushes the newest frame on the context stack, and goes to the first quad of `function`
    Gosub { function: FunctionId },
    /// `cell = value`, then pops both stacks and goes back to after the `GOSUB`
    Return { cell: Addr, value: Operand },
    /// Pops both stacks and goes back to after the `GOSUB`; traps if the function owes a result
    EndFunc,

    /// `to` = a new heap cell of `slots` slots, each 0; traps at the memory limit
    Alloc { slots: u32, to: Operand },
    /// `to = cell[slot]`; traps unless `cell` points at a heap cell that has that slot
    Get { cell: Operand, slot: u32, to: Operand },
    /// `cell[slot] = value`; traps likewise
    Set { cell: Operand, slot: u32, value: Operand },
    /// `to` = the tag of `value`: that of integers for an integer, or else its slot 0
    Tag { value: Operand, to: Operand },
    /// `to` = `value` if that is an integer, or its slot 1 if it is tagged as an integer or a
    /// character; or else traps
    Unbox { value: Operand, to: Operand },
    /// `to` = a copy of the structure `cell`, with `value` as one more field
    Grow { cell: Operand, value: Operand, to: Operand },
    /// Opens a zeroed frame for the function that the location `callee` is in, makes it current, and
    /// goes there. With `tail`, that frame takes the place of the current one
    Call { callee: Operand, tail: bool },

    /// Prints `value`
    Write { value: Operand, format: Format },
    /// Prints `text`: as a `line`, with the dialect's quotes and a line break, or else as it is
    WriteText { text: TextId, line: bool },
    /// Prints the dialect's prompt, skips white space, and reads an int, float or char into `to`;
    /// traps on anything else, and at the end of input
    Read { to: Operand },
    /// `to` = the float `a` as an int, cut toward zero; -2147483648 for NaN and what no int can hold
    Trunc { a: Operand, to: Operand },
}

impl Quad {
    /// The operator's number and name. Up to 24 they are FerLu's.
    pub fn operator(&self) -> (u8, &'static str) {
        match *self {
            Quad::Binary { op, .. } => (op.number(), op.symbol()),
            Quad::Copy { .. } => (12, "="),
            Quad::Parameter { .. } => (13, "PARAMETER"),
            Quad::Branch { when: false, .. } => (14, "GotoF"),
            Quad::Gosub { .. } => (15, "GOSUB"),
            Quad::Goto { .. } => (16, "GOTO"),
            Quad::Era { .. } => (17, "ERA"),
            Quad::EndFunc => (18, "ENDFUNC"),
            Quad::Write { format: Format::Line, .. } | Quad::WriteText { line: true, .. } => {
                (19, "write")
            }
            Quad::Read { .. } => (20, "read"),
            Quad::Return { .. } => (21, "RETURN"),
            Quad::End => (22, "END"),
            Quad::Ver { .. } => (23, "VER"),
            Quad::This { .. } => (24, "THIS"),
            Quad::Not { .. } => (26, "!"),
            Quad::Branch { when: true, .. } => (27, "GotoT"),
            Quad::Write { format: Format::Bare, .. } | Quad::WriteText { line: false, .. } => {
                (28, "put")
            }
            Quad::Write { format: Format::Truth, .. } => (29, "writeb"),
            Quad::Fail { .. } => (30, "FAIL"),
            Quad::Check { .. } => (31, "CHECK"),
            Quad::Load { width: Width::Byte, .. } => (32, "LOADB"),
            Quad::Load { width: Width::Word, .. } => (33, "LOADW"),
            Quad::Store { width: Width::Byte, .. } => (34, "STOREB"),
            Quad::Store { width: Width::Word, .. } => (35, "STOREW"),
            Quad::Jump { .. } => (36, "JUMP"),
            Quad::Alloc { .. } => (37, "ALLOC"),
            Quad::Get { .. } => (38, "GET"),
            Quad::Set { .. } => (39, "SET"),
            Quad::Tag { .. } => (40, "TAG"),
            Quad::Unbox { .. } => (41, "UNBOX"),
            Quad::Grow { .. } => (42, "GROW"),
            Quad::Call { tail: false, .. } => (43, "CALL"),
            Quad::Call { tail: true, .. } => (44, "TAILCALL"),
            Quad::Write { format: Format::Byte, .. } => (45, "putc"),
            Quad::Trunc { .. } => (46, "TRUNC"),
        }
    }

    /// The operands whose values it reads, in order, for changing them.
    #[inline]
    pub fn reads_mut(&mut self) -> impl Iterator<Item = &mut Operand> {
        let reads = match self {
            Quad::Binary { a, b, .. }
            | Quad::Check { value: a, limit: b, .. }
            | Quad::Set { cell: a, value: b, .. }
            | Quad::Grow { cell: a, value: b, .. }
            | Quad::Store { value: a, offset: b, .. } => [Some(a), Some(b), None],
            Quad::Ver { index, low, high } => [Some(index), Some(low), Some(high)],
            Quad::Fail { values: [a, b], .. } => [a.as_mut(), b.as_mut(), None],
            Quad::Not { a, .. }
            | Quad::Trunc { a, .. }
            | Quad::Copy { from: a, .. }
            | Quad::Load { offset: a, .. }
            | Quad::Jump { index: a }
            | Quad::Get { cell: a, .. }
            | Quad::Tag { value: a, .. }
            | Quad::Unbox { value: a, .. }
            | Quad::Call { callee: a, .. }
            | Quad::Branch { condition: a, .. }
            | Quad::Parameter { value: a, .. }
            | Quad::Return { value: a, .. }
            | Quad::Write { value: a, .. } => [Some(a), None, None],
            _ => [None, None, None],
        };
        reads.into_iter().flatten()
    }

    /// The operands whose values it reads, in order.
    #[inline]
    pub fn reads(mut self) -> impl Iterator<Item = Operand> {
        let mut reads = self.reads_mut().map(|operand| *operand);
        [reads.next(), reads.next(), reads.next()].into_iter().flatten()
    }

    /// What it writes in the current context. `PARAMETER` writes in another frame, so not there.
    #[inline]
    pub fn writes(mut self) -> Option<Operand> {
        match self {
            Quad::Return { cell, .. } => Some(cell.into()),
            _ => self.destination_mut().copied(),
        }
    }

    /// The operand that takes its result, for changing that. `RETURN` has no choice of cell.
    #[inline]
    pub fn destination_mut(&mut self) -> Option<&mut Operand> {
        match self {
            Quad::Binary { to, .. }
            | Quad::Not { to, .. }
            | Quad::Trunc { to, .. }
            | Quad::Copy { to, .. }
            | Quad::Load { to, .. }
            | Quad::Alloc { to, .. }
            | Quad::Get { to, .. }
            | Quad::Tag { to, .. }
            | Quad::Unbox { to, .. }
            | Quad::Grow { to, .. }
            | Quad::Read { to } => Some(to),
            _ => None,
        }
    }

    /// Where it may jump within its function, for changing that.
    #[inline]
    pub fn target_mut(&mut self) -> Option<&mut QuadId> {
        match self {
            Quad::Goto { target } | Quad::Branch { target, .. } => Some(target),
            _ => None,
        }
    }

    /// Where it may jump within its function.
    #[inline]
    pub fn target(mut self) -> Option<QuadId> {
        self.target_mut().copied()
    }

    /// Whether the quad after it can be the next of its function to run.
    #[inline]
    pub fn falls_through(self) -> bool {
        !matches!(
            self,
            Quad::Goto { .. }
                | Quad::Jump { .. }
                | Quad::Call { tail: true, .. }
                | Quad::Return { .. }
                | Quad::EndFunc
                | Quad::End
                | Quad::Fail { .. }
        )
    }
}
