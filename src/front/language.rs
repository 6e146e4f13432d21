//! What a language's folder provides, and what follows from that for any language.

use std::fmt::Debug;

use quadrille_vm::{FileId, TokenClass};

use super::check::{Cube, Names};
use super::kit::Parsed;
use super::stages::Tokens;
use super::{Goal, Lexeme, Outline, syntax};
use crate::text::Diagnostic;

/// A source language's front end, in terms that every language shares.
pub(crate) trait Language: Debug + Send + Sync {
    /// Whether `text` opens as a program of this language does.
    fn opens(&self, text: &str) -> bool;

    /// Its reserved words.
    fn keywords(&self) -> &'static [&'static str];

    /// The names that it knows without a declaration, or offers to declare.
    fn built_in_names(&self) -> Vec<&'static str> {
        Vec::new()
    }

    /// The words that can add to a statement that looks finished, such as `else`.
    fn continuations(&self) -> &'static [&'static str];

    /// The tokens of `text`, comments included, and its lexical errors.
    fn tokens(&self, file: FileId, text: &str) -> (Vec<Lexeme>, Vec<Diagnostic>);

    /// Whether `text` ends inside a block, a comment or a string that may go on, or after a head
    /// whose body would pass for an entry of its own.
    fn is_unclosed(&self, text: &str) -> bool;

    /// Whether `text` has the form of a program, yet as an entry would only declare its functions.
    fn is_unmarked_program(&self, _text: &str) -> bool {
        false
    }

    fn parse(&self, file: FileId, text: &str, goal: Goal) -> Parsed<Box<dyn Tree>>;

    /// Its way to the typed tree; none for a language without types.
    fn typed(&'static self) -> Option<&'static dyn TypedLanguage>;
}

/// A language that goes through the shared checker.
pub(crate) trait TypedLanguage: Language {
    /// The first stage, which leads to the others. `names` are those declared so far.
    fn lex<'s>(&self, names: &Names, file: FileId, text: &'s str, goal: Goal) -> Tokens<'s>;

    /// Its semantic cube, in the edition and the words of `program`, which may be empty.
    fn cube(&self, program: &str) -> Cube;
}

/// What a parser builds.
pub(crate) trait Tree {
    fn outline(&self, text: &str) -> Outline;

    /// As JSON: in its course's form, if the course has one.
    fn json(&self, text: &str) -> String {
        self.outline(text).json()
    }

    /// Whether an entry with this tree is most likely not all typed yet, though it parses.
    fn awaits_more(&self) -> bool {
        false
    }
}

impl Tree for syntax::Program {
    fn outline(&self, text: &str) -> Outline {
        Outline::new(self, text)
    }
}

impl<T: Tree + 'static> Parsed<T> {
    /// The same outcome, as [`Language::parse`] gives it.
    pub fn boxed(self) -> Parsed<Box<dyn Tree>> {
        let Parsed { program, problems, recovery, ends_early } = self;
        Parsed { program: Box::new(program), problems, recovery, ends_early }
    }
}

impl dyn Language {
    /// The syntax of a program, or its lexical and syntax errors. Names and types are not checked.
    pub fn outline(&self, file: FileId, text: &str) -> Result<Outline, Vec<Diagnostic>> {
        Ok(self.parse(file, text, Goal::Program).into_tree()?.outline(text))
    }

    /// The syntax of a REPL entry, or its lexical and syntax errors.
    pub fn entry_outline(&self, text: &str) -> Result<Outline, Vec<Diagnostic>> {
        Ok(self.parse_entry(text).into_tree()?.outline(text))
    }

    /// The syntax of a program as JSON, or its lexical and syntax errors.
    pub fn json(&self, file: FileId, text: &str) -> Result<String, Vec<Diagnostic>> {
        Ok(self.parse(file, text, Goal::Program).into_tree()?.json(text))
    }

    /// How many lexical and syntax errors `text` has, as a program.
    pub fn count_syntax_errors(&self, text: &str) -> usize {
        self.parse(FileId::default(), text, Goal::Program).problems.error_count()
    }

    /// Whether a REPL entry waits for more lines. One with an open brace does even if it has an
    /// error, so that the rest of its block is not taken for new entries.
    pub fn is_unfinished(&self, entry: &str) -> bool {
        if self.is_unclosed(entry) {
            return true;
        }
        let parsed = self.parse_entry(entry);
        parsed.ends_early || parsed.into_tree().is_ok_and(|tree| tree.awaits_more())
    }

    /// Whether a finished entry could take one more part, such as an `else`.
    pub fn could_be_continued(&self, entry: &str) -> bool {
        let takes = |word: &&str| self.parse_entry(&format!("{entry}\n{word}")).ends_early;
        self.continuations().iter().any(takes)
    }

    /// Whether `entry` has a syntax error and no end, so that a block after it would be its body.
    pub fn is_broken_head(&self, entry: &str) -> bool {
        let last = self.words(entry).last().copied();
        !matches!(last, None | Some(";" | "}"))
            && self.parse_entry(entry).problems.error_count() > 0
    }

    /// Whether `text` starts as a body does, after any word such as `then`.
    pub fn opens_block(&self, text: &str) -> bool {
        match self.words(text)[..] {
            ["{" | "[", ..] => true,
            [word, "{", ..] => self.keywords().contains(&word),
            _ => false,
        }
    }

    /// Whether `text` starts with one of the [`Language::continuations`].
    pub fn continues_entry(&self, text: &str) -> bool {
        self.words(text).first().is_some_and(|first| self.continuations().contains(first))
    }

    /// The text of each token that is no comment.
    fn words<'t>(&self, text: &'t str) -> Vec<&'t str> {
        let (lexemes, _) = self.tokens(FileId::default(), text);
        let code = lexemes.iter().filter(|lexeme| lexeme.class != TokenClass::Comment);
        code.map(|lexeme| &text[lexeme.span.range()]).collect()
    }

    fn parse_entry(&self, text: &str) -> Parsed<Box<dyn Tree>> {
        self.parse(FileId::default(), text, Goal::Entry)
    }
}
