//! A quad in the one form that both lists share. Unlike a [`Quad`], it can hold a mistake.

use quadrille_vm::{
    Addr, BinaryOp, FunctionId, Notation, Operand, Program, Quad, QuadId, Segment, Span, excerpt,
};

pub use crate::formats::quad::written::Mode;

/// An operator. Those that a student's compiler need not tell apart are one: `=` and `TRUNC`, and
/// `write` and its kin.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Op {
    Binary(BinaryOp),
    Not,
    Copy,
    Ver,
    Goto,
    /// `GotoT` or `GotoF`
    Branch(bool),
    End,
    Era,
    This,
    Parameter,
    Gosub,
    Return,
    EndFunc,
    Write,
    Read,
    /// One that no course teaches, by its name.
    Other(&'static str),
    #[default]
    Unknown,
}

impl Op {
    /// The operator that a listing calls `name`, and gives this `number`.
    pub fn of((number, name): (u8, &'static str)) -> Op {
        match name {
            "!" => Op::Not,
            "=" | "TRUNC" => Op::Copy,
            "VER" => Op::Ver,
            "GOTO" => Op::Goto,
            "GotoF" => Op::Branch(false),
            "GotoT" => Op::Branch(true),
            "END" => Op::End,
            "ERA" => Op::Era,
            "THIS" => Op::This,
            "PARAMETER" => Op::Parameter,
            "GOSUB" => Op::Gosub,
            "RETURN" => Op::Return,
            "ENDFUNC" => Op::EndFunc,
            "write" | "writeb" | "put" | "putc" => Op::Write,
            "read" => Op::Read,
            _ => BinaryOp::from_number(number).map_or(Op::Other(name), Op::Binary),
        }
    }

    /// Whether it only computes a value.
    pub fn computes(self) -> bool {
        matches!(self, Op::Binary(_) | Op::Not | Op::Copy)
    }
}

/// What a word stands for, among the cells and functions of our program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Meaning {
    Variable(Addr),
    Constant(Addr),
    Function(FunctionId),
    /// A cell that the source does not name. Only its word tells it from the others.
    Temporary,
    Unknown,
}

/// A field that names a cell, a constant or a function.
#[derive(Clone, Debug)]
pub struct Term {
    pub word: String,
    pub mode: Mode,
    pub meaning: Meaning,
}

impl Term {
    pub fn new(word: impl Into<String>, meaning: Meaning) -> Term {
        Term { word: word.into(), mode: Mode::Plain, meaning }
    }

    /// Its word as a number, if that may be an address.
    pub fn number(&self) -> Option<u32> {
        self.word.trim_start_matches('@').parse().ok()
    }

    /// As it is shown.
    pub fn spelt(&self) -> String {
        match self.mode {
            Mode::Plain => shown(&self.word),
            Mode::Pointer => format!("({})", shown(&self.word)),
            Mode::Base => format!("&{}", shown(&self.word)),
        }
    }

    pub fn is_temporary(&self) -> bool {
        self.meaning == Meaning::Temporary && self.mode == Mode::Plain
    }
}

/// Where a jump or a `GOSUB` leads.
#[derive(Clone, Debug)]
pub struct Jump {
    /// Empty if it was never filled.
    pub word: String,
    /// It may be past the last row.
    pub row: Option<usize>,
}

#[derive(Clone, Debug, Default)]
pub struct Row {
    /// What its own list calls it.
    pub number: u32,
    /// Its operator and three fields, as its own list spells them.
    pub spelling: [String; 4],
    /// Ours: the source that it came from. Theirs: its text in the dump.
    pub span: Span,
    pub function: FunctionId,
    pub op: Op,
    pub reads: Vec<Term>,
    pub result: Option<Term>,
    pub jump: Option<Jump>,
    /// The function of an `ERA` or a `GOSUB`.
    pub callee: Option<Term>,
    /// For a `PARAMETER`: how it names its parameter, and which of which function that is.
    pub slot: Option<Term>,
    pub parameter: Option<(FunctionId, usize)>,
    /// Why it is no quad at all, as the rest of a sentence that starts "quad 7".
    pub flaw: Option<String>,
    /// Whether it is ours, and of a kind that a list may leave out and still run.
    pub is_optional: bool,
}

