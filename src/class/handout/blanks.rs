//! Makes an exercise of a sheet, or the key to that exercise.

use std::collections::HashSet;

use super::sheet::{Entry, Handout, Row, TableLine, Worth};
use crate::class::Exercise;

impl Handout {
    /// Blanks some values, and takes off the sheet whatever tells them: their copies in other
    /// cells, the values behind pointers, the next quad and the output. The key has the same blanks,
    /// filled in.
    pub fn into_exercise(mut self, exercise: &Exercise) -> Handout {
        let mut candidates = self.candidates(exercise.blanks);
        let chosen: HashSet<_> = exercise.choose(candidates.len()).into_iter().collect();
        let (mut answers, mut count) = (HashSet::new(), 0);
        for (_, entry) in candidates.iter_mut().enumerate().filter(|(at, _)| chosen.contains(at)) {
            let answer = entry.text();
            count += 1;
            answers.insert(meaning(&answer));
            **entry =
                if exercise.answers { Entry::Answer(count, answer) } else { Entry::Blank(count) };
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

    /// The values to choose among: the best kinds, until there are `wanted` of them.
    fn candidates(&mut self, wanted: usize) -> Vec<&mut Entry> {
        let worth = |entry: &Entry| match entry {
            Entry::Given(_, worth) => *worth,
            _ => Worth::Nothing,
        };
        let mut entries: Vec<_> = self.rows_mut().filter_map(|row| row.value.as_mut()).collect();
        let are_enough =
            |&worst: &Worth| entries.iter().filter(|entry| worth(entry) <= worst).count() >= wanted;
        let worst = [Worth::Variable, Worth::Zero].into_iter().find(are_enough);
        entries.retain(|entry| worth(entry) <= worst.unwrap_or(Worth::Temporary));
        entries
    }

    fn withhold(&mut self, answers: &HashSet<String>) {
        self.captions =
            vec!["Fill in the numbered blanks. A ? hides a value that would tell one.".to_owned()];
        // A program may print a value in any spelling, or piece by piece.
        self.output = vec!["… left out of the exercise …".to_owned()];
        for row in self.rows_mut() {
            row.beyond.clear();
            if matches!(&row.value, Some(Entry::Given(text, _)) if answers.contains(&meaning(text)))
            {
                row.value = Some(Entry::Withheld);
                // Where a pointer leads is its value.
                if row.target.take().is_some() {
                    row.remark.clear();
                }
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

/// The same for values that tell each other: `97`, `-97`, `97.0` and `'a'`.
fn meaning(value: &str) -> String {
    match (value.as_bytes(), value.parse::<f64>()) {
        ([b'\'', code, b'\''], _) => code.to_string(),
        (_, Ok(number)) => number.abs().to_string(),
        _ => value.to_owned(),
    }
}
