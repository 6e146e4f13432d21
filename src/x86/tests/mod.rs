//! Corners of the back end, reached by quads that are built by hand.

mod builder;
mod dynamic;
mod indirect;
mod operators;
mod optimised;

use builder::Builder;
use quadrille_vm::Value::{Bool, Char, Float, Int};
use quadrille_vm::*;

#[test]
fn many_arguments_pass_and_calls_nest() {
    let values: Vec<Value> =
        (0..12).flat_map(|n| [Int(-n), Float(n as f32 + 0.5), Char(b'a' + n as u8)]).collect();
    let mut b = Builder::new("p");
    let (f, cells) = b.function("f", &values.iter().map(|v| v.ty()).collect::<Vec<_>>());
    cells.into_iter().for_each(|cell| b.write(cell));
    b.push(Quad::EndFunc);
    b.main();
    b.push(Quad::Era { function: f });
    for (number, &value) in values.iter().enumerate() {
        let value = b.constant(value);
        b.pass(f, number, value);
    }
    b.call(f, &values);
    b.push(Quad::Gosub { function: f });
    let lines = (0..12).map(|n| format!("{}\n{n}.5\n{}\n", -n, char::from(b'a' + n as u8)));
    b.run().prints(&lines.collect::<String>().repeat(2));
}

#[test]
fn locals_start_at_zero_and_pointers_stay_among_their_cells() {
    for outside in [-1, 1000] {
        let mut b = Builder::new("p");
        let (f, _) = b.function("f", &[]);
        let array = b.cells(Type::Float, 1000);
        let (last, seven) = (b.element(array, 999), b.constant(Int(7)));
        b.write(last);
        b.push(Quad::Copy { from: seven, to: last });
        b.write(array.plus(999));
        b.push(Quad::EndFunc);
        b.main();
        b.call(f, &[]);
        b.call(f, &[]);
        let array = b.cells(Type::Char, 1000);
        let element = b.element(array, outside);
        b.write(element);
        b.run().fails("0\n7\n0\n7\n", &(4000 + outside).to_string());
    }
}

#[test]
fn a_method_reaches_only_its_receivers_cells() {
    for has_receiver in [true, false] {
        let mut b = Builder::new("p");
        let (inner, _) = b.function("A->inner", &[]);
        let attributes = b.take(Segment::Attribute, Type::Int, 2);
        let (second, five) = (b.element(attributes, 1), b.constant(Int(5)));
        b.push(Quad::Copy { from: five, to: second });
        b.push(Quad::EndFunc);
        let (outer, _) = b.function("A->outer", &[]);
        b.take(Segment::Attribute, Type::Int, 2);
        let call = |b: &mut Builder, function, base| {
            b.program.function_mut(function).is_method = true;
            b.push(Quad::Era { function });
            b.push(Quad::This { bases: [base, None, None] });
            b.push(Quad::Gosub { function });
        };
        call(&mut b, inner, Some(attributes));
        b.push(Quad::EndFunc);
        b.main();
        let object = b.cells(Type::Int, 3).plus(1);
        call(&mut b, outer, Some(object));
        b.write(object.plus(1));
        call(&mut b, outer, has_receiver.then_some(object.plus(1)));
        b.run().fails("5\n", if has_receiver { "the pointer holds" } else { "no receiver" });
    }
}

#[test]
fn no_name_or_text_breaks_the_assembly() {
    let nasty = "\"\\\n\0/* %s ñ #";
    let names = "rax exit printf main L0 .L1 f f f.2 quadrille_end _GLOBAL_OFFSET_TABLE_ 1 . errno";
    let mut b = Builder::new(nasty);
    let mut functions = Vec::new();
    for name in names.split(' ').chain([nasty, ""]) {
        let (f, _) = b.function(name, &[]);
        b.program.function_mut(f).is_extern = ["errno", "main", nasty].contains(&name);
        let cell = b.take(Segment::Global, Type::Int, 1);
        b.program.add_global(Variable::new(name, Shape::Scalar(cell), Span::default()));
        b.write(cell);
        b.push(Quad::EndFunc);
        functions.push(f);
    }
    b.main();
    functions.iter().for_each(|&f| b.call(f, &[]));
    let text = b.program.add_text(nasty);
    b.push(Quad::WriteText { text, line: false });
    b.push(Quad::Fail { message: text, values: [None; 2] });
    b.run().fails(&("0\n".repeat(functions.len()) + nasty), &printable(nasty));
}

