//! Which TDS a text is held to: its edition, its style and its spellings.

use quadrille_vm::{Dialect, FileId};

use super::edition::{BARE, Edition, Form, PROMPT, Style, WRAPPED};
use super::{Tok, lex, opening, parse};
use crate::front::Goal;
use crate::front::kit::Lexed;

/// What an entry may hold in the grammar of 2021 to 2025.
const OLD_ENTRY: Edition = Edition { name_lists: false, ..WRAPPED };

/// How one text is read.
#[derive(Clone, Copy, Debug)]
pub struct Mode {
    pub edition: &'static Edition,
    pub style: Style,
    /// Whether it is a whole program, rather than loose declarations or an expression.
    pub is_whole: bool,
    /// Its words for the two types, which messages use too.
    pub int: &'static str,
    pub bool: &'static str,
}

impl Mode {
    /// The tokens and the mode of a program or an entry, under a `strict` edition or else its own.
    pub fn read<'s>(
        strict: Option<&'static Edition>,
        file: FileId,
        text: &'s str,
        goal: Goal,
    ) -> (Lexed<'s, Tok>, Mode) {
        let whole = match goal {
            Goal::Program => Some(program_edition(strict, text)),
            Goal::Entry => pasted_edition(strict, text),
            Goal::Expression => None,
        };
        let edition = whole.or(strict).unwrap_or(&PROMPT);
        let lexed = lex(file, text, edition);
        let mode = Mode::of(edition, &lexed, whole.is_some());
        (lexed, mode)
    }

    /// The same for a debugger's expression in the text that has this mode.
    pub fn read_expression<'s>(self, file: FileId, text: &'s str) -> (Lexed<'s, Tok>, Mode) {
        let lexed = lex(file, text, self.edition);
        let own = Mode::of(self.edition, &lexed, false);
        (lexed, if own.style == Style::Report { own } else { Mode { is_whole: false, ..self } })
    }

    fn of(edition: &'static Edition, lexed: &Lexed<'_, Tok>, is_whole: bool) -> Mode {
        let first_of = |wanted: &[&'static str]| {
            let mut words = lexed.tokens.iter().filter(|token| token.kind != Tok::Name);
            words.find_map(|token| {
                wanted.iter().copied().find(|&word| word == &lexed.text[token.span.range()])
            })
        };
        let style = match edition.style {
            Some(style) => style,
            None if first_of(&["Int", "Bool", "True", "False"]).is_some() => Style::Report,
            None => Style::Course,
        };
        let (int, bool) = match (edition.form, style) {
            (Form::Bare, _) => (
                first_of(&["int", "integer"]).unwrap_or("int"),
                first_of(&["boolean", "bool"]).unwrap_or("boolean"),
            ),
            (_, Style::Report) => ("Int", "Bool"),
            (_, Style::Course) => ("integer", "bool"),
        };
        Mode { edition, style, is_whole, int, bool }
    }

    /// How its types and values are shown.
    pub fn dialect(self) -> Dialect {
        let mut words = vec![("int", self.int), ("bool", self.bool)];
        if self.style == Style::Report {
            words.extend([("true", "True"), ("false", "False")]);
        }
        words.retain(|(ours, its)| ours != its);
        let mut dialect = Dialect::default();
        dialect.spellings =
            words.into_iter().map(|(ours, its)| (ours.into(), its.into())).collect();
        dialect
    }
}

/// The edition of a file. One with classes is named as such even under a strict edition.
pub fn program_edition(strict: Option<&'static Edition>, text: &str) -> &'static Edition {
    match opening::edition(text) {
        Some(classes) if classes.form == Form::Classes => classes,
        own => strict.or(own).unwrap_or(&WRAPPED),
    }
}

/// The edition of an entry that is a whole program; none for any other entry.
fn pasted_edition(strict: Option<&'static Edition>, text: &str) -> Option<&'static Edition> {
    let own = opening::edition(text)?;
    let edition = program_edition(strict, text);
    let is_whole = match (own.form, edition.form) {
        (Form::Classes, _) => opening::is_tds(text),
        (Form::Bare, Form::Bare) => opening::is_tds(text) && is_bare_program(strict, text),
        (Form::Bare, _) | (_, Form::Bare) => false,
        _ => edition.keywords.contains(&opening::first_word(text)?) || own.form == Form::Begin,
    };
    is_whole.then_some(edition)
}

/// Whether an entry that declares `main` is a program to run. Nothing marks the start of a bare
/// file, so what is also an entry in the grammar of 2021 to 2025 only declares its functions.
fn is_bare_program(strict: Option<&'static Edition>, text: &str) -> bool {
    let parses = |edition, goal| {
        let lexed = lex(FileId::default(), text, edition);
        let mode = Mode::of(edition, &lexed, goal == Goal::Program);
        parse(lexed, mode, goal).problems.error_count() == 0
    };
    let is_entry =
        || strict.is_none() && !opening::is_body_of_main(text) && parses(&OLD_ENTRY, Goal::Entry);
    parses(strict.unwrap_or(&BARE), Goal::Program) && !is_entry()
}
