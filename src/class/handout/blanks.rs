//! Makes an exercise of a sheet, or the key to that exercise.

use std::collections::{BTreeSet, HashSet};

use super::sheet::{Anchor, Entry, Given, Handout, Row, Table, TableKind, TableLine, Worth};
use crate::class::answers::{Answers, Difficulty, meaning};
use crate::class::exercise::{check_names, picks};
use crate::class::{Exercise, NoSuchBlank, words};

impl Handout {
    /// Blanks some values, and takes off the sheet whatever tells them: their copies in other
    /// cells, the values behind pointers, the next quad and the output. The key has the same blanks,
    /// filled in. A value that can be read off the source is asked for only when no other is left.
    pub fn into_exercise(self, exercise: &Exercise) -> Handout {
        let mut values: Vec<_> =
            self.values().filter(|(_, it)| it.worth < Worth::Nothing).collect();
        // Of equal values only the first makes a new question, so variables go before temporaries.
        values.sort_by_key(|(_, given)| given.worth);
        let mut seen = HashSet::new();
        let grade = |(_, given): &(usize, &Given)| {
            let is_repeat = !seen.insert(meaning(&given.text));
            let difficulty = self.givens.difficulty(&given.text);
            (difficulty != Difficulty::Computed, is_repeat, given.worth, difficulty)
        };
        let grades: Vec<_> = values.iter().map(grade).collect();
        let chosen = exercise.choose_best(&grades).into_iter().map(|at| values[at].0).collect();
        self.cut(&chosen, exercise)
    }

    /// The same, with blanks only for the cells that `names` pick, in every frame: `n`, `t0`, `v[2]`,
    /// `v`, `p.x`, `@1000`. If there are no `names`, it picks its own.
    pub fn into_exercise_on(
        self,
        names: &[String],
        exercise: &Exercise,
    ) -> Result<Handout, NoSuchBlank> {
        if names.is_empty() {
            return Ok(self.into_exercise(exercise));
        }
        let cells = self.values().flat_map(|(_, given)| &given.names);
        check_names(names, &Vec::from_iter(cells.map(String::as_str)))?;
        let is_named = |cell: &String| names.iter().any(|name| picks(name, cell));
        let named = self.values().filter(|(_, given)| given.names.iter().any(is_named));
        let named: Vec<_> = named.map(|(at, _)| at).collect();
        let chosen: HashSet<_> = exercise.choose(named.len()).iter().map(|&at| named[at]).collect();
        Ok(self.cut(&chosen, &Exercise { blanks: chosen.len(), ..*exercise }))
    }

    /// How many blanks it has.
    pub fn blanks(&self) -> usize {
        self.entries().filter(|entry| matches!(entry, Entry::Blank(_) | Entry::Answer(..))).count()
    }

    /// Puts a blank in each of the `chosen` entries.
    fn cut(mut self, chosen: &HashSet<usize>, exercise: &Exercise) -> Handout {
        let (mut answers, mut passed, mut count) = (Answers::default(), 0, 0);
        let targets = BTreeSet::from_iter(self.targets());
        for row in rows_mut(&mut self.tables) {
            for at in (0..row.values.len()).filter(|at| chosen.contains(&(passed + at))) {
                let answer = match row.target {
                    // Nobody can work out an address on the heap, so the question is what lies there.
                    Some(Anchor::Heap(_)) => std::mem::take(&mut row.beyond),
                    _ => row.values[at].text(),
                };
                answers.add(&answer);
                count += 1;
                if exercise.answers {
                    row.values[at] = Entry::Answer(count, answer);
                } else {
                    row.conceal(at, Entry::Blank(count));
                }
            }
            passed += row.values.len();
        }
        let locale = self.locale;
        if exercise.blanks == 0 {
            return self;
        } else if count == 0 {
            self.captions.push(locale.say(words::NO_BLANKS).to_owned());
        } else if exercise.answers {
            self.captions.insert(0, locale.say(words::KEY_TO_BLANKS).to_owned());
        } else {
            self.withhold(&answers);
            let lost = &targets - &self.targets().collect();
            self.tables.iter_mut().for_each(|table| table.fold_again(&lost));
        }
        if (1..exercise.blanks).contains(&count) {
            self.captions.push(locale.fill(words::FEWER_BLANKS, &[&count, &exercise.blanks]));
        }
        self
    }

    fn withhold(&mut self, answers: &Answers) {
        self.asks_name = true;
        self.captions = vec![self.locale.say(words::FILL_BLANKS).to_owned()];
        // A program may print a value in any spelling, or piece by piece.
        for output in self.tables.iter_mut().filter(|table| table.kind == TableKind::Output) {
            output.lines = vec![TableLine::Note(self.locale.say(words::LEFT_OUT).to_owned())];
        }
        for row in rows_mut(&mut self.tables) {
            row.beyond.clear();
            // A pointer to `v[3]` tells the value of an index.
            if row.target.is_some() && answers.hide_in_name(&row.remark) != row.remark {
                row.conceal(0, Entry::Withheld);
            }
            for at in 0..row.values.len() {
                let Entry::Given(Given { text, worth, .. }) = &row.values[at] else { continue };
                // To hide a constant that the source shows would only point it out as an answer.
                if answers.are_in(text) && !(*worth == Worth::Constant && self.givens.has(text)) {
                    row.conceal(at, Entry::Withheld);
                }
            }
        }
    }

    fn entries(&self) -> impl Iterator<Item = &Entry> {
        self.tables.iter().flat_map(Table::rows).flat_map(|row| &row.values)
    }

    /// The values that it shows, each with its place among the entries.
    fn values(&self) -> impl Iterator<Item = (usize, &Given)> {
        self.entries().enumerate().filter_map(|(at, entry)| match entry {
            Entry::Given(given) => Some((at, given)),
            _ => None,
        })
    }
}

fn rows_mut(tables: &mut [Table]) -> impl Iterator<Item = &mut Row> {
    tables.iter_mut().flat_map(|table| &mut table.lines).filter_map(|line| match line {
        TableLine::Row(row) => Some(row),
        TableLine::Note(_) => None,
    })
}

impl Table {
    /// Takes out the rows that stand in the middle of a fold only for arrows that are `lost`. Their
    /// names, and the sizes of the folds around them, would tell where those led.
    fn fold_again(&mut self, lost: &BTreeSet<Anchor>) {
        let is_stranded = |line: &&TableLine| {
            line.row().is_some_and(|row| {
                row.places.iter().flatten().any(|place| lost.contains(place))
                    && !row.values.iter().any(|entry| matches!(entry, Entry::Blank(_)))
            })
        };
        let mut at = 0;
        while at < self.lines.len() {
            let end = at + 1 + self.lines[at + 1..].iter().take_while(is_stranded).count();
            let is_fold = |at| matches!(self.lines.get(at), Some(TableLine::Note(_)));
            if end > at + 1 && is_fold(at) && is_fold(end) {
                self.lines.splice(at..=end, [TableLine::Note("…".to_owned())]);
            } else {
                at += 1;
            }
        }
    }
}

impl Row {
    /// Puts `entry` in the place of a value. Where a pointer leads is its value, so that goes too.
    fn conceal(&mut self, at: usize, entry: Entry) {
        self.values[at] = entry;
        if self.target.take().is_some() {
            self.remark.clear();
        }
    }
}
