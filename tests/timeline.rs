//! After any moves, the state at step N is that of a fresh run of N steps; and going backwards
//! visits the places that going forwards did.

mod support;

use quadrille::vm::{Debugger, Input, Limits, Machine, Pause, Reply, SourceFile};
use quadrille::{Lang, Options, compile};
use support::machines::{INPUT, programs, state};

/// Runs `command` to its end.
fn obey(debugger: &mut Debugger, command: &str) -> Option<Pause> {
    let running = debugger.execute(command) == Ok(Reply::Running);
    running.then(|| std::iter::repeat_with(|| debugger.advance()).flatten().next().unwrap())
}

/// Long enough for several checkpoints, with calls, input and output all along.
const LONG: &str = "program {
    integer total = 0;
    integer get_int() extern;
    void print(integer n) extern;
    integer fib(integer n) {
        if (n < 2) then { return n; }
        return fib(n - 1) + fib(n - 2);
    }
    void main() {
        integer turn = 0;
        while (turn < 10) {
            total = total + fib(get_int() + 5);
            print(total);
            turn = turn + 1;
        }
    }
}";

fn long_run() -> Debugger {
    let compiled = compile(SourceFile::new("long.tds", LONG), Lang::Tds, &Options::default());
    compiled.unwrap().debugger(Input::whole(INPUT)).unwrap()
}

/// It collects many times, with live lists, closures and integers of 64 bits.
const LITTER: &str = "
def upto n = if n == 0 then Nil else Cons (n * 4611686018427387904) (upto (n - 1))
def map f l = case l | Nil -> Nil | Cons x xs -> Cons (f x) (map f xs)
def kept = upto 20
def turn k = if k == 0 then 0 else (map (\\ x -> x + k) kept; unsafePrintInt k; turn (k - 1))
def main = turn 150";

fn littering_run() -> Debugger {
    let compiled = compile(SourceFile::new("litter.fl", LITTER), Lang::Flecha, &Options::default());
    compiled.unwrap().debugger(Input::whole("")).unwrap()
}

#[test]
fn a_collection_can_be_taken_back() {
    let mut debugger = littering_run();
    let garbage = |debugger: &Debugger| {
        debugger.machine().heap_cells().iter().filter(|cell| !cell.is_live).count()
    };
    while debugger.machine().collections() < 3 {
        obey(&mut debugger, "stepi");
    }
    assert!(garbage(&debugger) <= 1);
    obey(&mut debugger, "reverse-stepi");
    assert_eq!(debugger.machine().collections(), 2);
    assert!(garbage(&debugger) > 50);
}

fn random_command(random: &mut fastrand::Rng, debugger: &Debugger) -> String {
    let quad = random.usize(..debugger.machine().program().quads().len());
    let (back, count) =
        (if random.bool() { "reverse-" } else { "" }, random.u32(1..6).pow(random.u32(..6)));
    match random.u32(..12) {
        0 | 1 => format!("{back}stepi {count}"),
        2 => format!("{back}step {}", count % 50),
        3 => format!("{back}next {}", count % 50),
        4 => format!("{back}finish"),
        5 => format!("{back}continue"),
        6 | 7 => format!("goto {}", random.u64(..debugger.furthest_step() * 2 + 50)),
        8 => format!("break *{quad}"),
        9 => format!(
            "{} @{}",
            ["watch", "why"][random.usize(..2)],
            [0, 15000, 21000][random.usize(..3)]
        ),
        10 => ["print fib(6) + get_int()", "print upto 3000"][random.usize(..2)].to_owned(),
        _ => "delete".to_owned(),
    }
}

