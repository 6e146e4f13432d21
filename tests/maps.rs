//! A teacher's own memory map.

mod support;

use support::{Outcome, quadrille, quadrille_in};

const MAP: &str =
    "[global]\nint = [1000, 1001]\n\n[local]\nint = [500, 599]\ntemp_int = [7000, 7999]\n";

/// Runs a command beside a file `m.toml` that holds `map`.
fn with_map(map: &str, args: &[&str], stdin: &str) -> Outcome {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("m.toml"), map).unwrap();
    quadrille_in(folder.path(), &[args, &["--map", "m.toml"]].concat(), stdin)
}

#[test]
fn every_view_uses_its_addresses_and_the_rest_go_after() {
    let symbols = with_map(MAP, &["emit", "symbols", "--sample", "fib"], "").stdout;
    assert!(symbols.contains(" 1000  x") && symbols.contains(" 500  n"), "{symbols}");
    assert!(with_map(MAP, &[], "integer k = 3;\n:vars\n").stdout.contains("1000"));
    let whole = with_map(MAP, &["emit", "map", "--format", "toml"], "").stdout;
    assert!(whole.contains("[global]\nint = [1000, 1001]\nfloat = [8000, 9999]\n"), "{whole}");
    assert_eq!(with_map(&whole, &["emit", "map", "--format", "toml"], "").stdout, whole);
}

#[test]
fn a_map_near_the_last_address_is_judged_whole() {
    let write = |map: &str| with_map(map, &["emit", "map", "--format", "toml"], "");
    let whole = write("[local]\nint = [15000, 2147411947]\n").stdout;
    assert!(whole.contains("\ndynamic = [2147466948, 2147469947]\n"), "{whole}");
    let again = write(&whole);
    assert_eq!((again.stdout, again.stderr), (whole, String::new()));
}

#[test]
fn programs_run_the_same_under_it() {
    let map = MAP.replace("1001", "1999");
    for sample in quadrille::class::SAMPLES {
        let run = ["run", "--sample", sample.name()];
        let got = with_map(&map, &run, "3 4 5\n");
        assert_eq!((got.status, got.stdout), (Some(0), quadrille(&run, "3 4 5\n").stdout));
    }
}

#[test]
fn a_full_partition_points_at_the_program_and_at_the_map() {
    let got = with_map(
        MAP,
        &["check", "--lang", "slp", "--message-format", "short", "-"],
        "{ int a;\nint b;\nint c; }",
    );
    assert_eq!(got.status, Some(1));
    let wanted = "<stdin>:3:5: error: the global int partition is full: it has room for 2 cells, by line 2 of the map";
    assert!(got.stderr.contains(wanted), "{}", got.stderr);
}

#[test]
fn each_mistake_has_its_line() {
    let map = "[global]\nint = [0, 99]\nfloat = [99, 200]\ninteger = [300, 400]\nchar = [9, 3]\nbool = 7\ntemp_int = [-1, 5]\n[heap]\n";
    let check = |map| with_map(map, &["emit", "map", "--message-format", "short"], "");
    let all = [map, "[global]\nint = [0, 9", "", "version = 2", "[local]\nint = [0, 2147483647]"]
        .map(check);
    assert!(all.iter().all(|got| got.status == Some(2)));
    insta::assert_snapshot!(all.map(|got| got.stderr).concat());
}

#[test]
fn the_picture_keeps_names_as_text() {
    let svg = quadrille(
        &["emit", "map", "--format", "svg", "--lang", "ferlu", "-"],
        "programa p; variables char: c; principal() { c = 'k'; }",
    )
    .stdout;
    assert!(
        svg.starts_with("<svg") && svg.contains("&lt;stdin&gt;") && svg.contains("&#39;k&#39;"),
        "{svg}"
    );
}

/// A map as a course draws it. Its numbers have seven digits, so that no value is taken for one.
const COURSE: &str = "first_quad = 500000\nfirst_temp = 600000
[global]\nint = [7001000, 7001999]\nfloat = [7002000, 7002999]\nchar = [7003000, 7003999]
[local]\nint = [7004000, 7004999]\nfloat = [7005000, 7005999]\nchar = [7006000, 7006999]
[temp]\nint = [7007000, 7007999]\nfloat = [7008000, 7008999]\nbool = [7009000, 7009999]
pointer = [7010000, 7010999]
[constant]\nint = [7011000, 7011999]\nfloat = [7012000, 7012999]\nstring = [7013000, 7013999]\n";

const DEBUGGING: &str = "stepi 12\nexplain\nmap\ndisassemble\ninfo frame\nbacktrace\nbreak *0
stepi\nexplain\nstepi\nexplain\nstepi\nexplain\n";

