//! The tokens of TDS.

use logos::{Lexer, Logos};
use quadrille_vm::{FileId, TokenClass};

use super::Edition;
use crate::front::kit::{Kind, Lexed, opener};
use crate::text::Diagnostic;

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[ \t\r\n\f]+")]
#[rustfmt::skip]
pub enum Tok {
    #[token("program")] #[token("Program")] Program,
    #[token("integer")] #[token("Int")] #[token("int")] Int,
    #[token("bool")] #[token("Bool")] Bool,
    #[token("true")] #[token("True")] True,
    #[token("false")] #[token("False")] False,
    #[token("void")] Void,
    #[token("extern")] Extern,
    #[token("if")] If,
    #[token("then")] Then,
    #[token("else")] Else,
    #[token("while")] While,
    #[token("return")] Return,

    // A leading `_` and a lone `&` or `|` are matched so that each gets an error of its own.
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
    lexer.bump(rest.find("*/").map_or(rest.len(), |at| at + 2));
}

impl Kind for Tok {
    const END: Tok = Tok::End;
    const ERROR: Tok = Tok::Error;

    fn class(self) -> TokenClass {
        use Tok::*;
        match self {
            Program | True | False | Extern | If | Then | Else | While | Return => {
                TokenClass::Keyword
            }
            Int | Bool | Void => TokenClass::Type,
            Name => TokenClass::Name,
            Number => TokenClass::Number,
            Comment => TokenClass::Comment,
            Error => TokenClass::Error,
            _ => TokenClass::Symbol,
        }
    }

    fn is_landmark(self) -> bool {
        matches!(self, Tok::Int | Tok::Bool | Tok::Void | Tok::If | Tok::While | Tok::Return)
    }

    fn continues_statement(self) -> bool {
        self == Tok::Else
    }
}

/// The tokens of `text`.
pub fn lex(file: FileId, text: &str, edition: Edition) -> Lexed<'_, Tok> {
    let mut lexed = Lexed::<Tok>::new(file, text);
    let (mut after_operand, mut after_negation) = (false, false);
    for token in &mut lexed.tokens {
        let word = lexed.spellings.of(text, token.span);
        if token.kind == Tok::Comment {
            if word.strip_prefix("/*").is_some_and(|rest| !rest.ends_with("*/")) {
                let opening = opener(text, token.span);
                let error = Diagnostic::error(opening, "this comment is never closed");
                lexed.problems.report(error.help("end it with `*/`"));
                token.kind = Tok::Error;
            }
            continue;
        }
        let is_reserved = matches!(token.kind.class(), TokenClass::Keyword | TokenClass::Type);
        if is_reserved && !edition.keywords().contains(&word) {
            token.kind = Tok::Name;
        }
        if let Some((message, help)) = fault(token.kind, word, edition, after_negation) {
            lexed.problems.report(Diagnostic::error(token.span, message).help(help));
        }
        if matches!(word, "&" | "|") {
            token.kind = Tok::Error;
        }
        after_negation = token.kind == Tok::Minus && !after_operand;
        after_operand = matches!(
            token.kind,
            Tok::Name | Tok::Number | Tok::True | Tok::False | Tok::RightParen
        );
    }
    lexed
}

/// What is wrong with a token, if anything, and what to do about it.
fn fault(kind: Tok, word: &str, edition: Edition, is_negated: bool) -> Option<(String, String)> {
    let largest = i32::MAX.unsigned_abs() + u32::from(is_negated);
    let missing = |instead| {
        (format!("this edition of TDS has no `{word}`"), format!("write `!(a {instead} b)`"))
    };
    Some(match kind {
        Tok::Number if !word.parse().is_ok_and(|number: u32| number <= largest) => (
            "this integer is out of range".to_owned(),
            "an integer goes from -2147483648 to 2147483647".to_owned(),
        ),
        Tok::Name if word.starts_with('_') => {
            ("a name cannot start with `_`".to_owned(), "start it with a letter".to_owned())
        }
        Tok::And | Tok::Or if word.len() == 1 => {
            (format!("stray character `{word}`"), format!("did you mean `{word}{word}`?"))
        }
        Tok::LessEqual if edition != Edition::Any => missing(">"),
        Tok::GreaterEqual if edition != Edition::Any => missing("<"),
        Tok::NotEqual if edition != Edition::Any => missing("=="),
        _ => return None,
    })
}
