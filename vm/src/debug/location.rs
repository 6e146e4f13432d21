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
    let span = |quad: QuadId| program.origin(quad).span;
    let starts = program.quad_ids().filter(|&quad| {
        let origin = program.origin(quad);
        origin.starts_statement
            && origin.span.file.0 as usize == file
            && !program.function(origin.function).is_extern
    });
    let mut starts: Vec<_> =
        starts.filter(|&quad| line > 0 && program.line(span(quad)) >= line).collect();
    let first = starts.iter().min_by_key(|&&quad| (program.line(span(quad)), quad));
    let statement = span(*first.ok_or(DebugError::NoSuchLine(line))?);
    starts.retain(|&quad| span(quad) == statement);
    Ok(starts)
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
    let copy_of = |quad| program.origin(quad).inlined.filter(|id| functions.contains(id));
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
