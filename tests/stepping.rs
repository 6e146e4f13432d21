//! Stepping and running are the same machine: after any number of quads they are in the same state.

use std::fs;
use std::path::Path;

use quadrille::vm::{
    Cell, FrameId, Input, Limits, Machine, Partition, Program, Segment, SourceFile, Stop,
};
use quadrille::{Lang, Options, compile};

/// Every program of the project that compiles.
fn programs() -> Vec<Program> {
    let list = |folder: &Path| fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let roots =
        ["samples", "tests/programs"].map(|root| Path::new(env!("CARGO_MANIFEST_DIR")).join(root));
    let mut paths: Vec<_> =
        roots.iter().flat_map(|root| list(root)).flat_map(|folder| list(&folder)).collect();
    paths.sort();
    let files = paths
        .iter()
        .map(|path| SourceFile::new(path.display().to_string(), fs::read_to_string(path).unwrap()));
    let compiled =
        files.filter_map(|file| compile(file.clone(), Lang::of(&file)?, &Options::default()).ok());
    compiled.map(|compiled| compiled.program).collect()
}

/// Where the machine is, its frames, and every cell.
fn state(machine: &Machine) -> impl PartialEq + std::fmt::Debug {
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
    )
}

#[test]
fn a_run_of_n_quads_is_n_steps() {
    let programs = programs();
    assert!(programs.len() > 30);
    let (mut random, input) = (fastrand::Rng::with_seed(1), Input::whole("7 3 12 5 1 9 4 8 2 6\n"));
    for program in programs {
        let name = program.files()[0].name().to_owned();
        let [mut running, mut stepping] =
            [(); 2].map(|()| Machine::new(program.clone(), Limits::default()).unwrap());
        let (mut ran, mut stepped) = (Vec::new(), Vec::new());
        for _ in 0..20 {
            let fuel = random.u64(1..2000);
            let stop = running.run(fuel, &input, &mut ran);
            let mut stops = (0..fuel).map(|_| stepping.run(1, &input, &mut stepped));
            assert_eq!(
                stop,
                stops.find(|stop| *stop != Stop::OutOfFuel).unwrap_or(Stop::OutOfFuel),
                "{name}"
            );
            assert_eq!(state(&running), state(&stepping), "{name}");
            assert_eq!(ran, stepped, "{name}");
        }
    }
}
