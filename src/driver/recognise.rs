//! Tells which language a file is in: by its extension, or else by its text.

use std::path::Path;

use quadrille_vm::{FileId, SourceFile, Span};

use super::on_deep_stack;
use crate::formats::quad::dump::{Likeness, likeness};
use crate::formats::{asm, cmm, mam, quad};
use crate::front::{Lang, Language};
use crate::text::{Diagnostic, Severity, colour};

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
        let text = &colour::removed(text).replace('\u{a0}', " ");
        if quad::opens_with_declaration(text) {
            return Some(Lang::Quad);
        }
        // The languages differ on whether `/*` comments nest, so each first tries its own way.
        let (opening, code) = (after_comments(text, false), after_comments(text, true));
        if code.is_empty() {
            // Only Flecha takes comments alone for a program.
            return text.trim_start().starts_with("--").then_some(Lang::Flecha);
        }
        let source = source_language(opening).or_else(|| source_language(code));
        // A dump may open with a brace or a title, and a program may have quads in its comments.
        // SimpLanPlus claims whatever opens with a name, to say which edition that is.
        let most = if source == Some(Lang::SimpLanPlus) { 1 } else { 3 };
        let is_whole =
            |it: &'static dyn Language| on_deep_stack(|| it.count_syntax_errors(text)) < most;
        match (source, likeness(text)) {
            (Some(lang), Likeness::Sure)
                if lang.source().is_some_and(is_whole) && !is_data(code) =>
            {
                source
            }
            (_, Likeness::Sure) if !cmm::recognise(text) => Some(Lang::Quad),
            (Some(_), Likeness::Possible) if is_data(code) => Some(Lang::Quad),
            (Some(_), _) => source,
            (None, likeness) => {
                object_code(text).or((likeness > Likeness::None).then_some(Lang::Quad))
            }
        }
    }

    /// The one error for a `text` that was refused as this language, if it is plainly a program in
    /// another. `advice` says how to have it read as that one.
    pub(crate) fn mistaken_for(self, text: &str, advice: fn(Lang) -> String) -> Option<Diagnostic> {
        let other = Lang::by_text(text).filter(|other| !other.is_edition_of(self))?;
        let errors =
            |language: &'static dyn Language| on_deep_stack(|| language.count_syntax_errors(text));
        let (ours, theirs) = (self.source().map(errors), other.source().map(errors));
        // A slip, such as a missing first word, can make a program open as another language's does.
        let is_plain = match (ours, theirs) {
            (Some(ours), Some(theirs)) => ours > 1 + 2 * theirs,
            // Many a statement starts as a quad does: `print 1`, `- x`.
            (Some(ours), None) => {
                ours > 1 && (other != Lang::Quad || quad::opens_with_declaration(text))
            }
            (None, theirs) => theirs == Some(0),
        };
        let start = text.len() - without_opening_comments(text).len();
        if !is_plain || start == text.len() {
            return None;
        }
        let line = text[start..].lines().next().unwrap_or_default();
        let message = format!("this is {}, not {}", other.row().title, self.row().title);
        Some(
            Diagnostic::error(Span::new(FileId(0), start..start + line.len()), message)
                .help(advice(other)),
        )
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

/// Whether `text` opens as a list or an object of JSON or Python does, and as no program can.
fn is_data(text: &str) -> bool {
    text.starts_with(['[', '('])
        || text.strip_prefix('{').is_some_and(|rest| rest.trim_start().starts_with(['"', '\'']))
}

fn object_code(text: &str) -> Option<Lang> {
    if mam::recognise(text) {
        Some(Lang::Mam)
    } else if asm::recognise(text) {
        Some(Lang::Asm)
    } else if cmm::recognise(text) {
        Some(Lang::Cmm)
    } else {
        // The first sign of another language's comment is no operator.
        quad::opens_with_quad(without_opening_comments(text)).then_some(Lang::Quad)
    }
}

/// What is left of `text` after the comments that open it, in any language's style.
pub(crate) fn without_opening_comments(text: &str) -> &str {
    after_comments(text, true)
}

/// The text after the comments that open it, in any language's style: a student's first mistake
/// may be another language's comment. `/*` counts only if `blocks` says so.
fn after_comments(mut text: &str, blocks: bool) -> &str {
    loop {
        text = text.trim_start();
        let is_line = ["//", "#", "--", "%%"].iter().any(|opener| text.starts_with(opener))
            && !text.starts_with("#include");
        let is_block = blocks && text.starts_with("/*");
        text = match (is_line, is_block) {
            (true, _) => text.split_once('\n').map_or("", |(_, rest)| rest),
            // One that is never closed most likely was meant to end with its line.
            (_, true) => text[2..]
                .split_once("*/")
                .or_else(|| text.split_once('\n'))
                .map_or("", |(_, rest)| rest),
            _ => return text,
        };
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Options, compile};

    #[test]
    fn a_comment_in_any_style_does_not_decide_the_language() {
        for (text, lang) in [
            ("-- nothing yet", Some(Lang::Flecha)),
            ("/* a test */ def main = 1", Some(Lang::Flecha)),
            ("/* never closed\nprogram { }", Some(Lang::Tds)),
            ("# programa uno\ndef main = 1", Some(Lang::Flecha)),
            ("// program\nprograma p; principal() { }", Some(Lang::FerLu)),
            ("/* /* nested */ def */ { print 1; }", Some(Lang::SimpLanPlus)),
            ("/* notes */ buy milk", None),
            ("-- notes\nbuy milk", None),
            ("# halve\n/ 8 2 t0", Some(Lang::Quad)),
            ("- 8 2 t0", Some(Lang::Quad)),
        ] {
            assert_eq!(Lang::by_text(text), lang, "{text}");
        }
    }

    #[test]
    fn a_program_in_another_language_gets_one_error() {
        let file = crate::class::Sample::find("objects").unwrap().file();
        for lang in [Lang::Tds, Lang::SimpLanPlus, Lang::Flecha, Lang::Quad] {
            let errors = compile(file.clone(), lang, &Options::default()).unwrap_err().diagnostics;
            assert_eq!(errors.len(), 1);
            assert!(errors[0].message.starts_with("this is FerLu, not "));
        }
    }
}
