//! What is on the sheet, in no format yet. All of its text is printable, and none is escaped.

use quadrille_vm::Cell;

use crate::class::Locale;
use crate::class::answers::Givens;
use crate::class::words::{self, Phrase};

/// The memory of a run at one moment, with the source and the output.
#[derive(Clone, Debug)]
pub struct Handout {
    pub(super) title: String,
    /// Which moment it is, if the title does not say.
    pub(super) subtitle: Option<String>,
    /// Sentences under the title. They may tell values.
    pub(super) captions: Vec<String>,
    pub(super) tables: Vec<Table>,
    /// Whether a student is to fill it in.
    pub(super) asks_name: bool,
    pub(super) landscape: bool,
    pub(super) locale: Locale,
    /// What the program's text tells, for the choice of blanks.
    pub(super) givens: Givens,
}

/// A listing, a segment, a frame, a matrix, a stack or the heap.
#[derive(Clone, Debug)]
pub(super) struct Table {
    pub title: String,
    pub kind: TableKind,
    /// For the labels and the values; a listing has none.
    pub headings: Vec<String>,
    pub lines: Vec<TableLine>,
}

/// Decides how a picture draws a table, and where.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum TableKind {
    Source,
    Quads,
    Output,
    /// It follows the table before it.
    Cells,
    /// A matrix. Arrows end at its single values.
    Grid,
    /// What the tables before it point into, so it stands beside them.
    Pointee,
    /// No arrow touches it, so it goes where there is room.
    Aside,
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
    /// One value, or a row of a matrix, or the fields of a quad.
    pub values: Vec<Entry>,
    /// Where it leads, or what becomes of it. It tells no value.
    pub remark: String,
    /// The value that it leads to.
    pub beyond: String,
    /// Where arrows to it end. A row of a matrix has a place for each value.
    pub places: Vec<Option<Anchor>>,
    /// Where its own arrow ends, which may be folded away.
    pub target: Option<Anchor>,
    /// Whether it is a further slot of the heap cell above.
    pub continues: bool,
    /// Whether it is garbage, or free.
    pub is_dead: bool,
    /// Whether it is the line or the quad that the run is at.
    pub is_marked: bool,
}

/// Something that can be pointed at.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Anchor {
    Cell(Cell),
    Heap(usize),
    Byte(u32),
}

/// What stands in a column of values.
#[derive(Clone, Debug)]
pub(super) enum Entry {
    Given(Given),
    /// Words that tell no value.
    Label(String),
    /// A blank, by its number.
    Blank(usize),
    Answer(usize, String),
    /// It would give a blank's answer away.
    Withheld,
}

/// A value that the sheet shows.
#[derive(Clone, Debug)]
pub(super) struct Given {
    pub text: String,
    pub worth: Worth,
    /// What a teacher may call its cell, to ask for it: its name and its address.
    pub names: Vec<String>,
}

/// How good a question a value makes, best first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Worth {
    Variable,
    /// A variable that may never have been assigned.
    Zero,
    Temporary,
    /// A pointer, whose arrow is its answer; or a value that the sheet has in another place too.
    Nothing,
    Constant,
}

impl Entry {
    /// A value with no name.
    pub fn given(text: impl Into<String>, worth: Worth) -> Entry {
        Entry::Given(Given { text: text.into(), worth, names: Vec::new() })
    }

    pub fn text(&self) -> String {
        match self {
            Entry::Given(Given { text, .. }) | Entry::Label(text) => text.clone(),
            Entry::Blank(number) => format!("({number}) ________"),
            Entry::Answer(number, text) => format!("({number}) {text}"),
            Entry::Withheld => "?".to_owned(),
        }
    }
}

impl Row {
    /// A row that tells no value.
    pub fn of(labels: impl Into<Vec<String>>) -> Row {
        Row { labels: labels.into(), ..Row::default() }
    }

