//! An argument is a value like any other, which `PARAMETER` writes and `GOSUB` reads, provided that
//! its `PARAMETER` runs exactly once. Object code can skip one, or repeat it.

use std::collections::{HashMap, HashSet};

use quadrille_vm::{OpenCalls, Quad, QuadId};

use super::Analysis;
use crate::x86::layout::{Argument, ArgumentRoute, Frame};
use crate::x86::registers::Register;

/// An argument that may wait for its call in a register.
pub struct PendingArgument {
    pub era: QuadId,
    pub argument: Argument,
    /// The register that it must be in at the call.
    pub register: Register,
    /// The lines of its `PARAMETER` or `THIS`, and of its `GOSUB`.
    pub lines: (usize, usize),
}

pub fn find(analysis: &Analysis, calls: &OpenCalls, frames: &[Frame]) -> Vec<PendingArgument> {
    let lines = &analysis.body.lines;
    // The parameters that each call has been given, and at each line how many its call had then.
    let mut given: HashMap<QuadId, HashMap<Argument, usize>> = HashMap::new();
    let mut counts = vec![0; lines.len()];
    let mut irregular = HashSet::new();
    let mut waiting = Vec::new();
    for (at, line) in lines.iter().enumerate() {
        let Some(era) = calls.at(line.id) else { continue };
        let given = given.entry(era).or_default();
        counts[at] = given.len();
        match line.quad {
            Quad::Parameter { cell, .. } => {
                let earlier = given.insert(Argument::Parameter(cell), at);
                if earlier.is_some() {
                    irregular.insert(era);
                }
            }
            Quad::This { bases } if analysis.planner.program.pointers_stay_in_arrays => {
                given
                    .extend(bases.iter().flatten().map(|base| (Argument::Receiver(base.ty()), at)));
            }
            Quad::Gosub { function } => {
                let frame = &frames[analysis.planner.program.callee(function).index()];
                for &(ArgumentRoute { argument, .. }, register) in &frame.in_registers {
                    if let Some(&from) = given.get(&argument) {
                        waiting.push(PendingArgument {
                            era,
                            argument,
                            register,
                            lines: (from, at),
                        });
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
