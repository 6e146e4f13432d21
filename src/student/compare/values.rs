//! Value numbering, over both lists at once: two fields get one number if they hold the same
//! expression of the variables. So the names of temporaries do not matter, nor copies between them,
//! nor the order of the operands of `+`, nor whether constants were folded.

use quadrille_vm::{Addr, BinaryOp, Program, Role, Type, Value};
use rustc_hash::FxHashMap;

use super::rows::{Meaning, Mode, Op, Row, Term};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ValueNumber(usize);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Node {
    Constant(Type, u64),
    Variable(Addr, Mode),
    /// What the call at this place of the table left in this cell.
    Result(Addr, usize),
    /// What the row at this place of the table read from the input.
    Input(usize),
    /// A temporary that no row above wrote.
    Unset,
    Element(ValueNumber),
    Not(ValueNumber),
    Binary(BinaryOp, ValueNumber, ValueNumber),
}

/// What a field holds.
#[derive(Clone, Copy)]
pub struct Use {
    pub value: ValueNumber,
    /// For a temporary or a pointer, the row that wrote it last.
    pub from: Option<usize>,
}

/// What one row works with.
pub struct Flow {
    pub reads: Vec<Use>,
    /// The variable or the element that it writes.
    pub place: Option<Use>,
    /// What it computes, if it does.
    pub value: Option<ValueNumber>,
}

pub struct Numbering<'a> {
    program: &'a Program,
    numbers: FxHashMap<Node, ValueNumber>,
    nodes: Vec<Node>,
}

impl<'a> Numbering<'a> {
    pub fn new(program: &'a Program) -> Numbering<'a> {
        Numbering { program, numbers: FxHashMap::default(), nodes: Vec::new() }
    }

    /// The flow of each of `rows`, which stand at these `places` of the table.
    pub fn flows(&mut self, rows: &[Row], places: &[usize]) -> Vec<Flow> {
        let (mut temporaries, mut last_call) = (FxHashMap::default(), 0);
        let mut flows = Vec::new();
        for (at, row) in rows.iter().enumerate() {
            let mut use_of = |term: &Term| {
                let written = temporaries.get(&(row.function, term.word.as_str())).copied();
                self.use_of(term, written, last_call)
            };
            let mut reads: Vec<_> = row.reads.iter().map(&mut use_of).collect();
            let place = row.result.as_ref().filter(|to| !to.is_temporary()).map(use_of);
            let value = match (row.op, &mut reads[..]) {
                (Op::Copy, [from]) => Some(from.value),
                (Op::Not, [a]) => Some(self.number(Node::Not(a.value))),
                (Op::Binary(op), [a, b]) => Some(self.binary(op, a.value, b.value)),
                (Op::Branch(_), [condition]) => {
                    condition.value = self.without_test(condition.value);
                    None
                }
                _ => None,
            };
            if row.op == Op::Gosub {
                last_call = places[at];
            }
            if let Some(to) = row.result.as_ref().filter(|to| to.is_temporary()) {
                let value = value.unwrap_or_else(|| match row.called() {
                    Some(callee) if let Some(cell) = self.program.function(callee).result => {
                        self.number(Node::Result(cell, last_call))
                    }
                    _ => self.number(Node::Input(places[at])),
                });
                temporaries.insert((row.function, to.word.as_str()), Use { value, from: Some(at) });
            }
            flows.push(Flow { reads, place, value });
        }
        flows
    }

    fn use_of(&mut self, term: &Term, written: Option<Use>, last_call: usize) -> Use {
        let is_result = |addr| {
            self.program.globals().owner(addr).is_some_and(|it| it.variable.role == Role::Result)
        };
        let node = match term.meaning {
            Meaning::Variable(addr) if is_result(addr) => Node::Result(addr, last_call),
            Meaning::Variable(addr) => Node::Variable(addr, term.mode),
            Meaning::Constant(addr) => self.program.constant(addr).map_or(Node::Unset, constant),
            _ => Node::Unset,
        };
        let written = written.filter(|_| term.meaning == Meaning::Temporary);
        let cell = written.unwrap_or_else(|| Use { value: self.number(node), from: None });
        match term.mode {
            Mode::Pointer => Use { value: self.number(Node::Element(cell.value)), ..cell },
            _ => cell,
        }
    }

    fn number(&mut self, node: Node) -> ValueNumber {
        *self.numbers.entry(node).or_insert_with(|| {
            self.nodes.push(node);
            ValueNumber(self.nodes.len() - 1)
        })
    }

    fn constant(&self, number: ValueNumber) -> Option<Value> {
        match self.nodes[number.0] {
            Node::Constant(ty, bits) => Some(Value::from_bits(ty, bits)),
            _ => None,
        }
    }

    fn binary(&mut self, op: BinaryOp, a: ValueNumber, b: ValueNumber) -> ValueNumber {
        let node = match (op, self.constant(a), self.constant(b)) {
            (_, Some(a), Some(b)) if let Some(folded) = op.apply(a, b) => constant(folded),
            // Many compilers negate by multiplying.
            (BinaryOp::Mul, Some(Value::Int(-1)), _) => self.negated(b),
            (BinaryOp::Mul, _, Some(Value::Int(-1))) => self.negated(a),
            _ => match op.mirrored() {
                Some(mirrored) if b < a => Node::Binary(mirrored, b, a),
                _ => Node::Binary(op, a, b),
            },
        };
        self.number(node)
    }

    fn negated(&mut self, value: ValueNumber) -> Node {
        Node::Binary(BinaryOp::Sub, self.number(constant(Value::Int(0))), value)
    }

    /// As a condition, `x <> 0` is `x`.
    fn without_test(&self, condition: ValueNumber) -> ValueNumber {
        let is_zero = |number| self.constant(number) == Some(Value::Int(0));
        match self.nodes[condition.0] {
            Node::Binary(BinaryOp::Ne, a, b) if is_zero(b) => a,
            Node::Binary(BinaryOp::Ne, a, b) if is_zero(a) => b,
            _ => condition,
        }
    }
}

fn constant(value: Value) -> Node {
    Node::Constant(value.ty(), value.bits())
}
