//! Common subexpressions: a value that some cell still holds is copied, not computed again.
//!
//! ```text
//! * a b t0    * b a t1      becomes      * a b t0    = t0 t1
//! ```

use quadrille_vm::{BinaryOp, Program, Quad};

use super::copies::Copies;
use super::is_free;
use crate::opt::analysis::{Equations, Rewriter, rewrite};
use crate::opt::edit::{Edits, Why};
use crate::opt::{Aliases, Body, Line};

pub fn run(body: &Body, _: &Program, aliases: &Aliases) -> Edits {
    let mut edits = Edits::new(body);
    let mut subexpressions = Subexpressions(Copies { aliases, function: body.function });
    for (at, quad) in rewrite(&mut subexpressions, body, aliases) {
        let line = body.lines[at];
        // Its other rewrites are copy propagation's, and only served to see through the copies.
        if let (Some(copy @ Quad::Copy { from, .. }), true) = (quad, is_costly(line.quad)) {
            edits.replace(at, [line.with(copy)], Why::about("{} already holds this value", from));
        }
    }
    edits
}

struct Subexpressions<'a>(Copies<'a>);

impl Rewriter for Subexpressions<'_> {
    fn rewrite(&mut self, known: &Equations, line: &Line) -> Option<Quad> {
        let quad = self.0.rewrite(known, line)?;
        let Some(to) = quad.writes().filter(|_| is_costly(quad)) else { return Some(quad) };
        let holder = known.iter().find(|&(_, earlier)| same_value(earlier, quad));
        Some(holder.map_or(quad, |(cell, _)| Quad::Copy { from: cell.into(), to }))
    }

    fn remembers(&self, quad: Quad) -> bool {
        is_costly(quad) || self.0.remembers(quad)
    }
}

fn is_costly(quad: Quad) -> bool {
    matches!(quad, Quad::Binary { .. } | Quad::Not { .. } | Quad::Trunc { .. }) && !is_free(quad)
}

fn same_value(one: Quad, other: Quad) -> bool {
    use BinaryOp::*;
    match (one, other) {
        (Quad::Binary { op, a, b, .. }, Quad::Binary { op: other, a: c, b: d, .. }) => {
            op == other
                && ((a, b) == (c, d) || (a, b) == (d, c) && matches!(op, Add | Mul | And | Or))
        }
        (Quad::Not { a, .. }, Quad::Not { a: b, .. })
        | (Quad::Trunc { a, .. }, Quad::Trunc { a: b, .. }) => a == b,
        _ => false,
    }
}
