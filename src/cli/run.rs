//! `quadrille run`

use std::path::PathBuf;

use quadrille::vm::{Bytes, Machine};
use quadrille::{Diagnostic, Ending, MessageFormat, Run, explain_trap};

use super::args::Common;
use super::console::{Console, say};
use super::status::{Failure, Outcome, outcome_of};
use super::{files, native};

/// How many calls a run-time error lists.
const BACKTRACE_LINES: usize = 12;

#[derive(clap::Args)]
pub struct Args {
    /// The program; `-` is standard input
    file: PathBuf,
    /// Run it as an x86-64 executable
    #[arg(long)]
    native: bool,
    /// Report on the run, on standard error
    #[arg(long, conflicts_with = "native")]
    stats: bool,
}

pub fn run(args: &Args, common: &Common) -> Outcome {
    if args.native && common.max_steps.is_some() {
        return Err(Failure::usage(
            "an executable does not count quads: leave out --max-steps or --native",
        ));
    }
    let compiled = files::compile(&args.file, common)?;
    if args.native {
        return native::run(&compiled);
    }
    let mut machine = Machine::new(compiled.program, common.options().limits)?;
    let mut run = Run::default();
    run.max_steps = common.max_steps;
    let ending = run.finish(&mut machine, &mut Console::new());
    report(&machine, &ending, common);
    if args.stats {
        say(&format!(
            "quads run: {}\noutput: {}\n",
            machine.steps(),
            Bytes(machine.bytes_written())
        ));
    }
    outcome_of(&ending)
}

/// Says where and why a run stopped early.
fn report(machine: &Machine, ending: &Ending, common: &Common) {
    let diagnostic = match ending {
        Ending::Trapped(trap) => explain_trap(machine, trap),
        Ending::StepLimit => {
            let span = machine.program().origin(machine.pc_at(machine.depth_in_source())).span;
            Diagnostic::error(
                span,
                format!("stopped after {} quads, the limit of --max-steps", machine.steps()),
            )
            .label("it was here")
        }
        _ => return,
    };
    let reporter = common.reporter();
    say(&reporter.render(machine.program().files(), &[diagnostic]));
    if reporter.format == MessageFormat::Human {
        say(&format!("  backtrace:\n    {}\n", machine.backtrace(BACKTRACE_LINES).join("\n    ")));
    }
}
