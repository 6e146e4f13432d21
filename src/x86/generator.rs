//! The walk over a program: a function at a time, and in it a quad at a time.

use std::collections::HashSet;
use std::fmt;

use quadrille_vm::{FileId, FunctionId, Notation, OpenCalls, Program, Quad, QuadId, Span, excerpt};

use super::Options;
use super::assembly::{AsmWriter, Assembly, Stage, emit};
use super::data::DataPool;
use super::dynamic::{Entries, SlowPath, has_heap};
use super::externs::Externs;
use super::failures::FailureStub;
use super::layout::Frame;
use super::optimised::Optimiser;
use super::symbols::Symbols;

/// The last arm of a `match` on an operator, a quad or a type. Those enums are `non_exhaustive` in
/// another crate, so Rust cannot point at a missing case: this names it, and emits nothing.
pub fn unsupported(what: fmt::Arguments) -> ! {
    panic!("the x86-64 back end has no instructions for {what}")
}

/// The quads of each function. The main program's lie around those of the others.
pub fn bodies(program: &Program) -> Vec<Vec<QuadId>> {
    let mut bodies = vec![Vec::new(); program.functions().len()];
    for id in program.quad_ids() {
        bodies[program.origin(id).function.index()].push(id);
    }
    bodies
}

/// The state of one translation. Each of the files beside this one adds the methods for its job.
pub struct Generator<'a> {
    pub program: &'a Program,
    pub options: &'a Options,
    pub open_calls: OpenCalls,
    pub symbols: Symbols,
    /// Whether the program has dynamic values. If not, there are no entries and no slow paths.
    pub has_heap: bool,
    /// Whether `-O` may count on every pointer, reference and receiver to lead somewhere.
    pub is_trusted: bool,
    pub entries: Entries,
    pub slow_paths: Vec<SlowPath>,
    /// Where each function's cells lie.
    pub frames: Vec<Frame>,
    pub out: AsmWriter<'a>,
    pub data: DataPool,
    /// The function being translated.
    pub function: FunctionId,
    /// The source of the code being written.
    pub span: Span,
    /// The failures that this function's checks jump to.
    pub stubs: Vec<FailureStub>,
    /// Empty without `-O`.
    pub opt: Optimiser<'a>,
    /// The quads that need a label.
    targets: HashSet<QuadId>,
    labels: u32,
    /// The line of source that was last quoted.
    last_line: Option<(FileId, u32)>,
}

impl<'a> Generator<'a> {
    pub fn new(program: &'a Program, open_calls: OpenCalls, options: &'a Options) -> Self {
        let locations = program.locations().iter().map(|location| location.quad);
        let has_heap = has_heap(program);

        Generator {
            program,
            options,
            open_calls,
            symbols: Symbols::new(program),
            has_heap,
            is_trusted: options.trusts(program),
            entries: if has_heap { Entries::new(program) } else { Entries::default() },
            slow_paths: Vec::new(),
            frames: Frame::all(program, options),
            out: AsmWriter::default(),
            data: DataPool::default(),
            function: FunctionId::TOP,
            span: Span::default(),
            stubs: Vec::new(),
            opt: if options.optimise { Optimiser::new(program) } else { Optimiser::default() },
            targets: program
                .quads()
                .iter()
                .filter_map(|quad| quad.target())
                .chain(locations)
                .collect(),
            labels: 0,
            last_line: None,
        }
    }

    pub fn run(mut self) -> Assembly {
        let mut bodies = bodies(self.program);
        bodies.sort_by_key(|body| body.last().copied());
        self.header();
        for body in bodies {
            self.function = self.program.origin(body[0]).function;
            self.out.unattributed("");
            if self.options.optimise {
                self.translate_optimised_function(&body);
            } else {
                self.translate_function(&body);
            }
        }
        self.out.begin(Stage::Between);
        self.data_sections();
        Assembly {
            has_heap: self.has_heap,
            externs: Externs::of(self.program),
            ..self.out.assembly
        }
    }

    /// A prologue, the arguments into their slots, and then each quad by itself.
    fn translate_function(&mut self, body: &[QuadId]) {
        let entry = self.begin_function(body);
        if self.prologue(self.argument_bytes(body)) {
            if !self.entries.has_symbol_of(self.function) {
                for route in self.frame().arguments.clone() {
                    self.store_argument(route);
                }
            }
            self.enter_body(body.first().copied(), entry);
            for &id in body {
                self.begin_quad(id);
                self.translate_quad(id);
            }
        }
        self.end_function(body);
    }

