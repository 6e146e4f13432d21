//! The local registers of the routine being written.
//!
//! A variable has a register to itself, named after it. The scratch registers `$1`, `$2`... are taken
//! and given back as a stack, so a frame has only as many as its deepest expression needs.

use quadrille_vm::{Role, Span};
use rustc_hash::FxHashMap;

use super::Generator;
use super::values::Value;
use crate::codegen::mamarracho::{Instruction, Label, Name, Register};
use crate::front::flecha::{Local, LocalId};

/// What the generator knows while it writes one routine, or the main program.
#[derive(Default)]
pub struct Frame {
    /// Where each variable is.
    pub variables: FxHashMap<LocalId, Value>,
    /// What the debugger is told of each variable.
    pub names: Vec<Name>,
    /// The place of each variable among `names`.
    positions: FxHashMap<LocalId, usize>,
    /// How many scratch registers are taken.
    pub scratch: usize,
    /// How many `def`s have surely finished when this code runs.
    pub defs_done: usize,
    /// Whether this is not the main program.
    pub is_routine: bool,
    /// Where a known function's tail call of itself jumps to, which turns the recursion into a loop.
    pub restart: Option<Restart>,
    /// How many variables have had each name.
    name_counts: FxHashMap<String, u32>,
    /// The variables whose number is in a register on every path to here, oldest first.
    unboxed: Vec<Register>,
    /// For each of those variables, the register that holds its number.
    numbers: FxHashMap<Register, Register>,
}

/// The start of a known function's body, after its parameters are in their registers.
#[derive(Clone, Copy)]
pub struct Restart {
    /// The function's first lambda.
    pub function: usize,
    pub label: Label,
}

impl Generator<'_> {
    /// Takes one more scratch register.
    pub(super) fn scratch(&mut self) -> Register {
        self.frame.scratch += 1;
        self.code.register(&format!("${}", self.frame.scratch))
    }

    /// Gives `local` a register: `$x`, or `$2x` for the second variable of that name. It has no
    /// value until [`Self::bind`].
    pub(super) fn declare(&mut self, local: LocalId, role: Role) -> Register {
        let Local { name, scope, .. } = self.source.names.local(local);
        let count = self.frame.name_counts.entry(name.clone()).or_default();
        *count += 1;
        let prefix = if *count == 1 { String::new() } else { count.to_string() };
        let register = self.code.register(&format!("${prefix}{name}"));

        self.frame.positions.insert(local, self.frame.names.len());
        self.frame.names.push(Name {
            register,
            name: name.clone(),
            role,
            span: self.lambdas.declaration(local).unwrap_or(*scope),
            scope: Some(*scope),
            lifetime: 0..0,
            is_dropped: !self.keeps(local),
        });
        self.frame.variables.insert(local, Value::Variable(register));
        register
    }

    /// Declares a variable that optimised code drops, so that the debugger can say so, and does not
    /// take the name for an outer one. `_` is there only to be ignored.
    pub(super) fn declare_dropped(&mut self, local: LocalId, role: Role) {
        if self.source.names.local(local).name != "_" {
            self.declare(local, role);
            self.bind(local);
            self.frame.variables.remove(&local);
        }
    }

    /// Tells the debugger that `local` has its value from the next item on.
    pub(super) fn bind(&mut self, local: LocalId) {
        if let Some(&position) = self.frame.positions.get(&local) {
            self.frame.names[position].lifetime = self.code.items.len()..usize::MAX;
        }
    }

    /// Tells the debugger that the scope of `local` ends before the next item.
    pub(super) fn unbind(&mut self, local: LocalId) {
        if let Some(&position) = self.frame.positions.get(&local) {
            let lifetime = &mut self.frame.names[position].lifetime;
            lifetime.end = lifetime.end.min(self.code.items.len());
        }
    }

    /// Whether `local` gets a register. Plain code keeps even unused ones, for the debugger.
    pub(super) fn keeps(&self, local: LocalId) -> bool {
        !self.optimise || self.source.names.local(local).is_used
    }

    /// The number in the register of a `variable`, which is taken out only the first time.
    pub(super) fn remembered_number(&mut self, variable: Register, span: Span) -> Register {
        if let Some(&number) = self.frame.numbers.get(&variable) {
            return number;
        }
        self.frame.unboxed.push(variable);
        let to = self.code.register(&format!("$N{}", self.frame.unboxed.len()));
        self.frame.numbers.insert(variable, to);
        self.emit(Instruction::Unbox { to, value: variable }, span);
        to
    }

    /// Writes code that may be jumped over, so what it unboxes is forgotten at its end.
    pub(super) fn skippable(&mut self, write: impl FnOnce(&mut Self)) {
        let known = self.frame.unboxed.len();
        write(self);
        for variable in self.frame.unboxed.drain(known..) {
            self.frame.numbers.remove(&variable);
        }
    }
}
