//! `info frame` is true of the executable. The debugger and gdb go through a run quad by quad, and
//! wherever a row gives a value, gdb must find it in that slot or register. And what gdb prints for a
//! variable's name must be that variable's value, or under `-O` none.
//!
//! `QUADRILLE_PROGRAMS` says how many random programs to try, and `QUADRILLE_SEED` the first seed.

mod support;

use std::collections::HashMap;
use std::fmt::Write;
use std::process::Command;
use std::{env, fs};

use quadrille::student::generator;
use quadrille::vm::view::SlotRow;
use quadrille::vm::{
    Cell, Debugger, Input, Kind, Partition, Quad, Reply, Role, Segment, SourceFile, Type,
};
use quadrille::{Compiled, Lang, Options, Pass, compile};

/// How far a run is followed, and how many calls are looked at in each step.
const STEPS: u64 = 200;
const CALLS: usize = 3;

const TDS: &str = "
extern void printInt(int n);
extern void printFloat(float x);

int wide(int a, bool b, float x, int c, int d, int e, int f, int g, bool h, int i) {
    float y;
    if (a < 1) { return g; }
    y = x * 1.5;
    if (h) { i = i + c; }
    d = wide(a - 1, !b, y, c + 1, d, e, f, g + 10, !h, i);
    printFloat(y);
    if (b) { e = e + f; }
    return a + d + e + i;
}

void main() {
    int n;
    n = wide(3, true, 0.25, 3, 4, 5, 6, 7, true, 9);
    printInt(wide(1, false, 2.0, n, n, 1, 2, wide(0, true, 1.0, 1, 2, 3, 4, 5, true, 6), true, 8) + n);
}";

const FERLU: &str = "
programa boxes;
clase Box; {
    atributos int : v[3]; float : weight;
    metodos
    funcion int fill(int : at);
    {
        si (at < 0) entonces { regresa(0); }
        v[at] = at + 5;
        weight = weight + 0.5;
        regresa(fill(at - 1) + v[at]);
    }
};
variables int : total;
funcion int use(int : n);
variables Box : box; int : squares[4], i; char : mark;
{
    mark = 'x';
    i = 0;
    mientras (i < 4) hacer { squares[i] = i * i + n; i = i + 1; }
    i = box->fill(n);
    escribe(mark, box.weight);
    si (n > 1) entonces { i = i + use(n - 1); }
    regresa(squares[n] + i);
}
principal() { lee(total); total = use(total); escribe(total); }";

const SIMPLANPLUS: &str = "{
    void add(var int sum, var bool flag, int times) {
        if (times > 0) { sum = sum + times; flag = !flag; add(sum, flag, times - 1); print times; }
    }
    int twice(int n) {
        int m = n + 1;
        bool odd = false;
        add(m, odd, n);
        print odd;
        if (n > 4) { m = m + twice(n - 1); }
        return m + n;
    }
    print twice(5);
}";

fn compiled(source: &str, lang: Lang, optimise: bool) -> Compiled {
    let mut options = Options::default();
    options.passes = if optimise { Pass::ALL.to_vec() } else { Vec::new() };
    compile(SourceFile::new("case", source), lang, &options).unwrap()
}

fn say(debugger: &mut Debugger, command: &str) -> String {
    if let Reply::Text(lines) = debugger.execute(command).unwrap() {
        return lines.join("\n");
    }
    while debugger.advance().is_none() {}
    String::new()
}

/// The labels of a quad's instructions. Shrink-wrapping gives it some before the prologue.
#[derive(Default)]
struct Labels {
    early: Option<String>,
    usual: Option<String>,
    /// If it has none, its address is the next quad's, and gdb describes that one.
    has_instructions: bool,
}

