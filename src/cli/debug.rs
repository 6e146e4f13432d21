//! `quadrille debug`

use std::io::{self, IsTerminal};
use std::path::PathBuf;

use quadrille::vm::Input;

use super::args::Common;
use super::status::{Failure, Outcome};
use super::{batch, files};

#[derive(clap::Args)]
pub struct Args {
    /// The program
    file: PathBuf,
    /// Feed the program this file, instead of asking for its input
    #[arg(long, value_name = "FILE")]
    input: Option<PathBuf>,
    /// Read commands from standard input, a line each, instead of showing the screen
    #[arg(long)]
    batch: bool,
}

pub fn debug(args: &Args, common: &Common) -> Outcome {
    let compiled = files::compile(&args.file, common)?;
    let read = |path: &PathBuf| {
        std::fs::read(path)
            .map_err(|error| Failure::usage(format!("cannot read {}: {error}", path.display())))
    };
    let input = args.input.as_ref().map(read).transpose()?.map(Input::whole).unwrap_or_default();
    let on_screen = !args.batch && io::stdin().is_terminal() && io::stdout().is_terminal();
    let listings = on_screen.then(|| compiled.listings());
    let mut debugger = compiled.debugger(input)?;
    debugger.set_max_steps(common.max_steps.unwrap_or(u64::MAX));
    let Some(listings) = listings else { return batch::run(&mut debugger) };
    let mut options = quadrille_tui::Options::default();
    options.color = common.color(io::stdout());
    quadrille_tui::run(&mut debugger, &listings, &options).map_err(Failure::output)
}
