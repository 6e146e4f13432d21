//! The tokens of Flecha.

use logos::{Lexer, Logos};
use quadrille_vm::{FileId, Span, TokenClass};

use crate::front::kit::{Kind, Lexed};
use crate::text::Diagnostic;

pub const KEYWORDS: &[&str] = &["def", "if", "then", "elif", "else", "case", "let", "in"];

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[ \t\r\n]+")]
#[rustfmt::skip]
pub enum Tok {
    #[token("def")] Def,
    #[token("if")] If,
    #[token("then")] Then,
    #[token("elif")] Elif,
    #[token("else")] Else,
    #[token("case")] Case,
    #[token("let")] Let,
    #[token("in")] In,

    #[regex("[a-z_][A-Za-z0-9_]*")] Lower,
    #[regex("[A-Z][A-Za-z0-9_]*")] Upper,
    #[regex("[0-9]+")] Number,
    #[token("'", character)] Char,
    #[token("\"", string)] String,
    #[regex(r"--[^\n]*", allow_greedy = true)] Comment,

    #[token("=")] Define,
    #[token(";")] Semicolon,
    #[token("(")] LeftParen,
    #[token(")")] RightParen,
    #[token("\\")] Lambda,
    #[token("|")] Pipe,
    #[token("->")] Arrow,
    #[token("||")] Or,
    // A lone `&` is matched so that it gets one error, of its own.
    #[token("&&")] #[token("&")] And,
    #[token("!")] Not,
    #[token("==")] Equal,
    #[token("!=")] NotEqual,
    #[token(">=")] GreaterEqual,
    #[token("<=")] LessEqual,
    #[token(">")] Greater,
    #[token("<")] Less,
    #[token("+")] Plus,
    #[token("-")] Minus,
    #[token("*")] Star,
    #[token("/")] Slash,
    #[token("%")] Percent,

    Error,
    End,
}

impl Kind for Tok {
    const END: Tok = Tok::End;
    const ERROR: Tok = Tok::Error;

    fn class(self) -> TokenClass {
        use Tok::*;
        match self {
            Def | If | Then | Elif | Else | Case | Let | In => TokenClass::Keyword,
            Lower => TokenClass::Name,
            Upper => TokenClass::Type,
            Number => TokenClass::Number,
            Char | String => TokenClass::Text,
            Comment => TokenClass::Comment,
            Error => TokenClass::Error,
            _ => TokenClass::Symbol,
        }
    }

    fn is_landmark(self) -> bool {
        self == Tok::Def
    }

    fn continues_statement(self) -> bool {
        false
    }
}

/// How much of `rest` belongs to a literal that `quote` closes, if that comes before any `stop`.
fn literal_length(rest: &str, quote: u8, stop: Option<u8>) -> Option<usize> {
    let mut is_escaped = false;
    for (at, byte) in rest.bytes().take_while(|&byte| Some(byte) != stop).enumerate() {
        if byte == quote && !is_escaped {
            return Some(at + 1);
        }
        is_escaped = byte == b'\\' && !is_escaped;
    }
    None
}

/// Takes the rest of a string, or of the text if it is never closed.
fn string(lexer: &mut Lexer<'_, Tok>) {
    let rest = lexer.remainder();
    lexer.bump(literal_length(rest, b'"', None).unwrap_or(rest.len()));
}

/// Takes the rest of a character, well formed or not, or of the line if it is never closed.
fn character(lexer: &mut Lexer<'_, Tok>) {
    let rest = lexer.remainder();
    let length =
        if rest.starts_with("''") { Some(2) } else { literal_length(rest, b'\'', Some(b'\n')) };
    lexer.bump(length.or_else(|| rest.find('\n')).unwrap_or(rest.len()));
}

/// The bytes that a closed `literal` stands for, or the offset of its first unknown escape.
pub fn unescape(literal: &str) -> Result<Vec<u8>, usize> {
    let mut inside = literal.bytes().enumerate().take(literal.len().saturating_sub(1)).skip(1);
    let mut bytes = Vec::new();
    while let Some((at, byte)) = inside.next() {
        bytes.push(match byte {
            b'\\' => match inside.next() {
                Some((_, itself @ (b'\'' | b'"' | b'\\'))) => itself,
                Some((_, b't')) => b'\t',
                Some((_, b'n')) => b'\n',
                Some((_, b'r')) => b'\r',
                _ => return Err(at),
            },
            _ => byte,
        });
    }
    Ok(bytes)
}

/// Whether the text ends inside a string.
pub fn ends_in_string(lexed: &Lexed<'_, Tok>) -> bool {
    let last = lexed.tokens.last().filter(|last| last.kind == Tok::Error);
    last.is_some_and(|last| lexed.text[last.span.range()].starts_with('"'))
}

/// The tokens of `text`.
pub fn lex(file: FileId, text: &str) -> Lexed<'_, Tok> {
    let mut lexed = Lexed::<Tok>::new(file, text);
    for token in &mut lexed.tokens {
        let (span, word) = (token.span, lexed.spellings.of(text, token.span));
        let error = match token.kind {
            // A look-alike in it has been reported.
            Tok::Char | Tok::String if lexed.spellings.has_any_in(span) => continue,
            Tok::Char | Tok::String => match literal_error(word, span) {
                Some(error) => {
                    token.kind = Tok::Error;
                    error
                }
                None => continue,
            },
            Tok::Number if word.parse::<i64>().is_err() => {
                Diagnostic::error(span, "this number is too large")
                    .help(format!("the largest is {}", i64::MAX))
            }
            Tok::And if word.len() == 1 => {
                Diagnostic::error(span, "stray character `&`").help("did you mean `&&`?")
            }
            _ => continue,
        };
        lexed.problems.report(error);
    }
    lexed
}

/// What is wrong with the character or string `literal`, which is at `span`.
fn literal_error(literal: &str, span: Span) -> Option<Diagnostic> {
    let part = |at: usize, length: usize| {
        let start = span.range().start + at;
        Span::new(span.file, start..start + length)
    };
    let (quote, is_char) = (literal.as_bytes()[0], literal.starts_with('\''));
    let (message, help) = if literal == "'''" {
        ("a quote needs an escape here", r"write '\''")
    } else if literal_length(&literal[1..], quote, None).is_none() {
        let error = if is_char {
            Diagnostic::error(part(0, 1), "this character is never closed")
                .help(r"a character is written as 'a', '\n' or '\\', and a name cannot hold `'`")
        } else {
            Diagnostic::error(part(0, 1), "this string is never closed")
        };
        return Some(error);
    } else {
        match unescape(literal) {
            Err(at) => {
                let next = literal[at + 1..].chars().next().filter(|next| !next.is_control());
                let escape = part(at, 1 + next.map_or(0, char::len_utf8));
                let help = r#"the escapes are \' \" \\ \t \n and \r"#;
                return Some(Diagnostic::error(escape, "unknown escape").help(help));
            }
            Ok(bytes) if !is_char || bytes.len() == 1 => return None,
            Ok(bytes) if bytes.is_empty() => ("this character is empty", "a space is written ' '"),
            Ok(_) if literal.chars().count() == 3 => {
                ("a character must be ASCII", "a string can hold it, as several characters")
            }
            Ok(_) => ("this is more than one character", "a string goes between double quotes"),
        }
    };
    Some(Diagnostic::error(span, message).help(help))
}
