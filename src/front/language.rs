//! The languages, and what can be said about a text without checking it.

use quadrille_vm::FileId;

use super::kit::{Parsed, first_word};
use super::tds::{Edition, Mode, Style};
use super::{Goal, Lexeme, Outline, ferlu, tds};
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
}

/// Which front end serves a language.
pub(super) enum Family {
    FerLu,
    Tds(Edition),
}

impl Language {
    pub(super) fn family(self) -> Family {
        match self {
            Language::FerLu => Family::FerLu,
            Language::Tds => Family::Tds(Edition::Any),
            Language::Tds22 => Family::Tds(Edition::Tds22),
            Language::Tds24 => Family::Tds(Edition::Tds24),
        }
    }

    /// The language of a program, told by its first word.
    pub fn recognise(text: &str) -> Option<Language> {
        if matches!(first_word::<ferlu::Tok>(text), Some("programa" | "Programa")) {
            return Some(Language::FerLu);
        }
        matches!(first_word::<tds::Tok>(text), Some("program" | "Program")).then_some(Language::Tds)
    }

    /// Its reserved words.
    pub fn keywords(self) -> &'static [&'static str] {
        match self.family() {
            Family::FerLu => ferlu::KEYWORDS,
            Family::Tds(edition) => edition.keywords(),
        }
    }

    /// The tokens of `text`, comments included, and its lexical errors.
    pub fn tokens(self, file: FileId, text: &str) -> (Vec<Lexeme>, Vec<Diagnostic>) {
        match self.family() {
            Family::FerLu => ferlu::lex(file, text).into_lexemes(),
            Family::Tds(edition) => tds::lex(file, text, edition).into_lexemes(),
        }
    }

    /// The syntax of a program, or its lexical and syntax errors. Names and types are not checked.
    pub fn outline(self, file: FileId, text: &str) -> Result<Outline, Vec<Diagnostic>> {
        let parsed = self.parse(file, text, Goal::Program);
        if parsed.problems.error_count() > 0 {
            return Err(parsed.problems.finish());
        }
        Ok(Outline::new(&parsed.program, text))
    }

    /// Whether a REPL entry waits for more lines. One with an open brace does even if it has an
    /// error, so that the rest of its block is not taken for new entries.
    pub fn is_unfinished(self, entry: &str) -> bool {
        let file = FileId::default();
        let is_open = match self.family() {
            Family::FerLu => ferlu::lex(file, entry).brace_balance() > 0,
            Family::Tds(edition) => {
                let lexed = tds::lex(file, entry, edition);
                lexed.brace_balance() > 0 || tds::ends_in_comment(&lexed)
            }
        };
        is_open || self.parse(file, entry, Goal::Entry).ends_early
    }

    fn parse(self, file: FileId, text: &str, goal: Goal) -> Parsed {
        match self.family() {
            Family::FerLu => ferlu::parse(ferlu::lex(file, text), goal),
            Family::Tds(edition) => {
                let lexed = tds::lex(file, text, edition);
                let mode = Mode::of(edition, &lexed, Style::Course);
                tds::parse(lexed, mode, goal)
            }
        }
    }
}
