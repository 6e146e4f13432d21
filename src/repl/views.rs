//! What the REPL shows of its state: the answers of the commands that look.

use std::collections::HashSet;

use quadrille_vm::view::{self, Author, CellView, QuadRow, Table, VariableView};
use quadrille_vm::{Addr, FrameId, FunctionId, Mark, QuadId, Role, Segment, Variable, excerpt};

use super::workspace::{Entry, Workspace};
use crate::x86;

/// How many cells of a partition `:mem` lists.
const MEMORY_LINES: usize = 40;

/// The first `most` of `lines`, and then how many more there are and `how` to see them.
pub fn at_most(most: usize, lines: impl ExactSizeIterator<Item = String>, how: &str) -> String {
    let more = lines.len().saturating_sub(most);
    let note = (more > 0).then(|| format!("... {more} more; {how}"));
    lines.take(most).chain(note).map(|line| format!("  {}\n", line.trim_end())).collect()
}

/// Whether `variable` is a global that the user declared.
fn is_declared(variable: &Variable) -> bool {
    variable.role == Role::Declared && variable.scope.is_none()
}

impl Workspace {
    pub fn has_types(&self) -> bool {
        self.language.typed().is_some()
    }

    /// The globals that `entry`, the last one, declares.
    pub fn new_variables(&self, entry: &Entry) -> impl Iterator<Item = &Variable> {
        let globals = &self.machine.program().globals()[entry.before.globals()..];
        globals.iter().filter(|variable| is_declared(variable))
    }

    /// The functions that `entry`, the last one, declares in its own words.
    pub fn new_functions(&self, entry: &Entry) -> impl Iterator<Item = FunctionId> {
        let program = self.machine.program();
        // The whole text of a built-in that the prompt has declared is its name in a call.
        let is_implied = |id| {
            let function = program.function(id);
            function.is_extern && program.origin(function.entry).span == function.span
        };
        let ids = entry.before.next_function().0..program.functions().len() as u32;
        ids.map(FunctionId).filter(move |&id| self.declares_functions() && !is_implied(id))
    }

    /// Whether `global` is the cell through which a function returns.
    pub fn holds_result(&self, global: Addr) -> bool {
        let owner = self.machine.program().owner(FunctionId::TOP, global);
        owner.is_some_and(|owner| owner.variable.role == Role::Result)
    }

