//! `cargo bench`, or `cargo bench -- PART` for one part. Each prints its figures beside its targets.

mod drawing;
mod repl;
mod timeline;

use std::time::{Duration, Instant};

use quadrille::vm::SourceFile;
use quadrille::{Compiled, Lang, Options};

const PARTS: &[(&str, fn())] =
    &[("timeline", timeline::measure), ("drawing", drawing::measure), ("repl", repl::measure)];

fn main() {
    let wanted: Vec<_> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    for (name, measure) in PARTS {
        if wanted.is_empty() || wanted.iter().any(|word| word == name) {
            println!("\n== {name}");
            measure();
        }
    }
}

fn timed(work: impl FnOnce()) -> Duration {
    let start = Instant::now();
    work();
    start.elapsed()
}

fn compile(text: &str, lang: Lang) -> Compiled {
    quadrille::compile(SourceFile::new("bench", text), lang, &Options::default()).unwrap()
}

/// The most memory that this process has held, where the system tells.
fn peak_memory() -> String {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let kib = status.lines().find_map(|line| {
        line.strip_prefix("VmHWM:")?.split_whitespace().next()?.parse::<u64>().ok()
    });
    kib.map_or("unknown".to_owned(), |kib| format!("{} MiB", kib / 1024))
}

/// How long a debugger's command takes.
fn obey(debugger: &mut quadrille::vm::Debugger, command: &str) -> Duration {
    timed(|| {
        debugger.execute(command).unwrap();
        while debugger.advance().is_none() {}
    })
}
