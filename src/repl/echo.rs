//! The echo: what an entry became, in a few lines.

use quadrille_vm::view::{Author, CellView};
use quadrille_vm::{Change, QuadId, excerpt};

use super::views::at_most;
use super::workspace::{Entry, Workspace};

/// The parts of the echo.
#[derive(Clone, Copy, Debug, Default)]
pub struct Echo {
    pub names: bool,
    pub quads: bool,
    pub cells: bool,
    pub x86: bool,
}

/// How many lines each part may take.
const MOST_LINES: usize = 12;
/// How many characters a value may take.
const VALUE_WIDTH: usize = 60;

impl Workspace {
    /// The parts that are echoed until `:show` chooses. Without types, most quads only box values
    /// and test their tags.
    pub fn usual_echo(&self) -> Echo {
        let has_types = self.has_types();
        Echo { names: true, quads: has_types, cells: has_types, x86: false }
    }

    /// What the last entry became, in the `chosen` parts or else the usual ones.
    pub fn echo(&self, chosen: Option<Echo>) -> String {
        let Some(entry) = self.history.last() else { return String::new() };
        let (parts, mut echo) = (chosen.unwrap_or(self.usual_echo()), String::new());
        if parts.names {
            let names =
                if self.has_types() { self.new_names(entry) } else { self.definitions(entry) };
            echo += &at_most(MOST_LINES, names.into_iter(), ":vars lists them");
        }
        if parts.quads {
            let quads = self.own_quads(entry);
            // The first few quads of a whole program tell nothing, and push its output away.
            if chosen.is_none() && quads.len() > 2 * MOST_LINES {
                echo += &format!("  {} quads; :quads lists them\n", quads.len());
            } else {
                echo += &self.quads(&quads, MOST_LINES);
            }
        }
        if parts.x86 {
            echo += &self.x86(&self.own_quads(entry), 4 * MOST_LINES);
        }
        if parts.cells {
            let lines: Vec<_> =
                self.changed_variables(entry).map(|it| self.change(entry, it)).collect();
            echo += &at_most(MOST_LINES, lines.into_iter(), ":mem lists the cells");
        }
        echo
    }

    /// The quads of `entry`, without those that stand in for an extern's body.
    fn own_quads(&self, entry: &Entry) -> Vec<QuadId> {
        let (program, mut quads) = (self.machine.program(), self.quads_since(entry.before));
        quads.retain(|&quad| !program.function(program.origin(quad).function).is_extern);
        quads
    }

    /// `new  x : integer at 0`, for each variable and function that `entry` declares.
    fn new_names(&self, entry: &Entry) -> Vec<String> {
        let variables = self.new_variables(entry).map(|variable| self.declaration(variable));
        let functions = self.new_functions(entry).map(|id| self.signature(id));
        variables.chain(functions).map(|name| format!("new  {name}")).collect()
    }

    /// `new  x = 5`, for each name that `entry` defines, in a language with only definitions.
    fn definitions(&self, entry: &Entry) -> Vec<String> {
        let line = |(change, cell): (&Change, CellView<'_>)| {
            let word = if entry.before.had(change.cell.addr) { "now" } else { "new" };
            format!("{word}  {} = {}", cell.name(), excerpt(&cell.text(), VALUE_WIDTH))
        };
        self.changed_variables(entry).map(line).collect()
    }

    /// `@0 x: 6 → 42`
    fn change(&self, entry: &Entry, (change, cell): (&Change, CellView<'_>)) -> String {
        let old = if self.has_types() || entry.before.had(change.cell.addr) {
            self.machine.show_value(change.old)
        } else {
            "not defined".to_owned()
        };
        let [old, new] = [old, cell.text()].map(|value| excerpt(&value, VALUE_WIDTH));
        format!("@{} {}: {old} → {new}", cell.address(), cell.name())
    }

    /// The cells of the user's variables that `entry`, the last one, has changed.
    pub fn changed_variables<'a>(
        &'a self,
        entry: &'a Entry,
    ) -> impl Iterator<Item = (&'a Change, CellView<'a>)> {
        let cells = entry.changes.iter().map(|it| (it, self.machine.scene().cell(it.cell)));
        // The variable of a block has ended with its entry, and so has no value.
        cells.filter(|(change, cell)| {
            cell.author() == Author::Program
                && cell.value().is_ok()
                && !self.holds_result(change.cell.addr)
        })
    }
}
