//! The languages, and what can be said about a text without checking it.

use quadrille_vm::{FileId, TokenClass};

use super::kit::{Parsed, first_word};
use super::tds::{Edition, Mode, Style};
use super::{Goal, Lexeme, Outline, ferlu, flecha, slp, syntax, tds};
use crate::text::Diagnostic;

/// A source language.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Language {
    /// FerLu.
    FerLu,
    /// TDS, in any edition's spelling.
    Tds,
    /// TDS, strictly as in the 2022 report.
    Tds22,
    /// TDS, strictly as in the 2024 specification.
    Tds24,
    /// SimpLanPlus.
    SimpLanPlus,
    /// Flecha.
    Flecha,
}

/// Which front end serves a language.
pub(super) enum Family {
    /// One of those that share a syntax tree and a checker.
    Typed(Typed),
    Flecha,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Typed {
    FerLu,
    Tds(Edition),
    SimpLanPlus,
}

impl Language {
    pub(super) fn family(self) -> Family {
        match self {
            Language::FerLu => Family::Typed(Typed::FerLu),
            Language::Tds => Family::Typed(Typed::Tds(Edition::Any)),
            Language::Tds22 => Family::Typed(Typed::Tds(Edition::Tds22)),
            Language::Tds24 => Family::Typed(Typed::Tds(Edition::Tds24)),
            Language::SimpLanPlus => Family::Typed(Typed::SimpLanPlus),
            Language::Flecha => Family::Flecha,
        }
    }

    /// The language of a program, told by its first word.
    pub fn recognise(text: &str) -> Option<Language> {
        if matches!(first_word::<ferlu::Tok>(text), Some("programa" | "Programa")) {
            return Some(Language::FerLu);
        }
        if first_word::<slp::Tok>(text) == Some("{") {
            return Some(Language::SimpLanPlus);
        }
        if first_word::<flecha::Tok>(text) == Some("def") {
            return Some(Language::Flecha);
        }
        matches!(first_word::<tds::Tok>(text), Some("program" | "Program")).then_some(Language::Tds)
    }

    /// Its reserved words.
    pub fn keywords(self) -> &'static [&'static str] {
        match self.family() {
            Family::Typed(Typed::FerLu) => ferlu::KEYWORDS,
            Family::Typed(Typed::Tds(edition)) => edition.keywords(),
            Family::Typed(Typed::SimpLanPlus) => slp::KEYWORDS,
            Family::Flecha => flecha::KEYWORDS,
        }
    }

    /// The tokens of `text`, comments included, and its lexical errors.
    pub fn tokens(self, file: FileId, text: &str) -> (Vec<Lexeme>, Vec<Diagnostic>) {
        match self.family() {
            Family::Typed(Typed::FerLu) => ferlu::lex(file, text).into_lexemes(),
            Family::Typed(Typed::Tds(edition)) => tds::lex(file, text, edition).into_lexemes(),
            Family::Typed(Typed::SimpLanPlus) => slp::lex(file, text).into_lexemes(),
            Family::Flecha => flecha::lex(file, text).into_lexemes(),
        }
    }

    /// The syntax of a program, or its lexical and syntax errors. Names and types are not checked.
    pub fn outline(self, file: FileId, text: &str) -> Result<Outline, Vec<Diagnostic>> {
        Ok(self.parse(file, text, Goal::Program).into_tree()?.outline(text))
    }

    /// The same for a REPL entry.
    pub fn entry_outline(self, text: &str) -> Result<Outline, Vec<Diagnostic>> {
        Ok(self.parse(FileId::default(), text, Goal::Entry).into_tree()?.outline(text))
    }

    /// The syntax of a program as JSON: in its course's form, if the course has one.
    pub fn json(self, file: FileId, text: &str) -> Result<String, Vec<Diagnostic>> {
        Ok(match self.parse(file, text, Goal::Program).into_tree()? {
            Tree::Flecha(unit) => flecha::json(&unit),
            tree => tree.outline(text).json(),
        })
    }

