//! A result goes to a global cell, where anyone might read it at any time. If it is only ever read
//! straight after the call, the cell is as good as a temporary that `GOSUB` writes.

use std::collections::HashSet;

use quadrille_vm::{Addr, Operand, Program, Quad};

use crate::opt::{self, Body, Cfg};

/// The cell that `quad` writes, if results are the caller's to store.
pub fn defines(program: &Program, quad: Quad) -> Option<Addr> {
    match quad {
        Quad::Gosub { function } => program.function(program.callee(function)).result,
        Quad::Return { .. } => None,
        _ => opt::defines(quad),
    }
}

/// The result cells whose every read follows a write in the same block, with no call between.
pub fn returned_in_registers<'a>(
    program: &Program,
    bodies: impl Iterator<Item = &'a (Body, Cfg)>,
) -> HashSet<Addr> {
    if !program.pointers_stay_in_arrays {
        return HashSet::new();
    }
    let mut cells: HashSet<Addr> = program.functions().filter_map(|(_, f)| f.result).collect();
    for (body, cfg) in bodies {
        let own = program.function(body.function).result;
        for block in &cfg.blocks {
            let mut fresh = HashSet::new();
            for line in &body.lines[block.lines.clone()] {
                for stale in opt::uses(line.quad).filter(|cell| !fresh.contains(cell)) {
                    cells.remove(&stale);
                }
                match line.quad {
                    Quad::Gosub { .. } => fresh = HashSet::new(),
                    Quad::Parameter { value: Operand::Address(address_taken), .. } => {
                        cells.remove(&address_taken);
                    }
                    Quad::Return { cell, .. } if Some(cell) != own => {
                        for mixed_up in own.into_iter().chain([cell]) {
                            cells.remove(&mixed_up);
                        }
                    }
                    _ => {}
                }
                fresh.extend(defines(program, line.quad).filter(|cell| cells.contains(cell)));
            }
        }
    }
    cells
}
