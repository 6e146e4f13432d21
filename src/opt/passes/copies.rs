//! Copy propagation: after `= a b`, read `a` instead of `b`, so that the copy may die. And a result
//! that is only copied on goes straight to its place.
//!
//! ```text
//! + i 1 t0    = t0 i      becomes      + i 1 i
//! ```

use quadrille_vm::{Addr, FunctionId, Operand, Program, Quad};

use crate::opt::analysis::{Equations, Rewriter, rewrite};
use crate::opt::body::{is_temporary, map_cells};
use crate::opt::edit::{Edits, Why};
use crate::opt::{Aliases, Body, Cfg, Line, Liveness, defines, uses};

pub fn merge(body: &Body, program: &Program, aliases: &Aliases) -> Edits {
    let (cfg, mut edits) = (Cfg::of(body), Edits::new(body));
    let liveness = Liveness::of(body, &cfg, aliases);
    for (id, block) in cfg.blocks.iter().enumerate() {
        let (mut live, mut at) = (liveness.walk_back(id), block.lines.end);
        while at > block.lines.start {
            let (end, mut merged) = (at, body.lines[at - 1]);
            at -= 1;
            while at > block.lines.start
                && let Quad::Copy { from: Operand::Cell(between), to } = merged.quad
                && let mut before = body.lines[at - 1]
                && defines(before.quad) == Some(between)
                && between.ty() == to.ty()
                && is_temporary(program, body.function, between)
                && !live.contains(between)
                && uses(merged.quad).filter(|&cell| cell == between).count() == 1
                && !super::can_be_missing(program, to)
                && let Some(destination) = before.quad.destination_mut()
            {
                *destination = to;
                edits.remove(at, Why::about("{} only carried the value here", between));
                (merged, at) = (Line { id: merged.id, ..before }, at - 1);
            }
            if end - at > 1 {
                edits.replace(at, [merged], "the result goes straight to its place");
            }
            live.cross(&merged);
        }
    }
    edits
}

pub fn propagate(body: &Body, _: &Program, aliases: &Aliases) -> Edits {
    let mut edits = Edits::new(body);
    for (at, quad) in rewrite(&mut Copies { aliases, function: body.function }, body, aliases) {
        let line = body.lines[at];
        let changed = quad.and_then(|quad| uses(line.quad).zip(uses(quad)).find(|(a, b)| a != b));
        let why = changed.map_or("it copies a cell to itself".into(), |(copy, _)| {
            Why::about("{} is only a copy", copy)
        });
        edits.replace(at, quad.map(|quad| line.with(quad)), why);
    }
    edits
}

pub struct Copies<'a> {
    pub aliases: &'a Aliases,
    pub function: FunctionId,
}

impl Rewriter for Copies<'_> {
    fn rewrite(&mut self, known: &Equations, line: &Line) -> Option<Quad> {
        let original = |cell: Addr| match known.source_of(cell) {
            Some(Operand::Cell(original)) => original,
            _ => cell,
        };
        let mut quad = map_cells(line.quad, original);
        if let (Some(to), Some(cell)) = (quad.destination_mut(), defines(line.quad)) {
            *to = cell.into();
        }
        match quad {
            Quad::Copy { from: Operand::Cell(from), to }
                if to == from.into() && self.remembers(quad) =>
            {
                None
            }
            _ => Some(quad),
        }
    }

    /// A copy of a global is worth more than the global: it can be a register.
    fn remembers(&self, quad: Quad) -> bool {
        matches!(quad, Quad::Copy { from: Operand::Cell(from), to }
            if from.ty() == to.ty() && self.aliases.is_private(self.function, from))
    }
}
