use insta::assert_snapshot;
use quadrille_vm::*;

/// A program whose names clash in every way that they can.
fn program() -> Program {
    let mut program = Program::new(MemoryMap::default());
    let file = program.add_file(SourceFile::new("a", "\tf(\x1b);\nv[i] = i;\n"));
    let line = |number: usize| Span::new(file, (number - 1) * 7..(number - 1) * 7 + 1);
    program.name = "clash".to_owned();
    program.dialect.farewell = "bye\n".to_owned();
    program.dialect.spellings.push(("int".to_owned(), "integer".to_owned()));

    let ints = Partition::new(Segment::Global, Kind::Variable, Type::Int);
    let locals = Partition::new(Segment::Local, Kind::Variable, Type::Int);
    let temporaries = Partition::new(Segment::Local, Kind::Temporary, Type::Int);
    let scalar = |name: &str, addr| Variable::new(name, Shape::Scalar(addr), line(1));
    program.cover_globals(ints, 8);
    program.add_global(scalar("i", ints.at(0)));
    program.add_global(Variable::new(
        "v",
        Shape::Array { first: ints.at(1), sizes: vec![2, 3] },
        line(1),
    ));
    let object = Shape::Object { class: "Point".to_owned(), fields: vec![scalar("x", ints.at(7))] };
    program.add_global(Variable::new("o", object, line(2)));
    program
        .map
        .make_room(Partition::new(Segment::Constant, Kind::Variable, Type::Bool), 1500)
        .unwrap();
    let [one, other_one] =
        [Value::Int(1); 2].map(|value| Operand::Cell(program.add_constant(value)));

    let mut f = Function::new("f", line(1));
    for name in ["i", "i", "t0"] {
        f.variables.push(scalar(name, f.cells.take(locals, 1)));
    }
    let t0 = f.cells.take(temporaries, 1);
    (f.entry, f.parameters) = (QuadId(4), vec![locals.at(0), locals.at(1)]);
    let function = program.add_function(f);
    let (text, pointer) =
        (program.add_text("a \"b\" # c"), Operand::Pointer { cell: t0, target: ints });
    let [i, other_i, named_t0] = [0, 1, 2].map(|index| Operand::Cell(locals.at(index)));
    let quads = [
        Quad::Era { function },
        Quad::Parameter { value: ints.at(7).into(), number: 0, cell: locals.at(1) },
        Quad::Gosub { function },
        Quad::End,
        Quad::Binary { op: BinaryOp::Add, a: i, b: Operand::Base(ints.at(1)), to: t0.into() },
        Quad::Binary { op: BinaryOp::Mul, a: other_i, b: ints.at(0).into(), to: pointer },
        Quad::Binary { op: BinaryOp::Sub, a: one, b: other_one, to: t0.into() },
        Quad::Binary { op: BinaryOp::Sub, a: pointer, b: ints.at(6).into(), to: named_t0 },
        Quad::WriteText { text, line: true },
        Quad::EndFunc,
    ];
    for (index, quad) in quads.into_iter().enumerate() {
        let (span, function) =
            if index < 4 { (line(1), FunctionId::TOP) } else { (line(2), function) };
        program.push(quad, Origin::new(span, function, true));
    }
    program.verify().unwrap();
    program
}

#[test]
fn quads_name_each_cell_in_one_way() {
    assert_snapshot!(super::quads(&program()));
}

#[test]
fn symbols_use_the_dialect() {
    assert_snapshot!(super::symbols(&program()));
}

#[test]
fn the_map_shows_what_is_used() {
    assert_snapshot!(super::map(&program()));
}