const VIEWS: &[&str] = &[
    "emit quads",
    "emit quads -O",
    "emit quads -O --diff",
    "emit symbols",
    "emit map",
    "emit map --format svg",
    "emit cfg --live",
    "emit x86",
    "debug",
    "translate --format text --addresses",
    "translate --format json",
    "exercise addresses --answers",
    "exercise jumps --answers",
    "trace --to 40",
    "trace --to 40 --format json",
    "handout --step 12 --all-cells --show source,quads,globals,frames,constants,stacks --format text",
];

/// What is wrong with the addresses, quads and temporaries that `text` shows under [`COURSE`].
fn strays(text: &str) -> Vec<String> {
    let words: Vec<_> =
        text.split(|c: char| !c.is_alphanumeric()).filter(|w| !w.is_empty()).collect();
    let is_stray = |pair: &&[&str]| {
        let stem = pair[1].trim_end_matches(|c: char| c.is_ascii_digit());
        match (pair[0], stem, pair[1][stem.len()..].parse::<u32>()) {
            (_, "t" | "tf" | "tb" | "tp", Ok(number)) => number < 600_000,
            (_, "L", Ok(number)) | ("quad", "", Ok(number)) => number < 500_000,
            // Past the map's end, or the first local, temporary or constant of the default map.
            (_, "", Ok(number)) => matches!(number, 7_014_000..8_000_000 | 15000 | 21000 | 30001),
            _ => false,
        }
    };
    words.windows(2).filter(is_stray).map(|pair| pair.join(" ")).collect()
}

#[test]
fn every_view_of_a_sample_that_fits_a_course_map_keeps_to_it() {
    let mut fitting = 0;
    for sample in quadrille::class::SAMPLES {
        let show = |view: &str, stdin| {
            let args: Vec<_> = view.split(' ').chain(["--sample", sample.name()]).collect();
            with_map(COURSE, &args, stdin)
        };
        let listing = show("emit quads", "");
        // Stack code has a map of its own.
        if !listing.stderr.is_empty() || listing.stdout.contains(".map default") {
            continue;
        }
        fitting += 1;
        for &view in VIEWS {
            let got = show(view, if view == "debug" { DEBUGGING } else { "" });
            let shown = (got.stdout + &got.stderr).replace(".quad", "");
            assert!(!shown.contains("Usage:"), "{view}: {shown}");
            // The comments of a source, and so its lines, may speak of the default map.
            let mut strays = strays(&shown);
            strays.retain(|stray| !sample.file().text().contains(stray.split(' ').nth(1).unwrap()));
            assert_eq!(strays, [""; 0], "{view} of {}", sample.name());
        }
    }
    assert!(fitting >= 8, "only {fitting} samples fit");
}

const ARRAYS: &str = "programa p; variables int: i, v[3];
funcion int f(int: n); { regresa(v[n] + 1); }
principal() { i = 1; v[i] = i + 2; escribe(\"is\", f(i)); }";

fn quads_of(listing: &str) -> Vec<String> {
    let lines = listing.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" "));
    lines.filter(|line| !line.starts_with('#') && !line.is_empty()).collect()
}

#[test]
fn temporaries_pointers_and_texts_have_the_courses_addresses() {
    let map =
        "first_quad = 1\nfirst_temp = 1\n[global]\nint = [1000, 1999]\n[local]\nint = [4000, 4999]
[temp]\nint = [7000, 7999]\npointer = [10000, 10999]
[constant]\nint = [11000, 11999]\nstring = [13000, 13999]";
    let got = with_map(map, &["emit", "quads", "--lang", "ferlu", "-"], ARRAYS);
    assert_eq!(got.stderr, "");
    insta::assert_snapshot!(quads_of(&got.stdout).join("\n"));
    let script =
        "break *0\nbreak *4\ncontinue\nprint tp1\nprint @10000\nup\nprint t1\nprint @7000\n";
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("m.toml"), map).unwrap();
    std::fs::write(folder.path().join("p.ferlu"), ARRAYS).unwrap();
    let got = quadrille_in(folder.path(), &["debug", "--map", "m.toml", "p.ferlu"], script);
    assert!(got.stderr.contains("the quads go from *1 to *"), "{}", got.stderr);
    for wanted in ["quad 4 (+ (tp1) 1 t1)", "tp1 = 1002", "@10000 = 1002", "t1 = 3", "@7000 = 3"] {
        assert!(got.stdout.contains(wanted), "{wanted}: {}", got.stdout);
    }
}

