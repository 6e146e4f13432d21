//! `quadrille c-tds`: the command line that the TDS course asks of its students' compilers.
//!
//! Its flags are words after one dash, which clap cannot read, so they are read here.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use quadrille::{EmitError, Pass, Stage};

use super::args::Common;
use super::output::Output;
use super::status::{Failure, Outcome};
use super::{console, files, native};

const FLAGS: &str = "\
The course's flags:
  -o OUT          Name the file to write, instead of NAME.out or the stage's
  -target STAGE   Stop at a stage, and write its file: scan (NAME.lex), parse (.sint),
                  semantic (.sem), codinter (.ci), opt (.opt) or assembly (.ass)
  -opt [LIST]     Run these passes of the optimiser; `all`, or no list, runs every one
  -debug          Print each stage on the way";

const EXAMPLES: &str = "\
Examples:
  quadrille c-tds gcd.ctds                    make gcd.out
  quadrille c-tds -target codinter gcd.ctds   write its quads to gcd.ci";

#[derive(clap::Args)]
#[command(
    after_help = format!("{FLAGS}\n\n{EXAMPLES}"),
    override_usage = "quadrille c-tds [-o OUT] [-target STAGE] [-opt [LIST]] [-debug] NAME.ctds [MORE.c]..."
)]
pub struct Args {
    #[arg(allow_hyphen_values = true, hide = true)]
    words: Vec<OsString>,
}

/// A stage that `-target` can name, and the extension of the file that it writes.
struct Target {
    word: &'static str,
    extension: &'static str,
    stage: Stage,
}

/// In the order of the compiler. The course has no word for `.sem` or `.opt`, so those are ours.
const TARGETS: &[Target] = &[
    Target { word: "scan", extension: "lex", stage: Stage::Tokens },
    Target { word: "parse", extension: "sint", stage: Stage::Ast },
    Target { word: "semantic", extension: "sem", stage: Stage::Symbols },
    Target { word: "codinter", extension: "ci", stage: Stage::Quads },
    Target { word: "opt", extension: "opt", stage: Stage::Quads },
    Target { word: "assembly", extension: "ass", stage: Stage::X86 },
];

/// What the flags ask for.
#[derive(Default)]
struct Request {
    programs: Vec<PathBuf>,
    more: Vec<PathBuf>,
    output: Option<PathBuf>,
    target: Option<&'static Target>,
    passes: Vec<Pass>,
    debug: bool,
}

pub fn c_tds(args: &Args, common: &Common) -> Outcome {
    let request = Request::read(&args.words)?;
    let [path] = request.programs.as_slice() else {
        return Err(Failure::usage("name one program: quadrille c-tds [FLAGS] NAME.ctds"));
    };
    let extension = request.target.map_or("out", |target| target.extension);
    let output = request.output.unwrap_or_else(|| path.with_extension(extension));
    let inputs = request.more.iter().chain([path]).map(PathBuf::as_path);
    let output = Output::new(Some(&output), inputs, common)?;

    let mut options = common.options();
    options.passes.extend(request.passes);
    if extension == "opt" && options.passes.is_empty() {
        options.passes = Pass::ALL.to_vec();
    }
    let (file, lang) = files::read_program(path, common)?;
    let emit = |stage| {
        quadrille::emit(stage, Default::default(), file.clone(), lang, &options).map_err(|error| {
            match error {
                EmitError::Rejected(rejected) => files::reject(rejected, common),
                other => Failure::usage(other),
            }
        })
    };
    if request.debug {
        for target in TARGETS.chunk_by(|a, b| a.stage == b.stage).map(|same| &same[0]) {
            console::print(&format!("== {} ==\n{}", target.word, emit(target.stage)?.0))?;
            if request.target.is_some_and(|last| last.stage == target.stage) {
                break;
            }
        }
    }
    let warn = |warnings: &[_]| {
        console::say(&common.reporter().render(std::slice::from_ref(&file), warnings));
    };
    if let Some(target) = request.target {
        let (text, warnings) = emit(target.stage)?;
        warn(&warnings);
        return output.write(text.as_bytes());
    }
    let compiled = quadrille::compile(file.clone(), lang, &options)
        .map_err(|rejected| files::reject(rejected, common))?;
    warn(&compiled.warnings);
    native::link(&compiled, &request.more, common, |built| output.copy(built))
}

impl Request {
    fn read(words: &[OsString]) -> Outcome<Request> {
        let mut request = Request::default();
        let mut words = words.iter().peekable();
        while let Some(word) = words.next() {
            let flag = word.to_string_lossy();
            let mut value = |what: &str| {
                let value = words.next_if(|word| !is_flag(word));
                value.ok_or_else(|| Failure::usage(format!("{flag} needs {what} after it")))
            };
            match &*flag {
                "-o" => request.output = Some(value("a file's name")?.into()),
                "-target" => request.target = Some(target(&value("a stage")?.to_string_lossy())?),
                "-debug" => request.debug = true,
                "-opt" => {
                    // The list ends at a flag or a file, and only a file has an extension.
                    let is_name =
                        |word: &&OsString| !is_flag(word) && Path::new(word).extension().is_none();
                    let list = std::iter::from_fn(|| words.next_if(is_name));
                    let list: Vec<_> = list.map(|word| word.to_string_lossy()).collect();
                    request.passes.extend(passes(&list.join(","))?);
                }
                _ if is_flag(word) => {
                    return Err(Failure::usage(format!("c-tds has no flag {flag}\n\n{FLAGS}")));
                }
                _ => request.add_file(word.into())?,
            }
        }
        Ok(request)
    }

    fn add_file(&mut self, path: PathBuf) -> Outcome {
        let extension = path.extension().map(|extension| extension.to_ascii_lowercase());
        match extension.as_deref().and_then(|extension| extension.to_str()) {
            Some("ctds" | "tds") => self.programs.push(path),
            _ if native::is_linkable(&path) => self.more.push(path),
            _ => {
                let name = path.display().to_string();
                let message = match quadrille::find_lookalike(&name) {
                    Some(stray) => stray.message,
                    None => "a program's name must end in .ctds".to_owned(),
                };
                return Err(Failure::usage(format!("{name}: {message}")));
            }
        }
        Ok(())
    }
}

fn is_flag(word: &OsString) -> bool {
    word.as_encoded_bytes().starts_with(b"-")
}

fn target(word: &str) -> Outcome<&'static Target> {
    TARGETS.iter().find(|target| target.word == word).ok_or_else(|| {
        let words: Vec<_> = TARGETS.iter().map(|target| target.word).collect();
        Failure::usage(format!("there is no stage `{word}`: -target takes {}", words.join(", ")))
    })
}

/// The passes in a list of names with commas between them. An empty list means all.
fn passes(list: &str) -> Outcome<Vec<Pass>> {
    let mut passes = Vec::new();
    for name in list.split([',', ' ']).filter(|name| !name.is_empty()) {
        match name.parse() {
            Ok(pass) => passes.push(pass),
            Err(_) if name == "all" => passes.extend(Pass::ALL),
            Err(_) => {
                let names = Pass::ALL.iter().map(Pass::to_string).collect::<Vec<_>>().join(", ");
                let message = format!("there is no pass `{name}`: -opt takes all, {names}");
                return Err(Failure::usage(message));
            }
        }
    }
    Ok(if passes.is_empty() { Pass::ALL.to_vec() } else { passes })
}
