//! The rows of one segment or frame: its outline, filled in with the values of the moment.

use quadrille_vm::{
    Addr, Cell, FrameId, FunctionId, Kind, Partition, Segment, Shape, Value, excerpt,
};

use super::{Row, View};
use crate::folds::Fold;
use crate::marks::run;
use crate::outline::{Group, Item, Outline};
use crate::text::{Text, digits};
use crate::theme;

/// From this width on, values stand in a column near their names, and there is room for remarks.
const WIDE: usize = 40;

pub struct Cells<'a> {
    view: View<'a>,
    segment: Segment,
    frame: FrameId,
    function: FunctionId,
    pub outline: &'a Outline,
}

impl<'a> Cells<'a> {
    pub fn new(view: View<'a>, segment: Segment, frame: FrameId) -> Cells<'a> {
        let function = view.machine().function_of(frame);
        let outline = view.state.folds.outline(segment, function);
        Cells { view, segment, frame, function, outline }
    }

    pub fn row(&self, row: usize, width: usize) -> Option<Row> {
        let (item, depth) = self.outline.item(row)?;
        let indent = Text::new(" ".repeat(depth * if width < WIDE { 1 } else { 2 }), theme::PLAIN);
        Some(match item {
            Item::Heading(partition) => self.heading(partition),
            Item::Group { group, open } => self.group(group, open, indent, width),
            Item::Cell(addr) => self.cell(addr, indent, width),
        })
    }

    pub fn marked_rows(&self) -> impl Iterator<Item = usize> {
        self.view.state.marks.cells().filter_map(|cell| self.outline.row_of(cell.addr))
    }

    /// The group that `row` belongs to, and the row of its heading.
    pub fn fold_at(&self, row: usize) -> Option<(Fold, usize)> {
        let (group, heading) = self.outline.group_at(row)?;
        Some((Fold::Group { segment: self.segment, function: self.function, group }, heading))
    }

    /// The cell that `row` shows. A folded group shows the one in use, if any.
    pub fn cell_at(&self, row: usize) -> Option<Cell> {
        match self.outline.item(row)?.0 {
            Item::Cell(addr) => self.locate(addr),
            Item::Group { group, open: false } => self.in_use(self.locate(group.first)?, group.len),
            _ => None,
        }
    }

    /// Of `len` cells from `first` on, the marked one that matters most.
    fn in_use(&self, first: Cell, len: u32) -> Option<Cell> {
        self.view.state.marks.cells().filter(|cell| run(first, len).contains(cell)).last()
    }

    /// The cell that `addr` means here; none for an attribute before `THIS`.
    fn locate(&self, addr: Addr) -> Option<Cell> {
        self.view.machine().locate(self.frame, addr.into()).ok()
    }

    fn offset(&self, partition: Partition) -> Option<u32> {
        let is_local = partition.segment() == Segment::Local;
        is_local.then(|| self.view.debugger.offsets(self.frame)[partition])
    }

    fn gutter(&self, signs: Text, addr: Addr) -> Text {
        let (map, usage) = (&self.view.program().map, &self.view.state.usage);
        let used = Partition::of(self.segment).filter(|&partition| usage[partition] > 0);
        let highest = used.map(|partition| map.number(partition.at(usage[partition] - 1))).max();
        let width = digits(highest.unwrap_or_default() as usize);
        signs.with(format!("{:>width$} ", map.number(addr)), theme::FAINT)
    }

    fn heading(&self, partition: Partition) -> Row {
        let range = self.view.program().map.range(partition);
        let label = match partition.segment() {
            Segment::Attribute => partition.to_string(),
            _ => partition.label(),
        };
        let place = match self.offset(partition) {
            Some(offset) => format!("offset {offset}"),
            None => format!("{}..{}", range.start, range.end - 1),
        };
        let indent = if self.segment == Segment::Local { "  " } else { " " };
        let body = Text::new(format!("{indent}{label}"), theme::PLAIN.italic());
        Row { body: body.with(format!("  {place}"), theme::FAINT), ..Row::default() }
    }

    fn cell(&self, addr: Addr, mut body: Text, width: usize) -> Row {
        let (view, marks, cell) = (self.view, &self.view.state.marks, self.locate(addr));
        let gutter = self.gutter(marks.signs(cell.map(|cell| run(cell, 1))), addr);

        if cell.is_some_and(|cell| view.debugger.is_watched(cell)) {
            body.push(theme::BREAKPOINT_SIGN, theme::ERROR);
        }
        let taken = body.width() + cell.map_or(0, |cell| self.value(cell, width).width() + 1);
        let room = width.saturating_sub(gutter.width() + taken);
        let name = keeping_index(&view.program().name_of(self.function, addr), room);
        body.push(excerpt(&name, width), cell.map_or(theme::FAINT, |cell| marks.style(cell)));
        let Some(cell) = cell.filter(|_| self.segment != Segment::Constant) else {
            return Row { gutter, body, ..Row::default() };
        };

        let (mut value, target) = (self.value(cell, width), self.target(cell));
        if let Some(target) = &target {
            value.push(
                if width < WIDE { format!("↦{target}") } else { format!(" ↦ {target}") },
                theme::ACCENT,
            );
        }
        if width < WIDE {
            return Row { gutter, body, right: value };
        }
        let mut body = body.window(0, width / 2);
        body.pad_to(
            (body.width() + 1).max(22usize.saturating_sub(self.value(cell, width).width())),
        );
        body.append(value);
        let remark = match self.offset(addr.partition) {
            Some(offset) => format!("cell {}", u64::from(offset) + u64::from(addr.index)),
            None if cell.addr != addr => format!("is {}", view.machine().name(cell)),
            None => String::new(),
        };
        let fits = gutter.width() + body.width() + remark.len() < width;
        Row { gutter, body, right: Text::new(if fits { &remark } else { "" }, theme::FAINT) }
    }

    /// `4`, or `0 → 4` if it was just written.
    fn value(&self, cell: Cell, width: usize) -> Text {
        if self.view.machine().is_gone(cell) {
            return Text::new(if width < WIDE { "gone" } else { "optimised out" }, theme::FAINT);
        }
        if let Some(named) = self.view.machine().referent(cell) {
            let (machine, frame) = (self.view.machine(), named.frame.entry());
            let arrow = match frame {
                Some(frame) if width < WIDE => format!("→ {} of {frame}", machine.name(named)),
                _ => machine.show_cell(cell),
            };
            return Text::new(machine.show_cell(named) + " ", self.view.state.marks.style(named))
                .with(arrow, theme::ACCENT);
        }
        let value = self.view.machine().value(cell);
        if let Value::Dynamic(dynamic) = value {
            // Its old value may have pointed at a cell that has since moved.
            let is_new = self.view.state.marks.old(cell).is_some();
            let slot = self.view.machine().show_slot(dynamic);
            let text = Text::new(slot, if is_new { theme::CHANGED } else { theme::PLAIN });
            let spelt = dynamic
                .address()
                .map(|_| excerpt(&self.view.literal(value), (width / 2).saturating_sub(6).max(4)));
            return text
                .with(spelt.map(|spelt| format!(" {spelt}")).unwrap_or_default(), theme::ACCENT);
        }
        let is_blank = value.bits() == 0 && cell.addr.partition.kind() == Kind::Temporary;
        let new = self.view.literal(value);
        match self.view.state.marks.old(cell).map(|old| self.view.literal(old)) {
            // The old value goes if it says nothing, or would push the new one out.
            Some(old) if old == new || old.len() + new.len() + 13 > width => {
                Text::new(new, theme::CHANGED)
            }
            Some(old) => Text::new(old + if width < WIDE { "→" } else { " → " }, theme::FAINT)
                .with(new, theme::CHANGED),
            None => Text::new(new, if is_blank { theme::FAINT } else { theme::PLAIN }),
        }
    }

    /// The name of the cell that `cell` points at, if it is a pointer.
    fn target(&self, cell: Cell) -> Option<String> {
        let machine = self.view.machine();
        let pointer = self.view.state.links.pointer(self.function, cell.addr)?;
        // Zero is an address, but far more often a pointer that is not yet set.
        let is_set =
            machine.value(cell).bits() != 0 || self.view.state.marks.next.reads.contains(&cell);
        let target = machine.locate(self.frame, pointer).ok().filter(|_| is_set)?;
        Some(machine.name(target))
    }

    fn group(&self, group: Group, open: bool, mut body: Text, width: usize) -> Row {
        let (machine, marks) = (self.view.machine(), &self.view.state.marks);
        body.push(theme::fold_sign(open), theme::FAINT);
        let first = self.locate(group.first).filter(|_| !open);
        let hidden = first.map(|first| run(first, group.len));
        let in_use = first.and_then(|first| self.in_use(first, group.len));
        let signs = marks.signs(hidden);

        // Folded, it shows the cell in use, or else its first values.
        if let Some(cell) = in_use {
            let index = cell.addr.index - first.map_or(0, |first| first.addr.index);
            return self.cell(group.first.plus(index), body, width);
        }
        body.push(excerpt(&self.title(group), width), theme::PLAIN);
        if let Some(first) = first {
            body.push(":", theme::FAINT);
            for index in 0..group.len.min(width as u32) {
                let value = machine.value(Cell { addr: first.addr.plus(index), ..first });
                body.push(format!(" {}", self.view.literal(value)), theme::FAINT);
            }
        }
        Row { gutter: self.gutter(signs, group.first), body, ..Row::default() }
    }

    /// `v[10]`, `o.m[2,3]`, `o: Point`, `t0..t13`.
    fn title(&self, group: Group) -> String {
        let Some(owner) = self.view.program().owner(self.function, group.first) else {
            let name = |index| self.view.program().name_of(self.function, group.first.plus(index));
            return format!("{}..{}", name(0), name(group.len - 1));
        };
        match (&owner.variable.shape, &owner.part.shape) {
            (Shape::Object { class, .. }, _) if group.is_object => {
                format!("{}: {class}", owner.variable.name)
            }
            (_, Shape::Array { sizes, .. }) => {
                let sizes: Vec<_> = sizes.iter().map(u32::to_string).collect();
                format!("{}[{}]", owner.stem(), sizes.join(","))
            }
            _ => owner.stem(),
        }
    }
}

/// An element's name in `room` columns, if that can be: `squ…[3]`. Its index says the most.
fn keeping_index(name: &str, room: usize) -> String {
    match name.split_once('[') {
        Some((array, index)) if name.len() > room && array.len() > 2 => {
            format!("{}[{index}", excerpt(array, room.saturating_sub(index.len() + 2).max(1)))
        }
        _ => name.to_owned(),
    }
}

#[test]
fn an_element_that_is_cut_short_keeps_its_index() {
    assert_eq!(keeping_index("squares[12]", 9), "squa…[12]");
    assert_eq!(keeping_index("squares[12]", 11), "squares[12]");
    assert_eq!(keeping_index("factorial", 4), "factorial");
}
