//! The table of the heap: a few rows for each cell, one for each slot.

use std::collections::{BTreeSet, VecDeque};

use quadrille_vm::{Content, Dynamic, HeapCell, Machine, Tags, Value, excerpt};

use super::sheet::{Entry, Line, Place, Row, Side, Table, Worth, ends, folded};

/// How many cells are shown.
const CELLS: usize = 40;
/// How many slots of one cell.
const SLOTS: usize = 12;
/// How many characters of a name, or of what a pointer spells.
const SPELLING: usize = 26;

/// The heap, if anything is on it. A large one shows what is nearest to the pointers in `roots`.
pub fn table(machine: &Machine, roots: &[Table]) -> Option<Table> {
    let cells = machine.heap_cells();
    if cells.is_empty() {
        return None;
    }
    let roots = roots.iter().rev().flat_map(Table::rows).filter_map(|row| match row.target {
        Some(Place::Heap(address)) => Some(address),
        _ => None,
    });
    let shown = nearest(machine, &cells, roots.collect());
    let lines = folded(cells.len(), shown, "cell", |at| lines(machine, cells[at]));
    let garbage = cells.iter().filter(|cell| !cell.is_live).count();
    let title = format!("Heap ({} live, {garbage} garbage)", cells.len() - garbage);
    Some(Table::new(&title, Side::Heap, &["address", "slot", "value"], lines))
}

/// Which of `cells` to show: breadth first from `pending`, and then the newest.
fn nearest(machine: &Machine, cells: &[HeapCell], mut pending: VecDeque<usize>) -> BTreeSet<usize> {
    let mut shown = BTreeSet::new();
    while let Some(address) = pending.pop_front().filter(|_| shown.len() < CELLS * 3 / 4) {
        if let Ok(at) = cells.binary_search_by_key(&address, |cell| cell.address)
            && shown.insert(at)
        {
            let slots = machine.slots(cells[at].pointer()).take(SLOTS);
            pending.extend(slots.filter_map(Dynamic::address));
        }
    }
    let newest = (0..cells.len()).rev().filter(|at| !shown.contains(at));
    let newest: Vec<_> = newest.take(CELLS - shown.len()).collect();
    shown.extend(newest);
    shown
}

/// A row with no labels yet, for what a register or a slot holds.
pub fn slot(machine: &Machine, value: Dynamic, worth: Worth) -> Row {
    let given = |worth| Some(Entry::Given(machine.show_slot(value), worth));
    match value.content() {
        Content::Pointer(address) => Row {
            value: given(Worth::Nothing),
            beyond: excerpt(&machine.show_value(Value::Dynamic(value)), SPELLING),
            target: Some(Place::Heap(address)),
            ..Row::default()
        },
        Content::Location(_) => Row { value: given(Worth::Nothing), ..Row::default() },
        _ => Row { value: given(worth), ..Row::default() },
    }
}

fn lines(machine: &Machine, cell: HeapCell) -> Vec<Line> {
    let slots: Vec<_> = machine.slots(cell.pointer()).collect();
    let worth = if cell.is_live { Worth::Variable } else { Worth::Temporary };
    let row = |name: &str, value, target| Row {
        labels: vec![String::new(), excerpt(name, SPELLING)],
        value,
        target,
        continues: true,
        is_dead: !cell.is_live,
        ..Row::default()
    };
    let given = |text, worth| Some(Entry::Given(text, worth));
    let tag = tag(machine, &slots);
    let mut lines = match tag {
        // A box is not worth two rows.
        Some((Tags::INT | Tags::CHAR, name)) if slots.len() == 2 => {
            let literal = excerpt(&machine.show_value(Value::Dynamic(cell.pointer())), SPELLING);
            vec![Line::Row(row(name, given(literal, worth), None))]
        }
        _ if slots.is_empty() => {
            vec![Line::Row(row("none", given(String::new(), Worth::Nothing), None))]
        }
        _ => folded(slots.len(), ends(slots.len(), SLOTS), "slot", |at| {
            let Row { value, target, .. } = slot(machine, slots[at], worth);
            [Line::Row(match (tag, at) {
                (Some((_, name)), 0) => {
                    row("tag", given(excerpt(name, SPELLING), Worth::Nothing), None)
                }
                (Some((Tags::CLOSURE, _)), 1) => row("code", value, target),
                (Some((Tags::CLOSURE, _)), _) => {
                    row(capture(machine, slots[1], at - 2).unwrap_or("captured"), value, target)
                }
                _ => row(&format!("[{at}]"), value, target),
            })]
        }),
    };
    if let Some(Line::Row(first)) = lines.first_mut() {
        first.labels[0] = cell.address.to_string();
        (first.place, first.continues) = (Some(Place::Heap(cell.address)), false);
        first.remark = if cell.is_live { "" } else { "garbage" }.to_owned();
    }
    lines
}

/// The tag in the first of `slots`, and its name.
fn tag<'a>(machine: &'a Machine, slots: &[Dynamic]) -> Option<(u32, &'a str)> {
    let Content::Int(tag) = slots.first()?.content() else { return None };
    Some((tag.try_into().ok()?, machine.program().tags.as_ref()?.name(tag)?))
}

/// The name of the value number `index` that a closure of `code` holds.
fn capture(machine: &Machine, code: Dynamic, index: usize) -> Option<&str> {
    let (Content::Location(location), program) = (code.content(), machine.program()) else {
        return None;
    };
    let routine = program.origin(program.locations().get(location)?.quad).function;
    program.function(routine).captures.get(index).map(String::as_str)
}
