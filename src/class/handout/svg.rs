//! The sheet as a picture, in black, white and grey: the source, two columns of tables with a
//! gutter of arrows to the right of each, and the output.
//!
//! Invariant: everything lies on a grid of rows, so a page may end at any multiple of [`ROW`].

use std::collections::BTreeMap;
use std::ops::{Range, RangeInclusive};

use unicode_width::UnicodeWidthStr;

use super::arrows::{Edge, Gutter};
use super::sheet::{Entry, Handout, Row, Side, Table, TableLine};
use crate::class::markup::html;

/// The height of a row.
const ROW: usize = 18;
/// The width of a character, with a little to spare for other fonts.
const CHARACTER: usize = 7;
const PAD: usize = 5;
const MARGIN: usize = 8;
/// The least width. At that, the type is 8 points high on A4.
const PAGE: usize = 720;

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

pub struct Picture {
    pub width: usize,
    pub height: usize,
    /// The heights that each table and the output cover.
    blocks: Vec<Range<usize>>,
    /// Each element, with the heights that it covers.
    shapes: Vec<(RangeInclusive<usize>, String)>,
}

/// Tables one above the other, each with the height of its top.
struct Column<'a> {
    tables: Vec<(usize, &'a Table)>,
    bottom: usize,
}

impl<'a> Column<'a> {
    fn push(&mut self, table: &'a Table) {
        self.tables.push((self.bottom, table));
        self.bottom += (head_rows(table) + table.lines.len() + 1) * ROW;
    }

    fn width(&self) -> usize {
        self.tables.iter().map(|(_, table)| width_of(table)).max().unwrap_or_default()
    }

    /// Each row, with the height of its top.
    fn rows(&self) -> impl Iterator<Item = (usize, &'a Row)> {
        let lines = self.tables.iter().flat_map(|&(top, table)| {
            (top + head_rows(table) * ROW..).step_by(ROW).zip(&table.lines)
        });
        lines.filter_map(
            |(y, line)| if let TableLine::Row(row) = line { Some((y, row)) } else { None },
        )
    }
}

/// The title, and the headings unless there is nothing under them.
fn head_rows(table: &Table) -> usize {
    1 + usize::from(table.rows().next().is_some())
}

fn room(characters: usize) -> usize {
    if characters == 0 { 0 } else { characters * CHARACTER + 2 * PAD }
}

fn width_of(table: &Table) -> usize {
    let notes = table
        .lines
        .iter()
        .map(|line| if let TableLine::Note(note) = line { note.width() } else { 0 });
    let across = notes.fold(table.title.width(), usize::max);
    room(across).max(table.widths().into_iter().map(room).sum())
}

