//! Patito's two rows of keywords. A program's first word picks one, and the words of the other
//! are then ordinary names.

use super::lexer::Tok;

/// Which words are reserved in a text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Keywords {
    English,
    Spanish,
    /// A loose entry takes both, less the words that only frame a whole program.
    Either,
}

/// Each keyword, in English and in Spanish.
const TABLE: &[(Tok, &str, &str)] = &[
    (Tok::Program, "program", "programa"),
    (Tok::Var, "var", "vars"),
    (Tok::Main, "main", "inicio"),
    (Tok::End, "end", "fin"),
    (Tok::Int, "int", "entero"),
    (Tok::Float, "float", "flotante"),
    (Tok::Void, "void", "nula"),
    (Tok::If, "if", "si"),
    (Tok::Else, "else", "sino"),
    (Tok::While, "while", "mientras"),
    (Tok::Do, "do", "haz"),
    (Tok::Print, "print", "escribe"),
    (Tok::Return, "return", "regresa"),
];

#[rustfmt::skip]
const ENGLISH: &[&str] = &[
    "program", "var", "vars", "main", "end", "int", "float", "void", "if", "else", "while", "do",
    "print", "return",
];

#[rustfmt::skip]
const SPANISH: &[&str] = &[
    "programa", "var", "vars", "inicio", "fin", "entero", "int", "flotante", "float", "nula", "si",
    "sino", "mientras", "haz", "escribe", "regresa", "return",
];

#[rustfmt::skip]
const EITHER: &[&str] = &[
    "var", "vars", "int", "float", "void", "if", "else", "while", "do", "print", "return",
    "entero", "flotante", "nula", "si", "sino", "mientras", "haz", "escribe", "regresa",
];

impl Keywords {
    /// The row of a text whose first word is `word`.
    pub fn picked_by(word: &str) -> Keywords {
        match word {
            "program" => Keywords::English,
            "programa" => Keywords::Spanish,
            _ => Keywords::Either,
        }
    }

    /// The row that reserves more of `words`, for a program whose first word is wrong.
    pub fn likeliest<'a>(words: impl Iterator<Item = &'a str>) -> Keywords {
        let lead =
            |word| isize::from(SPANISH.contains(&word)) - isize::from(ENGLISH.contains(&word));
        if words.map(lead).sum::<isize>() > 0 { Keywords::Spanish } else { Keywords::English }
    }

    pub fn reserved(self) -> &'static [&'static str] {
        match self {
            Keywords::English => ENGLISH,
            Keywords::Spanish => SPANISH,
            Keywords::Either => EITHER,
        }
    }

    /// The keyword that `word` is, or else [`Tok::Name`].
    pub fn kind_of(self, word: &str) -> Tok {
        match TABLE.iter().find(|&&(_, english, spanish)| word == english || word == spanish) {
            Some(&(kind, ..)) if self.reserved().contains(&word) => kind,
            _ => Tok::Name,
        }
    }

    /// How messages spell the keyword `kind`.
    pub fn word(self, kind: Tok) -> &'static str {
        let row = TABLE.iter().find(|(keyword, ..)| *keyword == kind);
        let &(_, english, spanish) = row.expect("only a keyword is spelt");
        if self == Keywords::Spanish { spanish } else { english }
    }

    /// This row's spelling of a keyword of the other.
    pub fn translate(self, word: &str) -> Option<&'static str> {
        let mut kinds =
            [Keywords::English, Keywords::Spanish].into_iter().map(|row| row.kind_of(word));
        let kind = kinds.find(|&kind| kind != Tok::Name)?;
        (self != Keywords::Either && self.kind_of(word) == Tok::Name).then(|| self.word(kind))
    }
}
