//! The instructions of the stack machine that SimpLanPlus compiles to.

use std::fmt;

use quadrille_vm::BinaryOp::{self, *};
use quadrille_vm::Span;
use quadrille_vm::Width::{self, Byte, Word};

/// An index into [`Register::NAMES`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Register(pub usize);

impl Register {
    pub const NAMES: [&str; 14] = [
        "$sp", "$fp", "$ra", "$ret", "$t0", "$t1", "$t2", "$t3", "$t4", "$t5", "$t6", "$t7", "$t8",
        "$t9",
    ];
    pub const SP: Register = Register(0);
    pub const FP: Register = Register(1);
    pub const RA: Register = Register(2);

    pub fn named(name: &str) -> Option<Register> {
        Register::NAMES.iter().position(|&known| known == name).map(Register)
    }

    pub fn name(self) -> &'static str {
        Register::NAMES[self.0]
    }
}

/// What an instruction does. `M[x]` is the word or the byte at `x`; a byte is stored as 0 or 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Opcode {
    /// `d = n`
    Li,
    /// `d = a`
    Mov,
    /// `d = M[b + n]`
    Load(Width),
    /// `M[b + n] = a`
    Store(Width),
    /// Stores `a` so that it ends at `$sp`, and lowers `$sp` past it
    Push(Width),
    /// `d = M[$sp + 1]`
    Top(Width),
    /// `d = M[$sp + 1]`, and raises `$sp` past it
    Pop(Width),
    /// `d = a op b`
    Binary(BinaryOp),
    /// `d = a op n`
    Immediate(BinaryOp),
    /// `d = (a == 0)`
    Not,
    /// `d = -a`
    Neg,
    /// Prints `a`: a word as a number, a byte as `true` or `false`
    Print(Width),
    /// Goes to the label if `a == b`
    Beq,
    /// `$ra` = the next instruction's code address; goes to the label
    Jal,
    /// Goes to the code address in `a`
    Jr,
    /// Ends the run
    Halt,
}

const MNEMONICS: &[(&str, Opcode)] = &[
    ("li", Opcode::Li),
    ("mov", Opcode::Mov),
    ("lw", Opcode::Load(Word)),
    ("lb", Opcode::Load(Byte)),
    ("sw", Opcode::Store(Word)),
    ("sb", Opcode::Store(Byte)),
    ("pushw", Opcode::Push(Word)),
    ("pushb", Opcode::Push(Byte)),
    ("topw", Opcode::Top(Word)),
    ("topb", Opcode::Top(Byte)),
    ("popw", Opcode::Pop(Word)),
    ("popb", Opcode::Pop(Byte)),
    ("add", Opcode::Binary(Add)),
    ("sub", Opcode::Binary(Sub)),
    ("mult", Opcode::Binary(Mul)),
    ("div", Opcode::Binary(Div)),
    ("mod", Opcode::Binary(Rem)),
    ("addi", Opcode::Immediate(Add)),
    ("subi", Opcode::Immediate(Sub)),
    ("multi", Opcode::Immediate(Mul)),
    ("divi", Opcode::Immediate(Div)),
    ("modi", Opcode::Immediate(Rem)),
    ("lt", Opcode::Binary(Lt)),
    ("lte", Opcode::Binary(Le)),
    ("gt", Opcode::Binary(Gt)),
    ("gte", Opcode::Binary(Ge)),
    ("eq", Opcode::Binary(Eq)),
    ("neq", Opcode::Binary(Ne)),
    ("and", Opcode::Binary(And)),
    ("or", Opcode::Binary(Or)),
    ("not", Opcode::Not),
    ("neg", Opcode::Neg),
    ("printw", Opcode::Print(Word)),
    ("printb", Opcode::Print(Byte)),
    ("beq", Opcode::Beq),
    ("jal", Opcode::Jal),
    ("jr", Opcode::Jr),
    ("halt", Opcode::Halt),
];

/// An operand, by the field of [`Instruction`] that it fills.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Field {
    D,
    A,
    B,
    N,
    /// `n(b)`
    Address,
    Label,
}

impl Opcode {
    pub fn named(word: &str) -> Option<Opcode> {
        MNEMONICS.iter().find(|row| row.0 == word).map(|row| row.1)
    }

    pub fn mnemonics() -> impl Iterator<Item = &'static str> {
        MNEMONICS.iter().map(|row| row.0)
    }

    pub fn mnemonic(self) -> &'static str {
        MNEMONICS.iter().find(|row| row.1 == self).expect("every opcode in use has a row").0
    }

    /// Its operands, in the order in which they are written.
    pub fn fields(self) -> &'static [Field] {
        use Field::*;
        match self {
            Opcode::Li => &[D, N],
            Opcode::Mov | Opcode::Not | Opcode::Neg => &[D, A],
            Opcode::Load(_) => &[D, Address],
            Opcode::Store(_) => &[A, Address],
            Opcode::Push(_) | Opcode::Print(_) | Opcode::Jr => &[A],
            Opcode::Top(_) | Opcode::Pop(_) => &[D],
            Opcode::Binary(_) => &[D, A, B],
            Opcode::Immediate(_) => &[D, A, N],
            Opcode::Beq => &[A, B, Label],
            Opcode::Jal => &[Label],
            Opcode::Halt => &[],
        }
    }
}

/// An opcode and its operands. Only those of [`Opcode::fields`] mean anything.
#[derive(Clone, Copy, Debug)]
pub struct Instruction<'s> {
    pub opcode: Opcode,
    pub d: Register,
    pub a: Register,
    pub b: Register,
    pub n: i32,
    pub label: &'s str,
    pub span: Span,
}

impl Instruction<'_> {
    /// One whose operands show the form, until they are filled in.
    pub fn example(opcode: Opcode, span: Span) -> Self {
        let [d, a, b] = [4, 5, 6].map(Register);
        Instruction { opcode, d, a, b, n: 4, label: "done", span }
    }

    pub fn writes(&self, register: Register) -> bool {
        self.opcode.fields().contains(&Field::D) && self.d == register
    }
}

impl fmt::Display for Instruction<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.opcode.mnemonic())?;
        self.opcode.fields().iter().try_for_each(|field| match field {
            Field::D => write!(f, " {}", self.d.name()),
            Field::A => write!(f, " {}", self.a.name()),
            Field::B => write!(f, " {}", self.b.name()),
            Field::N => write!(f, " {}", self.n),
            Field::Address => write!(f, " {}({})", self.n, self.b.name()),
            Field::Label => write!(f, " {}", self.label),
        })
    }
}

/// How many bytes an item takes.
pub fn size(width: Width) -> i32 {
    width.bytes() as i32
}
