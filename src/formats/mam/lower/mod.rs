//! Mamarracho becomes quads, nearly always one for each instruction.
//!
//! The main program runs with no frame, so its `$x` are globals. Each region that can be called is
//! a function, whose frame holds just the registers that it names. An item that both reach is lowered
//! twice, and one that nothing reaches gets no quads.

mod instructions;
mod links;
mod regions;
mod registers;

use std::ops::Range;

use quadrille_vm::{Addr, Chunk, Function, FunctionId, Location, Operand, Program, QuadId, Span};
use rustc_hash::FxHashMap;

pub use links::Links;
use regions::Regions;

use crate::codegen::mamarracho::{Code, Instruction, Label, Register, Routine};
use crate::lower::{self, Emitter};
use crate::text::Diagnostic;

/// The quads of an item that nothing reaches.
const NO_QUADS: Range<QuadId> = QuadId(0)..QuadId(0);

/// What a chunk has added to its program, besides quads.
#[derive(Clone, Debug, Default)]
pub struct Lowered {
    /// What will hold [`Code::value`].
    pub value: Option<Operand>,
    /// For each item, its quads.
    pub quads: Vec<Range<QuadId>>,
}

/// Adds `code` to `program`, which holds the chunks before it, as `links` does.
pub fn lower(
    code: &Code,
    links: &mut Links,
    program: &mut Program,
) -> Result<Lowered, Vec<Diagnostic>> {
    if program.quads().is_empty() {
        let top = program.function_mut(FunctionId::TOP);
        top.name = "program".to_owned();
        top.span = code.items.first().map_or(code.end, |first| first.span);
    }
    program.tags.clone_from(&code.tags);
    Lowering::new(code, FunctionId::TOP, links, program).run()
}

/// Adds `code` as a debugger's expression: a function whose frame begins as that of `viewpoint`.
pub fn lower_for_scratch_frame(
    code: &Code,
    viewpoint: FunctionId,
    links: &mut Links,
    program: &mut Program,
) -> Result<Chunk, Vec<Diagnostic>> {
    let model = program.function(viewpoint);
    let mut row = Function::new("the expression", code.end);
    (row.cells, row.variables) = (model.cells, model.variables.clone());
    row.entry = program.next_quad();
    let function = program.add_function(row);
    if code.tags.is_some() {
        program.tags.clone_from(&code.tags);
    }
    let Lowered { value, .. } = Lowering::new(code, function, links, program).run()?;
    Ok(Chunk::new(function, value))
}

struct Lowering<'a> {
    code: &'a Code,
    links: &'a mut Links,
    out: Emitter<'a>,
    /// The function that the main program becomes.
    main: FunctionId,
    /// The item being lowered.
    span: Span,
    /// The cells of the global registers.
    globals: FxHashMap<Register, Addr>,
    /// Of the function being lowered.
    frame: Frame,
    /// For each label that can be called, the index of its location.
    locations: FxHashMap<Label, u32>,
    /// Where each label stands in a function.
    label_quads: FxHashMap<Label, QuadId>,
    /// For each item, its quads in the function that it was last lowered into.
    quads: Vec<Range<QuadId>>,
    /// Each named variable's function and cell, and the items before which it is bound.
    lifetimes: Vec<(FunctionId, Addr, Range<usize>)>,
}

/// What belongs to one function.
#[derive(Default)]
struct Frame {
    /// The cells of its local registers.
    locals: FxHashMap<Register, Addr>,
    /// Its one bool, if it has a conditional jump.
    condition: Option<Operand>,
    targets: FxHashMap<Label, lower::Label>,
}

impl<'a> Lowering<'a> {
    fn new(
        code: &'a Code,
        main: FunctionId,
        links: &'a mut Links,
        program: &'a mut Program,
    ) -> Lowering<'a> {
        links.follow(program);
        Lowering {
            code,
            links,
            out: Emitter::new(program),
            main,
            span: code.end,
            globals: FxHashMap::default(),
            frame: Frame::default(),
            locations: FxHashMap::default(),
            label_quads: FxHashMap::default(),
            quads: vec![NO_QUADS; code.items.len() + 1],
            lifetimes: Vec::new(),
        }
    }

    /// The quads keep the order of the text, but that those of a function stay together.
    fn run(mut self) -> Result<Lowered, Vec<Diagnostic>> {
        let (code, Regions { is_main, called, entries }) = (self.code, Regions::new(self.code));
        self.out.program.reserve_quads(code.items.len());
        let routines: FxHashMap<_, _> = code.routines.iter().map(|it| (it.label, it)).collect();
        let first_location = self.out.program.locations().len() as u32;
        for (&(label, _), index) in entries.iter().zip(first_location..) {
            self.locations.insert(label, index);
        }
        self.declare_globals();

        let mut waiting = Vec::new();
        for (index, is_main) in is_main.into_iter().enumerate() {
            waiting.extend(called.get(&index));
            if is_main {
                self.out.function = self.main;
                self.item(index);
            }
            // No function may come between two quads of which the first runs on into the second.
            let runs_on = code.items.get(index).is_some_and(|it| it.instruction.falls_through());
            if !(is_main && runs_on) {
                waiting.drain(..).for_each(|region| self.function(region, &routines));
            }
        }
        self.out.function = self.main;
        let value = code.value.map(|register| self.cell(register));

        for (label, item) in entries {
            let location = Location { quad: self.label_quads[&label], number: item as u32 };
            let index = self.out.program.add_location(location);
            self.links.locations.add(code.label_name(label), index);
        }
        self.set_lifetimes();
        self.quads.pop();
        self.out.finish().map(|()| Lowered { value, quads: self.quads })
    }

    /// A region as a function, which is named after the first label at which it can be called.
    fn function(&mut self, region: &[usize], routines: &FxHashMap<Label, &Routine>) {
        let mut items = region.iter().filter_map(|&item| self.code.items.get(item));
        let entry = items.find_map(|item| match item.instruction {
            Instruction::Label(it) if self.locations.contains_key(&it) => Some((it, item.span)),
            _ => None,
        });
        let (label, span) = entry.expect("a call reaches the region");
        let routine = routines.get(&label);
        let mut row = Function::new(self.code.label_name(label), span);
        if let Some(Routine { name, span, captures, result, .. }) = routine {
            row.result_register = self.globals.get(result).copied();
            row.name = self.links.distinct_name(name, self.out.program.functions().len());
            (row.span, row.captures) = (*span, captures.clone());
        }
        row.entry = self.out.program.next_quad();
        self.out.function = self.out.program.add_function(row);
        let main = std::mem::take(&mut self.frame);
        if let Some(routine) = routine {
            for name in &routine.names {
                self.declare(name);
            }
        }
        region.iter().for_each(|&item| self.item(item));
        self.frame = main;
    }
}
