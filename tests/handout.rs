//! `quadrille handout`, and the screen's key for it.

mod support;

use std::fs;

use support::{Outcome, quadrille, quadrille_in};

const FORMATS: [&str; 4] = ["text", "md", "svg", "html"];

/// Runs `quadrille handout` with `args`, on `program` if they name `-`.
fn handout(args: &str, program: &str) -> Outcome {
    quadrille(&Vec::from_iter(["handout"].into_iter().chain(args.split(' '))), program)
}

fn sheet(args: &str, program: &str) -> String {
    let got = handout(args, program);
    assert_eq!(got.status, Some(0), "{args}: {}", got.stderr);
    got.stdout
}

/// Checks that `text` has these rows in this order, whatever their spacing.
#[track_caller]
fn assert_rows(text: &str, rows: &[&str]) {
    let mut lines = text.lines().map(|line| Vec::from_iter(line.split_whitespace()).join(" "));
    for row in rows {
        assert!(lines.any(|line| line.contains(row)), "no `{row}` in\n{text}");
    }
}

fn ferlu(variables: &str, body: &str) -> String {
    format!("programa p;\nvariables {variables};\nprincipal() {{\n{body}\n}}\n")
}

#[test]
fn a_line_and_its_step_give_the_same_frames_and_stacks() {
    let text = sheet("--sample fib --at 12:3", "");
    assert_eq!(text, sheet("--sample fib --step 19", ""));
    assert_rows(&text, &["before line 12 (step 19)", "> 12", "int 0 x 5"]);
    assert_rows(&text, &["Frame 0: fib (waits at line 12)", "n 5", "n 4", "(running)", "n 3"]);
    assert_rows(&text, &["Context stack", "2 fib quad 9 top", "Offset stack", "2 2 10 2 top"]);
    let opened = sheet("--sample fib --step 20", "");
    assert_rows(
        &opened,
        &["Frame 3: fib (opened, not yet called)", "2 fib quad 9 top", "3 15 3 top"],
    );
}

