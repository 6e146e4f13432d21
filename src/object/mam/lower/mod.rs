//! Mamarracho becomes quads, nearly always one for each instruction.
//!
//! The main program's region runs with no frame, so its `$x` are globals. Each region that can be
//! called is a function, whose frame holds just the registers that it names. One that nothing
//! reaches gets no quads.

mod instructions;
mod links;
mod regions;
mod registers;

use std::ops::Range;

use quadrille_vm::{Addr, Chunk, Function, FunctionId, Location, Operand, Program, QuadId, Span};
use rustc_hash::FxHashMap;

pub use links::Links;
use regions::{MAIN, Regions};

use super::{Code, Label, Register, Routine};
use crate::lower::{self, Emitter};
use crate::text::Diagnostic;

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
pub fn lower_aside(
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
    Ok(Chunk { function, value })
}

struct Lowering<'a> {
    code: &'a Code,
    links: &'a mut Links,
    out: Emitter<'a>,
    /// The function that the main program's region becomes.
    main: FunctionId,
    /// The item being lowered.
    span: Span,
    /// The cells of the global registers.
    globals: FxHashMap<Register, Addr>,
    /// The cells of each function's local registers.
    locals: FxHashMap<(FunctionId, Register), Addr>,
    /// The one bool of each function that has a conditional jump.
    conditions: FxHashMap<FunctionId, Operand>,
    targets: FxHashMap<(FunctionId, Label), lower::Label>,
    /// For each label that can be called, the index of its location.
    locations: FxHashMap<Label, u32>,
    /// For each item, its quads in the function that it was last lowered into.
    quads: Vec<Range<QuadId>>,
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
            locals: FxHashMap::default(),
            conditions: FxHashMap::default(),
            targets: FxHashMap::default(),
            locations: FxHashMap::default(),
            quads: vec![QuadId(0)..QuadId(0); code.items.len() + 1],
        }
    }

    /// The quads keep the order of the text, but that those of a function stay together.
    fn run(mut self) -> Result<Lowered, Vec<Diagnostic>> {
        let (code, regions) = (self.code, Regions::new(self.code));
        let members = regions.members();
        let routines: FxHashMap<_, _> = code.routines.iter().map(|it| (it.label, it)).collect();
        let mut first_entries = FxHashMap::default();
        for (&(label, item), index) in regions.entries.iter().zip(self.next_location()..) {
            self.locations.insert(label, index);
            first_entries.entry(regions.of[item]).or_insert((label, item));
        }

        self.declare_globals();
        let function = |this: &mut Self, region| {
            if let Some(&(label, entry)) = first_entries.get(&region) {
                this.function(label, entry, routines.get(&label).copied(), &members[region]);
            }
        };
        for (item, &region) in regions.of.iter().enumerate() {
            if region == MAIN {
                self.out.function = self.main;
                self.item(item);
            } else if region == item {
                function(&mut self, region);
            }
        }
        self.out.function = self.main;
        let value = code.value.map(|register| self.cell(register));
        // If it is called too, it is needed again with a frame.
        function(&mut self, MAIN);

        for &(label, item) in &regions.entries {
            let location = Location { quad: self.quads[item].start, number: item as u32 };
            let index = self.out.program.add_location(location);
            self.links.locations.add(code.label_name(label), index);
        }
        self.quads.pop();
        self.out.finish().map(|()| Lowered { value, quads: self.quads })
    }

    fn next_location(&self) -> u32 {
        self.out.program.locations().len() as u32
    }

    /// A region as a function, whose first way in is `label`, at the item `entry`.
    fn function(&mut self, label: Label, entry: usize, routine: Option<&Routine>, items: &[usize]) {
        let mut row = Function::new(self.code.label_name(label), self.code.items[entry].span);
        if let Some(Routine { name, span, captures, .. }) = routine {
            (row.name, row.span, row.captures) = (name.clone(), *span, captures.clone());
        }
        self.out.function = self.out.program.add_function(row);
        routine.iter().flat_map(|routine| &routine.names).for_each(|name| self.declare(name));
        items.iter().for_each(|&item| self.item(item));
        self.out.program.function_mut(self.out.function).entry = self.quads[entry].start;
    }
}
