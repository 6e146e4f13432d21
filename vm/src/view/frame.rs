//! A frame and its partitions. The globals and the constants are the partitions of the top frame.

use std::ops::Range;

use super::{CellView, Scene};
use crate::{Addr, Cell, FrameId, Function, FunctionId, Partition, QuadId, Segment};

/// A frame at one moment.
#[derive(Clone, Copy)]
pub struct FrameView<'a> {
    pub(super) scene: Scene<'a>,
    /// Which it is.
    pub id: FrameId,
}

/// Where a frame stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standing {
    /// The next quad runs in it.
    Running,
    /// It has made a call, on this line.
    Waiting(u32),
    /// `ERA` has opened it, and no `GOSUB` has entered it yet.
    Opened,
}

impl Standing {
    /// `running`, `waits at line 7` or `opened, not yet called`.
    pub fn words(self) -> String {
        match self {
            Standing::Running => "running".to_owned(),
            Standing::Waiting(line) => format!("waits at line {line}"),
            Standing::Opened => "opened, not yet called".to_owned(),
        }
    }
}

impl<'a> FrameView<'a> {
    /// Its entry on the offset stack; 0 for the top frame too, which has none.
    pub fn entry(self) -> u32 {
        self.id.entry().unwrap_or_default()
    }

    /// The function that it is for.
    pub fn function_id(self) -> FunctionId {
        self.scene.machine.function_of(self.id)
    }

    /// That function's row of the directory.
    pub fn function(self) -> &'a Function {
        self.scene.program().function(self.function_id())
    }

    /// Where it stands.
    pub fn standing(self) -> Standing {
        let (machine, program) = (self.scene.machine, self.scene.program());
        match machine.frame(self.id).pc {
            Some(_) if self.id == machine.current_frame() => Standing::Running,
            Some(pc) => Standing::Waiting(program.line(program.origin(pc).span)),
            None => Standing::Opened,
        }
    }

    /// The quad that runs after it returns, if it has been called.
    pub fn returns_to(self) -> Option<QuadId> {
        let caller = self.scene.machine.frame(self.id).depth?.checked_sub(1)?;
        Some(self.scene.machine.pc_at(caller).next())
    }

    /// The cells of its parameters, in order.
    pub fn parameters(self) -> impl Iterator<Item = CellView<'a>> {
        self.function()
            .parameters
            .iter()
            .map(move |&addr| self.scene.cell(Cell::new(self.id, addr)))
    }

    /// The cell that `addr` means in it; none for an attribute before `THIS`.
    pub fn cell(self, addr: Addr) -> Option<CellView<'a>> {
        Some(self.scene.cell(self.scene.machine.locate(self.id, addr.into()).ok()?))
    }

    /// The first cell of its object, if it is a method's.
    pub fn receiver(self) -> Option<CellView<'a>> {
        self.partitions(Segment::Attribute).next()?.cells().next()
    }

    /// One partition, as it sees that.
    pub fn partition(self, partition: Partition) -> PartitionView<'a> {
        PartitionView { frame: self, partition }
    }

    /// The partitions of `segment` in which it sees any cell.
    pub fn partitions(self, segment: Segment) -> impl Iterator<Item = PartitionView<'a>> {
        Partition::of(segment)
            .map(move |partition| self.partition(partition))
            .filter(|view| view.count() > 0)
    }
}

/// The cells of one partition, in one frame.
#[derive(Clone, Copy)]
pub struct PartitionView<'a> {
    /// The frame.
    pub frame: FrameView<'a>,
    /// The partition.
    pub partition: Partition,
}

impl<'a> PartitionView<'a> {
    /// How many cells it has.
    pub fn count(self) -> u32 {
        self.frame.scene.program().cell_count(self.frame.function_id(), self.partition)
    }

    /// The addresses that the map gives it.
    pub fn range(self) -> Range<u32> {
        self.frame.scene.program().map.range(self.partition)
    }

    /// Its number on the offset stack, if it is local: how many such cells the frames below take.
    pub fn offset(self) -> Option<u32> {
        let scene = self.frame.scene;
        if self.partition.segment() != Segment::Local {
            return None;
        }
        Some(scene.offsets(self.frame.id)[self.partition])
    }

    /// Its cells that belong to no variable, in order. An array is passed over in one step.
    pub(super) fn loose_cells(self) -> impl Iterator<Item = CellView<'a>> {
        let (program, function, mut index) =
            (self.frame.scene.program(), self.frame.function_id(), 0);
        std::iter::from_fn(move || {
            while let Some(owner) = program.owner(function, self.partition.at(index)) {
                index += owner.part.shape.extent()?.1 - owner.cell;
            }
            if index >= self.count() {
                return None;
            }
            index += 1;
            self.frame.cell(self.partition.at(index - 1))
        })
    }

    /// Its cells, in order.
    pub fn cells(self) -> impl Iterator<Item = CellView<'a>> {
        (0..self.count()).filter_map(move |index| self.frame.cell(self.partition.at(index)))
    }
}
