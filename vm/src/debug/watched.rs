//! The cells that a watchpoint or a `why` follows, and the quads that might write them.

use crate::{Cell, FrameId, FunctionId, Machine, Operand, Quad, QuadId, Segment};

/// Consecutive cells, and the call that they belong to. Later calls reuse a frame's place, so the
/// place alone would not do.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Watched {
    pub first: Cell,
    len: u32,
    function: FunctionId,
    /// For the locals of a called frame.
    pub call: Option<Call>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Call {
    pub depth: usize,
    entered: u64,
    pub return_point: QuadId,
}

impl Watched {
    pub fn new(machine: &Machine, first: Cell, len: u32) -> Watched {
        let frame = machine.frame(first.frame);
        let call = frame.depth.filter(|_| first.frame != FrameId::TOP);
        let call = call.map(|depth| Call {
            depth,
            entered: machine.entered_at(depth),
            return_point: machine.pc_at(depth - 1).next(),
        });
        Watched { first, len, function: frame.function, call }
    }

    pub fn holds(&self, cell: Cell) -> bool {
        (cell.frame, cell.addr.partition) == (self.first.frame, self.first.addr.partition)
            && cell.addr.index.wrapping_sub(self.first.addr.index) < self.len
    }

    pub fn is_live(&self, machine: &Machine) -> bool {
        self.call.is_none_or(|call| {
            call.depth <= machine.depth() && machine.entered_at(call.depth) == call.entered
        })
    }

    /// The quads that might write one of the cells.
    pub fn writers(self, machine: &Machine) -> impl Iterator<Item = QuadId> {
        let (program, first) = (machine.program(), self.first.addr);
        let among = move |addr| self.holds(Cell { addr, ..self.first });
        program.quad_ids().filter(move |&id| {
            let in_reach =
                first.segment() == Segment::Global || program.origin(id).function == self.function;
            match (program.quad(id), program.quad(id).writes()) {
                (Quad::Parameter { cell, .. }, _) => among(cell),
                (Quad::Store { memory, .. }, _) => memory.partition == first.partition,
                (_, Some(Operand::Cell(addr))) if addr.segment() != Segment::Attribute => {
                    in_reach && among(addr)
                }
                (_, Some(Operand::Pointer { target, .. }))
                    if target.segment() != Segment::Attribute =>
                {
                    in_reach && target == first.partition
                }
                (_, other) => other.is_some_and(|operand| operand.ty() == first.ty()),
            }
        })
    }
}
