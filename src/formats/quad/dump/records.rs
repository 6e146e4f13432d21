//! Lays out any dump as one flat list of records: its lines, and the lists and objects in them.

use quadrille_vm::{FileId, Span};

use super::given::{Opcodes, is_declaration};
use super::scan::{Scanner, Separator, bare, unquoted};
use super::spelling::{Column, Op, Topic};
use crate::formats::quad::syntax::Word;

/// Lists within lists are looked into this far. Quads lie two or three deep.
pub const DEEPEST: usize = 12;

/// The most cells that a row of quads can have.
const WIDEST: usize = 40;

/// What the rows of one table have in common.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Shape {
    pub is_numbered: bool,
    pub is_bracketed: bool,
    pub separator: Separator,
}

/// A line, or a piece of nested data. It is a quad if it has an operator.
#[derive(Debug)]
pub struct Record<'s> {
    pub span: Span,
    /// Its text, without brackets.
    pub text: Word<'s>,
    /// The key or the words that stand before its bracket.
    pub prefix: &'s str,
    pub topic: Topic,
    pub shape: Shape,
    pub number: Option<u32>,
    pub label: Option<&'s str>,
    pub op: Option<Op>,
    /// The operator's cell comes first.
    pub cells: Vec<Word<'s>>,
    /// Whether it is one member of an object, or a line that only holds other records.
    pub is_part: bool,
    pub is_header: bool,
}

pub struct Records<'a, 's> {
    pub list: Vec<Record<'s>>,
    pub scanner: Scanner,
    /// The brackets of the lists that were not looked into.
    pub too_deep: Vec<Span>,
    opcodes: &'a Opcodes,
    topic: Topic,
    /// The names of the columns, from the last header.
    header: Vec<Option<Column>>,
}

/// The number that `prefix` gives to a quad: `3`, `(3):`, `Quad 3 ->`.
fn number_in(prefix: &str) -> Option<u32> {
    let word = prefix.trim_matches(|c: char| !c.is_alphanumeric());
    let digits = word.trim_start_matches(|c: char| !c.is_ascii_digit());
    let title = word[..word.len() - digits.len()].trim_end_matches([' ', '#', '[', '(', '.']);
    let is_title = ["", "q", "Q"].contains(&title) || Topic::of(title) == Some(Topic::Quads);
    digits.parse().ok().filter(|_| is_title && title.len() < 12)
}

/// The number that opens `line`, whether a sign follows it, and the rest.
fn peel_number(line: Word<'_>) -> Option<(u32, bool, Word<'_>)> {
    let start = line.text.bytes().take(16).position(|byte| byte.is_ascii_digit())?;
    let rest = line.text[start..].trim_start_matches(|c: char| c.is_ascii_digit());
    let after = rest.trim_start_matches(['.', ')', ']', ':']);
    let is_signed = after.len() < rest.len();
    let after = after.strip_prefix("- ").filter(|_| is_signed).unwrap_or(after);
    let title = &line.text[..start];
    let is_plain = title.chars().all(|c| c.is_alphabetic() || " ([#".contains(c));
    let is_apart = is_signed || after.starts_with([' ', '\t']);
    let end = line.text.len() - after.len();
    let number = number_in(&line.text[..end]).filter(|_| is_plain && is_apart)?;
    Some((number, is_signed, line.after(end).trim()))
}

pub fn is_name(word: &str) -> bool {
    let stem = word.trim_start_matches(['$', '&', '%', '#', ':']);
    stem.starts_with(|c: char| c.is_alphabetic() || c == '_')
        && stem.chars().all(|c| c.is_alphanumeric() || "_.~".contains(c))
        && !stem.ends_with('.')
}

