//! Gives each field of a quad its role. The operator tells, so a lone operand may stand anywhere.

use std::collections::BTreeMap;

use quadrille_vm::{BinaryOp, Span, Value};

use super::records::{Record, is_name};
use super::scan::{bare, text_of, unmarked, unquoted};
use super::spelling::{Op, is_address_key, is_unused, simplified, type_named};
use super::step::{Mode, Operand, Step, Term};
use super::{Dump, few};
use crate::formats::quad::syntax::Word;
use crate::front::quote;
use crate::text::Diagnostic;

/// What `word` says, where quotes mark a text.
pub fn term(word: &str) -> Term {
    let digits = word.trim_start_matches(['-', '+', '.']);
    let truth = ["false", "true"].iter().position(|it| it.eq_ignore_ascii_case(word));
    let element = word.strip_suffix(']').and_then(|rest| rest.split_once('['));
    if let Some(text) = text_of(word) {
        Term::Text(text)
    } else if is_unused(word) {
        Term::Unused
    } else if let Ok(number) = word.trim_start_matches('@').parse() {
        Term::Whole(number)
    } else if let (true, Ok(value)) =
        (digits.starts_with(|c: char| c.is_ascii_digit()), word.parse())
    {
        Term::Value(value)
    } else if let Some(truth) = truth {
        Term::Value(Value::Bool(truth == 1))
    } else if is_name(word)
        || element.is_some_and(|(name, at)| is_name(name) && at.parse::<u32>().is_ok())
    {
        Term::Name(word.to_owned())
    } else {
        Term::Loose(word.to_owned())
    }
}

/// `Some(8000)` is 8000. Of `1000(x)` and `x(1000)`, the name is kept.
fn unwrapped(word: &str) -> &str {
    let Some((outer, inner)) = word.strip_suffix(')').and_then(|rest| rest.split_once('(')) else {
        return word;
    };
    // Rust's `{:#?}` gives the inner part a line of its own, with a comma.
    let inner = inner.trim().strip_suffix(',').unwrap_or(inner);
    let is_address = |part: &str| part.trim().parse::<u32>().is_ok_and(|number| number >= 1000);
    let is_wrapper = ["Some", "Const", "Constant", "Var", "Variable"].contains(&outer);
    if is_wrapper || is_address_key(outer) || type_named(outer).is_some() || is_address(outer) {
        inner
    } else if is_address(inner) && !outer.is_empty() {
        outer.trim()
    } else {
        word
    }
}

/// The operand in `cell`. If all fields `are_quoted`, the outer quotes mark nothing.
fn operand(cell: Word, are_quoted: bool) -> Operand {
    let word = unwrapped(unwrapped(unmarked(cell.text)));
    let inside = text_of(word).filter(|inside| are_quoted || unquoted(inside).is_some());
    let word = inside.as_deref().map_or(word, unwrapped);
    let mut operand = Operand::new(term(word), cell.span);
    let pointer = word.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
    if let Some(inner @ (Term::Name(_) | Term::Whole(_))) = pointer.map(term) {
        (operand.term, operand.mode) = (inner, Mode::Pointer);
    }
    operand
}

/// Some compilers write `-1` or `0` in an unused field. Drops those until `most` fields are left.
fn drop_fillers(fields: &mut Vec<Operand>, most: usize, fillers: &[i64]) {
    for &filler in fillers {
        // The second field is the likeliest to be unused, and the first the least.
        for at in [1, 2, 3, 1, 0] {
            if fields.len() > most && fields.get(at).is_some_and(|it| it.whole() == Some(filler)) {
                fields.remove(at);
            }
        }
        while fields.len() > most && fields.pop_if(|it| it.whole() == Some(filler)).is_some() {}
    }
}

