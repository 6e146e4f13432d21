//! Makes an exercise of a trace.
//!
//! A value travels: it is read again, copied, passed, put in an array or a list, and printed. So a
//! blank hides a value and not a place. It stands where the value is first written (a constant of
//! the program: where it has got to at last), and whatever else equals it is hidden too.

use std::collections::{HashMap, HashSet};

use quadrille_vm::{Machine, Partition, Segment};

use super::row::TraceRow;
use super::{End, Error};
use crate::Ending;
use crate::class::Exercise;

/// What stands for an answer, away from its blank.
const HIDDEN: &str = "?";

/// Cuts the blanks out of `rows`, or for the key marks them. It gives the note for the foot.
pub fn cut(
    rows: &mut [TraceRow],
    machine: &Machine,
    end: &End,
    exercise: Exercise,
) -> Result<String, Error> {
    let constants = constants(machine);
    let candidates = candidates(rows, &constants, exercise.blanks);
    if candidates.is_empty() {
        return Err(Error::NothingToAsk);
    }
    let chosen = exercise.choose(candidates.len());
    let answers: HashSet<_> = chosen.iter().map(|&index| candidates[index].clone()).collect();
    let mut places = places(rows, &answers, &constants).into_iter().zip(1..).peekable();
    let literals = if exercise.answers { HashSet::new() } else { &answers & &constants };
    let hide_literals = |code: &str| hide(code, &literals);
    let hide = |text: &str| if exercise.answers { text.to_owned() } else { hide(text, &answers) };

    let mut count = 0..;
    for row in rows {
        for value in results(row) {
            let mut number = || {
                let here = count.next();
                places.next_if(|&(place, _)| Some(place) == here).map(|(_, number)| number)
            };
            let cut = |word| match number() {
                Some(number) if exercise.answers => format!("({number}) {word}"),
                Some(number) => format!("({number}) ____"),
                None => hide(word),
            };
            *value = words(value).map(cut).collect();
        }
        row.reads.iter_mut().for_each(|read| read.value = hide(&read.value));
        // The name `v[3]` tells the value of an index.
        for access in row.reads.iter_mut().chain(&mut row.writes) {
            if let Some((array, rest)) = access.name.split_once('[')
                && let Some((indices, rest)) = rest.split_once(']')
            {
                access.name = format!("{array}[{}]{rest}", hide(indices));
            }
        }
        row.code = hide_literals(&row.code);
        for printed in &mut row.printed {
            if printed.value.as_ref().is_some_and(|value| hide(value) != *value) {
                printed.text =
                    HIDDEN.to_owned() + if printed.text.ends_with('\n') { "\n" } else { "" };
            }
        }
    }
    let note = end.describe(machine);
    Ok(match (end, note.split_once(": ")) {
        (End::Run(Ending::Trapped(_)), Some((step, why))) => format!("{step}: {}", hide(why)),
        _ => note,
    })
}

/// Where the blanks stand, in order, counting the words of all results.
fn places(
    rows: &mut [TraceRow],
    answers: &HashSet<String>,
    constants: &HashSet<String>,
) -> Vec<usize> {
    let mut places = HashMap::new();
    let all = rows.iter_mut().flat_map(results).flat_map(|value| {
        let may_ask = can_be_asked(value);
        words(value).map(move |word| (canonical(word), may_ask))
    });
    for (place, (word, may_ask)) in all.enumerate() {
        let is_better = constants.contains(word) || !places.contains_key(word);
        if may_ask && is_better && answers.contains(word) {
            places.insert(word, place);
        }
    }
    let mut places: Vec<_> = places.into_values().collect();
    places.sort_unstable();
    places
}

/// The values that a row shows as its result: its columns, if it has any, or else its writes.
fn results(row: &mut TraceRow) -> Vec<&mut String> {
    match row.vars.is_empty() {
        true => row.writes.iter_mut().map(|write| &mut write.value).collect(),
        false => row.vars.iter_mut().flatten().collect(),
    }
}

/// The different values that could be asked for, in order. If there are enough, only numbers that
/// the program computes: its constants can be read in its text, and a truth value can be guessed.
fn candidates(rows: &mut [TraceRow], constants: &HashSet<String>, wanted: usize) -> Vec<String> {
    let mut seen = HashSet::new();
    let values = rows.iter_mut().flat_map(results);
    let all: Vec<String> = values
        .filter(|value| can_be_asked(value))
        .flat_map(|value| words(value))
        .map(canonical)
        .filter(|word| is_plain(word) && seen.insert(*word))
        .map(str::to_owned)
        .collect();
    let is_computed = |word: &&String| is_number(word) && !constants.contains(*word);
    let computed: Vec<String> = all.iter().filter(is_computed).cloned().collect();
    if computed.len() >= wanted { computed } else { all }
}

fn constants(machine: &Machine) -> HashSet<String> {
    let program = machine.program();
    Partition::of(Segment::Constant)
        .flat_map(|partition| (0..).map_while(move |index| program.constant(partition.at(index))))
        .flat_map(|value| {
            let shown = machine.show_value(value);
            words(&shown).map(|word| canonical(word).to_owned()).collect::<Vec<_>>()
        })
        .collect()
}

/// Whether the numbers in `value` are all the program's, and none is a frame's, a count or text.
fn can_be_asked(value: &str) -> bool {
    !["→", "\"", "...", "VPtr", "VLoc"].iter().any(|mark| value.contains(mark))
}

fn is_number(word: &str) -> bool {
    word.trim_start_matches('-').starts_with(|c: char| c.is_ascii_digit())
}

/// Whether it is a number, a character or a truth value.
fn is_plain(word: &str) -> bool {
    is_number(word)
        || (word.len() > 2 && word.starts_with('\''))
        || ["true", "false"].contains(&word.to_ascii_lowercase().as_str())
}

/// An integer stays the same answer when it is copied to a float.
fn canonical(word: &str) -> &str {
    word.strip_suffix(".0").unwrap_or(word)
}

/// All of `text`, in pieces: a number, a name, a pointer, a quoted character, or one other mark.
fn words(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let first = text.chars().next()?;
        let in_word = |c: char| c.is_alphanumeric() || "_.-+→".contains(c);
        let length = match first {
            '\'' => {
                let inner = if text.starts_with("'\\") { 3 } else { 2 };
                text.get(inner..).and_then(|rest| rest.find('\'')).map_or(1, |at| inner + at + 1)
            }
            _ if in_word(first) => text.find(|c| !in_word(c)).unwrap_or(text.len()),
            _ => first.len_utf8(),
        };
        let (word, rest) = text.split_at(length);
        text = rest;
        Some(word)
    })
}

fn hide(text: &str, answers: &HashSet<String>) -> String {
    words(text).map(|word| if answers.contains(canonical(word)) { HIDDEN } else { word }).collect()
}
