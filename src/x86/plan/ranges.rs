//! Live ranges. A range joins the writes of a cell with the reads that they reach, so a cell that is
//! used for two things in turn has two ranges, and a range has holes where its value is dead.

use std::collections::{BTreeMap, HashMap};

use quadrille_vm::{Addr, Operand, Quad, QuadId, Segment, Type};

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
    /// For this parameter of the call that this `ERA` opened.
    Argument(QuadId, Addr),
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

#[derive(Default)]
pub struct Ranges {
    pub ranges: Vec<Range>,
    pub mentions: Vec<Mention>,
    /// The cells that are live when the function starts, with their ranges.
    pub at_entry: Vec<(Addr, usize)>,
    /// A union-find forest, since a range is found a block at a time.
    parents: Vec<usize>,
}

impl Ranges {
    /// Also marks the steps that turn out to be unused.
    pub fn of(code: &Code, arguments: &[Waiting], frame: &Frame, steps: &mut [Step]) -> Ranges {
        let mut all = Ranges::default();
        let mut live_in = HashMap::new();
        for block in 0..code.cfg.blocks.len() {
            all.scan_block(code, block, &mut live_in, steps);
        }
        for &Waiting { era, cell, register, lines: (from, to) } in arguments {
            let (range, value) = (all.add(cell.ty()), Value::Argument(era, cell));
            all.ranges[range].stretches.push((moments(from)[2], moments(to)[0]));
            all.ranges[range].wish = Some(register);
            all.mentions.push(Mention { line: from, value, writes: true, range });
            all.mentions.push(Mention { line: to, value, writes: false, range });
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

    /// Walks a block backwards. `live_in` has a range for each block and cell that is live into it.
    fn scan_block(
        &mut self,
        code: &Code,
        index: usize,
        live_in: &mut HashMap<(usize, Addr), usize>,
        steps: &mut [Step],
    ) {
        let block = &code.cfg.blocks[index];
        // Each live cell's range, and the moment until which it is live.
        let mut live: BTreeMap<Addr, (usize, Moment)> = BTreeMap::new();
        for &next in &block.successors {
            for cell in code.liveness.live_in(next).filter(|&cell| code.owns(cell)) {
                let range = *live_in.entry((next, cell)).or_insert_with(|| self.add(cell.ty()));
                let end = moments(block.lines.end - 1)[2];
                self.join(live.entry(cell).or_insert((range, end)).0, range);
            }
        }
        for line in block.lines.clone().rev() {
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
        for (cell, (range, end)) in live {
            self.ranges[range].stretches.push((moments(block.lines.start)[0], end));
            self.join(*live_in.entry((index, cell)).or_insert(range), range);
            if index == 0 {
                self.at_entry.push((cell, range));
            }
        }
    }

    fn add(&mut self, ty: Type) -> usize {
        self.ranges.push(Range { ty, stretches: vec![], weight: 0, wish: None, partners: vec![] });
        self.parents.push(self.parents.len());
        self.parents.len() - 1
    }

    fn root(&mut self, mut range: usize) -> usize {
        while self.parents[range] != range {
            self.parents[range] = self.parents[self.parents[range]];
            range = self.parents[range];
        }
        range
    }

    fn join(&mut self, a: usize, b: usize) {
        let (a, b) = (self.root(a), self.root(b));
        self.parents[a.max(b)] = a.min(b);
    }

    /// Gives each root the stretches and mentions of its tree.
    fn merge(&mut self) {
        let roots: Vec<usize> = (0..self.ranges.len()).map(|range| self.root(range)).collect();
        for (range, &root) in roots.iter().enumerate().filter(|&(range, &root)| range != root) {
            let stretches = std::mem::take(&mut self.ranges[range].stretches);
            self.ranges[root].stretches.extend(stretches);
        }
        self.mentions.iter_mut().for_each(|mention| mention.range = roots[mention.range]);
        self.at_entry.iter_mut().for_each(|(_, range)| *range = roots[*range]);
    }

    /// A mention counts eight times as much for each loop around it.
    fn weigh(&mut self, code: &Code) {
        let mut weights = vec![0; code.body.lines.len()];
        for block in &code.cfg.blocks {
            weights[block.lines.clone()].fill(1 << (3 * block.loop_depth.min(10)));
        }
        let writes = self.mentions.iter().filter(|mention| mention.writes);
        let written: HashMap<usize, usize> = writes.map(|m| (m.line, m.range)).collect();
        for &Mention { line, range, writes, .. } in &self.mentions {
            self.ranges[range].weight += weights[line];
            if !writes && let Some(&result) = written.get(&line) {
                self.ranges[range].partners.push(result);
                self.ranges[result].partners.push(range);
            }
        }
    }
}

/// The cells that the instructions for `quad` read.
fn reads(quad: Quad, step: &Step) -> Vec<Addr> {
    let mut cells: Vec<Addr> = opt::uses(quad).collect();
    for element in &step.elements {
        if !quad.reads().any(|operand| operand == Operand::Cell(element.pointer)) {
            cells.retain(|&cell| cell != element.pointer);
        }
    }
    cells.extend(step.elements.iter().map(|element| element.index));
    cells
}

/// Only reaching an attribute can fail in `+ i &v t`.
fn cannot_fail(quad: Quad) -> bool {
    opt::uses(quad).all(|cell| cell.segment() != Segment::Attribute)
}
