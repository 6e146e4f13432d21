//! `quadrille compare`

use std::path::{Path, PathBuf};

use quadrille::Options;
use quadrille::student::compare::{Compare, Error};
use quadrille::vm::printable;

use super::args::Common;
use super::console::say;
use super::files;
use super::output::Output;
use super::status::{Failure, Outcome, Status};

const EXAMPLES: &str = "\
Examples:
  quadrille compare sum.patito sum.txt                  find the wrong quad
  quadrille compare gcd.ferlu gcd.txt --input gcd.in    run both on this input
  python3 main.py a.patito | quadrille compare a.patito -

Exit status: 0 if they do the same, and 1 if not.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The source program
    program: PathBuf,
    /// The quads that your compiler printed for it; `-` is standard input
    quads: PathBuf,
    /// Feed both runs this file, instead of a few made-up inputs
    #[arg(long, value_name = "FILE")]
    input: Option<PathBuf>,
    /// Show every quad of a long program, not just those round the difference
    #[arg(long)]
    all: bool,
}

pub fn compare(args: &Args, common: &Common) -> Outcome {
    let options = common.options();
    if !options.passes.is_empty() {
        return Err(Failure::usage(
            "your quads are held to the textbook's: leave out -O and --opt",
        ));
    }
    // The map is the student's. Ours need not fit it.
    let (file, lang) = files::read_program(&args.program, common)?;
    let compiled = quadrille::compile(file, lang, &Options::default())
        .map_err(|rejected| files::reject(rejected, common))?;

    let mut settings = Compare::default();
    (settings.map, settings.limits) = (options.map, options.limits);
    (settings.max_steps, settings.whole_table) = (common.max_steps, args.all);
    if args.input.is_some() {
        settings.input = Some(files::read_input(args.input.as_deref())?);
    }
    let comparison = match settings.compare(&compiled.program, files::read_text(&args.quads)?) {
        Ok(comparison) => comparison,
        Err(Error::Unreadable(rejected)) => {
            say(&common.reporter().render(&[rejected.file], &rejected.diagnostics));
            return Err(Status::Rejected.into());
        }
        Err(Error::Load(error)) => return Err(error.into()),
        Err(error) => return Err(Failure::usage(error)),
    };

    let mut text = comparison.report;
    let option = |name: &str, path: &Option<PathBuf>| {
        path.as_deref().map(|path| format!(" --{name} {}", quoted(path))).unwrap_or_default()
    };
    let lang = common.lang.map(|lang| format!(" --lang {lang}")).unwrap_or_default();
    let sides = [
        ("yours", &args.quads, option("map", &common.map_file), comparison.their_step),
        ("ours", &args.program, lang, comparison.our_step),
    ];
    for (side, path, options, step) in sides {
        if let Some(step) = step.filter(|_| path.as_os_str() != "-") {
            let (path, input) = (quoted(path), option("input", &args.input));
            text += &format!(
                "To see {side} there: `quadrille debug {path}{options}{input}`, then `goto {step}`\n"
            );
        }
    }
    if comparison.our_step.is_some()
        && comparison.their_step.is_none()
        && args.quads != Path::new("-")
    {
        let quads = quoted(&args.quads);
        text += &format!(
            "Without their source, yours do not run that way: `quadrille check {quads}` says why.\n"
        );
    }
    let written = Output::new(None, [], common)?.write(text.as_bytes());
    // A reader that has left, like `head`, does not make wrong quads right.
    if comparison.do_the_same { written } else { Err(Status::Rejected.into()) }
}

/// `path` as one word of a shell's command.
fn quoted(path: &Path) -> String {
    let path = printable(&path.to_string_lossy());
    if path.chars().all(|c| c.is_alphanumeric() || "/._-+".contains(c)) {
        path
    } else {
        format!("'{}'", path.replace('\'', r"'\''"))
    }
}
