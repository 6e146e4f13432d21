//! The tokens of stack code.

use logos::Logos;
use quadrille_vm::{Span, TokenClass};

use crate::codegen::stack_code::Opcode;
use crate::front::{Kind, colours};

/// Each kind takes in all that runs on from it, so that `$t10` or `0x1F` is one mistake.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Logos)]
#[logos(skip r"[ \t\r\n\f]+")]
pub enum Tok {
    /// A mnemonic or a label.
    #[regex("[A-Za-z_][A-Za-z0-9_]*")]
    Word,
    #[regex(r"\$[A-Za-z0-9_]*")]
    Register,
    #[regex("-?[0-9][A-Za-z0-9_.]*")]
    Number,
    #[token("(")]
    Open,
    #[token(")")]
    Close,
    #[token(":")]
    Colon,
    /// Never right, but other assemblers want it.
    #[token(",")]
    Comma,
    #[regex(r";[^\n]*", allow_greedy = true)]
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

/// Whether, after any labels, `text` opens with a mnemonic and what that needs.
pub fn opens_with_instruction(text: &str) -> bool {
    let mut tokens = Tok::lexer(text).spanned().filter(|(kind, _)| *kind != Ok(Tok::Comment));
    while let Some((Ok(Tok::Word), range)) = tokens.next() {
        match (Opcode::named(&text[range]), tokens.next().map(|(kind, _)| kind)) {
            (None, Some(Ok(Tok::Colon))) => {}
            (Some(Opcode::Halt | Opcode::Jal), _) | (Some(_), Some(Ok(Tok::Register))) => {
                return true;
            }
            _ => break,
        }
    }
    false
}
