//! From assembly to an executable, through the C compiler.

use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};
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
}

/// What the C compiler made.
#[derive(Debug)]
#[non_exhaustive]
pub struct Executable {
    /// Where it is.
    pub path: PathBuf,
    /// What the compiler had to say of the user's own C, a line each, safe to print.
    pub warnings: Vec<String>,
}

/// Links `assembly`, the run-time and the user's `extra` C and object files, all within `folder`.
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
    let [program, runtime, path] =
        ["program.s", "runtime.c", "program"].map(|name| as_file(&folder.join(name)));
    fs::write(&program, assembly.to_string())?;
    fs::write(&runtime, runtime::needed(assembly.has_heap))?;

    let setting = env::var("CC").unwrap_or_default();
    // The path of a compiler may have spaces of its own.
    let is_path = Path::new(&setting).is_file();
    let mut words =
        setting.split(|c: char| c.is_whitespace() && !is_path).filter(|w| !w.is_empty());
    let name = words.next().unwrap_or("cc");
    let compiler = printable(name);
    let result = run(Command::new(name)
        .args(words)
        .arg("-o")
        .arg(&path)
        .args(extra.iter().map(|path| as_file(path)))
        // The run-time comes last, so that the user's constructors run before its own.
        .args([program, runtime])
        // The user's C may call the maths library, which has to be named after it.
        .args(if extra.is_empty() { None } else { Some("-lm") })
        // A compiler that is killed cannot remove its own scratch files.
        .env("TMPDIR", folder)
        .stdin(Stdio::null())
        .stdout(Stdio::null())
        .stderr(Stdio::piped()));
    let done =
        result.map_err(|cause| LinkError::NoCompiler { compiler: compiler.clone(), cause })?;
    let mut lines: Vec<_> = String::from_utf8_lossy(&done.stderr).lines().map(printable).collect();
    if done.status.success() {
        // With no files of the user's, a warning is about ours, and the user can do nothing about it.
        return Ok(Executable {
            path,
            warnings: if extra.is_empty() { Vec::new() } else { lines },
        });
    }
    if lines.is_empty() {
        lines.push(done.status.to_string());
    }
    Err(LinkError::Failed { compiler, messages: lines.join("\n") })
}

/// `path` in a form that the compiler cannot take for an option (`-x`) or a file of them (`@x`).
fn as_file(path: &Path) -> PathBuf {
    Path::new(".").join(path)
}
