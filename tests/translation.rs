//! `quadrille translate`, `:translate` and `emit cube`.

mod support;

use std::io::Read;
use std::process::{Command, Stdio};

use quadrille::class::Steps;
use quadrille::class::trace::Format;
use quadrille::student::generator;
use quadrille::vm::{Notation, SourceFile};
use quadrille::{Lang, Options, Stage, Style, compile, emit};
use serde_json::{Value, json};
use support::browser::browse;
use support::{BINARY, Outcome, quadrille, quadrille_in};

const STACKS: [&str; 4] = ["operands", "types", "operators", "jumps"];
const MARKUP: &str = "programa p; variables int : x; principal() {
escribe(\"</script><img src=x onerror=document.title=1>|*a*\u{1b}[2J\");
x = 1; }";

fn translate(options: &str, source: &str) -> Outcome {
    let args: Vec<_> = ["translate"].into_iter().chain(options.split_whitespace()).collect();
    quadrille(&args, source)
}

fn steps(options: &str, source: &str) -> Vec<Value> {
    let outcome = translate(&format!("{options} --format json"), source);
    let json: Value = serde_json::from_str(&outcome.stdout).expect(&outcome.stderr);
    assert_eq!((&json["format"], &json["version"]), (&json!("quadrille-translation"), &json!(1)));
    list(&json["steps"]).to_vec()
}

fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

fn text(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), str::to_owned)
}

fn words(value: &Value) -> String {
    list(value).iter().map(text).collect::<Vec<_>>().join(" ")
}

/// A FerLu program whose statements start on line 4.
fn ferlu(statements: &str) -> String {
    format!(
        "programa p; variables int : a, b, c, d, v[3], m[2, 4]; float : x;
funcion int f(int : n, float : y); {{ regresa(n + 1); }}
principal() {{ a = 0;\n{statements}\n}}"
    )
}

/// Each step as `token action: operands / operators / jumps / what it emits and fills`.
fn board(lines: &str, source: &str) -> Vec<String> {
    let row = |step: &Value| {
        let emits =
            list(&step["emit"]).iter().map(|it| format!("{}: {}", it["quad"], text(&it["code"])));
        let fills =
            list(&step["fill"]).iter().map(|it| format!("{} -> {}", it["quad"], it["target"]));
        let stacks =
            ["operands", "operators", "jumps"].map(|stack| words(&step[stack])).join(" / ");
        let made = emits.chain(fills).collect::<Vec<_>>().join(", ");
        let row = format!("{}: {stacks} / {made}", text(&step["action"]));
        row.split_whitespace().collect::<Vec<_>>().join(" ")
    };
    steps(&format!("- --lines {lines}"), source).iter().map(row).collect()
}

/// The rows of [`board`] that are not about an expression's own operands and operators.
fn jumps(lines: &str, source: &str) -> Vec<String> {
    let mut rows = board(lines, source);
    rows.retain(|row| {
        !["operand:", "operator:", "reduce:"].iter().any(|name| row.starts_with(name))
    });
    rows
}

/// The quads that `steps` make. It checks each step against the one before on the way.
fn replay(steps: &[Value]) -> Vec<String> {
    let mut quads: Vec<String> = Vec::new();
    for (index, step) in steps.iter().enumerate() {
        let before = &steps[index.saturating_sub(1)];
        for emitted in list(&step["emit"]) {
            assert_eq!(emitted["quad"], quads.len(), "{step}");
            quads.push(text(&emitted["code"]));
            let is_pushed = list(&step["jumps"]).contains(&emitted["quad"]);
            assert!(is_pushed || !text(&emitted["code"]).ends_with(" ?"), "{step}");
        }
        for fill in list(&step["fill"]) {
            assert!(list(&before["jumps"]).contains(&fill["quad"]), "{step}");
            assert_eq!(fill["target"], quads.len(), "{step}");
            let jump = &mut quads[fill["quad"].as_u64().unwrap() as usize];
            *jump = format!("{}{}", jump.strip_suffix('?').unwrap(), fill["target"]);
        }
        assert_eq!(list(&step["operands"]).len(), list(&step["types"]).len());
        assert!(!text(&step["says"]).is_empty(), "{step}");
        if step["action"] == "reduce" {
            check_reduction(before, step);
        }
    }
    assert!(STACKS.iter().all(|stack| list(&steps[steps.len() - 1][stack]).is_empty()));
    quads
}

