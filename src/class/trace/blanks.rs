//! Makes an exercise of a trace: chooses the blanks, and hides whatever else would tell an answer.

use std::collections::HashMap;
use std::ops::Range;

use quadrille_vm::Machine;

use super::row::{Access, Storage, TraceRow};
use super::{By, Error, Trace};
use crate::class::Exercise;
use crate::class::answers::{Answers, Difficulty, Givens, HIDDEN, meaning, words};
use crate::class::exercise::{check_names, picks};

/// A place for a blank: some bytes of one of a row's [`results`].
struct Blank {
    row: usize,
    result: usize,
    bytes: Range<usize>,
}

/// Cuts the blanks out of `rows`, or for the key marks them. It gives what it has hidden.
pub fn cut(
    trace: &Trace,
    exercise: Exercise,
    rows: &mut [TraceRow],
    machine: &Machine,
) -> Result<Answers, Error> {
    let givens = Givens::of(machine);
    let mut blanks = if trace.blank.is_empty() {
        best(exercise, rows, &givens)?
    } else {
        let mut named: Vec<_> = named(trace, rows, machine)?.into_iter().map(Some).collect();
        exercise.choose(named.len()).into_iter().filter_map(|at| named[at].take()).collect()
    };
    blanks.sort_by_key(|blank| (blank.row, blank.result, blank.bytes.start));

    // The key hides nothing.
    let mut answers = Answers::default();
    for blank in blanks.iter().filter(|_| !exercise.answers) {
        answers.add(&results(&mut rows[blank.row])[blank.result][blank.bytes.clone()]);
    }
    let mut blanks = blanks.into_iter().zip(1..).peekable();
    for (index, row) in rows.iter_mut().enumerate() {
        for (result, value) in results(row).into_iter().enumerate() {
            let (mut text, mut done) = (String::new(), 0);
            while let Some((blank, number)) =
                blanks.next_if(|(blank, _)| (blank.row, blank.result) == (index, result))
            {
                let filling = if exercise.answers { &value[blank.bytes.clone()] } else { "____" };
                text += &answers.hide(&value[done..blank.bytes.start]);
                text += &format!("({number}) {filling}");
                done = blank.bytes.end;
            }
            *value = text + &answers.hide(&value[done..]);
        }
        withhold(row, &answers, &givens);
    }
    Ok(answers)
}

/// Hides the answers in all of `row` but its results.
fn withhold(row: &mut TraceRow, answers: &Answers, givens: &Givens) {
    for read in &mut row.reads {
        read.value = answers.hide(&read.value);
    }
    for access in row.reads.iter_mut().chain(&mut row.writes) {
        if let Storage::Cell(_) = access.place {
            access.name = answers.hide_in_name(&access.name);
        }
    }
    row.code = answers.hide_in_code(&row.code, row.line, givens);
    for printed in &mut row.printed {
        // A text is printed with no value, and may quote a result.
        if answers.are_in(printed.value.as_ref().unwrap_or(&printed.text)) {
            printed.text = HIDDEN.to_owned() + if printed.text.ends_with('\n') { "\n" } else { "" };
        }
    }
}

/// The values that a row shows as its result: its columns, if it has any, or else its writes.
fn results(row: &mut TraceRow) -> Vec<&mut String> {
    match row.vars.is_empty() {
        true => row.writes.iter_mut().map(|write| &mut write.value).collect(),
        false => row.vars.iter_mut().flatten().collect(),
    }
}

/// A blank for each of the values that make the best questions. It stands where the value is first
/// written, or for one that the program's text gives, where that has got to at last.
fn best(exercise: Exercise, rows: &mut [TraceRow], givens: &Givens) -> Result<Vec<Blank>, Error> {
    let (mut blanks, mut grades, mut seen) = (Vec::new(), Vec::new(), HashMap::new());
    for (index, row) in rows.iter_mut().enumerate() {
        // Nothing on the sheet tells what the input was.
        let takes_input = row.takes_input;
        for (result, value) in results(row).into_iter().enumerate() {
            let mut end = 0;
            for word in words(value).filter(|_| can_be_asked(value)) {
                end += word.len();
                let Some(meaning) = meaning(word) else { continue };
                let blank = Some(Blank { row: index, result, bytes: end - word.len()..end });
                let (at, difficulty) =
                    (*seen.entry(meaning).or_insert(blanks.len()), givens.difficulty(word));
                if at == blanks.len() {
                    blanks.push(blank);
                    grades.push((takes_input, difficulty));
                } else if difficulty == Difficulty::Stated {
                    blanks[at] = blank;
                }
            }
        }
    }
    if blanks.is_empty() {
        return Err(Error::NothingToAsk);
    }
    Ok(exercise.choose_best(&grades).into_iter().filter_map(|at| blanks[at].take()).collect())
}

/// Whether the numbers in `value` are all the program's, and none is a frame's, a count or text.
fn can_be_asked(value: &str) -> bool {
    !["→", "\"", "...", "VPtr", "VLoc"].iter().any(|mark| value.contains(mark))
}

/// A blank for each new value of what [`Trace::blank`] names: a write, or a change in a column.
fn named(trace: &Trace, rows: &[TraceRow], machine: &Machine) -> Result<Vec<Blank>, Error> {
    let (mut blanks, mut cells) = (Vec::new(), Vec::new());
    let mut offer = |row, result, value: &str, names: Vec<String>| {
        if trace.blank.iter().any(|name| names.iter().any(|cell| picks(name, cell))) {
            blanks.push(Blank { row, result, bytes: 0..value.len() });
        }
        cells.extend(names);
    };
    let mut before = vec![None; trace.vars.len()];
    for (index, row) in rows.iter().enumerate() {
        if row.allocates {
            continue;
        }
        for (result, write) in row.writes.iter().enumerate().filter(|_| trace.vars.is_empty()) {
            let holder = match write.place {
                Storage::Cell(_) => Some(write),
                // A slot after the tag goes by the name of the pointer, which `SET` reads first.
                Storage::Heap { slot: 1.., .. } if trace.by == By::Quad => row.reads.first(),
                Storage::Heap { .. } => None,
            };
            let names = holder.map(|holder| names_of(holder, machine));
            offer(index, result, &write.value, names.unwrap_or_default());
        }
        let columns = trace.vars.iter().zip(&row.vars).zip(&mut before);
        let in_scope =
            columns.filter_map(|((name, value), old)| Some((name, value.as_ref()?, old)));
        for (result, (name, value, old)) in in_scope.enumerate() {
            let is_written = row.writes.iter().any(|write| picks(name, &write.name));
            // A local is new when it first comes into scope, but not what the first row finds.
            let has_changed = old.replace(value) != Some(value) && index > 0;
            if is_written || has_changed {
                offer(index, result, value, vec![name.clone()]);
            }
        }
    }
    check_names(&trace.blank, &cells.iter().map(String::as_str).collect::<Vec<_>>())?;
    Ok(blanks)
}

/// What a teacher may call the cell of `access`, in whichever frame that is: `n` and `@15000`.
fn names_of(access: &Access, machine: &Machine) -> Vec<String> {
    let Storage::Cell(cell) = access.place else { return Vec::new() };
    let name = access.name.split(" in ").next().unwrap_or_default();
    vec![name.to_owned(), format!("@{}", machine.program().map.number(cell.addr))]
}
