//! A compiled program: quads, the function directory, constants, and the way back to the source.
//!
//! Invariant: a program only grows at its end. Once a machine has verified and decoded a part, that
//! part is *sealed*, and only the machine can drop it again.

mod bytes;
mod constants;
mod dialect;
mod fields;
mod function;
mod operator;
mod quad;
mod tags;
mod verify;

use std::fmt;

pub use bytes::{ByteStack, Width};
pub use dialect::Dialect;
pub use fields::{Field, Notation};
pub use function::{Function, Owner, Role, Shape, Variable, Variables};
pub use operator::BinaryOp;
pub use quad::{ATTRIBUTE_TYPES, Format, Operand, Quad};
pub use tags::Tags;
pub use verify::{OpenCalls, VerifyError};

use crate::{Addr, Counts, FileId, MemoryMap, Partition, Segment, SourceFile, Span, Value};
use constants::Constants;

/// A quad's number, from 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct QuadId(pub u32);

impl QuadId {
    /// For indexing a list with an entry for each quad.
    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// The quad after this one.
    pub fn next(self) -> QuadId {
        QuadId(self.0 + 1)
    }
}

impl fmt::Display for QuadId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// A row's number in the function directory.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FunctionId(pub u32);

impl FunctionId {
    /// The code outside all functions. It has no frame: its variables and temporaries are global.
    pub const TOP: FunctionId = FunctionId(0);

    /// Where its own cells are: among the globals for the main program, or else in its frame.
    pub fn segment(self) -> Segment {
        if self == FunctionId::TOP { Segment::Global } else { Segment::Local }
    }

    /// For indexing a list with an entry for each function.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A string's number. Strings take no address.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TextId(pub u32);

/// Where a quad came from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Origin {
    /// The very expression or statement that it stands for.
    pub span: Span,
    /// The function in whose frame it runs.
    pub function: FunctionId,
    /// Whether it is the first quad of a statement: where `step` stops.
    pub starts_statement: bool,
    /// The function that it was copied from, if a call of that was inlined.
    pub inlined: Option<FunctionId>,
}

impl Origin {
    /// The origin of a quad that stands where the source put it.
    pub fn new(span: Span, function: FunctionId, starts_statement: bool) -> Origin {
        Origin { span, function, starts_statement, inlined: None }
    }

    /// The function in whose text it is.
    pub fn author(self) -> FunctionId {
        self.inlined.unwrap_or(self.function)
    }
}

/// A place that a jump or a call can reach by a value that is only known in the run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Location {
    /// Its quad.
    pub quad: QuadId,
    /// What its source calls it.
    pub number: u32,
}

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

/// Everything that the machine, the debugger and the back end know of a program.
/// A run starts at quad 0, in [`FunctionId::TOP`].
#[derive(Clone, Debug, PartialEq)]
pub struct Program {
    /// The name that the program gives itself.
    pub name: String,
    /// The habits of its language.
    pub dialect: Dialect,
    /// The numbers of its addresses. Whoever adds cells makes room for them here.
    pub map: MemoryMap,
    /// Whether each pointer is an array's base plus a checked index, and each receiver an object, as
    /// in compiled source. In object code they may lead to any cell of their partition.
    pub pointers_stay_in_arrays: bool,
    /// The stack that it keeps in byte memory, if it is such object code.
    pub byte_stack: Option<ByteStack>,
    /// What the tags of its heap cells mean, if it has them. A chunk may add names.
    pub tags: Option<Tags>,
    /// Whether each heap cell keeps the count of those made before it, which is how a pointer prints.
    pub numbers_cells: bool,
    quads: Vec<Quad>,
    origins: Vec<Origin>,
    functions: Vec<Function>,
    /// For each function, the one that a call of it reaches.
    callees: Vec<FunctionId>,
    /// Each change to `callees`, with the entry it had before.
    replacements: Vec<(FunctionId, FunctionId)>,
    global_cells: Counts,
    globals: Variables,
    constants: Constants,
    texts: Vec<String>,
    locations: Vec<Location>,
    files: Vec<SourceFile>,
    pub(crate) sealed: Mark,
}

impl Program {
    /// A program with no quads, whose directory holds only [`FunctionId::TOP`].
    pub fn new(map: MemoryMap) -> Program {
        Program {
            name: String::new(),
            dialect: Dialect::default(),
            map,
            pointers_stay_in_arrays: false,
            byte_stack: None,
            tags: None,
            numbers_cells: false,
            locations: Vec::new(),
            quads: Vec::new(),
            origins: Vec::new(),
            functions: vec![Function::new("program", Span::default())],
            callees: vec![FunctionId::TOP],
            replacements: Vec::new(),
            global_cells: Counts::default(),
            globals: Variables::default(),
            constants: Constants::default(),
            texts: Vec::new(),
            files: Vec::new(),
            sealed: Mark::default(),
        }
    }

    /// The quads, in order.
    pub fn quads(&self) -> &[Quad] {
        &self.quads
    }

