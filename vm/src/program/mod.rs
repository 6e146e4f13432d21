//! A compiled program: quads, the function directory, constants, and the way back to the source.
//!
//! Invariant: a program only grows at its end. Once a machine has verified and decoded a part, that
//! part is *sealed*, and only the machine can drop it again.

mod build;
mod bytes;
mod constants;
mod dialect;
mod fields;
mod function;
mod ids;
mod operator;
mod optimised;
mod quad;
mod strings;
mod tags;
mod verify;

pub use build::Mark;
pub(crate) use build::Seal;
pub use bytes::{ByteStack, Width};
pub use dialect::Dialect;
pub use fields::{Field, Notation};
pub use function::{Function, Owner, Role, Shape, Variable, Variables};
pub use ids::{FunctionId, Location, Origin, QuadId, TextId};
pub use operator::BinaryOp;
pub(crate) use optimised::covers;
pub use optimised::{Assumption, InlinedCall};
pub use quad::{ATTRIBUTE_TYPES, Format, Operand, Quad};
pub use tags::Tags;
pub(crate) use verify::Violation;
pub use verify::{OpenCalls, VerifyError};

use crate::{Addr, Counts, MemoryMap, Partition, Segment, SourceFile, Span, Value};
use constants::Constants;
use strings::Strings;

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
    strings: Strings,
    texts: Vec<String>,
    locations: Vec<Location>,
    files: Vec<SourceFile>,
    /// How much of it is sealed.
    sealed: Mark,
    pub(crate) seal: Seal,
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
            strings: Strings::default(),
            texts: Vec::new(),
            files: Vec::new(),
            sealed: Mark::default(),
            seal: Seal::default(),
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

    /// What the views call quad `id`: a map may count the quads from 1.
    #[doc(hidden)]
    pub fn quad_number(&self, id: QuadId) -> u32 {
        id.0.saturating_add(self.map.first_quad)
    }

    /// The quad that the views call `number`, if there is one.
    #[doc(hidden)]
    pub fn quad_numbered(&self, number: u32) -> Option<QuadId> {
        let id = QuadId(number.checked_sub(self.map.first_quad)?);
        (id < self.next_quad()).then_some(id)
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

    /// The variables of `function`, or for the main program the globals.
    pub fn variables(&self, function: FunctionId) -> &Variables {
        if function == FunctionId::TOP { &self.globals } else { &self.function(function).variables }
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

    /// The source files; a [`crate::FileId`] is an index here.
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
