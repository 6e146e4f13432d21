//! The quads of a listing or a dump as they are written, right or wrong, for holding them to their source.

use quadrille_vm::{FileId, MemoryMap, SourceFile, Span, Type, Value};
use rustc_hash::FxHashMap;

use super::operands::literal;
use super::operators::Operator;
use super::syntax::{Cell, Field, Listing, QuadSyntax};
use super::{dump, parser};
use crate::text::Diagnostic;

#[derive(Default)]
pub struct Written {
    pub quads: Vec<WrittenQuad>,
    /// The number of the first quad, if a declaration gives it.
    pub first: Option<u32>,
    /// Whether it has a table of constants; and by address, those that its fields still name so.
    pub has_table: bool,
    pub constants: FxHashMap<u32, Constant>,
    /// Each label or number, by its section and for the whole listing, and the quad that follows it.
    labels: FxHashMap<(Option<usize>, String), usize>,
}

pub enum Constant {
    Value(Value),
    Text(String),
}

pub struct WrittenQuad {
    /// The number before it.
    pub number: Option<u32>,
    pub span: Span,
    /// Its operator as it is spelt, and our number and name for that if it is known.
    pub name: String,
    pub operator: Option<(u8, &'static str)>,
    /// Those that are used.
    pub fields: Vec<WrittenField>,
    pub(super) section: usize,
}

/// How a field reaches its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Mode {
    Plain,
    /// `(t0)`
    Pointer,
    /// `&v`
    Base,
}

pub enum WrittenField {
    Word(String, Mode),
    /// How it is spelt, which may be by its address, and what it is.
    Constant(String, Constant),
    Text(String),
}

impl Written {
    /// It fails only if the file holds no list of quads.
    pub fn read(file: &SourceFile, map: MemoryMap) -> Result<Written, Vec<Diagnostic>> {
        let listing = parser::parse(FileId(0), file.text());
        let lines =
            || listing.iter().flat_map(|it| &it.sections).flat_map(|section| &section.lines);
        let (sound, all) =
            (lines().filter(|line| line.operator.is_some()).count(), lines().count());
        let is_listing = listing.as_ref().is_ok_and(Listing::is_sound) && all > 0;
        if !is_listing && dump::is_possible(file.text()) {
            match dump::as_written(file, map) {
                Ok(written) if !written.quads.is_empty() => return Ok(written),
                // A listing with a slip in a line or two can still be lined up.
                Err(error) if sound * 4 <= all * 3 => return Err(vec![*error]),
                _ => {}
            }
        }
        let listing = listing?;
        if sound == 0 {
            let error = Diagnostic::error(Span::default(), "there are no quads in this file");
            return Err(vec![error.help("print a quad a line, as in `(+, a, b, t1)`")]);
        }
        Ok(Written::of_listing(file, &listing))
    }

    fn of_listing(file: &SourceFile, Listing { header, sections, .. }: &Listing) -> Written {
        let mut written = Written { first: header.first_quad, ..Written::default() };
        for (at, section) in sections.iter().enumerate() {
            let first = written.quads.len();
            written.quads.extend(section.lines.iter().map(|line| quad(file, line, at)));
            for &(label, before) in &section.labels {
                if let Some(quad) = written.quads.get_mut(first + before) {
                    quad.number = quad.number.or(label.text.parse().ok());
                }
                written.label(at, label.text, first + before);
            }
        }
        let values = header.constants.iter().filter_map(|&(address, ty, value)| {
            Some((address, Constant::Value(literal(value.text, ty)?.converted(ty))))
        });
        let texts = header.strings.iter().map(|(at, text)| (*at, Constant::Text(text.clone())));
        written.constants = (values.chain(texts))
            .filter_map(|(at, value)| Some((at.text.trim_start_matches('@').parse().ok()?, value)))
            .collect();
        written.has_table = !written.constants.is_empty();
        written
    }

    /// Makes `label`, which stands in `section`, lead to the quad at `place`.
    pub(super) fn label(&mut self, section: usize, label: &str, place: usize) {
        for section in [Some(section), None] {
            self.labels.entry((section, key(label))).or_insert(place);
        }
    }

    /// The place of the quad that `quad` means by `label`.
    pub fn labelled(&self, quad: &WrittenQuad, label: &str) -> Option<usize> {
        let find = |section| self.labels.get(&(section, key(label))).copied();
        find(Some(quad.section)).or_else(|| find(None))
    }
}

impl Constant {
    /// The constant that `word` spells.
    pub fn spelt(word: &str) -> Option<Constant> {
        let lower = word.to_lowercase();
        let word = if ["true", "false"].contains(&lower.as_str()) { &lower } else { word };
        let is_literal = super::operands::is_literal(word) && !word.starts_with("loc");
        literal(word, Type::Int).filter(|_| is_literal).map(Constant::Value)
    }
}

/// `007` and `7` are one label.
fn key(label: &str) -> String {
    label.parse::<u32>().map_or_else(|_| label.to_owned(), |number| number.to_string())
}

fn quad(file: &SourceFile, line: &QuadSyntax, section: usize) -> WrittenQuad {
    let text = &file.text()[line.span.range()];
    let mut words = (text.split([' ', '\t', ',', '(', ')', '[', ']']))
        .filter(|word| !word.is_empty())
        .map(str::to_owned);
    let name = words.next().unwrap_or_default();
    let fields = match line.operator {
        Some(_) => line.fields.iter().map(|(written, _)| field(written)).collect(),
        None => words
            .filter(|word| word != "_" && word != "-")
            .map(|word| WrittenField::Word(word, Mode::Plain))
            .collect(),
    };
    let operator = line.operator.or_else(|| Operator::named(&name)).map(|it| (it.0, it.name()));
    WrittenQuad { number: None, span: line.span, name, operator, fields, section }
}

fn field(field: &Field) -> WrittenField {
    let word = |Cell { word, subscripts }: &Cell| match &subscripts[..] {
        [] => word.text.to_owned(),
        _ => format!("{}{subscripts:?}", word.text).replace(' ', ""),
    };
    match field {
        Field::Cell(cell) | Field::Through(cell) => WrittenField::Word(word(cell), Mode::Plain),
        Field::Address(cell) => WrittenField::Word(word(cell), Mode::Base),
        Field::Pointer(cell, _) => WrittenField::Word(word(cell), Mode::Pointer),
        Field::Parameter(name, _) => WrittenField::Word(name.text.to_owned(), Mode::Plain),
        Field::Text(text) => WrittenField::Text(text.clone()),
    }
}