#[test]
fn references_pointers_objects_and_closures_get_arrows() {
    for (moment, row, arrows) in [
        ("swap --at 8", "15002 kept 1", 0),
        ("swap --at 14", "50001 b →1 → y: 2", 2),
        ("matrix --at 13", "t2 6 → m[1,2]: 12", 1),
        ("objects --step 12", "this →1 → fund.balance", 1),
        ("closures --at 15", "add10 →19 <closure adder, n = 10>", 11),
    ] {
        assert_rows(&sheet(&format!("--sample {moment}"), ""), &[row]);
        let picture = sheet(&format!("--sample {moment} --format svg"), "");
        assert_eq!(picture.matches(r#"class="arrow""#).count(), arrows, "{moment}");
    }
}

#[test]
fn every_sample_has_a_sheet_at_its_start_and_on_its_way() {
    for sample in quadrille::class::SAMPLES {
        for options in ["--step 0 --format md", "--step 3 -O --format svg", "--step 7 --blanks 99"]
        {
            let text = sheet(&format!("--sample {} {options}", sample.name()), "");
            assert!(text.contains("Global segment") && text.contains("Output"), "{text}");
        }
    }
}

#[test]
fn a_moment_that_never_comes_says_how_far_the_run_got() {
    let fails = ferlu("int : k", "k = 1 / k;\nescribe(k);");
    let spins = ferlu("int : k", "mientras (k < 1) hacer { k = 0; }\nescribe(k);");
    for (args, program, status, said) in [
        ("--sample fib --at 10:99", "", 2, "reached 8 times, not 99: the run ends at step 130"),
        ("--sample fib --step 131", "", 2, "step 131 is never reached: the run ends at step 130"),
        ("--sample fib --at 11", "", 2, "line 11 is never reached"),
        ("--sample fib --at 99", "", 2, "no code at or after line 99"),
        ("--sample fib --at 9:0", "", 2, "LINE:HIT"),
        ("--sample fib --answers", "", 2, "--blanks"),
        ("- --at 5", &fails, 3, "the run fails at step 1, on line 4"),
        ("- --at 5 --max-steps 50", &spins, 4, "stopped at step 50, on line 4"),
        ("-", &spins, 4, "stopped at step 100000000"),
    ] {
        let got = handout(args, program);
        assert_eq!((got.status, got.stdout.as_str()), (Some(status), ""), "{args}");
        assert!(got.stderr.contains(said), "{args}: {}", got.stderr);
    }
    assert_rows(&sheet("-", &fails), &["at its run-time error, on line 4", "Error:"]);
}

#[test]
fn deep_recursion_and_large_arrays_and_heaps_fold() {
    let deep =
        "program { integer down(integer n) {\nreturn down(n + 1); } void main() { down(1); } }";
    let wide = ferlu("int : a[90000], k", "k = 700; a[k] = 123 * 37;");
    let long =
        "def up n = if n == 0 then Nil else Cons n (up (n - 1))\ndef xs = up 9000\ndef main = xs";
    for (args, program, rows) in [
        ("--lang tds --at 2:50000", deep, &["… 49985 more frames …", "n 50000"][..]),
        ("--lang ferlu", &wide, &["… 688 more cells …", "a[700] 4551", "a[89999]", "k 700"]),
        ("--lang flecha", long, &["Heap (", "more cells …"]),
    ] {
        let text = sheet(&format!("- {args}"), program);
        assert_rows(&text, rows);
        assert!(text.lines().count() < 250, "{text}");
    }
    let page = sheet("- --lang tds --at 2:50000 --format html", deep);
    assert_eq!(page.matches(">Frame ").count(), 16);
}

#[test]
fn an_answer_is_in_the_key_and_nowhere_in_the_exercise() {
    // The answer is also in a temporary, behind a pointer or a reference, and in the output.
    let array = ferlu("int : a[1]", "a[0] = 1234 * 71;\nescribe(a[0]);");
    let reference = "{ void f(var int r) {\nprint r;\nprint r; } int x = 1234 * 71; f(x); }";
    let closure =
        "def keep n = \\ x -> n\ndef k = keep (1234 * 71)\ndef main = unsafePrintInt (k 0)";
    for (args, program) in
        [("--lang ferlu", &*array), ("--lang slp --at 3", reference), ("--lang flecha", closure)]
    {
        for format in FORMATS {
            let blanks = if args.ends_with("flecha") { 99 } else { 1 };
            let args = format!("- {args} --format {format} --blanks {blanks}");
            let exercise = sheet(&args, program);
            assert!(exercise.contains("(1) ") && !exercise.contains("87614"), "{exercise}");
            assert!(sheet(&format!("{args} --answers"), program).contains(") 87614"), "{args}");
        }
    }
}

#[test]
fn the_seed_picks_the_blanks_and_the_key_has_the_same() {
    let blanks = |options: &str| {
        let args = format!("--sample matrix --at 14 --show globals --blanks 2 {options}");
        let (text, mut places) = (sheet(&args, ""), Vec::new());
        for (row, line) in text.lines().skip_while(|&line| line != "Global segment").enumerate() {
            let numbers = line.split_whitespace().enumerate().filter(|(_, it)| it.starts_with('('));
            places.extend(numbers.map(|(column, _)| (row, column)));
        }
        places
    };
    assert_eq!(blanks("--seed 1").len(), 2);
    assert_eq!(blanks("--seed 1"), blanks("--seed 1 --answers"));
    assert_ne!(blanks("--seed 1"), blanks("--seed 2"));
    assert_rows(&sheet("--sample swap --at 14 --blanks 9", ""), &["only 3 of the 9 blanks"]);
}

#[test]
fn a_programs_text_stays_text() {
    let program = "-- </svg><b>&```\u{1b}[2J\ndef c = '|'\ndef main = unsafePrintChar '<'";
    let [text, markdown, svg, html] = FORMATS.map(|f| {
        let title = "</title><b>\u{1b}[2J";
        sheet(&format!("- --lang flecha --format {f} --title {title}"), program)
    });
    assert!(![&text, &markdown, &svg, &html].iter().any(|sheet| sheet.contains('\u{1b}')));
    assert_rows(&markdown, &["````text", "<b>", "````", r"| Char | '\|' |"]);
    for markup in [svg, html] {
        assert!(markup.contains("&lt;/svg&gt;&lt;b&gt;&amp;") && !markup.contains("<b>"));
    }
}

#[test]
fn a_file_is_written_whole_and_never_over_an_input() {
    let folder = tempfile::tempdir().unwrap();
    let program = ferlu("int : k", "lee(k);");
    let files = [
        ("p.ferlu", &*program),
        ("in", "42\n"),
        ("m.toml", "[global]\nint = [0, 9]\n"),
        ("o.md", "old"),
    ];
    files.iter().for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
    let run = |more: &[&str]| {
        let args = ["handout", "p.ferlu", "--input", "in", "--map", "m.toml"];
        quadrille_in(folder.path(), &[&args, more].concat(), "").status
    };
    let read = |name: &str| fs::read_to_string(folder.path().join(name)).unwrap();
    for (name, text) in files {
        let step = if name == "o.md" { "99" } else { "1" };
        assert_eq!((run(&["--step", step, "-o", name]), read(name)), (Some(2), text.to_owned()));
    }
    assert_eq!(run(&["-o", "o.md"]), Some(0));
    assert_rows(&read("o.md"), &["# p.ferlu at its end", "| k | 42 |"]);
}

#[cfg(unix)]
#[test]
fn the_screens_key_saves_the_moment_beside_what_is_there() {
    let folder = tempfile::tempdir().unwrap();
    let read = |name: &str| fs::read_to_string(folder.path().join(name)).unwrap();
    fs::write(folder.path().join("handout-step-3.html"), "mine").unwrap();
    let args = ["debug", "--sample", "fib"];
    let mut terminal = support::terminal::Terminal::open_in(folder.path(), &args, 200, 24);
    terminal.expect("step 0");
    terminal.press("iii");
    terminal.expect("step 3");
    terminal.press("H");
    terminal.expect("handout-step-3-2.html");
    terminal.press("q");
    assert_eq!(terminal.finish(), 0);
    assert_eq!(read("handout-step-3.html"), "mine");
    assert_eq!(read("handout-step-3-2.html"), sheet("--sample fib --step 3 --format html", ""));
}

#[test]
fn a_browser_prints_each_piece_on_one_page() {
    let folder = tempfile::tempdir().unwrap();
    for (options, count) in [("lists", 2), ("lists --landscape", 1)] {
        let page = sheet(&format!("--format html --sample {options}"), "");
        fs::write(folder.path().join("sheet.html"), &page).unwrap();
        let printed = std::process::Command::new("chromium")
            .args(["--headless", "--no-sandbox", "--disable-background-networking"])
            .args(["--user-data-dir=profile", "--print-to-pdf=sheet.pdf"])
            .arg(folder.path().join("sheet.html"))
            .current_dir(folder.path())
            .output();
        if printed.is_err() {
            return eprintln!("skipped: there is no chromium");
        }
        let pdf = fs::read(folder.path().join("sheet.pdf")).unwrap();
        let pages = String::from_utf8_lossy(&pdf).matches("/Type /Page\n").count();
        assert_eq!((page.matches("<svg").count(), pages), (count, count), "{options}");
    }
}

#[test]
fn a_sheet_has_the_parts_that_are_chosen_and_no_others() {
    let parts = [
        ("source", "Source"),
        ("quads", "Quads"),
        ("globals", "Global segment"),
        ("frames", "Frame 2: fib"),
        ("segment", "Local segment"),
        ("constants", "Constant segment"),
        ("stacks", "Context stack"),
        ("heap", "Heap ("),
        ("output", "Output"),
        ("x86", "x86-64 frame"),
    ];
    for (chosen, _) in parts {
        for format in ["md", "svg --landscape"] {
            let text =
                sheet(&format!("--sample fib --at 12:3 --show {chosen} --format {format}"), "");
            for (part, title) in parts {
                assert_eq!(text.contains(title), part == chosen, "{title} in\n{text}");
            }
        }
    }
    let text = sheet("--sample fib --at 12:3 --show quads,segment,x86", "");
    assert_rows(&text, &["> 5 ERA fib _ _", "9 = fib _ t1 ← return", "2 fib 10 top"]);
    assert_rows(&text, &["Local segment", "2 2 15000 n 3", "1 5 21000 t0 3", "-4(%rbp) n 3"]);
    assert_rows(&sheet("--sample fib --at 12:3 --show stacks", ""), &["0 fib line 18"]);
}

#[test]
fn a_temporary_is_shown_once_it_has_been_written_even_with_zero() {
    let body = "desde i = 0 hasta 2 hacer {\nsi (i == 0) entonces { k = z * 7; }\n\
                si (i == 5) entonces { k = z - 0; }\n}";
    let program = ferlu("int : k, z", body);
    let text = sheet("- --show globals", &program);
    assert_rows(&text, &["t0 0", "t2 2", "tb2 false"]);
    assert!(!text.contains("t1"), "{text}");
    assert_rows(&sheet("- --show globals --all-cells", &program), &["t0 0", "t1 0"]);
    // Deeper calls have written their `t1` by now, but the one at the top has not.
    let frames = sheet("--sample fib --at 12:5 --show frames", "");
    assert!(!frames.split_once("(running)").unwrap().1.contains("t1"), "{frames}");
    let closures =
        |options| sheet(&format!("--sample closures --at 15 --show globals{options}"), "");
    assert!(!closures("").contains("@D_") && closures(" --all-cells").contains("@D_"));
}

#[test]
fn a_matrix_is_a_grid_that_keeps_the_cell_pointed_at() {
    assert_rows(&sheet("--sample matrix --at 13", ""), &["m 0 1 2", "4–6 [1,·] 10 11 12"]);
    let text = sheet("- --show globals", &ferlu("int : m[30, 40]", "m[17, 21] = 9;"));
    assert_rows(&text, &["4 … 21 … 35", "11 more rows", "[17,·] 0 0 0 0 0 … 9 … 0"]);
}

#[test]
fn only_an_exercise_asks_for_a_name() {
    for format in FORMATS {
        let args = format!("--sample fib --at 10 --title Quiz --format {format}");
        for (options, asks) in [("", false), (" --blank n", true), (" --blank n --answers", false)]
        {
            let text = sheet(&format!("{args}{options}"), "");
            assert_eq!(text.contains("Name: "), asks, "{text}");
            assert_rows(&text, &["Quiz", "before line 10"]);
        }
    }
}

#[test]
fn a_spanish_sheet_has_no_english_left() {
    let parts = "--show quads,globals,frames,constants,stacks,heap,output,x86 --locale es";
    let fails = ferlu("int : k, m[2, 2]", "k = 1 / k;");
    for (moment, program) in [
        ("--sample fib --at 12:3 --blanks 2", ""),
        ("--sample fib --step 20 -O", ""),
        ("--sample gcd --at 12 --show segment", ""),
        ("--sample swap --at 14 --blanks 99 --answers", ""),
        ("--sample closures --at 15", ""),
        ("-", &fails),
    ] {
        let text = sheet(&format!("{moment} {parts}"), program).to_lowercase();
        assert_rows(&text, &["cuádruplos", "dirección virtual"]);
        let english = "the quad line step frame stack segment address value name type more saved \
                       empty defined by top garbage slot code dynamic argument";
        let mut words = text.split(|c: char| !c.is_alphabetic());
        let found = words.find(|word| english.split_whitespace().any(|it| it == *word));
        assert_eq!(found, None, "{text}");
    }
}

/// The left, top, right and bottom of something in a picture.
type Bounds = [i32; 4];

fn attribute<'a>(element: &'a str, name: &str) -> &'a str {
    element.split_once(&format!(" {name}=\"")).unwrap().1.split('"').next().unwrap()
}

