//! Where an operand lives. The files that choose instructions only ask for loads and stores.
//!
//! Invariant: reaching an operand changes only `%rsi`, `%rdi` and the flags. Values are computed in
//! `%eax`, `%ecx`, `%edx`, `%xmm0` and `%xmm1`.

use std::fmt;

use quadrille_vm::{Addr, Operand, Partition, Segment, Type, Value};

use super::assembly::emit;
use super::failures::Failure;
use super::generator::Generator;
use super::layout::{Argument, offset_in_partition, size_of_cell};

/// A register. It prints as the part that holds an int or a float.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Register {
    Ax,
    Cx,
    Dx,
    Si,
    Di,
    R8,
    R9,
    Xmm(u8),
}

impl Register {
    /// Where a value of this type is computed, and returned.
    pub fn accumulator(ty: Type) -> Register {
        if ty == Type::Float { Register::Xmm(0) } else { Register::Ax }
    }

    /// The names of its low 8 bits, its low 32 bits, and all 64.
    fn names(self) -> [&'static str; 3] {
        const SSE: [&str; 8] =
            ["%xmm0", "%xmm1", "%xmm2", "%xmm3", "%xmm4", "%xmm5", "%xmm6", "%xmm7"];
        match self {
            Register::Ax => ["%al", "%eax", "%rax"],
            Register::Cx => ["%cl", "%ecx", "%rcx"],
            Register::Dx => ["%dl", "%edx", "%rdx"],
            Register::Si => ["%sil", "%esi", "%rsi"],
            Register::Di => ["%dil", "%edi", "%rdi"],
            Register::R8 => ["%r8b", "%r8d", "%r8"],
            Register::R9 => ["%r9b", "%r9d", "%r9"],
            Register::Xmm(number) => [SSE[usize::from(number)]; 3],
        }
    }

    /// The name of all 64 bits, for an address.
    pub fn whole(self) -> &'static str {
        self.names()[2]
    }
}

