//! Diagnostics as text: for people, for editors, and for scripts.

use std::fmt;

use miette::{GraphicalReportHandler, GraphicalTheme, LabeledSpan, SourceCode};
use quadrille_vm::{SourceFile, Span, excerpt, printable};
use serde_json::{Value, json};

use super::snippets::{Position, Snippets};
use super::{Diagnostic, Label, Severity};

/// The most diagnostics in one report.
const MOST_DIAGNOSTICS: usize = 100;

/// The most characters of a message, or of one line of its help.
const LONGEST_MESSAGE: usize = 2000;

/// Goes up when a JSON key changes its meaning or goes.
const JSON_VERSION: u32 = 1;

/// Who a report is for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum MessageFormat {
    /// With the source lines, labels and help.
    #[default]
    Human,
    /// `FILE:LINE:COL: error: TEXT`, a line each.
    Short,
    /// A JSON object a line.
    Json,
}

/// Turns diagnostics into text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reporter {
    /// Who it is for.
    pub format: MessageFormat,
    /// Whether the human format uses colour.
    pub color: bool,
    /// The columns that the human format tries to keep within.
    pub width: usize,
}

/// For people, on 80 columns, with no colour.
impl Default for Reporter {
    fn default() -> Reporter {
        Reporter { format: MessageFormat::Human, color: false, width: 80 }
    }
}

impl Reporter {
    /// The report on `diagnostics`, in their order; a span's file is an index into `files`.
    /// Past 100 it is cut short and says so, and no warning takes the place of an error.
    pub fn render(&self, files: &[SourceFile], diagnostics: &[Diagnostic]) -> String {
        let mut shown: Vec<_> = diagnostics.iter().enumerate().collect();
        shown.sort_by_key(|(_, diagnostic)| !diagnostic.is_error());
        let left_out = shown.split_off(shown.len().min(MOST_DIAGNOSTICS));
        shown.sort_by_key(|&(position, _)| position);

        // Notes take a line each, so they stand together.
        let runs = shown.chunk_by(|(_, one), (_, next)| one.is_note() && next.is_note());
        let mut parts: Vec<String> =
            runs.map(|run| run.iter().map(|(_, one)| self.one(files, one)).collect()).collect();
        if !left_out.is_empty() {
            let errors = left_out.iter().filter(|(_, one)| one.is_error()).count();
            parts.push(self.cut_short(errors, left_out.len() - errors));
        }
        parts.join(if self.format == MessageFormat::Human { "\n" } else { "" })
    }

    /// An error that has no place in a file, such as a file that cannot be read.
    pub fn render_unplaced(&self, message: &str) -> String {
        if self.format == MessageFormat::Json {
            return self.one(&[], &Diagnostic::error(Span::default(), message));
        }
        let lines: Vec<_> = message.lines().map(printable).collect();
        format!("quadrille: {}\n", lines.join("\n"))
    }

    fn one(&self, files: &[SourceFile], diagnostic: &Diagnostic) -> String {
        match self.format {
            MessageFormat::Human if !diagnostic.is_note() => self.human(files, diagnostic),
            MessageFormat::Human | MessageFormat::Short => short(files, diagnostic),
            MessageFormat::Json => format!("{}\n", json(files, diagnostic)),
        }
    }

    fn cut_short(&self, errors: usize, warnings: usize) -> String {
        let counts = [(errors, "error"), (warnings, "warning")].into_iter().filter(|&(n, _)| n > 0);
        let counts: Vec<_> = counts
            .map(|(n, what)| format!("{n} more {what}{}", if n == 1 { "" } else { "s" }))
            .collect();
        let message = format!(
            "the report stops at {MOST_DIAGNOSTICS} messages, and leaves out {}",
            counts.join(" and ")
        );
        if self.format != MessageFormat::Json {
            return format!("note: {message}\n");
        }
        let omitted = json!({ "errors": errors, "warnings": warnings });
        let note = json!({ "version": JSON_VERSION, "severity": "note", "message": message, "omitted": omitted });
        format!("{note}\n")
    }

    fn human(&self, files: &[SourceFile], diagnostic: &Diagnostic) -> String {
        const GUTTER: usize = 10;
        let width = self.width.clamp(40, 400);
        let theme =
            if self.color { GraphicalTheme::unicode() } else { GraphicalTheme::unicode_nocolor() };
        let handler = GraphicalReportHandler::new_themed(theme)
            .with_width(width)
            .with_context_lines(1)
            .with_break_words(false)
            .with_links(false);
        let drawing =
            Drawing { diagnostic, snippets: Snippets::new(files, diagnostic, width - GUTTER) };
        let mut text = String::new();
        match handler.render_report(&mut text, &drawing) {
            Ok(()) => text.trim_start_matches('\n').to_owned(),
            Err(fmt::Error) => short(files, diagnostic),
        }
    }
}

fn severity(diagnostic: &Diagnostic) -> &'static str {
    match diagnostic.severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
        Severity::Note => "note",
    }
}

fn short(files: &[SourceFile], diagnostic: &Diagnostic) -> String {
    let span = diagnostic.primary.span;
    let place = Position::new(files, span.file, span.start)
        .map(|at| format!("{}:{}:{}: ", printable(at.file.name()), at.line, at.column));
    let message = excerpt(&diagnostic.message, LONGEST_MESSAGE);
    format!("{}{}: {message}\n", place.unwrap_or_default(), severity(diagnostic))
}

fn json(files: &[SourceFile], diagnostic: &Diagnostic) -> Value {
    let label = |Label { span: Span { file, start, end }, text }: &Label| {
        let (start, end) = (Position::new(files, *file, *start), Position::new(files, *file, *end));
        json!({
            "file": start.map(|at| at.file.name()),
            "line": start.map(|at| at.line),
            "column": start.map(|at| at.column),
            "end_line": end.map(|at| at.line),
            "end_column": end.map(|at| at.column),
            "label": text,
        })
    };
    let mut object = json!({
        "version": JSON_VERSION,
        "severity": severity(diagnostic),
        "message": diagnostic.message,
    });
    for (key, value) in label(&diagnostic.primary).as_object().into_iter().flatten() {
        object[key] = value.clone();
    }
    object["related"] = diagnostic.others.iter().map(label).collect();
    object["help"] = json!(diagnostic.help);
    object
}

/// A diagnostic as miette wants it.
struct Drawing<'a> {
    diagnostic: &'a Diagnostic,
    snippets: Snippets,
}

impl fmt::Debug for Drawing<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.diagnostic.fmt(f)
    }
}

impl fmt::Display for Drawing<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&excerpt(&self.diagnostic.message, LONGEST_MESSAGE))
    }
}

impl std::error::Error for Drawing<'_> {}

impl miette::Diagnostic for Drawing<'_> {
    fn severity(&self) -> Option<miette::Severity> {
        Some(match self.diagnostic.severity {
            Severity::Error => miette::Severity::Error,
            Severity::Warning => miette::Severity::Warning,
            Severity::Note => miette::Severity::Advice,
        })
    }

    fn help(&self) -> Option<Box<dyn fmt::Display + '_>> {
        let lines =
            self.diagnostic.help.as_ref()?.lines().map(|line| excerpt(line, LONGEST_MESSAGE));
        Some(Box::new(lines.collect::<Vec<_>>().join("\n")))
    }

    fn source_code(&self) -> Option<&dyn SourceCode> {
        Some(&self.snippets)
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        Some(Box::new(self.snippets.labels.iter().cloned()))
    }
}

#[cfg(test)]
mod tests;
