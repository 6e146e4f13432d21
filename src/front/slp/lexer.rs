//! The tokens of SimpLanPlus.

use logos::{Lexer, Logos};
use quadrille_vm::{FileId, Span, TokenClass};

use crate::front::kit::{Kind, Lexed, opener};
use crate::text::Diagnostic;

pub const KEYWORDS: &[&str] =
    &["int", "bool", "void", "var", "if", "else", "return", "print", "true", "false"];

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[ \t\r\n]+")]
#[rustfmt::skip]
pub enum Tok {
    #[token("int")] Int,
    #[token("bool")] Bool,
    #[token("void")] Void,
    #[token("var")] Var,
    #[token("if")] If,
    #[token("else")] Else,
    #[token("return")] Return,
    #[token("print")] Print,
    #[token("true")] True,
    #[token("false")] False,

    // A `_` and a lone `&` or `|` are matched so that each gets one error, of its own.
    #[regex("[A-Za-z_][A-Za-z0-9_]*")] Name,
    #[token("&&")] #[token("&")] And,
    #[token("||")] #[token("|")] Or,
    #[regex("[0-9]+")] Number,
    #[regex(r"//[^\n]*", allow_greedy = true)] #[token("/*", block_comment)] Comment,

    #[token("+")] Plus,
    #[token("-")] Minus,
    #[token("*")] Star,
    #[token("/")] Slash,
    #[token("%")] Percent,
    #[token("<")] Less,
    #[token(">")] Greater,
    #[token("<=")] LessEqual,
    #[token(">=")] GreaterEqual,
    #[token("==")] Equal,
    #[token("!=")] NotEqual,
    #[token("!")] Not,
    #[token("=")] Assign,
    #[token("(")] LeftParen,
    #[token(")")] RightParen,
    #[token("{")] LeftBrace,
    #[token("}")] RightBrace,
    #[token(",")] Comma,
    #[token(";")] Semicolon,

    Error,
    End,
}

/// Takes the rest of a `/*` comment, or of the text if it is never closed.
fn block_comment(lexer: &mut Lexer<'_, Tok>) {
    let rest = lexer.remainder();
    lexer.bump(comment_length(rest).unwrap_or(rest.len()));
}

/// How much of `rest`, which follows a `/*`, belongs to that comment. Comments nest.
fn comment_length(rest: &str) -> Option<usize> {
    let (mut depth, mut at) = (1_usize, 0);
    while depth > 0 {
        (depth, at) = match rest.as_bytes().get(at..at + 2)? {
            b"/*" => (depth + 1, at + 2),
            b"*/" => (depth - 1, at + 2),
            _ => (depth, at + 1),
        };
    }
    Some(at)
}

impl Kind for Tok {
    const END: Tok = Tok::End;
    const ERROR: Tok = Tok::Error;
    const RESUMES_EARLY: bool = true;

    fn class(self) -> TokenClass {
        use Tok::*;
        match self {
            Var | If | Else | Return | Print | True | False => TokenClass::Keyword,
            Int | Bool | Void => TokenClass::Type,
            Name => TokenClass::Name,
            Number => TokenClass::Number,
            Comment => TokenClass::Comment,
            Error => TokenClass::Error,
            _ => TokenClass::Symbol,
        }
    }

    fn is_landmark(self) -> bool {
        matches!(self, Tok::Int | Tok::Bool | Tok::Void | Tok::If | Tok::Return | Tok::Print)
    }
}

/// The tokens of `text`.
pub fn lex(file: FileId, text: &str) -> Lexed<'_, Tok> {
    let mut lexed = Lexed::<Tok>::new(file, text);
    for token in &mut lexed.tokens {
        let (span, word) = (token.span, lexed.spellings.of(text, token.span));
        let error = match token.kind {
            Tok::Comment
                if word.strip_prefix("/*").is_some_and(|rest| comment_length(rest).is_none()) =>
            {
                token.kind = Tok::Error;
                Diagnostic::error(opener(text, span), "this comment is never closed")
                    .help("comments nest, so each `/*` needs a `*/` of its own")
            }
            Tok::Number if word.parse::<i32>().is_err() => {
                Diagnostic::error(span, "this number is too large")
                    .help("the largest is 2147483647; write the least int as `-2147483647 - 1`")
            }
            Tok::And | Tok::Or if word.len() == 1 => {
                Diagnostic::error(span, format!("stray character `{word}`"))
                    .help(format!("did you mean `{word}{word}`?"))
            }
            Tok::Name => match text[span.range()].find('_').map(|at| span.range().start + at) {
                Some(at) => {
                    Diagnostic::error(Span::new(file, at..at + 1), "a name cannot hold `_`")
                        .help("a name is a letter, then letters and digits")
                }
                None => continue,
            },
            _ => continue,
        };
        lexed.problems.report(error);
    }
    lexed
}