#[test]
fn an_extern_gives_way_to_c() {
    let mut b = Builder::new("p");
    b.c = r#"#include <stdio.h>
        int odd(int a, float x) { printf("%d %g\n", a, x); return 0x100 | (a & 1); }"#;
    let message = b.program.add_text("no {} at {}%");
    let mut declare = |name, parameters, ty| {
        let (f, cells) = b.function(name, parameters);
        b.program.function_mut(f).is_extern = true;
        let values = [0, 1].map(|n| cells.get(n).map(|&cell| cell.into()));
        b.push(Quad::Fail { message, values });
        (f, b.result(ty))
    };
    let externs = [
        declare("odd", &[Type::Int, Type::Float][..], Type::Bool),
        declare("abs", &[Type::Int], Type::Int),
        declare("missing", &[Type::Bool, Type::Int], Type::Int),
    ];
    b.main();
    for ((f, result), arguments) in
        externs.into_iter().zip([&[Int(4), Float(0.5)][..], &[Int(-3)], &[Bool(true), Int(9)]])
    {
        b.call(f, arguments);
        b.write(result);
    }
    b.run().fails("4 0.5\n0\n3\n", "p:17: error: no true at 9%\n");
}

#[test]
fn memory_runs_out_in_good_order() {
    for (locals, globals, message) in [
        (
            1,
            1,
            "the recursion of `f` has run out of memory: the run has reached its limit of 1 MiB, ",
        ),
        (150_000_000, 1, "out of memory: the run has reached its limit of 1 MiB, 0 calls deep"),
        (1, 150_000_000, "out of memory: the globals need 1.12 GiB, and the limit is 1 MiB"),
    ] {
        let mut b = Builder::new("p");
        b.options.max_memory = 1 << 20;
        let (f, _) = b.function("f", &[]);
        b.cells(Type::Int, locals);
        b.call(f, &[]);
        b.push(Quad::EndFunc);
        b.main();
        b.cells(Type::Int, globals);
        b.call(f, &[]);
        b.push(Quad::End);
        // Frames differ in size under `-O`, and so does the depth that is reached.
        for optimise in [false, true] {
            let [run] = b.build_and_run(optimise, [""]);
            run.fails("", &format!("error: {message}"));
        }
    }
}

#[test]
fn only_a_whole_byte_order_mark_is_skipped() {
    let mut b = Builder::new("p");
    let to = b.cells(Type::Int, 1).into();
    b.push(Quad::Read { to });
    b.agrees(["\u{feff}x", "\u{fefe}1", "\u{f000}1", "\u{feff}", "\u{feff}\u{feff}1"]);
}

#[test]
fn a_bad_word_is_quoted_as_on_the_machine() {
    let mut b = Builder::new("p");
    let to = b.cells(Type::Int, 1).into();
    b.push(Quad::Read { to });
    let long = "ñ".repeat(41);
    b.agrees(["99999999999x y", "\x1b[2J\x7f\0", "é€😀\u{85}\u{202e}", &long, &long[2..], ""]);
}

#[test]
fn a_failure_shows_its_values_as_on_the_machine() {
    let mut b = Builder::new("p");
    let values = [Type::Float, Type::Char].map(|ty| Some(b.cells(ty, 1).into()));
    for to in values.into_iter().flatten() {
        b.push(Quad::Read { to });
    }
    let message = b.program.add_text("{} and {}");
    b.push(Quad::Fail { message, values });
    b.agrees(["-0 a", "0.1 '", "16777216 \0", "1.5e30 \\", "1e-5 ñ", "0.0001 \x1b", "9.9e15 \""]);
}

#[test]
fn numbers_are_read_strictly() {
    let reader = |ty| {
        let mut b = Builder::new("p");
        let cell = b.cells(ty, 1);
        b.push(Quad::Read { to: cell.into() });
        b.write(cell);
        b
    };
    let [good, bad @ ..] =
        reader(Type::Int).run_each([" -2147483648\n", "2147483648", "1x", "+", "1\0", ""]);
    good.prints("-2147483648\n");
    bad.iter().for_each(|run| run.fails("", "p:2: error: "));

    let [good, bad @ ..] = reader(Type::Int).run_each([
        "\u{feff}+12",
        "12x",
        "1,000",
        "1e3",
        "--1",
        "- 1",
        " \u{feff}1",
    ]);
    good.prints("12\n");
    bad.iter().for_each(|run| run.fails("", "p:2: error: "));

    let [good, bad @ ..] =
        reader(Type::Float).run_each(["-.5E7", "inf", "nan", "0x1", "1e39", "1e", "."]);
    good.prints("-5e+06\n");
    bad.iter().for_each(|run| run.fails("", "p:2: error: "));
}