fn check_reduction(before: &Value, step: &Value) {
    let stack =
        |step: &Value, name: &str| -> Vec<_> { list(&step[name]).iter().map(text).collect() };
    let (mut operands, mut operators) = (stack(before, "operands"), stack(before, "operators"));
    let (operator, right) = (operators.pop().unwrap(), operands.pop().unwrap());
    let left = if operator == "!" { String::new() } else { operands.pop().unwrap() };
    let result = stack(step, "operands").pop().filter(|_| operator != "=").unwrap_or_default();
    let wanted = match operator.as_str() {
        "=" if step["cube"]["right"] == "float" && step["cube"]["left"] != "float" => {
            format!("TRUNC {right} _ {left}")
        }
        "=" => format!("= {right} _ {left}"),
        "!" => format!("! {right} _ {result}"),
        _ => format!("{operator} {left} {right} {result}"),
    };
    operands.extend((operator != "=").then_some(result));
    assert_eq!(
        list(&step["emit"]).iter().map(|it| text(&it["code"])).collect::<Vec<_>>(),
        [wanted]
    );
    assert_eq!((stack(step, "operands"), stack(step, "operators")), (operands, operators));
}

#[test]
fn replaying_the_steps_gives_the_quads() {
    let (options, mut as_json) = (Options::default(), Steps::default());
    as_json.format = Format::Json;
    for (seed, language) in (0..72).zip(generator::LANGUAGES.iter().cycle()) {
        let file = SourceFile::new(format!("seed{seed}"), language.generate(seed).source);
        println!("{} in {}", file.name(), language.lang);
        let (compiled, mut json) =
            (compile(file.clone(), language.lang, &options).unwrap(), Vec::new());
        as_json.write(&compiled.translation().unwrap(), &mut json).unwrap();
        let quads = replay(list(&serde_json::from_slice::<Value>(&json).unwrap()["steps"]));
        let program = &compiled.program;
        let wanted: Vec<_> =
            program.quad_ids().map(|id| program.show_quad(id, Notation::Names)).collect();
        assert_eq!(quads, wanted);

        // The listing tells namesakes apart, so only its operators and targets are spelled alike.
        let (listing, _) =
            emit(Stage::Quads, Style::default(), file, language.lang, &options).unwrap();
        let rows = listing.lines().filter_map(|line| line.trim().split_once(':'));
        let rows: Vec<_> = rows.filter(|(number, _)| number.parse::<u32>().is_ok()).collect();
        assert_eq!(rows.len(), quads.len());
        for ((_, row), quad) in rows.iter().zip(&quads) {
            let [row, quad] =
                [row, quad.as_str()].map(|it| it.split_whitespace().collect::<Vec<_>>());
            if ["GOTO", "GotoF", "GotoT", "GOSUB"].contains(&quad[0]) {
                assert_eq!((row[0], row[3]), (quad[0], quad[3]));
            }
        }
    }
}

#[test]
fn a_tighter_operator_goes_first_and_assignment_last() {
    let source = ferlu("a = b + c * d;");
    assert_eq!(
        board("4", &source)[5..],
        [
            "operator: a b c / = + * / /",
            "operand: a b c d / = + * / /",
            "reduce: a b t0 / = + / / 5: * c d t0",
            "reduce: a t1 / = / / 6: + b t0 t1",
            "reduce: / / / 7: = t1 _ a",
        ]
    );
    let steps = steps("- --lines 4", &source);
    let tokens: Vec<_> =
        steps.iter().map(|step| format!("{}{}", text(&step["token"]), step["column"])).collect();
    assert_eq!(tokens.join(" "), "a1 =3 b5 +7 c9 *11 d13 *11 +7 =3");
    assert_eq!(board("4", &ferlu("a = b - c - d;"))[5], "reduce: a t0 / = / / 5: - b c t0");
}

#[test]
fn a_reduction_asks_the_cube_and_a_new_constant_enters_its_table() {
    let steps = steps("- --lines 4", &ferlu("x = a * 2.5 + 2.5;"));
    assert_eq!(words(&steps[4]["types"]), "float int float");
    assert_eq!(
        steps[4]["enter"],
        json!([{"table": "constants", "name": "2.5", "holds": "float at 33000"}])
    );
    assert_eq!(
        steps[5]["cube"],
        json!({"operator": "*", "left": "int", "right": "float", "result": "float"})
    );
    assert_eq!((&steps[7]["token"], &steps[7]["enter"]), (&json!("2.5"), &json!([])));
}

