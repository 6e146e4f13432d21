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
    weight: u64,
}

/// Hands out the registers that the live ranges have left free.
pub(super) fn find(code: &Code, plan: &Plan, allocator: &mut Allocator, steps: &mut [Step]) {
    if !code.planner.program.pointers_stay_in_arrays {
        return;
    }
    for lines in quiet_loops(code, steps) {
        let (head, last) = (*lines.start(), *lines.end());
        let is_innermost = !steps[head + 1..=last].iter().any(|step| step.heads_loop);
        let has_aliases = has_aliases(code, lines.clone());
        let mut cells: Vec<_> = traffic(code, lines, steps).into_iter().collect();
        cells.retain(|&(cell, ref traffic)| {
            // What an outer loop only reads can wait for an inner one, and hold a register less long.
            let is_wanted =
                !traffic.reads.is_empty() && (is_innermost || !traffic.writes.is_empty());
            let is_at_hand =
                cell.segment() != Segment::Attribute || plan.receiver(cell.ty()).is_some();
            is_at_hand && is_wanted && changes_only_by_name(code, cell, has_aliases)
        });
        // A read that must wait for the last turn's write is the slowest.
        cells.sort_by_key(|(_, traffic)| (traffic.writes.is_empty(), Reverse(traffic.weight)));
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

/// The loops that call no function, and are only entered from the line before them; outer ones first.
fn quiet_loops(code: &Code, steps: &[Step]) -> Vec<RangeInclusive<usize>> {
    let loops = Loops::of(code.body);
    let heads = code.cfg.blocks.iter().skip(1).filter(|block| steps[block.lines.start].heads_loop);
    let quiet = heads.filter_map(|block| {
        let head = block.lines.start;
        let found =
            loops.around(head).next().filter(|l| l.has_one_entry && *l.lines.start() == head)?;
        let is_quiet = |line: usize| !matches!(code.quad(line), Quad::Gosub { .. });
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
                let traffic = cells.entry(cell).or_default();
                traffic.reads.push(line);
                traffic.weight += code.weights[line];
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

/// Whether the loop may reach a variable under two names. A reference can lead anywhere, and a
/// method's receiver can be a global object.
fn has_aliases(code: &Code, lines: RangeInclusive<usize>) -> bool {
    let is_method = code.planner.program.function(code.body.function).is_method;
    let mut operands = lines.map(|line| code.quad(line)).flat_map(|q| q.reads().chain(q.writes()));
    operands.any(|operand| match operand {
        Operand::Cell(cell) if is_method && cell.segment() == Segment::Global => {
            code.reach(cell) == Reach::Memory
        }
        _ => matches!(operand, Operand::Through { .. }),
    })
}

/// A pointer only leads to the cells of arrays.
fn changes_only_by_name(code: &Code, cell: Addr, has_aliases: bool) -> bool {
    match code.reach(cell) {
        Reach::Constant => false,
        Reach::Private | Reach::Shared => true,
        Reach::Memory => {
            let owner = code.planner.program.owner(code.body.function, cell);
            !has_aliases && owner.is_some_and(|owner| matches!(owner.part.shape, Shape::Scalar(_)))
        }
    }
}
