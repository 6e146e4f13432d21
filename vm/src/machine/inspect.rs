//! Looking at a stopped machine: its frames, its cells, and what the next quad will touch.

use super::{FrameId, Machine, Trap};
use crate::{Addr, Content, FunctionId, Operand, Quad, QuadId, Segment, Value};

/// One cell of memory: a local of some frame, or a global or constant, whose frame is
/// [`FrameId::TOP`]. An attribute is only another name for one of these.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Cell {
    /// The frame that holds it.
    pub frame: FrameId,
    /// Its address in that frame's context.
    pub addr: Addr,
}

impl Cell {
    /// The cell at `addr` in the context of `frame`.
    pub fn new(frame: FrameId, addr: Addr) -> Cell {
        Cell { frame: if addr.segment() == Segment::Local { frame } else { FrameId::TOP }, addr }
    }
}

/// What there is to say about a frame besides its cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FrameInfo {
    /// The function that it is for.
    pub function: FunctionId,
    /// Its place on the context stack; none if it is opened but not yet called.
    pub depth: Option<usize>,
    /// Where a called frame is: at the next quad, or at the `GOSUB` that it is waiting on.
    pub pc: Option<QuadId>,
}

/// The cells that one quad touches.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Accesses {
    /// Those it reads, in order; a pointer's own cell comes before its target.
    pub reads: Vec<Cell>,
    /// Those it writes: one at most, unless it stores a word in byte memory.
    pub writes: Vec<Cell>,
}

impl Machine {
    /// How many frames there are, [`FrameId::TOP`] included. Their ids count up from it.
    pub fn frame_count(&self) -> usize {
        self.stacks.offsets.len()
    }

    /// How many calls are in progress.
    pub fn depth(&self) -> usize {
        self.stacks.contexts.len() - 1
    }

    /// The frame of the call at `depth`, from 0 ([`FrameId::TOP`]) up to [`Machine::depth`].
    pub fn context(&self, depth: usize) -> FrameId {
        self.stacks.contexts[depth].frame
    }

    /// The step at which the `GOSUB` of the call at `depth` was next. No other call shares it.
    pub fn entered_at(&self, depth: usize) -> u64 {
        self.stacks.contexts[depth].entered
    }

    /// The frame in which the next quad runs.
    pub fn current_frame(&self) -> FrameId {
        self.stacks.current()
    }

    /// The frame that was opened last.
    pub fn newest_frame(&self) -> FrameId {
        self.stacks.newest()
    }

    /// The function that a frame is for.
    pub fn function_of(&self, frame: FrameId) -> FunctionId {
        self.stacks.frame(frame).function
    }

    /// Where the call at `depth` is: at the next quad, or at the `GOSUB` that it is waiting on.
    pub fn pc_at(&self, depth: usize) -> QuadId {
        self.stacks
            .contexts
            .get(depth + 1)
            .map_or(self.pc(), |callee| QuadId(callee.return_to.0 - 1))
    }

    /// About one frame.
    pub fn frame(&self, id: FrameId) -> FrameInfo {
        let depth = self.stacks.contexts.binary_search_by_key(&id, |context| context.frame).ok();
        FrameInfo {
            function: self.function_of(id),
            depth,
            pc: depth.map(|depth| self.pc_at(depth)),
        }
    }

    /// The cell that `operand` means in the context of `frame`. For a base, that is the constant
    /// that holds it, or failing that the array's first cell.
    pub fn locate(&self, frame: FrameId, operand: Operand) -> Result<Cell, Trap> {
        match operand {
            Operand::Base(addr) => {
                let constant = self.program.find_constant(self.read(frame, operand)?);
                self.locate(frame, constant.unwrap_or(addr).into())
            }
            Operand::Cell(addr) if addr.segment() != Segment::Attribute => {
                Ok(Cell::new(frame, addr))
            }
            _ => self.cell_at(self.position(frame, operand)?).ok_or(Trap::NoReceiver),
        }
    }

    pub(super) fn cell_at(&self, position: usize) -> Option<Cell> {
        let after = self.stacks.offsets.partition_point(|offset| offset.start as usize <= position);
        let id = FrameId(after as u32 - 1);
        let frame = self.stacks.frame(id);
        let addr = self.layouts[frame.function.index()].address(position - frame.start as usize)?;
        Some(Cell { frame: id, addr })
    }

    /// The cell that the reference in `cell` names.
    pub fn referent(&self, cell: Cell) -> Option<Cell> {
        self.named_by(self.value(cell))
    }

    pub(crate) fn named_by(&self, reference: Value) -> Option<Cell> {
        let Value::Reference(position) = reference else { return None };
        self.cell_at((position as usize).checked_sub(1)?)
    }

    /// Whether `cell` exists at present.
    pub fn exists(&self, cell: Cell) -> bool {
        (cell.frame.0 as usize) < self.frame_count()
            && cell.addr.index
                < self.program.cell_count(self.function_of(cell.frame), cell.addr.partition)
    }