#[test]
fn declarations_fill_the_tables() {
    let entries = |steps: Vec<Value>| -> Vec<_> {
        let entries = steps.iter().flat_map(|step| list(&step["enter"]));
        entries.map(|it| ["table", "name", "holds"].map(|key| text(&it[key])).join(": ")).collect()
    };
    assert_eq!(
        entries(steps("- --lines 1-2", &ferlu("")))[5..],
        [
            "globals: d: int at 3",
            "globals: v: int[3] at 4..6",
            "globals: m: int[2, 4] at 7..14",
            "globals: x: float at 2000",
            "directory: f: quad 1",
            "locals of f: n: int at 15000",
            "locals of f: y: float at 17000",
            "globals: f: int at 15",
            "directory: f: quad 1, 1 int, 1 float, 1 temp int",
        ]
    );
    let objects = entries(steps("--sample objects", ""));
    for entry in
        ["locals of Savings->pay_interest: percent: int at 39001", "globals: fund: Savings at 1, 2"]
    {
        assert!(objects.iter().any(|it| it == entry), "{objects:?}");
    }
}

#[test]
fn parentheses_are_false_bottoms_and_a_sign_subtracts() {
    let source = ferlu("a = -( (2) );");
    assert_eq!(
        board("4", &source)[2..10],
        [
            "operand: a 0 / = / /",
            "operator: a 0 / = - / /",
            "open: a 0 / = - ( / /",
            "open: a 0 / = - ( ( / /",
            "operand: a 0 2 / = - ( ( / /",
            "close: a 0 2 / = - ( / /",
            "close: a 0 2 / = - / /",
            "reduce: a t0 / = / / 5: - 0 2 t0",
        ]
    );
    let columns: Value =
        steps("- --lines 4", &source)[4..9].iter().map(|step| step["column"].clone()).collect();
    assert_eq!(columns, json!([6, 8, 9, 10, 12]));
}

#[test]
fn the_program_and_an_if_fill_their_jumps() {
    let source = ferlu("si (a < b) entonces { lee(a); }\nsino { escribe(b); }");
    assert_eq!(jumps("1", &source)[0], "start: / / 0 / 0: GOTO _ _ ?");
    assert_eq!(
        jumps("3-", &source),
        [
            "main: / / / 0 -> 4",
            "branch: / / 6 / 6: GotoF tb0 _ ?",
            "statement: / / 6 / 7: read _ _ a",
            "else: / / 8 / 8: GOTO _ _ ?, 6 -> 9",
            "statement: / / 8 / 9: write _ _ b",
            "fill: / / / 8 -> 10",
            "end: / / / 10: END _ _ _",
        ]
    );
    assert_eq!(steps("- --lines 5", &source)[0]["token"], "sino");
}

#[test]
fn each_loop_pushes_its_start() {
    assert_eq!(
        jumps("4", &ferlu("mientras (a < b) hacer { a = b; }")),
        [
            "loop: / / 5 /",
            "branch: / / 5 6 / 6: GotoF tb0 _ ?",
            "end-loop: / / / 8: GOTO _ _ 5, 6 -> 9"
        ]
    );
    assert_eq!(
        jumps("4", &ferlu("desde i = 1 hasta b hacer { a = i; }"))[1..],
        [
            "counter: / / / 5: = 1 _ i",
            "loop: b / / 6 /",
            "counter: tb0 / / 6 / 6: < i b tb0",
            "branch: / / 6 7 / 7: GotoF tb0 _ ?",
            "counter: / / 6 7 / 9: + i 1 t0, 10: = t0 _ i",
            "end-loop: / / / 11: GOTO _ _ 6, 7 -> 12",
        ]
    );
    assert_eq!(
        jumps("2", "program p; var a : int; main { a = 0;\ndo { a = 1; } while (a < 1);\n} end"),
        ["loop: / / 2 /", "end-loop: / / / 4: GotoT tb0 _ 2"]
    );
}

#[test]
fn a_call_checks_its_arguments_and_copies_its_result() {
    assert_eq!(
        jumps("4", &ferlu("a = f(b, 1);")),
        [
            "era: a / = / / 5: ERA f _ _",
            "open: a / = ( / /",
            "parameter: a / = ( / / 6: PARAMETER b _ param0",
            "parameter: a / = ( / / 7: = 1 _ tf0, 8: PARAMETER tf0 _ param1",
            "close: a / = / /",
            "gosub: a / = / / 9: GOSUB f _ 1",
            "result: a t0 / = / / 10: = f _ t0",
        ]
    );
}

#[test]
fn an_element_is_verified_and_its_pointer_pushed() {
    assert_eq!(
        jumps("4", &ferlu("a = m[b, c];")),
        [
            "open: a / = ( / /",
            "close: a b c / = / /",
            "verify: a b c / = / / 5: VER b 0 1",
            "verify: a t1 / = / / 6: * b 4 t0, 7: VER c 0 3, 8: + t0 c t1",
            "element: a (t2) / = / / 9: + t1 &m t2",
        ]
    );
}

