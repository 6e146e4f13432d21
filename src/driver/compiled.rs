//! A program that has been compiled or loaded, and what can be done with it.

use std::io;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use quadrille_tui::Listings;
use quadrille_vm::view::translation::Translation;
use quadrille_vm::{
    Debugger, FileId, Input, Limits, LoadError, Machine, Mark, MemoryMap, Program, SourceFile,
    Span, TokenClass,
};

use super::compiler::first_error;
use super::{Compiler, Lang, Unwatched, compiler};

use crate::formats::{asm, cmm, mam, map, quad};
use crate::front::{Goal, Language};
use crate::opt::Pass;
use crate::text::Diagnostic;
use crate::x86::{self, Executable, LinkError};

/// How to compile.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The addresses to use.
    pub map: MemoryMap,
    /// What a run may use. An executable has them built in.
    pub limits: Limits,
    /// The optimisations to run. They run in an order of their own.
    pub passes: Vec<Pass>,
}

impl Options {
    /// Whether every pass is on, as with `-O`. Then the back end optimises too.
    pub fn optimise(&self) -> bool {
        Pass::ALL.iter().all(|pass| self.passes.contains(pass))
    }
}

/// A program that is ready to run.
#[derive(Debug)]
#[non_exhaustive]
pub struct Compiled {
    /// Its quads, verified.
    pub program: Program,
    /// What might be wrong with it.
    pub warnings: Vec<Diagnostic>,
    /// What was assumed, in reading quads that do not say it all.
    pub notes: Vec<Diagnostic>,
    /// What compiled it, unless it is object code.
    compiler: Option<Box<dyn Compiler>>,
    lang: Lang,
    options: Options,
}

/// A file that has errors.
#[derive(Debug, thiserror::Error)]
#[error("{} has errors", file.name())]
#[non_exhaustive]
pub struct Rejected {
    /// The file, for showing the diagnostics.
    pub file: SourceFile,
    /// Its errors and warnings, in source order.
    pub diagnostics: Vec<Diagnostic>,
}

/// The program in an object file, and its warnings.
fn read_object(
    file: &SourceFile,
    lang: Lang,
    map: MemoryMap,
) -> Result<(Program, Vec<Diagnostic>), Vec<Diagnostic>> {
    let program = match lang {
        Lang::Quad => return quad::read(file, map),
        Lang::Asm => asm::read(file.clone()),
        Lang::Mam => mam::read(file.clone(), map),
        _ => cmm::read(file.clone()),
    };
    Ok((program?, Vec::new()))
}

impl Lang {
    /// The tokens of `text`, in order, for highlighting.
    #[doc(hidden)]
    pub fn tokens(self, text: &str) -> Vec<(Span, TokenClass)> {
        match (self.source(), self) {
            (Some(language), _) => {
                let (lexemes, _) = language.tokens(FileId(0), text);
                lexemes.into_iter().map(|lexeme| (lexeme.span, lexeme.class)).collect()
            }
            (None, Lang::Asm) => asm::tokens(text),
            (None, Lang::Mam) => mam::tokens(text),
            (None, Lang::Quad) => quad::tokens(text),
            (None, _) => Vec::new(),
        }
    }
}

/// Compiles `file` once more, and this time takes down each action.
fn watch(file: &SourceFile, lang: Lang, map: MemoryMap) -> Result<Translation, String> {
    let language = lang.source().ok_or("an object file is read, not translated, so it has no stacks of operands, operators and jumps; give its source instead")?;
    compiler(language).watch(file, Goal::Program, Program::new(map)).map_err(|why| match why {
        Unwatched::NoStacks(reason) => reason.to_owned(),
        Unwatched::Errors(diagnostics) => first_error(diagnostics),
    })
}

impl Compiled {
    /// The quads of `file` as its generator or its reader gives them.
    pub(super) fn unoptimised(
        file: SourceFile,
        lang: Lang,
        options: &Options,
    ) -> Result<Compiled, Rejected> {
        let file = if lang == Lang::Quad { quad::without_colours(file) } else { file };
        let mut compiler = lang.source().map(compiler);
        let empty = lang.if_empty(&file);
        if let Some(error) = empty.clone().filter(Diagnostic::is_error) {
            return Err(Rejected { file, diagnostics: vec![error] });
        }
        let built = match &mut compiler {
            Some(compiler) => {
                let mut program = Program::new(options.map);
                let added = compiler.add_program(&file, &mut program, options.optimise());
                added.map(|added| (program, added.warnings))
            }
            None => read_object(&file, lang, options.map),
        };
        match built {
            Ok((program, mut warnings)) => {
                warnings.extend(empty);
                let (notes, warnings) = warnings.into_iter().partition(Diagnostic::is_note);
                Ok(Compiled { program, warnings, notes, compiler, lang, options: options.clone() })
            }
            Err(diagnostics) => {
                let mistaken =
                    lang.mistaken_for(file.text(), |other| format!("try --lang {other}"));
                Err(Rejected {
                    diagnostics: mistaken.map_or(diagnostics, |error| vec![error]),
                    file,
                })
            }
        }
    }

