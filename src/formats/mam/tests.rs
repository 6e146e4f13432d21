use quadrille_vm::{BinaryOp, Input, Limits, Machine, Partition, Segment, Span, Stop};

use super::*;
use crate::codegen::mamarracho::{Code, Instruction};

fn code(text: &str) -> Code {
    parser::parse(FileId(0), text).unwrap()
}

fn load(text: &str) -> Program {
    read(SourceFile::new("a.mam", text), MemoryMap::default()).unwrap()
}

fn output(program: Program) -> String {
    let (mut machine, mut output) = (Machine::new(program, Limits::default()).unwrap(), Vec::new());
    assert_eq!(machine.run(1000, &Input::whole(""), &mut output), Stop::Ended);
    String::from_utf8(output).unwrap()
}

#[test]
fn the_text_tells_it_from_other_machines_code() {
    for text in ["% hi\njump(start)", "a: b: mov_int $x, 1", "add($a, $a, $a)", "return()"] {
        assert!(recognise(text), "{text}");
    }
    for text in ["", "add $t0 $t1 $t2", "print(1)", "a: halt", "return 1"] {
        assert!(!recognise(text), "{text}");
    }
}

#[test]
fn a_frame_holds_only_what_its_calls_can_reach() {
    let program = load("call(f) print($a) print($b) f: print($c) g: print($d) return() print($e)");
    let (_, f) = program.functions().nth(1).unwrap();
    let names: Vec<_> = f.variables.iter().map(|variable| &variable.name).collect();
    assert_eq!(names, ["$c", "$d"]);
}

#[test]
fn each_comparison_has_a_plain_spelling() {
    for op in BinaryOp::ALL.into_iter().filter(|op| op.is_comparison()) {
        for a in [0, 1, 2] {
            let (mut code, span) = (Code::default(), Span::default());
            let target = code.label("end");
            code.push(Instruction::JumpIf { op, a: a.into(), b: 1.into(), target }, span);
            code.push(Instruction::Print(a.into()), span);
            code.push(Instruction::Label(target), span);
            let file = SourceFile::new("a\nprint($a)", "");
            let mut direct = Program::new(MemoryMap::default());
            direct.add_file(file.clone());
            lower(&code, &mut Links::default(), &mut direct).unwrap();
            assert_eq!(output(load(&write(&code, &file))), output(direct), "{a} {op:?} 1");
        }
    }
}

#[test]
fn a_chunk_shares_the_globals_that_its_program_still_has() {
    let globals = |program: &Program| -> u32 {
        Partition::of(Segment::Global).map(|it| program.usage()[it]).sum()
    };
    let (mut links, mut program) = (Links::default(), Program::new(MemoryMap::default()));
    lower(&code("print(@a)"), &mut links, &mut program).unwrap();
    let mut earlier = program.clone();
    lower(&code("print(@b) print(@a)"), &mut links, &mut program).unwrap();
    assert_eq!(globals(&program), 2);
    lower(&code("print(@c) print(@b) print(@a)"), &mut links, &mut earlier).unwrap();
    assert_eq!(globals(&earlier), 3);
}
