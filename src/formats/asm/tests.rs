//! What the programs of `tests/programs/asm` cannot show.

use quadrille_vm::SourceFile;

use super::{read, recognise};
use crate::formats::listing;

fn helps(text: &str) -> Vec<String> {
    let errors = read(SourceFile::new("a.asm", text)).unwrap_err();
    errors.into_iter().map(|error| error.help.unwrap_or_default()).collect()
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
fn another_machines_code_gets_one_error_under_any_name() {
    for (text, name, word) in [
        ("// two\npush 0\nstorei A0 2\njsub f\nhalt\nf:\nrsub RA", "the SVM", "storei"),
        ("move SP FP\nload A0 0(FP)\nhalt", "the SVM", "SP"),
        ("push $fp\nmv $fp $sp\nli $a0 1 # one\nb end\nend: halt", "another team's", "push"),
        ("lw $al, 0($fp)\nlw $a0, -1($al)\n", "another team's", "$al"),
        ("push 4\nlfp\nadd\nlw\nprint\nhalt", "another team's", "push"),
        ("main: li $v0, 10\nsyscall", "MIPS", "syscall"),
    ] {
        let errors = read(SourceFile::new("a.asm", text)).unwrap_err();
        assert!(errors.len() == 1 && errors[0].message.contains(name), "{errors:?}");
        assert_eq!(&text[errors[0].primary.span.range()], word);
        assert!(recognise(text), "{text}");
    }
}

#[test]
fn slips_and_other_texts_are_not_another_machines_code() {
    assert_eq!(helps("li $t0 1\npush $t0\npop $t1\nprintw $t1\nhalt").len(), 2);
    assert_eq!(helps("li $t0 1\nprint $t0\nhalt").len(), 1);
    for text in [
        "push the door\npop in\nprint it",
        "push ebp\nmov ebp, esp\npop ebp",
        "load($a, @c, 1)\nprint($a)",
        "mul a b T1\nprint _ _ T1\nprint _ _ a",
    ] {
        assert!(!recognise(text), "{text}");
    }
}

#[test]
fn the_quads_call_the_registers_by_name() {
    let listing = listing::quads(&read(SourceFile::new("a.asm", "mov $t0 $sp halt")).unwrap());
    assert!(
        listing.lines().any(|line| line.contains(" $sp ") && line.contains(" $t0")),
        "{listing}"
    );
}
