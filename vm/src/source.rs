//! Source text, and places in it. Every quad points back here.

use std::ops::Range;

/// A source file's number in its program. Each REPL entry is a file of its own.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FileId(pub u32);

/// A stretch of one source file, in bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    /// The file that holds it.
    pub file: FileId,
    /// Its first byte.
    pub start: u32,
    /// The byte after its last.
    pub end: u32,
}

impl Span {
    /// The bytes `range` of `file`.
    pub fn new(file: FileId, range: Range<usize>) -> Span {
        Span { file, start: range.start as u32, end: range.end as u32 }
    }

    /// From the start of this span to the end of `last`.
    pub fn to(self, last: Span) -> Span {
        Span { end: last.end.max(self.end), ..self }
    }

    /// The bytes, for slicing the file's text.
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// Whether all of `inner` lies within this span.
    pub(crate) fn encloses(self, inner: Span) -> bool {
        self.file == inner.file && self.start <= inner.start && inner.end <= self.end
    }

    /// Whether `inner` starts within this span.
    pub fn contains(self, inner: Span) -> bool {
        self.file == inner.file && (self.start..self.end).contains(&inner.start)
    }
}

/// What a token is, in terms that every language shares. Views colour by it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum TokenClass {
    /// A reserved word that is not a type.
    Keyword,
    /// A reserved word that names a type.
    Type,
    /// A name that the program chose.
    Name,
    /// A numeric constant.
    Number,
    /// A string or a character constant.
    Text,
    /// A comment.
    Comment,
    /// An operator or a punctuation mark.
    Symbol,
    /// Text that is no token.
    Error,
}

/// A named text whose lines end in LF.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SourceFile {
    name: String,
    text: String,
    line_starts: Vec<u32>,
}

impl SourceFile {
    /// Indexes the lines of `text`.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> SourceFile {
        let text = text.into();
        let after_breaks = text.match_indices('\n').map(|(at, _)| at as u32 + 1);
        let line_starts = std::iter::once(0)
            .chain(after_breaks.filter(|&at| (at as usize) < text.len()))
            .collect();
        SourceFile { name: name.into(), text, line_starts }
    }

    /// What messages call this file.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The whole text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// How many lines there are; an empty file has one.
    pub fn line_count(&self) -> u32 {
        self.line_starts.len() as u32
    }

    /// The line that holds the byte at `offset`, counted from 1.
    pub fn line_of(&self, offset: u32) -> u32 {
        self.line_starts.partition_point(|&start| start <= offset) as u32
    }

    /// The column of the byte at `offset`, in characters, counted from 1.
    pub fn column_of(&self, offset: u32) -> u32 {
        let start = self.line_range(self.line_of(offset)).start;
        let end = self.text.floor_char_boundary(offset as usize);
        self.text[start..end].chars().count() as u32 + 1
    }

    /// The bytes of line `number`, without its line break; empty if there is no such line.
    pub fn line_range(&self, number: u32) -> Range<usize> {
        let start_of = |index: u32| self.line_starts.get(index as usize).map(|&at| at as usize);
        let start = start_of(number.wrapping_sub(1)).unwrap_or(self.text.len());
        let end = start_of(number).unwrap_or(self.text.len()).max(start);
        start..end - usize::from(self.text[start..end].ends_with('\n'))
    }

    /// The text of `span`, with one blank for each run of white space.
    pub(crate) fn on_one_line(&self, span: Span) -> String {
        let text = self.text.get(span.range()).unwrap_or_default();
        text.split_whitespace().collect::<Vec<_>>().join(" ")
    }

    /// The text of line `number`, without its line break.
    pub fn line(&self, number: u32) -> &str {
        &self.text[self.line_range(number)]
    }
}

/// `text` with every control character made visible, so that no terminal obeys it. A tab becomes a
/// space; the rest become Unicode's pictures for them, one character for one.
pub fn printable(text: &str) -> String {
    let picture = |c: char| match c {
        '\t' => ' ',
        '\0'..='\x1f' => char::from_u32(0x2400 + c as u32).unwrap_or(char::REPLACEMENT_CHARACTER),
        '\x7f' => '␡',
        '\u{80}'..='\u{9f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => {
            char::REPLACEMENT_CHARACTER
        }
        _ => c,
    };
    text.chars().map(picture).collect()
}

/// The first `most` characters of `text`, [`printable`], with `…` if there were more.
pub fn excerpt(text: &str, most: usize) -> String {
    match text.char_indices().nth(most) {
        Some((cut, _)) => printable(&text[..cut]) + "…",
        None => printable(text),
    }
}

/// What stands between the quotes of a string in a listing, without its escapes; none if one is unknown.
#[doc(hidden)]
pub fn unescape(mut text: &str) -> Option<String> {
    let mut plain = String::new();
    while let Some((before, escape)) = text.split_once('\\') {
        let (character, rest) = match escape.split_at_checked(1)? {
            ("n", rest) => ('\n', rest),
            ("r", rest) => ('\r', rest),
            ("t", rest) => ('\t', rest),
            ("0", rest) => ('\0', rest),
            ("\"" | "'" | "\\", rest) => (escape.chars().next()?, rest),
            ("u", rest) => {
                let (digits, rest) = rest.strip_prefix('{')?.split_once('}')?;
                (char::from_u32(u32::from_str_radix(digits, 16).ok()?)?, rest)
            }
            _ => return None,
        };
        plain.extend(before.chars().chain([character]));
        text = rest;
    }
    Some(plain + text)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_count_characters() {
        let file = SourceFile::new("a", "one\nññ x\n");
        assert_eq!((file.line_of(9), file.column_of(9)), (2, 4));
        assert_eq!(
            (file.line_count(), file.line(2), file.line(3), file.line(0)),
            (2, "ññ x", "", "")
        );
    }

    #[test]
    fn control_characters_are_shown() {
        assert_eq!(excerpt("\x1b[2J\tabc", 6), "␛[2J a…");
    }
}
