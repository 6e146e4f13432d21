//! Tells the quads from the titles, headers and other tables around them.
//!
//! Invariant: no line that could be a quad is passed over.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use quadrille_vm::{FileId, Span};
use rustc_hash::FxHashMap;

use super::given::Opcodes;
use super::records::{DEEPEST, Record, Records, Shape, is_name};
use super::scan::{Separator, bare, unquoted};
use super::spelling::{Op, Topic, is_main, is_unused};
use super::{Dump, Fallible, few, refuse};
use crate::formats::quad::operators::Operator;
use crate::front::{did_you_mean, quote};

/// How much a text looks like a dump.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Likeness {
    None,
    /// It has rows that could be quads, but also assembly or a table of numbers.
    Possible,
    /// It has quads that nothing else would be written like.
    Sure,
}

/// Only the start of a long text is looked at.
pub fn likeness(text: &str) -> Likeness {
    let text = &text[..text.floor_char_boundary(128 << 10)];
    let opcodes = Opcodes::default();
    let Records { list: records, too_deep, .. } = Records::new(text, &opcodes);
    let Some(range) = table(&records).filter(|_| numeric_rows(&records).is_none()) else {
        let is_possible = numeric_rows(&records).is_some() || !too_deep.is_empty();
        return if is_possible { Likeness::Possible } else { Likeness::None };
    };
    let rows = records[range].iter().filter(|row| !row.is_part);
    let quads: Vec<_> = rows.clone().filter(|row| row.op.is_some()).collect();
    let is_full = |row: &&Record| {
        let is_ours = matches!(row.op, Some(Op::Copy | Op::Goto | Op::Branch(_) | Op::Print));
        row.cells.len() > 3 && (is_ours || row.shape.is_bracketed) && is_sound(row)
    };
    // An aligned table leaves its unused fields blank.
    let is_short = |row: &&Record| {
        let is_ours = matches!(row.op, Some(Op::Copy | Op::Branch(_) | Op::Binary(_)));
        is_sound(row) && (is_ours && row.cells.len() > 2 || row.shape.is_numbered)
    };
    let is_unbroken = quads.len() * 5 >= rows.count() * 4;
    if is_unbroken && quads.len() > 1 && quads.iter().any(is_full) {
        Likeness::Sure
    } else if quads.iter().any(is_full) || quads.len() > 1 && quads.iter().any(is_short) {
        Likeness::Possible
    } else {
        Likeness::None
    }
}

/// A row's operands, but for the unused ones.
fn used<'s>(row: &Record<'s>) -> impl Iterator<Item = &'s str> {
    row.cells.iter().skip(1).map(|cell| bare(cell.text)).filter(|cell| !is_unused(cell))
}

/// Whether a row has an operator, and about as many fields as that takes.
fn is_sound(row: &Record) -> bool {
    let Some(op) = row.op else { return false };
    let words = used(row).filter(|cell| !matches!(*cell, "0" | "-1")).count();
    let is_wordy = op == Op::Print && row.cells.len() > used(row).count() + 1;
    let is_title = used(row).last().is_some_and(|last| !last.contains(char::is_alphanumeric));
    used(row).count() >= *op.fields().start()
        && (words <= *op.fields().end() || is_wordy)
        && (!is_title || op == Op::Print)
}

/// The first of the rows that start with an opcode, if there are more of those than of quads.
fn numeric_rows<'a, 's>(records: &'a [Record<'s>]) -> Option<&'a Record<'s>> {
    let is_numeric = |row: &&Record| {
        row.op.is_none() && row.cells.len() == 4 && bare(row.cells[0].text).parse::<u8>().is_ok()
    };
    let rows: Vec<_> = records.iter().filter(is_numeric).collect();
    let has_gap =
        |row: &&Record| used(row).filter(|cell| *cell != "-1" && *cell != "0").count() < 3;
    let quads = records.iter().filter(|row| is_sound(row) && row.cells.len() > 2).count();
    (rows.len() > quads.max(1) && rows.iter().any(has_gap)).then(|| rows[0])
}

/// How often the operands of quads name each word.
fn mentions<'s>(records: &[Record<'s>]) -> FxHashMap<&'s str, usize> {
    let mut counts = FxHashMap::default();
    for word in records.iter().filter(|row| row.op.is_some()).flat_map(used) {
        *counts.entry(word).or_default() += 1;
    }
    counts
}

