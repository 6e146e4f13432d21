//! From assembly to an executable, through the C compiler.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs, io};

use quadrille_vm::printable;

use super::{Assembly, runtime};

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
    /// The executable cannot go where it was asked for.
    #[error("cannot write {}: {cause}", path.display())]
    Output {
        /// Where it was to go.
        path: PathBuf,
        /// What the system said.
        cause: io::ErrorKind,
    },
}

/// Links `assembly`, the run-time and the user's `extra` C and object files into `output`.
/// The compiler is `$CC`, which may hold flags, or else `cc`. On failure `output` is as it was.
pub fn link(assembly: &Assembly, extra: &[PathBuf], output: &Path) -> Result<(), LinkError> {
    if !cfg!(all(target_arch = "x86_64", target_os = "linux")) {
        return Err(LinkError::WrongPlatform);
    }
    let cannot_write = |cause| LinkError::Output { path: output.to_owned(), cause };
    match fs::metadata(output) {
        Ok(existing) if existing.is_dir() => return Err(cannot_write(io::ErrorKind::IsADirectory)),
        // A device is written to, never replaced.
        Ok(existing) if !existing.is_file() => return run_compiler(assembly, extra, output),
        _ => {}
    }
    // A linker that fails removes its output, so it works on a draft beside the real one.
    let folder = output.parent().unwrap_or(Path::new("."));
    let drafts = tempfile::tempdir_in(folder).map_err(|error| cannot_write(error.kind()))?;
    let draft = drafts.path().join("program");
    run_compiler(assembly, extra, &draft)?;
    fs::rename(draft, output).map_err(|error| cannot_write(error.kind()))
}

fn run_compiler(assembly: &Assembly, extra: &[PathBuf], output: &Path) -> Result<(), LinkError> {
    let scratch = tempfile::tempdir()?;
    let (program, runtime) = (scratch.path().join("program.s"), scratch.path().join("runtime.c"));
    fs::write(&program, assembly.to_string())?;
    fs::write(&runtime, runtime::needed(assembly.has_heap))?;

    let setting = env::var("CC").unwrap_or_default();
    // The path of a compiler may have spaces of its own.
    let is_path = Path::new(&setting).is_file();
    let mut words =
        setting.split(|c: char| c.is_whitespace() && !is_path).filter(|w| !w.is_empty());
    let name = words.next().unwrap_or("cc");
    let compiler = printable(name);
    let result = Command::new(name)
        .args(words)
        .arg("-o")
        .arg(as_file(output))
        .args(extra.iter().map(|path| as_file(path)))
        // The run-time comes last, so that the user's constructors run before its own.
        .args([program, runtime])
        // The user's C may call the maths library, which has to be named after it.
        .args((!extra.is_empty()).then_some("-lm"))
        .stdin(Stdio::null())
        .output();
    match result {
        Err(cause) => Err(LinkError::NoCompiler { compiler, cause }),
        Ok(done) if done.status.success() => Ok(()),
        Ok(done) => {
            let said = String::from_utf8_lossy(&done.stderr);
            let mut lines: Vec<String> = said.lines().map(printable).collect();
            if lines.is_empty() {
                lines.push(done.status.to_string());
            }
            Err(LinkError::Failed { compiler, messages: lines.join("\n") })
        }
    }
}

/// `path` in a form that the compiler cannot take for an option (`-x`) or a file of them (`@x`).
fn as_file(path: &Path) -> PathBuf {
    Path::new(".").join(path)
}
