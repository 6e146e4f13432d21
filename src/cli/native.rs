//! `quadrille build` and `quadrille run --native`

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use quadrille::{Compiled, MessageFormat};

use super::args::Common;
use super::console::say;
use super::output::Output;
use super::status::{Failure, Outcome, Status, reason};
use super::{files, scratch};

const EXAMPLES: &str = "\
Examples:
  quadrille build gcd.tds                        make ./gcd
  quadrille build -O gcd.tds externs.c -o fast   optimised, with your own C";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The program; `-` is standard input
    file: PathBuf,
    /// Your own .c, .o, .a or .so files, whose functions serve the program's externs
    more: Vec<PathBuf>,
    /// The executable to write [default: the program's name without its extension]
    #[arg(short, long, value_name = "EXE")]
    output: Option<PathBuf>,
}

pub fn build(args: &Args, common: &Common) -> Outcome {
    let output = args.output.clone().unwrap_or_else(|| default_output(&args.file));
    let inputs = args.more.iter().chain([&args.file]).map(PathBuf::as_path);
    let output = Output::new(Some(&output), inputs, common)?;
    link(&files::compile(&args.file, common)?, &args.more, common, |built| output.copy(built))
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
    let has_version = path.file_name().is_some_and(|name| name.to_string_lossy().contains(".so."));
    let extension = path.extension().unwrap_or_default();
    has_version || ["c", "o", "s", "S", "a", "so"].iter().any(|known| extension == *known)
}

/// Makes an executable, with the user's own C, which lasts for as long as `use_it` does.
pub fn link<T>(
    compiled: &Compiled,
    more: &[PathBuf],
    common: &Common,
    use_it: impl FnOnce(&Path) -> Outcome<T>,
) -> Outcome<T> {
    for path in more {
        let name = path.display();
        if !is_linkable(path) {
            let message = format!(
                "{name} is not a .c or .o file, or a library: only those can join a program"
            );
            return Err(Failure::usage(message));
        }
        fs::metadata(path).map_err(|error| files::cannot_read(path, &error))?;
    }
    let folder = scratch::folder()?;
    let built = compiled.build(more, folder.path(), scratch::run_tool).map_err(Failure::usage)?;
    if common.reporter().format != MessageFormat::Json {
        for line in &built.warnings {
            say(&format!("{line}\n"));
        }
    }
    say(&common.reporter().render(compiled.program.files(), &built.diagnostics));
    use_it(&built.path)
}

/// Builds, and runs on our own standard streams.
pub fn run(compiled: &Compiled, more: &[PathBuf], common: &Common) -> Outcome {
    let cannot = |error| Failure::usage(format!("cannot run the executable: {}", reason(&error)));
    // Its file is removed as soon as it has started, so that not even SIGKILL leaves that behind.
    let program = link(compiled, more, common, |built| {
        scratch::spawn(&mut Command::new(built)).map_err(cannot)
    })?;
    let status = scratch::wait_for_program(program).map_err(cannot)?;
    match status {
        status if status.success() => Ok(()),
        status if status.code() == Some(Status::Usage as i32) => Err(Status::Usage.into()),
        status if status.code() == Some(Status::Trapped as i32) => Err(Status::Trapped.into()),
        status => Err(Failure::new(Status::Trapped, format!("the executable ended with {status}"))),
    }
}
