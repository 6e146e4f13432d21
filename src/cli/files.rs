//! Reading programs, and writing results.

use std::fs::{self, File};
use std::io::{self, BufWriter, Read, Write};
use std::path::{Path, PathBuf};

use quadrille::class::Sample;
use quadrille::vm::{Input, SourceFile};
use quadrille::{Compiled, Lang, MAX_SOURCE_BYTES, Rejected};

use super::args::Common;
use super::console::say;
use super::status::{Failure, Outcome, Status};

/// The program that a command works on.
#[derive(clap::Args)]
pub struct Source {
    /// The program; `-` is standard input
    file: Option<PathBuf>,
    /// A built-in sample instead of a file: `quadrille samples` lists them
    #[arg(long, value_name = "NAME", conflicts_with = "file")]
    sample: Option<String>,
}

impl Source {
    pub fn is_given(&self) -> bool {
        self.file.is_some() || self.sample.is_some()
    }

    pub fn path(&self) -> Option<&Path> {
        self.file.as_deref()
    }

    /// Its text, and its language.
    pub fn read(&self, common: &Common) -> Outcome<(SourceFile, Lang)> {
        match (&self.file, &self.sample) {
            (Some(path), _) => read_program(path, common),
            (_, Some(name)) => {
                with_language(Sample::find(name).map_err(Failure::usage)?.file(), common)
            }
            _ => Err(Failure::usage(
                "this needs a program: name a FILE, or a sample with --sample NAME",
            )),
        }
    }

    /// Compiles it, and shows its errors and warnings.
    pub fn compile(&self, common: &Common) -> Outcome<Compiled> {
        compile_text(self.read(common)?, common)
    }
}

/// The bytes of `path`, as all of a program's input. With no path, the input is still to come.
pub fn read_input(path: Option<&Path>) -> Outcome<Input> {
    let Some(path) = path else { return Ok(Input::default()) };
    let bytes = fs::read(path);
    bytes
        .map(Input::whole)
        .map_err(|error| Failure::usage(format!("cannot read {}: {error}", path.display())))
}

/// The text at `path`; `-` is standard input.
pub fn read_text(path: &Path) -> Outcome<SourceFile> {
    let (mut bytes, from_stdin) = (Vec::new(), path == "-");
    let name = if from_stdin { "<stdin>".to_owned() } else { path.display().to_string() };
    if path.is_dir() {
        return Err(Failure::usage(format!("{name} is a folder: name a program in it")));
    }
    // One byte more than the limit is enough to refuse a file, however large.
    let mut read =
        |source: &mut dyn Read| source.take(MAX_SOURCE_BYTES as u64 + 1).read_to_end(&mut bytes);
    let read = if from_stdin {
        read(&mut io::stdin())
    } else {
        File::open(path).and_then(|mut file| read(&mut file))
    };
    read.map_err(|error| Failure::usage(format!("cannot read {name}: {error}")))?;
    quadrille::decode(&name, &bytes).map_err(|error| Failure::new(Status::Rejected, error))
}

/// The program at `path`, and its language.
pub fn read_program(path: &Path, common: &Common) -> Outcome<(SourceFile, Lang)> {
    with_language(read_text(path)?, common)
}

fn with_language(file: SourceFile, common: &Common) -> Outcome<(SourceFile, Lang)> {
    let lang = common.lang.or_else(|| Lang::of(&file)).ok_or_else(|| {
        let names: Vec<_> = Lang::all().map(Lang::name).collect();
        Failure::usage(format!(
            "cannot tell the language of {}: name it with --lang {}",
            file.name(),
            names.join("|")
        ))
    })?;
    Ok((file, lang))
}

/// Compiles the program at `path`, and shows its errors and warnings.
pub fn compile(path: &Path, common: &Common) -> Outcome<Compiled> {
    compile_text(read_program(path, common)?, common)
}

fn compile_text((file, lang): (SourceFile, Lang), common: &Common) -> Outcome<Compiled> {
    let compiled = quadrille::compile(file, lang, &common.options())
        .map_err(|rejected| reject(rejected, common))?;
    say(&common.reporter().render(compiled.program.files(), &compiled.warnings));
    Ok(compiled)
}

pub fn reject(rejected: Rejected, common: &Common) -> Failure {
    say(&common.reporter().render(&[rejected.file], &rejected.diagnostics));
    Status::Rejected.into()
}

/// Refuses an `output` that is one of the `inputs`.
pub fn keep_apart<'a>(output: &Path, inputs: impl IntoIterator<Item = &'a Path>) -> Outcome {
    let Ok(existing) = fs::canonicalize(output) else { return Ok(()) };
    if inputs.into_iter().any(|input| fs::canonicalize(input).is_ok_and(|input| input == existing))
    {
        return Err(Failure::usage(format!(
            "{} is an input, and would be lost: choose another output",
            output.display()
        )));
    }
    Ok(())
}

/// Lets `body` write to standard output, or else to `output`: whole or not at all, and never over
/// one of the `inputs`.
pub fn stream<'a, T>(
    output: Option<&Path>,
    inputs: impl IntoIterator<Item = &'a Path>,
    body: impl FnOnce(&mut dyn Write) -> Outcome<T>,
) -> Outcome<T> {
    let Some(path) = output.filter(|&path| path != "-") else {
        return buffered(io::stdout().lock(), body, Failure::output);
    };
    keep_apart(path, inputs)?;
    let cannot = |error: io::Error| {
        Failure::usage(format!("cannot write {}: {}", path.display(), error.kind()))
    };
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let existing = fs::metadata(&target).ok();
    if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
        // A device or a pipe is written to, never replaced.
        return buffered(File::create(&target).map_err(cannot)?, body, cannot);
    }
    // `File::create_new` gives the permissions of an ordinary file, which a temporary one lacks.
    let draft = tempfile::Builder::new()
        .prefix(".quadrille")
        .make_in(target.parent().unwrap_or(Path::new(".")), |path| File::create_new(path))
        .map_err(cannot)?;
    let result = buffered(draft.as_file(), body, cannot)?;
    if let Some(existing) = existing {
        draft.as_file().set_permissions(existing.permissions()).map_err(cannot)?;
    }
    draft.persist(target).map_err(|failure| cannot(failure.error))?;
    Ok(result)
}

fn buffered<T>(
    out: impl Write,
    body: impl FnOnce(&mut dyn Write) -> Outcome<T>,
    failure: impl FnOnce(io::Error) -> Failure,
) -> Outcome<T> {
    let mut out = BufWriter::with_capacity(1 << 16, out);
    let result = body(&mut out);
    out.flush().map_err(failure).and(result)
}

/// Writes `path` whole or not at all.
pub fn write(path: &Path, bytes: &[u8]) -> Outcome {
    stream(Some(path), None, |out| out.write_all(bytes).map_err(Failure::output))
}
