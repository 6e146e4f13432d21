//! The tables of cells: the segments, the frames and the byte stack. Whatever a shown cell points
//! at is shown too, even in the middle of a fold.

use std::collections::{BTreeSet, HashMap};

use quadrille_vm::{
    Addr, Cell, FrameId, FunctionId, Machine, Operand, Partition, Role, Segment, StackItem, Value,
    Width, excerpt,
};

use super::heap;
use super::sheet::{Entry, Line, Place, Row, Side, Table, Worth, ends, folded};

/// How many cells are shown of one array, or of one run of temporaries.
const RUN: usize = 24;
/// How many of one partition, and how many items of the byte stack.
const PARTITION: usize = 48;
/// How many characters of a name.
const NAME: usize = 24;

pub struct Cells<'a> {
    machine: &'a Machine,
    /// The ints that some quad goes through. Only the quads say which ints are pointers.
    pointers: HashMap<(FunctionId, Addr), Operand>,
    bytes: Vec<StackItem>,
    pointed_at: BTreeSet<Cell>,
}

impl<'a> Cells<'a> {
    /// How many frames are shown.
    pub const FRAMES: usize = 16;

    pub fn new(machine: &'a Machine) -> Cells<'a> {
        let (program, mut pointers) = (machine.program(), HashMap::new());
        for id in program.quad_ids() {
            for operand in program.quad(id).reads().chain(program.quad(id).writes()) {
                if let Operand::Pointer { cell, .. } = operand {
                    pointers.insert((program.origin(id).function, cell), operand);
                }
            }
        }
        let mut cells =
            Cells { machine, pointers, bytes: machine.byte_stack(), pointed_at: BTreeSet::new() };
        let frames = cells.frames().into_iter().map(|frame| (Segment::Local, frame));
        let blocks = frames.chain([(Segment::Global, FrameId::TOP)]);
        let tables: Vec<_> =
            blocks.map(|(segment, frame)| cells.table("", segment, frame)).collect();
        for row in tables.iter().flat_map(Table::rows) {
            if let Some(Place::Cell(cell)) = row.target {
                cells.pointed_at.insert(cell);
            }
        }
        cells
    }

    /// The frames to show.
    pub fn frames(&self) -> BTreeSet<FrameId> {
        let usual = ends(self.machine.frame_count() - 1, Cells::FRAMES);
        let usual = usual.map(|entry| FrameId(entry as u32 + 1));
        let wanted = self.pointed_at.iter().map(|cell| cell.frame);
        let all = usual.chain(wanted).chain([self.machine.current_frame()]);
        all.filter(|&frame| frame != FrameId::TOP).collect()
    }

    /// The cells of `segment` in `frame`.
    pub fn table(&self, title: &str, segment: Segment, frame: FrameId) -> Table {
        let (program, function) = (self.machine.program(), self.machine.function_of(frame));
        let mut lines = Vec::from_iter(self.receiver(frame).map(Line::Row));
        // Byte memory has a table of its own.
        let bytes = program.byte_stack.as_ref().map(|stack| stack.memory.partition);
        for partition in Partition::of(segment).filter(|&partition| Some(partition) != bytes) {
            let count = program.cell_count(function, partition) as usize;
            let mut label = partition.label();
            lines.extend(folded(count, self.shown(frame, partition), "cell", |index| {
                let cell = Cell::new(frame, partition.at(index as u32));
                [Line::Row(self.row(cell, std::mem::take(&mut label)))]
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
    fn shown(&self, frame: FrameId, partition: Partition) -> BTreeSet<usize> {
        let (program, function) = (self.machine.program(), self.machine.function_of(frame));
        let count = program.cell_count(function, partition) as usize;
        let variables = program.variables(function);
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

    fn row(&self, cell: Cell, label: String) -> Row {
        let (machine, program) = (self.machine, self.machine.program());
        let value = machine.value(cell);
        let owner = program.owner(machine.function_of(cell.frame), cell.addr);
        let worth = match owner.map(|owner| owner.variable.role) {
            _ if cell.addr.segment() == Segment::Constant => Worth::Nothing,
            None | Some(Role::Scratch) => Worth::Temporary,
            _ if value.bits() == 0 => Worth::Zero,
            _ => Worth::Variable,
        };
        let given = |text, worth| Row { value: Some(Entry::Given(text, worth)), ..Row::default() };
        let mut row = if machine.is_gone(cell) {
            given(machine.show_cell(cell), Worth::Nothing)
        } else if let Some(named) = machine.referent(cell) {
            self.pointing(format!("→{}", program.map.number(named.addr)), named)
        } else if let Some(named) = self.pointee(cell) {
            self.pointing(machine.show_cell(cell), named)
        } else if let Some(item) = self.byte_at(cell) {
            let target = Some(Place::Byte(item.address));
            Row { target, ..given(machine.show_cell(cell), Worth::Nothing) }
        } else {
            match value {
                Value::Dynamic(value) => heap::slot(machine, value, worth),
                Value::Reference(_) => given("unset".to_owned(), Worth::Nothing),
                _ => given(machine.show_cell(cell), worth),
            }
        };
        row.labels = vec![label, program.map.number(cell.addr).to_string()];
        if cell.addr.segment() != Segment::Constant {
            row.labels.push(excerpt(&machine.name(cell), NAME));
        }
        Row { place: Some(Place::Cell(cell)), ..row }
    }

    /// A row whose `value` leads to `cell`.
    fn pointing(&self, value: String, cell: Cell) -> Row {
        let frame = cell.frame.entry().map(|entry| format!(" in frame {entry}"));
        let name = excerpt(&self.machine.name(cell), NAME);
        Row {
            value: Some(Entry::Given(value, Worth::Nothing)),
            remark: format!("→ {name}{}", frame.unwrap_or_default()),
            beyond: excerpt(&self.machine.show_cell(cell), NAME),
            target: Some(Place::Cell(cell)),
            ..Row::default()
        }
    }

    /// The cell whose address `cell` holds, if it is a pointer.
    fn pointee(&self, cell: Cell) -> Option<Cell> {
        let machine = self.machine;
        let &pointer = self.pointers.get(&(machine.function_of(cell.frame), cell.addr))?;
        // Zero is an address, but far more often a pointer that is not yet set.
        let is_set = machine.value(cell).bits() != 0 || machine.accesses().reads.contains(&cell);
        machine.locate(cell.frame, pointer).ok().filter(|_| is_set)
    }

    /// The item of the byte stack that `cell` points at, if it is a register that does.
    fn byte_at(&self, cell: Cell) -> Option<&StackItem> {
        let name = self.machine.name(cell);
        self.bytes.iter().find(|item| item.pointers.contains(&name))
    }

    /// For a method's frame, a row that leads to the first cell of its object.
    fn receiver(&self, frame: FrameId) -> Option<Row> {
        let (machine, program) = (self.machine, self.machine.program());
        let cells = &program.function(machine.function_of(frame)).cells;
        let partition = Partition::of(Segment::Attribute).find(|&p| cells[p] > 0)?;
        let first = machine.locate(frame, partition.at(0).into()).ok()?;
        let row = self.pointing(format!("→{}", program.map.number(first.addr)), first);
        let labels = ["object", "", "this"].map(str::to_owned).into();
        Some(Row { labels, beyond: String::new(), ..row })
    }

    /// The stack that stack code keeps in byte memory.
    pub fn byte_stack(&self) -> Option<Table> {
        self.machine.program().byte_stack.as_ref()?;
        let count = self.bytes.len();
        let wanted = (0..count).filter(|&at| !self.bytes[at].pointers.is_empty());
        let shown: BTreeSet<_> = ends(count, PARTITION).chain(wanted).collect();
        let lines = folded(count, shown, "item", |at| [Line::Row(byte_row(&self.bytes[at]))]);
        Some(Table::new("Byte stack", Side::Heap, &["address", "size", "value"], lines))
    }
}

fn byte_row(item: &StackItem) -> Row {
    let size = if item.width == Width::Word { "word" } else { "byte" };
    let value = match item.value {
        _ if item.is_free => Entry::Given("free".to_owned(), Worth::Nothing),
        0 => Entry::Given("0".to_owned(), Worth::Zero),
        value => Entry::Given(value.to_string(), Worth::Variable),
    };
    Row {
        labels: vec![item.address.to_string(), size.to_owned()],
        value: Some(value),
        remark: Vec::from_iter(item.pointers.iter().map(|name| format!("← {name}"))).join(" "),
        place: Some(Place::Byte(item.address)),
        is_dead: item.is_free,
        ..Row::default()
    }
}
