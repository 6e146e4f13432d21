//! `quadrille trace`: its tables, its exercises, and its page in a browser.

mod support;

use std::fs;

use quadrille::class::SAMPLES;
use serde_json::Value;
use support::browser::browse;
use support::{Outcome, quadrille, quadrille_in};

const ENDLESS: &str = "{ int f(int n) { return f(n + 1); } print f(0); }";
const FAILS: &str = "{ int z = 0;\nprint 7;\nprint 7 / z; }";
const MARKUP: &str = r#"programa p; variables int : x; principal() {
escribe("</script><img src=x onerror=document.title=1>|*a*");
x = 1; }"#;

fn trace(options: &str, stdin: &str) -> Outcome {
    let args: Vec<_> = ["trace"].into_iter().chain(options.split_whitespace()).collect();
    quadrille(&args, stdin)
}

fn rows(options: &str, stdin: &str) -> Vec<Value> {
    let outcome = trace(&format!("{options} --format json"), stdin);
    let json: Value = serde_json::from_str(&outcome.stdout).expect(&outcome.stderr);
    json["rows"].as_array().unwrap().clone()
}

#[track_caller]
fn refuses(options: &str, stdin: &str, status: i32, message: &str) {
    let outcome = trace(options, stdin);
    assert_eq!((outcome.status, &*outcome.stdout), (Some(status), ""), "{outcome:?}");
    assert!(outcome.stderr.contains(message), "{outcome:?}");
}

#[test]
fn tables() {
    let tables = [
        "--sample fib --to 11",
        "--sample gcd --by statement",
        "--sample swap --by statement --vars x,y,a,b --format md",
        "--sample matrix --by statement --vars i,m[1,2],j --from 63 --to 90 --format csv",
        "--sample closures --by statement --to 30",
        "--sample gcd --by statement --blanks 2 --from 14 --to 32",
    ];
    let tables = tables.map(|options| format!("$ {options}\n{}", trace(options, "").stdout));
    insta::assert_snapshot!(tables.join("\n"));
}

/// Other programs read this form. If it must change, its version goes up.
#[test]
fn json_of_version_1_stays_as_it_is() {
    let json = trace("--sample gcd --by statement --from 28 --format json", "").stdout;
    assert_eq!(json, include_str!("snapshots/trace-v1.json"));
}

#[test]
fn the_rows_hold_every_step_and_all_that_a_run_prints() {
    for sample in SAMPLES.iter().map(|sample| sample.name()) {
        for optimise in ["", "-O"] {
            let program = format!("--sample {sample} {optimise} --max-steps 1500");
            let run: Vec<_> = ["run"].into_iter().chain(program.split_whitespace()).collect();
            let printed = quadrille(&run, "").stdout;
            for by in ["quad", "statement"] {
                let rows = rows(&format!("{program} --by {by}"), "");
                let output: String = rows.iter().flat_map(|row| row["output"].as_str()).collect();
                assert_eq!(output, printed, "{program} --by {by}");
                assert!(by != "quad" || rows.iter().zip(1..).all(|(row, n)| row["step"] == n));
            }
        }
    }
}

#[test]
fn from_and_to_cut_a_piece_of_the_whole() {
    assert_eq!(rows("--sample fib --from 20 --to 30", ""), rows("--sample fib", "")[19..30]);
    assert_eq!(rows("--sample fib --from 130", "").len(), 1);
    refuses("--sample fib --from 131", "", 2, "never reaches step 131: it stops after step 130");
    refuses("--sample fib --from 50 --max-steps 9", "", 4, "it stops after step 9");
    refuses("- --lang slp --from 50", FAILS, 3, "never reaches step 50");
    refuses("--sample fib --from 5 --to 4", "", 2, "--to 4 is before --from 5");
}

#[test]
fn it_stops_at_ten_thousand_rows_unless_told() {
    let text = trace("- --lang slp", ENDLESS);
    assert!(text.stdout.lines().last().unwrap().contains("10,000 rows: --from 10001"));
    let csv = trace("- --lang slp --format csv", ENDLESS);
    assert_eq!((csv.status, csv.stdout.lines().count()), (Some(0), 10_001));
    assert!(csv.stderr.contains("10,000 rows"));
    assert_eq!(rows("- --lang slp --to 10005", ENDLESS).len(), 10_005);
}

#[test]
fn an_unknown_variable_gets_a_suggestion() {
    refuses("--sample gcd --vars a,cals", "", 2, "no variable `cals`: did you mean `calls`?");
    refuses("--sample matrix --vars m[9,9]", "", 2, "no variable `m[9,9]`");
}

