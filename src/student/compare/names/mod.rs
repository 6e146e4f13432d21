//! Finds what each of their words stands for: by its `spelling`, or else by the `votes` of its rows.

mod calls;
mod spelling;
mod votes;

use quadrille_vm::{Addr, FunctionId, Kind, MemoryMap, Program, Role, Segment, Type};
use rustc_hash::{FxHashMap, FxHashSet};

use super::align::Alignment;
use super::dump::Dump;
use super::rows::{Meaning, Mode, Op, Row, Term};
use crate::formats::quad::dump::is_main;

/// Where a word has one meaning.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Scope {
    Within(FunctionId),
    Everywhere,
    /// The names of functions, which their results' cells may share.
    Directory,
}

struct Namer<'a> {
    program: &'a Program,
    ours: &'a [Row],
    alignment: &'a Alignment,
    dump: &'a Dump,
    /// The words that some row writes.
    written: FxHashSet<&'a str>,
    votes: FxHashMap<(Scope, String, Meaning), u32>,
    meanings: FxHashMap<(Scope, String), Meaning>,
    taken: FxHashSet<(Scope, Meaning)>,
}

/// The rows of `dump`, each with its function and with a meaning for every word.
pub fn resolve(dump: &Dump, ours: &[Row], alignment: &Alignment, program: &Program) -> Vec<Row> {
    let results = dump.rows.iter().filter_map(|row| row.result.as_ref());
    let mut namer = Namer {
        program,
        ours,
        alignment,
        dump,
        written: results.map(|term| term.word.as_str()).collect(),
        votes: FxHashMap::default(),
        meanings: FxHashMap::default(),
        taken: FxHashSet::default(),
    };
    let mut rows = dump.rows.clone();
    namer.place_in_functions(&mut rows);
    namer.find_arrays(&mut rows);
    namer.go_by_spelling(&mut rows);
    namer.collect_votes(&rows);
    namer.elect();
    namer.apply(&mut rows);
    namer.follow_calls(&mut rows);
    rows
}

/// Whether the student's `map` puts the address `term` among the global variables.
pub fn is_global_in(map: Option<&MemoryMap>, term: &Term) -> bool {
    // The other types keep their temporaries among their variables.
    mapped(map, term).is_some_and(|addr| {
        (addr.segment(), addr.partition.kind()) == (Segment::Global, Kind::Variable)
            && matches!(addr.ty(), Type::Int | Type::Float)
    })
}

/// The cell that the student's `map` has at the address `term`.
pub fn mapped(map: Option<&MemoryMap>, term: &Term) -> Option<Addr> {
    map?.address(term.number()?)
}

