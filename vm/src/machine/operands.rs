//! From an operand to its cell: `offset + (address - partition base)`.

use super::layout::{Layout, Window};
use super::{FrameId, Machine, Trap};
use crate::{Location, Operand, Partition, QuadId, Segment, Value};

impl Machine {
    /// The value of `operand` in the context of `frame`.
    pub fn read(&self, frame: FrameId, operand: Operand) -> Result<Value, Trap> {
        match operand {
            Operand::Base(addr) => Ok(Value::Int(self.program.map.number(addr) as i32)),
            Operand::Address(addr) => {
                Ok(Value::Reference(self.position(frame, addr.into())? as u32 + 1))
            }
            Operand::Cell(addr) if let Some(constant) = self.program.constant(addr) => Ok(constant),
            _ => Ok(Value::from_bits(operand.ty(), self.cells[self.position(frame, operand)?])),
        }
    }

    pub(super) fn int(&self, operand: Operand) -> Result<i32, Trap> {
        Ok(self.read(self.stacks.current(), operand)?.bits() as i32)
    }

    pub(super) fn reachable_location(&self, index: usize) -> Option<&Location> {
        self.program.locations()[..self.reachable_locations].get(index)
    }

    /// Where a `JUMP` to location `index` goes.
    pub(crate) fn landing(&self, index: i32) -> Result<QuadId, Trap> {
        let function = |quad| self.program.origin(quad).function;
        let location = self.reachable_location(index as usize).map(|location| location.quad);
        location
            .filter(|&quad| function(quad) == function(self.pc()))
            .ok_or(Trap::WildJump { index })
    }

    pub(super) fn write(&mut self, to: Operand, value: Value) -> Result<(), Trap> {
        let position = self.position(self.stacks.current(), to)?;
        self.cells[position] = value.converted(to.ty()).bits();
        Ok(())
    }

    /// Which of `cells` an operand means in the context of `frame`. Constants are not among them.
    pub(super) fn position(&self, frame: FrameId, operand: Operand) -> Result<usize, Trap> {
        match operand {
            Operand::Through { cell, .. } => {
                let position = (self.read(frame, cell.into())?.bits() as usize).checked_sub(1);
                position.filter(|&position| position < self.top()).ok_or(Trap::NoReferent)
            }
            Operand::Cell(addr) | Operand::Base(addr) | Operand::Address(addr) => {
                self.window(frame, addr.partition).position(addr.index).ok_or(Trap::NoReceiver)
            }
            Operand::Pointer { cell, target } => {
                let number = self.read(frame, cell.into())?.bits() as u32;
                let index = number.wrapping_sub(self.program.map.range(target).start);
                let window = self.window(frame, target);
                window.position(index).ok_or(match target.segment() {
                    Segment::Attribute if window.len == 0 => Trap::NoReceiver,
                    _ => Trap::WildPointer { number: number as i32 },
                })
            }
        }
    }

    /// The cells that `partition` stands for in the context of `frame`.
    pub(super) fn window(&self, frame: FrameId, partition: Partition) -> Window {
        let frame = self.stacks.frame(if partition.segment() == Segment::Global {
            FrameId::TOP
        } else {
            frame
        });
        if partition.segment() == Segment::Attribute
            && self.program.function(frame.function).is_method
        {
            return Window::from_bits(
                self.cells[frame.start as usize + Layout::window(partition.ty())],
            );
        }
        let run = self.layouts[frame.function.index()].run(partition);
        Window { start: frame.start + run.start as u32, len: run.len() as u32 }
    }
}
