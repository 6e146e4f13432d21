//! Our quads as a student's compiler would print them, and seeded mistakes in them.

use std::collections::{BTreeMap, HashMap};

use fastrand::Rng;
use quadrille::vm::{Addr, BinaryOp, Field, FunctionId, Operand, Program, QuadId, Segment, Type};

/// The choices in which one team's dump differs from another's.
#[derive(Clone, Copy, Debug)]
pub struct Form {
    /// How far its addresses are from ours, if it prints addresses and not names.
    pub addresses: Option<u32>,
    pub temporary: &'static str,
    pub first_quad: usize,
    pub is_numbered: bool,
    pub is_tuple: bool,
}

impl Form {
    pub fn random(rng: &mut Rng) -> Form {
        let is_numbered = rng.bool();
        Form {
            addresses: rng.bool().then(|| rng.u32(1..50) * 1000),
            temporary: ["t", "T", "temp", "_t"][rng.usize(..4)],
            first_quad: if is_numbered { rng.usize(..2) } else { 0 },
            is_numbered,
            is_tuple: rng.bool(),
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
struct Line {
    operator: String,
    fields: [String; 3],
    /// Takes the place of the last field.
    target: Option<usize>,
    /// Whether a student's machine could do without it.
    is_optional: bool,
}

#[derive(Clone)]
pub struct Dump {
    form: Form,
    lines: Vec<Line>,
    constants: BTreeMap<u32, (Type, String)>,
    temporaries: HashMap<(FunctionId, Addr), usize>,
}

#[derive(Clone, Copy, Debug)]
pub enum Mutation {
    Target,
    Operator,
    Exchange,
    Drop,
}

impl Dump {
    pub fn new(program: &Program, form: Form) -> Dump {
        let mut dump = Dump {
            form,
            lines: Vec::new(),
            constants: BTreeMap::new(),
            temporaries: HashMap::new(),
        };
        for id in program.quad_ids() {
            let line = dump.line(program, id);
            // Only a listing has the operators of objects and of built-in errors.
            dump.form.is_tuple &=
                !["THIS", "FAIL", "CHECK", "PUTC"].contains(&line.operator.as_str());
            dump.lines.push(line);
        }
        dump
    }

    fn line(&mut self, program: &Program, id: QuadId) -> Line {
        let (quad, function) = (program.quad(id), program.origin(id).function);
        let operator = match quad.operator().1 {
            "write" | "writeb" => "PRINT",
            "PARAMETER" => "PARAM",
            "<>" => "!=",
            other => other,
        };
        let mut target = None;
        let fields = program.fields(quad).map(|field| match field {
            Field::Operand(operand) => self.operand(program, function, operand),
            Field::Function(callee) => program.function(callee).name.clone(),
            Field::Parameter(number) => format!("par{}", number + 1),
            Field::Text(text) => format!("{:?}", program.text(text)),
            Field::Quad(to) => {
                target = Some(to.index());
                String::new()
            }
            _ => String::new(),
        });
        let is_optional = id.0 == 0 || operator == "END" || program.function(function).is_extern;
        Line { operator: operator.to_uppercase(), fields, target, is_optional }
    }

    fn operand(&mut self, program: &Program, function: FunctionId, operand: Operand) -> String {
        match operand {
            Operand::Pointer { cell, .. } => format!("({})", self.cell(program, function, cell)),
            Operand::Base(first) => match self.form.addresses {
                Some(_) => self.cell(program, function, first),
                None => format!("&{}", program.owner(function, first).unwrap().stem()),
            },
            Operand::Cell(cell) | Operand::Address(cell) | Operand::Through { cell, .. } => {
                self.cell(program, function, cell)
            }
            _ => unreachable!(),
        }
    }

    fn cell(&mut self, program: &Program, function: FunctionId, cell: Addr) -> String {
        let (name, is_constant) =
            (program.name_of(function, cell), cell.segment() == Segment::Constant);
        if let Some(shift) = self.form.addresses {
            let name = if cell.ty() == Type::Bool { name.to_lowercase() } else { name };
            let address = program.map.number(cell) + shift;
            self.constants.extend(is_constant.then_some((address, (cell.ty(), name))));
            return address.to_string();
        }
        if is_constant || program.owner(function, cell).is_some() {
            return name;
        }
        let next = self.temporaries.len() + 1;
        format!(
            "{}{}",
            self.form.temporary,
            self.temporaries.entry((function, cell)).or_insert(next)
        )
    }

    /// Makes one mistake, if any quad allows it, and gives the numbers by which that may be named.
    pub fn mutate(&mut self, mutation: Mutation, rng: &mut Rng) -> Option<Vec<u32>> {
        let symbols = BinaryOp::ALL.map(|op| op.symbol().replace("<>", "!="));
        let fits = |line: &Line| match mutation {
            Mutation::Target => line.target.is_some(),
            Mutation::Operator => symbols.contains(&line.operator),
            Mutation::Exchange => {
                symbols.contains(&line.operator) && line.fields[0] != line.fields[1]
            }
            Mutation::Drop => !line.is_optional,
        };
        let count = self.lines.len();
        let at = rng.choice((0..count).filter(|&at| fits(&self.lines[at])).collect::<Vec<_>>())?;
        let mut places = vec![at];
        let line = &mut self.lines[at];
        match mutation {
            Mutation::Target => {
                let right = line.target?;
                let reach = [1, 3, count][rng.usize(..3)];
                let near = right.saturating_sub(reach)..=right + reach;
                line.target = rng.choice(near.filter(|&to| to != right).collect::<Vec<_>>());
            }
            Mutation::Operator => {
                let others = symbols[..10].iter().filter(|&other| *other != line.operator);
                line.operator = rng.choice(others.collect::<Vec<_>>())?.clone();
            }
            Mutation::Exchange => line.fields.swap(0, 1),
            Mutation::Drop => {
                let dropped = self.lines.remove(at);
                // Of two equal quads in a row, nobody can tell which is gone.
                places.extend(
                    (at..count - 1).take_while(|&it| self.lines[it] == dropped).map(|it| it + 1),
                );
                places.extend((0..at).rev().take_while(|&it| self.lines[it] == dropped));
                // A compiler that never made the quad counts without it. One that lost it does not.
                if rng.u8(..4) > 0 {
                    let targets = self.lines.iter_mut().filter_map(|line| line.target.as_mut());
                    targets.filter(|target| **target > at).for_each(|target| *target -= 1);
                }
            }
        }
        Some(places.into_iter().map(|place| (place + self.form.first_quad) as u32).collect())
    }

    pub fn text(&self) -> String {
        let Form { first_quad, is_numbered, is_tuple, .. } = self.form;
        let mut text = String::new();
        for (address, (ty, value)) in &self.constants {
            text += &match is_tuple {
                true => format!("{address}: {value}\n"),
                false => format!(".const @{address} {ty} {value}\n"),
            };
        }
        for (at, line) in self.lines.iter().enumerate() {
            let mut fields = line.fields.clone();
            if let Some(target) = line.target {
                fields[2] = (target + first_quad).to_string();
            }
            let fields =
                [&line.operator].into_iter().chain(&fields).map(|field| match field.as_str() {
                    "" => if is_tuple { "None" } else { "_" }.to_owned(),
                    _ if !is_tuple || field.parse::<f64>().is_ok() => field.clone(),
                    _ if field.starts_with('\'') => format!("\"{field}\""),
                    _ => format!("'{field}'"),
                });
            let fields: Vec<_> = fields.collect();
            if is_numbered {
                text += &format!("{}: ", at + first_quad);
            }
            text += &if is_tuple {
                format!("({})\n", fields.join(", "))
            } else {
                fields.join(" ") + "\n"
            };
        }
        text
    }
}
