//! The optimiser: quads to quads.
//!
//! Invariant: no pass changes what a program prints, or whether and how it fails. Variables keep
//! their addresses, and every quad its source, so the debugger works on the result.

mod analysis;
mod body;
mod cells;
mod debug_info;
mod diff;
mod edit;
mod graph;
mod pass;
mod passes;
mod rebuild;
#[cfg(test)]
mod tests;

pub use analysis::{Aliases, Cfg, Liveness, Loops, Reach, visit_ranges};
pub use body::{Body, Line, defines, uses};
use debug_info::DebugInfo;
pub use diff::Diff;
pub use graph::{Drawing, draw};
pub use pass::Pass;
use quadrille_vm::{Partition, Program, Quad, Type};

/// `program` after the `chosen` passes, which tell `diff` what they do.
pub fn optimise(program: Program, chosen: &[Pass], mut diff: Option<&mut Diff>) -> Program {
    let usage = program.usage();
    // Any use of a dynamic value may fail, and the passes know nothing of the heap.
    if Partition::all().any(|p| p.ty() == Type::Dynamic && usage[p] > 0) {
        if let Some(diff) = diff {
            diff.decline("its values are dynamic");
        }
        return program;
    }
    // The graph has no edges for jumps that are only known in the run.
    if !program.locations().is_empty()
        || program.quads().iter().any(|quad| matches!(quad, Quad::Jump { .. }))
    {
        if let Some(diff) = diff {
            diff.decline("it makes indirect jumps or calls");
        }
        return program;
    }
    // These need new cells. Where a strict map has no room for them, they are left out.
    let growing = [Pass::Inline, Pass::Constants, Pass::Fold];
    for left_out in (0..=growing.len()).map(|count| &growing[..count]) {
        let order = Pass::ORDER.iter().filter(|p| chosen.contains(p) && !left_out.contains(p));
        if let Some(diff) = diff.as_deref_mut() {
            diff.restart(left_out, chosen);
        }
        if let Some(optimised) = run(&program, order.copied().collect(), diff.as_deref_mut()) {
            return optimised;
        }
    }
    program
}

fn run(original: &Program, order: Vec<Pass>, mut diff: Option<&mut Diff>) -> Option<Program> {
    let (mut draft, mut bodies) = (original.without_quads(), Body::all(original));
    let aliases = Aliases::of(original);
    let mut debug_info = DebugInfo::default();
    for pass in order {
        if pass == Pass::Constants {
            let globals = passes::constant_globals(&bodies, &draft, &aliases);
            debug_info.constant_globals.extend(globals.into_keys());
        }
        for sweep in passes::sweeps(pass) {
            let edits = sweep(&bodies, &mut draft, &aliases);
            let before = diff.is_some().then(|| bodies.clone());
            let mut changes = Vec::new();
            for (body, edits) in bodies.iter_mut().zip(edits) {
                debug_info.record(pass, &draft, body, edits.list());
                changes.push(edits.apply(body));
            }
            if let (Some(diff), Some(before)) = (diff.as_deref_mut(), before) {
                diff.add(pass, &draft, &before, &bodies, &changes);
            }
        }
    }
    let mut program = rebuild::rebuild(original, &draft, &bodies, &aliases)?;
    debug_info.attach(&mut program, original, &bodies);
    // Hand-written quads may leave a call open at the end of a function's first part.
    let is_sound = program.verify();
    debug_assert!(is_sound.is_ok() || !program.pointers_stay_in_arrays, "{is_sound:?}");
    if let Some(diff) = diff {
        diff.finish(original, &program);
    }
    is_sound.is_ok().then_some(program)
}
