//! Dynamic values, the heap, and calls through locations.

use quadrille_vm::BinaryOp::*;
use quadrille_vm::*;

use super::builder::Builder;

impl Builder {
    fn register(&mut self) -> Operand {
        self.cells(Type::Dynamic, 1).into()
    }

    /// Any integer, built from its halves if it is no constant.
    fn int(&mut self, n: i64) -> Operand {
        if let Some(small) = Dynamic::int(n) {
            return self.constant(Value::Dynamic(small));
        }
        let [high, scale, low] = [n >> 32, 1 << 32, n & 0xffff_ffff].map(|n| self.int(n));
        let high = self.binary(Mul, high, scale).into();
        self.binary(Add, high, low).into()
    }

    fn location(&mut self, quad: QuadId) -> Operand {
        let index = self.program.add_location(Location { quad, number: 300 + quad.0 });
        self.constant(Value::Dynamic(Dynamic::location(index)))
    }

    fn make(&mut self, quad: impl FnOnce(Operand) -> Quad) -> Operand {
        let to = self.register();
        self.push(quad(to));
        to
    }

    fn cell(&mut self, values: &[Operand]) -> Operand {
        let cell = self.make(|to| Quad::Alloc { slots: values.len() as u32, to });
        for (slot, &value) in (0..).zip(values) {
            self.push(Quad::Set { cell, slot, value });
        }
        cell
    }

    fn tagged<const N: usize>(&mut self, slots: [i64; N]) -> Operand {
        let values = slots.map(|n| self.int(n));
        self.cell(&values)
    }

    /// Starts a function that returns once it has counted `counter` down to 0.
    fn countdown(&mut self, counter: Operand) -> Operand {
        self.function("f", &[]);
        let itself = self.location(self.program.next_quad());
        let [zero, one] = [0, 1].map(|n| self.int(n));
        let condition = self.binary(Eq, counter, zero).into();
        let target = self.program.next_quad().next().next();
        self.push(Quad::Branch { when: false, condition, target });
        self.push(Quad::EndFunc);
        self.push(Quad::Binary { op: Sub, a: counter, b: one, to: counter });
        itself
    }

    fn count_from(&mut self, n: i64, counter: Operand, callee: Operand) {
        self.main();
        let from = self.int(n);
        self.push(Quad::Copy { from, to: counter });
        self.push(Quad::Call { callee, tail: false });
    }
}

#[test]
fn integers_have_64_bits_as_on_the_machine() {
    let mut b = Builder::new("p");
    let numbers = [0, -1, 7, -2, 1 << 40, (1 << 62) - 1, -(1 << 62), 1 << 62, i64::MIN, i64::MAX];
    let values = numbers.map(|n| b.int(n));
    for op in [Add, Sub, Mul, Div, Rem, Lt, Le, Gt, Ge, Eq, Ne] {
        for x in values {
            for &y in &values[usize::from(matches!(op, Div | Rem))..] {
                let result = b.binary(op, x, y);
                b.write(result);
            }
        }
    }
    b.binary(Rem, values[8], values[0]);
    let [run] = b.agrees([""]);
    assert!(run.errors.contains("division by zero"));
}

#[test]
fn values_print_and_fail_as_on_the_machine() {
    for has_tags in [false, true] {
        let mut b = Builder::new("p");
        let names = ["", "Int", "Char", "Closure", "T\"%s\\"].map(str::to_owned).to_vec();
        b.program.tags = has_tags.then_some(Tags { stride: 1000, names });
        b.program.numbers_cells = !has_tags;
        let values = [
            b.int(-5),
            b.int(i64::MAX),
            b.location(QuadId(0)),
            b.tagged([]),
            b.tagged([1, 9]),
            b.tagged([2, 10]),
            b.tagged([3, 0]),
            b.tagged([4]),
            b.tagged([1004, 0]),
            b.tagged([2004, 0, 0]),
        ];
        // The first input chooses the value, and the second what is done with it.
        let (index, value, to) = (b.cells(Type::Int, 1).into(), b.register(), b.register());
        let (one, message) = (b.int(1), b.program.add_text("got {}"));
        let uses = [
            Quad::Binary { op: Add, a: one, b: value, to },
            Quad::Binary { op: Lt, a: value, b: one, to: b.cells(Type::Bool, 1).into() },
            Quad::Get { cell: value, slot: 1, to },
            Quad::Set { cell: value, slot: u32::MAX, value },
            Quad::Tag { value, to },
            Quad::Unbox { value, to },
            Quad::Grow { cell: value, value, to },
            Quad::Call { callee: value, tail: false },
            Quad::Write { value, format: Format::Bare },
            Quad::Fail { message, values: [Some(value), None] },
        ];
        for quads in [values.map(|from| Quad::Copy { from, to: value }), uses] {
            b.push(Quad::Read { to: index });
            for (number, quad) in (0..).zip(quads) {
                let number = b.constant(Value::Int(number));
                let condition = b.binary(Eq, index, number).into();
                let target = b.program.next_quad().next().next();
                b.push(Quad::Branch { when: false, condition, target });
                b.push(quad);
            }
        }
        b.write(to);
        b.push(Quad::Write { value: one, format: Format::Byte });
        let inputs: [String; 100] = std::array::from_fn(|n| format!("{} {}", n / 10, n % 10));
        b.agrees(inputs.each_ref().map(String::as_str));
    }
}

