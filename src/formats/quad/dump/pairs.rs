//! The rows of a dump's other tables, each as an address and what is there.

use quadrille_vm::{Span, Type};

use super::Dump;
use super::records::Record;
use super::scan::{Scanner, Separator, bare, unquoted};
use super::spelling::{Topic, is_address_key, is_value_key, type_named};
use crate::formats::quad::syntax::Word;

/// One way to read a row. `8000: 5` has two.
pub struct Pair<'s> {
    pub address: u32,
    pub value: &'s str,
    pub ty: Option<Type>,
    /// Whether the address comes first; none if keys say which is which.
    pub leads: Option<bool>,
    pub topic: Topic,
    pub span: Span,
}

const SIGNS: [&str; 12] = ["->", "<-", "=>", "→", "←", ":", "=", ",", ";", "|", "│", "@"];

fn address(word: &str) -> Option<u32> {
    bare(word.trim()).parse().ok()
}

fn is_letter(c: char) -> bool {
    c.is_alphabetic() || c == '_'
}

/// `text` without a first word such as `Address:`.
fn without_key(text: &str) -> &str {
    let text = text.trim_start_matches(' ');
    let rest = text.trim_start_matches(is_letter);
    let key = &text[..text.len() - rest.len()];
    let value =
        rest.strip_prefix([':', '=', ' ']).filter(|_| is_address_key(key) || is_value_key(key));
    value.map_or(text, str::trim_start)
}

/// The value and the type in `5 (int)`, `int 5` or `('5', 'int')`.
fn without_type(text: &str) -> (&str, Option<Type>) {
    let is_edge = |c: char| c.is_whitespace() || "()[],:|│;".contains(c);
    let whole = text.trim_matches(is_edge);
    let first = whole.split_once(is_edge);
    let last = whole.rsplit_once(is_edge).map(|(rest, word)| (word, rest));
    for (word, rest) in first.into_iter().chain(last) {
        let (ty, rest) = (type_named(bare(word)), rest.trim_matches(is_edge));
        let is_plain = !rest.contains(' ') || unquoted(rest).is_some();
        if ty == Some(Type::String) || ty.is_some() && is_plain {
            return (rest, ty);
        }
    }
    (text, None)
}

/// The number that opens `text`, and what follows the sign after it.
fn address_first(text: &str) -> Option<(u32, &str)> {
    let text = without_key(text.trim_start()).trim_start_matches(['[', '@']);
    let end = text.find(|c: char| !c.is_ascii_digit() && c != '"' && c != '\'')?;
    let after = text[end..].trim_start_matches(']');
    let rest = after.trim_start();
    let value = SIGNS.iter().find_map(|sign| rest.strip_prefix(sign));
    let value = value.or((rest.len() < after.len()).then_some(rest))?;
    Some((address(&text[..end])?, without_key(value.trim())))
}

/// The number that ends `text`, and what stands before the sign before it.
fn address_last(text: &str) -> Option<(u32, &str)> {
    let text = text.trim_end();
    let digits = text.trim_end_matches(['"', '\'']);
    let before = digits.trim_end_matches(|c: char| c.is_ascii_digit());
    let number = digits[before.len()..].parse().ok()?;
    let before = before.strip_suffix(&text[digits.len()..])?;
    if let Some(value) = before.strip_suffix(['\t', ',']) {
        return Some((number, value));
    }
    let keyed = before.trim_end().trim_end_matches([':', '=']);
    let unkeyed = keyed.trim_end_matches(is_letter);
    let before = if is_address_key(&keyed[unkeyed.len()..]) { unkeyed } else { before };
    let rest = before.trim_end();
    let value = SIGNS.iter().find_map(|sign| rest.strip_suffix(sign));
    let value = value.or((rest.len() < before.len()).then_some(rest))?;
    Some((number, without_key(value.trim())))
}

impl<'s> Dump<'s> {
    pub(super) fn pairs(&self) -> Vec<Pair<'s>> {
        let mut pairs = Vec::new();
        // A row is short, and a list of rows is not one.
        let is_row = |it: &&Record| it.text.text.len() < 2000 && it.topic != Topic::Functions;
        for record in self.others.iter().filter(is_row) {
            let mut add = |address, value: &'s str, ty: Option<Type>, leads| {
                let (value, own) = without_type(value);
                let (topic, span) = (record.topic, record.span);
                pairs.push(Pair { address, value, ty: own.or(ty), leads, topic, span });
            };
            let text = record.text.text;
            let row = Word { text, span: Span::new(record.span.file, 0..text.len()) };
            let scanner = Scanner::new(text);
            let cells = scanner.split(row, |c| Separator::Comma.is(c) || Separator::Bar.is(c));
            let items: Vec<_> = cells.iter().map(|cell| scanner.keyed(cell.trim())).collect();
            let find =
                |is_key: fn(&str) -> bool| items.iter().find(|it| is_key(it.0)).map(|it| it.1.text);
            let ty = items.iter().find_map(|(_, value)| type_named(bare(value.text)));
            let prefix = record.prefix.trim_end_matches([':', '=']).trim();
            let is_object = record.shape.is_bracketed || items.len() > 1;
            match (find(is_address_key).and_then(address), find(is_value_key)) {
                (Some(address), Some(value)) if is_object => add(address, value, ty, None),
                (Some(address), None) if record.shape.is_bracketed => {
                    add(address, prefix, ty, None)
                }
                (None, Some(value)) if record.shape.is_bracketed => {
                    address(prefix).into_iter().for_each(|address| add(address, value, ty, None));
                }
                _ if record.shape.is_bracketed
                    && (items.len() > 3 || items.iter().any(|it| !it.0.is_empty())) => {}
                _ if record.shape.is_bracketed && ty.is_some() && items.len() == 2 => {
                    let (inner, _) = without_type(text);
                    address(prefix)
                        .into_iter()
                        .for_each(|address| add(address, inner, ty, Some(true)));
                    address(inner)
                        .into_iter()
                        .for_each(|address| add(address, prefix, ty, Some(false)));
                }
                _ => {
                    let is_drawn =
                        text.trim().starts_with(|c| Separator::Bar.is(c)) && cells.len() > 3;
                    let text = if is_drawn {
                        text.trim().trim_matches(|c| Separator::Bar.is(c))
                    } else {
                        text
                    };
                    let untyped =
                        text.trim_end().rsplit_once([' ', '\t', ',', '|']).filter(|(_, word)| {
                            type_named(bare(word.trim_matches(['(', ')']))).is_some()
                        });
                    let ending =
                        untyped.map_or(text, |(rest, _)| rest.trim_end_matches([' ', '|', ',']));
                    if let Some((address, value)) = address_first(text) {
                        add(address, value, None, Some(true));
                    }
                    if let Some((address, value)) = address_last(ending) {
                        add(address, value, untyped.and(ty), Some(false));
                    }
                }
            }
        }
        pairs
    }
}
