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
mod native;
mod repl;
mod run;
mod samples;
mod status;
mod trace;

use std::process::ExitCode;

use args::{Args, Command};
use clap::Parser;
use status::{Failure, Status};

pub fn main() -> ExitCode {
    let Args { command, mut common } = Args::parse();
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
    });
    ExitCode::from(outcome.map_or_else(Failure::report, |()| Status::Done) as u8)
}
