//! The debugger tells the truth about random programs: every view shows the same value for a cell,
//! that value is what the program itself would print, and under `-O` it is the plain run's or absent.
//!
//! `QUADRILLE_PROGRAMS` says how many programs each test tries, and `QUADRILLE_SEED` the first seed.

use std::collections::{BTreeMap, HashMap};
use std::{env, io};

use fastrand::Rng;
use quadrille::class::Handout;
use quadrille::class::trace::{Format, Trace};
use quadrille::student::generator::{Case, LANGUAGES};
use quadrille::vm::view::{Absence, CellView, FrameView};
use quadrille::vm::{
    Cell, Input, Limits, Machine, Quad, Reply, Role, Shape, SourceFile, Span, Stop, Value, Variable,
};
use quadrille::{Compiled, Host, Lang, Options, Pass, Run, compile};

/// How far a run is followed.
const STEPS: u64 = 1500;

struct Trial {
    seed: u64,
    lang: Lang,
    case: Case,
}

fn trials(count: u64) -> impl Iterator<Item = Trial> {
    let setting = |name, default| env::var(name).map_or(default, |text| text.parse().unwrap());
    let first = setting("QUADRILLE_SEED", 0);
    (first..first + setting("QUADRILLE_PROGRAMS", count)).map(|seed| {
        let language = &LANGUAGES[seed as usize % LANGUAGES.len()];
        Trial { seed, lang: language.lang, case: language.generate(seed) }
    })
}

impl Trial {
    fn compile(&self, source: &str, passes: &[Pass]) -> Option<Compiled> {
        let mut options = Options::default();
        options.passes = passes.to_vec();
        compile(SourceFile::new("trial", source), self.lang, &options).ok()
    }

    fn machine(&self, passes: &[Pass]) -> Machine {
        machine(self.compile(&self.case.source, passes).unwrap())
    }

    fn input(&self) -> Input {
        Input::whole(self.case.input.as_str())
    }

    /// Shows `visit` the machine before each step.
    fn follow(&self, mut machine: Machine, steps: u64, mut visit: impl FnMut(&Machine)) {
        let input = self.input();
        for _ in 0..steps {
            visit(&machine);
            let stop = machine.run(1, &input, &mut Vec::new());
            if matches!(stop, Stop::Ended | Stop::Trapped(_)) {
                break;
            }
        }
    }
}

fn machine(compiled: Compiled) -> Machine {
    Machine::new(compiled.program, Limits::default()).unwrap()
}

/// The scalars that can be named in the innermost call, each with the cell that its name means.
fn nameable(machine: &Machine) -> BTreeMap<String, CellView<'_>> {
    let frame = machine.scene().call(machine.depth());
    let is_scalar = |variable: &&Variable| {
        matches!(variable.role, Role::Declared | Role::Parameter)
            && matches!(variable.shape, Shape::Scalar(_) | Shape::Reference(..))
    };
    let scalars = frame.visible_globals().chain(frame.visible()).filter(is_scalar);
    scalars
        .filter_map(|variable| {
            Some((variable.name.clone(), frame.look_up(&variable.name)?.cell()?))
        })
        .collect()
}

/// A moment, as both a plain run and an optimised one can tell it: how many reads and writes have
/// run, and where each call stands. An inlined call counts as one.
type Moment = (usize, Vec<Span>);

/// The [`Moment`], and the frame of each of its calls that has one.
fn moment(machine: &Machine, transfers: usize) -> (Moment, Vec<(usize, usize)>) {
    let (mut spans, mut frames) = (Vec::new(), Vec::new());
    for depth in 0..=machine.depth() {
        frames.push((depth, spans.len()));
        spans.extend(machine.program().origins(machine.pc_at(depth)).map(|origin| origin.span));
    }
    ((transfers, spans), frames)
}

