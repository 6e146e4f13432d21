//! Ways to drive the real binary: through pipes, and in a pseudo-terminal.
#![allow(dead_code, reason = "each test file uses its own part")]

pub mod browser;
pub mod engines;
pub mod keys;
pub mod machines;
pub mod picture;
pub mod readers;
pub mod terminal;

use std::io::{Seek, Write};
use std::path::Path;
use std::process::Command;

pub const BINARY: &str = env!("CARGO_BIN_EXE_quadrille");
pub const ROOT: &str = env!("CARGO_MANIFEST_DIR");

#[derive(Debug, PartialEq)]
pub struct Outcome {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

/// Runs `quadrille ARGS` in the project's root.
pub fn quadrille(args: &[&str], stdin: impl AsRef<[u8]>) -> Outcome {
    quadrille_in(Path::new(ROOT), args, stdin)
}

/// Runs `quadrille ARGS` in `folder`.
pub fn quadrille_in(folder: &Path, args: &[&str], stdin: impl AsRef<[u8]>) -> Outcome {
    let mut input = tempfile::tempfile().unwrap();
    input.write_all(stdin.as_ref()).unwrap();
    input.rewind().unwrap();
    let output = Command::new(BINARY)
        .args(args)
        .current_dir(folder)
        .env("NO_COLOR", "1")
        .stdin(input)
        .output()
        .unwrap();
    let [stdout, stderr] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    Outcome { status: output.status.code(), stdout, stderr }
}

pub fn can_run_native() -> bool {
    cfg!(all(target_os = "linux", target_arch = "x86_64"))
        && Command::new("cc").arg("--version").output().is_ok()
}
