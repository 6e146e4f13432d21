//! Tells which language a file is in: by its extension, or else by its text.

use std::path::Path;

use quadrille_vm::SourceFile;

use crate::front::Lang;
use crate::object::{asm, cmm, mam, quad};
use crate::text::{Diagnostic, Severity};

impl Lang {
    /// The language of `file`: by its extension, or else by its text, since courses save programs
    /// as `.txt`.
    pub fn of(file: &SourceFile) -> Option<Lang> {
        let extension = Path::new(file.name()).extension().unwrap_or_default();
        let owns = |lang: &Lang| {
            lang.row().extensions.iter().any(|own| extension.eq_ignore_ascii_case(own))
        };
        Lang::all().find(owns).or_else(|| Lang::by_text(file.text()))
    }

    /// The language that `text` starts as.
    pub fn by_text(text: &str) -> Option<Lang> {
        // The reader will point at these, once it is known.
        let text = &text.replace('\u{a0}', " ");
        if quad::opens_with_declaration(text) {
            return Some(Lang::Quad);
        }
        source_language(text).or_else(|| object_code(text))
    }

    /// What to say if `file` has only white space. Two languages take that for a program.
    pub(crate) fn if_empty(self, file: &SourceFile) -> Option<Diagnostic> {
        let mut notice = Diagnostic::if_empty(file)?;
        if matches!(self, Lang::Flecha | Lang::Mam) {
            notice.severity = Severity::Warning;
        }
        Some(notice)
    }
}

fn source_language(text: &str) -> Option<Lang> {
    Lang::all().find(|lang| lang.source().is_some_and(|language| language.opens(text)))
}

fn object_code(text: &str) -> Option<Lang> {
    let readers: [(Lang, fn(&str) -> bool); 4] = [
        (Lang::Mam, mam::recognise),
        (Lang::Asm, asm::recognise),
        (Lang::Cmm, cmm::recognise),
        (Lang::Quad, quad::opens_with_quad),
    ];
    readers.into_iter().find(|(_, recognise)| recognise(text)).map(|(lang, _)| lang)
}
