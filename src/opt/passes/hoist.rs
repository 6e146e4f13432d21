//! Loop-invariant motion: a temporary whose operands do not change in a loop is computed once,
//! before it. Only quads that cannot fail move, since the loop might not have run them.

use std::cell::LazyCell;
use std::collections::BTreeMap;

use quadrille_vm::{Addr, Operand, Program, Quad};
use rustc_hash::FxHashMap;

use super::{is_free, is_pure};
use crate::opt::analysis::{Loop, Loops, Reach};
use crate::opt::body::is_temporary;
use crate::opt::edit::{Edits, Why, retarget};
use crate::opt::{Aliases, Body, Cfg, Line, Liveness, defines};

/// The lines at which each cell is written, and under `None` those of the calls; in order.
type Writes = FxHashMap<Option<Addr>, Vec<usize>>;

pub fn run(body: &Body, program: &Program, aliases: &Aliases) -> Edits {
    let (loops, mut edits) = (Loops::of(body), Edits::new(body));
    if (0..body.lines.len()).all(|at| loops.around(at).next().is_none()) {
        return edits;
    }
    let liveness = LazyCell::new(|| Liveness::of(body, &Cfg::of(body), aliases));
    let mut writes = Writes::default();
    for (at, line) in body.lines.iter().enumerate() {
        if defines(line.quad).is_some() || matches!(line.quad, Quad::Gosub { .. }) {
            writes.entry(defines(line.quad)).or_default().push(at);
        }
    }

    // The loop that each moved temporary has left, and what goes before each loop's first line.
    let mut left = FxHashMap::<Addr, &Loop>::default();
    let mut before = BTreeMap::<usize, (&Loop, Vec<usize>)>::new();
    for (at, line) in body.lines.iter().enumerate() {
        let Some(cell) = defines(line.quad) else { continue };
        let changes_in = |around: &Loop, operand: Operand| {
            let happens = |what| {
                let lines = writes.get(&what).map_or(&[][..], Vec::as_slice);
                let next = lines.get(lines.partition_point(|at| at < around.lines.start()));
                next.is_some_and(|at| around.lines.contains(at))
            };
            match (operand, aliases.reach_of(body.function, operand)) {
                (Operand::Cell(cell), Reach::Private) => {
                    happens(Some(cell))
                        && left.get(&cell).is_none_or(|left| left.depth > around.depth)
                }
                (Operand::Cell(cell), Reach::Shared) => happens(Some(cell)) || happens(None),
                (_, reach) => reach == Reach::Memory,
            }
        };
        let is_invariant = |around: &&Loop| !line.quad.reads().any(|read| changes_in(around, read));
        let outermost =
            loops.around(at).take_while(is_invariant).filter(|l| l.has_one_entry).last();
        if let Some(outermost) = outermost
            && is_pure(program, line.quad)
            && !is_free(line.quad)
            && is_temporary(program, body.function, cell)
            && liveness.is_written_once(cell)
        {
            left.insert(cell, outermost);
            before.entry(*outermost.lines.start()).or_insert((outermost, Vec::new())).1.push(at);
        }
    }

    for (at, line) in body.lines.iter().enumerate() {
        // A jump from inside a loop to its head must skip what now stands before it.
        let skipped = line.target().and_then(|head| Some((head, before.get(&head)?)));
        let skipped = skipped.filter(|(_, (around, _))| around.lines.contains(&at));
        let new = skipped.map_or(*line, |(head, (_, moved))| {
            line.with(retarget(line.quad, edits.anchor(head, moved.len())))
        });
        let stays = defines(line.quad).is_none_or(|cell| !left.contains_key(&cell));
        if let Some((_, moved)) = before.get(&at) {
            // They cannot fail, so they can take the head's place in the source. Its scopes are the
            // ones that hold here.
            let head = Line { origin: line.origin.within_statement(), is_hoisted: true, ..*line };
            let mut lines: Vec<_> =
                moved.iter().map(|&at| head.with(body.lines[at].quad)).collect();
            if stays {
                lines.push(new);
            }
            edits.replace(at, lines, "computed once, before the loop");
        } else if let (false, Some(cell)) = (stays, defines(line.quad)) {
            edits.remove(at, Why::about("{} is the same on every turn", cell));
        } else if skipped.is_some() {
            edits.replace(at, [new], "the next turn skips what was moved");
        }
    }
    edits
}
