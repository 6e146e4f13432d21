//! The instructions: the course's, and a few that only the Flecha generator uses.

use quadrille_vm::BinaryOp;

/// A register of one [`super::Code`], global or local.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Register(pub usize);

/// A label of one [`super::Code`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Label(pub usize);

/// What an instruction reads. Where the course wants a register, the text of any other operand is a
/// `mov_int` or `mov_label` to a scratch register.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operand {
    /// What the register holds.
    Register(Register),
    /// An integer.
    Int(i64),
    /// The location of the label.
    Label(Label),
}

impl From<Register> for Operand {
    fn from(register: Register) -> Operand {
        Operand::Register(register)
    }
}

impl From<i64> for Operand {
    fn from(n: i64) -> Operand {
        Operand::Int(n)
    }
}

impl From<Label> for Operand {
    fn from(label: Label) -> Operand {
        Operand::Label(label)
    }
}

/// An instruction, or the declaration of a label.
#[derive(Clone, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "each instruction's comment names its fields")]
pub enum Instruction {
    /// `label:`
    Label(Label),
    /// `mov_reg`, `mov_int`, `mov_label`: `to = from`
    Move { to: Register, from: Operand },
    /// `alloc`: `to` = a new cell of so many `slots`
    Alloc { to: Register, slots: u64 },
    /// `load`: `to = cell[slot]`
    Load { to: Register, cell: Register, slot: u64 },
    /// `store`: `cell[slot] = value`
    Store { cell: Register, slot: u64, value: Operand },
    /// `print`
    Print(Operand),
    /// `print_char`
    PrintChar(Operand),
    /// `jump`
    Jump(Label),
    /// `jump_eq`, `jump_lt`, and the other four comparisons: goes to `target` if `a op b`
    JumpIf { op: BinaryOp, a: Operand, b: Operand, target: Label },
    /// `add`, `sub`, `mul`, `div`, `mod`: `to = a op b`
    Arithmetic { op: BinaryOp, to: Register, a: Operand, b: Operand },
    /// `call` of a label, or else `icall`. With `tail` it returns too, in constant space.
    Call { callee: Operand, tail: bool },
    /// `return`
    Return,

    /// Stops the run with `message`, in which `{}` stands for `value`
    Fail { message: String, value: Option<Register> },
    /// `to` = the tag of `value`, which is 1 for an unboxed integer
    Tag { to: Register, value: Register },
    /// `to` = the number in `value`; fails unless that is an integer or a character
    Unbox { to: Register, value: Register },
    /// `to` = a copy of the structure `cell`, with `value` as one more field
    Grow { to: Register, cell: Register, value: Operand },
}

impl Instruction {
    /// What it reads that need not be a register, for changing that.
    pub fn operands_mut(&mut self) -> impl Iterator<Item = &mut Operand> {
        use Instruction::*;
        let operands = match self {
            JumpIf { a, b, .. } | Arithmetic { a, b, .. } => [Some(a), Some(b)],
            Move { from: a, .. }
            | Store { value: a, .. }
            | Print(a)
            | PrintChar(a)
            | Call { callee: a, .. }
            | Grow { value: a, .. } => [Some(a), None],
            _ => [None, None],
        };
        operands.into_iter().flatten()
    }

    /// Where it may jump, keeping its frame.
    pub fn target(&self) -> Option<Label> {
        match *self {
            Instruction::Jump(target) | Instruction::JumpIf { target, .. } => Some(target),
            _ => None,
        }
    }

    /// Whether the item after it can be the next to run in its frame.
    pub fn falls_through(&self) -> bool {
        use Instruction::*;
        !matches!(self, Jump(_) | Return | Call { tail: true, .. } | Fail { .. })
    }
}
