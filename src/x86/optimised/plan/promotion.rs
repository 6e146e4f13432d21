//! Register promotion: a cell that lives in memory has a copy in a register while a loop runs. The
//! copy is loaded before the loop. A write goes to both, so the ways out of the loop need no code.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use quadrille_vm::{Addr, Operand, Quad, Segment, Shape};

use super::allocate::Allocator;
use super::live_ranges::{LiveRange, points, reads};
use super::{Analysis, FunctionPlan, QuadPlan};
use crate::opt::{self, Loops, Reach};

/// The lines of a loop that read a cell's slot, and those that write it.
#[derive(Default)]
struct Accesses {
    reads: Vec<usize>,
    writes: Vec<usize>,
    weight: u64,
}

/// Hands out the registers that the live ranges have left free.
pub(super) fn find(
    analysis: &Analysis,
    plan: &mut FunctionPlan,
    allocator: &mut Allocator,
    plans: &mut [QuadPlan],
) {
    if !analysis.planner.program.pointers_stay_in_arrays {
        return;
    }
    for lines in call_free_loops(analysis, plans) {
        let (head, last) = (*lines.start(), *lines.end());
        let is_innermost = !plans[head + 1..=last].iter().any(|planned| planned.heads_loop);
        let has_aliases = has_aliases(analysis, lines.clone());
        let mut cells: Vec<_> = accesses(analysis, lines, plans).into_iter().collect();
        cells.retain(|&(cell, ref accesses)| {
            // What an outer loop only reads can wait for an inner one, and hold a register less long.
            let is_wanted =
                !accesses.reads.is_empty() && (is_innermost || !accesses.writes.is_empty());
            let is_available =
                cell.segment() != Segment::Attribute || plan.receiver(cell.ty()).is_some();
            is_available && is_wanted && changes_only_by_name(analysis, cell, has_aliases)
        });
        // A read that must wait for the last turn's write is the slowest.
        cells.sort_by_key(|(_, accesses)| (accesses.writes.is_empty(), Reverse(accesses.weight)));
        for (cell, accesses) in cells {
            let mut range = LiveRange::new(cell.ty());
            range.intervals.push((points(head)[0], points(last)[2]));
            let Some(register) = allocator.take(&range, []) else { continue };
            plans[head].promoted.push((cell, register));
            plan.promotions.push((head..=last, cell, register));
            for line in accesses.reads {
                plans[line].reads.push((cell, register));
            }
            for line in accesses.writes {
                plans[line].writes = Some(register);
                plans[line].writes_through = Some(cell);
            }
        }
    }
}

/// The loops that call no function, and are only entered from the line before them; outer ones first.
fn call_free_loops(analysis: &Analysis, plans: &[QuadPlan]) -> Vec<RangeInclusive<usize>> {
    let loops = Loops::of(analysis.body);
    let heads =
        analysis.cfg.blocks.iter().skip(1).filter(|block| plans[block.lines.start].heads_loop);
    let call_free = heads.filter_map(|block| {
        let head = block.lines.start;
        let found =
            loops.around(head).next().filter(|l| l.has_one_entry && *l.lines.start() == head)?;
        let is_no_call = |line: usize| !matches!(analysis.quad(line), Quad::Gosub { .. });
        let mut sources = block.predecessors.iter().map(|&b| analysis.cfg.blocks[b].lines.end - 1);
        let is_jumped_to = sources.any(|from| {
            !found.lines.contains(&from) && analysis.body.lines[from].target() == Some(head)
        });
        if is_jumped_to || !found.lines.clone().all(is_no_call) {
            return None;
        }
        Some(found.lines.clone())
    });
    call_free.collect()
}

fn accesses(
    analysis: &Analysis,
    lines: RangeInclusive<usize>,
    plans: &[QuadPlan],
) -> BTreeMap<Addr, Accesses> {
    let mut cells = BTreeMap::<Addr, Accesses>::new();
    for line in lines.filter(|&line| !plans[line].is_unused && !plans[line - 1].feeds_branch) {
        let (quad, planned) = (analysis.quad(line), &plans[line]);
        for cell in reads(quad, planned) {
            if planned.reads.iter().all(|&(held, _)| held != cell) {
                let accesses = cells.entry(cell).or_default();
                accesses.reads.push(line);
                accesses.weight += analysis.weights[line];
            }
        }
        if let Some(cell) = opt::defines(quad)
            && planned.writes.is_none()
            && !planned.feeds_branch
            && !matches!(quad, Quad::Return { .. })
        {
            cells.entry(cell).or_default().writes.push(line);
        }
    }
    cells
}

/// Whether the loop may reach a variable under two names. A reference can lead anywhere, and a
/// method's receiver can be a global object.
fn has_aliases(analysis: &Analysis, lines: RangeInclusive<usize>) -> bool {
    let is_method = analysis.planner.program.function(analysis.body.function).is_method;
    let mut operands =
        lines.map(|line| analysis.quad(line)).flat_map(|q| q.reads().chain(q.writes()));
    operands.any(|operand| match operand {
        Operand::Cell(cell) if is_method && cell.segment() == Segment::Global => {
            analysis.reach(cell) == Reach::Memory
        }
        _ => matches!(operand, Operand::Through { .. }),
    })
}

/// Whether only quads that name `cell` can change it. A pointer only leads to the cells of arrays.
fn changes_only_by_name(analysis: &Analysis, cell: Addr, has_aliases: bool) -> bool {
    match analysis.reach(cell) {
        Reach::Constant => false,
        Reach::Private | Reach::Shared => true,
        Reach::Memory => {
            let owner = analysis.planner.program.owner(analysis.body.function, cell);
            !has_aliases && owner.is_some_and(|owner| matches!(owner.part.shape, Shape::Scalar(_)))
        }
    }
}
