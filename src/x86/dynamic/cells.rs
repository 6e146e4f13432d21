//! The quads on heap cells. A pointer is its cell's address plus 1, and a cell is its size, its
//! slots and perhaps its allocation number. The size and the number are small integers.

use quadrille_vm::Operand;

use super::POINTER;
use crate::x86::assembly::emit;
use crate::x86::generator::Generator;
use crate::x86::registers::Register::{Ax, Di, Si};

/// From this many slots on, sizes and offsets may not fit in an instruction.
const FAR: u32 = 1 << 24;

impl Generator<'_> {
    /// Free memory is zeroed already, so the slots need no stores.
    pub fn alloc(&mut self, slots: u32, to: Operand) {
        let size = format!("movl ${slots}, %edi");
        if slots >= FAR {
            self.out.instruction(&size);
            self.call_runtime("alloc");
            return self.store(Ax, to);
        }
        let done = self.new_label("done");
        let full = self.slow_path("alloc", Some(size), Some(&done));
        let words = 1 + slots + u32::from(self.program.numbers_cells);
        emit!(self, "movq quadrille_heap_next(%rip), %rax");
        emit!(self, "leaq {}(%rax), %rdx", 8 * words);
        emit!(self, "cmpq quadrille_heap_end(%rip), %rdx");
        emit!(self, "ja {full}");
        emit!(self, "movq %rdx, quadrille_heap_next(%rip)");
        emit!(self, "movq ${}, (%rax)", 2 * slots);
        self.out.remark(format_args!("its size: {slots}"));
        if self.program.numbers_cells {
            emit!(self, "movq quadrille_allocations(%rip), %rcx");
            emit!(self, "movq %rcx, -8(%rdx)");
            self.out.remark("its number");
            emit!(self, "addq $2, quadrille_allocations(%rip)");
        }
        emit!(self, "incq %rax");
        self.out.label(done);
        self.store(Ax, to);
    }

    pub fn get(&mut self, cell: Operand, slot: u32, to: Operand) {
        self.load(cell, Di);
        let place = self.reach_slot_or_fail(slot);
        emit!(self, "movq {place}, %rax");
        self.store(Ax, to);
    }

    pub fn set(&mut self, cell: Operand, slot: u32, value: Operand) {
        self.load(value, Ax);
        self.load(cell, Di);
        let place = self.reach_slot_or_fail(slot);
        emit!(self, "movq %rax, {place}");
    }

    pub fn tag(&mut self, value: Operand, to: Operand) {
        let done = self.new_label("done");
        let slow = self.slow_path("tag", None, Some(&done));
        self.load(value, Di);
        emit!(self, "movl $2, %eax");
        self.out.remark("an integer's tag is 1");
        emit!(self, "testb $1, %dil");
        emit!(self, "jz {done}");
        let place = self.reach_slot(0, &slow);
        emit!(self, "movq {place}, %rax");
        self.out.label(done);
        self.store(Ax, to);
    }

    pub fn unbox(&mut self, value: Operand, to: Operand) {
        let done = self.new_label("done");
        let slow = self.slow_path("unbox", None, Some(&done));
        self.load(value, Di);
        emit!(self, "movq %rdi, %rax");
        emit!(self, "testb $1, %dil");
        self.out.remark("a small integer?");
        emit!(self, "jz {done}");
        let place = self.reach_slot(1, &slow);
        emit!(self, "movq 7(%rdi), %rcx");
        emit!(self, "subq $2, %rcx");
        emit!(self, "testq $~2, %rcx");
        self.out.remark("is the tag 1 or 2?");
        emit!(self, "jnz {slow}");
        emit!(self, "movq {place}, %rax");
        self.out.label(done);
        self.store(Ax, to);
    }

    pub fn grow(&mut self, cell: Operand, value: Operand, to: Operand) {
        self.load(cell, Di);
        self.load(value, Si);
        self.call_runtime("grow");
        self.store(Ax, to);
    }

    fn reach_slot_or_fail(&mut self, slot: u32) -> String {
        let failure = self.slow_path("refuse_slot", Some(format!("movl ${slot}, %esi")), None);
        self.reach_slot(slot, &failure)
    }

    /// Where `slot` of the cell in `%rdi` is. Goes to `otherwise` if there is no such place.
    fn reach_slot(&mut self, slot: u32, otherwise: &str) -> String {
        self.require_kind(POINTER, otherwise);
        let place = if slot < FAR {
            emit!(self, "cmpq ${}, -1(%rdi)", 2 * slot);
            format!("{}(%rdi)", 7 + 8 * slot)
        } else {
            emit!(self, "movabsq ${}, %rcx", 2 * u64::from(slot));
            emit!(self, "cmpq %rcx, -1(%rdi)");
            "7(%rdi,%rcx,4)".to_owned()
        };
        self.out.remark(format_args!("has it a slot {slot}?"));
        emit!(self, "jbe {otherwise}");
        place
    }
}
