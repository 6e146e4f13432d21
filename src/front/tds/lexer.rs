//! The tokens of TDS.

use logos::{Lexer, Logos};
use quadrille_vm::{FileId, Span, TokenClass};

use super::begin;
use super::edition::{Edition, Form};
use crate::front::kit::{Kind, Lexed, Problems, opener};
use crate::text::Diagnostic;

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[ \t\r\n\f]+")]
#[rustfmt::skip]
pub enum Tok {
    #[token("program")] #[token("Program")] Program,
    #[token("integer")] #[token("Int")] #[token("int")] Int,
    #[token("bool")] #[token("Bool")] #[token("boolean")] Bool,
    #[token("float")] Float,
    #[token("true")] #[token("True")] True,
    #[token("false")] #[token("False")] False,
    #[token("void")] Void,
    #[token("extern")] Extern,
    #[token("if")] If,
    #[token("then")] Then,
    #[token("else")] Else,
    #[token("while")] While,
    #[token("return")] Return,
    #[token("begin")] Begin,
    #[token("end")] End,

    // A leading `_` and a lone `&` or `|` are matched so that each gets an error of its own.
    #[regex("[A-Za-z_][A-Za-z0-9_]*")] Name,
    #[token("&&")] #[token("&")] And,
    #[token("||")] #[token("|")] Or,
    #[regex("[0-9]+")] Number,
    // So are `1.`, `.5` and an exponent.
    #[regex(r"([0-9]+\.[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")] FloatNumber,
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
    EndOfText,
}

/// Takes the rest of a `/*` comment, or of the text if it is never closed.
fn block_comment(lexer: &mut Lexer<'_, Tok>) {
    let rest = lexer.remainder();
    lexer.bump(rest.find("*/").map_or(rest.len(), |at| at + 2));
}

impl Kind for Tok {
    const END: Tok = Tok::EndOfText;
    const ERROR: Tok = Tok::Error;

    fn class(self) -> TokenClass {
        use Tok::*;
        match self {
            Program | True | False | Extern | If | Then | Else | While | Return | Begin | End => {
                TokenClass::Keyword
            }
            Int | Bool | Float | Void => TokenClass::Type,
            Name => TokenClass::Name,
            Number | FloatNumber => TokenClass::Number,
            Comment => TokenClass::Comment,
            Error => TokenClass::Error,
            _ => TokenClass::Symbol,
        }
    }

    fn is_landmark(self) -> bool {
        self.class() == TokenClass::Type
            || matches!(self, Tok::Extern | Tok::If | Tok::While | Tok::Return)
    }

    fn continues_statement(self) -> bool {
        self == Tok::Else
    }
}

/// The tokens of `text`.
pub fn lex<'s>(file: FileId, text: &'s str, edition: &Edition) -> Lexed<'s, Tok> {
    let mut lexed = match edition.form {
        Form::Begin => begin::split(file, text),
        _ => Lexed::new(file, text),
    };
    free_names(&mut lexed, edition);
    check_tokens(&mut lexed, edition);
    if edition.form == Form::Classes {
        refuse_classes(&mut lexed);
    }
    lexed
}

/// Makes a name of each word that `edition` does not reserve.
fn free_names(lexed: &mut Lexed<'_, Tok>, edition: &Edition) {
    // Backwards, since a soft keyword depends on the token after it.
    let mut is_before_word = false;
    for token in lexed.tokens.iter_mut().rev().filter(|token| token.kind != Tok::Comment) {
        let word = lexed.spellings.of(lexed.text, token.span);
        let is_keyword = matches!(token.kind.class(), TokenClass::Keyword | TokenClass::Type);
        let is_reserved = is_keyword
            && edition.keywords.contains(&word)
            && (is_before_word || !edition.soft_keywords.contains(&word));
        if is_keyword && !is_reserved {
            token.kind = Tok::Name;
        }
        is_before_word = is_keyword || token.kind == Tok::Name;
    }
}

