//! From the student's quads as they are written to rows: which field is which, which numbers are
//! constants, and where the jumps lead.

use quadrille_vm::{MemoryMap, Program, SourceFile, Value};
use rustc_hash::FxHashSet;

use super::align::Alignment;
use super::rows::{Jump, Meaning, Mode, Op, Row, Term, shown};
use crate::formats::quad::written::{Constant, Written, WrittenField, WrittenQuad};
use crate::text::Diagnostic;

/// With no table of constants, a number below this that no quad writes is not taken for an address.
const LOWEST_ADDRESS: u32 = 1000;

/// What compilers put in a jump until they know its target.
const UNFILLED: [&str; 6] = ["?", "-1", "none", "null", "pending", "pendiente"];

pub struct Dump {
    /// There is at least one. Only their constants have a meaning yet.
    pub rows: Vec<Row>,
    pub has_constants: bool,
    /// Whether its quads have numbers, or something says where they start.
    is_numbered: bool,
    /// Whether its quads have no numbers, and its jumps fit ours better if they count from 1.
    pub is_taken_from_one: bool,
    /// The student's map, if they named one.
    pub map: Option<MemoryMap>,
}

impl Dump {
    /// Its constants are added to those of our `program`.
    pub fn read(
        file: &SourceFile,
        map: MemoryMap,
        program: &mut Program,
    ) -> Result<Dump, Vec<Diagnostic>> {
        let written = Written::read(file, map)?;
        let mut rows: Vec<_> = written.quads.iter().map(|quad| row(quad, program)).collect();
        tell_fields_apart(&mut rows);
        let has_addresses = find_constants(&mut rows, &written, program);
        let is_numbered = written.quads.iter().any(|quad| quad.number.is_some());
        number(&mut rows, &written, is_numbered, written.first.unwrap_or(map.first_quad));
        Ok(Dump {
            rows,
            has_constants: written.has_table,
            is_numbered: is_numbered || written.first.is_some() || map.first_quad > 0,
            is_taken_from_one: false,
            map: Some(map).filter(|map| map.is_strict() && has_addresses),
        })
    }

    /// Quads with no numbers count from 1 if more of their jumps are right that way than from 0.
    pub fn settle_numbering(&mut self, ours: &[Row], alignment: &Alignment) {
        let is_counted = |jump: &Jump| jump.word.parse::<u32>().is_ok();
        let (mut from_zero, mut from_one) = (0, 0);
        for (at, row) in self.rows.iter().enumerate() {
            let wanted = alignment.ours(at).and_then(|quad| ours[quad].target());
            if let Some((jump, wanted)) = row.jump.as_ref().filter(|it| is_counted(it)).zip(wanted)
            {
                let right = alignment.row_from(alignment.our_places[wanted]);
                // A target that is our own number counts from 0, whatever quads were lost since.
                let is_ours = jump.row == Some(wanted) && alignment.ours(0) == Some(0);
                from_zero += usize::from(jump.row == Some(right) || is_ours);
                from_one += usize::from(jump.row == Some(right + 1));
            }
        }
        self.is_taken_from_one = !self.is_numbered && from_one > from_zero;
        if self.is_taken_from_one {
            for row in &mut self.rows {
                row.number += 1;
                if let Some(jump) = row.jump.as_mut().filter(|it| is_counted(it)) {
                    jump.row = jump.row.and_then(|row| row.checked_sub(1));
                }
            }
        }
    }
}

fn intern(constant: &Constant, program: &mut Program) -> Meaning {
    Meaning::Constant(match constant {
        Constant::Value(value) => program.intern(*value),
        Constant::Text(text) => program.intern_string(text),
    })
}

fn term(field: &WrittenField, program: &mut Program) -> Term {
    match field {
        WrittenField::Word(word, mode) => Term { mode: *mode, ..Term::new(word, Meaning::Unknown) },
        WrittenField::Constant(word, constant) => Term::new(word, intern(constant, program)),
        WrittenField::Text(text) => {
            Term::new(format!("{text:?}"), Meaning::Constant(program.intern_string(text)))
        }
    }
}

fn row(quad: &WrittenQuad, program: &mut Program) -> Row {
    let op = quad.operator.map_or(Op::Unknown, Op::of);
    let mut reads: Vec<_> = quad.fields.iter().map(|field| term(field, program)).collect();
    let mut row = Row { span: quad.span, op, ..Row::default() };
    // How many fields it reads, and whether it takes one more.
    let (count, has_last) = match op {
        Op::Binary(_) => (2, true),
        Op::Not | Op::Copy | Op::Branch(_) | Op::Parameter | Op::Gosub | Op::Return => (1, true),
        Op::Goto | Op::Read => (0, true),
        Op::Era | Op::Write => (1, false),
        Op::Ver => (3, false),
        Op::End | Op::EndFunc => (0, false),
        Op::This | Op::Other(_) | Op::Unknown => (reads.len(), false),
    };
    let spelt: Vec<_> = reads.iter().map(Term::spelt).collect();
    let field = |at: usize| spelt.get(at).cloned().unwrap_or_else(|| shown(""));
    let [a, b, r] = match (op, spelt.len()) {
        (Op::Goto | Op::Read | Op::Write | Op::Return, 1) => [1, 1, 0],
        (_, 2) if count == 1 => [0, 2, 1],
        _ => [0, 1, 2],
    };
    row.spelling = [shown(&quad.name), field(a), field(b), field(r)];

    let name = &row.spelling[0];
    let fewest = count + usize::from(op.computes() || op == Op::Read);
    if op == Op::Unknown {
        row.flaw = Some(format!("has the operator `{name}`, which is none that we know"));
    } else if reads.len() < fewest {
        row.flaw = Some(format!("lacks a field of its `{name}`"));
    } else if reads.len() > count + usize::from(has_last) && !matches!(op, Op::End | Op::EndFunc) {
        row.flaw = Some(format!("has a field too many for `{name}`"));
    }
    let last = reads.get(count).cloned().filter(|_| has_last);
    reads.truncate(count);
    let jump =
        |word: Option<Term>| Jump { word: word.map(|it| it.word).unwrap_or_default(), row: None };
    match op {
        Op::Goto | Op::Branch(_) => row.jump = Some(jump(last)),
        Op::Era | Op::Gosub => (row.callee, row.jump) = (reads.pop(), last.map(Some).map(jump)),
        Op::Parameter => row.slot = last,
        // Its message is no operand.
        Op::Other(_) => reads.retain(|read| read.meaning == Meaning::Unknown),
        _ => row.result = last,
    }
    Row { reads, ..row }
}

