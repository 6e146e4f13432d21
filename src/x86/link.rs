//! From assembly to an executable, through the C compiler.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};
use std::{env, fs, io};

use quadrille_vm::printable;

use super::{Assembly, runtime};
use crate::text::Diagnostic;

/// Why no executable was made.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum LinkError {
    /// This computer could not run the result.
    #[error(
        "an executable needs x86-64 Linux, and this is {} {}; `run` and `emit x86` work anywhere",
        env::consts::ARCH,
        env::consts::OS
    )]
    WrongPlatform,
    /// The C compiler could not be started.
    #[error(
        "an executable needs a C compiler, and `{compiler}` could not be started ({cause}); \
         install gcc or clang, or name one in CC"
    )]
    NoCompiler {
        /// The command that was tried.
        compiler: String,
        /// What the system said.
        cause: io::Error,
    },
    /// The C compiler refused.
    #[error("`{compiler}` could not make the executable:\n{messages}")]
    Failed {
        /// The command that was run.
        compiler: String,
        /// What it said, safe to print.
        messages: String,
    },
    /// The files for the C compiler could not be written.
    #[error("cannot write to the temporary directory: {0}")]
    Scratch(#[from] io::Error),
}

/// What the C compiler made.
#[derive(Debug)]
#[non_exhaustive]
pub struct Executable {
    /// Where it is.
    pub path: PathBuf,
    /// What the compiler had to say of the user's own C, a line each, safe to print.
    pub warnings: Vec<String>,
    /// A warning for each extern that a library of the system's serves.
    pub diagnostics: Vec<Diagnostic>,
}

/// Links `assembly`, the run-time and the user's `extra` files and libraries, all within `folder`.
/// The compiler is `$CC`, which may hold flags, or else `cc`; `run` runs it.
pub fn link(
    assembly: &Assembly,
    extra: &[PathBuf],
    folder: &Path,
    run: impl FnOnce(&mut Command) -> io::Result<Output>,
) -> Result<Executable, LinkError> {
    if !cfg!(all(target_arch = "x86_64", target_os = "linux")) {
        return Err(LinkError::WrongPlatform);
    }
    let [program, runtime, options, path] =
        ["program.s", "runtime.c", "options", "program"].map(|name| as_file(&folder.join(name)));
    fs::write(&program, assembly.to_string())?;
    fs::write(&runtime, runtime::needed(assembly.has_heap))?;
    let files = UserFiles::new(extra);
    // There may be more of these than a command line holds.
    fs::write(&options, assembly.externs.options(&files.libraries))?;
    let mut read_options = OsString::from("@");
    read_options.push(options);

    let mut command = c_compiler()?;
    let compiler = printable(&command.get_program().to_string_lossy());
    command.arg("-o").arg(&path).arg(read_options);
    files.add_to(&mut command);
    let result = run(command
        // The run-time comes last, so that the user's constructors run before its own.
        .args([program, runtime])
        // The user's C may call the maths library, which has to be named after it.
        .args(if extra.is_empty() { None } else { Some("-lm") })
        // A compiler that is killed cannot remove its own scratch files.
        .env("TMPDIR", folder)
        // We read what the linker says.
        .env("LANGUAGE", "C")
        .stdin(Stdio::null())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped()));
    let done =
        result.map_err(|cause| LinkError::NoCompiler { compiler: compiler.clone(), cause })?;
    let [stdout, stderr] = [&done.stdout, &done.stderr].map(|said| String::from_utf8_lossy(said));
    let externs = &assembly.externs;
    let mut lines: Vec<_> =
        stderr.lines().filter(|line| externs.sighting(line).is_none()).map(printable).collect();
    if done.status.success() {
        // GNU's linker reports on standard error, and LLVM's on standard output.
        let said = stderr.lines().chain(stdout.lines());
        let sightings: Vec<_> = said.filter_map(|line| externs.sighting(line)).collect();
        let own = files.sources.iter().chain(&files.libraries).map(PathBuf::as_path);
        let own: Vec<_> = own.chain([folder]).map(|path| path.display().to_string()).collect();
        // With no files of the user's, a warning is about ours, and the user can do nothing about it.
        let warnings = if extra.is_empty() { Vec::new() } else { lines };
        return Ok(Executable { path, warnings, diagnostics: externs.warnings(&sightings, &own) });
    }
    if lines.is_empty() {
        lines.push(done.status.to_string());
    }
    Err(LinkError::Failed { compiler, messages: lines.join("\n") })
}

/// The command in `$CC`, whose words are split as a shell would.
fn c_compiler() -> Result<Command, LinkError> {
    let setting = env::var_os("CC").unwrap_or_default();
    // A path by itself needs no quotes.
    if Path::new(&setting).is_file() {
        return Ok(Command::new(setting));
    }
    let setting = setting.to_string_lossy();
    let words = shell_words::split(&setting).map_err(|_| LinkError::NoCompiler {
        compiler: printable(&setting),
        cause: io::Error::other("a quote is never closed"),
    })?;
    let mut command = Command::new(words.first().map_or("cc", String::as_str));
    command.args(words.iter().skip(1));
    Ok(command)
}

/// The files that the user adds to a program.
struct UserFiles {
    /// C, assembly and object files.
    sources: Vec<PathBuf>,
    /// Archives and shared libraries. An executable finds the latter by path, so these are absolute.
    libraries: Vec<PathBuf>,
}

impl UserFiles {
    fn new(paths: &[PathBuf]) -> UserFiles {
        let (libraries, sources): (Vec<_>, Vec<_>) = (paths.iter().map(|path| as_file(path)))
            .partition(|path| is_shared_library(path) || path.extension() == Some("a".as_ref()));
        let absolute = |path| std::path::absolute(&path).unwrap_or(path);
        UserFiles { sources, libraries: libraries.into_iter().map(absolute).collect() }
    }

    fn add_to(&self, command: &mut Command) {
        if self.sources.is_empty() && self.libraries.is_empty() {
            return;
        }
        // gcc would drop a shared library that only weak symbols need.
        command.arg("-Wl,--no-as-needed").args(&self.sources);
        // An archive serves only the files before it, and those in its group.
        command.arg("-Wl,--start-group").args(&self.libraries).arg("-Wl,--end-group");
        // A shared library that has a soname is looked for by that.
        let shared = self.libraries.iter().filter(|path| is_shared_library(path));
        for folder in shared.filter_map(|path| path.parent()) {
            command.args(["-Xlinker", "-rpath", "-Xlinker"]).arg(folder);
        }
    }
}

/// `libdice.so`, or `libdice.so.1.2`.
fn is_shared_library(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    name.trim_end_matches(|c: char| c == '.' || c.is_ascii_digit()).ends_with(".so")
}

/// `path` in a form that the compiler cannot take for an option (`-x`) or a file of them (`@x`).
fn as_file(path: &Path) -> PathBuf {
    Path::new(".").join(path)
}