impl fmt::Display for Register {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.names()[1])
    }
}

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
        let place = self.locate(operand);
        self.load_from(&place, operand.ty(), register);
    }

    /// Puts the value in `register` into `operand`.
    pub fn store(&mut self, register: Register, operand: Operand) {
        let place = self.locate(operand);
        self.store_at(register, operand.ty(), &place);
    }

    /// `operand` as the source of an instruction that works on registers like `spare`: its own
    /// place if that will do, and otherwise `spare`, loaded with it.
    pub fn source(&mut self, operand: Operand, spare: Register) -> Place {
        let wanted = if matches!(spare, Register::Xmm(_)) { Type::Float } else { Type::Int };
        let indirect = match operand {
            Operand::Cell(addr) => addr.segment() == Segment::Attribute,
            Operand::Pointer { .. } => true,
            Operand::Base(_) => false,
        };
        let place = self.locate(operand);
        match place {
            Place::Immediate(_) if wanted == Type::Int => place,
            _ if operand.ty() == wanted && !indirect => place,
            _ => {
                self.load_from(&place, operand.ty(), spare);
                Place::Register(spare)
            }
        }
    }

    pub fn load_from(&mut self, place: &Place, ty: Type, register: Register) {
        match (register, ty, place) {
            (Register::Xmm(_), Type::Float, _) => emit!(self, "movss {place}, {register}"),
            (Register::Xmm(_), _, Place::Immediate(_)) => {
                emit!(self, "movl {place}, %esi");
                emit!(self, "cvtsi2ssl %esi, {register}");
            }
            (Register::Xmm(_), ..) => emit!(self, "cvtsi2ssl {place}, {register}"),
            (_, Type::Char | Type::Bool, Place::Memory(_)) => {
                emit!(self, "movzbl {place}, {register}");
            }
            _ => emit!(self, "movl {place}, {register}"),
        }
    }

    pub fn store_at(&mut self, register: Register, ty: Type, place: &Place) {
        match (register, ty) {
            (Register::Xmm(_), _) => emit!(self, "movss {register}, {place}"),
            (_, Type::Char | Type::Bool) => emit!(self, "movb {}, {place}", register.names()[0]),
            _ => emit!(self, "movl {register}, {place}"),
        }
    }

    /// Where `operand` is, after any instructions that it takes to get there. The answer holds
    /// until the next operand is located.
    pub fn locate(&mut self, operand: Operand) -> Place {
        match operand {
            Operand::Base(addr) => Place::Immediate(self.program.map.number(addr) as i32),
            Operand::Pointer { cell, target } => self.pointee(cell, target),
            Operand::Cell(addr) => match addr.segment() {
                Segment::Constant => self.constant(addr),
                Segment::Global => self.global(addr),
                Segment::Local => Place::in_frame(self.frame().slot(addr)),
                Segment::Attribute => {
                    self.reach_receiver(addr.partition, Place::Immediate(addr.index as i32));
                    Place::Memory(format!("{}(%rdi)", offset_in_partition(addr)))
                }
            },
        }
    }

    /// A slot that holds part of this method's receiver; the immediate 0 if it needs no such part.
    pub fn receiver(&self, part: Argument) -> Place {
        self.frame().home(part).map_or(Place::Immediate(0), Place::in_frame)
    }

    fn constant(&mut self, addr: Addr) -> Place {
        match self.program.constant(addr).expect("the verifier found this constant") {
            Value::Float(_) => Place::Memory(format!(".Lfloat{}(%rip)", addr.index)),
            value => Place::Immediate(value.bits() as i32),
        }
    }

    /// From the variable's own symbol if the cell has a name, and else from its partition's.
    fn global(&self, addr: Addr) -> Place {
        let named = self.program.globals().owner(addr).and_then(|owner| {
            let first = addr.partition.at(addr.index - owner.cell);
            Some((self.symbols.global(first)?, offset_in_partition(first)))
        });
        let (symbol, start) = named.unwrap_or((self.symbols.partition(addr.partition), 0));
        Place::Memory(match offset_in_partition(addr) - start {
            0 => format!("{symbol}(%rip)"),
            offset => format!("{symbol}+{offset}(%rip)"),
        })
    }

    /// A pointer holds a virtual address, as on the machine. Less the partition's first address,
    /// that is an index, which one unsigned comparison checks at both ends.
    fn pointee(&mut self, cell: Addr, target: Partition) -> Place {
        let first = self.program.map.range(target).start;
        let cells = self.program.cell_count(self.function, target);
        self.load(cell.into(), Register::Si);
        if first != 0 {
            emit!(self, "subl ${first}, %esi");
            self.out.remark(format_args!("{target} starts at {first}"));
        }
        emit!(self, "cmpl ${cells}, %esi");
        self.fail_if("jae", Failure::Pointer(target));
        let scale = size_of_cell(target.ty());
        match target.segment() {
            Segment::Local => {
                let start = self.frame().slot(target.at(0));
                return Place::Memory(format!("{start}(%rbp,%rsi,{scale})"));
            }
            Segment::Attribute => self.reach_receiver(target, Place::Register(Register::Si)),
            _ => emit!(self, "leaq {}(%rip), %rdi", self.symbols.partition(target)),
        }
        Place::Memory(format!("(%rdi,%rsi,{scale})"))
    }

    /// Points `%rdi` at the receiver's cells of `partition`, if it has a cell number `index`.
    fn reach_receiver(&mut self, partition: Partition, index: Place) {
        let Some(room) = self.frame().home(Argument::Room(partition.ty())) else {
            // The method names no such cells, so the check of the pointer has failed already.
            return;
        };
        emit!(self, "cmpl {index}, {}", Place::in_frame(room));
        self.fail_if("jbe", Failure::Attribute(partition, index));
        emit!(self, "movq {}, %rdi", self.receiver(Argument::Receiver(partition.ty())));
        self.out.remark(format_args!("the receiver's {} cells", partition.ty()));
    }
}
