//! Pairs the quads of each call, and finds the cell in which a function leaves its result.

use rustc_hash::{FxHashMap, FxHashSet};

use super::spelling::{Op, simplified};
use super::step::{Operand, Step, Term, temporary_number};
use super::{Dump, Fallible, refuse};
use crate::front::quote;

pub struct Call {
    pub name: Option<String>,
    era: Option<usize>,
    arguments: Vec<usize>,
    pub gosub: usize,
}

/// The number in `par1`, `param#1` or `p1`.
pub fn argument_number(word: &str) -> Option<i64> {
    let stem = word.trim_end_matches(|c: char| c.is_ascii_digit());
    let is_title = ["", "p", "par", "param", "parameter", "parametro", "arg"]
        .contains(&simplified(stem).trim_end_matches(['#', ' ']));
    word[stem.len()..].parse().ok().filter(|_| is_title)
}

/// The number by which a `PARAMETER` names its parameter. An address is none.
fn written_place(step: &Step) -> Option<i64> {
    let place = |it: &Operand| match &it.term {
        Term::Whole(number) => Some(*number),
        Term::Name(word) | Term::Loose(word) | Term::Text(word) => argument_number(word),
        _ => None,
    };
    step.extras.iter().rev().find_map(place).filter(|place| (0..100).contains(place))
}

