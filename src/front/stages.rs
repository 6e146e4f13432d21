//! A text on its way through a typed language's front end.
//!
//! Each language has tokens of its own type. These wrappers hide that type, by keeping with each
//! result the language's function for the next stage, so that one driver serves them all.

use super::Checked;
use super::check::Names;
use super::kit::Parsed;

/// A text that has been split into tokens.
pub(crate) struct Tokens<'s>(Box<dyn FnOnce() -> SyntaxTree<'s> + 's>);

/// A text that has been parsed.
pub(crate) struct SyntaxTree<'s> {
    parsed: Parsed,
    check: Box<CheckFn<'s>>,
}

type CheckFn<'s> = dyn FnOnce(&mut Names, Parsed) -> Checked + 's;

impl<'s> Tokens<'s> {
    /// What a lexer gave, with the parser and the checker that go with it.
    pub(super) fn new<Lexed: 's>(
        lexed: Lexed,
        parse: impl FnOnce(Lexed) -> Parsed + 's,
        check: impl FnOnce(&mut Names, Parsed) -> Checked + 's,
    ) -> Tokens<'s> {
        Tokens(Box::new(move || SyntaxTree { parsed: parse(lexed), check: Box::new(check) }))
    }

    pub fn parse(self) -> SyntaxTree<'s> {
        (self.0)()
    }
}

impl SyntaxTree<'_> {
    /// Adds what the text declares to `names`.
    pub(super) fn check(self, names: &mut Names) -> Checked {
        (self.check)(names, self.parsed)
    }
}
