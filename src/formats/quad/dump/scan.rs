//! Cuts text into lines and cells, keeping whole what stands in quotes or brackets.
//!
//! A dump follows no grammar, so a quote or a bracket that has no partner is just a character.

use std::ops::Range;

use quadrille_vm::{FileId, Span};
use rustc_hash::FxHashMap;

use crate::formats::quad::syntax::Word;

/// How far to look for the end of a text whose own quotes are not escaped.
const LONGEST_RAW_TEXT: usize = 300;

impl<'s> Word<'s> {
    pub fn part(self, range: Range<usize>) -> Word<'s> {
        let start = self.span.start as usize;
        let span = Span::new(FileId(0), start + range.start..start + range.end);
        Word { text: &self.text[range], span }
    }

    pub fn after(self, bytes: usize) -> Word<'s> {
        self.part(bytes..self.text.len())
    }

    pub fn without(self, is_edge: impl Fn(char) -> bool + Copy) -> Word<'s> {
        let rest = self.after(self.text.len() - self.text.trim_start_matches(is_edge).len());
        rest.part(0..rest.text.trim_end_matches(is_edge).len())
    }

    pub fn trim(self) -> Word<'s> {
        self.without(|c| c.is_whitespace() || c == '\u{feff}' || c == '\u{200b}')
    }

    /// What stands between its first byte and its last.
    pub fn inside(self) -> Word<'s> {
        self.part(1..self.text.len() - 1)
    }
}

/// What parts the cells of a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Separator {
    Bar,
    Tab,
    Comma,
    Semicolon,
    Blank,
}

impl Separator {
    pub const ALL: [Separator; 5] =
        [Separator::Bar, Separator::Tab, Separator::Comma, Separator::Semicolon, Separator::Blank];

    pub fn is(self, c: char) -> bool {
        match self {
            Separator::Bar => "|│┃║".contains(c),
            Separator::Tab => c == '\t',
            Separator::Comma => c == ',',
            Separator::Semicolon => c == ';',
            Separator::Blank => c.is_whitespace(),
        }
    }
}

pub struct Scanner {
    /// For each quote or bracket that opens, the offset after its partner.
    ends: FxHashMap<u32, u32>,
    /// The bracket of a list of several lines that is never closed.
    pub unclosed: Option<Span>,
}

impl Scanner {
    pub fn new(text: &str) -> Scanner {
        let (bytes, mut ends) = (text.as_bytes(), FxHashMap::default());
        // Each open bracket, and whether it may close on a later line.
        let mut open: Vec<(usize, bool)> = Vec::new();
        let mut at = 0;
        while let Some(&byte) = bytes.get(at) {
            match byte {
                b'"' | b'\'' if at == 0 || b" \t\n,;|:=([{".contains(&bytes[at - 1]) => {
                    if let Some(end) = end_of_text(bytes, at) {
                        ends.insert(at as u32, end as u32);
                        at = end - 1;
                    }
                }
                b'(' | b'[' | b'{' => {
                    let next = bytes[at + 1..].iter().find(|&&next| next != b' ');
                    let opens_list = next.is_none_or(|next| {
                        b"\n([{\"'".contains(next) || byte == b'{' && next.is_ascii_digit()
                    });
                    open.push((at, opens_list && (byte != b'(' || next == Some(&b'\n'))));
                }
                b')' | b']' | b'}' => {
                    let fits = |it: &mut (usize, bool)| {
                        matches!((bytes[it.0], byte), (b'(', b')') | (b'[', b']') | (b'{', b'}'))
                    };
                    ends.extend(open.pop_if(fits).map(|(start, _)| (start as u32, at as u32 + 1)));
                }
                b'\n' => while open.pop_if(|(_, is_long)| !*is_long).is_some() {},
                _ => {}
            }
            at += 1;
        }
        let unclosed = open.iter().find(|(_, is_long)| *is_long);
        Scanner { ends, unclosed: unclosed.map(|&(at, _)| Span::new(FileId(0), at..at + 1)) }
    }