/// `assembly` with a label at each quad.
fn with_labels(assembly: &str, labels: &mut HashMap<u32, Labels>) -> String {
    let (mut text, mut is_early, mut last_quad) = (String::new(), false, None);
    for (number, line) in assembly.lines().enumerate() {
        is_early = line.contains(".cfi_startproc") || is_early && line != "    pushq   %rbp";
        let quad = line.strip_prefix("    # ").and_then(|it| it.split_once(':')?.0.parse().ok());
        if line.starts_with(".Lpiece") {
            last_quad = None;
        } else if line.starts_with("    ")
            && line.trim_start().starts_with(char::is_alphabetic)
            && let Some(labels) = last_quad.and_then(|quad| labels.get_mut(&quad))
        {
            labels.has_instructions = true;
        }
        if let Some(quad) = quad {
            last_quad = Some(quad);
            let labels = labels.entry(quad).or_default();
            labels.has_instructions = false;
            let label = if is_early { &mut labels.early } else { &mut labels.usual };
            writeln!(text, "{}:", label.insert(format!("at_line_{number}"))).unwrap();
        }
        // The machine takes every turn of a loop by itself, so the executable must too.
        if line.ends_with("four turns at once") {
            writeln!(text, "{}", line.replacen("jge", "jmp", 1)).unwrap();
        } else {
            writeln!(text, "{line}").unwrap();
        }
    }
    text
}

/// Commands for gdb, and what each of its answers must be.
#[derive(Default)]
struct Script {
    commands: String,
    /// The row that an answer is about, and the answer.
    expected: Vec<(String, u64)>,
    /// The same for the variables that gdb is asked for by name.
    variables: Vec<(String, String)>,
    about: String,
}

impl Script {
    fn expect(&mut self, expression: &str, value: u64) {
        writeln!(self.commands, "printf \"=%lu\\n\", (unsigned long) ({expression})").unwrap();
        self.expected.push((self.about.clone(), value));
    }

    /// Runs to `label`, and notes the `%rbp` and `%rsp` of the innermost `calls`. A quad may have no
    /// instructions, so the run can be there already, unless it `has_jumped` since the last stop.
    fn stop_at(&mut self, label: &str, has_jumped: bool, calls: usize) {
        let must_run = format!("{} || $pc != &{label}", u8::from(has_jumped));
        writeln!(self.commands, "if {must_run}\ntbreak *&{label}\ncontinue\nend").unwrap();
        // To gdb an inlined call is a frame too. It has the `%rsp` of the call that it is in.
        writeln!(self.commands, "set $level = 0").unwrap();
        for call in 0..calls {
            for register in ["rbp", "rsp", "pc"] {
                writeln!(self.commands, "set ${register}{call} = (long) ${register}").unwrap();
            }
            let up = format!("set $level{call} = $level++\nup-silently");
            writeln!(self.commands, "while (long) $rsp == $rsp{call}\n{up}\nend").unwrap();
        }
        writeln!(self.commands, "select-frame level 0").unwrap();
    }

    /// Asks for each int and bool that the selected call, whose number is `call`, can name.
    fn expect_variables(&mut self, debugger: &Debugger, call: usize) {
        let frame = debugger.selected_call();
        writeln!(self.commands, "select-frame level $level{call}").unwrap();
        for name in frame.visible_globals().chain(frame.visible()).map(|it| &it.name) {
            let Some(found) = frame.look_up(name) else { continue };
            let is_named = matches!(found.variable.role, Role::Declared | Role::Parameter);
            let Some(Ok(value)) = found.first_cell().map(|cell| cell.value()) else { continue };
            if is_named && !found.is_compound() && matches!(value.ty(), Type::Int | Type::Bool) {
                writeln!(self.commands, "echo ?\noutput {name}\necho \\n").unwrap();
                self.variables.push((format!("{}: {name}", self.about), value.to_string()));
            }
        }
        writeln!(self.commands, "select-frame level 0").unwrap();
    }

    /// `place` in call number `call` holds the value of `cell`.
    fn expect_cell(&mut self, debugger: &Debugger, place: &str, call: usize, cell: Cell) {
        let machine = debugger.machine();
        match (cell.addr.ty(), machine.referent(cell)) {
            (Type::Reference, Some(named)) => {
                self.expect_referent(debugger, &read(place, call, Type::Reference), named);
            }
            // A pointer into the heap has other bits in an executable.
            (Type::Dynamic, _) if machine.value(cell).bits() & 5 != 0 => {
                self.expect(
                    &format!("{} & 7", read(place, call, Type::Dynamic)),
                    machine.value(cell).bits() & 7,
                );
            }
            (Type::Dynamic, _) => {
                self.expect(&read(place, call, Type::Dynamic), machine.value(cell).bits());
            }
            (ty, _) => self.expect(&read(place, call, ty), bits(debugger, cell)),
        }
    }

