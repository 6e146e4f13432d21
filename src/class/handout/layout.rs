//! Where the tables of a picture go. They are poured into columns of some height, as a newspaper's
//! text is. Many heights are tried, and the one that gives the largest type wins.
//!
//! Invariant: everything lies on a grid of rows, so a page may end at any multiple of [`ROW`].

use std::ops::Range;

use super::arrows::Wiring;
use super::block::{Block, ROW};
use super::sheet::{TableKind, TableLine};

pub const MARGIN: usize = 10;
/// The room inside the margins of A4, in millimetres.
pub const A4_WIDTH: usize = 190;
pub const A4_HEIGHT: usize = 274;
/// The least width of a picture. At that, the type is 8.6 points high on A4.
pub const NARROWEST: usize = 720;
/// The most that a picture is widened to fit on one page. At that, the type is 6.4 points high.
const WIDEST: usize = 960;

/// Some lines of a block, under its head.
pub struct Piece<'a> {
    pub block: &'a Block,
    pub lines: Range<usize>,
    pub top: usize,
}

impl<'a> Piece<'a> {
    /// Each line, with the heights that it covers.
    pub fn lines(&self) -> impl Iterator<Item = (Range<usize>, &'a TableLine)> + use<'a> {
        let (block, mut bottom) = (self.block, self.top + self.block.head());
        self.lines.clone().map(move |at| {
            bottom += block.heights[at];
            (bottom - block.heights[at]..bottom, &block.table.lines[at])
        })
    }
}

#[derive(Default)]
pub struct Column<'a> {
    pub pieces: Vec<Piece<'a>>,
    width: usize,
    /// Where the next piece would start.
    next: usize,
}

impl<'a> Column<'a> {
    fn push(&mut self, block: &'a Block, lines: Range<usize>) {
        let top = self.next;
        self.next += block.height(lines.clone()) + ROW;
        self.width = self.width.max(block.width);
        self.pieces.push(Piece { block, lines, top });
    }
}

/// Columns side by side, and the arrows between them.
pub struct Section<'a> {
    pub columns: Vec<Column<'a>>,
    pub wiring: Wiring,
}

