//! The verifier. What it accepts, the machine and the back end may rely on:
//!
//! - every address names a cell that exists, of a type that its operator takes;
//! - control stays among one function's quads, except by `GOSUB` and the way back;
//! - a reference is only ever passed down, so the cell that it names outlives it;
//! - `ERA` and `GOSUB` nest like brackets, and no jump crosses a bracket. So the frames that are
//!   open at a quad, and with them the place of the newest, are known before the run.

mod quad;

use super::{Function, FunctionId, Mark, Program, Quad, QuadId};
use crate::{Addr, Partition, Segment, Span, Type};
use quad::QuadCheck;

/// Why a program cannot run.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
#[non_exhaustive]
pub struct VerifyError {
    /// The source of the quad or function at fault.
    pub span: Span,
    /// What is wrong with it.
    pub message: String,
    /// The quad at fault, if it is one.
    pub quad: Option<QuadId>,
}

impl VerifyError {
    fn at(span: Span, message: String) -> VerifyError {
        VerifyError { span, message, quad: None }
    }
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

    /// All that is wrong with the program, where [`Program::verify`] stops at the first.
    pub fn faults(&self) -> Vec<VerifyError> {
        let mut calls = OpenCalls::default();
        match self.verify_tables(&Mark::default(), &mut calls) {
            Ok(()) => self.faulty_quads(QuadId(0), &calls).collect(),
            Err(fault) => vec![fault],
        }
    }

    /// Checks only what was added since `mark`, for which `calls` holds.
    pub(crate) fn verify_since(
        &self,
        mark: &Mark,
        calls: &mut OpenCalls,
    ) -> Result<(), VerifyError> {
        self.verify_tables(mark, calls)?;
        self.faulty_quads(mark.next_quad(), calls).next().map_or(Ok(()), Err)
    }

    fn faulty_quads<'a>(
        &'a self,
        first: QuadId,
        calls: &'a OpenCalls,
    ) -> impl Iterator<Item = VerifyError> {
        (first.0..self.next_quad().0).map(QuadId).filter_map(move |id| {
            let origin = self.origin(id);
            let check = QuadCheck { program: self, calls, first, id, function: origin.function };
            Some(VerifyError { span: origin.span, message: check.run().err()?, quad: Some(id) })
        })
    }

    /// Checks all but the quads, and pairs their calls.
    fn verify_tables(&self, mark: &Mark, calls: &mut OpenCalls) -> Result<(), VerifyError> {
        let first = mark.next_quad();
        for (id, function) in self.functions().skip(mark.functions) {
            let fault = |message| VerifyError::at(function.span, message);
            self.verify_function(id, function, first).map_err(fault)?;
        }
        for &(id, old) in &self.replacements[mark.replacements..] {
            let (old, new) = (self.function(old), self.function(self.callee(id)));
            let same = (&old.parameters, old.result, old.is_method)
                == (&new.parameters, new.result, new.is_method);
            require(same && self.callee(id) != FunctionId::TOP, || {
                format!("`{}` cannot replace `{}`", new.name, old.name)
            })
            .map_err(|message| VerifyError::at(new.span, message))?;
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
            .map_err(|message| VerifyError::at(self.functions[0].span, message))?;
        }
        self.pair_calls(first, calls);
        for location in &self.locations[mark.locations..] {
            let is_sound = (first..self.next_quad()).contains(&location.quad)
                && calls.at(location.quad).is_none();
            require(is_sound, || {
                format!("location {} must be a quad outside any call", location.number)
            })
            .map_err(|message| VerifyError::at(self.functions[0].span, message))?;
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
        require(owner.is_some() || entry != self.next_quad(), || format!("`{name}` has no quads"))?;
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
        // A string's number means nothing to C, and C could make one up.
        let mut passed = function.parameters.iter().chain(&function.result);
        let is_string =
            |&cell: &Addr| function.variables.referent(cell).unwrap_or(cell.ty()) == Type::String;
        require(!(function.is_extern && passed.any(is_string)), || {
            format!("`{name}` is an extern, so it can neither take nor give a string")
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
