//! `quadrille trace`

use std::path::PathBuf;

use clap::value_parser;
use quadrille::class::trace::{By, End, Error, Format, Trace};
use quadrille::vm::Machine;
use quadrille::{Ending, Run};

use super::args::Common;
use super::console::{Console, say};
use super::output::{Output, implied_format};
use super::run::report;
use super::status::{Failure, Outcome, Status, outcome_of};
use super::{exercise, files};

const EXAMPLES: &str = "\
Examples:
  quadrille trace --sample fib --to 20                   the first 20 quads
  quadrille trace --sample fib --by statement --vars n   a column for n
  quadrille trace fib.ferlu -o fib.html                  a page to step through";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    source: files::Source,
    /// What a row stands for
    #[arg(long, value_name = "UNIT", default_value = "quad")]
    by: By,
    /// A column for each of these, in place of what was read and written: n, v[2], p.x, t1, @1000
    #[arg(long, value_name = "NAME,...")]
    vars: Vec<String>,
    /// The first step; step N is the Nth quad that runs
    #[arg(long, value_name = "STEP", default_value = "1")]
    from: u64,
    /// The last step; without it, the trace stops at 10,000 rows
    #[arg(long, value_name = "STEP", value_parser = value_parser!(u64).range(1..))]
    to: Option<u64>,
    /// Its form [default: the extension of OUT, or text]
    #[arg(long)]
    format: Option<Format>,
    /// Write to this file
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// Feed the program this file, instead of standard input
    #[arg(long, value_name = "FILE")]
    input: Option<PathBuf>,
    #[command(flatten)]
    exercise: exercise::Args,
}

impl Args {
    fn trace(&self, common: &Common) -> Outcome<Trace> {
        if let Some(to) = self.to.filter(|&to| to < self.from) {
            return Err(Failure::usage(format!("--to {to} is before --from {}", self.from)));
        }
        let mut trace = Trace::default();
        (trace.from, trace.to, trace.exercise) = (self.from, self.to, self.exercise.exercise());
        (trace.vars, trace.blank) = (exercise::names(&self.vars), self.exercise.names());
        (trace.by, trace.locale) = (self.by, common.locale);
        let implied = || implied_format(self.output.as_deref());
        trace.format = self.format.or_else(implied).unwrap_or_default();
        Ok(trace)
    }
}

pub fn trace(args: &Args, common: &Common) -> Outcome {
    let trace = args.trace(common)?;
    let compiled = args.source.compile(common)?;
    let mut machine = Machine::new(compiled.program, common.options().limits)?;
    let mut run = Run::default();
    (run.input, run.max_steps) = (files::read_input(args.input.as_deref())?, common.max_steps);

    let inputs = args.source.path().into_iter().chain(args.input.as_deref());
    let output = Output::new(args.output.as_deref(), inputs, common)?;
    let end = output.stream(|out| {
        match trace.write(&mut machine, run, &mut Console::new(), out) {
            // Half a trace is not kept.
            Ok(End::Run(Ending::Interrupted)) => Err(Status::Interrupted.into()),
            Ok(end) => Ok(end),
            Err(Error::Output(error)) => Err(output.failure(error)),
            Err(error) => Err(failure(error, &machine, common)),
        }
    })?;
    if let End::Run(ending) = &end {
        report(&machine, ending, common);
        return outcome_of(ending);
    }
    // A table on the screen says this at its foot.
    let has_said = args.output.is_none() && trace.format == Format::Text;
    if end == End::RowLimit && !has_said {
        say(&format!("quadrille: {}\n", end.describe(&machine)));
    }
    Ok(())
}

fn failure(error: Error, machine: &Machine, common: &Common) -> Failure {
    match error {
        Error::NeverReached { ref ending, .. } => {
            report(machine, ending, common);
            let status = match ending {
                Ending::Trapped(_) => Status::Trapped,
                Ending::StepLimit => Status::StepLimit,
                Ending::Interrupted => Status::Interrupted,
                _ => Status::Usage,
            };
            Failure::new(status, error)
        }
        _ => Failure::usage(error),
    }
}
