//! The command line: one file for each command, over a few shared parts.

mod args;
mod batch;
mod c_tds;
mod check;
mod commands;
mod compare;
mod console;
mod debug;
mod destination;
mod emit;
mod exercise;
mod files;
mod handout;
mod manual;
mod native;
mod output;
mod repl;
mod replacement;
mod run;
mod samples;
mod scratch;
mod script;
mod sheets;
mod shorthand;
mod signals;
mod state;
mod status;
mod test;
mod trace;
mod translate;
mod worker;

use std::process::ExitCode;

use commands::CommandLine;
use status::Status;

pub fn main() -> ExitCode {
    signals::watch();
    // On Windows it is for each program to expand `*.tds`.
    let CommandLine { command, mut common } = match shorthand::parse(wild::args_os().collect()) {
        Ok(args) => args,
        Err(answer) => return ExitCode::from(commands::show_help_or_error(answer) as u8),
    };
    let outcome = files::read_map(&common).and_then(|map| {
        common.map = map;
        commands::dispatch(command, &common)
    });
    let status = outcome.err().map_or(Status::Done, |failure| failure.report(&common.reporter()));
    if status == Status::Interrupted {
        signals::end_by_ctrl_c();
    }
    ExitCode::from(status as u8)
}
