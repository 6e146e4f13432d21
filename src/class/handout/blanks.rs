//! Makes an exercise of a sheet, or the key to that exercise.

use std::collections::HashSet;

use quadrille_vm::Segment;

use super::sheet::{Anchor, Entry, Handout, Row, TableLine, Worth};
use crate::class::answers::{Answers, Difficulty, meaning};
use crate::class::exercise::{check_names, picks};
use crate::class::{Exercise, NoSuchBlank};

impl Handout {
    /// Blanks some values, and takes off the sheet whatever tells them: their copies in other
    /// cells, the values behind pointers, the next quad and the output. The key has the same blanks,
    /// filled in. A value that can be read off the source is asked for only when no other is left.
    pub fn into_exercise(mut self, exercise: &Exercise) -> Handout {
        let givens = std::mem::take(&mut self.givens);
        let mut values = Vec::new();
        for (at, row) in self.rows_mut().enumerate() {
            if let Some(Entry::Given(text, worth)) = &row.value
                && *worth != Worth::Nothing
            {
                values.push((*worth, at, text.clone()));
            }
        }
        // Of equal values only the first makes a new question, so variables go before temporaries.
        values.sort();
        let mut seen = HashSet::new();
        let grade = |(worth, _, text): &(Worth, usize, String)| {
            let (is_repeat, difficulty) = (!seen.insert(meaning(text)), givens.difficulty(text));
            let is_readable = difficulty != Difficulty::Computed;
            (is_readable, is_repeat, *worth, difficulty)
        };
        let grades: Vec<_> = values.iter().map(grade).collect();
        let chosen = exercise.choose_best(&grades).into_iter().map(|at| values[at].1).collect();
        self.givens = givens;
        self.cut(&chosen, exercise)
    }

    /// The same, with blanks only for the cells that `names` pick, in every frame: `n`, `t0`, `v[2]`,
    /// `v`, `p.x`, `@1000`. If there are no `names`, it picks its own.
    pub fn into_exercise_on(
        mut self,
        names: &[String],
        exercise: &Exercise,
    ) -> Result<Handout, NoSuchBlank> {
        if names.is_empty() {
            return Ok(self.into_exercise(exercise));
        }
        let rows: Vec<_> = self.rows_mut().map(|row| row.names()).collect();
        check_names(names, &Vec::from_iter(rows.iter().flatten().map(String::as_str)))?;
        let is_named = |cell: &String| names.iter().any(|name| picks(name, cell));
        let named: Vec<_> = (0..rows.len()).filter(|&at| rows[at].iter().any(is_named)).collect();
        let chosen: HashSet<_> = exercise.choose(named.len()).iter().map(|&at| named[at]).collect();
        Ok(self.cut(&chosen, &Exercise { blanks: chosen.len(), ..*exercise }))
    }

    /// How many blanks it has.
    pub fn blanks(&self) -> usize {
        let values = self.tables.iter().flat_map(|table| table.rows()).flat_map(|row| &row.value);
        values.filter(|value| matches!(value, Entry::Blank(_) | Entry::Answer(..))).count()
    }

    /// Puts a blank in each of the `chosen` rows, which count through all the tables.
    fn cut(mut self, chosen: &HashSet<usize>, exercise: &Exercise) -> Handout {
        let (mut answers, count) = (Answers::default(), chosen.len());
        let rows = self.rows_mut().enumerate().filter(|(at, _)| chosen.contains(at));
        for ((_, row), number) in rows.zip(1..) {
            let mut answer = row.value.as_ref().map(Entry::text).unwrap_or_default();
            // Nobody can work out an address on the heap, so the question is what lies there.
            if let Some(Anchor::Heap(_)) = row.target {
                answer = std::mem::take(&mut row.beyond);
            }
            answers.add(&answer);
            if exercise.answers {
                row.value = Some(Entry::Answer(number, answer));
            } else {
                row.conceal(Entry::Blank(number));
            }
        }
        if exercise.blanks == 0 {
            return self;
        } else if count == 0 {
            self.captions.push("There is no value to fill in.".to_owned());
        } else if exercise.answers {
            self.captions.insert(0, "The key: each answer follows its blank's number.".to_owned());
        } else {
            self.withhold(&answers);
        }
        if (1..exercise.blanks).contains(&count) {
            self.captions.push(format!(
                "The sheet has only {count} of the {} blanks asked for.",
                exercise.blanks
            ));
        }
        self
    }

    fn withhold(&mut self, answers: &Answers) {
        self.captions =
            vec!["Fill in the numbered blanks. A ? hides a value that would tell one.".to_owned()];
        // A program may print a value in any spelling, or piece by piece.
        self.output = vec!["… left out of the exercise …".to_owned()];
        let givens = std::mem::take(&mut self.givens);
        for row in self.rows_mut() {
            row.beyond.clear();
            row.remark = answers.hide_in_name(&row.remark);
            let Some(Entry::Given(text, _)) = &row.value else { continue };
            // To hide a constant that the source shows would only point it out as an answer.
            if answers.are_in(text) && !(row.is_constant() && givens.has(text)) {
                row.conceal(Entry::Withheld);
            }
        }
    }

    fn rows_mut(&mut self) -> impl Iterator<Item = &mut Row> {
        self.tables.iter_mut().flat_map(|table| &mut table.lines).filter_map(|line| match line {
            TableLine::Row(row) => Some(row),
            TableLine::Note(_) => None,
        })
    }
}

impl Row {
    /// What a teacher may call its cell: by its name or its address. None if it has no value to ask for.
    fn names(&self) -> Vec<String> {
        match (&self.labels[..], self.place) {
            ([_, address, name], Some(Anchor::Cell(_))) if self.has_value => {
                vec![name.clone(), format!("@{address}")]
            }
            _ => Vec::new(),
        }
    }

    fn is_constant(&self) -> bool {
        matches!(self.place, Some(Anchor::Cell(cell)) if cell.addr.segment() == Segment::Constant)
    }

    /// Puts `entry` in the place of its value. Where a pointer leads is its value, so that goes too.
    fn conceal(&mut self, entry: Entry) {
        self.value = Some(entry);
        if self.target.take().is_some() {
            self.remark.clear();
        }
    }
}
