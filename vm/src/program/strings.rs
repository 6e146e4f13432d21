//! The texts that string values stand for. A text has one number, so comparing numbers compares texts.
//!
//! Invariant: a number is never taken back, even when the chunk that brought its text is dropped,
//! since that chunk may have left it in a variable.

use std::collections::HashMap;
use std::sync::Arc;

use super::{Program, TextId};
use crate::{Addr, StringId, Value};

/// The most bytes of a string that a view shows.
const LONGEST_SHOWN: usize = 1000;

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Strings {
    /// From number 1 on. Number 0 is the empty string.
    texts: Vec<Arc<str>>,
    numbers: HashMap<Arc<str>, StringId>,
}

impl Program {
    /// The address of the string constant with this text.
    pub fn intern_string(&mut self, text: &str) -> Addr {
        let value = self.string_value(text);
        self.intern(value)
    }

    /// Gives a text that is printed a constant's cell, if the map has a place for those.
    #[doc(hidden)]
    pub fn intern_text(&mut self, id: TextId) -> Option<Addr> {
        if !self.map.gives_texts_cells() || self.text(id).is_empty() {
            return None;
        }
        let text = self.text(id).to_owned();
        Some(self.intern_string(&text))
    }

    /// The cell that [`Program::intern_text`] gave to a text.
    #[doc(hidden)]
    pub fn text_address(&self, id: TextId) -> Option<Addr> {
        if !self.map.gives_texts_cells() {
            return None;
        }
        self.find_constant(Value::String(*self.strings.numbers.get(self.text(id))?))
    }

    /// The string value with this text. It takes no constant cell.
    #[doc(hidden)]
    pub fn string_value(&mut self, text: &str) -> Value {
        if text.is_empty() {
            return Value::String(StringId::default());
        }
        let Strings { texts, numbers } = &mut self.strings;
        Value::String(*numbers.entry(text.into()).or_insert_with_key(|text| {
            texts.push(text.clone());
            StringId(texts.len() as u32)
        }))
    }

    /// The text of a string value; none if that is not one of this program's.
    pub fn string(&self, id: StringId) -> Option<&str> {
        match id.0.checked_sub(1) {
            Some(index) => self.strings.texts.get(index as usize).map(|text| &**text),
            None => Some(""),
        }
    }

    /// A value as the program's language would write it, safe to show. A string is in quotes, and
    /// a very long one is cut, with `...` after it.
    pub fn literal(&self, value: Value) -> String {
        match value {
            Value::String(id) if let Some(text) = self.string(id) => {
                let (shown, rest) = text.split_at(text.floor_char_boundary(LONGEST_SHOWN));
                format!("{shown:?}{}", if rest.is_empty() { "" } else { "..." })
            }
            _ => self.dialect.literal(value),
        }
    }
}