    /// What `cell` holds; zero if its frame has no such cell.
    pub fn value(&self, cell: Cell) -> Value {
        let value = self.exists(cell).then(|| self.read(cell.frame, cell.addr.into()).ok());
        value.flatten().unwrap_or(Value::from_bits(cell.addr.ty(), 0))
    }

    /// Whether `cell` is a variable's, and out of date because the optimiser dropped an assignment.
    pub fn is_gone(&self, cell: Cell) -> bool {
        let owner = self.program.owner(self.function_of(cell.frame), cell.addr);
        let dropped = owner.filter(|owner| owner.variable.held.is_some());
        dropped.is_some_and(|owner| {
            self.frame(cell.frame).pc.is_some_and(|pc| owner.variable.is_gone_at(pc))
        })
    }

    /// Stores `value` in `cell`, unless that is a constant, does not exist, or cannot hold it.
    pub(crate) fn set_value(&mut self, cell: Cell, value: Value) {
        let value = value.converted(cell.addr.ty());
        if self.exists(cell)
            && self.can_hold(cell, value)
            && let Ok(position) = self.position(cell.frame, cell.addr.into())
        {
            self.cells[position] = value.bits();
        }
    }

    /// Whether verified code could have left `value` in `cell`. The tuned loop trusts references.
    fn can_hold(&self, cell: Cell, value: Value) -> bool {
        if value.ty() != cell.addr.ty() {
            return false;
        }
        match value {
            Value::Reference(1..) => self.named_by(value).is_some_and(|named| {
                let variables = self.program.variables(self.function_of(cell.frame));
                named.frame < cell.frame
                    && variables.referent(cell.addr) == Some(named.addr.ty())
                    && named.addr.ty().is_plain()
            }),
            Value::Dynamic(value) => value.address().is_none_or(|address| {
                let is_big = matches!(value.content(), Content::BigInt(_));
                self.heap.has_cell_at(address) && self.heap.is_raw(address) == is_big
            }),
            Value::String(id) => self.program.string(id).is_some(),
            _ => true,
        }
    }

    /// The string value with this text, which may be new to the program.
    pub(crate) fn string_value(&mut self, text: &str) -> Value {
        self.program.string_value(text)
    }

    /// What the program calls `cell`.
    pub fn name(&self, cell: Cell) -> String {
        self.program.name_of(self.function_of(cell.frame), cell.addr)
    }

    /// The cells that the next quad will write.
    pub fn next_writes(&self) -> impl Iterator<Item = Cell> {
        let (one, bytes) = match self.next_quad() {
            Some(Quad::Parameter { cell, .. }) => {
                (Some(Cell::new(self.newest_frame(), cell)), None)
            }
            Some(Quad::Store { width, memory, offset, .. }) => {
                (None, self.bytes(width, memory, offset).ok())
            }
            quad => {
                let to = quad.and_then(Quad::writes);
                (to.and_then(|to| self.locate(self.current_frame(), to).ok()), None)
            }
        };
        one.into_iter().chain(bytes.into_iter().flatten().filter_map(|byte| self.cell_at(byte)))
    }

    /// The cells whose values the next quad will work with. The way to a cell is not among them.
    pub(crate) fn next_sources(&self) -> Vec<Cell> {
        let is_value =
            |operand: &Operand| !matches!(operand, Operand::Base(_) | Operand::Address(_));
        match self.next_quad() {
            Some(Quad::Load { width, memory, offset, .. }) => {
                let bytes = self.bytes(width, memory, offset).into_iter().flatten();
                bytes.filter_map(|byte| self.cell_at(byte)).collect()
            }
            Some(Quad::Store { value, .. }) => self.locate_all([value]),
            Some(quad) => self.locate_all(quad.reads().filter(is_value)),
            None => Vec::new(),
        }
    }

    fn locate_all(&self, operands: impl IntoIterator<Item = Operand>) -> Vec<Cell> {
        let locate = |operand| self.locate(self.current_frame(), operand).ok();
        operands.into_iter().filter_map(locate).collect()
    }

    /// The cells that the next quad will read and write.
    pub fn accesses(&self) -> Accesses {
        let Some(quad) = self.next_quad() else { return Accesses::default() };
        let via = |operand: Operand| operand.via().map(Operand::Cell);
        let reads = quad.reads().flat_map(|read| [via(read), Some(read)]);
        let mut reads = self.locate_all(reads.chain([quad.writes().and_then(via)]).flatten());
        if let Quad::Load { .. } = quad {
            reads.extend(self.next_sources());
        }
        Accesses { reads, writes: self.next_writes().collect() }
    }

    /// The quad that runs next, unless the run has ended.
    pub fn next_quad(&self) -> Option<Quad> {
        (!self.has_ended()).then(|| self.program.quad(self.pc()))
    }
}
