//! The programs to try: the given ones, then the generated ones.

use std::borrow::Cow;
use std::fs;
use std::path::{Path, PathBuf};

use quadrille::Lang;
use quadrille::student::generator::{Case, Programs};
use quadrille::vm::SourceFile;

use crate::cli::args::Common;
use crate::cli::files;
use crate::cli::status::{Failure, Outcome};

/// One program, and what it reads.
#[derive(Clone)]
pub struct Program {
    pub file: SourceFile,
    pub lang: Lang,
    pub input: Vec<u8>,
    /// Where another process can read it. None if it has to be written out first.
    pub path: Option<PathBuf>,
}

impl Program {
    fn read(path: &Path, common: &Common) -> Outcome<Program> {
        let (file, lang) = files::read_program(path, common)
            .map_err(|failure| Failure::usage(failure.message()))?;
        let input =
            Some(path.with_extension("in")).filter(|input| input.is_file() && input != path);
        let input = files::read_input(input.as_deref())?.bytes().to_vec();
        // Standard input and a pipe can be read only once.
        let path = Some(path.to_owned()).filter(|path| path.is_file() && path != Path::new("-"));
        Ok(Program { file, lang, input, path })
    }

    /// A generated program, as the file `stem` with the extension of the given ones.
    pub fn generated(case: &Case, stem: &str) -> Program {
        let name = Path::new(stem).with_extension(&case.extension).display().to_string();
        let (file, input) = (SourceFile::new(name, &*case.source), case.input.clone().into_bytes());
        Program { file, lang: case.lang, input, path: None }
    }
}

pub struct Suite {
    pub given: Vec<Program>,
    /// None without `--generate`.
    pub generator: Option<Programs>,
    pub seed: u64,
    generated: usize,
}

impl Suite {
    pub fn new(paths: &[PathBuf], generated: usize, seed: u64, common: &Common) -> Outcome<Suite> {
        let mut given = Vec::new();
        for path in paths {
            let paths = if path.is_dir() { programs_in(path)? } else { vec![path.clone()] };
            for path in paths {
                given.push(Program::read(&path, common)?);
            }
        }
        let generator = match (given.is_empty(), generated, common.lang) {
            (false, 0, _) => None,
            (false, ..) => {
                let models = given.iter().map(|program| (program.lang, program.file.clone()));
                Some(Programs::like(&models.collect::<Vec<_>>()))
            }
            (true, 1.., Some(lang)) => Some(Programs::of(lang)),
            (true, ..) => {
                return Err(Failure::usage(
                    "this needs programs: name some FILEs, or give both --generate N and --lang L",
                ));
            }
        };
        let generator = generator.transpose().map_err(Failure::usage)?;
        Ok(Suite { given, generator, seed, generated })
    }

    pub fn len(&self) -> usize {
        self.given.len() + self.generated
    }

    /// The generated case at `index` of the whole suite; none if that is a given program.
    pub fn case(&self, index: usize) -> Option<Case> {
        let number = index.checked_sub(self.given.len())?;
        Some(self.generator.as_ref()?.case(self.seed, number as u64))
    }

    pub fn program(&self, index: usize) -> Cow<'_, Program> {
        match self.case(index) {
            Some(case) => Cow::Owned(Program::generated(&case, "generated")),
            None => Cow::Borrowed(&self.given[index]),
        }
    }

    /// What a report calls the program at `index`.
    pub fn name(&self, index: usize) -> String {
        match self.given.get(index) {
            Some(program) => program.file.name().to_owned(),
            None => format!("generated program {}", index - self.given.len() + 1),
        }
    }
}

/// The files of `folder` that have a language's extension, by name.
fn programs_in(folder: &Path) -> Outcome<Vec<PathBuf>> {
    let entries = fs::read_dir(folder).map_err(|error| files::cannot_read(folder, &error))?;
    let is_program = |path: &PathBuf| {
        path.is_file() && Lang::of(&SourceFile::new(path.to_string_lossy(), "")).is_some()
    };
    let mut paths: Vec<_> =
        entries.flatten().map(|entry| entry.path()).filter(is_program).collect();
    if paths.is_empty() {
        return Err(Failure::usage(format!(
            "no file in {} has the extension of a language: name the programs themselves",
            folder.display()
        )));
    }
    paths.sort();
    Ok(paths)
}
