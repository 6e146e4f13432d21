//! The tables of cells: the segments and the frames. Whatever a shown cell points at is shown too,
//! even in the middle of a fold.

use std::collections::BTreeSet;
use std::ops::Range;

use quadrille_vm::view::{Author, CellView, FrameView, PartitionView, Scene, Target};
use quadrille_vm::{Cell, Content, Debugger, FrameId, Kind, Role, Segment, Shape, Value, excerpt};

use super::heap::SPELLING;
use super::matrix::Matrix;
use super::options::HandoutOptions;
use super::sheet::{Anchor, Entry, Fold, Given, Row, Table, TableKind, TableLine, Worth, ends};
use crate::class::{Locale, words};

/// How many cells are shown of one array, or of one run of temporaries.
const RUN: usize = 24;
/// How many of one partition, and how many items of the byte stack.
pub const PARTITION: usize = 48;
/// How many frames.
pub const FRAMES: usize = 16;
/// How many characters of a name.
pub const NAME: usize = 24;
/// How many temporaries of one partition are asked whether they have been written.
const TEMPORARIES: usize = 1 << 18;

pub struct Cells<'a> {
    pub scene: Scene<'a>,
    pub locale: Locale,
    pointed_at: BTreeSet<Cell>,
    /// The compiler's own cells, and the temporaries that have not been written.
    pub hidden: BTreeSet<Cell>,
}

