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

    /// Carries `fact` across one line.
    fn transfer(&mut self, fact: &mut Self::Fact, line: &Line);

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
    let mut pending: BTreeSet<usize> = (0..starts).collect();

    // In this order a loop settles before the code after it is looked at.
    while let Some(id) = if A::BACKWARD { pending.pop_last() } else { pending.pop_first() } {
        let (block, mut fact) = (&cfg.blocks[id], facts[id].clone().unwrap_or_default());
        let lines = &body.lines[block.lines.clone()];
        let neighbours = if A::BACKWARD {
            lines.iter().rev().for_each(|line| analysis.transfer(&mut fact, line));
            &block.predecessors
        } else {
            lines.iter().for_each(|line| analysis.transfer(&mut fact, line));
            &block.successors
        };
        for (edge, &next) in neighbours.iter().enumerate() {
            let mut fact = fact.clone();
            analysis.leave(&mut fact, lines, edge == 1);
            let changed = match &mut facts[next] {
                Some(known) => analysis.meet(known, &fact, next <= id),
                unknown => unknown.replace(fact).is_none(),
            };
            if changed {
                pending.insert(next);
            }
        }
    }
    facts
}
