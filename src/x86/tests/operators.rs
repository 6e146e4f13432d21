//! Every entry of the semantic cube, with and without `-O`, against the machine.

use quadrille_vm::*;

use super::builder::Builder;
use crate::x86::arithmetic::mnemonic;

/// Values at the edges of `ty`. A type that is new must be given some here.
fn samples(b: &mut Builder, ty: Type) -> Vec<Value> {
    match ty {
        Type::Int => [0, -1, 7, -2, 8, i32::MIN, 16_777_217].map(Value::Int).to_vec(),
        Type::Float => [0.0, -2.5, 16_777_216.0, f32::NAN].map(Value::Float).to_vec(),
        Type::Char => [b'a', 200].map(Value::Char).to_vec(),
        Type::Bool => [false, true].map(Value::Bool).to_vec(),
        Type::String => ["", "a"].map(|text| b.program.string_value(text)).to_vec(),
        Type::Dynamic => [0, -2, 7].map(|n| Value::Dynamic(Dynamic::int(n).unwrap())).to_vec(),
        _ => panic!("no samples of {ty}"),
    }
}

/// Prints `x op y` for each way that the two can be constants or variables.
fn print_each_form(b: &mut Builder, op: BinaryOp, x: Value, y: Value, expected: Value) {
    let [xs, ys] = [x, y].map(|value| {
        let (constant, variable) = (b.constant(value), b.cells(value.ty(), 1).into());
        b.push(Quad::Copy { from: constant, to: variable });
        [constant, variable]
    });
    for (x, y) in xs.into_iter().flat_map(|x| ys.map(|y| (x, y))) {
        let result = b.binary(op, x, y);
        b.write(result);
        // A float is printed with six digits, so its other bits are checked by a comparison.
        if expected.ty() == Type::Float {
            let expected = b.constant(expected);
            let is_exact = b.binary(BinaryOp::Eq, result.into(), expected);
            b.write(is_exact);
        }
    }
}

/// Runs one program that has every operator on every pair of `types` that the cube allows.
fn check_the_cube(types: &[Type]) {
    let mut b = Builder::new("p");
    let values: Vec<Value> = types.iter().flat_map(|&ty| samples(&mut b, ty)).collect();
    for op in BinaryOp::ALL {
        for (&left, &right) in types.iter().flat_map(|a| types.iter().map(move |b| (a, b))) {
            let before = b.program.next_quad();
            for &x in values.iter().filter(|x| x.ty() == left) {
                for &y in values.iter().filter(|y| y.ty() == right) {
                    if let Some(expected) = op.apply(x, y) {
                        print_each_form(&mut b, op, x, y, expected);
                    }
                }
            }
            let is_tried = b.program.next_quad() != before;
            assert_eq!(is_tried, op.result(left, right).is_some(), "{left} {op:?} {right}");
        }
    }
    let [run] = b.agrees([""]);
    assert_eq!(run.status, Some(0));
}

#[test]
fn every_operator_on_every_pair_of_types_computes_what_the_machine_does() {
    // The verifier lets no operator take a reference.
    let mut types: Vec<Type> = Partition::of(Segment::Global).map(|p| p.ty()).collect();
    types.retain(|&ty| ty != Type::Reference);
    types.sort();
    types.dedup();
    assert!(types.contains(&Type::Dynamic) && types.contains(&Type::String));
    check_the_cube(&types);
    // `-O` leaves a program with dynamic values alone, so it gets one without them.
    types.retain(|&ty| ty != Type::Dynamic);
    check_the_cube(&types);
}

#[test]
#[should_panic(expected = "no instructions for `%` giving float")]
fn an_operator_with_no_instruction_is_named() {
    mnemonic(BinaryOp::Rem, Type::Float);
}
