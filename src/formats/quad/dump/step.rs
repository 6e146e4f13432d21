//! A quad of a dump, and its operands.

use quadrille_vm::{Span, Value};

use super::Op;
pub use crate::formats::quad::written::Mode;
use crate::text::Diagnostic;

/// What a field says.
#[derive(Clone, Debug, PartialEq)]
pub enum Term {
    Unused,
    /// A whole number whose meaning is still open: a constant, an address or a quad.
    Whole(i64),
    Value(Value),
    Text(String),
    /// A name, or an address in digits.
    Name(String),
    /// Words with no quotes, which only a `PRINT` can take.
    Loose(String),
}

#[derive(Clone, Debug)]
pub struct Operand {
    pub term: Term,
    pub mode: Mode,
    pub span: Span,
    /// Which cell it names, once those are given out.
    pub cell: Option<usize>,
    /// For a pointer, the step that adds its array's base.
    pub aimed_by: Option<usize>,
}

impl Operand {
    pub fn new(term: Term, span: Span) -> Operand {
        Operand { term, mode: Mode::Plain, span, cell: None, aimed_by: None }
    }

    pub fn name(&self) -> Option<&str> {
        if let Term::Name(name) = &self.term { Some(name) } else { None }
    }

    pub fn whole(&self) -> Option<i64> {
        if let Term::Whole(number) = self.term { Some(number) } else { None }
    }

    /// Its name or its number, as text.
    pub fn word(&self) -> Option<String> {
        self.name().map(str::to_owned).or_else(|| Some(self.whole()?.to_string()))
    }
}

#[derive(Debug)]
pub struct Step {
    pub op: Op,
    /// What the dump calls it.
    pub number: u32,
    pub is_numbered: bool,
    pub span: Span,
    pub labels: Vec<String>,
    pub reads: Vec<Operand>,
    pub write: Option<Operand>,
    /// The fields that name no value: a jump's target, a function, a parameter.
    pub extras: Vec<Operand>,
    /// The step that it jumps to or calls; one past the last stands for the end.
    pub target: Option<usize>,
    /// Why it cannot run.
    pub fault: Option<Diagnostic>,
    /// The routine that it is in.
    pub owner: usize,
    /// For the quads of a call, the routine that is called.
    pub callee: usize,
    /// For a `PARAMETER`, which one, from 0.
    pub argument: usize,
    /// Whether it starts a call that has no `ERA`.
    pub opens_call: bool,
}

impl Step {
    /// The operands that name values: those that it reads, and then the one that it writes.
    pub fn operands(&self) -> impl Iterator<Item = &Operand> {
        self.reads.iter().chain(&self.write)
    }

    pub fn operands_mut(&mut self) -> impl Iterator<Item = &mut Operand> {
        self.reads.iter_mut().chain(&mut self.write)
    }

    /// The operand that it writes, unless it does so through a pointer.
    pub fn written(&self) -> Option<&Operand> {
        self.write.as_ref().filter(|operand| operand.mode == Mode::Plain)
    }

    pub fn is_jump(&self) -> bool {
        matches!(self.op, Op::Goto | Op::Branch(_))
    }

    pub fn falls_through(&self) -> bool {
        !matches!(self.op, Op::Goto | Op::Return | Op::EndFunc | Op::End)
    }

    /// Whether it computes a value, as a temporary would hold.
    pub fn computes(&self) -> bool {
        matches!(self.op, Op::Binary(_) | Op::Not | Op::Trunc)
    }

    pub fn prints(&self) -> bool {
        matches!(self.op, Op::Print | Op::PrintLine | Op::PrintBool | Op::Put)
    }
}

/// The number in a name that is a temporary's: `t1`, `T1`, `tf1`, `temp_1`, `$t1`.
pub fn temporary_number(name: &str) -> Option<u32> {
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    let letters = stem.replace(['_', '$', '%', '#', '.'], "").to_ascii_lowercase();
    let stems = "t ti tf tb tc ts tp tmp temp temporal tempint tempfloat tempbool";
    stems.split(' ').any(|it| it == letters).then(|| name[stem.len()..].parse().ok())?
}

/// The thousand that `name` lies in, if it is an address. Courses give each partition whole thousands.
pub fn block(name: &str) -> Option<u32> {
    name.parse::<u32>().ok().map(|address| address / 1000)
}