/// Puts one error, at the first word, in the place of all others.
fn refuse_classes(lexed: &mut Lexed<'_, Tok>) {
    let Some(first) = lexed.tokens.iter().find(|token| token.kind == Tok::Name) else { return };
    let message = "the C-TDS editions with classes (2013-2016) are not implemented";
    let error = Diagnostic::error(first.span, message);
    lexed.problems = Problems::default();
    lexed.problems.report(error.help("quadrille reads the editions from 2017 on"));
}

/// Reports each token that is malformed, or that `edition` lacks.
fn check_tokens(lexed: &mut Lexed<'_, Tok>, edition: &Edition) {
    let text = lexed.text;
    let (mut after_operand, mut after_negation) = (false, false);
    for token in &mut lexed.tokens {
        let word = lexed.spellings.of(text, token.span);
        if token.kind == Tok::Comment {
            let (opening, inside, closing) = match word.strip_prefix("/*") {
                Some(inside) => (opener(text, token.span), inside, "*/"),
                None => (Span { end: token.span.start + 1, ..token.span }, word, "}"),
            };
            if !word.starts_with("//") && !inside.ends_with(closing) {
                let error = Diagnostic::error(opening, "this comment is never closed");
                lexed.problems.report(error.help(format!("end it with `{closing}`")));
                token.kind = Tok::Error;
            }
            continue;
        }

        if let Some((message, help)) = fault(token.kind, word, edition, after_negation) {
            lexed.problems.report(Diagnostic::error(token.span, message).help(help));
            // What these were meant as is in doubt, so the parser says nothing about them.
            if matches!(token.kind, Tok::And | Tok::Or | Tok::RightBrace | Tok::FloatNumber) {
                token.kind = Tok::Error;
            }
        }
        after_negation = token.kind == Tok::Minus && !after_operand;
        after_operand = matches!(
            token.kind,
            Tok::Name | Tok::Number | Tok::FloatNumber | Tok::True | Tok::False | Tok::RightParen
        );
    }
}

/// What is wrong with a token, if anything, and what to do about it.
fn fault(kind: Tok, word: &str, edition: &Edition, is_negated: bool) -> Option<(String, String)> {
    let largest = i32::MAX.unsigned_abs() + u32::from(is_negated);
    let missing = |instead| {
        (format!("this edition of TDS has no `{word}`"), format!("write `!(a {instead} b)`"))
    };
    Some(match kind {
        Tok::Number if !word.parse().is_ok_and(|number: u32| number <= largest) => (
            "this integer is out of range".to_owned(),
            "an integer goes from -2147483648 to 2147483647".to_owned(),
        ),
        Tok::FloatNumber if !edition.floats => (
            "this edition of TDS has no floats".to_owned(),
            "they belong to the editions whose files do not start with `program`".to_owned(),
        ),
        Tok::FloatNumber if word.starts_with('.') || word.ends_with('.') => (
            "a float needs digits on both sides of its point".to_owned(),
            "add a `0`, as in `0.5` or `1.0`".to_owned(),
        ),
        Tok::FloatNumber if word.contains(['e', 'E']) => {
            ("a float cannot have an exponent".to_owned(), "write all its digits".to_owned())
        }
        Tok::FloatNumber if !word.parse().is_ok_and(f32::is_finite) => (
            "this float is out of range".to_owned(),
            "a float goes up to about 3.4 times 10 to the 38th".to_owned(),
        ),
        Tok::RightBrace if edition.form == Form::Begin => (
            "stray character `}`".to_owned(),
            "in this edition a block closes with `end`, and braces hold a comment".to_owned(),
        ),
        Tok::Name if word.starts_with('_') => {
            ("a name cannot start with `_`".to_owned(), "start it with a letter".to_owned())
        }
        Tok::And | Tok::Or if word.len() == 1 => {
            (format!("stray character `{word}`"), format!("did you mean `{word}{word}`?"))
        }
        Tok::LessEqual if !edition.all_comparisons => missing(">"),
        Tok::GreaterEqual if !edition.all_comparisons => missing("<"),
        Tok::NotEqual if !edition.all_comparisons => missing("=="),
        _ => return None,
    })
}
