//! The debugger's commands, in line mode.

mod support;

/// Each command after a prompt, then what it said.
fn transcript(file: &str, commands: &str) -> String {
    let (mut transcript, mut script) = (String::new(), String::new());
    let (mut stdout, mut stderr) = (0, 0);
    for command in commands.lines().map(str::trim) {
        script += &format!("{command}\n");
        let got = support::quadrille(&["debug", file], &script);
        assert_eq!(got.status, Some(if got.stderr.contains("error: ") { 2 } else { 0 }));
        transcript += &format!("> {command}\n{}{}", &got.stdout[stdout..], &got.stderr[stderr..]);
        (stdout, stderr) = (got.stdout.len(), got.stderr.len());
    }
    transcript
}

#[test]
fn a_call_is_explained_quad_by_quad() {
    let commands = "break fib if n == 2\ncontinue\nnext\nexplain\nsi\nexplain\nsi\nexplain\nsi\nexplain\ninfo stacks\nstep 2\nexplain\nbt\nup\nprint fib(n + 8) * 1.5\nfinish\nreverse-finish";
    insta::assert_snapshot!(transcript("samples/ferlu/fib.ferlu", commands));
}

#[test]
fn a_watch_on_a_local_follows_its_call_both_ways() {
    let commands = "until 12\nwatch t1\ncontinue\nwhy t1\ncontinue\nreverse-continue\ninfo breakpoints\nreverse-continue";
    insta::assert_snapshot!(transcript("samples/ferlu/fib.ferlu", commands));
}

#[test]
fn objects_arrays_input_and_errors() {
    let commands = "display total\ncontinue\ninput 2\ninput 7\nexplain\nwhy k\nprint p\nprint p->poke(1) + p.v[1]\nprint p\nrs\nset p.v[0 + 1] = 40\nx p.v\nset k = 1\nwatch p\nrc\nbt\ninfo locals\nexplain\ndelete\nundisplay\ncontinue\ninfo output";
    insta::assert_snapshot!(transcript("tests/programs/ferlu/object_with_input.ferlu", commands));
}

#[test]
fn mistakes_are_explained_and_change_nothing() {
    let commands = "stpe\nre\nbreak 900\nbreak fob\nbreak fib if m > 1\nprint 1 / 0\nprint x +\nset x = 1.5\nset @30000 = 1\nwatch 3\nup\nfinish\nstep -1\ndelete 7\nwhy\nx 99999\nlist 3\nmap\nstepi\nprint fib(90)";
    insta::assert_snapshot!(transcript("samples/ferlu/fib.ferlu", commands));
}

#[test]
fn watch_and_why_see_writes_through_a_reference() {
    let commands = "break twice\ncontinue\nwatch n\ncontinue\nbt\ninfo locals\nexplain\nprint sum + 1\nwhy step\nset sum = 3\nup\nprint n";
    insta::assert_snapshot!(transcript("samples/slp/aliases.slp", commands));
}

#[test]
fn stack_code_shows_its_registers_and_its_bytes() {
    let code = "li $t0 258\npushw $t0\nmov $fp $sp\npushb $t0\nlw $t1 1($fp)\nhalt\n";
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("p.asm"), code).unwrap();
    let commands = "until 5\ninfo stack\nstep\nprint $t1\nwhy $t1";
    let got = support::quadrille_in(folder.path(), &["debug", "p.asm"], commands);
    insta::assert_snapshot!(got.stdout + &got.stderr);
}

#[test]
fn a_cycle_on_the_heap_is_shown_once() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("c.mam"), "alloc($a, 2) store($a, 0, $a)").unwrap();
    let got = support::quadrille_in(folder.path(), &["debug", "c.mam"], "step 2\nprint $a");
    assert!(got.stdout.ends_with("$a = VPtr(0) [VPtr(0) [...], 0]\n"), "{}", got.stdout);
}

#[test]
fn an_element_can_be_named_in_a_program_with_no_source_language() {
    let commands =
        "until 26\nprint squares[3]\nset squares[2] = 3\nprint squares[2] + 1\ncontinue\n";
    let got = support::quadrille(&["debug", "--sample", "by_hand"], commands);
    for line in ["squares[3] = 9", "squares[2] + 1 = 4", "6"] {
        assert!(got.stdout.lines().any(|said| said == line), "no `{line}` in {}", got.stdout);
    }
}

#[test]
fn a_string_shows_its_text_and_a_new_one_can_be_set() {
    let commands = r#"break swap if next == "new"
        continue
        print kept
        set kept = "two \"words\""
        print kept == "two \"words\""
        print kept < "a"
        set kept = 1
        delete
        watch names
        continue
        why names[0]
        print names
        rs
        explain"#;
    insta::assert_snapshot!(transcript("tests/programs/quad/strings.quad", commands));
}
