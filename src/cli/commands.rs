//! The list of commands, and the function that carries out each.

use clap::{ColorChoice, CommandFactory, Parser, Subcommand};
use quadrille::Reporter;

use super::args::Common;
use super::console::say;
use super::status::{Failure, Outcome, Status};
use super::{
    c_tds, check, compare, debug, emit, handout, manual, native, repl, run, samples, sheets, test,
    trace, translate,
};

const EXAMPLES: &str = "\
Examples:
  quadrille                        type statements at a prompt
  quadrille fib.ferlu              open a program in the debugger
  quadrille run fib.ferlu          run a program
  quadrille debug --sample fib     step its quads, beside its frames and x86-64
  quadrille emit quads fib.ferlu   list its quads

Exit status: 0 done; 1 the program was rejected; 2 wrong usage, or a file or tool is
missing; 3 a run-time error; 4 --max-steps was reached; 130 interrupted.";

const USAGE: &str = "\
quadrille [OPTIONS] [COMMAND]
       quadrille [OPTIONS] FILE";

/// Watch a program become quadruples, addresses, frames and x86-64 while it runs.
///
/// With no command, it opens the REPL. `quadrille FILE` is short for `quadrille debug FILE`.
#[derive(Parser)]
#[command(name = "quadrille", version, override_usage = USAGE, after_help = EXAMPLES)]
pub struct CommandLine {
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
    /// Step through the making of the quads, with the stacks and the backpatching
    Translate(translate::Args),
    /// Print one stage of the compiler
    Emit(emit::Args),
    /// Tabulate a run step by step, or make a page that steps through it
    Trace(trace::Args),
    /// Make an x86-64 executable, through $CC or cc
    Build(native::Args),
    /// Draw the memory at one moment, as a picture or an exercise
    Handout(handout::Args),
    /// Set an exercise on quads, jumps, addresses or stacks, with its key
    Exercise(sheets::Args),
    /// Find the wrong quad among those that your own compiler printed
    Compare(compare::Args),
    /// Test a compiler of your own against ours, on your programs and on random ones
    Test(test::Args),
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

/// Carries out `command`. With none, opens the REPL.
pub fn dispatch(command: Option<Command>, common: &Common) -> Outcome {
    match command {
        None => repl::repl(common),
        Some(Command::Run(args)) => run::run(&args, common),
        Some(Command::Check(args)) => check::check(&args, common),
        Some(Command::Debug(args)) => debug::debug(&args, common),
        Some(Command::Translate(args)) => translate::translate(&args, common),
        Some(Command::Emit(args)) => emit::emit(&args, common),
        Some(Command::Trace(args)) => trace::trace(&args, common),
        Some(Command::Build(args)) => native::build(&args, common),
        Some(Command::CTds(args)) => c_tds::c_tds(&args, common),
        Some(Command::Handout(args)) => handout::handout(&args, common),
        Some(Command::Exercise(args)) => sheets::exercise(&args, common),
        Some(Command::Compare(args)) => compare::compare(&args, common),
        Some(Command::Test(args)) => test::test(args, common),
        Some(Command::Samples(args)) => samples::samples(&args),
        Some(Command::Completions(args)) => manual::completions(&args, CommandLine::command()),
        Some(Command::Man) => manual::man(CommandLine::command()),
    }
}

/// Shows what clap has to say in place of arguments: the help, the version or a mistake.
pub fn show_help_or_error(answer: clap::Error) -> Status {
    let answer = answer.with_cmd(&CommandLine::command().color(color_asked_for()));
    let printed = answer.print();
    if !answer.use_stderr() {
        let failure = printed.err().map(Failure::output);
        return failure.map_or(Status::Done, |failure| failure.report(&Reporter::default()));
    }
    // A command that was copied from slides may have a typographic dash in place of `--`.
    let mut words = std::env::args_os().skip(1);
    if let Some(stray) = words.find_map(|word| quadrille::find_lookalike(word.to_str()?)) {
        say(&format!("\nnote: the command has a {}\n", stray.message));
    }
    Status::Usage
}

/// The value of `--color`, in a command line that clap has not read to its end.
fn color_asked_for() -> ColorChoice {
    let words: Vec<_> = std::env::args_os().map(|it| it.to_string_lossy().into_owned()).collect();
    let parts: Vec<_> = words.iter().flat_map(|word| word.splitn(2, '=')).collect();
    let flag = parts.windows(2).rfind(|pair| pair[0] == "--color");
    flag.and_then(|pair| pair[1].parse().ok()).unwrap_or_default()
}
