//! Programs to run in this process, and a way to compare machines.

use std::fs;
use std::path::{Path, PathBuf};

use quadrille::vm::{Cell, FrameId, Machine, Partition, Program, Segment, SourceFile};
use quadrille::{Lang, Options, compile};

/// Every test program and sample.
pub fn paths() -> Vec<PathBuf> {
    let folders = ["samples", "tests/programs"].into_iter().flat_map(|root| list(root.as_ref()));
    folders.flat_map(|folder| list(&folder)).collect()
}

/// Those of them that are meant to compile. One that does not fails the test.
pub fn programs() -> Vec<Program> {
    compiled(paths().into_iter(), &Options::default())
}

/// The benchmark's programs, plain and optimised. They have the runs of quads that are fused.
pub fn benchmarks() -> Vec<Program> {
    let mut optimised = Options::default();
    optimised.passes = quadrille::Pass::ALL.to_vec();
    // Beside each program are its translations, which the benchmark compares it with.
    let mut paths = list("tests/bench/programs".as_ref());
    paths.retain(|path| !["c", "lua", "py"].iter().any(|&peer| path.extension().unwrap() == peer));
    let all = |options| compiled(paths.iter().cloned(), &options);
    [Options::default(), optimised].into_iter().flat_map(all).collect()
}

fn list(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(Path::new(super::ROOT).join(folder)).unwrap();
    let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths
}

fn compiled(paths: impl Iterator<Item = PathBuf>, options: &Options) -> Vec<Program> {
    let files = paths.map(|path| read(&path)).filter(|file| !expects_errors(file.text()));
    let programs = files.map(|file| match compile(file.clone(), language(&file), options) {
        Ok(compiled) => compiled.program,
        Err(rejected) => panic!("{rejected}: {:?}", rejected.diagnostics),
    });
    programs.collect()
}

pub fn read(path: &Path) -> SourceFile {
    SourceFile::new(path.display().to_string(), fs::read_to_string(path).unwrap())
}

/// Whether a test program's comments say that it is rejected.
pub fn expects_errors(text: &str) -> bool {
    text.contains(" error:")
}

/// The language that a program's `options:` comment names, or else the one that its file is in.
pub fn language(file: &SourceFile) -> Lang {
    match file.text().split_once("options: --lang ") {
        Some((_, rest)) => rest.split_whitespace().next().unwrap().parse().unwrap(),
        None => Lang::of(file).unwrap_or_else(|| panic!("{} is in no language", file.name())),
    }
}

/// Where the machine is, its frames, every cell, and the heap.
pub fn state(machine: &Machine) -> impl PartialEq + std::fmt::Debug + use<> {
    let frames = (0..machine.frame_count() as u32).map(FrameId).map(|frame| {
        let segment = if frame == FrameId::TOP { Segment::Global } else { Segment::Local };
        let count = |partition| machine.program().cell_count(machine.function_of(frame), partition);
        let cells = Partition::of(segment)
            .flat_map(|partition| (0..count(partition)).map(move |index| partition.at(index)));
        (
            machine.frame(frame),
            cells.map(|addr| machine.value(Cell::new(frame, addr)).bits()).collect::<Vec<_>>(),
        )
    });
    (
        machine.pc(),
        machine.steps(),
        machine.bytes_read(),
        machine.has_ended(),
        frames.collect::<Vec<_>>(),
        machine.byte_stack(),
        machine.collections(),
        machine
            .heap_cells()
            .into_iter()
            .map(|cell| machine.slots(cell.pointer()).collect())
            .collect::<Vec<Vec<_>>>(),
    )
}

/// Enough for any of the programs to get somewhere.
pub const INPUT: &str = "7 3 12 5 1 9 4 8 2 6\n";