impl Row {
    /// Whether it does more than leave a value in a temporary.
    pub fn has_effect(&self) -> bool {
        !(self.op.computes() && self.result.as_ref().is_some_and(Term::is_temporary))
    }

    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        self.reads.iter().chain(&self.result)
    }

    pub fn terms_mut(&mut self) -> impl Iterator<Item = &mut Term> {
        self.reads.iter_mut().chain(&mut self.result)
    }

    pub fn target(&self) -> Option<usize> {
        self.jump.as_ref()?.row
    }

    pub fn called(&self) -> Option<FunctionId> {
        match self.callee.as_ref()?.meaning {
            Meaning::Function(function) => Some(function),
            _ => None,
        }
    }

    /// `+ a b t0`
    pub fn code(&self) -> String {
        self.spelling.join(" ")
    }
}

/// A field as it is shown: short, safe for a terminal, and `_` if it is unused.
pub fn shown(field: &str) -> String {
    if field.is_empty() { "_".to_owned() } else { excerpt(field, 24) }
}

/// The rows of `program`. Each text that it prints becomes a string constant, as it is in a dump.
pub fn of_program(program: &mut Program) -> Vec<Row> {
    let mut calls = Vec::new();
    program.quad_ids().map(|id| our_row(program, id, &mut calls)).collect()
}

fn our_row(program: &mut Program, id: QuadId, calls: &mut Vec<FunctionId>) -> Row {
    let (quad, origin) = (program.quad(id), program.origin(id));
    let (function, (_, operator)) = (origin.function, quad.operator());
    let [a, b, r] = (program.fields(quad))
        .map(|field| shown(&program.show_field(function, field, Notation::Names)));
    let mut operands: Vec<_> = quad.reads().collect();
    match quad {
        Quad::This { bases } => operands.extend(bases.into_iter().flatten().map(Operand::Cell)),
        Quad::WriteText { text, .. } => {
            let text = program.text(text).to_owned();
            operands.push(program.intern_string(&text).into());
        }
        _ => {}
    }
    let jump =
        |to: QuadId| Jump { word: program.quad_number(to).to_string(), row: Some(to.index()) };
    let mut row = Row {
        number: program.quad_number(id),
        spelling: [operator.to_owned(), a, b, r],
        span: origin.span,
        function,
        op: Op::of(quad.operator()),
        reads: operands.into_iter().map(|read| our_term(program, function, read)).collect(),
        result: quad.writes().map(|to| our_term(program, function, to)),
        jump: quad.target().map(jump),
        is_optional: is_optional(program, id),
        ..Row::default()
    };
    match quad {
        Quad::Era { function: callee } | Quad::Gosub { function: callee } => {
            let called = program.function(callee);
            row.callee = Some(Term::new(&called.name, Meaning::Function(callee)));
            if row.op == Op::Era {
                calls.push(callee);
            } else {
                calls.pop();
                row.jump = Some(jump(called.entry));
            }
        }
        Quad::Parameter { number, cell, .. } => {
            row.parameter = calls.last().map(|&callee| (callee, number as usize));
            row.slot = calls.last().map(|&callee| our_term(program, callee, cell.into()));
        }
        _ => {}
    }
    row
}

fn our_term(program: &Program, function: FunctionId, operand: Operand) -> Term {
    let (mode, addr) = match operand {
        Operand::Pointer { cell, .. } => (Mode::Pointer, cell),
        Operand::Base(addr) => (Mode::Base, addr),
        Operand::Cell(addr) | Operand::Address(addr) | Operand::Through { cell: addr, .. } => {
            (Mode::Plain, addr)
        }
        _ => unreachable!("{operand:?} is a kind of operand that has no term"),
    };
    let (word, meaning) = match program.owner(function, addr) {
        Some(owner) if owner.cell == 0 => (owner.stem(), Meaning::Variable(addr)),
        Some(owner) => (owner.name(), Meaning::Variable(addr)),
        None if addr.segment() == Segment::Constant => {
            (program.name_of(function, addr), Meaning::Constant(addr))
        }
        None => (program.name_of(function, addr), Meaning::Temporary),
    };
    Term { word, mode, meaning }
}

/// What a student's machine may do by itself: start at the main program, stop after it, serve an
/// extern, and give back the local that is named after its function.
fn is_optional(program: &Program, id: QuadId) -> bool {
    let function = program.origin(id).function;
    let is_top = function == FunctionId::TOP;
    match program.quad(id) {
        _ if program.function(function).is_extern => true,
        Quad::Goto { .. } => id.0 == 0,
        Quad::End => id.next() == program.next_quad(),
        Quad::Era { function } | Quad::Gosub { function } => {
            is_top && program.function(function).name == "main"
        }
        Quad::Return { value: Operand::Cell(value), .. } => {
            value.segment() == Segment::Local
                && program.name_of(function, value) == program.function(function).name
        }
        _ => false,
    }
}
