//! The listings: the source, the quads and the output.

use std::collections::BTreeSet;
use std::ops::Range;

use quadrille_vm::view::{QuadRow, Scene};
use quadrille_vm::{Debugger, Field, Notation, Operand, QuadId, Segment, excerpt};

use super::cells::NAME;
use super::options::HandoutOptions;
use super::sheet::{Entry, Fold, Row, Table, TableKind, TableLine, Worth};
use crate::class::words;

/// How many characters of a line are kept.
const COLUMNS: usize = 96;
/// How many calls have the quad that they return to shown.
const RETURNS: usize = 3;

/// How many lines of source, or quads, there is room for.
fn room(options: &HandoutOptions) -> usize {
    if options.landscape { 22 } else { 32 }
}

/// At most `most` of the numbers below `len`, with `middle` among them.
fn window(len: usize, middle: usize, most: usize) -> Range<usize> {
    let end = (middle + most.div_ceil(2)).max(most).min(len);
    end.saturating_sub(most)..end
}

fn numbered(number: impl ToString, widest: impl ToString, is_marked: bool) -> Row {
    let (mark, digits) = (if is_marked { '>' } else { ' ' }, widest.to_string().len());
    Row { is_marked, ..Row::of([format!("{mark} {:>digits$}", number.to_string())]) }
}

/// The lines around the one that the run is at.
pub fn source(debugger: &Debugger, options: &HandoutOptions) -> Table {
    let (machine, program) = (debugger.machine(), debugger.machine().program());
    let span = debugger.origin_at(machine.depth_in_source()).span;
    let (file, marked) = (program.file(span), program.line(span) as usize);
    let count = (file.line_count() as usize).max(marked);
    let mut shown = window(count, marked.saturating_sub(1), room(options));
    if options.landscape {
        // A slide has no room for the comments that a file opens with.
        let variables = program.functions().flat_map(|(id, _)| program.variables(id).iter());
        let quads = program.quad_ids().map(|id| program.origin(id).span);
        let functions = program.functions().skip(1).map(|(_, function)| function.span);
        let spans = variables.map(|variable| variable.span).chain(quads).chain(functions);
        let first = spans.filter(|it| it.file == span.file && it.end > 0).min_by_key(|it| it.start);
        let opening = first.map_or(0, |first| (program.line(first) as usize).saturating_sub(1));
        if opening > 1 {
            shown.start = shown.start.max(opening);
        }
    }
    let last = shown.end;
    let lines = Fold::LINES.lines(options.locale, count, shown, |index| {
        let mut row = numbered(index + 1, last, index + 1 == marked);
        row.labels.push(excerpt(&file.line(index as u32 + 1).replace('\t', "    "), COLUMNS));
        [TableLine::Row(row)]
    });
    Table::new(options.locale, options.locale.say(words::SOURCE), TableKind::Source, &[], lines)
}

/// The quads around the next one, and around those that the newest calls return to.
pub fn quads(scene: Scene<'_>, options: &HandoutOptions) -> Table {
    let (machine, program, locale) = (scene.machine(), scene.program(), options.locale);
    let count = program.next_quad().0 as usize;
    let mut returns = BTreeSet::new();
    for call in (0..machine.depth()).rev().map(|below| scene.context(below)) {
        if returns.len() < RETURNS {
            returns.extend(call.returns_to());
        }
    }
    let mut shown: BTreeSet<_> =
        returns.iter().flat_map(|quad| window(count, quad.0 as usize, 2)).collect();
    for most in 1..=room(options) {
        if shown.len() < room(options) {
            shown.extend(window(count, machine.pc().0 as usize, most));
        }
    }
    let widest = program.quad_number(QuadId(shown.last().map_or(0, |&last| last as u32)));
    let lines = Fold::QUADS.lines(locale, count, shown, |index| {
        let quad = QuadRow::new(program, QuadId(index as u32));
        let is_next = quad.id == machine.pc() && !machine.has_ended();
        let mut row = numbered(program.quad_number(quad.id), widest, is_next);
        row.labels.push(quad.operator().to_owned());
        row.values = Vec::from(quad.fields().map(|field| {
            let text = excerpt(&quad.field(field, Notation::Names), NAME);
            match field {
                Field::Operand(Operand::Cell(addr)) if addr.segment() == Segment::Constant => {
                    Entry::given(text, Worth::Constant)
                }
                _ => Entry::Label(text),
            }
        }));
        if returns.contains(&quad.id) {
            row.remark = locale.say(words::RETURN_POINT).to_owned();
        } else if let Some(function) = quad.enters() {
            row.remark = format!("← {}", excerpt(&function.name, 12));
        }
        [TableLine::Row(row)]
    });
    Table::new(locale, locale.say(words::QUADS), TableKind::Quads, &[], lines)
}

/// The last lines printed, wrapped to the page.
pub fn output(debugger: &Debugger, options: &HandoutOptions) -> Table {
    let (locale, most) = (options.locale, if options.landscape { 6 } else { 12 });
    let text = String::from_utf8_lossy(debugger.output().bytes());
    let mut lines = Vec::new();
    for line in text.lines().rev().take(most + 1) {
        let characters: Vec<_> = line.chars().collect();
        let pieces = characters.chunks(COLUMNS).rev().take(most + 1);
        lines.extend(pieces.map(|piece| excerpt(&String::from_iter(piece), COLUMNS)));
        lines.extend(line.is_empty().then(String::new));
    }
    let note = if lines.len() > most || debugger.output().dropped() > 0 {
        Some(words::EARLIER_OUTPUT)
    } else {
        lines.is_empty().then_some(words::NO_OUTPUT)
    };
    let note = note.map(|note| TableLine::Note(locale.say(note).to_owned()));
    let rows = lines.into_iter().take(most).rev().map(|line| TableLine::Row(Row::of([line])));
    let lines = note.into_iter().chain(rows).collect();
    Table::new(locale, locale.say(words::OUTPUT), TableKind::Output, &[], lines)
}
