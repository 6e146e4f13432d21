//! The parser's place among the tokens, and the steps that move it.

use quadrille_vm::{Span, TokenClass, excerpt};

use super::lookalikes::Spellings;
use super::{Kind, Lexed, NESTING_LIMIT, Problems, Recovery, Token, did_you_mean};
use crate::front::syntax::{Name, Program};
use crate::text::Diagnostic;

/// A syntax error that has been reported.
#[derive(Debug)]
pub struct Failed;

/// What a grammar rule gives.
pub type Parse<T> = Result<T, Failed>;

/// What a parser leaves for the checker.
pub struct Parsed<Tree = Program> {
    /// All that could be understood.
    pub program: Tree,
    /// The lexical and syntax errors.
    pub problems: Problems,
    pub recovery: Recovery,
    /// Whether the first thing wrong is that the text ends.
    pub ends_early: bool,
}

impl<Tree> Parsed<Tree> {
    /// The tree, unless the text has errors.
    pub fn into_tree(self) -> Result<Tree, Vec<Diagnostic>> {
        if self.problems.error_count() > 0 { Err(self.problems.finish()) } else { Ok(self.program) }
    }
}

/// A cursor over tokens. Each language adds its grammar rules as methods; `S` is what they share.
///
/// Punctuation and keywords of one spelling are named by their text: `self.expect(")")`.
pub struct Parser<'s, K, S = ()> {
    pub state: S,
    /// Whether the text is a REPL entry, whose last `;` is optional.
    pub is_entry: bool,
    pub(super) text: &'s str,
    pub(super) spellings: Spellings,
    /// Without comments, and ending in [`Kind::END`].
    pub(super) tokens: Vec<Token<K>>,
    pub(super) position: usize,
    pub(super) keywords: &'static [&'static str],
    pub(super) problems: Problems,
    pub(super) recovery: Recovery,
    /// The position of the last syntax error: a second one there would follow from it.
    pub(super) quiet_at: Option<usize>,
    /// How many more `{` the text has than `}`, less those accounted for.
    pub(super) brace_balance: isize,
    /// Whether an error may have put the braces out of step.
    pub(super) lost_brace: bool,
    depth: usize,
    pub(super) ends_early: bool,
}

impl<'s, K: Kind, S> Parser<'s, K, S> {
    /// Starts at the first token. `keywords` are offered for misspelt words.
    pub fn new(lexed: Lexed<'s, K>, keywords: &'static [&'static str], state: S) -> Self {
        let brace_balance = lexed.brace_balance();
        let Lexed { file, text, mut tokens, problems, spellings } = lexed;
        tokens.retain(|token| token.kind.class() != TokenClass::Comment);
        let end = tokens.last().map_or(0, |last| last.span.end as usize);
        tokens.push(Token { kind: K::END, span: Span::new(file, end..end) });
        Parser {
            state,
            is_entry: false,
            text,
            spellings,
            tokens,
            position: 0,
            keywords,
            problems,
            recovery: Recovery::default(),
            quiet_at: None,
            brace_balance,
            lost_brace: false,
            depth: 0,
            ends_early: false,
        }
    }

    pub fn finish<Tree>(self, program: Tree) -> Parsed<Tree> {
        let Parser { problems, recovery, ends_early, .. } = self;
        Parsed { program, problems, recovery, ends_early }
    }

    /// The token `ahead` places after the next.
    pub fn peek(&self, ahead: usize) -> Token<K> {
        self.tokens[(self.position + ahead).min(self.tokens.len() - 1)]
    }

    /// The kind of the next token.
    pub fn kind(&self) -> K {
        self.peek(0).kind
    }

    /// The span of the next token.
    pub fn span(&self) -> Span {
        self.peek(0).span
    }

    /// The span of the token just taken.
    pub fn previous(&self) -> Span {
        self.tokens[self.position.saturating_sub(1)].span
    }

    /// From `start` to the token just taken.
    pub fn since(&self, start: Span) -> Span {
        start.to(self.previous())
    }

    /// The text at `span`; for a token that holds a look-alike, as it was meant.
    pub fn slice(&self, span: Span) -> &str {
        self.spellings.of(self.text, span)
    }

    /// The text at `span`, exactly as it was typed.
    pub fn source(&self, span: Span) -> &'s str {
        &self.text[span.range()]
    }

