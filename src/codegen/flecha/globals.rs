//! Definitions, and what is known of each global before the run.
//!
//! A `def` of `x` ends by setting the flag `@D_x`. A read tests the flag only if it might come first.

use quadrille_vm::{BinaryOp, Role, Span, excerpt};
use rustc_hash::FxHashMap;

use super::Generator;
use super::expressions::Destination;
use super::lambdas::may_call;
use super::values::Value;
use crate::codegen::mamarracho::{Name, Operand, Register};
use crate::front::flecha::GlobalId;
use crate::front::flecha::tree::{Def, Expr, ExprKind, Unit};

/// What the order of the `def`s tells.
pub struct Globals<'a> {
    /// The position of each global's first `def`.
    first: FxHashMap<GlobalId, usize>,
    /// Whether the globals that have no `def` here were all set before.
    earlier_are_set: bool,
    /// For each position, the first `def` from there on that may call a function.
    next_call: Vec<usize>,
    /// The expression of each global that will never have another.
    fixed: FxHashMap<GlobalId, &'a Expr>,
}

impl<'a> Globals<'a> {
    /// For `unit`. With `is_final`, no later entry will define its globals again.
    pub fn of(unit: &'a Unit, is_final: bool) -> Self {
        let mut globals = Globals { earlier_are_set: true, ..Globals::unknown() };
        for (index, def) in unit.defs.iter().enumerate() {
            if *globals.first.entry(def.name.id).or_insert(index) == index && is_final {
                globals.fixed.insert(def.name.id, &def.value);
            } else {
                globals.fixed.remove(&def.name.id);
            }
        }
        let mut next = unit.defs.len();
        for (index, def) in unit.defs.iter().enumerate().rev() {
            if !matches!(def.value.kind, ExprKind::Lambda { .. }) && may_call([&def.value]) {
                next = index;
            }
            globals.next_call.push(next);
        }
        globals.next_call.reverse();
        globals
    }

    /// For code that may run at any moment.
    pub fn unknown() -> Self {
        Globals {
            first: FxHashMap::default(),
            earlier_are_set: false,
            next_call: Vec::new(),
            fixed: FxHashMap::default(),
        }
    }

    /// How many `def`s have finished, at least, when a lambda of the one at `position` runs.
    pub fn done_before_calls(&self, position: usize) -> usize {
        self.next_call.get(position).copied().unwrap_or(position)
    }

    /// The only expression that `global` is ever given, if that is known.
    pub fn fixed(&self, global: GlobalId) -> Option<&'a Expr> {
        self.fixed.get(&global).copied()
    }
}

impl<'a> Generator<'a> {
    /// `def x = e`, which stands at `position` among the `def`s.
    pub(super) fn definition(&mut self, position: usize, def: &'a Def) {
        let global = def.name.id;
        let (register, flag) = (self.of_global("@G_", global), self.of_global("@D_", global));

        self.frame.defs_done = position;
        self.code.start_statement();
        self.quote(def.span);
        self.deliver(&def.value, Destination::Register(register));
        self.copy(flag, Operand::Int(1), def.span);

        if self.globals.first.get(&global) == Some(&position) {
            self.code.names.push(Name {
                register,
                name: def.name.text.clone(),
                role: Role::Declared,
                span: def.name.span,
                scope: None,
                lifetime: self.code.items.len()..usize::MAX,
                is_dropped: false,
            });
        }
    }

    /// The value of a global.
    pub(super) fn global(&mut self, global: GlobalId, span: Span) -> Value {
        self.check_defined(global, span);
        match self.globals.fixed(global).map(|expr| &expr.kind) {
            Some(&ExprKind::Number(n)) => Value::Number(Operand::Int(n)),
            _ => Value::Held(self.of_global("@G_", global)),
        }
    }

    /// Fails unless a `def` of `global` has finished.
    pub(super) fn check_defined(&mut self, global: GlobalId, span: Span) {
        let first = self.globals.first.get(&global);
        if first.map_or(self.globals.earlier_are_set, |&first| first < self.frame.defs_done) {
            return;
        }
        let (flag, defined) = (self.of_global("@D_", global), self.code.fresh_label("defined"));
        self.jump_if(BinaryOp::Eq, flag.into(), Operand::Int(1), defined, span);
        let name = excerpt(&self.source.names.globals()[global.0 as usize], super::LONGEST_QUOTE);
        self.fail(format!("`{name}` is read before its `def` has finished"), None, span);
        self.emit_label(defined, span);
    }

    fn of_global(&mut self, prefix: &str, global: GlobalId) -> Register {
        self.code.register(&format!("{prefix}{}", self.source.names.globals()[global.0 as usize]))
    }
}
