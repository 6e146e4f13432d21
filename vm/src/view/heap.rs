//! The heap: which cells are on it, which are worth showing, and what their slots are called.

use std::collections::{BTreeSet, VecDeque};

use super::Scene;
use crate::{Content, Dynamic, HeapCell, Tags, Value};

/// What a walk over the whole heap found. Make it once for a moment, and not for each row.
#[derive(Default)]
pub struct HeapView {
    /// In order of address.
    pub cells: Vec<HeapCell>,
    /// How many of them nothing leads to.
    pub garbage: usize,
}

impl HeapView {
    /// The place among [`HeapView::cells`] of the one at `address`.
    pub fn row_of(&self, address: usize) -> Option<usize> {
        self.cells.binary_search_by_key(&address, |cell| cell.address).ok()
    }
}

/// A slot of a heap cell.
#[non_exhaustive]
pub struct SlotView {
    /// What it is for: `tag`, `code`, the name of a captured variable, or `[2]`.
    pub name: String,
    /// What is in it, without following that: `5`, `Cons`, `→12`.
    pub text: String,
    /// Whether that is one of the program's own values, and not a tag, a pointer or code.
    pub is_data: bool,
    /// The address of the cell that it points at.
    pub target: Option<usize>,
}

impl Scene<'_> {
    /// Walks the whole heap.
    pub fn heap(self) -> HeapView {
        let cells = self.machine.heap_cells();
        HeapView { garbage: cells.iter().filter(|cell| !cell.is_live).count(), cells }
    }

    /// [`Scene::heap`], if the walk is quick: if there are at most `most` words, and as many frames.
    pub fn small_heap(self, most: usize) -> Option<HeapView> {
        let is_large =
            self.machine.heap_cell(pointer(most)).is_some() || self.frames().len() > most;
        (!is_large).then(|| self.heap())
    }

    /// The addresses of the `most` cells that are nearest to `roots`, breadth first.
    pub fn nearest_on_heap(
        self,
        roots: impl Iterator<Item = usize>,
        most: usize,
    ) -> BTreeSet<usize> {
        let (mut nearest, mut pending) = (BTreeSet::new(), VecDeque::from_iter(roots));
        while nearest.len() < most
            && let Some(address) = pending.pop_front()
        {
            if nearest.insert(address) {
                pending.extend(self.heap_targets(address).take(most));
            }
        }
        nearest
    }

    /// The addresses that the slots of the cell at `address` point at.
    pub fn heap_targets(self, address: usize) -> impl Iterator<Item = usize> {
        let slots = self.machine.slots(pointer(address));
        slots.filter_map(move |slot| Some(self.machine.heap_cell(slot)?.address))
    }

    /// The slots of the cell at `address`, on one line: `[Cons →4 →7]`.
    pub fn heap_cell(self, address: usize) -> String {
        self.machine.show_heap_cell(HeapCell { address, is_live: true })
    }

    /// The cell at `address` with all that it leads to: `Cons 1 Nil`.
    pub fn heap_value(self, address: usize) -> String {
        self.machine.show_value(Value::Dynamic(pointer(address)))
    }

    /// How many rows show the cell at `address`. A boxed integer or character takes only one.
    pub fn slot_count(self, address: usize) -> usize {
        match (self.tag(address), self.machine.slots(pointer(address)).len()) {
            (Some((Tags::INT | Tags::CHAR, _)), 2) => 1,
            (_, count) => count,
        }
    }

    /// Row number `at` of those.
    pub fn slot(self, address: usize, at: usize) -> SlotView {
        let mut slots = self.machine.slots(pointer(address));
        let (count, value) = (slots.len(), slots.nth(at).unwrap_or_default());
        let data = |name: &str| SlotView {
            name: name.to_owned(),
            text: self.machine.show_slot(value),
            is_data: self.machine.integer(value).is_some(),
            target: self.machine.heap_cell(value).map(|cell| cell.address),
        };
        match (self.tag(address), at) {
            (Some((Tags::INT | Tags::CHAR, name)), _) if count == 2 => {
                SlotView { text: self.heap_value(address), ..data(name) }
            }
            (Some((_, name)), 0) => {
                SlotView { text: name.to_owned(), is_data: false, ..data("tag") }
            }
            (Some((Tags::CLOSURE, _)), 1) => data("code"),
            (Some((Tags::CLOSURE, _)), _) => {
                let code = self.machine.slots(pointer(address)).nth(1);
                let routine = code.and_then(|code| self.machine.routine(code));
                data(
                    routine
                        .and_then(|routine| routine.captures.get(at - 2))
                        .map_or("captured", String::as_str),
                )
            }
            _ => data(&format!("[{at}]")),
        }
    }
}

impl<'a> Scene<'a> {
    /// The tag in the first slot of the cell at `address`, and its name.
    fn tag(self, address: usize) -> Option<(u32, &'a str)> {
        let Content::Int(tag) = self.machine.slots(pointer(address)).next()?.content() else {
            return None;
        };
        Some((tag.try_into().ok()?, self.program().tags.as_ref()?.name(tag)?))
    }
}

fn pointer(address: usize) -> Dynamic {
    HeapCell { address, is_live: true }.pointer()
}
