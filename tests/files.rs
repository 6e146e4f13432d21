//! Files as people save them, for every kind that we parse.

mod support;

use std::fs;

use support::{Outcome, quadrille_in};

/// A kind of file, a sound one with `¤` where a mistake will go, and where that is.
/// Each prints a 7, and has accents wherever its kind allows any.
const PROGRAMS: &[(&str, &str, &str)] = &[
    ("ferlu", "programa p;\nprincipal() {\n\tescribe(\"año\", ¤7);\n}\n", "3:17"),
    (
        "tds",
        "program { // perché\nvoid print(integer n) extern;\n\tvoid main() { /* ñ */ print(¤7); }\n}\n",
        "3:30",
    ),
    ("ctds", "// año\nint main() {\n\t/* ñ */ return ¤7.5;\n}\n", "3:17"),
    (
        "tds",
        "{ año }\nprogram begin\nvoid print(integer n) extern;\n\tvoid main() begin { ñ } print(¤7); end\nend\n",
        "4:32",
    ),
    ("patito", "# año\nprogram p;\nmain {\n\tprint(\"año\", ¤7);\n}\nend\n", "4:15"),
    ("patito", "/* año */\nprograma p;\ninicio {\n\tescribe('año', ¤7);\n}\nfin\n", "4:17"),
    ("slp", "{ // perché\n\t/* ñ */ print ¤7;\n}\n", "2:16"),
    ("fl", "-- perché\ndef s = \"año\"\n\tdef main = unsafePrintInt ¤7\n", "3:28"),
    (
        "cmm",
        "p, 0, 0, 0, 0, 0, 0, 0\n%%\n¤7, 30000\n%%\n16, principal, -, 1\n19, -, -, 30000\n22, -, -, -\n",
        "3:1",
    ),
    ("asm", "; perché\n\tli $t0 ¤7\nprintw $t0\nhalt\n", "2:9"),
    ("mam", "% perché\n\tmov_int($a, ¤7)\nprint($a)\n", "2:14"),
    ("quad", "# perché\n.var int x\n\t= ¤7 _ x\nWRITE _ _ x\n", "3:4"),
];

const MAP: &str = "# perché\n[global]\n\tint = [¤1000, 1999]\n";

/// `text`, which has only letters of Latin-1, in each way that an editor may save it.
fn saved(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let utf16 =
        |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect();
    let (crlf, marked) = (text.replace('\n', "\r\n"), format!("\u{feff}{text}"));
    vec![
        ("UTF-8 with a mark", marked.clone().into()),
        ("Notepad's Unicode", utf16(&format!("\u{feff}{crlf}"), u16::to_le_bytes)),
        ("UTF-16LE", utf16(text, u16::to_le_bytes)),
        ("UTF-16BE with a mark", utf16(&marked, u16::to_be_bytes)),
        ("UTF-16BE", utf16(text, u16::to_be_bytes)),
        ("Latin-1", text.chars().map(|c| u8::try_from(c).unwrap()).collect()),
        ("CRLF", crlf.clone().into()),
        ("CR", text.replace('\n', "\r").into()),
        ("no last newline", text.trim_end().into()),
        ("Ctrl-Z", (crlf + "\x1a").into()),
    ]
}

/// Runs `quadrille ARGS` in a folder with only this file, and with short messages.
fn with_file(name: &str, bytes: impl AsRef<[u8]>, args: &[&str], stdin: &str) -> Outcome {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join(name), bytes).unwrap();
    quadrille_in(folder.path(), &[&["--message-format", "short"], args].concat(), stdin)
}

/// Each command that reads a file called `name`, with its standard input.
fn readers(name: &str) -> Vec<(Vec<&str>, String)> {
    vec![
        (vec!["run", name], String::new()),
        (vec!["emit", "ast", name], String::new()),
        (vec!["c-tds", "-target", "parse", name], String::new()),
        (vec!["emit", "map", "--map", name], String::new()),
        (vec![], format!(":load {name}\n")),
    ]
}

/// Checks that `text` gives the same however it is saved, and gives that.
fn however_saved(text: &str, run: impl Fn(&[u8]) -> Outcome) -> Outcome {
    let clean = run(text.as_bytes());
    for (how, bytes) in saved(text) {
        assert_eq!(run(&bytes), clean, "{how}: {text}");
    }
    clean
}

#[test]
fn a_program_runs_the_same_however_it_is_saved() {
    for (extension, text, _) in PROGRAMS {
        let name = format!("p.{extension}");
        let got = however_saved(&text.replace('¤', ""), |bytes| {
            with_file(&name, bytes, &["run", &name], "")
        });
        assert!(got.status == Some(0) && got.stdout.contains('7'), "{name}: {got:?}");
    }
}

