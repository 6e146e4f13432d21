//! The verifier's rules, a test each: a small program that breaks the rule, and the message for it.

mod support;

use quadrille_vm::Quad::{End, EndFunc};
use quadrille_vm::Type::{Bool, Char, Float, Int, Reference};
use quadrille_vm::*;
use support::*;

/// The function `f` of [`with_f`].
const F: FunctionId = FunctionId(1);

/// A main program, and after it a function `f`.
fn with_f(main: &[Quad], body: &[Quad]) -> Program {
    let mut program = program(main);
    program.define("f", body);
    program
}

/// A main program that only ends, and a function `f` whose row `change` has altered.
fn with_row(change: impl FnOnce(&mut Function)) -> Program {
    let mut program = with_f(&[End], &[EndFunc]);
    change(program.function_mut(F));
    program
}

/// A main program of one quad and `END`.
fn only(quad: Quad) -> Program {
    program(&[quad, End])
}

/// A main program that prints `value` from the constants.
fn printing(value: Value) -> Program {
    let mut program = program(&[]);
    let constant = program.intern(value);
    program.emit(MAIN, &[write(constant), End]);
    program
}

/// A call of `f` with `quad` between its `ERA` and its `GOSUB`.
fn calling_with(quad: Quad) -> Program {
    with_f(&[era(F), quad, gosub(F), End], &[EndFunc])
}

fn pointer(cell: Addr, target: Addr) -> Operand {
    Operand::Pointer { cell, target: target.partition }
}

/// Every way of asking gives `message` first, and no machine takes the program.
#[track_caller]
fn refuses(program: Program, message: &str) {
    let error = program.verify().expect_err("the verifier accepted it");
    assert_eq!(error.message, message);
    assert_eq!(program.faults().first(), Some(&error));
    assert_eq!(Machine::new(program, Limits::default()).err(), Some(LoadError::Invalid(error)));
}

#[test]
fn a_program_that_keeps_the_rules_is_accepted_and_its_calls_are_paired() {
    let by_reference = pass(Operand::Address(global(Int)), local(Reference));
    let mut program = with_f(
        &[era(F), era(F), by_reference, gosub(F), by_reference, gosub(F), End],
        &[write(Operand::Through { cell: local(Reference), ty: Int }), EndFunc],
    );
    program.take_reference(F, Int);
    let calls = program.verify().unwrap();
    let eras = [0, 1, 2, 3, 4, 5, 6].map(|quad| calls.at(QuadId(quad)).map(|era| era.0));
    assert_eq!(eras, [None, Some(0), Some(1), Some(1), Some(0), Some(0), None]);
}

#[test]
fn every_faulty_quad_is_listed() {
    let faults = program(&[goto(9), End, EndFunc]).faults();
    let quads: Vec<_> = faults.iter().map(|fault| fault.quad).collect();
    assert_eq!(quads, [Some(QuadId(0)), Some(QuadId(2))]);
}

mod tables {
    use super::*;

    #[test]
    fn a_function_has_quads() {
        refuses(with_f(&[End], &[]), "`f` has no quads");
        refuses(program(&[]), "`program` has no quads");
    }

    #[test]
    fn a_function_is_entered_where_a_run_of_its_quads_starts() {
        refuses(with_row(|f| f.entry = QuadId(0)), "`f` has no quads at 0");
        refuses(with_row(|f| f.entry = QuadId(9)), "`f` has no quads at 9");
        let mut program = with_f(&[End], &[era(F), gosub(F), EndFunc]);
        program.function_mut(F).entry = QuadId(2);
        refuses(program, "`f` has no quads at 2");
    }

    #[test]
    fn the_cells_fit_the_map() {
        refuses(
            with_row(|f| f.cells.cover(local(Int).partition, 2001)),
            "`f` has 2001 local int cells, and the map has room for 2000",
        );
    }

    #[test]
    fn the_main_program_has_no_frame() {
        let mut program = program(&[End]);
        program.set_cell_count(MAIN, local(Int).partition, 1);
        refuses(program, "the main program has no frame, so no local cells");
    }

    #[test]
    fn an_extern_has_no_strings() {
        let message = "`f` is an extern, so it can neither take nor give a string";
        refuses(
            with_row(|f| (f.is_extern, f.parameters) = (true, vec![local(Type::String)])),
            message,
        );
        refuses(
            with_row(|f| (f.is_extern, f.result) = (true, Some(global(Type::String)))),
            message,
        );
    }

