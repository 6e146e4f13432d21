//! The control-flow graph.

use std::ops::Range;

use smallvec::SmallVec;

use super::Loops;
use crate::opt::Body;

/// A basic block: lines that are entered only at the first and left only at the last.
#[derive(Clone, Debug)]
pub struct Block {
    pub lines: Range<usize>,
    /// The block that it falls into, if any, and then the one that it jumps to.
    pub successors: SmallVec<[usize; 2]>,
    pub predecessors: SmallVec<[usize; 2]>,
    /// How many loops it is inside.
    pub loop_depth: u32,
}

/// A function's blocks, in the order of its lines. Block 0 is the entry.
#[derive(Clone, Debug)]
pub struct Cfg {
    pub blocks: Vec<Block>,
}

impl Cfg {
    pub fn of(body: &Body) -> Cfg {
        // A leader is the first line, a jump's target, or the line after a jump.
        let mut is_leader = vec![false; body.lines.len() + 1];
        is_leader[0] = true;
        for (index, line) in body.lines.iter().enumerate() {
            if let Some(target) = line.target() {
                is_leader[target] = true;
            }
            is_leader[index + 1] |= line.target().is_some() || !line.quad.falls_through();
        }
        let leaders: Vec<usize> = (0..is_leader.len()).filter(|&line| is_leader[line]).collect();
        let loops = Loops::of(body);
        let block = |bounds: &[usize]| Block {
            lines: bounds[0]..bounds[1],
            successors: SmallVec::new(),
            predecessors: SmallVec::new(),
            loop_depth: loops.around(bounds[0]).next().map_or(0, |innermost| innermost.depth),
        };
        let mut cfg = Cfg { blocks: leaders.windows(2).map(block).collect() };
        let mut led_by = vec![0; is_leader.len()];
        leaders.iter().zip(0u32..).for_each(|(&line, block)| led_by[line] = block);
        for from in 0..cfg.blocks.len() {
            let last = &body.lines[cfg.blocks[from].lines.end - 1];
            let next = last.quad.falls_through().then_some(from + 1);
            for to in next.into_iter().chain(last.target().map(|line| led_by[line] as usize)) {
                cfg.blocks[from].successors.push(to);
                cfg.blocks[to].predecessors.push(from);
            }
        }
        cfg
    }

    /// For each block, whether some path leads to it from the entry.
    pub fn reachable(&self) -> Vec<bool> {
        let (mut reached, mut pending) = (vec![false; self.blocks.len()], vec![0]);
        while let Some(block) = pending.pop() {
            if !std::mem::replace(&mut reached[block], true) {
                pending.extend(&self.blocks[block].successors);
            }
        }
        reached
    }
}
