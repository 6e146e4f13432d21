//! The REPL on a pipe.

mod support;

use support::{quadrille, quadrille_in};

/// What a TDS session prints, which must have no errors.
fn answers(entries: impl AsRef<[u8]>) -> String {
    let got = quadrille(&[], entries);
    assert_eq!((got.status, &*got.stderr), (Some(0), ""));
    got.stdout
}

#[test]
fn a_pipe_gets_values_without_prompts_or_echo() {
    assert_eq!(answers("integer x = 6;\n\nx * 7\nx <\n  7"), "42 : integer\ntrue : bool\n");
    assert_eq!(answers(""), "");
    assert_eq!(answers("1\n:quit\n2\n"), "1 : integer\n");
}

#[test]
fn an_else_on_its_own_line_is_kept() {
    let start = "if (false) then {\n  print_int(1);\n}\n";
    for gap in ["", "\n", "// why\n", "/* {\n  why */\n"] {
        assert_eq!(
            answers(format!("{start}{gap}else\n{{ print_int(2); }}\n3")),
            "2\n3 : integer\n"
        );
        assert_eq!(answers(format!("{start}{gap}3")), "3 : integer\n");
    }
    let ferlu = ":lang ferlu\nsi (1 > 2) entonces { escribe(1); }\nsino { escribe(2); }";
    assert_eq!(answers(ferlu), "2\n");
}

#[test]
fn a_program_reads_the_next_lines() {
    assert_eq!(answers("integer x = get_int();\n41\nx + 1"), "42 : integer\n");
    // This line has been looked at already, in case it was an `else`.
    assert_eq!(answers("if (true) then { print_int(get_int()); }\n7\n8"), "7\n8 : integer\n");
    assert_eq!(quadrille(&[], "get_int()\n").status, Some(3));
}

#[test]
fn a_whole_program_is_one_entry() {
    for (lang, file) in [("tds", "samples/tds/gcd.tds"), ("ferlu", "samples/ferlu/objects.ferlu")] {
        let text = std::fs::read(format!("{}/{file}", support::ROOT)).unwrap();
        let expected = quadrille(&["run", file], "").stdout;
        assert_eq!(answers([format!(":lang {lang}\n").into_bytes(), text].concat()), expected);
    }
}

#[test]
fn a_pipe_is_decoded_as_a_file_is() {
    let text = "\u{feff}integer x = get_int(); // año\r\n6\r\nx\r\n";
    let wide: Vec<_> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [text.as_bytes(), &wide, b"// a\xf1o\rinteger x = 6;\rx\r"] {
        assert_eq!(answers(bytes), "6 : integer\n");
    }
    let got = quadrille(&[], b"\x7fELF\x02\x01\x01\0\0\0\0\0\0\0\0\0\n\x03\0>\0");
    assert_eq!((got.status, got.stderr.matches("binary file").count()), (Some(1), 1));
}

#[test]
fn the_status_is_that_of_the_last_entry_that_failed() {
    for (entries, status) in
        [("1 / 0\ny", 1), ("y\n:nonsense", 2), ("y\n1 / 0", 3), ("y\nwhile (true) { }", 4)]
    {
        let got = quadrille(&["--max-steps", "100"], format!("{entries}\n5\n"));
        assert_eq!((got.status, &*got.stdout), (Some(status), "5 : integer\n"), "{entries}");
    }
}

#[test]
fn an_unfinished_entry_is_an_error() {
    for entry in ["1 +", "void f() {\n", "/* never closed\n", "1 +\n:quit\n2"] {
        let got = quadrille(&[], entry);
        assert_eq!((got.status, &*got.stdout), (Some(1), ""), "{entry}");
        assert!(got.stderr.contains("entry 1"), "{}", got.stderr);
    }
}

#[test]
fn an_entry_that_fails_changes_nothing() {
    let got = quadrille(&[], "integer x = 1;\nx = 2; integer y = x / 0;\nx\nbool y = true;\ny");
    assert_eq!(got.stdout, "1 : integer\ntrue : bool\n");
}

