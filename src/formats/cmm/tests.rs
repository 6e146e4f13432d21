use quadrille_vm::{FunctionId, Notation, Program, Quad, QuadId, SourceFile};

use super::{read, write};
use crate::formats::listing;
use crate::text::{MessageFormat, Reporter};

/// A method that stores in an array attribute, a function, and a float array.
const FILE: &str = "\
C->set, 1, 1, 1, 0, 1, 0, 0
half, 5, 1, 0, 0, 0, 1, 0
p, 0, 0, 7, 0, 1, 0, 1
%%
0, 30000
1, 30001
2, 30002
41001, 30003
2001, 30004
2.500000, 33000
1.00000001e-07, 33001
0.123456791, 33002
',', 36000
%%
16, principal, -, 8
23, 15000, 30000, 30002
0, 15000, 30003, 21000
12, 17000, -, (21000)
18, -, -, -
3, 15000, 33000, 24000
21, 2005, -, 24000
18, -, -, -
17, C->set, -, -
24, -, 2000, -
17, half, -, -
13, 30002, -, param0
15, half, -, 5
13, 2005, -, param0
13, 30001, -, param1
15, C->set, -, 1
0, 30001, 30004, 6000
4, (6000), 33001, 12000
14, 12000, -, 20
19, -, -, \"a, b \"
22, -, -, -
";

fn load(text: &str) -> Result<Program, String> {
    let file = SourceFile::new("a", text);
    let reporter = Reporter { format: MessageFormat::Short, ..Reporter::default() };
    read(file.clone()).map_err(|errors| reporter.render(&[file], &errors))
}

#[test]
fn what_is_read_is_written_back() {
    assert_eq!(write(&load(FILE).unwrap()).unwrap(), FILE);
}

#[test]
fn the_tables_may_come_in_any_order() {
    let mut lines: Vec<_> = FILE.lines().collect();
    lines[..3].rotate_right(1);
    lines[4..13].reverse();
    assert_eq!(write(&load(&lines.join("\n")).unwrap()).unwrap(), FILE);
}

#[test]
fn what_the_file_leaves_out_is_inferred() {
    let program = load(FILE).unwrap();
    let (set, half) = (program.function(FunctionId(1)), program.function(FunctionId(2)));
    let numbers = |cells: &[_]| cells.iter().map(|&a| program.map.number(a)).collect::<Vec<_>>();
    assert_eq!(numbers(&set.parameters), [17000, 15000]);
    assert_eq!(set.cells.total(quadrille_vm::Segment::Attribute), 4);
    assert_eq!((set.result, half.result), (None, program.map.address(2005)));
    assert_eq!(program.show_quad(QuadId(16), Notation::Names), "+ 1 &@2001 t0");
    assert_eq!(program.line(program.origin(QuadId(16)).span), 31);
}

#[test]
fn a_method_may_be_called_with_no_receiver() {
    let program =
        load(&FILE.replace("24, -, 2000, -\n", "").replace("-, 20\n", "-, 19\n")).unwrap();
    assert!(program.function(FunctionId(1)).is_method);
}

#[test]
fn run_time_faults_load_as_failures() {
    for (sound, faulty, quad) in [
        ("19, -, -, \"a, b \"", "15, half, -, 5", 19),
        ("19, -, -, \"a, b \"", "13, 30000, -, param0", 19),
        ("19, -, -, \"a, b \"", "19, -, -, 39000", 19),
        ("2001, 30004", "99999, 30004", 17),
        ("2001, 30004", "30000, 30004", 17),
        ("2001, 30004", "41000, 30004", 17),
    ] {
        let program = load(&FILE.replace(sound, faulty)).unwrap();
        assert!(matches!(program.quad(QuadId(quad)), Quad::Fail { .. }), "{faulty}");
    }
}

#[test]
fn damage_is_refused_with_its_line() {
    let report = [
        (FILE, ""),
        ("%%\n16", "16"),
        ("p, 0, 0, 7, 0, 1, 0, 1\n", ""),
        ("half, 5, 1,", "half, 5, 4000000000,"),
        ("half, 5, 1,", "half, 1, 1,"),
        ("half, 5, 1,", "half, 5, 0,"),
        ("half, 5, 1,", "C->set, 5, 1,"),
        ("half, 5, 1,", "half, 5,"),
        ("2, 30002", "2, 30001"),
        ("2, 30002", "2, 30009"),
        ("2.500000", "inf"),
        ("16, principal", "22, principal"),
        ("4, (6000)", "31, (6000)"),
        ("4, (6000)", "4, (6001)"),
        ("17, half", "17, twice"),
        ("15, half, -, 5", "15, half, -, 6"),
        ("-, 20", "-, 21"),
        ("-, 20\n", "-, 2\n"),
        ("b \"", "b"),
        ("22, -, -, -", "22, -, -, 7"),
        ("22, -, -, -", "19, -, -, 30000"),
    ]
    .map(|(sound, damaged)| load(&FILE.replace(sound, damaged)).unwrap_err());
    insta::assert_snapshot!(report.concat());
}

#[test]
fn a_mutant_that_loads_is_written_back_the_same() {
    let mut random = fastrand::Rng::with_seed(7);
    let words: Vec<_> = FILE.split_inclusive([' ', '\n']).collect();
    let odd =
        ["", "-1, ", "4294967295, ", "2147483647, ", "(39000), ", "39000, ", "47000, ", "ñ", "\n"];
    let mut loaded = 0;
    for _ in 0..5000 {
        let mut mutant = words.clone();
        for _ in 0..random.usize(1..3) {
            let pool = if random.u8(..4) == 0 { &odd[..] } else { &words };
            mutant[random.usize(..words.len())] = pool[random.usize(..pool.len())];
        }
        match load(&mutant.concat()) {
            Ok(program) => {
                loaded += 1;
                assert!(listing::quads(&program).starts_with(".quads 1"));
                if let Ok(again) = write(&program) {
                    assert_eq!(write(&load(&again).unwrap()), Ok(again));
                }
            }
            Err(report) => assert!(report.starts_with("a:"), "{report}"),
        }
    }
    assert!(loaded > 50, "only {loaded} mutants were sound");
}
