//! What a line editor asks about a text that is still being typed.

use std::ops::Range;

use quadrille_vm::{FileId, TokenClass};

use super::commands::{self, Argument, COMMANDS};
use super::{Session, hints};
use crate::class::{SAMPLES, Sample};
use crate::driver::on_deep_stack;

/// What could come at the cursor.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Completion {
    /// One of these.
    Words {
        /// Where the text that they replace starts.
        start: usize,
        /// In order.
        words: Vec<String>,
    },
    /// The name of a file.
    Path,
}

/// Where the code in `text` starts: after a command that takes some, and nowhere after any other.
fn code_start(text: &str) -> Option<usize> {
    let Some(command) = text.trim_start().strip_prefix(':') else { return Some(0) };
    let (name, code) = command.split_once(char::is_whitespace)?;
    (commands::find(name).ok()?.argument == Argument::Code).then_some(text.len() - code.len())
}

fn code(text: &str) -> &str {
    code_start(text).map_or("", |start| &text[start..])
}

impl Session {
    /// Whether `text` is the start of an entry that needs more lines.
    pub fn is_unfinished(&self, text: &str) -> bool {
        let (language, code) = (self.current.language, code(text));
        !code.trim().is_empty() && on_deep_stack(|| language.is_unfinished(code))
    }

    /// Whether `text` is a program in another language than the prompt's, or the start of one. Such
    /// lines make one entry, so that they get one error.
    pub fn starts_other_program(&self, text: &str) -> bool {
        on_deep_stack(|| hints::starts_other_program(text, self.lang()))
    }

    /// Whether `text`, though finished, could be continued by a line that [`Session::goes_on`].
    pub fn could_go_on(&self, text: &str) -> bool {
        let language = self.current.language;
        on_deep_stack(|| language.could_be_continued(code(text)))
    }

    /// Whether `line` can only be the rest of the entry before it, as an `else` is.
    pub fn goes_on(&self, line: &str) -> bool {
        self.current.language.continues_entry(line)
    }

    /// Whether `text` is a head with an error, whose body may yet follow.
    pub fn is_broken_head(&self, text: &str) -> bool {
        on_deep_stack(|| self.current.language.is_broken_head(code(text)))
    }

    /// Whether `line` starts as the body of a function, a branch or a loop does.
    pub fn opens_block(&self, line: &str) -> bool {
        self.current.language.opens_block(line)
    }

    /// The tokens of `text`, for highlighting.
    pub fn tokens(&self, text: &str) -> Vec<(Range<usize>, TokenClass)> {
        let start = code_start(text).unwrap_or(text.len());
        let (lexemes, _) = self.current.language.tokens(FileId(0), &text[start..]);
        let command = text.trim_start().starts_with(':').then(|| {
            (0..text.trim_end().find(' ').unwrap_or(text.len()).min(start), TokenClass::Keyword)
        });
        let shifted = lexemes.into_iter().map(|lexeme| {
            (lexeme.span.range().start + start..lexeme.span.range().end + start, lexeme.class)
        });
        command.into_iter().chain(shifted).collect()
    }

    /// What could finish the word before the cursor.
    pub fn complete(&self, before: &str) -> Completion {
        let begun =
            before.rsplit(|c: char| !(c.is_alphanumeric() || c == '_')).next().unwrap_or_default();
        let command = before.trim_start().strip_prefix(':').map(|command| {
            command
                .split_once(' ')
                .map(|(name, _)| commands::find(name).map(|found| found.argument))
        });
        let mut words: Vec<&str> = match command {
            Some(None | Some(Ok(Argument::Command))) => {
                COMMANDS.iter().map(|command| command.name).collect()
            }
            Some(Some(Ok(Argument::Path))) => return Completion::Path,
            Some(Some(Ok(Argument::Lang))) => commands::languages(),
            Some(Some(Ok(Argument::Sample))) => SAMPLES.iter().map(Sample::name).collect(),
            Some(Some(Ok(Argument::Parts))) => commands::PARTS.to_vec(),
            Some(Some(Ok(Argument::Nothing) | Err(_))) => Vec::new(),
            None | Some(Some(Ok(Argument::Code))) => self.current.compiler.words(),
        };
        words.retain(|word| word.starts_with(begun));
        words.sort_unstable();
        words.dedup();
        Completion::Words {
            start: before.len() - begun.len(),
            words: words.into_iter().map(str::to_owned).collect(),
        }
    }
}
