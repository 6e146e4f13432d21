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
    /// The first statement of a function.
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
            CodeLocation::Function(name) => function_starts(program, name),
            CodeLocation::Quad(quad) if *quad < program.next_quad() => Ok(vec![*quad]),
            CodeLocation::Quad(_) => {
                Err(DebugError::NoSuchQuad { last: QuadId(program.next_quad().0 - 1) })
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
        let names = program.functions().map(|(_, function)| function.name.as_str());
        let nearest = nearest(name, names).map(str::to_owned);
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
