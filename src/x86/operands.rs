//! Where an operand lives. The files that choose instructions only ask for loads and stores.
//!
//! Invariant: reaching an operand changes only `%rsi`, `%rdi` and the flags. Values are computed in
//! `%eax`, `%ecx`, `%edx`, `%xmm0` and `%xmm1`, or in the register that the plan gives a result.

use std::fmt;

use quadrille_vm::{Addr, Operand, Segment, Type, Value};

use super::assembly::emit;
use super::generator::Generator;
use super::layout::offset_in_partition;
use super::registers::Register;

/// An operand of an instruction.
#[derive(Clone, PartialEq, Eq)]
pub enum Place {
    Immediate(i32),
    Memory(String),
    Register(Register),
}

impl Place {
    /// `offset(%rbp)`
    pub fn in_frame(offset: i64) -> Place {
        Place::Memory(format!("{offset}(%rbp)"))
    }

    /// As the operand of an instruction that works on 64 bits.
    pub fn whole(&self) -> String {
        match self {
            Place::Register(register) => register.whole(),
            _ => self.to_string(),
        }
    }

    /// `offset(%rsp)`
    pub fn on_stack(offset: i64) -> Place {
        Place::Memory(format!("{offset}(%rsp)"))
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Place::Immediate(value) => write!(f, "${value}"),
            Place::Memory(address) => f.write_str(address),
            Place::Register(register) => register.fmt(f),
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
        let place = self.destination(operand);
        self.store_at(register, operand.ty(), &place);
    }

    /// `operand` as the source of an instruction that works on registers like `spare`: its own
    /// place if that will do, and otherwise `spare`, loaded with it. The answer holds until the
    /// next operand is located.
    pub fn source(&mut self, operand: Operand, spare: Register) -> Place {
        let fits = operand.ty() == if spare.is_sse() { Type::Float } else { Type::Int };
        if self.options.optimise && fits {
            return self.locate(operand);
        }
        self.lasting_source(operand, spare)
    }

    /// The same, but the answer still holds after other operands have been located.
    pub fn lasting_source(&mut self, operand: Operand, spare: Register) -> Place {
        let wanted = if matches!(spare, Register::Xmm(_)) { Type::Float } else { Type::Int };
        let indirect = match operand {
            Operand::Cell(addr) => addr.segment() == Segment::Attribute,
            _ => operand.via().is_some(),
        };
        let place = self.locate(operand);
        match place {
            Place::Immediate(_) if wanted == Type::Int => place,
            Place::Register(own) if own.is_sse() == spare.is_sse() => place,
            _ if operand.ty() == wanted && !indirect => place,
            _ => {
                self.load_from(&place, operand.ty(), spare);
                Place::Register(spare)
            }
        }
    }

    /// The register that holds `operand`: its own if that is like `spare`, or else `spare`, loaded.
    pub fn in_register(&mut self, operand: Operand, spare: Register) -> Register {
        let own = self.register_of(operand).filter(|own| own.is_sse() == spare.is_sse());
        own.unwrap_or_else(|| {
            self.load(operand, spare);
            spare
        })
    }

    /// The register in which this quad finds `operand`, if it is not in memory.
    pub fn register_of(&self, operand: Operand) -> Option<Register> {
        let read = self.step.reads.iter().find(|&&(cell, _)| operand == cell.into());
        read.map(|&(_, register)| register)
    }

    /// Whether reaching `operand` takes what is in `register`.
    pub fn needs(&self, operand: Operand, register: Register) -> bool {
        let cell = match operand {
            Operand::Pointer { cell, target } => {
                self.element(cell, target).map_or(cell, |e| e.index)
            }
            Operand::Cell(cell) | Operand::Through { cell, .. } => cell,
            _ => return false,
        };
        self.register_of(cell.into()) == Some(register)
    }

    /// Where this quad's result goes, which is to `operand`.
    pub fn destination(&mut self, operand: Operand) -> Place {
        match (self.step.writes, operand) {
            (Some(register), _) => Place::Register(register),
            (None, Operand::Cell(addr)) => self.slot(addr),
            (None, _) => self.locate(operand),
        }
    }

    /// Where `operand` is, after any instructions that it takes to get there. The answer holds
    /// until the next operand is located.
    #[warn(clippy::wildcard_enum_match_arm)]
    pub fn locate(&mut self, operand: Operand) -> Place {
        match operand {
            Operand::Base(addr) => Place::Immediate(self.program.map.number(addr) as i32),
            Operand::Pointer { cell, target } => self.pointee(cell, target),
            Operand::Cell(addr) => {
                self.register_of(operand).map_or_else(|| self.slot(addr), Place::Register)
            }
            Operand::Through { cell, .. } => self.referent(cell),
            Operand::Address(_) => {
                self.load(operand, Register::Di);
                Place::Register(Register::Di)
            }
            _ => unreachable!("{operand:?} is newer than this compiler"),
        }
    }

    /// Where a cell is when it is in no register.
    pub fn slot(&mut self, addr: Addr) -> Place {
        match addr.segment() {
            Segment::Constant => self.constant(addr),
            Segment::Global => Place::Memory(format!("{}(%rip)", self.global(addr))),
            Segment::Local => Place::in_frame(self.frame().slot(addr)),
            Segment::Attribute => self.attribute(addr),
        }
    }

    fn constant(&mut self, addr: Addr) -> Place {
        match self.program.constant(addr).expect("the verifier found this constant") {
            Value::Float(_) => Place::Memory(format!(".Lfloat{}(%rip)", addr.index)),
            value @ Value::Dynamic(_) => match i32::try_from(value.bits() as i64) {
                Ok(bits) => Place::Immediate(bits),
                Err(_) => Place::Memory(format!(".Ldynamic{}(%rip)", addr.index)),
            },
            value => Place::Immediate(value.bits() as i32),
        }
    }

    /// From the variable's own symbol if the cell has a name, and else from its partition's.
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
