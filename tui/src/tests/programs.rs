//! Programs built by hand, since this crate has no compiler.

use quadrille_vm::*;

use crate::Listings;

struct Builder {
    program: Program,
    text: &'static str,
    function: FunctionId,
    /// The statement that the next quad belongs to, and whether it is its first.
    statement: (Span, bool),
}

impl Builder {
    fn new(name: &str, text: &'static str) -> Builder {
        let mut program = Program::new(MemoryMap::default());
        program.add_file(SourceFile::new(name, text));
        Builder { program, text, function: FunctionId::TOP, statement: Default::default() }
    }

    fn find(&self, from: usize, text: &str) -> Span {
        let start = from + self.text[from..].find(text).expect("the text is in the source");
        Span::new(FileId(0), start..start + text.len())
    }

    fn statement(&mut self, text: &str) -> &mut Builder {
        self.statement = (self.find(0, text), true);
        self
    }

    /// Adds a quad that stands for `text`, within the statement.
    fn quad(&mut self, text: &str, quad: Quad) -> &mut Builder {
        let span = self.find(self.statement.0.start as usize, text);
        let starts_statement = std::mem::take(&mut self.statement.1);
        self.program.push(quad, Origin::new(span, self.function, starts_statement));
        self
    }

    fn int(&mut self, n: i32) -> Operand {
        self.program.intern(Value::Int(n)).into()
    }

    fn global(&mut self, name: &str, shape: Shape) {
        let variable = Variable::new(name, shape, Span::default());
        for (first, len) in variable.extents() {
            self.program.cover_globals(first.partition, first.index + len);
        }
        self.program.add_global(variable);
    }

    fn finish(self) -> (Program, Listings) {
        let mut listings = Listings::default();
        for (at, word) in self.text.match_indices("return") {
            listings.tokens.push((Span::new(FileId(0), at..at + word.len()), TokenClass::Keyword));
        }
        for id in self.program.quad_ids() {
            let comment = format!("\t# {id}: {}", self.program.show_quad(id, Notation::Names));
            let lines = [comment, "\tmovl\t-4(%rbp), %eax".into(), format!("\taddl\t${id}, %eax")];
            listings.assembly.push((None, "\t.loc\t1 1".into()));
            listings.assembly.extend(lines.map(|line| (Some(id), line)));
        }
        (self.program, listings)
    }
}

fn cell(segment: Segment, kind: Kind, ty: Type, index: u32) -> Addr {
    Partition::new(segment, kind, ty).at(index)
}

fn global_int(index: u32) -> Addr {
    cell(Segment::Global, Kind::Variable, Type::Int, index)
}

fn binary(op: BinaryOp, a: impl Into<Operand>, b: impl Into<Operand>, to: Addr) -> Quad {
    Quad::Binary { op, a: a.into(), b: b.into(), to: to.into() }
}

/// Reads a number, and prints its factorial.
pub fn factorial() -> (Program, Listings) {
    let mut b = Builder::new(
        "course/fact.txt",
        "int x;\n\nint fact(int n) {\n\tif (n <= 1) return 1;\n\treturn n * fact(n - 1);\n}\n\n\
         main {\n\tread(x);\n\tprint(fact(x));\n}.\n",
    );
    let (x, result, one) = (global_int(0), global_int(1), b.int(1));
    b.global("x", Shape::Scalar(x));
    b.global("fact", Shape::Scalar(result));
    let mut fact = Function::new("fact", Span::default());
    let mut local = |kind, ty| fact.cells.take(Partition::new(Segment::Local, kind, ty), 1);
    let (n, test) = (local(Kind::Variable, Type::Int), local(Kind::Temporary, Type::Bool));
    let [t0, t1] = [(); 2].map(|()| local(Kind::Temporary, Type::Int));
    fact.variables.push(Variable::new("n", Shape::Scalar(n), Span::default()));
    (fact.entry, fact.parameters, fact.result) = (QuadId(1), vec![n], Some(result));
    let function = b.program.add_function(fact);

    b.statement("main").quad("main", Quad::Goto { target: QuadId(11) });
    b.function = function;
    b.statement("if")
        .quad("n <= 1", binary(BinaryOp::Le, n, one, test))
        .quad("if", Quad::Branch { when: false, condition: test.into(), target: QuadId(4) });
    b.statement("return 1").quad("return 1;", Quad::Return { cell: result, value: one });
    b.statement("return n")
        .quad("fact", Quad::Era { function })
        .quad("n - 1", binary(BinaryOp::Sub, n, one, t0))
        .quad("n - 1", Quad::Parameter { value: t0.into(), number: 0, cell: n })
        .quad("fact(n - 1)", Quad::Gosub { function })
        .quad("n * fact(n - 1)", binary(BinaryOp::Mul, n, result, t1))
        .quad("return", Quad::Return { cell: result, value: t1.into() })
        .quad("}", Quad::EndFunc);
    b.function = FunctionId::TOP;
    b.statement("read").quad("read(x)", Quad::Read { to: x.into() });
    b.statement("print")
        .quad("fact", Quad::Era { function })
        .quad("x", Quad::Parameter { value: x.into(), number: 0, cell: n })
        .quad("fact(x)", Quad::Gosub { function })
        .quad("print", Quad::Write { value: result.into(), format: Format::Line });
    b.statement("}.").quad("}.", Quad::End);
    b.finish()
}

/// Fills an array of a million cells through a pointer, beside an object, until it overruns.
pub fn arrays() -> (Program, Listings) {
    let mut b = Builder::new(
        "v.txt",
        "int i, v[1000000]; Point p;\nloop {\n  v[i] = 7;\n  i = i + 1;\n}\n",
    );
    let (i, v) = (global_int(0), global_int(1));
    let t0 = cell(Segment::Global, Kind::Temporary, Type::Int, 0);
    b.program.map.make_room(v.partition, 1_000_010).unwrap();
    b.program.cover_globals(t0.partition, 1);
    b.global("i", Shape::Scalar(i));
    b.global("v", Shape::Array { first: v, sizes: vec![1_000_000] });
    let field = |name, shape| Variable::new(name, shape, Span::default());
    let fields = vec![
        field("id", Shape::Scalar(global_int(1_000_001))),
        field("at", Shape::Array { first: global_int(1_000_002), sizes: vec![2] }),
    ];
    b.global("p", Shape::Object { class: "Point".into(), fields });

    let [low, high, seven, one] = [0, 999_999, 7, 1].map(|n| b.int(n));
    let to = Operand::Pointer { cell: t0, target: v.partition };
    b.statement("v[i]")
        .quad("i", Quad::Ver { index: i.into(), low, high })
        .quad("v[i]", binary(BinaryOp::Add, i, Operand::Base(v), t0))
        .quad("v[i] = 7", Quad::Copy { from: seven, to });
    b.statement("i = i").quad("i + 1", binary(BinaryOp::Add, i, one, i));
    b.statement("}").quad("}", Quad::Goto { target: QuadId(0) }).quad("}", Quad::End);
    b.finish()
}

/// Prints for ever, with control and wide characters in its source and its output.
pub fn noisy() -> (Program, Listings) {
    let mut b = Builder::new(
        "\x1b[2J.txt",
        "/* a漢b \x1b[31m, and a comment long enough to push the code off the pane */ loop print(s);\n",
    );
    let text = b.program.add_text("\x1b[2J漢字\x07 and then enough words to need a second row");
    b.statement("loop")
        .quad("print(s)", Quad::WriteText { text, line: true })
        .quad("loop", Quad::Goto { target: QuadId(0) })
        .quad(";", Quad::End);
    b.finish()
}
