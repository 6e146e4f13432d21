//! Settles what each number is: a constant, the address of one, or a cell.

use std::collections::BTreeSet;

use quadrille_vm::{Segment, Span, Type, Value};
use rustc_hash::{FxHashMap, FxHashSet};

use super::fields::term;
use super::given::Declared;
use super::pairs::Pair;
use super::records::is_name;
use super::scan::{bare, text_of, unquoted};
use super::spelling::{Op, Topic};
use super::step::{Mode, Operand, Step, Term};
use super::{Dump, Fallible, refuse};
use crate::text::Diagnostic;

pub const ADD_THE_TABLE: &str =
    "print the table of constants before or after the quads, a line each, as in `8000: 5`";

fn address(operand: &Operand) -> Option<u32> {
    operand.whole()?.try_into().ok()
}

/// Whether a text only ends a line, as some compilers print after the last item of a statement.
pub fn is_line_break(term: &Term) -> bool {
    matches!(term, Term::Text(text) | Term::Loose(text) if ["\n", "\\n", "/n"].contains(&text.as_str()))
}

impl Dump<'_> {
    pub(super) fn read_constants(&mut self) -> Fallible {
        let pairs = if self.by_address { self.pairs() } else { Vec::new() };
        self.settle_direction(&pairs);
        let written: BTreeSet<u32> =
            self.steps.iter().filter_map(Step::written).filter_map(address).collect();
        if self.by_address {
            self.read_table(&pairs, &written)?;
        }
        let reads =
            || self.steps.iter().filter(|step| step.op != Op::Ver).flat_map(|step| &step.reads);
        let is_small = |it: &Operand| match it.term {
            Term::Whole(number) => {
                number < 1000 && written.first().is_none_or(|&low| number < low.into())
            }
            Term::Value(Value::Float(_)) => true,
            _ => false,
        };
        let is_inline = self.constants.is_empty() && reads().any(is_small);
        if self.by_address
            && self.constants.is_empty()
            && written.first().is_some_and(|&low| low < 100)
            && is_inline
        {
            let help = format!(
                "a quad stores its result in a name or an address; with addresses, {ADD_THE_TABLE}"
            );
            let step = self.steps.iter().find(|step| step.written().and_then(address).is_some());
            return refuse(
                step.map_or(Span::default(), |it| it.span),
                "nothing tells the constants from the addresses",
                help,
            );
        }

        let mut steps = std::mem::take(&mut self.steps);
        for step in &mut steps {
            let (is_bound, mut fault) = (step.op == Op::Ver, None);
            for (at, operand) in step.operands_mut().enumerate() {
                let Term::Whole(number) = operand.term else { continue };
                let cell = address(operand).filter(|_| self.by_address);
                let is_cell = cell.is_some_and(|cell| {
                    let below = written.range(..=cell).next_back();
                    let above = written.range(cell..).next();
                    let is_near = below
                        .into_iter()
                        .chain(above)
                        .any(|it| it.abs_diff(cell) < 10 && it / 1000 == cell / 1000);
                    let is_mapped = self.segment(cell).is_some_and(|it| it != Segment::Constant);
                    let is_literal = is_inline || is_bound && at > 0 && cell < 1000;
                    written.contains(&cell) || !is_literal || cell >= 1000 && (is_near || is_mapped)
                });
                if let Some(constant) = cell.and_then(|cell| self.constants.get(&cell)) {
                    operand.term = constant.clone();
                } else if is_cell || operand.mode == Mode::Pointer {
                    operand.term = Term::Name(number.to_string());
                    if cell.is_some_and(|it| {
                        // With no map and no table, constants are what lies past all else.
                        let is_past = self.constants.is_empty()
                            && !is_inline
                            && written.last().is_some_and(|last| it / 1000 > last / 1000);
                        self.segment(it).map_or(is_past, |it| it == Segment::Constant)
                            && !written.contains(&it)
                    }) {
                        let message = format!("nothing says which constant is at {number}");
                        fault = Some(Diagnostic::error(operand.span, message).help(ADD_THE_TABLE));
                    }
                } else if let Ok(number) = number.try_into() {
                    operand.term = Term::Value(Value::Int(number));
                } else {
                    let error =
                        Diagnostic::error(operand.span, format!("{number} is not a constant"));
                    fault = Some(error.help("an int is from -2147483648 to 2147483647"));
                }
            }
            step.fault = step.fault.take().or(fault);
        }
        self.steps = steps;
        if self.by_address {
            let message = match self.constants.len() {
                0 => {
                    "a number is an address if a quad writes there, and else a constant".to_owned()
                }
                count => {
                    format!("numbers are addresses, and a table gives {count} of them a constant")
                }
            };
            self.note(self.steps[0].span, message);
        }
        Ok(())
    }

    /// The segment that the user's map gives to `address`.
    pub(super) fn segment(&self, address: u32) -> Option<Segment> {
        let map = &self.given.map;
        let addr =
            map.address(address).filter(|it| self.given.has_map && !map.leaves_out(it.partition));
        addr.map(|addr| addr.segment())
    }

    /// Some compilers put the destination of `=` first. Constants and fresh results show which.
    fn settle_direction(&mut self, pairs: &[Pair]) {
        let is_entry = |pair: &&Pair| pair.topic == Topic::Constants && pair.address >= 1000;
        let listed: FxHashSet<_> = pairs.iter().filter(is_entry).map(|pair| pair.address).collect();
        let (mut forwards, mut backwards) = (0, 0);
        for (at, step) in self.steps.iter().enumerate().filter(|(_, step)| step.op == Op::Copy) {
            let before = at.checked_sub(1).map(|at| &self.steps[at]).filter(|it| it.computes());
            let is_source = |it: &Operand| match (&it.term, address(it).filter(|_| self.by_address))
            {
                _ if it.mode == Mode::Pointer => false,
                (term, _)
                    if before
                        .and_then(Step::written)
                        .is_some_and(|result| result.term == *term) =>
                {
                    true
                }
                (_, Some(address)) => {
                    listed.contains(&address) || self.segment(address) == Some(Segment::Constant)
                }
                (term, None) => !matches!(term, Term::Name(_)),
            };
            forwards += usize::from(step.reads.iter().any(is_source));
            backwards += usize::from(step.write.iter().any(is_source));
        }
        if forwards > 0 || backwards == 0 {
            return;
        }
        let mut first = None;
        for step in self.steps.iter_mut().filter(|step| step.op == Op::Copy) {
            if let ([from], Some(to)) = (&mut step.reads[..], &mut step.write) {
                std::mem::swap(from, to);
                first.get_or_insert(step.span);
            }
        }
        self.note(first.unwrap_or_default(), "`=` names its destination first, and then the value");
    }

    /// Reads the table whichever way round explains more of the addresses that no quad writes.
    fn read_table(&mut self, pairs: &[Pair], written: &BTreeSet<u32>) -> Fallible {
        let reads = self.steps.iter().flat_map(|step| &step.reads).filter_map(address);
        let wanted: FxHashSet<u32> = reads.filter(|it| !written.contains(it)).collect();
        let is_number = |pair: &&Pair| {
            bare(pair.value.trim()).parse::<f64>().is_ok() && wanted.contains(&pair.address)
        };
        let lowest = pairs.iter().filter(is_number).map(|pair| pair.address).min();
        let has_arguments = self.steps.iter().any(|step| step.op == Op::Parameter);
        let quotes_numbers =
            pairs.iter().filter(is_number).all(|it| unquoted(it.value.trim()).is_some());
        let is_constant = |pair: &&Pair| match self.segment(pair.address) {
            Some(segment) => segment == Segment::Constant && pair.topic != Topic::Variables,
            // `n 3000` may be a row of the table of variables.
            None => {
                wanted.contains(&pair.address)
                    && match pair.topic {
                        Topic::Constants => true,
                        Topic::Variables => false,
                        // The end of a longer row of numbers.
                        _ if pair.value.contains(',')
                            && !pair.value.contains(char::is_alphabetic)
                            && unquoted(pair.value.trim()).is_none() =>
                        {
                            false
                        }
                        _ => {
                            !is_name(bare(pair.value.trim()))
                                || !has_arguments
                                || lowest.is_some_and(|it| it < pair.address)
                        }
                    }
            }
        };
        let reading = |leads: bool| -> Vec<&Pair> {
            pairs.iter().filter(is_constant).filter(|pair| pair.leads != Some(!leads)).collect()
        };
        let explained = |reading: &[&Pair]| {
            let addresses =
                reading.iter().map(|pair| pair.address).filter(|it| wanted.contains(it));
            addresses.collect::<FxHashSet<_>>().len()
        };
        let (first, last) = (reading(true), reading(false));
        let leads = explained(&first) >= explained(&last);
        let is_open = |pair: &&&Pair| pair.leads.is_some() && wanted.contains(&pair.address);
        if let Some(pair) =
            first.iter().find(is_open).filter(|_| explained(&first) == explained(&last))
            && last.iter().any(|other| {
                other.span != pair.span && is_open(&other) && other.value != pair.value
            })
        {
            let help = "write each constant as in `.const 8000 int 5`";
            return refuse(pair.span, "either column of this table could be the address", help);
        }
        let mut table: FxHashMap<u32, (Term, &Pair)> = FxHashMap::default();
        let mut rows = if leads { first } else { last };
        rows.sort_by_key(|pair| pair.topic != Topic::Constants);
        for pair in rows {
            let value = self.constant(pair, quotes_numbers)?;
            let (known, earlier) = table.entry(pair.address).or_insert((value.clone(), pair));
            if *known != value && earlier.topic == pair.topic {
                let error = Diagnostic::error(
                    pair.span,
                    format!("there are two constants at {}", pair.address),
                );
                return Err(error
                    .also(earlier.span, "the other")
                    .help("give each an address of its own")
                    .into());
            }
        }
        self.constants = table.into_iter().map(|(address, (value, _))| (address, value)).collect();
        self.constants.extend(self.given.constants.iter().cloned());
        self.name_addresses(pairs);
        Ok(())
    }

    fn constant(&self, pair: &Pair, quotes_numbers: bool) -> Fallible<Term> {
        let mapped = self.segment(pair.address).and(self.given.map.address(pair.address));
        let ty = mapped.map(|addr| addr.ty()).or(pair.ty);
        let inside = text_of(pair.value.trim());
        let word = inside.as_deref().unwrap_or(pair.value);
        let text = || Term::Text(text_of(word).unwrap_or_else(|| word.to_owned()));
        let value = match term(word.trim()) {
            _ if ty == Some(Type::String)
                || ty.is_none() && inside.is_some() && !quotes_numbers =>
            {
                return Ok(text());
            }
            Term::Whole(number) => number.try_into().ok().map(Value::Int),
            Term::Value(value) => Some(value),
            _ if ty.is_none_or(|ty| ty == Type::Char) => return Ok(text()),
            _ => None,
        };
        match value.map(|value| value.converted(ty.unwrap_or(value.ty()))) {
            Some(value) if ty.is_none_or(|ty| ty == value.ty()) => Ok(Term::Value(value)),
            _ => {
                let message =
                    format!("the constant at {} is no {}", pair.address, ty.unwrap_or(Type::Int));
                refuse(
                    pair.span,
                    message,
                    "is this your map? `quadrille emit map` shows it, and `--map` gives another",
                )
            }
        }
    }

    /// Takes names and types from a table of variables, for the addresses that it lists once.
    fn name_addresses(&mut self, pairs: &[Pair]) {
        let mut found: FxHashMap<u32, Option<&Pair>> = FxHashMap::default();
        for pair in
            pairs.iter().filter(|it| it.topic == Topic::Variables && is_name(bare(it.value)))
        {
            found.entry(pair.address).and_modify(|only| *only = None).or_insert(Some(pair));
        }
        for pair in found.into_values().flatten() {
            let (word, name) = (pair.address.to_string(), bare(pair.value).to_owned());
            self.given.listed.insert(word.clone(), Declared { word, name, ty: pair.ty, size: 1 });
        }
    }
}
