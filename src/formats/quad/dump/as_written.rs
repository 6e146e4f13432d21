//! A dump's quads for holding to their source. The source settles how they count and what their
//! names are, so nothing is refused here for want of that.

use quadrille_vm::{MemoryMap, SourceFile};

use super::constants::is_line_break;
use super::scan::bare;
use super::step::{Mode, Operand, Step, Term};
use super::{Dump, Fallible, Op};
use crate::formats::quad::operators::Operator;
use crate::formats::quad::written::{Constant, Written, WrittenField, WrittenQuad};

pub fn as_written(file: &SourceFile, map: MemoryMap) -> Fallible<Written> {
    let mut dump = Dump::new(file, map)?;
    let rows = dump.find_rows()?;
    let names: Vec<_> = rows.iter().map(|(row, _)| bare(row.cells[0].text).to_owned()).collect();
    dump.read_fields(rows);
    let reads_to_number = |step: &Step| {
        step.op == Op::Read && step.written().is_some_and(|cell| cell.whole().is_some())
    };
    dump.by_address |= dump.steps.iter().any(reads_to_number);
    dump.read_constants()?;
    dump.find_call_to_main();

    let mut written = Written::default();
    (written.first, written.has_table) = (dump.given.first_quad, !dump.constants.is_empty());
    for (step, name) in dump.steps.iter().zip(names) {
        let number = Some(step.number).filter(|_| step.is_numbered && written.first.is_none());
        for label in step.labels.iter().cloned().chain(number.map(|it| it.to_string())) {
            written.label(0, &label, written.quads.len());
        }
        let (operator, fields) = dump.quad(step);
        // A team's own number for an operator says nothing to the eye.
        let name = if name.parse::<u32>().is_ok() { step.op.name().to_uppercase() } else { name };
        let operator = Operator::named(operator).map(|it| (it.0, it.name()));
        if step.op != Op::Label {
            written.quads.push(WrittenQuad {
                number,
                span: step.span,
                name,
                operator,
                fields,
                section: 0,
            });
        }
    }
    Ok(written)
}

impl Dump<'_> {
    /// The operator and the fields that a listing would have for `step`.
    fn quad(&self, step: &Step) -> (&'static str, Vec<WrittenField>) {
        let extras = match (step.op, &step.extras[..]) {
            (Op::Goto, [.., target]) => vec![target],
            (Op::Era, [first, ..]) => {
                vec![step.extras.iter().find(|it| it.name().is_some()).unwrap_or(first)]
            }
            (Op::Gosub, [function, _, target]) => vec![function, target],
            (Op::Parameter, [.., which]) => vec![which],
            (_, extras) => extras.iter().collect(),
        };
        let fields: Vec<_> = step.operands().chain(extras).map(|it| self.field(it)).collect();
        match (step.op, fields.is_empty()) {
            (Op::Return, true) => ("ENDFUNC", fields),
            (_, true) if step.prints() => ("write", vec![WrittenField::Text("\n".to_owned())]),
            (op, _) => (op.name(), fields),
        }
    }

    fn field(&self, operand: &Operand) -> WrittenField {
        let spelt = bare(&self.file.text()[operand.span.range()]);
        let address = spelt.parse().ok().filter(|address| self.constants.contains_key(address));
        let word = match &operand.term {
            term if is_line_break(term) => return WrittenField::Text("\n".to_owned()),
            Term::Text(text) if address.is_some() => {
                return WrittenField::Constant(spelt.to_owned(), Constant::Text(text.clone()));
            }
            Term::Text(text) => return WrittenField::Text(text.clone()),
            &Term::Value(value) => {
                let is_spelt = address.is_some() || spelt.eq_ignore_ascii_case(&value.to_string());
                let word = if is_spelt { spelt.to_owned() } else { value.to_string() };
                return WrittenField::Constant(word, Constant::Value(value));
            }
            Term::Loose(text) if text.contains(char::is_whitespace) => {
                return WrittenField::Text(text.clone());
            }
            Term::Name(word) | Term::Loose(word) => word.clone(),
            Term::Whole(number) => number.to_string(),
            Term::Unused => String::new(),
        };
        match (operand.mode, word.strip_prefix('&')) {
            (Mode::Plain, Some(array)) => WrittenField::Word(array.to_owned(), Mode::Base),
            (mode, _) => WrittenField::Word(word, mode),
        }
    }
}