#[test]
fn any_way_to_a_step_gives_the_state_of_a_fresh_run() {
    let mut random = fastrand::Rng::with_seed(3);
    let short = programs().into_iter().map(|program| {
        (Debugger::new(Machine::new(program, Limits::default()).unwrap(), Input::whole(INPUT)), 25)
    });
    for (mut debugger, moves) in short.chain([(long_run(), 400), (littering_run(), 200)]) {
        debugger.set_max_steps(200_000);
        let program = debugger.machine().program().clone();
        let mut history = Vec::new();
        for _ in 0..moves {
            history.push(random_command(&mut random, &debugger));
            obey(&mut debugger, &history[history.len() - 1]);
            let (mut fresh, mut output) =
                (Machine::new(program.clone(), Limits::default()).unwrap(), Vec::new());
            fresh.run(debugger.machine().steps(), &Input::whole(INPUT), &mut output);
            assert_eq!(
                state(debugger.machine()),
                state(&fresh),
                "{}: {history:?}",
                program.files()[0].name()
            );
            // A read that fails has printed its prompt, and has not run.
            let printed = debugger.output().bytes();
            assert!(
                printed == output
                    || printed == [&output, program.dialect.prompt.as_bytes()].concat(),
                "{history:?}"
            );
            assert_eq!(debugger.machine().program().quads(), program.quads());
        }
    }
}

#[test]
fn backwards_visits_the_stops_of_forwards() {
    for (stops, motion) in
        [("", "step"), ("break 13", "continue"), ("break fib if n == 9", "continue")]
    {
        let mut debugger = long_run();
        obey(&mut debugger, "goto 20000");
        obey(&mut debugger, stops);
        let mut visited = Vec::new();
        while visited.len() < 300 && obey(&mut debugger, motion) != Some(Pause::Ended) {
            visited.push(debugger.machine().steps());
        }
        assert!(visited.len() > 5);
        obey(&mut debugger, &format!("goto {}", visited.pop().unwrap()));
        for &step in visited.iter().rev() {
            obey(&mut debugger, &format!("reverse-{motion}"));
            assert_eq!(debugger.machine().steps(), step, "{stops}");
        }
    }
}

#[test]
fn reverse_next_undoes_next_however_long_the_call() {
    let mut debugger = long_run();
    obey(&mut debugger, "until 10");
    let visited: Vec<_> =
        (0..30).map(|_| (debugger.machine().steps(), obey(&mut debugger, "next")).0).collect();
    for &step in visited[10..].iter().rev() {
        obey(&mut debugger, "reverse-next");
        assert_eq!(debugger.machine().steps(), step);
    }
    obey(&mut debugger, "reverse-next 10");
    assert_eq!(debugger.machine().steps(), visited[0]);
}

#[test]
fn an_edit_is_replayed_at_its_step_until_an_earlier_one_replaces_it() {
    let mut debugger = long_run();
    let mut total_at_end = |commands: &[&str]| {
        commands.iter().chain(&["goto end"]).for_each(|command| drop(obey(&mut debugger, command)));
        let last = debugger.output().last_lines().nth(1).unwrap();
        String::from_utf8_lossy(last).parse::<i32>().unwrap()
    };
    let plain = total_at_end(&[]);
    assert_eq!(total_at_end(&["restart", "until 14", "set total = total + 1000"]), plain + 1000);
    assert_eq!(total_at_end(&["goto 0"]), plain + 1000);
    assert_eq!(total_at_end(&["goto 0", "until 10", "set total = 7"]), plain + 7);
    assert_eq!(total_at_end(&["restart"]), plain);
}

#[test]
fn an_interrupted_why_returns_to_where_it_was_asked() {
    let mut debugger = long_run();
    obey(&mut debugger, "goto end");
    let end = debugger.machine().steps();
    assert_eq!(debugger.execute("why total"), Ok(Reply::Running));
    assert_eq!(debugger.advance(), None);
    debugger.interrupt();
    assert_eq!(
        std::iter::repeat_with(|| debugger.advance()).flatten().next(),
        Some(Pause::Interrupted)
    );
    assert_eq!(debugger.machine().steps(), end);
}

#[test]
fn every_step_back_through_the_undo_log_gives_the_state_that_was_there() {
    let debuggers = programs().into_iter().map(|program| {
        Debugger::new(Machine::new(program, Limits::default()).unwrap(), Input::whole(INPUT))
    });
    for mut debugger in debuggers.chain([long_run(), littering_run()]) {
        let mut states = Vec::new();
        let mut now = state(debugger.machine());
        while states.len() < 150 && obey(&mut debugger, "stepi") == Some(Pause::Arrived) {
            states.push(std::mem::replace(&mut now, state(debugger.machine())));
        }
        for (step, then) in states.into_iter().enumerate().rev() {
            obey(&mut debugger, &format!("goto {step}"));
            let name = debugger.machine().program().files()[0].name();
            assert!(state(debugger.machine()) == then, "{name}, at step {step}");
        }
    }
}