#[test]
fn each_entry_of_a_function_starts_with_a_zeroed_frame() {
    let mut b = Builder::new("p");
    b.function("f", &[]);
    let (local, from) = (b.register(), b.int(7));
    let first = b.push(Quad::Copy { from, to: local });
    b.write(local);
    b.push(Quad::EndFunc);
    b.main();
    for quad in [first, first.next()] {
        let from = b.location(quad);
        for callee in [from, b.make(|to| Quad::Copy { from, to })] {
            b.push(Quad::Call { callee, tail: false });
        }
    }
    let [run] = b.agrees([""]);
    run.prints("7\n7\n0\n0\n");
}

#[test]
fn a_tail_loop_that_allocates_needs_little_memory_and_keeps_numbers() {
    let mut b = Builder::new("p");
    b.options.max_memory = 1 << 16;
    b.program.numbers_cells = true;
    let (counter, kept) = (b.register(), b.register());
    let callee = b.countdown(counter);
    let from = b.cell(&[counter]);
    b.push(Quad::Set { cell: from, slot: 0, value: from });
    b.push(Quad::Copy { from, to: kept });
    b.push(Quad::Call { callee, tail: true });
    b.count_from(1_000_000, counter, callee);
    let itself = b.make(|to| Quad::Get { cell: kept, slot: 0, to });
    b.write(itself);
    b.run().prints("VPtr(999999)\n");
}

#[test]
fn every_frame_keeps_its_cells_through_collections() {
    let mut b = Builder::new("p");
    let (counter, sum) = (b.register(), b.register());
    let callee = b.countdown(counter);
    let large = b.int(i64::MIN);
    let value = b.binary(Add, large, counter).into();
    let cell = b.tagged([4]);
    let cell = b.make(|to| Quad::Grow { cell, value, to });
    b.push(Quad::Call { callee, tail: false });
    b.make(|to| Quad::Alloc { slots: 100, to });
    let field = b.make(|to| Quad::Get { cell, slot: 1, to });
    b.push(Quad::Binary { op: Add, a: sum, b: field, to: sum });
    b.push(Quad::EndFunc);
    b.count_from(100_000, counter, callee);
    b.write(sum);
    b.run().prints("4999950000\n");
}

#[test]
fn endless_allocation_and_recursion_stop_at_the_limit() {
    for (slots, tail) in [(1, true), (1, false), (0, false), (u32::MAX, true)] {
        let mut b = Builder::new("p");
        b.options.max_memory = 4 << 20;
        let (counter, list) = (b.register(), b.register());
        let callee = b.countdown(counter);
        if slots > 0 {
            let cell = b.make(|to| Quad::Alloc { slots, to });
            b.push(Quad::Set { cell, slot: 0, value: list });
            b.push(Quad::Copy { from: cell, to: list });
        }
        b.push(Quad::Call { callee, tail });
        b.push(Quad::EndFunc);
        b.count_from(-1, counter, callee);
        let run = b.run();
        run.fails("", "out of memory: the run has reached its limit of 4 MiB, ");
        run.fails("", if tail { ": error: out of memory" } else { ": error: the recursion of `" });
    }
}

#[test]
fn only_a_program_with_dynamic_values_has_a_heap() {
    let mut b = Builder::new("p");
    b.push(Quad::End);
    let assembly = crate::x86::assemble(&b.program, &b.options).unwrap();
    assert!(!assembly.has_heap && !assembly.to_string().contains("dynamic"));
}
