//! The rows of the variable tables, the function directory and the constant table, as text.

use super::{StepView, TableEntry};
use crate::view::{addresses_of, type_of};
use crate::{FunctionId, Notation, Variable, excerpt};

/// A [`TableEntry`] as text that is safe to show.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TableRow {
    /// `globals`, `directory`, `constants`, or `locals of f`.
    pub table: String,
    /// The variable, the function or the constant.
    pub name: String,
    /// `int at 3`, `float[2, 3] at 2000..2005`, or `quad 1, 1 int, 3 temp int`.
    pub holds: String,
}

impl StepView<'_> {
    /// What `entry` puts in its table. A function's counts come with the rest of its row.
    pub fn table_row(self, entry: TableEntry) -> TableRow {
        let program = self.program();
        let name_of = |id| excerpt(&program.function(id).name, 60);
        let first_quad = |id| format!("quad {}", program.quad_number(program.function(id).entry));
        let (table, name, holds) = match entry {
            TableEntry::Variable(owner, index) => {
                let variable = &program.variables(owner)[index];
                let table = match owner {
                    FunctionId::TOP => "globals".to_owned(),
                    _ => format!("locals of {}", name_of(owner)),
                };
                (table, excerpt(&variable.name, 60), self.type_and_cells(variable))
            }
            TableEntry::Function(id) => ("directory".to_owned(), name_of(id), first_quad(id)),
            TableEntry::Counts(id) => {
                let holds = format!("{}, {}", first_quad(id), self.counts(id));
                ("directory".to_owned(), name_of(id), holds)
            }
            TableEntry::Constant(addr) => {
                let holds =
                    format!("{} at {}", self.type_name(addr.ty()), program.map.number(addr));
                let value = self.operand(addr.into(), Notation::Names);
                ("constants".to_owned(), excerpt(&value, 60), holds)
            }
        };
        TableRow { table, name, holds }
    }

    fn type_and_cells(self, variable: &Variable) -> String {
        let (ty, cells) =
            (type_of(self.program(), variable), addresses_of(self.program(), variable));
        let text = if cells.is_empty() { ty } else { format!("{ty} at {cells}") };
        excerpt(&text, 100)
    }
}
