//! A memory map as TOML: a table a segment, a key a partition.
//!
//! ```toml
//! [global]
//! int = [1000, 1999]
//! temp_int = [2000, 2999]
//! ```

use std::fmt::Write;
use std::ops::Range;

use quadrille_vm::{FileId, MemoryMap, Overlap, Partition, Segment, SourceFile, Span, excerpt};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::text::{Diagnostic, lookalikes};

/// Goes up when a file would mean something else to an older reader.
const FORMAT_VERSION: i64 = 1;

fn key(partition: Partition) -> String {
    partition.label().replace(' ', "_")
}

/// `map`, whole, in the form that [`read`] takes.
pub fn write(map: &MemoryMap) -> String {
    let mut text = format!(
        "# A memory map for quadrille: each partition's first and last address.\nversion = {FORMAT_VERSION}\n"
    );
    let written = map.written_partitions();
    for segment in Segment::ALL {
        let _ = writeln!(text, "\n[{}]", segment.name());
        for partition in Partition::of(segment).filter(|partition| written.contains(partition)) {
            let range = map.range(partition);
            let _ = writeln!(text, "{} = [{}, {}]", key(partition), range.start, range.end - 1);
        }
    }
    text
}

/// The map that `file` describes, or all that is wrong with it.
pub fn read(file: &SourceFile) -> Result<MemoryMap, Vec<Diagnostic>> {
    if let Some(empty) = Diagnostic::if_empty(file) {
        return Err(vec![empty.help(EXAMPLE)]);
    }
    let (table, errors) = DeTable::parse_recoverable(file.text());
    let syntax = errors.iter().map(|error| {
        let span = error.span().unwrap_or_default();
        let start = file
            .text()
            .floor_char_boundary(span.start.min(file.text().trim_end().len().saturating_sub(1)));
        let end = file.text().ceil_char_boundary(span.end.max(start + 1));
        Diagnostic::error(at(start..end), error.message()).help(EXAMPLE)
    });
    let mut reader = Reader { errors: syntax.collect(), named: Vec::new() };
    if reader.errors.is_empty() {
        table
            .get_ref()
            .iter()
            .for_each(|(name, value)| reader.entry(name.get_ref(), at(name.span()), value));
    }
    reader.finish(file).map_err(|errors| lookalikes::blame(file, Some('#'), errors))
}

const EXAMPLE: &str = "a map has the tables [global], [local] and [constant], with lines such as `int = [1000, 1999]`";

fn at(range: Range<usize>) -> Span {
    Span::new(FileId(0), range)
}

fn integer(value: &DeValue) -> Option<i64> {
    let integer = value.as_integer()?;
    i64::from_str_radix(integer.as_str(), integer.radix()).ok()
}

struct Reader {
    errors: Vec<Diagnostic>,
    named: Vec<(Partition, Range<u32>, Span)>,
}

impl Reader {
    fn entry(&mut self, name: &str, span: Span, value: &Spanned<DeValue>) {
        let segment = Segment::ALL.into_iter().find(|segment| segment.name() == name);
        let error = match (name, segment, value.get_ref()) {
            ("version", _, version) if integer(version) == Some(FORMAT_VERSION) => return,
            ("version", ..) => Diagnostic::error(
                at(value.span()),
                "this version of the map's format is unknown",
            )
            .help(format!(
                "this quadrille reads version {FORMAT_VERSION}; a newer one may read the file"
            )),
            (_, Some(segment), DeValue::Table(table)) => {
                return table.iter().for_each(|(key, value)| {
                    self.partition(segment, key.get_ref(), at(key.span()), value)
                });
            }
            (_, Some(_), _) => {
                Diagnostic::error(span, format!("`{name}` must be a table")).help(EXAMPLE)
            }
            (_, _, DeValue::Table(_)) => {
                Diagnostic::error(span, format!("unknown table `{}`", excerpt(name, 60)))
                    .help("the tables are [global], [local], [constant] and [attribute]")
            }
            _ => Diagnostic::error(
                span,
                format!("unknown key `{}` outside any table", excerpt(name, 60)),
            )
            .help(EXAMPLE),
        };
        self.errors.push(error);
    }

    fn partition(&mut self, segment: Segment, name: &str, span: Span, value: &Spanned<DeValue>) {
        let Some(partition) = Partition::of(segment).find(|&partition| key(partition) == name)
        else {
            let keys: Vec<_> = Partition::of(segment).map(key).collect();
            let remark = match name {
                "temp_char" => "char temporaries stay among the chars; ",
                "temp_string" => "string temporaries stay among the strings; ",
                _ => "",
            };
            let message = format!("unknown key `{}` in [{}]", excerpt(name, 60), segment.name());
            let help = format!("{remark}the keys here are {}", keys.join(", "));
            return self.errors.push(Diagnostic::error(span, message).help(help));
        };
        let items = value.get_ref().as_array().into_iter().flatten();
        let message = match *items.map(|item| integer(item.get_ref())).collect::<Vec<_>>() {
            [Some(first), Some(last)] if first > last => {
                format!("the first address, {first}, is after the last")
            }
            [Some(first @ 0..), Some(last)] if last <= i32::MAX.into() => {
                let span = span.to(at(value.span()));
                return self.named.push((partition, first as u32..last as u32 + 1, span));
            }
            [Some(_), Some(_)] => format!("an address is from 0 to {}", i32::MAX),
            _ => format!("`{name}` needs its first and last address, as in `[1000, 1999]`"),
        };
        self.errors.push(Diagnostic::error(at(value.span()), message));
    }

    fn finish(mut self, file: &SourceFile) -> Result<MemoryMap, Vec<Diagnostic>> {
        self.named.sort_by_key(|&(.., span)| span);
        let mut ranges = Vec::new();
        for (partition, range, span) in &self.named {
            ranges.push((*partition, range.clone()));
            let Err(overlap) = MemoryMap::with_ranges(&ranges) else { continue };
            let mut error = Diagnostic::error(*span, overlap.to_string());
            if let Overlap::Between(earlier, _) = overlap {
                let mut earlier = self.named.iter().filter(|named| named.0 == earlier);
                error = earlier
                    .next()
                    .into_iter()
                    .fold(error, |error, named| error.also(named.2, "this has them already"));
            }
            self.errors.push(error);
            ranges.pop();
        }
        if self.errors.is_empty() && ranges.is_empty() {
            self.errors
                .push(Diagnostic::error(at(0..0), "this map names no partition").help(EXAMPLE));
        }
        self.errors.sort_by_key(|error| error.primary.span);
        let mut map = MemoryMap::with_ranges(&ranges)
            .ok()
            .filter(|_| self.errors.is_empty())
            .ok_or(self.errors)?;
        self.named
            .iter()
            .for_each(|(partition, _, span)| map.set_line(*partition, file.line_of(span.start)));
        Ok(map)
    }
}
