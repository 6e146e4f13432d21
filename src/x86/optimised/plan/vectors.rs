//! Vectorisation: four turns of a counted loop run at once, one in each *lane* of an SSE register.
//!
//! ```text
//! desde j = 0 hasta n hacer { sum = 0.0; desde k ... { sum = sum + a[i, k] * b[k, j]; } c[i, j] = sum; }
//! ```
//!
//! The turns must not depend on each other, must all take the same branches, and must store nothing
//! until their last quad. Each lane does its own turn's arithmetic in the source's order, so every
//! float is the same to the bit.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use quadrille_vm::BinaryOp::*;
use quadrille_vm::{Addr, Operand, Quad, QuadId, Segment, Type, Value};

use super::{Analysis, QuadPlan};
use crate::opt::{self, Reach};
use crate::x86::registers::Register;

pub const LANES: i32 = 4;

/// The most quads in a turn.
const LONGEST: usize = 64;

/// How an operand's value differs from lane to lane.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Lanes {
    Same,
    /// An int that is one more in each lane. Only the first lane's is computed.
    Consecutive,
    /// Four values: in an SSE register, or elements in a row.
    Packed,
}

/// A loop that ends with `+ j 1 j`, `< j limit t` and `GotoT t`.
pub struct VectorLoop {
    pub counter: Register,
    pub limit: Operand,
    /// The plan of the comparison, which says where the limit is.
    pub test: QuadPlan,
    /// The quads before those three, each with its plan and the lanes of what it reads.
    pub turn: Vec<(QuadId, QuadPlan, Vec<Lanes>)>,
}

/// The loops that can be vectorised, by their first quads.
pub(super) fn find(analysis: &Analysis, plans: &[QuadPlan]) -> HashMap<QuadId, VectorLoop> {
    if !analysis.planner.program.pointers_stay_in_arrays {
        return HashMap::new();
    }
    let vectorised = |last: usize| {
        let Quad::Branch { when: true, target, .. } = analysis.quad(last) else { return None };
        let turn = target.index()..last.checked_sub(2)?;
        if !(1..=LONGEST).contains(&turn.len()) || !plans[last - 1].feeds_branch {
            return None;
        }
        Some((analysis.body.lines[turn.start].id, vectorise(analysis, turn, plans)?))
    };
    (0..plans.len()).filter_map(vectorised).collect()
}

fn vectorise(analysis: &Analysis, lines: Range<usize>, plans: &[QuadPlan]) -> Option<VectorLoop> {
    let (step, test) = (lines.end, lines.end + 1);
    let Quad::Binary { op: Add, a: Operand::Cell(counter), b: Operand::Cell(one), to } =
        analysis.quad(step)
    else {
        return None;
    };
    let Quad::Binary { op: Lt | Le, a, b: limit @ Operand::Cell(bound), .. } = analysis.quad(test)
    else {
        return None;
    };
    let register = plans[step].writes.filter(|&it| plans[step].reads.contains(&(counter, it)))?;
    let written: HashSet<Addr> =
        lines.clone().filter_map(|line| opt::defines(analysis.quad(line))).collect();
    let is_counted = analysis.planner.program.constant(one) == Some(Value::Int(1))
        && [to, a] == [Operand::Cell(counter); 2]
        && plans[step].writes_through.is_none()
        && [counter, bound].iter().all(|it| it.ty() == Type::Int && !written.contains(it))
        && analysis.owns(counter)
        && analysis.reach(bound) != Reach::Memory
        && bound != counter;

    // What a turn writes must be its own: dead when the next starts.
    let blocks = &analysis.cfg.blocks;
    let first = blocks.partition_point(|block| block.lines.start < lines.start);
    let is_independent = written.iter().all(|&cell| analysis.owns(cell))
        && analysis.liveness.live_in(first).all(|cell| !written.contains(&cell));
    if !is_counted || !is_independent {
        return None;
    }

    let consecutive = HashSet::from([counter]);
    let mut walk = Walk { analysis, lines: lines.clone(), written, consecutive };
    let mut turn = Vec::new();
    for (number, block) in blocks.iter().enumerate().skip(first) {
        for line in block.lines.clone().take_while(|&line| line < step) {
            let lanes = walk.cross(line, &plans[line])?;
            turn.push((analysis.body.lines[line].id, plans[line].clone(), lanes));
        }
        if block.lines.end >= step {
            break;
        }
        // Where paths meet, a cell's lanes must not depend on the path.
        let mut live = analysis.liveness.live_out(number);
        if live.any(|cell| cell != counter && walk.consecutive.contains(&cell)) {
            return None;
        }
        walk.consecutive = HashSet::from([counter]);
    }
    if reads_another_turns_store(analysis, lines, counter, plans)? {
        return None;
    }
    Some(VectorLoop { counter: register, limit, test: plans[test].clone(), turn })
}

