//! The diagnostics of one text, kept to a number that a person could read.

use std::ops::Range;

use crate::text::Diagnostic;

/// How many errors, and how many warnings, are reported.
const MOST: usize = 300;

/// What one stage has found so far.
#[derive(Debug, Default)]
pub struct Problems {
    errors: Vec<Diagnostic>,
    warnings: Vec<Diagnostic>,
    /// The stretches of text, in order, whose errors are accounted for.
    explained: Vec<Range<u32>>,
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
        for error in other.errors {
            let at = error.primary.span.start;
            let next = self.explained.partition_point(|reach| reach.end <= at);
            if !self.explained.get(next).is_some_and(|reach| reach.contains(&at)) {
                self.errors.push(error);
            }
        }
        self.warnings.extend(other.warnings);
    }

    /// Lets `errors` stand for all that start within `reach`, those of later stages included.
    pub fn explain(&mut self, reach: Range<u32>, errors: Vec<Diagnostic>) {
        self.errors.retain(|error| !reach.contains(&error.primary.span.start));
        self.errors.extend(errors);
        self.explained.push(reach);
    }

    pub fn errors(&self) -> &[Diagnostic] {
        &self.errors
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
        let Problems { mut errors, mut warnings, .. } = self;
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
