//! What a student sees of the optimiser.

mod support;

use support::quadrille;

const PRIMES: &str = "samples/tds/primes.tds";

#[test]
fn the_diff_gives_each_change_its_reason() {
    let got = quadrille(&["emit", "quads", "--opt", "hoist,copies,bounds", "--diff", PRIMES], "");
    insta::assert_snapshot!(got.stdout);
    assert_eq!(quadrille(&["emit", "quads", "--diff", PRIMES], "").status, Some(2));
}

#[test]
fn the_graph_has_blocks_edges_and_live_variables() {
    let text = quadrille(&["emit", "cfg", "--live", "samples/tds/gcd.tds"], "").stdout;
    insta::assert_snapshot!(text);
    let dot = quadrille(&["emit", "cfg", "--format", "dot", "samples/tds/gcd.tds"], "").stdout;
    assert_eq!(
        dot.matches(" -> ").count(),
        text.matches(" B").count() - text.matches("\n  B").count()
    );
}

#[test]
fn the_debugger_says_which_variables_are_gone() {
    let folder = tempfile::tempdir().unwrap();
    let program = "program { void print(integer n) extern;
        integer sq(integer x) { return x * x; }

        void main() { integer k = 3; integer n = 0;
            while (n < 5) {
                print(sq(n) + k);
                n = n + 1; } } }";
    std::fs::write(folder.path().join("p.tds"), program).unwrap();
    let commands = "break sq\ncontinue\ncontinue\nprint x\nbt\nuntil 6\ninfo locals\nprint k\nprint k + 1\nprint n + 1";
    let got = support::quadrille_in(folder.path(), &["debug", "-O", "p.tds"], commands);
    insta::assert_snapshot!(got.stdout + &got.stderr);
}

/// What `debug -O` answers to `commands`, for a TDS program of these `items` and the globals `g` and
/// `k`. It reads 3.
fn debug(items: &str, commands: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    let program = format!(
        "program {{ integer g = 0; integer k = 4; integer get_int() extern; void print(integer n) extern; {items} }}"
    );
    std::fs::write(folder.path().join("p.tds"), program).unwrap();
    std::fs::write(folder.path().join("in"), "3").unwrap();
    let arguments = ["debug", "-O", "p.tds", "--input", "in"];
    let got = support::quadrille_in(folder.path(), &arguments, commands.replace("; ", "\n"));
    got.stdout + &got.stderr
}

/// The line of each stop.
fn stops(items: &str, commands: &str) -> Vec<u32> {
    let answers = debug(items, commands);
    answers.lines().filter_map(|line| line.split_once(" | ")?.0.trim().parse().ok()).collect()
}

const NESTED: &str = "
    integer sq(integer s) { return s * s; }
    void note(integer n) {
        g = sq(n) + g;
        g = g + n; }
    void main() {
        integer s = get_int();
        s = s + sq(s);
        note(s);
        { integer late = g + s;
        print(late); } }";

#[test]
fn a_line_that_starts_with_inlined_code_is_stopped_at() {
    assert_eq!(stops(NESTED, "b 8; b 9; c; c"), [8, 9]);
    assert_eq!(stops(NESTED, "b 4; c"), [4]);
    assert_eq!(stops(NESTED, "b sq; c; c"), [2, 2]);
    assert!(debug(NESTED, "b 8 if s == 3; c; p s; p s + 1").ends_with("s = 3\ns + 1 = 4\n"));
    assert!(debug(NESTED, "b sq; c; p s").ends_with("s = <optimised out>\n"));
}

#[test]
fn motions_treat_an_inlined_call_as_a_call() {
    assert_eq!(stops(NESTED, "b 7; c; n; n; n; rn; rn; rn"), [7, 8, 9, 10, 9, 8, 7]);
    assert_eq!(
        stops(NESTED, "tbreak 9; c; s; s; s; s; rs; rs; rs; rs"),
        [9, 4, 2, 5, 10, 5, 2, 4, 9]
    );
    assert_eq!(stops(NESTED, "b 9; c; s 2; finish; finish"), [9, 2, 4, 10]);
    assert_eq!(stops(NESTED, "b 5; c; reverse-finish"), [5, 9]);
}

#[test]
fn in_inlined_code_the_caller_stands_at_the_call() {
    let answers = debug(NESTED, "b 5; c; info locals");
    assert!(answers.ends_with("s = 12\n"), "{answers}");
}

#[test]
fn set_is_refused_where_a_use_would_not_see_it() {
    let programs = [
        // Folded in every function.
        "void main() {\nprint(1);\nprint(k); }",
        // Hoisted.
        "void main() { integer k = get_int(); integer i = 0; while (i < 3) {\nprint(k * k); i = i + 1; } }",
        // Shared.
        "void main() { integer k = get_int(); print(k * k);\nprint(k * k); }",
        // Read from the variable that it is a copy of.
        "void main() { integer a = get_int(); integer k = a;\nprint(k); a = 0; while (a < 2) { print(k); a = a + 1; } }",
    ];
    for items in programs {
        let answers = debug(items, "b 2; c; set k = 9");
        assert!(answers.contains("`k` cannot be set here"), "{items}\n{answers}");
    }
    let past_the_use =
        "void main() { integer k = get_int(); print(k * k); print(k * k);\nprint(k); }";
    assert!(debug(past_the_use, "b 2; c; set k = 7; c").contains("k = 7\n7\n"));
}

#[test]
fn set_names_the_copies_that_change_too() {
    let items =
        "void main() { integer a = get_int(); integer b = a;\nprint(a); print(b);\nprint(a); }";
    assert!(debug(items, "b 2; c; set a = 5").contains("This also changes `b`"));
    assert!(debug(items, "b 3; c; set a = 5").ends_with("a = 5\n"));
}

#[test]
fn a_cell_that_outlives_its_variables_value_is_not_shown() {
    let items = "integer id(integer n) { return n; }
        void main() { integer x = get_int(); integer y = id(x); x = 5;
            print(y); }";
    let answers = debug(items, "b 3; c; p x; x x; p id");
    assert!(!answers.contains("x = 3") && answers.contains("x = <optimised out>"), "{answers}");
}