/// Whether a turn may read the array that the last quad stores to, other than at its own element.
fn reads_another_turns_store(
    analysis: &Analysis,
    lines: Range<usize>,
    counter: Addr,
    plans: &[QuadPlan],
) -> Option<bool> {
    let start = |cell: Addr| {
        let owner = analysis.planner.program.owner(analysis.body.function, cell)?;
        Some(owner.part.shape.extent()?.0)
    };
    let stored = plans[lines.end - 1].element(analysis.quad(lines.end - 1).writes()?)?;
    for line in lines {
        for read in analysis.quad(line).reads().filter_map(|read| plans[line].element(read)) {
            let is_own = read.array == stored.array && [read.index, stored.index] == [counter; 2];
            if start(read.array)? == start(stored.array)? && !is_own {
                return Some(true);
            }
        }
    }
    Some(false)
}

/// A walk down one turn. Each method gives none for what cannot be done in lanes.
struct Walk<'a> {
    analysis: &'a Analysis<'a>,
    lines: Range<usize>,
    written: HashSet<Addr>,
    consecutive: HashSet<Addr>,
}

impl Walk<'_> {
    fn lanes(&self, operand: Operand, planned: &QuadPlan) -> Option<Lanes> {
        match operand {
            Operand::Base(_) => Some(Lanes::Same),
            Operand::Cell(cell) if self.analysis.reach(cell) == Reach::Memory => None,
            Operand::Cell(cell) if self.consecutive.contains(&cell) => Some(Lanes::Consecutive),
            Operand::Cell(cell) if cell.ty() == Type::Float && self.written.contains(&cell) => {
                Some(Lanes::Packed)
            }
            Operand::Cell(_) => Some(Lanes::Same),
            // An attribute may be a global's element under another name.
            _ => match planned.element(operand)? {
                element if element.array.segment() == Segment::Attribute => None,
                element if self.consecutive.contains(&element.index) => Some(Lanes::Packed),
                _ => Some(Lanes::Same),
            },
        }
    }

    /// Moves past `line`, and gives the lanes of what it reads.
    fn cross(&mut self, line: usize, planned: &QuadPlan) -> Option<Vec<Lanes>> {
        use Lanes::*;
        let (quad, is_last) = (self.analysis.quad(line), line + 1 == self.lines.end);
        let lanes: Vec<_> =
            quad.reads().map(|it| self.lanes(it, planned)).collect::<Option<_>>()?;
        let has_floats = quad.reads().chain(quad.writes()).any(|it| it.ty() == Type::Float);
        let int = |operand| match operand {
            Operand::Cell(cell) => self.analysis.planner.program.constant(cell),
            _ => None,
        };
        let result = match (quad, &lanes[..]) {
            (Quad::Binary { to, .. } | Quad::Copy { to, .. }, lanes) if has_floats => {
                if to.ty() != Type::Float || lanes.contains(&Consecutive) {
                    return None;
                }
                Packed
            }
            (Quad::Binary { op: Div | Rem, .. }, _) => return None,
            (Quad::Copy { from, to }, [Same])
                if is_last && [from.ty(), to.ty()] == [Type::Int; 2] =>
            {
                Packed
            }
            (Quad::Binary { .. }, [Same, Same]) | (Quad::Copy { .. }, [Same]) => Same,
            (Quad::Binary { op: Add | Sub, .. }, [Consecutive, Same])
            | (Quad::Binary { op: Add, .. }, [Same, Consecutive])
            | (Quad::Copy { .. }, [Consecutive]) => Consecutive,
            (Quad::Ver { low, high, .. }, [Same | Consecutive, ..]) => {
                match (int(low), int(high)) {
                    (Some(Value::Int(0)), Some(Value::Int(LANES..))) => Same,
                    _ => return None,
                }
            }
            (Quad::Branch { target, .. }, [Same])
                if (self.lines.start + 1..self.lines.end).contains(&target.index()) =>
            {
                Same
            }
            _ => return None,
        };
        let is_plain = planned.cmov.is_none()
            && planned.writes_through.is_none()
            && (line == self.lines.start || planned.promoted.is_empty());
        let is_written_well = match quad.writes() {
            Some(Operand::Cell(cell)) => {
                if result == Consecutive {
                    self.consecutive.insert(cell);
                } else {
                    self.consecutive.remove(&cell);
                }
                result != Packed || planned.writes.is_some()
            }
            Some(element) => is_last && result == Packed && self.lanes(element, planned)? == Packed,
            None => true,
        };
        if is_plain && is_written_well { Some(lanes) } else { None }
    }
}
