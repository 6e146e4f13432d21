//! Finds where each jump leads. With no numbers before the quads, they may count from 0 or from 1,
//! and the shape of compiled code tells which.

use rustc_hash::{FxHashMap, FxHashSet};

use quadrille_vm::Value;

use super::constants::is_line_break;
use super::spelling::{Op, is_main};
use super::step::{Step, Term, temporary_number};
use super::{Dump, Fallible, refuse};
use crate::text::Diagnostic;

impl Dump<'_> {
    pub(super) fn number_quads(&mut self) -> Fallible {
        self.find_call_to_main();
        let written = self.written_numbers()?;
        let (from_0, from_1) = (self.misfits(0), self.misfits(1));
        let jump =
            self.steps.iter().find(|step| self.number_named(step).is_some()).map(|it| it.span);
        let two_readings = |message: &str| {
            let help = "add the line `.first-quad 0` or `.first-quad 1`, for what your jumps call the first quad";
            refuse(jump.unwrap_or_default(), message, help)
        };
        let has_gaps =
            self.steps.windows(2).any(|pair| pair[0].number.checked_add(1) != Some(pair[1].number));
        let goes_by_written = written.is_some() && has_gaps;
        self.first = match (self.given.first_quad, written) {
            (Some(first), _) => first,
            (None, Some(first)) => {
                let (own, other) = if first == 0 { (from_0, from_1) } else { (from_1, from_0) };
                if first <= 1 && !has_gaps && own > 6 && other == 0 {
                    return two_readings(&format!(
                        "the quads are numbered from {first}, but every jump fits counting from {}",
                        1 - first
                    ));
                }
                first
            }
            (None, None) if jump.is_none() => self.given.map.first_quad,
            (None, None) if from_0 == from_1 && self.given.map.first_quad == 0 => {
                return two_readings(
                    "the quads have no numbers, and the jumps fit counting from 0 as well as from 1",
                );
            }
            (None, None) => {
                let first = u32::from(from_1 <= from_0);
                let message =
                    format!("the quads have no numbers; the jumps fit counting from {first}");
                self.note(jump.unwrap_or_default(), message);
                first
            }
        };
        if !goes_by_written {
            for (step, at) in self.steps.iter_mut().zip(0..) {
                step.number = self.first.saturating_add(at);
            }
        }
        self.aim_jumps();
        Ok(())
    }

    /// A first `GOSUB main` that nothing follows up is the usual first `GOTO`.
    pub(super) fn find_call_to_main(&mut self) {
        let returns = self.steps.get(1).is_some_and(|next| next.op == Op::End);
        let first = &mut self.steps[0];
        if first.op == Op::Gosub
            && !returns
            && first.extras.iter().any(|it| it.name().is_some_and(is_main))
        {
            first.op = Op::Goto;
        }
    }

    /// The number that is written before the first quad, if there are any.
    fn written_numbers(&mut self) -> Fallible<Option<u32>> {
        if !self.steps[0].is_numbered {
            return match self.steps.iter().find(|step| step.is_numbered) {
                Some(step) => refuse(
                    step.span,
                    "this quad has a number, and the first has none",
                    "number all of them, or none",
                ),
                None => Ok(None),
            };
        }
        for at in 1..self.steps.len() {
            let (before, Step { number, is_numbered, span, .. }) =
                (self.steps[at - 1].number, &self.steps[at]);
            if !is_numbered {
                return refuse(
                    *span,
                    "this quad has no number, and the first has one",
                    "number all of them, or none",
                );
            } else if *number <= before {
                let help = "keep one list of quads in the file, with a number for each";
                return refuse(*span, format!("quad {number} comes after quad {before}"), help);
            } else if *number - 1 != before && self.steps[1].number - self.steps[0].number < 3 {
                let message = format!("quad {number} comes after quad {before}");
                self.warn(*span, message, "is a line missing?");
            }
        }
        Ok(Some(self.steps[0].number))
    }

    /// The number of the quad that `step` jumps to or calls.
    fn number_named(&self, step: &Step) -> Option<i64> {
        let mut numbers = step.extras.iter().filter_map(|it| match it.term {
            Term::Whole(number) => Some(number),
            // A spreadsheet or a data frame makes floats of a column.
            Term::Value(Value::Float(x)) if x.fract() == 0.0 => Some(x as i64),
            _ => None,
        });
        let last = self.steps[self.steps.len() - 1].number.max(self.steps.len() as u32);
        // With no `ERA`, the number in a `CALL f 2` counts its arguments.
        let is_count = || self.file.text()[step.span.range()].to_ascii_lowercase().contains("call");
        match step.op {
            Op::Gosub if !is_count() => numbers.rfind(|number| (0..=last.into()).contains(number)),
            _ if step.is_jump() => numbers.next_back().filter(|&number| number >= 0),
            _ => None,
        }
    }

    /// How unlike a compiler's work the jumps are, if the quads count from `first`.
    pub(super) fn misfits(&self, first: i64) -> usize {
        let steps = &self.steps;
        let target = |step| Some(self.number_named(step)? - first);
        let targets: FxHashSet<_> = steps.iter().filter_map(target).collect();
        let mut misfits = 0;
        for (at, step) in steps.iter().enumerate() {
            let Some(to) = target(step) else { continue };
            let Some(to) = usize::try_from(to).ok().filter(|&to| to <= steps.len() && to != at)
            else {
                misfits += 4;
                continue;
            };
            let before = to.checked_sub(1).map(|it| &steps[it]);
            let follows_function = before.is_some_and(|it| match it.op {
                Op::Return => steps.get(to).is_some_and(|next| next.op != Op::EndFunc),
                op => op == Op::EndFunc,
            });
            if step.op == Op::Gosub {
                misfits +=
                    4 * usize::from(before.map_or(steps[0].op == Op::Goto, Step::falls_through));
            } else if at == 0 && step.op == Op::Goto {
                misfits += 4 * usize::from(to != 1 && !follows_function);
            } else if step.op == Op::Goto {
                // Only a jump reaches the quad after a `GOTO`: an `else`, or the way out of a loop.
                let is_reached = targets.contains(&(at as i64 + 1));
                let leaves = before.is_some_and(|it| it.op == Op::EndFunc) && to > at;
                misfits += 2 * usize::from(!is_reached) + usize::from(leaves || to == at + 1);
            }
            let ends_twice = to == steps.len()
                && before.is_some_and(|it| matches!(it.op, Op::End | Op::EndFunc));
            // Two branches may leave their values in one temporary.
            let stored = |at: usize| Some(&steps.get(at.checked_sub(1)?)?.written()?.term);
            let joins =
                step.op == Op::Goto && to > at && stored(at).is_some() && stored(at) == stored(to);
            misfits += 3 * usize::from(ends_twice || !joins && self.is_within_statement(to));
        }
        misfits
    }

    /// Whether the step at `at` goes on with what the one before it began.
    fn is_within_statement(&self, at: usize) -> bool {
        let (Some(step), Some(before)) = (self.steps.get(at), self.steps.get(at.wrapping_sub(1)))
        else {
            return false;
        };
        let is_temporary = |term: &Term| matches!(term, Term::Name(name) if self.by_address || temporary_number(name).is_some());
        let ends_line = step.prints() && step.reads.iter().all(|it| is_line_break(&it.term));
        before.computes() && before.written().is_some_and(|it| is_temporary(&it.term))
            || matches!(before.op, Op::Era | Op::Parameter | Op::Ver)
            || ends_line && before.prints()
    }

    fn aim_jumps(&mut self) {
        let end = self.steps.len();
        let mut places: FxHashMap<i64, usize> =
            self.steps.iter().map(|it| it.number.into()).zip(0..).collect();
        let last = self.steps[end - 1].number;
        places.insert(i64::from(last) + 1, end);
        let mut labels: FxHashMap<String, Option<usize>> = FxHashMap::default();
        for (at, step) in self.steps.iter().enumerate() {
            for label in &step.labels {
                labels
                    .entry(label.clone())
                    .and_modify(|only| *only = only.filter(|&it| it == at))
                    .or_insert(Some(at));
            }
        }
        for at in 0..end {
            let step = &self.steps[at];
            let label = step.extras.iter().find_map(|it| it.name());
            let number = self.number_named(step);
            let target = match number {
                Some(number) => places.get(&number).copied(),
                None if step.is_jump() || step.op == Op::Gosub => {
                    label.and_then(|it| *labels.get(it)?)
                }
                None => None,
            };
            let is_open = step.extras.iter().all(|it| it.whole().is_some_and(|number| number < 0));
            let fault = match (target, number, step.extras.last()) {
                (None, Some(number), Some(field)) => {
                    let error = Diagnostic::error(field.span, format!("there is no quad {number}"));
                    Some(
                        error.help(format!(
                            "the quads count from {} to {last}",
                            self.steps[0].number
                        )),
                    )
                }
                (None, None, Some(field))
                    if step.is_jump() && !is_open && !label.is_some_and(is_main) =>
                {
                    let error = Diagnostic::error(
                        field.span,
                        format!("no one quad has the label {}", self.quoted(field.span)),
                    );
                    Some(error.help(
                        "a jump names a quad by its number, or by a label such as `L1:` before it",
                    ))
                }
                _ => None,
            };
            let step = &mut self.steps[at];
            (step.target, step.fault) = (target, step.fault.take().or(fault));
        }
    }
}
