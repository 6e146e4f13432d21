//! Each stage of the compiler, as text.

use std::fmt::Write;

use quadrille_vm::{FileId, MemoryMap, Program, SourceFile, excerpt};

use super::{Compiled, Lang, Options, Rejected, compile, on_deep_stack};
use crate::codegen;
use crate::formats::{cmm, listing, map};
use crate::front::{Language, slp};
use crate::opt::{Diff, Drawing, draw, optimise};
use crate::text::Diagnostic;
use crate::x86;

/// Something that can be printed of a program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Stage {
    /// The tokens, a line each
    Tokens,
    /// The syntax tree, indented
    Ast,
    /// The syntax tree, as JSON
    AstJson,
    /// The function directory, the variables and the constants
    Symbols,
    /// The quadruples
    Quads,
    /// The memory map, and how full it is (needs no FILE)
    Map,
    /// The basic blocks, and the jumps between them
    Cfg,
    /// x86-64 assembly
    X86,
    /// The C file that the assembly links with (needs no FILE)
    Runtime,
    /// FerLu's object file
    Cmm,
    /// SimpLanPlus's stack code
    Asm,
    /// Flecha's Mamarracho
    Mam,
    /// The semantic cube: the type that each operator gives (needs no FILE)
    Cube,
}

/// The form of a stage that has more than one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Form {
    /// Plain text
    #[default]
    Text,
    /// For `cfg`: the input of Graphviz
    #[value(alias = "graphviz")]
    Dot,
    /// For `map`: a file for --map
    Toml,
    /// For `map`: a picture
    Svg,
}

/// How a stage is printed.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Style {
    /// Its form.
    pub form: Form,
    /// For [`Stage::Quads`]: what each pass changed, instead of the quads.
    pub diff: bool,
    /// For [`Stage::Cfg`]: with the live variables.
    pub live: bool,
}

impl Style {
    /// Why it does not suit `stage`, if it does not.
    fn objection(&self, stage: Stage, options: &Options) -> Option<&'static str> {
        if self.diff && stage != Stage::Quads {
            Some("--diff goes with `emit quads`")
        } else if self.diff && options.passes.is_empty() {
            Some("--diff shows what the optimiser changed: add -O, or --opt PASS,...")
        } else if self.live && stage != Stage::Cfg {
            Some("--live goes with `emit cfg`")
        } else if self.form == Form::Dot && stage != Stage::Cfg {
            Some("--format dot goes with `emit cfg`")
        } else if matches!(self.form, Form::Toml | Form::Svg) && stage != Stage::Map {
            Some("--format toml and --format svg go with `emit map`")
        } else {
            None
        }
    }
}

/// Why a stage could not be printed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum EmitError {
    /// The file has errors.
    #[error(transparent)]
    Rejected(#[from] Rejected),
    /// Files of this language have no such stage, or it has no such style.
    #[error("{0}")]
    NoSuchStage(String),
}