impl<'a> Cells<'a> {
    pub fn new(debugger: &'a Debugger, options: &HandoutOptions) -> Cells<'a> {
        let (scene, locale) = (debugger.scene(), options.locale);
        let mut cells =
            Cells { scene, locale, pointed_at: BTreeSet::new(), hidden: BTreeSet::new() };
        let mut usual = cells.frames();
        usual.insert(FrameId::TOP);
        if !options.all_cells {
            cells.hide(debugger, &usual);
        }
        let tables = usual
            .iter()
            .flat_map(|&frame| cells.tables("", scene.frame(frame).function_id().segment(), frame));
        for row in Vec::from_iter(tables).iter().flat_map(Table::rows) {
            if let Some(Anchor::Cell(cell)) = row.target {
                cells.pointed_at.insert(cell);
            }
        }
        if !options.all_cells {
            cells.hide(debugger, &(&cells.frames() - &usual));
        }
        cells.hidden = &cells.hidden - &cells.pointed_at;
        cells
    }

    /// Whether the quads stand for a course's object code. Their temporaries and constants then
    /// match nothing that a student wrote.
    pub fn is_object_code(&self) -> bool {
        self.scene.program().tags.is_some() || self.scene.program().byte_stack.is_some()
    }

    fn hide(&mut self, debugger: &Debugger, frames: &BTreeSet<FrameId>) {
        let (scene, mut temporaries) = (self.scene, Vec::new());
        for frame in frames.iter().map(|&frame| scene.frame(frame)) {
            for variable in scene.program().variables(frame.function_id()).iter() {
                if let (Role::Scratch, Shape::Scalar(addr)) = (variable.role, &variable.shape) {
                    self.hidden.insert(Cell::new(frame.id, *addr));
                }
            }
            let views = frame.partitions(frame.function_id().segment());
            let views = views.filter(|view| view.partition.kind() != Kind::Variable);
            let cells = views.flat_map(|view| view.cells().take(TEMPORARIES));
            temporaries
                .extend(cells.filter(|it| it.author() == Author::Compiler).map(|it| it.cell));
        }
        if !self.is_object_code() {
            temporaries = debugger.unwritten(temporaries);
        }
        self.hidden.extend(temporaries);
    }

    /// The frames to show.
    pub fn frames(&self) -> BTreeSet<FrameId> {
        let usual = ends(self.scene.frames().len(), FRAMES).map(|entry| FrameId(entry as u32 + 1));
        let wanted = self.pointed_at.iter().map(|cell| cell.frame);
        let all = usual.chain(wanted).chain([self.scene.machine().current_frame()]);
        all.filter(|&frame| frame != FrameId::TOP).collect()
    }

    /// The cells of `segment` in `frame`, and after them a grid for each of its matrices.
    pub fn tables(&self, title: &str, segment: Segment, frame: FrameId) -> Vec<Table> {
        let (frame, locale) = (self.scene.frame(frame), self.locale);
        let mut lines = Vec::from_iter(self.receiver(frame).map(TableLine::Row));
        let mut grids = Vec::new();
        // Byte memory has a table of its own.
        let bytes = self.scene.program().byte_stack.as_ref().map(|stack| stack.memory.partition);
        for view in frame.partitions(segment).filter(|view| Some(view.partition) != bytes) {
            let (mut label, mut next) = (locale.reword(&view.partition.label()), 0);
            let fold = |gap: Range<usize>| {
                let count = gap.len() - indices(&self.hidden, view, gap).count();
                Fold::CELLS.note(locale, count)
            };
            for index in self.shown(view) {
                let Some(cell) = frame.cell(view.partition.at(index as u32)) else { continue };
                if index < next {
                    continue;
                }
                let (mut row, extent) = match Matrix::around(self, view, index) {
                    Some(matrix) => {
                        grids.push(matrix.grid(indices(&self.pointed_at, view, matrix.extent())));
                        (matrix.summary(), matrix.extent())
                    }
                    None => (self.row(cell), index..index + 1),
                };
                row.labels.insert(0, std::mem::take(&mut label));
                lines.extend(fold(next..extent.start.max(next)));
                lines.push(TableLine::Row(row));
                next = extent.end;
            }
            lines.extend(fold(next..next.max(view.count() as usize)));
        }
        if lines.is_empty() && frame.partitions(segment).next().is_some() {
            lines.push(TableLine::Note(locale.say(words::NO_VARIABLES).to_owned()));
        }
        let (kind, headings) = match segment {
            Segment::Constant => {
                (TableKind::Aside, vec![words::TYPE, words::VIRTUAL_ADDRESS, words::VALUE])
            }
            _ => (TableKind::Cells, vec![words::TYPE, words::ADDRESS, words::NAME, words::VALUE]),
        };
        grids.insert(0, Table::new(locale, title, kind, &headings, lines));
        grids
    }

    /// The local segment as an array: for each type, the cells of one frame after another.
    pub fn local_segment(&self) -> Table {
        let (locale, frames, mut lines) = (self.locale, self.frames(), Vec::new());
        for partition in self.scene.offset_partitions() {
            let (mut label, mut next) = (locale.reword(&partition.label()), 0);
            let views = frames.iter().map(|&frame| self.scene.frame(frame).partition(partition));
            for view in views.filter(|view| view.count() > 0) {
                let offset = view.offset().unwrap_or_default() as usize;
                lines.extend(Fold::CELLS.note(locale, offset - next));
                next = offset + view.count() as usize;
                for (at, mut row) in self.numbered_rows(view, offset).into_iter().enumerate() {
                    let frame =
                        if at == 0 { view.frame.entry().to_string() } else { String::new() };
                    row.labels.splice(..0, [std::mem::take(&mut label), frame]);
                    row.continues = at > 0;
                    lines.push(TableLine::Row(row));
                }
            }
        }
        let headings =
            [words::TYPE, words::FRAME, words::CELL, words::ADDRESS, words::NAME, words::VALUE];
        Table::new(locale, locale.say(words::LOCAL_SEGMENT), TableKind::Pointee, &headings, lines)
    }

    /// A row for each shown cell of `view` and for each gap, with its numbers in the segment.
    fn numbered_rows(&self, view: PartitionView<'_>, offset: usize) -> Vec<Row> {
        let cell = |index: usize| Cell::new(view.frame.id, view.partition.at(index as u32));
        let (count, mut rows, mut next) = (view.count() as usize, Vec::new(), 0);
        for index in self.shown(view).into_iter().chain([count]) {
            if next < index {
                let numbers = span(offset + next, offset + index - 1);
                rows.push(Row {
                    places: vec![Some(Anchor::Cell(cell(next)))],
                    ..Row::of([numbers, "…".to_owned(), String::new(), String::new()])
                });
            }
            if index < count {
                let mut row = self.row(self.scene.cell(cell(index)));
                row.labels.insert(0, (offset + index).to_string());
                rows.push(row);
            }
            next = index + 1;
        }
        rows
    }

    /// The indices to show of a partition: both ends of each variable, and of what lies between.
    fn shown(&self, view: PartitionView<'_>) -> BTreeSet<usize> {
        let (partition, count) = (view.partition, view.count() as usize);
        let variables = self.scene.program().variables(view.frame.function_id());
        let hidden: BTreeSet<_> = indices(&self.hidden, view, 0..count).collect();
        let mut bounds = BTreeSet::from([0, count]);
        for (first, len) in variables.iter().flat_map(|variable| variable.extents()) {
            if first.partition == partition {
                let first = first.index as usize;
                bounds.extend([first.min(count), count.min(first + len as usize)]);
            }
        }
        let mut picked = Vec::new();
        for (&from, &to) in bounds.iter().zip(bounds.iter().skip(1)) {
            let visible = (from..to).filter(|index| !hidden.contains(index));
            let head = visible.clone().take(RUN / 2);
            picked.extend(BTreeSet::from_iter(head.chain(visible.rev().take(RUN / 2))));
        }
        let wanted = indices(&self.pointed_at, view, 0..count);
        ends(picked.len(), PARTITION).map(|at| picked[at]).chain(wanted).collect()
    }

    /// The address, name and value of `cell`, and where it leads.
    pub fn row(&self, cell: CellView<'_>) -> Row {
        let mut names = Vec::new();
        if cell.value().is_ok() && cell.author() != Author::Constant {
            names = vec![cell.name(), format!("@{}", cell.address())];
        }
        let given = |text, worth| Row {
            values: vec![Entry::Given(Given { text, worth, names: names.clone() })],
            ..Row::default()
        };
        let (machine, locale) = (self.scene.machine(), self.locale);
        let mut row = match (cell.value(), cell.target()) {
            (_, Some(Target::Variable(named))) => {
                self.leading_to(named, given(format!("→{}", named.address()), Worth::Nothing))
            }
            (_, Some(Target::Element(named))) => {
                self.leading_to(named, given(cell.text(), Worth::Nothing))
            }
            (_, Some(Target::Byte(address))) => {
                Row { target: Some(Anchor::Byte(address)), ..given(cell.text(), Worth::Nothing) }
            }
            (_, Some(Target::Heap(address))) => Row {
                beyond: excerpt(&cell.text(), SPELLING),
                target: Some(Anchor::Heap(address)),
                ..given(format!("→{address}"), Worth::Nothing)
            },
            (Err(_), _) => given(locale.reword(&cell.text()), Worth::Nothing),
            (Ok(Value::Reference(_)), _) => given(locale.say(words::UNSET).into(), Worth::Nothing),
            (Ok(Value::Dynamic(code)), _) if matches!(code.content(), Content::Location(_)) => {
                given(excerpt(&machine.show_slot(code), NAME), Worth::Nothing)
            }
            (Ok(value), _) => given(
                excerpt(&cell.text(), 2 * NAME),
                match cell.author() {
                    Author::Constant => Worth::Constant,
                    Author::Compiler => Worth::Temporary,
                    Author::Program if value.bits() == 0 => Worth::Zero,
                    Author::Program => Worth::Variable,
                },
            ),
        };
        row.labels = vec![cell.address().to_string()];
        if cell.author() != Author::Constant {
            row.labels.push(excerpt(&cell.name(), NAME));
        }
        Row { places: vec![Some(Anchor::Cell(cell.cell))], ..row }
    }

    /// `row`, with an arrow to `cell` and a remark that names it.
    fn leading_to(&self, cell: CellView<'_>, row: Row) -> Row {
        let text = excerpt(&cell.text(), NAME);
        Row {
            remark: format!("→ {}", self.with_frame(excerpt(&cell.name(), NAME), cell.cell.frame)),
            beyond: if cell.value().is_ok() { text } else { self.locale.reword(&text) },
            target: Some(Anchor::Cell(cell.cell)),
            ..row
        }
    }

    /// `name`, and the frame that it is in unless it is a global.
    pub fn with_frame(&self, name: String, frame: FrameId) -> String {
        match frame.entry() {
            Some(entry) => self.locale.fill(words::IN_FRAME, &[&name, &entry]),
            None => name,
        }
    }

    /// For a method's frame, a row that leads to the first cell of its object.
    fn receiver(&self, frame: FrameView<'_>) -> Option<Row> {
        let first = frame.receiver()?;
        let mut row = Row::of([self.locale.say(words::OBJECT), "", "this"].map(str::to_owned));
        row.values.push(Entry::given(format!("→{}", first.address()), Worth::Nothing));
        Some(Row { beyond: String::new(), ..self.leading_to(first, row) })
    }
}

/// The indices in `range` of those of `cells` that are in `view`.
fn indices(
    cells: &BTreeSet<Cell>,
    view: PartitionView<'_>,
    range: Range<usize>,
) -> impl Iterator<Item = usize> {
    let cell = |index: usize| Cell::new(view.frame.id, view.partition.at(index as u32));
    cells.range(cell(range.start)..cell(range.end)).map(|cell| cell.addr.index as usize)
}

/// `3`, or `3–5`.
pub fn span(first: usize, last: usize) -> String {
    if first == last { first.to_string() } else { format!("{first}–{last}") }
}