fn is_transfer(machine: &Machine) -> bool {
    let quad = machine.program().quad(machine.pc());
    matches!(quad, Quad::Read { .. } | Quad::Write { .. } | Quad::WriteText { .. })
}

/// Each variable of `frame` with its value. That of a reference is the value of what it names.
fn values(frame: FrameView<'_>) -> Vec<(String, String)> {
    let variables = frame.contents(false).filter(|view| view.variable.span != Span::default());
    variables
        .map(|view| {
            (view.variable.name.clone(), view.cell().map_or_else(|| view.text(), CellView::text))
        })
        .collect()
}

#[test]
fn an_optimised_value_is_the_plain_runs_or_is_optimised_out() {
    let (gone, mut shown, mut hidden) = (Absence::OptimisedOut.to_string(), 0, 0);
    for trial in trials(18) {
        let mut rng = Rng::with_seed(trial.seed);
        let passes: Vec<_> =
            Pass::ALL.iter().copied().filter(|_| trial.seed % 5 > 0 || rng.bool()).collect();

        // What the optimised run shows, until the plain run is found to show the same.
        let (mut claims, mut transfers) = (HashMap::<Moment, Vec<_>>::new(), 0);
        trial.follow(trial.machine(&passes), STEPS, |machine| {
            if machine.steps() < 100 || rng.u32(..10) == 0 {
                let (moment, frames) = moment(machine, transfers);
                let frames = frames
                    .iter()
                    .map(|&(depth, plain)| (plain, values(machine.scene().call(depth))));
                let frames: Vec<_> = frames.collect();
                for (_, value) in frames.iter().flat_map(|(_, values)| values) {
                    *if *value == gone { &mut hidden } else { &mut shown } += 1;
                }
                claims.entry(moment).or_default().push((machine.steps(), frames, String::new()));
            }
            transfers += usize::from(is_transfer(machine));
        });

        let mut transfers = 0;
        trial.follow(trial.machine(&[]), 100 * STEPS, |machine| {
            if claims.is_empty() {
                return;
            }
            let (moment, _) = moment(machine, transfers);
            transfers += usize::from(is_transfer(machine));
            let Some(open) = claims.get_mut(&moment) else { return };
            open.retain_mut(|(_, frames, difference)| {
                for (depth, claimed) in frames.iter() {
                    for (claim, truth) in claimed.iter().zip(values(machine.scene().call(*depth))) {
                        if claim.1 != gone && *claim != truth {
                            *difference = format!("{claim:?} and not {truth:?}");
                            return true;
                        }
                    }
                }
                false
            });
            if open.is_empty() {
                claims.remove(&moment);
            }
        });
        let untrue =
            claims.values().flatten().map(|(step, _, difference)| (step, difference)).min();
        assert_eq!(untrue, None, "seed {} with {passes:?}:\n{}", trial.seed, trial.case.source);
    }
    assert!(shown > 2 * hidden && hidden > 0, "{shown} shown and {hidden} optimised out");
}

/// A trace takes its input whole, and keeps what is printed.
struct NoHost;

impl io::Write for NoHost {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Host for NoHost {
    fn more_input(&mut self, input: &mut Input) {
        input.close();
    }