    #[test]
    fn a_parameter_is_in_the_frame() {
        for cell in [local(Int).plus(1), global(Int)] {
            refuses(
                with_row(|f| f.parameters = vec![cell]),
                "a parameter of `f` is outside its frame",
            );
        }
    }

    #[test]
    fn the_result_cell_is_a_global() {
        for cell in [local(Int), global(Int).plus(1)] {
            refuses(
                with_row(|f| f.result = Some(cell)),
                "the result of `f` must go to a global cell",
            );
        }
    }

    #[test]
    fn a_replacement_is_a_function() {
        let mut program = with_f(&[End], &[EndFunc]);
        program.replace_function(F, FunctionId(9));
        refuses(program, "what replaces `f` is no function");
    }

    #[test]
    fn a_replacement_has_the_same_signature() {
        let changes: [fn(&mut Program, FunctionId); 4] = [
            |program, g| program.function_mut(g).parameters.clear(),
            |program, g| program.function_mut(g).result = Some(global(Int)),
            |program, g| program.function_mut(g).is_method = true,
            |program, g| program.take_reference(g, Type::Dynamic),
        ];
        for change in changes {
            let mut program = with_f(&[End], &[EndFunc]);
            let g = program.define("g", &[EndFunc]);
            program.take_reference(F, Int);
            program.take_reference(g, Int);
            program.replace_function(F, g);
            assert_eq!(program.faults(), []);
            change(&mut program, g);
            refuses(program, "`g` cannot replace `f`");
        }
    }

    #[test]
    fn a_byte_stack_has_its_cells() {
        for (size, lowest) in [(2, global(Int)), (1, global(Float))] {
            let mut program = program(&[End]);
            program.byte_stack =
                Some(ByteStack { memory: global(Char), size, pointers: vec![], lowest });
            refuses(
                program,
                "a stack needs a global char for each byte, and global ints that point into it",
            );
        }
    }

    #[test]
    fn a_location_is_a_quad_outside_any_call() {
        for quad in [QuadId(1), QuadId(9)] {
            let mut program = calling_with(write(global(Int)));
            program.add_location(Location { quad, number: 7 });
            refuses(program, "location 7 must be a quad outside any call");
        }
    }
}

mod control {
    use super::*;

    #[test]
    fn a_quad_is_in_a_function() {
        let mut program = program(&[End]);
        program.emit(FunctionId(9), &[End]);
        refuses(program, "this quad is in no function");
    }

    #[test]
    fn a_quad_has_a_source() {
        let mut program = program(&[]);
        program.push(End, Origin::new(Span::new(FileId(9), 0..0), MAIN, true));
        refuses(program, "this quad has no source");
    }

    #[test]
    fn no_function_runs_off_its_end() {
        let print = write(global(Int));
        refuses(
            with_f(&[print], &[EndFunc]),
            "the run would go past the last quad of `program`: it needs an END",
        );
        refuses(
            with_f(&[End], &[print]),
            "the run would go past the last quad of `f`: it needs an ENDFUNC",
        );
    }

    #[test]
    fn a_jump_goes_to_a_quad() {
        refuses(only(goto(2)), "there is no quad 2 to go to");
    }

    #[test]
    fn a_jump_stays_in_its_function() {
        refuses(with_f(&[goto(1)], &[EndFunc]), "quad 1 is outside `program`");
    }

    const ACROSS: &str =
        "the jump to quad 3 goes into or out of a call, between its `ERA` and its `GOSUB`";

    #[test]
    fn no_jump_goes_into_a_call() {
        let branch = Quad::Branch { when: true, condition: global(Bool).into(), target: QuadId(3) };
        for jump in [goto(3), branch] {
            refuses(with_f(&[jump, era(F), write(global(Int)), gosub(F), End], &[EndFunc]), ACROSS);
        }
    }

    #[test]
    fn no_jump_goes_out_of_a_call() {
        refuses(calling_with(goto(3)), ACROSS);
    }

    #[test]
    fn no_jump_goes_from_one_call_to_another() {
        refuses(with_f(&[era(F), goto(3), era(F), gosub(F), gosub(F), End], &[EndFunc]), ACROSS);
    }

