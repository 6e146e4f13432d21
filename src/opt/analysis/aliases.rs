//! Who can touch a cell, besides the quads that name it.

use quadrille_vm::{
    Addr, FunctionId, Operand, Partition, Program, Quad, Segment, Shape, Variables,
};
use rustc_hash::FxHashSet;

use crate::opt::{defines, uses};

/// How far a cell can be reached.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reach {
    /// It never changes.
    Constant,
    /// Only this call's own quads touch it, and only by name.
    Private,
    /// A global that other calls name too.
    Shared,
    /// A pointer, a reference or a receiver may lead to it.
    Memory,
}

/// The reach of every cell of a program.
pub struct Aliases {
    /// For each function, the runs of its cells that are memory: the first, and the one past the
    /// last, in order. The main program's are the globals.
    memory: Vec<Vec<(Addr, Addr)>>,
    /// The globals that some function names.
    shared: FxHashSet<Addr>,
}

impl Aliases {
    pub fn of(program: &Program) -> Aliases {
        let quads = program.quad_ids().map(|id| (program.origin(id).function, program.quad(id)));
        let mut memory: Vec<_> =
            program.functions().map(|(_, f)| compounds(&f.variables)).collect();
        memory[FunctionId::TOP.index()] = compounds(program.globals());
        let (mut shared, mut exposed) = (FxHashSet::default(), FxHashSet::default());
        let mut address_taken = FxHashSet::default();
        for (function, quad) in quads {
            if function != FunctionId::TOP {
                let cells = uses(quad).chain(defines(quad));
                shared.extend(cells.filter(|cell| cell.segment() == Segment::Global));
            }
            if let Quad::Parameter { value: Operand::Address(cell), .. } = quad {
                address_taken.insert((home(function, cell), cell));
            }
            if program.pointers_stay_in_arrays {
                continue;
            }
            if let Quad::Load { memory, .. } | Quad::Store { memory, .. } = quad {
                exposed.insert((FunctionId::TOP, memory.partition));
            }
            let pointed = quad.reads().chain(quad.writes()).filter_map(|operand| match operand {
                Operand::Pointer { target, .. } => Some(target),
                _ => None,
            });
            let received = if let Quad::This { bases } = quad { bases } else { [None; 3] };
            let partitions =
                pointed.chain(received.into_iter().flatten().map(|base| base.partition));
            exposed.extend(partitions.map(|p| (home(function, p.at(0)), p)));
        }
        for (owner, partition) in exposed {
            memory[owner.index()].retain(|(first, _)| first.partition != partition);
            memory[owner.index()].push((partition.at(0), partition.at(u32::MAX)));
        }
        memory.iter_mut().for_each(|runs| runs.sort_unstable());
        let mut aliases = Aliases { memory, shared };
        address_taken.retain(|&(owner, cell)| aliases.reach(owner, cell) != Reach::Memory);
        address_taken
            .into_iter()
            .for_each(|(owner, cell)| aliases.memory[owner.index()].push((cell, cell.plus(1))));
        aliases.memory.iter_mut().for_each(|runs| runs.sort_unstable());
        aliases
    }

    /// The reach of the cell that `function` knows as `addr`.
    pub fn reach(&self, function: FunctionId, addr: Addr) -> Reach {
        let in_memory = || {
            let runs = &self.memory[home(function, addr).index()];
            let before = &runs[..runs.partition_point(|&(first, _)| first <= addr)];
            before.last().is_some_and(|&(_, end)| addr < end)
        };
        match addr.segment() {
            Segment::Constant => Reach::Constant,
            Segment::Attribute => Reach::Memory,
            _ if in_memory() => Reach::Memory,
            Segment::Global if function != FunctionId::TOP || self.shared.contains(&addr) => {
                Reach::Shared
            }
            _ => Reach::Private,
        }
    }

    /// The reach of what `operand` reads or writes.
    pub fn reach_of(&self, function: FunctionId, operand: Operand) -> Reach {
        match operand {
            Operand::Cell(addr) => self.reach(function, addr),
            Operand::Base(_) | Operand::Address(_) => Reach::Constant,
            _ => Reach::Memory,
        }
    }

    /// Whether every cell of `partition` is private to `function`.
    pub fn is_all_private(&self, function: FunctionId, partition: Partition) -> bool {
        let shared =
            self.shared.iter().take(if function == FunctionId::TOP { usize::MAX } else { 0 });
        let memory = self.memory[function.index()].iter().map(|(first, _)| first);
        shared.chain(memory).all(|cell| cell.partition != partition)
    }

    /// Whether the cell could as well be a register of `function`.
    pub fn is_private(&self, function: FunctionId, addr: Addr) -> bool {
        self.reach(function, addr) == Reach::Private
    }
}

/// The function whose cells `addr` is among.
fn home(function: FunctionId, addr: Addr) -> FunctionId {
    if addr.segment() == Segment::Global { FunctionId::TOP } else { function }
}

/// The cells of the arrays and objects.
fn compounds(variables: &Variables) -> Vec<(Addr, Addr)> {
    let compounds = variables
        .iter()
        .filter(|variable| matches!(variable.shape, Shape::Array { .. } | Shape::Object { .. }));
    let extents = compounds.flat_map(|variable| variable.extents());
    extents.map(|(first, cells)| (first, first.plus(cells))).collect()
}
