//! The meaning of the quads on dynamic values and heap cells.
//!
//! Invariant: making room may move every cell, so a pointer is read only after that.

use std::ops::Range;

use super::layout::Layout;
use super::stacks::Stacks;
use super::{FrameId, Machine, Trap};
use crate::{
    BinaryOp, Content, Dynamic, FunctionId, Kind, Operand, Partition, QuadId, Tags, Type, Value,
};

impl Machine {
    pub(crate) fn dynamic(&self, operand: Operand) -> Result<Dynamic, Trap> {
        Ok(Dynamic(self.read(self.stacks.current(), operand)?.bits()))
    }

    /// The integer that `value` is, of either size.
    pub(crate) fn integer(&self, value: Dynamic) -> Option<i64> {
        match value.content() {
            Content::Int(n) => Some(n),
            Content::BigInt(address) => self.heap.slot(address, 0).map(|raw| raw.0 as i64),
            _ => None,
        }
    }

    /// The operands of `op`, which must be integers.
    pub(crate) fn integers(&self, op: BinaryOp, operands: [Operand; 2]) -> Result<[i64; 2], Trap> {
        let integer = |operand| {
            let value = self.dynamic(operand)?;
            self.integer(value).ok_or_else(|| Trap::NotAnInteger { op, found: self.brief(value) })
        };
        Ok([integer(operands[0])?, integer(operands[1])?])
    }

    /// `a op b`
    pub(super) fn compute(&mut self, op: BinaryOp, a: Operand, b: Operand) -> Result<Value, Trap> {
        let [a, b] = self.integers(op, [a, b])?;
        let result = op.on_longs(a, b).ok_or(Trap::DivisionByZero { op, dividend: a })?;
        if op.is_comparison() {
            return Ok(Value::Bool(result != 0));
        }
        Ok(Value::Dynamic(match Dynamic::int(result) {
            Some(small) => small,
            None => self.make_room(1).map(|()| self.heap.allocate_big(result))?,
        }))
    }

    /// `ALLOC`
    pub(super) fn allocate(&mut self, slots: usize) -> Result<Dynamic, Trap> {
        self.make_room(slots)?;
        Ok(Dynamic::tagged(self.heap.allocate(slots), Dynamic::POINTER))
    }

    /// The address of the heap cell that `cell` points at.
    pub(super) fn pointee(&self, cell: Operand) -> Result<usize, Trap> {
        let value = self.dynamic(cell)?;
        match value.content() {
            Content::Pointer(address) => Ok(address),
            _ => Err(Trap::NotACell { found: self.brief(value) }),
        }
    }

    /// Which of the heap's words a `GET` or a `SET` means.
    pub(crate) fn word(&self, cell: Operand, slot: u32) -> Result<usize, Trap> {
        let slots = self.heap.slots(self.pointee(cell)?);
        slots.clone().nth(slot as usize).ok_or(Trap::NoSlot { slot, slots: slots.len() })
    }

    /// `TAG`
    pub(crate) fn tag(&self, value: Operand) -> Result<Dynamic, Trap> {
        Ok(Dynamic(match self.integer(self.dynamic(value)?) {
            Some(_) => u64::from(Tags::INT) << 1,
            None => self.heap.words[self.word(value, 0)?],
        }))
    }

    /// `UNBOX`
    pub(crate) fn unbox(&self, value: Operand) -> Result<Dynamic, Trap> {
        let value = self.dynamic(value)?;
        let is_number = |tag| [Tags::INT, Tags::CHAR].map(i64::from).contains(&tag);
        match (value.content(), self.tag_of(value)) {
            (Content::Int(_) | Content::BigInt(_), _) => Some(value),
            (Content::Pointer(address), Some(tag)) if is_number(tag) => self.heap.slot(address, 1),
            _ => None,
        }
        .ok_or_else(|| Trap::NotANumber { found: self.brief(value) })
    }

    /// Slot 0 of the cell that `value` points at, if that is an integer.
    pub(crate) fn tag_of(&self, value: Dynamic) -> Option<i64> {
        let Content::Pointer(address) = value.content() else { return None };
        self.integer(self.heap.slot(address, 0)?)
    }