impl<'a, 's> Records<'a, 's> {
    pub fn new(text: &'s str, opcodes: &'a Opcodes) -> Self {
        let mut records = Records {
            list: Vec::new(),
            scanner: Scanner::new(text),
            too_deep: Vec::new(),
            opcodes,
            topic: Topic::Unknown,
            header: Vec::new(),
        };
        records.lines(Word { text, span: Span::new(FileId(0), 0..text.len()) }, 0);
        records
    }

    fn lines(&mut self, text: Word<'s>, depth: usize) {
        for line in self.scanner.split(text, |c| c == '\n') {
            let content = line.trim();
            if !content.text.contains(char::is_alphanumeric) || is_declaration(content.text) {
                continue;
            }
            if content.text.starts_with("# ") || content.text.starts_with("//") {
                let record = self.row(content, "", false);
                self.add_line(Record { op: None, ..record }, line);
                continue;
            }
            let code = self.scanner.without_comment(content).trim();
            if !self.groups(code, "", depth) {
                let record = self.row(code, "", false);
                self.add_line(record, line);
            }
        }
    }

    /// Adds a line that is a quad, a header, a heading, or a row of some other table.
    fn add_line(&mut self, mut record: Record<'s>, line: Word<'s>) {
        if record.op.is_none() {
            record.text = line;
            let words = line.text.split('(').next().unwrap_or_default();
            if record.is_header {
                self.topic = Topic::Quads;
            } else if !words.contains(|c: char| c.is_ascii_digit()) {
                self.topic = Topic::of(words).unwrap_or(self.topic);
            }
        }
        self.add(record);
    }

    fn add(&mut self, record: Record<'s>) {
        if record.is_header {
            let cells = self.scanner.cells(record.text.trim(), record.shape.separator);
            self.header = cells.iter().map(|cell| Column::named(bare(cell.text))).collect();
        }
        self.list.push(record);
    }

    /// Adds the records of the lists in `word`, and tells whether there are any. The brackets of
    /// one operand, as in `print (t0)` or `F(0) = 0`, make no list.
    fn groups(&mut self, word: Word<'s>, key: &'s str, depth: usize) -> bool {
        let (mut start, mut found) = (0, false);
        for group in self.scanner.groups(word).collect::<Vec<_>>() {
            let at = (group.span.start - word.span.start) as usize;
            let before = word.text[start..at].trim();
            let is_last = group.span.end + 1 >= word.span.end;
            let is_list = group.text.contains([',', '\n', ':'])
                || is_last
                    && number_in(group.text).is_none()
                    && self.row(group.inside().trim(), "", true).op.is_some();
            if !is_list {
                continue;
            }
            let is_operand = !found
                && self.row(word, "", false).op.is_some_and(|_| {
                    !before.ends_with([':', '=']) && before.contains(char::is_alphabetic)
                });
            let is_entry =
                !is_last && depth == 0 && word.text.ends_with(|c: char| c.is_ascii_digit());
            if is_operand || is_entry && self.row(group.inside().trim(), "", true).op.is_none() {
                return found;
            }
            // A numbered quad may be shown again beside itself, in other terms.
            if found
                && self.list.last().is_some_and(|last| last.number.is_some())
                && before.len() < 3
            {
                break;
            }
            let outer = self.topic;
            self.topic = Topic::of(before).or(Topic::of(key)).unwrap_or(outer);
            self.group(group, if key.is_empty() { before } else { key }, depth + 1);
            (self.topic, start, found) = (outer, at + group.text.len(), true);
        }
        found
    }

