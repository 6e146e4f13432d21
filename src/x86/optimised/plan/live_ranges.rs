//! Live ranges. A value that is written and read within one block has a range of its own. All the
//! other values of a cell share one, which has holes where the cell is dead.

use std::collections::{BTreeMap, HashMap};
use std::ops;

use quadrille_vm::{Addr, Operand, Partition, Quad, QuadId, Segment, Type};

use super::addressing::array_and_index;
use super::arguments::PendingArgument;
use super::{AllocatedRange, Analysis, QuadPlan};
use crate::opt;
use crate::x86::layout::{Argument, Frame};
use crate::x86::registers::Register;

/// A point in a function. Each line has three: it reads, it works (or calls), and it writes.
pub type ProgramPoint = usize;

/// The points at which `line` reads, works and writes.
pub fn points(line: usize) -> [ProgramPoint; 3] {
    [3 * line, 3 * line + 1, 3 * line + 2]
}

/// Something that can be in a register.
#[derive(Clone, Copy)]
pub enum Candidate {
    Cell(Addr),
    /// For the call that this `ERA` opened.
    Argument(QuadId, Argument),
    /// Where the receiver's cells of this type start.
    Receiver(Type),
}

/// A line's read or write of a value.
pub struct Occurrence {
    pub line: usize,
    pub value: Candidate,
    pub writes: bool,
    pub range: usize,
}

/// Values that get one register, or else stay in one slot.
pub struct LiveRange {
    pub ty: Type,
    /// The first and last point of each interval in which it is live.
    pub intervals: Vec<(ProgramPoint, ProgramPoint)>,
    /// Its spill cost: its reads and writes, weighted by the loops around them.
    pub weight: u64,
    /// The register in which it arrives or must leave.
    pub hint: Option<Register>,
    /// The ranges that it is made from or goes into. Sharing their register saves a move.
    pub move_related: Vec<usize>,
}

impl LiveRange {
    pub fn new(ty: Type) -> LiveRange {
        LiveRange { ty, intervals: vec![], weight: 0, hint: None, move_related: vec![] }
    }
}

#[derive(Default)]
pub struct LiveRanges {
    pub ranges: Vec<LiveRange>,
    pub occurrences: Vec<Occurrence>,
    /// The cells that are live when the function starts, with their ranges.
    pub at_entry: Vec<(Addr, usize)>,
    /// The range for the values of each cell that cross from block to block.
    crossing: HashMap<Addr, usize>,
    /// The range that each turned out to be a part of; most often itself.
    merged_into: Vec<usize>,
}

/// Each live cell's range, and the point until which it is live.
type LiveCells = BTreeMap<Addr, (usize, ProgramPoint)>;

impl LiveRanges {
    /// Finds a function's live ranges, and marks the quads that turn out to be unused.
    pub fn of(
        analysis: &Analysis,
        arguments: &[PendingArgument],
        frame: &Frame,
        plans: &mut [QuadPlan],
    ) -> LiveRanges {
        let mut all = LiveRanges::default();
        let mut live = LiveCells::new();
        for (index, block) in analysis.cfg.blocks.iter().enumerate().rev() {
            let is_owned = |cell: &Addr| cell.segment() == Segment::Local || analysis.owns(*cell);
            let live_out: Vec<Addr> = analysis.liveness.live_out(index).filter(is_owned).collect();
            all.cross(points(block.lines.end)[0], &live_out, &mut live);
            all.scan_block(analysis, block.lines.clone(), &mut live, plans);
        }
        all.at_entry = live.iter().map(|(&cell, &(range, _))| (cell, range)).collect();
        all.cross(0, &[], &mut live);
        for &PendingArgument { era, argument, register, lines: (from, to) } in arguments {
            let (range, value) = (all.add(argument.ty()), Candidate::Argument(era, argument));
            all.ranges[range].intervals.push((points(from)[2], points(to)[0]));
            all.ranges[range].hint = Some(register);
            all.occurrences.push(Occurrence { line: from, value, writes: true, range });
            all.occurrences.push(Occurrence { line: to, value, writes: false, range });
        }
        if analysis.planner.program.pointers_stay_in_arrays {
            all.add_receiver(analysis, frame);
        }
        all.merge();
        for &(cell, range) in &all.at_entry {
            let mut routes = frame.in_registers.iter();
            let route = routes.find(|(route, _)| route.argument == Argument::Parameter(cell));
            all.ranges[range].hint = route.map(|&(_, register)| register);
        }
        all.weigh(analysis);
        all
    }

    /// Each range that some line reads or writes, with its one of `registers`.
    pub fn allocated(mut self, registers: &[Option<Register>]) -> Vec<AllocatedRange> {
        let mut allocated = Vec::new();
        for Occurrence { value, range, .. } in self.occurrences {
            let intervals = std::mem::take(&mut self.ranges[range].intervals);
            if !intervals.is_empty() {
                allocated.push(AllocatedRange { value, intervals, register: registers[range] });
            }
        }
        allocated
    }

    /// A method's receiver is live in all of it.
    fn add_receiver(&mut self, analysis: &Analysis, frame: &Frame) {
        let lines = 0..analysis.body.lines.len();
        for route in &frame.arguments {
            let Argument::Receiver(ty) = route.argument else { continue };
            let (range, value) = (self.add(Type::Reference), Candidate::Receiver(ty));
            self.ranges[range].intervals.push((0, points(lines.end)[0]));
            self.ranges[range].hint = route.register;
            let users = lines.clone().filter(|&line| needs_receiver(analysis.quad(line), ty));
            self.occurrences.extend(users.map(|line| Occurrence {
                line,
                value,
                writes: false,
                range,
            }));
        }
    }

