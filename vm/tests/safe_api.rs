//! No sequence of safe calls may lead the tuned loop out of bounds. Each test misuses the API in one
//! way, and checks that the misuse is refused and that the machine still runs as it should.

mod support;

use std::panic::{AssertUnwindSafe, catch_unwind};

use quadrille_vm::Quad::{End, EndFunc};
use quadrille_vm::Type::{Float, Int, Reference};
use quadrille_vm::*;
use support::*;

const F: FunctionId = FunctionId(1);

fn load(program: Program) -> Machine {
    Machine::new(program, Limits::default()).unwrap()
}

/// Runs to the end, with fuel enough for the tuned loop, and gives what was printed.
#[track_caller]
fn finish(machine: &mut Machine) -> String {
    let mut output = Vec::new();
    assert_eq!(machine.run(100_000, &Input::whole([]), &mut output), Stop::Ended);
    String::from_utf8(output).unwrap()
}

fn step(machine: &mut Machine, steps: u64) {
    assert_eq!(machine.run(steps, &Input::whole([]), &mut Vec::new()), Stop::OutOfFuel);
}

/// Appends what `build` adds, and gives the message if that is refused.
fn append(machine: &mut Machine, build: impl FnOnce(&mut Program)) -> Result<(), String> {
    let appended = machine.append(|program| {
        build(program);
        Ok::<_, LoadError>(())
    });
    appended.map_err(|error| error.to_string())
}

/// A machine that stores 7 in the last of 1,000 global ints, and prints it.
fn prints_seven() -> Machine {
    let mut program = program(&[]);
    let (seven, last) = (program.intern(Value::Int(7)), global(Int).plus(999));
    program.cover_globals(last.partition, 1000);
    program.emit(MAIN, &[copy(seven, last), write(last), End]);
    load(program)
}

#[track_caller]
fn still_prints_seven(mut machine: Machine) {
    assert_eq!(machine.program(), prints_seven().program());
    machine.restart_chunk();
    assert_eq!(finish(&mut machine), "7\n");
}

mod chunks {
    use super::*;

    #[test]
    fn a_chunk_cannot_shrink_the_globals() {
        let mut machine = prints_seven();
        let refused = append(&mut machine, |program| {
            program.set_cell_count(MAIN, global(Int).partition, 0);
            program.cover_globals(global(Float).partition, 2);
            program.emit(MAIN, &[End]);
        });
        assert_eq!(refused.unwrap_err(), "a chunk cannot take away global int cells");
        still_prints_seven(machine);
    }

    #[test]
    fn a_chunk_cannot_swap_in_another_program_of_the_same_size() {
        let with_frame = |cells| {
            let last = local(Int).plus(cells - 1);
            let mut program = program(&[era(F), gosub(F), End]);
            program.define("f", &[copy(last, last), EndFunc]);
            program.set_cell_count(F, last.partition, cells);
            load(program)
        };
        let (mut machine, other) = (with_frame(1), with_frame(2000));
        assert_eq!(machine.program().mark(), other.program().mark());
        let refused = append(&mut machine, |program| {
            *program = other.program().clone();
            program.emit(MAIN, &[era(F), gosub(F), End]);
        });
        assert_eq!(
            refused.unwrap_err(),
            "a chunk may only add to its program, and this one replaced it"
        );
        machine.restart_chunk();
        assert!(machine.has_ended() && machine.program().quads().is_empty());
    }

    #[test]
    fn a_chunk_cannot_bring_back_one_that_was_dropped() {
        let mut machine = prints_seven();
        append(&mut machine, |program| program.emit(MAIN, &[End, End])).unwrap();
        let earlier = machine.program().clone();
        machine.drop_chunk();
        append(&mut machine, |program| program.emit(MAIN, &[write(global(Int)), End])).unwrap();
        let refused = append(&mut machine, |program| {
            *program = earlier;
            program.emit(MAIN, &[End]);
        });
        assert!(refused.unwrap_err().contains("replaced it"));
    }

