//! Loading. A program arrives in chunks: a whole file, a REPL entry, an expression for the
//! debugger. Each is verified on its own, and the last can be dropped again.
//!
//! Invariant: outside [`Machine::add_chunk`], the whole program is verified and sealed. The code that
//! builds a chunk is not trusted: it may change any public part of the program, replace it, or panic.

use super::layout::Layout;
use super::{Machine, Stacks};
use crate::program::{Seal, Violation};
use crate::{
    ByteStack, Counts, Dialect, Function, FunctionId, Mark, Partition, Program, QuadId, Segment,
    VerifyError,
};

/// Why a program or a chunk was not loaded.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum LoadError {
    /// The verifier refused it.
    Invalid(VerifyError),
    /// Its globals alone are past the memory limit.
    OutOfMemory {
        /// In bytes.
        needed: u64,
        /// In bytes.
        limit: u64,
    },
}

impl std::error::Error for LoadError {}

impl From<VerifyError> for LoadError {
    fn from(error: VerifyError) -> LoadError {
        LoadError::Invalid(error)
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum ChunkKind {
    /// A file or a REPL entry. A new run starts at its first quad.
    Program,
    /// A debugger's expression. It comes and goes in the middle of a run, and must leave that run and
    /// its snapshots valid.
    Expression,
}

/// A drop guard that takes back what a chunk did to the program, unless the chunk was loaded.
/// Being a guard, it does so on a panic too.
struct Rollback<'a> {
    machine: &'a mut Machine,
    is_loaded: bool,
    mark: Mark,
    seal: Seal,
    dialect: Dialect,
    numbers_cells: bool,
    byte_stack: Option<ByteStack>,
    /// The main program's row, while that is not sealed.
    top: Option<Function>,
}

impl<'a> Rollback<'a> {
    fn new(machine: &'a mut Machine) -> Rollback<'a> {
        let program = &machine.program;
        Rollback {
            is_loaded: false,
            mark: program.mark(),
            seal: program.seal.clone(),
            dialect: program.dialect.clone(),
            numbers_cells: program.numbers_cells,
            byte_stack: program.byte_stack.clone(),
            top: machine.chunks.is_empty().then(|| program.function(FunctionId::TOP).clone()),
            machine,
        }
    }

    /// Whether the verified part of the program has given way to some other program.
    fn is_program_lost(&self) -> bool {
        !self.machine.chunks.is_empty() && !self.machine.program.seal.is(&self.seal)
    }
}

impl Drop for Rollback<'_> {
    fn drop(&mut self) {
        if self.is_loaded {
            return;
        }
        if self.is_program_lost() {
            *self.machine = Machine::empty(self.mark.map, self.machine.limits);
            return;
        }
        let program = &mut self.machine.program;
        program.truncate(&self.mark);
        program.dialect = std::mem::take(&mut self.dialect);
        program.numbers_cells = self.numbers_cells;
        program.byte_stack = self.byte_stack.take();
        if let Some(top) = self.top.take() {
            *program.function_mut(FunctionId::TOP) = top;
        }
    }
}

impl Machine {
    /// Lets `build` add a chunk to the program, and gets ready to run it from its first quad, over
    /// the globals as they are. If anything fails, the program is as it was.
    ///
    /// The chunk's first quad must be outside all functions. If `build` puts another program in the
    /// place of one that has chunks, there is none to go back to, and the machine is left empty.
    pub fn append<T, E: From<LoadError>>(
        &mut self,
        build: impl FnOnce(&mut Program) -> Result<T, E>,
    ) -> Result<T, E> {
        self.abandon_run();
        let (first, dialect) = (self.program.next_quad(), self.program.dialect.clone());
        let built = self.add_chunk(ChunkKind::Program, build)?;
        // What the globals hold now must stay where it is, for whoever undoes this chunk.
        self.collect();
        let floor = std::mem::replace(&mut self.heap.levels.floor, self.heap.levels.top);
        self.appended.push((floor, dialect));
        self.start_at(first);
        Ok(built)
    }

