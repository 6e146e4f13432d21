//! `quadrille translate`

use std::io::{self, IsTerminal};
use std::ops::RangeInclusive;
use std::path::PathBuf;

use quadrille::class::trace::Format;
use quadrille::class::{Steps, parse_lines};
use quadrille::vm::Notation;

use super::args::Common;
use super::console::say;
use super::debug::{self, Screen};
use super::files;
use super::output::{Output, implied_format};
use super::status::{Failure, Outcome};

const EXAMPLES: &str = "\
Examples:
  quadrille translate --sample stacks                      step the making of its quads
  quadrille translate --sample stacks --lines 11 --brief   one line's steps, as a table
  quadrille translate sum.ferlu -o sum.html                a page to step through";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    source: files::Source,
    /// Only the steps of these source lines: 4, 4-9, or 4- for all from there
    #[arg(long, value_name = "A-B", value_parser = parse_lines)]
    lines: Option<RangeInclusive<u32>>,
    /// Its form [default: the extension of OUT, or the screen at a terminal, or text]
    #[arg(long)]
    format: Option<Format>,
    /// Write to this file
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// Spell operands as addresses, not as names
    #[arg(long)]
    addresses: bool,
    /// Leave each step's sentence out of a table
    #[arg(long)]
    brief: bool,
}

impl Args {
    /// Whether there is a terminal, and nothing that asks for a table or a page.
    fn wants_screen(&self) -> bool {
        let has_form = self.format.is_some() || self.output.is_some() || self.lines.is_some();
        !(has_form || self.addresses || self.brief)
            && io::stdin().is_terminal()
            && io::stdout().is_terminal()
    }

    fn steps(&self) -> Steps {
        let mut steps = Steps::default();
        steps.lines = self.lines.clone().unwrap_or(steps.lines);
        let implied = || implied_format(self.output.as_deref());
        steps.format = self.format.or_else(implied).unwrap_or_default();
        steps.notation = if self.addresses { Notation::Addresses } else { Notation::Names };
        steps.brief = self.brief;
        steps
    }
}

pub fn translate(args: &Args, common: &Common) -> Outcome {
    let output = Output::new(args.output.as_deref(), args.source.path(), common)?;
    let (steps, compiled) = (args.steps(), args.source.compile(common)?);
    let translation = compiled.translation().map_err(Failure::usage)?;
    let is_optimised = !common.options().passes.is_empty();
    if args.wants_screen() {
        if is_optimised {
            return Err(Failure::usage(
                "the quads are made before the optimiser runs: leave out -O and --passes to step that",
            ));
        }
        return debug::open(compiled, &args.source, None, common, Screen::Translation);
    }
    if steps.of(&translation).next().is_none() {
        let (name, count) = (translation.file().name(), translation.file().line_count());
        return Err(Failure::usage(format!(
            "--lines names no line with a semantic action: choose others of the {count} in {name}"
        )));
    }
    if is_optimised {
        say(
            "quadrille: these quads are made before the optimiser runs; `emit quads -O --diff` shows what it changes\n",
        );
    }
    output.stream(|out| steps.write(&translation, out).map_err(|error| output.failure(error)))
}
