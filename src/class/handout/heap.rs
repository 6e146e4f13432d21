//! The table of the heap: a few rows for each cell, one for each slot.

use std::collections::BTreeSet;

use quadrille_vm::view::{Scene, Target};
use quadrille_vm::{HeapCell, excerpt};

use super::cells::Cells;
use super::sheet::{Anchor, Entry, Fold, Row, Table, TableKind, TableLine, Worth, ends};
use crate::class::{Locale, words};

/// How many cells are shown.
const CELLS: usize = 40;
/// How many slots of one cell.
const SLOTS: usize = 12;
/// How many characters of a name, or of what a pointer spells.
pub const SPELLING: usize = 26;

/// The heap. A large one shows what is nearest to the pointers in `roots`, and then its newest cells.
pub fn table(cells: &Cells<'_>, roots: &[Table]) -> Table {
    let (scene, locale, heap) = (cells.scene, cells.locale, cells.scene.heap());
    let count = heap.cells.len();
    let roots = roots.iter().rev().flat_map(Table::rows).filter_map(|row| match row.target {
        Some(Anchor::Heap(address)) => Some(address),
        _ => None,
    });
    let nearest = scene.nearest_on_heap(roots, CELLS * 3 / 4);
    let mut shown: BTreeSet<_> = nearest.iter().filter_map(|&it| heap.row_of(it)).collect();
    let newest = (0..count).rev().filter(|at| !shown.contains(at));
    shown.extend(newest.take(CELLS - shown.len()).collect::<Vec<_>>());
    // Without a remark, a cell that only a hidden one keeps alive would look like garbage.
    let held = cells.hidden.iter().filter_map(|&cell| match scene.cell(cell).target() {
        Some(Target::Heap(address)) if !nearest.contains(&address) => Some(address),
        _ => None,
    });
    let held: BTreeSet<_> = held.collect();
    let lines = Fold::CELLS.lines(locale, count, shown, |at| {
        let cell = heap.cells[at];
        let remark = match (cell.is_live, held.contains(&cell.address)) {
            (false, _) => locale.say(words::GARBAGE),
            (true, true) => locale.say(words::IN_REGISTER),
            (true, false) => "",
        };
        lines(scene, locale, cell, remark)
    });
    let title = locale.fill(words::HEAP_TITLE, &[&(count - heap.garbage), &heap.garbage]);
    Table::new(
        locale,
        &title,
        TableKind::Pointee,
        &[words::ADDRESS, words::SLOT, words::VALUE],
        lines,
    )
}

fn lines(scene: Scene<'_>, locale: Locale, cell: HeapCell, remark: &str) -> Vec<TableLine> {
    let worth = if cell.is_live { Worth::Variable } else { Worth::Temporary };
    let row = |name: &str, text: &str, is_data, target: Option<usize>| {
        let worth = if is_data { worth } else { Worth::Nothing };
        TableLine::Row(Row {
            values: vec![Entry::given(excerpt(text, SPELLING), worth)],
            target: target.map(Anchor::Heap),
            continues: true,
            is_dead: !cell.is_live,
            ..Row::of([String::new(), excerpt(name, SPELLING)])
        })
    };
    let mut lines = match scene.slot_count(cell.address) {
        0 => vec![row(locale.say(words::NO_SLOT), "", false, None)],
        count => Fold::SLOTS.lines(locale, count, ends(count, SLOTS), |at| {
            let slot = scene.slot(cell.address, at);
            // Later slots are named by the program.
            let name = if at < 2 { locale.reword(&slot.name) } else { slot.name };
            [row(&name, &slot.text, slot.is_data, slot.target)]
        }),
    };
    if let Some(TableLine::Row(first)) = lines.first_mut() {
        first.labels[0] = cell.address.to_string();
        (first.places, first.continues) = (vec![Some(Anchor::Heap(cell.address))], false);
        first.remark = remark.to_owned();
    }
    lines
}
