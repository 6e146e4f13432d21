//! The languages, and what can be said about a text without checking it.

use quadrille_vm::{FileId, TokenClass};

use super::kit::{Parsed, first_word};
use super::tds::{Edition, Mode, Style};
use super::{Goal, Lexeme, Outline, ferlu, slp, syntax, tds};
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
}

/// Which front end serves a language.
pub(super) enum Family {
    FerLu,
    Tds(Edition),
    SimpLanPlus,
}

impl Language {
    pub(super) fn family(self) -> Family {
        match self {
            Language::FerLu => Family::FerLu,
            Language::Tds => Family::Tds(Edition::Any),
            Language::Tds22 => Family::Tds(Edition::Tds22),
            Language::Tds24 => Family::Tds(Edition::Tds24),
            Language::SimpLanPlus => Family::SimpLanPlus,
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
        matches!(first_word::<tds::Tok>(text), Some("program" | "Program")).then_some(Language::Tds)
    }

    /// Its reserved words.
    pub fn keywords(self) -> &'static [&'static str] {
        match self.family() {
            Family::FerLu => ferlu::KEYWORDS,
            Family::Tds(edition) => edition.keywords(),
            Family::SimpLanPlus => slp::KEYWORDS,
        }
    }

    /// The tokens of `text`, comments included, and its lexical errors.
    pub fn tokens(self, file: FileId, text: &str) -> (Vec<Lexeme>, Vec<Diagnostic>) {
        match self.family() {
            Family::FerLu => ferlu::lex(file, text).into_lexemes(),
            Family::Tds(edition) => tds::lex(file, text, edition).into_lexemes(),
            Family::SimpLanPlus => slp::lex(file, text).into_lexemes(),
        }
    }

    /// The syntax of a program, or its lexical and syntax errors. Names and types are not checked.
    pub fn outline(self, file: FileId, text: &str) -> Result<Outline, Vec<Diagnostic>> {
        Ok(Outline::new(&self.syntax(file, text)?, text))
    }

    /// The same for a REPL entry.
    pub fn entry_outline(self, text: &str) -> Result<Outline, Vec<Diagnostic>> {
        Ok(Outline::new(&self.syntax_as(FileId::default(), text, Goal::Entry)?, text))
    }

    /// The syntax tree of a program, or its lexical and syntax errors.
    pub(crate) fn syntax(
        self,
        file: FileId,
        text: &str,
    ) -> Result<syntax::Program, Vec<Diagnostic>> {
        self.syntax_as(file, text, Goal::Program)
    }

    fn syntax_as(
        self,
        file: FileId,
        text: &str,
        goal: Goal,
    ) -> Result<syntax::Program, Vec<Diagnostic>> {
        let parsed = self.parse(file, text, goal);
        if parsed.problems.error_count() > 0 {
            return Err(parsed.problems.finish());
        }
        Ok(parsed.program)
    }

    /// Whether the two are the same language, strict or not.
    pub fn is_edition_of(self, other: Language) -> bool {
        std::mem::discriminant(&self.family()) == std::mem::discriminant(&other.family())
    }

    /// Whether a REPL entry waits for more lines. One with an open brace does even if it has an
    /// error, so that the rest of its block is not taken for new entries.
    pub fn is_unfinished(self, entry: &str) -> bool {
        let file = FileId::default();
        let in_comment = match self.family() {
            Family::FerLu => false,
            Family::Tds(edition) => tds::lex(file, entry, edition).ends_in_comment(),
            Family::SimpLanPlus => slp::lex(file, entry).ends_in_comment(),
        };
        in_comment || self.open_braces(entry) > 0 || self.parse(file, entry, Goal::Entry).ends_early
    }

    /// How many braces `text` leaves open.
    pub fn open_braces(self, text: &str) -> usize {
        let balance = match self.family() {
            Family::FerLu => ferlu::lex(FileId::default(), text).brace_balance(),
            Family::Tds(edition) => tds::lex(FileId::default(), text, edition).brace_balance(),
            Family::SimpLanPlus => slp::lex(FileId::default(), text).brace_balance(),
        };
        balance.try_into().unwrap_or_default()
    }

    /// The word that can add to a statement that looks finished.
    fn continuation(self) -> &'static str {
        match self.family() {
            Family::FerLu => "sino",
            Family::Tds(_) | Family::SimpLanPlus => "else",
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

    fn parse(self, file: FileId, text: &str, goal: Goal) -> Parsed {
        match self.family() {
            Family::FerLu => ferlu::parse(ferlu::lex(file, text), goal),
            Family::SimpLanPlus => slp::parse(slp::lex(file, text), goal),
            Family::Tds(edition) => {
                let lexed = tds::lex(file, text, edition);
                let mode = Mode::of(edition, &lexed, Style::Course);
                tds::parse(lexed, mode, goal)
            }
        }
    }
}