impl<'a> Namer<'a> {
    fn partner(&self, row: usize) -> Option<&'a Row> {
        self.alignment.ours(row).map(|quad| &self.ours[quad])
    }

    /// A row is in the function of its partner, or else in that of our next quad.
    fn place_in_functions(&self, rows: &mut [Row]) {
        let mut function = FunctionId::TOP;
        for pair in self.alignment.pairs.iter().rev() {
            if let Some(our) = pair.ours.map(|quad| &self.ours[quad])
                && (pair.theirs.is_some() || !our.is_optional)
            {
                function = our.function;
            }
            if let Some(row) = pair.theirs {
                rows[row].function = function;
            }
        }
        for row in 1..rows.len() {
            if rows[row].op == Op::EndFunc && self.partner(row).is_none() {
                rows[row].function = rows[row - 1].function;
            }
        }
        // `GOTO main`
        let main = (1..rows.len()).find(|&row| rows[row].function == FunctionId::TOP);
        if let Some(Row { op: Op::Goto, jump: Some(jump), .. }) = rows.first_mut()
            && is_main(&jump.word)
        {
            jump.row = jump.row.or(main).or(Some(self.dump.rows.len()));
        }
    }

    /// An array's base may be written as a plain constant, and a pointer as a plain temporary.
    fn find_arrays(&self, rows: &mut [Row]) {
        let marks_pointers =
            rows.iter().flat_map(Row::terms).any(|term| term.mode == Mode::Pointer);
        let mut addresses = FxHashSet::default();
        for (at, row) in rows.iter_mut().enumerate() {
            let partner = self.partner(at);
            let base =
                partner.and_then(|our| our.reads.iter().find(|read| read.mode == Mode::Base));
            for term in row.terms_mut().filter(|term| addresses.contains(&term.word)) {
                term.mode = Mode::Pointer;
            }
            let (Some(our), Some(base), Op::Binary(_)) = (partner, base, row.op) else {
                // Outside an array's `+`, `&x` only says that `x` goes by reference.
                if row.op == Op::Parameter {
                    row.terms_mut()
                        .filter(|it| it.mode == Mode::Base)
                        .for_each(|it| it.mode = Mode::Plain);
                }
                continue;
            };
            if !marks_pointers && let Some(result) = &mut row.result {
                result.mode = Mode::Plain;
                addresses.insert(result.word.clone());
            }
            let likeness = |term: &Term| match term.meaning {
                _ if term.mode == Mode::Base || term.word == base.word => 3,
                Meaning::Constant(_) if term.meaning != our.reads[0].meaning => 2,
                Meaning::Unknown if !self.written.contains(term.word.as_str()) => 1,
                _ => 0,
            };
            let likeliest = row.reads.iter_mut().max_by_key(|term| likeness(term));
            if let Some(term) = likeliest.filter(|term| likeness(term) > 0) {
                if let Meaning::Constant(addr) = term.meaning {
                    term.word = self.program.name_of(FunctionId::TOP, addr);
                }
                (term.mode, term.meaning) = (Mode::Base, Meaning::Unknown);
            }
        }
    }

    /// The main program's own variables are globals for us, but it may have a frame for them.
    fn scope_of(&self, function: FunctionId, meaning: Meaning) -> Scope {
        let is_shared = |addr: Addr| {
            let owner = self.program.globals().owner(addr);
            owner.is_some_and(|owner| owner.variable.scope.is_none() || function != FunctionId::TOP)
        };
        match meaning {
            Meaning::Function(_) => Scope::Directory,
            Meaning::Constant(_) => Scope::Everywhere,
            Meaning::Variable(addr) if is_shared(addr) => Scope::Everywhere,
            _ => Scope::Within(function),
        }
    }

    fn elected(&self, scopes: &[Scope], term: &Term) -> Option<Meaning> {
        scopes.iter().find_map(|&scope| self.meanings.get(&(scope, term.word.clone())).copied())
    }

    fn apply(&self, rows: &mut [Row]) {
        let mut previous = Op::Unknown;
        for (at, row) in rows.iter_mut().enumerate() {
            // One register may bring back the result of every function.
            if (previous, row.op) == (Op::Gosub, Op::Copy)
                && let (Some(our), [their]) = (self.partner(at), &mut row.reads[..])
                && let [Term { meaning: Meaning::Variable(cell), .. }] = our.reads[..]
                && let Some(owner) = self.program.globals().owner(cell)
                && owner.variable.role == Role::Result
                && their.meaning == Meaning::Unknown
                && !self.written.contains(their.word.as_str())
            {
                their.meaning = Meaning::Variable(cell);
            }
            previous = row.op;
            let scopes = [Scope::Everywhere, Scope::Within(row.function)];
            for term in row.terms_mut().filter(|term| term.meaning == Meaning::Unknown) {
                term.meaning = self.elected(&scopes, term).unwrap_or(Meaning::Temporary);
            }
            if let Some(callee) = row.callee.as_mut().filter(|it| it.meaning == Meaning::Unknown) {
                callee.meaning =
                    self.elected(&[Scope::Directory], callee).unwrap_or(callee.meaning);
            }
        }
    }
}

/// Whether the last field of a `PARAMETER` is too large for a parameter's number.
fn is_address(slot: &Term) -> bool {
    slot.number().is_some_and(|number| number >= 100)
}
