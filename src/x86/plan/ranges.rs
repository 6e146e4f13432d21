//! Live ranges. A value that is written and read within one block has a range of its own. All the
//! other values of a cell share one, which has holes where the cell is dead.

use std::collections::{BTreeMap, HashMap};
use std::ops;

use quadrille_vm::{Addr, Operand, Partition, Quad, QuadId, Segment, Type};

use super::arguments::Waiting;
use super::elements::array_and_index;
use super::{Code, Step};
use crate::opt;
use crate::x86::layout::{Argument, Frame};
use crate::x86::registers::Register;

/// A moment in a function. Each line has three: it reads, it works (or calls), and it writes.
pub type Moment = usize;

pub fn moments(line: usize) -> [Moment; 3] {
    [3 * line, 3 * line + 1, 3 * line + 2]
}

/// Something that can be in a register.
#[derive(Clone, Copy)]
pub enum Value {
    Cell(Addr),
    /// For the call that this `ERA` opened.
    Argument(QuadId, Argument),
    /// Where the receiver's cells of this type start.
    Receiver(Type),
}

/// A line's read or write of a value.
pub struct Mention {
    pub line: usize,
    pub value: Value,
    pub writes: bool,
    pub range: usize,
}

pub struct Range {
    pub ty: Type,
    /// The first and last moment of each stretch in which it is live.
    pub stretches: Vec<(Moment, Moment)>,
    /// What it would cost to leave it in memory.
    pub weight: u64,
    /// The register in which it arrives or must leave.
    pub wish: Option<Register>,
    /// The ranges that it is made from or goes into. Sharing their register saves a move.
    pub partners: Vec<usize>,
}

impl Range {
    pub fn new(ty: Type) -> Range {
        Range { ty, stretches: vec![], weight: 0, wish: None, partners: vec![] }
    }
}

#[derive(Default)]
pub struct Ranges {
    pub ranges: Vec<Range>,
    pub mentions: Vec<Mention>,
    /// The cells that are live when the function starts, with their ranges.
    pub at_entry: Vec<(Addr, usize)>,
    /// The range for the values of each cell that cross from block to block.
    crossing: HashMap<Addr, usize>,
    /// The range that each turned out to be a part of; most often itself.
    wholes: Vec<usize>,
}

/// Each live cell's range, and the moment until which it is live.
type Live = BTreeMap<Addr, (usize, Moment)>;

impl Ranges {
    /// Also marks the steps that turn out to be unused.
    pub fn of(code: &Code, arguments: &[Waiting], frame: &Frame, steps: &mut [Step]) -> Ranges {
        let mut all = Ranges::default();
        let mut live = Live::new();
        for (index, block) in code.cfg.blocks.iter().enumerate().rev() {
            let is_owned = |cell: &Addr| cell.segment() == Segment::Local || code.owns(*cell);
            let live_out: Vec<Addr> = code.liveness.live_out(index).filter(is_owned).collect();
            all.cross(moments(block.lines.end)[0], &live_out, &mut live);
            all.scan_block(code, block.lines.clone(), &mut live, steps);
        }
        all.at_entry = live.iter().map(|(&cell, &(range, _))| (cell, range)).collect();
        all.cross(0, &[], &mut live);
        for &Waiting { era, argument, register, lines: (from, to) } in arguments {
            let (range, value) = (all.add(argument.ty()), Value::Argument(era, argument));
            all.ranges[range].stretches.push((moments(from)[2], moments(to)[0]));
            all.ranges[range].wish = Some(register);
            all.mentions.push(Mention { line: from, value, writes: true, range });
            all.mentions.push(Mention { line: to, value, writes: false, range });
        }
        if code.planner.program.pointers_stay_in_arrays {
            all.add_receiver(code, frame);
        }
        all.merge();
        for &(cell, range) in &all.at_entry {
            let mut passings = frame.in_registers.iter();
            let passing =
                passings.find(|(passing, _)| passing.argument == Argument::Parameter(cell));
            all.ranges[range].wish = passing.map(|&(_, register)| register);
        }
        all.weigh(code);
        all
    }

    /// A method's receiver is live in all of it.
    fn add_receiver(&mut self, code: &Code, frame: &Frame) {
        let lines = 0..code.body.lines.len();
        for passing in &frame.arguments {
            let Argument::Receiver(ty) = passing.argument else { continue };
            let (range, value) = (self.add(Type::Reference), Value::Receiver(ty));
            self.ranges[range].stretches.push((0, moments(lines.end)[0]));
            self.ranges[range].wish = passing.register;
            let users = lines.clone().filter(|&line| needs_receiver(code.quad(line), ty));
            self.mentions.extend(users.map(|line| Mention { line, value, writes: false, range }));
        }
    }

