//! `quadrille debug`

use std::io::{self, IsTerminal};
use std::path::PathBuf;

use quadrille::vm::{Debugger, Input};
use quadrille::{Compiled, MessageFormat, Reporter};
use quadrille_tui::Listings;

use super::args::Common;
use super::status::{Failure, Outcome, Status};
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
    if args.batch || !io::stdin().is_terminal() || !io::stdout().is_terminal() {
        return batch::run(&mut start(compiled, args, common)?);
    }
    let listings = compiled.listings();
    let mut debugger = start(compiled, args, common)?;
    let reload = || reload(args, common).map_err(Failure::into_message);
    let mut options = quadrille_tui::Options::default();
    options.color = common.color(io::stdout());
    if args.file.is_file() {
        options.reload = Some(&reload);
    }
    quadrille_tui::run(&mut debugger, &listings, &options).map_err(Failure::output)
}

/// A debugger at step 0, with its input.
fn start(compiled: Compiled, args: &Args, common: &Common) -> Outcome<Debugger> {
    let read = |path: &PathBuf| {
        std::fs::read(path)
            .map_err(|error| Failure::usage(format!("cannot read {}: {error}", path.display())))
    };
    let input = args.input.as_ref().map(read).transpose()?.map(Input::whole).unwrap_or_default();
    let mut debugger = compiled.debugger(input)?;
    debugger.set_max_steps(common.max_steps.unwrap_or(u64::MAX));
    Ok(debugger)
}

/// Starts over from the files. It prints nothing, since the screen has the terminal.
fn reload(args: &Args, common: &Common) -> Outcome<(Debugger, Listings)> {
    let (file, lang) = files::read_program(&args.file, common)?;
    let compiled = quadrille::compile(file, lang, &common.options()).map_err(|rejected| {
        let mut reporter = Reporter::default();
        reporter.format = MessageFormat::Short;
        Failure::new(Status::Rejected, reporter.render(&[rejected.file], &rejected.diagnostics))
    })?;
    let listings = compiled.listings();
    Ok((start(compiled, args, common)?, listings))
}