    #[test]
    fn only_a_function_returns() {
        let returns = Quad::Return { cell: global(Int), value: global(Int).into() };
        let tail_call = Quad::Call { callee: global(Type::Dynamic).into(), tail: true };
        refuses(only(EndFunc), "`ENDFUNC` stands outside any function");
        refuses(only(returns), "`RETURN` stands outside any function");
        refuses(only(tail_call), "`TAILCALL` stands outside any function");
    }
}

mod calls {
    use super::*;

    #[test]
    fn an_era_names_a_function() {
        for function in [MAIN, FunctionId(9)] {
            let call = [era(function), pass(global(Int), local(Int)), gosub(function), End];
            refuses(program(&call), "`ERA` needs a function");
        }
    }

    #[test]
    fn the_rest_of_a_call_follows_an_era() {
        refuses(only(gosub(F)), "`GOSUB` has no `ERA` before it");
        refuses(only(pass(global(Int), local(Int))), "`PARAMETER` has no `ERA` before it");
        refuses(only(Quad::This { bases: [None; 3] }), "`THIS` has no `ERA` before it");
    }

    #[test]
    fn no_computed_jump_stands_in_a_call() {
        let call = Quad::Call { callee: global(Type::Dynamic).into(), tail: false };
        let jump = Quad::Jump { index: global(Int).into() };
        refuses(calling_with(call), "`CALL` cannot stand between an `ERA` and its `GOSUB`");
        refuses(calling_with(jump), "`JUMP` cannot stand between an `ERA` and its `GOSUB`");
    }

    #[test]
    fn a_gosub_names_the_function_of_its_era() {
        let mut program = with_f(&[era(F), gosub(FunctionId(2)), End], &[EndFunc]);
        program.define("g", &[EndFunc]);
        refuses(program, "this `GOSUB` and its `ERA` name different functions");
    }

    #[test]
    fn only_a_method_has_a_receiver() {
        refuses(calling_with(Quad::This { bases: [None; 3] }), "only a method has a receiver");
    }

    #[test]
    fn an_argument_goes_to_a_parameter() {
        refuses(calling_with(pass(global(Int), local(Int))), "`f` has no such parameter");
    }

    #[test]
    fn no_argument_is_dynamic() {
        let mut program = calling_with(pass(global(Type::Dynamic), local(Type::Dynamic)));
        program.function_mut(F).parameters = vec![local(Type::Dynamic)];
        refuses(program, "dynamic values are passed in globals");
    }

    #[test]
    fn a_reference_names_the_type_that_its_parameter_does() {
        let mut program = calling_with(pass(Operand::Address(global(Float)), local(Reference)));
        program.take_reference(F, Int);
        refuses(program, "this parameter of `f` is a reference to another type");
    }

    #[test]
    fn an_int_cannot_pass_for_a_reference() {
        let mut program = calling_with(pass(global(Int), local(Reference)));
        program.take_reference(F, Int);
        refuses(program, "`PARAMETER` needs ref here, not int");
    }

    #[test]
    fn a_return_writes_a_global() {
        let returns = Quad::Return { cell: local(Int), value: global(Int).into() };
        refuses(with_f(&[End], &[returns]), "a result goes to a global cell");
    }
}

mod operands {
    use super::*;

    #[test]
    fn an_address_names_a_cell() {
        let message = "there is no cell at address 1: `program` has 1 global int cells";
        refuses(only(write(global(Int).plus(1))), message);
        refuses(only(copy(global(Int), global(Int).plus(1))), message);
        refuses(
            only(write(local(Int))),
            "there is no cell at address 15000: `program` has 0 local int cells",
        );
    }

    #[test]
    fn only_a_method_has_attributes() {
        let attribute = cell(Segment::Attribute, Int);
        for operand in [attribute.into(), pointer(global(Int), attribute)] {
            refuses(
                with_f(&[End], &[write(operand), EndFunc]),
                "`f` is no method, so it has no attributes",
            );
        }
    }

    #[test]
    fn a_constant_is_not_written() {
        let mut program = program(&[]);
        let one = program.intern(Value::Int(1));
        program.emit(MAIN, &[copy(global(Int), one), End]);
        refuses(program, "a constant cannot be written");
        refuses(
            only(copy(global(Int), Operand::Base(global(Int)))),
            "a constant cannot be written",
        );
    }

