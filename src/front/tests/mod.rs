//! The front ends, tested from text to diagnostics and trees.

mod entries;
mod ferlu;
mod flecha;
mod habits;
mod limits;
mod lookalikes;
mod patito;
mod slp;
mod tds;
mod tds_editions;

use quadrille_vm::{FileId, SourceFile};

use super::{Checked, Frontend, Goal, Lang};

const FILE: FileId = FileId(0);

impl Frontend {
    fn program(&mut self, file: FileId, text: &str) -> Checked {
        self.check(self.lex(file, text, Goal::Program).parse())
    }

    fn entry(&mut self, file: FileId, text: &str) -> Checked {
        self.check(self.lex(file, text, Goal::Entry).parse())
    }
}

fn check(language: Lang, text: &str) -> Checked {
    Frontend::new(language.source().unwrap()).unwrap().program(FILE, text)
}

/// A line for each diagnostic: `LINE: [warning: ]MESSAGE[ (HELP)]`.
fn messages(language: Lang, text: &str) -> Vec<String> {
    let source = SourceFile::new("", text);
    let diagnostics = match language {
        Lang::Flecha => {
            crate::front::flecha::Names::default().program(FILE, text).err().unwrap_or_default()
        }
        _ => {
            let checked = check(language, text);
            assert_eq!(checked.unit.is_none(), checked.diagnostics.iter().any(|d| d.is_error()));
            checked.diagnostics
        }
    };
    let lines = diagnostics.iter().map(|diagnostic| {
        let line = source.line_of(diagnostic.primary.span.start);
        let severity = if diagnostic.is_error() { "" } else { "warning: " };
        let help = diagnostic.help.as_ref().map_or(String::new(), |help| format!(" ({help})"));
        format!("{line}: {severity}{}{help}", diagnostic.message)
    });
    lines.collect()
}

/// Asserts that `text` gets one diagnostic for each of `expected`, which holds that text.
#[track_caller]
fn assert_says(language: Lang, text: &str, expected: &[&str]) {
    let found = messages(language, text);
    let agree = found.len() == expected.len()
        && found.iter().zip(expected).all(|(found, expected)| found.contains(expected));
    assert!(agree, "{text}\nexpected {expected:#?}\nfound {found:#?}");
}
