//! Finds what each of their words stands for.
//!
//! A word that is spelt as the source spells a variable is that variable. For any other, such as an
//! address, each row votes for what stands in its place in our quad. So one wrong quad is outvoted,
//! and shows as a difference.

use std::cmp::Reverse;

use quadrille_vm::{Addr, FunctionId, Kind, MemoryMap, Program, Role, Segment, Type, Value};
use rustc_hash::{FxHashMap, FxHashSet};

use super::align::Alignment;
use super::dump::Dump;
use super::rows::{Meaning, Mode, Op, Row, Term};

// The weights of the votes. Which side of an operator a word is on says little, since a compiler
// that exchanges its operands does so every time.
const COMPUTED: u32 = 50;
const WRITTEN: u32 = 30;
const ONLY_OPERAND: u32 = 20;
const SAME_SIDE: u32 = 10;
const OTHER_SIDE: u32 = 9;
const HINT: u32 = 5;

/// How many lines of the table a quad may be from ours, and still vote.
const NEAR: usize = 4;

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

/// A word without the marks that only one of the lists may have: `::i~2` is `i`, and `v[0]` is `v`.
fn bare(word: &str) -> &str {
    let word = word.trim_end_matches("[0]").trim_end_matches("[0,0]");
    word.split('~').next().unwrap_or(word).trim_start_matches("::")
}