    fn interrupted(&mut self) -> bool {
        false
    }
}

/// The word after `address` and `name` in each row of `text` that has those.
fn in_rows(text: &str, address: u32, name: &str) -> Vec<String> {
    let words: Vec<_> = text
        .split(|c: char| c.is_whitespace() || "│┃".contains(c))
        .filter(|w| !w.is_empty())
        .collect();
    let is_address =
        |word: &str| word.trim_start_matches(|c: char| !c.is_ascii_digit()) == address.to_string();
    let rows = words.windows(5).filter(|row| is_address(row[0]) && row[1] == name);
    // The screen shows a cell that has just been written as `old → new`.
    rows.map(|row| row[if row[3] == "→" { 4 } else { 2 }].to_owned()).collect()
}

impl Trial {
    /// The columns of `names` in the trace's row for `step`.
    fn traced(&self, passes: &[Pass], step: u64, names: &[&String]) -> Vec<String> {
        let (mut trace, mut run, mut csv) = (Trace::default(), Run::default(), Vec::new());
        (trace.from, trace.to, trace.format) = (step, Some(step), Format::Csv);
        trace.vars = names.iter().map(|&name| name.clone()).collect();
        run.input = self.input();
        trace.write(&mut self.machine(passes), run, &mut NoHost, &mut csv).unwrap();
        let csv = String::from_utf8(csv).unwrap();
        let columns = csv.lines().nth(1).unwrap().rsplit(',').skip(1).take(names.len());
        let mut columns: Vec<_> =
            columns.map(|text| text.trim_start_matches('\'').to_owned()).collect();
        columns.reverse();
        columns
    }