#[test]
fn a_mistake_has_the_same_line_and_column_however_it_is_saved() {
    for (extension, text, place) in PROGRAMS {
        let name = format!("p.{extension}");
        let got = however_saved(&text.replace('¤', "`"), |bytes| {
            with_file(&name, bytes, &["check", &name], "")
        });
        assert!(got.stderr.starts_with(&format!("{name}:{place}: error")), "{got:?}");
    }
}

#[test]
fn a_program_may_have_any_name() {
    for (extension, text, _) in PROGRAMS {
        let shouted = format!("PRÁCTICA 1.{}", extension.to_uppercase());
        for name in [&shouted, "práctica 1.txt", "p.tds.bak", "p"] {
            let got = with_file(name, text.replace('¤', ""), &["run", name], "");
            assert!(
                got.status == Some(0) && got.stdout.contains('7'),
                "{extension} {name}: {got:?}"
            );
        }
    }
}

#[test]
fn maps_loaded_files_and_c_tds_take_the_same_files() {
    let map = |bytes: &[u8]| with_file("m", bytes, &["emit", "map", "--map", "m"], "");
    assert!(however_saved(&MAP.replace('¤', ""), map).stdout.contains("1000"));
    assert!(however_saved(&MAP.replace('¤', "`"), map).stderr.starts_with("m:3:9: error"));

    let (tds, name) = (PROGRAMS[1].1.replace('¤', ""), "Mi Año.CTDS");
    let load = |bytes: &[u8]| with_file(name, bytes, &[], &format!(":load {name}\n"));
    assert_eq!(however_saved(&tds, load).stdout, "7\n");
    let c_tds =
        |bytes: &[u8]| with_file(name, bytes, &["c-tds", "-debug", "-target", "scan", name], "");
    assert!(however_saved(&tds, c_tds).stdout.contains("main"));
}

#[test]
fn piped_entries_and_debugger_scripts_may_be_saved_in_any_way() {
    let entries = "// año\ninteger x = 6;\nx * 7\n:debug x = 1\n# año\nprint x\nquit\nx + 1\n";
    let got = however_saved(entries, |bytes| support::quadrille(&[], bytes));
    assert!(got.stdout.contains("42") && got.stdout.contains("x = 6\n7"), "{got:?}");

    let debug = |bytes: &[u8]| support::quadrille(&["debug", "--sample", "fib"], bytes);
    let got = however_saved("# año\nbreak fib\ncontinue\nprint n\n", debug);
    assert!(got.status == Some(0) && got.stdout.ends_with("n = 5\n"), "{got:?}");
}

#[test]
fn a_programs_input_stays_bytes_with_cr_as_white_space() {
    let text = "program { integer get_int() extern; void print(integer n) extern;
                void main() { print(get_int() - get_int()); } }";
    for input in ["9\r\n2\r\n", "9\r2\r", "9 2", "\u{feff}9 2"] {
        assert_eq!(with_file("p.tds", text, &["run", "p.tds"], input).stdout, "7\n");
    }
    for word in ["1,000", "2,5", "1e3"] {
        for (name, text) in [("p.tds", text), ("p.quad", ".var int x\nread _ _ x\n")] {
            let got = with_file(name, text, &["run", name], &format!("{word} 2\n"));
            assert!(got.status == Some(3) && got.stderr.contains(&format!("`{word}`")), "{got:?}");
        }
    }
}

#[test]
fn characters_from_slides_are_named_by_every_reader() {
    let strays = [
        ("“", "U+201C, a curly quote, which looks like `\"`"),
        ("–", "U+2013, a dash, which looks like `-`"),
        ("\u{a0}", "U+00A0, a no-break space, which looks like a space"),
    ];
    for (stray, words) in strays {
        // Before a field, a file of quads takes any kind of space for one.
        let takes_it = |extension| stray == "\u{a0}" && ["cmm", "quad"].contains(&extension);
        for (extension, text, place) in PROGRAMS.iter().filter(|row| !takes_it(row.0)) {
            let name = format!("p.{extension}");
            let said = with_file(&name, text.replace('¤', stray), &["check", &name], "").stderr;
            assert!(
                said.contains(&format!("{place}: error: stray character {words}")),
                "{name}: {said}"
            );
        }
        let said =
            with_file("m", MAP.replace('¤', stray), &["emit", "map", "--map", "m"], "").stderr;
        assert_eq!(said, format!("m:3:9: error: stray character {words}\n"));

        let (line, word) = (format!("print 1{stray}1\n"), format!("{stray}O"));
        for (args, stdin) in [
            (&["debug", "--sample", "fib"][..], &*line),
            (&["--message-format", "short"], &line),
            (&["run", "p.tds", &word], ""),
            (&["run", &word], ""),
            (&["c-tds", &word, "p.ctds"], ""),
        ] {
            let said = support::quadrille(args, stdin).stderr;
            assert!(said.contains(words), "{args:?}: {said}");
        }
    }
}

