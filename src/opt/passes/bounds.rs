//! Removes the bounds checks that cannot fail: in `while (i < 10)`, with `i` counting up from 0,
//! `v[i]` needs none.

use quadrille_vm::{Program, Quad};

use crate::opt::analysis::safe_checks;
use crate::opt::edit::{Edits, Why};
use crate::opt::{Aliases, Body};

pub fn run(body: &Body, program: &Program, aliases: &Aliases) -> Edits {
    let mut edits = Edits::new(body);
    if body.lines.iter().any(|line| matches!(line.quad, Quad::Ver { .. })) {
        for (at, range) in safe_checks(body, program, aliases) {
            let cell = body.lines[at].quad.reads().next();
            edits.remove(at, Why { text: "here {} is from {} to {}", cell, numbers: Some(range) });
        }
    }
    edits
}
