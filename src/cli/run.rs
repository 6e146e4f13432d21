//! `quadrille run`

use std::path::PathBuf;

use quadrille::vm::Machine;
use quadrille::{Ending, MessageFormat, Run, explain_stop, show_profile, show_stats};

use super::args::Common;
use super::console::{Console, say};
use super::signals::CtrlC;
use super::status::{Failure, Outcome, outcome_of};
use super::{files, native};

/// How many calls a run-time error lists.
const BACKTRACE_LINES: usize = 12;

const EXAMPLES: &str = "\
Examples:
  quadrille run fib.ferlu               run a program
  quadrille run gcd.tds < numbers.txt   with its input from a file
  quadrille run --sample fib --stats    and count its quads and memory
  quadrille run -O --native gcd.tds     optimised, as x86-64";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    source: files::Source,
    /// With --native: your own .c, .o, .a or .so files, whose functions serve the program's externs
    #[arg(requires = "native")]
    more: Vec<PathBuf>,
    /// Run it as an x86-64 executable
    #[arg(long)]
    native: bool,
    /// Report the quads run, the deepest stack, peak memory and collections, on standard error
    #[arg(long, conflicts_with = "native")]
    stats: bool,
    /// Report exactly how many quads each function and each line ran, on standard error
    #[arg(long, conflicts_with = "native")]
    profile: bool,
}

pub fn run(args: &Args, common: &Common) -> Outcome {
    if args.native && common.max_steps.is_some() {
        return Err(Failure::usage(
            "an executable does not count quads: leave out --max-steps or --native",
        ));
    }
    let compiled = args.source.compile(common)?;
    if args.native {
        return native::run(&compiled, &args.more, common);
    }
    let mut machine = Machine::new(compiled.program, common.options().limits)?;
    if args.profile {
        machine.start_profile();
    }
    let mut run = Run::default();
    run.max_steps = common.max_steps;
    // An endless loop is worth a report too.
    let _ctrl_c = (args.stats || args.profile).then(CtrlC::asks);
    let ending = run.finish(&mut machine, &mut Console::new());
    report(&machine, &ending, common);
    if args.stats {
        say(&show_stats(&machine));
    }
    say(&show_profile(&machine).unwrap_or_default());
    outcome_of(&ending)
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
