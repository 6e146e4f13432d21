//! The tables of stacks: the machine's two, that of stack code, and the executable's frame.

use std::collections::BTreeSet;

use quadrille_vm::view::{FrameView, Scene};
use quadrille_vm::{Cell, Debugger, FrameId, StackItem, Width, excerpt};

use super::cells::{Cells, FRAMES, NAME, PARTITION};
use super::sheet::{Anchor, Entry, Fold, Given, Row, Table, TableKind, TableLine, Worth, ends};
use crate::class::{Locale, words};

pub fn function_name(frame: FrameView<'_>) -> String {
    excerpt(&frame.function().name, NAME)
}

fn stack_row(labels: impl Into<Vec<String>>, is_top: bool, locale: Locale) -> Row {
    let remark = if is_top { locale.say(words::TOP) } else { "" };
    Row { remark: remark.to_owned(), ..Row::of(labels) }
}

/// A call returns to a quad if the sheet `has_quads`, and otherwise to a line.
pub fn context_stack(scene: Scene<'_>, locale: Locale, has_quads: bool) -> Table {
    let (machine, program, calls) = (scene.machine(), scene.program(), scene.machine().depth());
    let lines = Fold::FRAMES.lines(locale, calls, ends(calls, FRAMES), |below| {
        let (frame, call) = (scene.context(below), machine.pc_at(below));
        let back = if has_quads {
            format!("{} {}", locale.say(words::QUAD), program.quad_number(call.next()))
        } else {
            format!("{} {}", locale.say(words::LINE), program.line(program.origin(call).span))
        };
        let labels = [frame.entry().to_string(), function_name(frame), back];
        [TableLine::Row(stack_row(labels, below + 1 == calls, locale))]
    });
    let headings = [words::FRAME, words::FUNCTION, words::RETURNS_TO];
    Table::new(locale, locale.say(words::CONTEXT_STACK), TableKind::Aside, &headings, lines)
}

/// A line for each frame that is shown, with notes for the others.
fn by_frame<'a>(
    cells: &Cells<'a>,
    mut row: impl FnMut(FrameView<'a>, bool) -> Row,
) -> Vec<TableLine> {
    let count = cells.scene.frames().len();
    let entries = cells.frames().into_iter().map(|frame| frame.0 as usize - 1);
    Fold::FRAMES.lines(cells.locale, count, entries, |entry| {
        [TableLine::Row(row(cells.scene.frame(FrameId(entry as u32 + 1)), entry + 1 == count))]
    })
}

/// The offset stack, with a row for each frame and a column for each type.
pub fn offset_stack(cells: &Cells<'_>) -> Table {
    let (locale, partitions) = (cells.locale, cells.scene.offset_partitions());
    let lines = by_frame(cells, |frame, is_top| {
        let offsets = partitions.iter().filter_map(|&it| frame.partition(it).offset());
        let labels = [frame.entry()].into_iter().chain(offsets).map(|it| it.to_string());
        stack_row(Vec::from_iter(labels), is_top, locale)
    });
    let title = locale.say(words::OFFSET_STACK);
    let mut table = Table::new(locale, title, TableKind::Aside, &[words::FRAME], lines);
    table.headings.extend(partitions.iter().map(|partition| locale.reword(&partition.label())));
    table
}

/// The offset stack in the order of the local segment, each offset with an arrow to its cell.
pub fn offsets_into_segment(cells: &Cells<'_>) -> Table {
    let (locale, mut lines) = (cells.locale, Vec::new());
    for partition in cells.scene.offset_partitions() {
        let mut label = locale.reword(&partition.label());
        lines.extend(by_frame(cells, |frame, is_top| {
            let (label, view) = (std::mem::take(&mut label), frame.partition(partition));
            let name = format!("{} {}", frame.entry(), function_name(frame));
            let offset = view.offset().unwrap_or_default().to_string();
            Row {
                target: Some(Anchor::Cell(Cell::new(frame.id, partition.at(0)))),
                continues: label.is_empty(),
                ..stack_row([label, name, offset], is_top, locale)
            }
        }));
    }
    let headings = [words::TYPE, words::FRAME, words::OFFSET];
    Table::new(locale, locale.say(words::OFFSET_STACK), TableKind::Cells, &headings, lines)
}

/// The stack that stack code keeps in byte memory.
pub fn byte_stack(scene: Scene<'_>, locale: Locale) -> Option<Table> {
    scene.program().byte_stack.as_ref()?;
    let items = scene.machine().byte_stack();
    let wanted = (0..items.len()).filter(|&at| !items[at].pointers.is_empty());
    let shown: BTreeSet<_> = ends(items.len(), PARTITION).chain(wanted).collect();
    let lines = Fold::ROWS
        .lines(locale, items.len(), shown, |at| [TableLine::Row(byte_row(&items[at], locale))]);
    let headings = [words::ADDRESS, words::SIZE, words::VALUE];
    Some(Table::new(locale, locale.say(words::BYTE_STACK), TableKind::Pointee, &headings, lines))
}

fn byte_row(item: &StackItem, locale: Locale) -> Row {
    let size = if item.width == Width::Word { words::WORD } else { words::BYTE };
    let worth = if item.value == 0 { Worth::Zero } else { Worth::Variable };
    let value = if item.is_free {
        Entry::Label(locale.say(words::FREE).to_owned())
    } else {
        Entry::given(item.value.to_string(), worth)
    };
    Row {
        values: vec![value],
        remark: Vec::from_iter(item.pointers.iter().map(|name| format!("← {name}"))).join(" "),
        places: vec![Some(Anchor::Byte(item.address))],
        is_dead: item.is_free,
        ..Row::of([item.address.to_string(), locale.say(size).to_owned()])
    }
}

/// The selected call as the executable lays it out. A value is asked for here only if none of the
/// `others` has its cell.
pub fn native_frame(debugger: &Debugger, cells: &Cells<'_>, others: &[Table]) -> Table {
    let (locale, scene) = (cells.locale, cells.scene);
    let rows = others.iter().flat_map(Table::rows);
    let mut seen: BTreeSet<_> = rows.flat_map(|row| row.places.iter().flatten().copied()).collect();
    let mut slots = Vec::new();
    let frame = debugger.native_frame();
    for slot in frame.iter().flatten() {
        if slot.cell.is_some_and(|cell| cells.hidden.contains(&cell)) {
            continue;
        }
        let text = excerpt(&locale.reword(&slot.value), 2 * NAME);
        let (name, value) = match slot.cell.map(|cell| scene.cell(cell)) {
            Some(cell) => {
                let is_new = cell.text() == text && seen.insert(Anchor::Cell(cell.cell));
                let value = match cells.row(cell).values.pop() {
                    Some(Entry::Given(given)) if is_new => Entry::Given(Given { text, ..given }),
                    _ => Entry::given(text, Worth::Nothing),
                };
                (locale.reword_unless_bare(&slot.name), value)
            }
            None => (locale.reword(&slot.name), Entry::Label(text)),
        };
        let labels = [locale.reword(&slot.place), excerpt(&name, NAME)];
        slots.push(TableLine::Row(Row { values: vec![value], ..Row::of(labels) }));
    }
    let shown = ends(slots.len(), PARTITION);
    let mut lines = Fold::ROWS.lines(locale, slots.len(), shown, |at| [slots[at].clone()]);
    lines.extend(frame.err().map(|reason| TableLine::Note(locale.reword(&reason))));
    let title = locale.fill(words::X86_TITLE, &[&function_name(debugger.selected_call())]);
    Table::new(locale, &title, TableKind::Aside, &[words::PLACE, words::NAME, words::VALUE], lines)
}
