//! Where an operand lives. The files that choose instructions only ask for loads and stores.
//!
//! Invariant: reaching an operand changes only `%rsi`, `%rdi` and the flags. Values are computed in
//! `%eax`, `%ecx`, `%edx`, `%xmm0` and `%xmm1`.

use std::fmt;

use quadrille_vm::{Addr, Operand, Segment, Type, Value};

use super::assembly::emit;
use super::generator::{Generator, unsupported};
use super::layout::offset_in_partition;
use super::registers::Register;

/// An operand of an instruction.
#[derive(Clone, PartialEq, Eq)]
pub enum AsmOperand {
    Immediate(i32),
    Memory(String),
    Register(Register),
}

impl AsmOperand {
    /// `offset(%rbp)`
    pub fn in_frame(offset: i64) -> AsmOperand {
        AsmOperand::Memory(format!("{offset}(%rbp)"))
    }

    /// `offset(base,index,scale)`
    pub fn indexed(offset: i64, base: &str, index: Register, scale: i64) -> AsmOperand {
        let offset = if offset == 0 { String::new() } else { offset.to_string() };
        AsmOperand::Memory(format!("{offset}({base},{},{scale})", index.whole()))
    }

    /// As the operand of an instruction that works on 64 bits.
    pub fn whole(&self) -> String {
        match self {
            AsmOperand::Register(register) => register.whole(),
            _ => self.to_string(),
        }
    }

    /// `offset(%rsp)`
    pub fn on_stack(offset: i64) -> AsmOperand {
        AsmOperand::Memory(format!("{offset}(%rsp)"))
    }
}

impl fmt::Display for AsmOperand {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            AsmOperand::Immediate(value) => write!(f, "${value}"),
            AsmOperand::Memory(address) => f.write_str(address),
            AsmOperand::Register(register) => register.fmt(f),
        }
    }
}

impl Generator<'_> {
    /// Puts the value of `operand` in `register`. An int that goes to an SSE register is converted.
    pub fn load(&mut self, operand: Operand, register: Register) {
        if let Operand::Address(cell) = operand {
            let slot = self.slot(cell);
            return emit!(self, "leaq {slot}, {}", register.whole());
        }
        let place = self.locate(operand);
        self.load_from(&place, operand.ty(), register);
    }

    /// Puts the value in `register` into `operand`.
    pub fn store(&mut self, register: Register, operand: Operand) {
        let place =
            if self.options.optimise { self.destination(operand) } else { self.locate(operand) };
        self.store_at(register, operand.ty(), &place);
    }

    /// `operand` as the source of an instruction that works on registers like `spare`: its own
    /// place if that will do, and otherwise `spare`, loaded with it. The answer still holds after
    /// other operands have been located.
    pub fn source(&mut self, operand: Operand, spare: Register) -> AsmOperand {
        let is_indirect = match operand {
            Operand::Cell(addr) => addr.segment() == Segment::Attribute,
            _ => operand.via().is_some(),
        };
        let place = self.locate(operand);
        let will_do = match place {
            AsmOperand::Immediate(_) => !spare.is_sse(),
            AsmOperand::Register(own) => own.is_sse() == spare.is_sse(),
            AsmOperand::Memory(_) => operand.ty() == spare.ty() && !is_indirect,
        };
        if will_do {
            return place;
        }
        self.load_from(&place, operand.ty(), spare);
        AsmOperand::Register(spare)
    }

    /// Gives a register that holds `operand`: `spare`, loaded, unless `-O` has it in one like that.
    pub fn in_register(&mut self, operand: Operand, spare: Register) -> Register {
        let own = self.register_of(operand).filter(|own| own.is_sse() == spare.is_sse());
        own.unwrap_or_else(|| {
            self.load(operand, spare);
            spare
        })
    }

    /// The value of an operand that fits in an instruction: a constant that is no float, or a base.
    pub fn immediate(&self, operand: Operand) -> Option<i32> {
        match operand {
            Operand::Base(addr) => Some(self.program.map.number(addr) as i32),
            Operand::Cell(addr) if addr.ty() != Type::Float => {
                Some(self.program.constant(addr)?.bits() as i32)
            }
            _ => None,
        }
    }

    /// Where `operand` is, after any instructions that it takes to get there. The answer holds
    /// until the next operand is located.
    #[warn(clippy::wildcard_enum_match_arm)]
    pub fn locate(&mut self, operand: Operand) -> AsmOperand {
        if self.options.optimise
            && let Some(planned) = self.planned_source(operand)
        {
            return planned;
        }
        match operand {
            Operand::Cell(addr) => self.slot(addr),
            Operand::Base(addr) => AsmOperand::Immediate(self.program.map.number(addr) as i32),
            Operand::Pointer { cell, target } => self.pointee(cell, target),
            Operand::Through { cell, .. } => self.referent(cell),
            Operand::Address(_) => {
                self.load(operand, Register::Di);
                AsmOperand::Register(Register::Di)
            }
            _ => unsupported(format_args!("the operand {operand:?}")),
        }
    }

    /// A cell's place in memory. A constant that is small enough has none, and is an immediate.
    pub fn slot(&mut self, addr: Addr) -> AsmOperand {
        match addr.segment() {
            Segment::Constant => self.constant(addr),
            Segment::Global => AsmOperand::Memory(format!("{}(%rip)", self.global(addr))),
            Segment::Local => AsmOperand::in_frame(self.frame().slot(addr)),
            Segment::Attribute => self.attribute(addr),
        }
    }

    fn constant(&mut self, addr: Addr) -> AsmOperand {
        match self.program.constant(addr).expect("the verifier found this constant") {
            Value::Float(_) => AsmOperand::Memory(format!(".Lfloat{}(%rip)", addr.index)),
            value @ Value::Dynamic(_) => match i32::try_from(value.bits() as i64) {
                Ok(bits) => AsmOperand::Immediate(bits),
                Err(_) => AsmOperand::Memory(format!(".Ldynamic{}(%rip)", addr.index)),
            },
            value => AsmOperand::Immediate(value.bits() as i32),
        }
    }

    /// A global cell's address: from its variable's symbol if it has one, or else its partition's.
    pub fn global(&self, addr: Addr) -> String {
        let named = self.program.globals().owner(addr).and_then(|owner| {
            let first = addr.partition.at(addr.index - owner.cell);
            Some((self.symbols.global(first)?, offset_in_partition(first)))
        });
        let (symbol, start) = named.unwrap_or((self.symbols.partition(addr.partition), 0));
        match offset_in_partition(addr) - start {
            0 => symbol.to_owned(),
            offset => format!("{symbol}+{offset}"),
        }
    }
}
