//! `quadrille debug`

use std::io::{self, IsTerminal};
use std::path::PathBuf;

use quadrille::vm::{Debugger, Input, Machine};

use super::args::Common;
use super::files;
use super::status::{Failure, Outcome};

#[derive(clap::Args)]
pub struct Args {
    /// The program
    file: PathBuf,
    /// Feed the program this file, instead of asking for its input
    #[arg(long, value_name = "FILE")]
    input: Option<PathBuf>,
}

pub fn debug(args: &Args, common: &Common) -> Outcome {
    let compiled = files::compile(&args.file, common)?;
    let read = |path: &PathBuf| {
        std::fs::read(path)
            .map_err(|error| Failure::usage(format!("cannot read {}: {error}", path.display())))
    };
    let input = args.input.as_ref().map(read).transpose()?.map(Input::whole).unwrap_or_default();
    if !io::stdin().is_terminal() || !io::stdout().is_terminal() {
        return Err(Failure::usage("the debugger needs a terminal"));
    }
    let listings = compiled.listings();
    let mut debugger =
        Debugger::new(Machine::new(compiled.program, common.options().limits)?, input);
    let mut options = quadrille_tui::Options::default();
    options.color = common.color(io::stdout());
    quadrille_tui::run(&mut debugger, &listings, &options).map_err(Failure::output)
}