/// The number that ends a word such as `par1`.
fn last_number(word: &str) -> Option<usize> {
    word[word.trim_end_matches(|c: char| c.is_ascii_digit()).len()..].parse().ok()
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
            && ["main", "principal", "inicio"].contains(&jump.word.to_lowercase().as_str())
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
                        .for_each(|it| it.mode = Mode::Cell);
                }
                continue;
            };
            if !marks_pointers && let Some(result) = &mut row.result {
                result.mode = Mode::Cell;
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

    fn go_by_spelling(&mut self, rows: &mut [Row]) {
        let (mut alike, mut unlike) = (0, 0);
        for (at, row) in rows.iter().enumerate() {
            let variables = self.partner(at).into_iter().flat_map(Row::terms);
            for our in variables.filter(|our| matches!(our.meaning, Meaning::Variable(_))) {
                let is_there = row.terms().any(|their| bare(&their.word) == our.word);
                *(if is_there { &mut alike } else { &mut unlike }) += 1;
            }
        }
        let keeps_names = alike >= unlike;
        let declared = self.declared_names();
        for (at, row) in rows.iter_mut().enumerate() {
            let (function, partner) = (row.function, self.partner(at));
            let has_temporary = partner.is_some_and(|our| our.terms().any(Term::is_temporary));
            let fields = row.terms_mut().enumerate();
            for (field, term) in fields.filter(|(_, term)| term.mode != Mode::Pointer) {
                // The partner tells apart the variables of one name, and a char from a text.
                let terms = || partner.into_iter().flat_map(Row::terms);
                let mut beside = terms().nth(field).into_iter().chain(terms());
                let same = beside.find(|our| self.is_spelt_as(term, our, keeps_names));
                let name = bare(&term.word);
                let is_like_temporary = name.starts_with('t') && name[1..].parse::<u32>().is_ok();
                if let Some(our) = same {
                    term.meaning = our.meaning;
                    if our.word == term.spelt() && term.mode == Mode::Base {
                        *term = our.clone();
                    }
                } else if term.meaning == Meaning::Unknown
                    && keeps_names
                    && !(is_like_temporary && has_temporary)
                    && let Some(&meaning) =
                        [Scope::Within(function), Scope::Within(FunctionId::TOP)]
                            .iter()
                            .find_map(|&scope| declared.get(&(scope, name)))
                {
                    term.meaning = meaning;
                }
                self.taken.insert((self.scope_of(function, term.meaning), term.meaning));
            }
            if let Some(callee) = &mut row.callee
                && let Some(ours) = partner.and_then(|our| our.callee.as_ref())
                && [ours.word.as_str(), ours.word.rsplit("->").next().unwrap_or_default()]
                    .contains(&bare(&callee.word))
            {
                callee.meaning = ours.meaning;
            } else if let Some(callee) = &mut row.callee
                && let Some(&meaning) = declared.get(&(Scope::Directory, bare(&callee.word)))
            {
                callee.meaning = meaning;
            }
            self.taken.extend(row.callee.iter().map(|callee| (Scope::Directory, callee.meaning)));
        }
    }

    fn is_spelt_as(&self, their: &Term, our: &Term, keeps_names: bool) -> bool {
        let is_text = |addr: Addr| matches!(addr.ty(), Type::String | Type::Char);
        match (their.meaning, our.meaning) {
            // A variable may be called `&x`, or `True`.
            (Meaning::Unknown | Meaning::Constant(_), Meaning::Variable(_)) => {
                keeps_names && (bare(&their.word) == our.word || their.spelt() == our.word)
            }
            (Meaning::Unknown, Meaning::Constant(addr)) if addr.ty() == Type::Bool => {
                their.word.eq_ignore_ascii_case(&our.word)
            }
            (Meaning::Unknown, Meaning::Constant(addr)) => {
                is_text(addr)
                    && their.word == our.word.trim_matches(['"', '\''])
                    && !self.written.contains(their.word.as_str())
            }
            (Meaning::Constant(a), Meaning::Constant(b)) if is_text(a) && is_text(b) => {
                let [a, b] = [a, b].map(|addr| match self.program.constant(addr) {
                    Some(Value::String(id)) => self.program.string(id).map(str::to_owned),
                    Some(Value::Char(byte)) => Some(char::from(byte).to_string()),
                    _ => None,
                });
                // A dump may hold a text with its escapes, or with what they stand for.
                let plain =
                    |text: String| text.replace('\n', "n").replace('\t', "t").replace('\\', "");
                a.map(plain) == b.map(plain)
            }
            _ => false,
        }
    }

    /// The variables of each function, and the functions, by their names in the source.
    fn declared_names(&self) -> FxHashMap<(Scope, &'a str), Meaning> {
        let mut names = FxHashMap::default();
        for (id, function) in self.program.functions() {
            if id != FunctionId::TOP {
                names.insert((Scope::Directory, function.name.as_str()), Meaning::Function(id));
            }
            for variable in self.program.variables(id).iter().rev() {
                if let Some((first, _)) = variable.shape.extent() {
                    let key = (Scope::Within(id), variable.name.as_str());
                    names.insert(key, Meaning::Variable(first));
                }
            }
        }
        // An object's attributes are named only in the quads.
        for row in self.ours {
            for term in row.terms().filter(|term| matches!(term.meaning, Meaning::Variable(_))) {
                names.entry((Scope::Within(row.function), &term.word)).or_insert(term.meaning);
            }
        }
        names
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

    fn vote(&mut self, function: FunctionId, their: &Term, meaning: Meaning, weight: u32) {
        let is_possible = match meaning {
            Meaning::Constant(_) => {
                !self.dump.has_constants
                    && their.number().is_some()
                    && !self.written.contains(their.word.as_str())
            }
            Meaning::Variable(addr) if addr.segment() == Segment::Local => {
                !is_global_in(self.dump.map.as_ref(), their)
            }
            _ => true,
        };
        if their.meaning == Meaning::Unknown && is_possible {
            let key = (self.scope_of(function, meaning), their.word.clone(), meaning);
            *self.votes.entry(key).or_default() += weight;
        }
    }

    /// Our quad that their `row` stands for, if it is only made a little sooner or later.
    fn moved_partner(&self, row: usize, op: Op) -> Option<usize> {
        let (pairs, place) = (&self.alignment.pairs, self.alignment.their_places[row]);
        let near = pairs.iter().skip(place.saturating_sub(NEAR)).take(2 * NEAR + 1);
        let mut alone = near.filter(|pair| pair.theirs.is_none()).filter_map(|pair| pair.ours);
        alone.find(|&quad| self.ours[quad].op == op && matches!(op, Op::Binary(_)))
    }

    fn collect_votes(&mut self, rows: &[Row]) {
        for (at, row) in rows.iter().enumerate() {
            let quad = self.alignment.ours(at).or_else(|| self.moved_partner(at, row.op));
            let Some(quad) = quad else { continue };
            let (our, function) = (&self.ours[quad], row.function);
            for (i, their) in row.reads.iter().enumerate() {
                for (j, read) in our.reads.iter().enumerate() {
                    let weight = match read.meaning {
                        _ if their.mode != read.mode => continue,
                        _ if our.reads.len() == 1 || read.mode == Mode::Base => ONLY_OPERAND,
                        _ if i == j => SAME_SIDE,
                        Meaning::Variable(_) => OTHER_SIDE,
                        _ => continue,
                    };
                    self.vote(function, their, read.meaning, weight);
                }
            }
            if let (Some(their), Some(result)) = (&row.result, &our.result) {
                // Their quad may store its result where ours leaves it to the next, a `=`.
                let next = self.ours.get(quad + 1).filter(|next| {
                    next.op == Op::Copy && self.alignment.theirs(quad + 1).is_none()
                });
                match next.and_then(|next| next.result.as_ref()).filter(|_| result.is_temporary()) {
                    Some(stored) => self.vote(function, their, stored.meaning, HINT),
                    None if row.op == Op::Copy => {
                        self.vote(function, their, result.meaning, WRITTEN)
                    }
                    None => self.vote(function, their, result.meaning, COMPUTED),
                }
            }
            if let (Some(their), Some(callee)) = (&row.callee, &our.callee) {
                self.vote(function, their, callee.meaning, ONLY_OPERAND);
            }
            if let (Some(their), Some(slot), Some((callee, _))) =
                (&row.slot, &our.slot, our.parameter)
                && is_address(their)
            {
                self.vote(callee, their, slot.meaning, WRITTEN);
            }
        }
        self.favour_parameters_in_order();
    }

    /// No quad writes a parameter by its address. But those of one type lie in a run, in order.
    fn favour_parameters_in_order(&mut self) {
        let mut starts: FxHashMap<_, u32> = FxHashMap::default();
        let mut candidates = Vec::new();
        for key @ (scope, word, meaning) in self.votes.keys() {
            if let (&Scope::Within(function), &Meaning::Variable(cell), Ok(address)) =
                (scope, meaning, word.parse::<u32>())
                && let Some(owner) = self.program.owner(function, cell)
                && owner.variable.role == Role::Parameter
            {
                let run = (function, cell.partition, address.wrapping_sub(cell.index));
                *starts.entry(run).or_default() += 1;
                candidates.push((key.clone(), run));
            }
        }
        for (key, _) in candidates.into_iter().filter(|(_, run)| starts[run] > 1) {
            *self.votes.entry(key).or_default() += HINT;
        }
    }

    /// The most votes win, and no variable or function gets two words.
    fn elect(&mut self) {
        let mut votes: Vec<_> = self.votes.drain().map(|(key, n)| (Reverse(n), key)).collect();
        votes.sort();
        let mut local_words = FxHashSet::default();
        for (Reverse(count), (scope, word, meaning)) in votes {
            let is_unique = matches!(meaning, Meaning::Variable(_) | Meaning::Function(_));
            // A global's word names it in every function, even where ours has a local.
            let is_outvoted = scope == Scope::Everywhere
                && local_words.contains(&word)
                && !(is_unique && count >= WRITTEN);
            if is_outvoted
                || self.meanings.contains_key(&(scope, word.clone()))
                || (is_unique && !self.taken.insert((scope, meaning)))
            {
                continue;
            }
            if let Scope::Within(_) = scope {
                local_words.insert(word.clone());
            }
            self.meanings.insert((scope, word), meaning);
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

    /// Gives each `PARAMETER` its parameter, and its function to each `GOSUB` that names none.
    fn follow_calls(&self, rows: &mut [Row]) {
        let counted = rows.iter().enumerate().filter_map(|(at, row)| {
            last_number(&row.slot.as_ref()?.word)?.checked_sub(self.partner(at)?.parameter?.1)
        });
        let lead: i64 = counted.map(|offset| [-1, 1].get(offset).copied().unwrap_or(0)).sum();
        let has_zero =
            rows.iter().flat_map(|row| &row.slot).any(|it| last_number(&it.word) == Some(0));
        let first = usize::from(lead >= 0 && !has_zero);

        let mut calls: Vec<(Option<Term>, Option<FunctionId>, usize)> = Vec::new();
        for (at, row) in rows.iter_mut().enumerate() {
            match row.op {
                Op::Era => calls.push((row.callee.clone(), row.called(), 0)),
                Op::Gosub => {
                    let opened = calls.pop().and_then(|(callee, ..)| callee);
                    let ours = || self.partner(at)?.callee.clone();
                    row.callee = row.callee.take().or(opened).or_else(ours);
                }
                Op::Parameter => {
                    let Some((_, Some(callee), passed)) = calls.last_mut() else { continue };
                    let named = row.slot.as_ref().and_then(|it| self.parameter(*callee, it, first));
                    row.parameter = Some((*callee, named.unwrap_or(*passed)));
                    *passed += 1;
                }
                _ => {}
            }
        }
    }

    /// Which parameter of `callee` a `slot` names: by its name, its address, or its number from `first`.
    fn parameter(&self, callee: FunctionId, slot: &Term, first: usize) -> Option<usize> {
        let elected = self.elected(&[Scope::Within(callee)], slot).filter(|_| is_address(slot));
        let named = self.program.function(callee).parameters.iter().position(|&cell| {
            elected == Some(Meaning::Variable(cell))
                || self.program.name_of(callee, cell) == slot.word
        });
        named.or_else(|| last_number(&slot.word).filter(|_| !is_address(slot))?.checked_sub(first))
    }
}

/// Whether the last field of a `PARAMETER` is too large for a parameter's number.
fn is_address(slot: &Term) -> bool {
    slot.number().is_some_and(|number| number >= 100)
}