/// From the first quad to the last: the rows of the commonest shape.
fn table(records: &[Record]) -> Option<RangeInclusive<usize>> {
    let mut votes: BTreeMap<Shape, usize> = BTreeMap::new();
    for row in records.iter().filter(|row| row.op.is_some()) {
        *votes.entry(row.shape).or_default() +=
            if is_sound(row) { row.cells.len().min(4).pow(2) } else { 1 };
    }
    let (&shape, _) = votes.iter().max_by_key(|&(_, votes)| votes)?;
    let alike = |row: &Record| row.op.is_some() && row.shape == shape;
    let has_gaps = records.iter().any(|row| alike(row) && row.cells.len() > used(row).count() + 1);
    let mentions = mentions(records);
    // A title may start with an operator: `Print quads`.
    let is_prose = |row: &Record| {
        let is_new = |word| is_name(word) && mentions.get(word) == Some(&1);
        let has_text = row.cells.iter().any(|cell| unquoted(cell.text).is_some());
        has_gaps && row.cells.len() < 4 && !has_text && used(row).any(is_new)
    };
    let is_marked = shape.is_bracketed || shape.is_numbered;
    let is_quad = |row: &Record| alike(row) && (is_marked || is_sound(row) && !is_prose(row));
    let first = records.iter().position(is_quad)?;
    let mut last = records.iter().rposition(is_quad)?;
    let goes_on = |row: &Record| {
        is_sound(row)
            && !is_prose(row)
            && (row.shape.is_numbered == shape.is_numbered || row.cells.len() > 3)
            && (row.cells.len() > 1 || matches!(row.op, Some(Op::End | Op::EndFunc)))
    };
    while records.get(last + 1).is_some_and(goes_on) {
        last += 1;
    }
    let before =
        records[..first].iter().rev().take_while(|row| goes_on(row) && row.cells.len() > 1);
    Some(first - before.count()..=last)
}

impl<'s> Dump<'s> {
    /// The quads, each with the labels that stand before it.
    pub(super) fn find_rows(&mut self) -> Fallible<Vec<(Record<'s>, Vec<String>)>> {
        let Records { list: mut records, scanner, too_deep, .. } =
            Records::new(self.file.text(), &self.given.opcodes);
        if let Some(row) = numeric_rows(&records) {
            let help = "list your operators in their order on the first line, as in `.ops + - * / = GOTO GOTOF`; \
                a number says where the count goes on, as in `.ops 1 + - 10 GOTO`";
            let message = format!("nothing says which operator {} is", quote(row.cells[0].text));
            return refuse(row.cells[0].span, message, help);
        }
        let range = table(&records);
        // Deep data beside the quads, such as a syntax tree, does no harm.
        let quads = range.as_ref().map(|it| records[*it.start()].span.to(records[*it.end()].span));
        if let Some(&span) = too_deep
            .iter()
            .find(|&&it| quads.is_none_or(|all| all.range().contains(&it.range().start)))
        {
            let message = format!("this list lies inside {DEEPEST} others, which is the limit");
            return refuse(span, message, "print the list of quads by itself");
        }
        let (Some(range), Some(quads)) = (range, quads) else {
            let help = "print one quad a line, with the operator first, as in `(+, a, b, t1)`";
            return refuse(Span::default(), "there are no quads here", help);
        };
        self.refuse_if_abridged(quads)?;
        let (first, last) = (*range.start(), *range.end());
        if let Some(span) = scanner.unclosed.filter(|span| span.start < records[last].span.end) {
            return refuse(span, "this bracket is never closed", "was the file cut short?");
        }
        let mentions = mentions(&records[range.clone()]);
        let is_mentioned = |word: &str| mentions.contains_key(word) && word.parse::<u8>().is_err();
        let edges = [(first.wrapping_sub(1), first), (last + 1, last)];
        for (row, quad) in
            edges.iter().filter_map(|&(at, by)| Some((records.get(at)?, &records[by])))
        {
            let is_marked = row.shape.is_bracketed || row.shape.is_numbered;
            let is_as_wide = row.cells.len() == quad.cells.len();
            let has_gap = row.cells.len() > used(row).count() + 1;
            let ends_in_use = row.cells.last().is_some_and(|cell| !is_unused(bare(cell.text)));
            let could_be_quad = match row.shape.separator {
                Separator::Blank => {
                    is_as_wide && has_gap
                        || used(row).any(is_mentioned)
                            && (is_as_wide || quad.cells.len() < 4 || row.op.is_some())
                        || row
                            .cells
                            .first()
                            .is_some_and(|cell| row.cells.len() < 5 && is_misspelt(cell.text))
                }
                _ => {
                    is_as_wide
                        && (is_marked || has_gap && ends_in_use || used(row).any(is_mentioned))
                }
            };
            let is_comment = row.text.text.trim_start().starts_with(['#', '/']) && row.op.is_none();
            if (row.shape == quad.shape && could_be_quad || is_damaged(row, quad))
                && !(row.is_header || row.is_part || is_comment)
            {
                return not_a_quad(row);
            }
        }

        let after = records.split_off(last + 1);
        let inside = records.split_off(first);
        let mut labels: Vec<_> =
            records.last().and_then(label).map(str::to_owned).into_iter().collect();
        let mut rows: Vec<(Record, Vec<String>)> = Vec::new();
        let is_numbered = inside[0].shape.is_numbered;
        for row in inside {
            if row.op.is_some() && (row.shape.is_numbered || !is_numbered || row.cells.len() > 2) {
                labels.extend(row.label.map(str::to_owned));
                rows.push((row, std::mem::take(&mut labels)));
                continue;
            }
            let text = row.text.text.trim();
            let mut words = text.split(|c: char| !c.is_alphanumeric() && c != '_');
            let place = words.rfind(|word| is_main(word) || is_name(word) && is_mentioned(word));
            let is_heading = row.cells.len() < 4
                && (text.ends_with(':') || !text.starts_with(char::is_alphanumeric))
                && (place.is_some() || Topic::of(text) == Some(Topic::Functions));
            let is_comment = text.starts_with(['#', ';']) || text.starts_with("//");
            if is_heading && !row.shape.is_bracketed || label(&row).is_some() {
                labels.extend(label(&row).or(place).map(str::to_owned));
            } else if !(row.is_part
                || row.is_header
                || is_comment
                || is_numbered && row.number.is_none())
            {
                return not_a_quad(&row);
            }
            records.push(row);
        }
        records.extend(after);
        self.others = records;
        self.note_lines(rows[0].0.span.to(rows[rows.len() - 1].0.span), rows.len());
        Ok(rows)
    }

