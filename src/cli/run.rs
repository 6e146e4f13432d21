//! `quadrille run`

use std::path::PathBuf;

use quadrille::vm::{ByteStack, Bytes, Cell, FrameId, Machine, Value};
use quadrille::{Ending, MessageFormat, Run, explain_stop};

use super::args::Common;
use super::console::{Console, say};
use super::status::{Failure, Outcome, outcome_of};
use super::{files, native};

/// How many calls a run-time error lists.
const BACKTRACE_LINES: usize = 12;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    source: files::Source,
    /// With --native: your own .c or .o files, whose functions serve the program's externs
    #[arg(requires = "native")]
    more: Vec<PathBuf>,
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
    let compiled = args.source.compile(common)?;
    if args.native {
        return native::run(&compiled, &args.more);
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
        if ending == Ending::Done {
            say(&stack_usage(&machine).unwrap_or_default());
        }
    }
    outcome_of(&ending)
}

/// How much of its byte stack the program has used, if it has one. The count is the course's, which
/// is 2 more than the bytes that were occupied.
fn stack_usage(machine: &Machine) -> Option<String> {
    let ByteStack { size, lowest, .. } = *machine.program().byte_stack.as_ref()?;
    let Value::Int(lowest) = machine.value(Cell::new(FrameId::TOP, lowest)) else {
        return None;
    };
    let used = i64::from(size) + 1 - i64::from(lowest);
    let percent = used as f64 * 100.0 / f64::from(size);
    Some(format!("Your program used {used}/{size} bytes of memory. ({percent:.2} %)\n"))
}

/// Says where and why a run stopped early.
pub fn report(machine: &Machine, ending: &Ending, common: &Common) {
    let Some(diagnostic) = explain_stop(machine, ending) else { return };
    let reporter = common.reporter();
    say(&reporter.render(machine.program().files(), &[diagnostic]));
    if reporter.format == MessageFormat::Human {
        say(&format!("  backtrace:\n    {}\n", machine.backtrace(BACKTRACE_LINES).join("\n    ")));
    }
}
