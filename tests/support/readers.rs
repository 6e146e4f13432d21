//! Gives any bytes to one of our readers, uses what it accepts, and panics if anything is amiss.
//! `tests/mutations.rs` and the fuzzer in `.ci/fuzz` share it.

use std::io::{self, Write};

use quadrille::Host;
use quadrille::repl::{Desk, Session};
use quadrille::student::compare::{self, Compare};
use quadrille::vm::{Debugger, Input, Machine, Program, Reply, SourceFile, Stop, Trap};
use quadrille::{Diagnostic, EmitError, Ending, Form, Lang, MessageFormat, Options, Pass};
use quadrille::{Reporter, Stage, Style, compile, decode, emit, explain_stop, read_map, show_map};
use quadrille_tui::Listings;

const MAX_STEPS: u64 = 3000;
const INPUT: &str = "7 3 12 5 1 9 4 8 2 6\n";

/// What maps and commands are tried on.
const PROGRAMS: [(Lang, &str); 8] = [
    (Lang::FerLu, include_str!("../../samples/ferlu/objects.ferlu")),
    (Lang::FerLu, include_str!("../../samples/ferlu/matrix.ferlu")),
    (Lang::Tds, include_str!("../../samples/tds/gcd.tds")),
    (Lang::SimpLanPlus, include_str!("../../samples/slp/swap.slp")),
    (Lang::Flecha, include_str!("../../samples/flecha/lists.fl")),
    (Lang::Quad, include_str!("../../samples/quad/by_hand.quad")),
    (Lang::Asm, include_str!("../programs/asm/calls.asm")),
    (Lang::Mam, "jump(s) f: load($a, @c, 1) print($a) return s: alloc(@c, 2) call(f) call(f)"),
];

/// What a student's quads are compared with.
pub const COMPARED: [(Lang, &str); 4] = [
    (Lang::Patito, include_str!("../../samples/patito/ciclos.patito")),
    (Lang::Patito, include_str!("../../samples/patito/results.patito")),
    (Lang::FerLu, include_str!("../../samples/ferlu/matrix.ferlu")),
    (Lang::Tds, include_str!("../../samples/tds/gcd.tds")),
];

#[derive(Clone, Copy, Debug)]
pub enum Reader {
    Program(Lang),
    /// The TOML file of `--map`.
    Map,
    /// The debugger's command lines. The first byte picks the program, and its line is skipped.
    Commands,
    /// A student's quads, for `compare`. The first byte picks the program, and its line is skipped.
    Compare,
    /// A saved session, for `:load`.
    Session,
}

impl Reader {
    pub fn named(name: &str) -> Option<Reader> {
        match name {
            "map" => Some(Reader::Map),
            "commands" => Some(Reader::Commands),
            "compare" => Some(Reader::Compare),
            "session" => Some(Reader::Session),
            _ => name.parse().ok().map(Reader::Program),
        }
    }

    /// Whether it accepted `bytes`.
    pub fn feed(self, bytes: &[u8]) -> bool {
        decode("input", bytes).is_ok_and(|file| match self {
            Reader::Program(lang) => try_program(&file, lang),
            Reader::Map => try_map(file),
            Reader::Commands => try_commands(file.text()),
            Reader::Compare => try_compare(file.text()),
            Reader::Session => try_session(file),
        })
    }
}

fn options(passes: &[Pass]) -> Options {
    let mut options = Options::default();
    options.limits.max_memory = 1 << 20;
    options.passes = passes.to_vec();
    options
}

fn try_program(file: &SourceFile, lang: Lang) -> bool {
    let (plain, optimised) = (options(&[]), options(Pass::ALL));
    let list = |stage, options| match emit(stage, Style::default(), file.clone(), lang, options) {
        Ok((text, _)) => Some(text),
        Err(EmitError::Rejected(rejected)) => {
            report(std::slice::from_ref(file), &rejected.diagnostics);
            None
        }
        Err(_) => None,
    };
    Lang::of(file);
    let Some(quads) = list(Stage::Quads, &plain) else { return false };
    // The other stages take turns, so that a mutant costs little.
    let others = [Stage::Tokens, Stage::Ast, Stage::AstJson, Stage::Symbols, Stage::Cfg];
    list(others[quads.len() % others.len()], &plain);
    list(Stage::X86, if quads.len() % 3 == 0 { &plain } else { &optimised });

    let load = |file, lang, options| {
        let compiled = compile(file, lang, options).unwrap_or_else(|rejected| {
            panic!("{}\n{:?}", rejected.file.text(), rejected.diagnostics)
        });
        report(compiled.program.files(), &compiled.warnings);
        run(compiled.program)
    };
    let expected = load(file.clone(), lang, &plain);
    let written = match lang {
        Lang::FerLu => list(Stage::Cmm, &plain).map(|text| (text, Lang::Cmm)),
        Lang::SimpLanPlus => list(Stage::Asm, &plain).map(|text| (text, Lang::Asm)),
        Lang::Flecha => list(Stage::Mam, &plain).map(|text| (text, Lang::Mam)),
        _ => None,
    };
    if let Some((text, lang)) = written {
        load(SourceFile::new("written", text), lang, &plain);
    }
    let listed = load(SourceFile::new("listed", quads), Lang::Quad, &plain);
    for (how, found) in [("listed", listed), ("optimised", load(file.clone(), lang, &optimised))] {
        if let (Some(expected), Some(found)) = (&expected, &found) {
            assert_eq!(found, expected, "{how}");
        }
    }
    true
}

