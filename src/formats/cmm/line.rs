//! The file cut into sections, lines and fields, each of which knows where it stands.

use std::str::FromStr;

use quadrille_vm::{Addr, FileId, MemoryMap, SourceFile, Span, excerpt};

use crate::text::Diagnostic;

/// A line or one of its fields, without the blanks around it.
#[derive(Clone, Copy)]
pub(super) struct Piece<'a> {
    pub text: &'a str,
    start: usize,
}

/// A boxed diagnostic, to keep the results small.
pub(super) type Parsed<T> = Result<T, Box<Diagnostic>>;

impl<'a> Piece<'a> {
    fn new(text: &'a str, start: usize) -> Piece<'a> {
        Piece { text: text.trim(), start: start + text.len() - text.trim_start().len() }
    }

    pub fn span(self) -> Span {
        Span::new(FileId(0), self.start..self.start + self.text.len())
    }

    pub fn error(self, message: impl Into<String>) -> Box<Diagnostic> {
        Box::new(Diagnostic::error(self.span(), message))
    }

    /// The text for a message.
    pub fn quoted(self) -> String {
        if self.text.is_empty() {
            "nothing".to_owned()
        } else {
            format!("`{}`", excerpt(self.text, 40))
        }
    }

    pub fn expected(self, what: &str) -> Box<Diagnostic> {
        self.error(format!("expected {what}, found {}", self.quoted()))
    }

    /// The `N` fields of a line that should look like `form`. The last is the rest of the line.
    pub fn fields<const N: usize>(self, form: &str) -> Parsed<[Piece<'a>; N]> {
        let mut start = self.start;
        let fields = self.text.splitn(N, ',').map(|text| {
            let field = Piece::new(text, start);
            start += text.len() + 1;
            field
        });
        fields.collect::<Vec<_>>().try_into().map_err(|fields: Vec<_>| {
            let message = format!("this line needs {N} fields, and has {}", fields.len());
            Box::new(self.error(message).help(format!("its form is `{form}`")))
        })
    }

    /// What stands before and after the last comma.
    pub fn split_last(self) -> Option<(Piece<'a>, Piece<'a>)> {
        let (before, after) = self.text.rsplit_once(',')?;
        Some((Piece::new(before, self.start), Piece::new(after, self.start + before.len() + 1)))
    }

    /// What stands between `open` and `close`, if the text is so enclosed.
    pub fn between(self, open: char, close: char) -> Option<Piece<'a>> {
        let text = self.text.strip_prefix(open)?.strip_suffix(close)?;
        Some(Piece { text, start: self.start + open.len_utf8() })
    }

    pub fn is_unused(self) -> bool {
        self.text == "-"
    }

    pub fn number<T: FromStr>(self, what: &str) -> Parsed<T> {
        self.text.parse().map_err(|_| self.expected(what))
    }

    pub fn address(self, map: &MemoryMap) -> Parsed<Addr> {
        let number = self.number("an address")?;
        map.address(number)
            .ok_or_else(|| self.error(format!("address {number} is outside the memory map")))
    }
}

/// The lines of the directory, the constants and the quads. Blank lines do not count, and there is
/// at least one quad.
pub(super) fn sections(file: &SourceFile) -> Parsed<[Vec<Piece<'_>>; 3]> {
    let mut sections = [const { Vec::new() }; 3];
    let (mut section, mut last) = (0, Piece::new("", 0));
    let lines = (1..=file.line_count()).map(|n| Piece::new(file.line(n), file.line_range(n).start));
    for line in lines.filter(|line| !line.text.is_empty()) {
        match line.text {
            "%%" if section == 2 => return Err(line.error("there is no section after the quads")),
            "%%" => section += 1,
            _ => sections[section].push(line),
        }
        last = line;
    }
    if sections[2].is_empty() {
        let missing = if section == 0 { "constants" } else { "quads" };
        let error = last.error(format!("the file ends before its section of {missing}"));
        let help = "a .cmm file has a directory, constants and quads, parted by lines of `%%`";
        return Err(Box::new(error.help(help)));
    }
    Ok(sections)
}
