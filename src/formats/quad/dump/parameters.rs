//! Finds each function's parameters. They are among the cells that it reads before it writes them.

use std::collections::BTreeMap;

use quadrille_vm::{Addr, Kind, Partition, Segment, Type};
use rustc_hash::FxHashSet;

use super::scopes::{Name, USUAL_GLOBALS, Use};
use super::spelling::Op;
use super::step::{Operand, Step, Term, block};
use super::{Dump, Fallible, few, refuse, some_of};
use crate::front::quote;

/// A function, with the names that it uses and the `PARAMETER`s of its calls.
struct Callee<'a> {
    routine: usize,
    names: Vec<(&'a Name, &'a Use)>,
    arguments: Vec<&'a Step>,
    count: usize,
}

impl Dump<'_> {
    pub(super) fn find_parameters(&mut self, names: &mut [Name]) -> Fallible {
        let mut callees: Vec<_> = (0..self.routines.len())
            .map(|routine| Callee { routine, names: Vec::new(), arguments: Vec::new(), count: 0 })
            .collect();
        for name in names.iter() {
            name.uses.iter().for_each(|usage| callees[usage.routine].names.push((name, usage)));
        }
        for step in self.steps.iter().filter(|step| step.op == Op::Parameter) {
            let callee = &mut callees[step.callee];
            callee.arguments.push(step);
            callee.count = callee.count.max(step.argument + 1);
        }
        let (floats, first_call) = (self.likely_floats(), self.main_calls().first().copied());
        let (mut found, mut taken) = (Vec::new(), BTreeMap::new());
        for callee in &callees[1..] {
            let routine = &self.routines[callee.routine];
            let declared = routine
                .signature
                .as_ref()
                .map(|all| all.iter().map(|it| it.word.clone()).collect::<Vec<_>>());
            let is_float = |at| {
                callee.arguments.iter().any(|step| step.argument == at && floats(&step.reads[0]))
            };
            let words = match declared.or_else(|| self.named_parameters(callee)) {
                Some(words) => words,
                None if callee.count > 100 => return self.undecided(callee, &[]),
                None if self.by_address && self.given.has_map => self.mapped_parameters(
                    callee,
                    (0..callee.count).map(is_float).collect(),
                    &taken,
                )?,
                None => {
                    let floats = (0..callee.count).map(is_float).collect();
                    self.exposed_parameters(callee, floats, first_call)?
                }
            };
            for addr in callee.names.iter().filter_map(|(name, _)| self.mapped(&name.text)) {
                let next = taken.entry(addr.partition).or_insert(0);
                *next = (addr.index + 1).max(*next);
            }
            found.push(words);
        }
        drop(floats);

        let parameters: FxHashSet<_> = (1..)
            .zip(&found)
            .flat_map(|(routine, words)| words.iter().map(move |word| (routine, word.as_str())))
            .collect();
        let words: FxHashSet<_> = parameters.iter().map(|&(_, word)| word).collect();
        for name in names {
            name.is_temporary &= !words.contains(name.text.as_str());
            for usage in &mut name.uses {
                usage.is_parameter = parameters.contains(&(usage.routine, name.text.as_str()));
            }
        }
        for (routine, words) in (1..).zip(found) {
            self.routines[routine].parameters =
                words.into_iter().map(|word| (word, None)).collect();
        }
        for step in self.steps.iter_mut().filter(|step| step.op == Op::Parameter) {
            let routine = &self.routines[step.callee];
            let named = step.extras.iter().find_map(|field| {
                routine.parameters.iter().position(|it| Some(&it.0) == field.word().as_ref())
            });
            step.argument = named.unwrap_or(step.argument);
            if step.argument >= routine.parameters.len() {
                let help = format!("it is declared with {}", routine.parameters.len());
                return refuse(
                    step.span,
                    format!("{} has no such parameter", quote(&routine.name)),
                    help,
                );
            }
        }
        let worked_out: Vec<_> = self
            .routines
            .iter()
            .filter(|it| it.signature.is_none() && !it.parameters.is_empty())
            .collect();
        if let Some(first) = worked_out.first() {
            let takes = worked_out.iter().map(|it| {
                format!(
                    "{} takes {}",
                    quote(&it.name),
                    some_of(it.parameters.iter().map(|it| it.0.as_str()))
                )
            });
            self.note(first.span, few(takes));
        }
        Ok(())
    }

    /// Tells whether an operand is a float, as far as one pass over the quads shows.
    fn likely_floats(&self) -> impl Fn(&Operand) -> bool {
        let is_float = |floats: &FxHashSet<&str>, operand: &Operand| match &operand.term {
            Term::Value(value) => value.ty() == Type::Float,
            Term::Name(name) => self
                .mapped(name)
                .map_or(floats.contains(name.as_str()), |addr| addr.ty() == Type::Float),
            _ => false,
        };
        let mut floats = FxHashSet::default();
        for step in &self.steps {
            let is_arithmetic = !matches!(step.op, Op::Binary(op) if op.is_comparison());
            if is_arithmetic && step.reads.iter().any(|it| is_float(&floats, it)) {
                floats.extend(step.written().and_then(Operand::name));
            }
        }
        move |operand| is_float(&floats, operand)
    }

    /// The parameters, if each `PARAMETER` gives the name or the address of its own.
    fn named_parameters(&self, callee: &Callee) -> Option<Vec<String>> {
        let is_used = |word: &str| callee.names.iter().any(|(name, _)| name.text == word);
        let mut words: Vec<(usize, String)> = Vec::new();
        for step in &callee.arguments {
            let word = step.extras.iter().filter_map(Operand::word).rfind(|word| {
                match word.parse::<u32>() {
                    Ok(address) => {
                        address >= 100 && self.segment(address) != Some(Segment::Constant)
                    }
                    Err(_) => {
                        *word != self.routines[callee.routine].name
                            && (super::calls::argument_number(word).is_none() || is_used(word))
                    }
                }
            })?;
            if words.iter().all(|it| it.1 != word) {
                words.push((step.argument, word));
            }
        }
        words.sort_by_key(|it| it.0);
        let words: Vec<_> = words.into_iter().map(|it| it.1).collect();
        (words.len() >= callee.count && words.iter().any(|it| is_used(it))).then_some(words)
    }

    /// With a map, the parameters are the first local cells of each type. `taken` has, for each
    /// partition, the first cell that no earlier function uses.
    fn mapped_parameters(
        &self,
        callee: &Callee,
        mut floats: Vec<bool>,
        taken: &BTreeMap<Partition, u32>,
    ) -> Fallible<Vec<String>> {
        let cells = |partition, only_exposed: bool| -> Vec<u32> {
            let wanted = callee.names.iter().filter(|(_, usage)| usage.is_exposed || !only_exposed);
            let addrs = wanted.filter_map(|(name, _)| self.mapped(&name.text));
            addrs.filter(|addr| addr.partition == partition).map(|addr| addr.index).collect()
        };
        let local = |ty| Partition::new(Segment::Local, Kind::Variable, ty);
        let (ints_read, floats_read) =
            (cells(local(Type::Int), true).len(), cells(local(Type::Float), true).len());
        let floats_passed = floats.iter().filter(|&&it| it).count();
        if floats_read > floats_passed && floats.len() - floats_passed > ints_read {
            // An int goes to a float parameter.
            if ints_read > 0 || floats_read < floats.len() {
                let exposed = callee.names.iter().filter(|(name, usage)| {
                    usage.is_exposed
                        && self.mapped(&name.text).is_some_and(|it| it.segment() == Segment::Local)
                });
                return self.undecided(callee, &exposed.map(|it| it.0).collect::<Vec<_>>());
            }
            floats.fill(true);
        }
        let type_of = |at: usize| {
            let passed = callee
                .arguments
                .iter()
                .find(|step| step.argument == at)
                .map(|step| &step.reads[0].term);
            let other = match passed {
                Some(Term::Text(_)) => Some(Type::String),
                Some(Term::Name(name)) => self.mapped(name).map(Addr::ty),
                _ => None,
            };
            let has_own =
                |ty: &Type| *ty != Type::Bool || !cells(local(Type::Bool), true).is_empty();
            if floats[at] { Type::Float } else { other.filter(has_own).unwrap_or(Type::Int) }
        };
        let types: Vec<_> = (0..floats.len()).map(type_of).collect();
        let address = |(at, &ty): (usize, &Type)| {
            let (partition, count) =
                (local(ty), types.iter().filter(|&&it| it == ty).count() as u32);
            let (lowest, free) = (
                cells(partition, false).into_iter().min(),
                taken.get(&partition).copied().unwrap_or(0),
            );
            // Some compilers never start their local addresses over.
            let goes_on = free > 0 && lowest.is_some_and(|lowest| lowest >= free.max(count));
            let last_read = cells(partition, true).into_iter().max().unwrap_or(0);
            let first = if goes_on { free.max((last_read + 1).saturating_sub(count)) } else { 0 };
            let index = first + types[..at].iter().filter(|&&it| it == ty).count() as u32;
            self.given.map.number(partition.at(index)).to_string()
        };
        Ok(types.iter().enumerate().map(address).collect())
    }

    /// `first_call` is the main program's first `GOSUB`.
    fn exposed_parameters(
        &self,
        callee: &Callee,
        floats: Vec<bool>,
        first_call: Option<usize>,
    ) -> Fallible<Vec<String>> {
        let routine = &self.routines[callee.routine];
        let is_free = |(name, usage): &&(&Name, &Use)| {
            usage.is_exposed
                && !name.is_temporary
                && !name.is_result
                && self.declaration(&name.text, callee.routine).is_none()
        };
        let exposed: Vec<_> = callee.names.iter().filter(is_free).map(|it| it.0).collect();
        let only_own = |(name, usage): &&(&Name, &Use)| name.writers == usize::from(usage.writes());
        let unwritten: Vec<_> =
            callee.names.iter().filter(is_free).filter(only_own).map(|it| it.0).collect();
        // One that the main program writes too is a global, unless the calls show otherwise.
        let is_recursive = routine.calls.iter().any(|&at| self.steps[at].owner == callee.routine);
        let may_hide = |name: &&Name| {
            is_recursive
                || name.text.parse().is_ok_and(|address: u32| address >= USUAL_GLOBALS)
                || name.in_main.is_none_or(|first| Some(first) > first_call)
                || callee.arguments.iter().any(|step| step.reads[0].name() == Some(&name.text))
        };
        let high: Vec<_> = exposed
            .iter()
            .copied()
            .filter(|name| name.text.parse().is_ok_and(|it: u32| it >= USUAL_GLOBALS))
            .collect();
        let mut chosen = match callee.count {
            count if count == 0 || exposed.is_empty() => {
                return Ok((1..=count).map(|it| format!("par{it}")).collect());
            }
            count if high.len() == count => high,
            count if unwritten.len() == count => unwritten,
            count if exposed.len() == count && exposed.iter().all(may_hide) => exposed,
            _ => return self.undecided(callee, &exposed),
        };
        if self.by_address {
            // Each type has its block, and ints come before floats.
            chosen.sort_by_key(|name| name.text.parse::<u32>().ok());
            let ints = floats.iter().filter(|&&it| !it).count();
            let is_split = |at: usize| block(&chosen[at - 1].text) != block(&chosen[at].text);
            match (1..chosen.len()).filter(|&at| is_split(at)).collect::<Vec<_>>()[..] {
                [] => {}
                [at] if at == ints => {
                    let (mut low, mut high) = (chosen[..at].iter(), chosen[at..].iter());
                    chosen = floats
                        .iter()
                        .filter_map(|&it| if it { high.next() } else { low.next() })
                        .copied()
                        .collect();
                }
                _ => return self.undecided(callee, &chosen),
            }
        } else if chosen.len() > 1 && !self.are_symmetric(callee, &chosen) {
            let lists =
                |words: &Vec<&str>| chosen.iter().all(|name| words.contains(&name.text.as_str()));
            let Some(row) = self.words_about(&routine.name).find(lists) else {
                return self.undecided(callee, &chosen);
            };
            chosen.sort_by_key(|name| row.iter().position(|word| *word == name.text));
        }
        Ok(chosen.into_iter().map(|name| name.text.clone()).collect())
    }

    /// Whether two names are only used together, where their order does not matter.
    fn are_symmetric(&self, callee: &Callee, names: &[&Name]) -> bool {
        let uses =
            callee.names.iter().filter(|(own, _)| names.iter().any(|it| it.text == own.text));
        names.len() == 2
            && uses.flat_map(|(_, usage)| &usage.mentions).all(|mention| {
                let step = &self.steps[mention.quad];
                let has = |name: &&Name| step.reads.iter().any(|it| it.name() == Some(&name.text));
                !mention.writes
                    && names.iter().all(has)
                    && matches!(step.op, Op::Binary(op) if op.mirrored() == Some(op))
            })
    }

    fn undecided<T>(&self, callee: &Callee, candidates: &[&Name]) -> Fallible<T> {
        let routine = &self.routines[callee.routine];
        let words: Vec<_> = candidates.iter().map(|name| name.text.as_str()).collect();
        let example = words.iter().take(callee.count).copied().collect::<Vec<_>>().join(", ");
        let message = format!(
            "nothing says which of {} each argument of {} goes to",
            if words.is_empty() { "its cells".to_owned() } else { some_of(words) },
            quote(&routine.name)
        );
        let line = quote(&format!(".function {}({example})", routine.name));
        let map =
            if self.by_address && !self.given.has_map { ", or give your `--map`" } else { "" };
        refuse(
            routine.span,
            message,
            format!("add a line such as {line}, with the parameters in their order{map}"),
        )
    }
}
