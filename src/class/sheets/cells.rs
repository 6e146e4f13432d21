//! The variables, constants and temporaries of a passage, in the order in which they got addresses.

use std::collections::{HashMap, HashSet};

use quadrille_vm::view::translation::{StepView, TableEntry, Translation};
use quadrille_vm::view::type_of;
use quadrille_vm::{
    Addr, Field, FunctionId, Notation, Operand, Program, Quad, QuadId, Role, Segment, Shape, Value,
    Variable, excerpt,
};

use super::Setter;
use super::passage::Passage;
use crate::class::words;

/// Something that has taken addresses.
pub struct Taken<'a> {
    pub step: StepView<'a>,
    /// The function whose table it is in.
    pub scope: FunctionId,
    pub first: Addr,
    pub cells: u32,
    pub name: String,
    pub ty: String,
    pub what: What,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum What {
    Variable,
    Constant,
    /// The temporary that this quad makes.
    Temporary(QuadId),
}

/// How many things take an address in `passage`, or are named there, besides the first constants.
pub fn count(translation: &Translation, passage: &Passage) -> usize {
    let mut cells = named(translation, passage);
    let steps = passage.steps(translation).filter(|step| step.index > 0);
    for &entry in steps.flat_map(StepView::new_entries) {
        match entry {
            TableEntry::Variable(scope, index) => {
                let extents = translation.program.variables(scope)[index].extents();
                cells.extend(extents.map(|(first, _)| (scope, first)));
            }
            TableEntry::Constant(addr) => _ = cells.insert((FunctionId::TOP, addr)),
            _ => {}
        }
    }
    cells.len()
}

/// The temporary that `quad` writes, if it writes one.
pub fn temporary(program: &Program, quad: QuadId) -> Option<Addr> {
    match program.quad(quad).writes()? {
        Operand::Cell(addr) if program.owner(program.origin(quad).function, addr).is_none() => {
            Some(addr)
        }
        _ => None,
    }
}

/// The cells that the quads of `passage` name, each with the function whose table it is in. An
/// array's base is a constant too.
fn named(translation: &Translation, passage: &Passage) -> HashSet<(FunctionId, Addr)> {
    let (program, mut named) = (&translation.program, HashSet::new());
    for quad in passage.quads(translation) {
        for field in program.fields(program.quad(quad)) {
            let addr = match field {
                Field::Operand(Operand::Base(addr)) => {
                    named.extend(base(program, addr).map(|base| (FunctionId::TOP, base)));
                    addr
                }
                Field::Operand(Operand::Cell(addr) | Operand::Address(addr)) => addr,
                Field::Operand(Operand::Through { cell, .. }) => cell,
                Field::Text(text) if let Some(addr) = program.text_address(text) => addr,
                _ => continue,
            };
            let is_shared = matches!(addr.segment(), Segment::Global | Segment::Constant);
            named.insert((
                if is_shared { FunctionId::TOP } else { program.origin(quad).function },
                addr,
            ));
        }
    }
    named
}

/// The constant that holds the address of the array at `first`.
fn base(program: &Program, first: Addr) -> Option<Addr> {
    program.find_constant(Value::Int(program.map.number(first) as i32))
}

impl<'a> Setter<'a> {
    /// All that takes an address in the passage, and the variables and constants that it names.
    pub(super) fn taken(self) -> Vec<Taken<'a>> {
        let (named, bases) = (named(self.translation, self.passage), self.bases());
        let (mut taken, mut temporaries) = (Vec::new(), HashSet::new());
        let end = self.passage.runs.last().map_or(0, |run| run.end);
        for step in self.translation.steps().take(end) {
            let is_own = self.passage.holds(step.index);
            let wanted = |scope, addr| is_own || named.contains(&(scope, addr));
            for &entry in step.new_entries() {
                match entry {
                    TableEntry::Variable(scope, index) => {
                        let variable = &self.program.variables(scope)[index];
                        let mut extents = variable.extents();
                        if extents.any(|(first, _)| wanted(scope, first)) {
                            taken.extend(self.parts(step, scope, variable));
                        }
                    }
                    TableEntry::Constant(addr) if wanted(FunctionId::TOP, addr) => {
                        let value = || excerpt(&self.program.name_of(FunctionId::TOP, addr), 60);
                        let name = bases.get(&addr).cloned().unwrap_or_else(value);
                        let cell = self.cell(step, addr, name, What::Constant);
                        taken.push(Taken { scope: FunctionId::TOP, ..cell });
                    }
                    _ => {}
                }
            }
            for quad in step.emitted().filter(|_| is_own) {
                if let Some(addr) = temporary(self.program, quad)
                    && temporaries.insert((step.function(), addr))
                {
                    taken.push(self.cell(step, addr, String::new(), What::Temporary(quad)));
                }
            }
        }
        taken
    }

    /// The type of the cell at `addr`, by which its partition is chosen.
    pub(super) fn cell_type(self, addr: Addr) -> String {
        if addr.partition.holds_pointers() {
            return self.locale.reword("pointer");
        }
        self.program.dialect.type_name(addr.ty()).to_owned()
    }

    fn cell(self, step: StepView<'a>, first: Addr, name: String, what: What) -> Taken<'a> {
        let ty = self.cell_type(first);
        Taken { step, scope: step.function(), first, cells: 1, name, ty, what }
    }

    /// A row for a scalar or an array, or for each of an object's.
    fn parts(self, step: StepView<'a>, scope: FunctionId, variable: &Variable) -> Vec<Taken<'a>> {
        let row = |part: &Variable| {
            let (first, cells) = part.shape.extent()?;
            let name = match (&variable.shape, variable.role) {
                (Shape::Object { .. }, _) => format!("{}.{}", variable.name, part.name),
                (_, Role::Result) => self.locale.fill(words::RESULT_CELL, &[&part.name]),
                _ => part.name.clone(),
            };
            let ty = type_of(self.program, part);
            Some(Taken { step, scope, first, cells, name, ty, what: What::Variable })
        };
        variable.parts().iter().filter_map(row).collect()
    }

    /// What to call the constants that hold an array's address: `&v`, since the value is an answer.
    fn bases(self) -> HashMap<Addr, String> {
        let name = |quad| {
            let Quad::Binary { b: array @ Operand::Base(first), .. } = self.program.quad(quad)
            else {
                return None;
            };
            let function = self.program.origin(quad).function;
            let name = self.program.show_operand(function, array, Notation::Names);
            // 0 and 1 are in every table, whatever else they stand for.
            Some((base(self.program, first).filter(|base| base.index > 1)?, name))
        };
        self.passage.quads(self.translation).filter_map(name).collect()
    }
}
