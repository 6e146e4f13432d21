//! Runs a program on the machine or as an executable, and tells what happened in the same terms.

use std::fs::{self, File};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::process::Command;

use quadrille::vm::{Input, Machine, SourceFile, Stop};
use quadrille::{Ending, Lang, MessageFormat, Options, Reporter, Stage, explain_stop};
use tempfile::TempDir;

/// Far more quads than a test's program runs.
const FUEL: u64 = 50_000_000;

/// What a user can see of a run.
#[derive(PartialEq)]
pub struct Behaviour {
    pub output: String,
    pub end: End,
}

#[derive(Debug, PartialEq)]
pub enum End {
    Done,
    /// A run-time error.
    Failed {
        line: u32,
        message: String,
    },
    /// What no right program may come to: it was refused, crashed, or did not end.
    Broke(String),
}

impl End {
    /// Whether it is a run-time error with these words.
    pub fn says(&self, words: &str) -> bool {
        matches!(self, End::Failed { message, .. } if message.contains(words))
    }

    /// From `FILE:LINE: error: MESSAGE`, which may have a column too.
    fn of_error(text: &str) -> End {
        let parsed = text.lines().next().and_then(|first| {
            let (place, message) = first.split_once(": error: ")?;
            Some(End::Failed {
                line: place.split(':').nth(1)?.parse().ok()?,
                message: message.to_owned(),
            })
        });
        parsed.unwrap_or_else(|| End::Broke(format!("an error without a line: {text}")))
    }
}

/// One program, its input, and how to compile it.
pub struct Job<'a> {
    pub file: &'a SourceFile,
    pub lang: Lang,
    pub input: &'a str,
    pub options: Options,
}

/// Whatever keeps `run` from finishing, a panic included, becomes a behaviour too.
fn observe(run: impl FnOnce() -> Result<Behaviour, String>) -> Behaviour {
    let result = catch_unwind(AssertUnwindSafe(run)).unwrap_or_else(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        Err(format!("a panic: {}", text.or(panic.downcast_ref().copied()).unwrap_or_default()))
    });
    result.unwrap_or_else(|why| Behaviour { output: String::new(), end: End::Broke(why) })
}

pub fn on_machine(job: &Job) -> Behaviour {
    observe(|| {
        let mut reporter = Reporter::default();
        reporter.format = MessageFormat::Short;
        let compiled = quadrille::compile(job.file.clone(), job.lang, &job.options)
            .map_err(|rejected| reporter.render(&[rejected.file], &rejected.diagnostics))?;
        let mut machine =
            Machine::new(compiled.program, job.options.limits).map_err(|e| e.to_string())?;
        let mut output = Vec::new();
        let end = match machine.run(FUEL, &Input::whole(job.input), &mut output) {
            Stop::Ended => End::Done,
            Stop::Trapped(trap) => {
                let error = explain_stop(&machine, &Ending::Trapped(trap));
                End::of_error(&reporter.render(machine.program().files(), error.as_slice()))
            }
            other => End::Broke(format!("{other:?}")),
        };
        Ok(Behaviour { output: String::from_utf8_lossy(&output).into_owned(), end })
    })
}

/// Makes executables from `emit x86`, with a run-time that is compiled only once. That is a shared
/// library, since most of a link's time would otherwise go on reading the C library.
pub struct Linker {
    folder: TempDir,
}

impl Linker {
    /// None where executables cannot be made.
    pub fn new() -> Option<Linker> {
        super::can_run_native().then(|| {
            let (folder, nothing) = (tempfile::tempdir().unwrap(), SourceFile::new("", ""));
            let runtime = quadrille::emit(
                Stage::Runtime,
                Default::default(),
                nothing,
                Lang::Tds,
                &Options::default(),
            );
            fs::write(folder.path().join("runtime.c"), runtime.unwrap().0).unwrap();
            cc(folder.path(), &["-shared", "-fPIC", "runtime.c", "-o", "runtime.so"]).unwrap();
            Linker { folder }
        })
    }

    pub fn run(&self, job: &Job) -> Behaviour {
        observe(|| {
            let scratch = tempfile::tempdir_in(&self.folder).unwrap();
            let path = |name: &str| -> PathBuf { scratch.path().join(name) };
            let (assembly, _) = quadrille::emit(
                Stage::X86,
                Default::default(),
                job.file.clone(),
                job.lang,
                &job.options,
            )
            .map_err(|error| error.to_string())?;
            fs::write(path("program.s"), assembly).unwrap();
            fs::write(path("input"), job.input).unwrap();
            // The run-time starts the program from a constructor, so no entry point is ever reached.
            let lean = ["-nostdlib", "-Wl,-e,0,--allow-shlib-undefined"];
            cc(
                scratch.path(),
                &[&lean[..], &["program.s", "../runtime.so", "-o", "program"]].concat(),
            )?;
            // Wrong code may loop for ever, and print as it does.
            let ran = Command::new("sh")
                .args(["-c", "ulimit -t 5; ulimit -f 20000; exec ./program"])
                .current_dir(&scratch)
                .stdin(File::open(path("input")).unwrap())
                .stdout(File::create(path("output")).unwrap())
                .output()
                .unwrap();
            let said = String::from_utf8_lossy(&ran.stderr);
            let end = match ran.status.code() {
                Some(0) if said.is_empty() => End::Done,
                Some(3) => End::of_error(&said),
                _ => End::Broke(format!("{}: {said}", ran.status)),
            };
            let output = String::from_utf8_lossy(&fs::read(path("output")).unwrap()).into_owned();
            Ok(Behaviour { output, end })
        })
    }
}

/// A warning counts as a failure.
fn cc(folder: &Path, args: &[&str]) -> Result<(), String> {
    let done = Command::new("cc").args(args).current_dir(folder).output().unwrap();
    match done.status.success() && done.stderr.is_empty() {
        true => Ok(()),
        false => Err(format!("cc: {}", String::from_utf8_lossy(&done.stderr))),
    }
}
