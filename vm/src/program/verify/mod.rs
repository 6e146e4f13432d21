//! The verifier. What it accepts, the machine and the back end may rely on:
//!
//! - every address names a cell that exists, of a type that its operator takes;
//! - control stays among one function's quads, except by `GOSUB` and the way back;
//! - a reference is only ever passed down, so the cell that it names outlives it;
//! - `ERA` and `GOSUB` nest like brackets, and no jump crosses a bracket. So the frames that are
//!   open at a quad, and with them the place of the newest, are known before the run.

mod quad;
mod violation;

use super::{ByteStack, Function, FunctionId, Location, Mark, Program, Quad, QuadId};
use crate::{Addr, Partition, Segment, Span, Type};
use Violation::*;
use quad::QuadCheck;
pub(crate) use violation::Violation;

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
    fn at(span: Span, violation: Violation) -> VerifyError {
        VerifyError { span, message: violation.message(), quad: None }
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

type Check<'a> = Result<(), Violation<'a>>;

fn require(holds: bool, otherwise: Violation<'_>) -> Check<'_> {
    if holds { Ok(()) } else { Err(otherwise) }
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
            let violation = check.run().err()?;
            Some(VerifyError { quad: Some(id), ..VerifyError::at(origin.span, violation) })
        })
    }

    /// An error that is no one quad's or function's.
    pub(crate) fn error(&self, violation: Violation) -> VerifyError {
        VerifyError::at(self.function(FunctionId::TOP).span, violation)
    }

    /// Checks all but the quads, and pairs their calls.
    fn verify_tables(&self, mark: &Mark, calls: &mut OpenCalls) -> Result<(), VerifyError> {
        let first = mark.next_quad();
        // The main program's row is there from the start, and can change until it has quads.
        let verified = if mark.quads == 0 { 0 } else { mark.functions };
        for (id, function) in self.functions().skip(verified) {
            self.verify_function(id, function, first)
                .map_err(|violation| VerifyError::at(function.span, violation))?;
        }
        for &(id, old) in &self.replacements[mark.replacements..] {
            self.verify_replacement(old, self.callee(id))?;
        }
        for partition in Partition::of(Segment::Global) {
            if self.global_cells[partition] < mark.cells[partition] {
                return Err(self.error(GlobalsShrunk(partition)));
            }
        }
        if self.byte_stack.as_ref().is_some_and(|stack| !self.has_cells_for(stack)) {
            return Err(self.error(BadByteStack));
        }

        self.pair_calls(first, calls);
        for &Location { quad, number } in &self.locations[mark.locations..] {
            if !(first..self.next_quad()).contains(&quad) || calls.at(quad).is_some() {
                return Err(self.error(BadLocation { number }));
            }
        }
        Ok(())
    }

    /// Calls were verified against `old`, so `new` must take and give the same, in the same cells.
    fn verify_replacement(&self, old: FunctionId, new: FunctionId) -> Result<(), VerifyError> {
        let row = |id: FunctionId| self.functions.get(id.index());
        let (Some(before), Some(after)) = (row(old), row(new)) else {
            let name = row(old).map_or("", |before| &before.name);
            return Err(self.error(UnknownReplacement { name }));
        };
        let same_referent =
            |&cell: &Addr| before.variables.referent(cell) == after.variables.referent(cell);
        let same = (&before.parameters, before.result, before.is_method)
            == (&after.parameters, after.result, after.is_method)
            && before.parameters.iter().all(same_referent);
        if !same || new == FunctionId::TOP {
            let violation = OtherSignature { old: &before.name, new: &after.name };
            return Err(VerifyError::at(after.span, violation));
        }
        Ok(())
    }

    fn has_cells_for(&self, stack: &ByteStack) -> bool {
        let has = |first: Addr, cells: u32, ty| {
            let room =
                self.cell_count(FunctionId::TOP, first.partition).saturating_sub(first.index);
            (first.segment(), first.ty()) == (Segment::Global, ty) && cells <= room
        };
        let mut registers = stack.pointers.iter().chain([&stack.lowest]);
        has(stack.memory, stack.size, Type::Char) && registers.all(|&cell| has(cell, 1, Type::Int))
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

    fn verify_function<'a>(
        &self,
        id: FunctionId,
        function: &'a Function,
        first: QuadId,
    ) -> Check<'a> {
        let name = &function.name;
        let entry = if id == FunctionId::TOP { QuadId(0) } else { function.entry };
        let owner = self.origins.get(entry.index()).map(|origin| origin.function);
        let opens_run =
            entry.0 == 0 || self.origins.get(entry.index() - 1).is_some_and(|o| o.function != id);
        require(owner.is_some() || entry != self.next_quad(), NoQuads { name })?;
        let bad_entry = BadEntry { name, entry: self.quad_number(entry) };
        require(owner == Some(id) && entry >= first && opens_run, bad_entry)?;
        for partition in Partition::all() {
            let (cells, room) = (self.cell_count(id, partition), self.map.range(partition).len());
            require(cells as usize <= room, LargerThanMap { name, partition, cells, room })?;
        }
        let frameless = function.cells.total(Segment::Local) == 0 && !function.is_method;
        require(id != FunctionId::TOP || frameless, MainHasFrame)?;
        // A string's number means nothing to C, and C could make one up.
        let mut passed = function.parameters.iter().chain(&function.result);
        let is_string =
            |&cell: &Addr| function.variables.referent(cell).unwrap_or(cell.ty()) == Type::String;
        require(!(function.is_extern && passed.any(is_string)), StringInExtern { name })?;
        let exists = |addr: &Addr, segment| {
            addr.segment() == segment && addr.index < self.cell_count(id, addr.partition)
        };
        require(
            function.parameters.iter().all(|cell| exists(cell, Segment::Local)),
            ParameterOutsideFrame { name },
        )?;
        require(
            function.result.iter().all(|cell| exists(cell, Segment::Global)),
            ResultCellNotGlobal { name },
        )
    }
}