    /// Adds a warning for each partition that its quads use, and the user's map leaves out.
    pub(super) fn warn_of_left_out_partitions(&mut self) {
        // An object file may bring a map of its own, which the user has not named.
        if self.program.map == self.options.map {
            self.warnings.extend(map::left_out(&self.program, &Mark::default()));
        }
    }

    /// Links an executable in `folder`, with the user's own C or object files. Scratch files go
    /// there too. `run` runs the C compiler, and may be just [`Command::output`].
    pub fn build(
        &self,
        extra: &[PathBuf],
        folder: &Path,
        run: impl FnOnce(&mut Command) -> io::Result<Output>,
    ) -> Result<Executable, LinkError> {
        // gdb looks for a source whose name is relative in the folder where it was built.
        let (mut assembly, here) = (self.assembly(), std::env::current_dir().unwrap_or_default());
        let options = self.native_options();
        x86::add_dwarf(&mut assembly, &self.program, &options, &here.to_string_lossy());
        x86::link(&assembly, extra, folder, run)
    }

    /// Writes its assembly as that is made: it can be a few hundred times the size of the source.
    #[doc(hidden)]
    pub fn write_assembly(mut self, out: &mut dyn io::Write) -> io::Result<()> {
        // What the compiler keeps for a debugger can be as large as the quads.
        self.compiler = None;
        x86::write(&self.program, &self.native_options(), out)
    }

    /// A debugger at step 0, which takes expressions in the program's language.
    pub fn debugger(self, input: Input) -> Result<Debugger, LoadError> {
        let back_end = x86::DebugInfo::new(self.native_options());
        let mut debugger = Debugger::new(Machine::new(self.program, self.options.limits)?, input);
        debugger.set_back_end(Box::new(back_end));
        if let Some(compiler) = self.compiler {
            debugger.set_evaluator(compiler);
        }
        Ok(debugger)
    }

    /// What the debugger's screen shows beside the quads.
    pub fn listings(&self) -> Listings {
        let source = self.lang.source().zip(self.compiler.as_deref());
        let mut listings = listings(&self.program, source, &self.native_options());
        if source.is_none() {
            listings.tokens = self.lang.tokens(self.program.files()[0].text());
        }
        listings
    }

    /// How the generator made its quads, before any optimisation; or a line that says why there is
    /// nothing to watch.
    #[doc(hidden)]
    pub fn translation(&self) -> Result<Translation, String> {
        self.translation_under(self.options.map)
    }

    /// Its translation as it would be with another `map`.
    pub(crate) fn translation_under(&self, map: MemoryMap) -> Result<Translation, String> {
        watch(&self.program.files()[0], self.lang, map)
    }

    /// Where the comments of its source are.
    pub(crate) fn comments(&self) -> impl Iterator<Item = Span> {
        let text = self.program.files()[0].text();
        let lexemes = self.lang.source().into_iter().flat_map(|it| it.tokens(FileId(0), text).0);
        lexemes.filter(|lexeme| lexeme.class == TokenClass::Comment).map(|lexeme| lexeme.span)
    }

    /// What gives the debugger's screen the translation of this program, or of a later version of
    /// its file.
    #[doc(hidden)]
    pub fn translator(&self) -> impl Fn(&Program) -> Result<Translation, String> + use<> {
        let (lang, map, is_optimised) =
            (self.lang, self.options.map, !self.options.passes.is_empty());
        move |program| {
            let translation = watch(&program.files()[0], lang, map)?;
            if is_optimised {
                return Err("the optimiser has rewritten these quads; open the program without -O to see them being made".to_owned());
            }
            Ok(translation)
        }
    }

    /// Its Mamarracho, if it is Flecha.
    pub(super) fn mamarracho(&self) -> Option<String> {
        Some(self.compiler.as_ref()?.mamarracho()?.text())
    }

    fn native_options(&self) -> x86::Options {
        x86::Options {
            max_memory: self.options.limits.max_memory,
            optimise: self.options.optimise(),
        }
    }

    pub(super) fn assembly(&self) -> x86::Assembly {
        x86::assemble(&self.program, &self.native_options())
            .expect("the generator and the readers give verified programs")
    }
}

/// The tokens and the assembly of `program`, which has a `source` unless it is object code.
pub(crate) fn listings(
    program: &Program,
    source: Option<(&'static dyn Language, &dyn Compiler)>,
    options: &x86::Options,
) -> Listings {
    let (language, compiler) = source.unzip();
    let mut listings = Listings::default();
    listings.object = compiler.and_then(Compiler::object_code);
    for (file, id) in program.files().iter().zip(0..) {
        let lexemes =
            language.map(|language| language.tokens(FileId(id), file.text()).0).unwrap_or_default();
        listings.tokens.extend(lexemes.into_iter().map(|lexeme| (lexeme.span, lexeme.class)));
    }
    let lines = x86::assemble(program, options).map(|assembly| assembly.lines).unwrap_or_default();
    listings.assembly = lines.into_iter().map(|line| (line.quad, line.text)).collect();
    listings
}
