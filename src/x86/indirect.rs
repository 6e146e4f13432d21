//! The operands that are reached through an address: references, pointers and attributes.

use quadrille_vm::{Addr, Partition, Segment, Type};

use super::assembly::emit;
use super::failures::Failure;
use super::generator::Generator;
use super::layout::{Argument, offset_in_partition, size_of_cell};
use super::operands::Place;
use super::plan::Element;
use super::registers::Register;

/// A virtual address below this can be taken off in a displacement, even in the largest frame.
const NEAR: u32 = 1 << 25;

impl Generator<'_> {
    /// A slot that holds part of this method's receiver; the immediate 0 if it needs no such part.
    pub fn receiver(&self, part: Argument) -> Place {
        self.frame().home(part).map_or(Place::Immediate(0), Place::in_frame)
    }

    /// Where a cell of the receiver is.
    pub fn attribute(&mut self, addr: Addr) -> Place {
        let index = Place::Immediate(addr.index as i32);
        self.check_room(addr.ty(), index, Failure::Attribute);
        let start = self.reach_receiver(addr.ty(), Register::Di).whole();
        Place::Memory(format!("{}({start})", offset_in_partition(addr)))
    }

    /// A reference holds a real address. Only object code can leave one empty.
    pub fn referent(&mut self, cell: Addr) -> Place {
        let address = self.in_register(cell.into(), Register::Di).whole();
        if !self.program.pointers_stay_in_arrays {
            emit!(self, "testq {address}, {address}");
            self.fail_if("jz", Failure::NoReferent);
        }
        Place::Memory(format!("({address})"))
    }

    /// A pointer holds a virtual address, as on the machine. Less the partition's first address,
    /// that is an index, which one unsigned comparison checks at both ends.
    pub fn pointee(&mut self, cell: Addr, target: Partition) -> Place {
        let first = self.program.map.range(target).start;
        if let Some(Element { array, index, .. }) = self.element(cell, target) {
            let index = self.in_register(index.into(), Register::Si);
            return self.indexed(array, index, 0);
        }
        if self.is_trusted && first < NEAR {
            let index = self.in_register(cell.into(), Register::Si);
            return self.indexed(target.at(0), index, first);
        }
        let cells = self.program.cell_count(self.function, target);
        self.load(cell.into(), Register::Si);
        if first != 0 {
            emit!(self, "subl ${first}, %esi");
            self.out.remark(format_args!("{target} starts at {first}"));
        }
        if !self.is_trusted {
            emit!(self, "cmpl ${cells}, %esi");
            self.fail_if("jae", Failure::Pointer(target));
        }
        if target.segment() == Segment::Attribute {
            self.check_room(target.ty(), Place::Register(Register::Si), Failure::Pointer(target));
        }
        self.indexed(target.at(0), Register::Si, 0)
    }

    pub fn element(&self, pointer: Addr, target: Partition) -> Option<Element> {
        let mut elements = self.step.elements.iter().copied();
        elements.find(|element| element.pointer == pointer && element.array.partition == target)
    }

    /// The cell that is `index - less` cells after `array`, which a check has shown to exist.
    fn indexed(&mut self, array: Addr, index: Register, less: u32) -> Place {
        let scale = size_of_cell(array.ty());
        let (symbol, start, base) = match array.segment() {
            Segment::Local => (String::new(), self.frame().slot(array), "%rbp".to_owned()),
            Segment::Attribute => {
                let base = self.reach_receiver(array.ty(), Register::Di);
                (String::new(), offset_in_partition(array), base.whole())
            }
            _ if self.keeps_globals() => {
                (format!("{}-.Lglobals", self.global(array)), 0, Register::GLOBALS.whole())
            }
            _ => {
                emit!(self, "leaq {}(%rip), %rdi", self.global(array));
                (String::new(), 0, "%rdi".to_owned())
            }
        };
        let index = index.whole();
        Place::Memory(match start - i64::from(less) * scale {
            0 => format!("{symbol}({base},{index},{scale})"),
            offset => format!("{symbol}{offset}({base},{index},{scale})"),
        })
    }

    /// Fails unless the receiver has a cell number `index` of this type.
    fn check_room(&mut self, ty: Type, index: Place, otherwise: Failure) {
        // Without this argument, the program is trusted or the check of the pointer has failed.
        if let Some(room) = self.frame().home(Argument::Room(ty)) {
            emit!(self, "cmpl {index}, {}", Place::in_frame(room));
            self.fail_if("jbe", otherwise);
        }
    }

    /// The register that points at the receiver's cells of this type: its own, or else `spare`.
    pub fn reach_receiver(&mut self, ty: Type, spare: Register) -> Register {
        self.plan.receiver(ty).unwrap_or_else(|| {
            emit!(self, "movq {}, {}", self.receiver(Argument::Receiver(ty)), spare.whole());
            self.out.remark(format_args!("the receiver's {ty} cells"));
            spare
        })
    }
}
