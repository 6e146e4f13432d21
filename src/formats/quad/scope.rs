//! The names of one function's cells, or of the globals.

use std::collections::BTreeMap;

use quadrille_vm::{Addr, Kind, MemoryMap, Partition, Segment, Shape, Span, Variable};
use rustc_hash::{FxHashMap, FxHashSet};

use super::syntax::Word;

#[derive(Default)]
pub struct Scope<'s> {
    pub variables: Vec<Variable>,
    /// The variable that each name belongs to, and for `o.x` which of its fields.
    names: FxHashMap<&'s str, (usize, Option<usize>)>,
    /// The names that a quad wrote with no declaration. Only this function's quads see them.
    pub private: FxHashSet<&'s str>,
    /// For the first cell of each variable: how many it has, and where it is declared.
    extents: BTreeMap<Addr, (u32, Span)>,
    /// The cell that each temporary was last written in.
    pub temporaries: FxHashMap<&'s str, Addr>,
    /// The temporaries that were read before any quad above wrote them.
    pub read_early: Vec<(Word<'s>, Addr)>,
    pub written: FxHashSet<Addr>,
}

impl<'s> Scope<'s> {
    pub fn get(&self, name: &str) -> Option<&Variable> {
        let &(variable, field) = self.names.get(name)?;
        let variable = &self.variables[variable];
        Some(field.map_or(variable, |field| &variable.parts()[field]))
    }

    pub fn get_mut(&mut self, name: &str) -> Option<&mut Variable> {
        Some(&mut self.variables[self.names.get(name)?.0])
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.variables.iter().map(|variable| variable.name.as_str())
    }

    /// Adds a variable, or if `name` is `o.x` a field of the object `o`; false if there is none.
    pub fn add(&mut self, name: &'s str, variable: Variable) -> bool {
        let extent = variable.shape.extent().filter(|&(_, cells)| cells > 0);
        self.extents.extend(extent.map(|(first, cells)| (first, (cells, variable.span))));
        let place = match name.split_once('.') {
            None => {
                self.variables.push(variable);
                (self.variables.len() - 1, None)
            }
            Some((object, _)) => {
                let Some(&(object, _)) = self.names.get(object) else { return false };
                let Shape::Object { fields, .. } = &mut self.variables[object].shape else {
                    return false;
                };
                fields.push(variable);
                (object, Some(fields.len() - 1))
            }
        };
        self.names.insert(name, place);
        true
    }

    /// The declaration of a variable that has one of the `cells` cells from `first` on.
    pub fn overlap(&self, first: Addr, cells: u32) -> Option<Span> {
        let before_end =
            first.partition.at(0)..first.partition.at(first.index.saturating_add(cells));
        let (other, &(size, span)) = self.extents.range(before_end).next_back()?;
        (cells > 0 && other.index.saturating_add(size) > first.index).then_some(span)
    }

    pub fn never_written(&self) -> impl Iterator<Item = Word<'s>> {
        let is_written = |word: &Word, addr| {
            self.temporaries.contains_key(word.text) || self.written.contains(addr)
        };
        self.read_early
            .iter()
            .filter(move |(word, addr)| !is_written(word, addr))
            .map(|read| read.0)
    }
}

/// The program's own name for what a listing calls `i~2` or `o.x`.
pub fn own_name(name: &str) -> &str {
    let name = name.rsplit('.').next().unwrap_or(name);
    name.split('~').next().unwrap_or(name)
}

/// The number after `stem`, as in `loc2` or `param0`.
pub fn numbered(name: &str, stem: &str) -> Option<u32> {
    name.strip_prefix(stem)?.parse().ok()
}

/// The partition and the number of a temporary of `segment`: `t0`, `tf0`, `tb0`, and if `map` names
/// their partitions `tc0`, `ts0` and `tp0`.
pub fn temporary(name: &str, segment: Segment, map: &MemoryMap) -> Option<(Partition, u32)> {
    let (stem, digits) = name.split_at(name.find(|c: char| c.is_ascii_digit())?);
    let number = digits.parse().ok()?;
    let mut partitions = Partition::of(segment).filter(|it| it.kind() == Kind::Temporary);
    Some((
        partitions.find(|&it| it.stem() == stem && (!it.is_optional() || map.names(it)))?,
        number,
    ))
}
