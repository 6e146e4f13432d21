//! `CALL` and `TAILCALL`. Each location in a function is an *entry*: a prologue that takes no
//! arguments, and then that location's quad. The function's own symbol is the first, as a rule.

use std::collections::{BTreeSet, HashSet};

use quadrille_vm::{FunctionId, Operand, Program, Quad, QuadId};

use super::LOCATION;
use crate::x86::assembly::{Stage, emit};
use crate::x86::generator::Generator;
use crate::x86::registers::Register::Di;

/// The ways into each function.
#[derive(Default)]
pub struct Entries {
    /// For each function, the entries that need a prologue of their own.
    others: Vec<BTreeSet<QuadId>>,
    /// The functions whose symbol is an entry, since no `GOSUB` brings them arguments.
    at_symbol: HashSet<FunctionId>,
}

impl Entries {
    pub fn new(program: &Program) -> Entries {
        let mut at_symbol: HashSet<_> = program.functions().map(|(id, _)| id).collect();
        for quad in program.quads() {
            if let Quad::Gosub { function } = *quad {
                at_symbol.remove(&program.callee(function));
            }
        }
        let mut others = vec![BTreeSet::new(); program.functions().len()];
        for location in program.locations() {
            let id = program.origin(location.quad).function;
            let is_symbol = at_symbol.contains(&id) && program.function(id).entry == location.quad;
            if id != FunctionId::TOP && !is_symbol {
                others[id.index()].insert(location.quad);
            }
        }
        Entries { others, at_symbol }
    }

    /// Whether the symbol of `function` is an entry, and so takes no arguments.
    pub fn has_symbol_of(&self, function: FunctionId) -> bool {
        self.at_symbol.contains(&function)
    }
}

impl Generator<'_> {
    pub fn call_location(&mut self, callee: Operand, tail: bool) {
        let known = self.dynamic_constant(callee).filter(|&bits| bits & 7 == LOCATION as u64);
        let known = known.and_then(|bits| self.program.locations().get((bits >> 3) as usize));
        let target = known.and_then(|location| self.entry_label(location.quad));
        let target = target.unwrap_or_else(|| self.look_up_entry(callee));
        if tail {
            self.epilogue(&format!("jmp {target}"));
        } else {
            emit!(self, "call {target}");
            self.mark_return_address();
        }
    }

    /// A location is 8 times its index plus 3, and a row of the table has 8 bytes.
    fn look_up_entry(&mut self, callee: Operand) -> String {
        let failure = self.slow_path("refuse_call", None, None);
        self.load(callee, Di);
        self.require_kind(LOCATION, &failure);
        emit!(self, "leaq .Lentries(%rip), %rcx");
        emit!(self, "movslq -{LOCATION}(%rcx,%rdi), %rax");
        emit!(self, "testq %rax, %rax");
        emit!(self, "jz {failure}");
        emit!(self, "addq %rcx, %rax");
        "*%rax".to_owned()
    }

    /// What to call to start at `quad`; none in the main program.
    pub(super) fn entry_label(&self, quad: QuadId) -> Option<String> {
        match self.program.origin(quad).function {
            FunctionId::TOP => None,
            id if self.entries.others[id.index()].contains(&quad) => {
                Some(format!(".Lentry{}", self.program.quad_number(quad)))
            }
            id => Some(self.symbols.function(id).to_owned()),
        }
    }

    /// Writes the entries of this function, but for its symbol.
    pub fn write_entries(&mut self, body: &[QuadId]) {
        let entries = self.entries.others.get(self.function.index()).cloned().unwrap_or_default();
        if entries.is_empty() {
            return;
        }
        let depth = self.argument_bytes(body);
        self.out.begin(Stage::Between);
        for quad in entries {
            self.out.unattributed("");
            self.out.label(format_args!(".Lentry{}", self.program.quad_number(quad)));
            self.out.directive(".cfi_def_cfa %rsp, 8");
            self.out.directive(".cfi_restore %rbp");
            self.mark_source(self.program.origin(quad).span, false);
            if self.prologue(depth) {
                emit!(self, "jmp {}", self.label_of(quad));
            }
        }
    }
}
