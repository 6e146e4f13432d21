//! The tokens of a listing.

use logos::Logos;
use quadrille_vm::{Span, TokenClass};

use super::operators::Operator;
use crate::front::{Kind, colours};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Logos)]
#[logos(skip r"[ \t\r\f]+")]
#[logos(subpattern word = "[A-Za-z_][A-Za-z0-9_]*")]
pub enum Tok {
    #[regex(r"\.[A-Za-z][A-Za-z-]*")]
    Directive,
    /// `n`, `$sp`, `::i~2`, `o.x`, `Point->move`
    #[regex(r"(::)?[$@]?(?&word)(->(?&word))?(~[0-9]+)?(\.(?&word))?")]
    Name,
    #[regex("@[0-9]+")]
    Address,
    /// It takes in the letters that run on from it, so that `0x1F` is one mistake.
    #[regex(r"-?[0-9]+(\.[0-9]+)?([eE][+-][0-9])?[A-Za-z0-9_]*")]
    #[token("-inf")]
    Number,
    #[regex(r"'([^'\\\n]|\\[^\n][^'\n ]*)'")]
    Char,
    #[regex(r#""([^"\\\n]|\\[^\n])*""#)]
    Text,
    #[regex(r#""([^"\\\n]|\\[^\n])*"#)]
    OpenText,
    #[regex(r"[-+*/%<>=!&|()\[\],:]|<=|>=|==|<>|!=|:=|&&|\|\||->|\.\.")]
    Symbol,
    #[regex(r"(#|//)[^\n]*", allow_greedy = true)]
    Comment,
    #[token("\n")]
    LineEnd,
    Error,
}

impl Kind for Tok {
    const END: Tok = Tok::LineEnd;
    const ERROR: Tok = Tok::Error;

    fn class(self) -> TokenClass {
        match self {
            Tok::Directive => TokenClass::Type,
            Tok::Name => TokenClass::Name,
            Tok::Address | Tok::Number => TokenClass::Number,
            Tok::Char | Tok::Text => TokenClass::Text,
            Tok::Comment => TokenClass::Comment,
            Tok::OpenText | Tok::Error => TokenClass::Error,
            Tok::Symbol | Tok::LineEnd => TokenClass::Symbol,
        }
    }
}

/// The tokens of `text`, for colouring it.
pub fn tokens(text: &str) -> Vec<(Span, TokenClass)> {
    colours::<Tok>(text, |word| Operator::named(word).is_some())
}

/// Whether `text` opens as only a listing does.
pub fn opens_with_declaration(text: &str) -> bool {
    let opening = code(text).next().unwrap_or_default();
    [
        ".quads",
        ".program",
        ".map",
        ".addresses",
        ".var",
        ".const",
        ".function",
        ".main",
        ".ops",
        ".first-quad",
    ]
    .contains(&opening)
}

/// Whether `text` opens with an operator, after any label.
pub fn opens_with_quad(text: &str) -> bool {
    let words: Vec<_> = code(text).take(4).collect();
    let ([_, ":", "(", operator, ..]
    | [_, ":", operator, ..]
    | ["(", operator, ..]
    | [operator, ..]) = words[..]
    else {
        return false;
    };
    operator.parse::<u8>().is_err() && Operator::named(operator).is_some()
}

fn code(text: &str) -> impl Iterator<Item = &str> {
    let tokens = Tok::lexer(text).spanned();
    let code = tokens.filter(|(kind, _)| !matches!(kind, Ok(Tok::Comment | Tok::LineEnd)));
    code.map(|(_, range)| &text[range])
}
