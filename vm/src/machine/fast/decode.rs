//! From a quad to what its handler needs: every address becomes a place, once, before the run.

use super::cpu::Instr;
use super::micro::{Domain, Element, Micro, Mode, Path, Route, Slot};
use crate::machine::layout::Layout;
use crate::{
    Addr, BinaryOp, FrameId, FunctionId, Machine, Operand, Quad, QuadId, Segment, Type, Value,
};

pub struct Decoder<'a> {
    pub machine: &'a Machine,
    pub elements: Vec<Element>,
    pub routes: Vec<Route>,
}

impl Machine {
    /// The cell whose value is in the register for the last result whenever `quad` runs: the one
    /// that the quad before it writes, if nothing else leads here.
    pub(super) fn last_result(&self, quad: QuadId) -> Option<Addr> {
        let before = self.program.quad(QuadId(quad.0.checked_sub(1)?));
        match before.writes() {
            Some(Operand::Cell(addr))
                if before.falls_through() && !self.code.jump_targets[quad.index()] =>
            {
                Some(addr)
            }
            _ => None,
        }
    }
}

impl Decoder<'_> {
    pub fn decode(&mut self, id: QuadId) -> Micro {
        if self.machine.code.is_barrier(id) { None } else { self.micro(id) }.unwrap_or(Micro::Slow)
    }

    fn micro(&mut self, id: QuadId) -> Option<Micro> {
        let program = &self.machine.program;
        let distance = |target: QuadId| {
            i32::try_from((i64::from(target.0) - i64::from(id.0)) * size_of::<Instr>() as i64)
                .ok()
                .map(|d| d as u32)
        };
        Some(match program.quad(id) {
            Quad::Binary { op, a, b, to } => {
                let (domain, ty) = match (a.ty(), b.ty()) {
                    (Type::Float, _) | (_, Type::Float) => (Domain::Floats, Type::Float),
                    (Type::Dynamic, _) => (Domain::Dynamics, Type::Dynamic),
                    (ty, _) => (Domain::Ints, ty),
                };
                let (a, b, to) =
                    (self.source(id, a, ty)?, self.source(id, b, ty)?, self.place(id, to)?);
                self.binary(op, domain, [a, b, to])
            }
            Quad::Not { a, to } => {
                let slots = [
                    self.source(id, a, Type::Bool)?,
                    immediate(Value::Bool(false)),
                    self.place(id, to)?,
                ];
                self.binary(BinaryOp::Eq, Domain::Ints, slots)
            }
            Quad::Copy { from, to } => {
                Micro::Move { from: self.source(id, from, to.ty())?, to: self.place(id, to)? }
            }
            Quad::Ver { index, low, high } => {
                let (low, high) =
                    (self.constant(low)?.bits() as i32, self.constant(high)?.bits() as i32);
                let width = u32::try_from(i64::from(high) - i64::from(low)).ok()?;
                Micro::Ver { index: self.source(id, index, Type::Int)?, low: low as u32, width }
            }
            Quad::Check { value, limit, .. } => {
                let width = u32::try_from(self.constant(limit)?.bits() as i32).ok()?;
                Micro::Ver { index: self.source(id, value, Type::Int)?, low: 0, width }
            }
            Quad::Goto { target } => Micro::Goto { distance: distance(target)? },
            Quad::Branch { when, condition, target } => Micro::Branch {
                condition: self.source(id, condition, Type::Bool)?,
                when,
                distance: distance(target)?,
            },
            Quad::Era { .. } => {
                let (function, offset) = self.frame_opened_by(id)?;
                Micro::Era { function, offset, size: self.layout(function).size.try_into().ok()? }
            }
            Quad::Parameter { value, cell, .. } => {
                let (function, offset) = self.frame_opened_by(self.machine.calls.at(id)?)?;
                let arg = offset.checked_add(self.layout(function).offset(cell) as u32)?;
                Micro::Move {
                    from: self.source(id, value, cell.ty())?,
                    to: Slot { mode: Mode::Local, arg },
                }
            }
            Quad::Gosub { .. } => {
                let (function, offset) = self.frame_opened_by(self.machine.calls.at(id)?)?;
                Micro::Gosub {
                    offset,
                    distance: distance(program.function(function).entry)?,
                    return_to: id.next(),
                }
            }
            Quad::Return { cell, value } => Micro::Return {
                value: self.source(id, value, cell.ty())?,
                cell: self.layout(FunctionId::TOP).offset(cell) as u32,
            },
            Quad::EndFunc if program.function(program.origin(id).function).result.is_none() => {
                Micro::EndFunc
            }
            Quad::Alloc { slots, to } => Micro::Alloc { slots, to: self.place(id, to)? },
            Quad::Get { cell, slot, to } => {
                Micro::Get { cell: self.dynamic(id, cell)?, slot, to: self.place(id, to)? }
            }
            Quad::Set { cell, slot, value } => {
                Micro::Set { cell: self.dynamic(id, cell)?, slot, value: self.dynamic(id, value)? }
            }
            Quad::Tag { value, to } => {
                Micro::Tag { value: self.dynamic(id, value)?, to: self.place(id, to)? }
            }
            Quad::Unbox { value, to } => {
                Micro::Unbox { value: self.dynamic(id, value)?, to: self.place(id, to)? }
            }
            Quad::Call { callee, tail } => {
                let offset = self.layout(program.origin(id).function).size.try_into().ok()?;
                Micro::Call {
                    callee: self.dynamic(id, callee)?,
                    tail,
                    offset,
                    return_to: id.next(),
                }
            }
            _ => return None,
        })
    }

    fn dynamic(&mut self, quad: QuadId, operand: Operand) -> Option<Slot> {
        self.source(quad, operand, Type::Dynamic)
    }

    fn binary(&mut self, op: BinaryOp, domain: Domain, mut slots: [Slot; 3]) -> Micro {
        if op.is_comparison() && slots[2].mode != Mode::Local
            || slots.iter().any(|slot| matches!(slot.mode, Mode::Routed | Mode::Through))
        {
            slots = slots.map(|slot| {
                if slot.mode == Mode::Routed { slot } else { self.route(Path::Slot(slot), false) }
            });
        }
        let [a, b, to] = slots;
        Micro::Binary { op, domain, a, b, to }
    }

    fn layout(&self, function: FunctionId) -> &Layout {
        &self.machine.layouts[function.index()]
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

    /// An operand that `quad` reads as a value of type `wanted`.
    fn source(&mut self, quad: QuadId, operand: Operand, wanted: Type) -> Option<Slot> {
        if let Some(value) = self.constant(operand) {
            return Some(match (wanted, i32::try_from(value.bits() as i64)) {
                (Type::Dynamic, Ok(bits)) => Slot { mode: Mode::Signed, arg: bits as u32 },
                (Type::Dynamic, _) => self.route(Path::Constant(value.bits()), false),
                _ => immediate(value.converted(wanted)),
            });
        }
        let to_float = operand.ty() == Type::Int && wanted == Type::Float;
        let path = match self.machine.last_result(quad) {
            Some(addr) if operand == addr.into() => Path::Slot(Slot { mode: Mode::Last, arg: 0 }),
            _ => self.path(quad, operand)?,
        };
        Some(self.slot(path, to_float))
    }

    /// An operand that `quad` writes.
    fn place(&mut self, quad: QuadId, operand: Operand) -> Option<Slot> {
        let path = self.path(quad, operand)?;
        Some(self.slot(path, false))
    }

    fn slot(&mut self, path: Path, to_float: bool) -> Slot {
        match path {
            Path::Slot(slot) if !to_float => slot,
            _ => self.route(path, to_float),
        }
    }

    fn route(&mut self, path: Path, to_float: bool) -> Slot {
        self.routes.push(Route { path, to_float });
        Slot { mode: Mode::Routed, arg: self.routes.len() as u32 - 1 }
    }

    fn path(&mut self, quad: QuadId, operand: Operand) -> Option<Path> {
        let function = self.machine.program.origin(quad).function;
        let window = Layout::window(operand.ty()) as u32;
        Some(match operand {
            Operand::Cell(addr) if addr.segment() == Segment::Attribute => {
                Path::Attribute { window, index: addr.index }
            }
            Operand::Cell(addr) => Path::Slot(self.direct(function, addr)?),
            Operand::Base(_) => return None,
            Operand::Address(addr) => Path::Address(self.direct(function, addr)?.arg),
            Operand::Through { cell, .. } => {
                Path::Slot(Slot { mode: Mode::Through, ..self.direct(function, cell)? })
            }
            Operand::Pointer { cell, target } => {
                let pointer =
                    self.direct(function, cell).filter(|slot| slot.mode == Mode::Local)?.arg;
                let first = self.machine.program.map.range(target).start;
                let Some(start) = self.direct(function, target.at(0)) else {
                    return Some(Path::AttributeElement { window, pointer, first });
                };
                let owner =
                    if target.segment() == Segment::Global { FunctionId::TOP } else { function };
                let len = self.layout(owner).room[target];
                self.elements.push(Element {
                    pointer,
                    first,
                    len,
                    start: start.arg,
                    global: start.mode == Mode::Global,
                });
                Path::Slot(Slot { mode: Mode::Element, arg: self.elements.len() as u32 - 1 })
            }
        })
    }

    /// A global, or a local of `function`.
    fn direct(&self, function: FunctionId, addr: Addr) -> Option<Slot> {
        let owner = match addr.segment() {
            Segment::Global => FunctionId::TOP,
            Segment::Local => function,
            Segment::Constant | Segment::Attribute => return None,
        };
        let mode = if owner == function { Mode::Local } else { Mode::Global };
        Some(Slot { mode, arg: self.layout(owner).offset(addr) as u32 })
    }
}

fn immediate(value: Value) -> Slot {
    Slot { mode: Mode::Immediate, arg: value.bits() as u32 }
}