    /// The number of every quad, in order.
    pub fn quad_ids(&self) -> impl DoubleEndedIterator<Item = QuadId> + use<> {
        (0..self.quads.len() as u32).map(QuadId)
    }

    /// One quad.
    #[inline]
    pub fn quad(&self, id: QuadId) -> Quad {
        self.quads[id.index()]
    }

    /// Where a quad came from.
    #[inline]
    pub fn origin(&self, id: QuadId) -> Origin {
        self.origins[id.index()]
    }

    /// The function directory, with each row's number.
    pub fn functions(&self) -> impl ExactSizeIterator<Item = (FunctionId, &Function)> {
        self.functions.iter().enumerate().map(|(id, function)| (FunctionId(id as u32), function))
    }

    /// One row of the directory.
    pub fn function(&self, id: FunctionId) -> &Function {
        &self.functions[id.index()]
    }

    /// The function that a call of `id` reaches: `id`, unless it has been replaced.
    pub fn callee(&self, id: FunctionId) -> FunctionId {
        self.callees[id.index()]
    }

    /// The global variables.
    pub fn globals(&self) -> &Variables {
        &self.globals
    }

    /// How many cells of `partition` the quads of `function` can reach.
    pub fn cell_count(&self, function: FunctionId, partition: Partition) -> u32 {
        match partition.segment() {
            Segment::Global => self.global_cells[partition],
            Segment::Constant => self.constants.count(partition),
            Segment::Local | Segment::Attribute => self.function(function).cells[partition],
        }
    }

    /// How many cells of each partition are in use; for locals, in the largest frame.
    pub fn usage(&self) -> Counts {
        let mut usage = Counts::default();
        for (function, _) in self.functions() {
            Partition::all().for_each(|p| usage.cover(p, self.cell_count(function, p)));
        }
        usage
    }

    /// The value at `addr`, if that is a constant.
    #[inline]
    pub fn constant(&self, addr: Addr) -> Option<Value> {
        self.constants.get(addr)
    }

    /// The address of `value`, if it is among the constants.
    pub fn find_constant(&self, value: Value) -> Option<Addr> {
        self.constants.find(value)
    }

    /// A string.
    pub fn text(&self, id: TextId) -> &str {
        &self.texts[id.0 as usize]
    }

    /// The places that an indirect jump or call can reach. Values name them by their index here.
    pub fn locations(&self) -> &[Location] {
        &self.locations
    }

    /// The source files; a [`FileId`] is an index here.
    pub fn files(&self) -> &[SourceFile] {
        &self.files
    }

    /// The file that holds `span`.
    pub fn file(&self, span: Span) -> &SourceFile {
        &self.files[span.file.0 as usize]
    }

    /// The line on which `span` starts.
    pub fn line(&self, span: Span) -> u32 {
        self.file(span).line_of(span.start)
    }

    /// `FILE:LINE` for `span`.
    pub fn location(&self, span: Span) -> String {
        format!("{}:{}", crate::printable(self.file(span).name()), self.line(span))
    }
}

/// Building. The methods that end in `_mut` panic on a sealed part.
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

    /// Adds a quad.
    pub fn push(&mut self, quad: Quad, origin: Origin) -> QuadId {
        let id = self.next_quad();
        self.quads.push(quad);
        self.origins.push(origin);
        id
    }

    /// A quad, for filling in its target.
    pub fn quad_mut(&mut self, id: QuadId) -> &mut Quad {
        assert!(id.index() >= self.sealed.quads, "quad {id} is sealed");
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

    /// Gives `function` so many cells of one of its own partitions.
    pub fn set_cell_count(&mut self, function: FunctionId, partition: Partition, cells: u32) {
        match partition.segment() {
            Segment::Global => self.global_cells[partition] = cells,
            _ => self.function_mut(function).cells[partition] = cells,
        }
    }

    /// The variables of `function`, or for the main program the globals.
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
            texts: self.texts.clone(),
            locations: Vec::new(),
            byte_stack: self.byte_stack.clone(),
            tags: self.tags.clone(),
            files: self.files.clone(),
            sealed: Mark::default(),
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

    /// Drops all that was added since `mark`.
    pub(crate) fn truncate(&mut self, mark: &Mark) {
        for (id, callee) in self.replacements.drain(mark.replacements..).rev() {
            self.callees[id.index()] = callee;
        }
        self.quads.truncate(mark.quads);
        self.origins.truncate(mark.quads);
        self.functions.truncate(mark.functions);
        self.callees.truncate(mark.functions);
        Partition::of(Segment::Global).for_each(|p| self.global_cells[p] = mark.cells[p]);
        self.globals.truncate(mark.globals);
        self.constants.truncate(&mark.cells);
        self.texts.truncate(mark.texts);
        self.tags = self.tags.take().zip(mark.tags).map(|(mut tags, names)| {
            tags.names.truncate(names);
            tags
        });
        self.locations.truncate(mark.locations);
        self.files.truncate(mark.files);
        self.map = mark.map;
        self.sealed = *mark;
    }
}