#[test]
fn a_run_time_error_ends_the_table() {
    for format in ["text", "md", "csv", "json", "html"] {
        let outcome = trace(&format!("- --lang slp --format {format}"), FAILS);
        assert_eq!(outcome.status, Some(3));
        assert!(outcome.stdout.contains("Run-time error at step"), "{outcome:?}");
    }
    assert_eq!(rows("- --lang slp", FAILS).last().unwrap()["line"], 3);
    assert_eq!(trace("--sample fib --max-steps 5", "").status, Some(4));
    assert_eq!(trace("- --lang slp --max-memory 4K", ENDLESS).status, Some(3));
}

#[test]
fn it_reads_input_and_writes_a_file_whole_or_not_at_all() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name| folder.path().join(name);
    fs::write(path("p.ferlu"), "programa p; variables int : x; principal() { lee(x); }").unwrap();
    fs::write(path("in"), "41\n").unwrap();
    let trace = |args: &[&str]| {
        quadrille_in(folder.path(), &[&["trace", "p.ferlu"], args].concat(), "77\n")
    };
    assert!(trace(&[]).stdout.contains("x = 77"));
    assert_eq!(trace(&["--input", "in", "-o", "t.csv"]).status, Some(0));
    assert_eq!(trace(&["--from", "99", "-o", "t.csv"]).status, Some(2));
    assert!(fs::read_to_string(path("t.csv")).unwrap().contains(",x = 41,"));
    for input in ["p.ferlu", "in"] {
        assert!(trace(&["--input", "in", "-o", input]).stderr.contains("is an input"));
    }
}

#[test]
fn a_programs_text_stays_text() {
    let table = |options| trace(&format!("- --lang ferlu --format {options}"), MARKUP).stdout;
    assert!(table("csv").contains(",'= 1 _ x,") && !table("csv").contains(",="));
    assert!(table("md").contains(r"&gt;\|\*a\*"));
    assert!(!table("md").contains("<img") && !table("html").contains("<img"));
}

#[test]
fn an_answer_is_nowhere_in_its_exercise() {
    let ferlu = "programa p; variables int : a, b, v[9000]; float : f; principal() {
        a = 1234 * 3; b = a; f = b; v[a] = b + 4000; escribe(a, v[b]); b = a / (b - a); }";
    let flecha = "def xs = Cons (1234 * 3) (Cons (1234 * 3 + 4000) Nil)
        def main = case xs | Cons x rest -> unsafePrintInt x";
    let slp = "{ int a = 3702; int b = a; int c = 7702; print b; }";
    for (lang, program) in [("ferlu", ferlu), ("flecha", flecha), ("slp", slp)] {
        for shape in ["--by quad", "--by statement", "-O"] {
            for format in ["text", "md", "csv", "json", "html"] {
                let options = format!("- --lang {lang} {shape} --format {format} --blanks 99");
                let sheet = trace(&options, program).stdout;
                let key = trace(&format!("{options} --answers"), program).stdout;
                for answer in ["3702", "7702"] {
                    let is_asked = key.contains(&format!(") {answer}"));
                    assert!(is_asked || shape == "-O", "{options}\n{key}");
                    assert!(!is_asked || !sheet.contains(answer), "{options}\n{sheet}");
                }
            }
        }
    }
}

#[test]
fn an_exercise_can_be_in_spanish() {
    let page = trace("--sample gcd --blanks 2 --locale es --format html", "").stdout;
    assert!(page.contains("<html lang=\"es\">"), "{page}");
    let sheet = trace("--sample fib --to 10 --blanks 1 --locale es", "").stdout;
    for words in ["Llena los", "cuádruplo", "n en fib (marco 0)", "tras el paso 10."] {
        assert!(sheet.contains(words), "{sheet}");
    }
    assert_eq!(rows("--sample fib --locale es", ""), rows("--sample fib", ""));
    let failed = trace("--lang slp - --locale es", FAILS).stdout;
    assert!(failed.contains("división entre cero: 7 / 0"), "{failed}");
}

#[test]
fn the_key_fits_the_sheet_of_its_seed() {
    let sheet = |more| trace(&format!("--sample matrix --format csv --blanks 3 {more}"), "").stdout;
    let blanks = |sheet: String| {
        ["(1) ", "(2) ", "(3) "].map(|mark| sheet.lines().position(|row| row.contains(mark)))
    };
    assert_eq!(sheet("--seed 1").matches("____").count(), 3);
    assert_eq!(blanks(sheet("--seed 1")), blanks(sheet("--seed 1 --answers")));
    assert_ne!(blanks(sheet("--seed 1")), blanks(sheet("--seed 2")));
    refuses("--sample fib --to 1 --blanks 1", "", 2, "no value that could be a blank");
}