    /// The text of each column. The last is the remark.
    pub fn columns(&self) -> Vec<String> {
        let remark = match (self.remark.as_str(), self.beyond.as_str()) {
            (only, "") | ("", only) => only.to_owned(),
            (remark, beyond) => format!("{remark}: {beyond}"),
        };
        let values = self.values.iter().map(Entry::text);
        self.labels.iter().cloned().chain(values).chain([remark]).collect()
    }
}

impl TableLine {
    pub fn row(&self) -> Option<&Row> {
        match self {
            TableLine::Row(row) => Some(row),
            TableLine::Note(_) => None,
        }
    }
}

impl Table {
    /// With no `lines`, it says that it is empty.
    pub fn new(
        locale: Locale,
        title: &str,
        kind: TableKind,
        headings: &[Phrase],
        mut lines: Vec<TableLine>,
    ) -> Table {
        if lines.is_empty() {
            lines.push(TableLine::Note(locale.say(words::EMPTY).to_owned()));
        }
        let headings = headings.iter().map(|heading| locale.say(heading).to_owned()).collect();
        Table { title: title.to_owned(), kind, headings, lines }
    }

    pub fn rows(&self) -> impl Iterator<Item = &Row> {
        self.lines.iter().filter_map(TableLine::row)
    }

    /// Whether it has headings, and something under them.
    pub fn has_headings(&self) -> bool {
        !self.headings.is_empty() && self.rows().next().is_some()
    }

    pub fn is_listing(&self) -> bool {
        matches!(self.kind, TableKind::Source | TableKind::Quads | TableKind::Output)
    }
}

impl Handout {
    /// The lines under the title.
    pub(super) fn preamble(&self) -> impl Iterator<Item = &String> {
        self.subtitle.iter().chain(&self.captions)
    }

    /// Where each of its arrows ends.
    pub(super) fn targets(&self) -> impl Iterator<Item = Anchor> {
        self.tables.iter().flat_map(Table::rows).filter_map(|row| row.target)
    }

    /// The line for the student's name, if it has one.
    pub(super) fn name_line(&self) -> Option<String> {
        self.asks_name.then(|| format!("{} {}", self.locale.say(words::NAME_LINE), "_".repeat(40)))
    }
}

/// Which of `len` things to show if there is room for `most`: the first and the last.
pub(super) fn ends(len: usize, most: usize) -> impl Iterator<Item = usize> {
    let head = len.min(most / 2);
    (0..head).chain(len.saturating_sub(most - head).max(head)..len)
}

/// The words for a fold of one thing, and of several.
#[derive(Clone, Copy)]
pub(super) struct Fold(Phrase, Phrase);

impl Fold {
    pub const CELLS: Fold = Fold(words::MORE_CELL, words::MORE_CELLS);
    pub const FRAMES: Fold = Fold(words::MORE_FRAME, words::MORE_FRAMES);
    pub const LINES: Fold = Fold(words::MORE_LINE, words::MORE_LINES);
    pub const QUADS: Fold = Fold(words::MORE_QUAD, words::MORE_QUADS);
    pub const ROWS: Fold = Fold(words::MORE_ROW, words::MORE_ROWS);
    pub const SLOTS: Fold = Fold(words::MORE_SLOT, words::MORE_SLOTS);

    pub fn words(self, locale: Locale, count: usize) -> String {
        locale.fill(if count == 1 { self.0 } else { self.1 }, &[&count])
    }

    /// The note for `count` things, unless that is none.
    pub fn note(self, locale: Locale, count: usize) -> Option<TableLine> {
        (count > 0).then(|| TableLine::Note(self.words(locale, count)))
    }

    /// The lines for the `shown` ones, in rising order, of `len` things, with a note for each gap.
    pub fn lines<L: IntoIterator<Item = TableLine>>(
        self,
        locale: Locale,
        len: usize,
        shown: impl IntoIterator<Item = usize>,
        mut lines_of: impl FnMut(usize) -> L,
    ) -> Vec<TableLine> {
        let (mut lines, mut next) = (Vec::new(), 0);
        for index in shown {
            lines.extend(self.note(locale, index - next));
            lines.extend(lines_of(index));
            next = index + 1;
        }
        lines.extend(self.note(locale, len - next));
        lines
    }
}
