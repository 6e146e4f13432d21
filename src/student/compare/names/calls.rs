//! Which function each quad of a call is for, and which parameter.

use quadrille_vm::FunctionId;

use super::{Namer, Scope, is_address};
use crate::student::compare::rows::{Meaning, Op, Row, Term};

/// The number that ends a word such as `par1`.
fn last_number(word: &str) -> Option<usize> {
    word[word.trim_end_matches(|c: char| c.is_ascii_digit()).len()..].parse().ok()
}

impl Namer<'_> {
    /// Gives each `PARAMETER` its parameter, and its function to each `GOSUB` that names none.
    pub(super) fn follow_calls(&self, rows: &mut [Row]) {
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
