//! The tables of cells: the segments, the frames and the byte stack. Whatever a shown cell points
//! at is shown too, even in the middle of a fold.

use std::collections::BTreeSet;

use quadrille_vm::view::{Author, CellView, FrameView, PartitionView, Scene, Target};
use quadrille_vm::{Cell, Content, FrameId, Segment, StackItem, Value, Width, excerpt};

use super::heap::SPELLING;
use super::sheet::{Anchor, Entry, Row, Side, Table, TableLine, Worth, ends, folded};

/// How many cells are shown of one array, or of one run of temporaries.
const RUN: usize = 24;
/// How many of one partition, and how many items of the byte stack.
const PARTITION: usize = 48;
/// How many characters of a name.
const NAME: usize = 24;

pub struct Cells<'a> {
    scene: Scene<'a>,
    pointed_at: BTreeSet<Cell>,
}

impl<'a> Cells<'a> {
    /// How many frames are shown.
    pub const FRAMES: usize = 16;

    pub fn new(scene: Scene<'a>) -> Cells<'a> {
        let mut cells = Cells { scene, pointed_at: BTreeSet::new() };
        let frames = cells.frames().into_iter().map(|frame| (Segment::Local, frame));
        let blocks = frames.chain([(Segment::Global, FrameId::TOP)]);
        let tables: Vec<_> =
            blocks.map(|(segment, frame)| cells.table("", segment, frame)).collect();
        for row in tables.iter().flat_map(Table::rows) {
            if let Some(Anchor::Cell(cell)) = row.target {
                cells.pointed_at.insert(cell);
            }
        }
        cells
    }

    /// The frames to show.
    pub fn frames(&self) -> BTreeSet<FrameId> {
        let usual = ends(self.scene.frames().len(), Cells::FRAMES);
        let usual = usual.map(|entry| FrameId(entry as u32 + 1));
        let wanted = self.pointed_at.iter().map(|cell| cell.frame);
        let all = usual.chain(wanted).chain([self.scene.machine().current_frame()]);
        all.filter(|&frame| frame != FrameId::TOP).collect()
    }

    /// The cells of `segment` in `frame`.
    pub fn table(&self, title: &str, segment: Segment, frame: FrameId) -> Table {
        let frame = self.scene.frame(frame);
        let mut lines = Vec::from_iter(receiver(frame).map(TableLine::Row));
        // Byte memory has a table of its own.
        let bytes = self.scene.program().byte_stack.as_ref().map(|stack| stack.memory.partition);
        for view in frame.partitions(segment).filter(|view| Some(view.partition) != bytes) {
            let mut label = view.partition.label();
            lines.extend(folded(view.count() as usize, self.shown(view), "cell", |index| {
                let cell = frame.cell(view.partition.at(index as u32));
                cell.map(|cell| TableLine::Row(self.row(cell, std::mem::take(&mut label))))
            }));
        }
        match segment {
            Segment::Constant => {
                Table::new(title, Side::Either, &["type", "address", "value"], lines)
            }
            _ => Table::new(title, Side::Cells, &["type", "address", "name", "value"], lines),
        }
    }

    /// The indices to show of a partition: both ends of each variable, and of what lies between.
    fn shown(&self, view: PartitionView<'_>) -> BTreeSet<usize> {
        let (frame, partition, count) = (view.frame.id, view.partition, view.count() as usize);
        let variables = self.scene.program().variables(view.frame.function_id());
        let mut bounds = BTreeSet::from([0, count]);
        let parts = variables.iter().flat_map(|variable| variable.parts());
        for (first, len) in parts.filter_map(|part| part.shape.extent()) {
            if first.partition == partition {
                let first = first.index as usize;
                bounds.extend([first.min(count), count.min(first + len as usize)]);
            }
        }
        let runs = bounds.iter().zip(bounds.iter().skip(1));
        let indices: Vec<_> =
            runs.flat_map(|(&from, &to)| ends(to - from, RUN).map(move |at| from + at)).collect();
        let all = Cell::new(frame, partition.at(0))..Cell::new(frame, partition.at(count as u32));
        let wanted = self.pointed_at.range(all).map(|cell| cell.addr.index as usize);
        ends(indices.len(), PARTITION).map(|at| indices[at]).chain(wanted).collect()
    }

    fn row(&self, cell: CellView<'_>, label: String) -> Row {
        let given = |text, worth| Row { value: Some(Entry::Given(text, worth)), ..Row::default() };
        let machine = self.scene.machine();
        let mut row = match (cell.value(), cell.target()) {
            (_, Some(Target::Variable(named))) => pointing(format!("→{}", named.address()), named),
            (_, Some(Target::Element(named))) => pointing(cell.text(), named),
            (_, Some(Target::Byte(address))) => {
                Row { target: Some(Anchor::Byte(address)), ..given(cell.text(), Worth::Nothing) }
            }
            (_, Some(Target::Heap(address))) => Row {
                beyond: excerpt(&cell.text(), SPELLING),
                target: Some(Anchor::Heap(address)),
                ..given(format!("→{address}"), Worth::Nothing)
            },
            (Err(_), _) => given(cell.text(), Worth::Nothing),
            (Ok(Value::Reference(_)), _) => given("unset".to_owned(), Worth::Nothing),
            (Ok(Value::Dynamic(code)), _) if matches!(code.content(), Content::Location(_)) => {
                given(machine.show_slot(code), Worth::Nothing)
            }
            (Ok(value), _) => given(
                cell.text(),
                match cell.author() {
                    Author::Constant => Worth::Nothing,
                    Author::Compiler => Worth::Temporary,
                    Author::Program if value.bits() == 0 => Worth::Zero,
                    Author::Program => Worth::Variable,
                },
            ),
        };
        row.labels = vec![label, cell.address().to_string()];
        if cell.author() != Author::Constant {
            row.labels.push(excerpt(&cell.name(), NAME));
        }
        Row { place: Some(Anchor::Cell(cell.cell)), has_value: cell.value().is_ok(), ..row }
    }

    /// The stack that stack code keeps in byte memory.
    pub fn byte_stack(&self) -> Option<Table> {
        self.scene.program().byte_stack.as_ref()?;
        let items = self.scene.machine().byte_stack();
        let wanted = (0..items.len()).filter(|&at| !items[at].pointers.is_empty());
        let shown: BTreeSet<_> = ends(items.len(), PARTITION).chain(wanted).collect();
        let lines = folded(items.len(), shown, "item", |at| [TableLine::Row(byte_row(&items[at]))]);
        Some(Table::new("Byte stack", Side::Heap, &["address", "size", "value"], lines))
    }
}

/// A row whose `value` leads to `cell`.
fn pointing(value: String, cell: CellView<'_>) -> Row {
    let frame = cell.cell.frame.entry().map(|entry| format!(" in frame {entry}"));
    Row {
        value: Some(Entry::Given(value, Worth::Nothing)),
        remark: format!("→ {}{}", excerpt(&cell.name(), NAME), frame.unwrap_or_default()),
        beyond: excerpt(&cell.text(), NAME),
        target: Some(Anchor::Cell(cell.cell)),
        ..Row::default()
    }
}

/// For a method's frame, a row that leads to the first cell of its object.
fn receiver(frame: FrameView<'_>) -> Option<Row> {
    let first = frame.receiver()?;
    let labels = ["object", "", "this"].map(str::to_owned).into();
    Some(Row {
        labels, beyond: String::new(), ..pointing(format!("→{}", first.address()), first)
    })
}

fn byte_row(item: &StackItem) -> Row {
    let size = if item.width == Width::Word { "word" } else { "byte" };
    let worth = if item.value == 0 { Worth::Zero } else { Worth::Variable };
    let value = if item.is_free {
        Entry::Given("free".to_owned(), Worth::Nothing)
    } else {
        Entry::Given(item.value.to_string(), worth)
    };
    Row {
        labels: vec![item.address.to_string(), size.to_owned()],
        value: Some(value),
        remark: Vec::from_iter(item.pointers.iter().map(|name| format!("← {name}"))).join(" "),
        place: Some(Anchor::Byte(item.address)),
        is_dead: item.is_free,
        ..Row::default()
    }
}
