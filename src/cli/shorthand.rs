//! Parses the command line, in which `quadrille FILE` is short for `quadrille debug FILE`.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use clap::error::{ContextKind, ContextValue, ErrorKind};
use clap::{CommandFactory, FromArgMatches, Parser};
use quadrille::class::Sample;

use super::commands::CommandLine;

/// Reads `words` as they stand. If that fails and they name a program, reads them after `debug`.
pub fn parse(mut words: Vec<OsString>) -> Result<CommandLine, clap::Error> {
    let error = match CommandLine::try_parse_from(&words) {
        Err(error) if error.use_stderr() => error,
        parsed => return parsed,
    };
    words.insert(1.min(words.len()), "debug".into());
    match (error.kind(), error.get(ContextKind::InvalidSubcommand)) {
        (ErrorKind::InvalidSubcommand, Some(ContextValue::String(word)))
            if is_program(Path::new(word)) =>
        {
            CommandLine::try_parse_from(words)
        }
        // One of debug's own options may have come before the file.
        (ErrorKind::UnknownArgument, _) => {
            let matches = CommandLine::command().try_get_matches_from(words).ok();
            match matches.filter(|matches| matches.subcommand().is_some_and(names_program)) {
                Some(matches) => CommandLine::from_arg_matches(&matches),
                None => Err(error),
            }
        }
        _ => Err(error),
    }
}

fn names_program((_, debug): (&str, &clap::ArgMatches)) -> bool {
    debug.contains_id("sample")
        || debug.get_one::<PathBuf>("file").is_some_and(|file| is_program(file))
}

/// Whether `word` is meant as a program, rather than as a command, well or badly spelt.
fn is_program(word: &Path) -> bool {
    let text = word.to_string_lossy();
    if text == "help" || CommandLine::command().find_subcommand(word).is_some() {
        return false;
    }
    text == "-"
        || text.contains(|c| c == '.' || std::path::is_separator(c))
        || word.is_file()
        || Sample::find(&text).is_ok()
}