    /// Drops the chunk that was appended last, and ends any run. What it wrote to the globals
    /// stays, unless a [`super::Journal`] undoes that first.
    pub fn drop_chunk(&mut self) {
        self.abandon_run();
        (self.heap.levels.floor, self.program.dialect) = self.appended.pop().unwrap_or_default();
        self.retract();
    }

    /// Gets ready to run the last chunk again, over the globals as they are.
    pub fn restart_chunk(&mut self) {
        // A copy of a debugger's machine may have expressions after it.
        let mut starts = self.chunks.iter().map(Mark::next_quad);
        if let Some(first) = starts.rfind(|&quad| self.is_outside_functions(quad)) {
            self.start_at(first);
        }
    }

    fn is_outside_functions(&self, quad: QuadId) -> bool {
        quad < self.program.next_quad() && self.program.origin(quad).function == FunctionId::TOP
    }

    fn abandon_run(&mut self) {
        self.stacks = Stacks::new();
        self.progress.ended = true;
    }

    /// Adds the chunk of a debugger's expression, and leaves the run alone.
    pub(crate) fn extend<T, E: From<LoadError>>(
        &mut self,
        build: impl FnOnce(&mut Program) -> Result<T, E>,
    ) -> Result<T, E> {
        self.add_chunk(ChunkKind::Expression, build)
    }

    fn add_chunk<T, E: From<LoadError>>(
        &mut self,
        kind: ChunkKind,
        build: impl FnOnce(&mut Program) -> Result<T, E>,
    ) -> Result<T, E> {
        let mut rollback = Rollback::new(self);
        let built = build(&mut rollback.machine.program)?;
        if rollback.is_program_lost() {
            return Err(rollback.machine.refusal(Violation::ProgramReplaced).into());
        }
        rollback.machine.load(rollback.mark, kind)?;
        rollback.is_loaded = true;
        Ok(built)
    }

    /// Drops the last chunk, in which the run must not be.
    pub(crate) fn retract(&mut self) {
        let Some(mark) = self.chunks.pop() else { return };
        let stale = self.outdates_code(&mark);
        self.program.truncate(&mark);
        self.calls.truncate(mark.quads);
        self.layouts.truncate(mark.functions.max(1));
        self.reachable_locations = self.reachable_locations.min(mark.locations);
        self.code.resize(&self.program, &self.layouts, self.reachable_locations, stale);
    }

    /// Verifies, lays out and seals what the program has gained since `mark`.
    pub(super) fn load(&mut self, mark: Mark, kind: ChunkKind) -> Result<(), LoadError> {
        self.program.verify_since(&mark, &mut self.calls)?;
        self.check_fit(&mark, kind)?;
        let moved = self.make_room_for_globals()?;
        let added = self.program.functions().skip(self.layouts.len());
        self.layouts.extend(added.map(|(_, function)| Layout::of(function)));
        let renumbered = self.heap.numbers_cells != self.program.numbers_cells;
        let stale = moved | renumbered | self.profile.take().is_some() || self.outdates_code(&mark);
        if kind == ChunkKind::Program {
            self.reachable_locations = self.program.locations().len();
        }
        self.code.resize(&self.program, &self.layouts, self.reachable_locations, stale);
        self.program.seal_all();
        self.heap.numbers_cells = self.program.numbers_cells;
        self.chunks.push(mark);
        Ok(())
    }

    /// Checks what the verifier cannot: that the chunk since `mark` suits the machine's state.
    fn check_fit(&self, mark: &Mark, kind: ChunkKind) -> Result<(), LoadError> {
        if self.program.numbers_cells != self.heap.numbers_cells && self.heap.levels.top > 0 {
            return Err(self.refusal(Violation::NumberingChanged));
        }
        if kind == ChunkKind::Program && !self.is_outside_functions(mark.next_quad()) {
            return Err(self.refusal(Violation::ChunkStartsInFunction));
        }
        if kind == ChunkKind::Expression {
            // Open frames and snapshots were laid out for the globals and callees as they were.
            let replaces = mark.replacements != self.program.mark().replacements;
            if replaces || !self.globals_fit() || self.chunks.is_empty() {
                return Err(self.refusal(Violation::DisturbsRun));
            }
        }
        Ok(())
    }

