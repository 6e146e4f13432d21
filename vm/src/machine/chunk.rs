//! Loading. A program arrives in chunks: a whole file, a REPL entry, an expression for the
//! debugger. Each is verified on its own, and the last can be dropped again.

use super::layout::Layout;
use super::{Bytes, Machine, Stacks};
use crate::{Counts, FunctionId, Mark, Partition, Program, Segment, VerifyError};

/// Why a program or a chunk was not loaded.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum LoadError {
    /// The verifier refused it.
    #[error(transparent)]
    Invalid(#[from] VerifyError),
    /// Its globals alone are past the memory limit.
    #[error("out of memory: the globals need {}, and the limit is {} (see --max-memory)", Bytes(*needed), Bytes(*limit))]
    OutOfMemory {
        /// In bytes.
        needed: u64,
        /// In bytes.
        limit: u64,
    },
}

impl Machine {
    /// Lets `build` add a chunk to the program, and gets ready to run it from its first quad, over
    /// the globals as they are. If anything fails, the program is as it was.
    ///
    /// # Panics
    /// If the chunk's first quad is not outside all functions.
    pub fn append<T, E: From<LoadError>>(
        &mut self,
        build: impl FnOnce(&mut Program) -> Result<T, E>,
    ) -> Result<T, E> {
        self.abandon_run();
        let first = self.program.next_quad();
        let built = self.extend(build)?;
        assert_eq!(self.program.origin(first).function, FunctionId::TOP);
        // What the globals hold now must stay where it is, for whoever undoes this chunk.
        self.collect();
        self.floors.push(std::mem::replace(&mut self.heap.levels.floor, self.heap.levels.top));
        self.start_at(first);
        Ok(built)
    }

    /// Drops the chunk that was appended last, and ends any run. What it wrote to the globals
    /// stays, unless a [`super::Journal`] undoes that first.
    pub fn drop_chunk(&mut self) {
        self.abandon_run();
        self.heap.levels.floor = self.floors.pop().unwrap_or_default();
        self.retract();
    }

    /// Gets ready to run the last chunk again, over the globals as they are.
    pub fn restart_chunk(&mut self) {
        if let Some(first) = self.chunks.last().map(Mark::next_quad) {
            self.start_at(first);
        }
    }

    fn abandon_run(&mut self) {
        self.stacks = Stacks::new();
        self.progress.ended = true;
    }

    /// Adds a chunk and leaves the run alone. While there are frames, it must add no globals.
    pub(crate) fn extend<T, E: From<LoadError>>(
        &mut self,
        build: impl FnOnce(&mut Program) -> Result<T, E>,
    ) -> Result<T, E> {
        let (mark, sealed) = (self.program.mark(), self.program.sealed);
        let built = build(&mut self.program);
        assert_eq!(self.program.sealed, sealed, "a chunk only adds to its program");
        let loaded = built.and_then(|built| Ok(self.load(mark).map(|()| built)?));
        if loaded.is_err() {
            self.program.truncate(&mark);
            self.program.sealed = sealed;
        }
        loaded
    }

    /// Drops the last chunk, in which the run must not be.
    pub(crate) fn retract(&mut self) {
        let Some(mark) = self.chunks.pop() else { return };
        let stale = self.outdates_code(&mark);
        self.program.truncate(&mark);
        self.calls.truncate(mark.quads);
        self.layouts.truncate(mark.functions.max(1));
        self.code.resize(&self.program, &self.layouts, stale);
    }

    /// Verifies, lays out and seals what the program has gained since `mark`.
    pub(super) fn load(&mut self, mark: Mark) -> Result<(), LoadError> {
        self.program.verify_since(&mark, &mut self.calls)?;
        let moved = self.make_room_for_globals()?;
        let added = self.program.functions().skip(self.layouts.len());
        self.layouts.extend(added.map(|(_, function)| Layout::of(function)));
        let stale = moved | self.profile.take().is_some() || self.outdates_code(&mark);
        self.code.resize(&self.program, &self.layouts, stale);
        self.program.sealed = self.program.mark();
        self.heap.numbers_cells = self.program.numbers_cells;
        self.chunks.push(mark);
        Ok(())
    }

    /// Whether what changed since `mark` also changes how the quads before it are decoded.
    fn outdates_code(&self, mark: &Mark) -> bool {
        mark.map != self.program.map || mark.replacements != self.program.mark().replacements
    }

    /// Says whether the globals had to move.
    fn make_room_for_globals(&mut self) -> Result<bool, LoadError> {
        let old = &self.layouts[FunctionId::TOP.index()];
        let needed = |partition| self.program.cell_count(FunctionId::TOP, partition);
        if Partition::of(Segment::Global).all(|partition| needed(partition) <= old.room[partition])
        {
            return Ok(false);
        }
        assert_eq!(self.stacks.offsets.len(), 1, "globals cannot move under frames");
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
            let needed = (new.size * size_of::<u64>()) as u64;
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
