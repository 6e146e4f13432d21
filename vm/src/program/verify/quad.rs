//! What must hold of each quad.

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

impl QuadCheck<'_> {
    pub fn run(&self) -> Check {
        let program = self.program;
        let quad = program.quad(self.id);
        require(self.function.index() < program.functions.len(), || {
            "this quad is in no function".to_owned()
        })?;
        require((program.origin(self.id).span.file.0 as usize) < program.files.len(), || {
            "this quad has no source".to_owned()
        })?;
        quad.reads().try_for_each(|operand| self.readable(operand))?;
        quad.writes().map_or(Ok(()), |operand| self.writable(operand))?;
        let is_passed = matches!(quad, Quad::Parameter { .. });
        let mut operands = quad.reads().chain(quad.writes());
        require(is_passed || operands.all(|operand| operand.ty() != Type::Reference), || {
            "a reference can only be passed on: write `*p` for the cell that it names".to_owned()
        })?;
        if let Some(target) = quad.target() {
            self.jump(target)?;
        }
        let next = program.origins.get(self.id.next().index());
        require(
            !quad.falls_through() || next.is_some_and(|next| next.function == self.function),
            || {
                let last = if self.function == FunctionId::TOP { "END" } else { "ENDFUNC" };
                format!(
                    "the run would go past the last quad of `{}`: it needs an {last}",
                    self.name()
                )
            },
        )?;
        self.operator(quad)
    }

    fn operator(&self, quad: Quad) -> Check {
        let name = quad.operator().1;
        let typed = |operand: Operand, ty: Type| {
            require(operand.ty() == ty, || {
                format!("`{name}` needs {ty} here, not {}", operand.ty())
            })
        };
        let all = |ty| quad.reads().chain(quad.writes()).try_for_each(|operand| typed(operand, ty));
        let ints = || all(Type::Int);
        let stores = |from: Type, to: Type| {
            require(from.converts_to(to), || format!("`{name}` cannot store {from} in {to}"))
        };
        match quad {
            Quad::Binary { op, a, b, to } => {
                let result = op.result(a.ty(), b.ty());
                typed(
                    to,
                    result.ok_or_else(|| {
                        format!("`{name}` does not take {} and {}", a.ty(), b.ty())
                    })?,
                )
            }
            Quad::Not { a, to } => typed(a, Type::Bool).and(typed(to, Type::Bool)),
            Quad::Trunc { a, to } => typed(a, Type::Float).and(typed(to, Type::Int)),
            Quad::Fail { .. } | Quad::Write { format: Format::Byte, .. }
                if quad.reads().any(|operand| operand.ty() == Type::String) =>
            {
                Err(format!("`{name}` does not take a string value"))
            }
            Quad::Copy { from, to } => stores(from.ty(), to.ty()),
            Quad::Ver { .. } => ints(),
            Quad::Check { message, .. } => ints().and(self.text(message)),
            Quad::Load { memory, .. } | Quad::Store { memory, .. } => {
                let is_bytes = (memory.segment(), memory.ty()) == (Segment::Global, Type::Char);
                require(is_bytes, || format!("`{name}` needs a global char array"))?;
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
            Quad::Read { to } => require(ATTRIBUTE_TYPES.contains(&to.ty()), || {
                "`read` takes an int, a float or a char".to_owned()
            }),
            Quad::Fail { message: text, .. } | Quad::WriteText { text, .. } => self.text(text),
            Quad::Era { function } => {
                let known =
                    function != FunctionId::TOP && function.index() < self.program.functions.len();
                require(known, || "`ERA` needs a function".to_owned())
            }
            Quad::This { bases } => {
                require(self.program.function(self.callee(name)?).is_method, || {
                    "only a method has a receiver".to_owned()
                })?;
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
                require(known, || format!("`{}` has no such parameter", callee.name))?;
                require(cell.ty() != Type::Dynamic, || {
                    "dynamic values are passed in globals".to_owned()
                })?;
                let named = match value {
                    Operand::Address(addr) => Some(addr.ty()),
                    Operand::Cell(addr) => {
                        self.program.function(self.function).variables.referent(addr)
                    }
                    _ => None,
                };
                typed(value, cell.ty()).and(require(
                    named == callee.variables.referent(cell),
                    || {
                        format!(
                            "this parameter of `{}` is a reference to another type",
                            callee.name
                        )
                    },
                ))
            }
            Quad::Gosub { function } => require(function == self.callee(name)?, || {
                "this `GOSUB` and its `ERA` name different functions".to_owned()
            }),
            Quad::Return { cell, value } => {
                self.in_function(name).and(stores(value.ty(), cell.ty())).and_then(|()| {
                    require(cell.segment() == Segment::Global, || {
                        "a result goes to a global cell".to_owned()
                    })
                })
            }
            Quad::EndFunc => self.in_function(name),
            Quad::Goto { .. } | Quad::End | Quad::Write { .. } => Ok(()),
        }
    }

    fn outside_calls(&self, operator: &str) -> Check {
        require(self.calls.at(self.id).is_none(), || {
            format!("`{operator}` cannot stand between an `ERA` and its `GOSUB`")
        })
    }

    fn text(&self, text: TextId) -> Check {
        require((text.0 as usize) < self.program.texts.len(), || {
            "there is no such string".to_owned()
        })
    }

    fn name(&self) -> &str {
        &self.program.function(self.function).name
    }

    fn in_function(&self, operator: &str) -> Check {
        require(self.function != FunctionId::TOP, || {
            format!("`{operator}` stands outside any function")
        })
    }

    /// The function that the newest open frame is for.
    fn callee(&self, operator: &str) -> Result<FunctionId, String> {
        match self.calls.at(self.id).map(|era| self.program.quad(era)) {
            Some(Quad::Era { function }) => Ok(function),
            _ => Err(format!("`{operator}` has no `ERA` before it")),
        }
    }

    fn jump(&self, target: QuadId) -> Check {
        let origin = self.program.origins.get(target.index()).filter(|_| target >= self.first);
        let origin = origin.ok_or_else(|| format!("there is no quad {target} to go to"))?;
        require(origin.function == self.function, || {
            format!("quad {target} is outside `{}`", self.name())
        })?;
        require(self.calls.at(target) == self.calls.at(self.id), || {
            format!(
                "the jump to quad {target} goes into or out of a call, between its `ERA` and its `GOSUB`"
            )
        })
    }

    fn readable(&self, operand: Operand) -> Check {
        match operand {
            Operand::Cell(addr) | Operand::Base(addr) => self.exists(addr),
            Operand::Address(addr) => {
                let is_variable = matches!(addr.segment(), Segment::Global | Segment::Local);
                self.exists(addr).and(require(is_variable && addr.ty().is_plain(), || {
                    "a reference names a global or local int, float, char or bool".to_owned()
                }))
            }
            Operand::Through { cell, ty } => self.exists(cell).and(require(
                self.program.function(self.function).variables.referent(cell) == Some(ty)
                    && cell.ty() == Type::Reference
                    && ty != Type::Reference,
                || "`*` goes before a parameter that is a reference".to_owned(),
            )),
            Operand::Pointer { cell, target } => {
                self.exists(cell)?;
                require(cell.ty() == Type::Int, || "a pointer is held in an int cell".to_owned())?;
                require(target.segment() != Segment::Constant, || {
                    "a pointer cannot lead to a constant".to_owned()
                })?;
                require(target.ty().is_plain(), || {
                    "a pointer leads to an int, float, char or bool".to_owned()
                })?;
                self.has_receiver(target)
            }
        }
    }

    fn writable(&self, operand: Operand) -> Check {
        self.readable(operand)?;
        let constant = match operand {
            Operand::Cell(addr) => addr.segment() == Segment::Constant,
            Operand::Pointer { .. } | Operand::Through { .. } => false,
            Operand::Base(_) | Operand::Address(_) => true,
        };
        require(!constant, || "a constant cannot be written".to_owned())
    }

    fn exists(&self, addr: Addr) -> Check {
        self.has_receiver(addr.partition)?;
        if let Some(Value::Dynamic(value)) = self.program.constant(addr) {
            let is_sound = match value.content() {
                Content::Location(index) => index < self.program.locations.len(),
                content => matches!(content, Content::Int(_)),
            };
            require(is_sound, || {
                format!("the constant {value} is neither an integer nor one of the locations")
            })?;
        }
        if let Some(Value::String(id)) = self.program.constant(addr) {
            require(self.program.string(id).is_some(), || "there is no such string".to_owned())?;
        }
        let cells = self.program.cell_count(self.function, addr.partition);
        require(addr.index < cells, || {
            let number = self.program.map.number(addr);
            format!(
                "there is no cell at address {number}: `{}` has {cells} {} cells",
                self.name(),
                addr.partition
            )
        })
    }

    fn has_receiver(&self, partition: Partition) -> Check {
        let allowed = partition.segment() != Segment::Attribute
            || self.program.function(self.function).is_method;
        require(allowed, || format!("`{}` is no method, so it has no attributes", self.name()))
    }
}
