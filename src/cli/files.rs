//! Reading programs, and writing results.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::Path;

use quadrille::vm::SourceFile;
use quadrille::{Compiled, Lang, MAX_SOURCE_BYTES, Rejected};

use super::args::Common;
use super::console::say;
use super::status::{Failure, Outcome, Status};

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
    let file = read_text(path)?;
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
    let (file, lang) = read_program(path, common)?;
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

/// Writes `path` whole or not at all.
pub fn write(path: &Path, bytes: &[u8]) -> Outcome {
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let written = match fs::metadata(&target) {
        // A device or a pipe is written to, never replaced.
        Ok(existing) if !existing.is_file() => fs::write(&target, bytes),
        existing => replace(&target, bytes, existing.ok()),
    };
    written.map_err(|error| {
        Failure::usage(format!("cannot write {}: {}", path.display(), error.kind()))
    })
}

fn replace(path: &Path, bytes: &[u8], existing: Option<fs::Metadata>) -> io::Result<()> {
    let folder = path.parent().unwrap_or(Path::new("."));
    // `File::create_new` gives the permissions of an ordinary file, which a temporary one lacks.
    let mut draft = tempfile::Builder::new()
        .prefix(".quadrille")
        .make_in(folder, |path| File::create_new(path))?;
    draft.write_all(bytes)?;
    if let Some(existing) = existing {
        draft.as_file().set_permissions(existing.permissions())?;
    }
    draft.persist(path).map(drop).map_err(|failure| failure.error)
}
