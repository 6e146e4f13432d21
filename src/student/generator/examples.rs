//! Searches the tokens of some texts, to learn how they spell things.
//!
//! A pattern is a list of elements with spaces between them, and ` or ` joins patterns.
//!
//! | element | matches |
//! | --- | --- |
//! | `while`, `;` | that token |
//! | `if\|si` | either |
//! | `do?` | that token, if it is there |
//! | `ID`, `NUMBER`, `TYPE` | any token of that class |
//! | `$*` | a token that starts with `$` |
//! | `(..)`, `[..]`, `{..}` | the brackets, and all between them |
//! | `^` | the start of the text |

use std::collections::HashMap;
use std::sync::{Mutex, PoisonError};

use quadrille_vm::{FileId, TokenClass};

use crate::Lang;

struct Token {
    class: TokenClass,
    text: String,
    /// For an opening bracket, the position after its partner.
    end: usize,
}

/// The tokens of some texts.
#[derive(Default)]
pub struct Examples {
    texts: Vec<Vec<Token>>,
    /// The printer asks the same questions for every statement.
    answers: Mutex<HashMap<String, bool>>,
}

impl Examples {
    pub fn of(lang: Lang, text: &str) -> Examples {
        let lexemes = lang.source().map(|language| language.tokens(FileId::default(), text).0);
        let (mut tokens, mut open) = (Vec::<Token>::new(), Vec::new());
        for lexeme in lexemes.into_iter().flatten() {
            let (class, text) = (lexeme.class, &text[lexeme.span.range()]);
            if class == TokenClass::Comment {
                continue;
            }
            let end = tokens.len() + 1;
            tokens.push(Token { class, text: text.to_owned(), end });
            if matches!(text, "(" | "[" | "{") {
                open.push(end - 1);
            } else if matches!(text, ")" | "]" | "}")
                && let Some(opening) = open.pop()
            {
                tokens[opening].end = end;
            }
        }
        Examples { texts: vec![tokens], answers: Mutex::default() }
    }

    pub fn merge(&mut self, other: Examples) {
        self.texts.extend(other.texts);
        self.answers = Mutex::default();
    }

    /// Whether `pattern` matches anywhere. The empty one always does.
    pub fn show(&self, pattern: &str) -> bool {
        let mut answers = self.answers.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(&answer) = answers.get(pattern) {
            return answer;
        }
        let answer = pattern.split(" or ").any(|pattern| {
            let elements: Vec<_> = pattern.split_whitespace().map(Element::new).collect();
            self.texts.iter().any(|tokens| {
                let rest = |start| elements.iter().try_fold(start, |at, e| e.skip(tokens, at));
                (0..=tokens.len()).any(|start| rest(start).is_some())
            })
        });
        answers.insert(pattern.to_owned(), answer);
        answer
    }
}

struct Element<'p> {
    alternatives: Vec<&'p str>,
    is_optional: bool,
}

impl Element<'_> {
    fn new(text: &str) -> Element<'_> {
        let alternatives = text.trim_end_matches('?').split('|').collect();
        Element { alternatives, is_optional: text.ends_with('?') }
    }

    /// The position after it, if it matches `at` that one.
    fn skip(&self, tokens: &[Token], at: usize) -> Option<usize> {
        let end = self.alternatives.iter().find_map(|&wanted| {
            let token = tokens.get(at)?;
            let (matches, end) = match wanted {
                "^" => (at == 0, at),
                "(..)" | "[..]" | "{..}" => (token.text == wanted[..1], token.end),
                "ID" => (token.class == TokenClass::Name, at + 1),
                "NUMBER" => (token.class == TokenClass::Number, at + 1),
                "TYPE" => (token.class == TokenClass::Type, at + 1),
                _ if wanted.ends_with('*') => (token.text.starts_with(&wanted[..1]), at + 1),
                _ => (token.text == wanted, at + 1),
            };
            matches.then_some(end)
        });
        if self.is_optional { end.or(Some(at)) } else { end }
    }
}