#[test]
fn the_very_first_entry_can_be_taken_back() {
    for first in ["1 / 0", "1\n:undo", ":type 1", ":quads 1 + 2"] {
        assert!(quadrille(&[], format!("{first}\n5")).stdout.ends_with("5 : integer\n"), "{first}");
    }
}

#[test]
fn a_comment_is_no_entry() {
    assert_eq!(answers("integer x = 1;\nx = 2\n// oops\n:undo\nx"), "1 : integer\n");
}

#[test]
fn debug_takes_the_next_lines_until_quit() {
    let got = answers("integer x = 1;\n:debug x = x + 41\ncontinue\nprint x\nquit\nx");
    assert!(got.contains("42") && got.ends_with("\n1 : integer\n"), "{got}");
}

#[test]
fn debug_starts_before_the_entry_has_filled_its_temporaries() {
    let got = answers("integer x = 6;\nx = x * 7\n:debug\nprint @6000\nquit\n");
    assert!(got.contains("@6000 = 0\n"), "{got}");
}

#[test]
fn a_signature_names_the_type_behind_a_reference() {
    let got = answers(":lang slp\nvoid f(var int a, bool b) { if (b) a = a + 1; }\n:vars");
    assert!(got.contains("f(ref int, bool) : void"), "{got}");
}

#[test]
fn a_quad_says_its_string_once() {
    let got = answers(":lang flecha\n:quads \\ f -> f 1");
    assert_eq!(got.matches("is not a function").count(), 1, "{got}");
}

#[test]
fn save_overwrites_only_when_told_to() {
    let folder = tempfile::tempdir().unwrap();
    let run = |entries| quadrille_in(folder.path(), &[], entries);
    let got = run("integer x = get_int();\n6\n:save my work\nx = 7\n:save my work");
    assert!(got.status == Some(2) && got.stderr.contains("`:save! my work`"), "{got:?}");
    assert_eq!(run(":load my work\nx\nx = 8\n:save! my work").stdout, "6 : integer\n");
    assert_eq!(run(":load \"my work\"\nx").stdout, "8 : integer\n");
}

#[test]
fn a_long_entry_is_not_parsed_again_for_each_line() {
    let functions: String = (0..20_000).map(|i| format!("void f{i}() {{\n}}\n")).collect();
    let comment = "a line\n".repeat(20_000);
    let program = format!("/*\n{comment}*/\nprogram {{\n{functions}void main() {{ }}\n}}\n1");
    assert_eq!(answers(program), "1 : integer\n");
}

#[test]
fn temporaries_of_finished_entries_do_not_pile_up() {
    let map = |count| answers(format!("integer x = 0;\n{}:map", "x = x + 2 * x\n".repeat(count)));
    assert_eq!(map(200), map(1));
}

#[test]
fn a_program_in_another_language_gets_one_error() {
    for (sample, title) in [("objects", "FerLu"), ("lists", "Flecha"), ("ciclos", "Patito")] {
        let file = quadrille::class::Sample::find(sample).unwrap().file();
        let got = quadrille(&["--message-format", "short"], format!("{}:type 1 < 2", file.text()));
        assert_eq!(got.stderr.matches("error").count(), 1, "{}", got.stderr);
        assert!(got.stderr.contains(&format!("this is {title}, not TDS")));
        assert!(got.stdout.contains("bool"));
    }
}

#[test]
fn a_failed_entry_leaves_the_input_that_was_waiting() {
    let got = quadrille(&[], "get_int()\n1 2 x\n4/0\nget_int()\nget_int()\nget_int()\n9\n");
    assert_eq!(got.stdout, "1 : integer\n2 : integer\n9 : integer\n");
}

#[test]
fn the_body_of_a_broken_head_does_not_run_by_itself() {
    for (lang, entries) in [
        ("tds", "integer x = 1;\nvoid f(n)\n{\nx = 55;\n}\nx"),
        ("tds", "integer x = 1;\nif (x y)\n// why\nthen {\nx = 55;\n}\nx"),
        ("slp", "int x = 1;\nif (x y)\nx = 55;\nx"),
        ("ferlu", "int : x;\nx = 1;\nfuncion void f(n);\nvariables int : x;\n{\nx = 55;\n}\nx"),
        ("patito", "var x: int;\nx = 1;\nvoid f(n)\n[ x = 55; ]\nx"),
    ] {
        let got = quadrille(&["--lang", lang], entries);
        assert!(got.stdout.starts_with("1 : int"), "{lang}: {}", got.stdout);
    }
}

