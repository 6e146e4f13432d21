//! A matrix as a grid. An array of more dimensions has a row for each choice of all but its last index.

use std::collections::BTreeSet;
use std::ops::Range;

use quadrille_vm::view::{CellView, PartitionView};
use quadrille_vm::{Cell, Owner, Shape, excerpt};

use super::cells::{Cells, NAME, span};
use super::sheet::{Anchor, Entry, Fold, Row, Table, TableKind, TableLine, ends};
use crate::class::words;

const ROWS: usize = 12;
const COLUMNS: usize = 10;
/// About how many characters the values of a row may take.
const WIDTH: usize = 50;

pub struct Matrix<'a> {
    cells: &'a Cells<'a>,
    view: PartitionView<'a>,
    owner: Owner<'a>,
    sizes: &'a [u32],
    first: usize,
    rows: usize,
    columns: usize,
}

impl<'a> Matrix<'a> {
    /// The matrix that has the cell at `index` of `view`, if there is one.
    pub fn around(cells: &'a Cells<'a>, view: PartitionView<'a>, index: usize) -> Option<Self> {
        let addr = view.partition.at(index as u32);
        let owner = cells.scene.program().owner(view.frame.function_id(), addr)?;
        let Shape::Array { sizes, .. } = &owner.part.shape else { return None };
        let [_, .., columns] = sizes[..] else { return None };
        let (first, len) = owner.part.shape.extent()?;
        let (first, rows) = (first.index as usize, (len / columns) as usize);
        Some(Matrix { cells, view, owner, sizes, first, rows, columns: columns as usize })
    }

    /// The indices of its cells in their partition.
    pub fn extent(&self) -> Range<usize> {
        self.first..self.first + self.rows * self.columns
    }

    /// The row that stands for it among the other cells of its segment.
    pub fn summary(&self) -> Row {
        let mut row = Row::of([self.addresses(0..self.rows), excerpt(&self.owner.stem(), NAME)]);
        row.values.push(Entry::Label(self.dimensions()));
        row
    }

    /// Its first and last rows and columns, and those that have a `wanted` index.
    pub fn grid(&self, wanted: impl Iterator<Item = usize>) -> Table {
        let (locale, name) = (self.cells.locale, excerpt(&self.owner.stem(), NAME));
        let mut rows: BTreeSet<_> = ends(self.rows, ROWS).collect();
        let sample = rows.iter().flat_map(|&row| ends(self.columns, 4).map(move |at| (row, at)));
        let widest = sample.map(|(row, at)| self.cell(row, at).text().len()).max().unwrap_or(1);
        let mut shown: BTreeSet<_> =
            ends(self.columns, (WIDTH / (widest + 2)).clamp(4, COLUMNS)).collect();
        for index in wanted.map(|index| index - self.first) {
            rows.insert(index / self.columns);
            shown.insert(index % self.columns);
        }
        // `None` stands for the columns that are folded away.
        let mut columns = Vec::new();
        for &column in &shown {
            if column > 0 && !shown.contains(&(column - 1)) {
                columns.push(None);
            }
            columns.push(Some(column));
        }
        let lines = Fold::ROWS.lines(locale, self.rows, rows, |at| {
            let subscript = self.owner.part.shape.subscript((at * self.columns) as u32);
            let outer = subscript.rsplit_once(',').unwrap_or_default().0;
            let mut row = Row::of([self.addresses(at..at + 1), format!("{outer},·]")]);
            for cell in columns.iter().map(|column| column.map(|column| self.cell(at, column))) {
                row.values.extend(match cell {
                    Some(cell) => self.cells.row(cell).values,
                    None => vec![Entry::Label("…".to_owned())],
                });
                row.places.push(cell.map(|cell| Anchor::Cell(cell.cell)));
            }
            [TableLine::Row(row)]
        });
        let title = self.cells.with_frame(name.clone(), self.view.frame.id);
        let title = locale.fill(words::MATRIX_TITLE, &[&title, &self.dimensions()]);
        let mut table = Table::new(locale, &title, TableKind::Grid, &[words::ADDRESS], lines);
        let heading = |column: &Option<usize>| column.map_or("…".to_owned(), |at| at.to_string());
        table.headings.extend([name].into_iter().chain(columns.iter().map(heading)));
        table
    }

    fn cell(&self, row: usize, column: usize) -> CellView<'a> {
        let addr = self.view.partition.at((self.first + row * self.columns + column) as u32);
        self.cells.scene.cell(Cell::new(self.view.frame.id, addr))
    }

    fn addresses(&self, rows: Range<usize>) -> String {
        let (first, last) = (self.cell(rows.start, 0), self.cell(rows.end - 1, self.columns - 1));
        span(first.address() as usize, last.address() as usize)
    }

    fn dimensions(&self) -> String {
        excerpt(&Vec::from_iter(self.sizes.iter().map(u32::to_string)).join(" × "), NAME)
    }
}
