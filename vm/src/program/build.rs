//! Adding to a program, and dropping what was added.

use std::sync::Arc;

use super::{
    Function, FunctionId, Location, Origin, Program, Quad, QuadId, TextId, Variable, Variables,
};
use crate::{Addr, Counts, FileId, MemoryMap, Partition, Segment, SourceFile, Value};

/// How large a program was at some moment, so that what came later can be dropped.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Mark {
    pub(crate) quads: usize,
    pub(crate) functions: usize,
    pub(crate) cells: Counts,
    pub(crate) replacements: usize,
    pub(crate) map: MemoryMap,
    files: usize,
    texts: usize,
    tags: Option<usize>,
    pub(crate) locations: usize,
    globals: usize,
}

impl Mark {
    /// The first quad added after this moment.
    pub fn next_quad(&self) -> QuadId {
        QuadId(self.quads as u32)
    }

    /// The first function added after this moment.
    pub fn next_function(&self) -> FunctionId {
        FunctionId(self.functions as u32)
    }

    /// Whether the global or constant cell at `addr` existed.
    pub fn had(&self, addr: Addr) -> bool {
        addr.index < self.cells[addr.partition]
    }

    /// How many global variables there were.
    pub fn globals(&self) -> usize {
        self.globals
    }
}

/// The identity of a program's sealed part. Clones share it, and it is renewed whenever that part
/// changes, so a machine can tell in constant time that a program is the one that it verified.
/// It plays no part in `==`.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Seal(Arc<()>);

impl Seal {
    pub fn is(&self, other: &Seal) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

/// The methods that end in `_mut` panic on a sealed part.
impl Program {
    /// Adds a source file.
    pub fn add_file(&mut self, file: SourceFile) -> FileId {
        self.files.push(file);
        FileId(self.files.len() as u32 - 1)
    }

    /// The number that the next quad will get.
    pub fn next_quad(&self) -> QuadId {
        QuadId(self.quads.len() as u32)
    }

    /// Makes room for so many more quads, which spares a large program the slack of doubling.
    #[doc(hidden)]
    pub fn reserve_quads(&mut self, count: usize) {
        self.quads.reserve(count);
        self.origins.reserve(count);
    }

    /// Adds a quad.
    pub fn push(&mut self, quad: Quad, origin: Origin) -> QuadId {
        let id = self.next_quad();
        self.quads.push(quad);
        self.origins.push(origin);
        id
    }

    /// A quad, for filling in its target.
    pub fn quad_mut(&mut self, id: QuadId) -> &mut Quad {
        assert!(id.index() >= self.sealed.quads, "quad {} is sealed", id.0);
        &mut self.quads[id.index()]
    }

    /// Adds a row to the directory.
    pub fn add_function(&mut self, function: Function) -> FunctionId {
        let id = FunctionId(self.functions.len() as u32);
        self.functions.push(function);
        self.callees.push(id);
        id
    }

    /// A row of the directory, for completing it.
    pub fn function_mut(&mut self, id: FunctionId) -> &mut Function {
        // The main program's row is always there, and is open until it has quads.
        let is_open = id.index() >= self.sealed.functions || self.sealed.quads == 0;
        assert!(is_open, "function {} is sealed", id.0);
        &mut self.functions[id.index()]
    }

    /// Makes every call that reaches `old` reach `new`, which has the same parameters and result.
    pub fn replace_function(&mut self, old: FunctionId, new: FunctionId) {
        let old = self.callee(old);
        for (id, callee) in
            self.callees.iter_mut().enumerate().filter(|(_, callee)| **callee == old)
        {
            self.replacements.push((FunctionId(id as u32), old));
            *callee = new;
        }
    }

    /// Makes sure that the global `partition` has at least `cells` cells.
    pub fn cover_globals(&mut self, partition: Partition, cells: u32) {
        self.global_cells.cover(partition, cells);
    }

