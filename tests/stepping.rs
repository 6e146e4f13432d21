//! Stepping and running are the same machine: after any number of quads they are in the same state.

mod support;

use quadrille::vm::{Input, Limits, Machine, Stop};
use support::machines::{INPUT, benchmarks, programs, state};

#[test]
fn a_run_of_n_quads_is_n_steps() {
    let programs = [programs(), benchmarks()].concat();
    assert!(programs.len() > 30);
    let (mut random, input) = (fastrand::Rng::with_seed(1), Input::whole(INPUT));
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
            assert_eq!(running.stats(), stepping.stats(), "{name}");
            assert_eq!(ran, stepped, "{name}");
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