impl Dump<'_> {
    pub(super) fn pair_calls(&mut self) -> Fallible<Vec<Call>> {
        let has_era = self.steps.iter().any(|step| step.op == Op::Era);
        let (mut open, mut calls): (Vec<Call>, _) = (Vec::new(), Vec::new());
        for at in 0..self.steps.len() {
            let (op, span) = (self.steps[at].op, self.steps[at].span);
            let is_late = open.last().is_some_and(|call| call.era.is_none());
            if op == Op::Era && !is_late
                || matches!(op, Op::Parameter | Op::Gosub) && open.is_empty()
            {
                open.push(Call { name: None, era: None, arguments: Vec::new(), gosub: 0 });
                self.steps[at].opens_call = op != Op::Era;
            }
            let Some(call) = open.last_mut() else { continue };
            let step = &mut self.steps[at];
            let name = step.extras.iter().find_map(|it| it.name()).map(str::to_owned);
            match op {
                Op::Era => {
                    (call.era, call.name) = (Some(at), name.or(step.extras[0].word()));
                    if is_late {
                        step.op = Op::Label;
                    }
                }
                Op::Parameter => call.arguments.push(at),
                Op::Gosub => {
                    // A number is a name only if `ERA` and `GOSUB` agree on it; else it is a size.
                    let is_era_s = |it: &Operand| it.word().is_some() && it.word() == call.name;
                    let agreed = step.extras.iter().position(is_era_s);
                    let own = agreed
                        .or(step.extras.iter().position(|it| {
                            it.name().is_some_and(|it| temporary_number(it).is_none())
                        }));
                    let era_s = call.name.take().filter(|name| name.parse::<i64>().is_err());
                    call.name = own.and_then(|at| step.extras.remove(at).word()).or(era_s.clone());
                    let is_cell = |it: &mut Operand| {
                        it.name().is_some()
                            || self.by_address && it.whole().is_some_and(|it| it >= 1000)
                    };
                    if let Some(cell) = step
                        .extras
                        .pop_if(is_cell)
                        .filter(|it| it.name().is_some() || step.target.is_none())
                    {
                        step.write =
                            cell.word().map(|word| Operand::new(Term::Name(word), cell.span));
                    }
                    if let Some(other) = era_s.filter(|it| Some(it) != call.name.as_ref()) {
                        return refuse(
                            span,
                            format!("the `ERA` of this call is for {}", quote(&other)),
                            "`ERA` and `GOSUB` name the same function",
                        );
                    }
                    if call.era.is_none() && has_era {
                        self.warn(
                            span,
                            "this call has no `ERA`",
                            "a call is `ERA f`, its `PARAMETER`s, and `GOSUB f`",
                        );
                    }
                    calls.extend(open.pop().map(|call| Call { gosub: at, ..call }));
                }
                _ => {}
            }
        }
        if let Some(at) = open.last().and_then(|call| call.era.or(call.arguments.first().copied()))
        {
            return refuse(
                self.steps[at].span,
                "this call has no `GOSUB`",
                "a call is `ERA f`, its `PARAMETER`s, and `GOSUB f`",
            );
        }
        if let Some(call) = calls.first().filter(|_| !has_era) {
            self.note(
                self.steps[call.gosub].span,
                "there is no `ERA`, so one is put before each call's first quad",
            );
        }
        Ok(calls)
    }

    /// Tells each quad of a call its function, and each `PARAMETER` its place.
    pub(super) fn link_calls(&mut self, calls: &[Call]) -> Fallible {
        let mut by_name = FxHashMap::default();
        for (at, routine) in self.routines.iter().enumerate().skip(1) {
            by_name.entry(routine.name.clone()).or_insert(at);
        }
        let places =
            self.steps.iter().filter(|step| step.op == Op::Parameter).filter_map(written_place);
        let first = places.min().unwrap_or(0).min(1);
        for call in calls {
            let gosub = &self.steps[call.gosub];
            let named = call.name.as_ref().and_then(|name| by_name.get(name)).copied();
            let callee = match (gosub.target.map(|at| self.steps[at].owner), named) {
                (Some(reached), Some(named)) if reached == named => named,
                (Some(callee), None) if call.name.is_none() => callee,
                (None, Some(callee)) => callee,
                _ => {
                    let help = "every `GOSUB` of a function gives its name, and the number of its first quad";
                    return refuse(
                        gosub.span,
                        "this `GOSUB` does not lead to the function that it names",
                        help,
                    );
                }
            };
            self.routines[callee].calls.push(call.gosub);
            for &at in call.arguments.iter().chain(&call.era).chain([&call.gosub]) {
                self.steps[at].callee = callee;
            }
            for (position, &at) in call.arguments.iter().enumerate() {
                let place = written_place(&self.steps[at]);
                self.steps[at].argument = place.map_or(position, |place| (place - first) as usize);
            }
        }
        Ok(())
    }

    /// Makes each `RETURN` write its function's result: the global that callers read after the call.
    pub(super) fn find_results(&mut self) -> Fallible {
        let written: FxHashSet<String> =
            self.steps.iter().filter_map(|step| step.written()?.word()).collect();
        let mut read_elsewhere = FxHashSet::default();
        for (at, step) in self.steps.iter().enumerate().filter(|(_, step)| step.op != Op::Return) {
            if at == 0 || self.steps[at - 1].op != Op::Gosub {
                read_elsewhere.extend(step.reads.iter().filter_map(Operand::word));
            }
        }
        for at in 1..self.routines.len() {
            let (routine, steps) = (&self.routines[at], &self.steps);
            let returns: Vec<_> =
                routine.body.clone().filter(|&it| steps[it].op == Op::Return).collect();
            let next_reads = |call: usize| {
                steps.get(call + 1).into_iter().flat_map(|it| &it.reads).filter_map(Operand::name)
            };
            let is_fresh = |name: &&str| {
                *name == routine.name || !written.contains(*name) && !read_elsewhere.contains(*name)
            };
            let taken: Vec<_> = routine
                .calls
                .iter()
                .filter_map(|&call| Some((call, next_reads(call).find(is_fresh)?.to_owned())))
                .collect();
            let is_result = |name: &str| {
                name == routine.name
                    || routine.calls.iter().any(|&call| {
                        next_reads(call).any(|it| it == name) && !written.contains(name)
                    })
            };
            let named =
                returns.iter().map(|&it| &steps[it].reads).find(|reads| reads.len() == 2).map(
                    |reads| {
                        let names = || reads.iter().filter_map(Operand::name);
                        names()
                            .find(|it| is_result(it))
                            .or(names()
                                .find(|it| !written.contains(*it) && !read_elsewhere.contains(*it)))
                            .map(str::to_owned)
                    },
                );
            if named == Some(None) {
                let help = "a `RETURN` needs only the value";
                return refuse(
                    steps[returns[0]].span,
                    "nothing tells which field of this `RETURN` is the value",
                    help,
                );
            }
            let gives = returns.iter().any(|&it| !steps[it].reads.is_empty());
            let is_global = |name: &str| {
                let segment = name.parse().ok().and_then(|address| self.segment(address));
                temporary_number(name).is_none()
                    && segment != Some(quadrille_vm::Segment::Local)
                    && !self.is_mapped_temporary(name)
            };
            let common = taken
                .first()
                .map(|(_, name)| name.clone())
                .filter(|name| taken.iter().all(|it| it.1 == *name) && is_global(name));
            let result = named.flatten().or(common).unwrap_or_else(|| routine.name.clone());
            let result =
                if result.parse::<u32>().is_ok() && result == routine.name && taken.is_empty() {
                    format!("f{result}")
                } else {
                    result
                };
            let cell = |span| Operand::new(Term::Name(result.clone()), span);
            for it in returns {
                let step = &mut self.steps[it];
                if let Some(own) = step
                    .reads
                    .iter()
                    .position(|it| it.name() == Some(&result))
                    .filter(|_| step.reads.len() == 2)
                {
                    step.reads.remove(own);
                }
                match step.reads.len() {
                    0 => step.op = Op::EndFunc,
                    1 => step.write = Some(cell(step.span)),
                    _ => {
                        return refuse(
                            step.span,
                            "this `RETURN` names another cell for the result than the first",
                            "a `RETURN` needs only the value",
                        );
                    }
                }
            }
            for (call, name) in taken.into_iter().filter(|(_, name)| gives && *name != result) {
                let span = self.steps[call].span;
                self.steps[call].write.get_or_insert(Operand::new(Term::Name(name), span));
            }
            for &call in &self.routines[at].calls {
                let step = &mut self.steps[call];
                match gives {
                    true if step.write.is_some() => step.reads = vec![cell(step.span)],
                    _ => step.write = None,
                }
            }
            self.routines[at].result = gives.then_some(result);
        }
        Ok(())
    }
}
