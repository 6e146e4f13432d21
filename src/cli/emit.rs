//! `quadrille emit`

use std::path::PathBuf;

use quadrille::vm::{Program, SourceFile};
use quadrille::{EmitError, Form, Lang, Stage, Style};

use super::args::Common;
use super::output::Output;
use super::status::{Failure, Outcome};
use super::{console, files};

const EXAMPLES: &str = "\
Examples:
  quadrille emit quads fib.ferlu                list its quads
  quadrille emit quads -O --diff --sample gcd   what each pass changed
  quadrille emit x86 gcd.tds -o gcd.s           save its assembly
  quadrille emit cube --lang patito             the type that each operator gives
  quadrille emit map --format toml              a memory map to edit";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// What to print
    stage: Stage,
    #[command(flatten)]
    source: files::Source,
    /// Write to this file instead of standard output
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// The form, for a stage that has more than one
    #[arg(long, default_value = "text")]
    format: Form,
    /// For quads, with -O or --opt: what each pass changed, and why
    #[arg(long)]
    diff: bool,
    /// For cfg: with the variables that are live into and out of each block
    #[arg(long)]
    live: bool,
}

pub fn emit(args: &Args, common: &Common) -> Outcome {
    let output = Output::new(args.output.as_deref(), args.source.path(), common)?;
    // Assembly has no styles: with one, `text` says so.
    if args.stage == Stage::X86 && args.format == Form::Text && !args.diff && !args.live {
        let compiled = args.source.compile(common)?;
        return output.stream(|out| compiled.write_assembly(out).map_err(|e| output.failure(e)));
    }
    output.write(text(args, common)?.as_bytes())
}

fn text(args: &Args, common: &Common) -> Outcome<String> {
    let no_file = || SourceFile::new("", "");
    match args.stage {
        Stage::Runtime => stage(args, (no_file(), Lang::Tds), common),
        Stage::Map if !args.source.is_given() => {
            Ok(quadrille::show_map(&Program::new(common.options().map), args.format))
        }
        Stage::Cube if !args.source.is_given() => {
            let all = vec![Lang::Patito, Lang::FerLu, Lang::Tds, Lang::SimpLanPlus];
            let langs = common.lang.map_or(all, |lang| vec![lang]);
            let cubes = langs.into_iter().map(|lang| stage(args, (no_file(), lang), common));
            Ok(cubes.collect::<Outcome<Vec<_>>>()?.join("\n"))
        }
        _ => stage(args, args.source.read(common)?, common),
    }
}

fn stage(args: &Args, (file, lang): (SourceFile, Lang), common: &Common) -> Outcome<String> {
    let mut style = Style::default();
    (style.form, style.diff, style.live) = (args.format, args.diff, args.live);
    let (text, warnings) =
        quadrille::emit(args.stage, style, file.clone(), lang, &common.options()).map_err(
            |error| match error {
                EmitError::Rejected(rejected) => files::reject(rejected, common),
                other => Failure::usage(other),
            },
        )?;
    console::say(&common.reporter().render(&[file], &warnings));
    Ok(text)
}
