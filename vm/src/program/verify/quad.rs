//! What must hold of each quad.

use super::Violation::{self, *};
use super::{Check, OpenCalls, require};
use crate::{
    ATTRIBUTE_TYPES, Addr, Content, Format, FunctionId, Operand, Partition, Program, Quad, QuadId,
    Segment, TextId, Type, Value,
};

/// The checks on one quad.
pub(super) struct QuadCheck<'a> {
    pub program: &'a Program,
    pub calls: &'a OpenCalls,
    /// Nothing may jump back into the quads before this one, which were verified on their own.
    pub first: QuadId,
    pub id: QuadId,
    pub function: FunctionId,
}

impl<'a> QuadCheck<'a> {
    pub fn run(&self) -> Check<'a> {
        let program = self.program;
        let quad = program.quad(self.id);
        require(self.function.index() < program.functions.len(), NoFunction)?;
        require((program.origin(self.id).span.file.0 as usize) < program.files.len(), NoSource)?;
        quad.reads().try_for_each(|operand| self.readable(operand))?;
        quad.writes().map_or(Ok(()), |operand| self.writable(operand))?;
        let is_passed = matches!(quad, Quad::Parameter { .. });
        let mut operands = quad.reads().chain(quad.writes());
        require(
            is_passed || operands.all(|operand| operand.ty() != Type::Reference),
            ReferenceAsValue,
        )?;
        if let Some(target) = quad.target() {
            self.jump(target)?;
        }
        let next = program.origins.get(self.id.next().index());
        let last = if self.function == FunctionId::TOP { "END" } else { "ENDFUNC" };
        require(
            !quad.falls_through() || next.is_some_and(|next| next.function == self.function),
            RunsOffEnd { name: self.name(), last },
        )?;
        self.operator(quad)
    }

    fn operator(&self, quad: Quad) -> Check<'a> {
        let name = quad.operator().1;
        let typed = |operand: Operand, ty: Type| {
            require(
                operand.ty() == ty,
                WrongType { operator: name, wanted: ty, found: operand.ty() },
            )
        };
        let all = |ty| quad.reads().chain(quad.writes()).try_for_each(|operand| typed(operand, ty));
        let ints = || all(Type::Int);
        let stores = |from: Type, to: Type| {
            require(from.converts_to(to), CannotStore { operator: name, from, to })
        };
        match quad {
            Quad::Binary { op, a, b, to } => {
                let result = op.result(a.ty(), b.ty());
                typed(to, result.ok_or(NotInCube { operator: name, a: a.ty(), b: b.ty() })?)
            }
            Quad::Not { a, to } => typed(a, Type::Bool).and(typed(to, Type::Bool)),
            Quad::Trunc { a, to } => typed(a, Type::Float).and(typed(to, Type::Int)),
            Quad::Fail { .. } | Quad::Write { format: Format::Byte, .. }
                if quad.reads().any(|operand| operand.ty() == Type::String) =>
            {
                Err(StringOperand { operator: name })
            }
            Quad::Copy { from, to } => stores(from.ty(), to.ty()),
            Quad::Ver { .. } => ints(),
            Quad::Check { message, .. } => ints().and(self.text(message)),
            Quad::Load { memory, .. } | Quad::Store { memory, .. } => {
                let is_bytes = (memory.segment(), memory.ty()) == (Segment::Global, Type::Char);
                require(is_bytes, NotByteMemory { operator: name })?;
                self.exists(memory).and(ints())
            }
            Quad::Jump { .. } => ints().and(self.outside_calls(name)),
            Quad::Alloc { .. }
            | Quad::Get { .. }
            | Quad::Set { .. }
            | Quad::Tag { .. }
            | Quad::Unbox { .. }
            | Quad::Grow { .. } => all(Type::Dynamic),
            Quad::Call { tail, .. } => {
                let has_frame = if tail { self.in_function(name) } else { Ok(()) };
                all(Type::Dynamic).and(self.outside_calls(name)).and(has_frame)
            }
            Quad::Branch { condition: value, .. }
            | Quad::Write { value, format: Format::Truth } => typed(value, Type::Bool),
            Quad::Read { to } => require(ATTRIBUTE_TYPES.contains(&to.ty()), Unreadable),
            Quad::Fail { message: text, .. } | Quad::WriteText { text, .. } => self.text(text),
            Quad::Era { function } => self.callable(function),
            Quad::This { bases } => {
                require(
                    self.program.function(self.callee(name)?).is_method,
                    ReceiverWithoutMethod,
                )?;
                let mut bases = bases
                    .into_iter()
                    .zip(ATTRIBUTE_TYPES)
                    .filter_map(|(base, ty)| Some((base?, ty)));
                bases.try_for_each(|(base, ty)| {
                    self.writable(base.into()).and(typed(base.into(), ty))
                })
            }
            Quad::Parameter { value, number, cell } => {
                let callee = self.program.function(self.callee(name)?);
                let known = callee.parameters.get(number as usize) == Some(&cell)
                    || callee.parameters.contains(&cell);
                require(known, NoSuchParameter { name: &callee.name })?;
                require(cell.ty() != Type::Dynamic, DynamicParameter)?;
                let named = match value {
                    Operand::Address(addr) => Some(addr.ty()),
                    Operand::Cell(addr) => {
                        self.program.function(self.function).variables.referent(addr)
                    }
                    _ => None,
                };
                typed(value, cell.ty()).and(require(
                    named == callee.variables.referent(cell),
                    OtherReferent { name: &callee.name },
                ))
            }
            Quad::Gosub { function } => {
                require(function == self.callee(name)?, GosubOfOtherFunction)
            }
            Quad::Return { cell, value } => self
                .in_function(name)
                .and(stores(value.ty(), cell.ty()))
                .and_then(|()| require(cell.segment() == Segment::Global, ReturnNotToGlobal)),
            Quad::EndFunc => self.in_function(name),
            Quad::Goto { .. } | Quad::End | Quad::Write { .. } => Ok(()),
        }
    }

    fn outside_calls(&self, operator: &'a str) -> Check<'a> {
        require(self.calls.at(self.id).is_none(), InsideCall { operator })
    }

    fn text(&self, text: TextId) -> Check<'a> {
        require((text.0 as usize) < self.program.texts.len(), NoSuchString)
    }

    fn name(&self) -> &'a str {
        &self.program.function(self.function).name
    }

    fn in_function(&self, operator: &'a str) -> Check<'a> {
        require(self.function != FunctionId::TOP, OutsideFunction { operator })
    }

    fn callable(&self, function: FunctionId) -> Check<'a> {
        let exists = function.index() < self.program.functions.len();
        require(exists && function != FunctionId::TOP, EraWithoutFunction)
    }

    /// The function that the newest open frame is for.
    fn callee(&self, operator: &'a str) -> Result<FunctionId, Violation<'a>> {
        match self.calls.at(self.id).map(|era| self.program.quad(era)) {
            Some(Quad::Era { function }) => self.callable(function).map(|()| function),
            _ => Err(NoEra { operator }),
        }
    }

    fn jump(&self, target: QuadId) -> Check<'a> {
        let origin = self.program.origins.get(target.index()).filter(|_| target >= self.first);
        let number = self.program.quad_number(target);
        let origin = origin.ok_or(NoSuchTarget { target: number })?;
        require(
            origin.function == self.function,
            JumpOutOfFunction { target: number, name: self.name() },
        )?;
        require(self.calls.at(target) == self.calls.at(self.id), JumpAcrossCall { target: number })
    }

    fn readable(&self, operand: Operand) -> Check<'a> {
        match operand {
            Operand::Cell(addr) | Operand::Base(addr) => self.exists(addr),
            Operand::Address(addr) => {
                let is_variable = matches!(addr.segment(), Segment::Global | Segment::Local);
                self.exists(addr).and(require(is_variable && addr.ty().is_plain(), BadReferent))
            }
            Operand::Through { cell, ty } => self.exists(cell).and(require(
                self.program.function(self.function).variables.referent(cell) == Some(ty)
                    && cell.ty() == Type::Reference
                    && ty != Type::Reference,
                NotAReference,
            )),
            Operand::Pointer { cell, target } => {
                self.exists(cell)?;
                require(cell.ty() == Type::Int, PointerNotInInt)?;
                require(target.segment() != Segment::Constant, PointerToConstant)?;
                require(target.ty().is_plain(), PointerToNonPlain)?;
                self.has_receiver(target)
            }
        }
    }

    fn writable(&self, operand: Operand) -> Check<'a> {
        self.readable(operand)?;
        let constant = match operand {
            Operand::Cell(addr) => addr.segment() == Segment::Constant,
            Operand::Pointer { .. } | Operand::Through { .. } => false,
            Operand::Base(_) | Operand::Address(_) => true,
        };
        require(!constant, WritesConstant)
    }

    fn exists(&self, addr: Addr) -> Check<'a> {
        self.has_receiver(addr.partition)?;
        if let Some(Value::Dynamic(value)) = self.program.constant(addr) {
            let is_sound = match value.content() {
                Content::Location(index) => index < self.program.locations.len(),
                content => matches!(content, Content::Int(_)),
            };
            require(is_sound, BadDynamicConstant(value))?;
        }
        if let Some(Value::String(id)) = self.program.constant(addr) {
            require(self.program.string(id).is_some(), NoSuchString)?;
        }
        let cells = self.program.cell_count(self.function, addr.partition);
        let number = self.program.map.number(addr);
        require(
            addr.index < cells,
            NoSuchCell { number, name: self.name(), cells, partition: addr.partition },
        )
    }

    fn has_receiver(&self, partition: Partition) -> Check<'a> {
        let allowed = partition.segment() != Segment::Attribute
            || self.program.function(self.function).is_method;
        require(allowed, AttributeWithoutMethod { name: self.name() })
    }
}
