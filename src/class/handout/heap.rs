//! The table of the heap: a few rows for each cell, one for each slot.

use std::collections::BTreeSet;

use quadrille_vm::view::Scene;
use quadrille_vm::{HeapCell, excerpt};

use super::sheet::{Anchor, Entry, Row, Side, Table, TableLine, Worth, ends, folded};

/// How many cells are shown.
const CELLS: usize = 40;
/// How many slots of one cell.
const SLOTS: usize = 12;
/// How many characters of a name, or of what a pointer spells.
pub const SPELLING: usize = 26;

/// The heap, if anything is on it. A large one shows what is nearest to the pointers in `roots`,
/// and then its newest cells.
pub fn table(scene: Scene<'_>, roots: &[Table]) -> Option<Table> {
    let heap = scene.heap();
    let count = heap.cells.len();
    if count == 0 {
        return None;
    }
    let roots = roots.iter().rev().flat_map(Table::rows).filter_map(|row| match row.target {
        Some(Anchor::Heap(address)) => Some(address),
        _ => None,
    });
    let nearest = scene.nearest_on_heap(roots, CELLS * 3 / 4).into_iter();
    let mut shown: BTreeSet<_> = nearest.filter_map(|address| heap.row_of(address)).collect();
    let newest = (0..count).rev().filter(|at| !shown.contains(at));
    shown.extend(newest.take(CELLS - shown.len()).collect::<Vec<_>>());
    let lines = folded(count, shown, "cell", |at| lines(scene, heap.cells[at]));
    let title = format!("Heap ({} live, {} garbage)", count - heap.garbage, heap.garbage);
    Some(Table::new(&title, Side::Heap, &["address", "slot", "value"], lines))
}

fn lines(scene: Scene<'_>, cell: HeapCell) -> Vec<TableLine> {
    let worth = if cell.is_live { Worth::Variable } else { Worth::Temporary };
    let row = |name: &str, text: &str, is_data, target: Option<usize>| {
        TableLine::Row(Row {
            labels: vec![String::new(), excerpt(name, SPELLING)],
            value: Some(Entry::Given(
                excerpt(text, SPELLING),
                if is_data { worth } else { Worth::Nothing },
            )),
            target: target.map(Anchor::Heap),
            continues: true,
            is_dead: !cell.is_live,
            ..Row::default()
        })
    };
    let mut lines = match scene.slot_count(cell.address) {
        0 => vec![row("none", "", false, None)],
        count => folded(count, ends(count, SLOTS), "slot", |at| {
            let slot = scene.slot(cell.address, at);
            [row(&slot.name, &slot.text, slot.is_data, slot.target)]
        }),
    };
    if let Some(TableLine::Row(first)) = lines.first_mut() {
        first.labels[0] = cell.address.to_string();
        (first.place, first.continues) = (Some(Anchor::Heap(cell.address)), false);
        first.remark = if cell.is_live { "" } else { "garbage" }.to_owned();
    }
    lines
}
