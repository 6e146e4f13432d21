//! A memory map as TOML: a table a segment, a key a partition.
//!
//! ```toml
//! first_quad = 1
//! [global]
//! int = [1000, 1999]
//! [temp]
//! int = [2000, 2999]
//! ```

use std::fmt::Write;
use std::ops::Range;

use quadrille_vm::{FileId, Kind, MemoryMap, Partition, Segment, SourceFile, Span, excerpt};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::front::did_you_mean;
use crate::text::{Diagnostic, lookalikes};

/// Goes up when a file would mean something else to an older reader.
const FORMAT_VERSION: i64 = 1;

/// The most that the first quad, or the first temporary, may be called.
pub const HIGHEST_FIRST: u32 = 1_000_000;

const TABLES: [&str; 5] = ["global", "local", "temp", "constant", "attribute"];

const SETTINGS: [&str; 3] = ["version", "first_quad", "first_temp"];

/// What `partition` is called in `table`, if it can stand there.
pub(super) fn key(table: &str, partition: Partition) -> Option<String> {
    if table == "temp" && partition.kind() == Kind::Temporary {
        Some(partition.label().replace("temp ", ""))
    } else if table == partition.segment().name() {
        Some(partition.label().replace(' ', "_"))
    } else {
        None
    }
}

/// The partitions to which `name` gives a range in `table`: one, or in `[temp]` two.
pub(super) fn partitions(table: &str, name: &str) -> impl Iterator<Item = Partition> {
    Partition::all().filter(move |&partition| key(table, partition).as_deref() == Some(name))
}

/// The main program's partition and the functions' for the temporaries that `[temp]` calls `name`.
pub fn temp_partitions(name: &str) -> Option<[Partition; 2]> {
    partitions("temp", name).collect::<Vec<_>>().try_into().ok()
}

