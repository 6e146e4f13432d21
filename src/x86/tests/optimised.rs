//! Corners of `-O`. The builder runs each program both with it and without.

use quadrille_vm::BinaryOp::*;
use quadrille_vm::Value::{Float, Int};
use quadrille_vm::*;

use super::builder::Builder;
use crate::x86::{Options, assemble};

fn lines(values: impl IntoIterator<Item = impl ToString>) -> String {
    values.into_iter().map(|value| value.to_string() + "\n").collect()
}

#[test]
fn constants_multiply_and_divide_exactly() {
    let numbers =
        [0, 1, -1, 2, 3, -3, 5, 7, 9, 10, 64, -64, 641, 1 << 30, i32::MAX - 1, i32::MAX, i32::MIN];
    let (mut b, mut expected) = (Builder::new("p"), Vec::new());
    let x = b.cells(Type::Int, 1).into();
    for m in numbers {
        let from = b.constant(Int(m));
        b.push(Quad::Copy { from, to: x });
        for (n, op) in numbers.into_iter().flat_map(|n| [Add, Sub, Mul, Div, Rem].map(|op| (n, op)))
        {
            let Some(result) = op.apply(Int(m), Int(n)) else { continue };
            let n = b.constant(Int(n));
            let got = b.binary(op, x, n);
            b.write(got);
            expected.push(result.bits() as i32);
        }
    }
    b.run().prints(&lines(expected));
}

#[test]
fn more_values_than_registers_outlive_a_call_that_has_as_many() {
    let mut b = Builder::new("p");
    let values: Vec<Value> = (0..20).flat_map(|n| [Int(n), Float(n as f32)]).collect();
    let busy = |b: &mut Builder, callee: Option<FunctionId>| {
        let doubled = values.iter().map(|&value| {
            let value = b.constant(value);
            b.binary(Add, value, value)
        });
        let cells: Vec<Addr> = doubled.collect();
        callee.into_iter().for_each(|f| b.call(f, &[]));
        cells.into_iter().for_each(|cell| b.write(cell));
    };
    let (f, _) = b.function("f", &[]);
    busy(&mut b, None);
    b.push(Quad::EndFunc);
    b.main();
    busy(&mut b, Some(f));
    b.run().prints(&lines((0..20).flat_map(|n| [2 * n; 2])).repeat(2));
}

#[test]
fn arguments_trade_registers() {
    for ty in [Type::Int, Type::Float] {
        let mut b = Builder::new("p");
        let (show, cells) = b.function("show", &[ty; 6]);
        cells.into_iter().for_each(|cell| b.write(cell));
        b.push(Quad::EndFunc);
        let (reverse, cells) = b.function("reverse", &[ty; 6]);
        b.push(Quad::Era { function: show });
        cells
            .iter()
            .rev()
            .enumerate()
            .for_each(|(number, &cell)| b.pass(show, number, cell.into()));
        b.push(Quad::Gosub { function: show });
        b.push(Quad::EndFunc);
        b.main();
        let value = |n| if ty == Type::Int { Int(n) } else { Float(n as f32) };
        b.call(reverse, &[1, 2, 3, 4, 5, 6].map(value));
        b.run().prints(&lines([6, 5, 4, 3, 2, 1]));
    }
}

#[test]
fn a_skipped_argument_and_an_unwritten_local_are_zero() {
    let mut b = Builder::new("p");
    let (f, cells) = b.function("f", &[Type::Int]);
    let local = b.cells(Type::Int, 1);
    b.write(local);
    b.push(Quad::Copy { from: cells[0].into(), to: local.into() });
    b.write(local);
    b.push(Quad::EndFunc);
    b.main();
    b.call(f, &[Int(7)]);
    let (seven, era) = (b.constant(Int(7)), b.push(Quad::Era { function: f }));
    b.push(Quad::Goto { target: QuadId(era.0 + 3) });
    b.pass(f, 0, seven);
    b.push(Quad::Gosub { function: f });
    b.run().prints("0\n7\n0\n0\n");
}

#[test]
fn a_result_that_is_read_later_goes_through_its_cell() {
    let mut b = Builder::new("p");
    b.program.pointers_stay_in_arrays = true;
    let (f, cells) = b.function("f", &[Type::Int]);
    let cell = b.result(Type::Int);
    b.push(Quad::Return { cell, value: cells[0].into() });
    let (g, _) = b.function("g", &[]);
    b.call(f, &[Int(2)]);
    b.push(Quad::EndFunc);
    b.main();
    b.call(f, &[Int(1)]);
    b.call(g, &[]);
    b.write(cell);
    b.run().prints("2\n");
}

#[test]
fn a_leaf_with_a_base_case_touches_no_cell() {
    let mut b = Builder::new("p");
    b.program.pointers_stay_in_arrays = true;
    let (f, cells) = b.function("f", &[Type::Int]);
    let (n, cell, two) = (cells[0].into(), b.result(Type::Int), b.constant(Int(2)));
    let condition = b.binary(Lt, n, two).into();
    b.push(Quad::Branch { when: false, condition, target: QuadId(4) });
    b.push(Quad::Return { cell, value: n });
    let value = b.binary(Div, n, two).into();
    b.push(Quad::Return { cell, value });
    b.main();
    for n in [-5, 9] {
        b.call(f, &[Int(n)]);
        b.write(cell);
    }
    b.push(Quad::End);
    let options = Options { optimise: true, ..Options::default() };
    let text = assemble(&b.program, &options).unwrap().to_string();
    // A cell is below `%rbp`, and an argument on the stack 16 bytes above it.
    assert!(!text.lines().any(|line| line.contains("(%rbp)") && line.contains('-')), "{text}");
    for waste in ["16(%rbp)", "idivl", "setl", "pushq   $0"] {
        assert!(!text.contains(waste), "{waste} in {text}");
    }
    let code = &text[text.find("\nf:").unwrap()..];
    assert!(code.find("    ret").unwrap() < code.find("pushq").unwrap(), "{code}");
    b.run().prints("-5\n4\n");
}
