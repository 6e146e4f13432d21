//! Register allocation, by priority: the heaviest range chooses first, among the registers that are
//! free in all its stretches. A range that finds none stays in its cell's slot.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap, HashSet};

use super::ranges::{Moment, Range, moments};
use super::{Code, damage};
use crate::x86::registers::Register;

/// Stretches that do not overlap, as the last moment for each first one.
#[derive(Default)]
struct Timetable(BTreeMap<Moment, Moment>);

impl Timetable {
    fn is_free(&self, range: &Range) -> bool {
        range.stretches.iter().all(|&(first, last)| {
            self.0.range(..=last).next_back().is_none_or(|(_, &end)| end < first)
        })
    }
}

/// Who has each register of one function, and when.
#[derive(Default)]
pub struct Allocator {
    timetables: HashMap<Register, Timetable>,
    /// When the function calls.
    calls: Timetable,
    /// The registers that some range has been given.
    pub taken: HashSet<Register>,
}

impl Allocator {
    /// Starts with what the quads' own instructions need.
    pub fn new(code: &Code) -> Allocator {
        let mut allocator = Allocator::default();
        let is_trusted = code.planner.program.pointers_stay_in_arrays;
        for line in 0..code.body.lines.len() {
            let (quad, [reading, working, writing]) = (code.quad(line), moments(line));
            if damage::calls(quad) {
                allocator.calls.0.insert(working, working);
            }
            for register in Register::SCRATCH {
                if damage::overwrites(quad, register, is_trusted) {
                    allocator.timetable(register).0.insert(reading, writing);
                }
            }
        }
        if code.planner.keeps_globals {
            allocator.timetable(Register::GLOBALS).0.insert(0, Moment::MAX);
        }
        allocator
    }

    /// The register of each range.
    pub fn allocate(&mut self, ranges: &[Range]) -> Vec<Option<Register>> {
        let mut order: Vec<usize> = (0..ranges.len()).filter(|&at| ranges[at].weight > 0).collect();
        order.sort_by_key(|&at| (Reverse(ranges[at].weight), ranges[at].wish.is_none()));
        let mut registers = vec![None; ranges.len()];
        for at in order {
            let range = &ranges[at];
            let shared = range.partners.iter().filter_map(|&partner| registers[partner]);
            let wished = range.partners.iter().filter_map(|&partner| ranges[partner].wish);
            registers[at] = self.take(range, range.wish.into_iter().chain(shared).chain(wished));
        }
        registers
    }

    /// Gives `range` a free register: the first of `hints`, or else the cheapest.
    pub fn take(
        &mut self,
        range: &Range,
        hints: impl IntoIterator<Item = Register>,
    ) -> Option<Register> {
        let mut candidates = Register::keeping(range.ty);
        if !self.calls.is_free(range) {
            candidates.retain(|register| Register::CALLEE_SAVED.contains(register));
        }
        candidates.retain(|&register| self.timetable(register).is_free(range));
        let hint = hints.into_iter().find(|hint| candidates.contains(hint));
        let register = hint.or(candidates.first().copied())?;
        self.timetable(register).0.extend(range.stretches.iter().copied());
        self.taken.insert(register);
        Some(register)
    }

    fn timetable(&mut self, register: Register) -> &mut Timetable {
        self.timetables.entry(register).or_default()
    }
}
