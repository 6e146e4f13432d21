//! A message about a place in the source.

use quadrille_vm::{FileId, SourceFile, Span, VerifyError};

/// Whether a diagnostic stops the build.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Severity {
    /// It does.
    Error,
    /// It does not.
    Warning,
    /// It does not, and nothing is amiss: it says what a reader assumed.
    Note,
}

/// Some words attached to a stretch of source.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Label {
    /// The stretch.
    pub span: Span,
    /// The words; may be empty.
    pub text: String,
}

/// An error or a warning.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// Which of the two it is.
    pub severity: Severity,
    /// What is wrong, in one line that makes sense without the labels.
    pub message: String,
    /// Where. This gives the message its line and column.
    pub primary: Label,
    /// Other places that help to understand it.
    pub others: Vec<Label>,
    /// What to do about it.
    pub help: Option<String>,
}

impl Diagnostic {
    /// An error at `span`.
    pub fn error(span: Span, message: impl Into<String>) -> Diagnostic {
        let primary = Label { span, text: String::new() };
        Diagnostic {
            severity: Severity::Error,
            message: message.into(),
            primary,
            others: Vec::new(),
            help: None,
        }
    }

    /// A warning at `span`.
    pub fn warning(span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic { severity: Severity::Warning, ..Diagnostic::error(span, message) }
    }

    /// A note on what was assumed at `span`.
    pub(crate) fn note(span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic { severity: Severity::Note, ..Diagnostic::error(span, message) }
    }

    pub(crate) fn is_note(&self) -> bool {
        self.severity == Severity::Note
    }

    /// The error for `file`, if it has only white space.
    pub(crate) fn if_empty(file: &SourceFile) -> Option<Diagnostic> {
        let error = || Diagnostic::error(Span::new(FileId(0), 0..0), "the file is empty");
        file.text().trim().is_empty().then(|| error().help("was it saved?"))
    }

    /// Puts `text` under the primary place.
    pub fn label(mut self, text: impl Into<String>) -> Diagnostic {
        self.primary.text = text.into();
        self
    }

    /// Also points at `span`.
    pub fn also(mut self, span: Span, text: impl Into<String>) -> Diagnostic {
        self.others.push(Label { span, text: text.into() });
        self
    }

    /// Says what to do.
    pub fn help(mut self, text: impl Into<String>) -> Diagnostic {
        self.help = Some(text.into());
        self
    }

    /// The same, if there is any advice.
    pub fn maybe_help(self, text: Option<impl Into<String>>) -> Diagnostic {
        Diagnostic { help: text.map(Into::into).or(self.help), ..self }
    }

    /// Whether it stops the build.
    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }
}

impl From<VerifyError> for Diagnostic {
    fn from(error: VerifyError) -> Diagnostic {
        Diagnostic::error(error.span, error.message)
    }
}
