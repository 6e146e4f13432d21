//! From text to a list of tokens, for any logos token type.

use std::fmt::Debug;
use std::ops::Range;

use logos::Logos;
use quadrille_vm::{FileId, Span, TokenClass};

use super::Problems;
use super::lookalikes::{Mended, Spellings, Swap};
use crate::front::Lexeme;
use crate::text::{Diagnostic, lookalikes};

/// A language's kinds of token.
pub trait Kind: Copy + Eq + Debug + for<'s> Logos<'s, Source = str, Extras = ()> {
    /// Stands after the last token.
    const END: Self;
    /// Text that is no token. The lexer reports it, so the parser does not.
    const ERROR: Self;
    /// Whether recovery stops at any block, and at a landmark in the middle of a line.
    const RESUMES_EARLY: bool = false;

    fn class(self) -> TokenClass;

    /// Whether a statement or a declaration surely starts here, so that recovery can stop.
    fn is_landmark(self) -> bool {
        false
    }

    /// Whether it carries on a statement that looked complete, as `else` does.
    fn continues_statement(self) -> bool {
        false
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Token<K> {
    pub kind: K,
    pub span: Span,
}

/// A text with its tokens, comments included, and its lexical errors.
pub struct Lexed<'s, K> {
    pub file: FileId,
    pub text: &'s str,
    pub tokens: Vec<Token<K>>,
    pub problems: Problems,
    pub spellings: Spellings,
}

impl<'s, K: Kind> Lexed<'s, K> {
    /// Splits `text`. A run of stray characters is one token and one error.
    pub fn new(file: FileId, text: &'s str) -> Self {
        let (problems, spellings) = Default::default();
        let mut lexed = Lexed { file, text, tokens: Vec::new(), problems, spellings };
        let pieces = split::<K>(text);
        let unreadable = pieces.iter().filter(|(kind, _)| kind.class() == TokenClass::Error);
        match Mended::new(text, unreadable.map(|(_, range)| range.clone())) {
            Some(mended) => lexed.add_as_meant(&mended),
            None => pieces.into_iter().for_each(|(kind, range)| lexed.add(kind, range)),
        }
        lexed
    }

    fn add(&mut self, kind: K, range: Range<usize>) {
        let span = Span::new(self.file, range);
        if kind == K::ERROR
            && !self.spellings.has_any_in(span)
            && let Some(first) = self.text[span.range()].chars().next()
        {
            self.problems.report(lookalikes::stray(first, span));
        }
        self.tokens.push(Token { kind, span });
    }

    /// Adds the tokens of `mended`, with one error for each token or gap that holds look-alikes.
    fn add_as_meant(&mut self, mended: &Mended) {
        let mut gap_start = 0;
        for (kind, range) in split::<K>(&mended.text) {
            self.report_first(mended.within(&(gap_start..range.start)));
            gap_start = range.end;
            // A string or a comment may hold anything, so only its opening and its end count.
            let is_code = matches!(kind.class(), TokenClass::Name | TokenClass::Keyword)
                || matches!(kind.class(), TokenClass::Type | TokenClass::Number)
                || kind == K::ERROR;
            let counts = |swap: &&Swap| {
                is_code || swap.meant.start < range.start + 2 || swap.meant.end >= range.end
            };
            let typed = mended.typed(&range);
            if self.report_first(mended.within(&range).iter().filter(counts)) {
                self.spellings.add(Span::new(self.file, typed.clone()), &mended.text[range]);
            }
            self.add(kind, typed);
        }
        self.report_first(mended.within(&(gap_start..mended.text.len())));
    }

    /// Reports the first of `swaps`, pointing at the next few too. Tells whether there was one.
    fn report_first<'a>(&mut self, swaps: impl IntoIterator<Item = &'a Swap>) -> bool {
        let mut swaps = swaps.into_iter();
        let Some(first) = swaps.next() else { return false };
        let span = |swap: &Swap| Span::new(self.file, swap.typed.clone());
        let mut error = lookalikes::stray(first.character, span(first));
        for other in swaps.filter(|other| other.character != first.character).take(3) {
            error = error.also(span(other), format!("and U+{:04X}", u32::from(other.character)));
        }
        self.problems.report(error);
        true
    }

    /// The tokens in terms that every language shares.
    pub fn into_lexemes(self) -> (Vec<Lexeme>, Vec<Diagnostic>) {
        let lexeme = |token: &Token<K>| Lexeme {
            span: token.span,
            name: format!("{:?}", token.kind),
            class: token.kind.class(),
        };
        (self.tokens.iter().map(lexeme).collect(), self.problems.finish())
    }

    /// Whether the text ends inside braces, or inside a `/*` comment.
    pub fn is_unclosed(&self) -> bool {
        self.brace_balance() > 0 || self.ends_in_comment()
    }

    /// Whether the text ends inside a `/*` comment.
    pub fn ends_in_comment(&self) -> bool {
        let last = self.tokens.last().filter(|last| last.kind == K::ERROR);
        last.is_some_and(|last| self.text[last.span.range()].starts_with("/*"))
    }

    /// How many more `{` there are than `}`.
    pub fn brace_balance(&self) -> isize {
        self.balance("{", "}")
    }

    /// How many more `open` tokens there are than `close`.
    pub fn balance(&self, open: &str, close: &str) -> isize {
        let weight = |token: &Token<K>| {
            let text = self.spellings.of(self.text, token.span);
            isize::from(text == open) - isize::from(text == close)
        };
        self.tokens.iter().map(weight).sum()
    }
}

/// The kind and the place of each token of `text`, with [`Kind::ERROR`] for a run of strays.
fn split<K: Kind>(text: &str) -> Vec<(K, Range<usize>)> {
    let mut pieces: Vec<(K, Range<usize>)> = Vec::new();
    for (kind, range) in K::lexer(text).spanned() {
        match (kind, pieces.last_mut()) {
            (Err(_), Some((kind, last))) if *kind == K::ERROR && last.end == range.start => {
                last.end = range.end;
            }
            (kind, _) => pieces.push((kind.unwrap_or(K::ERROR), range)),
        }
    }
    pieces
}

/// The first token of `text` that is neither a comment nor an error.
pub fn first_word<K: Kind>(text: &str) -> Option<&str> {
    let is_code = |kind: K| !matches!(kind.class(), TokenClass::Comment | TokenClass::Error);
    let (_, range) =
        K::lexer(text).spanned().find(|(kind, _)| kind.as_ref().copied().is_ok_and(is_code))?;
    Some(&text[range])
}

/// The tokens of object code for colouring it, where a name may be an operator and so a keyword.
pub fn colours<K: Kind>(text: &str, is_operator: fn(&str) -> bool) -> Vec<(Span, TokenClass)> {
    let tokens = Lexed::<K>::new(FileId(0), text).tokens.into_iter();
    let classed =
        tokens.filter(|token| token.kind != K::END).map(|token| match token.kind.class() {
            TokenClass::Name if is_operator(&text[token.span.range()]) => {
                (token.span, TokenClass::Keyword)
            }
            class => (token.span, class),
        });
    classed.collect()
}

/// The `/*` of the comment at `span`.
pub fn opener(text: &str, span: Span) -> Span {
    let length: usize = text[span.range()].chars().take(2).map(char::len_utf8).sum();
    Span { end: span.start + length as u32, ..span }
}
