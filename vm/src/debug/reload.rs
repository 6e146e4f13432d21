//! Carrying breakpoints over to an edited program. One on a line goes where that line has gone.

use similar::{Algorithm, DiffTag, capture_diff_slices};

use super::breakpoints::Subject;
use super::{Breakpoint, CodeLocation, DebugError, Debugger};
use crate::{FileId, Program, QuadId, SourceFile, printable};

/// The most lines, old and new, that are compared. A diff's time can grow with their square.
const MOST_LINES: usize = 10_000;

impl Debugger {
    /// Takes over the breakpoints and displays of a debugger on an earlier version of the program.
    /// Says which of them mean nothing now.
    pub fn adopt(&mut self, old: &Debugger) -> Vec<String> {
        self.machine.frame_names = old.machine.frame_names;
        self.display_texts.clone_from(&old.display_texts);
        self.refresh_displays();
        let mut lost = Vec::new();
        for breakpoint in old.breakpoints() {
            if let Err(error) = self.adopt_breakpoint(old, breakpoint) {
                let (kind, number) = (breakpoint.kind(), breakpoint.number);
                lost.push(printable(&format!("{kind} {number} is lost: {error}")));
            }
        }
        lost
    }

    fn adopt_breakpoint(&mut self, old: &Debugger, it: &Breakpoint) -> Result<(), DebugError> {
        let options = it.options.clone();
        let adopted = match &it.subject {
            Subject::Code(location) => {
                let location = self.relocate(old, location, &it.quads)?;
                self.add_breakpoint(location, options)
            }
            Subject::Variable(name) => self.adopt_watchpoint(old, it, name),
            Subject::Expression(watch) if watch.depth > 0 => {
                Err(DebugError::CallIsGone(watch.text.clone()))
            }
            Subject::Expression(watch) => self.add_watchpoint(&watch.text, options),
        };
        let number = adopted?.number;
        self.enable_breakpoints(&[number], it.is_enabled())
    }

    /// Where `location`, which meant `quads` to `old`, is in this program.
    fn relocate(
        &self,
        old: &Debugger,
        location: &CodeLocation,
        quads: &[QuadId],
    ) -> Result<CodeLocation, DebugError> {
        let (before, now) = (old.machine.program(), self.machine.program());
        let span = match location {
            CodeLocation::Function(_) => return Ok(location.clone()),
            CodeLocation::Line { .. } => old.origin_among(quads[0], quads).span,
            CodeLocation::Quad(quad) => before.origin(*quad).span,
        };
        let (old_file, old_line) = (before.file(span), before.line(span));
        let new_file = now.files().get(span.file.0 as usize);
        let Some(new_file) = new_file.filter(|file| file.text() != old_file.text()) else {
            return Ok(location.clone());
        };
        let line = follow_line(old_file, new_file, old_line);
        let line = line.ok_or(DebugError::LineIsGone(old_line))?;
        let CodeLocation::Quad(quad) = location else {
            return Ok(CodeLocation::Line { file: Some(new_file.name().to_owned()), line });
        };
        // A quad keeps its rank among those of its line.
        let rank = quads_on(before, span.file, old_line).take_while(|it| it != quad).count();
        let quad = quads_on(now, span.file, line).take(rank + 1).last();
        quad.map(CodeLocation::Quad).ok_or(DebugError::LineIsGone(old_line))
    }
}

fn quads_on(program: &Program, file: FileId, line: u32) -> impl Iterator<Item = QuadId> {
    program.quad_ids().filter(move |&quad| {
        let span = program.origin(quad).span;
        span.file == file && program.line(span) == line
    })
}

/// The line of `new` that `line` of `old` has become: the same text, or else what it was edited into.
fn follow_line(old: &SourceFile, new: &SourceFile, line: u32) -> Option<u32> {
    let [old, new] = [old, new].map(|it| it.text().lines().map(str::trim).collect::<Vec<_>>());
    let at = line as usize - 1;
    let text = *old.get(at)?;
    let number = |index: usize| Some(index as u32 + 1);

    let head = old.iter().zip(&new).take_while(|(a, b)| a == b).count();
    let ends = old[head..].iter().rev().zip(new[head..].iter().rev());
    let tail = ends.take_while(|(a, b)| a == b).count();
    if at < head {
        return number(at);
    }
    if at >= old.len() - tail {
        return number(at + new.len() - old.len());
    }

    // The lines that stand where this one stood, and whether they are as many as those replaced.
    let (mut rivals, mut counterpart) = (0..0, None);
    let (old_middle, new_middle) = (&old[head..old.len() - tail], &new[head..new.len() - tail]);
    if old_middle.len() + new_middle.len() <= MOST_LINES {
        let hunks = capture_diff_slices(Algorithm::Patience, old_middle, new_middle);
        let hunk = hunks.iter().find(|hunk| hunk.old_range().contains(&(at - head)))?;
        let (tag, from, to) = hunk.as_tag_tuple();
        rivals = head + to.start..head + to.end;
        if from.len() == to.len() {
            counterpart = Some(at - from.start + to.start);
        }
        if tag == DiffTag::Equal {
            return number(counterpart?);
        }
    }

    // To a diff, a line that was moved is deleted. It can be found if no other has its text.
    let copies = |lines: &[&str]| lines.iter().filter(|it| **it == text).count();
    if copies(&old) == 1 && copies(&new) == 1 {
        return number(new.iter().position(|it| *it == text)?);
    }
    let likeness = |index: usize| strsim::sorensen_dice(text, new[index]);
    let alike = rivals.filter(|&index| likeness(index) >= 0.5);
    number(counterpart.or(alike.max_by(|&a, &b| likeness(a).total_cmp(&likeness(b))))?)
}