    /// `GROW`
    pub(super) fn grow(&mut self, cell: Operand, value: Operand) -> Result<Dynamic, Trap> {
        let stride = self.program.tags.as_ref().map_or(0, |tags| tags.stride);
        let tag = self
            .tag_of(self.dynamic(cell)?)
            .and_then(|tag| Dynamic::int(tag.checked_add(stride.into())?));
        let tag = tag.ok_or(Trap::NotACell { found: self.brief(self.dynamic(cell)?) })?;
        let slots = self.heap.slots(self.pointee(cell)?).len();
        self.make_room(slots + 1)?;
        let (old, last) = (self.heap.slots(self.pointee(cell)?), self.dynamic(value)?);
        let address = self.heap.allocate(slots + 1);
        self.heap.words.copy_within(old, address + 1);
        (self.heap.words[address + 1], self.heap.words[address + 1 + slots]) = (tag.0, last.0);
        Ok(Dynamic::tagged(address, Dynamic::POINTER))
    }

    /// Where a `CALL` of `callee` goes.
    pub(crate) fn entry(&self, callee: Operand) -> Result<QuadId, Trap> {
        let value = self.dynamic(callee)?;
        let location = match value.content() {
            Content::Location(index) => self.reachable_location(index),
            _ => None,
        };
        let entry = location.map(|location| location.quad);
        let entry = entry.filter(|&quad| self.program.origin(quad).function != FunctionId::TOP);
        entry.ok_or_else(|| Trap::NotALocation { found: self.brief(value) })
    }

    /// `CALL` and `TAILCALL`. Gives the quad to go to.
    pub(super) fn call(&mut self, callee: Operand, tail: bool) -> Result<QuadId, Trap> {
        let entry = self.entry(callee)?;
        let (function, step) = (self.program.origin(entry).function, self.progress.steps);
        let start = self.stacks.frame(self.stacks.current()).start as usize;
        if tail {
            self.clear_frame(function, start)?;
            self.stacks.replace(function, step);
        } else {
            self.open_frame(function)?;
            self.stacks.enter(self.progress.pc.next(), start, step);
        }
        Ok(entry)
    }

    /// Makes room for a cell of `slots` slots. The memory limit counts each of the heap's words twice,
    /// since a collection copies them.
    fn make_room(&mut self, slots: usize) -> Result<(), Trap> {
        if self.heap.has_room(slots) {
            return Ok(());
        }
        if self.must_collect(slots) {
            self.collect();
            self.heap.levels.collections += 1;
        }
        let roots = self.top() + self.stacks.offsets.len() * Stacks::FRAME_CHARGE;
        let most = self.limits.max_cells().saturating_sub(roots) / 2;
        let full = Trap::OutOfMemory { limit: self.limits.max_memory, depth: self.depth() };
        if self.heap.make_room(slots, self.top(), most) { Ok(()) } else { Err(full) }
    }

    /// Whether making a cell of `slots` slots will start a collection.
    pub(crate) fn must_collect(&self, slots: usize) -> bool {
        !self.heap.has_room(slots) && self.heap.levels.top > self.heap.levels.floor
    }

    pub(super) fn collect(&mut self) {
        let roots = roots(&self.stacks, &self.layouts);
        self.heap.collect(&mut self.cells, roots);
    }

    /// The cells that the frames may use, with the heap as it is.
    pub(super) fn room_for_frames(&self) -> usize {
        self.limits.max_cells().saturating_sub(2 * self.heap.levels.kept)
    }
}

/// Which of the machine's cells hold dynamic values: a run of the globals, and one of each frame.
pub(super) fn roots<'a>(
    stacks: &'a Stacks,
    layouts: &'a [Layout],
) -> impl Iterator<Item = Range<usize>> + 'a {
    let [global, local] = [FunctionId::TOP, FunctionId(1)]
        .map(|function| Partition::new(function.segment(), Kind::Variable, Type::Dynamic));
    stacks.offsets.iter().zip(0..).map(move |(frame, id)| {
        let partition = if FrameId(id) == FrameId::TOP { global } else { local };
        let run = layouts[frame.function.index()].run(partition);
        frame.start as usize + run.start..frame.start as usize + run.end
    })
}