#[test]
fn short_circuit_shows_its_jumps() {
    let source =
        "program { bool p; bool q; void main() {\np = p || q;\nif (p && !q) then { p = q; }\n} }";
    assert_eq!(
        jumps("2-3", source),
        [
            "short-circuit: p tb0 / = | / 0 2 / 1: = p _ tb0, 2: GotoT tb0 _ ?",
            "end-short-circuit: p tb0 / = / 0 / 3: = q _ tb0, 2 -> 4",
            "branch: / / 0 5 / 5: GotoF p _ ?",
            "short-circuit: / / 0 5 /",
            "invert: / / 0 5 /",
            "branch: / / 0 5 6 / 6: GotoT q _ ?",
            "fill: / / 0 / 5 -> 8, 6 -> 8",
        ]
    );
}

#[test]
fn a_column_counts_characters_and_operands_may_be_addresses() {
    let steps = steps("- --lines 4 --addresses", &ferlu("escribe(\"ñandú\"); b = c;"));
    assert_eq!((&steps[1]["column"], words(&steps[3]["operands"])), (&json!(19), "1 2".to_owned()));
    assert_eq!(steps[4]["emit"][0]["code"], "= 2 _ 1");
}

#[test]
fn a_programs_text_stays_text() {
    let [plain, markdown, csv, page] = ["text", "md", "csv", "html"]
        .map(|format| translate(&format!("- --format {format}"), MARKUP).stdout);
    assert!(
        [&plain, &markdown, &csv, &page]
            .iter()
            .all(|it| it.contains("onerror") && !it.contains('\u{1b}'))
    );
    assert!(markdown.starts_with("| step | line | token |") && markdown.contains(r"\|\*a\*"));
    assert!(!markdown.contains("<img") && !page.contains("<img"));
    assert_eq!(page.matches("</script>").count(), 2);
    assert!(csv.contains(",'=,operator,x,int,'=,") && !csv.contains(",="), "{csv}");
}

#[test]
fn a_deep_stack_shows_only_its_top_in_a_table() {
    let source = ferlu(&format!("a = {}b{};", "(b + ".repeat(300), ")".repeat(300)));
    let table = translate("- --brief --lines 4", &source).stdout;
    assert!(table.contains("… b b b") && table.lines().all(|line| line.len() < 250));
    let deepest =
        steps("- --lines 4", &source).iter().map(|step| list(&step["operands"]).len()).max();
    assert_eq!(deepest, Some(302));
}

#[test]
fn a_reader_that_leaves_is_no_error() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("long.ferlu");
    std::fs::write(&file, ferlu(&"a = b + c * d;\n".repeat(10_000))).unwrap();
    let mut command = Command::new(BINARY);
    let mut child = command
        .arg("translate")
        .arg(file)
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 100]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

#[test]
fn what_cannot_be_shown_is_refused() {
    for (options, status, message) in [
        ("--sample closures", 2, "no stacks"),
        ("--sample by_hand", 2, "no stacks"),
        ("--sample fib --lines 900-999", 2, "no line with a semantic action"),
    ] {
        let outcome = translate(&format!("{options} --message-format short"), "");
        assert_eq!((outcome.status, &*outcome.stdout), (Some(status), ""), "{outcome:?}");
        assert!(
            outcome.stderr.contains(message) && outcome.stderr.lines().count() == 1,
            "{outcome:?}"
        );
    }
    for lines in ["0", "9-3", "a", "1-2-3"] {
        assert_eq!(translate(&format!("--sample fib --lines {lines}"), "").status, Some(2));
    }
    let wrong = ferlu("a = x; b = z;");
    assert_eq!(translate("-", &wrong), quadrille(&["check", "-"], &wrong));
}

#[test]
fn the_optimiser_comes_later_and_an_extension_names_the_format() {
    let (plain, optimised) = (translate("--sample gcd", ""), translate("--sample gcd -O", ""));
    assert_eq!(plain.stdout, optimised.stdout);
    assert!(plain.stderr.is_empty() && optimised.stderr.contains("before the optimiser"));
    let folder = tempfile::tempdir().unwrap();
    quadrille_in(folder.path(), &["translate", "--sample", "gcd", "-o", "gcd.csv"], "");
    let written = std::fs::read_to_string(folder.path().join("gcd.csv")).unwrap();
    assert_eq!(written, translate("--sample gcd --format csv", "").stdout);
}

