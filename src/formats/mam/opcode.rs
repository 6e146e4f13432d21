//! The course's opcodes: how each is spelled, and the operands that it takes.

use quadrille_vm::BinaryOp::{self, *};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Opcode {
    Label,
    MovReg,
    MovInt,
    MovLabel,
    Alloc,
    Load,
    Store,
    Print,
    PrintChar,
    Jump,
    JumpIf(BinaryOp),
    Arithmetic(BinaryOp),
    Call,
    Icall,
    Return,
}

/// A kind of operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Field {
    Register,
    Label,
    Signed,
    Unsigned,
}

const R: Field = Field::Register;

const TABLE: &[(&str, Opcode, &[Field])] = &[
    ("label", Opcode::Label, &[Field::Label]),
    ("mov_reg", Opcode::MovReg, &[R, R]),
    ("mov_int", Opcode::MovInt, &[R, Field::Signed]),
    ("mov_label", Opcode::MovLabel, &[R, Field::Label]),
    ("alloc", Opcode::Alloc, &[R, Field::Unsigned]),
    ("load", Opcode::Load, &[R, R, Field::Unsigned]),
    ("store", Opcode::Store, &[R, Field::Unsigned, R]),
    ("print", Opcode::Print, &[R]),
    ("print_char", Opcode::PrintChar, &[R]),
    ("jump", Opcode::Jump, &[Field::Label]),
    ("jump_eq", Opcode::JumpIf(Eq), &[R, R, Field::Label]),
    ("jump_lt", Opcode::JumpIf(Lt), &[R, R, Field::Label]),
    ("add", Opcode::Arithmetic(Add), &[R, R, R]),
    ("sub", Opcode::Arithmetic(Sub), &[R, R, R]),
    ("mul", Opcode::Arithmetic(Mul), &[R, R, R]),
    ("div", Opcode::Arithmetic(Div), &[R, R, R]),
    ("mod", Opcode::Arithmetic(Rem), &[R, R, R]),
    ("call", Opcode::Call, &[Field::Label]),
    ("icall", Opcode::Icall, &[R]),
    ("return", Opcode::Return, &[]),
];

impl Opcode {
    pub fn named(name: &str) -> Option<Opcode> {
        TABLE.iter().find(|row| row.0 == name).map(|row| row.1)
    }

    pub fn names() -> impl Iterator<Item = &'static str> {
        TABLE.iter().map(|row| row.0)
    }

    /// Its spelling. The jumps that the course lacks are named like the two that it has.
    pub fn name(self) -> &'static str {
        match self {
            Opcode::JumpIf(Ne) => "jump_ne",
            Opcode::JumpIf(Le) => "jump_le",
            Opcode::JumpIf(Gt) => "jump_gt",
            Opcode::JumpIf(Ge) => "jump_ge",
            _ => self.row().0,
        }
    }

    pub fn fields(self) -> &'static [Field] {
        self.row().2
    }

    /// An instruction with this opcode, to show how it is written.
    pub fn example(self) -> String {
        let mut registers = ["$a", "$b", "$c"].into_iter();
        let operands = self.fields().iter().filter_map(|field| match field {
            Field::Register => registers.next(),
            Field::Label => Some("there"),
            Field::Signed | Field::Unsigned => Some("2"),
        });
        format!("{}({})", self.name(), operands.collect::<Vec<_>>().join(", "))
    }

    fn row(self) -> &'static (&'static str, Opcode, &'static [Field]) {
        TABLE.iter().find(|row| row.1 == self).expect("the course has this opcode")
    }
}
