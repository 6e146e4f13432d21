//! Reading programs and their input.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use quadrille::class::Sample;
use quadrille::vm::{Input, MemoryMap, SourceFile};
use quadrille::{Compiled, Lang, MAX_SOURCE_BYTES, MessageFormat, Rejected};

use super::args::Common;
use super::console::say;
use super::status::{Failure, Outcome, Status, reason};

const NO_LANGUAGE: &str = "it starts as none of quadrille's languages does";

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

    /// The program's text, and its language.
    pub fn read(&self, common: &Common) -> Outcome<(SourceFile, Lang)> {
        match (&self.file, &self.sample) {
            (Some(path), _) => {
                let advice = |sample: &str| format!("write `--sample {sample}` in its place");
                with_language(read_or_suggest(path, advice)?, common)
            }
            (_, Some(name)) => {
                with_language(Sample::find(name).map_err(Failure::usage)?.file(), common)
            }
            _ => Err(Failure::usage(
                "this needs a program: name a FILE, or a sample with --sample NAME",
            )),
        }
    }

    /// Compiles the program, and shows its errors and warnings.
    pub fn compile(&self, common: &Common) -> Outcome<Compiled> {
        compile_text(self.read(common)?, common)
    }
}

/// The bytes of `path`, as all of a program's input. With no path, the input is still to come.
pub fn read_input(path: Option<&Path>) -> Outcome<Input> {
    let Some(path) = path else { return Ok(Input::default()) };
    fs::read(path).map(Input::whole).map_err(|error| cannot_read(path, &error))
}

/// The map that `--map` names. A file wins over a course's map of the same name.
pub fn read_map(common: &Common) -> Outcome<MemoryMap> {
    let name = common.map_file.as_deref().filter(|path| !path.is_file()).and_then(Path::to_str);
    if let Some(map) = name.and_then(quadrille::built_in_map) {
        return Ok(map);
    }
    match &common.map_file {
        None => Ok(MemoryMap::default()),
        Some(name) if name.as_os_str() == "classic" => Ok(MemoryMap::classic()),
        Some(path) => {
            let hint = match path.exists() || path.extension().is_some() {
                true => "",
                false => "; the built-in maps are classic, patito and littleduck",
            };
            let file = read_text(path)
                .map_err(|failure| Failure::usage(format!("{}{hint}", failure.message())))?;
            quadrille::read_map(file).map_err(|rejected| {
                say(&common.reporter().render(&[rejected.file], &rejected.diagnostics));
                Status::Usage.into()
            })
        }
    }
}

pub fn cannot_read(path: &Path, error: &io::Error) -> Failure {
    let name = path.display().to_string();
    if path.is_dir() {
        return Failure::usage(format!("{name} is a folder: name a file in it"));
    }
    // A pattern that matches nothing reaches us as it was typed, and Windows calls it an invalid name.
    if name.contains(['*', '?']) && !path.exists() {
        return Failure::usage(format!("no file matches {name}"));
    }
    let stray = quadrille::find_lookalike(&name).filter(|_| !path.exists());
    let hint = stray.map(|stray| format!("; its name has a {}", stray.message));
    Failure::usage(format!("cannot read {name}: {}{}", reason(error), hint.unwrap_or_default()))
}

/// The text at `path`; `-` is standard input.
pub fn read_text(path: &Path) -> Outcome<SourceFile> {
    let (mut bytes, from_stdin) = (Vec::new(), path == "-");
    let name = if from_stdin { "<stdin>".to_owned() } else { path.display().to_string() };
    // One byte more than the limit is enough to refuse a file, however large.
    let mut read =
        |source: &mut dyn Read| source.take(MAX_SOURCE_BYTES as u64 + 1).read_to_end(&mut bytes);
    let read = if from_stdin {
        read(&mut io::stdin())
    } else {
        File::open(path).and_then(|mut file| read(&mut file))
    };
    read.map_err(|error| cannot_read(path, &error))?;
    quadrille::decode(&name, &bytes).map_err(|error| Failure::new(Status::Rejected, error))
}

/// The text at `path`. If it is missing and a sample has its name, the error gives `advice` on
/// how to get that sample.
pub fn read_or_suggest(path: &Path, advice: fn(&str) -> String) -> Outcome<SourceFile> {
    read_text(path).map_err(|failure| match Sample::find(&path.to_string_lossy()) {
        Ok(sample) if !path.exists() => Failure::usage(format!(
            "{}; for the sample of that name, {}",
            failure.message(),
            advice(sample.name())
        )),
        _ => failure,
    })
}

/// The program at `path`, and its language, for a command that takes no `--sample`.
pub fn read_program(path: &Path, common: &Common) -> Outcome<(SourceFile, Lang)> {
    let advice = |sample: &str| {
        format!(
            "try `quadrille run --sample {sample}`, or save what `quadrille samples {sample}` prints"
        )
    };
    with_language(read_or_suggest(path, advice)?, common)
}

fn with_language(file: SourceFile, common: &Common) -> Outcome<(SourceFile, Lang)> {
    let lang = common.lang.or_else(|| Lang::of(&file));
    if quadrille::repl::is_session(file.text()) {
        let name = file.name();
        return Err(Failure::new(
            if lang.is_some() { Status::Rejected } else { Status::Usage },
            format!(
                "{name} is a saved session, not a program: start `quadrille`, and type `:load {name}`"
            ),
        ));
    }
    let lang = lang.ok_or_else(|| {
        if file.text().trim().is_empty() {
            return Failure::new(
                Status::Rejected,
                format!("{} is empty: was it saved?", file.name()),
            );
        }
        let names: Vec<_> = Lang::all().map(Lang::name).collect();
        Failure::usage(format!(
            "cannot tell the language of {}: {}. If it is in one, name that with --lang {}",
            file.name(),
            NO_LANGUAGE,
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

/// Shows the errors of a program, and then whether it may be in another language altogether.
pub fn reject(rejected: Rejected, common: &Common) -> Failure {
    let reporter = common.reporter();
    let hint =
        wrong_language_hint(&rejected, common).filter(|_| reporter.format == MessageFormat::Human);
    say(&reporter.render(&[rejected.file], &rejected.diagnostics));
    hint.map_or(Status::Rejected.into(), |hint| Failure::new(Status::Rejected, hint))
}

/// Says which language a rejected file looks like, if not the one that it was read as.
fn wrong_language_hint(
    Rejected { file, diagnostics, .. }: &Rejected,
    common: &Common,
) -> Option<String> {
    let lang = common.lang.or_else(|| Lang::of(file))?;
    // A file that goes wrong only later is in its language, however it starts.
    let first_word = file.text().find(|c: char| !c.is_whitespace())?;
    let first_error = diagnostics.iter().find(|diagnostic| diagnostic.is_error())?.primary.span;
    let fails_at_once = file.line_of(first_error.start) <= file.line_of(first_word as u32);
    let why = match Lang::by_text(file.text()) {
        Some(other) if other.is_edition_of(lang) => return None,
        Some(other) if diagnostics[0].help == Some(format!("try --lang {other}")) => return None,
        Some(other) => format!("it starts as {other} does: try --lang {other}"),
        None if fails_at_once => NO_LANGUAGE.to_owned(),
        None => return None,
    };
    Some(format!("{} was read as {lang}, but {why}", file.name()))
}