/// The text of `stage` for `file`, and the warnings that came up on the way.
pub fn emit(
    stage: Stage,
    style: Style,
    file: SourceFile,
    lang: Lang,
    options: &Options,
) -> Result<(String, Vec<Diagnostic>), EmitError> {
    if let Some(objection) = style.objection(stage, options) {
        return Err(EmitError::NoSuchStage(objection.to_owned()));
    }
    let mut options = options.clone();
    match stage {
        Stage::Runtime => return Ok((x86::runtime(), Vec::new())),
        Stage::Cube => return Ok((cube(lang, file.text())?, Vec::new())),
        Stage::Tokens | Stage::Ast | Stage::AstJson => {
            let no_syntax = || {
                format!("a {lang} file is object code, with no tokens or tree: try `emit quads`")
            };
            let language = lang.source().ok_or_else(|| EmitError::NoSuchStage(no_syntax()))?;
            let text = match lang.if_empty(&file).filter(Diagnostic::is_error) {
                Some(empty) => Err(vec![empty]),
                None => on_deep_stack(|| syntax(stage, language, &file)),
            };
            return Ok((text.map_err(|diagnostics| Rejected { file, diagnostics })?, Vec::new()));
        }
        Stage::Cmm if lang != Lang::FerLu => {
            return Err(EmitError::NoSuchStage(format!(
                "a .cmm file is written only from FerLu source, and this is {lang}: try `emit quads`"
            )));
        }
        Stage::Asm if lang != Lang::SimpLanPlus => {
            return Err(EmitError::NoSuchStage(format!(
                "stack code is written only from SimpLanPlus source, and this is {lang}: try `emit quads`"
            )));
        }
        Stage::Mam if lang != Lang::Flecha => {
            return Err(EmitError::NoSuchStage(format!(
                "Mamarracho is written only from Flecha source, and this is {lang}: try `emit quads`"
            )));
        }
        // These do not come from the quads, which are made only to have the program checked.
        Stage::Asm | Stage::Mam => {
            (options.map, options.passes) = (MemoryMap::default(), Vec::new())
        }
        // The file has no room for another map, and is the course's own, so never optimised.
        Stage::Cmm => (options.map, options.passes) = (MemoryMap::classic(), Vec::new()),
        _ => {}
    }
    if style.diff {
        let (mut compiled, mut diff) =
            (Compiled::unoptimised(file, lang, &options)?, Diff::default());
        compiled.program = optimise(compiled.program, &options.passes, Some(&mut diff));
        compiled.warn_of_left_out_partitions();
        return Ok((diff.into_text(), compiled.warnings));
    }
    let compiled = compile(file, lang, &options)?;
    let program = &compiled.program;
    let text = match stage {
        Stage::Symbols => listing::symbols(program),
        Stage::Map => show_map(program, style.form),
        Stage::X86 => compiled.assembly().to_string(),
        Stage::Cmm => cmm::write(program).map_err(|error| Rejected {
            file: program.files()[0].clone(),
            diagnostics: vec![error],
        })?,
        Stage::Asm => on_deep_stack(|| stack_code(&program.files()[0])),
        Stage::Mam => compiled.mamarracho().expect("Flecha always passes through it"),
        Stage::Cfg => draw(program, Drawing { dot: style.form == Form::Dot, live: style.live }),
        _ => listing::quads(program),
    };
    let notes = if stage == Stage::Quads { compiled.notes } else { Vec::new() };
    Ok((text, [compiled.warnings, notes].concat()))
}

/// The semantic cube of `lang`, in the edition of `program` unless that is empty.
fn cube(lang: Lang, program: &str) -> Result<String, EmitError> {
    let title = lang.row().title;
    let language = lang.source().and_then(Language::typed).ok_or_else(|| {
        EmitError::NoSuchStage(format!(
            "{title} is not checked against a semantic cube: try `emit cube` alone, for the languages that are"
        ))
    })?;
    Ok(format!("The semantic cube of {title}\n\n{}", language.cube(program).text()))
}

/// The stack code of a SimpLanPlus program that has passed the checker.
fn stack_code(file: &SourceFile) -> String {
    let tree = slp::syntax(FileId(0), file.text());
    codegen::slp::compile(&tree.expect("it has been parsed once already"), file)
}

/// The map of `program`, and how full it is.
pub fn show_map(program: &Program, form: Form) -> String {
    match form {
        Form::Toml => map::write(&program.map),
        Form::Svg => map::svg(program),
        _ => listing::map(program),
    }
}

/// The map of a course that `--map` knows by `name`: `patito` or `littleduck`.
#[doc(hidden)]
pub fn built_in_map(name: &str) -> Option<MemoryMap> {
    map::built_in(name)
}

/// The map that a teacher's TOML `file` describes.
pub fn read_map(file: SourceFile) -> Result<MemoryMap, Rejected> {
    map::read(&file).map_err(|diagnostics| Rejected { file, diagnostics })
}

/// The stages that need no checking.
fn syntax(
    stage: Stage,
    language: &'static dyn Language,
    file: &SourceFile,
) -> Result<String, Vec<Diagnostic>> {
    match stage {
        Stage::Ast => Ok(language.outline(FileId(0), file.text())?.text()),
        Stage::AstJson => language.json(FileId(0), file.text()),
        _ => list_tokens(language, file),
    }
}

pub(crate) fn list_tokens(
    language: &dyn Language,
    file: &SourceFile,
) -> Result<String, Vec<Diagnostic>> {
    let (lexemes, diagnostics) = language.tokens(FileId(0), file.text());
    if diagnostics.iter().any(Diagnostic::is_error) {
        return Err(diagnostics);
    }
    let mut listing = String::new();
    // Columns are counted on from the token before, since a line may be a megabyte long.
    let (mut line, mut column, mut counted) = (0, 1, 0);
    for lexeme in lexemes {
        let start = lexeme.span.range().start;
        if line != file.line_of(lexeme.span.start) {
            line = file.line_of(lexeme.span.start);
            (column, counted) = (1, file.line_range(line).start);
        }
        column += file.text()[counted..start].chars().count();
        counted = start;
        let text = excerpt(&file.text()[lexeme.span.range()], 200);
        let _ = writeln!(listing, "{:<9}{:<14} {text}", format!("{line}:{column} "), lexeme.name);
    }
    Ok(listing)
}
