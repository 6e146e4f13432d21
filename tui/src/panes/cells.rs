//! The rows of one segment or frame: its outline, filled in with the values of the moment.

use std::rc::Rc;

use quadrille_vm::view::{CellView, FrameView, Target};
use quadrille_vm::{Addr, Cell, FrameId, Kind, Partition, Segment, Shape, Value, excerpt};

use super::{PaneRow, View};
use crate::folds::Fold;
use crate::layout::{Job, MOST_ROWS};
use crate::marks::cell_range;
use crate::outline::{Group, Heading, Item, Outline, Subject};
use crate::text::{Text, digits};
use crate::theme;

/// From this width on, values stand in a column near their names, and there is room for remarks.
const WIDE: usize = 40;

pub struct Cells<'a> {
    view: View<'a>,
    frame: FrameView<'a>,
    subject: Subject,
    outline: Rc<Outline>,
}

impl<'a> Cells<'a> {
    /// With a row each for the first `temporaries`. The layout for finding a bug shows none.
    pub fn new(view: View<'a>, segment: Segment, frame: FrameId, temporaries: usize) -> Cells<'a> {
        let frame = view.scene().frame(frame);
        let temporaries =
            (view.state.choice.job != Job::Bug).then_some(temporaries.min(MOST_ROWS) as u32);
        let subject = Subject { segment, function: frame.function_id(), temporaries };
        Cells { view, frame, subject, outline: view.state.folds.outline(view.program(), subject) }
    }

    pub fn rows(&self) -> usize {
        self.outline.rows()
    }

    pub fn row_of(&self, addr: Addr) -> Option<usize> {
        self.outline.row_of(addr)
    }

    pub fn row(&self, row: usize, width: usize) -> Option<PaneRow> {
        let (item, depth) = self.outline.item(row)?;
        let indent = Text::new(" ".repeat(depth * if width < WIDE { 1 } else { 2 }), theme::PLAIN);
        Some(match item {
            Item::Group(heading) => self.group(heading, indent, width),
            Item::Cell(addr) => self.cell(addr, indent, width),
        })
    }

    /// The rows to keep in view. A temporary must not push the program's own variables out.
    pub fn marked_rows(&self) -> impl Iterator<Item = usize> {
        let marked = self
            .view
            .state
            .marks
            .cells()
            .filter(|cell| cell.addr.partition.kind() == Kind::Variable);
        marked.filter_map(|cell| self.outline.row_of(cell.addr))
    }

    /// The group that `row` belongs to, and the row of its heading.
    pub fn fold_at(&self, row: usize) -> Option<(Fold, usize)> {
        let (group, heading) = self.outline.group_at(row)?;
        let Subject { segment, function, .. } = self.subject;
        Some((Fold::Group { segment, function, group }, heading))
    }

    /// The cell that `row` shows. A folded group shows the one in use, if any.
    pub fn cell_at(&self, row: usize) -> Option<Cell> {
        let addr = match self.outline.item(row)?.0 {
            Item::Cell(addr) => addr,
            Item::Group(heading) => self.in_use(heading)?,
        };
        Some(self.frame.cell(addr)?.cell)
    }

    /// Of the cells that a folded group hides, the marked one that matters most.
    fn in_use(&self, heading: &Heading) -> Option<Addr> {
        let hidden = |cell: Cell| {
            heading.runs.iter().find_map(|&(addr, len)| {
                let first = self.frame.cell(addr)?.cell;
                cell_range(first, len)
                    .contains(&cell)
                    .then(|| addr.plus(cell.addr.index - first.addr.index))
            })
        };
        self.view.state.marks.cells().filter(|_| !heading.is_open).filter_map(hidden).last()
    }

    /// The signs, and the address unless the job is to find a bug.
    fn gutter(&self, signs: Text, addr: Option<Addr>) -> Text {
        if self.subject.temporaries.is_none() {
            return signs;
        }
        let (map, usage) = (&self.view.program().map, &self.view.state.usage);
        let used = Partition::of(self.subject.segment).filter(|&partition| usage[partition] > 0);
        let highest = used.map(|partition| map.number(partition.at(usage[partition] - 1))).max();
        let width = digits(highest.unwrap_or_default() as usize);
        let number = addr.map(|addr| map.number(addr).to_string()).unwrap_or_default();
        signs.with(format!("{number:>width$} "), theme::FAINT)
    }

    fn cell(&self, addr: Addr, mut body: Text, width: usize) -> PaneRow {
        let (view, marks, cell) = (self.view, &self.view.state.marks, self.frame.cell(addr));
        let gutter = self.gutter(marks.signs(cell.map(|it| cell_range(it.cell, 1))), Some(addr));
        if cell.is_some_and(|it| view.debugger.is_watched(it.cell)) {
            body.push(theme::BREAKPOINT_SIGN, theme::ERROR);
        }
        let name = view.program().name_of(self.subject.function, addr);
        let style = cell.map_or(theme::FAINT, |it| marks.style(it.cell));
        let Some(cell) = cell.filter(|_| self.subject.segment != Segment::Constant) else {
            return PaneRow {
                gutter,
                body: body.with(excerpt(&name, width), style),
                ..PaneRow::default()
            };
        };
        let mut value = self.value(cell, width);
        // A long value is what gets cut, and not its name.
        let room =
            width.saturating_sub(gutter.width() + body.width() + value.width() + 1).max(width / 3);
        body.push(excerpt(&keeping_index(&name, room), room.max(4)), style);
        let column = 22usize.saturating_sub(value.width());
        if let Some(Target::Element(target)) = cell.target() {
            value.push(
                format!("{}{}", if width < WIDE { "↦" } else { " ↦ " }, target.name()),
                theme::ACCENT,
            );
        }
        if width < WIDE && gutter.width() + body.width() + value.width() + 2 <= width {
            return PaneRow { gutter, body, right: value };
        }
        body.pad_to((body.width() + 1).max(if width < WIDE { 0 } else { column }));
        body.append(value);
        let remark = self.remark(addr, cell);
        let fits = gutter.width() + body.width() + remark.len() + 1 < width;
        PaneRow { gutter, body, right: Text::new(if fits { &remark } else { "" }, theme::FAINT) }
    }

    /// Where the cell at `addr` lies.
    fn remark(&self, addr: Addr, cell: CellView<'_>) -> String {
        if cell.cell.addr != addr {
            return format!("is {}", cell.name());
        }
        if self.subject.temporaries.is_none() {
            return String::new();
        }
        let position = cell.position().map(|position| format!(", cell {position}"));
        addr.partition.label() + &position.unwrap_or_default()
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
            let frame = named
                .cell
                .frame
                .entry()
                .map(|_| format!(" of {}", self.view.frame_label(named.cell.frame)));
            let arrow = format!(" → {}{}", named.name(), frame.unwrap_or_default());
            return Text::new(named.text(), marks.style(named.cell)).with(arrow, theme::ACCENT);
        }
        let old = marks.old(cell.cell);
        if let Value::Dynamic(_) = value {
            // Its old value may have pointed at a cell that has since moved.
            let mut text =
                Text::new(new, if old.is_some() { theme::CHANGED } else { theme::PLAIN });
            if let (Some(Target::Heap(address)), Some(_)) =
                (cell.target(), self.subject.temporaries)
            {
                text.push(format!(" →{address}"), theme::FAINT);
            }
            return text;
        }
        let is_blank = value.bits() == 0 && cell.cell.addr.partition.kind() == Kind::Temporary;
        // Where the optimiser has removed assignments, the cell's old bits may never have been the
        // variable's value.
        let owner = self.view.program().owner(self.subject.function, cell.cell.addr);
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

    fn group(&self, heading: &Heading, mut body: Text, width: usize) -> PaneRow {
        let in_use = self.in_use(heading);
        body.push(theme::fold_sign(heading.is_open), theme::FAINT);
        // The compiler's cells take turns in their one row.
        if let (Group::Temporaries, Some(addr)) = (heading.group, in_use) {
            return self.cell(addr, body, width);
        }
        let marked = in_use.and_then(|addr| self.frame.cell(addr));
        let signs = self.view.state.marks.signs(marked.map(|it| cell_range(it.cell, 1)));
        let (first, style) = match heading.group {
            Group::Array(_) | Group::Object(_) => {
                (heading.runs.first().map(|&(first, _)| first), theme::PLAIN)
            }
            Group::Temporaries | Group::Registers => (None, theme::FAINT),
        };
        let mut gutter = self.gutter(signs.clone(), first);
        body.push(excerpt(&heading.title, width), style);
        if let (Group::Array(first), false) = (heading.group, heading.is_open) {
            let len = heading.runs[0].1;
            // The values say more than the address, which unfolding brings back.
            let needed = body.width() + self.elements(first, len, None, width).width();
            if gutter.width() + needed > width && (width < WIDE || signs.width() + needed <= width)
            {
                gutter = signs;
            }
            let room = width.saturating_sub(gutter.width() + body.width());
            body.append(self.elements(first, len, in_use, room));
        }
        PaneRow { gutter, body, ..PaneRow::default() }
    }

    /// The `len` elements from `first` on, in a row. If the one `in_use` would not be within
    /// `room` columns, they start near it, after its index.
    fn elements(&self, first: Addr, len: u32, in_use: Option<Addr>, room: usize) -> Text {
        let owner = self.view.program().owner(self.subject.function, first);
        let shape = owner.map(|owner| &owner.part.shape);
        let row_length = match shape {
            Some(Shape::Array { sizes, .. }) => sizes.last().copied().unwrap_or(len),
            _ => len,
        };
        let from = |start: u32, end: u32| {
            let mut text = Text::default();
            for (index, cell) in (start..end)
                .take(room)
                .filter_map(|index| Some((index, self.frame.cell(first.plus(index))?)))
            {
                text.push(
                    if index > start && index % row_length == 0 { " | " } else { " " },
                    theme::FAINT,
                );
                let value = cell
                    .value()
                    .map_or_else(|absence| absence.briefly().to_owned(), |_| cell.text());
                let is_new = self.view.state.marks.old(cell.cell).is_some();
                let style = self.view.state.marks.style(cell.cell);
                let style = if style == theme::PLAIN && is_new { theme::CHANGED } else { style };
                text.push(
                    value,
                    if Some(first.plus(index)) == in_use { style.underlined() } else { style },
                );
            }
            text
        };
        match (in_use.map(|addr| addr.index - first.index), shape) {
            (Some(index), Some(shape))
                if from(0, index + 1).width() >= room && from(0, len).width() > room =>
            {
                let mut text = Text::new(format!(" …{}:", shape.subscript(index)), theme::FAINT);
                text.append(from(index, len));
                text
            }
            _ => from(0, len),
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
