//! Telling a program that was written in another year's language.
//!
//! The course changes its language every year, and keeps the names of its files. A text is looked at
//! only once it has failed to parse, so no program of ours is ever taken for one of these.

use quadrille_vm::{FileId, Span};

use super::Tok::{self, *};
use super::lex;
use crate::front::kit::Lexed;
use crate::text::Diagnostic;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Edition {
    SimpLan,
    SimplePlus,
    Pointers,
    AssetLan,
    Expressions,
    HpcLan,
}

impl Edition {
    /// Its name, and what to write for the thing that sets it apart.
    fn description(self) -> (&'static str, &'static str) {
        match self {
            Edition::SimpLan => (
                "SimpLan, the language of the lectures",
                "write `{ ... }` for `let ... in`, and `print` the result",
            ),
            Edition::SimplePlus => (
                "SimplePlus, the language of 2019/20",
                "declarations come first, a reference is `var int x`, and there is no `delete`",
            ),
            Edition::Pointers => (
                "the 2020/21 edition of SimpLanPlus, with pointers",
                "a `var` parameter takes the place of `^`, `new` and `delete`",
            ),
            Edition::AssetLan => (
                "AssetLan, the language with assets",
                "a program is one block `{ ... }`, with only `int` and `bool` variables",
            ),
            Edition::Expressions => (
                "the 2022/23 edition of SimpLanPlus, with no outer braces",
                "a program is one block `{ ... }`, and values leave by `return` and `print`",
            ),
            Edition::HpcLan => (
                "HPCLan, the language of 2025/26",
                "a program is one block `{ ... }`, with no constants, arrays or loops",
            ),
        }
    }
}

/// The one error for a text that does not parse, if it is plainly of another edition. An entry at
/// the prompt needs no outer braces, so their absence counts only if `is_file`.
pub fn refusal(code: &Code<'_>, is_file: bool) -> Option<Diagnostic> {
    let (edition, at) = code.without_braces().filter(|_| is_file).or_else(|| code.in_braces())?;
    let (name, advice) = edition.description();
    let error = Diagnostic::error(
        code.0[at].span,
        format!("this looks like {name}, which is not implemented"),
    );
    Some(error.help(format!("quadrille takes SimpLanPlus as of 2021/22: {advice}")))
}

/// Whether a file whose name tells nothing is in one of the editions without outer braces. The
/// others open with `{`, as ours does.
pub fn is_other_edition(text: &str) -> bool {
    let code = Code::new(&lex(FileId::default(), text));
    match code.without_braces() {
        Some((Edition::SimpLan, _)) => true,
        Some((Edition::AssetLan, _)) => code.opens_with_declaration(),
        // Declarations alone could as well be C.
        Some(_) => code.opens_with_declaration() && code.has_outer_statement(),
        None => false,
    }
}

#[derive(Clone, Copy)]
struct Word<'s> {
    kind: Tok,
    /// The other editions' keywords and signs have no kind of their own, so they go by their text.
    text: &'s str,
    span: Span,
}

/// The tokens of a text, without its comments.
pub struct Code<'s>(Vec<Word<'s>>);

/// An edition, and the index of the token that gives it away.
type Verdict = Option<(Edition, usize)>;

impl<'s> Code<'s> {
    pub fn new(lexed: &Lexed<'s, Tok>) -> Self {
        let tokens = lexed.tokens.iter().filter(|token| token.kind != Comment);
        let words = tokens.map(|token| Word {
            kind: token.kind,
            text: &lexed.text[token.span.range()],
            span: token.span,
        });
        Code(words.collect())
    }

    /// The editions whose programs are one block, as ours are.
    fn in_braces(&self) -> Verdict {
        if let Some(at) = self.find(|at| self.is_pointer(at)) {
            return Some((Edition::Pointers, at));
        }
        if self.has(|at| self.kind(at) == Var && self.is_type(at + 1)) {
            return None;
        }
        // On its own, `int var x` is as likely a slip for `var int x`.
        let reference = self.find(|at| self.is_type(at) && self.kind(at + 1) == Var);
        let at = self.command("delete").or(reference.filter(|_| self.has_late_declaration()))?;
        Some((Edition::SimplePlus, at))
    }

    /// The editions whose programs are not a block.
    fn without_braces(&self) -> Verdict {
        if self.text(0) == "let" && self.is_type(1) {
            return Some((Edition::SimpLan, 0));
        }
        // One `}` too many is a program of ours that has lost its first brace.
        let count = |kind| self.0.iter().filter(|word| word.kind == kind).count();
        let is_block =
            count(RightBrace) > count(LeftBrace) && self.kind(self.0.len() - 1) == RightBrace;
        let opens = self.opens_with_declaration() || self.opens_value(0) || self.kind(0) == If;
        if is_block || !opens {
            return None;
        }
        if let Some(at) = self.find(|at| self.is_asset(at)).or_else(|| self.command("transfer")) {
            return Some((Edition::AssetLan, at));
        }
        if let Some(at) = self.find(|at| self.text(at) == "mapred" && self.text(at + 3) == "upto") {
            return Some((Edition::HpcLan, at));
        }
        // The two that remain have none of these words, and no C-like `main` that runs by itself.
        let has_value = self.has(|at| self.is_value(at));
        let has_main = self.has(|at| self.text(at) == "main" && self.kind(at + 1) == LeftParen);
        if self.has(|at| matches!(self.kind(at), Var | Print | Return) || self.is_pointer(at))
            || (has_main && !self.has_outer_statement())
            || !(has_value || self.opens_with_declaration())
        {
            return None;
        }
        if let Some(at) = self.find(|at| self.is_constant_array_or_loop(at)) {
            return Some((Edition::HpcLan, at));
        }
        match self.find(|at| self.is_type(at) && self.kind(at + 2) == Assign) {
            Some(at) => has_value.then_some((Edition::HpcLan, at + 2)),
            None => Some((Edition::Expressions, 0)),
        }
    }