    /// Goes up from the block that starts at `start` to the one before it. A cell that is live on
    /// both sides keeps its interval, so that intervals are far fewer than cells times blocks.
    fn cross(&mut self, start: ProgramPoint, live_out: &[Addr], live: &mut LiveCells) {
        if live.keys().eq(live_out) {
            return;
        }
        live.retain(|&cell, &mut (range, end)| {
            let goes_on = live_out.binary_search(&cell).is_ok();
            if !goes_on {
                self.ranges[range].intervals.push((start, end));
                self.merged_into[range] = self.crossing_range(cell);
            }
            goes_on
        });
        for &cell in live_out {
            live.entry(cell).or_insert_with(|| (self.crossing_range(cell), start - 1));
        }
    }

    /// Walks a block backwards: a read starts an interval, and the write before it ends that.
    fn scan_block(
        &mut self,
        analysis: &Analysis,
        lines: ops::Range<usize>,
        live: &mut LiveCells,
        plans: &mut [QuadPlan],
    ) {
        let last = points(lines.end - 1)[2];
        for line in lines.rev() {
            let (quad, [reading, _, writing]) = (analysis.quad(line), points(line));
            if line > 0 && plans[line - 1].feeds_branch {
                continue;
            }
            if let Some(cell) = analysis.defines(line).filter(|_| !plans[line].feeds_branch) {
                if !live.contains_key(&cell) && array_and_index(quad).is_some() && cannot_fail(quad)
                {
                    plans[line].is_unused = true;
                    continue;
                }
                let (range, end) =
                    live.remove(&cell).unwrap_or_else(|| (self.add(cell.ty()), writing));
                self.ranges[range].intervals.push((writing, end));
                if end >= last {
                    self.merged_into[range] = self.crossing_range(cell);
                }
                self.occurrences.push(Occurrence {
                    line,
                    value: Candidate::Cell(cell),
                    writes: true,
                    range,
                });
            }
            // `read (t)` follows its pointer after it has called the run-time.
            let until = if matches!(quad, Quad::Read { .. }) { writing } else { reading };
            for cell in reads(quad, &plans[line]).into_iter().filter(|&cell| analysis.tracks(cell))
            {
                let (range, _) = *live.entry(cell).or_insert_with(|| (self.add(cell.ty()), until));
                self.occurrences.push(Occurrence {
                    line,
                    value: Candidate::Cell(cell),
                    writes: false,
                    range,
                });
            }
        }
    }

    fn add(&mut self, ty: Type) -> usize {
        self.ranges.push(LiveRange::new(ty));
        self.merged_into.push(self.merged_into.len());
        self.merged_into.len() - 1
    }

    fn crossing_range(&mut self, cell: Addr) -> usize {
        self.crossing.get(&cell).copied().unwrap_or_else(|| {
            let range = self.add(cell.ty());
            self.crossing.insert(cell, range);
            range
        })
    }

    /// Gives each range the intervals and occurrences of its parts.
    fn merge(&mut self) {
        for (part, &whole) in self.merged_into.iter().enumerate() {
            let intervals = std::mem::take(&mut self.ranges[part].intervals);
            self.ranges[whole].intervals.extend(intervals);
        }
        for occurrence in &mut self.occurrences {
            occurrence.range = self.merged_into[occurrence.range];
        }
        for (_, range) in &mut self.at_entry {
            *range = self.merged_into[*range];
        }
    }

    fn weigh(&mut self, analysis: &Analysis) {
        let writes = self.occurrences.iter().filter(|occurrence| occurrence.writes);
        let written: HashMap<usize, usize> = writes.map(|o| (o.line, o.range)).collect();
        for &Occurrence { line, range, writes, .. } in &self.occurrences {
            self.ranges[range].weight += analysis.weights[line];
            if !writes && let Some(&result) = written.get(&line) {
                self.ranges[range].move_related.push(result);
                self.ranges[result].move_related.push(range);
            }
        }
    }
}

/// The cells that the instructions for `quad` read.
pub fn reads(quad: Quad, planned: &QuadPlan) -> Vec<Addr> {
    let mut cells: Vec<Addr> = opt::uses(quad).collect();
    for element in &planned.elements {
        if !quad.reads().any(|operand| operand == Operand::Cell(element.pointer)) {
            cells.retain(|&cell| cell != element.pointer);
        }
    }
    cells.extend(planned.elements.iter().map(|element| element.index));
    cells
}

fn needs_receiver(quad: Quad, ty: Type) -> bool {
    let is_attribute = |p: Partition| p.segment() == Segment::Attribute && p.ty() == ty;
    if let Quad::This { bases } = quad {
        return bases.iter().flatten().any(|base| is_attribute(base.partition));
    }
    quad.reads().chain(quad.writes()).any(|operand| match operand {
        Operand::Cell(cell) => is_attribute(cell.partition),
        Operand::Pointer { target, .. } => is_attribute(target),
        _ => false,
    })
}

/// Only reaching an attribute can fail in `+ i &v t`.
fn cannot_fail(quad: Quad) -> bool {
    opt::uses(quad).all(|cell| cell.segment() != Segment::Attribute)
}