    #[test]
    fn a_chunk_may_go_back_to_a_copy_of_its_program() {
        let mut machine = prints_seven();
        append(&mut machine, |program| {
            let copy = program.clone();
            program.emit(MAIN, &[goto(99)]);
            *program = copy;
            program.emit(MAIN, &[write(global(Int)), End]);
        })
        .unwrap();
        assert_eq!(finish(&mut machine), "0\n");
    }

    #[test]
    fn a_first_chunk_may_be_a_whole_program_and_is_verified_whole() {
        let mut machine = Machine::empty(MemoryMap::default(), Limits::default());
        let refused = append(&mut machine, |program| {
            program.begin();
            program.set_cell_count(MAIN, local(Int).partition, 2000);
            program.emit(MAIN, &[copy(global(Int), local(Int).plus(1999)), End]);
        });
        assert_eq!(refused.unwrap_err(), "the main program has no frame, so no local cells");
        assert_eq!(machine.program().cell_count(MAIN, local(Int).partition), 0);
        append(&mut machine, |program| *program = prints_seven().program().clone()).unwrap();
        still_prints_seven(machine);
    }

    #[test]
    fn a_chunk_that_panics_leaves_nothing_unverified() {
        let mut machine = prints_seven();
        let build = |program: &mut Program| {
            program.emit(MAIN, &[goto(99)]);
            *program.quad_mut(QuadId(0)) = goto(99);
        };
        let panic = catch_unwind(AssertUnwindSafe(|| append(&mut machine, build))).unwrap_err();
        assert_eq!(panic.downcast_ref::<String>().unwrap(), "quad 0 is sealed");
        still_prints_seven(machine);
    }

    #[test]
    #[should_panic = "function 0 is sealed"]
    fn a_chunk_cannot_resize_a_sealed_frame() {
        let _ = append(&mut prints_seven(), |program| {
            program.set_cell_count(MAIN, local(Int).partition, 9)
        });
    }

    #[test]
    fn a_chunk_starts_outside_all_functions() {
        let mut machine = prints_seven();
        let message = "a chunk must start with a quad outside all functions";
        let refused = append(&mut machine, |program| {
            program.define("f", &[EndFunc]);
        });
        assert_eq!(refused.unwrap_err(), message);
        assert_eq!(append(&mut machine, |_| {}).unwrap_err(), message);
        still_prints_seven(machine);
    }

    #[test]
    fn a_chunk_cannot_jump_into_an_earlier_one() {
        let refused = append(&mut prints_seven(), |program| program.emit(MAIN, &[goto(1)]));
        assert_eq!(refused.unwrap_err(), "there is no quad 1 to go to");
    }

    #[test]
    fn a_refused_replacement_leaves_the_old_callee() {
        let mut program = program(&[era(F), gosub(F), End]);
        program.define("f", &[write(local(Int)), EndFunc]);
        let mut machine = load(program);
        let refused = append(&mut machine, |program| {
            program.emit(MAIN, &[End]);
            let g = program.define("g", &[EndFunc]);
            program.function_mut(g).is_method = true;
            program.replace_function(F, g);
        });
        assert_eq!(refused.unwrap_err(), "`g` cannot replace `f`");
        machine.restart_chunk();
        assert_eq!(finish(&mut machine), "0\n");
    }

    #[test]
    fn pointers_are_still_checked_under_another_map() {
        let element = Operand::Pointer { cell: global(Int), target: global(Int).partition };
        let mut machine = load(program(&[write(element), End]));
        assert_eq!(finish(&mut machine), "0\n");
        append(&mut machine, |program| {
            program.map = MemoryMap::with_ranges(&[(global(Int).partition, 500..600)]).unwrap();
            program.emit(MAIN, &[write(element), End]);
        })
        .unwrap();
        let stop = machine.run(1000, &Input::whole([]), &mut Vec::new());
        assert_eq!(stop, Stop::Trapped(Trap::WildPointer { number: 0 }));
    }

