//! `quadrille exercise`

use std::ops::RangeInclusive;
use std::path::PathBuf;

use quadrille::class::trace::Format;
use quadrille::class::{Sheets, Topic, parse_lines};
use quadrille::vm::Notation;

use super::args::Common;
use super::files;
use super::output::{Output, implied_format};
use super::status::{Failure, Outcome};

const EXAMPLES: &str = "\
Examples:
  quadrille exercise quads --sample stacks --lines 11-12
  quadrille exercise addresses sum.patito --map patito --locale es
  quadrille exercise jumps sum.patito --copies 30 -o exam.html
  quadrille exercise jumps sum.patito --copies 30 --answers -o key.html";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// What to ask for
    #[arg(value_name = "KIND", ignore_case = true)]
    topic: Topic,
    #[command(flatten)]
    source: files::Source,
    /// Ask about these lines: 4, 4-9 or 4- [default: as much of the program as suits a page]
    #[arg(long, value_name = "A-B", value_parser = parse_lines)]
    lines: Option<RangeInclusive<u32>>,
    /// Makes every choice: the same seed gives the same sheets
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    /// How many different sheets, all in one document
    #[arg(long, value_name = "N", default_value_t = 1)]
    copies: usize,
    /// The key to the sheets that the same options give
    #[arg(long)]
    answers: bool,
    /// Spell operands as addresses, not as names
    #[arg(long)]
    addresses: bool,
    /// The heading of each sheet
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    title: Option<String>,
    /// Its form [default: the extension of OUT, or text]
    #[arg(long, ignore_case = true)]
    format: Option<Format>,
    /// Write to this file
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
}

impl Args {
    fn format(&self) -> Outcome<Format> {
        let format = self.format.or_else(|| implied_format(self.output.as_deref()));
        let extension = self.output.as_deref().and_then(|path| path.extension());
        let is_picture = |it: &str| extension.is_some_and(|ext| ext.eq_ignore_ascii_case(it));
        if format.is_none() && ["svg", "pdf", "png"].into_iter().any(is_picture) {
            return Err(Failure::usage(
                "an exercise is text, md, csv, json or html: write html, and print that from a browser",
            ));
        }
        Ok(format.unwrap_or_default())
    }
}

pub fn exercise(args: &Args, common: &Common) -> Outcome {
    if !common.options().passes.is_empty() {
        return Err(Failure::usage(
            "an exercise is about the quads before the optimiser runs: leave out -O and --opt",
        ));
    }
    let output = Output::new(args.output.as_deref(), args.source.path(), common)?;
    let mut sheets = Sheets::new(args.topic);
    (sheets.lines, sheets.seed, sheets.copies) = (args.lines.clone(), args.seed, args.copies);
    (sheets.answers, sheets.title) = (args.answers, args.title.clone());
    (sheets.format, sheets.locale) = (args.format()?, common.locale);
    sheets.notation = if args.addresses { Notation::Addresses } else { Notation::Names };
    let document = sheets.make(&args.source.compile(common)?).map_err(Failure::usage)?;
    output.write(document.as_bytes())
}
