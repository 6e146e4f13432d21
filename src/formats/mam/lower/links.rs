//! What one chunk of a program leaves for the next: its global registers and its routines.

use quadrille_vm::{Addr, FunctionId, Program};
use rustc_hash::FxHashMap;

/// The cells of the global registers so far, and the locations of the routines, by name.
#[derive(Clone, Debug, Default)]
pub struct Links {
    pub(super) globals: SymbolTable<Addr>,
    pub(super) locations: SymbolTable<u32>,
    /// The number of each routine's function, by the name that the source gives it.
    routines: SymbolTable<usize>,
}

impl Links {
    /// Forgets what `program` has dropped. Lowering starts with this, so nobody need rewind.
    pub(super) fn follow(&mut self, program: &Program) {
        self.globals.trim(|cell| cell.index < program.cell_count(FunctionId::TOP, cell.partition));
        self.locations.trim(|index| (index as usize) < program.locations().len());
        self.routines.trim(|function| function < program.functions().len());
    }

    /// A name for the routine that becomes `function`: `name`, or `name~2` for the second of that name.
    pub(super) fn distinct_name(&mut self, name: &str, function: usize) -> String {
        self.routines.add(name, function);
        match self.routines.meanings[name].len() {
            1 => name.to_owned(),
            count => format!("{name}~{count}"),
        }
    }
}

/// Names, in which a later one hides an earlier one until it is dropped.
#[derive(Clone, Debug)]
pub(super) struct SymbolTable<T> {
    meanings: FxHashMap<String, Vec<T>>,
    order: Vec<(String, T)>,
}

impl<T> Default for SymbolTable<T> {
    fn default() -> Self {
        SymbolTable { meanings: FxHashMap::default(), order: Vec::new() }
    }
}

impl<T: Copy> SymbolTable<T> {
    pub fn get(&self, name: &str) -> Option<T> {
        self.meanings.get(name)?.last().copied()
    }

    pub fn add(&mut self, name: &str, meaning: T) {
        self.meanings.entry(name.to_owned()).or_default().push(meaning);
        self.order.push((name.to_owned(), meaning));
    }

    /// Drops the latest names, back to the first that still `exists`.
    fn trim(&mut self, exists: impl Fn(T) -> bool) {
        while let Some((name, _)) = self.order.pop_if(|(_, meaning)| !exists(*meaning)) {
            self.meanings.get_mut(&name).and_then(Vec::pop);
        }
    }
}
