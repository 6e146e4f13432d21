//! From a quad to what its handler needs: every address becomes a place, once, before the run.

use super::cpu::Instr;
use super::micro::{Domain, Element, Kind, Micro, Mode, Receiver, Slot, Tables};
use crate::machine::layout::{Layout, Window};
use crate::{
    Addr, BinaryOp, FrameId, FunctionId, Machine, Operand, Partition, Quad, QuadId, Segment, Type,
    Value, Width,
};

/// How far back a result is looked for, past quads that write no cell.
const LOOK_BACK: u32 = 4;

pub struct Decoder<'a> {
    pub machine: &'a Machine,
    pub tables: Tables,
}

impl Machine {
    /// The cell whose value is in the register for the last result whenever `quad` runs: the one
    /// that was written just before, if nothing else leads here.
    pub(super) fn last_result(&self, quad: QuadId) -> Option<Addr> {
        for before in (quad.0.saturating_sub(LOOK_BACK)..quad.0).rev().map(QuadId) {
            if self.code.is_jump_target(before.next()) {
                return None;
            }
            match (self.program.quad(before), self.program.quad(before).writes()) {
                (Quad::Ver { .. } | Quad::Check { .. } | Quad::Set { .. }, _) => {}
                (quad, Some(Operand::Cell(addr))) if quad.falls_through() => return Some(addr),
                _ => return None,
            }
        }
        None
    }
}

