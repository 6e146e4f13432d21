use quadrille_vm::{Input, Limits, Machine, MemoryMap, Stop};

use crate::formats::{map, quad};
use crate::{Diagnostic, Lang, Severity, decode};

/// What `text` prints, and what is said of it.
fn outcome(text: &str, map: MemoryMap) -> Result<(String, Vec<Diagnostic>), Vec<Diagnostic>> {
    let file = quad::without_colours(decode("out.txt", text.as_bytes()).unwrap());
    let (program, remarks) = quad::read(&file, map)?;
    let (mut machine, mut output) = (Machine::new(program, Limits::default()).unwrap(), Vec::new());
    if machine.run(10_000, &Input::whole(""), &mut output) != Stop::Ended {
        output.extend(b"stopped");
    }
    Ok((String::from_utf8(output).unwrap(), remarks))
}

fn prints_with(text: &str, map: MemoryMap) -> String {
    assert_eq!(Lang::by_text(text), Some(Lang::Quad), "{text}");
    outcome(text, map).unwrap_or_else(|errors| panic!("{text}\n{errors:?}")).0
}

fn prints(text: &str) -> String {
    prints_with(text, MemoryMap::default())
}

fn said(text: &str, severity: Severity) -> Vec<String> {
    let remarks = outcome(text, MemoryMap::default()).map_or_else(|errors| errors, |it| it.1);
    let chosen = remarks.into_iter().filter(|it| it.severity == severity);
    chosen.map(|it| format!("{} / {}", it.message, it.help.unwrap_or_default())).collect()
}

#[track_caller]
fn says_once(text: &str, severity: Severity, words: &str) {
    let messages = said(text, severity);
    assert!(messages.len() == 1 && messages[0].contains(words), "{messages:?}");
}

/// Counts down from 3. A jump's target is `>N`, counted from 0.
const COUNTDOWN: [[&str; 4]; 8] = [
    ["=", "3", "", "n"],
    [">", "n", "0", "t1"],
    ["GOTOF", "t1", "", ">8"],
    ["PRINT", "", "", "n"],
    ["-", "n", "1", "t2"],
    ["=", "t2", "", "n"],
    ["PRINT", "", "", "\"a, b\""],
    ["GOTO", "", "", ">1"],
];

#[test]
fn every_shape_of_one_program_prints_the_same() {
    // What stands before, a row, what parts the rows, and what stands after.
    let shapes = [
        ("", "(O, A, B, R)", "\n", ""),
        ("Quads:\n", "N: ('O', 'A', 'B', 'R')", "\n", "\nDone"),
        ("quads = [", "['O', 'A', 'B', 'R']", ", ", "]"),
        ("[\n", "  (N, ('O', 'A', 'B', 'R'))", ",\n", "\n]"),
        ("{'code': {", "N: {'result': 'R', 'op': 'O', 'left': 'A', 'right': 'B'}", ",\n", "}}"),
        ("", "Quad(op=<Op.O: 1>, arg1='A', arg2='B', res='R')", "\n", ""),
        ("\x1b[1;36mQuads\x1b[0m\n", "\x1b[90mN:\x1b[0m (\x1b[32mO\x1b[0m, A, B, R)", "\n", ""),
        ("op;izq;der;res\n", "O;A;B;R", "\n", ""),
        ("=== Cuádruplos ===\n", "N\tO\tA\tB\tR", "\n", "\nTotal: 8"),
        (
            "| # | op | left | right | result |\n|--|--|--|--|--|\n",
            "| N | O | A | B | R |",
            "\n",
            "",
        ),
        ("result,operator,left,right\n", "R,O,A,B", "\n", ""),
        ("```\n", "(N) O   A   B   R", "\n", "\n```"),
        ("", "N) O, A, B, R  # a comment", "\n", ""),
        ("End of parsing\n", "N. [O A B R]", "\n", "\n8 quads in all"),
    ];
    for (before, row, between, after) in shapes {
        for (first, unused) in [(0, "None"), (1, "-1"), (0, ""), (1, "_")] {
            let rows = COUNTDOWN.iter().zip(first..).map(|(quad, number): (_, usize)| {
                let field = |at: usize| match quad[at].strip_prefix('>').map(str::parse::<usize>) {
                    Some(Ok(target)) => (target + first).to_string(),
                    _ if quad[at].is_empty() => unused.to_owned(),
                    _ => quad[at].to_owned(),
                };
                let row = row.replace("Op.", "op.");
                let fill = |c: char| match "OABR".find(c) {
                    Some(at) => field(at),
                    None if c == 'N' => number.to_string(),
                    None => c.to_string(),
                };
                row.chars().map(fill).collect::<String>()
            });
            let text = format!("{before}{}{after}", rows.collect::<Vec<_>>().join(between));
            assert_eq!(prints(&text), "3\na, b\n2\na, b\n1\na, b\n", "{text}");
        }
    }
}

