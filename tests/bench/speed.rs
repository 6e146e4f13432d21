//! `cargo bench`, or `cargo bench --bench speed -- WORD` for one part or program. It prints Markdown,
//! for docs/performance.md.

mod drawing;
mod peers;
mod process;
mod repl;
mod scaling;
mod startup;
mod table;
mod timeline;

use std::process::ExitCode;
use std::time::{Duration, Instant};

use quadrille::vm::SourceFile;
use quadrille::{Compiled, Lang, Options};

/// Measures and prints. It is given the names of the programs that were asked for, if any were.
type Part = fn(&[String]);

/// These run the programs in `programs/`.
const RACES: &[(&str, Part)] = &[
    ("machine", peers::machine),
    ("flecha", peers::flecha),
    ("native", peers::native),
    ("browser", peers::browser),
];

/// A child's peak memory starts at this process's, so `scaling` comes before the parts that fill it.
const OTHERS: &[(&str, Part)] = &[
    ("startup", |_| startup::measure()),
    ("scaling", |_| scaling::measure()),
    ("timeline", |_| timeline::measure()),
    ("depth", |_| timeline::measure_depth()),
    ("drawing", |_| drawing::measure()),
    ("repl", |_| repl::measure()),
];

fn main() -> ExitCode {
    let words = std::env::args().skip(1).filter(|word| !word.starts_with('-'));
    let (programs, parts): (Vec<_>, Vec<_>) = words.partition(|word| peers::is_program(word));
    let mut chosen = [RACES, OTHERS].concat();
    let names: Vec<_> = chosen.iter().map(|&(name, _)| name).collect();
    if let Some(word) = parts.iter().find(|word| !names.contains(&word.as_str())) {
        eprintln!("`{word}` is not in tests/bench/programs, or one of {}", names.join(", "));
        return ExitCode::FAILURE;
    }
    if !parts.is_empty() {
        chosen.retain(|(name, _)| parts.iter().any(|word| word == name));
    } else if !programs.is_empty() {
        chosen.truncate(RACES.len());
    }
    for (name, measure) in chosen {
        println!("\n### `{name}`");
        measure(&programs);
    }
    ExitCode::SUCCESS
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
