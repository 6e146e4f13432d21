//! Register allocation, by priority: the heaviest range chooses first, among the registers that are
//! free in all its stretches. A range that finds none stays in its cell's slot.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap};

use quadrille_vm::{BinaryOp, Operand, Quad, Segment, Type};

use super::Code;
use super::ranges::{Moment, Range, Ranges, moments};
use crate::x86::registers::Register;

/// What the instructions of a quad overwrite, besides the accumulators and `%xmm1`.
enum Damage {
    Nothing,
    /// [`Register::SCRATCH`], perhaps before it has read its operands.
    Scratch,
    /// All but the callee-saved registers, after it has read its operands.
    Call,
    /// Both.
    Everything,
}

/// Stretches that do not overlap, as the last moment for each first one.
#[derive(Default)]
struct Timetable(BTreeMap<Moment, Moment>);

impl Timetable {
    fn is_free(&self, range: &Range) -> bool {
        range.stretches.iter().all(|&(first, last)| {
            self.0.range(..=last).next_back().is_none_or(|(_, &end)| end < first)
        })
    }
}

/// The register of each range.
pub fn allocate(code: &Code, ranges: &Ranges) -> Vec<Option<Register>> {
    let (calls, scratch) = damages(code);
    let ranges = &ranges.ranges;
    let mut order: Vec<usize> = (0..ranges.len()).filter(|&at| ranges[at].weight > 0).collect();
    order.sort_by_key(|&at| (Reverse(ranges[at].weight), ranges[at].wish.is_none()));

    let mut registers = vec![None; ranges.len()];
    let mut timetables: HashMap<Register, Timetable> = HashMap::new();
    for at in order {
        let range = &ranges[at];
        let mut candidates = Register::keeping(range.ty);
        if !calls.is_free(range) {
            candidates.retain(|register| Register::CALLEE_SAVED.contains(register));
        } else if !scratch.is_free(range) {
            candidates.retain(|register| !Register::SCRATCH.contains(register));
        }
        candidates.retain(|register| timetables.entry(*register).or_default().is_free(range));
        let shared = range.partners.iter().filter_map(|&partner| registers[partner]);
        let wished = range.partners.iter().filter_map(|&partner| ranges[partner].wish);
        let mut hints = range.wish.into_iter().chain(shared).chain(wished);
        registers[at] =
            hints.find(|hint| candidates.contains(hint)).or(candidates.first().copied());
        if let Some(register) = registers[at] {
            timetables.entry(register).or_default().0.extend(range.stretches.iter().copied());
        }
    }
    registers
}

/// When the function calls, and when it uses its scratch registers.
fn damages(code: &Code) -> (Timetable, Timetable) {
    let (mut calls, mut scratch) = (Timetable::default(), Timetable::default());
    for line in 0..code.body.lines.len() {
        let (damage, [reading, working, writing]) = (damage(code.quad(line)), moments(line));
        if matches!(damage, Damage::Call | Damage::Everything) {
            calls.0.insert(working, working);
        }
        if matches!(damage, Damage::Scratch | Damage::Everything) {
            scratch.0.insert(reading, writing);
        }
    }
    (calls, scratch)
}

fn damage(quad: Quad) -> Damage {
    let is_direct = |operand| match operand {
        Operand::Cell(cell) => cell.segment() != Segment::Attribute,
        _ => operand.via().is_none(),
    };
    let is_plain = match quad {
        Quad::Gosub { .. } => return Damage::Call,
        Quad::Goto { .. } | Quad::Era { .. } | Quad::EndFunc => true,
        Quad::Branch { .. } | Quad::Not { .. } | Quad::Parameter { .. } => true,
        Quad::Ver { .. } | Quad::Check { .. } => true,
        Quad::Copy { from, to } => from.ty() == to.ty(),
        Quad::Return { cell, value } => cell.ty() == value.ty(),
        Quad::Binary { op, a, b, .. } => {
            [a.ty(), b.ty()] == [Type::Int; 2] && !matches!(op, BinaryOp::Div | BinaryOp::Rem)
        }
        Quad::This { .. } | Quad::Fail { .. } | Quad::Load { .. } | Quad::Store { .. } => false,
        _ => return Damage::Everything,
    };
    if is_plain && quad.reads().chain(quad.writes()).all(is_direct) {
        Damage::Nothing
    } else {
        Damage::Scratch
    }
}
