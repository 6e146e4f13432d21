//! Available equations. After `+ a b t`, `t = a + b` holds until one of the three is written.
//! Constant propagation, copy propagation and common subexpressions are this one analysis: they
//! differ in which quads they remember, and in what they make of them.

use std::rc::Rc;

use quadrille_vm::{Addr, FunctionId, Kind, Operand, Quad};

use super::dataflow::{Analysis, solve};
use super::{Aliases, Cfg, Reach};
use crate::opt::{Body, Line, defines, uses};

/// How many equations are remembered at once. Past that, old ones about temporaries go first.
const MOST: usize = 48;

#[derive(PartialEq)]
struct Equation {
    cell: Addr,
    quad: Quad,
    /// The cells that it reads, with its own `cell` for any that it lacks.
    operands: [Addr; 2],
    /// Whether a call could change one of its cells.
    is_shared: bool,
}

/// The quads that would change nothing if they ran again here. Every block keeps a list, and most
/// of it is the same as its neighbours', so the equations themselves are shared.
#[derive(Clone, Default)]
pub struct Equations(Vec<Rc<Equation>>);

impl Equations {
    /// What `cell` is a copy of.
    pub fn source_of(&self, cell: Addr) -> Option<Operand> {
        match self.0.iter().rfind(|known| known.cell == cell)?.quad {
            Quad::Copy { from, .. } => Some(from),
            _ => None,
        }
    }

    /// Each equation's cell and quad.
    pub fn iter(&self) -> impl Iterator<Item = (Addr, Quad)> {
        self.0.iter().map(|known| (known.cell, known.quad))
    }
}

/// A pass that makes use of equations.
pub trait Rewriter {
    /// A better quad for `line`, given what is `known` before it; none if it is not needed at all.
    fn rewrite(&mut self, known: &Equations, line: &Line) -> Option<Quad>;

    /// Whether the equation that `quad` makes is of use to this pass.
    fn remembers(&self, quad: Quad) -> bool;
}

/// The lines that `rewriter` changes, each with what it becomes.
pub fn rewrite(
    rewriter: &mut impl Rewriter,
    body: &Body,
    aliases: &Aliases,
) -> Vec<(usize, Option<Quad>)> {
    let (cfg, mut changes) = (Cfg::of(body), Vec::new());
    let mut available = Available { rewriter, aliases, function: body.function };
    for (known, block) in solve(&mut available, body, &cfg).into_iter().zip(&cfg.blocks) {
        let Some(mut known) = known else { continue };
        for index in block.lines.clone() {
            let quad = available.cross(&mut known, &body.lines[index]);
            if quad != Some(body.lines[index].quad) {
                changes.push((index, quad));
            }
        }
    }
    changes
}

struct Available<'a, R> {
    rewriter: &'a mut R,
    aliases: &'a Aliases,
    function: FunctionId,
}

impl<R: Rewriter> Available<'_, R> {
    /// Rewrites `line`, forgets what it undoes, and remembers what it does.
    fn cross(&mut self, known: &mut Equations, line: &Line) -> Option<Quad> {
        let quad = self.rewriter.rewrite(known, line)?;
        if let Quad::Gosub { .. } = quad {
            known.0.retain(|equation| !equation.is_shared);
        }
        if let Some(cell) = defines(quad) {
            known.0.retain(|equation| equation.cell != cell && !equation.operands.contains(&cell));
            if let Some(equation) = self.equation(cell, quad) {
                if known.0.len() == MOST {
                    let is_temporary =
                        |e: &Rc<Equation>| e.cell.partition.kind() == Kind::Temporary;
                    let oldest = known.0[..MOST * 2 / 3].iter().position(is_temporary);
                    known.0.remove(oldest.unwrap_or(0));
                }
                known.0.push(Rc::new(equation));
            }
        }
        Some(quad)
    }

    /// None for `+ i 1 i`, which undoes itself, or for memory, which any pointer may change.
    fn equation(&self, cell: Addr, quad: Quad) -> Option<Equation> {
        if !self.rewriter.remembers(quad) || uses(quad).any(|operand| operand == cell) {
            return None;
        }
        let operands = quad.reads().chain([cell.into()]);
        let reach = operands.map(|operand| self.aliases.reach_of(self.function, operand)).max()?;
        let mut cells = uses(quad);
        let operands = [(); 2].map(|()| cells.next().unwrap_or(cell));
        let is_shared = reach == Reach::Shared;
        (reach < Reach::Memory).then_some(Equation { cell, quad, operands, is_shared })
    }
}

impl<R: Rewriter> Analysis for Available<'_, R> {
    type Fact = Equations;

    fn transfer(&mut self, known: &mut Equations, _: usize, block: &[Line]) {
        for line in block {
            self.cross(known, line);
        }
    }

    fn meet(&self, known: &mut Equations, other: &Equations, _: bool) -> bool {
        let before = known.0.len();
        known.0.retain(|equation| other.0.contains(equation));
        known.0.len() < before
    }
}
