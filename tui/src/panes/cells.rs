//! The rows of one segment or frame: its outline, filled in with the values of the moment.

use quadrille_vm::view::{CellView, FrameView, Target};
use quadrille_vm::{
    Addr, Cell, FrameId, FunctionId, Kind, Partition, Segment, Shape, Value, excerpt,
};

use super::{PaneRow, View};
use crate::folds::Fold;
use crate::marks::cell_range;
use crate::outline::{Group, Item, Outline};
use crate::text::{Text, digits};
use crate::theme;

/// From this width on, values stand in a column near their names, and there is room for remarks.
const WIDE: usize = 40;

pub struct Cells<'a> {
    view: View<'a>,
    segment: Segment,
    frame: FrameView<'a>,
    function: FunctionId,
    pub outline: &'a Outline,
}

impl<'a> Cells<'a> {
    pub fn new(view: View<'a>, segment: Segment, frame: FrameId) -> Cells<'a> {
        let frame = view.scene().frame(frame);
        let function = frame.function_id();
        let outline = view.state.folds.outline(segment, function);
        Cells { view, segment, frame, function, outline }
    }

    pub fn row(&self, row: usize, width: usize) -> Option<PaneRow> {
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
        self.view.state.marks.cells().filter(|cell| cell_range(first, len).contains(cell)).last()
    }

    /// The cell that `addr` means here; none for an attribute before `THIS`.
    fn locate(&self, addr: Addr) -> Option<Cell> {
        Some(self.frame.cell(addr)?.cell)
    }

    fn gutter(&self, signs: Text, addr: Addr) -> Text {
        let (map, usage) = (&self.view.program().map, &self.view.state.usage);
        let used = Partition::of(self.segment).filter(|&partition| usage[partition] > 0);
        let highest = used.map(|partition| map.number(partition.at(usage[partition] - 1))).max();
        let width = digits(highest.unwrap_or_default() as usize);
        signs.with(format!("{:>width$} ", map.number(addr)), theme::FAINT)
    }

    fn heading(&self, partition: Partition) -> PaneRow {
        let range = self.frame.partition(partition).range();
        let label = match partition.segment() {
            Segment::Attribute => partition.to_string(),
            _ => partition.label(),
        };
        let place = match self.frame.partition(partition).offset() {
            Some(offset) => format!("offset {offset}"),
            None => format!("{}..{}", range.start, range.end - 1),
        };
        let indent = if self.segment == Segment::Local { "  " } else { " " };
        let body = Text::new(format!("{indent}{label}"), theme::PLAIN.italic());
        PaneRow { body: body.with(format!("  {place}"), theme::FAINT), ..PaneRow::default() }
    }

    fn cell(&self, addr: Addr, mut body: Text, width: usize) -> PaneRow {
        let (view, marks, cell) = (self.view, &self.view.state.marks, self.frame.cell(addr));
        let gutter = self.gutter(marks.signs(cell.map(|it| cell_range(it.cell, 1))), addr);
        if cell.is_some_and(|it| view.debugger.is_watched(it.cell)) {
            body.push(theme::BREAKPOINT_SIGN, theme::ERROR);
        }
        let mut value = cell.map(|cell| self.value(cell, width)).unwrap_or_default();
        let value_width = value.width();
        let room = width.saturating_sub(gutter.width() + body.width() + value_width + 1);
        let name = keeping_index(&view.program().name_of(self.function, addr), room);
        body.push(excerpt(&name, width), cell.map_or(theme::FAINT, |it| marks.style(it.cell)));
        let Some(cell) = cell.filter(|_| self.segment != Segment::Constant) else {
            return PaneRow { gutter, body, ..PaneRow::default() };
        };
        if let Some(Target::Element(target)) = cell.target() {
            let arrow = if width < WIDE { "↦" } else { " ↦ " };
            value.push(format!("{arrow}{}", target.name()), theme::ACCENT);
        }
        if width < WIDE {
            return PaneRow { gutter, body, right: value };
        }
        let mut body = body.window(0, width / 2);
        body.pad_to((body.width() + 1).max(22usize.saturating_sub(value_width)));
        body.append(value);
        let remark = match cell.position() {
            _ if cell.cell.addr != addr => format!("is {}", cell.name()),
            Some(position) => format!("cell {position}"),
            None => String::new(),
        };
        let fits = gutter.width() + body.width() + remark.len() < width;
        PaneRow { gutter, body, right: Text::new(if fits { &remark } else { "" }, theme::FAINT) }
    }

    /// `4`, or `0 → 4` if it was just written.
    fn value(&self, cell: CellView<'_>, width: usize) -> Text {
        let (marks, new) = (&self.view.state.marks, cell.text());
        let value = match cell.value() {
            Ok(value) => value,
            Err(absence) if width < WIDE => return Text::new(absence.briefly(), theme::FAINT),
            Err(absence) => return Text::new(absence.words(), theme::FAINT),
        };
        if let Some(named) = cell.referent() {
            let arrow = match named.cell.frame.entry() {
                Some(frame) if width < WIDE => format!("→ {} of {frame}", named.name()),
                _ => new,
            };
            return Text::new(named.text() + " ", marks.style(named.cell))
                .with(arrow, theme::ACCENT);
        }
        let old = marks.old(cell.cell);
        if let Value::Dynamic(dynamic) = value {
            // Its old value may have pointed at a cell that has since moved.
            let style = if old.is_some() { theme::CHANGED } else { theme::PLAIN };
            let mut text = Text::new(self.view.machine().show_slot(dynamic), style);
            if dynamic.address().is_some() {
                text.push(
                    format!(" {}", excerpt(&new, (width / 2).saturating_sub(6).max(4))),
                    theme::ACCENT,
                );
            }
            return text;
        }
        let is_blank = value.bits() == 0 && cell.cell.addr.partition.kind() == Kind::Temporary;
        // Where the optimiser has removed assignments, the cell's old bits may never have been the
        // variable's value.
        let owner = self.view.program().owner(self.function, cell.cell.addr);
        if old.is_some() && owner.is_some_and(|owner| owner.variable.held.is_some()) {
            return Text::new(new, theme::CHANGED);
        }
        match old.map(|old| self.view.literal(old)) {
            // The old value goes if it says nothing, or would push the new one out.
            Some(old) if old == new || old.len() + new.len() + 13 > width => {
                Text::new(new, theme::CHANGED)
            }
            Some(old) => Text::new(old + if width < WIDE { "→" } else { " → " }, theme::FAINT)
                .with(new, theme::CHANGED),
            None => Text::new(new, if is_blank { theme::FAINT } else { theme::PLAIN }),
        }
    }

    fn group(&self, group: Group, open: bool, mut body: Text, width: usize) -> PaneRow {
        let marks = &self.view.state.marks;
        body.push(theme::fold_sign(open), theme::FAINT);
        let first = self.locate(group.first).filter(|_| !open);
        let hidden = first.map(|first| cell_range(first, group.len));
        let in_use = first.and_then(|first| self.in_use(first, group.len));
        let signs = marks.signs(hidden);

        // Folded, it shows the cell in use, or else its first values.
        if let Some(cell) = in_use {
            let index = cell.addr.index - first.map_or(0, |first| first.addr.index);
            return self.cell(group.first.plus(index), body, width);
        }
        body.push(excerpt(&self.title(group), width), theme::PLAIN);
        if first.is_some() {
            body.push(":", theme::FAINT);
            let cells = (0..group.len.min(width as u32))
                .filter_map(|index| self.frame.cell(group.first.plus(index)));
            for cell in cells {
                let text = cell
                    .value()
                    .map_or_else(|absence| absence.briefly().to_owned(), |_| cell.text());
                body.push(format!(" {text}"), theme::FAINT);
            }
        }
        PaneRow { gutter: self.gutter(signs, group.first), body, ..PaneRow::default() }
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