#[test]
fn a_listing_reads_back_with_its_map_and_under_any_other() {
    let map = COURSE.replace("[temp]", "[temp]\nchar = [100, 199]\nstring = [200, 299]");
    for sample in quadrille::class::SAMPLES {
        let listing = with_map(&map, &["emit", "quads", "--sample", sample.name()], "").stdout;
        let again = quadrille(&["emit", "quads", "--lang", "quad", "-"], &listing);
        assert_eq!((quads_of(&again.stdout), &*again.stderr), (quads_of(&listing), ""));
    }
    let listing = with_map(&map, &["emit", "quads", "--lang", "ferlu", "-"], ARRAYS).stdout;
    for other in ["classic", "patito"] {
        let moved = quadrille(&["emit", "quads", "--lang", "quad", "--map", other, "-"], &listing);
        let ran = quadrille(&["run", "--lang", "quad", "-"], moved.stdout);
        assert_eq!(ran.stdout, "\"is\"\n4\n---End---\n", "{}", ran.stderr);
    }
}

#[test]
fn quads_by_hand_count_as_the_map_does() {
    let map =
        "first_quad = 1\nfirst_temp = 1\n[temp]\nint = [5000, 5999]\n[constant]\nint = [0, 9]";
    let run = |quads| with_map(map, &["run", "--lang", "quad", "-"], quads).stdout;
    assert_eq!(run("GOTO 3\nwrite 1\n= 2 t1\nwrite @5000"), "2\n");
    assert_eq!(run("= 2 t0\n= 3 t1\nwrite t0"), "2\n");
    // One address is two cells: the function's, and the main program's.
    let both = ".function f\n= 1 @5000\nwrite ::t1\nENDFUNC\n.main\n= 2 @5000\nERA f\nGOSUB f";
    assert_eq!(run(both), "2\n");
    let listing = with_map(map, &["emit", "quads", "--lang", "quad", "-"], both).stdout;
    assert_eq!(quadrille(&["run", "--lang", "quad", "-"], listing).stdout, "2\n");
}

#[test]
fn two_maps_are_built_in_unless_a_file_has_their_name() {
    let firsts = |got: Outcome| -> Vec<u32> {
        let lines = got.stdout.lines();
        lines.filter_map(|line| line.split_whitespace().nth(1)?.parse().ok()).collect()
    };
    let shown = |name| firsts(quadrille(&["emit", "map", "--map", name], ""));
    assert_eq!(shown("patito"), [1, 2, 3, 4, 5, 6, 7, 8, 9, 10].map(|k| k * 1000));
    assert_eq!(shown("littleduck"), [1, 2, 3, 7, 8, 9, 12, 13, 14, 17, 18, 19].map(|k| k * 1000));
    let file = quadrille(&["emit", "map", "--map", "patito", "--format", "toml"], "").stdout;
    assert_eq!(firsts(with_map(&file, &["emit", "map"], "")), shown("patito"));

    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("patito"), "[global]\nint = [7, 8]").unwrap();
    assert_eq!(firsts(quadrille_in(folder.path(), &["emit", "map", "--map", "patito"], "")), [7]);
}

#[test]
fn using_a_partition_that_is_left_out_is_one_warning() {
    let short = ["--map", "patito", "--message-format", "short"];
    let source = "{ int a = 0;\nbool b; bool c; b = a < 1; }";
    let got = quadrille(&[&["emit", "map", "--lang", "slp", "-"][..], &short].concat(), source);
    let wanted = "<stdin>:2:6: warning: the map has no global bool partition, so these cells go after its end, from";
    assert_eq!(got.stderr.matches("the map has no").count(), 1, "{}", got.stderr);
    assert!(got.status == Some(0) && got.stderr.contains(wanted), "{}", got.stderr);
    assert_eq!(got.stdout.matches("bool").count(), 2, "{}", got.stdout);
    let prompt = quadrille(&short, "bool p = 1 < 2;\nbool q = p;\n");
    assert_eq!((prompt.stdout + &prompt.stderr).matches("no global bool").count(), 1);
    let classic = quadrille(&["check", "--lang", "slp", "--map", "classic", "-"], source);
    assert!(!classic.stderr.contains("the map has no"));
}

#[test]
fn each_mistake_in_a_course_map_has_its_line() {
    let map = "first_quad = -1\nfirst_tmp = 1\n[temp]\nint = [0, 9]\npointer = [9, 19]\nref = [20, 29]
first_temp = 1\n[local]\ntemp_int = [30, 39]\ntemp_bool = [40, 49]\n[global]\ntemp_bool = [40, 49]\n[pointer]";
    let got = with_map(map, &["emit", "map", "--message-format", "short"], "");
    assert_eq!(got.status, Some(2));
    insta::assert_snapshot!(got.stderr);
}