    fn expect_referent(&mut self, debugger: &Debugger, pointer: &str, named: Cell) {
        if debugger.scene().cell(named).value().is_ok() {
            let referent = format!("*({} *) {pointer}", c_type(named.addr.ty()));
            self.expect(&referent, bits(debugger, named));
        }
    }

    /// Checks what `row` says of the selected call, whose number is `call`.
    fn expect_row(&mut self, debugger: &Debugger, call: usize, row: &SlotRow) {
        let (machine, word) = (debugger.machine(), || read(&row.place, call, Type::Reference));
        let caller = format!("#{} ", call + 1);
        if let (Some(cell), Some((first, last))) = (row.cell, row.place.split_once("..")) {
            let size = if c_type(cell.addr.ty()) == "unsigned char" { 1 } else { 4 };
            let last: i64 = last.trim_end_matches("(%rbp)").parse().unwrap();
            let mut shown = Vec::new();
            for (offset, index) in (first.parse().unwrap()..=last).step_by(size).zip(0..).take(100)
            {
                let element =
                    Cell::new(cell.frame, cell.addr.partition.at(cell.addr.index + index));
                self.expect_cell(debugger, &format!("{offset}(%rbp)"), call, element);
                shown.push(machine.show_cell(element));
            }
            let flat = |text: &str| text.replace(['[', ']'], "");
            assert!(flat(&row.value).starts_with(&flat(&shown.join(", "))), "{}", self.about);
        } else if let Some(cell) = row.cell {
            assert!(row.value.contains(&machine.show_cell(cell)), "{}", self.about);
            self.expect_cell(debugger, &row.place, call, cell);
        } else if row.name == "return address" {
            let quad = machine.pc_at(debugger.selected_depth() - 1);
            assert!(row.value.contains(&caller) && row.value.contains(&format!("quad {quad},")));
            self.expect(&format!("{} == $pc{}", word(), call + 1), 1);
        } else if row.name == "saved %rbp" {
            assert!(row.value.contains(&caller), "{}", self.about);
            self.expect(&format!("{} == $rbp{}", word(), call + 1), 1);
        } else if let Ok(count) = row.value.parse() {
            self.expect(&read(&row.place, call, Type::Int), count);
        } else if row.value.starts_with('→') {
            let mut types = [Type::Int, Type::Float, Type::Char].into_iter();
            if let Some(ty) = types.find(|ty| row.name == format!("receiver's {ty}s")) {
                let first = Partition::new(Segment::Attribute, Kind::Variable, ty).at(0);
                let first = debugger.selected_call().cell(first).unwrap().cell;
                assert_eq!(row.value, format!("→ {}", machine.describe_cell(first)));
                self.expect_referent(debugger, &word(), first);
            }
        }
    }
}

fn c_type(ty: Type) -> &'static str {
    match ty {
        Type::Bool | Type::Char => "unsigned char",
        Type::Reference | Type::Dynamic => "unsigned long",
        _ => "unsigned",
    }
}

fn bits(debugger: &Debugger, cell: Cell) -> u64 {
    debugger.machine().value(cell).bits() & u64::from(u32::MAX)
}

/// gdb's expression for the bits at `place` in call number `call`. A register is read as it is now.
fn read(place: &str, call: usize, ty: Type) -> String {
    let place = place.replace('%', "$");
    match place.trim_end_matches(')').split_once('(') {
        Some((offset, base)) => format!("*({} *) ({base}{call} + {offset})", c_type(ty)),
        None if place.starts_with("$xmm") => format!("(unsigned) {place}.v4_int32[0]"),
        None => format!("({}) {place}", c_type(ty)),
    }
}