    /// The textbook's instructions for one quad.
    #[warn(clippy::wildcard_enum_match_arm)]
    pub fn translate_quad(&mut self, id: QuadId) {
        match self.program.quad(id) {
            Quad::Binary { op, a, b, to } => self.binary(op, a, b, to),
            Quad::Not { a, to } => self.not(a, to),
            Quad::Trunc { a, to } => self.truncate(a, to),
            Quad::Copy { from, to } => self.copy(from, to),
            Quad::Ver { index, low, high } => self.check_bounds(index, low, high),
            Quad::Goto { target } => emit!(self, "jmp {}", self.label_of(target)),
            Quad::Branch { when, condition, target } => self.branch(when, condition, target),
            Quad::End => self.end(),
            Quad::Fail { message, values } => self.fail_with_text(message, values),
            Quad::Era { function } => self.open_arguments(self.frame_of(function).arguments_size),
            Quad::This { bases } => self.this(id, bases),
            Quad::Parameter { value, cell, .. } => self.parameter(id, value, cell),
            Quad::Gosub { function } => self.gosub(function),
            Quad::Return { cell, value } => self.return_value(cell, value),
            Quad::EndFunc => self.return_nothing(),
            Quad::Write { value, format } => self.write(value, format),
            Quad::WriteText { text, line } => self.write_text(text, line),
            Quad::Read { to } => self.read(to),
            Quad::Check { value, limit, message } => self.check_limit(value, limit, message),
            Quad::Load { width, memory, offset, to } => self.load_bytes(width, memory, offset, to),
            Quad::Store { width, value, memory, offset } => {
                self.store_bytes(width, value, memory, offset)
            }
            Quad::Jump { index } => self.jump_to_location(index),
            Quad::Alloc { slots, to } => self.alloc(slots, to),
            Quad::Get { cell, slot, to } => self.get(cell, slot, to),
            Quad::Set { cell, slot, value } => self.set(cell, slot, value),
            Quad::Call { callee, tail } => self.call_location(callee, tail),
            Quad::Tag { value, to } => self.tag(value, to),
            Quad::Unbox { value, to } => self.unbox(value, to),
            Quad::Grow { cell, value, to } => self.grow(cell, value, to),
            quad => unsupported(format_args!("`{}`", quad.operator().1)),
        }
    }

    /// The frame of the function being translated.
    pub fn frame(&self) -> &Frame {
        &self.frames[self.function.index()]
    }

    /// A label that no other has, such as `.Ldivide3`.
    pub fn new_label(&mut self, purpose: &str) -> String {
        self.labels += 1;
        format!(".L{purpose}{}", self.labels)
    }

    /// Tells the debugger that the next instructions come from `span`, and whether it may stop there.
    pub fn mark_source(&mut self, span: Span, is_stop: bool) {
        self.span = span;
        let (file, line) = (span.file.0 + 1, self.program.line(span));
        self.out.directive(format!(".loc {file} {line} is_stmt {}", u8::from(is_stop)));
    }

    /// Writes the function's symbol, and gives its first quad.
    pub fn begin_function(&mut self, body: &[QuadId]) -> QuadId {
        let function = self.program.function(self.function);
        let is_top = self.function == FunctionId::TOP;
        let entry = if is_top { QuadId(0) } else { function.entry };
        let has_source = !is_top && (function.span.file.0 as usize) < self.program.files().len();
        let span = if has_source { function.span } else { self.program.origin(body[0]).span };
        let symbol = self.symbols.function(self.function);
        self.out.quad = Some(entry);
        self.out.begin(Stage::Arrival(self.function));
        self.out.directive(format!(".type {symbol}, @function"));
        self.out.label(symbol);
        self.out.directive(".cfi_startproc");
        self.mark_source(span, true);
        self.last_line = None;
        entry
    }

    /// Goes from the prologue to the quad `start`, with a jump unless that comes `next`.
    pub fn enter_body(&mut self, next: Option<QuadId>, start: QuadId) {
        if next != Some(start) {
            self.targets.insert(start);
            emit!(self, "jmp {}", self.label_of(start));
        }
        self.last_line = None;
    }

    /// Writes what is kept out of the reader's way: other entries, slow paths and failures.
    pub fn end_function(&mut self, body: &[QuadId]) {
        self.out.quad = None;
        self.write_entries(body);
        self.write_slow_paths();
        self.write_stubs();
        self.out.directive(".cfi_endproc");
        self.out.directive(format!(".size {0}, .-{0}", self.symbols.function(self.function)));
    }

    /// The label of the quad `id`, which has the number that the listing gives it.
    pub fn label_of(&self, id: QuadId) -> String {
        format!(".L{}", self.program.quad_number(id))
    }

    /// Writes what comes before a quad's instructions: its source, its label and the quad itself.
    pub fn begin_quad(&mut self, id: QuadId) {
        self.out.begin(Stage::Quad(id));
        self.quote_source(id);
        if self.targets.contains(&id) {
            self.out.label(self.label_of(id));
        }
        self.quote_quad(id);
    }

    /// Ties what follows to the quad `id`, and quotes its line of source if that is a new one.
    pub fn quote_source(&mut self, id: QuadId) {
        let origin = self.program.origin(id);
        let line = (origin.span.file, self.program.line(origin.span));
        self.out.quad = Some(id);
        self.span = origin.span;
        if self.last_line.replace(line) != Some(line) {
            let text = excerpt(self.program.file(origin.span).line(line.1), 100);
            self.out.unattributed("");
            self.out.unattributed(format!("# line {}: {}", line.1, text.trim()));
            self.mark_source(origin.span, true);
        } else if origin.starts_statement {
            self.mark_source(origin.span, true);
        }
    }

    pub fn quote_quad(&mut self, id: QuadId) {
        let number = self.program.quad_number(id);
        self.out.comment(format_args!("{number}: {}", self.program.show_quad(id, Notation::Names)));
    }
}
