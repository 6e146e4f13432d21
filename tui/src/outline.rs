//! The rows that show a segment or a frame, without their values.
//!
//! The program's own variables come first, in order of address, and then the compiler's cells. An
//! outline has an entry for each variable and not for each cell, and the frames of a function share
//! one. So an array of a million cells costs no more than a scalar.

use std::collections::HashSet;

use quadrille_vm::{Addr, FunctionId, Kind, Partition, Program, Role, Segment, Shape, Variable};

/// Consecutive cells: the first, and how many.
pub type Run = (Addr, u32);

/// Cells that fold into one row.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Group {
    /// By its first cell.
    Array(Addr),
    /// By its place among the variables.
    Object(usize),
    Temporaries,
    /// The cells that the compiler has given names, such as flags.
    Registers,
}

/// The row of a group.
pub struct Heading {
    pub group: Group,
    pub is_open: bool,
    pub title: String,
    pub runs: Vec<Run>,
}

/// What one row shows.
#[derive(Clone, Copy)]
pub enum Item<'a> {
    Group(&'a Heading),
    Cell(Addr),
}

enum Rows {
    Group(Heading),
    Cells(Run),
}

struct Entry {
    first_row: usize,
    rows: Rows,
    /// How many groups it is in.
    depth: usize,
}

/// What an outline is of.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Subject {
    pub segment: Segment,
    pub function: FunctionId,
    /// How many temporaries get a row of their own, before the rest fold into one. None leaves out
    /// all the compiler's cells.
    pub temporaries: Option<u32>,
}

/// The cells of one segment as one function sees them.
#[derive(Default)]
pub struct Outline {
    entries: Vec<Entry>,
    rows: usize,
}

impl Outline {
    /// `toggled` are the groups that the user has folded or unfolded.
    pub fn new(program: &Program, subject: Subject, toggled: &HashSet<Group>) -> Outline {
        let Subject { segment, function, .. } = subject;
        let variables: &[Variable] =
            if segment == function.segment() { program.variables(function) } else { &[] };
        let mut outline = Outline::default();
        let mut own: Vec<_> =
            variables.iter().enumerate().filter(|(_, it)| it.role != Role::Scratch).collect();
        own.sort_by_key(|(_, variable)| variable.extents().next().map(|(first, _)| first));
        for (index, variable) in own {
            outline.add_variable(index, variable, toggled, 0);
        }
        let (unnamed, temporaries): (Vec<_>, Vec<_>) = loose_runs(program, subject, variables)
            .into_iter()
            .partition(|(first, _)| first.partition.kind() == Kind::Variable);
        outline.add_runs(&unnamed, 0);
        let Some(shown) = subject.temporaries else { return outline };
        let registers: Vec<_> = variables
            .iter()
            .filter(|variable| variable.role == Role::Scratch)
            .flat_map(Variable::extents)
            .collect();
        if registers.is_empty() {
            let (shown, folded) = split(temporaries, shown);
            outline.add_runs(&shown, 0);
            outline.add_compilers(Group::Temporaries, "temporaries", folded, toggled);
        } else {
            // Where the work is done in registers, the only temporaries are the flags of their tests.
            let noun = if temporaries.is_empty() { "registers" } else { "registers, flags" };
            outline.add_compilers(
                Group::Registers,
                noun,
                [registers, temporaries].concat(),
                toggled,
            );
        }
        outline
    }

    fn add_variable(
        &mut self,
        index: usize,
        variable: &Variable,
        toggled: &HashSet<Group>,
        depth: usize,
    ) {
        let (name, runs) = (&variable.name, Vec::from_iter(variable.extents()));
        match &variable.shape {
            Shape::Array { first, sizes } => {
                let (group, sizes) =
                    (Group::Array(*first), Vec::from_iter(sizes.iter().map(u32::to_string)));
                let (title, is_open) =
                    (format!("{name}[{}]", sizes.join(",")), toggled.contains(&group));
                self.add(Rows::Group(Heading { group, is_open, title, runs: runs.clone() }), depth);
                if is_open {
                    self.add_runs(&runs, depth + 1);
                }
            }
            Shape::Object { class, fields } => {
                let group = Group::Object(index);
                let (title, is_open) = (format!("{name}: {class}"), !toggled.contains(&group));
                self.add(Rows::Group(Heading { group, is_open, title, runs }), depth);
                for field in fields.iter().filter(|_| is_open) {
                    self.add_variable(index, field, toggled, depth + 1);
                }
            }
            _ => self.add_runs(&runs, depth),
        }
    }