/// The gutter between the columns, and the one to the right of both. An arrow leaves a row below
/// its middle and arrives above it, so that two never meet head on.
fn gutters(columns: &[Column<'_>; 2]) -> [Gutter; 2] {
    let rows = || {
        let sides = [Edge::Left, Edge::Right].into_iter().zip(columns);
        sides.flat_map(|(edge, column)| column.rows().map(move |(y, row)| (edge, y, row)))
    };
    let places: BTreeMap<_, _> =
        rows().filter_map(|(edge, y, row)| Some((row.place?, (edge, y + 6)))).collect();
    let (mut between, mut outer) = (Vec::new(), Vec::new());
    for (edge, y, row) in rows() {
        match row.target.and_then(|target| places.get(&target)) {
            Some(&(_, to)) if edge == Edge::Right => {
                outer.push(((Edge::Left, y + 12), (Edge::Left, to)))
            }
            Some(&to) => between.push(((edge, y + 12), to)),
            None => {}
        }
    }
    [between, outer].map(Gutter::new)
}

impl Picture {
    pub fn of(sheet: &Handout) -> Picture {
        let top = (sheet.captions.len() + sheet.source.len() + 4) * ROW;
        let mut columns = [(); 2].map(|()| Column { tables: Vec::new(), bottom: top });
        for table in &sheet.tables {
            let is_right = match table.side {
                Side::Either => columns[1].bottom <= columns[0].bottom,
                side => side == Side::Heap,
            };
            columns[usize::from(is_right)].push(table);
        }
        let ([between, outer], [left, right]) = (gutters(&columns), &columns);
        let left_end = MARGIN + left.width();
        let right_start = left_end + between.width().max(ROW);
        let right_end = right_start + right.width();
        let lines = sheet.source.iter().chain(&sheet.output).chain(&sheet.captions);
        let widest = lines
            .map(|line| MARGIN + room(line.width()))
            .fold(right_end + outer.width(), usize::max);
        let bottom = left.bottom.max(right.bottom);
        let mut picture = Picture {
            width: PAGE.max(widest + MARGIN),
            height: bottom + (sheet.output.len() + 2) * ROW,
            blocks: Vec::new(),
            shapes: Vec::new(),
        };

        picture.text(MARGIN - PAD, ROW / 3, "title", &sheet.title);
        for (caption, row) in sheet.captions.iter().zip(1..) {
            picture.text(MARGIN - PAD, row * ROW + ROW / 3, "", caption);
        }
        picture.listing(
            (sheet.captions.len() + 2) * ROW,
            "Source",
            &sheet.source,
            Some(sheet.marked),
        );
        for (column, across) in [(left, MARGIN..left_end), (right, right_start..right_end)] {
            column.tables.iter().for_each(|&(y, table)| picture.table(&across, y, table));
        }
        picture.listing(bottom, "Output", &sheet.output, None);
        picture.shapes.extend(between.shapes(left_end, right_start));
        picture.shapes.extend(outer.shapes(right_end, right_end + outer.width()));
        picture
    }

    /// Where to end a page that starts at `top` and has `room`: in its last third, through as few
    /// tables as can be.
    pub fn page_end(&self, top: usize, room: usize) -> usize {
        let last = top + room / ROW * ROW;
        if self.height <= last {
            return self.height;
        }
        let cuts = |&y: &usize| {
            self.blocks.iter().filter(|block| block.start < y && y < block.end).count()
        };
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

    fn rect(&mut self, across: &Range<usize>, y: usize, rows: usize, class: &str) {
        let (x, width, height) = (across.start, across.len(), rows * ROW);
        let rect =
            format!(r#"<rect x="{x}" y="{y}" width="{width}" height="{height}" class="{class}"/>"#);
        self.shapes.push((y..=y + height, rect));
    }

    /// Upright lines between columns.
    fn rules(&mut self, xs: &[usize], y: usize, rows: usize) {
        let path: String = xs.iter().map(|x| format!("M{x} {y}v{}", rows * ROW)).collect();
        self.shapes.push((y..=y + rows * ROW, format!(r#"<path d="{path}" class="rule"/>"#)));
    }

    fn heading(&mut self, across: &Range<usize>, y: usize, title: &str) {
        self.rect(across, y, 1, "head");
        self.text(across.start, y, "strong", title);
    }

    fn listing(&mut self, top: usize, title: &str, lines: &[String], marked: Option<usize>) {
        let across = MARGIN..self.width - MARGIN;
        self.blocks.push(top..top + (1 + lines.len()) * ROW);
        self.heading(&across, top, title);
        self.rect(&across, top + ROW, lines.len(), "box");
        for (at, line) in lines.iter().enumerate() {
            let (y, is_marked) = (top + (at + 1) * ROW, marked == Some(at));
            if is_marked {
                self.rect(&across, y, 1, "head");
            }
            self.text(MARGIN, y, if is_marked { "strong" } else { "" }, line);
        }
    }

    fn table(&mut self, across: &Range<usize>, top: usize, table: &Table) {
        let widths = table.widths();
        let starts =
            |at: usize| across.start + widths[..at].iter().copied().map(room).sum::<usize>();
        // Remarks need no rule before them.
        let rules: Vec<_> = (1..widths.len() - 1).map(starts).collect();
        self.blocks.push(top..top + (head_rows(table) + table.lines.len()) * ROW);
        self.heading(across, top, &table.title);
        if head_rows(table) > 1 {
            self.rect(across, top + ROW, 1, "box");
            self.rules(&rules, top + ROW, 1);
            for (at, heading) in table.headings.iter().enumerate() {
                self.text(starts(at), top + ROW, "aside", heading);
            }
        }
        for (index, line) in table.lines.iter().enumerate() {
            let y = top + (head_rows(table) + index) * ROW;
            let row = match line {
                TableLine::Row(row) => row,
                TableLine::Note(note) => {
                    self.rect(across, y, 1, "box");
                    self.text(across.start, y, "aside", note);
                    continue;
                }
            };
            if !row.continues {
                let goes_on =
                    |line: &&TableLine| matches!(line, TableLine::Row(row) if row.continues);
                let rows = 1 + table.lines[index + 1..].iter().take_while(goes_on).count();
                self.rect(across, y, rows, if row.is_dead { "dead" } else { "box" });
                self.rules(&rules, y, rows);
            }
            for (at, text) in row.columns().iter().enumerate() {
                let class = match &row.value {
                    Some(Entry::Answer(..)) if at == row.labels.len() => "strong",
                    _ if row.is_dead || at + 1 == widths.len() => "aside",
                    _ => "",
                };
                self.text(starts(at), y, class, text);
            }
        }
    }
}