    #[test]
    fn a_chunk_cannot_change_the_size_of_heap_cells() {
        let mut machine =
            load(program(&[Quad::Alloc { slots: 1, to: global(Type::Dynamic).into() }, End]));
        finish(&mut machine);
        let refused = append(&mut machine, |program| {
            program.numbers_cells = true;
            program.emit(MAIN, &[End]);
        });
        assert_eq!(
            refused.unwrap_err(),
            "a chunk cannot change whether cells are numbered once the heap has some"
        );
        assert!(!machine.program().numbers_cells);
    }

    #[test]
    fn a_machine_takes_chunks_after_its_whole_program_is_dropped() {
        let mut machine = prints_seven();
        machine.drop_chunk();
        append(&mut machine, |program| {
            program.begin();
            program.emit(MAIN, &[write(global(Int)), End]);
        })
        .unwrap();
        assert_eq!(finish(&mut machine), "0\n");
    }
}

mod forged_values {
    use super::*;

    /// Asks `undo` to store `value`, by way of a real change whose fields are overwritten.
    fn forge(machine: &mut Machine, cell: Cell, value: Value) {
        let mut donor = prints_seven();
        let mut journal = Journal::begin(&donor);
        journal.run(&mut donor, 9, &Input::whole([]), &mut Vec::new());
        let mut change = journal.changes(&donor)[0];
        (change.cell, change.old) = (cell, value);
        machine.undo(&[change]);
    }

    /// A method with a receiver, stopped in its call of a function that writes through a reference.
    fn in_nested_call() -> Machine {
        let (g, attribute) = (FunctionId(2), cell(Segment::Attribute, Int));
        let this = Quad::This { bases: [Some(global(Int)), None, None] };
        let mut program = program(&[era(F), this, gosub(F), End]);
        let by_reference = pass(Operand::Address(global(Int)), local(Reference));
        program.define("f", &[era(g), by_reference, gosub(g), write(attribute), EndFunc]);
        program.function_mut(F).is_method = true;
        program.set_cell_count(F, attribute.partition, 1);
        let large = program.intern(Value::Int(1 << 30));
        program.define(
            "g",
            &[copy(large, Operand::Through { cell: local(Reference), ty: Int }), EndFunc],
        );
        program.take_reference(g, Int);
        let mut machine = load(program);
        step(&mut machine, 6);
        machine
    }

    #[test]
    fn a_reference_names_only_a_cell_of_its_type_in_an_older_frame() {
        let mut accepted = Vec::new();
        for position in (1..40).chain([u32::MAX]) {
            let mut machine = in_nested_call();
            let cell = Cell::new(machine.current_frame(), local(Reference));
            forge(&mut machine, cell, Value::Reference(position));
            if machine.value(cell) == Value::Reference(position) {
                accepted.push(machine.referent(cell).unwrap());
            }
            finish(&mut machine);
        }
        assert_eq!(
            accepted,
            [Cell::new(FrameId::TOP, global(Int)), Cell::new(FrameId(1), local(Int))]
        );
    }

    #[test]
    fn a_value_of_another_type_is_not_stored() {
        let mut machine = in_nested_call();
        for addr in [local(Reference), local(Type::Dynamic), local(Type::String), local(Type::Bool)]
        {
            let cell = Cell::new(machine.current_frame(), addr);
            let before = machine.value(cell);
            forge(&mut machine, cell, Value::Int(7));
            assert_eq!(machine.value(cell), before);
        }
        assert_eq!(finish(&mut machine), "1073741824\n");
    }