impl<'s> Dump<'s> {
    pub(super) fn read_fields(&mut self, rows: Vec<(Record<'s>, Vec<String>)>) {
        let is_quoted = |cell: Option<&Word>| cell.is_some_and(|it| unquoted(it.text).is_some());
        let stores = |row: &Record| matches!(row.op, Some(Op::Binary(_) | Op::Copy | Op::Equal));
        let are_quoted = rows.iter().all(|(row, _)| is_quoted(row.cells.first()))
            || rows.iter().any(|(row, _)| {
                matches!(row.op, Some(Op::Binary(_))) && is_quoted(row.cells.get(3))
            })
            || rows.iter().any(|(row, _)| {
                stores(row)
                    && row
                        .cells
                        .get(3)
                        .is_some_and(|it| is_quoted(Some(it)) && is_name(bare(it.text)))
            });
        let operands = |row: &Record| -> Vec<_> {
            row.cells[1..].iter().map(|&cell| operand(cell, are_quoted)).collect()
        };
        let all: Vec<_> = rows.iter().map(|(row, _)| operands(row)).collect();

        let (mut addresses, mut names, mut zeros, mut minus_ones) = (0, 0, 0, 0);
        for ((row, _), fields) in rows.iter().zip(&all) {
            let used = || fields.iter().filter(|field| field.term != Term::Unused);
            if stores(row) {
                let has_name = used().any(|field| field.name().is_some());
                *(if has_name { &mut names } else { &mut addresses }) += 1;
            }
            if !matches!(row.op, Some(Op::Binary(_) | Op::Ver | Op::Equal)) && used().count() > 2 {
                zeros += usize::from(fields[1].whole() == Some(0));
                minus_ones += usize::from(fields[1].whole() == Some(-1));
            }
        }
        let has_table =
            self.given.has_map || !self.given.constants.is_empty() || !self.pairs().is_empty();
        self.by_address = addresses > names || names == 0 && has_table;
        let fillers: &[i64] = if zeros > minus_ones { &[0, -1] } else { &[-1, 0] };

        let mut spellings = BTreeMap::new();
        for ((row, labels), fields) in rows.into_iter().zip(all) {
            let step = self.step(&row, fields, labels, fillers);
            let word = bare(row.cells[0].text);
            let is_usual =
                ["print", "param", "!=", "&&", "||"].contains(&simplified(word).as_str());
            if simplified(word) != step.op.name() && !is_usual && step.op != Op::Label {
                spellings.entry(word).or_insert(step.op);
            }
            if minus_ones > 0
                && step.op == Op::Binary(BinaryOp::Sub)
                && !self.by_address
                && step.reads.get(1).is_some_and(|it| it.whole() == Some(-1))
            {
                let help = "if it is a change of sign, print it as `- 0 x t`";
                self.warn(
                    step.span,
                    "`-1` is subtracted here, though elsewhere it marks an unused field",
                    help,
                );
            }
            self.steps.push(step);
        }
        if !spellings.is_empty() {
            let ours = |op: Op| {
                if op == Op::Print { op.name().to_owned() } else { op.name().to_uppercase() }
            };
            let meanings =
                spellings.iter().map(|(word, &op)| format!("{} is `{}`", quote(word), ours(op)));
            self.note(self.steps[0].span, format!("among the operators, {}", few(meanings)));
        }
    }

    fn step(&self, row: &Record, all: Vec<Operand>, labels: Vec<String>, fillers: &[i64]) -> Step {
        let is_gap =
            |it: &Operand| it.term == Term::Unused || self.by_address && it.whole() == Some(-1);
        let mut fields: Vec<_> = all.iter().filter(|field| !is_gap(field)).cloned().collect();
        let mut op = row.op.unwrap_or(Op::Label);
        let is_filler = |field: &Operand| field.whole().is_some_and(|it| fillers[0] == it);
        // Two teams give these words two meanings.
        op = match op {
            Op::Binary(BinaryOp::Sub)
                if simplified(bare(row.cells[0].text)) == "sub" && fields.len() == 1 =>
            {
                Op::Era
            }
            Op::Equal
                if fields.len() == 3
                    && !is_filler(&fields[1])
                    && fields[0].term != fields[2].term =>
            {
                Op::Binary(BinaryOp::Eq)
            }
            Op::Equal => Op::Copy,
            Op::Binary(BinaryOp::Add) if fields.len() == 2 && all.len() > 2 && !is_gap(&all[2]) => {
                Op::Copy
            }
            Op::Binary(BinaryOp::Sub)
                if fields.len() == 2 && all.last().is_some_and(|it| !is_gap(it)) =>
            {
                Op::Negate
            }
            _ => op,
        };
        let most = match op {
            Op::Copy => 2,
            Op::Goto | Op::GotoMain | Op::Era | Op::Return | Op::Label => 1,
            Op::Gosub | Op::Parameter => 1 + usize::from(fillers[0] != 0),
            Op::End | Op::EndFunc => 0,
            _ => *op.fields().end(),
        };
        let keeps_zero = matches!(op, Op::Gosub | Op::Parameter | Op::Return) && fillers[0] != 0;
        drop_fillers(&mut fields, most, if keeps_zero { &fillers[..1] } else { fillers });
        let mut step = Step {
            op,
            number: row.number.unwrap_or(0),
            is_numbered: row.number.is_some(),
            span: row.span,
            labels,
            reads: Vec::new(),
            write: None,
            extras: Vec::new(),
            target: None,
            fault: None,
            owner: 0,
            callee: 0,
            argument: 0,
            opens_call: false,
        };
        match op {
            // `= x y x` names its destination twice.
            Op::Copy
                if fields.len() == 3 && fields[..2].iter().any(|it| it.term == fields[2].term) =>
            {
                fields.remove(usize::from(fields[0].term != fields[2].term));
            }
            Op::Negate => {
                fields.insert(0, Operand::new(Term::Value(Value::Int(0)), row.span));
                step.op = Op::Binary(BinaryOp::Sub);
            }
            _ if step.prints() => fields = self.printed(fields, &all),
            _ => {}
        }
        let wanted = match step.op {
            Op::Binary(_) => 3..=3,
            Op::Copy => 2..=2,
            Op::End | Op::EndFunc | Op::Label => 0..=3,
            _ => op.fields(),
        };
        if !wanted.contains(&fields.len()) {
            let fault = if fields.len() < *wanted.start() {
                "is missing a field"
            } else {
                "has a field too many"
            };
            let error =
                Diagnostic::error(row.span, format!("{} {fault}", quote(bare(row.cells[0].text))));
            step.fault =
                Some(error.help(format!("it uses {} of its three fields", wanted.end().min(&3))));
        }
        match step.op {
            Op::Binary(_) | Op::Copy | Op::Not | Op::Trunc | Op::Read => step.write = fields.pop(),
            Op::Branch(_) | Op::Parameter if !fields.is_empty() => {
                let is_place = |it: &Operand| match op {
                    Op::Parameter => it.name().is_some_and(|name| {
                        super::calls::argument_number(name).is_some() && name.len() > 3
                    }),
                    _ => it.whole().is_some() && !self.by_address,
                };
                if fields.len() == 2 && is_place(&fields[0]) && !is_place(&fields[1]) {
                    fields.swap(0, 1);
                }
                step.extras = fields.split_off(1);
            }
            Op::Label => {
                step.labels.extend(fields.drain(..).filter_map(|it| Some(it.name()?.to_owned())))
            }
            Op::End | Op::EndFunc => fields.clear(),
            Op::Goto | Op::GotoMain | Op::Era | Op::Gosub => {
                step.extras = std::mem::take(&mut fields)
            }
            _ => {}
        }
        if op == Op::GotoMain {
            step.op = Op::Goto;
            step.extras.insert(0, Operand::new(Term::Name("main".to_owned()), row.span));
        }
        step.reads = fields;
        step
    }

    /// What a `PRINT` prints. A text with no quotes may have been cut up, or taken for a gap.
    fn printed(&self, fields: Vec<Operand>, all: &[Operand]) -> Vec<Operand> {
        let source = |span: Span| &self.file.text()[span.range()];
        let as_text = |span| vec![Operand::new(Term::Loose(bare(source(span)).to_owned()), span)];
        let is_word = |it: &Operand| matches!(it.term, Term::Name(_) | Term::Loose(_));
        match &fields[..] {
            [first, .., last] if is_word(first) && (all.len() > 3 || fields.len() > 2) => {
                as_text(first.span.to(last.span))
            }
            [] if all.len() == 3 => {
                let is_odd = |it: &&Operand| {
                    all.iter().filter(|other| source(other.span) == source(it.span)).count() == 1
                };
                let odd: Vec<_> = all.iter().filter(is_odd).collect();
                match odd[..] {
                    [only] if !bare(source(only.span)).contains(char::is_alphanumeric) => {
                        as_text(only.span)
                    }
                    _ => fields,
                }
            }
            _ => fields,
        }
    }
}
