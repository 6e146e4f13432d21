//! Each stage of the compiler, as text.

use std::fmt::Write;

use quadrille_vm::{FileId, MemoryMap, SourceFile, excerpt};

use super::{Lang, Options, Rejected, compile, on_deep_stack};
use crate::front::Language;
use crate::object::{cmm, listing};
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
    /// The memory map, and how full it is
    Map,
    /// x86-64 assembly
    X86,
    /// The C file that the assembly links with (needs no FILE)
    Runtime,
    /// FerLu's object file
    Cmm,
}

/// Why a stage could not be printed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum EmitError {
    /// The file has errors.
    #[error(transparent)]
    Rejected(#[from] Rejected),
    /// Files of this language have no such stage.
    #[error("{0}")]
    NoSuchStage(String),
}

/// The text of `stage` for `file`, and the warnings that came up on the way.
pub fn emit(
    stage: Stage,
    file: SourceFile,
    lang: Lang,
    options: &Options,
) -> Result<(String, Vec<Diagnostic>), EmitError> {
    let mut options = options.clone();
    match stage {
        Stage::Runtime => return Ok((x86::RUNTIME.to_owned(), Vec::new())),
        Stage::Tokens | Stage::Ast | Stage::AstJson => {
            let no_syntax = || {
                format!("a {lang} file is object code, with no tokens or tree: try `emit quads`")
            };
            let language = lang.source().ok_or_else(|| EmitError::NoSuchStage(no_syntax()))?;
            let text = on_deep_stack(|| syntax(stage, language, &file));
            return Ok((text.map_err(|diagnostics| Rejected { file, diagnostics })?, Vec::new()));
        }
        Stage::Cmm if lang != Lang::FerLu => {
            return Err(EmitError::NoSuchStage(format!(
                "a .cmm file is written only from FerLu source, and this is {lang}: try `emit quads`"
            )));
        }
        // The file has no room for another map.
        Stage::Cmm => options.map = MemoryMap::classic(),
        _ => {}
    }
    let compiled = compile(file, lang, &options)?;
    let program = &compiled.program;
    let text = match stage {
        Stage::Symbols => listing::symbols(program),
        Stage::Map => listing::map(program),
        Stage::X86 => compiled.assembly().to_string(),
        Stage::Cmm => cmm::write(program).map_err(|error| Rejected {
            file: program.files()[0].clone(),
            diagnostics: vec![error],
        })?,
        _ => listing::quads(program),
    };
    Ok((text, compiled.warnings))
}

/// The stages that need no checking.
fn syntax(stage: Stage, language: Language, file: &SourceFile) -> Result<String, Vec<Diagnostic>> {
    let outline = || language.outline(FileId(0), file.text());
    match stage {
        Stage::Ast => Ok(outline()?.text()),
        Stage::AstJson => Ok(outline()?.json()),
        _ => list_tokens(language, file),
    }
}

pub(crate) fn list_tokens(
    language: Language,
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
