//! `quadrille build` and `quadrille run --native`

use std::path::PathBuf;
use std::process::Command;

use quadrille::Compiled;

use super::args::Common;
use super::console::CTRL_C;
use super::files;
use super::status::{Failure, Outcome, Status};

#[derive(clap::Args)]
pub struct Args {
    /// The program; `-` is standard input
    file: PathBuf,
    /// Your own .c or .o files, whose functions serve the program's externs
    more: Vec<PathBuf>,
    /// The executable to write
    #[arg(short, long, value_name = "EXE")]
    output: PathBuf,
}

pub fn build(args: &Args, common: &Common) -> Outcome {
    files::keep_apart(&args.output, args.more.iter().chain([&args.file]).map(PathBuf::as_path))?;
    files::compile(&args.file, common)?.build(&args.more, &args.output).map_err(Failure::usage)
}

/// Builds in a scratch folder, and runs on our own standard streams.
pub fn run(compiled: &Compiled) -> Outcome {
    // Ctrl-C reaches the compiler and the executable too. We outlive them, to remove the folder.
    CTRL_C.take();
    let folder = tempfile::tempdir()
        .map_err(|error| Failure::usage(format!("cannot make a scratch folder: {error}")))?;
    let executable = folder.path().join("program");
    let status = compiled.build(&[], &executable).map_err(Failure::usage).and_then(|()| {
        Command::new(&executable)
            .status()
            .map_err(|error| Failure::usage(format!("cannot run the executable: {error}")))
    });
    if CTRL_C.take() {
        return Err(Status::Interrupted.into());
    }
    match status? {
        status if status.success() => Ok(()),
        status if status.code() == Some(Status::Usage as i32) => Err(Status::Usage.into()),
        status if status.code() == Some(Status::Trapped as i32) => Err(Status::Trapped.into()),
        status => Err(Failure::new(Status::Trapped, format!("the executable ended with {status}"))),
    }
}
