//! FerLu's tokens.

use logos::Logos;
use quadrille_vm::{FileId, Span, TokenClass};

use crate::front::kit::{Kind, Lexed, Token};
use crate::text::Diagnostic;

#[rustfmt::skip]
pub const KEYWORDS: &[&str] = &[
    "programa", "principal", "variables", "funcion", "Clase", "clase", "hereda", "atributos",
    "metodos", "int", "float", "char", "void", "si", "entonces", "sino", "mientras", "hacer",
    "desde", "hasta", "regresa", "lee", "escribe",
];

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[ \t\r\n]+")]
#[rustfmt::skip]
pub enum Tok {
    #[token("programa")] Programa,
    #[token("principal")] Principal,
    #[token("variables")] Variables,
    #[token("funcion")] Funcion,
    #[token("Clase")] #[token("clase")] Clase,
    #[token("hereda")] Hereda,
    #[token("atributos")] Atributos,
    #[token("metodos")] Metodos,
    #[token("int")] Int,
    #[token("float")] Float,
    #[token("char")] Char,
    #[token("void")] Void,
    #[token("si")] Si,
    #[token("entonces")] Entonces,
    #[token("sino")] Sino,
    #[token("mientras")] Mientras,
    #[token("hacer")] Hacer,
    #[token("desde")] Desde,
    #[token("hasta")] Hasta,
    #[token("regresa")] Regresa,
    #[token("lee")] Lee,
    #[token("escribe")] Escribe,

    #[regex("[A-Za-z][A-Za-z0-9_]*")] Name,
    // A number's sign is joined to it afterwards, since that depends on the token before.
    #[regex("[0-9]+")] IntLiteral,
    #[regex(r"[0-9]*\.[0-9]+(E[+-]?[0-9]+)?|[0-9]+E[+-]?[0-9]+")] FloatLiteral,
    // Wider than the language's, so that a bad constant is one token and one error.
    #[regex(r"'[^\n]'|'[A-Za-z0-9_\\]*'?")] CharLiteral,
    #[regex(r#""[^"\r\n]*""#)] String,
    #[regex(r#""[^"\r\n]*"#, allow_greedy = true)] UnclosedString,
    #[regex(r"%%[^\n]*", allow_greedy = true)] Comment,

    #[token("+")] Plus,
    #[token("-")] Minus,
    #[token("*")] Star,
    #[token("/")] Slash,
    #[token("&")] And,
    #[token("|")] Or,
    #[token("<")] Less,
    #[token(">")] Greater,
    #[token("<=")] LessEqual,
    #[token(">=")] GreaterEqual,
    #[token("==")] Equal,
    #[token("<>")] NotEqual,
    #[token("=")] Assign,
    #[token(";")] Semicolon,
    #[token(":")] Colon,
    #[token(",")] Comma,
    #[token(".")] Dot,
    #[token("->")] Arrow,
    #[token("(")] LeftParen,
    #[token(")")] RightParen,
    #[token("[")] LeftBracket,
    #[token("]")] RightBracket,
    #[token("{")] LeftBrace,
    #[token("}")] RightBrace,

    Error,
    End,
}

impl Kind for Tok {
    const END: Tok = Tok::End;
    const ERROR: Tok = Tok::Error;

    fn class(self) -> TokenClass {
        use Tok::*;
        match self {
            Programa | Principal | Variables | Funcion | Clase | Hereda | Atributos | Metodos
            | Si | Entonces | Sino | Mientras | Hacer | Desde | Hasta | Regresa | Lee | Escribe => {
                TokenClass::Keyword
            }
            Int | Float | Char | Void => TokenClass::Type,
            Name => TokenClass::Name,
            IntLiteral | FloatLiteral => TokenClass::Number,
            CharLiteral | String => TokenClass::Text,
            Comment => TokenClass::Comment,
            UnclosedString | Error => TokenClass::Error,
            _ => TokenClass::Symbol,
        }
    }

    fn is_landmark(self) -> bool {
        use Tok::*;
        matches!(self, Principal | Variables | Funcion | Clase | Atributos | Metodos)
            || matches!(self, Si | Mientras | Desde | Regresa | Lee | Escribe | Int | Float | Char)
    }

    fn continues_statement(self) -> bool {
        self == Tok::Sino
    }
}

/// The tokens of `text`.
pub fn lex(file: FileId, text: &str) -> Lexed<'_, Tok> {
    let mut lexed = Lexed::new(file, text);
    lexed.tokens = join_signs(&lexed.tokens);
    for token in &mut lexed.tokens {
        if let Some(error) = fault(token.kind, &text[token.span.range()], token.span)
            && !lexed.spellings.has_any_in(token.span)
        {
            lexed.problems.report(error);
        }
        if token.kind == Tok::UnclosedString {
            token.kind = Tok::Error;
        }
    }
    lexed
}

/// A `-` that touches a number is part of it, unless it follows an operand: `a-1` subtracts.
fn join_signs(tokens: &[Token<Tok>]) -> Vec<Token<Tok>> {
    use Tok::*;
    let mut joined: Vec<Token<Tok>> = Vec::with_capacity(tokens.len());
    let (mut after_operand, mut after_sign) = (false, false);
    for &token in tokens {
        let is_number = matches!(token.kind, IntLiteral | FloatLiteral);
        match joined.last_mut() {
            Some(sign) if after_sign && is_number && sign.span.end == token.span.start => {
                *sign = Token { kind: token.kind, span: sign.span.to(token.span) };
            }
            _ => joined.push(token),
        }
        after_sign = token.kind == Minus && !after_operand;
        if token.kind != Comment {
            after_operand =
                is_number || matches!(token.kind, Name | CharLiteral | RightParen | RightBracket);
        }
    }
    joined
}

/// What is wrong with a constant, if anything.
fn fault(kind: Tok, text: &str, span: Span) -> Option<Diagnostic> {
    let is_letter = matches!(text.as_bytes(), [b'\'', c, b'\''] if c.is_ascii_alphabetic());
    let (message, help) = match kind {
        Tok::IntLiteral if text.parse::<i32>().is_err() => {
            ("this int is out of range", "an int goes from -2147483648 to 2147483647")
        }
        Tok::FloatLiteral if !text.parse().is_ok_and(f32::is_finite) => {
            ("this float is out of range", "a float goes from about -3.4E38 to 3.4E38")
        }
        Tok::CharLiteral if !is_letter => {
            ("bad char constant", "a char constant is one ASCII letter in single quotes: 'a'")
        }
        Tok::UnclosedString => ("this string is never closed", "end it with `\"` on the same line"),
        _ => return None,
    };
    Some(Diagnostic::error(span, message).help(help))
}
