//! The diagnostics of one text, kept to a number that a person could read.

use crate::text::Diagnostic;

/// How many errors, and how many warnings, are reported.
const MOST: usize = 300;

/// What one stage has found so far.
#[derive(Debug, Default)]
pub struct Problems {
    errors: Vec<Diagnostic>,
    warnings: Vec<Diagnostic>,
}

impl Problems {
    /// Keeps `diagnostic`, unless it repeats the last one or there are too many.
    pub fn report(&mut self, diagnostic: Diagnostic) {
        let list = if diagnostic.is_error() { &mut self.errors } else { &mut self.warnings };
        // One more than is shown, so that `finish` can say where it stopped.
        if list.len() <= MOST && list.last() != Some(&diagnostic) {
            list.push(diagnostic);
        }
    }

    /// Takes in what another stage found.
    pub fn merge(&mut self, other: Problems) {
        self.errors.extend(other.errors);
        self.warnings.extend(other.warnings);
    }

    pub fn error_count(&self) -> usize {
        self.errors.len()
    }

    /// Whether further errors would be dropped.
    pub fn is_full(&self) -> bool {
        self.errors.len() > MOST
    }

    /// Gives the latest error a help line, if it has none.
    pub fn advise(&mut self, help: String) {
        if let Some(error) = self.errors.last_mut() {
            error.help.get_or_insert(help);
        }
    }

    /// Everything, in source order.
    pub fn finish(self) -> Vec<Diagnostic> {
        let Problems { mut errors, mut warnings } = self;
        errors.sort_by_key(|error| error.primary.span.start);
        if let Some(stop) = errors.get(MOST).map(|error| error.primary.span) {
            errors.truncate(MOST);
            let message = format!("too many errors: only the first {MOST} are shown");
            errors.push(Diagnostic::error(stop, message));
        }
        warnings.truncate(MOST);
        errors.extend(warnings);
        errors.sort_by_key(|diagnostic| diagnostic.primary.span.start);
        errors
    }
}
