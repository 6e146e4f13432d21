//! The sheet as a picture, in black, white and grey.

use std::collections::BTreeSet;
use std::ops::{Range, RangeInclusive};

use super::arrows::Path;
use super::block::{Block, CHARACTER, PAD, ROW, wrap};
use super::layout::{Layout, MARGIN, NARROWEST, Piece};
use super::sheet::{Anchor, Entry, Handout, Row, TableKind, TableLine};
use crate::class::markup::html;

const STYLE: &str = "text{font:11.5px 'DejaVu Sans Mono',Menlo,Consolas,monospace;white-space:pre}\
.title{font-size:14px}.title,.strong{font-weight:bold}.aside{font-style:italic}\
.box,.head,.dead{fill:white;stroke:black;stroke-width:.6}.head{fill:#e4e4e4}\
.rule{stroke:#999;stroke-width:.4}\
.dead{stroke-dasharray:2 2}.rim,.wire{fill:none;stroke:black}.rim{stroke:white;stroke-width:4}";

impl Handout {
    /// As one SVG picture.
    pub fn svg(&self) -> String {
        let picture = Picture::of(self);
        picture.svg(0..picture.height)
    }
}

#[derive(Default)]
pub struct Picture {
    pub width: usize,
    pub height: usize,
    /// What some row points at.
    targets: BTreeSet<Anchor>,
    /// The heights that each table covers.
    tables: Vec<Range<usize>>,
    /// Each element, with the heights that it covers.
    shapes: Vec<(RangeInclusive<usize>, String)>,
}

/// The lines above the tables, each with its class.
fn header(sheet: &Handout) -> Vec<(&'static str, String)> {
    let columns = (NARROWEST - 2 * MARGIN) / CHARACTER;
    let title = wrap(&sheet.title, columns * 4 / 5).into_iter().map(|line| ("title", line));
    let captions = sheet.preamble().flat_map(|caption| wrap(caption, columns));
    let name = sheet.name_line().into_iter().flat_map(|line| [String::new(), line]);
    title.chain(captions.chain(name).map(|line| ("", line))).collect()
}

impl Picture {
    pub fn of(sheet: &Handout) -> Picture {
        let (blocks, header) = (Block::all(sheet), header(sheet));
        let mut top = (header.len() + 1) * ROW;
        let Layout { sections, width, height } =
            if sheet.landscape { Layout::slide(&blocks, top) } else { Layout::pages(&blocks, top) };
        let mut picture =
            Picture { width, height, targets: sheet.targets().collect(), ..Picture::default() };
        for (at, (class, line)) in header.iter().enumerate() {
            picture.text(MARGIN - PAD, at * ROW + ROW / 3, class, line);
        }
        if sheet.landscape {
            top += (height - top - sections[0].height()) / 3;
        }
        for section in &sections {
            let edges = section.edges(width);
            for (column, across) in section.columns.iter().zip(&edges) {
                for piece in &column.pieces {
                    picture.table(across, top + section.wiring.bus_height, piece);
                }
            }
            for path in section.wiring.paths(&edges) {
                picture.arrow(path.into_iter().map(|(x, y)| (x, top + y)).collect());
            }
            top += section.height();
        }
        picture
    }

    /// Where to end a page that starts at `top` and has `room`: in its last third, through as few
    /// tables as can be.
    pub fn page_end(&self, top: usize, room: usize) -> usize {
        let last = top + room / ROW * ROW;
        if self.height <= last {
            return self.height;
        }
        let cuts = |&y: &usize| self.tables.iter().filter(|it| it.start < y && y < it.end).count();
        (top + room * 2 / 3..=last).rev().step_by(ROW).min_by_key(cuts).unwrap_or(last)
    }

