//! The tokens of Mamarracho.

use logos::Logos;
use quadrille_vm::{Span, TokenClass};

use super::opcode::{Field, Opcode};
use crate::front::{Kind, colours};

/// Each kind takes in all that runs on from it, so that `007` or `0x1F` is one mistake.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Logos)]
#[logos(skip r"[ \t\r\n]+")]
pub enum Tok {
    /// An opcode or a label.
    #[regex("[A-Za-z_][A-Za-z0-9_]*")]
    Word,
    #[regex("[$@][A-Za-z0-9_]*")]
    Register,
    #[regex("[-+]?[0-9][A-Za-z0-9_.]*")]
    Number,
    #[token("(")]
    Open,
    #[token(")")]
    Close,
    #[token(":")]
    Colon,
    #[token(",")]
    Comma,
    #[regex(r"%[^\n]*", allow_greedy = true)]
    Comment,
    Error,
    End,
}

impl Kind for Tok {
    const END: Tok = Tok::End;
    const ERROR: Tok = Tok::Error;

    fn class(self) -> TokenClass {
        match self {
            Tok::Word => TokenClass::Name,
            Tok::Register => TokenClass::Type,
            Tok::Number => TokenClass::Number,
            Tok::Comment => TokenClass::Comment,
            Tok::Error => TokenClass::Error,
            Tok::Open | Tok::Close | Tok::Colon | Tok::Comma | Tok::End => TokenClass::Symbol,
        }
    }
}

/// The tokens of `text`, for colouring it.
pub fn tokens(text: &str) -> Vec<(Span, TokenClass)> {
    colours::<Tok>(text, |word| Opcode::named(word).is_some())
}

/// Whether `text` is Mamarracho: after any labels, it opens with an opcode and its first operand.
/// Other machines have an `add` too, so arithmetic counts only with its parentheses.
pub fn recognise(text: &str) -> bool {
    let tokens = Tok::lexer(text).spanned().map(|(kind, at)| (kind.unwrap_or(Tok::Error), at));
    let mut tokens = tokens.filter(|(kind, _)| *kind != Tok::Comment).peekable();
    while let Some((Tok::Word, word)) = tokens.next() {
        if tokens.next_if(|(kind, _)| *kind == Tok::Colon).is_some() {
            continue;
        }
        let Some(opcode) = Opcode::named(&text[word]) else { break };
        let is_open = tokens.next_if(|(kind, _)| *kind == Tok::Open).is_some();
        let first = match opcode.fields().first() {
            Some(Field::Register) => Tok::Register,
            Some(_) => Tok::Word,
            None => Tok::Close,
        };
        return (is_open || !matches!(opcode, Opcode::Arithmetic(_)))
            && tokens.next().is_some_and(|(kind, _)| kind == first);
    }
    false
}
