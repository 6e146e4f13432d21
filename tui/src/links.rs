//! The ways from a source line to its quads, and from a quad to its listings. They are worked out
//! once, so that one cursor can run through the code panes.

use std::ops::Range;

use quadrille_vm::{FileId, Program, QuadId};

use crate::Listings;

/// A line of a source file, counted from 1.
pub type SourceLine = (FileId, u32);

/// The line on which a quad's text starts.
pub fn line_of(program: &Program, quad: QuadId) -> SourceLine {
    let span = program.origin(quad).span;
    (span.file, program.line(span))
}

/// What the user points at in the code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cursor {
    Line(SourceLine),
    Quad(QuadId),
}

impl Cursor {
    pub fn line(self, program: &Program) -> SourceLine {
        match self {
            Cursor::Line(line) => line,
            Cursor::Quad(quad) => line_of(program, quad),
        }
    }

    pub fn covers(self, program: &Program, quad: QuadId) -> bool {
        self == Cursor::Quad(quad) || self == Cursor::Line(line_of(program, quad))
    }
}

pub struct Links {
    /// Every quad with its line, sorted.
    by_line: Vec<(SourceLine, QuadId)>,
    /// For each row of the x86-64 pane, its line of the listing.
    pub shown: Vec<usize>,
    /// For each quad, the rows under its heading in the x86-64 pane.
    assembly: Vec<Range<usize>>,
    /// For each quad, its rows of the object code.
    object: Vec<Range<usize>>,
}

impl Links {
    pub fn new(program: &Program, listings: &Listings) -> Links {
        let mut by_line: Vec<_> = program.quad_ids().map(|id| (line_of(program, id), id)).collect();
        by_line.sort_unstable();
        let shown =
            (0..listings.assembly.len()).filter(|&at| !is_debug_info(&listings.assembly[at].1));
        let shown: Vec<_> = shown.collect();
        let mut assembly = vec![0..0; by_line.len()];
        for (row, &at) in shown.iter().enumerate() {
            let (Some(quad), line) = &listings.assembly[at] else { continue };
            // A function's prologue counts as its first quad's, but comes before that one's heading.
            let is_heading =
                || line.trim_start().starts_with(&format!("# {}:", program.quad_number(*quad)));
            match assembly.get_mut(quad.index()) {
                Some(rows) if rows.start == rows.end || is_heading() => *rows = row..row + 1,
                Some(rows) if rows.end == row => rows.end += 1,
                _ => {}
            }
        }
        let mut object = vec![0..0; by_line.len()];
        for (row, line) in listings.object.iter().flat_map(|code| &code.lines).enumerate() {
            for rows in
                object.iter_mut().take(line.quads.end.index()).skip(line.quads.start.index())
            {
                *rows = if rows.start == rows.end { row } else { rows.start }..row + 1;
            }
        }
        Links { by_line, shown, assembly, object }
    }

    /// The quads of a line, in order.
    pub fn quads_on(&self, line: SourceLine) -> impl DoubleEndedIterator<Item = QuadId> {
        let start = self.by_line.partition_point(|&(at, _)| at < line);
        let end = self.by_line.partition_point(|&(at, _)| at <= line);
        self.by_line[start..end].iter().map(|&(_, quad)| quad)
    }

    /// The first and the last quad under the cursor.
    pub fn ends(&self, cursor: Cursor) -> Option<(QuadId, QuadId)> {
        match cursor {
            Cursor::Quad(quad) => Some((quad, quad)),
            Cursor::Line(line) => self.quads_on(line).next().zip(self.quads_on(line).next_back()),
        }
    }

    /// The first line from `line` on, in its file, that has quads.
    pub fn line_with_code(&self, line: SourceLine) -> Option<SourceLine> {
        let &(found, _) = self.by_line.get(self.by_line.partition_point(|&(at, _)| at < line))?;
        (found.0 == line.0).then_some(found)
    }

    pub fn object(&self, quad: QuadId) -> Range<usize> {
        self.object.get(quad.index()).cloned().unwrap_or_default()
    }

    pub fn assembly(&self, quad: QuadId) -> Range<usize> {
        self.assembly.get(quad.index()).cloned().unwrap_or_default()
    }
}

/// Whether a line of assembly only speaks to gdb. Such lines would crowd out the instructions.
fn is_debug_info(line: &str) -> bool {
    let directive = line.split_whitespace().next().unwrap_or_default();
    directive.starts_with(".cfi_") || matches!(directive, ".loc" | ".file")
}