fn script(mut debugger: Debugger, labels: &HashMap<u32, Labels>) -> Script {
    let (mut script, mut has_jumped) = (Script::default(), true);
    for step in 0..STEPS {
        if debugger.machine().has_ended() || debugger.machine().steps() < step {
            break;
        }
        let (depth, quad) = (debugger.machine().depth(), debugger.machine().pc());
        let rows = debugger.native_frame().unwrap_or_default();
        let is_early = rows.iter().any(|row| row.name == "the frame");
        let label = labels
            .get(&quad.0)
            .and_then(|it| if is_early { &it.early } else { &it.usual }.as_ref());
        if let Some(label) = label {
            // The callers change little between a call and a return, and gdb is slow.
            let calls = if has_jumped || step % 4 == 0 { CALLS } else { 1 };
            script.stop_at(label, std::mem::take(&mut has_jumped), (depth + 1).min(calls + 1));
            for call in 0..calls.min(depth + 1) {
                debugger.select_frame(depth - call).unwrap();
                for row in debugger.native_frame().unwrap_or_default() {
                    script.about = format!(
                        "step {step}, quad {quad}, #{call}: {}  {}  {}",
                        row.place, row.name, row.value
                    );
                    script.expect_row(&debugger, call, &row);
                }
                let waits_on = debugger.machine().pc_at(depth - call);
                let is_inlined = debugger.machine().program().origin(waits_on).inlined.is_some();
                if !is_early && !is_inlined && labels[&waits_on.0].has_instructions {
                    script.about = format!("step {step}, quad {quad}, #{call}");
                    script.expect_variables(&debugger, call);
                }
                // gdb finds the return address by itself; it must lie just after the caller's quad.
                let is_gosub =
                    matches!(debugger.machine().program().quad(waits_on), Quad::Gosub { .. });
                let [before, after] = [0, 1].map(|n| labels.get(&(waits_on.0 + n))?.usual.as_ref());
                if let (1.., true, Some(before), Some(after)) = (call, is_gosub, before, after) {
                    script.expect(
                        &format!("(long) &{before} < $pc{call} && $pc{call} <= (long) &{after}"),
                        1,
                    );
                }
            }
        }
        say(&mut debugger, "stepi");
        has_jumped |= debugger.machine().depth() != depth;
    }
    script
}

/// Holds the rows of a run to gdb, and gives those that it has checked; none if gdb cannot be run.
fn check(source: &str, lang: Lang, input: &str, optimise: bool) -> Option<Vec<String>> {
    if !support::can_run_native() || Command::new("gdb").arg("--version").output().is_err() {
        eprintln!("skipped: it needs x86-64 Linux, cc and gdb");
        return None;
    }
    let (folder, mut labels) = (tempfile::tempdir().unwrap(), HashMap::new());
    let compiled = compiled(source, lang, optimise);
    let executable = compiled.build(&[], folder.path(), |cc| {
        let path = folder.path().join("program.s");
        fs::write(&path, with_labels(&fs::read_to_string(&path)?, &mut labels))?;
        cc.output()
    });
    let script = script(compiled.debugger(Input::whole(input)).unwrap(), &labels);
    fs::write(folder.path().join("input"), input).unwrap();
    let start =
        "set auto-solib-add off\nset backtrace past-main\nstarti < input > output\n".to_owned();
    fs::write(folder.path().join("script"), start + &script.commands).unwrap();
    let gdb = Command::new("gdb")
        .args(["-nx", "-batch", "-iex", "set debuginfod enabled off", "-x", "script"])
        .arg(executable.unwrap().path)
        .current_dir(folder.path())
        .output()
        .unwrap();
    let [stdout, stderr] = [&gdb.stdout, &gdb.stderr].map(|bytes| String::from_utf8_lossy(bytes));
    if stderr.contains("ptrace") {
        eprintln!("skipped: gdb may not trace programs here");
        return None;
    }
    let mut answers = stdout.lines().filter_map(|line| line.strip_prefix('=')?.parse().ok());
    for (about, value) in &script.expected {
        assert_eq!(answers.next(), Some(*value), "{about}\n-O: {optimise}\n{stderr}\n{source}");
    }
    let mut rows: Vec<_> = script.expected.into_iter().map(|(about, _)| about).collect();
    let mut answers = stdout.lines().filter_map(|line| line.strip_prefix('?'));
    for (about, value) in script.variables {
        let answer = answers.next();
        if !(optimise && answer == Some("<optimized out>")) {
            assert_eq!(answer, Some(&*value), "{about}\n-O: {optimise}\n{stderr}\n{source}");
            rows.push(format!("{about} = {value}"));
        }
    }
    Some(rows)
}

