//! One quad at a time: the machine's meaning, written plainly.
//!
//! Invariant: a quad that cannot finish changes nothing, so it can be looked at or tried again.

use std::io::Write;

use super::{FrameId, Input, Machine, Stop, Trap, output};
use crate::{ATTRIBUTE_TYPES, Addr, Format, FunctionId, Operand, Quad, QuadId, Type, Value};

/// How many spare cells the stack gets when it grows.
const GROWTH: usize = 4096;

impl Machine {
    /// Runs the next quad.
    pub(super) fn step(&mut self, input: &Input, out: &mut dyn Write) -> Result<(), Stop> {
        let (pc, frame) = (self.progress.pc, self.stacks.current());
        let mut next = pc.next();
        match self.program.quad(pc) {
            Quad::Binary { op, a, b, to } if a.ty() == Type::Dynamic => {
                let result = self.compute(op, a, b)?;
                self.write(to, result)?;
            }
            Quad::Binary { op, a, b, to } => {
                let (a, b) = (self.read(frame, a)?, self.read(frame, b)?);
                let result = op
                    .apply(a, b)
                    .ok_or(Trap::DivisionByZero { op, dividend: (a.bits() as i32).into() })?;
                self.write(to, result)?;
            }
            Quad::Not { a, to } => {
                self.write(to, Value::Bool(self.read(frame, a)? == Value::Bool(false)))?
            }
            Quad::Trunc { a, to } => self.write(to, self.read(frame, a)?.truncated())?,
            Quad::Copy { from, to } => self.write(to, self.read(frame, from)?)?,
            Quad::Ver { index, low, high } => {
                let (index, low, high) = (self.int(index)?, self.int(low)?, self.int(high)?);
                if !(low..=high).contains(&index) {
                    return Err(Trap::OutOfBounds { index, low, high }.into());
                }
            }
            Quad::Check { value, limit, message } => {
                let value = self.int(value)?;
                if !(0..=self.int(limit)?).contains(&value) {
                    return Err(Trap::Failed(self.failure(message, &[Value::Int(value)])).into());
                }
            }
            Quad::Load { width, memory, offset, to } => {
                self.write(to, Value::Int(self.load_bytes(self.bytes(width, memory, offset)?)))?;
            }
            Quad::Store { width, value, memory, offset } => {
                self.store_bytes(self.bytes(width, memory, offset)?, width, self.int(value)?);
            }

            Quad::Goto { target } => next = target,
            Quad::Jump { index } => next = self.landing(self.int(index)?)?,
            Quad::Branch { when, condition, target } => {
                if self.read(frame, condition)? == Value::Bool(when) {
                    next = target;
                }
            }
            Quad::End => {
                self.progress.bytes_written +=
                    output::print(out, &[self.program.dialect.farewell.as_bytes()])?;
                self.progress.ended = true;
                next = pc;
            }
            Quad::Fail { message, values } => {
                let values: Result<Vec<_>, _> =
                    values.into_iter().flatten().map(|value| self.read(frame, value)).collect();
                return Err(Trap::Failed(self.failure(message, &values?)).into());
            }

            Quad::Era { function } => self.open_frame(self.program.callee(function))?,
            Quad::This { bases } => self.set_receiver(frame, bases)?,
            Quad::Parameter { value, cell, .. } => {
                let position = self.position(self.stacks.newest(), cell.into())?;
                self.cells[position] = self.read(frame, value)?.bits();
            }
            Quad::Gosub { function } => {
                self.stacks.enter(
                    next,
                    self.stacks.frame(frame).start as usize,
                    self.progress.steps,
                );
                next = self.program.function(self.program.callee(function)).entry;
            }
            Quad::Return { cell, value } => {
                self.write(cell.into(), self.read(frame, value)?)?;
                next = self.leave();
            }
            Quad::EndFunc => {
                let function = self.program.function(self.stacks.frame(frame).function);
                if function.result.is_some() {
                    return Err(
                        Trap::NoResult { function: crate::printable(&function.name) }.into()
                    );
                }
                next = self.leave();
            }

            Quad::Alloc { slots, to } => {
                let cell = self.allocate(slots as usize)?;
                self.write(to, Value::Dynamic(cell))?;
            }
            Quad::Get { cell, slot, to } => {
                self.write(
                    to,
                    Value::from_bits(Type::Dynamic, self.heap.words[self.word(cell, slot)?]),
                )?;
            }
            Quad::Set { cell, slot, value } => {
                let word = self.word(cell, slot)?;
                self.heap.words[word] = self.read(frame, value)?.bits();
            }
            Quad::Tag { value, to } => self.write(to, Value::Dynamic(self.tag(value)?))?,
            Quad::Unbox { value, to } => self.write(to, Value::Dynamic(self.unbox(value)?))?,
            Quad::Grow { cell, value, to } => {
                let grown = self.grow(cell, value)?;
                self.write(to, Value::Dynamic(grown))?;
            }
            Quad::Call { callee, tail } => next = self.call(callee, tail)?,

            Quad::Write { value, format } => {
                let printed = match (self.read(frame, value)?, format) {
                    (Value::Dynamic(value), Format::Byte) => {
                        output::print(out, &[&[self.printable_number(value) as u8]])
                    }
                    (Value::Dynamic(value), _) => {
                        output::print(out, &[self.printed(value).as_bytes(), output::end(format)])
                    }
                    (value, _) => output::value(out, &self.program, value, format),
                };
                self.progress.bytes_written += printed?;
            }
            Quad::WriteText { text, line } => {
                self.progress.bytes_written += output::text(out, &self.program, text, line)?;
            }
            Quad::Read { to } => self.read_input(to, input, out)?,
        }
        self.progress.pc = next;
        self.progress.steps += 1;
        Ok(())
    }

