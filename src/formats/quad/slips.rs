//! Warnings for the slips that a compiler makes most often, in quads that can still run.

use quadrille_vm::{FunctionId, Operand, Program, Quad, Role, Shape, Span};
use rustc_hash::FxHashSet;

use crate::front::quote;
use crate::text::Diagnostic;

pub fn never_written(name: &str, span: Span) -> Diagnostic {
    Diagnostic::warning(span, format!("{} is read, but no quad writes it", quote(name)))
}

/// One warning for each call that passes a parameter twice, or not at all.
pub fn in_calls(program: &Program) -> Vec<Diagnostic> {
    let (mut warnings, mut open) = (Vec::new(), Vec::new());
    for id in program.quad_ids() {
        let span = program.origin(id).span;
        match program.quad(id) {
            Quad::Era { .. } => open.push((FxHashSet::default(), None)),
            Quad::Parameter { cell, .. } => {
                if let Some((passed, repeat)) = open.last_mut()
                    && !passed.insert(cell)
                {
                    repeat.get_or_insert((cell, span));
                }
            }
            Quad::Gosub { function } => {
                let (passed, repeat) = open.pop().unwrap_or_default();
                let callee = program.function(function);
                let name = |cell| {
                    format!(
                        "{} of {}",
                        quote(&program.name_of(function, cell)),
                        quote(&callee.name)
                    )
                };
                let missing = callee.parameters.iter().find(|cell| !passed.contains(*cell));
                let missing = missing
                    .map(|&cell| format!("no `PARAMETER` of this call gives {}", name(cell)));
                warnings.extend(match repeat {
                    Some((cell, span)) => Some(
                        Diagnostic::warning(span, format!("this call gives {} twice", name(cell)))
                            .maybe_help(missing),
                    ),
                    None => missing.map(|message| {
                        Diagnostic::warning(span, message).help("the function will find it zero")
                    }),
                });
            }
            _ => {}
        }
    }
    warnings
}

/// A warning for each declared scalar that is read, though no quad can write it.
pub fn unset_variables(program: &Program) -> Vec<Diagnostic> {
    let key = |function, addr: quadrille_vm::Addr| match addr.segment() {
        quadrille_vm::Segment::Global => (FunctionId::TOP, addr),
        _ => (function, addr),
    };
    let (mut settled, mut partitions) = (FxHashSet::default(), FxHashSet::default());
    for id in program.quad_ids() {
        let (quad, function) = (program.quad(id), program.origin(id).function);
        let escaping = quad.reads().filter(|it| matches!(it, Operand::Address(_)));
        for operand in escaping.chain(quad.writes()) {
            match operand {
                Operand::Cell(addr) | Operand::Address(addr) => {
                    settled.insert(key(function, addr));
                }
                Operand::Pointer { target, .. } => {
                    partitions.insert(target);
                }
                _ => {}
            }
        }
    }
    let mut warnings = Vec::new();
    for id in program.quad_ids() {
        let origin = program.origin(id);
        for operand in program.quad(id).reads() {
            if let Operand::Cell(addr) = operand
                && let Some(owner) = program.owner(origin.function, addr)
                && matches!(
                    (&owner.variable.shape, owner.variable.role),
                    (Shape::Scalar(_), Role::Declared)
                )
                && addr.segment() != quadrille_vm::Segment::Attribute
                && !partitions.contains(&addr.partition)
                && settled.insert(key(origin.function, addr))
            {
                warnings.push(never_written(&owner.variable.name, origin.span));
            }
        }
    }
    warnings
}