    /// Gives `function` so many cells of one of its own partitions. A machine refuses a chunk that
    /// leaves fewer globals than there were.
    pub fn set_cell_count(&mut self, function: FunctionId, partition: Partition, cells: u32) {
        match partition.segment() {
            Segment::Global => self.global_cells[partition] = cells,
            _ => self.function_mut(function).cells[partition] = cells,
        }
    }

    /// [`Program::variables`], for adding to them.
    pub fn variables_mut(&mut self, function: FunctionId) -> &mut Variables {
        match function {
            FunctionId::TOP => &mut self.globals,
            _ => &mut self.function_mut(function).variables,
        }
    }

    /// A copy of all but the quads, to put other quads in.
    pub fn without_quads(&self) -> Program {
        Program {
            name: self.name.clone(),
            dialect: self.dialect.clone(),
            quads: Vec::new(),
            origins: Vec::new(),
            functions: self.functions.clone(),
            callees: self.callees.clone(),
            replacements: self.replacements.clone(),
            globals: self.globals.clone(),
            constants: self.constants.clone(),
            strings: self.strings.clone(),
            texts: self.texts.clone(),
            locations: Vec::new(),
            byte_stack: self.byte_stack.clone(),
            tags: self.tags.clone(),
            files: self.files.clone(),
            sealed: Mark::default(),
            seal: Seal::default(),
            ..*self
        }
    }

    /// Names some global cells.
    pub fn add_global(&mut self, variable: Variable) {
        self.globals.push(variable);
    }

    /// The address of `value`, which takes a new cell unless it is among the constants already.
    pub fn intern(&mut self, value: Value) -> Addr {
        self.constants.find(value).unwrap_or_else(|| self.constants.push(value))
    }

    /// Gives `value` the next constant cell of its type, even if it has one: object files may.
    pub fn add_constant(&mut self, value: Value) -> Addr {
        self.constants.push(value)
    }

    /// Adds a string.
    pub fn add_text(&mut self, text: impl Into<String>) -> TextId {
        self.texts.push(text.into());
        TextId(self.texts.len() as u32 - 1)
    }

    /// Adds a location, and gives its index.
    pub fn add_location(&mut self, location: Location) -> u32 {
        self.locations.push(location);
        self.locations.len() as u32 - 1
    }

    /// The program's present size.
    pub fn mark(&self) -> Mark {
        let mut cells = self.global_cells;
        Partition::of(Segment::Constant).for_each(|p| cells[p] = self.constants.count(p));
        Mark {
            quads: self.quads.len(),
            functions: self.functions.len(),
            cells,
            replacements: self.replacements.len(),
            map: self.map,
            files: self.files.len(),
            texts: self.texts.len(),
            tags: self.tags.as_ref().map(|tags| tags.names.len()),
            locations: self.locations.len(),
            globals: self.globals.len(),
        }
    }

    /// Seals all that it has now.
    pub(crate) fn seal_all(&mut self) {
        (self.sealed, self.seal) = (self.mark(), Seal::default());
    }

    /// Drops all that was added since `mark`, and seals the rest.
    pub(crate) fn truncate(&mut self, mark: &Mark) {
        for (id, callee) in self.replacements.drain(mark.replacements..).rev() {
            self.callees[id.index()] = callee;
        }
        self.quads.truncate(mark.quads);
        self.origins.truncate(mark.quads);
        // The main program's row always stays.
        self.functions.truncate(mark.functions.max(1));
        self.callees.truncate(mark.functions.max(1));
        Partition::of(Segment::Global).for_each(|p| self.global_cells[p] = mark.cells[p]);
        self.globals.truncate(mark.globals.min(self.globals.len()));
        self.constants.truncate(&mark.cells);
        self.texts.truncate(mark.texts);
        self.tags = self.tags.take().zip(mark.tags).map(|(mut tags, names)| {
            tags.names.truncate(names);
            tags
        });
        self.locations.truncate(mark.locations);
        self.files.truncate(mark.files);
        self.map = mark.map;
        self.seal_all();
    }
}