/// What `program` prints and whether it fails, unless it reaches a limit.
fn run(program: Program) -> Option<(String, bool)> {
    let input = Input::whole(INPUT);
    let mut machine = Machine::new(program, options(&[]).limits).ok()?;
    let (mut stepped, mut output, mut stepped_output) = (machine.clone(), Vec::new(), Vec::new());
    let stop = machine.run(MAX_STEPS, &input, &mut output);
    // With so little fuel, the machine does without the tuned loop.
    let mut steps = (0..MAX_STEPS).map(|_| stepped.run(1, &input, &mut stepped_output));
    let stepped_stop = steps.find(|stop| *stop != Stop::OutOfFuel).unwrap_or(Stop::OutOfFuel);
    assert_eq!((&stop, machine.pc(), &output), (&stepped_stop, stepped.pc(), &stepped_output));

    let ending = match stop {
        Stop::Ended => Ending::Done,
        Stop::Trapped(trap) => Ending::Trapped(trap),
        _ => Ending::StepLimit,
    };
    report(machine.program().files(), explain_stop(&machine, &ending).as_slice());
    machine.backtrace(12);
    let output = String::from_utf8_lossy(&output).into_owned();
    let is_limit = matches!(ending, Ending::StepLimit | Ending::Trapped(Trap::OutOfMemory { .. }));
    (!is_limit).then_some((output, ending != Ending::Done))
}

/// Each diagnostic points at whole characters of its file, and can be shown.
fn report(files: &[SourceFile], diagnostics: &[Diagnostic]) {
    for diagnostic in diagnostics {
        for label in diagnostic.others.iter().chain([&diagnostic.primary]) {
            let text = files[label.span.file.0 as usize].text();
            assert!(text.get(label.span.range()).is_some(), "{diagnostic:?}");
        }
    }
    let mut reporter = Reporter::default();
    for format in [MessageFormat::Human, MessageFormat::Short, MessageFormat::Json] {
        reporter.format = format;
        let shown = reporter.render(files, &diagnostics[..diagnostics.len().min(3)]);
        assert!(!shown.contains('\x1b'), "{shown:?}");
    }
}

fn try_map(file: SourceFile) -> bool {
    let (lang, text) = PROGRAMS[file.text().len() % PROGRAMS.len()];
    let mut options = options(&[]);
    match read_map(file) {
        Ok(map) => options.map = map,
        Err(rejected) => {
            report(&[rejected.file], &rejected.diagnostics);
            return false;
        }
    }
    match compile(SourceFile::new("program", text), lang, &options) {
        Ok(compiled) => {
            let [_, _, toml] =
                [Form::Text, Form::Svg, Form::Toml].map(|form| show_map(&compiled.program, form));
            read_map(SourceFile::new("written", toml)).expect("a written map can be read");
            run(compiled.program);
        }
        Err(rejected) => report(&[rejected.file], &rejected.diagnostics),
    }
    true
}

fn try_commands(script: &str) -> bool {
    let (lang, text) = PROGRAMS[usize::from(script.bytes().next().unwrap_or(0)) % PROGRAMS.len()];
    let compiled = compile(SourceFile::new("program", text), lang, &options(&[])).unwrap();
    let mut debugger = compiled.debugger(Input::whole(INPUT)).unwrap();
    debugger.set_max_steps(MAX_STEPS);
    let mut accepted = true;
    for line in script.lines().skip(1) {
        let reply = debugger.execute(line);
        accepted &= reply.is_ok();
        if matches!(reply, Ok(Reply::Running)) {
            // An expression may never end, and then the user presses Ctrl-C.
            let pause = (0..20).find_map(|_| debugger.advance()).unwrap_or_else(|| {
                debugger.interrupt();
                std::iter::repeat_with(|| debugger.advance()).flatten().next().unwrap()
            });
            debugger.report(&pause);
        }
    }
    accepted
}

