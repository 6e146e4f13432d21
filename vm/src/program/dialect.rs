//! The habits of a source language that outlive its front end. They travel in the program as data,
//! so that nothing later has to ask which language it serves.

use crate::{Type, Value};

/// How a program reads, prints, and wants its types and values spelt.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Dialect {
    /// Printed before each `read`.
    pub prompt: String,
    /// Printed by `END`.
    pub farewell: String,
    /// Whether `write` keeps the double quotes around a text.
    pub quotes_text: bool,
    /// Whether a listing says `.read-words`. A number in the input is a whole word either way.
    pub reads_words: bool,
    /// The language's own words for ours, among the names of types, `true` and `false`.
    pub spellings: Vec<(String, String)>,
}

impl Dialect {
    /// The type as the language spells it.
    pub fn type_name(&self, ty: Type) -> &str {
        self.spell(ty.name())
    }

    /// The value as the language would write it.
    pub fn literal(&self, value: Value) -> String {
        self.spell(&value.to_string()).to_owned()
    }

    fn spell<'a>(&'a self, word: &'a str) -> &'a str {
        self.spellings.iter().find(|(ours, _)| ours == word).map_or(word, |(_, theirs)| theirs)
    }
}
