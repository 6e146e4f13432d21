//! The registers, and the System V convention's rules for them.

use std::fmt;

use quadrille_vm::Type;

use Register::*;

/// A register. It prints as the part that holds an int or a float.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Register {
    Ax,
    Bx,
    Cx,
    Dx,
    Si,
    Di,
    /// `%r8` to `%r15`
    R(u8),
    Xmm(u8),
}

impl Register {
    /// Those that a function must leave as it found them.
    pub const CALLEE_SAVED: [Register; 5] = [Bx, R(12), R(13), R(14), R(15)];

    /// Those that the instructions of a quad may use freely, besides `%eax`, `%xmm0` and `%xmm1`.
    pub const SCRATCH: [Register; 4] = [Cx, Dx, Si, Di];

    /// Under `-O` it may point at the globals for the whole run, as `%rip` takes no index.
    pub const GLOBALS: Register = R(15);

    /// Where a value of this type is computed, and returned.
    pub fn accumulator(ty: Type) -> Register {
        if ty == Type::Float { Xmm(0) } else { Ax }
    }

    /// Where the right operand is loaded, when it cannot be used from its slot.
    pub fn second(ty: Type) -> Register {
        if ty == Type::Float { Xmm(1) } else { Cx }
    }

    /// Those that `-O` can keep a value of this type in, the cheapest first.
    pub fn allocatable(ty: Type) -> Vec<Register> {
        match ty {
            Type::Float => (2..16).map(Xmm).collect(),
            _ => (8..12).map(R).chain(Self::SCRATCH).chain(Self::CALLEE_SAVED).collect(),
        }
    }

    /// The type that instructions on it work on.
    pub fn ty(self) -> Type {
        if self.is_sse() { Type::Float } else { Type::Int }
    }

    pub fn is_sse(self) -> bool {
        matches!(self, Xmm(_))
    }

    /// The name of its low 8 bits.
    pub fn byte(self) -> String {
        self.name(0)
    }

    /// The name of all 64 bits, for an address.
    pub fn whole(self) -> String {
        self.name(2)
    }

    fn name(self, width: usize) -> String {
        let names = match self {
            Ax => ["%al", "%eax", "%rax"],
            Bx => ["%bl", "%ebx", "%rbx"],
            Cx => ["%cl", "%ecx", "%rcx"],
            Dx => ["%dl", "%edx", "%rdx"],
            Si => ["%sil", "%esi", "%rsi"],
            Di => ["%dil", "%edi", "%rdi"],
            R(number) => return format!("%r{number}{}", ["b", "d", ""][width]),
            Xmm(number) => return format!("%xmm{number}"),
        };
        names[width].to_owned()
    }
}

impl fmt::Display for Register {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name(1))
    }
}
