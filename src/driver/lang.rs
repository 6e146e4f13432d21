//! The kinds of file that we read, and how to tell which one a file is.

use std::fmt;
use std::path::Path;
use std::str::FromStr;

use quadrille_vm::SourceFile;

use crate::front::Language;
use crate::object::{asm, cmm, mam, quad};
use crate::text::{Diagnostic, Severity};

/// A source language, or a form of object code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Lang {
    /// FerLu.
    FerLu,
    /// TDS, in any edition's style.
    Tds,
    /// TDS, strictly as the 2022 report has it.
    Tds22,
    /// TDS, strictly as the 2024 and 2025 courses have it.
    Tds24,
    /// SimpLanPlus.
    SimpLanPlus,
    /// Flecha.
    Flecha,
    /// FerLu's object file.
    Cmm,
    /// SimpLanPlus's stack code.
    Asm,
    /// Mamarracho, Flecha's machine code.
    Mam,
    /// Quads, as `emit quads` prints them or a student writes them.
    Quad,
}

/// Each language's name, its files' extensions, and its front end unless it is object code.
const TABLE: &[(Lang, &str, &[&str], Option<Language>)] = &[
    (Lang::FerLu, "ferlu", &["ferlu"], Some(Language::FerLu)),
    (Lang::Tds, "tds", &["tds", "ctds"], Some(Language::Tds)),
    (Lang::Tds22, "tds22", &[], Some(Language::Tds22)),
    (Lang::Tds24, "tds24", &[], Some(Language::Tds24)),
    (Lang::SimpLanPlus, "slp", &["slp", "simplan", "simplanplus"], Some(Language::SimpLanPlus)),
    (Lang::Flecha, "flecha", &["fl", "flecha"], Some(Language::Flecha)),
    (Lang::Cmm, "cmm", &["cmm"], None),
    (Lang::Asm, "asm", &["asm"], None),
    (Lang::Mam, "mam", &["mam"], None),
    (Lang::Quad, "quad", &["quad", "quads"], None),
];

impl Lang {
    /// All of them.
    pub fn all() -> impl Iterator<Item = Lang> {
        TABLE.iter().map(|row| row.0)
    }

    /// Its name after `--lang`.
    pub fn name(self) -> &'static str {
        TABLE[self as usize].1
    }

    /// The language of `file`: by its extension, or else by its text, since courses save programs
    /// as `.txt`.
    pub fn of(file: &SourceFile) -> Option<Lang> {
        let extension =
            Path::new(file.name()).extension().map(|e| e.to_string_lossy().to_lowercase());
        let by_extension =
            TABLE.iter().find(|row| extension.as_deref().is_some_and(|e| row.2.contains(&e)));
        by_extension.map(|row| row.0).or_else(|| Lang::by_text(file.text()))
    }

    /// The language that `text` starts as.
    pub fn by_text(text: &str) -> Option<Lang> {
        // The reader will point at these, once it is known.
        let text = &text.replace('\u{a0}', " ");
        match Language::recognise(text) {
            _ if quad::opens_with_declaration(text) => Some(Lang::Quad),
            Some(language) => Lang::all().find(|lang| lang.source() == Some(language)),
            None if mam::recognise(text) => Some(Lang::Mam),
            None if asm::recognise(text) => Some(Lang::Asm),
            None if cmm::recognise(text) => Some(Lang::Cmm),
            None => quad::opens_with_quad(text).then_some(Lang::Quad),
        }
    }

    /// Whether the two are the same language, strict or not.
    pub fn is_edition_of(self, other: Lang) -> bool {
        self == other || self.source().zip(other.source()).is_some_and(|(a, b)| a.is_edition_of(b))
    }

    /// What to say if `file` has only white space. Two languages take that for a program.
    pub(crate) fn if_empty(self, file: &SourceFile) -> Option<Diagnostic> {
        let mut notice = Diagnostic::if_empty(file)?;
        if matches!(self, Lang::Flecha | Lang::Mam) {
            notice.severity = Severity::Warning;
        }
        Some(notice)
    }

    /// Its front end; none for object code.
    pub(crate) fn source(self) -> Option<Language> {
        TABLE[self as usize].3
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
            format!(
                "the languages are {}",
                Lang::all().map(Lang::name).collect::<Vec<_>>().join(", ")
            )
        })
    }
}

#[test]
fn each_language_has_its_own_row() {
    assert!(Lang::all().enumerate().all(|(row, lang)| lang as usize == row));
}
