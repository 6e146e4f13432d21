//! The data-flow framework: facts flow along the graph's edges until none changes.
//!
//! Invariant: a fact has a bounded size, so solving takes time in step with the function's length.

use std::collections::BTreeSet;

use super::Cfg;
use crate::opt::{Body, Line};

/// A data-flow problem.
pub trait Analysis {
    type Fact: Clone + Default;

    /// Whether facts flow from a line to the one before it.
    const BACKWARD: bool = false;

    /// Carries `fact` across the block numbered `id`.
    fn transfer(&mut self, fact: &mut Self::Fact, id: usize, block: &[Line]);

    /// Adds what is learnt by leaving `block` through its jump, or else by falling out of it.
    fn leave(&mut self, _fact: &mut Self::Fact, _block: &[Line], _jumps: bool) {}

    /// Makes `fact` hold on one more path, on which `other` does, and says whether it changed.
    /// Where `looping`, that may happen only a few times.
    fn meet(&self, fact: &mut Self::Fact, other: &Self::Fact, looping: bool) -> bool;
}

/// The fact that flows into each block: at its start, or for a backward analysis at its end. The
/// flow starts with the default fact. A block that it never reaches has none.
pub fn solve<A: Analysis>(analysis: &mut A, body: &Body, cfg: &Cfg) -> Vec<Option<A::Fact>> {
    // An endless loop has no exit to start from, so going backwards every block is a start.
    let starts = if A::BACKWARD { cfg.blocks.len() } else { 1 };
    let mut facts = vec![None; cfg.blocks.len()];
    facts[..starts].fill(Some(A::Fact::default()));
    let mut pending = Worklist::new(cfg.blocks.len(), A::BACKWARD);

    while let Some(id) = pending.pop() {
        let Some(mut fact) = facts[id].clone() else { continue };
        let block = &cfg.blocks[id];
        let lines = &body.lines[block.lines.clone()];
        analysis.transfer(&mut fact, id, lines);
        let neighbours = if A::BACKWARD { &block.predecessors } else { &block.successors };
        let copies = std::iter::repeat_n(fact, neighbours.len());
        for (edge, (&next, mut fact)) in neighbours.iter().zip(copies).enumerate() {
            analysis.leave(&mut fact, lines, edge == 1);
            let changed = match &mut facts[next] {
                Some(known) => analysis.meet(known, &fact, next <= id),
                unknown => unknown.replace(fact).is_none(),
            };
            if changed {
                pending.push(next);
            }
        }
    }
    facts
}

/// The blocks still to visit: at first, all. They come in the order of the flow, so that a loop
/// settles before the code after it is looked at.
struct Worklist {
    /// Blocks are ranked from the last in the flow. Those below this rank have never been visited.
    unvisited: usize,
    /// The ranks of those that must be visited again.
    again: BTreeSet<usize>,
    blocks: usize,
    backward: bool,
}

impl Worklist {
    fn new(blocks: usize, backward: bool) -> Worklist {
        Worklist { unvisited: blocks, again: BTreeSet::new(), blocks, backward }
    }

    /// A block's rank, or a rank's block.
    fn flip(&self, number: usize) -> usize {
        if self.backward { number } else { self.blocks - 1 - number }
    }

    fn push(&mut self, block: usize) {
        if self.flip(block) >= self.unvisited {
            self.again.insert(self.flip(block));
        }
    }

    fn pop(&mut self) -> Option<usize> {
        let rank = self.again.pop_last().or_else(|| {
            self.unvisited = self.unvisited.checked_sub(1)?;
            Some(self.unvisited)
        });
        rank.map(|rank| self.flip(rank))
    }
}