impl Decoder<'_> {
    pub fn decode(&mut self, id: QuadId) -> Micro {
        let decoded = if self.machine.code.is_barrier(id) { None } else { self.fields(id) };
        let (kind, slots) = decoded.unwrap_or((Kind::Slow, Default::default()));
        Micro { kind, slots }
    }

    fn fields(&mut self, id: QuadId) -> Option<(Kind, [Slot; 3])> {
        let (program, calls) = (&self.machine.program, &self.machine.calls);
        let (function, unused) = (program.origin(id).function, Slot::default());
        let distance = |target: QuadId| {
            let bytes = (i64::from(target.0) - i64::from(id.0)) * size_of::<Instr>() as i64;
            i32::try_from(bytes).ok().map(|bytes| Slot::from(bytes as u32))
        };
        // A profile counts calls in `step`.
        let is_counted = self.machine.profile.is_some();
        Some(match program.quad(id) {
            Quad::Gosub { .. } | Quad::Call { .. } if is_counted => return None,
            Quad::Binary { op, a, b, to } => self.binary(id, op, [a, b, to])?,
            Quad::Not { a, to } => {
                let slots = [self.read(id, a)?, 0.into(), self.place(id, to)?];
                (Kind::Binary(BinaryOp::Eq, Domain::Ints), slots)
            }
            Quad::Trunc { a, to } => {
                (Kind::Trunc, [self.read(id, a)?, unused, self.place(id, to)?])
            }
            Quad::Copy { from, to } => {
                (Kind::Move, [self.source(id, from, to.ty())?, unused, self.place(id, to)?])
            }
            Quad::Ver { index, low, high } => self.ver(id, index, self.int(low)?, high)?,
            Quad::Check { value, limit, .. } => self.ver(id, value, 0, limit)?,
            Quad::Load { width, memory, offset, to } => (
                if width == Width::Word { Kind::LoadWord } else { Kind::LoadByte },
                [self.read(id, offset)?, self.memory(memory)?, self.place(id, to)?],
            ),
            Quad::Store { width, value, memory, offset } => (
                if width == Width::Word { Kind::StoreWord } else { Kind::StoreByte },
                [self.read(id, offset)?, self.memory(memory)?, self.read(id, value)?],
            ),
            Quad::Jump { index } => {
                (Kind::Jump, [self.read(id, index)?, function.0.into(), unused])
            }
            Quad::Goto { target } => (Kind::Goto, [unused, unused, distance(target)?]),
            Quad::Branch { when, condition, target } => (
                Kind::Branch,
                [self.read(id, condition)?, u32::from(when).into(), distance(target)?],
            ),
            Quad::Era { .. } => {
                let (callee, offset) = self.frame_opened_by(id)?;
                (Kind::Era, [callee.0, offset, self.size(callee)?].map(Slot::from))
            }
            Quad::This { bases } => {
                let (_, offset) = self.frame_opened_by(calls.at(id)?)?;
                let [ints, floats, chars] = bases.map(|base| self.receiver(function, base));
                let number = add(&mut self.tables.receivers, [ints?, floats?, chars?]);
                (Kind::This, [number.into(), offset.into(), unused])
            }
            Quad::Parameter { value, cell, .. } => {
                let (callee, offset) = self.frame_opened_by(calls.at(id)?)?;
                let to = offset.checked_add(self.layout(callee).offset(cell) as u32)?;
                (Kind::Move, [self.source(id, value, cell.ty())?, unused, slot(Mode::Local, to)])
            }
            Quad::Gosub { .. } => {
                let (callee, offset) = self.frame_opened_by(calls.at(id)?)?;
                let entry = distance(program.function(callee).entry)?;
                (Kind::Gosub, [offset.into(), id.next().0.into(), entry])
            }
            Quad::Return { cell, value } => {
                let global = self.layout(FunctionId::TOP).offset(cell) as u32;
                (Kind::Return, [self.source(id, value, cell.ty())?, unused, global.into()])
            }
            Quad::EndFunc if program.function(function).result.is_none() => {
                (Kind::EndFunc, [unused; 3])
            }
            Quad::Alloc { slots, to } => {
                let is_numbered = u32::from(program.numbers_cells);
                (Kind::Alloc, [slots.into(), is_numbered.into(), self.place(id, to)?])
            }
            Quad::Get { cell, slot, to } => {
                (Kind::Get, [self.read(id, cell)?, slot.into(), self.place(id, to)?])
            }
            Quad::Set { cell, slot, value } => {
                (Kind::Set, [self.read(id, cell)?, slot.into(), self.read(id, value)?])
            }
            Quad::Tag { value, to } => {
                (Kind::Tag, [self.read(id, value)?, unused, self.place(id, to)?])
            }
            Quad::Unbox { value, to } => {
                (Kind::Unbox, [self.read(id, value)?, unused, self.place(id, to)?])
            }
            Quad::Call { callee, tail } => {
                let slots =
                    [self.read(id, callee)?, self.size(function)?.into(), id.next().0.into()];
                (if tail { Kind::TailCall } else { Kind::Call }, slots)
            }
            Quad::Write { value, format } => {
                let format = add(&mut self.tables.formats, (value.ty(), format));
                (Kind::Write, [self.read(id, value)?, format.into(), unused])
            }
            Quad::WriteText { text, line } => {
                (Kind::WriteText, [text.0, line.into(), 0].map(Slot::from))
            }
            _ => return None,
        })
    }

    /// Puts an operator in canonical form (`1 + a` as `a + 1`, `a - 1` as `a + -1`), so that fewer
    /// superinstructions cover all cases.
    fn binary(
        &mut self,
        id: QuadId,
        op: BinaryOp,
        [a, b, to]: [Operand; 3],
    ) -> Option<(Kind, [Slot; 3])> {
        let (domain, ty) = match (a.ty(), b.ty()) {
            (Type::Float, _) | (_, Type::Float) => (Domain::Floats, Type::Float),
            (Type::Dynamic, _) => (Domain::Dynamics, Type::Dynamic),
            (ty, _) => (Domain::Ints, ty),
        };
        let (a, b) = (self.source(id, a, ty)?, self.source(id, b, ty)?);
        let rank = |slot: Slot| {
            if slot.is_last || slot.via_last {
                return 0;
            }
            match slot.mode {
                Mode::Immediate | Mode::Signed => 3,
                Mode::Local => 2,
                _ => 1,
            }
        };
        let (op, a, b) = if let Some(mirrored) = op.mirrored()
            && rank(b) < rank(a)
        {
            (mirrored, b, a)
        } else if (op, domain, b.mode) == (BinaryOp::Sub, Domain::Ints, Mode::Immediate) {
            (BinaryOp::Add, a, b.arg.wrapping_neg().into())
        } else {
            (op, a, b)
        };
        Some((Kind::Binary(op, domain), [a, b, self.place(id, to)?]))
    }

    fn ver(
        &mut self,
        id: QuadId,
        index: Operand,
        low: i32,
        high: Operand,
    ) -> Option<(Kind, [Slot; 3])> {
        let width = u32::try_from(i64::from(self.int(high)?) - i64::from(low)).ok()?;
        Some((Kind::Ver, [self.read(id, index)?, (low as u32).into(), width.into()]))
    }

    /// Byte memory goes from `first` to the end of its partition.
    fn memory(&mut self, first: Addr) -> Option<Slot> {
        let cells = self.cells(FunctionId::TOP, first.partition).skip(first.index)?;
        Some(add(&mut self.tables.memories, cells).into())
    }

    fn receiver(&self, function: FunctionId, base: Option<Addr>) -> Option<Receiver> {
        let Some(base) = base else { return Some(Receiver::Global(Window::from_bits(0))) };
        let cells = || self.cells(function, base.partition).skip(base.index);
        Some(match self.direct(function, base).map(|slot| slot.mode) {
            None => Receiver::Own(base.index),
            Some(Mode::Global) => Receiver::Global(cells()?),
            Some(_) => Receiver::Local(cells()?),
        })
    }

    fn layout(&self, function: FunctionId) -> &Layout {
        &self.machine.layouts[function.index()]
    }

    fn size(&self, function: FunctionId) -> Option<u32> {
        self.layout(function).size.try_into().ok()
    }

    fn callee(&self, era: QuadId) -> Option<FunctionId> {
        let Quad::Era { function } = self.machine.program.quad(era) else { return None };
        Some(self.machine.program.callee(function))
    }

    /// The function that `era` opens a frame for, and where that frame starts from the current one:
    /// after it, and after the frames of the calls whose arguments are still being worked out.
    fn frame_opened_by(&self, era: QuadId) -> Option<(FunctionId, u32)> {
        let mut offset = self.layout(self.machine.program.origin(era).function).size;
        for outer in
            std::iter::successors(self.machine.calls.at(era), |&inner| self.machine.calls.at(inner))
        {
            offset += self.layout(self.callee(outer)?).size;
        }
        Some((self.callee(era)?, offset.try_into().ok()?))
    }

    fn constant(&self, operand: Operand) -> Option<Value> {
        match operand {
            Operand::Cell(addr) => self.machine.program.constant(addr),
            Operand::Base(_) => self.machine.read(FrameId::TOP, operand).ok(),
            Operand::Address(addr) if addr.segment() == Segment::Global => {
                self.machine.read(FrameId::TOP, operand).ok()
            }
            _ => None,
        }
    }

    fn int(&self, operand: Operand) -> Option<i32> {
        Some(self.constant(operand)?.bits() as i32)
    }

    fn read(&mut self, quad: QuadId, operand: Operand) -> Option<Slot> {
        self.source(quad, operand, operand.ty())
    }

    /// An operand that `quad` reads as a value of type `wanted`.
    fn source(&mut self, quad: QuadId, operand: Operand, wanted: Type) -> Option<Slot> {
        if let Some(value) = self.constant(operand) {
            return Some(match (wanted, i32::try_from(value.bits() as i64)) {
                (Type::Dynamic, Ok(bits)) => slot(Mode::Signed, bits as u32),
                (Type::Dynamic, _) => {
                    slot(Mode::Wide, add(&mut self.tables.constants, value.bits()))
                }
                _ => slot(Mode::Immediate, value.converted(wanted).bits() as u32),
            });
        }
        Some(Slot {
            is_last: self.machine.last_result(quad).is_some_and(|addr| operand == addr.into()),
            to_float: operand.ty() == Type::Int && wanted == Type::Float,
            ..self.place(quad, operand)?
        })
    }

    /// An operand that is no constant.
    fn place(&mut self, quad: QuadId, operand: Operand) -> Option<Slot> {
        let function = self.machine.program.origin(quad).function;
        let window = Layout::window(operand.ty()) as u32;
        Some(match operand {
            Operand::Cell(addr) if addr.segment() == Segment::Attribute => {
                slot(Mode::Attribute, addr.index.checked_mul(4)? + window)
            }
            Operand::Cell(addr) => self.direct(function, addr)?,
            Operand::Base(_) => return None,
            Operand::Address(addr) => slot(Mode::Address, self.direct(function, addr)?.arg),
            Operand::Through { cell, .. } => slot(Mode::Through, self.direct(function, cell)?.arg),
            Operand::Pointer { cell, target } => {
                let pointer =
                    self.direct(function, cell).filter(|slot| slot.mode == Mode::Local)?.arg;
                let first = self.machine.program.map.range(target).start;
                let (mode, cells, global) = match self.direct(function, target.at(0)) {
                    Some(base) => {
                        (Mode::Element, self.cells(function, target), base.mode == Mode::Global)
                    }
                    None => (Mode::AttributeElement, Window { start: window, len: 0 }, false),
                };
                let number =
                    add(&mut self.tables.elements, Element { pointer, first, cells, global });
                Slot {
                    via_last: self.machine.last_result(quad) == Some(cell),
                    ..slot(mode, number)
                }
            }
        })
    }

    /// Where the cells of a global or local `partition` lie in their frame.
    fn cells(&self, function: FunctionId, partition: Partition) -> Window {
        let owner = if partition.segment() == Segment::Global { FunctionId::TOP } else { function };
        let run = self.layout(owner).run(partition);
        Window { start: run.start as u32, len: run.len() as u32 }
    }

    /// A global, or a local of `function`.
    fn direct(&self, function: FunctionId, addr: Addr) -> Option<Slot> {
        let owner = match addr.segment() {
            Segment::Global => FunctionId::TOP,
            Segment::Local => function,
            Segment::Constant | Segment::Attribute => return None,
        };
        let mode = if owner == function { Mode::Local } else { Mode::Global };
        Some(slot(mode, self.layout(owner).offset(addr) as u32))
    }
}

fn slot(mode: Mode, arg: u32) -> Slot {
    Slot { mode, ..arg.into() }
}

/// Adds a row to a table, and gives its number.
fn add<T>(table: &mut Vec<T>, row: T) -> u32 {
    table.push(row);
    table.len() as u32 - 1
}