const POWER: &str = "0: GOTO - - 9\n1: > 3000 8000 7000\n2: GOTOF 7000 - 8\n3: ERA - - power\n\
    4: - 3000 8001 5000\n5: PARAM 5000 - par1\n6: GOSUB power - 1\n7: * 1000 8002 1000\n\
    8: ENDFUNC - - -\n9: = 8001 - 1000\n10: ERA - - power\n11: PARAM 8002 - par1\n\
    12: GOSUB power - 1\n13: PRINT 10000 - -\n14: PRINT 1000 - -\n";

#[test]
fn a_table_of_constants_is_read_either_way_round() {
    for table in [
        "8000: 0\n8001: 1\n8002: 3\n10000: \"3 to the 3\"\n",
        "Constants\n0,8000\n1,8001\n3,8002\n3 to the 3,10000\n",
        "{'0': 8000, '1': 8001, '3': 8002, '\"3 to the 3\"': 10000}\n",
        "8000 int 0\n8001 int 1\n8002 int 3\n10000 string 3 to the 3\n",
    ] {
        for map in [map::built_in("patito").unwrap(), MemoryMap::default()] {
            for text in [format!("{table}\n{POWER}"), format!("{POWER}\n{table}")] {
                assert_eq!(prints_with(&text, map), "3 to the 3\n27\n", "{text}");
            }
        }
    }
    says_once(POWER, Severity::Error, "table of constants");
}

#[test]
fn a_team_declares_its_own_opcodes() {
    let quads = "3,6,,x\n1,x,x,t1\n20,,,t1\n";
    says_once(quads, Severity::Error, ".ops");
    assert_eq!(prints(&format!(".ops 1 * _ = 20 print\n{quads}")), "36\n");
}

#[test]
fn two_readings_are_one_error_that_says_what_to_add() {
    let skip = "('<', 2, 1, 't1')\n('GOTOF', 't1', None, 4)\n('PRINT', 1, None, None)\n\
        ('PRINT', 2, None, None)\n('PRINT', 3, None, None)\n";
    says_once(skip, Severity::Error, "`.first-quad 1`");
    assert_eq!(prints(&format!(".first-quad 0\n{skip}")), "3\n");
    assert_eq!(prints(&format!(".first-quad 1\n{skip}")), "2\n3\n");

    let call = "GOTO,,,4\n-,b,a,t1\nRETURN,,,t1\nENDFUNC,,,\nERA,f,,\nPARAM,1,,p1\nPARAM,5,,p2\n\
        GOSUB,f,,1\n=,f,,t2\nPRINT,,,t2\n";
    says_once(call, Severity::Error, "`.function f(");
    assert_eq!(prints(&format!(".function f(a, b)\n{call}")), "4\n");
}

#[test]
fn a_line_that_could_be_a_quad_is_never_passed_over() {
    for text in [
        "('=', 1, None, 'x')\n('SHOW', None, None, 'x')",
        "('SET', 1, None, 'x')\n('PRINT', None, None, 'x')",
        "=,1,,x\nSHOW,,,x\nPRINT,,,x",
    ] {
        says_once(text, Severity::Error, "unknown operator");
    }
    says_once(
        "[\n['=', 1, None, 'x'],\n['PRINT', None, None, 'x'],",
        Severity::Error,
        "never closed",
    );
    assert!(said(&"[".repeat(100_000), Severity::Error).len() < 400);
}

#[test]
fn a_list_that_is_not_all_there_is_refused() {
    let (store, print) = ("['=', 1, null, 'x']", "['PRINT', null, null, 'x']");
    says_once(&format!("{store}\n...\n{print}"), Severity::Error, "left out");
    says_once(&format!("[\n{store},\n{print},\n... 9 more items\n]"), Severity::Error, "left out");
    assert_eq!(prints(&format!("...\n{store}\n{print}\n...")), "1\n");

    let deep = |data: &str| format!("{}{data}{}", "{'a': ".repeat(20), "}".repeat(20));
    let quads = deep(&format!("[{store}, {print}]"));
    assert_eq!(Lang::by_text(&quads), Some(Lang::Quad));
    says_once(&quads, Severity::Error, "inside 12 others");
    assert_eq!(prints(&format!("{}\n{store}\n{print}", deep("1"))), "1\n");
}