fn try_compare(text: &str) -> bool {
    let (first_line, quads) = text.split_once('\n').unwrap_or_default();
    let (lang, source) =
        COMPARED[usize::from(first_line.bytes().next().unwrap_or(0)) % COMPARED.len()];
    let compiled = compile(SourceFile::new("program", source), lang, &options(&[])).unwrap();
    let mut compare = Compare::default();
    (compare.limits, compare.max_steps) = (options(&[]).limits, Some(MAX_STEPS));
    match compare.compare(&compiled.program, SourceFile::new("theirs", quads)) {
        Ok(comparison) => assert!(!comparison.report.contains('\x1b'), "{comparison:?}"),
        Err(compare::Error::Unreadable(rejected)) => {
            report(&[rejected.file], &rejected.diagnostics);
            return false;
        }
        Err(_) => return false,
    }
    true
}

/// A desk with one file on it, and nobody at it.
struct OneFile(SourceFile);

impl Write for OneFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Host for OneFile {
    fn more_input(&mut self, input: &mut Input) {
        input.close();
    }

    fn interrupted(&mut self) -> bool {
        false
    }
}

impl Desk for OneFile {
    fn read_file(&mut self, _: &str) -> Result<SourceFile, String> {
        Ok(self.0.clone())
    }

    fn write_file(&mut self, _: &str, _: &str, _: bool) -> Result<(), String> {
        Err("nothing can be saved".to_owned())
    }

    fn debug(&mut self, _: &mut Debugger, _: &Listings) -> Result<(), String> {
        Err("there is no screen".to_owned())
    }
}

/// What is loaded can be looked at, taken back, and saved in a form that loads again.
fn try_session(file: SourceFile) -> bool {
    let load = |file| {
        let mut session = Session::new(Lang::Tds, &options(&[]), Reporter::default()).unwrap();
        session.set_max_steps(Some(MAX_STEPS));
        let mut desk = OneFile(file);
        session.submit(":load file", &mut desk);
        (session, desk)
    };
    let (mut session, mut desk) = load(file);
    let Some(saved) = session.saved() else { return false };
    let again = load(SourceFile::new("saved", &saved)).0.saved().expect("it loads again");
    // An entry is restored without the white space at its end.
    let [again, saved] = [&again, &saved].map(|text| {
        text.lines().map(str::trim_end).filter(|line| !line.is_empty()).collect::<Vec<_>>()
    });
    assert_eq!(again, saved);
    for command in [":vars", ":mem", ":quads", ":undo", ":vars", ":reset", ":undo"] {
        assert!(!session.submit(command, &mut desk).answer.contains('\x1b'));
    }
    true
}

/// `text` with a few words or lines changed, mostly to others of their kind from the same text.
pub fn mutate(text: &str, random: &mut fastrand::Rng) -> String {
    const NUMBERS: &str = "0 1 -1 255 2000 15000 30000 39000 47000 65536 2147483647 -2147483648 \
        4294967295 4611686018427387904 9223372036854775807 99999999999999999999 1e39";
    const SIGNS: [&str; 12] = ["(", ")", "{", "}", "\"", "'", "\\", "-", ",", "é", "\n", "\x1b"];
    let mut text = text.to_owned();
    for _ in 0..random.usize(1..3) {
        let mut parts = match random.u8(..4) {
            0 => text.split_inclusive('\n').collect(),
            _ => words(&text),
        };
        let solid = (0..parts.len()).filter(|&at| !parts[at].trim().is_empty());
        let Some(at) = random.choice(solid.collect::<Vec<_>>()) else { break };
        let any = parts[random.usize(..parts.len())];
        let alike: Vec<_> = parts.iter().copied().filter(|p| kind(p) == kind(parts[at])).collect();
        match random.u8(..10) {
            0 => parts[at] = "",
            1 => parts.insert(at, any),
            2 => parts[at] = SIGNS[random.usize(..SIGNS.len())],
            3..6 if parts[at].parse::<u64>().is_ok() => {
                parts[at] = random.choice(NUMBERS.split(' ').collect::<Vec<_>>()).unwrap()
            }
            _ => parts[at] = random.choice(alike).unwrap(),
        }
        text = parts.concat();
    }
    text
}

/// Runs of letters and digits, and each other character alone.
fn words(mut text: &str) -> Vec<&str> {
    let mut words = Vec::new();
    while let Some(first) = text.chars().next() {
        let run = text.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(text.len());
        let (word, rest) = text.split_at(run.max(first.len_utf8()));
        words.push(word);
        text = rest;
    }
    words
}

fn kind(word: &str) -> Option<[bool; 4]> {
    let first = word.chars().next()?;
    Some([first.is_numeric(), first.is_lowercase(), first.is_uppercase(), first.is_whitespace()])
}
