//! A listing's quads as they are written, right or wrong, for holding them to their source.

use quadrille_vm::{FileId, SourceFile, Span, Type, Value};
use rustc_hash::FxHashMap;

use super::operands::literal;
use super::operators::Operator;
use super::parser;
use super::syntax::{Cell, Field, QuadSyntax};
use crate::text::Diagnostic;

pub struct Written {
    pub quads: Vec<WrittenQuad>,
    /// The table of constants, by address.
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
    /// Its operator as it is spelt, and that operator's number if it is known.
    pub name: String,
    pub operator: Option<u8>,
    /// Those that are used.
    pub fields: Vec<WrittenField>,
    section: usize,
}

#[derive(Clone)]
pub enum WrittenField {
    Word(String),
    /// `(t0)`
    Pointer(String),
    /// `&v`
    Address(String),
    Text(String),
}

impl Written {
    /// It fails only if there is no quad at all.
    pub fn read(file: &SourceFile) -> Result<Written, Vec<Diagnostic>> {
        let listing = parser::parse(FileId(0), file.text())?;
        let (mut quads, mut labels) = (Vec::new(), FxHashMap::default());
        for (at, section) in listing.sections.iter().enumerate() {
            let first = quads.len();
            quads.extend(section.lines.iter().map(|line| quad(file, line, at)));
            for &(label, before) in &section.labels {
                if let Some(quad) = quads.get_mut(first + before) {
                    quad.number = quad.number.or(label.text.parse().ok());
                }
                for section in [Some(at), None] {
                    labels.entry((section, key(label.text))).or_insert(first + before);
                }
            }
        }
        if quads.iter().all(|quad| quad.operator.is_none()) {
            let error = Diagnostic::error(Span::default(), "there are no quads in this file");
            return Err(vec![error.help("print a quad a line, as in `(+, a, b, t1)`")]);
        }
        let header = &listing.header;
        let values = header.constants.iter().filter_map(|&(address, ty, value)| {
            Some((address, Constant::Value(literal(value.text, ty)?.converted(ty))))
        });
        let texts = header.strings.iter().map(|(at, text)| (*at, Constant::Text(text.clone())));
        let constants = (values.chain(texts))
            .filter_map(|(at, value)| Some((at.text.trim_start_matches('@').parse().ok()?, value)));
        Ok(Written { quads, constants: constants.collect(), labels })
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
        None => words.filter(|word| word != "_" && word != "-").map(WrittenField::Word).collect(),
    };
    let operator = line.operator.or_else(|| Operator::named(&name)).map(|operator| operator.0);
    WrittenQuad { number: None, span: line.span, name, operator, fields, section }
}

fn field(field: &Field) -> WrittenField {
    let word = |Cell { word, subscripts }: &Cell| match &subscripts[..] {
        [] => word.text.to_owned(),
        _ => format!("{}{subscripts:?}", word.text).replace(' ', ""),
    };
    match field {
        Field::Cell(cell) | Field::Through(cell) => WrittenField::Word(word(cell)),
        Field::Address(cell) => WrittenField::Address(word(cell)),
        Field::Pointer(cell, _) => WrittenField::Pointer(word(cell)),
        Field::Parameter(name, _) => WrittenField::Word(name.text.to_owned()),
        Field::Text(text) => WrittenField::Text(text.clone()),
    }
}