    pub fn at(&self, text: &str) -> bool {
        self.slice(self.span()) == text
    }

    pub fn at_end(&self) -> bool {
        self.kind() == K::END
    }

    /// Whether the next token is the first of its line.
    pub fn at_line_start(&self) -> bool {
        let gap = self.previous().end as usize..self.span().start as usize;
        self.text.get(gap).is_some_and(|gap| gap.contains('\n'))
    }

    /// Takes the next token, whatever it is.
    pub fn bump(&mut self) -> Span {
        let span = self.span();
        self.position += usize::from(!self.at_end());
        span
    }

    /// Takes the next token if it is `text`.
    pub fn eat(&mut self, text: &str) -> bool {
        let found = self.at(text);
        self.position += usize::from(found);
        found
    }

    pub fn expect(&mut self, text: &str) -> Parse<Span> {
        if self.at(text) {
            return Ok(self.bump());
        }
        let help = did_you_mean(self.slice(self.span()), [text].into_iter());
        self.fail(self.unexpected(&format!("`{text}`")).maybe_help(help))
    }

    pub fn name(&mut self) -> Parse<Name> {
        match self.kind().class() {
            TokenClass::Name => {
                let span = self.bump();
                Ok(Name { text: self.slice(span).to_owned(), span })
            }
            TokenClass::Keyword | TokenClass::Type => {
                let help = format!("`{}` is a reserved word", self.slice(self.span()));
                self.fail(self.unexpected("a name").help(help))
            }
            _ => self.expected("a name"),
        }
    }

    /// The error for finding the next token where `wanted` should be.
    pub fn unexpected(&self, wanted: &str) -> Diagnostic {
        if self.at_end() {
            let message = format!("expected {wanted}, found the end of the text");
            return Diagnostic::error(self.previous(), message).label("the text ends after this");
        }
        let found = excerpt(self.slice(self.span()), 40);
        Diagnostic::error(self.span(), format!("expected {wanted}, found `{found}`"))
            .label(format!("expected {wanted}"))
    }

    /// Gives up the rule, since the next token is not `wanted`.
    pub fn expected<T>(&mut self, wanted: &str) -> Parse<T> {
        self.fail(self.unexpected(wanted))
    }

    /// Gives up the rule with `error`.
    pub fn fail<T>(&mut self, error: Diagnostic) -> Parse<T> {
        self.syntax_error(error);
        Err(Failed)
    }

    /// Reports that the next token cannot continue the program, unless that follows from an
    /// error already reported.
    pub fn syntax_error(&mut self, error: Diagnostic) {
        if self.quiet_at != Some(self.position) && self.kind() != K::ERROR {
            self.ends_early |= self.at_end() && self.problems.error_count() == 0;
            self.report(error);
        }
        self.quiet_at = Some(self.position);
    }

    /// Reports something that leaves the parser in no doubt about where it is.
    pub fn report(&mut self, diagnostic: Diagnostic) {
        if !self.recovery.abandoned {
            self.problems.report(diagnostic);
        }
    }

    /// Runs `rule` one level deeper. Past the limit, the rest of the text is abandoned.
    pub fn nested<T>(&mut self, rule: impl FnOnce(&mut Self) -> Parse<T>) -> Parse<T> {
        if self.depth == NESTING_LIMIT {
            let message = format!("nesting is deeper than the limit of {NESTING_LIMIT} levels");
            let help = "move the inner part to a function or a variable of its own";
            self.report(Diagnostic::error(self.span(), message).help(help));
            self.recovery.abandoned = true;
            self.position = self.tokens.len() - 1;
            return Err(Failed);
        }
        self.depth += 1;
        let result = rule(self);
        self.depth -= 1;
        result
    }
}
