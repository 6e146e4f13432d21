//! Loops. Quads keep the order of the text, so a loop is a run of lines: from the target of a
//! backward jump to the last jump back to it.

use std::ops::RangeInclusive;

use crate::opt::Body;

#[derive(Clone, Debug)]
pub struct Loop {
    pub lines: RangeInclusive<usize>,
    /// 1 for an outermost loop.
    pub depth: u32,
    /// Whether its first line is the only way in. Hand-written quads may jump into the middle.
    pub has_one_entry: bool,
    outer: Option<u32>,
}

/// The loops of a function, and how they nest.
pub struct Loops {
    loops: Vec<Loop>,
    /// For each line.
    innermost: Vec<Option<u32>>,
}

impl Loops {
    /// Loops that nest deeper than this count as part of the loop around them.
    const DEEPEST: usize = 32;

    pub fn of(body: &Body) -> Loops {
        let lines = body.lines.iter().enumerate();
        let jumps: Vec<_> = lines.filter_map(|(from, line)| Some((from, line.target()?))).collect();
        let mut last_jump_to = vec![None; body.lines.len()];
        for &(from, to) in jumps.iter().filter(|(from, to)| to <= from) {
            last_jump_to[to] = Some(from as u32);
        }

        let (mut loops, mut innermost) = (Vec::<Loop>::new(), Vec::with_capacity(body.lines.len()));
        let mut open: Vec<usize> = Vec::new();
        for (line, last) in last_jump_to.into_iter().enumerate() {
            let last = last.map(|last| last as usize);
            while let Some(left) = open.pop_if(|id| *loops[*id].lines.end() < last.unwrap_or(line))
            {
                // If it has not ended, a later line jumps back into it.
                loops[left].has_one_entry &= *loops[left].lines.end() < line;
            }
            if let Some(last) = last.filter(|_| open.len() < Loops::DEEPEST) {
                let (outer, depth) = (open.last().map(|&id| id as u32), open.len() as u32 + 1);
                open.push(loops.len());
                loops.push(Loop { lines: line..=last, depth, has_one_entry: true, outer });
            }
            innermost.push(open.last().map(|&id| id as u32));
        }

        for (from, to) in jumps {
            let mut entered = innermost[to];
            while let Some(id) =
                entered.map(|id| id as usize).filter(|&id| !loops[id].lines.contains(&from))
            {
                loops[id].has_one_entry &= to == *loops[id].lines.start();
                entered = loops[id].outer;
            }
        }
        Loops { loops, innermost }
    }

    /// The loops that hold `line`, from the inside out.
    pub fn around(&self, line: usize) -> impl Iterator<Item = &Loop> {
        let ids = std::iter::successors(self.innermost[line], |&id| self.loops[id as usize].outer);
        ids.map(|id| &self.loops[id as usize])
    }
}