    fn refusal(&self, violation: Violation) -> LoadError {
        self.program.error(violation).into()
    }

    /// Whether what changed since `mark` also changes how the quads before it are decoded.
    fn outdates_code(&self, mark: &Mark) -> bool {
        mark.map != self.program.map || mark.replacements != self.program.mark().replacements
    }

    fn globals_fit(&self) -> bool {
        let room = &self.layouts[FunctionId::TOP.index()].room;
        Partition::of(Segment::Global)
            .all(|partition| self.program.cell_count(FunctionId::TOP, partition) <= room[partition])
    }

    /// Says whether the globals had to move. There must be no frames if they do.
    fn make_room_for_globals(&mut self) -> Result<bool, LoadError> {
        if self.globals_fit() {
            return Ok(false);
        }
        let old = &self.layouts[FunctionId::TOP.index()];
        let needed = |partition| self.program.cell_count(FunctionId::TOP, partition);
        let mut room = Counts::default();
        for partition in Partition::of(Segment::Global) {
            // A program that has grown once will grow again, and should seldom have to move.
            let spare =
                if self.chunks.is_empty() { 0 } else { (needed(partition) / 8 + 64).min(1 << 16) };
            room[partition] = needed(partition) + spare;
        }
        let new = Layout::new(Segment::Global, &room, 0);
        let mut cells = Vec::new();
        if new.size > self.limits.max_cells() || cells.try_reserve_exact(new.size).is_err() {
            let needed = new.size as u64 * size_of::<u64>() as u64;
            return Err(LoadError::OutOfMemory { needed, limit: self.limits.max_memory });
        }
        for partition in Partition::of(Segment::Global) {
            cells.extend_from_slice(&self.cells[old.run(partition)]);
            cells.resize(new.run(partition).end, 0);
        }
        self.cells = cells;
        self.layouts[FunctionId::TOP.index()] = new;
        Ok(true)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        Input, Limits, Location, MemoryMap, Origin, Quad, SourceFile, Span, Stop, Trap, Value,
    };

    fn push(program: &mut Program, quad: Quad, function: FunctionId) -> QuadId {
        program.push(quad, Origin::new(Span::default(), function, true))
    }

    /// A machine whose one quad jumps to location 0, which it does not have.
    fn jumping() -> Machine {
        let mut program = Program::new(MemoryMap::default());
        program.add_file(SourceFile::new("by hand", ""));
        let index = program.intern(Value::Int(0)).into();
        push(&mut program, Quad::Jump { index }, FunctionId::TOP);
        Machine::new(program, Limits::default()).unwrap()
    }

    #[test]
    fn the_run_cannot_go_into_an_expression() {
        let mut machine = jumping();
        let added = machine.extend(|program| {
            let quad = push(program, Quad::End, FunctionId::TOP);
            Ok::<_, LoadError>(program.add_location(Location { quad, number: 0 }))
        });
        assert_eq!(added, Ok(0));
        let stop = machine.run(1000, &Input::whole([]), &mut Vec::new());
        assert_eq!(stop, Stop::Trapped(Trap::WildJump { index: 0 }));
    }

    #[test]
    fn a_restart_passes_over_an_expression() {
        let mut machine = jumping();
        let added = machine.extend(|program| {
            let mut function = Function::new("e", Span::default());
            function.entry = program.next_quad();
            let function = program.add_function(function);
            Ok::<_, LoadError>(push(program, Quad::End, function))
        });
        assert_eq!(added, Ok(QuadId(1)));
        machine.restart_chunk();
        assert_eq!(machine.pc(), QuadId(0));
    }
}