    fn add_compilers(
        &mut self,
        group: Group,
        noun: &str,
        runs: Vec<Run>,
        toggled: &HashSet<Group>,
    ) {
        let count: u32 = runs.iter().map(|(_, len)| len).sum();
        // A fold of one temporary would save nothing.
        if count == 0 || (count == 1 && group == Group::Temporaries) {
            return self.add_runs(&runs, 0);
        }
        let (title, is_open) = (format!("{count} {noun}"), toggled.contains(&group));
        self.add(Rows::Group(Heading { group, is_open, title, runs: runs.clone() }), 0);
        if is_open {
            self.add_runs(&runs, 1);
        }
    }

    fn add_runs(&mut self, runs: &[Run], depth: usize) {
        for &run in runs.iter().filter(|(_, len)| *len > 0) {
            self.add(Rows::Cells(run), depth);
        }
    }

    fn add(&mut self, rows: Rows, depth: usize) {
        let count = if let Rows::Cells((_, len)) = rows { len as usize } else { 1 };
        self.entries.push(Entry { first_row: self.rows, rows, depth });
        self.rows += count;
    }

    pub fn rows(&self) -> usize {
        self.rows
    }

    /// The entries up to the one that holds `row`.
    fn up_to(&self, row: usize) -> &[Entry] {
        let after = self.entries.partition_point(|entry| entry.first_row <= row);
        &self.entries[..if row < self.rows { after } else { 0 }]
    }

    /// What `row` shows, and within how many groups.
    pub fn item(&self, row: usize) -> Option<(Item<'_>, usize)> {
        let entry = self.up_to(row).last()?;
        let item = match &entry.rows {
            Rows::Cells((first, _)) => Item::Cell(first.plus((row - entry.first_row) as u32)),
            Rows::Group(heading) => Item::Group(heading),
        };
        Some((item, entry.depth))
    }

    /// The row of the cell at `addr`, or of the folded group that hides it.
    pub fn row_of(&self, addr: Addr) -> Option<usize> {
        self.entries.iter().find_map(|entry| match &entry.rows {
            Rows::Cells(run) => Some(entry.first_row + place_in(*run, addr)? as usize),
            Rows::Group(Heading { is_open: false, runs, .. }) => {
                runs.iter().find_map(|&run| place_in(run, addr)).map(|_| entry.first_row)
            }
            Rows::Group(_) => None,
        })
    }

    /// The innermost group that `row` shows or belongs to, with the row of its heading.
    pub fn group_at(&self, row: usize) -> Option<(Group, usize)> {
        let depth = self.up_to(row).last()?.depth;
        self.up_to(row).iter().rev().find_map(|entry| match &entry.rows {
            Rows::Group(heading) if entry.first_row == row || entry.depth < depth => {
                Some((heading.group, entry.first_row))
            }
            _ => None,
        })
    }
}

/// Which cell of `run` is at `addr`, if any is.
fn place_in((first, len): Run, addr: Addr) -> Option<u32> {
    addr.index
        .checked_sub(first.index)
        .filter(|&place| addr.partition == first.partition && place < len)
}

/// The cells that belong to none of `variables`.
fn loose_runs(program: &Program, subject: Subject, variables: &[Variable]) -> Vec<Run> {
    let mut taken: Vec<_> = variables.iter().flat_map(Variable::extents).collect();
    taken.sort_unstable();
    let mut loose = Vec::new();
    for partition in Partition::of(subject.segment) {
        let end = (partition.at(program.cell_count(subject.function, partition)), 0);
        let mut next = 0;
        for &(first, len) in
            taken.iter().filter(|(first, _)| first.partition == partition).chain([&end])
        {
            if first.index > next {
                loose.push((partition.at(next), first.index - next));
            }
            next = next.max(first.index.saturating_add(len));
        }
    }
    loose
}

/// The first `count` cells of `runs`, and the rest.
fn split(runs: Vec<Run>, mut count: u32) -> (Vec<Run>, Vec<Run>) {
    let (mut before, mut after) = (Vec::new(), Vec::new());
    for (first, len) in runs {
        let taken = len.min(count);
        count -= taken;
        before.push((first, taken));
        after.push((first.plus(taken), len - taken));
    }
    after.retain(|(_, len)| *len > 0);
    (before, after)
}
