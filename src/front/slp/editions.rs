//! Telling a program that was written for another year's SimpLanPlus.

use super::Tok;
use crate::front::kit::{Lexed, Token};

const POINTERS: &str = "this looks like the 2020/21 edition of SimpLanPlus, with pointers (`^`, \
    `new`, `delete`); only the 2021/22 edition is implemented, which has `var` parameters instead";

const NO_BRACES: &str = "this looks like the 2022/23 edition of SimpLanPlus, with no outer braces; \
    only the 2021/22 edition is implemented, in which a program has the form `{ ... }`";

/// What to say beside the first syntax error, if the text is plainly of another year.
pub fn note(lexed: &Lexed<'_, Tok>, is_file: bool) -> Option<&'static str> {
    let code: Vec<_> = lexed.tokens.iter().filter(|token| token.kind != Tok::Comment).collect();
    let word = |token: &Token<Tok>| &lexed.text[token.span.range()];
    let is_pointer = |pair: &[&Token<Tok>]| match (word(pair[0]), pair[1].kind) {
        ("new", Tok::Int | Tok::Bool) | ("delete", Tok::Name) => true,
        // Between two operands, a `^` is more likely meant as a power.
        (first, next) => {
            first.starts_with('^') && !matches!(next, Tok::Name | Tok::Number | Tok::LeftParen)
        }
    };
    if code.windows(2).any(is_pointer) {
        return Some(POINTERS);
    }
    let opens = code.first().is_none_or(|first| matches!(first.kind, Tok::LeftBrace | Tok::Error));
    let has_our_words = code.iter().any(|t| matches!(t.kind, Tok::Var | Tok::Print | Tok::Return));
    (is_file && !opens && !has_our_words).then_some(NO_BRACES)
}