/// Checks a program without `-O` and with it. Each of the patterns, in which `*` stands for any
/// text, must be among the rows that were checked.
fn check_both(source: &str, lang: Lang, plain: &[&str], optimised: &[&str]) {
    for (optimise, patterns) in [(false, plain), (true, optimised)] {
        let Some(rows) = check(source, lang, "2", optimise) else { return };
        for pattern in patterns {
            let matches = |row: &String| {
                let mut parts = pattern.split('*');
                parts.try_fold(row.as_str(), |rest, part| Some(rest.split_once(part)?.1)).is_some()
            };
            assert!(rows.iter().any(matches), "`{pattern}` is not among\n{}", rows.join("\n"));
        }
    }
}

#[test]
fn gdb_agrees_on_many_arguments_bools_and_floats() {
    let plain = [
        "#0: 16(%rbp)  argument g  7",
        "#1: 24(%rbp)  argument h  true",
        "#1: *(%rbp)  y  0.375",
        "(%rsp)  argument i for wide  8",
        "#1: h = true",
    ];
    let optimised = [
        "#1: 16(%rbp)  argument g  17",
        "#0: %edi  argument a for wide  2",
        "#0: %xmm*  x  0.375",
        "saved %r*of #1)",
        "#1: a = 2",
    ];
    check_both(TDS, Lang::Tds, &plain, &optimised);
}

#[test]
fn gdb_agrees_on_arrays_and_methods() {
    let rows = [
        "#1: *..*  squares  [2, 3, 6, 11]",
        "#0: *receiver's ints  → box.v[0] in use",
        "#1: *box.v  [5, 6, 7]",
    ];
    check_both(FERLU, Lang::FerLu, &rows, &rows);
}

#[test]
fn gdb_agrees_on_references() {
    let rows = ["#0: *  sum  → m in twice", "#1: *(%rbp)  m  21", "#1: *(%rbp)  odd  true"];
    check_both(SIMPLANPLUS, Lang::SimpLanPlus, &rows, &rows);
}

#[test]
fn gdb_agrees_on_dynamic_values() {
    let rows = ["#0: -8(%rbp)  roots", "#0: -16(%rbp)"];
    check_both(include_str!("../samples/flecha/lists.fl"), Lang::Flecha, &rows, &rows);
}

#[test]
fn gdb_agrees_on_random_programs() {
    let setting = |name, default| env::var(name).map_or(default, |text| text.parse().unwrap());
    let first: u64 = setting("QUADRILLE_SEED", 0);
    for seed in first..first + setting("QUADRILLE_PROGRAMS", 3) {
        eprintln!("seed {seed}");
        let language = &generator::LANGUAGES[seed as usize % generator::LANGUAGES.len()];
        let case = language.generate(seed);
        check(&case.source, language.lang, &case.input, true);
        if seed % 4 == 0 {
            check(&case.source, language.lang, &case.input, false);
        }
    }
}

#[test]
fn with_no_frame_one_line_says_why() {
    let mut debugger = compiled(TDS, Lang::Tds, false).debugger(Input::default()).unwrap();
    assert!(say(&mut debugger, "info frame").starts_with("outside all calls there is no frame"));
    say(&mut debugger, "continue");
    assert_eq!(say(&mut debugger, "i f"), "the run has ended, so there is no frame");
}

#[test]
fn a_large_frame_is_cut_short() {
    let source = format!("{{ int f(int n) {{ return n{}; }} print f(1); }}", " + n".repeat(2000));
    let mut debugger =
        compiled(&source, Lang::SimpLanPlus, false).debugger(Input::default()).unwrap();
    say(&mut debugger, "until f");
    let rows = debugger.native_frame().unwrap();
    assert!(rows.len() < 200 && rows.iter().any(|row| row.value == "<not listed>"));
    assert!(rows.iter().any(|row| row.name == "n" && row.value == "1"));
}