    /// pandas leaves out the middle of a long table, and Node the end of a long list.
    fn refuse_if_abridged(&self, quads: Span) -> Fallible {
        let (first, last) = (self.file.line_of(quads.start), self.file.line_of(quads.end));
        for number in first..=self.file.line_count().min(last + 1) {
            let line = self.file.line(number).trim();
            let is_gap = line.split_whitespace().all(|word| matches!(word, ".." | "..." | "…"));
            if line.starts_with(['.', '…'])
                && (is_gap && number < last || line.contains(" more item"))
            {
                let span = Span::new(FileId(0), self.file.line_range(number));
                let help =
                    "a long list is cut short when it is printed whole: print each quad in a loop";
                return refuse(span, "some quads are left out here", help);
            }
        }
        Ok(())
    }

    fn note_lines(&mut self, quads: Span, count: usize) {
        let (first, last) = (self.file.line_of(quads.start), self.file.line_of(quads.end));
        let mut runs: Vec<(u32, u32)> = Vec::new();
        for record in self.others.iter().filter(|record| !record.is_part) {
            let (start, end) =
                (self.file.line_of(record.span.start), self.file.line_of(record.span.end));
            match runs.last_mut() {
                _ if start == first || start == last => {}
                Some(run) if start <= run.1 + 3 && (start < first) == (run.1 < first) => {
                    run.1 = run.1.max(end)
                }
                _ => runs.push((start, end)),
            }
        }
        let lines = |(first, last)| {
            if first == last { format!("line {first}") } else { format!("lines {first} to {last}") }
        };
        let mut message = format!(
            "read {count} quad{} from {}",
            if count == 1 { "" } else { "s" },
            lines((first, last))
        );
        if !runs.is_empty() {
            message += &format!(", and none from {}", few(runs.into_iter().map(lines)));
        }
        self.note(quads, message);
    }
}

/// The name in a line such as `loop:`.
fn label<'s>(row: &Record<'s>) -> Option<&'s str> {
    row.text
        .text
        .trim()
        .strip_suffix(':')
        .filter(|name| is_name(name) && Topic::of(name) != Some(Topic::Quads))
}

fn is_misspelt(word: &str) -> bool {
    word.len() > 3 && nearest(word).is_some() && Op::spelled(word).is_none()
}

fn nearest(word: &str) -> Option<String> {
    did_you_mean(word, Operator::all().map(Operator::name).chain(["print", "PARAM"]))
}

/// Whether `row` would be a quad like its neighbour, but for a look-alike in place of its bracket.
fn is_damaged(row: &Record, neighbour: &Record) -> bool {
    let hides_operator = |word: &str| {
        word.strip_prefix(|c: char| !c.is_ascii()).is_some_and(|it| Op::spelled(it).is_some())
    };
    row.cells.len() == neighbour.cells.len()
        && row.cells.first().is_some_and(|cell| hides_operator(cell.text))
}

fn not_a_quad<T>(row: &Record) -> Fallible<T> {
    match row.cells.first() {
        Some(cell) if row.op.is_some() => {
            let message = format!("{} has the wrong number of fields", quote(bare(cell.text)));
            refuse(row.span, message, "a quad has an operator, two operands and a result")
        }
        Some(cell) if Topic::of(row.text.text) != Some(Topic::Quads) => {
            let word = bare(cell.text);
            let own = format!(
                "if it is your name for one of ours, say so on the first line, as in {}",
                quote(&format!(".ops {word}=GOTO"))
            );
            refuse(
                cell.span,
                format!("unknown operator {}", quote(word)),
                nearest(word).unwrap_or(own),
            )
        }
        _ => refuse(
            row.span,
            "this line stands among the quads, and is not one",
            "keep one list of quads in the file",
        ),
    }
}
