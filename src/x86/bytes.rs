//! `LOAD` and `STORE`. Their words are big-endian, and x86-64's are not.

use quadrille_vm::{Addr, Operand, Type, Width};

use super::assembly::emit;
use super::failures::Failure;
use super::generator::Generator;
use super::operands::AsmOperand;
use super::registers::Register::{Ax, Si};

impl Generator<'_> {
    pub fn load_bytes(&mut self, width: Width, memory: Addr, offset: Operand, to: Operand) {
        let place = self.reach_bytes(width, memory, offset);
        match width {
            Width::Byte => emit!(self, "movsbl {place}, %eax"),
            Width::Word => {
                emit!(self, "movl {place}, %eax");
                emit!(self, "bswap %eax");
            }
        }
        self.store(Ax, to);
    }

    pub fn store_bytes(&mut self, width: Width, value: Operand, memory: Addr, offset: Operand) {
        self.load(value, Ax);
        let place = self.reach_bytes(width, memory, offset);
        match width {
            Width::Byte => self.store_at(Ax, Type::Char, &place),
            Width::Word => {
                emit!(self, "bswap %eax");
                self.store_at(Ax, Type::Int, &place);
            }
        }
    }

    fn reach_bytes(&mut self, width: Width, memory: Addr, offset: Operand) -> AsmOperand {
        let room = self.program.cell_count(self.function, memory.partition) - memory.index;
        self.load(offset, Si);
        emit!(self, "cmpl ${}, %esi", (room + 1).saturating_sub(width.bytes()));
        self.fail_if("jae", Failure::Offset);
        let first = self.slot(memory);
        emit!(self, "leaq {first}, %rdi");
        AsmOperand::Memory("(%rdi,%rsi)".to_owned())
    }
}