#[test]
fn a_failed_entry_leaves_the_spelling_as_it_was() {
    for failure in
        ["Int y = 1/0;", "Int y = z;", "Int y = 1;\n:undo", ":type True", ":quads Int y = 1;"]
    {
        let got = quadrille(&[], format!("bool x = true;\n{failure}\n:vars"));
        assert!(got.stdout.ends_with("x : bool at 45000 = true\n"), "{failure}: {}", got.stdout);
    }
}

#[test]
fn a_bare_array_or_object_prints() {
    let start =
        ":lang ferlu\nClase Bag; { atributos int : items[2]; };\nBag : b;\nb.items[1] = 7\n";
    for (entry, answer) in [
        ("int : v[3]; v[1] = 4; v", "[0, 4, 0] : int[3]\n"),
        ("int : m[2, 2];\nm;", "[[0, 0], [0, 0]] : int[2, 2]\n"),
        ("int : v[3];\nint : v[1];\nv", "[0] : int[1]\n"),
        ("b", "Bag {items = [0, 7]} : Bag\n"),
        ("b.items", "[0, 7] : int[2]\n"),
        (":type b.items", "b.items : int[2]\n"),
    ] {
        assert_eq!(answers(format!("{start}{entry}")), answer);
    }
    for entry in ["b.items + 1", "escribe(b)", "b.none"] {
        assert_eq!(quadrille(&[], format!("{start}{entry}")).status, Some(1), "{entry}");
    }
}

#[test]
fn in_a_pipe_every_entry_takes_an_undo() {
    assert_eq!(answers("integer x = 1;\nx = 2\nx\n:undo\nx"), "2 : integer\n2 : integer\n");
}

#[test]
fn redo_replays_the_input_and_not_the_output() {
    let entries = "integer x = 1;\nx = get_int(); print_int(x);\n5 6\nx = x * 2\n";
    assert_eq!(
        answers(format!("{entries}:undo\n:undo\nx\n:redo\n:redo\nx\nget_int()")),
        "5\n1 : integer\n10 : integer\n6 : integer\n"
    );
}

#[test]
fn only_an_entry_that_changes_something_ends_redo() {
    for (between, status, x) in [("x = 3", 2, 3), ("x = 1 / 0", 3, 2), (":vars", 0, 2)] {
        let got = quadrille(&[], format!("integer x = 1;\nx = 2\n:undo\n{between}\n:redo\nx"));
        assert_eq!(got.status, Some(status), "{between}");
        assert!(got.stdout.ends_with(&format!("{x} : integer\n")), "{between}: {got:?}");
    }
}

#[test]
fn short_names_keep_their_commands() {
    for (short, name) in [("r", "reload"), ("rel", "reload"), ("res", "reset"), ("red", "redo")] {
        assert!(answers(format!(":help {short}")).starts_with(&format!(":{name} ")));
    }
}

#[test]
fn lang_lists_only_what_it_takes() {
    let said = quadrille(&[], ":lang cobol").stderr;
    let (_, names) = said.trim_end().split_once(" are ").unwrap();
    for name in names.split(", ") {
        assert_eq!(answers(format!(":lang {name}\n:lang")), format!("{name}\n"));
    }
}

#[test]
fn undo_brings_back_what_reset_took() {
    let work = "integer x = get_int();\n4\nx = x + 1\n:reset\n";
    assert_eq!(answers(format!("{work}:reset\n:undo\nx")), "5 : integer\n");
    assert_eq!(answers(format!("{work}bool x = true;\n:undo\n:undo\n:undo\nx")), "4 : integer\n");
    assert_eq!(answers(format!("{work}:undo\n:redo\n:vars")), "nothing is declared\n");
    assert_eq!(answers(format!("{work}:lang slp\n:reset\n:lang tds\n:undo\nx")), "5 : integer\n");
}