impl<'a> Section<'a> {
    /// Fills columns up to `height`. A taller block sticks out, unless it `may_split`.
    fn pour(blocks: &[&'a Block], height: usize, may_split: bool) -> Section<'a> {
        let mut columns: Vec<Column<'a>> = Vec::new();
        for &block in blocks {
            let (count, mut first) = (block.heights.len(), 0);
            let whole = block.height(0..count);
            let has_room = |column: &&mut Column<'_>| column.next + whole <= height;
            let column = match block.table.kind {
                TableKind::Pointee => None,
                TableKind::Aside | TableKind::Output => {
                    let growth = |width: usize| block.width.saturating_sub(width) / 4;
                    columns.iter_mut().filter(has_room).min_by_key(|it| it.next + growth(it.width))
                }
                _ => columns.last_mut().filter(has_room),
            };
            if let Some(column) = column {
                column.push(block, 0..count);
                continue;
            }
            while first < count {
                let end = if may_split { split(block, first, height) } else { count };
                let mut column = Column::default();
                column.push(block, first..end);
                columns.push(column);
                first = end;
            }
        }
        Section { wiring: Wiring::of(&columns), columns }
    }

    /// The arrangement of `blocks` that has the least `cost`.
    fn best(blocks: &[&'a Block], may_split: bool, cost: impl Fn(&Self) -> usize) -> Section<'a> {
        let total: usize = blocks.iter().map(|it| it.height(0..it.heights.len()) + ROW).sum();
        let mut best = Section::pour(blocks, total, may_split);
        let mut height = total;
        while height > 6 * ROW && height > total / 12 {
            height -= ROW * (1 + height / ROW / 24);
            let next = Section::pour(blocks, height, may_split);
            if cost(&next) < cost(&best) {
                best = next;
            }
        }
        best
    }

    fn width(&self) -> usize {
        let gutters = (0..self.columns.len()).map(|at| self.gutter(at));
        self.columns.iter().map(|column| column.width).chain(gutters).sum::<usize>() + 2 * MARGIN
    }

    /// Its height, with a row to spare below.
    pub fn height(&self) -> usize {
        self.wiring.bus_height + self.columns.iter().map(|column| column.next).max().unwrap_or(0)
    }

    /// The width of the gutter to the right of a column.
    fn gutter(&self, column: usize) -> usize {
        self.wiring.width(column).max(if column + 1 < self.columns.len() { ROW } else { 0 })
    }

    /// `size`, and more for what makes a picture harder to read.
    fn burdened(&self, size: usize) -> usize {
        let pieces = self.columns.iter().flat_map(|column| &column.pieces);
        let splits = pieces.filter(|piece| piece.lines.start > 0).count();
        size * (100 + 8 * splits + 8 * self.wiring.on_bus.min(5)) / 100
    }

    /// The edges of each column, when they are stretched across a picture of this `width`.
    pub fn edges(&self, width: usize) -> Vec<Range<usize>> {
        let spare = (width - self.width()) / self.columns.len().max(1);
        let mut left = MARGIN;
        let edges = self.columns.iter().enumerate().map(|(at, column)| {
            let edges = left..left + column.width + spare;
            left = edges.end + self.gutter(at);
            edges
        });
        edges.collect()
    }
}

/// Where to end a piece that starts at line `first`, and should fit in `height`.
fn split(block: &Block, first: usize, height: usize) -> usize {
    let (count, mut bottom, mut best) = (block.heights.len(), block.head(), None);
    for end in first + 1..=count {
        bottom += block.heights[end - 1];
        if let Some(best) = best.filter(|_| bottom > height) {
            return best;
        }
        let next = block.table.lines.get(end).and_then(TableLine::row);
        if !next.is_some_and(|row| row.continues) {
            best = Some(end);
        }
    }
    count
}

/// Sections one above the other, under a header.
pub struct Layout<'a> {
    pub sections: Vec<Section<'a>>,
    pub width: usize,
    pub height: usize,
}

impl<'a> Layout<'a> {
    /// One section that fills a 16:9 slide.
    pub fn slide(blocks: &'a [Block], header: usize) -> Layout<'a> {
        let width = |section: &Section<'_>| {
            section.width().max((header + section.height()) * 16 / 9 + 1).max(NARROWEST)
        };
        let cost = |section: &Section<'_>| section.burdened(width(section)) + section.width() / 20;
        let section = Section::best(&Vec::from_iter(blocks), true, cost);
        let width = width(&section).next_multiple_of(16);
        Layout { sections: vec![section], width, height: width / 16 * 9 }
    }

    /// The source beside the quads, then the memory, then the output: on one A4 page if they can be.
    pub fn pages(blocks: &'a [Block], header: usize) -> Layout<'a> {
        let (listings, memory): (Vec<_>, Vec<_>) =
            blocks.iter().partition(|it| it.table.is_listing());
        let (output, code): (Vec<_>, Vec<_>) =
            listings.into_iter().partition(|block| block.table.kind == TableKind::Output);
        let (code, output) = (Section::pour(&code, 0, false), Section::pour(&output, 0, false));
        let size = |memory: &Section<'_>| {
            let width = [&code, memory, &output].map(Section::width).into_iter().max();
            let height = header + code.height() + memory.height() + output.height();
            let width = width.unwrap_or(0).max(NARROWEST);
            let on_one_page = (height + ROW) * A4_WIDTH / A4_HEIGHT + 1;
            (if on_one_page <= WIDEST { width.max(on_one_page) } else { width }, height)
        };
        let memory = Section::best(&memory, false, |memory| {
            let (width, height) = size(memory);
            let pages = (height * A4_WIDTH).div_ceil(width * A4_HEIGHT);
            let excess = 20 * width.saturating_sub(WIDEST) + if pages > 1 { WIDEST } else { 0 };
            memory.burdened(width + excess) + height / 8
        });
        let (width, height) = size(&memory);
        Layout { sections: vec![code, memory, output], width, height }
    }
}
