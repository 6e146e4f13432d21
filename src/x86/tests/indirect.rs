//! References, byte memory and indirect jumps.

use quadrille_vm::Value::{Bool, Float, Int};
use quadrille_vm::*;

use super::builder::Builder;

/// Starts a function whose parameters are `count` references to cells of type `ty`.
fn with_references(b: &mut Builder, name: &str, ty: Type, count: usize) -> (FunctionId, Vec<Addr>) {
    let (function, cells) = b.function(name, &vec![Type::Reference; count]);
    for &cell in &cells {
        let variable = Variable::new("p", Shape::Reference(cell, ty), Span::default());
        b.program.variables_mut(function).push(variable);
    }
    (function, cells)
}

fn call_with(b: &mut Builder, function: FunctionId, arguments: &[Operand]) {
    b.push(Quad::Era { function });
    for (number, &argument) in arguments.iter().enumerate().rev() {
        b.pass(function, number, argument);
    }
    b.push(Quad::Gosub { function });
}

fn read_int(b: &mut Builder) -> Operand {
    let to = b.cells(Type::Int, 1).into();
    b.push(Quad::Read { to });
    to
}

#[test]
fn references_are_aliases_in_registers_and_on_the_stack() {
    for (value, shown) in [(Int(-7), "-7\n"), (Bool(true), "1\n"), (Float(0.5), "0.5\n")] {
        let (mut b, ty) = (Builder::new("p"), value.ty());
        let (set, cells) = with_references(&mut b, "set", ty, 8);
        let [first, last] = [0, 7].map(|n| Operand::Through { cell: cells[n], ty });
        let from = b.constant(value);
        b.write(first);
        b.push(Quad::Copy { from, to: last });
        b.write(first);
        b.push(Quad::EndFunc);
        let (pass_on, cells) = with_references(&mut b, "pass_on", ty, 1);
        call_with(&mut b, set, &[cells[0].into(); 8]);
        b.push(Quad::EndFunc);
        let (lend, _) = b.function("lend", &[]);
        let local = b.cells(ty, 1);
        call_with(&mut b, pass_on, &[Operand::Address(local)]);
        b.write(local);
        b.push(Quad::EndFunc);
        b.main();
        b.call(lend, &[]);
        b.call(lend, &[]);
        let global = b.cells(ty, 1);
        call_with(&mut b, pass_on, &[Operand::Address(global)]);
        b.write(global);
        b.call(pass_on, &[]);
        let [run] = b.agrees([""]);
        run.fails(&format!("0\n{shown}{shown}").repeat(3), "reference");
    }
}

#[test]
fn a_result_cell_that_is_lent_holds_the_result() {
    let mut b = Builder::new("p");
    b.program.pointers_stay_in_arrays = true;
    let (f, cells) = b.function("f", &[Type::Int]);
    let cell = b.result(Type::Int);
    b.push(Quad::Return { cell, value: cells[0].into() });
    let (show, cells) = with_references(&mut b, "show", Type::Int, 1);
    b.write(Operand::Through { cell: cells[0], ty: Type::Int });
    b.push(Quad::EndFunc);
    b.main();
    b.call(f, &[Int(5)]);
    call_with(&mut b, show, &[Operand::Address(cell)]);
    b.run().prints("5\n");
}

#[test]
fn words_are_big_endian_and_stay_in_their_memory() {
    let mut b = Builder::new("p");
    let memory = b.cells(Type::Char, 10).plus(2);
    let (offset, to) = (read_int(&mut b), b.cells(Type::Int, 1).into());
    let (limit, message) = (b.constant(Int(6)), b.program.add_text("{} is 100% wrong"));
    let value = b.constant(Int(-0x0102_0304));
    for width in [Width::Byte, Width::Word] {
        b.push(Quad::Store { width, value, memory, offset });
        for width in [Width::Byte, width] {
            b.push(Quad::Load { width, memory, offset, to });
            b.write(to);
        }
        b.push(Quad::Check { value: offset, limit, message });
    }
    let [good, _, _, checked, ..] = b.agrees(["4", "0", "5", "7", "8", "-1"]);
    good.prints("-4\n-4\n-2\n-16909060\n");
    checked.fails("-4\n-4\n", "7 is 100% wrong");
}

#[test]
fn a_jump_goes_only_to_a_location_of_its_function() {
    let mut b = Builder::new("p");
    b.function("f", &[]);
    let elsewhere = b.push(Quad::EndFunc);
    b.main();
    let index = read_int(&mut b);
    let jump = b.push(Quad::Jump { index });
    b.write(index);
    b.write(index);
    for quad in [jump.next(), jump.next().next(), elsewhere] {
        b.program.add_location(Location { quad, number: 0 });
    }
    let [both, one, wild @ ..] = b.agrees(["0", "1", "2", "3", "-1"]);
    both.prints("0\n0\n");
    one.prints("1\n");
    wild.iter().for_each(|run| run.fails("", "no location"));
}
