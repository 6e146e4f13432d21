//! `quadrille samples`

use quadrille::class::Sample;

use super::console;
use super::status::{Failure, Outcome};

const EXAMPLES: &str = "\
Examples:
  quadrille samples                   list them
  quadrille samples fib > fib.ferlu   save one to edit";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The sample to print; with none, they are listed in the order of a course
    name: Option<String>,
}

pub fn samples(args: &Args) -> Outcome {
    match &args.name {
        Some(name) => console::print(Sample::find(name).map_err(Failure::usage)?.file().text()),
        None => console::print(&Sample::list()),
    }
}
