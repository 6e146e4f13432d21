//! Dynamic values as the student wrote them: lists, strings and closures.

use crate::{Content, Dynamic, Function, HeapCell, Machine, Tags, Value, excerpt};

/// How many parts of a value are shown.
const PARTS: usize = 40;
/// How many characters of a string.
const CHARACTERS: usize = 200;

impl Machine {
    /// What is in a register or a slot, without following it: `5`, `→12`, `loc2`.
    pub fn show_slot(&self, value: Dynamic) -> String {
        match (self.integer(value), value.content()) {
            (Some(n), _) => n.to_string(),
            (_, Content::Location(_)) if self.program().tags.is_some() => self
                .routine(value)
                .map_or(value.to_string(), |routine| format!("{}:", excerpt(&routine.name, 30))),
            (_, Content::Location(_)) => self.printed(value),
            _ => value.to_string(),
        }
    }

    /// The slots of a heap cell, with the tag's name for slot 0: `Cons →4 →7`.
    pub fn show_heap_cell(&self, cell: HeapCell) -> String {
        let slots = self.slots(cell.pointer());
        let more = (slots.len() > PARTS).then(|| format!("... {} more", slots.len() - PARTS));
        let mut words: Vec<_> =
            slots.take(PARTS).map(|slot| self.show_slot(slot)).chain(more).collect();
        if let Some(name) = self.tag_name(cell.pointer()) {
            words[0] = excerpt(name, 60);
        }
        let number = self.cell_number(cell.address).map(|number| format!("VPtr({number}) "));
        format!("{}[{}]", number.unwrap_or_default(), words.join(" "))
    }

    fn tag_name(&self, value: Dynamic) -> Option<&str> {
        self.program().tags.as_ref()?.name(self.tag_of(value)?)
    }

    pub(super) fn routine(&self, location: Dynamic) -> Option<&Function> {
        let Content::Location(index) = location.content() else { return None };
        let entry = self.program().locations().get(index)?.quad;
        Some(self.program().function(self.program().origin(entry).function))
    }

    /// An integer or a character, boxed or not, as a literal.
    fn literal(&self, value: Dynamic) -> Option<String> {
        let boxed = || {
            let n = self.integer(self.slots(value).nth(1)?)?;
            match u32::try_from(self.tag_of(value)?).ok()? {
                Tags::INT => Some(n.to_string()),
                Tags::CHAR => Some(Value::Char(n as u8).to_string()),
                _ => None,
            }
        };
        let unboxed = self.integer(value).map(|n| n.to_string());
        unboxed.or_else(|| self.program().tags.as_ref().and_then(|_| boxed()))
    }

    /// A value in an error message: `5`, `'a'`, `` `Cons` with 2 fields ``, `a closure`.
    pub(crate) fn brief(&self, value: Dynamic) -> String {
        let (name, fields) = (self.tag_name(value), self.slots(value).len().saturating_sub(1));
        match (self.literal(value), name.map(|name| excerpt(name, 60))) {
            (Some(literal), _) => literal,
            (_, Some(_)) if self.tag_of(value) == Some(Tags::CLOSURE.into()) => {
                "a closure".to_owned()
            }
            (_, Some(name)) if fields == 0 => format!("`{name}`"),
            (_, Some(name)) => {
                format!("`{name}` with {fields} field{}", if fields == 1 { "" } else { "s" })
            }
            _ if value.address().is_some() => "a pointer".to_owned(),
            _ => "a location".to_owned(),
        }
    }

    /// A value with all that it leads to, cut short: `Cons 1 Nil`, `"hola"`, `<add, x = 1>`.
    pub(super) fn show_dynamic(&self, value: Dynamic) -> String {
        self.spell(value, false, &mut Vec::new(), &mut { PARTS })
    }

    /// `around` are the cells that are being spelt already.
    fn spell(
        &self,
        value: Dynamic,
        is_field: bool,
        around: &mut Vec<Dynamic>,
        budget: &mut usize,
    ) -> String {
        let enclose = |text: String| if is_field { format!("({text})") } else { text };
        *budget = budget.saturating_sub(1);
        if let Some(literal) = self.literal(value) {
            return if literal.starts_with('-') { enclose(literal) } else { literal };
        }
        if value.address().is_none() {
            return self.show_slot(value);
        }
        let mut parts = |skip: usize, are_fields| {
            let (mut parts, is_cycle) = (Vec::new(), around.contains(&value));
            around.push(value);
            for slot in self.slots(value).skip(skip) {
                if *budget == 0 || is_cycle {
                    parts.push("...".to_owned());
                    break;
                }
                parts.push(self.spell(slot, are_fields, around, budget));
            }
            around.pop();
            parts
        };
        let routine = self.slots(value).nth(1).and_then(|location| self.routine(location));
        match (self.tag_name(value).map(|name| excerpt(name, 60)), self.string(value)) {
            (None, _) if self.program().numbers_cells => {
                format!("{} [{}]", self.printed(value), parts(0, false).join(", "))
            }
            (None, _) => format!("[{}]", parts(0, false).join(", ")),
            (_, Some(string)) => string,
            _ if self.tag_of(value) == Some(Tags::CLOSURE.into()) => {
                let names = routine.into_iter().flat_map(|routine| &routine.captures);
                let captures = names
                    .zip(parts(2, false))
                    .map(|(name, value)| format!(", {} = {value}", excerpt(name, 60)));
                let name = routine
                    .map_or(String::new(), |routine| format!(" {}", excerpt(&routine.name, 60)));
                format!("<closure{name}{}>", captures.collect::<String>())
            }
            (Some(name), _) if self.slots(value).len() == 1 => name,
            (Some(name), _) => enclose(format!("{name} {}", parts(1, true).join(" "))),
        }
    }

    /// A list of characters, in quotes.
    fn string(&self, mut list: Dynamic) -> Option<String> {
        let (tags, mut bytes) = (self.program().tags.as_ref()?, Vec::new());
        while self.tag_of(list) == Some(tags.tag(Tags::CONS, 2)) && bytes.len() < CHARACTERS {
            let head = self
                .slots(list)
                .nth(1)
                .filter(|&head| self.tag_of(head) == Some(Tags::CHAR.into()))?;
            bytes.push(self.integer(self.slots(head).nth(1)?)? as u8);
            list = self.slots(list).nth(2)?;
        }
        let is_whole = self.tag_of(list) == Some(Tags::NIL.into());
        let is_string = !bytes.is_empty() && (is_whole || bytes.len() == CHARACTERS);
        is_string.then(|| {
            format!("{:?}{}", String::from_utf8_lossy(&bytes), if is_whole { "" } else { "..." })
        })
    }
}
