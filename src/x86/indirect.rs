//! The operands that are reached through an address: references, pointers and attributes.

use quadrille_vm::{Addr, Partition, Segment, Type};

use super::assembly::emit;
use super::failures::Failure;
use super::generator::Generator;
use super::layout::{Argument, offset_in_partition, size_of_cell};
use super::operands::AsmOperand;
use super::registers::Register;

impl Generator<'_> {
    /// A slot that holds part of this method's receiver; the immediate 0 if it needs no such part.
    pub fn receiver(&self, part: Argument) -> AsmOperand {
        self.frame().argument_slot(part).map_or(AsmOperand::Immediate(0), AsmOperand::in_frame)
    }

    /// Where a cell of the receiver is.
    pub fn attribute(&mut self, addr: Addr) -> AsmOperand {
        let index = AsmOperand::Immediate(addr.index as i32);
        self.check_cell_count(addr.ty(), index, Failure::Attribute);
        let start = self.reach_receiver(addr.ty(), Register::Di).whole();
        AsmOperand::Memory(format!("{}({start})", offset_in_partition(addr)))
    }

    /// A reference holds a real address. Only object code can leave one empty.
    pub fn referent(&mut self, cell: Addr) -> AsmOperand {
        let address = self.in_register(cell.into(), Register::Di).whole();
        if !self.program.pointers_stay_in_arrays {
            emit!(self, "testq {address}, {address}");
            self.fail_if("jz", Failure::NoReferent);
        }
        AsmOperand::Memory(format!("({address})"))
    }

    /// A pointer holds a virtual address, as on the machine. Less the partition's first address,
    /// that is an index, which one unsigned comparison checks at both ends.
    pub fn pointee(&mut self, cell: Addr, target: Partition) -> AsmOperand {
        self.load_index(cell, target);
        emit!(self, "cmpl ${}, %esi", self.program.cell_count(self.function, target));
        self.fail_if("jae", Failure::Pointer(target));
        if target.segment() == Segment::Attribute {
            let index = AsmOperand::Register(Register::Si);
            self.check_cell_count(target.ty(), index, Failure::Pointer(target));
        }
        let (offset, base) = self.base_of(target.at(0));
        AsmOperand::indexed(offset, &base, Register::Si, size_of_cell(target.ty()))
    }

    /// Puts in `%esi` the index in `target` of the cell that the pointer in `cell` leads to.
    pub fn load_index(&mut self, cell: Addr, target: Partition) {
        let first = self.program.map.range(target).start;
        self.load(cell.into(), Register::Si);
        if first != 0 {
            emit!(self, "subl ${first}, %esi");
            self.out.remark(format_args!("{target} starts at {first}"));
        }
    }

    /// Where `array` starts, as an offset from a register. `%rip` will not do, as it takes no index.
    pub fn base_of(&mut self, array: Addr) -> (i64, String) {
        match array.segment() {
            Segment::Local => (self.frame().slot(array), "%rbp".to_owned()),
            Segment::Attribute => {
                (offset_in_partition(array), self.reach_receiver(array.ty(), Register::Di).whole())
            }
            Segment::Global | Segment::Constant => {
                emit!(self, "leaq {}(%rip), %rdi", self.global(array));
                (0, "%rdi".to_owned())
            }
        }
    }

    /// Fails unless the receiver has a cell number `index` of this type.
    fn check_cell_count(&mut self, ty: Type, index: AsmOperand, otherwise: Failure) {
        // Without this argument, the program is trusted or the check of the pointer has failed.
        if let Some(count) = self.frame().argument_slot(Argument::CellCount(ty)) {
            emit!(self, "cmpl {index}, {}", AsmOperand::in_frame(count));
            self.fail_if("jbe", otherwise);
        }
    }

    /// The register that points at the receiver's cells of this type: its own, or else `spare`.
    pub fn reach_receiver(&mut self, ty: Type, spare: Register) -> Register {
        self.opt.receiver_register(ty).unwrap_or_else(|| {
            emit!(self, "movq {}, {}", self.receiver(Argument::Receiver(ty)), spare.whole());
            self.out.remark(format_args!("the receiver's {ty} cells"));
            spare
        })
    }
}
