//! The declarations that a student may add to a dump, to say what it cannot.

use quadrille_vm::{FileId, MemoryMap, SourceFile, Span, Type};
use rustc_hash::{FxHashMap, FxHashSet};

use super::scan::bare;
use super::spelling::{Op, simplified};
use super::step::Term;
use super::{Fallible, refuse};
use crate::formats::quad::parser::parse;
use crate::formats::quad::reader::Reader;
use crate::formats::quad::syntax::{Cell, Declaration, Holds, Section, Word};
use crate::front::quote;

/// Those that a dump takes. Any other makes the file a listing.
const TAKEN: [&str; 9] = [
    ".ops",
    ".first-quad",
    ".first-temp",
    ".function",
    ".main",
    ".var",
    ".const",
    ".map",
    ".addresses",
];

pub fn is_declaration(line: &str) -> bool {
    line.strip_prefix('.').is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_alphabetic()))
}

fn directive(line: &str) -> Option<&str> {
    line.split([' ', '\t', ',', ';']).find(|word| !word.is_empty()).filter(|it| is_declaration(it))
}

/// Whether `text` has no declaration that only a listing can have.
pub fn is_possible(text: &str) -> bool {
    text.lines().filter_map(directive).all(|word| TAKEN.contains(&word))
}

/// A team's own numbers and names for operators.
#[derive(Default)]
pub struct Opcodes(FxHashMap<String, Op>);

impl Opcodes {
    pub fn operator(&self, word: &str) -> Option<Op> {
        let own = (!self.0.is_empty()).then(|| self.0.get(&simplified(word))).flatten();
        own.copied().or_else(|| Op::spelled(word))
    }

    /// ".ops" { OPERATOR | NUMBER | "_" | NAME "=" OPERATOR }
    ///
    /// As in an enum, operators count on from the last number, or from 0.
    fn declare(&mut self, line: Word) -> Fallible {
        let mut next = 0u64;
        let words = line.text.split(|c: char| c.is_whitespace() || ",[]".contains(c));
        for word in words.filter(|word| !word.is_empty()).skip(1).map(bare) {
            if let Ok(number) = word.parse::<u32>() {
                next = number.into();
                continue;
            }
            let own =
                word.split_once('=').filter(|(name, _)| name.starts_with(char::is_alphanumeric));
            let (name, ours) =
                own.map_or((next.to_string(), word), |(name, ours)| (simplified(name), ours));
            next += u64::from(own.is_none());
            if let Some(op) = Op::spelled(ours) {
                self.0.insert(name, op);
            } else if word != "_" {
                let help = "name each operator as `emit quads` does, and write `_` for one that the quads do not use";
                return refuse(line.span, format!("unknown operator {}", quote(ours)), help);
            }
        }
        Ok(())
    }
}

/// A variable or a parameter.
#[derive(Clone)]
pub struct Declared {
    /// As the quads write it: a name or an address.
    pub word: String,
    pub name: String,
    pub ty: Option<Type>,
    pub size: u32,
}

impl Declared {
    fn new(cell: &Cell, address: Option<Word>, holds: Option<Holds>) -> Declared {
        Declared {
            word: address.unwrap_or(cell.word).text.trim_start_matches('@').to_owned(),
            name: cell.word.text.trim_start_matches('@').to_owned(),
            ty: holds.map(|(Holds::Value(ty) | Holds::Reference(ty))| ty),
            size: cell.subscripts.iter().fold(1, |all, &size| size.saturating_mul(all)).max(1),
        }
    }
}

pub struct GivenFunction {
    pub name: String,
    pub span: Span,
    pub parameters: Option<Vec<Declared>>,
    pub locals: Vec<Declared>,
}

