//! `quadrille debug`

use std::cell::Cell;
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use quadrille::vm::Debugger;
use quadrille::{Compiled, MessageFormat, Rejected, Reporter};
use quadrille_tui::Listings;

use super::args::Common;
use super::script::Script;
use super::signals::Guarded;
use super::status::{Failure, Outcome, Status};
use super::{batch, files, handout, state, worker};

const EXAMPLES: &str = "\
Examples:
  quadrille debug --sample fib                       open the screen
  quadrille debug gcd.tds --input numbers.txt        with input from a file
  quadrille debug fib.ferlu --batch < commands.txt   answer a script";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    source: files::Source,
    /// Feed the program this file, instead of asking for its input
    #[arg(long, value_name = "FILE")]
    input: Option<PathBuf>,
    /// Read commands from standard input, a line each, instead of showing the screen
    #[arg(long)]
    batch: bool,
}

pub fn debug(args: &Args, common: &Common) -> Outcome {
    let compiled = args.source.compile(common)?;
    if args.batch || !io::stdin().is_terminal() || !io::stdout().is_terminal() {
        return match batch::run(
            &mut start(compiled, args.input.as_deref(), common)?,
            &mut Script::default(),
        )? {
            Status::Done => Ok(()),
            status => Err(status.into()),
        };
    }
    open(compiled, &args.source, args.input.as_deref(), common, Screen::Run)
}

/// Which of the two screens opens first. A key goes from each to the other.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Screen {
    Run,
    Translation,
}

/// Shows `compiled`, which is from `source`, until the user leaves.
pub fn open(
    compiled: Compiled,
    source: &files::Source,
    input: Option<&Path>,
    common: &Common,
    first: Screen,
) -> Outcome {
    let (listings, translate) = (compiled.listings(), compiled.translator());
    let mut debugger = start(compiled, input, common)?;
    let stamp = || source.path().and_then(state::stamp);
    let loaded = Cell::new(stamp());
    let is_stale = || stamp() != loaded.get();
    let reload = || {
        let before = stamp();
        reload(source, input, common).inspect(|_| loaded.set(before)).map_err(Failure::into_message)
    };
    let mut options = quadrille_tui::Options::default();
    options.color = common.color(io::stdout());
    options.translate = Some(&translate);
    options.opens_translating = first == Screen::Translation;
    if source.path().is_some_and(Path::is_file) {
        options.reload = Some(&reload);
        options.is_stale = Some(&is_stale);
    }
    show_screen(&mut debugger, &listings, options).map_err(Failure::output)
}

/// Shows the screen until the user leaves it.
pub fn show_screen(
    debugger: &mut Debugger,
    listings: &Listings,
    options: quadrille_tui::Options<'_>,
) -> io::Result<()> {
    let settings = state::read_screen_settings();
    let mut options = options;
    options.settings = &settings;
    options.save_settings = Some(&state::write_screen_settings);
    options.save_handout = Some(&handout::save);
    let _terminal = Guarded::new(|| io::Result::Ok(((), quadrille_tui::abandon)))?;
    quadrille_tui::run(debugger, listings, &options)
}

/// A debugger at step 0, with its input.
fn start(compiled: Compiled, input: Option<&Path>, common: &Common) -> Outcome<Debugger> {
    let mut debugger = compiled.debugger(files::read_input(input)?)?;
    debugger.set_max_steps(common.max_steps.unwrap_or(u64::MAX));
    Ok(debugger)
}

/// Starts over from the files. It prints nothing, since the screen has the terminal.
fn reload(
    source: &files::Source,
    input: Option<&Path>,
    common: &Common,
) -> Outcome<(Debugger, Listings)> {
    let (file, lang) = source.read(common)?;
    let options = common.options();
    let compile = move || {
        let compiled = quadrille::compile(file, lang, &options)?;
        Ok((compiled.listings(), compiled))
    };
    let outcome = worker::unless_interrupted(quadrille_tui::ctrl_c_pressed, compile)
        .ok_or_else(|| Failure::new(Status::Interrupted, "Ctrl-C stopped the compile."))?;
    let (listings, compiled) = outcome.map_err(|rejected: Rejected| {
        let mut reporter = Reporter::default();
        reporter.format = MessageFormat::Short;
        Failure::new(Status::Rejected, reporter.render(&[rejected.file], &rejected.diagnostics))
    })?;
    Ok((start(compiled, input, common)?, listings))
}
