//! The commands, and the options that they share.

use std::io::IsTerminal;
use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{ColorChoice, Parser, Subcommand};
use quadrille::vm::MemoryMap;
use quadrille::{Lang, MessageFormat, Options, Pass, Reporter};

use super::console::say;
use super::status::{Failure, Outcome, Status};
use super::{c_tds, check, debug, emit, files, handout, manual, native, run, samples, trace};

const EXAMPLES: &str = "\
Examples:
  quadrille                        type statements at a prompt
  quadrille run fib.ferlu          run a program
  quadrille debug --sample fib     step its quads, beside its frames and x86-64
  quadrille emit quads fib.ferlu   list its quads

Exit status: 0 done; 1 the program was rejected; 2 wrong usage, or a file or tool is
missing; 3 a run-time error; 4 --max-steps was reached; 130 interrupted.";

/// Watch a program become quadruples, addresses, frames and x86-64 while it runs.
///
/// With no command, it opens the REPL.
#[derive(Parser)]
#[command(name = "quadrille", version, after_help = EXAMPLES)]
pub struct Args {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Subcommand)]
pub enum Command {
    /// Run a program
    Run(run::Args),
    /// Report every error and warning
    Check(check::Args),
    /// Step through a program, with its quads, memory and x86-64 in view
    Debug(debug::Args),
    /// Print one stage of the compiler
    Emit(emit::Args),
    /// Tabulate a run step by step, or make a page that steps through it
    Trace(trace::Args),
    /// Make an x86-64 executable, through $CC or cc
    Build(native::Args),
    /// Draw the memory at one moment, as a picture or an exercise
    Handout(handout::Args),
    /// List the built-in samples, or print one
    Samples(samples::Args),
    /// Compile TDS with the course's own flags and file names
    CTds(c_tds::Args),
    /// Print a script that lets a shell complete these commands
    Completions(manual::Args),
    /// Print the man page
    #[command(after_help = manual::MAN_EXAMPLES)]
    Man,
}

/// Shows what clap has to say in place of arguments: the help, the version or a mistake.
pub fn show(answer: &clap::Error) -> Status {
    let printed = answer.print();
    if !answer.use_stderr() {
        let failure = printed.err().map(Failure::output);
        return failure.map_or(Status::Done, |failure| failure.report(&Reporter::default()));
    }
    // Slides turn `--` into a dash.
    let mut words = std::env::args_os().skip(1);
    if let Some(stray) = words.find_map(|word| quadrille::find_lookalike(word.to_str()?)) {
        say(&format!("\nnote: the command has a {}\n", stray.message));
    }
    Status::Usage
}

#[derive(clap::Args)]
#[command(next_help_heading = "Shared options")]
pub struct Common {
    /// The language; by default a file's extension or text tells, and the REPL's is TDS
    #[arg(long, global = true, ignore_case = true,
          value_parser = PossibleValuesParser::new(Lang::all().map(Lang::name)).try_map(|name| name.parse::<Lang>()))]
    pub lang: Option<Lang>,
    /// The addresses: FerLu's, or those of a TOML file. A named map does not widen to fit a program
    #[arg(long = "map", global = true, value_name = "classic|FILE")]
    pub map_file: Option<PathBuf>,
    #[arg(skip)]
    map: MemoryMap,
    /// Optimise: run every pass, and allocate registers in x86-64
    #[arg(short = 'O', global = true)]
    optimise: bool,
    /// Run these passes of the optimiser
    #[arg(long, global = true, value_name = "PASS,...", value_delimiter = ',', ignore_case = true)]
    opt: Vec<Pass>,
    /// Stop after this many quads
    #[arg(long, global = true, value_name = "N")]
    pub max_steps: Option<u64>,
    /// The memory that a run may use, such as 64M or 2GiB [default: 1GiB]
    #[arg(long, global = true, value_name = "SIZE", value_parser = parse_size)]
    max_memory: Option<u64>,
    /// The form of errors and warnings
    #[arg(long, global = true, value_name = "FORMAT", default_value = "human")]
    message_format: MessageFormat,
    /// When to use colour
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto")]
    color: ColorChoice,
}

impl Common {
    /// Reads the map that `--map` names.
    pub fn load_map(&mut self) -> Outcome {
        self.map = match &self.map_file {
            None => MemoryMap::default(),
            Some(name) if name.as_os_str() == "classic" => MemoryMap::classic(),
            Some(path) => {
                let file =
                    files::read_text(path).map_err(|failure| Failure::usage(failure.message()))?;
                quadrille::read_map(file).map_err(|rejected| {
                    say(&self.reporter().render(&[rejected.file], &rejected.diagnostics));
                    Status::Usage
                })?
            }
        };
        Ok(())
    }

    pub fn options(&self) -> Options {
        let mut options = Options::default();
        options.map = self.map;
        options.limits.max_memory = self.max_memory.unwrap_or(options.limits.max_memory);
        options.passes = if self.optimise { Pass::ALL.to_vec() } else { self.opt.clone() };
        options
    }

    /// Whether to colour what goes to `stream`.
    pub fn color(&self, stream: impl IsTerminal) -> bool {
        let no_color = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
        let dumb = std::env::var_os("TERM").is_some_and(|term| term == "dumb");
        match self.color {
            ColorChoice::Always => true,
            ColorChoice::Never => false,
            ColorChoice::Auto => stream.is_terminal() && !no_color && !dumb,
        }
    }

    pub fn reporter(&self) -> Reporter {
        let mut reporter = Reporter::default();
        reporter.color = self.color(std::io::stderr());
        reporter.format = self.message_format;
        if let Some((columns, _)) = terminal_size::terminal_size_of(std::io::stderr()) {
            reporter.width = columns.0.into();
        }
        reporter
    }
}

/// A number of bytes, with `K`, `M` or `G` for powers of 1024, and an optional `B` or `iB`.
fn parse_size(text: &str) -> Result<u64, String> {
    let text = text.trim().to_ascii_lowercase();
    let (number, unit) =
        text.split_at(text.find(|c: char| c.is_ascii_alphabetic()).unwrap_or(text.len()));
    let power = match unit {
        "" | "b" => Some(0),
        "k" | "kb" | "kib" => Some(1),
        "m" | "mb" | "mib" => Some(2),
        "g" | "gb" | "gib" => Some(3),
        _ => None,
    };
    let size = number
        .trim()
        .parse::<f64>()
        .ok()
        .zip(power)
        .map(|(number, power)| number * 1024f64.powi(power));
    size.filter(|&size| size >= 1.0)
        .map(|size| size as u64)
        .ok_or_else(|| "a size looks like 65536, 512K, 64M or 2GiB".to_owned())
}

#[test]
fn sizes_take_binary_units() {
    assert_eq!(
        ["100", "64M", "1.5 KiB", "2gb"].map(parse_size),
        [Ok(100), Ok(64 << 20), Ok(1536), Ok(2 << 30)]
    );
    assert!(["", "M", "-1", "0", "3 cats"].map(parse_size).iter().all(Result::is_err));
}