/// What `command` costs, in quads run at full speed.
fn cost(debugger: &mut Debugger, command: &str) -> u64 {
    let before = debugger.fuel_spent();
    assert!(obey(debugger, command).is_some(), "{command}");
    debugger.fuel_spent() - before
}

fn debugger_within(max_memory: u64, text: &str, lang: Lang) -> Debugger {
    let mut options = Options::default();
    options.limits.max_memory = max_memory;
    compile(SourceFile::new("p", text), lang, &options).unwrap().debugger(Input::whole("")).unwrap()
}

const ENDLESS: &str = "program {
integer down(integer n) {
    if (n == 0) then { return 1; }
    return n * down(n - 2);
}
void main() { down(7); }
}";

const ENDLESS_FLECHA: &str = "def down n = if n == 0 then 1 else n * down (n - 2)
def main = down 7";

#[test]
fn small_moves_back_from_endless_recursion_share_one_replay() {
    for (text, lang) in [(ENDLESS, Lang::Tds), (ENDLESS_FLECHA, Lang::Flecha)] {
        let mut debugger = debugger_within(48 << 20, text, lang);
        let run = cost(&mut debugger, "continue");
        let end = debugger.machine().steps();
        let back: u64 = (0..100).map(|_| cost(&mut debugger, "reverse-stepi")).sum();
        assert_eq!(debugger.machine().steps(), end - 100);
        assert!(back <= 2 * run, "{back} after {run}");
        for command in ["reverse-step", "reverse-next", "reverse-finish", "next", "reverse-step"] {
            let moved: u64 = (0..3).map(|_| cost(&mut debugger, command)).sum();
            assert!(command == "next" || moved <= 2 * run, "{command}: {moved} after {run}");
        }
        let why = cost(&mut debugger, "why n");
        assert!(why <= 3 * run, "why: {why} after {run}");
    }
}

#[test]
fn going_back_over_a_deep_call_is_in_step_with_going_forwards() {
    let text = "program {
integer count(integer n) { if (n == 0) then { return 0; } return count(n - 1) + 1; }
void main() {
    integer total = count(100000);
    total = total + 1;
}
}";
    let mut debugger = debugger_within(1 << 30, text, Lang::Tds);
    obey(&mut debugger, "break 4");
    obey(&mut debugger, "continue");
    let (before, next) = (debugger.machine().steps(), cost(&mut debugger, "next"));
    let after = debugger.machine().steps();
    for command in ["reverse-step", "why total", "reverse-continue", "reverse-next"] {
        obey(&mut debugger, &format!("goto {after}"));
        let back = cost(&mut debugger, command);
        assert!(back <= 20 * next, "{command}: {back} after {next}");
        if command == "reverse-step" {
            // It has gone back over every return, to `return 0`.
            assert_eq!(debugger.machine().depth(), 100_002);
        }
    }
    assert_eq!(debugger.machine().steps(), before);
}

#[test]
fn a_run_pauses_once_at_the_depth_that_was_asked_for() {
    for (text, lang) in [(ENDLESS, Lang::Tds), (ENDLESS_FLECHA, Lang::Flecha)] {
        let mut debugger = debugger_within(2 << 20, text, lang);
        debugger.pause_at_depth(5000);
        // A run that has been deeper pauses all the same.
        obey(&mut debugger, "goto end");
        obey(&mut debugger, "goto 0");
        assert_eq!(obey(&mut debugger, "continue"), Some(Pause::TooDeep));
        assert_eq!(
            debugger.reason(&Pause::TooDeep),
            [
                "5000 calls deep: endless recursion in `down`? `c` goes on",
                "it began with down(n = 7), down(n = 5), down(n = 3), down(n = 1)"
            ]
        );
        obey(&mut debugger, "goto 0");
        assert!(matches!(obey(&mut debugger, "continue"), Some(Pause::Trapped(_))));
    }
}
