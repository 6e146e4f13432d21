//! Constant propagation: a cell that holds the same constant on every path is read as that constant,
//! and the quad is folded.
//!
//! ```text
//! = 4 n    * n 2 t0    write t0      becomes      = 4 n    = 8 t0    write 8
//! ```

use quadrille_vm::{Addr, FunctionId, Operand, Program, Quad};
use rustc_hash::FxHashMap;

use super::fold::{constant_copy, simplify, substitute};
use crate::opt::analysis::{Equations, Reach, Rewriter, rewrite};
use crate::opt::edit::{Edits, Why};
use crate::opt::{Aliases, Body, Line, defines, uses};

pub fn run(bodies: &[Body], program: &mut Program, aliases: &Aliases) -> Vec<Edits> {
    let constant = constant_globals(bodies, program, aliases);
    let propagate = |body: &Body| {
        let mut constants = Constants { program, function: body.function, constant: &constant };
        let mut edits = Edits::new(body);
        for (at, quad) in rewrite(&mut constants, body, aliases) {
            let line = body.lines[at];
            let is_gone =
                |cell: &Addr| quad.is_none_or(|quad| uses(quad).all(|kept| kept != *cell));
            let why = match uses(line.quad).find(|c| program.constant(*c).is_none() && is_gone(c)) {
                Some(cell) => Why::about("{} holds the same constant on every path to here", cell),
                None => "worked out before the run".into(),
            };
            edits.replace(at, quad.map(|quad| line.with(quad)), why);
        }
        edits
    };
    bodies.iter().map(propagate).collect()
}

/// The globals that get a constant before the first call, and are never written again. They are how
/// a program without `const` names its sizes.
pub fn constant_globals(
    bodies: &[Body],
    program: &Program,
    aliases: &Aliases,
) -> FxHashMap<Addr, Operand> {
    let top = &bodies[FunctionId::TOP.index()].lines;
    let start = if let Quad::Goto { target } = top[0].quad { target.index() } else { 0 };
    let is_straight =
        |line: &&Line| line.target().is_none() && !matches!(line.quad, Quad::Gosub { .. });
    let opening = top[start..].iter().take_while(is_straight);
    let mut constant: FxHashMap<_, _> =
        opening.filter_map(|l| constant_copy(program, l.quad)).collect();
    let mut writes = FxHashMap::<Addr, u32>::default();
    let written = bodies.iter().flat_map(|body| &body.lines).filter_map(|line| defines(line.quad));
    written
        .filter(|cell| constant.contains_key(cell))
        .for_each(|c| *writes.entry(c).or_default() += 1);
    constant.retain(|&cell, _| {
        writes[&cell] == 1 && aliases.reach(FunctionId::TOP, cell) == Reach::Shared
    });
    constant
}

struct Constants<'a> {
    program: &'a mut Program,
    function: FunctionId,
    constant: &'a FxHashMap<Addr, Operand>,
}

impl Rewriter for Constants<'_> {
    fn rewrite(&mut self, known: &Equations, line: &Line) -> Option<Quad> {
        // The main program may read a global before it gets its constant.
        let constant = |cell| self.constant.get(&cell).filter(|_| self.function != FunctionId::TOP);
        let quad = substitute(line.quad, |cell| known.source_of(cell).or(constant(cell).copied()));
        simplify(self.program, self.function, quad)
    }

    fn remembers(&self, quad: Quad) -> bool {
        constant_copy(self.program, quad).is_some()
    }
}
