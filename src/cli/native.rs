//! `quadrille build` and `quadrille run --native`

use std::fs;
use std::path::{Path, PathBuf};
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
    /// The executable to write [default: the program's name without its extension]
    #[arg(short, long, value_name = "EXE")]
    output: Option<PathBuf>,
}

pub fn build(args: &Args, common: &Common) -> Outcome {
    let output = args.output.clone().unwrap_or_else(|| default_output(&args.file));
    files::keep_apart(&output, args.more.iter().chain([&args.file]).map(PathBuf::as_path))?;
    link(&files::compile(&args.file, common)?, &args.more, &output)
}

/// `dir/fib.tds` gives `fib`, in the current folder. It is `fib.out` where that would name a folder
/// or a program without an extension, or pass for another kind of file (`fib.c.tds`).
fn default_output(program: &Path) -> PathBuf {
    let Some(stem) = program.file_stem().filter(|_| program != "-") else { return "a.out".into() };
    let stem = PathBuf::from(stem);
    let is_free = program.extension().is_some() && stem.extension().is_none() && !stem.is_dir();
    if is_free { stem } else { stem.with_added_extension("out") }
}

/// Whether the C compiler can add this file to an executable.
pub fn is_linkable(path: &Path) -> bool {
    path.extension()
        .is_some_and(|given| ["c", "o", "s", "S", "a", "so"].iter().any(|e| given == *e))
}

/// Makes the executable `output`, with the user's own C.
pub fn link(compiled: &Compiled, more: &[PathBuf], output: &Path) -> Outcome {
    for path in more {
        let name = path.display();
        if !is_linkable(path) {
            let message = format!("{name} is not a .c or .o file: only those can join a program");
            return Err(Failure::usage(message));
        }
        fs::metadata(path)
            .map_err(|error| Failure::usage(format!("cannot read {name}: {error}")))?;
    }
    // Ctrl-C reaches the compiler and the executable too. We outlive them, to remove scratch files.
    CTRL_C.take();
    let built = compiled.build(more, output);
    if CTRL_C.take() { Err(Status::Interrupted.into()) } else { built.map_err(Failure::usage) }
}

/// Builds in a scratch folder, and runs on our own standard streams.
pub fn run(compiled: &Compiled, more: &[PathBuf]) -> Outcome {
    let folder = tempfile::tempdir()
        .map_err(|error| Failure::usage(format!("cannot make a scratch folder: {error}")))?;
    let executable = folder.path().join("program");
    link(compiled, more, &executable)?;
    let status = Command::new(&executable)
        .status()
        .map_err(|error| Failure::usage(format!("cannot run the executable: {error}")));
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