    /// The shared syntax tree of a program; none if it has errors, or a tree of another kind.
    pub(crate) fn syntax(self, file: FileId, text: &str) -> Option<syntax::Program> {
        match self.parse(file, text, Goal::Program).into_tree() {
            Ok(Tree::Typed(program)) => Some(program),
            _ => None,
        }
    }

    /// Whether the two are the same language, strict or not.
    pub fn is_edition_of(self, other: Language) -> bool {
        self == other
            || matches!(
                (self.family(), other.family()),
                (Family::Typed(Typed::Tds(_)), Family::Typed(Typed::Tds(_)))
            )
    }

    /// Whether a REPL entry waits for more lines. One with an open brace does even if it has an
    /// error, so that the rest of its block is not taken for new entries.
    pub fn is_unfinished(self, entry: &str) -> bool {
        let file = FileId::default();
        let in_token = match self.family() {
            Family::Typed(Typed::FerLu) => false,
            Family::Typed(Typed::Tds(edition)) => tds::lex(file, entry, edition).ends_in_comment(),
            Family::Typed(Typed::SimpLanPlus) => slp::lex(file, entry).ends_in_comment(),
            Family::Flecha => flecha::ends_in_string(&flecha::lex(file, entry)),
        };
        if in_token || self.open_braces(entry) > 0 {
            return true;
        }
        let parsed = self.parse(file, entry, Goal::Entry);
        parsed.ends_early
            || matches!(parsed.into_tree(), Ok(Tree::Flecha(unit)) if unit.awaits_branch())
    }

    /// How many blocks `text` leaves open: braces, or parentheses where there are no braces.
    pub fn open_braces(self, text: &str) -> usize {
        let balance = match self.family() {
            Family::Typed(Typed::FerLu) => ferlu::lex(FileId::default(), text).brace_balance(),
            Family::Typed(Typed::Tds(edition)) => {
                tds::lex(FileId::default(), text, edition).brace_balance()
            }
            Family::Typed(Typed::SimpLanPlus) => slp::lex(FileId::default(), text).brace_balance(),
            Family::Flecha => flecha::lex(FileId::default(), text).balance("(", ")"),
        };
        balance.try_into().unwrap_or_default()
    }

    /// The word that can add to a statement that looks finished.
    fn continuation(self) -> &'static str {
        match self.family() {
            Family::Typed(Typed::FerLu) => "sino",
            Family::Typed(Typed::Tds(_)) | Family::Typed(Typed::SimpLanPlus) => "else",
            Family::Flecha => "|",
        }
    }

    /// Whether a finished entry could take that word next.
    pub fn could_be_continued(self, entry: &str) -> bool {
        let longer = format!("{entry}\n{}", self.continuation());
        self.parse(FileId::default(), &longer, Goal::Entry).ends_early
    }

    /// Whether `text` starts with that word.
    pub fn continues_entry(self, text: &str) -> bool {
        let (lexemes, _) = self.tokens(FileId::default(), text);
        let first = lexemes.iter().find(|lexeme| lexeme.class != TokenClass::Comment);
        first.is_some_and(|first| &text[first.span.range()] == self.continuation())
    }

    fn parse(self, file: FileId, text: &str, goal: Goal) -> Parsed<Tree> {
        let parsed = match self.family() {
            Family::Flecha => {
                return flecha::parse(flecha::lex(file, text), goal).map(Tree::Flecha);
            }
            Family::Typed(Typed::FerLu) => ferlu::parse(ferlu::lex(file, text), goal),
            Family::Typed(Typed::SimpLanPlus) => slp::parse(slp::lex(file, text), goal),
            Family::Typed(Typed::Tds(edition)) => {
                let lexed = tds::lex(file, text, edition);
                let mode = Mode::of(edition, &lexed, Style::Course);
                tds::parse(lexed, mode, goal)
            }
        };
        parsed.map(Tree::Typed)
    }
}

/// What a parser builds.
enum Tree {
    Typed(syntax::Program),
    Flecha(flecha::tree::Unit),
}

impl Tree {
    fn outline(&self, text: &str) -> Outline {
        match self {
            Tree::Typed(program) => Outline::new(program, text),
            Tree::Flecha(unit) => flecha::outline(unit, text),
        }
    }
}