    /// Goes up from the block that starts at `start` to the one before it. A cell that is live on both
    /// sides goes on with its stretch, so that stretches are far fewer than cells times blocks.
    fn cross(&mut self, start: Moment, live_out: &[Addr], live: &mut Live) {
        if live.keys().eq(live_out) {
            return;
        }
        live.retain(|&cell, &mut (range, end)| {
            let goes_on = live_out.binary_search(&cell).is_ok();
            if !goes_on {
                self.ranges[range].stretches.push((start, end));
                self.wholes[range] = self.crossing_range(cell);
            }
            goes_on
        });
        for &cell in live_out {
            live.entry(cell).or_insert_with(|| (self.crossing_range(cell), start - 1));
        }
    }

    /// Walks up a block.
    fn scan_block(
        &mut self,
        code: &Code,
        lines: ops::Range<usize>,
        live: &mut Live,
        steps: &mut [Step],
    ) {
        let last = moments(lines.end - 1)[2];
        for line in lines.rev() {
            let (quad, [reading, _, writing]) = (code.quad(line), moments(line));
            if line > 0 && steps[line - 1].feeds_branch {
                continue;
            }
            if let Some(cell) = code.defines(line).filter(|_| !steps[line].feeds_branch) {
                if !live.contains_key(&cell) && array_and_index(quad).is_some() && cannot_fail(quad)
                {
                    steps[line].is_unused = true;
                    continue;
                }
                let (range, end) =
                    live.remove(&cell).unwrap_or_else(|| (self.add(cell.ty()), writing));
                self.ranges[range].stretches.push((writing, end));
                if end >= last {
                    self.wholes[range] = self.crossing_range(cell);
                }
                self.mentions.push(Mention { line, value: Value::Cell(cell), writes: true, range });
            }
            // `read (t)` follows its pointer after it has called the run-time.
            let until = if matches!(quad, Quad::Read { .. }) { writing } else { reading };
            for cell in reads(quad, &steps[line]).into_iter().filter(|&cell| code.tracks(cell)) {
                let (range, _) = *live.entry(cell).or_insert_with(|| (self.add(cell.ty()), until));
                self.mentions.push(Mention {
                    line,
                    value: Value::Cell(cell),
                    writes: false,
                    range,
                });
            }
        }
    }

    fn add(&mut self, ty: Type) -> usize {
        self.ranges.push(Range::new(ty));
        self.wholes.push(self.wholes.len());
        self.wholes.len() - 1
    }

    fn crossing_range(&mut self, cell: Addr) -> usize {
        self.crossing.get(&cell).copied().unwrap_or_else(|| {
            let range = self.add(cell.ty());
            self.crossing.insert(cell, range);
            range
        })
    }

    /// Gives each range the stretches and mentions of its parts.
    fn merge(&mut self) {
        for (part, &whole) in self.wholes.iter().enumerate() {
            let stretches = std::mem::take(&mut self.ranges[part].stretches);
            self.ranges[whole].stretches.extend(stretches);
        }
        self.mentions.iter_mut().for_each(|mention| mention.range = self.wholes[mention.range]);
        self.at_entry.iter_mut().for_each(|(_, range)| *range = self.wholes[*range]);
    }

    fn weigh(&mut self, code: &Code) {
        let writes = self.mentions.iter().filter(|mention| mention.writes);
        let written: HashMap<usize, usize> = writes.map(|m| (m.line, m.range)).collect();
        for &Mention { line, range, writes, .. } in &self.mentions {
            self.ranges[range].weight += code.weights[line];
            if !writes && let Some(&result) = written.get(&line) {
                self.ranges[range].partners.push(result);
                self.ranges[result].partners.push(range);
            }
        }
    }
}

/// The cells that the instructions for `quad` read.
pub fn reads(quad: Quad, step: &Step) -> Vec<Addr> {
    let mut cells: Vec<Addr> = opt::uses(quad).collect();
    for element in &step.elements {
        if !quad.reads().any(|operand| operand == Operand::Cell(element.pointer)) {
            cells.retain(|&cell| cell != element.pointer);
        }
    }
    cells.extend(step.elements.iter().map(|element| element.index));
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
