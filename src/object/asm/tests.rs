//! What the programs of `tests/programs/asm` cannot show.

use quadrille_vm::{FileId, SourceFile};

use super::{read, recognise, write};
use crate::front::slp;
use crate::object::listing;

fn helps(text: &str) -> Vec<String> {
    let errors = read(SourceFile::new("a.asm", text)).unwrap_err();
    errors.into_iter().map(|error| error.help.unwrap_or_default()).collect()
}

fn compile(text: &str) -> String {
    let tree = slp::syntax(FileId(0), text).unwrap();
    write(&tree, &SourceFile::new("a.slp", text))
}

#[test]
fn each_mistake_of_a_line_gets_its_own_advice() {
    assert_eq!(
        helps("loop: PUSHW $t0 mov $t0 $rett lw $t0 $sp jal lopo\ndone\n"),
        [
            "did you mean `pushw`?",
            "did you mean `$ret`?",
            "it is written like `lw $t0 4($t2)`",
            "did you mean `loop`?",
            "a label needs a `:` after it",
        ]
    );
}

#[test]
fn stack_code_is_told_by_its_first_instruction() {
    assert!(["; a note\nmain: pushw $fp", "jal main", "halt"].into_iter().all(recognise));
    assert!(!["", "main:", "add some salt", "{ print 1; }"].into_iter().any(recognise));
}

#[test]
fn the_quads_call_the_registers_by_name() {
    let listing = listing::quads(&read(SourceFile::new("a.asm", "mov $t0 $sp halt")).unwrap());
    assert!(
        listing.lines().any(|line| line.contains(" $sp ") && line.contains(" $t0")),
        "{listing}"
    );
}

#[test]
fn the_compiler_follows_the_schemes() {
    let code = compile(
        "{
            bool block(var int n, bool b) {
                int old = n;
                if (b) n = -old; else { block(n, !b); }
                return b == n < 0;
            }
            int x = 1;
            { bool on = true; int x = x + 1; print block(x, on); return; }
        }",
    );
    insta::assert_snapshot!(code);
}

#[test]
fn a_long_run_of_operators_needs_no_stack() {
    let code = compile(&format!("{{ print 0{}; }}", " + 1".repeat(20_000)));
    assert_eq!(code.lines().filter(|line| line.starts_with("add ")).count(), 20_000);
}