    /// The position after the last cell of the newest frame.
    pub(super) fn top(&self) -> usize {
        let newest = self.stacks.frame(self.stacks.newest());
        newest.start as usize + self.layouts[newest.function.index()].size
    }

    pub(super) fn open_frame(&mut self, function: FunctionId) -> Result<(), Trap> {
        let start = self.top();
        self.clear_frame(function, start)?;
        self.stacks.open(function, start);
        Ok(())
    }

    /// Finds room for a frame of `function` from position `start` on, and zeroes it.
    pub(super) fn clear_frame(&mut self, function: FunctionId, start: usize) -> Result<(), Trap> {
        let end = start + self.layouts[function.index()].size;
        let out_of_memory =
            Trap::OutOfMemory { limit: self.limits.max_memory, depth: self.depth() };
        // The system may refuse memory before our own limit does.
        let fits = self.stacks.charge(end) <= self.room_for_frames()
            && self.cells.try_reserve((end + GROWTH).saturating_sub(self.cells.len())).is_ok()
            && self.stacks.offsets.try_reserve(1).is_ok()
            && self.stacks.contexts.try_reserve(1).is_ok();
        if !fits {
            return Err(out_of_memory);
        }
        if self.cells.len() < end + GROWTH / 2 {
            self.cells.resize(end + GROWTH, 0);
        }
        self.cells[start..end].fill(0);
        Ok(())
    }

    fn set_receiver(&mut self, frame: FrameId, bases: [Option<Addr>; 3]) -> Result<(), Trap> {
        let mut windows = [0; ATTRIBUTE_TYPES.len()];
        for (window, base) in windows.iter_mut().zip(bases) {
            if let Some(base) = base {
                *window = self
                    .window(frame, base.partition)
                    .skip(base.index)
                    .ok_or(Trap::NoReceiver)?
                    .bits();
            }
        }
        let start = self.stacks.frame(self.stacks.newest()).start as usize;
        self.cells[start..][..windows.len()].copy_from_slice(&windows);
        Ok(())
    }

    fn leave(&mut self) -> QuadId {
        self.stacks.leave().expect("the verifier keeps returns inside functions").return_to
    }

    fn read_input(&mut self, to: Operand, input: &Input, out: &mut dyn Write) -> Result<(), Stop> {
        let dialect = &self.program.dialect;
        if !self.progress.prompted {
            self.progress.bytes_written += output::print(out, &[dialect.prompt.as_bytes()])?;
            self.progress.prompted = true;
        }
        let (value, after) = input.read(self.progress.bytes_read, to.ty())?;
        self.write(to, value)?;
        self.progress.bytes_read = after;
        self.progress.prompted = false;
        Ok(())
    }
}
