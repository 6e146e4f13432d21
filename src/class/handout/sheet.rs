//! What is on the sheet, in no format yet. All of its text is printable, and none is escaped.

use quadrille_vm::Cell;
use unicode_width::UnicodeWidthStr;

use crate::class::answers::Givens;

/// The memory of a run at one moment, with the source and the output.
#[derive(Clone, Debug)]
pub struct Handout {
    pub(super) title: String,
    /// Sentences under the title. They may tell values.
    pub(super) captions: Vec<String>,
    pub(super) source: Vec<String>,
    /// The index in `source` of the line that the run is at.
    pub(super) marked: usize,
    pub(super) tables: Vec<Table>,
    pub(super) output: Vec<String>,
    /// What the program's text tells, for the choice of blanks.
    pub(super) givens: Givens,
}

/// A segment, a frame, a stack or the heap.
#[derive(Clone, Debug)]
pub(super) struct Table {
    pub title: String,
    pub side: Side,
    pub headings: Vec<String>,
    pub lines: Vec<TableLine>,
}

/// Where a picture puts a table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Side {
    Cells,
    Heap,
    /// No arrow touches it, so it goes where there is room.
    Either,
}

#[derive(Clone, Debug)]
pub(super) enum TableLine {
    Row(Row),
    /// Stands for rows that are folded away, or says that there are none.
    Note(String),
}

#[derive(Clone, Debug, Default)]
pub(super) struct Row {
    /// The columns that say which cell it is.
    pub labels: Vec<String>,
    pub value: Option<Entry>,
    /// Where it leads, or what becomes of it. It tells no value.
    pub remark: String,
    /// The value that it leads to.
    pub beyond: String,
    /// Where arrows to it end.
    pub place: Option<Anchor>,
    /// Where its own arrow ends, which may be folded away.
    pub target: Option<Anchor>,
    /// Whether it is a further slot of the heap cell above.
    pub continues: bool,
    /// Whether it is garbage, or free.
    pub is_dead: bool,
    /// Whether it is a cell whose variable has a value now.
    pub has_value: bool,
}

/// Something that can be pointed at.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Anchor {
    Cell(Cell),
    Heap(usize),
    Byte(u32),
}

/// What stands in the column of values.
#[derive(Clone, Debug)]
pub(super) enum Entry {
    Given(String, Worth),
    /// A blank, by its number.
    Blank(usize),
    Answer(usize, String),
    /// It would give a blank's answer away.
    Withheld,
}

/// How good a question a value makes, best first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Worth {
    Variable,
    /// A variable that may never have been assigned.
    Zero,
    Temporary,
    /// A constant, or a pointer, whose arrow is its answer.
    Nothing,
}

impl Entry {
    pub fn text(&self) -> String {
        match self {
            Entry::Given(text, _) => text.clone(),
            Entry::Blank(number) => format!("({number}) ________"),
            Entry::Answer(number, text) => format!("({number}) {text}"),
            Entry::Withheld => "?".to_owned(),
        }
    }
}

impl Row {
    /// The text of each column.
    pub fn columns(&self) -> Vec<String> {
        let remark = match (self.remark.as_str(), self.beyond.as_str()) {
            (only, "") | ("", only) => only.to_owned(),
            (remark, beyond) => format!("{remark}: {beyond}"),
        };
        let value = self.value.as_ref().map(Entry::text);
        self.labels.iter().cloned().chain(value).chain([remark]).collect()
    }
}

impl Table {
    /// A table with a last, untitled column for remarks. With no `lines`, it says that it is empty.
    pub fn new(title: &str, side: Side, headings: &[&str], mut lines: Vec<TableLine>) -> Table {
        if lines.is_empty() {
            lines.push(TableLine::Note("empty".to_owned()));
        }
        let headings = headings.iter().chain(&[""]).map(|&heading| heading.to_owned()).collect();
        Table { title: title.to_owned(), side, headings, lines }
    }

    pub fn rows(&self) -> impl Iterator<Item = &Row> {
        self.lines.iter().filter_map(|line| match line {
            TableLine::Row(row) => Some(row),
            TableLine::Note(_) => None,
        })
    }

    /// The width of each column, in characters.
    pub fn widths(&self) -> Vec<usize> {
        let mut widths: Vec<_> = self.headings.iter().map(|heading| heading.width()).collect();
        for row in self.rows() {
            for (width, text) in widths.iter_mut().zip(row.columns()) {
                *width = text.width().max(*width);
            }
        }
        widths
    }
}

/// Which of `len` things to show if there is room for `most`: the first and the last.
pub(super) fn ends(len: usize, most: usize) -> impl Iterator<Item = usize> {
    let head = len.min(most / 2);
    (0..head).chain(len.saturating_sub(most - head).max(head)..len)
}

/// The lines for the `shown` ones, in rising order, of `len` things, with a note for each gap.
pub(super) fn folded<L: IntoIterator<Item = TableLine>>(
    len: usize,
    shown: impl IntoIterator<Item = usize>,
    noun: &str,
    mut lines_of: impl FnMut(usize) -> L,
) -> Vec<TableLine> {
    let gap = |count| (count > 0).then(|| TableLine::Note(more(count, noun)));
    let (mut lines, mut next) = (Vec::new(), 0);
    for index in shown {
        lines.extend(gap(index - next));
        lines.extend(lines_of(index));
        next = index + 1;
    }
    lines.extend(gap(len - next));
    lines
}

/// The note for a fold.
pub(super) fn more(count: usize, noun: &str) -> String {
    format!("… {count} more {noun}{} …", if count == 1 { "" } else { "s" })
}
