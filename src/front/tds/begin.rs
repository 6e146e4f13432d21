//! The edition of 2018, where `begin` and `end` enclose a block, and braces a comment.
//!
//! The grammar is otherwise that of a wrapped file. So the parser is shown the two words as braces,
//! and what it says about braces is put back into words.

use std::ops::Range;

use logos::Logos;
use quadrille_vm::{FileId, Span};

use super::Tok;
use crate::front::kit::{Lexed, Problems, Token};
use crate::text::Diagnostic;

/// The tokens of `text` without stray characters, where a comment runs from `{` to the first `}`.
pub fn scan(text: &str) -> impl Iterator<Item = (Tok, Range<usize>)> {
    let mut lexer = Tok::lexer(text);
    std::iter::from_fn(move || {
        let kind = lexer.find_map(Result::ok)?;
        if kind != Tok::LeftBrace {
            return Some((kind, lexer.span()));
        }
        let rest = lexer.remainder();
        lexer.bump(rest.find('}').map_or(rest.len(), |at| at + 1));
        Some((Tok::Comment, lexer.span()))
    })
}

/// The tokens of `text`. Its comments in braces may hold anything, so they are blanked out first.
pub fn split(file: FileId, text: &str) -> Lexed<'_, Tok> {
    let (comments, nested) = comments(text);
    let mut code = String::with_capacity(text.len());
    for comment in &comments {
        code += &text[code.len()..comment.start];
        code += &" ".repeat(comment.len());
    }
    code += &text[code.len()..];
    let Lexed { mut tokens, mut problems, spellings, .. } = Lexed::new(file, &code);
    let comment = |range| Token { kind: Tok::Comment, span: Span::new(file, range) };
    tokens.extend(comments.into_iter().map(comment));
    tokens.sort_by_key(|token| token.span.start);
    for brace in nested {
        let error = Diagnostic::error(Span::new(file, brace), "stray character `}`");
        problems.report(error.help("comments do not nest: the first `}` has ended this one"));
    }
    Lexed { file, text, tokens, problems, spellings }
}

/// The comments in braces, and each `}` that was meant to close one that holds another. Such a
/// comment is taken to reach that far, so that its words are not read as code.
fn comments(text: &str) -> (Vec<Range<usize>>, Vec<Range<usize>>) {
    let (mut comments, mut nested) = (Vec::<Range<usize>>::new(), Vec::new());
    let mut holds_another = None;
    for (kind, range) in scan(text) {
        if let Some(inside) = text[range.clone()].strip_prefix('{') {
            if inside.contains('{') {
                holds_another.get_or_insert(comments.len());
            }
            comments.push(range);
        } else if kind == Tok::RightBrace
            && let Some(outer) = holds_another.take()
        {
            comments.truncate(outer + 1);
            comments[outer].end = range.end;
            nested.push(range);
        }
    }
    (comments, nested)
}

/// Turns `begin` and `end` into braces for the parser, and gives the text that has them so. Each
/// brace takes the place of its word's first letter.
pub fn words_to_braces(lexed: &mut Lexed<'_, Tok>) -> String {
    let mut text = lexed.text.to_owned();
    // A stray `}` has been reported. It closes a block only if an `end` is missing.
    let mut missing_ends = lexed.balance("begin", "end");
    for index in 0..lexed.tokens.len() {
        let kind_at = |index: usize| lexed.tokens.get(index).map(|token| token.kind);
        let is_meant_as_name = kind_at(index + 1) == Some(Tok::Assign)
            || matches!(kind_at(index.wrapping_sub(1)), Some(Tok::Int | Tok::Bool | Tok::Comma));
        let token = &mut lexed.tokens[index];
        let is_stray = &lexed.text[token.span.range()] == "}";
        let (kind, brace) = match token.kind {
            Tok::Begin if !is_meant_as_name => (Tok::LeftBrace, '{'),
            Tok::End if !is_meant_as_name => (Tok::RightBrace, '}'),
            _ if is_stray && missing_ends > 0 => {
                missing_ends -= 1;
                continue;
            }
            _ if is_stray => (Tok::Comment, ' '),
            _ => continue,
        };
        let padding = " ".repeat(token.span.range().len() - 1);
        text.replace_range(token.span.range(), &format!("{brace}{padding}"));
        *token = Token { kind, span: Span { end: token.span.start + 1, ..token.span } };
    }
    text
}

/// `span`, or the whole word of `text` if it is a brace that [`words_to_braces`] made.
pub fn whole_word(span: Span, text: &str) -> Span {
    let rest = &text[span.start as usize..];
    let word = ["begin", "end"].into_iter().find(|word| rest.starts_with(word));
    word.map_or(span, |word| Span { end: span.end.max(span.start + word.len() as u32), ..span })
}

/// The same `problems` of `text`, saying `begin` and `end` unless they are about a real brace.
pub fn reword(problems: Problems, text: &str) -> Problems {
    let mut reworded = Problems::default();
    for mut problem in problems.finish() {
        if !text[problem.primary.span.range()].starts_with(['{', '}']) {
            for label in problem.others.iter_mut().chain([&mut problem.primary]) {
                label.span = whole_word(label.span, text);
                label.text = braces_to_words(&label.text);
            }
            problem.message = braces_to_words(&problem.message);
            problem.help = problem.help.as_deref().map(braces_to_words);
        }
        reworded.report(problem);
    }
    reworded
}

pub fn braces_to_words(said: &str) -> String {
    said.replace('{', "begin").replace('}', "end")
}
