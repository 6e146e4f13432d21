//! Recursion that has gone too deep: which functions it is made of, and how it began. The mistake
//! shows in the first calls, and not in the millions after them.

use std::collections::{BTreeSet, HashSet};

use crate::{FunctionId, Machine, Operand, QuadId, Trap, Type, excerpt};

/// How many calls on each side of the stack's middle are looked at. Its two ends may hold calls that
/// are no part of the recursion. `runtime/recursion.c` does the same for an executable.
const SAMPLE: usize = 128;
const MOST_NAMES: usize = 3;

/// The functions that keep calling themselves, or each other.
struct Recursion<'a> {
    machine: &'a Machine,
    functions: HashSet<FunctionId>,
}

impl Machine {
    /// The message for `trap`, at which this machine has stopped.
    #[doc(hidden)]
    pub fn trap_message(&self, trap: &Trap) -> String {
        match self.recursion_behind(trap) {
            Some(recursion) => format!("the recursion of {} has run {trap}", recursion.names()),
            None => trap.to_string(),
        }
    }

    /// What the student might do about `trap`, at which this machine has stopped.
    #[doc(hidden)]
    pub fn trap_help(&self, trap: &Trap) -> Option<String> {
        let help = "does it ever reach its base case? If it does, raise --max-memory";
        match self.first_calls_behind(trap) {
            Some(calls) => Some(format!("{calls}: {help}")),
            None => trap.help().map(str::to_owned),
        }
    }

    /// `it began with f(n = 3), f(n = 1), ...`, if recursion is the cause of `trap`.
    #[doc(hidden)]
    pub fn first_calls_behind(&self, trap: &Trap) -> Option<String> {
        Some(self.recursion_behind(trap)?.first_calls(5))
    }

    /// The note for a run that is paused because it has got so deep.
    pub(crate) fn depth_note(&self) -> Vec<String> {
        let depth = format!("{} calls deep", self.depth());
        let Some(recursion) = self.recursion() else { return vec![depth + "; `c` goes on"] };
        vec![
            format!("{depth}: endless recursion in {}? `c` goes on", recursion.names()),
            recursion.first_calls(4),
        ]
    }

    fn recursion_behind(&self, trap: &Trap) -> Option<Recursion<'_>> {
        let is_full = matches!(trap, Trap::OutOfMemory { .. }) && self.frames_fill_memory();
        if is_full { self.recursion() } else { None }
    }

    fn recursion(&self) -> Option<Recursion<'_>> {
        let middle = self.depth() / 2;
        let depths = middle.saturating_sub(SAMPLE)..=self.depth().min(middle + SAMPLE);
        let calls = depths.map(|depth| self.function_of(self.context(depth)));
        let mut seen = HashSet::new();
        let functions: HashSet<_> = calls.filter(|&function| !seen.insert(function)).collect();
        (!functions.is_empty()).then_some(Recursion { machine: self, functions })
    }
}

impl Recursion<'_> {
    /// `` `f` ``, `` `even` and `odd` ``, `` `a`, `b`, `c` and others ``
    fn names(&self) -> String {
        let name = |&id: &FunctionId| excerpt(&self.machine.program().function(id).name, 60);
        let sorted: BTreeSet<_> = self.functions.iter().map(name).collect();
        let mut names: Vec<_> =
            sorted.iter().take(MOST_NAMES).map(|name| format!("`{name}`")).collect();
        if sorted.len() > MOST_NAMES {
            names.push("others".to_owned());
        }
        let last = names.pop().unwrap_or_default();
        if names.is_empty() { last } else { format!("{} and {last}", names.join(", ")) }
    }

    /// Its `count` oldest calls, and what keeps those from being the calls as they were made.
    fn first_calls(&self, count: usize) -> String {
        let (machine, program) = (self.machine, self.machine.program());
        let function_at = |depth| machine.function_of(machine.context(depth));
        let depths: Vec<_> = (1..=machine.depth())
            .filter(|&depth| self.functions.contains(&function_at(depth)))
            .take(count)
            .collect();
        let calls: Vec<_> =
            depths.iter().map(|&depth| machine.describe_call(machine.context(depth))).collect();
        let mut text = format!("it began with {}", calls.join(", "));
        if depths.iter().any(|&depth| self.assigns_parameters(function_at(depth))) {
            text += " (parameters as they are now)";
        }
        if depths.iter().any(|&depth| program.origin(machine.pc_at(depth)).level > 0) {
            text += " (and calls between these, which -O has inlined)";
        }
        text
    }

    /// A dynamic parameter does not count: its function stores it once, on entry.
    fn assigns_parameters(&self, id: FunctionId) -> bool {
        let program = self.machine.program();
        let function = program.function(id);
        (function.entry.0..program.next_quad().0)
            .map(QuadId)
            .take_while(|&quad| program.origin(quad).function == id)
            .any(|quad| match program.quad(quad).writes() {
                Some(Operand::Cell(cell) | Operand::Through { cell, .. }) => {
                    cell.ty() != Type::Dynamic && function.parameters.contains(&cell)
                }
                _ => false,
            })
    }
}
