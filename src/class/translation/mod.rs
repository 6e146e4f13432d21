//! The making of the quads, for the board: a row for each semantic action, with the stacks after it.

mod json;
mod page;
mod table;

use std::io::{self, Write};
use std::ops::RangeInclusive;

use quadrille_vm::view::translation::{StepView, Translation};
use quadrille_vm::{Notation, SourceFile};

use super::trace::Format;

/// Which steps of a translation to write, and how.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Steps {
    /// The source lines whose steps are wanted.
    pub lines: RangeInclusive<u32>,
    /// Their form.
    pub format: Format,
    /// How operands are spelled.
    pub notation: Notation,
    /// Whether a table leaves out the sentence of each step.
    pub brief: bool,
}

impl Default for Steps {
    fn default() -> Steps {
        Steps { lines: 1..=u32::MAX, format: Format::Text, notation: Notation::Names, brief: false }
    }
}

impl Steps {
    /// The steps of `translation` whose token is on one of the lines.
    pub fn of<'a>(&self, translation: &'a Translation) -> impl Iterator<Item = StepView<'a>> {
        translation.steps().filter(|step| self.lines.contains(&step.line()))
    }

    /// Writes them to `out`, each as it comes.
    pub fn write(&self, translation: &Translation, out: &mut dyn Write) -> io::Result<()> {
        match self.format {
            Format::Json => json::write(self, translation, out),
            Format::Html => page::write(self, translation, out),
            _ => table::write(self, translation, out),
        }
    }

    /// The operands, their types, the operators and the jumps, bottom first. A stack of more than
    /// `most` items shows only its top, after a `…`.
    fn stacks(&self, step: StepView<'_>, most: usize) -> [Vec<String>; 4] {
        [
            top(step.operands().map(|operand| step.operand(operand, self.notation)), most),
            top(step.operands().map(|operand| step.type_name(operand.ty()).to_owned()), most),
            top(step.operators().map(|operator| operator.symbol().to_owned()), most),
            top(step.jumps().map(|quad| step.number(quad).to_string()), most),
        ]
    }
}

fn top(mut stack: impl Iterator<Item = String>, most: usize) -> Vec<String> {
    let mut items: Vec<_> = stack.by_ref().take(most).collect();
    items.extend(stack.next().map(|_| "…".to_owned()));
    items.reverse();
    items
}

/// Finds the columns of a file's tokens. It counts on from the last one, since a line may be a
/// megabyte long.
#[derive(Default)]
struct Columns {
    line: u32,
    offset: usize,
    column: usize,
}

impl Columns {
    /// The column of the byte at `offset`, in characters, counted from 1.
    fn of(&mut self, file: &SourceFile, offset: u32) -> usize {
        let line = file.line_of(offset);
        if line != self.line {
            *self = Columns { line, offset: file.line_range(line).start, column: 1 };
        }
        let (text, offset) = (file.text(), file.text().floor_char_boundary(offset as usize));
        if offset < self.offset {
            self.column -= text[offset..self.offset].chars().count();
        } else {
            self.column += text[self.offset..offset].chars().count();
        }
        self.offset = offset;
        self.column
    }
}

/// `4`, `4-9` or `4-`
pub fn parse_lines(text: &str) -> Result<RangeInclusive<u32>, String> {
    let number = |text: &str| {
        let line = text.trim().parse().ok().filter(|&line: &u32| line > 0);
        line.ok_or("lines look like 4, 4-9 or 4-, and count from 1")
    };
    let (first, last) = match text.split_once('-') {
        None => (number(text)?, number(text)?),
        Some((first, "")) => (number(first)?, u32::MAX),
        Some((first, last)) => (number(first)?, number(last)?),
    };
    if last < first {
        return Err(format!("line {last} is before line {first}"));
    }
    Ok(first..=last)
}
