//! The cells of the registers, and their names.

use quadrille_vm::{Addr, FunctionId, Kind, Operand, QuadId, Role, Segment, Shape, Type, Variable};

use super::{Lowering, NO_QUADS};
use crate::codegen::mamarracho::{Name, Register};

impl Lowering<'_> {
    /// Gives a cell to each global register, and to each that the main program has a name for.
    pub(super) fn declare_globals(&mut self) {
        let code = self.code;
        for &(register, cell) in &code.existing {
            match cell.segment() {
                Segment::Global => self.globals.insert(register, cell),
                _ => self.frame.locals.insert(register, cell),
            };
        }
        let globals = || {
            let names = code.registers.names.iter().zip((0..).map(Register));
            names.filter(|(name, _)| name.starts_with('@'))
        };
        let links = &self.links.globals;
        self.globals.extend(globals().filter_map(|(name, it)| Some((it, links.get(name)?))));
        self.out.function = self.main;
        code.names.iter().for_each(|name| self.declare(name));
        if self.main == FunctionId::TOP {
            for (_, register) in globals() {
                self.cell(register);
            }
        }
    }

    /// Gives a register of the current function the name that it has in the source.
    pub(super) fn declare(&mut self, name: &Name) {
        let known = self.known(name.register);
        let cell = known.unwrap_or_else(|| self.take(name.register));
        let owner = self.owner(name.register);
        // A global that is defined again is still one variable.
        if known.is_some() && self.is_global(name.register) {
            return;
        }
        let mut variable = Variable::new(&name.name, Shape::Scalar(cell), name.span);
        (variable.role, variable.scope) = (name.role, name.scope);
        variable.held = name.is_dropped.then(Vec::new);
        self.out.program.variables_mut(owner).push(variable);
        self.lifetimes.push((owner, cell, name.lifetime.clone()));
        if name.role == Role::Parameter && owner != FunctionId::TOP {
            self.out.program.function_mut(owner).parameters.push(cell);
        }
    }

    /// Gives the named variables their lifetimes, once every item has its quads.
    pub(super) fn set_lifetimes(&mut self) {
        // An item that nothing reaches has no quads, so it stands where the next item does.
        let mut starts = vec![self.out.program.next_quad(); self.quads.len()];
        let mut next = self.out.program.next_quad();
        for (item, quads) in self.quads.iter().enumerate().rev() {
            if *quads != NO_QUADS {
                next = quads.start;
            }
            starts[item] = next;
        }
        // A global lasts through the chunks that are still to come.
        let quad = |item: usize| starts.get(item).copied().unwrap_or(QuadId(u32::MAX));
        for (owner, cell, items) in self.lifetimes.drain(..) {
            self.out
                .program
                .variables_mut(owner)
                .set_lifetime(cell, quad(items.start)..quad(items.end));
        }
    }

    /// The cell of `register` in the current function. Unless it has a name, it goes by its own.
    pub(super) fn cell(&mut self, register: Register) -> Operand {
        let cell = self.known(register).unwrap_or_else(|| {
            let (cell, name) = (self.take(register), self.code.register_name(register));
            let mut variable = Variable::new(name, Shape::Scalar(cell), self.span);
            // With a tag table the code is the compiler's, and not the user's own.
            if self.code.tags.is_some() {
                variable.role = Role::Scratch;
            }
            let owner = self.owner(register);
            self.out.program.variables_mut(owner).push(variable);
            cell
        });
        cell.into()
    }

    /// A new cell of `owner`.
    pub(super) fn new_cell(&mut self, owner: FunctionId) -> Addr {
        self.out.take(owner, Kind::Variable, Type::Dynamic, 1, self.span)
    }

    fn known(&self, register: Register) -> Option<Addr> {
        self.frame.locals.get(&register).or_else(|| self.globals.get(&register)).copied()
    }

    fn take(&mut self, register: Register) -> Addr {
        let cell = self.new_cell(self.owner(register));
        if self.is_global(register) {
            self.globals.insert(register, cell);
            self.links.globals.add(self.code.register_name(register), cell);
        } else {
            self.frame.locals.insert(register, cell);
        }
        cell
    }

    fn owner(&self, register: Register) -> FunctionId {
        if self.is_global(register) { FunctionId::TOP } else { self.out.function }
    }

    fn is_global(&self, register: Register) -> bool {
        self.code.register_name(register).starts_with('@')
    }
}
