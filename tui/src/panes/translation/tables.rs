//! The directory of functions, the tables of variables and the table of constants, as far as they
//! have been filled. Of the functions' own tables, only that of the one at hand shows.

use quadrille_vm::view::translation::{Action, StepView, TableEntry};
use quadrille_vm::view::{addresses_of, type_of};
use quadrille_vm::{FunctionId, Notation, Shape, excerpt};

use crate::panes::{Pane, PaneRow};
use crate::scroll::{List, Position};
use crate::text::Text;
use crate::theme;

enum Row {
    Heading(String),
    Entry(TableEntry),
}

pub struct Tables<'a> {
    step: StepView<'a>,
    rows: Vec<Row>,
}

impl<'a> Tables<'a> {
    pub fn new(step: StepView<'a>) -> Tables<'a> {
        let mut tables = [const { Vec::new() }; 4];
        for &entry in step.entries() {
            match entry {
                TableEntry::Function(_) => tables[0].push(entry),
                TableEntry::Variable(FunctionId::TOP, _) => tables[1].push(entry),
                TableEntry::Variable(owner, _) if owner == step.function() => tables[2].push(entry),
                TableEntry::Constant(_) => tables[3].push(entry),
                _ => {}
            }
        }
        let locals = format!("locals of {}", step.program().function(step.function()).name);
        let mut rows = Vec::new();
        for (heading, entries) in
            ["directory", "globals", &locals, "constants"].into_iter().zip(tables)
        {
            if !entries.is_empty() {
                rows.push(Row::Heading(heading.to_owned()));
                rows.extend(entries.into_iter().map(Row::Entry));
            }
        }
        Tables { step, rows }
    }

    /// Whether this step made or completed `entry`.
    fn is_new(&self, entry: TableEntry) -> bool {
        let new = self.step.new_entries();
        new.contains(&entry)
            || matches!(entry, TableEntry::Function(id) if new.contains(&TableEntry::Counts(id)))
    }

    /// The name, the type and the place of `entry`.
    fn columns(&self, entry: TableEntry) -> [String; 3] {
        let (step, program) = (self.step, self.step.program());
        match entry {
            TableEntry::Variable(owner, index) => {
                let variable = &program.variables(owner)[index];
                let ty = type_of(program, variable).replace(", ", ",");
                [variable.name.clone(), ty, addresses_of(program, variable)]
            }
            TableEntry::Function(id) => {
                let function = program.function(id);
                let mut place = format!("quad {}", self.step.program().quad_number(function.entry));
                if id != step.function()
                    || matches!(step.action(), Action::EndFunction | Action::Extern)
                {
                    place += &format!("; {}", step.counts(id));
                }
                let ty = function.result.map_or("void", |cell| step.type_name(cell.ty()));
                [function.name.clone(), ty.to_owned(), place]
            }
            TableEntry::Constant(addr) => [
                step.operand(addr.into(), Notation::Names),
                step.type_name(addr.ty()).to_owned(),
                program.map.number(addr).to_string(),
            ],
            _ => Default::default(),
        }
    }

    /// Whether `entry` is where the operand that this step pushed was looked up.
    fn is_consulted(&self, entry: TableEntry) -> bool {
        let pushed = self.step.operands().next().filter(|_| self.step.action() == Action::Operand);
        let cell = match entry {
            TableEntry::Constant(addr) => addr,
            TableEntry::Variable(owner, index) => {
                match self.step.program().variables(owner)[index].shape {
                    Shape::Scalar(addr) => addr,
                    _ => return false,
                }
            }
            _ => return false,
        };
        pushed == Some(cell.into())
    }
}

impl List for Tables<'_> {
    fn rows(&self, _: usize) -> usize {
        self.rows.len().max(1)
    }
}

impl Pane for Tables<'_> {
    /// Names the table whose heading has scrolled away.
    fn subtitle(&self, top: Position) -> String {
        let above = self.rows.iter().take(top.row + 1).enumerate().rev();
        let mut headings = above.filter_map(|(at, row)| match row {
            Row::Heading(heading) => Some(if at == top.row { "" } else { heading }),
            Row::Entry(_) => None,
        });
        headings.next().unwrap_or_default().to_owned()
    }

    fn row(&self, at: Position, width: usize) -> PaneRow {
        let entry = match self.rows.get(at.row) {
            None => return PaneRow::note("empty"),
            Some(Row::Heading(heading)) => return PaneRow::note(heading),
            Some(&Row::Entry(entry)) => entry,
        };
        let (sign, style) = if self.is_new(entry) {
            (theme::CHANGED_SIGN, theme::CHANGED)
        } else if self.is_consulted(entry) {
            (theme::READ_SIGN, theme::READ)
        } else {
            (" ", theme::PLAIN)
        };
        let ([name, ty, place], column) = (self.columns(entry), (width / 4).min(14));
        let mut body = Text::new(excerpt(&name, width / 2), style);
        for (stop, text) in [(column, ty), ((2 * column).saturating_sub(2), place)] {
            body.pad_to(stop.max(body.width() + 1));
            body.push(text, style);
        }
        PaneRow { gutter: Text::new(format!(" {sign} "), style), body, ..PaneRow::default() }
    }

    /// What this step entered or looked up; failing that, the variables of the function at hand.
    fn wanted(&self) -> Vec<Position> {
        let last = |is_wanted: &dyn Fn(TableEntry) -> bool| {
            self.rows.iter().rposition(|row| matches!(row, Row::Entry(entry) if is_wanted(*entry)))
        };
        let variables = last(&|entry| matches!(entry, TableEntry::Variable(..)));
        let marked = last(&|entry| self.is_new(entry) || self.is_consulted(entry));
        variables.into_iter().chain(marked).map(Position::row).collect()
    }
}
