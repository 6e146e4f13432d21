//! A cell that lives in memory can still have a copy in a register while a loop runs. The copy is
//! loaded before the loop. A write goes to both, so the ways out of the loop need no code.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use quadrille_vm::{Addr, Operand, Quad, Segment, Shape};

use super::allocate::Allocator;
use super::ranges::{Range, moments, reads};
use super::{Code, Plan, Step};
use crate::opt::{self, Loops, Reach};

/// The lines of a loop that read a cell's slot, and those that write it.
#[derive(Default)]
struct Traffic {
    reads: Vec<usize>,
    writes: Vec<usize>,
}

/// Hands out the registers that the live ranges have left free.
pub(super) fn find(code: &Code, plan: &Plan, allocator: &mut Allocator, steps: &mut [Step]) {
    if !code.planner.program.pointers_stay_in_arrays {
        return;
    }
    for lines in quiet_loops(code, steps) {
        let (head, last) = (*lines.start(), *lines.end());
        let hidden = hidden_writes(code, lines.clone());
        let mut cells: Vec<_> = traffic(code, lines, steps).into_iter().collect();
        cells.retain(|&(cell, ref traffic)| {
            let is_at_hand =
                cell.segment() != Segment::Attribute || plan.receiver(cell.ty()).is_some();
            is_at_hand && !traffic.reads.is_empty() && changes_only_by_name(code, cell, &hidden)
        });
        // A read that must wait for the last turn's write is the slowest.
        cells.sort_by_key(|(_, traffic)| (traffic.writes.is_empty(), Reverse(traffic.reads.len())));
        for (cell, traffic) in cells {
            let mut range = Range::new(cell.ty());
            range.stretches.push((moments(head)[0], moments(last)[2]));
            let Some(register) = allocator.take(&range, []) else { continue };
            steps[head].caches.push((cell, register));
            traffic.reads.into_iter().for_each(|line| steps[line].reads.push((cell, register)));
            for line in traffic.writes {
                steps[line].writes = Some(register);
                steps[line].writes_through = Some(cell);
            }
        }
    }
}

/// The innermost loops that call no function, and are only entered from the line before them.
fn quiet_loops(code: &Code, steps: &[Step]) -> Vec<RangeInclusive<usize>> {
    let loops = Loops::of(code.body);
    let heads = code.cfg.blocks.iter().skip(1).filter(|block| steps[block.lines.start].heads_loop);
    let quiet = heads.filter_map(|block| {
        let head = block.lines.start;
        let found = loops.around(head).next().filter(|l| l.has_one_entry)?;
        let is_quiet = |line: usize| {
            steps[line].heads_loop == (line == head)
                && !matches!(code.quad(line), Quad::Gosub { .. })
        };
        let mut sources = block.predecessors.iter().map(|&b| code.cfg.blocks[b].lines.end - 1);
        let is_jumped_to = sources.any(|from| {
            !found.lines.contains(&from) && code.body.lines[from].target() == Some(head)
        });
        (!is_jumped_to && found.lines.clone().all(is_quiet)).then(|| found.lines.clone())
    });
    quiet.collect()
}

fn traffic(code: &Code, lines: RangeInclusive<usize>, steps: &[Step]) -> BTreeMap<Addr, Traffic> {
    let mut cells = BTreeMap::<Addr, Traffic>::new();
    for line in lines.filter(|&line| !steps[line].is_unused && !steps[line - 1].feeds_branch) {
        let (quad, step) = (code.quad(line), &steps[line]);
        for cell in reads(quad, step) {
            if step.reads.iter().all(|&(held, _)| held != cell) {
                cells.entry(cell).or_default().reads.push(line);
            }
        }
        if let Some(cell) = opt::defines(quad)
            && step.writes.is_none()
            && !step.feeds_branch
            && !matches!(quad, Quad::Return { .. })
        {
            cells.entry(cell).or_default().writes.push(line);
        }
    }
    cells
}

/// The segments whose variables the loop may change under another name. A reference can lead
/// anywhere, and a method's receiver can be a global object.
fn hidden_writes(code: &Code, lines: RangeInclusive<usize>) -> Vec<Segment> {
    let others = |to: Operand| match to {
        Operand::Through { .. } => &[Segment::Global, Segment::Local, Segment::Attribute][..],
        Operand::Cell(cell) if code.reach(cell) == Reach::Memory => match cell.segment() {
            Segment::Attribute => &[Segment::Global],
            Segment::Global => &[Segment::Attribute],
            _ => &[][..],
        },
        _ => &[],
    };
    let mut segments = Vec::new();
    for segment in lines.filter_map(|line| code.quad(line).writes()).flat_map(others) {
        if !segments.contains(segment) {
            segments.push(*segment);
        }
    }
    segments
}

/// A pointer only leads to the cells of arrays.
fn changes_only_by_name(code: &Code, cell: Addr, hidden: &[Segment]) -> bool {
    match code.reach(cell) {
        Reach::Constant => false,
        Reach::Private | Reach::Shared => true,
        Reach::Memory => {
            let owner = code.planner.program.owner(code.body.function, cell);
            owner.is_some_and(|owner| matches!(owner.part.shape, Shape::Scalar(_)))
                && !hidden.contains(&cell.segment())
        }
    }
}
