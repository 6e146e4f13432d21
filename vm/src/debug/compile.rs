//! Compiling the user's expressions. The program's own front end turns one into a chunk of quads,
//! which stays loaded until the debugger hands control back.

use std::rc::Rc;

use super::{DebugError, Debugger};
use crate::view::Absence;
use crate::{Addr, FunctionId, Operand, Program, QuadId, Role, Segment, Variable};

/// Compiles expressions of the program's language.
pub trait Evaluator {
    /// Adds to `program` a function that works out `text` as if it stood at `viewpoint`, and then
    /// runs `END`. Its frame must begin as the viewpoint's function's does, and it may add no globals.
    fn compile(
        &mut self,
        text: &str,
        viewpoint: Viewpoint,
        program: &mut Program,
    ) -> Result<Chunk, String>;
}

/// The place in a program whose names an expression sees.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Viewpoint {
    /// The function, or [`FunctionId::TOP`].
    pub function: FunctionId,
    /// One of its quads.
    pub quad: QuadId,
    /// The text around which the names are looked up. For an inlined quad, it may be the call's.
    #[doc(hidden)]
    pub span: crate::Span,
}

/// A compiled expression.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Chunk {
    /// The function that works it out.
    pub function: FunctionId,
    /// What holds its value at that function's `END`; none for a call that has no result.
    pub value: Option<Operand>,
}

impl Chunk {
    /// The chunk that `function` works out, leaving its result in `value`.
    pub fn new(function: FunctionId, value: Option<Operand>) -> Chunk {
        Chunk { function, value }
    }
}

/// A chunk that is loaded, so that a condition is not compiled again at every hit.
pub(super) struct Compiled {
    text: String,
    viewpoint: Viewpoint,
    pub chunk: Chunk,
    /// Its operands that are variables of the program, and not its own temporaries.
    pub variables: Vec<Operand>,
}

impl Debugger {
    /// Checks that the condition `text` makes sense at a stop on `quads`, without running it.
    pub(super) fn check_condition(
        &mut self,
        text: &str,
        quads: &[QuadId],
    ) -> Result<(), DebugError> {
        if self.evaluator.is_none() {
            return Ok(());
        }
        let (quad, origin) = match quads.first() {
            Some(&quad) => (quad, self.origin_among(quad, quads)),
            None => (self.selected_quad(), self.origin_at(self.selected_depth())),
        };
        let compiled =
            self.compile(text, Viewpoint { function: origin.author(), quad, span: origin.span });
        self.drop_expressions();
        match compiled?.chunk.value {
            Some(_) => Ok(()),
            None => Err(DebugError::VoidCondition(text.to_owned())),
        }
    }

    /// Loads the chunk for `text`, unless it is loaded already.
    pub(super) fn compile(
        &mut self,
        text: &str,
        viewpoint: Viewpoint,
    ) -> Result<Rc<Compiled>, DebugError> {
        let mut loaded = self.compiled.iter();
        if let Some(known) = loaded.find(|it| it.viewpoint == viewpoint && it.text == text) {
            return Ok(known.clone());
        }
        let Some(evaluator) = &mut self.evaluator else {
            return Err(DebugError::BadExpression("this program has no source language".into()));
        };
        let first_quad = self.machine.program().next_quad();
        let chunk = self.machine.extend(|program| {
            evaluator.compile(text, viewpoint, program).map_err(DebugError::BadExpression)
        });
        let program = self.machine.program();
        let chunk = chunk.map_err(|error| blame_scope(program, viewpoint, text, error))?;
        let variables = variables_read(program, viewpoint, chunk, first_quad);
        let compiled = Rc::new(Compiled { text: text.to_owned(), viewpoint, chunk, variables });
        self.compiled.push(compiled.clone());
        Ok(compiled)
    }

    /// Drops every loaded expression, which leaves the program as the user wrote it.
    pub(super) fn drop_expressions(&mut self) {
        while self.compiled.pop().is_some() {
            self.machine.retract();
        }
    }
}

/// The variables that are read by `chunk`, whose quads are those from `first_quad` on.
fn variables_read(
    program: &Program,
    viewpoint: Viewpoint,
    chunk: Chunk,
    first_quad: QuadId,
) -> Vec<Operand> {
    let mut operands = Vec::from_iter(chunk.value);
    for id in (first_quad.0..program.next_quad().0).map(QuadId) {
        // A lambda in the expression has locals of its own, and shares only the globals.
        let shares_locals = program.origin(id).function == chunk.function;
        let is_shared = |it: &Operand| shares_locals || address(*it).segment() == Segment::Global;
        operands.extend(program.quad(id).reads().filter(is_shared));
    }
    operands.retain(|&operand| {
        let owner = program.owner(viewpoint.function, address(operand));
        owner.is_some_and(|owner| !matches!(owner.variable.role, Role::Result | Role::Scratch))
    });
    operands
}

/// The address that is written in `operand`.
pub(super) fn address(operand: Operand) -> Addr {
    match operand {
        Operand::Cell(addr) | Operand::Base(addr) | Operand::Address(addr) => addr,
        Operand::Pointer { cell, .. } | Operand::Through { cell, .. } => cell,
    }
}

/// To a front end, a variable outside its scope is an unknown name. If `error` quotes such a
/// variable, this gives the better reason.
fn blame_scope(
    program: &Program,
    viewpoint: Viewpoint,
    text: &str,
    error: DebugError,
) -> DebugError {
    let (here, message) = (program.origin(viewpoint.quad).span, error.to_string());
    let absence = |variable: &Variable| match (variable.scope?, &variable.lifetime) {
        (_, Some(lifetime)) => Absence::outside_lifetime(lifetime, viewpoint.quad),
        (scope, None) => Absence::outside(scope, here),
    };
    let own = || program.variables(viewpoint.function).iter();
    let is_visible = |name: &str| {
        own().chain(program.globals().iter()).any(|it| it.name == name && absence(it).is_none())
    };
    for variable in own().rev() {
        let name = &variable.name;
        if let Some(absence) = absence(variable)
            && text.contains(name)
            && message.contains(&format!("`{name}`"))
            && !is_visible(name)
        {
            return DebugError::Absent { name: name.clone(), absence };
        }
    }
    error
}
