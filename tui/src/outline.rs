//! The rows that show a segment or a frame, without their values.
//!
//! An outline has an entry for each variable, not for each cell, and all frames of a function share
//! one. So an array of a million cells costs no more than a scalar.

use std::collections::HashSet;

use quadrille_vm::{Addr, FunctionId, Kind, Partition, Program, Segment, Shape};

/// An array with more cells than this starts folded.
const SMALL_ARRAY: u32 = 6;
/// More temporaries of a type than this fold like an array, or they would push the variables away.
const FEW_TEMPORARIES: u32 = 10;

/// Consecutive cells that fold into one row: an array, an object's cells of one type, or many
/// temporaries.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Group {
    pub first: Addr,
    pub len: u32,
    pub is_object: bool,
}

/// What one row shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Item {
    Heading(Partition),
    Group { group: Group, open: bool },
    Cell(Addr),
}

#[derive(Clone, Copy)]
struct Entry {
    /// Its first row. A cell stands for a run of cells, which lasts until the next entry.
    row: usize,
    item: Item,
    depth: usize,
}

impl Entry {
    fn first(&self) -> Addr {
        match self.item {
            Item::Heading(partition) => partition.at(0),
            Item::Group { group, .. } => group.first,
            Item::Cell(addr) => addr,
        }
    }
}

/// The cells of one segment as one function sees them, in the order of their addresses.
#[derive(Default)]
pub struct Outline {
    entries: Vec<Entry>,
    rows: usize,
    /// The groups that the user folded or unfolded.
    toggled: HashSet<Group>,
}

impl Outline {
    /// Lays out the rows anew, with or without a heading for each partition. A frame's outline
    /// also has the attributes of its receiver.
    pub fn build(&mut self, program: &Program, of: FunctionId, segment: Segment, headings: bool) {
        (self.entries, self.rows) = (Vec::new(), 0);
        let shows = |partition: &Partition| match partition.segment() {
            Segment::Attribute => segment == Segment::Local,
            other => other == segment,
        };
        let groups = groups(program, of, segment);
        for partition in Partition::all().filter(shows) {
            let cells = program.cell_count(of, partition);
            if cells > 0 {
                self.add(Item::Heading(partition), 0, u32::from(headings));
                let start = groups.partition_point(|group| group.first.partition < partition);
                let end = groups.partition_point(|group| group.first.partition <= partition);
                self.add_cells(partition.at(0), cells, &groups[start..end], 0);
            }
        }
    }

    /// Adds the cells from `next` up to index `end`, with the `groups` among them.
    fn add_cells(&mut self, mut next: Addr, end: u32, mut groups: &[Group], depth: usize) {
        while let Some((&group, rest)) = groups.split_first() {
            let group_end = group.first.index.saturating_add(group.len).min(end);
            let (inner, later) = rest.split_at(rest.partition_point(|g| g.first.index < group_end));
            groups = later;
            if group.first.index >= group_end {
                continue;
            }
            self.add(Item::Cell(next), depth, group.first.index.saturating_sub(next.index));
            let open =
                (group.is_object || group.len <= SMALL_ARRAY) != self.toggled.contains(&group);
            self.add(Item::Group { group, open }, depth, 1);
            if open {
                let inner = if group.is_object && depth == 0 { inner } else { &[] };
                self.add_cells(group.first, group_end, inner, depth + 1);
            }
            next.index = group_end;
        }
        self.add(Item::Cell(next), depth, end.saturating_sub(next.index));
    }

    fn add(&mut self, item: Item, depth: usize, rows: u32) {
        if rows > 0 {
            self.entries.push(Entry { row: self.rows, item, depth });
            self.rows += rows as usize;
        }
    }

    /// Folds or unfolds a group, from the next [`Outline::build`] on.
    pub fn toggle(&mut self, group: Group) {
        if !self.toggled.remove(&group) {
            self.toggled.insert(group);
        }
    }

    pub fn rows(&self) -> usize {
        self.rows
    }

    /// What `row` shows, and within how many groups.
    pub fn item(&self, row: usize) -> Option<(Item, usize)> {
        let after = self.entries.partition_point(|entry| entry.row <= row);
        let entry = self.entries[..after].last().filter(|_| row < self.rows)?;
        let item = match entry.item {
            Item::Cell(first) => Item::Cell(first.plus((row - entry.row) as u32)),
            other => other,
        };
        Some((item, entry.depth))
    }

    /// The row of the cell at `addr`, or of the folded group that hides it.
    pub fn row_of(&self, addr: Addr) -> Option<usize> {
        let after = self.entries.partition_point(|entry| entry.first() <= addr);
        let entry = self.entries[..after].last()?;
        if entry.first().partition != addr.partition {
            return None;
        }
        match entry.item {
            Item::Cell(first) => Some(entry.row + (addr.index - first.index) as usize),
            _ => Some(entry.row),
        }
    }

    /// The innermost group that `row` shows or belongs to, with the row of its heading.
    pub fn group_at(&self, row: usize) -> Option<(Group, usize)> {
        let (item, depth) = self.item(row)?;
        let after = self.entries.partition_point(|entry| entry.row <= row);
        self.entries[..after].iter().rev().find_map(|entry| match entry.item {
            Item::Group { group, .. } if entry.item == item || entry.depth < depth => {
                Some((group, entry.row))
            }
            _ => None,
        })
    }
}

/// The arrays and objects of a segment, by address; an object comes before the arrays in it.
fn groups(program: &Program, function: FunctionId, segment: Segment) -> Vec<Group> {
    let variables = match segment {
        Segment::Global => program.globals(),
        Segment::Constant => return Vec::new(),
        _ => &program.function(function).variables,
    };
    let temporaries =
        Partition::of(segment).filter(|partition| partition.kind() == Kind::Temporary);
    let mut groups: Vec<_> = temporaries
        .map(|partition| Group {
            first: partition.at(0),
            len: program.cell_count(function, partition),
            is_object: false,
        })
        .filter(|group| group.len > FEW_TEMPORARIES)
        .collect();
    for variable in variables.iter() {
        let mut extents = Vec::new();
        for part in variable.parts() {
            extents.extend(part.shape.extent());
            if let (Shape::Array { .. }, Some((first, len))) = (&part.shape, part.shape.extent()) {
                groups.push(Group { first, len, is_object: false });
            }
        }
        if let Shape::Object { .. } = variable.shape {
            extents.sort_unstable();
            groups.extend(extents.chunk_by(|a, b| a.0.partition == b.0.partition).map(|run| {
                Group { first: run[0].0, len: run.iter().map(|part| part.1).sum(), is_object: true }
            }));
        }
    }
    groups.sort_unstable_by_key(|group| (group.first, !group.is_object));
    groups
}
