//! The model behind every view: one moment of a run, described once, as data.
//!
//! The screen, the debugger's text, the REPL, traces and handouts only lay this out. A [`Scene`]
//! leads to frames, partitions, cells, variables and the heap. Each is a small handle that works
//! out an answer when it is asked, so a view pays for the rows that it shows.
//!
//! Invariant: a view gets a cell's value only from [`CellView::value`], which gives an [`Absence`]
//! where the bits in the cell are not the value of its variable.

mod absence;
mod calls;
mod cell;
mod declarations;
mod dynamic;
mod frame;
mod heap;
mod index;
mod load_errors;
mod map;
mod native_frame;
mod quads;
mod recursion;
mod subscripts;
mod table;
pub mod translation;
mod traps;
mod values;
mod variable;

pub use absence::Absence;
pub use cell::{Author, CellView, Target};
pub use declarations::{addresses_of, signature, type_of};
pub use frame::{FrameView, PartitionView, Standing};
pub use heap::{HeapView, SlotView};
pub use index::Index;
pub use map::{MapRow, map_rows};
pub(crate) use native_frame::NativeStack;
pub use native_frame::{BackEnd, CallPoint, NativeSlot, SlotContent, SlotRow};
pub use quads::QuadRow;
pub use table::Table;
pub(crate) use values::FrameNames;
pub use variable::{VariableView, can_name};

use crate::{Cell, Counts, FrameId, Machine, Partition, Program, QuadId, Segment};

/// A stopped machine, as people see it.
#[derive(Clone, Copy)]
pub struct Scene<'a> {
    pub(crate) machine: &'a Machine,
    index: Option<&'a Index>,
    /// A frame whose scopes are those of the quad that it has just run, and not of its next.
    last_run: Option<(FrameId, QuadId)>,
}

impl Machine {
    /// The present moment.
    #[doc(hidden)]
    pub fn scene(&self) -> Scene<'_> {
        Scene { machine: self, index: None, last_run: None }
    }
}

impl<'a> Scene<'a> {
    /// Keeps what is slow to work out in `index`, for the next scene of the same run.
    pub fn with_index(self, index: &'a Index) -> Scene<'a> {
        Scene { index: Some(index), ..self }
    }

    /// The moment as the end of `quad`, which `frame` has just run: the variables of its block are
    /// still in scope, and the one that it initialised already is.
    pub fn after(self, frame: FrameId, quad: QuadId) -> Scene<'a> {
        Scene { last_run: Some((frame, quad)), ..self }
    }

    /// The machine that it shows.
    pub fn machine(self) -> &'a Machine {
        self.machine
    }

    /// The program that it runs.
    pub fn program(self) -> &'a Program {
        self.machine.program()
    }

    /// One cell.
    pub fn cell(self, cell: Cell) -> CellView<'a> {
        CellView { scene: self, cell }
    }

    /// One frame. [`FrameId::TOP`] holds the globals.
    pub fn frame(self, id: FrameId) -> FrameView<'a> {
        FrameView { scene: self, id }
    }

    /// The frames of the local segment, oldest first. They are the entries of the offset stack.
    pub fn frames(self) -> impl DoubleEndedIterator<Item = FrameView<'a>> + ExactSizeIterator {
        (1..self.machine.frame_count() as u32).map(move |id| self.frame(FrameId(id)))
    }

    /// The entry of the context stack that has `below` others under it.
    pub fn context(self, below: usize) -> FrameView<'a> {
        self.frame(self.machine.context(below + 1))
    }

    /// The partitions that the offset stack has a number for: the local ones that are in use.
    pub fn offset_partitions(self) -> Vec<Partition> {
        let usage = self.indexed(|index| *index.usage(self.program()));
        Partition::of(Segment::Local).filter(|&partition| usage[partition] > 0).collect()
    }

    /// A row for each partition of the map that is worth showing, in order of address.
    pub fn map(self) -> Vec<MapRow> {
        self.indexed(|index| map::rows(self.program(), index.usage(self.program())))
    }

    /// The entry of the offset stack for `frame`, a number for each partition.
    pub(crate) fn offsets(self, frame: FrameId) -> Counts {
        self.indexed(|index| index.offsets(self.machine, frame))
    }

    fn indexed<T>(self, look: impl FnOnce(&Index) -> T) -> T {
        match self.index {
            Some(index) => look(index),
            None => look(&Index::default()),
        }
    }
}
