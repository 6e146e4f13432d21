//! The table of languages: a row for each kind of file that we read.
//!
//! A file with no known extension belongs to the first row whose front end claims its text. So of
//! two languages that open with the same word, the one that looks further comes first.

use std::fmt;
use std::str::FromStr;

use super::{Language, ferlu, flecha, patito, slp, tds};

/// What the rest of quadrille knows of a language.
#[derive(Clone, Copy)]
pub(crate) struct LanguageRow {
    /// Its name after `--lang`.
    pub name: &'static str,
    /// Its name in a sentence. The editions of one language share it.
    pub title: &'static str,
    pub extensions: &'static [&'static str],
    /// None for object code.
    pub front_end: Option<&'static dyn Language>,
    /// What the prompt suggests to a newcomer: a declaration, an entry that uses it, and a sample.
    pub first_steps: [&'static str; 3],
    /// In the order of a course.
    pub samples: &'static [Sample],
}

/// A program to teach from. Its header says what it teaches, and where to look.
#[derive(Clone, Copy, Debug)]
pub struct Sample {
    pub(crate) path: &'static str,
    pub(crate) text: &'static str,
}

/// Builds in these files of `samples/`.
macro_rules! samples {
    ($($path:literal),* $(,)?) => {
        &[$(Sample { path: $path, text: include_str!(concat!("../../samples/", $path)) }),*]
    };
}

/// Makes both the enum and the table from one list. A variant keeps its number for good.
macro_rules! languages {
    ($($(#[$doc:meta])* $variant:ident = $number:literal => $row:expr,)*) => {
        /// A source language, or a form of object code.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum Lang {
            $($(#[$doc])* $variant = $number,)*
        }

        pub(crate) const TABLE: &[(Lang, LanguageRow)] = &[$((Lang::$variant, $row),)*];
    };
}

languages! {
    /// Patito, also called BabyDuck and LittleDuck.
    Patito = 11 => LanguageRow {
        name: "patito",
        title: "Patito",
        extensions: &["patito"],
        front_end: Some(&patito::ANY),
        first_steps: ["var x : int;", "x = 6 * 7", "stacks"],
        samples: samples!["patito/stacks.patito", "patito/ciclos.patito", "patito/results.patito"],
    },
    /// FerLu.
    FerLu = 0 => LanguageRow {
        name: "ferlu",
        title: "FerLu",
        extensions: &["ferlu"],
        front_end: Some(&ferlu::FerLu),
        first_steps: ["int : x;", "x = 6 * 7", "fib"],
        samples: samples![
            "ferlu/memory.ferlu", "ferlu/loops.ferlu", "ferlu/calls.ferlu", "ferlu/fib.ferlu",
            "ferlu/matrix.ferlu", "ferlu/objects.ferlu",
        ],
    },
    /// TDS, in any edition's style.
    Tds = 1 => LanguageRow {
        name: "tds",
        title: "TDS",
        extensions: &["tds", "ctds"],
        front_end: Some(&tds::ANY),
        first_steps: ["integer x = 6;", "x = 6 * 7", "gcd"],
        samples: samples![
            "tds/expressions.tds", "tds/short_circuit.tds", "tds/scopes.tds", "tds/gcd.tds",
            "tds/primes.tds", "tds/mean.tds",
        ],
    },
    /// TDS, strictly as the 2022 report has it.
    Tds22 = 2 => strict_tds("tds22", &tds::TDS22, "Int x = 6;"),
    /// TDS, strictly as the 2024 and 2025 courses have it.
    Tds24 = 3 => strict_tds("tds24", &tds::TDS24, "integer x = 6;"),
    /// TDS, strictly as the 2026 course has it.
    Tds26 = 10 => LanguageRow {
        first_steps: ["int x;", "x = 6 * 7", "mean"],
        ..strict_tds("tds26", &tds::TDS26, "")
    },
    /// SimpLanPlus.
    SimpLanPlus = 4 => LanguageRow {
        name: "slp",
        title: "SimpLanPlus",
        extensions: &["slp", "simplan", "simplanplus", "hpc"],
        front_end: Some(&slp::SimpLanPlus),
        first_steps: ["int x = 6;", "x = 6 * 7", "swap"],
        samples: samples!["slp/swap.slp", "slp/aliases.slp", "slp/power.slp"],
    },
    /// Flecha.
    Flecha = 5 => LanguageRow {
        name: "flecha",
        title: "Flecha",
        extensions: &["fl", "flecha"],
        front_end: Some(&flecha::Flecha),
        first_steps: ["def add x y = x + y", "add 6", "closures"],
        samples: samples!["flecha/closures.fl", "flecha/lists.fl", "flecha/tail_calls.fl"],
    },
    /// FerLu's object file.
    Cmm = 6 => object_code("cmm", "FerLu's object code", &["cmm"]),
    /// SimpLanPlus's stack code.
    Asm = 7 => object_code("asm", "stack code", &["asm"]),
    /// Mamarracho, Flecha's machine code.
    Mam = 8 => object_code("mam", "Mamarracho", &["mam"]),
    /// Quads, as `emit quads` prints them or a student writes them.
    Quad = 9 => LanguageRow {
        samples: samples!["quad/by_hand.quad"],
        ..object_code("quad", "a list of quads", &["quad", "quads"])
    },
}

const fn strict_tds(
    name: &'static str,
    edition: &'static dyn Language,
    declaration: &'static str,
) -> LanguageRow {
    let first_steps = [declaration, "x = 6 * 7", "gcd"];
    LanguageRow {
        name,
        title: "TDS",
        extensions: &[],
        front_end: Some(edition),
        first_steps,
        samples: &[],
    }
}

const fn object_code(
    name: &'static str,
    title: &'static str,
    extensions: &'static [&'static str],
) -> LanguageRow {
    LanguageRow { name, title, extensions, front_end: None, first_steps: [""; 3], samples: &[] }
}

impl Lang {
    /// All of them.
    pub fn all() -> impl Iterator<Item = Lang> {
        TABLE.iter().map(|&(lang, _)| lang)
    }

    /// Its name after `--lang`.
    pub fn name(self) -> &'static str {
        self.row().name
    }

    /// Whether the two are the same language, strict or not.
    pub fn is_edition_of(self, other: Lang) -> bool {
        self.row().title == other.row().title
    }

    /// Its name in a sentence.
    #[doc(hidden)]
    pub fn title(self) -> &'static str {
        self.row().title
    }

    /// The extensions of its files.
    #[doc(hidden)]
    pub fn extensions(self) -> &'static [&'static str] {
        self.row().extensions
    }

    /// Whether it is a source language, and not object code.
    #[doc(hidden)]
    pub fn is_source(self) -> bool {
        self.source().is_some()
    }

    /// Its front end; none for object code.
    pub(crate) fn source(self) -> Option<&'static dyn Language> {
        self.row().front_end
    }

    pub(crate) fn row(self) -> &'static LanguageRow {
        let (_, row) = TABLE.iter().find(|(lang, _)| *lang == self).expect("each has a row");
        row
    }
}

impl fmt::Display for Lang {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Lang {
    type Err = String;

    fn from_str(name: &str) -> Result<Lang, String> {
        Lang::all().find(|lang| lang.name().eq_ignore_ascii_case(name)).ok_or_else(|| {
            let names: Vec<_> = Lang::all().map(Lang::name).collect();
            format!("the languages are {}", names.join(", "))
        })
    }
}
