//! An argument is a value like any other, which `PARAMETER` writes and `GOSUB` reads, provided that
//! its `PARAMETER` runs exactly once. Object code can skip one, or repeat it.

use std::collections::{HashMap, HashSet};

use quadrille_vm::{Addr, OpenCalls, Quad, QuadId};

use super::Code;
use crate::x86::layout::{Argument, Frame};
use crate::x86::registers::Register;

/// An argument that may wait for its call in a register.
pub struct Waiting {
    pub era: QuadId,
    /// The parameter that it is for.
    pub cell: Addr,
    /// The register that it must be in at the call.
    pub register: Register,
    /// The lines of its `PARAMETER` and of its `GOSUB`.
    pub lines: (usize, usize),
}

pub fn find(code: &Code, calls: &OpenCalls, frames: &[Frame]) -> Vec<Waiting> {
    let lines = &code.body.lines;
    // The parameters that each call has been given, and at each line how many its call had then.
    let mut given: HashMap<QuadId, HashMap<Addr, usize>> = HashMap::new();
    let mut counts = vec![0; lines.len()];
    let mut irregular = HashSet::new();
    let mut waiting = Vec::new();
    for (at, line) in lines.iter().enumerate() {
        let Some(era) = calls.at(line.id) else { continue };
        let given = given.entry(era).or_default();
        counts[at] = given.len();
        match line.quad {
            Quad::Parameter { cell, .. } => irregular.extend(given.insert(cell, at).map(|_| era)),
            Quad::Gosub { function } => {
                let frame = &frames[code.planner.program.callee(function).index()];
                for &(passing, register) in &frame.in_registers {
                    if let Argument::Parameter(cell) = passing.argument
                        && let Some(&from) = given.get(&cell)
                    {
                        waiting.push(Waiting { era, cell, register, lines: (from, at) });
                    }
                }
            }
            _ => {}
        }
    }
    for (at, line) in lines.iter().enumerate() {
        if line.quad.target().is_some_and(|target| counts[target.index()] != counts[at]) {
            irregular.extend(calls.at(line.id));
        }
    }
    waiting.retain(|argument| !irregular.contains(&argument.era));
    waiting
}