fn text_bounds(element: &str) -> Bounds {
    let [x, y] = ["x", "y"].map(|name| attribute(element, name).parse::<i32>().unwrap());
    let text = element.split(['>', '<']).nth(2).unwrap();
    let escapes = text.split('&').skip(1).map(|rest| rest.find(';').unwrap() + 1).sum::<usize>();
    [x, y - 9, x + 7 * (text.chars().count() - escapes) as i32, y + 2]
}

/// Each straight stretch of an arrow.
fn stretches(arrow: &str) -> Vec<Bounds> {
    let numbers = attribute(arrow, "d")[1..].split([' ', 'L']).map(|it| it.parse().unwrap());
    let numbers: Vec<i32> = numbers.collect();
    let ends = numbers.windows(4).step_by(2);
    ends.map(|p| [p[0].min(p[2]), p[1].min(p[3]), p[0].max(p[2]), p[1].max(p[3])]).collect()
}

/// How far `a` and `b` overlap, across and down. It is negative where they are apart.
fn overlap(a: Bounds, b: Bounds) -> [i32; 2] {
    [0, 1].map(|axis| a[axis + 2].min(b[axis + 2]) - a[axis].max(b[axis]))
}

#[test]
fn arrows_keep_clear_of_text_and_of_each_other_on_paper_and_on_a_slide() {
    let mut arrows_seen = 0;
    for moment in [
        "fib --at 10 --show source,segment,stacks",
        "swap --at 14 --show globals,segment",
        "matrix --at 14",
        "objects --step 12",
        "closures --at 15 --all-cells",
        "lists",
        "lists --step 300 --locale es",
    ] {
        for form in ["", " --landscape"] {
            let picture = sheet(&format!("--format svg --sample {moment}{form}"), "");
            let [width, height] =
                ["width", "height"].map(|name| attribute(&picture, name).parse::<i32>().unwrap());
            assert!(form.is_empty() || width * 9 == height * 16, "{moment}");
            let elements = |start| picture.lines().filter(move |line| line.starts_with(start));
            let texts: Vec<_> = elements("<text").map(text_bounds).collect();
            let arrows: Vec<_> = elements("<g").map(stretches).collect();
            assert!(
                texts.iter().all(|text| text[2] <= width && text[3] <= height),
                "{moment}{form}"
            );
            arrows_seen += arrows.len();
            for (at, arrow) in arrows.iter().enumerate() {
                for &stretch in arrow {
                    let meets = |&text: &Bounds| overlap(stretch, text).iter().all(|&by| by >= 0);
                    let follows = |&other: &Bounds| {
                        let [across, down] = overlap(stretch, other);
                        across.max(down) > 0 && across.min(down) > -3
                    };
                    assert!(!texts.iter().any(meets), "{moment}{form}: {stretch:?}");
                    assert!(
                        !arrows[..at].iter().flatten().any(follows),
                        "{moment}{form}: {stretch:?}"
                    );
                }
            }
        }
    }
    assert!(arrows_seen > 150, "{arrows_seen}");
}