    /// Holds every view to the model at one random step. Gives how many values each view showed.
    fn compare_views(&self, passes: &[Pass], counts: &mut BTreeMap<&str, usize>) {
        // A trace's row is about the quad that has run, and the other views about the next. They
        // have the same names in scope if both are within one statement.
        let (mut steps, mut last) = (Vec::new(), None);
        self.follow(self.machine(passes), STEPS / 5, |machine| {
            let origin = machine.program().origin(machine.pc());
            let cells: Vec<Cell> = nameable(machine).values().map(|view| view.cell).collect();
            let here = (machine.depth(), cells);
            if origin.inlined.is_none() && !here.1.is_empty() && last.as_ref() == Some(&here) {
                steps.push(machine.steps());
            }
            last = Some(here).filter(|_| origin.inlined.is_none() && !is_transfer(machine));
        });
        let Some(step) = Rng::with_seed(self.seed).choice(steps) else { return };

        let compiled = self.compile(&self.case.source, passes).unwrap();
        let listings = compiled.listings();
        let mut debugger = compiled.debugger(self.input()).unwrap();
        debugger.goto(step);
        while debugger.advance().is_none() {}
        let handout = Handout::of(&debugger, None).text();
        let screen = quadrille_tui::picture(&mut debugger, &listings, 260, 200);

        let machine = debugger.machine().clone();
        let mut cells = nameable(&machine);
        // A text may hold any separator, and a reference has two cells.
        cells.retain(|name, view| {
            view.name() == *name && !matches!(view.value(), Ok(Value::String(_) | Value::Char(_)))
        });
        let traced = self.traced(passes, step, &cells.keys().collect::<Vec<_>>());
        let mut ask = |command: &str| match debugger.execute(command) {
            Ok(Reply::Text(lines)) => lines,
            other => panic!("seed {}, `{command}`: {other:?}", self.seed),
        };
        let locals = ask("info locals");
        for ((name, cell), traced) in cells.iter().zip(traced) {
            let text = cell.text();
            let mut check = |view, agrees: bool| {
                assert!(
                    agrees,
                    "seed {} with {passes:?}, step {step}: {view} lacks {name} = {text}",
                    self.seed
                );
                *counts.entry(view).or_default() += 1;
            };
            let line = format!("{name} = {text}");
            check("print", ask(&format!("print {name}"))[0].starts_with(&line));
            check("x", ask(&format!("x {name}"))[0].contains(&line));
            if locals.iter().any(|local| local.starts_with(&format!("{name} = "))) {
                check("info locals", locals.iter().any(|local| local.starts_with(&line)));
            }
            let brief = cell.value().err().map(Absence::briefly);
            check("trace", traced == text || Some(&*traced) == brief);
            for (view, page) in [("handout", &handout), ("screen", &screen)] {
                // Each call of a recursive function has a row for the address.
                let rows = in_rows(page, cell.address(), name);
                let is_it = |word: &String| {
                    let spellings = [Some(&*text), brief, cell.value().err().map(Absence::words)];
                    spellings.iter().flatten().any(|text| text.split(' ').next() == Some(word))
                };
                if !rows.is_empty() {
                    let agrees = rows.iter().any(is_it);
                    if !agrees {
                        eprintln!("the {view} has {rows:?}");
                    }
                    check(view, agrees);
                }
            }
        }
    }
}

#[test]
fn every_view_shows_what_the_model_does() {
    let mut counts = BTreeMap::new();
    for trial in trials(12) {
        trial.compare_views(&[], &mut counts);
        trial.compare_views(Pass::ALL, &mut counts);
    }
    assert!(counts.len() == 6 && counts.values().all(|&count| count > 10), "{counts:?}");
}

/// A statement that prints `name`, which holds `value`.
fn print_statement(lang: Lang, name: &str, value: Value) -> String {
    match (lang, value) {
        (Lang::FerLu, _) => format!("escribe({name});"),
        (Lang::Patito, _) => format!("print({name});"),
        (Lang::SimpLanPlus, _) => format!("print {name};"),
        (_, Value::Float(_)) => format!("printFloat({name});"),
        (_, Value::Bool(_)) => format!("print_bool({name});"),
        _ => format!("print_int({name});"),
    }
}

/// The line of the innermost call whose code the program's text holds.
fn line(machine: &Machine) -> u32 {
    let program = machine.program();
    program.line(program.origin(machine.pc_at(machine.depth_in_source())).span)
}

#[test]
fn a_variable_shows_what_a_print_there_would_print() {
    let mut checked = BTreeMap::<String, usize>::new();
    for trial in trials(12) {
        // What is shown when the run first comes to the first statement of each line.
        let mut shown = BTreeMap::new();
        trial.follow(trial.machine(&[]), STEPS, |machine| {
            let origin = machine.program().origin(machine.pc());
            if origin.starts_statement && machine.depth() == machine.depth_in_source() {
                shown.entry(line(machine)).or_insert_with(|| {
                    let cells = nameable(machine).into_iter();
                    cells
                        .map(|(name, cell)| (name, cell.value().unwrap(), cell.text()))
                        .collect::<Vec<_>>()
                });
            }
        });

        for (number, values) in shown.into_iter().filter(|(_, values)| !values.is_empty()) {
            let mut lines: Vec<_> = trial.case.source.lines().collect();
            // These lines start in another block than their first statement does.
            let text = lines[number as usize - 1].trim_start();
            if text.starts_with(['}', '{']) || text.ends_with('{') && text.contains("main") {
                continue;
            }
            let prints =
                values.iter().map(|(name, value, _)| print_statement(trial.lang, name, *value));
            let mut prints = prints.collect::<String>();
            if trial.lang == Lang::Patito && trial.case.source.contains("programa") {
                prints = prints.replace("print(", "escribe(");
            }
            lines.insert(number as usize - 1, &prints);
            // No statement may stand among declarations, or within another.
            let Some(compiled) = trial.compile(&lines.join("\n"), &[]) else { continue };

            let mut printed = Vec::new();
            trial.follow(machine(compiled), STEPS + 10 * values.len() as u64, |machine| {
                if let Quad::Write { value, .. } = machine.program().quad(machine.pc())
                    && line(machine) == number
                    && printed.len() < values.len()
                {
                    let cell = machine.locate(machine.current_frame(), value).unwrap();
                    printed.push(machine.show_value(machine.value(cell)));
                }
            });
            let wanted: Vec<_> = values.iter().map(|(_, _, text)| text.clone()).collect();
            assert_eq!(
                printed, wanted,
                "seed {}, line {number}: {prints}\n{}",
                trial.seed, trial.case.source
            );
            *checked.entry(trial.lang.to_string()).or_default() += values.len();
        }
    }
    assert!(checked.len() >= 4 && checked.values().all(|&count| count > 10), "{checked:?}");
}