    fn group(&mut self, group: Word<'s>, prefix: &'s str, depth: usize) {
        if depth > DEEPEST {
            return self.too_deep.push(group.part(0..1).span);
        }
        let inside = group.inside().trim();
        let items = self.scanner.cells(inside, Separator::Comma);
        let mut record = Record { span: group.span, ..self.row(inside, prefix, true) };
        if record.op.is_some() || record.is_header {
            return self.add(record);
        }
        if self.scanner.split(items[0], |c| c == '\n').len() > 2 {
            return self.lines(inside, depth);
        }
        let at = self.list.len();
        record.number = record.number.or(number_in(prefix));
        self.list.push(record);
        let mut previous = "";
        for item in items {
            let (key, value) = self.scanner.keyed(item);
            let prefix =
                if key.is_empty() || number_in(previous).is_some() { previous } else { key };
            let outer = self.topic;
            self.topic = Topic::of(key).unwrap_or(outer);
            if unquoted(value.text).is_some() && value.text.starts_with(['"', '\'']) {
                self.quoted_quad(value.inside(), prefix);
            }
            let holds_lists = self.groups(value, prefix, depth);
            self.topic = outer;
            if !holds_lists && (!key.is_empty() || item.text.starts_with('(')) {
                self.list.push(Record { is_part: true, ..self.plain(item, "", false) });
            }
            let is_count = key.is_empty() || Column::named(key) == Some(Column::Number);
            previous = if is_count && !holds_lists { value.text } else { "" };
        }
        self.list[at].is_part = self.list[at..].iter().any(|record| record.op.is_some());
    }

    /// A list of strings may hold a whole quad in each.
    fn quoted_quad(&mut self, text: Word<'s>, prefix: &'s str) {
        if self.topic == Topic::Constants || text.text.contains('\\') {
            return;
        }
        let inner = Records::new(text.text, self.opcodes);
        let moved = |word: Word| text.part(word.span.range());
        for record in inner.list.into_iter().filter(|it| it.op.is_some() && it.cells.len() > 3) {
            let cells = record.cells.iter().map(|&cell| moved(cell)).collect();
            let number = record.number.or(number_in(prefix));
            self.list.push(Record { span: text.span, text, cells, number, ..record });
        }
    }