    #[test]
    fn a_dynamic_constant_is_an_integer_or_a_location() {
        refuses(
            printing(Value::from_bits(Type::Dynamic, 5 << 3 | 1)),
            "the constant →5 is neither an integer nor one of the locations",
        );
        refuses(
            printing(Value::Dynamic(Dynamic::location(0))),
            "the constant loc0 is neither an integer nor one of the locations",
        );
    }

    #[test]
    fn a_string_is_one_of_the_programs() {
        refuses(printing(Value::from_bits(Type::String, 9)), "there is no such string");
        refuses(only(Quad::WriteText { text: TextId(0), line: true }), "there is no such string");
    }

    #[test]
    fn a_reference_is_only_passed_on() {
        let assign = copy(Operand::Address(local(Int)), local(Reference));
        refuses(
            with_f(&[End], &[assign, EndFunc]),
            "a reference can only be passed on: write `*p` for the cell that it names",
        );
    }

    #[test]
    fn a_reference_names_a_plain_variable() {
        refuses(
            calling_with(pass(Operand::Address(global(Type::Dynamic)), local(Reference))),
            "a reference names a global or local int, float, char or bool",
        );
    }

    #[test]
    fn only_a_reference_is_followed() {
        for (cell, ty) in [(local(Int), Int), (local(Reference), Float)] {
            let mut program = with_f(&[End], &[write(Operand::Through { cell, ty }), EndFunc]);
            program.take_reference(F, Int);
            refuses(program, "`*` goes before a parameter that is a reference");
        }
    }

    #[test]
    fn a_pointer_is_held_in_an_int() {
        refuses(
            only(write(pointer(global(Float), global(Int)))),
            "a pointer is held in an int cell",
        );
    }

    #[test]
    fn a_pointer_leads_to_no_constant() {
        refuses(
            only(write(pointer(global(Int), cell(Segment::Constant, Int)))),
            "a pointer cannot lead to a constant",
        );
    }

    #[test]
    fn a_pointer_leads_to_a_plain_value() {
        for target in [global(Type::Dynamic), local(Reference)] {
            refuses(
                only(write(pointer(global(Int), target))),
                "a pointer leads to an int, float, char or bool",
            );
        }
    }
}

mod types {
    use super::*;

    fn add(a: Type, b: Type, to: Type) -> Quad {
        let [a, b, to] = [a, b, to].map(|ty| global(ty).into());
        Quad::Binary { op: BinaryOp::Add, a, b, to }
    }

    #[test]
    fn an_operand_has_the_type_that_its_operator_needs() {
        let [int, float] = [Int, Float].map(|ty| global(ty).into());
        refuses(only(add(Int, Float, Int)), "`+` needs float here, not int");
        refuses(only(Quad::Not { a: int, to: int }), "`!` needs bool here, not int");
        refuses(only(Quad::Trunc { a: int, to: int }), "`TRUNC` needs float here, not int");
        refuses(
            only(Quad::Ver { index: float, low: int, high: int }),
            "`VER` needs int here, not float",
        );
        refuses(only(Quad::Alloc { slots: 1, to: int }), "`ALLOC` needs dynamic here, not int");
        refuses(
            only(Quad::Branch { when: false, condition: int, target: QuadId(1) }),
            "`GotoF` needs bool here, not int",
        );
    }

    #[test]
    fn the_semantic_cube_has_the_operands() {
        refuses(only(add(Int, Char, Int)), "`+` does not take int and char");
    }

    #[test]
    fn a_stored_value_converts_to_its_cell() {
        refuses(only(copy(global(Float), global(Int))), "`=` cannot store float in int");
        refuses(only(copy(global(Int), global(Type::Dynamic))), "`=` cannot store int in dynamic");
    }

    #[test]
    fn a_string_is_no_byte() {
        let putc = Quad::Write { value: global(Type::String).into(), format: Format::Byte };
        refuses(only(putc), "`putc` does not take a string value");
    }

    #[test]
    fn byte_memory_is_global_chars() {
        let int = global(Int).into();
        let load = Quad::Load { width: Width::Word, memory: global(Int), offset: int, to: int };
        refuses(only(load), "`LOADW` needs a global char array");
    }

    #[test]
    fn only_numbers_and_chars_are_read() {
        refuses(
            only(Quad::Read { to: global(Bool).into() }),
            "`read` takes an int, a float or a char",
        );
    }
}
