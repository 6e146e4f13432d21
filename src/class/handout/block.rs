//! A table, measured for a picture.

use std::collections::BTreeMap;
use std::ops::Range;

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::sheet::{Anchor, Handout, Row, Table, TableKind, TableLine};

/// The height of a row of text.
pub const ROW: usize = 18;
/// The width of a character, with a little to spare for other fonts.
pub const CHARACTER: usize = 7;
pub const PAD: usize = 5;
/// The distance between two arrows that run side by side.
pub const LANE: usize = 7;

pub struct Block {
    pub table: Table,
    /// The width of each column.
    pub columns: Vec<usize>,
    pub width: usize,
    /// The height of each line. A row grows until each of its arrows has an end of its own.
    pub heights: Vec<usize>,
}

impl Block {
    /// A block for each table of `sheet`.
    pub fn all(sheet: &Handout) -> Vec<Block> {
        let mut arrivals = BTreeMap::<Anchor, usize>::new();
        for target in sheet.targets() {
            *arrivals.entry(target).or_default() += 1;
        }
        let has_quads = sheet.tables.iter().any(|table| table.kind == TableKind::Quads);
        let block = |table: &Table| match table.kind {
            TableKind::Source if sheet.landscape || has_quads => wrapped(table, 54),
            TableKind::Output if sheet.landscape => wrapped(table, 48),
            _ => table.clone(),
        };
        sheet.tables.iter().map(|table| Block::new(block(table), &arrivals)).collect()
    }

    fn new(table: Table, arrivals: &BTreeMap<Anchor, usize>) -> Block {
        let is_grid = table.kind == TableKind::Grid;
        let arrivals =
            |place: &Option<Anchor>| *place.and_then(|it| arrivals.get(&it)).unwrap_or(&0);
        let mut columns = Vec::<usize>::new();
        let mut widen = |at: usize, width: usize| {
            columns.resize(columns.len().max(at + 1), 0);
            columns[at] = columns[at].max(width);
        };
        if table.has_headings() {
            table.headings.iter().enumerate().for_each(|(at, text)| widen(at, room(text)));
        }
        let (mut heights, mut across) = (Vec::new(), room(&table.title));
        for line in &table.lines {
            heights.push(match line {
                TableLine::Note(note) => {
                    across = across.max(room(note));
                    ROW
                }
                TableLine::Row(row) => {
                    row.columns().iter().enumerate().for_each(|(at, text)| widen(at, room(text)));
                    let arriving: usize = row.places.iter().map(arrivals).sum();
                    if is_grid {
                        for (at, place) in row.places.iter().enumerate() {
                            widen(row.labels.len() + at, (arrivals(place) + 1).max(5) * LANE);
                        }
                        (1 + arriving) * ROW
                    } else {
                        (arriving + usize::from(row.target.is_some())).div_ceil(2).max(1) * ROW
                    }
                }
            });
        }
        Block { width: across.max(columns.iter().sum()), table, columns, heights }
    }

    /// The height of the title and the headings.
    pub fn head(&self) -> usize {
        (1 + usize::from(self.table.has_headings())) * ROW
    }

    /// The height of these lines, with the head above them.
    pub fn height(&self, lines: Range<usize>) -> usize {
        self.head() + self.heights[lines].iter().sum::<usize>()
    }

    /// How far a column starts from the left edge.
    pub fn start(&self, column: usize) -> usize {
        self.columns[..column].iter().sum()
    }
}

/// The width of a column that holds `text`.
pub fn room(text: &str) -> usize {
    if text.is_empty() { 0 } else { text.width() * CHARACTER + 2 * PAD }
}

/// A listing whose long lines go on in further rows.
fn wrapped(table: &Table, most: usize) -> Table {
    let mut lines = Vec::new();
    for line in &table.lines {
        let Some((row, text)) = line.row().and_then(|row| Some((row, row.labels.last()?))) else {
            lines.push(line.clone());
            continue;
        };
        for (at, piece) in wrap(text, most).into_iter().enumerate() {
            let mut labels = row.labels.clone();
            if at > 0 {
                labels.fill(String::new());
            }
            labels[row.labels.len() - 1] = piece;
            lines.push(TableLine::Row(Row { labels, continues: at > 0, ..row.clone() }));
        }
    }
    Table { lines, ..table.clone() }
}

/// `text` in lines of at most `most` columns, broken at spaces where it can be.
pub fn wrap(text: &str, most: usize) -> Vec<String> {
    let (mut lines, mut line) = (Vec::new(), String::new());
    let indent = " ".repeat((text.len() - text.trim_start().len() + 2).min(most / 4));
    for c in text.trim_end().chars() {
        if line.width() + c.width().unwrap_or(0) > most {
            let space = line.rfind(' ').filter(|&at| c != ' ' && line[..at].width() > most / 2);
            let rest = line.split_off(space.unwrap_or(line.len()));
            lines.push(std::mem::replace(&mut line, indent.clone() + rest.trim_start()));
            if c == ' ' {
                continue;
            }
        }
        line.push(c);
    }
    lines.push(line);
    lines
}