/// `map` in the form that [`read`] takes. One that is laid out like FerLu's is written whole, and
/// any other with the partitions that it names.
pub fn write(map: &MemoryMap) -> String {
    let mut text = format!(
        "# A memory map for quadrille: each partition's first and last address.\nversion = {FORMAT_VERSION}\n"
    );
    for (setting, first) in [("first_quad", map.first_quad), ("first_temp", map.first_temp)] {
        if first != 0 {
            let _ = writeln!(text, "{setting} = {first}");
        }
    }
    let ferlus = MemoryMap::default();
    let is_written = |partition| {
        let has_widened = map.range(partition).len() > ferlus.range(partition).len();
        map.names(partition)
            || map.is_laid_out_like_ferlus() && ferlus.draws(partition)
            || has_widened
    };
    for table in TABLES {
        let mut heading = format!("\n[{table}]\n");
        for partition in Partition::all().filter(|&partition| is_written(partition)) {
            let is_here = if map.is_shared(partition) {
                table == "temp" && partition.segment() == Segment::Global
            } else {
                table != "temp"
            };
            if let Some(key) = key(table, partition).filter(|_| is_here) {
                let (heading, range) = (std::mem::take(&mut heading), map.range(partition));
                let _ = writeln!(text, "{heading}{key} = [{}, {}]", range.start, range.end - 1);
            }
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
    let mut reader = Reader { errors: syntax.collect(), ..Reader::default() };
    if reader.errors.is_empty() {
        table
            .get_ref()
            .iter()
            .for_each(|(name, value)| reader.entry(name.get_ref(), at(name.span()), value));
    }
    reader.finish(file).map_err(|errors| lookalikes::blame(file, Some('#'), errors))
}

const EXAMPLE: &str = "a map has the tables [global], [local], [temp] and [constant], with lines such as `int = [1000, 1999]`";

fn at(range: Range<usize>) -> Span {
    Span::new(FileId(0), range)
}

fn integer(value: &DeValue) -> Option<i64> {
    let integer = value.as_integer()?;
    i64::from_str_radix(integer.as_str(), integer.radix()).ok()
}

#[derive(Default)]
struct Reader {
    errors: Vec<Diagnostic>,
    lines: Vec<Line>,
    first_quad: Option<u32>,
    first_temp: Option<u32>,
}

/// A line that gives a range.
struct Line {
    /// `global int`, `temp pointer`
    name: String,
    partitions: Vec<Partition>,
    range: Range<u32>,
    span: Span,
}

impl Reader {
    fn entry(&mut self, name: &str, span: Span, value: &Spanned<DeValue>) {
        let error = match (name, value.get_ref()) {
            ("version", version) if integer(version) == Some(FORMAT_VERSION) => return,
            ("version", _) => Diagnostic::error(
                at(value.span()),
                "this version of the map's format is unknown",
            )
            .help(format!(
                "this quadrille reads version {FORMAT_VERSION}; a newer one may read the file"
            )),
            ("first_quad", _) => return self.first_quad = self.first_number(name, value),
            ("first_temp", _) => return self.first_temp = self.first_number(name, value),
            (_, DeValue::Table(table)) if TABLES.contains(&name) => {
                for (key, value) in table.iter() {
                    self.line(name, key.get_ref(), at(key.span()), value);
                }
                return;
            }
            _ if TABLES.contains(&name) => {
                Diagnostic::error(span, format!("`{name}` must be a table")).help(EXAMPLE)
            }
            (_, DeValue::Table(_)) => {
                let remark = match name {
                    "pointer" | "pointers" => "pointers are the key `pointer` of [temp]; ",
                    _ => "",
                };
                Diagnostic::error(span, format!("unknown table `{}`", excerpt(name, 60))).help(
                    format!("{remark}the tables are [global], [local], [temp], [constant] and [attribute]"),
                )
            }
            _ => Diagnostic::error(
                span,
                format!("unknown key `{}` outside any table", excerpt(name, 60)),
            )
            .help(did_you_mean(name, SETTINGS.into_iter()).unwrap_or(EXAMPLE.to_owned())),
        };
        self.errors.push(error);
    }

    fn first_number(&mut self, name: &str, value: &Spanned<DeValue>) -> Option<u32> {
        let number = integer(value.get_ref()).and_then(|number| u32::try_from(number).ok());
        number.filter(|&number| number <= HIGHEST_FIRST).or_else(|| {
            let message = format!("`{name}` is a whole number from 0 to {HIGHEST_FIRST}");
            let error = Diagnostic::error(at(value.span()), message);
            self.errors.push(error.help(format!("to count from 1, write `{name} = 1`")));
            None
        })
    }

    fn line(&mut self, table: &str, name: &str, span: Span, value: &Spanned<DeValue>) {
        let partitions: Vec<_> = partitions(table, name).collect();
        if partitions.is_empty() {
            return self.errors.push(unknown_key(table, name, span));
        }
        let items = value.get_ref().as_array().into_iter().flatten();
        let message = match *items.map(|item| integer(item.get_ref())).collect::<Vec<_>>() {
            [Some(first), Some(last)] if first > last => {
                format!("the first address, {first}, is after the last")
            }
            [Some(first @ 0..), Some(last)] if last <= i32::MAX.into() => {
                let span = span.to(at(value.span()));
                let (name, range) = (name.replace('_', " "), first as u32..last as u32 + 1);
                let name = format!("{table} {name}");
                return self.lines.push(Line { name, partitions, range, span });
            }
            [Some(_), Some(_)] => format!("an address is from 0 to {}", i32::MAX),
            _ => format!("`{name}` needs its first and last address, as in `[1000, 1999]`"),
        };
        self.errors.push(Diagnostic::error(at(value.span()), message));
    }

    fn finish(mut self, file: &SourceFile) -> Result<MemoryMap, Vec<Diagnostic>> {
        self.lines.sort_by_key(|line| line.span);
        let mut sound: Vec<&Line> = Vec::new();
        for line in &self.lines {
            match sound.iter().find_map(|other| line.clash_with(other)) {
                Some(clash) => self.errors.push(clash),
                None => sound.push(line),
            }
        }
        // Only the whole map tells which partitions are left out, and need room after the highest.
        let mut map = MemoryMap::classic();
        if let Some(highest) = sound.iter().max_by_key(|line| line.range.end) {
            let ranges = sound.iter().flat_map(|line| line.ranges());
            match MemoryMap::with_ranges(&ranges.collect::<Vec<_>>()) {
                Ok(whole) => map = whole,
                Err(fault) => self.errors.push(Diagnostic::error(highest.span, fault.to_string())),
            }
        }
        if self.errors.is_empty()
            && sound.is_empty()
            && self.first_quad.or(self.first_temp).is_none()
        {
            self.errors
                .push(Diagnostic::error(at(0..0), "this map names no partition").help(EXAMPLE));
        }
        if !self.errors.is_empty() {
            self.errors.sort_by_key(|error| error.primary.span);
            return Err(self.errors);
        }
        for line in sound {
            for &partition in &line.partitions {
                map.set_line(partition, file.line_of(line.span.start));
            }
        }
        map.first_quad = self.first_quad.unwrap_or(0);
        map.first_temp = self.first_temp.unwrap_or(0);
        Ok(map)
    }
}

impl Line {
    fn ranges(&self) -> impl Iterator<Item = (Partition, Range<u32>)> {
        self.partitions.iter().map(|&partition| (partition, self.range.clone()))
    }

    fn clash_with(&self, other: &Line) -> Option<Diagnostic> {
        if let Some(partition) = self.partitions.iter().find(|it| other.partitions.contains(it)) {
            let error = Diagnostic::error(self.span, format!("{partition} is in the map twice"));
            let help = "[temp] serves the main program and the functions: keep one of these lines";
            return Some(error.also(other.span, "first here").help(help));
        }
        if self.range.end <= other.range.start || other.range.end <= self.range.start {
            return None;
        }
        let message = format!("the {} partition overlaps the {} partition", self.name, other.name);
        let error = Diagnostic::error(self.span, message).also(other.span, "this has them already");
        if self.partitions[0].twin() == Some(other.partitions[0]) {
            return Some(error.help("to give them one range, name it once, under [temp]"));
        }
        Some(error)
    }
}

fn unknown_key(table: &str, name: &str, span: Span) -> Diagnostic {
    let mut keys: Vec<_> = Partition::all().filter_map(|it| key(table, it)).collect();
    keys.sort();
    keys.dedup();
    let help = if SETTINGS.contains(&name) {
        format!("`{name}` goes before the first table")
    } else {
        format!("the keys here are {}", keys.join(", "))
    };
    Diagnostic::error(span, format!("unknown key `{}` in [{table}]", excerpt(name, 60))).help(help)
}
