//! Register allocation, by priority: the heaviest range chooses first, among the registers that are
//! free in all its intervals. A range that finds none stays in its cell's slot.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap, HashSet};

use super::live_ranges::{LiveRange, ProgramPoint, points};
use super::{Analysis, clobbers};
use crate::x86::registers::Register;

/// Intervals that do not overlap, as a map from the first point of each to its last.
#[derive(Default)]
struct LiveIntervals(BTreeMap<ProgramPoint, ProgramPoint>);

impl LiveIntervals {
    fn is_free(&self, range: &LiveRange) -> bool {
        range.intervals.iter().all(|&(first, last)| {
            self.0.range(..=last).next_back().is_none_or(|(_, &end)| end < first)
        })
    }
}

/// Hands out the registers of one function.
#[derive(Default)]
pub struct Allocator {
    /// When each register is in use.
    occupied: HashMap<Register, LiveIntervals>,
    /// When the function calls.
    calls: LiveIntervals,
    /// The registers that some range has been given.
    pub taken: HashSet<Register>,
}

impl Allocator {
    /// Starts with the registers that the quads' own instructions clobber.
    pub fn new(analysis: &Analysis) -> Allocator {
        let mut allocator = Allocator::default();
        let is_trusted = analysis.planner.program.pointers_stay_in_arrays;
        for line in 0..analysis.body.lines.len() {
            let (quad, [reading, working, writing]) = (analysis.quad(line), points(line));
            if clobbers::calls(quad) {
                allocator.calls.0.insert(working, working);
            }
            for register in Register::SCRATCH {
                if clobbers::overwrites(quad, register, is_trusted) {
                    allocator.intervals_of(register).0.insert(reading, writing);
                }
            }
        }
        if analysis.planner.has_globals_register {
            allocator.intervals_of(Register::GLOBALS).0.insert(0, ProgramPoint::MAX);
        }
        allocator
    }

    /// The register of each range.
    pub fn allocate(&mut self, ranges: &[LiveRange]) -> Vec<Option<Register>> {
        let mut order: Vec<usize> = (0..ranges.len()).filter(|&at| ranges[at].weight > 0).collect();
        order.sort_by_key(|&at| (Reverse(ranges[at].weight), ranges[at].hint.is_none()));
        let mut registers = vec![None; ranges.len()];
        for at in order {
            let range = &ranges[at];
            let shared = range.move_related.iter().filter_map(|&other| registers[other]);
            let hinted = range.move_related.iter().filter_map(|&other| ranges[other].hint);
            registers[at] = self.take(range, range.hint.into_iter().chain(shared).chain(hinted));
        }
        registers
    }

    /// Gives `range` a free register: the first of `hints`, or else the cheapest.
    pub fn take(
        &mut self,
        range: &LiveRange,
        hints: impl IntoIterator<Item = Register>,
    ) -> Option<Register> {
        let mut candidates = Register::allocatable(range.ty);
        if !self.calls.is_free(range) {
            candidates.retain(|register| Register::CALLEE_SAVED.contains(register));
        }
        candidates.retain(|&register| self.intervals_of(register).is_free(range));
        let hint = hints.into_iter().find(|hint| candidates.contains(hint));
        let register = hint.or(candidates.first().copied())?;
        self.intervals_of(register).0.extend(range.intervals.iter().copied());
        self.taken.insert(register);
        Some(register)
    }

    fn intervals_of(&mut self, register: Register) -> &mut LiveIntervals {
        self.occupied.entry(register).or_default()
    }
}
