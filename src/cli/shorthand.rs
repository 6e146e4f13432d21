//! Parses the command line, in which `quadrille FILE` is short for `quadrille debug FILE`.

use std::ffi::OsString;
use std::path::Path;

use clap::error::{ContextKind, ContextValue, ErrorKind};
use clap::{CommandFactory, Parser};
use quadrille::class::Sample;

use super::commands::CommandLine;

/// Reads `words` as they stand. If that fails and they name a program, reads them after `debug`.
pub fn parse(mut words: Vec<OsString>) -> Result<CommandLine, clap::Error> {
    let error = match CommandLine::try_parse_from(&words) {
        Err(error) if error.use_stderr() => error,
        parsed => return parsed,
    };
    let means_debug = match (error.kind(), error.get(ContextKind::InvalidSubcommand)) {
        (ErrorKind::InvalidSubcommand, Some(ContextValue::String(word))) => is_program(word),
        // One of debug's own options may have come before the file.
        (ErrorKind::UnknownArgument, _) => {
            let words = || words.iter().skip(1).map(|word| word.to_string_lossy());
            !words().any(|word| is_command(&word))
                && words().any(|word| word.starts_with("--sample") || is_program(&word))
        }
        _ => false,
    };
    if !means_debug {
        return Err(error);
    }
    words.insert(1, "debug".into());
    CommandLine::try_parse_from(words)
}

fn is_command(word: &str) -> bool {
    word == "help" || CommandLine::command().find_subcommand(word).is_some()
}

/// Whether `word` is meant as a program, rather than as a command, well or badly spelt.
fn is_program(word: &str) -> bool {
    let is_path = word == "-" || word.contains(|c| c == '.' || std::path::is_separator(c));
    !is_command(word) && (is_path || Path::new(word).is_file() || Sample::find(word).is_ok())
}
