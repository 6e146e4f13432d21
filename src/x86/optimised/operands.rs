//! Operands that the plan has put in registers, and array elements in one addressing mode.

use quadrille_vm::{Addr, Operand, Partition, Segment, Type};

use crate::x86::assembly::emit;
use crate::x86::generator::Generator;
use crate::x86::layout::size_of_cell;
use crate::x86::operands::AsmOperand;
use crate::x86::registers::Register::{self, Si};

/// A virtual address below this can be taken off in a displacement, even in the largest frame.
const NEAR: u32 = 1 << 25;

impl Generator<'_> {
    /// Where this quad reads `operand`, if not where the textbook's scheme has it.
    pub fn planned_source(&mut self, operand: Operand) -> Option<AsmOperand> {
        match operand {
            Operand::Pointer { cell, target } if self.is_trusted => {
                Some(self.unchecked_pointee(cell, target))
            }
            _ => self.register_of(operand).map(AsmOperand::Register),
        }
    }

    /// Where this quad writes `operand`. A cell's new value may be in memory though its old one is
    /// in a register.
    pub fn destination(&mut self, operand: Operand) -> AsmOperand {
        match (self.opt.quad.writes, operand) {
            (Some(register), _) => AsmOperand::Register(register),
            (None, Operand::Cell(addr)) => self.slot(addr),
            (None, _) => self.locate(operand),
        }
    }

    /// The register in which this quad finds `operand`, if it is not in memory.
    pub fn register_of(&self, operand: Operand) -> Option<Register> {
        let read = self.opt.quad.reads.iter().find(|&&(cell, _)| operand == cell.into());
        read.map(|&(_, register)| register)
    }

    /// Loads an int as a float. A constant is converted now, and not at run time.
    pub fn select_conversion(&mut self, int: &AsmOperand, register: Register) {
        if let AsmOperand::Immediate(n) = *int {
            emit!(self, "movss {}(%rip), {register}", self.data.converted(n));
        } else {
            // `cvtsi2ss` keeps the register's upper part: zeroing it breaks that false dependency.
            emit!(self, "xorps {register}, {register}");
            emit!(self, "cvtsi2ssl {int}, {register}");
        }
    }

    /// Like [`Generator::source`], but leaves even an indirect operand in memory. The answer holds
    /// only until the next operand is located.
    pub(super) fn direct_source(&mut self, operand: Operand, spare: Register) -> AsmOperand {
        if operand.ty() == spare.ty() { self.locate(operand) } else { self.source(operand, spare) }
    }

    /// Whether reaching `operand` takes what is in `register`.
    pub(super) fn needs(&self, operand: Operand, register: Register) -> bool {
        let cell = match operand {
            Operand::Pointer { cell, .. } => {
                self.opt.quad.element(operand).map_or(cell, |e| e.index)
            }
            Operand::Cell(cell) | Operand::Through { cell, .. } => cell,
            _ => return false,
        };
        self.register_of(cell.into()) == Some(register)
    }

    /// Stores an int, char or bool that is a constant, the float 0, or the empty reference.
    pub(super) fn store_constant(&mut self, bits: i32, ty: Type, place: &AsmOperand) {
        match (ty, place) {
            (_, AsmOperand::Register(Register::Xmm(_))) => emit!(self, "xorps {place}, {place}"),
            (Type::Char | Type::Bool, AsmOperand::Memory(_)) => {
                emit!(self, "movb ${bits}, {place}")
            }
            (Type::Reference, _) => emit!(self, "movq ${bits}, {}", place.whole()),
            _ => emit!(self, "movl ${bits}, {place}"),
        }
    }

    /// What the pointer in `cell` leads to, which a `VER` has shown to exist.
    fn unchecked_pointee(&mut self, cell: Addr, target: Partition) -> AsmOperand {
        let first = self.program.map.range(target).start;
        // The cell wanted is `index - bias` cells after `array`.
        let element = self.opt.quad.element(Operand::Pointer { cell, target });
        let (array, index, bias) = if let Some(element) = element {
            (element.array, self.in_register(element.index.into(), Si), 0)
        } else if first < NEAR {
            (target.at(0), self.in_register(cell.into(), Si), first)
        } else {
            self.load_index(cell, target);
            (target.at(0), Si, 0)
        };
        let (symbol, (start, base)) = if array.segment() == Segment::Global {
            (format!("{}-.Lglobals", self.global(array)), (0, Register::GLOBALS.whole()))
        } else {
            (String::new(), self.base_of(array))
        };
        let scale = size_of_cell(array.ty());
        let address = AsmOperand::indexed(start - i64::from(bias) * scale, &base, index, scale);
        AsmOperand::Memory(format!("{symbol}{address}"))
    }
}
