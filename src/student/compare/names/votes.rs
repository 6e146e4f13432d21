//! For a word whose spelling tells nothing, such as an address, each row votes for what stands in its
//! place in our quad. So one wrong quad is outvoted, and shows as a difference.

use std::cmp::Reverse;

use quadrille_vm::{FunctionId, Role, Segment};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Namer, Scope, is_address, is_global_in};
use crate::student::compare::rows::{Meaning, Mode, Op, Row, Term};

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

impl Namer<'_> {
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

    pub(super) fn collect_votes(&mut self, rows: &[Row]) {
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
    pub(super) fn elect(&mut self) {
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
}