    /// The part of the picture between two heights.
    pub fn svg(&self, part: Range<usize>) -> String {
        let (width, top, height) = (self.width, part.start, part.len());
        let shapes = self.shapes.iter().filter(|(y, _)| *y.start() < part.end && *y.end() >= top);
        let shapes: String = shapes.map(|(_, shape)| format!("{shape}\n")).collect();
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
             viewBox=\"0 {top} {width} {height}\" xml:space=\"preserve\">\n<style>{STYLE}</style>\n\
             <rect y=\"{top}\" width=\"{width}\" height=\"{height}\" fill=\"white\"/>\n{shapes}</svg>\n"
        )
    }

    fn text(&mut self, x: usize, top: usize, class: &str, text: &str) {
        if !text.is_empty() {
            let class =
                if class.is_empty() { String::new() } else { format!(r#" class="{class}""#) };
            let (x, y) = (x + PAD, top + 13);
            self.shapes
                .push((y..=y, format!(r#"<text x="{x}" y="{y}"{class}>{}</text>"#, html(text))));
        }
    }

    fn rect(&mut self, across: &Range<usize>, down: Range<usize>, class: &str) {
        let (x, y, width, height) = (across.start, down.start, across.len(), down.len());
        let rect =
            format!(r#"<rect x="{x}" y="{y}" width="{width}" height="{height}" class="{class}"/>"#);
        self.shapes.push((y..=down.end, rect));
    }

    /// A box with upright lines between its columns.
    fn ruled(&mut self, across: &Range<usize>, down: Range<usize>, class: &str, xs: &[usize]) {
        let path: String = xs.iter().map(|x| format!("M{x} {}V{}", down.start, down.end)).collect();
        self.rect(across, down.clone(), class);
        self.shapes.push((down.start..=down.end, format!(r#"<path d="{path}" class="rule"/>"#)));
    }

    /// A white rim under the line makes a crossing a bridge.
    fn arrow(&mut self, mut corners: Path) {
        let [.., (before, _), (x, y)] = corners[..] else { return };
        let (head, base) = match before.cmp(&x) {
            std::cmp::Ordering::Less => ("l-6 -2.5v5z", (x - 6, y)),
            std::cmp::Ordering::Greater => ("l6 -2.5v5z", (x + 6, y)),
            std::cmp::Ordering::Equal => ("l-2.5 -6h5z", (x, y - 6)),
        };
        let ((cx, cy), last) = (corners[0], corners.len() - 1);
        corners[last] = base;
        let heights = || corners.iter().map(|&(_, y)| y);
        let path = Vec::from_iter(corners.iter().map(|(x, y)| format!("{x} {y}"))).join("L");
        let shape = format!(
            "<g class=\"arrow\"><path class=\"rim\" d=\"M{path}\"/><path class=\"wire\" d=\"M{path}\"/>\
             <circle cx=\"{cx}\" cy=\"{cy}\" r=\"2.5\"/><path d=\"M{x} {y}{head}\"/></g>"
        );
        self.shapes.push((heights().fold(y, usize::min)..=heights().fold(y, usize::max), shape));
    }

    fn table(&mut self, across: &Range<usize>, shift: usize, piece: &Piece<'_>) {
        let (block, table, top) = (piece.block, &piece.block.table, shift + piece.top);
        let bottom = top + block.height(piece.lines.clone());
        let start = |column: usize| across.start + block.start(column);
        // Remarks need no rule before them, but a grid's last cell has one after it.
        let ruled = table.headings.len() + usize::from(table.kind == TableKind::Grid);
        let rules: Vec<_> = (1..ruled.min(block.columns.len())).map(start).collect();
        self.tables.push(top..bottom);
        self.rect(across, top..top + ROW, "head");
        self.text(across.start, top, "strong", &table.title);
        self.rect(across, top + ROW..bottom, "box");
        if table.has_headings() {
            self.ruled(across, top + ROW..top + 2 * ROW, "box", &rules);
            for (at, heading) in table.headings.iter().enumerate() {
                self.text(start(at), top + ROW, "aside", heading);
            }
        }
        let lines =
            Vec::from_iter(piece.lines().map(|(y, it)| (shift + y.start..shift + y.end, it)));
        let continues = |line: &TableLine| line.row().is_some_and(|row| row.continues);
        // The rows of one heap cell, or of one frame, share a box.
        for group in lines.chunk_by(|(_, a), (_, b)| a.row().is_some() && continues(b)) {
            let down = group[0].0.start..group[group.len() - 1].0.end;
            match group[0].1 {
                TableLine::Note(note) => self.text(across.start, down.start, "aside", note),
                TableLine::Row(row) if row.is_marked => self.rect(across, down, "head"),
                TableLine::Row(_) if table.is_listing() => {}
                TableLine::Row(row) => {
                    self.ruled(across, down, if row.is_dead { "dead" } else { "box" }, &rules)
                }
            }
            for (down, row) in group.iter().filter_map(|(down, line)| Some((down, line.row()?))) {
                self.row(across.start, down, block, row);
            }
        }
    }

    fn row(&mut self, left: usize, down: &Range<usize>, block: &Block, row: &Row) {
        let is_grid = block.table.kind == TableKind::Grid;
        let (top, columns) = (if is_grid { down.end - ROW } else { down.start }, row.columns());
        for (at, text) in columns.iter().enumerate() {
            let (x, index) = (left + block.start(at), at.checked_sub(row.labels.len()));
            let place = index.and_then(|index| *row.places.get(index)?);
            if is_grid && place.is_some_and(|place| self.targets.contains(&place)) {
                self.rect(&(x..x + block.columns[at]), down.clone(), "head");
            }
            let class = match index.and_then(|index| row.values.get(index)) {
                Some(Entry::Answer(..)) => "strong",
                _ if row.is_dead || at + 1 == columns.len() => "aside",
                _ if row.is_marked => "strong",
                _ => "",
            };
            self.text(x, top, class, text);
        }
    }
}