    #[test]
    fn a_pointer_past_the_heap_or_of_the_wrong_kind_is_not_stored() {
        let cell = Cell::new(FrameId::TOP, global(Type::Dynamic));
        let mut machine = load(program(&[Quad::Alloc { slots: 1, to: cell.addr.into() }, End]));
        finish(&mut machine);
        let pointer = machine.value(cell);
        for bits in [2 << 3 | 0b001, u64::MAX << 3 | 0b001, 0b101] {
            forge(&mut machine, cell, Value::from_bits(Type::Dynamic, bits));
            assert_eq!(machine.value(cell), pointer);
        }
        forge(&mut machine, cell, Value::Dynamic(Dynamic::default()));
        assert!(!machine.heap_cells()[0].is_live);
        forge(&mut machine, cell, pointer);
        assert!(machine.heap_cells()[0].is_live);
    }

    #[test]
    fn a_string_that_the_program_lacks_is_not_stored() {
        let (mut machine, cell) = (prints_seven(), Cell::new(FrameId::TOP, global(Type::String)));
        forge(&mut machine, cell, Value::from_bits(Type::String, 9));
        assert_eq!(machine.value(cell).bits(), 0);
    }

    #[test]
    fn a_cell_that_does_not_exist_is_not_written() {
        let mut machine = prints_seven();
        for (frame, addr) in [
            (9, local(Int)),
            (9, global(Int)),
            (0, local(Int)),
            (0, global(Int).plus(1000)),
            (0, cell(Segment::Attribute, Int)),
            (0, cell(Segment::Constant, Int)),
        ] {
            forge(&mut machine, Cell { frame: FrameId(frame), addr }, Value::Int(1));
        }
        for addr in [global(Int), global(Float)] {
            assert_eq!(machine.value(Cell::new(FrameId::TOP, addr)).bits(), 0);
        }
        still_prints_seven(machine);
    }
}

mod evaluators {
    use super::*;

    /// Compiles every expression by calling its function.
    struct Fixed(fn(&mut Program) -> FunctionId);

    impl Evaluator for Fixed {
        fn compile(
            &mut self,
            _: &str,
            _: Viewpoint,
            program: &mut Program,
        ) -> Result<Chunk, String> {
            Ok(Chunk::new(self.0(program), Some(global(Int).into())))
        }
    }

    /// Stops a program in a call, and asks for an expression that `compile` makes. Gives the message
    /// if that fails. Either way the program must then run to its end.
    fn evaluate(compile: fn(&mut Program) -> FunctionId) -> Result<(), String> {
        let mut program = program(&[era(F), gosub(F), End]);
        program.define("f", &[write(local(Int)), EndFunc]);
        program.add_global(Variable::new("x", Shape::Scalar(global(Int)), Span::default()));
        let mut machine = load(program);
        step(&mut machine, 2);
        let mut debugger = Debugger::new(machine, Input::whole([]));
        debugger.set_evaluator(Box::new(Fixed(compile)));
        let answer = debugger.cell_named("(x)").map(drop);
        assert_eq!(finish(&mut debugger.machine().clone()), "0\n");
        answer
    }

    #[test]
    fn an_expression_that_stops_at_end_is_evaluated() {
        assert_eq!(evaluate(|program| program.define("e", &[End])), Ok(()));
        assert_eq!(evaluate(|program| program.define("e", &[End, EndFunc])), Ok(()));
    }

    #[test]
    fn an_expression_is_a_function_that_does_not_return() {
        let message = Err(Trap::NotAnExpression.to_string());
        assert_eq!(evaluate(|program| program.define("e", &[EndFunc])), message);
        assert_eq!(evaluate(|_| F), message);
        assert_eq!(evaluate(|_| MAIN), message);
        assert_eq!(evaluate(|_| FunctionId(9)), message);
    }

    #[test]
    fn an_expression_cannot_move_the_globals() {
        let refused = evaluate(|program| {
            program.cover_globals(global(Int).partition, 1000);
            program.define("e", &[End])
        });
        assert!(refused.unwrap_err().contains("can neither add globals nor replace a function"));
    }

    #[test]
    fn an_expression_cannot_replace_a_function() {
        let refused = evaluate(|program| {
            let e = program.define("e", &[End]);
            program.replace_function(F, e);
            e
        });
        assert!(refused.unwrap_err().contains("can neither add globals nor replace a function"));
    }
}
