//! `quadrille handout`, and the screen's key that saves one.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use quadrille::class::{Handout, HandoutOptions, Moment, Part};
use quadrille::vm::{Debugger, Pause, Trap, printable};

use super::args::Common;
use super::console::say;
use super::output::{Output, implied_format};
use super::status::{Failure, Outcome, Status, reason};
use super::{exercise, files, scratch};

/// How far a run goes in search of its moment, unless told: it may be an endless loop.
const DEFAULT_MAX_STEPS: u64 = 100_000_000;

const EXAMPLES: &str = "\
Examples:
  quadrille handout --sample fib --step 40              after 40 quads
  quadrille handout fib.ferlu --at 10:2 -o fib.svg      line 10, the second time
  quadrille handout --sample fib --step 40 --blanks 5   as an exercise
  quadrille handout --sample fib --at 10 --show quads,segment --landscape -o slide.svg";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    source: files::Source,
    /// The moment before this line's statement runs, for the HIT-th time [default: the run's end]
    #[arg(long, value_name = "LINE[:HIT]")]
    at: Option<Moment>,
    /// The moment when this many quads have run
    #[arg(long, value_name = "N", conflicts_with = "at")]
    step: Option<u64>,
    /// Feed the program this file
    #[arg(long, value_name = "FILE")]
    input: Option<PathBuf>,
    /// The parts of the sheet [default: those that suit the program, but not segment or x86]
    #[arg(long, value_name = "PART,...", value_delimiter = ',', ignore_case = true)]
    show: Vec<Part>,
    /// Show the compiler's own cells too, and temporaries that have not been written
    #[arg(long)]
    all_cells: bool,
    /// The sheet's title
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    title: Option<String>,
    /// Make the picture one 16:9 slide, and not A4 pages
    #[arg(long)]
    landscape: bool,
    /// The form of the sheet; by default the extension of -o tells, or else it is text
    #[arg(long, ignore_case = true)]
    format: Option<Format>,
    /// Write to this file
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    exercise: exercise::Args,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    #[value(alias = "txt")]
    Text,
    #[value(name = "md", alias = "markdown")]
    Markdown,
    Svg,
    #[value(alias = "htm")]
    Html,
}

pub fn handout(args: &Args, common: &Common) -> Outcome {
    let compiled = args.source.compile(common)?;
    let mut debugger = compiled.debugger(files::read_input(args.input.as_deref())?)?;
    debugger
        .set_max_steps(common.max_steps.unwrap_or(DEFAULT_MAX_STEPS.max(args.step.unwrap_or(0))));
    let moment = args.at.or(args.step.map(Moment::Step)).unwrap_or(Moment::End);
    let trap = moment.reach(&mut debugger).map_err(|unreached| {
        let status = match unreached.pause {
            Some(Pause::Trapped(_)) => Status::Trapped,
            Some(Pause::StepLimit) => Status::StepLimit,
            _ => Status::Usage,
        };
        Failure::new(status, unreached)
    })?;
    let mut options = HandoutOptions::default();
    (options.parts, options.title) = (args.show.clone(), args.title.clone());
    (options.landscape, options.all_cells) = (args.landscape, args.all_cells);
    options.locale = common.locale;
    let mut sheet = Handout::with_options(&debugger, trap.as_ref(), &options);
    if let Some(exercise) = args.exercise.exercise() {
        sheet =
            sheet.into_exercise_on(&args.exercise.names(), &exercise).map_err(Failure::usage)?;
        if sheet.blanks() == 0 && exercise.blanks > 0 {
            say(
                "quadrille: warning: there is no value to fill in: choose another --at or --step\n",
            );
        }
    }
    let output = args.output.as_deref();
    let text = match args.format.or_else(|| implied_format(output)).unwrap_or(Format::Text) {
        Format::Text => sheet.text(),
        Format::Markdown => sheet.markdown(),
        Format::Svg => sheet.svg(),
        Format::Html => sheet.html(),
    };
    let inputs = args.source.path().into_iter().chain(args.input.as_deref());
    Output::new(output, inputs, common)?.write(text.as_bytes())
}

/// Saves the present moment as a page in the current folder, and says where.
pub fn save(debugger: &Debugger, trap: Option<&Trap>) -> Result<String, String> {
    let stem = format!("handout-step-{}", debugger.machine().steps());
    let name = write_new_file(&stem, &Handout::of(debugger, trap).html())
        .map_err(|error| format!("cannot write {stem}.html: {}", reason(&error)))?;
    Ok(std::path::absolute(&name).map_or(name, |path| printable(&path.to_string_lossy())))
}

/// Writes `page` whole, under the first name like `stem` that no file has.
fn write_new_file(stem: &str, page: &str) -> io::Result<String> {
    let mut draft = scratch::draft(Path::new("."))?;
    draft.as_file_mut().write_all(page.as_bytes())?;
    draft.finish(|mut draft| {
        let (mut name, mut copy) = (format!("{stem}.html"), 1);
        loop {
            match draft.persist_noclobber(&name) {
                Ok(_) => return Ok(name),
                Err(taken) if taken.error.kind() == io::ErrorKind::AlreadyExists => {
                    draft = taken.file
                }
                Err(failure) => return Err(failure.error),
            }
            copy += 1;
            name = format!("{stem}-{copy}.html");
        }
    })
}
