//! `quadrille check`

use std::path::PathBuf;

use super::args::Common;
use super::files;
use super::status::{Failure, Outcome};

#[derive(clap::Args)]
pub struct Args {
    /// The programs; `-` is standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
}

/// Checks every file, and ends as the worst of them does.
pub fn check(args: &Args, common: &Common) -> Outcome {
    let failures = args.files.iter().filter_map(|path| files::compile(path, common).err());
    failures
        .map(Failure::report)
        .max_by_key(|&status| status as u8)
        .map_or(Ok(()), |worst| Err(worst.into()))
}
