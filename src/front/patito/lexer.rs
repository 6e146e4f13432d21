//! Patito's tokens.

use logos::{Lexer, Logos};
use quadrille_vm::{FileId, TokenClass};

use super::keywords::Keywords;
use crate::front::Goal;
use crate::front::kit::{Kind, Lexed, Token, opener};
use crate::text::Diagnostic;

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[ \t\r\n\u{feff}]+")]
#[rustfmt::skip]
pub enum Tok {
    // Keywords are read as names, and told apart once the row is known.
    Program, Var, Main, End, Int, Float, Void, If, Else, While, Do, Print, Return,

    #[regex("[$&]?[A-Za-z_][A-Za-z0-9_]*")] Name,
    #[regex("[0-9]+")] IntLiteral,
    #[regex(r"[0-9]+\.[0-9]+([eE][+-]?[0-9]+)?")] FloatLiteral,
    #[regex(r#"["']"#, string)] String,
    #[regex(r"(//|#)[^\n]*", allow_greedy = true)] #[token("/*", block_comment)] Comment,

    #[token("+")] Plus,
    #[token("-")] Minus,
    #[token("*")] Star,
    #[token("/")] Slash,
    #[token("<")] Less,
    #[token(">")] Greater,
    #[token("<=")] LessEqual,
    #[token(">=")] GreaterEqual,
    #[token("==")] Equal,
    #[token("!=")] NotEqual,
    #[token("=")] Assign,
    #[token(";")] Semicolon,
    #[token(":")] Colon,
    #[token(",")] Comma,
    #[token(".")] Dot,
    #[token("(")] LeftParen,
    #[token(")")] RightParen,
    #[token("[")] LeftBracket,
    #[token("]")] RightBracket,
    #[token("{")] LeftBrace,
    #[token("}")] RightBrace,

    UnclosedString,
    Error,
    EndOfText,
}

/// Takes the rest of a string, or of the line if it is never closed.
fn string(lexer: &mut Lexer<'_, Tok>) -> Tok {
    let (quote, rest) = (lexer.slice().as_bytes()[0], lexer.remainder());
    let (mut length, mut is_escaped) = (0, false);
    for byte in rest.bytes().take_while(|&byte| byte != b'\n') {
        length += 1;
        if byte == quote && !is_escaped {
            lexer.bump(length);
            return Tok::String;
        }
        is_escaped = byte == b'\\' && !is_escaped;
    }
    lexer.bump(length);
    Tok::UnclosedString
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
            Program | Var | Main | End | If | Else | While | Do | Print | Return => {
                TokenClass::Keyword
            }
            Int | Float | Void => TokenClass::Type,
            Name => TokenClass::Name,
            IntLiteral | FloatLiteral => TokenClass::Number,
            String => TokenClass::Text,
            Comment => TokenClass::Comment,
            UnclosedString | Error => TokenClass::Error,
            _ => TokenClass::Symbol,
        }
    }

    fn is_landmark(self) -> bool {
        use Tok::*;
        matches!(self, Var | Main | End | Int | Float | Void | If | While | Do | Print | Return)
    }

    fn continues_statement(self) -> bool {
        self == Tok::Else
    }
}

/// The tokens of `text`, and its row of keywords. In a text that is no whole program, a word that
/// `is_name` stays a name: a program in one row may have declared a keyword of the other.
pub fn lex(
    file: FileId,
    text: &str,
    goal: Goal,
    is_name: impl Fn(&str) -> bool,
) -> (Lexed<'_, Tok>, Keywords) {
    let mut lexed = Lexed::<Tok>::new(file, text);
    let row = row_of(&lexed, goal, &is_name);
    let (mut after_operand, mut after_negation) = (false, false);
    for token in &mut lexed.tokens {
        let word = lexed.spellings.of(text, token.span);
        if token.kind == Tok::Name && !(row == Keywords::Either && is_name(word)) {
            token.kind = row.kind_of(word);
        }
        if let Some(error) = fault(*token, word, text, after_negation) {
            lexed.problems.report(error);
            if matches!(token.kind, Tok::UnclosedString | Tok::Comment) {
                token.kind = Tok::Error;
            }
        }
        if token.kind != Tok::Comment {
            after_negation = token.kind == Tok::Minus && !after_operand;
            after_operand = token.kind == Tok::RightParen
                || matches!(
                    token.kind.class(),
                    TokenClass::Name | TokenClass::Number | TokenClass::Text
                );
        }
    }
    (lexed, row)
}

fn row_of(lexed: &Lexed<'_, Tok>, goal: Goal, is_name: impl Fn(&str) -> bool) -> Keywords {
    let code = lexed.tokens.iter().filter(|token| !matches!(token.kind, Tok::Comment | Tok::Error));
    let words = code.map(|token| lexed.spellings.of(lexed.text, token.span));
    let mut opening = words.clone();
    let (first, second) = (opening.next().unwrap_or_default(), opening.next().unwrap_or_default());
    let is_a_use = is_name(first) && !second.starts_with(|c: char| c.is_ascii_alphabetic());
    match (goal, Keywords::picked_by(first)) {
        (Goal::Program, Keywords::Either) => Keywords::likeliest(words),
        (Goal::Program, row) => row,
        (Goal::Entry, row) if !is_a_use => row,
        _ => Keywords::Either,
    }
}

/// What is wrong with a token that is spelt `word`, if anything.
fn fault(token: Token<Tok>, word: &str, text: &str, is_negated: bool) -> Option<Diagnostic> {
    let largest = i32::MAX.unsigned_abs() + u32::from(is_negated);
    let error = |message| Diagnostic::error(token.span, message);
    Some(match token.kind {
        Tok::IntLiteral if !word.parse().is_ok_and(|number: u32| number <= largest) => {
            error("this int is out of range").help("an int goes from -2147483648 to 2147483647")
        }
        Tok::FloatLiteral if !word.parse().is_ok_and(f32::is_finite) => {
            error("this float is out of range").help("a float goes from about -3.4e38 to 3.4e38")
        }
        Tok::UnclosedString => error("this string is never closed")
            .help(format!("end it with `{}` on the same line", &word[..1])),
        Tok::Comment if word.strip_prefix("/*").is_some_and(|rest| !rest.ends_with("*/")) => {
            Diagnostic::error(opener(text, token.span), "this comment is never closed")
                .help("end it with `*/`")
        }
        _ => return None,
    })
}

/// What the string `token` stands for. A `\` that starts no escape stays.
pub fn unquote(token: &str) -> String {
    let mut characters = token[1..token.len() - 1].chars();
    let mut text = String::new();
    while let Some(character) = characters.next() {
        if character != '\\' {
            text.push(character);
            continue;
        }
        match characters.next() {
            Some('n') => text.push('\n'),
            Some('t') => text.push('\t'),
            Some(escaped @ ('"' | '\'' | '\\')) => text.push(escaped),
            other => text.extend(std::iter::once('\\').chain(other)),
        }
    }
    text
}