#[test]
fn the_page_steps_both_ways_in_a_browser() {
    let source = MARKUP.replace("x = 1;", "si (x < 1) entonces { x = 1; }");
    let (steps, page) = (steps("-", &source), translate("- --format html", &source).stdout);
    let [right, left] = ["ArrowRight", "ArrowLeft"].map(|key| vec![key; steps.len() - 1]);
    let Some(seen) = browse(&page, &[&["Home"][..], &right, &left, &["i", "s"]].concat()) else {
        return;
    };
    for (seen, step) in seen.iter().zip(steps.iter().chain(steps.iter().rev().skip(1))) {
        assert_eq!((&seen["says"], &seen["images"]), (&step["says"], &json!(0)));
        let token = text(&step["token"]);
        assert!(text(&seen["token"]).starts_with(token.trim_end_matches('…')), "{seen}");
        let stacks = STACKS.map(|name| name.to_owned() + &words(&step[name]).replace(' ', ""));
        assert_eq!(seen["stacks"], stacks.concat());
        assert_eq!(text(&seen["quads"]).matches('?').count(), list(&step["jumps"]).len());
    }
    assert_eq!(seen[seen.len() - 2]["says"], steps[3]["says"]);
    assert_eq!(seen[seen.len() - 1]["says"], steps[4]["says"]);
}

#[test]
fn the_prompt_translates_an_entry_and_keeps_nothing() {
    let session =
        |entries: &str| quadrille(&["--lang", "ferlu"], format!("int : a, b;\n{entries}\n"));
    let shown = session(":translate a = b + 2 * 3;").stdout;
    assert!(shown.contains("a b 2 3") && shown.contains("= + *"), "{shown}");
    assert_eq!(session("a = b + 2 * 3;\n:translate").stdout, shown);
    assert!(session(":translate a = 5;\na").stdout.ends_with("0 : int\n"));
    let wrong = session(":translate a = z;");
    assert!(wrong.status == Some(1) && wrong.stderr.contains("a = z;"), "{wrong:?}");
    assert!(session(":lang flecha\n:translate 1").stderr.contains("no stacks"));
}

/// Each cell of each language's cube is held to what its compiler makes of such an expression.
#[test]
fn the_cube_is_the_checkers() {
    const ALL: &str = "* / % + - < > <= >= == != <> && || & | =";
    for (lang, declaration) in [
        (Lang::FerLu, "TYPE : NAME;"),
        (Lang::Patito, "var NAME : TYPE;"),
        (Lang::Tds, "TYPE NAME;"),
        (Lang::Tds22, "TYPE NAME = VALUE;"),
        (Lang::Tds24, "TYPE NAME = VALUE;"),
        (Lang::Tds26, "TYPE NAME;"),
        (Lang::SimpLanPlus, "TYPE NAME = VALUE;"),
    ] {
        let cube = quadrille(&["emit", "cube", "--lang", lang.name()], "").stdout;
        let cells = |line: &str| -> Vec<String> {
            line.split("  ")
                .map(|cell| cell.trim().to_owned())
                .filter(|cell| !cell.is_empty())
                .collect()
        };
        let rows: Vec<_> = cube.split("\n\n").nth(1).unwrap().lines().map(cells).collect();
        let (mut entries, mut wanted) = (String::new(), String::new());
        for row in &rows[1..] {
            let [left, right] = [("l", &row[0]), ("r", &row[1])].map(|(name, ty)| {
                if lang == Lang::FerLu && ty == "bool" {
                    return "(0 < 1)";
                }
                let value = if ty.to_lowercase().starts_with("bool") { "0 < 1" } else { "1" };
                entries += &(declaration
                    .replace("TYPE", ty)
                    .replace("NAME", name)
                    .replace("VALUE", value)
                    + "\n");
                name
            });
            for operator in ALL.split(' ') {
                let column =
                    rows[0].iter().position(|group| group.split(' ').any(|it| it == operator));
                let entry = format!("{left} {operator} {right}");
                entries += &format!(":type {entry}\n");
                if let Some(ty) = column.map(|column| &row[column]).filter(|&ty| ty != "error") {
                    wanted += &format!("{entry} : {}\n", if operator == "=" { "void" } else { ty });
                }
            }
        }
        assert_eq!(quadrille(&["--lang", lang.name()], entries).stdout, wanted, "{lang}");
    }
}

#[test]
fn a_file_chooses_its_edition_of_the_cube() {
    let cube = |options: &[&str]| quadrille(&[&["emit", "cube"], options].concat(), "");
    assert_eq!(cube(&[]).stdout.matches("The semantic cube of").count(), 4);
    assert!(cube(&["--sample", "mean"]).stdout.contains("float"));
    assert!(!cube(&["--sample", "gcd"]).stdout.contains("float"));
    assert_eq!(cube(&["--lang", "flecha"]).status, Some(2));
}