#[test]
fn undo_brings_back_what_a_loaded_session_replaced() {
    let folder = tempfile::tempdir().unwrap();
    let run = |entries| quadrille_in(folder.path(), &[], entries).stdout;
    run("integer x = 1;\nx = 2\n:save s");
    assert_eq!(run("integer x = 9;\n:load s\n:undo\nx\n:redo\nx"), "9 : integer\n2 : integer\n");
    assert_eq!(run("integer x = 9;\n:load s\n:reset\n:undo\n:undo\nx"), "9 : integer\n");
    // With no work to bring back, its entries go one by one.
    assert_eq!(run(":load s\n:undo\nx"), "1 : integer\n");
}

#[test]
fn a_session_replaces_only_a_session_or_an_empty_file() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("mine.tds");
    for (old, is_kept) in [
        (&b"program { void main() { } }"[..], true),
        (b"buy milk", true),
        (b"\x7fELF\x02\x01\x01\0\0\0\0\0", true),
        (b"", false),
        (b":session 1 slp\n", false),
    ] {
        std::fs::write(&file, old).unwrap();
        let got = quadrille_in(folder.path(), &[], "1\n:save! mine.tds");
        assert_eq!(std::fs::read(&file).unwrap() == old, is_kept, "{got:?}");
        assert_eq!(got.stderr.contains("not a session"), is_kept, "{got:?}");
    }
}

#[test]
fn commands_send_a_session_to_load() {
    let folder = tempfile::tempdir().unwrap();
    quadrille_in(folder.path(), &[], "1\n:save s.tds\n:save s.txt");
    for command in [&["run"][..], &["check"], &["debug"], &[], &["emit", "ast"], &["build"]] {
        for (file, status) in [("s.tds", 1), ("s.txt", 2)] {
            let got = quadrille_in(folder.path(), &[command, &[file]].concat(), "");
            assert_eq!(got.status, Some(status), "{command:?}: {got:?}");
            assert!(got.stderr.contains(&format!(":load {file}")), "{command:?}: {got:?}");
        }
    }
}

#[test]
fn a_loaded_bare_program_runs_and_a_typed_one_does_not() {
    let folder = tempfile::tempdir().unwrap();
    let run = |entries: &str| quadrille_in(folder.path(), &[], entries).stdout;
    let program = "int n = 1;\nint main() { n = n + 1; return n; }\n";
    std::fs::write(folder.path().join("bare.tds"), program).unwrap();
    assert_eq!(run(":load bare.tds\nn > 1\n:save loaded"), "2\ntrue : bool\n");
    assert_eq!(run(":load loaded\nn * 1"), "2 : integer\n");
    assert_eq!(run(":load bare.tds\n:undo\n:redo\nn * 1"), "2\n2 : integer\n");
    assert_eq!(run(&format!("{}\n:save typed", program.replace('\n', " "))), "");
    assert_eq!(run(":load typed\nn * 1"), "1 : integer\n");
    // This is no program, for want of an extern, but it is an entry.
    std::fs::write(folder.path().join("loose.tds"), "void main() { print_int(3); }").unwrap();
    assert_eq!(run(":load loose.tds\nmain()"), "3\n");
}

#[test]
fn a_missing_file_with_a_samples_name_leads_to_the_sample() {
    assert!(quadrille(&[], ":load gcd.tds").stderr.contains("`:sample gcd`"));
    for args in [&["fib"][..], &["run", "fib.ferlu"], &["check", "fib"], &["emit", "ast", "fib"]] {
        let got = quadrille(args, "");
        assert!(got.status == Some(2) && got.stderr.contains("--sample fib"), "{args:?}: {got:?}");
    }
    assert!(!quadrille(&["run", "fib.tds"], "").stderr.contains("sample"));
}

#[test]
fn in_a_pipe_why_goes_by_quads_unless_asked() {
    let why = |option| answers(format!("integer x = 6;\nx = x * 7\n:why {option} x"));
    assert!(why("").contains("x gets t0 = 42"), "{}", why(""));
    let rows = why("--statements");
    assert!(rows.contains("`x = x * 7` gives x = 42") && !rows.contains("t0"), "{rows}");
    assert!(rows.contains("x, in entry 1:"), "{rows}");
}
