//! From text to a list of tokens, for any logos token type.

use std::fmt::Debug;

use logos::Logos;
use quadrille_vm::{FileId, Span, TokenClass};

use super::Problems;
use crate::front::Lexeme;
use crate::text::Diagnostic;

/// A language's kinds of token.
pub trait Kind: Copy + Eq + Debug + for<'s> Logos<'s, Source = str, Extras = ()> {
    /// Stands after the last token.
    const END: Self;
    /// Text that is no token. The lexer reports it, so the parser does not.
    const ERROR: Self;
    /// Whether recovery stops at any block, and at a landmark in the middle of a line.
    const RESUMES_EARLY: bool = false;

    fn class(self) -> TokenClass;

    /// Whether a statement or a declaration surely starts here, so that recovery can stop.
    fn is_landmark(self) -> bool;

    /// Whether it carries on a statement that looked complete, as `else` does.
    fn continues_statement(self) -> bool;
}

#[derive(Clone, Copy, Debug)]
pub struct Token<K> {
    pub kind: K,
    pub span: Span,
}

/// A text with its tokens, comments included, and its lexical errors.
pub struct Lexed<'s, K> {
    pub file: FileId,
    pub text: &'s str,
    pub tokens: Vec<Token<K>>,
    pub problems: Problems,
}

impl<'s, K: Kind> Lexed<'s, K> {
    /// Splits `text`. A run of stray characters is one token and one error.
    pub fn new(file: FileId, text: &'s str) -> Self {
        let mut tokens: Vec<Token<K>> = Vec::new();
        let mut problems = Problems::default();
        for (kind, range) in K::lexer(text).spanned() {
            let span = Span::new(file, range);
            match (kind, tokens.last_mut()) {
                (Ok(kind), _) => tokens.push(Token { kind, span }),
                (Err(_), Some(last)) if last.kind == K::ERROR && last.span.end == span.start => {
                    last.span = last.span.to(span);
                }
                (Err(_), _) => {
                    problems.report(stray(text[span.range()].chars().next().unwrap_or(' '), span));
                    tokens.push(Token { kind: K::ERROR, span });
                }
            }
        }
        Lexed { file, text, tokens, problems }
    }

    /// The tokens in terms that every language shares.
    pub fn into_lexemes(self) -> (Vec<Lexeme>, Vec<Diagnostic>) {
        let lexeme = |token: &Token<K>| Lexeme {
            span: token.span,
            name: format!("{:?}", token.kind),
            class: token.kind.class(),
        };
        (self.tokens.iter().map(lexeme).collect(), self.problems.finish())
    }

    /// Whether the text ends inside a `/*` comment.
    pub fn ends_in_comment(&self) -> bool {
        let last = self.tokens.last().filter(|last| last.kind == K::ERROR);
        last.is_some_and(|last| self.text[last.span.range()].starts_with("/*"))
    }

    /// How many more `{` there are than `}`.
    pub fn brace_balance(&self) -> isize {
        let weight = |token: &Token<K>| match &self.text[token.span.range()] {
            "{" => 1,
            "}" => -1,
            _ => 0,
        };
        self.tokens.iter().map(weight).sum()
    }
}

/// The first token of `text` that is neither a comment nor an error.
pub fn first_word<K: Kind>(text: &str) -> Option<&str> {
    let is_code = |kind: K| !matches!(kind.class(), TokenClass::Comment | TokenClass::Error);
    let (_, range) =
        K::lexer(text).spanned().find(|(kind, _)| kind.as_ref().copied().is_ok_and(is_code))?;
    Some(&text[range])
}

fn stray(character: char, span: Span) -> Diagnostic {
    let code = format!("U+{:04X}", u32::from(character));
    // Anything else may be invisible, or look like a character that is allowed.
    let shown = match character {
        '!'..='~' => format!("`{character}`"),
        _ if character.is_alphanumeric() => format!("`{character}` ({code})"),
        _ => code,
    };
    let error = Diagnostic::error(span, format!("stray character {shown}"));
    match character {
        '\0'..='\x7f' => error,
        _ if character.is_alphabetic() => {
            error.help("a name takes only ASCII letters, digits and `_`")
        }
        _ => {
            error.help("it may have come with text copied from a document; delete it and retype it")
        }
    }
}