/// Teams differ on the fields of `GOSUB` and `RETURN`, and only the other quads tell which is which.
fn tell_fields_apart(rows: &mut [Row]) {
    let words = |terms: &mut dyn Iterator<Item = &Term>| -> FxHashSet<String> {
        terms.map(|term| term.word.clone()).collect()
    };
    let functions =
        words(&mut rows.iter().filter(|row| row.op == Op::Era).flat_map(|row| &row.callee));
    let read = words(&mut rows.iter().flat_map(|row| &row.reads));
    let after_calls =
        rows.windows(2).filter(|pair| (pair[0].op, pair[1].op) == (Op::Gosub, Op::Copy));
    let results = words(&mut after_calls.flat_map(|pair| &pair[1].reads));
    let count = rows.len() as u32;
    for row in rows {
        match (row.op, &mut row.reads[..], &mut row.result) {
            (Op::Return, [value], Some(cell))
                if !results.contains(&cell.word) || functions.contains(&value.word) =>
            {
                std::mem::swap(value, cell)
            }
            (Op::Gosub, ..) => {
                let is_target =
                    |it: &mut Term| it.number().is_some() && !functions.contains(&it.word);
                let is_cell = |it: &mut Jump| {
                    read.contains(&it.word)
                        && !it.word.parse().is_ok_and(|n: u32| n < count.max(LOWEST_ADDRESS))
                };
                if let Some(cell) = row.jump.take_if(is_cell) {
                    row.result = Some(Term::new(cell.word, Meaning::Unknown));
                } else if row.jump.is_none() {
                    row.jump =
                        row.callee.take_if(is_target).map(|it| Jump { word: it.word, row: None });
                }
            }
            _ => {}
        }
    }
}

/// Says whether the quads write addresses. Then a whole number may be a cell.
fn find_constants(rows: &mut [Row], written: &Written, program: &mut Program) -> bool {
    let results = rows.iter().flat_map(|row| &row.result);
    let cells: FxHashSet<_> = results.filter_map(|term| term.word.parse::<u32>().ok()).collect();
    let has_table = written.has_table;
    let mut reads =
        rows.iter().flat_map(|row| &row.reads).filter_map(|term| term.word.parse().ok());
    let is_strange = |number: u32| {
        number >= LOWEST_ADDRESS && program.find_constant(Value::Int(number as i32)).is_none()
    };
    let has_addresses = !cells.is_empty()
        || (rows.iter().all(|row| row.result.is_none())
            && reads.any(|number| written.constants.contains_key(&number) || is_strange(number)));
    for row in rows {
        let is_ver = row.op == Op::Ver;
        let terms = row.terms_mut().enumerate();
        for (at, term) in
            terms.filter(|(_, it)| it.meaning == Meaning::Unknown && it.mode == Mode::Plain)
        {
            let is_address = has_addresses || term.word.starts_with('@');
            let spelt = Constant::spelt(&term.word);
            let constant = match term.number().filter(|_| is_address) {
                None => spelt.as_ref(),
                Some(number) if written.constants.contains_key(&number) => {
                    written.constants.get(&number)
                }
                // An array's limits may be written as they are.
                Some(_) if is_ver && at > 0 && has_table => spelt.as_ref(),
                Some(number) => {
                    let is_ours = program.find_constant(Value::Int(number as i32)).is_some();
                    let is_value = !has_table && (number < LOWEST_ADDRESS || is_ours);
                    spelt.as_ref().filter(|_| is_value && !cells.contains(&number))
                }
            };
            term.meaning = constant.map_or(Meaning::Unknown, |it| intern(it, program));
        }
    }
    has_addresses
}

/// Gives each row its number, and each jump its row.
fn number(rows: &mut [Row], written: &Written, is_numbered: bool, first: u32) {
    let mut next = first;
    for (row, quad) in rows.iter_mut().zip(&written.quads) {
        row.number = quad.number.unwrap_or(next);
        next = row.number.saturating_add(1);
    }
    // A number may be past the last quad's.
    let (count, past) = (rows.len(), next);
    let counted = |number: u32| match number.checked_sub(past) {
        Some(beyond) => Some(count.saturating_add(beyond as usize)),
        None => number.checked_sub(first).filter(|_| !is_numbered).map(|row| row as usize),
    };
    for (row, quad) in rows.iter_mut().zip(&written.quads) {
        if let Some(jump) = &mut row.jump {
            if UNFILLED.contains(&jump.word.to_lowercase().as_str()) {
                jump.word.clear();
            }
            jump.row =
                written.labelled(quad, &jump.word).or_else(|| counted(jump.word.parse().ok()?));
        }
    }
}
