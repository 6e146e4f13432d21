//! `quadrille test`: holds a student's whole compiler to ours.
//!
//! | file | job |
//! | --- | --- |
//! | `suite` | the programs: the given ones, then the generated ones |
//! | `command`, `process`, `family` | start the student's compiler, and stop it with all its children |
//! | `runner` | tries one program on both compilers, or all of them in parallel |
//! | `shrink` | makes a disagreement small, and saves it |
//! | `progress`, `report` | say how it goes, and how it went |

mod command;
mod family;
mod process;
mod progress;
mod report;
mod runner;
mod shrink;
mod suite;

use std::num::NonZero;
use std::path::PathBuf;
use std::time::Duration;
use std::{fs, thread};

use clap::builder::NonEmptyStringValueParser as Text;
use quadrille::student::{Judge, OutputRules};

use super::args::Common;
use super::console::print;
use super::status::{Failure, Outcome, Status, reason};
use command::Template;
use report::Report;
use runner::Runner;
use suite::Suite;

const EXAMPLES: &str = "\
Examples:
  quadrille test --with 'python3 main.py {}' tests/*.patito
  quadrille test --with './mine {}' tests --generate 200 -o failures
  quadrille test --with 'java Main {}' --after '== run ==' --error-text error a.tds

No shell runs the command. It is stopped, with its children, at --timeout, at 8 MiB of
output or, on Linux, at 100 processes. Exit status: 0 if all agree, 1 if not.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The command that compiles and runs a program, with {} for its file
    #[arg(long, value_name = "COMMAND", value_parser = Template::parse)]
    with: Template,
    /// The programs, or folders of them. NAME.in, if it is there, is a program's input
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Add N random programs, right and wrong, with only the constructs of the FILEs
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(..=100_000))]
    generate: Option<u32>,
    /// Which random programs
    #[arg(long, value_name = "S", default_value_t = 1)]
    seed: u64,
    /// Save each shrunk program here, with its input and both outputs
    #[arg(short, long, value_name = "FOLDER")]
    output: Option<PathBuf>,
    /// The time for one program
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = parse_seconds)]
    timeout: Duration,
    /// How many programs to try at once [default: one for each core]
    #[arg(short, long, value_name = "N")]
    jobs: Option<NonZero<u8>>,
    /// The form of the report
    #[arg(long, ignore_case = true, default_value = "text")]
    format: Format,
    #[command(flatten)]
    reading: Reading,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Reading your compiler's output")]
struct Reading {
    /// Compare bytes, not words and numbers
    #[arg(long)]
    exact: bool,
    /// Drop a banner of N lines
    #[arg(long, value_name = "N", default_value_t = 0, hide_default_value = true)]
    skip: usize,
    /// Start after the first line that holds TEXT
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true, value_parser = Text::new())]
    after: Option<String>,
    /// Stop before the first line that holds TEXT
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true, value_parser = Text::new())]
    until: Option<String>,
    /// Drop each line that holds TEXT; may be repeated
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true, value_parser = Text::new())]
    ignore: Vec<String>,
    /// For a compiler that exits with 0 after an error: what every error says, in any case
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true, value_parser = Text::new())]
    error_text: Option<String>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    Json,
}

fn parse_seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.strip_suffix('s').unwrap_or(text).parse().ok();
    let time = seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    time.filter(|time| !time.is_zero()).ok_or("write a number of seconds above 0, such as 2.5")
}

pub fn test(args: Args, common: &Common) -> Outcome {
    let suite = Suite::new(&args.files, args.generate.unwrap_or(0) as usize, args.seed, common)?;
    let folder = args.output.as_deref();
    if let Some(folder) = folder {
        fs::create_dir_all(folder).map_err(|error| {
            Failure::usage(format!(
                "cannot make the folder {}: {}",
                folder.display(),
                reason(&error)
            ))
        })?;
    }
    let Reading { exact, skip, after, until, ignore, error_text } = args.reading;
    let judge = Judge { output: OutputRules { exact, skip, after, until, ignore }, error_text };
    let runner = Runner::new(args.with, judge, args.timeout, common);
    let cores = thread::available_parallelism().map_or(1, NonZero::get);
    let jobs = args.jobs.map_or(cores, |jobs| jobs.get().into());

    let trials = runner.try_all(&suite, jobs)?;
    let shrunk = shrink::first_of_each_verdict(&suite, &trials, &runner, folder, common)?;
    let report = Report { suite: &suite, trials: &trials, shrunk: &shrunk };
    let printed = print(&match args.format {
        Format::Text => report.text(),
        Format::Json => report.json(&runner.template.words),
    });
    if let Err(failure) = printed
        && !failure.message().is_empty()
    {
        return Err(failure);
    }
    // A reader that has left early, like `head`, does not change the answer.
    if trials.iter().flatten().any(|trial| trial.disagrees()) {
        return Err(Status::Rejected.into());
    }
    if trials.iter().all(Result::is_err) {
        return Err(Failure::usage("no program could be compared: give one that ends"));
    }
    Ok(())
}
