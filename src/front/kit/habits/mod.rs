//! Help for habits from other languages: `x++`, `for`, strings, a misspelt keyword.
//!
//! No grammar knows of them. Once a text is parsed, each statement that has a syntax error is
//! searched for the habits in its language's table, and each one found takes the place of the
//! errors that it caused. So a habit never refuses a correct program, and costs one nothing.

mod context;
mod search;

use super::{Kind, Parser};
use search::Search;

/// Something that other languages have. Several spellings are separated by spaces.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Habit {
    /// An operator or a constant, in symbols or as a word: `&& and`.
    Operator(&'static str),
    /// The first word of a statement, which may go on with blocks: `for`.
    Statement(&'static str),
    /// The name of a type: `double`.
    Type(&'static str),
    /// Any other name that stands before a name, as a type would.
    UnknownType,
    /// What opens a comment: `//`.
    Comment(&'static str),
    /// `x++`, `--x`, `x += 2`. In the advice, `{}` stands for the assignment written out.
    ShortAssignment,
    /// `"text"`, `'text'`
    Text,
    /// `2.5`
    Float,
    /// `v[3]`
    Array,
    /// `[1, 2]`
    List,
}

/// What one language lacks or spells otherwise, and what to write in it.
#[derive(Debug)]
pub struct Habits {
    pub language: &'static str,
    /// The first row that fits is taken. One never fits what the lexer took as a token of its own,
    /// so the editions of a language can share a table.
    pub advice: &'static [(Habit, &'static str)],
    /// Further rows, which the language has in common with another spelling of itself.
    pub shared: &'static [(Habit, &'static str)],
}

impl Habits {
    fn rows(&self) -> impl Iterator<Item = (Habit, &'static str)> {
        self.advice.iter().chain(self.shared).copied()
    }

    /// The advice for a word that parsed as a name, and turned out to mean nothing: `print(x)`.
    pub fn for_unknown_name(&self, name: &str) -> Option<String> {
        let (_, advice) = self.rows().find(|(habit, _)| match habit {
            Habit::Operator(words) | Habit::Statement(words) | Habit::Type(words) => {
                is_among(name, words)
            }
            _ => false,
        })?;
        Some(advice.to_owned())
    }
}

fn is_among(word: &str, words: &str) -> bool {
    words.split(' ').any(|other| other.eq_ignore_ascii_case(word))
}

impl<K: Kind, S> Parser<'_, K, S> {
    /// Replaces the errors that `habits` caused with one for each. Call it when all is parsed.
    pub fn explain_habits(&mut self, habits: &Habits) {
        if self.problems.error_count() == 0 || self.recovery.abandoned {
            return;
        }
        let explanations = Search::new(self, habits).run();
        for explanation in explanations {
            // At the prompt `x++` reads as a sum that is not finished, and would wait for more.
            self.ends_early &= !explanation.is_complete;
            for name in &self.tokens[explanation.tokens] {
                self.recovery.add(&self.text[name.span.range()], name.span.start);
            }
            self.problems.explain(explanation.reach, explanation.errors);
        }
    }
}
