//! The languages, and what can be said about a text without checking it.

use quadrille_vm::{FileId, TokenClass};

use super::grammar::{Grammar, Tree};
use super::tds::Edition;
use super::{Goal, Lexeme, Outline, ferlu, flecha, slp, syntax};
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

impl Language {
    fn grammar(self) -> &'static dyn Grammar {
        match self {
            Language::FerLu => &ferlu::FerLu,
            Language::Tds => &Edition::Any,
            Language::Tds22 => &Edition::Tds22,
            Language::Tds24 => &Edition::Tds24,
            Language::SimpLanPlus => &slp::SimpLanPlus,
            Language::Flecha => &flecha::Flecha,
        }
    }

    /// The language of a program, told by its first word.
    pub fn recognise(text: &str) -> Option<Language> {
        let languages = [Language::FerLu, Language::SimpLanPlus, Language::Flecha, Language::Tds];
        languages.into_iter().find(|language| language.grammar().opens(text))
    }

    /// Its reserved words.
    pub fn keywords(self) -> &'static [&'static str] {
        self.grammar().keywords()
    }

    /// The tokens of `text`, comments included, and its lexical errors.
    pub fn tokens(self, file: FileId, text: &str) -> (Vec<Lexeme>, Vec<Diagnostic>) {
        self.grammar().tokens(file, text)
    }

    /// The syntax of a program, or its lexical and syntax errors. Names and types are not checked.
    pub fn outline(self, file: FileId, text: &str) -> Result<Outline, Vec<Diagnostic>> {
        Ok(self.grammar().parse(file, text, Goal::Program).into_tree()?.outline(text))
    }

    /// The same for a REPL entry.
    pub fn entry_outline(self, text: &str) -> Result<Outline, Vec<Diagnostic>> {
        Ok(self.grammar().parse(FileId::default(), text, Goal::Entry).into_tree()?.outline(text))
    }

    /// The syntax of a program as JSON: in its course's form, if the course has one.
    pub fn json(self, file: FileId, text: &str) -> Result<String, Vec<Diagnostic>> {
        Ok(match self.grammar().parse(file, text, Goal::Program).into_tree()? {
            Tree::Flecha(unit) => flecha::json(&unit),
            tree => tree.outline(text).json(),
        })
    }

    /// The shared syntax tree of a program; none if it has errors, or a tree of another kind.
    pub(crate) fn syntax(self, file: FileId, text: &str) -> Option<syntax::Program> {
        match self.grammar().parse(file, text, Goal::Program).into_tree() {
            Ok(Tree::Typed(program)) => Some(program),
            _ => None,
        }
    }

    /// Whether the two are the same language, strict or not.
    pub fn is_edition_of(self, other: Language) -> bool {
        let is_tds =
            |language| matches!(language, Language::Tds | Language::Tds22 | Language::Tds24);
        self == other || is_tds(self) && is_tds(other)
    }

    /// Whether a REPL entry waits for more lines. One with an open brace does even if it has an
    /// error, so that the rest of its block is not taken for new entries.
    pub fn is_unfinished(self, entry: &str) -> bool {
        let unclosed = self.grammar().unclosed(entry);
        if unclosed.token || unclosed.blocks > 0 {
            return true;
        }
        let parsed = self.grammar().parse(FileId::default(), entry, Goal::Entry);
        parsed.ends_early
            || matches!(parsed.into_tree(), Ok(Tree::Flecha(unit)) if unit.awaits_branch())
    }

    /// Whether a finished entry could take one more part, such as an `else`.
    pub fn could_be_continued(self, entry: &str) -> bool {
        let longer = format!("{entry}\n{}", self.grammar().continuation());
        self.grammar().parse(FileId::default(), &longer, Goal::Entry).ends_early
    }

    /// Whether `text` starts as such a part does.
    pub fn continues_entry(self, text: &str) -> bool {
        let (lexemes, _) = self.tokens(FileId::default(), text);
        let first = lexemes.iter().find(|lexeme| lexeme.class != TokenClass::Comment);
        first.is_some_and(|first| &text[first.span.range()] == self.grammar().continuation())
    }
}
