//! The bits of source that one diagnostic shows, made fit for miette to draw.
//!
//! miette never sees a file. It sees short, printable copies of a few lines, laid end to end. So a
//! line of a megabyte, a control character and labels in several files need nothing from it.

use std::ops::Range;

use miette::{LabeledSpan, MietteError, MietteSpanContents, SourceCode, SourceSpan, SpanContents};
use quadrille_vm::{FileId, SourceFile, Span, excerpt, printable};

use super::Diagnostic;

/// Labels at most this many lines apart share a box.
const NEAR: u32 = 4;

/// The most characters of a label's words.
const LONGEST_LABEL: usize = 200;

/// Where a span starts, as a person counts.
#[derive(Clone, Copy)]
pub(super) struct Position<'a> {
    pub file: &'a SourceFile,
    pub line: u32,
    pub column: u32,
    /// The byte, which is on that line or just after its last character.
    offset: usize,
}

impl<'a> Position<'a> {
    /// The place of byte `offset` of `file`; none if there is no such file.
    pub fn new(files: &'a [SourceFile], file: FileId, offset: u32) -> Option<Position<'a>> {
        let file = files.get(file.0 as usize)?;
        let line = file.line_of(offset);
        let offset =
            file.text().floor_char_boundary(file.line_range(line).end.min(offset as usize));
        Some(Position { file, line, column: file.column_of(offset as u32), offset })
    }
}

/// Consecutive lines of one file: what miette draws in one box.
struct Snippet {
    file: FileId,
    name: String,
    lines: Range<u32>,
    /// Where its copy is in [`Snippets::text`].
    copy: Range<usize>,
    /// The bytes of the file that its last line shows.
    window: Range<usize>,
    /// Where the copy of those bytes starts.
    window_copy: usize,
}

/// All the boxes of one diagnostic.
#[derive(Default)]
pub(super) struct Snippets {
    text: String,
    boxes: Vec<Snippet>,
    /// The labels, with spans in `text`.
    pub labels: Vec<LabeledSpan>,
    /// The true line and column of each label.
    places: Vec<(u32, u32)>,
}

impl Snippets {
    /// Copies what `diagnostic` points at, with at most `room` characters of a line.
    pub fn new(files: &[SourceFile], diagnostic: &Diagnostic, room: usize) -> Snippets {
        let mut labels = vec![(&diagnostic.primary, true)];
        labels.extend(diagnostic.others.iter().map(|label| (label, false)));
        labels.sort_by_key(|(label, _)| {
            (label.span.file != diagnostic.primary.span.file, label.span)
        });
        let mut snippets = Snippets::default();
        for (label, primary) in labels {
            let Some(place) = Position::new(files, label.span.file, label.span.start) else {
                continue;
            };
            let span = snippets.show(place, label.span, room);
            let words = (!label.text.is_empty()).then(|| excerpt(&label.text, LONGEST_LABEL));
            snippets.labels.push(match primary {
                true => LabeledSpan::new_primary_with_span(words, span),
                false => LabeledSpan::new_with_span(words, span),
            });
            snippets.places.push((place.line, place.column));
        }
        snippets
    }

    /// Makes sure that `place` is on the last line copied, and gives the copy of as much of `span`
    /// as shows there. That is never empty, since miette would drop the label.
    fn show(&mut self, place: Position, span: Span, room: usize) -> Range<usize> {
        let Position { file, line, offset, .. } = place;
        let open = self.boxes.pop_if(|last| {
            let in_window =
                offset < last.window.end || last.window.end == file.line_range(line).end;
            let near = (last.lines.end..last.lines.end + NEAR).contains(&line);
            last.file == span.file && (near || line + 1 == last.lines.end && in_window)
        });
        let mut snippet = open.unwrap_or_else(|| {
            let has_context = !file.line(line - 1).trim_start().is_empty();
            let first = line - u32::from(has_context);
            Snippet {
                file: span.file,
                name: printable(file.name()),
                lines: first..first,
                copy: self.text.len()..self.text.len(),
                window: 0..0,
                window_copy: 0,
            }
        });
        while snippet.lines.end <= line {
            let whole = file.line_range(snippet.lines.end);
            let focus = if snippet.lines.end == line { offset } else { whole.start };
            snippet.window = window(file.text(), whole.clone(), focus, room);
            self.text += if snippet.window.start > whole.start { "…" } else { "" };
            snippet.window_copy = self.text.len();
            self.text += &visible(&file.text()[snippet.window.clone()]);
            self.text += if snippet.window.end < whole.end { "…\n" } else { "\n" };
            snippet.lines.end += 1;
        }
        let copy_of = |at: usize| {
            let at = file.text().floor_char_boundary(at.clamp(offset, snippet.window.end));
            snippet.window_copy + visible(&file.text()[snippet.window.start..at]).len()
        };
        let (start, end) = (copy_of(offset), copy_of(span.end as usize));
        if start + 1 == self.text.len() {
            // Past the line's last character: give the label a space to stand under.
            self.text.insert(start, ' ');
        }
        snippet.copy.end = self.text.len();
        self.boxes.push(snippet);
        start..end.max(self.text.ceil_char_boundary(start + 1))
    }
}

/// At most `room` characters of `line`, among them the one at `focus`.
fn window(text: &str, line: Range<usize>, focus: usize, room: usize) -> Range<usize> {
    let end_from = |start: usize| {
        text[start..line.end].char_indices().nth(room).map_or(line.end, |(at, _)| start + at)
    };
    let first_end = end_from(line.start);
    let before = text[line.start..focus].char_indices().rev();
    let start = match first_end == line.end || before.clone().nth(room * 2 / 3).is_none() {
        true => line.start,
        false => line.start + before.take(room / 2).last().map_or(0, |(at, _)| at),
    };
    start..end_from(start)
}

fn visible(text: &str) -> String {
    printable(&text.replace('\t', "    "))
}

impl SourceCode for Snippets {
    /// miette asks with lines of context for a box, and with none for the place in its header.
    /// A span over two boxes is refused, which keeps miette from joining them.
    fn read_span<'a>(
        &'a self,
        span: &SourceSpan,
        context: usize,
        _: usize,
    ) -> Result<Box<dyn SpanContents<'a> + 'a>, MietteError> {
        let (start, end) = (span.offset(), span.offset() + span.len());
        let snippet = self.boxes.iter().find(|b| b.copy.start <= start && end <= b.copy.end);
        let snippet = snippet.ok_or(MietteError::OutOfBounds)?;
        let label = self.labels.iter().position(|label| context == 0 && label.offset() == start);
        let (line, column) = label.map_or((snippet.lines.start, 1), |label| self.places[label]);
        Ok(Box::new(MietteSpanContents::new_named(
            snippet.name.clone(),
            self.text[snippet.copy.clone()].as_bytes(),
            snippet.copy.clone().into(),
            line as usize - 1,
            column as usize - 1,
            snippet.lines.len(),
        )))
    }
}
