//! The command line: one file for each command, over a few shared parts.

mod args;
mod batch;
mod c_tds;
mod check;
mod console;
mod debug;
mod emit;
mod exercise;
mod files;
mod handout;
mod manual;
mod native;
mod output;
mod repl;
mod run;
mod samples;
mod scratch;
mod script;
mod signals;
mod status;
mod trace;

use std::process::ExitCode;

use args::{Args, Command};
use clap::Parser;
use status::Status;

pub fn main() -> ExitCode {
    signals::watch();
    let Args { command, mut common } = match Args::try_parse() {
        Ok(args) => args,
        Err(answer) => return ExitCode::from(args::show(&answer) as u8),
    };
    let outcome = common.load_map().and_then(|()| match command {
        None => repl::repl(&common),
        Some(Command::Run(args)) => run::run(&args, &common),
        Some(Command::Check(args)) => check::check(&args, &common),
        Some(Command::Debug(args)) => debug::debug(&args, &common),
        Some(Command::Emit(args)) => emit::emit(&args, &common),
        Some(Command::Trace(args)) => trace::trace(&args, &common),
        Some(Command::Build(args)) => native::build(&args, &common),
        Some(Command::CTds(args)) => c_tds::c_tds(&args, &common),
        Some(Command::Handout(args)) => handout::handout(&args, &common),
        Some(Command::Samples(args)) => samples::samples(&args),
        Some(Command::Completions(args)) => manual::completions(&args),
        Some(Command::Man) => manual::man(),
    });
    let status = outcome.err().map_or(Status::Done, |failure| failure.report(&common.reporter()));
    ExitCode::from(status as u8)
}
