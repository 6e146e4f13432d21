//! Stepping and running are the same machine: after any number of quads they are in the same state.

mod support;

use std::path::Path;

use quadrille::vm::{Input, Limits, Machine, Program, Quad, SourceFile, Stop};
use quadrille::{Lang, Options, Stage, Style, compile, emit};
use support::machines::{INPUT, benchmarks, programs, read, state};

/// Runs `program` on each amount of `fuel` in turn, both at once and a quad at a time.
fn assert_runs_as_it_steps(program: &Program, fuel: impl IntoIterator<Item = u64>, name: &str) {
    let input = Input::whole(INPUT);
    let [mut running, mut stepping] =
        [(); 2].map(|()| Machine::new(program.clone(), Limits::default()).unwrap());
    let (mut ran, mut stepped) = (Vec::new(), Vec::new());
    for fuel in fuel {
        let stop = running.run(fuel, &input, &mut ran);
        let mut stops = (0..fuel).map(|_| stepping.run(1, &input, &mut stepped));
        let last = stops.find(|stop| *stop != Stop::OutOfFuel).unwrap_or(Stop::OutOfFuel);
        assert_eq!(stop, last, "{name}");
        assert_eq!(state(&running), state(&stepping), "{name}");
        assert_eq!(running.stats(), stepping.stats(), "{name}");
        assert_eq!(ran, stepped, "{name}");
    }
}

fn benchmark(name: &str) -> SourceFile {
    read(&Path::new(support::ROOT).join("tests/bench/programs").join(name))
}

fn stack_code() -> Program {
    let (source, options) = (benchmark("hanoi.slp"), Options::default());
    let (text, _) =
        emit(Stage::Asm, Style::default(), source, Lang::SimpLanPlus, &options).unwrap();
    compile(SourceFile::new("hanoi.asm", text), Lang::Asm, &options).unwrap().program
}

#[test]
fn a_run_of_n_quads_is_n_steps() {
    let programs = [programs(), benchmarks(), vec![stack_code()]].concat();
    assert!(programs.len() > 30);
    let mut random = fastrand::Rng::with_seed(1);
    for program in programs {
        let fuel = (0..20).map(|_| random.u64(1..2000));
        assert_runs_as_it_steps(&program, fuel, program.files()[0].name());
    }
}

/// Quads that differ from `quad` in one thing that a superinstruction might take for granted.
fn near_misses(quad: Quad) -> Vec<Quad> {
    match quad {
        Quad::Alloc { to, .. } => (0..4).map(|slots| Quad::Alloc { slots, to }).collect(),
        Quad::Get { cell, to, .. } => {
            (0..3).flat_map(|slot| [cell, to].map(|cell| Quad::Get { cell, slot, to })).collect()
        }
        Quad::Set { cell, value, .. } => {
            (0..3).map(|slot| Quad::Set { cell, slot, value }).collect()
        }
        Quad::Tag { value, to } => {
            vec![Quad::Tag { value, to: value }, Quad::Tag { value: to, to }]
        }
        Quad::Copy { from, to } if from.ty() == to.ty() => vec![Quad::Copy { from: to, to }],
        Quad::Branch { when, condition, target } => {
            vec![Quad::Branch { when: !when, condition, target }]
        }
        _ => Vec::new(),
    }
}

#[test]
fn quads_that_nearly_make_a_superinstruction_keep_their_meaning() {
    let source = "def fib f n = if n < 2 then n else f f (n - 1) + f f (n - 2)
                  def main = unsafePrintInt (fib fib 30)";
    for file in [benchmark("fibonacci.fl"), SourceFile::new("local.fl", source)] {
        let program = compile(file, Lang::Flecha, &Options::default()).unwrap().program;
        for id in program.quad_ids() {
            for quad in near_misses(program.quad(id)) {
                let mut changed = program.clone();
                *changed.quad_mut(id) = quad;
                assert_runs_as_it_steps(&changed, [3000], &format!("{id:?} as {quad:?}"));
            }
        }
    }
}

#[test]
fn a_load_or_a_store_past_the_end_of_memory_traps_in_a_run_too() {
    for shift in [1, 4, 40, 9998] {
        for stores_too in [false, true] {
            let mut program = stack_code();
            for id in program.quad_ids().collect::<Vec<_>>() {
                match program.quad_mut(id) {
                    Quad::Load { memory, .. } => memory.index += shift,
                    Quad::Store { memory, .. } if stores_too => memory.index += shift,
                    _ => {}
                }
            }
            assert_runs_as_it_steps(&program, [3000], &format!("shifted by {shift}"));
        }
    }
}

#[test]
fn a_profile_counts_every_step_once() {
    let input = Input::whole(INPUT);
    for program in programs() {
        let [mut running, mut stepping] =
            [(); 2].map(|()| Machine::new(program.clone(), Limits::default()).unwrap());
        running.start_profile();
        running.run(20_000, &input, &mut Vec::new());
        let mut runs = vec![0; program.quads().len()];
        while stepping.steps() < running.steps() {
            runs[stepping.pc().index()] += 1;
            stepping.run(1, &input, &mut Vec::new());
        }
        let profile = running.profile().unwrap();
        assert!(program.quad_ids().map(|quad| profile.runs(quad)).eq(runs), "{}", program.name);
    }
}