    fn plain(&self, text: Word<'s>, prefix: &'s str, is_bracketed: bool) -> Record<'s> {
        Record {
            span: text.span,
            text,
            prefix,
            topic: self.topic,
            shape: Shape { is_numbered: false, is_bracketed, separator: Separator::Blank },
            number: None,
            label: None,
            op: None,
            cells: Vec::new(),
            is_part: false,
            is_header: false,
        }
    }

    /// `text` as a quad, if any way to cut it gives one; or else as it most likely is cut.
    fn row(&self, text: Word<'s>, prefix: &'s str, is_bracketed: bool) -> Record<'s> {
        let mut ways = Vec::new();
        let peeled = peel_number(text);
        if let Some((number, _, rest)) = peeled {
            let signs = ["->", "=>", "|", "│", ":", "- "];
            let further = signs.iter().find(|sign| rest.text.starts_with(**sign));
            let further = further.map(|sign| rest.after(sign.len()).trim());
            ways.extend(
                [Some(rest), further].into_iter().flatten().map(|it| (Some(number), None, it)),
            );
        }
        ways.push((None, None, text));
        let labelled = text.text.split_once(':').filter(|(name, _)| is_name(name));
        ways.extend(
            labelled.map(|(name, _)| (None, Some(name), text.after(name.len() + 1).trim())),
        );

        let mut likeliest = None;
        for (number, label, rest) in ways {
            for separator in Separator::ALL {
                if separator != Separator::Blank && !rest.text.contains(|c| separator.is(c)) {
                    continue;
                }
                let cells = self.scanner.cells(rest, separator);
                let is_cut = cells.len() > if separator == Separator::Bar { 2 } else { 1 };
                if cells.is_empty()
                    || cells.len() > WIDEST
                    || !is_cut && separator != Separator::Blank
                {
                    continue;
                }
                let mut record =
                    Record { number, label, cells, ..self.plain(text, prefix, is_bracketed) };
                record.shape.separator = separator;
                self.find_operator(&mut record);
                // With no sign after it, a number before three cells is an opcode.
                let is_opcode = number.is_some()
                    && peeled.is_some_and(|(_, is_signed, _)| !is_signed)
                    && record.cells.len() < 4
                    && bare(record.cells[0].text).parse::<i64>().is_ok();
                if is_opcode {
                    continue;
                }
                record.number = record.number.or(number_in(prefix));
                record.shape.is_numbered = record.number.is_some();
                let name = prefix.strip_suffix(':').filter(|name| is_name(name));
                record.label = record.label.or(name.filter(|_| record.number.is_none()));
                if record.op.is_some() || record.is_header {
                    return record;
                }
                likeliest.get_or_insert(record);
                // A spreadsheet that writes `2,5` puts `;` between its cells.
                if separator != Separator::Comma || !rest.text.contains(';') {
                    break;
                }
            }
        }
        likeliest.unwrap_or_else(|| self.plain(text, prefix, is_bracketed))
    }

    /// Puts the operator's cell first, and takes out the quad's number.
    fn find_operator(&self, record: &mut Record<'s>) {
        let operator = |cell: &Word| self.opcodes.operator(bare(cell.text));
        let named = |cell: &Word| Column::named(bare(cell.text));
        let names = record.cells.iter().filter_map(named);
        record.is_header = record.cells.iter().take(2).all(|cell| operator(cell).is_none())
            && names.clone().any(|it| it == Column::Operator)
            && names.count() > 1;
        if record.is_header {
            return;
        }
        let keyed: Vec<_> = record.cells.iter().map(|&cell| self.scanner.keyed(cell)).collect();
        let keys: Vec<_> = keyed.iter().map(|(key, _)| Column::named(key)).collect();
        if keys.contains(&Some(Column::Operator)) {
            record.cells = keyed.into_iter().map(|(_, value)| value).collect();
            arrange(record, keys);
        } else if self.header.len() == record.cells.len()
            && record.shape.separator != Separator::Blank
            || self.header.len() == record.cells.len() && operator(&record.cells[0]).is_none()
        {
            arrange(record, self.header.clone());
        } else if let [first, second, ..] = &record.cells[..]
            && let (None, Some(number)) = (record.number, number_in(first.text))
            && (record.cells.len() > 4 || Op::spelled(bare(second.text)).is_some())
        {
            record.number = Some(number);
            record.cells.remove(0);
        }
        // Some compilers put a word such as `GOTO` wherever there is room.
        let is_word = |cell: &Word| bare(cell.text).starts_with(char::is_alphabetic);
        let stray = record.cells.iter().position(|cell| is_word(cell) && operator(cell).is_some());
        if let Some(at) = stray.filter(|_| record.shape.is_bracketed && record.cells.len() == 4)
            && super::spelling::is_unused(bare(record.cells[0].text))
            && operator(&record.cells[0]).is_none()
        {
            record.cells[..=at].rotate_right(1);
        }
        record.op = record.cells.first().and_then(operator);
    }
}

/// Puts the cells of `record` in the usual order, by the names of their columns.
fn arrange(record: &mut Record, columns: Vec<Option<Column>>) {
    let has = |column| columns.contains(&Some(column));
    let is_whole = [Column::Left, Column::Right, Column::Result].into_iter().all(has);
    let mut cells: Vec<_> = columns.iter().copied().zip(record.cells.iter().copied()).collect();
    let is_number = |column: Option<Column>| {
        column == Some(Column::Number) || column.is_none() && columns.len() > 4
    };
    let counted = cells.iter().position(|(column, _)| *column == Some(Column::Number));
    if let Some(at) = counted.or(is_number(cells[0].0).then_some(0)) {
        record.number = record.number.or(number_in(cells.remove(at).1.text));
    }
    cells.retain(|(column, _)| column.is_some() || !is_whole);
    cells.sort_by_key(|&(column, _)| match column {
        Some(Column::Operator | Column::Result) => column,
        _ if is_whole => column,
        _ => Some(Column::Left),
    });
    if !cells.is_empty() {
        record.cells = cells.into_iter().map(|(_, cell)| cell).collect();
    }
}
