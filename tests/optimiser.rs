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
