//! A sheet as data: paragraphs, source and tables, whose cells are given or asked.
//!
//! Invariant: an answer is only ever in a [`Cell::Answer`], and [`Paper::without_answers`] turns each
//! into a [`Cell::Blank`], which holds nothing. So no format can leak one, or even its length.

/// One copy of an exercise, or its key.
#[derive(Clone, Debug, Default)]
pub struct Paper {
    /// Which copy it is, in words, if there are several.
    pub copy: Option<String>,
    /// What to do, and the conventions that the answers follow.
    pub task: Vec<String>,
    /// The lines of the program, with their numbers.
    pub source: Vec<(u32, String)>,
    /// What is needed to solve it.
    pub given: Vec<Table>,
    /// The places that ask.
    pub asked: Vec<Table>,
}

#[derive(Clone, Debug)]
pub struct Table {
    pub title: String,
    pub headings: Vec<String>,
    pub rows: Vec<Vec<Cell>>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Cell {
    Given(String),
    Answer(String),
    Blank,
}

impl Cell {
    pub fn given(text: impl ToString) -> Cell {
        Cell::Given(text.to_string())
    }

    pub fn answer(text: impl ToString) -> Cell {
        Cell::Answer(text.to_string())
    }
}

impl Paper {
    /// Every answer, in order. Two copies differ if these do.
    pub fn answers(&self) -> Vec<String> {
        let cells = self.asked.iter().flat_map(|table| table.rows.iter().flatten());
        let answer = |cell: &Cell| match cell {
            Cell::Answer(text) => Some(text.clone()),
            _ => None,
        };
        cells.filter_map(answer).collect()
    }

    /// What the student gets.
    pub fn without_answers(mut self) -> Paper {
        for cell in self.asked.iter_mut().flat_map(|table| table.rows.iter_mut().flatten()) {
            if matches!(cell, Cell::Answer(_)) {
                *cell = Cell::Blank;
            }
        }
        self
    }

    /// What the teacher gets. The spare rows go, which are there to hide how many answers there are.
    pub fn key(mut self) -> Paper {
        for table in &mut self.asked {
            table.rows.retain(|row| !row.contains(&Cell::Blank));
        }
        self
    }
}