    /// `^int`, `new int` or `p^;`. Any other `^` is more likely meant as a power, and `new int[` as
    /// an array.
    fn is_pointer(&self, at: usize) -> bool {
        if self.text(at) == "new" {
            return self.is_type(at + 1)
                && matches!(self.kind(at + 2), Semicolon | RightParen | Comma);
        }
        self.text(at).starts_with('^')
            && matches!(self.kind(at + 1), Int | Bool | Semicolon | RightParen)
    }

    /// `asset a`, `a -o b`, or the empty list of assets in `f()[]`.
    fn is_asset(&self, at: usize) -> bool {
        match (self.text(at), self.text(at + 1)) {
            ("asset", _) => self.kind(at + 1) == Name,
            ("-", "o") => self.kind(at + 2) == Name,
            (")", next) => next == "[]",
            _ => false,
        }
    }

    /// `int const n`, `const int n`, `v[` or `while (`.
    fn is_constant_array_or_loop(&self, at: usize) -> bool {
        match self.text(at) {
            "const" => self.kind(at + 1) == Name || self.is_type(at + 1),
            "while" => self.kind(at + 1) == LeftParen,
            text => text.starts_with('['),
        }
    }

    /// Whether an expression is seen here to stand where we need a statement: by how it starts, or
    /// by how it ends with no `;`.
    fn is_value(&self, at: usize) -> bool {
        let next = self.kind(at + 1);
        let starts = self.opens_value(at)
            || (self.kind(at) == Name && matches!(next, Semicolon | Plus | Minus | Star | Slash));
        let ends = matches!(self.kind(at), Name | Number | True | False | RightParen)
            || self.text(at) == "]";
        (starts && self.starts_statement(at)) || (ends && matches!(next, RightBrace | End))
    }

    /// Whether the token can open an expression, and nothing else.
    fn opens_value(&self, at: usize) -> bool {
        matches!(self.kind(at), Number | True | False | LeftParen | Minus | Not)
    }

    fn opens_with_declaration(&self) -> bool {
        let is_type = |at| self.is_type(at) || matches!(self.text(at), "asset" | "const");
        let name = if is_type(1) && self.kind(2) == Name { 2 } else { 1 };
        let follows = matches!(self.kind(name + 1), Semicolon | Assign | LeftParen)
            || self.text(name + 1) == "[";
        is_type(0) && self.kind(name) == Name && follows
    }

    /// Whether a statement or an expression stands outside all braces, as none does in C.
    fn has_outer_statement(&self) -> bool {
        let mut depth = 0;
        self.0.iter().enumerate().any(|(at, word)| {
            depth += i32::from(word.kind == LeftBrace) - i32::from(word.kind == RightBrace);
            // `size_t n` and `FILE *f;` are declarations, with types that we do not know.
            let declares = match self.kind(at + 1) {
                Star => self.kind(at + 3) != End,
                next => next == Name || self.is_type(at + 1),
            };
            let is_code =
                self.opens_value(at) || word.kind == If || (word.kind == Name && !declares);
            depth == 0 && is_code && self.starts_statement(at)
        })
    }

    /// Whether a declaration comes straight after a simple statement.
    fn has_late_declaration(&self) -> bool {
        let starts: Vec<_> = (0..self.0.len()).filter(|&at| self.starts_statement(at)).collect();
        starts.windows(2).any(|pair| {
            !self.is_type(pair[0]) && self.is_type(pair[1]) && self.kind(pair[1] - 1) == Semicolon
        })
    }

    /// The first `WORD x;`, unless the program has a variable or a function of that name.
    fn command(&self, word: &str) -> Option<usize> {
        if self.has(|at| self.is_type(at) && self.text(at + 1) == word) {
            return None;
        }
        self.find(|at| {
            self.text(at) == word && self.kind(at + 1) == Name && self.kind(at + 2) == Semicolon
        })
    }

    fn starts_statement(&self, at: usize) -> bool {
        at == 0 || matches!(self.kind(at - 1), Semicolon | LeftBrace | RightBrace)
    }

    fn is_type(&self, at: usize) -> bool {
        matches!(self.kind(at), Int | Bool | Void)
    }

    fn kind(&self, at: usize) -> Tok {
        self.0.get(at).map_or(End, |word| word.kind)
    }

    fn text(&self, at: usize) -> &'s str {
        self.0.get(at).map_or("", |word| word.text)
    }

    fn find(&self, holds: impl Fn(usize) -> bool) -> Option<usize> {
        (0..self.0.len()).find(|&at| holds(at))
    }

    fn has(&self, holds: impl Fn(usize) -> bool) -> bool {
        self.find(holds).is_some()
    }
}
