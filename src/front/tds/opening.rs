//! Telling a text's edition by how it starts.

use logos::Logos;
use quadrille_vm::TokenClass;

use super::edition::{BARE, BEGIN, CLASSES, Edition, Form, WRAPPED};
use super::{Tok, begin};
use crate::front::kit::Kind;

/// The edition that `text` starts as; none if it starts as no TDS program does.
pub fn edition(text: &str) -> Option<&'static Edition> {
    if is_begin_file(text) {
        return Some(&BEGIN);
    }
    match first_word(text)? {
        "program" | "Program" => Some(&WRAPPED),
        "class" => Some(&CLASSES),
        word if word == "extern" || word == "var" || is_bare_type(word) => Some(&BARE),
        _ => None,
    }
}

pub fn first_word(text: &str) -> Option<&str> {
    code(text).next().map(|(_, word)| word)
}

/// Whether `text` is TDS, and not another language that starts with the same word.
pub fn is_tds(text: &str) -> bool {
    if starts_in_nested_comment(text) {
        return false;
    }
    let mut kinds = code(text).map(|(kind, _)| kind).skip(1);
    let (second, third) = (kinds.next(), kinds.next());
    let is_named = second.is_some_and(is_name);
    match edition(text).map(|edition| edition.form) {
        None => false,
        Some(Form::Begin) => true,
        // Patito starts with `program name;`.
        Some(Form::Wrapped) => !is_named || third == Some(Tok::LeftBrace),
        // At the prompt, `class` alone may be a variable.
        Some(Form::Classes) => is_named || second == Some(Tok::Program),
        // The later editions of SimpLanPlus start with a type too, but have no `main` or `return`.
        Some(Form::Bare) => has_main(text) || (is_body_of_main(text) && has_return(text)),
    }
}

/// Whether `text` starts `type name =`, and has no `{` and no `extern`.
pub fn is_body_of_main(text: &str) -> bool {
    let start: Vec<_> = code(text).take(3).collect();
    matches!(start[..], [(_, ty), _, (Tok::Assign, _)] if ty != "void" && is_bare_type(ty))
        && !code(text).any(|(kind, _)| matches!(kind, Tok::LeftBrace | Tok::Extern))
}

/// PROGRAM "begin", with comments in braces skipped too.
fn is_begin_file(text: &str) -> bool {
    let mut kinds = begin::scan(text).map(|(kind, _)| kind).filter(|&kind| kind != Tok::Comment);
    // In `program { ... } begin = 1; ...` and in Patito's `program begin;`, the word is a name.
    kinds.next() == Some(Tok::Program)
        && kinds.next() == Some(Tok::Begin)
        && kinds.next().is_none_or(|kind| kind.class() != TokenClass::Symbol)
}

/// Whether the first word is still in a comment to a language whose comments nest: one before it
/// holds a `/*`, and a `*/` comes later.
fn starts_in_nested_comment(text: &str) -> bool {
    let tokens = Tok::lexer(text).spanned();
    let mut heading = tokens.take_while(|(kind, _)| *kind == Ok(Tok::Comment));
    let kinds = || code(text).map(|(kind, _)| kind);
    heading.any(|(_, range)| text[range].strip_prefix("/*").is_some_and(|rest| rest.contains("/*")))
        && kinds().zip(kinds().skip(1)).any(|pair| pair == (Tok::Star, Tok::Slash))
}

/// Whether `text` holds a type or `void`, then `main (`.
fn has_main(text: &str) -> bool {
    let mut last = ["", ""];
    code(text).any(|(kind, word)| {
        let [ty, name] = last;
        last = [name, word];
        kind == Tok::LeftParen && name == "main" && is_bare_type(ty)
    })
}

fn has_return(text: &str) -> bool {
    code(text).any(|(kind, _)| kind == Tok::Return)
}

fn is_bare_type(word: &str) -> bool {
    matches!(word, "int" | "integer" | "bool" | "boolean" | "float" | "void")
}

/// Whether a token is a name in a wrapped file.
fn is_name(kind: Tok) -> bool {
    matches!(kind, Tok::Name | Tok::Begin | Tok::End)
}

/// Each token with its text, without comments and stray characters.
fn code(text: &str) -> impl Iterator<Item = (Tok, &str)> {
    let tokens = Tok::lexer(text).spanned();
    let tokens = tokens.filter_map(|(kind, range)| Some((kind.ok()?, &text[range])));
    tokens.filter(|&(kind, _)| kind != Tok::Comment)
}
