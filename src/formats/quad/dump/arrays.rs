//! Finds the array that each pointer leads into: the one whose base was added to make it.

use quadrille_vm::{BinaryOp, Segment, Value};
use rustc_hash::{FxHashMap, FxHashSet};

use super::spelling::Op;
use super::step::{Mode, Operand, Term};
use super::{Dump, Fallible, refuse};
use crate::front::quote;

/// The size of an array that no `VER` or declaration measures.
const USUAL_SIZE: u32 = 100;

impl Dump<'_> {
    pub(super) fn find_arrays(&mut self) -> Fallible {
        let written: FxHashSet<String> =
            self.steps.iter().filter_map(|step| step.written()?.word()).collect();
        // For each name, the `+` that wrote it last, and what the `VER`s before that one allow.
        let mut sums: FxHashMap<String, (usize, Option<u32>)> = FxHashMap::default();
        let (mut size, mut has_pointers) = (None, false);
        for at in 0..self.steps.len() {
            let is_sum = self.steps[at].op == Op::Binary(BinaryOp::Add);
            for slot in 0..self.steps[at].operands().count() {
                let step = &self.steps[at];
                let Some((operand, name)) =
                    step.operands().nth(slot).and_then(|it| Some((it, it.name()?)))
                else {
                    continue;
                };
                let is_made_here = is_sum && slot == step.reads.len() && !sums.contains_key(name);
                let addr = name
                    .parse()
                    .ok()
                    .filter(|_| self.given.has_map)
                    .and_then(|it| self.given.map.address(it));
                let is_pointer = operand.mode == Mode::Pointer
                    || addr.is_some_and(|it| it.partition.holds_pointers());
                let mut aim = None;
                if is_pointer && !is_made_here {
                    let (span, sum) = (operand.span, sums.get(name).copied());
                    if sum.is_none_or(|(sum, size)| !self.mark_base(sum, size, &written)) {
                        let help = "make it by adding the array's base, as in `+ i &v t1`; with addresses, give your `--map`";
                        return refuse(span, "no quad above says where this pointer leads", help);
                    }
                    (aim, has_pointers, size) = (sum.map(|(sum, _)| sum), true, None);
                }
                if let Some(operand) =
                    self.steps[at].operands_mut().nth(slot).filter(|it| it.mode != Mode::Base)
                {
                    (operand.aimed_by, operand.mode) =
                        (aim, if aim.is_some() { Mode::Pointer } else { Mode::Plain });
                }
            }
            let step = &self.steps[at];
            if let (Op::Ver, Some(Term::Value(Value::Int(high)))) =
                (step.op, step.reads.last().map(|it| &it.term))
            {
                size = Some(size.unwrap_or(1u32).saturating_mul(high.unsigned_abs() + 1));
            }
            match step.written().and_then(Operand::word) {
                Some(name) if is_sum => {
                    sums.insert(name, (at, size));
                }
                Some(name) => {
                    sums.remove(&name);
                }
                None => {}
            }
            if step.op == Op::EndFunc {
                sums.clear();
            }
        }
        if let Some(step) = self.steps.iter().find(|step| step.op == Op::Ver && !has_pointers) {
            let help = "put a pointer in brackets, as in `(t1)`, or give a `--map` that has a partition for pointers";
            return refuse(
                step.span,
                "there are arrays, but nothing tells the pointers from other temporaries",
                help,
            );
        }
        let is_element =
            |it: &&Operand| has_pointers && it.name().is_some_and(|name| name.contains('['));
        match self.steps.iter().flat_map(|step| step.operands()).find(is_element) {
            Some(element) => refuse(
                element.span,
                "an element is named here, and reached by a pointer elsewhere",
                "use pointers for all",
            ),
            None => Ok(()),
        }
    }

    /// Marks the base among the operands of the step `sum`, if one can be.
    fn mark_base(&mut self, sum: usize, size: Option<u32>, written: &FxHashSet<String>) -> bool {
        let is_variable =
            |address| matches!(self.segment(address), Some(Segment::Global | Segment::Local));
        let array = |it: &Operand| match &it.term {
            Term::Value(Value::Int(base)) if is_variable(*base as u32) => Some(base.to_string()),
            Term::Name(name) if it.mode == Mode::Base => Some(name.clone()),
            Term::Name(name)
                if !written.contains(name) && name.parse().map_or(true, is_variable) =>
            {
                Some(name.trim_start_matches('&').to_owned())
            }
            _ => None,
        };
        let found = self.steps[sum]
            .reads
            .iter()
            .enumerate()
            .rev()
            .find_map(|(at, it)| Some((at, array(it)?)));
        let Some((at, name)) = found else { return false };
        if size.is_none()
            && !self.arrays.contains_key(&name)
            && self.declaration(&name, self.steps[sum].owner).is_none()
        {
            let message = format!(
                "no `VER` here measures {}, so it gets at least {USUAL_SIZE} cells; `.var` can give its size",
                quote(&name)
            );
            self.note(self.steps[sum].span, message);
        }
        let known = self.arrays.entry(name.clone()).or_default();
        *known = size.unwrap_or(USUAL_SIZE).max(*known);
        let base = &mut self.steps[sum].reads[at];
        (base.term, base.mode) = (Term::Name(name), Mode::Base);
        true
    }
}
