//! Jump threading: a jump to a jump goes straight to the end of the chain. And a loop that jumps
//! back to its test gets a copy of the test, so that a turn takes one jump instead of two.

use quadrille_vm::{FunctionId, Operand, Program, Quad, QuadId, Value};

use crate::opt::edit::{Edits, Why, retarget};
use crate::opt::{Aliases, Body, Line};

/// How many jumps of a chain are followed. A chain may be a circle.
const LONGEST_CHAIN: usize = 16;

/// The most quads of a loop's test that are copied.
const LONGEST_TEST: usize = 8;

/// The lines with their indices, less the program's first, which jumps over the functions.
fn jumps(body: &Body) -> impl Iterator<Item = (usize, &Line)> {
    body.lines.iter().enumerate().skip(usize::from(body.function == FunctionId::TOP))
}

/// After `= true p`, it is known which way a `GotoF p` will go.
pub fn skip_decided_tests(body: &Body, program: &Program, _: &Aliases) -> Edits {
    let mut edits = Edits::new(body);
    for (at, line) in jumps(body) {
        let Quad::Copy { from, to: to @ Operand::Cell(_) } = line.quad else { continue };
        let next = match body.lines[at + 1].quad {
            Quad::Goto { target } => target,
            _ => QuadId(at as u32 + 1),
        };
        if let Some(Value::Bool(value)) = super::constant(program, from)
            && let Quad::Branch { when, condition, target } = body.lines[next.index()].quad
            && condition == to
        {
            let test = body.lines[next.index()];
            let target = if when == value { target } else { next.next() };
            let jump = test.with(Quad::Goto { target });
            edits.replace(
                at,
                [*line, jump],
                Why::about("the test of {} that follows is decided", to),
            );
        }
    }
    edits
}

pub fn thread(body: &Body, _: &Program, _: &Aliases) -> Edits {
    let mut edits = Edits::new(body);
    for (at, line) in jumps(body) {
        let onward = |&target: &QuadId| match (line.quad, body.lines[target.index()].quad) {
            (_, Quad::Goto { target }) => Some(target),
            // The same condition cannot have changed on the way.
            (
                Quad::Branch { when, condition, .. },
                Quad::Branch { when: then, condition: again, target: on },
            ) if condition == again => Some(if when == then { on } else { target.next() }),
            _ => None,
        };
        let end = std::iter::successors(line.quad.target(), onward).take(LONGEST_CHAIN).last();
        let Some(end) = end else { continue };
        match (line.quad, body.lines[end.index()]) {
            (Quad::Goto { .. }, last) if !last.quad.falls_through() && last.target().is_none() => {
                edits.replace(at, [last], "it jumped to a quad that leaves the function");
            }
            _ if line.quad.target() == Some(end) => {}
            _ => edits.replace(at, [line.with(retarget(line.quad, end))], "it jumped to a jump"),
        }
    }
    edits
}

/// ```text
/// H: <c>  GotoF c,X  B: <body>  GOTO H  X:      becomes      ...  B: <body>  <c>  GotoT c,B  X:
/// ```
pub fn rotate(body: &Body, _: &Program, _: &Aliases) -> Edits {
    let mut edits = Edits::new(body);
    for (at, line) in jumps(body) {
        let Quad::Goto { target: head } = line.quad else { continue };
        let test = body.lines.get(head.index()..at).unwrap_or_default().iter().take(LONGEST_TEST);
        let is_plain = |line: &&Line| {
            matches!(
                line.quad,
                Quad::Binary { .. }
                    | Quad::Not { .. }
                    | Quad::Trunc { .. }
                    | Quad::Copy { .. }
                    | Quad::Ver { .. }
            )
        };
        let mut copy: Vec<Line> = test.take_while(is_plain).copied().collect();
        let last = head.index() + copy.len();
        if let Quad::Branch { when, condition, target: exit } = body.lines[last].quad
            && last < at
        {
            let again = Quad::Branch { when: !when, condition, target: QuadId(last as u32 + 1) };
            copy.push(body.lines[last].with(again));
            if exit.index() != at + 1 {
                copy.push(line.with(Quad::Goto { target: exit }));
            }
            // Another turn of an inlined loop does not start the calling statement again.
            for Line { origin, .. } in &mut copy {
                origin.set_starts(origin.starts() >> line.origin.level << line.origin.level);
            }
            edits.replace(
                at,
                copy,
                "the loop's test is repeated here, to save a jump on each turn",
            );
        }
    }
    edits
}

pub fn shorten(body: &Body, program: &Program, _: &Aliases) -> Edits {
    let mut edits = Edits::new(body);
    let mut is_target = vec![false; body.lines.len()];
    body.lines.iter().filter_map(Line::target).for_each(|target| is_target[target] = true);
    let mut jumps = jumps(body);
    while let Some((at, line)) = jumps.next() {
        let can_fail = line.quad.reads().any(|operand| super::can_be_missing(program, operand));
        if line.target() == Some(at + 1) && !can_fail {
            edits.remove(at, "it jumped to the next quad");
        } else if let Quad::Branch { when, condition, target } = line.quad
            && let Quad::Goto { target: far } = body.lines[at + 1].quad
            && target.index() == at + 2
            && !is_target[at + 1]
        {
            let turned = Quad::Branch { when: !when, condition, target: far };
            edits.replace(at, [line.with(turned)], "it jumped over a jump");
            edits.remove(at + 1, "it jumped over a jump");
            jumps.next();
        }
    }
    edits
}
