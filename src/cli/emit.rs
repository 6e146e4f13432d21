//! `quadrille emit`

use std::path::PathBuf;

use quadrille::vm::SourceFile;
use quadrille::{EmitError, Form, Lang, Stage, Style};

use super::args::Common;
use super::status::{Failure, Outcome};
use super::{console, files};

#[derive(clap::Args)]
pub struct Args {
    /// What to print
    stage: Stage,
    /// The program; `-` is standard input
    file: Option<PathBuf>,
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
    let output = args.output.as_deref().filter(|&path| path != "-");
    output.map_or(Ok(()), |output| files::keep_apart(output, args.file.as_deref()))?;
    let (file, lang) = match (&args.file, args.stage) {
        (_, Stage::Runtime) => (SourceFile::new("", ""), Lang::Tds),
        (Some(path), _) => files::read_program(path, common)?,
        (None, _) => {
            return Err(Failure::usage("this stage needs a program: quadrille emit STAGE FILE"));
        }
    };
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
    output.map_or_else(|| console::print(&text), |path| files::write(path, text.as_bytes()))
}
