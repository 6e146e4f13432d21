//! The walk over a program: a function at a time, and in it a quad at a time.

use std::collections::HashSet;

use quadrille_vm::{
    Addr, FileId, FunctionId, Notation, OpenCalls, Program, Quad, QuadId, Span, excerpt,
};

use super::Options;
use super::assembly::{Assembly, Writer, emit};
use super::comparisons::Condition;
use super::data::Data;
use super::dynamic::{Detour, Entries, has_heap};
use super::failures::Stub;
use super::layout::Frame;
use super::plan::{Plan, Planner, Step};
use super::symbols::Symbols;

/// The state of one translation. Each of the files beside this one adds the methods for its job.
pub struct Generator<'a> {
    pub program: &'a Program,
    pub options: &'a Options,
    pub open_calls: OpenCalls,
    pub symbols: Symbols,
    /// Whether the program has dynamic values. If not, there are no entries and no detours.
    pub has_heap: bool,
    /// Whether `-O` may count on every pointer, reference and receiver to lead somewhere.
    pub is_trusted: bool,
    pub entries: Entries,
    pub detours: Vec<Detour>,
    /// One for each function.
    pub frames: Vec<Frame>,
    pub out: Writer,
    pub data: Data,
    /// The function being translated.
    pub function: FunctionId,
    /// The source of the code being written.
    pub span: Span,
    /// The failures that this function's checks jump to.
    pub stubs: Vec<Stub>,
    /// Where this function keeps its values, and where the quad being translated finds them.
    pub plan: Plan,
    pub step: Step,
    /// What the flags say, between a comparison and the branch that it feeds.
    pub flags: Option<Condition>,
    /// Only under `-O`.
    planner: Option<Planner<'a>>,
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
        let is_trusted = options.optimise && program.pointers_stay_in_arrays;
        let frame = |(id, _)| Frame::new(program, id, has_heap, is_trusted);
        Generator {
            program,
            options,
            open_calls,
            symbols: Symbols::new(program),
            has_heap,
            is_trusted,
            entries: if has_heap { Entries::new(program) } else { Entries::default() },
            detours: Vec::new(),
            frames: program.functions().map(frame).collect(),
            out: Writer::default(),
            data: Data::default(),
            function: FunctionId::TOP,
            span: Span::default(),
            stubs: Vec::new(),
            plan: Plan::default(),
            step: Step::default(),
            flags: None,
            planner: options.optimise.then(|| Planner::new(program)),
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
        // The main program's quads lie around those of the functions; its code must be in one piece.
        let mut bodies = vec![Vec::new(); self.frames.len()];
        for id in self.program.quad_ids() {
            bodies[self.program.origin(id).function.index()].push(id);
        }
        bodies.sort_by_key(|body| body.last().copied());
        self.header();
        for body in bodies {
            self.translate_function(&body);
        }
        self.data_sections();
        Assembly { has_heap: self.has_heap, ..self.out.assembly }
    }

    /// The frame of the function being translated.
    pub fn frame(&self) -> &Frame {
        &self.frames[self.function.index()]
    }

    /// Whether results for `cell` stay in the accumulator, for the caller to take.
    pub fn is_returned(&self, cell: Addr) -> bool {
        self.planner.as_ref().is_some_and(|planner| planner.is_returned(cell))
    }

    /// Whether [`Register::GLOBALS`](super::registers::Register::GLOBALS) points at the globals.
    pub fn keeps_globals(&self) -> bool {
        self.planner.as_ref().is_some_and(|planner| planner.keeps_globals)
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

    fn translate_function(&mut self, body: &[QuadId]) {
        let first = self.program.origin(body[0]);
        self.function = first.function;
        let function = self.program.function(self.function);
        let is_top = self.function == FunctionId::TOP;
        let entry = if is_top { QuadId(0) } else { function.entry };
        let symbol = self.symbols.function(self.function).to_owned();
        let has_source = (function.span.file.0 as usize) < self.program.files().len();

        self.out.quad = Some(entry);
        self.out.aside("");
        if let Some(planner) = &self.planner {
            self.plan = planner.plan(self.function, &self.open_calls, &self.frames);
            self.out.directive(".p2align 4");
        }
        self.out.directive(format!(".type {symbol}, @function"));
        self.out.label(&symbol);
        self.out.directive(".cfi_startproc");
        self.mark_source(if has_source && !is_top { function.span } else { first.span }, true);
        self.last_line = None;
        let base_case = self.plan.base_case.take();
        base_case.iter().for_each(|case| self.try_base_case(case));
        if self.prologue(self.deepest_arguments(body)) {
            if !self.entries.has_symbol_of(self.function) {
                self.take_arguments();
            }
            let start = base_case.map_or(entry, |case| case.rest);
            let is_here = |id: &&QuadId| self.plan.steps.get(id).is_none_or(|s| !s.is_in_base_case);
            if body.iter().find(is_here) != Some(&start) {
                self.targets.insert(start);
                emit!(self, "jmp .L{start}");
            }
            self.translate_body(body);
        }
        self.out.quad = None;
        self.write_entries(body);
        self.write_detours();
        self.write_stubs();
        self.out.directive(".cfi_endproc");
        self.out.directive(format!(".size {symbol}, .-{symbol}"));
    }

    fn translate_body(&mut self, body: &[QuadId]) {
        self.last_line = None;
        for &id in body {
            self.step = self.plan.steps.remove(&id).unwrap_or_default();
            if self.step.heads_loop {
                self.fill_caches();
                self.out.directive(".p2align 4");
            }
            if self.step.is_in_base_case {
                continue;
            }
            self.mark_quad(id);
            if self.targets.contains(&id) {
                self.out.label(format_args!(".L{id}"));
            }
            self.comment(id);
            match self.step.choice {
                _ if self.step.is_unused => continue,
                Some(part) => self.choose(part, self.program.quad(id)),
                None => self.translate_quad(id),
            }
            if let Some((cell, register)) = self.step.writes_through.zip(self.step.writes) {
                let slot = self.slot(cell);
                self.store_at(register, cell.ty(), &slot);
            }
        }
    }

    fn fill_caches(&mut self) {
        for (cell, register) in std::mem::take(&mut self.step.caches) {
            let slot = self.slot(cell);
            self.load_from(&slot, cell.ty(), register);
            let name = self.program.name_of(self.function, cell);
            self.out.remark(format_args!("{}, for the loop", excerpt(&name, 60)));
        }
    }

    /// Says that what follows stands for the quad `id`, though it is not in that quad's place.
    pub fn announce(&mut self, id: QuadId) {
        self.mark_quad(id);
        self.comment(id);
    }

    fn mark_quad(&mut self, id: QuadId) {
        let origin = self.program.origin(id);
        let line = (origin.span.file, self.program.line(origin.span));
        self.out.quad = Some(id);
        self.span = origin.span;
        if self.last_line.replace(line) != Some(line) {
            let text = excerpt(self.program.file(origin.span).line(line.1), 100);
            self.out.aside("");
            self.out.aside(format!("# line {}: {}", line.1, text.trim()));
            self.mark_source(origin.span, true);
        } else if origin.starts_statement {
            self.mark_source(origin.span, true);
        }
    }

    fn comment(&mut self, id: QuadId) {
        self.out.comment(format_args!("{id}: {}", self.program.show_quad(id, Notation::Names)));
    }

    #[warn(clippy::wildcard_enum_match_arm)]
    pub fn translate_quad(&mut self, id: QuadId) {
        match self.program.quad(id) {
            Quad::Binary { a, to, .. } if self.step.keeps_index => self.copy(a, to),
            Quad::Binary { op, a, b, to } => self.binary(op, a, b, to),
            Quad::Not { a, to } => self.not(a, to),
            Quad::Trunc { a, to } => self.truncate(a, to),
            Quad::Copy { from, to } => self.copy(from, to),
            Quad::Ver { index, low, high } => self.check_bounds(index, low, high),
            Quad::Goto { target } => emit!(self, "jmp .L{target}"),
            Quad::Branch { when, condition, target } => self.branch(when, condition, target),
            Quad::End => self.end(),
            Quad::Fail { message, values } => self.fail_with_text(message, values),
            Quad::Era { function } => self.era(id, function),
            Quad::This { bases } => self.this(id, bases),
            Quad::Parameter { value, cell, .. } => self.parameter(id, value, cell),
            Quad::Gosub { function } => self.gosub(id, function),
            Quad::Return { cell, value } => self.return_value(cell, value),
            Quad::EndFunc => self.end_function(),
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
            _ => unreachable!("quad {id} is newer than this compiler"),
        }
    }
}