    /// The characters of `word`, but for a text or a bracketed group, which comes whole.
    pub fn units<'s>(&self, word: Word<'s>) -> impl Iterator<Item = (usize, &'s str)> {
        let mut at = 0;
        std::iter::from_fn(move || {
            let first = word.text[at..].chars().next()?;
            let opens = matches!(first, '"' | '\'' | '(' | '[' | '{');
            let end = opens.then(|| self.ends.get(&(word.span.start + at as u32))).flatten();
            let end = end.filter(|&&end| end <= word.span.end);
            let end = end.map_or(at + first.len_utf8(), |end| (end - word.span.start) as usize);
            let start = std::mem::replace(&mut at, end);
            Some((start, &word.text[start..end]))
        })
    }

    /// The parts of `word` between the characters that `parts` it, untrimmed.
    pub fn split<'s>(&self, word: Word<'s>, parts: impl Fn(char) -> bool) -> Vec<Word<'s>> {
        let (mut pieces, mut start) = (Vec::new(), 0);
        for (at, unit) in self.units(word).filter(|(_, unit)| unit.starts_with(&parts)) {
            pieces.push(word.part(start..at));
            start = at + unit.len();
        }
        pieces.push(word.after(start));
        pieces
    }

    /// The cells of a row, trimmed, and without the borders of a drawn table.
    pub fn cells<'s>(&self, row: Word<'s>, separator: Separator) -> Vec<Word<'s>> {
        let mut cells: Vec<Word<'s>> = Vec::new();
        for piece in self.split(row, |c| separator.is(c)) {
            match cells.last_mut() {
                // Markdown's `\|`, and a key that a blank parts from its value.
                Some(last)
                    if separator == Separator::Bar && last.text.ends_with('\\')
                        || separator == Separator::Blank && is_key(last.text) =>
                {
                    let start = row.span.start;
                    *last = row.part(
                        (last.span.start - start) as usize..(piece.span.end - start) as usize,
                    );
                }
                _ => cells.push(piece),
            }
        }
        cells.iter_mut().for_each(|cell| *cell = cell.trim());
        if separator == Separator::Blank {
            cells.retain(|cell| !cell.text.is_empty());
        } else if separator == Separator::Bar {
            cells.pop_if(|last| last.text.is_empty());
            if cells.first().is_some_and(|first| first.text.is_empty()) {
                cells.remove(0);
            }
        }
        cells
    }

    /// The bracketed groups of `word` that lie in no other.
    pub fn groups<'s>(&self, word: Word<'s>) -> impl Iterator<Item = Word<'s>> {
        let is_group = |unit: &str| unit.len() > 1 && unit.starts_with(['(', '[', '{']);
        let groups = self.units(word).filter(move |(_, unit)| is_group(unit));
        groups.map(move |(at, unit)| word.part(at..at + unit.len()))
    }

    /// The key and the value of `"op": "+"` or `op='+'`. With no key, that is empty.
    pub fn keyed<'s>(&self, item: Word<'s>) -> (&'s str, Word<'s>) {
        let sign = self.units(item).take(40).find(|(_, unit)| matches!(*unit, ":" | "="));
        let pair = sign.map(|(at, _)| (item.text[..at].trim(), item.after(at + 1)));
        match pair {
            Some((key, value))
                if key.starts_with(|c: char| c.is_alphanumeric() || "\"'".contains(c))
                    && !value.text.starts_with(':') =>
            {
                (unquoted(key).unwrap_or(key), value.trim())
            }
            _ => ("", item),
        }
    }

    /// `line` without the comment that ends it.
    pub fn without_comment<'s>(&self, line: Word<'s>) -> Word<'s> {
        let opens = |&(at, _): &(usize, &str)| {
            let (before, rest) = line.text.split_at(at);
            (rest.starts_with("# ") || rest.starts_with("//")) && before.ends_with([' ', '\t'])
        };
        self.units(line).find(opens).map_or(line, |(at, _)| line.part(0..at))
    }
}

fn is_key(word: &str) -> bool {
    word.strip_suffix(':').is_some_and(|key| super::spelling::Column::named(key).is_some())
}

/// The offset after the quote that closes the one at `start`, on the same line.
fn end_of_text(bytes: &[u8], start: usize) -> Option<usize> {
    let quote = bytes[start];
    let ends_cell = |at: usize| bytes.get(at).is_none_or(|next| b" \t\n,;|:)]}".contains(next));
    let mut at = start + 1;
    while let Some(&byte) = bytes.get(at).filter(|&&byte| byte != b'\n') {
        let is_doubled = byte == quote && bytes.get(at + 1) == Some(&quote);
        if byte == quote && !is_doubled {
            if ends_cell(at + 1) {
                return Some(at + 1);
            }
            break;
        }
        at += if is_doubled || byte == b'\\' { 2 } else { 1 };
    }
    let line = bytes[start..].iter().take(LONGEST_RAW_TEXT).take_while(|&&byte| byte != b'\n');
    let mut offsets = (start..).zip(line).skip(1);
    offsets.find(|&(at, &byte)| byte == quote && ends_cell(at + 1)).map(|(at, _)| at + 1)
}

/// What stands between the quotes of `word`, if it has them.
pub fn unquoted(word: &str) -> Option<&str> {
    let pairs = [('"', '"'), ('\'', '\''), ('“', '”'), ('‘', '’')];
    pairs.into_iter().find_map(|(open, close)| word.strip_prefix(open)?.strip_suffix(close))
}

/// `word` without quotes, or Markdown's marks for code and bold.
pub fn bare(word: &str) -> &str {
    let word = unmarked(word);
    unquoted(word).unwrap_or(word)
}

pub fn unmarked(word: &str) -> &str {
    let inside = |mark| word.strip_prefix(mark)?.strip_suffix(mark);
    inside("`").or_else(|| inside("**")).unwrap_or(word)
}

/// The text that a quoted `word` stands for, with the escapes of Python, JSON or CSV.
pub fn text_of(word: &str) -> Option<String> {
    let inside = unquoted(word)?;
    if let Ok(text) = serde_json::from_str(word) {
        return Some(text);
    }
    if word.starts_with('"') && inside.contains("\"\"") {
        return Some(inside.replace("\"\"", "\""));
    }
    let (mut text, mut chars) = (String::new(), inside.chars().peekable());
    while let Some(c) = chars.next() {
        let escaped = chars.next_if(|&next| c == '\\' && "nt\\'\"".contains(next));
        text.push(match escaped {
            Some('n') => '\n',
            Some('t') => '\t',
            other => other.unwrap_or(c),
        });
    }
    Some(text)
}