#[test]
fn the_habits_of_a_host_program_lose_no_quad() {
    says_once("=;2,5;;x\n*;x;2;t1\nPRINT;;;t1", Severity::Error, "a float is like 2.5");
    let pretty = "[\n Quad {\n  op: Print,\n  left: Some(\n   7,\n  ),\n  right: None,\n  result: None,\n },\n]";
    assert_eq!(prints(pretty), "7\n");
    assert_eq!(outcome("write \"\x1b[1m\"", MemoryMap::default()).unwrap().0, "\x1b[1m\n");
}

#[test]
fn what_is_assumed_is_said() {
    let array = "0: +,2,v,t1\n1: =,1,,(t1)\n2: +,2,v,t2\n3: PRINT,,,(t2)";
    assert!(said(array, Severity::Note).concat().contains("at least 100 cells"));
    let notes = said("Quads\nASSIGN\t2\tNone\tx\nPRINT\tx\tNone\tNone", Severity::Note).join("\n");
    assert!(notes.contains("none from line 1") && notes.contains("`ASSIGN` is `=`"), "{notes}");
}

#[test]
fn the_usual_slips_are_warnings() {
    let function = ".function f(a, b)\nprint a\nprint b\nENDFUNC\n.main\nERA f\nPARAM 1 param0\n";
    says_once(&format!("{function}GOSUB f"), Severity::Warning, "gives `b` of `f`");
    says_once(&format!("{function}PARAM 2 param0\nGOSUB f"), Severity::Warning, "twice");
    says_once(".var int x\nprint x", Severity::Warning, "no quad writes it");
    says_once("('+', 'y', 1, 't1')\n('PRINT', 't1', '', '')", Severity::Warning, "`y` is read");
    says_once(".function f\n= 1 g\nENDFUNC\n.main\n= 2 g", Severity::Warning, "hides");
    let open = "('<', 2, 1, 't1')\n('GOTOT', 't1', None, None)\n('PRINT', 7, None, None)";
    says_once(open, Severity::Warning, "never filled");
    assert_eq!(prints(open), "7\n");
    assert_eq!(prints(&open.replace("GOTOT", "GOTOF")), "stopped");
}

#[test]
fn a_temporary_that_branches_write_with_two_types_is_one_float() {
    for (test, expected) in [("< 1 2", "2.5\n1.25\n3\n"), ("> 1 2", "3\n1.5\n3\n")] {
        let text = format!(
            "{test} t0\nGotoF t0 4\n= 2.5 t1\nGOTO 5\n+ 1 2 t1\nprint t1\n/ t1 2 t2\nprint t2\n\
            = 7 t1\n/ t1 2 t2\nprint t2"
        );
        assert_eq!(prints(&text), expected);
        assert_eq!(prints(&format!("Title\n{text}")), expected);
    }
}

#[test]
fn a_pointer_leads_into_the_array_whose_base_made_it() {
    let text = "0: VER,2,0,4\n1: +,2,v,t1\n2: =,1.5,,(t1)\n3: +,2,v,t2\n4: PRINT,,,(t2)";
    assert_eq!(prints(text), "1.5\n");
}

#[test]
fn a_first_or_last_quad_in_the_wrong_brackets_is_not_passed_over() {
    let sound = "(+, 1, 1, i)\n(*, i, 2, t1)\n(PRINT, _, _, t1)\n";
    for text in [format!("（=, 1, _, i）\n{sound}"), format!("{sound}（PRINT, _, _, i）\n")] {
        says_once(&text, Severity::Error, "U+FF08, a full-width character");
    }
}

#[test]
fn two_parameters_cannot_have_one_name() {
    let text = ".function f(a, a)\n(GOTO, _, _, 3)\n(PRINT, _, _, a)\n(ENDFUNC, _, _, _)\n\
        (ERA, f, _, _)\n(PARAM, 1, _, 1)\n(PARAM, 2, _, 2)\n(GOSUB, f, _, _)\n";
    says_once(text, Severity::Error, "`f` has two parameters `a`");
    assert_eq!(prints(&text.replace("(a, a)", "(b, a)")), "2\n");
}