#[test]
fn what_is_not_a_program_is_called_what_it_is() {
    let zip = |entry: &str| [b"PK\x03\x04\x14\0\0\0\x08\0\0\0", entry.as_bytes()].concat();
    let files: [(Vec<u8>, &str); 10] = [
        (vec![], "is empty"),
        (b"\xef\xbb\xbf \r\n".into(), "is empty"),
        (b"\x7fELF\x02\x01\x01\0\0\0\0\0\0\0\0\0".into(), "is a binary file"),
        (b"%PDF-1.7\n1 0 obj\n".into(), "is a PDF document"),
        (b"{\\rtf1\\ansi program \\{ \\}}".into(), "is a rich-text (RTF) document"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1\0\0".into(), "is a Word or other Office document"),
        (zip("word/document.xml"), "is a Word document"),
        (zip("mimetypeapplication/vnd.oasis.opendocument.text"), "is a LibreOffice"),
        (zip("Index/Document.iwa"), "is a Pages document"),
        (zip("p.tds"), "is a zip archive"),
    ];
    for (bytes, words) in files {
        for (args, stdin) in readers("p.tds") {
            let got = with_file("p.tds", &bytes, &args, &stdin);
            assert!(got.status != Some(0) && got.stderr.contains(words), "{args:?}: {got:?}");
        }
        assert!(with_file("p", &bytes, &["run", "p"], "").stderr.contains(words));
        if words != "is empty" {
            for args in [&[][..], &["debug", "--sample", "fib"]] {
                let said = support::quadrille(args, &bytes).stderr;
                assert!(said.contains(words) && said.lines().count() == 1, "{args:?}: {said}");
            }
        }
    }
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("p.tds")).unwrap();
    for (args, stdin) in readers("p.tds") {
        assert!(quadrille_in(folder.path(), &args, stdin).stderr.contains("p.tds is a folder"));
    }
}

#[test]
fn an_empty_file_is_only_a_warning_where_it_is_a_program() {
    for (extension, ..) in PROGRAMS {
        let name = format!("p.{extension}");
        let got = with_file(&name, "", &["run", &name], "");
        let (status, severity) =
            if ["fl", "mam"].contains(extension) { (0, "warning") } else { (1, "error") };
        let said = format!("{name}:1:1: {severity}: the file is empty\n");
        assert_eq!((got.status, got.stderr), (Some(status), said));
    }
}

#[test]
fn a_text_in_another_language_is_told_apart_from_a_mistake() {
    let check = |name: &str, text: &str| {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join(name), text).unwrap();
        quadrille_in(folder.path(), &["check", name], "").stderr
    };
    let (c, none) =
        ("#include <stdio.h>\nint main() { return 0; }\n", "none of quadrille's languages");
    assert!(check("p.c", c).contains(none));
    for (extension, text, _) in PROGRAMS {
        let name = format!("p.{extension}");
        assert!(check(&name, "Querida profesora: aquí va mi tarea.\n").contains(none), "{name}");
        assert!(!check(&name, &text.replace('¤', "`")).contains("was read as"), "{name}");
    }
    let said = check("p.tds", &PROGRAMS[0].1.replace('¤', ""));
    assert!(said.contains("this is FerLu, not TDS") && said.ends_with("try --lang ferlu\n"));
}

#[test]
fn in_json_a_file_that_cannot_be_read_is_json_too() {
    let said = support::quadrille(&["check", "--message-format", "json", "missing.tds"], "").stderr;
    let error: serde_json::Value = serde_json::from_str(&said).unwrap();
    assert!(error["message"].as_str().unwrap().starts_with("cannot read missing.tds"));
    assert!(error["severity"] == "error" && error["line"].is_null());
}

#[test]
fn a_pattern_that_matches_no_file_is_called_one() {
    let got = with_file("p.tds", "", &["check", "*.slp"], "");
    assert_eq!((got.status, got.stderr.as_str()), (Some(2), "quadrille: no file matches *.slp\n"));
}