    /// The global array or object called `name`, which may be an attribute.
    pub fn compound(&self, name: &str) -> Option<VariableView<'_>> {
        self.machine.scene().frame(FrameId::TOP).look_up(name)
    }

    /// The quads of the last entry, without the `GOTO` and the `END` that every entry has.
    pub fn quads_since(&self, mark: Mark) -> Vec<QuadId> {
        (mark.next_quad().0 + 1..self.machine.program().next_quad().0 - 1).map(QuadId).collect()
    }

    /// The quads of the function called `name`, if there is one.
    pub fn quads_of(&self, name: &str) -> Option<Vec<QuadId>> {
        let program = self.machine.program();
        let is_named = |function: &quadrille_vm::Function| {
            function.name == name || function.source_name() == name
        };
        let function = self.functions().filter(|&id| is_named(program.function(id))).last()?;
        // A curried function is several, which share their text.
        let span = program.function(function).span;
        let is_part = |id| {
            id == function
                || !self.declares_functions()
                    && id != FunctionId::TOP
                    && program.function(id).span == span
        };
        Some(program.quad_ids().filter(|&quad| is_part(program.origin(quad).function)).collect())
    }

    pub fn quads(&self, quads: &[QuadId], most: usize) -> String {
        let program = self.machine.program();
        let lines = quads.iter().map(|&id| {
            let code = QuadRow::new(program, id).code_and_addresses();
            format!("{:>3}  {code}", program.quad_number(id))
        });
        at_most(most, lines, ":quads lists them")
    }

    /// The assembly of `quads`, which are in order.
    pub fn x86(&self, quads: &[QuadId], most: usize) -> String {
        let lines = x86::assemble(self.machine.program(), &x86::Options::default())
            .map(|assembly| assembly.lines)
            .unwrap_or_default();
        let wanted = lines
            .into_iter()
            .filter(|line| line.quad.is_some_and(|quad| quads.binary_search(&quad).is_ok()));
        let texts: Vec<_> = wanted
            .map(|line| line.text)
            .filter(|text| text.ends_with(':') || !text.trim_start().starts_with('.'))
            .collect();
        at_most(most, texts.into_iter(), ":x86 lists them")
    }

    /// Whether functions have names of their own. Where they are values, globals hold them.
    fn declares_functions(&self) -> bool {
        self.machine.program().tags.is_none()
    }

    /// The functions that calls reach.
    fn functions(&self) -> impl Iterator<Item = FunctionId> {
        let program = self.machine.program();
        program.functions().skip(1).map(|(id, _)| id).filter(|&id| program.callee(id) == id)
    }

    /// `v : int[3] at 0..2`
    pub fn declaration(&self, variable: &Variable) -> String {
        let program = self.machine.program();
        let (ty, cells) = (view::type_of(program, variable), view::addresses_of(program, variable));
        excerpt(&format!("{} : {ty} at {cells}", variable.name), 200)
    }

    /// `gcd(integer, integer) : integer at quad 1`
    pub fn signature(&self, id: FunctionId) -> String {
        let program = self.machine.program();
        let function = program.function(id);
        let result = function.result.map_or("void", |cell| program.dialect.type_name(cell.ty()));
        let (signature, entry) =
            (view::signature(program, id), program.quad_number(function.entry));
        excerpt(&format!("{signature} : {result} at quad {entry}"), 200)
    }

    /// The globals that a name still leads to, latest first.
    pub fn variables(&self) -> impl Iterator<Item = &Variable> {
        let mut seen = HashSet::new();
        let variables = self.machine.program().globals().iter().rev();
        variables.filter(move |variable| {
            is_declared(variable)
                && self.compiler.means(&variable.name, variable.span)
                && seen.insert(&variable.name)
        })
    }

    /// `:vars`
    pub fn vars(&self) -> String {
        let value = |variable| excerpt(&self.machine.show_variable(FrameId::TOP, variable), 60);
        let mut lines: Vec<_> = self
            .variables()
            .map(|variable| format!("{} = {}", self.declaration(variable), value(variable)))
            .collect();
        lines.reverse();
        lines.extend(self.compiler.other_declarations());
        let stands = |&id: &FunctionId| {
            let function = self.machine.program().function(id);
            function.is_method || self.compiler.means(function.source_name(), function.span)
        };
        lines.extend(
            self.functions()
                .filter(|_| self.declares_functions())
                .filter(stands)
                .map(|id| self.signature(id)),
        );
        if lines.is_empty() { "nothing is declared".to_owned() } else { lines.join("\n") }
    }

    /// `:mem`
    pub fn memory(&self) -> String {
        let (top, mut table) = (self.machine.scene().frame(FrameId::TOP), Table::new(&[0]));
        for view in top.partitions(Segment::Global).chain(top.partitions(Segment::Constant)) {
            table.line(view.partition.to_string());
            let name = |cell: CellView<'_>| {
                if cell.author() == Author::Constant { String::new() } else { cell.name() }
            };
            for cell in view.cells().take(MEMORY_LINES) {
                table.row([
                    format!("{:>6}", cell.address()),
                    format!("{:<11}", name(cell)),
                    cell.text(),
                ]);
            }
            if let more @ 1.. = (view.count() as usize).saturating_sub(MEMORY_LINES) {
                table.line(format!("  ... {more} more; :debug shows them all"));
            }
        }
        let text = table.render();
        if text.is_empty() { "no cells are in use".to_owned() } else { text }
    }
}