#[derive(Default)]
pub struct Given {
    pub opcodes: Opcodes,
    /// The map that the program will have.
    pub map: MemoryMap,
    /// Whether that is the map of the dump's addresses.
    pub has_map: bool,
    pub first_quad: Option<u32>,
    pub globals: FxHashMap<String, Declared>,
    /// What the dump's own table of variables says of an address, in whichever scope.
    pub listed: FxHashMap<String, Declared>,
    pub functions: Vec<GivenFunction>,
    pub constants: Vec<(u32, Term)>,
    /// Where `.main` stands.
    pub main: Option<Span>,
}

impl Given {
    pub fn read(file: &SourceFile, map: MemoryMap) -> Fallible<Given> {
        let mut given = Given::default();
        // The listing's parser reads the declarations, in a copy where all else is blank.
        let mut copy = String::new();
        for line in file.text().split_inclusive('\n') {
            let span = Span::new(FileId(0), copy.len()..copy.len() + line.trim_end().len());
            let word = directive(line.trim_end());
            match word {
                Some(".ops") => given.opcodes.declare(Word { text: line, span })?,
                Some(".main") => given.main = Some(span),
                _ => {}
            }
            let end = copy.len() + line.len();
            if word.is_some_and(|word| word != ".ops") {
                copy += line.trim_end_matches([',', ';', '\n']);
            }
            copy.extend(std::iter::repeat_n('\n', usize::from(copy.len() < end)));
            copy.extend(std::iter::repeat_n(' ', end - copy.len()));
        }
        let first_error = |errors: Vec<_>| errors.into_iter().next().map(Box::new);
        let listing = parse(FileId(0), &copy).map_err(|mut errors| errors.swap_remove(0))?;
        let (header, mut reader) = (&listing.header, Reader::new(file, map));
        reader.declare_map(header);
        reader.problems.merge(listing.problems);
        first_error(reader.problems.finish()).map_or(Ok(()), Err)?;

        given.map = reader.program.map;
        given.map.first_temp = header.first_temp.unwrap_or(map.first_temp);
        given.has_map = map.is_strict() || header.map.is_some() || header.bare_addresses;
        given.first_quad = header.first_quad;
        let numbers = header.constants.iter().map(|(address, ty, value)| {
            let value = value.text.parse().map(|it: quadrille_vm::Value| it.converted(*ty));
            (address, value.map_or(Term::Unused, Term::Value))
        });
        let texts =
            header.strings.iter().map(|(address, text)| (address, Term::Text(text.clone())));
        for (address, term) in numbers.chain(texts) {
            match (address.text.trim_start_matches('@').parse(), term) {
                (Ok(address), term) if term != Term::Unused => {
                    given.constants.push((address, term))
                }
                _ => {
                    let help = "write it as in `.const 8000 int 5`";
                    return refuse(address.span, "this is not a constant", help);
                }
            }
        }
        listing.sections.iter().try_for_each(|section| given.add(section))?;
        Ok(given)
    }

    fn add(&mut self, section: &Section) -> Fallible {
        let variables =
            section.declarations.iter().filter_map(|(declaration, _)| match declaration {
                Declaration::Variable { address, holds, name, .. } => {
                    Some(Declared::new(name, *address, Some(*holds)))
                }
                _ => None,
            });
        let Some(name) = section.function else {
            self.globals.extend(variables.map(|it| (it.word.clone(), it)));
            return Ok(());
        };
        let mut seen = FxHashSet::default();
        for (_, Cell { word, .. }) in section.signature.iter().flat_map(|it| &it.parameters) {
            if !seen.insert(word.text.trim_start_matches('@')) {
                let message =
                    format!("{} has two parameters {}", quote(name.text), quote(word.text));
                return refuse(word.span, message, "give each a name or an address of its own");
            }
        }
        let parameters = section.signature.as_ref().map(|signature| {
            signature
                .parameters
                .iter()
                .map(|(holds, cell)| Declared::new(cell, None, *holds))
                .collect()
        });
        let (name, span) = (name.text.to_owned(), name.span);
        self.functions.push(GivenFunction { name, span, parameters, locals: variables.collect() });
        Ok(())
    }
}
