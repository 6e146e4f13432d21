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
