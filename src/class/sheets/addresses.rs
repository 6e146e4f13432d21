//! "Give the addresses of the variables, constants and temporaries."

use std::collections::HashMap;

use quadrille_vm::view::translation::Action;
use quadrille_vm::view::{MapRow, map_rows};
use quadrille_vm::{Addr, Field, FunctionId, Kind, Notation, Operand, Quad, QuadId, Segment};

use super::Setter;
use super::cells::{Taken, What};
use super::paper::{Cell, Paper, Table};
use crate::class::words;

/// Of a map with more partitions than this, a sheet shows only those that the program uses.
const MOST_PARTITIONS: usize = 14;

/// What a sheet calls the temporaries: `T1`, `T2`. Their usual names tell their types and places.
type Aliases = HashMap<(FunctionId, Addr), String>;

impl Setter<'_> {
    pub(super) fn addresses(self) -> Paper {
        let (taken, map) = (self.taken(), map_rows(self.program));
        let (mut rows, mut aliases) = (Vec::new(), Aliases::new());
        let gaps = self.gaps(&taken, &map);
        let has_gaps = gaps.iter().any(|&gap| gap > 0);
        for (it, gap) in taken.iter().zip(gaps) {
            let (mut name, mut ty) = (it.name.clone(), Cell::given(&it.ty));
            if let What::Temporary(quad) = it.what {
                name = format!("T{} = {}", aliases.len() + 1, self.formula(quad, &aliases));
                aliases.insert((it.scope, it.first), format!("T{}", aliases.len() + 1));
                if it.step.action() == Action::Reduce {
                    ty = Cell::answer(&it.ty);
                }
            }
            let mut row = vec![Cell::given(it.step.line()), Cell::Given(name)];
            row.extend([Cell::Given(self.scope(it)), ty]);
            row.extend(has_gaps.then(|| Cell::given(gap)));
            row.push(Cell::answer(self.program.map.number(it.first)));
            rows.push(row);
        }
        let mut headings = vec![words::LINE, words::NAME, words::SCOPE, words::TYPE];
        headings.extend(has_gaps.then_some(words::SKIP));
        headings.push(words::VIRTUAL_ADDRESS);

        let is_among_variables = |it: &Taken| {
            matches!(it.what, What::Temporary(_)) && it.first.partition.kind() == Kind::Variable
        };
        let mut task = vec![self.say(words::ADDRESSES_TASK)];
        task.extend(has_gaps.then(|| self.say(words::SKIP_RULE)));
        task.extend(self.does(Action::Reduce).then(|| self.say(words::CUBE_RULE)));
        task.extend(
            taken.iter().any(is_among_variables).then(|| self.say(words::NO_PARTITION_RULE)),
        );
        task.extend(self.does(Action::Element).then(|| self.say(words::BASE_RULE)));
        let asked = vec![self.table(words::ADDRESSES_TITLE, &headings, rows)];
        Paper { task, given: vec![self.map(map)], asked, ..Paper::default() }
    }

    /// `global`, `constant`, or the function that counts its partition afresh.
    pub(super) fn scope(self, taken: &Taken<'_>) -> String {
        let (partition, function) =
            (taken.first.partition, &self.program.function(taken.scope).name);
        match partition.segment() {
            Segment::Attribute => self.locale.fill(words::ATTRIBUTE_IN, &[function]),
            Segment::Local => function.clone(),
            _ if self.program.map.is_shared(partition) => function.clone(),
            segment => self.locale.reword(segment.name()),
        }
    }

    /// For each row, how many addresses of its partition go to things that are not on the sheet,
    /// between the last such row and it.
    fn gaps(self, taken: &[Taken<'_>], map: &[MapRow]) -> Vec<u32> {
        let mut next = HashMap::new();
        let gap = |it: &Taken| {
            let number = self.program.map.number(it.first);
            let start =
                map.iter().find(|row| row.range.contains(&number)).map_or(0, |row| row.range.start);
            number
                .saturating_sub(next.insert((it.scope, start), number + it.cells).unwrap_or(start))
        };
        taken.iter().map(gap).collect()
    }

    /// What `quad` works out, as in `a * T1`.
    fn formula(self, id: QuadId, aliases: &Aliases) -> String {
        let (quad, function) = (self.program.quad(id), self.program.origin(id).function);
        let name = |operand| {
            let alias = |cell| aliases.get(&(function, cell));
            let alias = match operand {
                Operand::Cell(cell) => alias(cell).cloned(),
                Operand::Pointer { cell, .. } => alias(cell).map(|alias| format!("({alias})")),
                _ => None,
            };
            alias.unwrap_or_else(|| {
                self.program.show_field(function, Field::Operand(operand), Notation::Names)
            })
        };
        let (operator, operands) = (quad.operator().1, Vec::from_iter(quad.reads().map(name)));
        match quad {
            Quad::Binary { .. } => operands.join(&format!(" {operator} ")),
            Quad::Copy { .. } => operands.concat(),
            _ => format!("{operator} {}", operands.join(" ")),
        }
    }

    fn map(self, mut map: Vec<MapRow>) -> Table {
        if map.len() > MOST_PARTITIONS {
            map.retain(|row| row.used > 0);
        }
        let row = |row: &MapRow| {
            let ty = row.partition.ty();
            let spelled =
                |word| if word == ty.name() { self.program.dialect.type_name(ty) } else { word };
            let name = row.name();
            let name =
                Vec::from_iter(name.split(' ').map(|word| self.locale.reword(spelled(word))));
            vec![
                Cell::given(name.join(" ")),
                Cell::given(format!("{}–{}", row.range.start, row.last())),
            ]
        };
        self.table(
            words::MAP_TITLE,
            &[words::MAP_PARTITION, words::MAP_RANGE],
            map.iter().map(row).collect(),
        )
    }
}
