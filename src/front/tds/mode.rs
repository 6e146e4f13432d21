//! Which TDS a text is held to.

use super::Tok;
use crate::front::kit::Lexed;

/// The spellings and leniencies that are allowed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Edition {
    /// Those of every edition.
    Any,
    /// Only the 2022 report's.
    Tds22,
    /// Only the 2024 specification's.
    Tds24,
}

impl Edition {
    /// Its reserved words. Other editions' spellings are ordinary names.
    #[rustfmt::skip]
    pub fn keywords(self) -> &'static [&'static str] {
        match self {
            Edition::Any => &[
                "program", "integer", "bool", "true", "false", "Program", "Int", "int", "Bool",
                "True", "False", "void", "extern", "if", "then", "else", "while", "return",
            ],
            Edition::Tds22 => &[
                "Program", "Int", "Bool", "True", "False",
                "void", "extern", "if", "then", "else", "while", "return",
            ],
            Edition::Tds24 => &[
                "program", "Program", "integer", "bool", "true", "false",
                "void", "extern", "if", "then", "else", "while", "return",
            ],
        }
    }
}

/// Whose rules hold where the report and the course disagree.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Style {
    Report,
    #[default]
    Course,
}

#[derive(Clone, Copy, Debug)]
pub struct Mode {
    pub edition: Edition,
    pub style: Style,
}

impl Mode {
    /// The mode of a text: in the report's style if it uses the report's spellings, else `usual`.
    pub fn of(edition: Edition, lexed: &Lexed<'_, Tok>, usual: Style) -> Mode {
        let mut words = lexed.tokens.iter().map(|token| &lexed.text[token.span.range()]);
        let style = match edition {
            Edition::Tds22 => Style::Report,
            Edition::Tds24 => Style::Course,
            _ if words.any(|word| matches!(word, "Int" | "Bool" | "True" | "False")) => {
                Style::Report
            }
            _ => usual,
        };
        Mode { edition, style }
    }
}
