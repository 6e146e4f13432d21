//! `quadrille check`

use std::path::{Path, PathBuf};

use quadrille::Rejected;
use quadrille::vm::printable;

use super::args::Common;
use super::console::say;
use super::files;
use super::output::Output;
use super::status::Outcome;

const EXAMPLES: &str = "\
Examples:
  quadrille check fib.ferlu                      show its errors and warnings
  quadrille check *.tds --message-format short   a line each, for an editor
  quadrille check swap.slp --log errors.txt      also in the course's form";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The programs; `-` is standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Also write the errors to this file, in the SimpLanPlus course's form
    #[arg(long, value_name = "LOG")]
    log: Option<PathBuf>,
}

/// Checks every file, and ends as the worst of them does.
pub fn check(args: &Args, common: &Common) -> Outcome {
    let output = Output::new(args.log.as_deref(), args.files.iter().map(PathBuf::as_path), common)?;
    let mut log = Log::default();
    let failures = args.files.iter().filter_map(|path| {
        log.file = (args.files.len() > 1).then(|| path.display().to_string());
        check_one(path, common, &mut log).err()
    });
    let worst = failures
        .map(|failure| failure.report(&common.reporter()))
        .max_by_key(|&status| status as u8);
    if args.log.is_some() {
        output.write(log.text.as_bytes())?;
    }
    worst.map_or(Ok(()), |worst| Err(worst.into()))
}

fn check_one(path: &Path, common: &Common, log: &mut Log) -> Outcome {
    // A file that cannot be read must not leave a log that says all is well.
    let (file, lang) = files::read_program(path, common)
        .inspect_err(|failure| log.add(1, 0, failure.message()))?;
    let compiled = quadrille::compile(file, lang, &common.options()).map_err(|rejected| {
        log.add_all(&rejected);
        files::reject(rejected, common)
    })?;
    let remarks = [compiled.warnings, compiled.notes].concat();
    say(&common.reporter().render(compiled.program.files(), &remarks));
    Ok(())
}

/// A header, then a line for each error; empty if there is none.
#[derive(Default)]
struct Log {
    text: String,
    /// The file at hand, if there are several to tell apart.
    file: Option<String>,
}

impl Log {
    fn add_all(&mut self, Rejected { file, diagnostics, .. }: &Rejected) {
        for error in diagnostics.iter().filter(|diagnostic| diagnostic.is_error()) {
            let start = error.primary.span.start;
            self.add(file.line_of(start), file.column_of(start) - 1, &error.message);
        }
    }

    /// The course counts lines from 1, and columns from 0.
    fn add(&mut self, line: u32, column: u32, message: &str) {
        if self.text.is_empty() {
            self.text += "Errors:\n";
        }
        let file = self.file.as_ref().map_or(String::new(), |name| format!(" (in {name})"));
        let text = printable(&format!("{message}{file}"));
        self.text += &format!("\t[ERROR] Error at pos {line}:{column}. {text}\n");
    }
}