/// The peak memory of a trace, in KiB, once it has written so many rows.
#[cfg(target_os = "linux")]
fn peak_memory(format: &str, rows: usize) -> u64 {
    use std::io::{BufRead, BufReader};
    let program = tempfile::NamedTempFile::new().unwrap();
    let text = "programa p; variables int : i;
        principal() { mientras (i >= 0) hacer { i = i + 1; escribe(i); } }";
    fs::write(&program, text).unwrap();
    let mut child = std::process::Command::new(support::BINARY)
        .args(["trace", "--lang", "ferlu", "--to", "99999999", "--format", format])
        .arg(program.path())
        .stdout(std::process::Stdio::piped())
        .spawn()
        .unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
    assert!(lines.nth(rows).is_some());
    let status = fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
    drop(lines);
    assert!(child.wait().unwrap().success(), "a closed pipe is no error");
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).unwrap();
    peak.trim_end_matches("kB").trim().parse().unwrap()
}

#[test]
#[cfg(target_os = "linux")]
fn rows_are_not_kept() {
    for format in ["text", "csv", "json"] {
        assert!(peak_memory(format, 30_000) < peak_memory(format, 1000) + 2048, "{format}");
    }
}

#[test]
fn the_page_steps_both_ways_in_a_browser() {
    // The browser lays the page out at every key, so the long runs are taken near their ends.
    for (sample, from) in [("fib", 105), ("swap", 1), ("closures", 185)] {
        let options = format!("--sample {sample} --from {from}");
        let (rows, page) =
            (rows(&options, ""), trace(&format!("{options} --format html"), "").stdout);
        assert!(!["src=", "href=", "url(", "@import"].iter().any(|link| page.contains(link)));
        let [right, left] = ["ArrowRight", "ArrowLeft"].map(|key| vec![key; rows.len()]);
        let keys = [vec!["ArrowLeft"], right, left, vec!["End", "ArrowRight", "Home"]].concat();
        let Some(mut seen) = browse(&page, &keys) else { return };
        // Which arrows are in sight depends on how the panes have scrolled, so only this is asked.
        let arrows = seen.iter_mut().map(|moment| moment["arrows"].take());
        let has_arrows = arrows.filter(|count| *count != 0).count() > 0;
        assert_eq!(has_arrows, ["swap", "closures"].contains(&sample));

        let mut output = seen[0]["output"].as_str().unwrap().to_owned();
        for (index, row) in rows.iter().enumerate() {
            // As in the debugger, the mark is on the quad that runs next.
            let moment = &seen[index];
            assert_eq!(moment["output"], output);
            output += row["output"].as_str().unwrap();
            assert_eq!(moment["line"], row["line"].to_string());
            assert_eq!(moment["quad"], row["quad"].to_string());
            assert_eq!(seen[index], seen[2 * rows.len() - index], "{sample}, going back");
        }
        let [last, first] = [rows.len(), 0].map(|index| seen[index].clone());
        assert_ne!(first["globals"], last["globals"]);
        assert_eq!(last["output"], output);
        assert_eq!(seen[2 * rows.len() + 1..], [last.clone(), last, first]);
        assert_eq!(seen.iter().any(|moment| moment["heap"] != ""), sample == "closures");
    }
}

#[test]
fn the_page_shows_addresses_constants_and_both_stacks_in_a_browser() {
    let page = trace("--sample fib --from 21 --to 22 --format html", "").stdout;
    let Some(seen) = browse(&page, &["Home"]) else { return };
    let has =
        |pane: &str, text| assert!(seen[0][pane].as_str().unwrap().contains(text), "{seen:?}");
    // `ERA` has opened a fourth frame, which is on the offset stack alone.
    has("stacks", "functionfibfibfibreturns to2299Offset stackint0123temp int051015");
    has("frames", "Frame 1: fib (waits at line 12)int150001n4temp int210005t03");
    has("constants", "int300035");
    has("quads", "6-n1t0150003000121000");
    has("says", "t0 gets n - 1 = 3 - 1 = 2");
}

#[test]
fn the_page_shows_markup_as_text_in_a_browser() {
    let page = trace("- --lang ferlu --format html", MARKUP).stdout;
    let Some(seen) = browse(&page, &["End"]) else { return };
    assert!(seen[0]["output"].as_str().unwrap().contains("</script><img src=x"));
    assert_eq!(seen[0]["images"], 0);
}
