//! The verifier. What it accepts, the machine and the back end may rely on:
//!
//! - every address names a cell that exists, of a type that its operator takes;
//! - control stays among one function's quads, except by `GOSUB` and the way back;
//! - a reference is only ever passed down, so the cell that it names outlives it;
//! - `ERA` and `GOSUB` nest like brackets, and no jump crosses a bracket. So the frames that are
//!   open at a quad, and with them the place of the newest, are known before the run.

use super::{ATTRIBUTE_TYPES, Format, Function, FunctionId, Mark, Operand, Program, Quad, QuadId};
use crate::{Addr, Content, Partition, Segment, Span, TextId, Type, Value};

/// Why a program cannot run.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
#[non_exhaustive]
pub struct VerifyError {
    /// The source of the quad or function at fault.
    pub span: Span,
    /// What is wrong with it.
    pub message: String,
}

/// For each quad, the `ERA` of the newest frame that is open but not yet called when it runs.
#[derive(Clone, Debug, Default)]
pub struct OpenCalls(Vec<Option<QuadId>>);

impl OpenCalls {
    /// The `ERA` that a `THIS`, `PARAMETER` or `GOSUB` at `quad` belongs to. For an `ERA`, that of
    /// the call among whose arguments it stands.
    pub fn at(&self, quad: QuadId) -> Option<QuadId> {
        self.0[quad.index()]
    }

    pub(crate) fn truncate(&mut self, quads: usize) {
        self.0.truncate(quads);
    }
}

type Check = Result<(), String>;

fn require(holds: bool, message: impl FnOnce() -> String) -> Check {
    if holds { Ok(()) } else { Err(message()) }
}

impl Program {
    /// Checks the whole program, and pairs each `ERA` with the rest of its call.
    pub fn verify(&self) -> Result<OpenCalls, VerifyError> {
        let mut calls = OpenCalls::default();
        self.verify_since(&Mark::default(), &mut calls)?;
        Ok(calls)
    }

    /// Checks only what was added since `mark`, for which `calls` holds.
    pub(crate) fn verify_since(
        &self,
        mark: &Mark,
        calls: &mut OpenCalls,
    ) -> Result<(), VerifyError> {
        let first = mark.next_quad();
        for (id, function) in self.functions().skip(mark.functions) {
            let fault = |message| VerifyError { span: function.span, message };
            self.verify_function(id, function, first).map_err(fault)?;
        }
        for &(id, old) in &self.replacements[mark.replacements..] {
            let (old, new) = (self.function(old), self.function(self.callee(id)));
            let same = (&old.parameters, old.result, old.is_method)
                == (&new.parameters, new.result, new.is_method);
            require(same && self.callee(id) != FunctionId::TOP, || {
                format!("`{}` cannot replace `{}`", new.name, old.name)
            })
            .map_err(|message| VerifyError { span: new.span, message })?;
        }
        if let Some(stack) = &self.byte_stack {
            let has = |first: Addr, cells: u32, ty| {
                let room =
                    self.cell_count(FunctionId::TOP, first.partition).saturating_sub(first.index);
                (first.segment(), first.ty()) == (Segment::Global, ty) && cells <= room
            };
            let mut registers = stack.pointers.iter().chain([&stack.lowest]);
            require(
                has(stack.memory, stack.size, Type::Char)
                    && registers.all(|&cell| has(cell, 1, Type::Int)),
                || {
                    "a stack needs a global char for each byte, and global ints that point into it"
                        .to_owned()
                },
            )
            .map_err(|message| VerifyError { span: self.functions[0].span, message })?;
        }
        self.pair_calls(first, calls);
        for location in &self.locations[mark.locations..] {
            let is_sound = (first..self.next_quad()).contains(&location.quad)
                && calls.at(location.quad).is_none();
            require(is_sound, || {
                format!("location {} must be a quad outside any call", location.number)
            })
            .map_err(|message| VerifyError { span: self.functions[0].span, message })?;
        }
        for id in (first.0..self.next_quad().0).map(QuadId) {
            let fault = |message| VerifyError { span: self.origin(id).span, message };
            QuadCheck { program: self, calls, first, id, function: self.origin(id).function }
                .run()
                .map_err(fault)?;
        }
        Ok(())
    }

    fn pair_calls(&self, first: QuadId, calls: &mut OpenCalls) {
        calls.truncate(first.index());
        let mut open = None;
        for id in (first.0..self.next_quad().0).map(QuadId) {
            let function = self.origin(id).function;
            if open.is_some_and(|era| self.origin(era).function != function) {
                open = None;
            }
            calls.0.push(open);
            match self.quad(id) {
                Quad::Era { .. } => open = Some(id),
                Quad::Gosub { .. } => open = open.and_then(|era| calls.at(era)),
                _ => {}
            }
        }
    }

    fn verify_function(&self, id: FunctionId, function: &Function, first: QuadId) -> Check {
        let name = &function.name;
        let entry = if id == FunctionId::TOP { QuadId(0) } else { function.entry };
        let owner = self.origins.get(entry.index()).map(|origin| origin.function);
        let opens_run =
            entry.0 == 0 || self.origins.get(entry.index() - 1).is_some_and(|o| o.function != id);
        require(owner == Some(id) && entry >= first && opens_run, || {
            format!("`{name}` has no quads at {entry}")
        })?;
        for partition in Partition::all() {
            let (cells, room) = (self.cell_count(id, partition), self.map.range(partition).len());
            require(cells as usize <= room, || {
                format!("`{name}` has {cells} {partition} cells, and the map has room for {room}")
            })?;
        }
        let frameless = function.cells.total(Segment::Local) == 0 && !function.is_method;
        require(id != FunctionId::TOP || frameless, || {
            "the main program has no frame, so no local cells".to_owned()
        })?;
        let exists = |addr: &Addr, segment| {
            addr.segment() == segment && addr.index < self.cell_count(id, addr.partition)
        };
        require(function.parameters.iter().all(|cell| exists(cell, Segment::Local)), || {
            format!("a parameter of `{name}` is outside its frame")
        })?;
        require(function.result.iter().all(|cell| exists(cell, Segment::Global)), || {
            format!("the result of `{name}` must go to a global cell")
        })
    }
}

/// The checks on one quad.
struct QuadCheck<'a> {
    program: &'a Program,
    calls: &'a OpenCalls,
    /// Nothing may jump back into the quads before this one, which were verified on their own.
    first: QuadId,
    id: QuadId,
    function: FunctionId,
}

impl QuadCheck<'_> {
    fn run(&self) -> Check {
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
