//! What recording costs, and how quick it is to go back, on a run of a billion quads.

use std::time::Duration;

use quadrille::Lang;
use quadrille::vm::{Input, Limits, Machine};

use crate::{compile, obey, peak_memory, table, timed};

/// Its state is just under 1 MiB.
const PROGRAM: &str = "programa p;
variables int : v[125000];
funcion int mix(int : a, int : b); { regresa(a * 3 + b); }
principal() {
    desde round = 0 hasta 450 hacer {
        desde i = 0 hasta 125000 hacer { v[i] = mix(v[i], round); }
    }
}";

pub fn measure() {
    let mut machine =
        Machine::new(compile(PROGRAM, Lang::FerLu).program, Limits::default()).unwrap();
    let run = timed(|| drop(machine.run(u64::MAX, &Input::default(), &mut std::io::sink())));
    table::header(["", "measured"]);
    table::row([&format!("`run`, of {} quads", machine.steps()), &format!("{run:.2?}")]);

    let mut debugger = compile(PROGRAM, Lang::FerLu).debugger(Input::default()).unwrap();
    let share = |time: Duration| time.as_secs_f64() / run.as_secs_f64();
    let recorded = share(obey(&mut debugger, "continue"));
    table::row(["`continue` / `run`", &format!("{recorded:.2}")]);

    let commands = ["goto", "reverse-stepi", "reverse-step", "reverse-next"];
    let (mut random, mut worst) = (fastrand::Rng::with_seed(1), [Duration::ZERO; 4]);
    for _ in 0..100 {
        let goto = format!("goto {}", random.u64(..machine.steps()));
        for (worst, command) in
            worst.iter_mut().zip([goto.as_str(), commands[1], commands[2], commands[3]])
        {
            *worst = obey(&mut debugger, command).max(*worst);
        }
    }
    for (command, time) in commands.into_iter().zip(worst) {
        let percent = format!("{:.2}%", 100.0 * share(time));
        table::row([&format!("slowest of 100 `{command}` / `run`"), &percent]);
    }
    table::row(["peak memory", &peak_memory()]);
}

const ENDLESS: &str = "program {
integer down(integer n) { if (n == 0) then { return 1; } return n * down(n - 2); }
void main() { down(7); }
}";

const DEEP: &str = "program {
integer count(integer n) { if (n == 0) then { return 0; } return count(n - 1) + 1; }
void main() {
    integer total = count(400000);
    total = total + 1;
}
}";

/// These states grow too quickly for snapshots, so a replay starts from step 0.
pub fn measure_depth() {
    table::header(["", "forwards", "backwards", "ratio"]);
    for (name, text, setup, forwards, backwards, times) in [
        ("endless recursion", ENDLESS, "", "continue", "reverse-stepi", 100),
        ("400,000 calls deep", DEEP, "break 4", "next", "reverse-next", 1),
    ] {
        let mut debugger = compile(text, Lang::Tds).debugger(Input::default()).unwrap();
        if !setup.is_empty() {
            obey(&mut debugger, setup);
            obey(&mut debugger, "continue");
        }
        let there = obey(&mut debugger, forwards);
        let back: Duration = (0..times).map(|_| obey(&mut debugger, backwards)).sum();
        table::row([
            format!("{name}: `{forwards}`, then {times} × `{backwards}`"),
            format!("{there:.2?}"),
            format!("{back:.2?}"),
            format!("{:.2}", back.as_secs_f64() / there.as_secs_f64()),
        ]);
    }
}
