//! Where a plan has each value: at one point of a call for the debugger, and all along for gdb.

use std::collections::{HashMap, HashSet};

use quadrille_vm::view::CallPoint;
use quadrille_vm::{Addr, OpenCalls, Program, QuadId, Segment, Type};

use super::plan::{Candidate, CmovPart, FunctionPlan, Planner, SlotUse, points};
use crate::opt;
use crate::x86::layout::{Argument, Frame};
use crate::x86::registers::Register;

/// The plan of each function.
pub fn plans(program: &Program, calls: &OpenCalls, frames: &[Frame]) -> Vec<FunctionPlan> {
    let planner = Planner::new(program);
    program.functions().map(|(id, _)| planner.plan(id, calls, frames)).collect()
}

/// What a register holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Holder {
    Cell(Addr),
    /// The `i` of a `+ i &v t`, in the place of this `t`.
    Index(Addr),
    /// For the call that this `ERA` opened.
    Argument(QuadId, Argument),
    Receiver(Type),
}

/// The registers and the slots that hold what the machine's cells do.
#[derive(Default)]
pub struct Snapshot {
    pub registers: Vec<(Register, Holder)>,
    /// Whether the prologue gave every slot its cell's first value.
    is_zeroed: bool,
    /// The cells that some quad writes, or may write, other than in their slots.
    unsure: HashSet<Addr>,
    /// The cells that are in their slots for certain.
    in_slots: HashSet<Addr>,
}

impl Snapshot {
    pub fn is_in_slot(&self, cell: Addr) -> bool {
        self.in_slots.contains(&cell) || self.is_zeroed && !self.unsure.contains(&cell)
    }

    pub fn register_of(&self, cell: Addr) -> Option<Register> {
        let found = self.registers.iter().find(|&&(_, holder)| holder == Holder::Cell(cell));
        found.map(|&(register, _)| register)
    }
}

/// Quads in a row before each of which a cell's value is in one register, or else in its slot.
pub struct Stay {
    pub first: QuadId,
    pub last: QuadId,
    /// Whether it is still there while `last` runs, as it is during the others.
    pub outlasts_last: bool,
    pub register: Option<Register>,
}

impl FunctionPlan {
    /// The cells whose values are only to be found while they are live, and where.
    pub fn stays(&self, program: &Program) -> HashMap<Addr, Vec<Stay>> {
        let mut stays: HashMap<_, _> = self.unwritten(program).map(|it| (it, Vec::new())).collect();
        for range in &self.ranges {
            let Candidate::Cell(cell) = range.value else { continue };
            let stay = |&(start, end): &(usize, usize)| {
                let (first, last) = (start.div_ceil(3), end / 3);
                let outlasts_last = end > points(last)[0];
                let lines = self.lines.get(first..=last)?;
                let (first, last) = (*lines.first()?, *lines.last()?);
                Some(Stay { first, last, outlasts_last, register: range.register })
            };
            stays.entry(cell).or_default().extend(range.intervals.iter().filter_map(stay));
        }
        stays
    }

    /// Whether `cell` is always in its slot, given that it is not among the [`FunctionPlan::stays`].
    pub fn has_slot(&self, cell: Addr) -> bool {
        cell.segment() != Segment::Local
            || self.slots == SlotUse::Zeroed
            || self.address_taken.contains(&cell)
    }

    /// The cells that some quad writes on the machine, and no instruction does.
    fn unwritten(&self, program: &Program) -> impl Iterator<Item = Addr> {
        let skipped = self.quads.iter().filter(|(_, it)| it.feeds_branch || it.is_unused);
        skipped.filter_map(|(&id, _)| opt::defines(program.quad(id)))
    }

    /// Whether a call at `point` is still on the path that shrink-wrapping put before the prologue.
    pub fn is_before_prologue(&self, point: CallPoint) -> bool {
        let (Some(early), Some(steps)) = (&self.early_exit, point.steps) else { return false };
        let Some(branch) = self.line_of(early.branch) else { return false };
        steps <= branch as u64 || steps == branch as u64 + 1 && point.quad == early.exit
    }

    fn line_of(&self, quad: QuadId) -> Option<usize> {
        self.lines.iter().position(|&id| id == quad)
    }

    /// Where each value is before the next quad, or during the call that is waited on.
    pub fn snapshot(&self, program: &Program, point: CallPoint) -> Snapshot {
        let mut now = Snapshot { is_zeroed: self.slots == SlotUse::Zeroed, ..Snapshot::default() };
        let Some(line) = self.line_of(point.quad) else { return now };
        let at = points(line)[usize::from(point.steps.is_none())];
        let planned = |line: usize| &self.quads[&self.lines[line]];

        now.unsure.extend(self.unwritten(program));
        now.in_slots.extend(&self.address_taken);
        // The first arm of a `cmov` leaves its value in `%eax` until the second has run.
        let arm = line.checked_sub(1).filter(|&arm| planned(arm).cmov == Some(CmovPart::Then));
        let pending = arm.and_then(|arm| opt::defines(program.quad(self.lines[arm])));

        for range in &self.ranges {
            if let Candidate::Cell(cell) = range.value {
                now.unsure.insert(cell);
            }
            let mut intervals = range.intervals.iter();
            let Some(&(start, _)) = intervals.find(|&&(start, end)| start <= at && at <= end)
            else {
                continue;
            };
            let is_index = start == points(start / 3)[2] && planned(start / 3).keeps_index;
            let holder = match range.value {
                Candidate::Cell(cell) if is_index => Holder::Index(cell),
                Candidate::Cell(cell) => Holder::Cell(cell),
                Candidate::Argument(era, argument) => Holder::Argument(era, argument),
                Candidate::Receiver(ty) => Holder::Receiver(ty),
            };
            match (range.register, holder) {
                (Some(register), _) => now.registers.push((register, holder)),
                (None, Holder::Cell(cell)) => drop(now.in_slots.insert(cell)),
                (None, _) => {}
            }
        }
        // A promoted cell's register is a copy of its slot, and no better than that.
        for (lines, cell, register) in &self.promotions {
            let is_stale = now.unsure.contains(cell) && !now.in_slots.contains(cell);
            if lines.contains(&line) && !is_stale {
                now.registers.push((*register, Holder::Cell(*cell)));
            }
        }
        if let Some(cell) = pending {
            now.unsure.insert(cell);
            now.in_slots.remove(&cell);
            now.registers.retain(|&(_, holder)| holder != Holder::Cell(cell));
        }
        now.registers.sort_by_key(|&(register, _)| register);
        now
    }
}
