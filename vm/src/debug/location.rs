//! Places in the code, and the quads that each stands for.

use super::error::nearest;
use super::{DebugError, Debugger};
use crate::{FunctionId, Program, QuadId};

/// A place in the code, named so that it still means something after a reload.
#[doc(hidden)]
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CodeLocation {
    /// The first statement on a line, or failing that on the next line that has one.
    Line {
        /// The end of the file's name; none for the file of the selected call.
        file: Option<String>,
        /// From 1.
        line: u32,
    },
    /// The first statement of a function, or failing that the quad after a label.
    Function(String),
    /// One quad.
    Quad(QuadId),
}

impl CodeLocation {
    /// A line of the selected call's file.
    pub fn line(line: u32) -> CodeLocation {
        CodeLocation::Line { file: None, line }
    }
}

impl Debugger {
    /// The quads at `location`: at least one, and more where the optimiser has copied the code.
    #[doc(hidden)]
    pub fn quads_at(&self, location: &CodeLocation) -> Result<Vec<QuadId>, DebugError> {
        let program = self.machine.program();
        match location {
            CodeLocation::Line { file: None, line } => {
                let file = program.origin(self.selected_quad()).span.file;
                line_starts(program, file.0 as usize, *line)
            }
            CodeLocation::Line { file: Some(name), line } => {
                let file = program.files().iter().position(|file| file.name().ends_with(name));
                line_starts(program, file.ok_or(DebugError::NoSuchFile(name.clone()))?, *line)
            }
            CodeLocation::Function(name) => function_starts(program, name).or_else(|error| {
                let quads = labelled_quads(program, name);
                if quads.is_empty() { Err(error) } else { Ok(quads) }
            }),
            CodeLocation::Quad(quad) if *quad < program.next_quad() => Ok(vec![*quad]),
            CodeLocation::Quad(_) => {
                let last = program.quad_number(program.next_quad()) - 1;
                Err(DebugError::NoSuchQuad { first: program.map.first_quad, last })
            }
        }
    }
}

/// The start of each copy of the first statement at or after `line`.
fn line_starts(program: &Program, file: usize, line: u32) -> Result<Vec<QuadId>, DebugError> {
    let mut starts = Vec::new();
    for quad in program.quad_ids() {
        // An inlined quad may start the calling statement too.
        for origin in program.origins(quad).filter(|origin| origin.starts_statement) {
            if origin.span.file.0 as usize == file
                && !program.function(origin.function).is_extern
                && (1..=program.line(origin.span)).contains(&line)
            {
                starts.push((quad, origin.span));
            }
        }
    }
    let first = starts.iter().min_by_key(|&&(quad, span)| (program.line(span), quad));
    let &(_, statement) = first.ok_or(DebugError::NoSuchLine(line))?;
    Ok(starts.into_iter().filter(|&(_, span)| span == statement).map(|(quad, _)| quad).collect())
}

/// The start of the function or method `name`, and of each inlined copy of it.
fn function_starts(program: &Program, name: &str) -> Result<Vec<QuadId>, DebugError> {
    let method = format!("->{name}");
    let named = program.functions().filter(|(_, function)| {
        function.name == name || function.source_name() == name || function.name.ends_with(&method)
    });
    let mut starts: Vec<_> = named.map(|(id, _)| first_statement(program, id)).collect();
    if starts.is_empty() {
        let nearest = nearest(name, place_names(program)).map(str::to_owned);
        return Err(DebugError::NoSuchFunction { name: name.to_owned(), nearest });
    }
    // Of a curried function's routines, only the last has statements.
    if starts.iter().any(|&start| program.origin(start).starts_statement) {
        starts.retain(|&start| program.origin(start).starts_statement);
    }

    let functions: Vec<_> = starts.iter().map(|&start| program.origin(start).function).collect();
    let copy_of = |quad| {
        let mut places = program.origins(quad);
        let place =
            places.rfind(|place| place.inlined.is_some_and(|id| functions.contains(&id)))?;
        Some((place.function, place.call))
    };
    for (before, quad) in program.quad_ids().zip(program.quad_ids().skip(1)) {
        if copy_of(quad).is_some() && copy_of(before) != copy_of(quad) {
            starts.push(quad);
        }
    }
    Ok(starts)
}

/// The names of the functions and labels.
pub(super) fn place_names(program: &Program) -> impl Iterator<Item = &str> {
    program.functions().flat_map(|(_, function)| {
        let labels = function.labels.iter().map(|(label, _)| label.as_str());
        std::iter::once(function.name.as_str()).chain(labels)
    })
}

/// The quad after the label `name`, in each function that has one. It is found by its text, since
/// the optimiser renumbers and copies quads.
fn labelled_quads(program: &Program, name: &str) -> Vec<QuadId> {
    let mut quads = Vec::new();
    for (id, function) in program.functions() {
        for (_, label) in function.labels.iter().filter(|(label, _)| label == name) {
            let starts = program.quad_ids().map(|quad| (quad, program.origin(quad)));
            let after = starts.filter(|(_, origin)| {
                origin.starts_statement && origin.author() == id && origin.span.end > label.start
            });
            let after: Vec<_> = after.map(|(quad, origin)| (origin.span, quad)).collect();
            let first = after.iter().map(|&(span, _)| span).min();
            quads.extend(after.iter().filter(|(span, _)| Some(*span) == first).map(|&(_, it)| it));
        }
    }
    quads
}

/// Skips a prologue: quad 0 only jumps over the functions, and a routine first fetches its argument.
fn first_statement(program: &Program, function: FunctionId) -> QuadId {
    let entry = program.function(function).entry;
    if function == FunctionId::TOP
        && let Some(start) = program.quad(entry).target()
    {
        return start;
    }
    let rest = (entry.0..program.next_quad().0).map(QuadId);
    let mut own = rest.take_while(|&quad| program.origin(quad).function == function);
    own.find(|&quad| program.origin(quad).starts_statement).unwrap_or(entry)
}
