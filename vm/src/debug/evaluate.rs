//! Working out the user's expressions. One runs in a scratch copy of its frame, and whatever it
//! wrote is undone.

use std::fmt;

use super::compile::{Compiled, address};
use super::lookup::value_of;
use super::object_code::words;
use super::{DebugError, Debugger, Viewpoint};
use crate::view::Absence;
use crate::{Cell, FrameId, Machine, Operand, Role, Segment, Stop, Value};

/// How many quads an expression may run.
const FUEL: u64 = 200_000_000;

/// What an expression comes to. It displays in the program's own spelling.
#[doc(hidden)]
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Evaluation {
    /// One value.
    Scalar {
        /// The value. Heap cells that the expression made are gone by now.
        value: Value,
        /// Its spelling, from while they were there.
        text: String,
    },
    /// An array or an object, spelt out.
    Compound(String),
    /// The expression is just a variable, which has no value.
    Absent(Absence),
    /// It is a call with no result.
    Void,
}

impl fmt::Display for Evaluation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Evaluation::Scalar { text, .. } | Evaluation::Compound(text) => f.write_str(text),
            Evaluation::Absent(absence) => absence.fmt(f),
            Evaluation::Void => f.write_str("void"),
        }
    }
}

/// One value, with all that can only be told while the expression's heap cells exist.
pub(super) struct Scalar {
    pub value: Value,
    pub text: String,
    pub is_true: bool,
    /// The variable's cell, if the expression names one, as `v[i + 1]` does.
    pub cell: Option<Cell>,
}

impl Scalar {
    fn new(machine: &Machine, value: Value, cell: Option<Cell>) -> Scalar {
        Scalar { value, text: machine.show_value(value), is_true: machine.is_true(value), cell }
    }
}

impl Debugger {
    /// Works out `text` in the selected call, and leaves the run as it is.
    #[doc(hidden)]
    pub fn evaluate(&mut self, text: &str) -> Result<Evaluation, DebugError> {
        let evaluated = self.evaluate_in(self.selected_depth(), text);
        self.drop_expressions();
        match evaluated {
            Ok(Some(Scalar { value, text, .. })) => Ok(Evaluation::Scalar { value, text }),
            Ok(None) => Ok(Evaluation::Void),
            Err(DebugError::Absent { name, absence }) if name == text => {
                Ok(Evaluation::Absent(absence))
            }
            Err(error) => match self.look_up(self.selected_depth(), text)? {
                Some(variable) if variable.is_compound() => {
                    Ok(Evaluation::Compound(variable.text()))
                }
                _ => Err(error),
            },
        }
    }

    /// The value of `text` in the call at `depth`, which it must have. Its chunk stays loaded.
    pub(super) fn scalar_in(&mut self, depth: usize, text: &str) -> Result<Scalar, DebugError> {
        self.evaluate_in(depth, text)?.ok_or_else(|| DebugError::Void(text.to_owned()))
    }

    /// The value of `text` in the call at `depth`; none for a call that has no result. Its chunk
    /// stays loaded.
    pub(super) fn evaluate_in(
        &mut self,
        depth: usize,
        text: &str,
    ) -> Result<Option<Scalar>, DebugError> {
        if let Some(variable) = self.look_up(depth, text)? {
            if variable.is_compound() {
                return Err(DebugError::ManyCells(text.to_owned()));
            }
            if let Some(cell) = variable.cell() {
                let value = value_of(cell, text)?;
                return Ok(Some(Scalar::new(&self.machine, value, Some(cell.cell))));
            }
        }
        let is_in_quads = words(text).iter().any(|word| self.is_quad_notation(depth, word));
        if self.evaluator.is_none() || is_in_quads {
            let value = self.evaluate_in_object_code(depth, text)?;
            return Ok(Some(Scalar::new(&self.machine, value, None)));
        }
        let (frame, viewpoint) = self.viewpoint_for(depth, text)?;
        self.evaluate_at(frame, viewpoint, text)
    }

    /// The value of `text` in `frame`, with the names of `viewpoint`.
    pub(super) fn evaluate_at(
        &mut self,
        frame: FrameId,
        viewpoint: Viewpoint,
        text: &str,
    ) -> Result<Option<Scalar>, DebugError> {
        let compiled = self.compile(text, viewpoint)?;
        self.require_values(&compiled, frame)?;
        self.run_chunk(&compiled, frame)
    }

    /// Where `text` is worked out and compiled for the call at `depth`.
    pub(super) fn viewpoint_for(
        &mut self,
        depth: usize,
        text: &str,
    ) -> Result<(FrameId, Viewpoint), DebugError> {
        let (frame, span) = self.frame_for(depth, text)?;
        let (function, quad) = (self.machine.function_of(frame), self.machine.pc_at(depth));
        Ok((frame, Viewpoint { function, quad, span }))
    }

    /// The frame and the place in which to work out `text` for the call at `depth`: the call's own,
    /// except in inlined code: there the names are those of a function that has no frame.
    fn frame_for(
        &mut self,
        depth: usize,
        text: &str,
    ) -> Result<(FrameId, crate::Span), DebugError> {
        let (frame, quad) = (self.machine.context(depth), self.machine.pc_at(depth));
        let own = (frame, self.machine.program().origin_at_level(quad, 0).span);
        let crate::Origin { inlined: Some(function), span, .. } = self.origin_at(depth) else {
            return Ok(own);
        };
        // What makes no sense in the inlined function may still be about its caller's variables.
        let Ok(compiled) = self.compile(text, Viewpoint { function, quad, span }) else {
            return Ok(own);
        };
        let mut addresses = compiled.variables.iter().map(|&operand| address(operand));
        if let Some(local) = addresses.find(|addr| addr.segment() != Segment::Global) {
            let name = self.machine.program().name_of(function, local);
            return Err(DebugError::Absent { name, absence: Absence::OptimisedOut });
        }
        Ok((FrameId::TOP, span))
    }

    /// Fails if a variable that `compiled` reads has no value in `frame`.
    fn require_values(&self, compiled: &Compiled, frame: FrameId) -> Result<(), DebugError> {
        for &operand in &compiled.variables {
            let Some(named) = self.scene().frame(frame).cell(address(operand)) else { continue };
            let referent = named.referent().filter(|_| matches!(operand, Operand::Through { .. }));
            if let Err(absence) = referent.unwrap_or(named).value() {
                return Err(DebugError::Absent { name: named.name(), absence });
            }
        }
        Ok(())
    }

    fn run_chunk(
        &mut self,
        compiled: &Compiled,
        frame: FrameId,
    ) -> Result<Option<Scalar>, DebugError> {
        let chunk = compiled.chunk;
        let (result, steps) =
            self.machine.eval_in_scratch_frame(chunk.function, frame, FUEL, |machine, copy| {
                let Some(operand) = chunk.value else { return Ok(None) };
                let found = machine.locate(copy, operand)?;
                let owner = machine.program().owner(machine.function_of(found.frame), found.addr);
                let is_variable = owner.is_some_and(|owner| owner.variable.role != Role::Scratch);
                let cell = if found.frame == copy { Cell { frame, ..found } } else { found };
                let value = machine.read(copy, operand)?;
                Ok(Some(Scalar::new(machine, value, is_variable.then_some(cell))))
            });
        self.expression_steps += steps;
        match result {
            Ok(Ok(scalar)) => Ok(scalar),
            Ok(Err(trap)) | Err(Stop::Trapped(trap)) => Err(DebugError::Trapped(trap)),
            Err(_) => Err(DebugError::CutShort(FUEL)),
        }
    }
}
