//! Makes one quad of each step. Where the machine is stricter about types than a student's, a
//! quad that converts goes beside it.

use std::collections::BTreeMap;

use quadrille_vm::{
    Addr, BinaryOp, Format, Function, FunctionId, Kind, Operand, Origin, Partition, Program, Quad,
    QuadId, Segment, Shape, Span, Type, Value, Variable,
};
use rustc_hash::{FxHashMap, FxHashSet};

use super::constants::is_line_break;
use super::scopes::Cell;
use super::spelling::Op;
use super::step::{self, Mode, Step, Term, temporary_number};
use super::{Dump, Fallible, refuse};
use crate::formats::quad::header::WIDEST_GAP;
use crate::text::Diagnostic;

struct Builder<'a, 's> {
    dump: &'a Dump<'s>,
    program: Program,
    addrs: Vec<Addr>,
    /// The temporaries that hold converted values, by function, type and operand.
    spare: FxHashMap<(FunctionId, Type, usize), Addr>,
    origin: Origin,
    /// Whether `PRINT` ends its line.
    breaks_lines: bool,
}

fn id(routine: usize) -> FunctionId {
    FunctionId(routine as u32)
}

impl Dump<'_> {
    pub(super) fn build(&mut self, cells: &[Cell]) -> Fallible<Program> {
        let mut program = Program::new(self.given.map);
        program.add_file(self.file.clone());
        program.function_mut(FunctionId::TOP).name = "main".to_owned();
        for routine in &self.routines[1..] {
            program.add_function(Function::new(routine.name.as_str(), routine.span));
        }
        let prints = || self.steps.iter().filter(|step| step.prints());
        let only_breaks = |step: &&Step| step.reads.iter().all(|it| is_line_break(&it.term));
        let breaks_lines = !(prints().next_back().as_ref().is_some_and(only_breaks)
            && prints().filter(only_breaks).count() > 1
            || prints().any(|step| step.op == Op::PrintLine));
        let (addrs, spare, origin) = Default::default();
        let mut builder = Builder { dump: self, program, addrs, spare, origin, breaks_lines };
        builder.place_constants();
        builder.place_cells(cells);
        builder.quads()?;
        let mut program = builder.program;

        let usage = program.usage();
        for partition in Partition::all() {
            let full = |full: quadrille_vm::MapFull| {
                Diagnostic::error(self.steps[0].span, full.to_string())
            };
            program.map.make_room(partition, usage[partition]).map_err(full)?;
        }
        program.verify().map_err(Diagnostic::from)?;
        if let Some(step) = self.steps.iter().find(|step| step.prints() && !breaks_lines) {
            self.note(step.span, "some quads print only a line break, so the others print none");
        }
        for step in self.steps.iter().filter(|step| step.is_jump() && step.target.is_none()) {
            let warning = Diagnostic::warning(step.span, "this jump was never filled");
            self.remarks.push(warning.help(
                "its number may still be on the stack of jumps; to take it is a run-time error",
            ));
        }
        let added = program.quad_ids().find(|&it| !program.origin(it).starts_statement);
        if let Some(added) =
            added.filter(|it| it.index() < self.steps.len() && it.0 >= self.first.min(1))
        {
            self.note(program.origin(added).span, "the machine needs one more quad here, so the views number the later ones differently");
        }
        Ok(program)
    }
}

impl Builder<'_, '_> {
    /// With a map, each constant keeps its address.
    fn place_constants(&mut self) {
        let mapped =
            self.dump.constants.iter().filter_map(|(address, term)| {
                Some((self.dump.mapped(&address.to_string())?, term))
            });
        for (addr, term) in mapped.collect::<BTreeMap<_, _>>() {
            let value = match term {
                Term::Text(text) => self.program.string_value(text),
                Term::Value(value) => *value,
                _ => continue,
            };
            if (addr.segment(), addr.ty()) == (Segment::Constant, value.ty())
                && addr.index < WIDEST_GAP
            {
                while self.program.cell_count(FunctionId::TOP, addr.partition) < addr.index {
                    self.program.add_constant(Value::from_bits(value.ty(), 0));
                }
                self.program.add_constant(value);
            }
        }
    }

    fn cover(&mut self, function: FunctionId, first: Addr, cells: u32) -> Addr {
        let count = self
            .program
            .cell_count(function, first.partition)
            .max(first.index.saturating_add(cells));
        self.program.set_cell_count(function, first.partition, count);
        first
    }

    fn take(&mut self, function: FunctionId, kind: Kind, ty: Type, cells: u32) -> Addr {
        let partition = self.program.map.partition(function.segment(), kind, ty);
        self.cover(function, partition.at(self.program.cell_count(function, partition)), cells)
    }

    /// Cells with an address or a number of their own keep it. The others take what is left.
    fn place_cells(&mut self, cells: &[Cell]) {
        let map = self.program.map;
        let lowest = cells.iter().filter_map(|cell| temporary_number(&cell.word)).min();
        let first_temp = map.first_temp.min(lowest.unwrap_or(u32::MAX));
        self.program.map.first_temp = first_temp;
        let (mut placed, mut taken) = (FxHashMap::default(), FxHashSet::default());
        for cell in cells {
            let function = id(cell.routine);
            let partition = map.partition(function.segment(), cell.kind, cell.ty);
            let numbered =
                temporary_number(&cell.word).filter(|_| partition.kind() == Kind::Temporary);
            let numbered = numbered.map(|number| partition.at(number - first_temp));
            let room =
                |addr: Addr| (map.range(addr.partition).len() as u32).saturating_sub(addr.index);
            if let Some(addr) =
                cell.addr.or(numbered.filter(|&it| room(it) > 100 && taken.insert((function, it))))
            {
                self.cover(function, addr, cell.size.min(room(addr)));
                placed.insert((cell.routine, &cell.word, cell.ty), addr);
            }
        }
        for cell in cells {
            let function = id(cell.routine);
            let addr = *placed
                .entry((cell.routine, &cell.word, cell.ty))
                .or_insert_with(|| self.take(function, cell.kind, cell.ty, cell.size));
            self.addrs.push(addr);
            if let Some(name) = cell.name.as_ref().filter(|_| cell.size == 1 || cell.addr.is_none())
            {
                let shape = if cell.size > 1 {
                    Shape::Array { first: addr, sizes: vec![cell.size] }
                } else {
                    Shape::Scalar(addr)
                };
                let mut variable = Variable::new(name.as_str(), shape, cell.span);
                variable.role = cell.role;
                self.program.variables_mut(function).push(variable);
            }
        }
        for (at, routine) in self.dump.routines.iter().enumerate().skip(1) {
            let parameters =
                routine.parameters.iter().filter_map(|it| Some(self.addrs[it.1?])).collect();
            let mut returns =
                self.dump.steps[routine.body.clone()].iter().filter(|step| step.op == Op::Return);
            let result = returns.find_map(|step| Some(self.addrs[step.write.as_ref()?.cell?]));
            let function = self.program.function_mut(id(at));
            (function.parameters, function.result) = (parameters, result);
        }
    }

    fn quads(&mut self) -> Fallible {
        let Dump { steps, routines, .. } = self.dump;
        let (mut starts, mut jumps) = (Vec::new(), Vec::new());
        self.program.map.first_quad = self.dump.first.min(1);
        if steps[0].owner != 0 {
            // A run starts at the first quad.
            self.origin = Origin::new(steps[routines[0].body.start].span, FunctionId::TOP, false);
            jumps.push((self.push(Quad::Goto { target: QuadId(0) }), Some(routines[0].body.start)));
            self.program.map.first_quad = 0;
        }
        for (at, step) in steps.iter().enumerate() {
            starts.push(self.program.next_quad());
            self.origin = Origin::new(step.span, id(step.owner), true);
            if step.opens_call {
                self.push(Quad::Era { function: id(step.callee) });
            }
            let last = self.step(step)?;
            match step.op {
                Op::Label => jumps.push((last, Some(at + 1))),
                _ if step.is_jump() => jumps.push((last, step.target)),
                _ => {}
            }
        }
        starts.push(self.program.next_quad());
        let last = &steps[steps.len() - 1];
        if last.owner == 0 && last.falls_through()
            || jumps.iter().any(|it| it.1 == Some(steps.len()))
        {
            self.origin = Origin::new(last.span, FunctionId::TOP, true);
            self.push(Quad::End);
        }
        for (jump, to) in jumps {
            let target = to.map(|to| starts[to]).unwrap_or_else(|| {
                self.origin = self.program.origin(jump).within_statement();
                let message = self.program.add_text("this jump was never filled");
                self.push(Quad::Fail { message, values: [None; 2] })
            });
            if let Some(open) = self.program.quad_mut(jump).target_mut() {
                *open = target;
            }
        }
        for (at, routine) in routines.iter().enumerate().skip(1) {
            self.program.function_mut(id(at)).entry = starts[routine.body.start];
        }
        Ok(())
    }

    fn push(&mut self, quad: Quad) -> QuadId {
        let origin = self.origin;
        self.origin = origin.within_statement();
        self.program.push(quad, origin)
    }

    /// Adds the quads of `step`, and gives the last.
    fn step(&mut self, step: &Step) -> Fallible<QuadId> {
        if step.prints() {
            return self.print(step);
        }
        let reads = step.reads.iter().map(|it| self.operand(it)).collect::<Fallible<Vec<_>>>()?;
        let write = step.write.as_ref().map(|it| self.operand(it)).transpose()?;
        let (function, target) = (id(step.callee), QuadId(0));
        let quad = match (step.op, &reads[..], write) {
            (Op::Binary(op), &[a, b], Some(to)) => return Ok(self.binary(op, a, b, to)),
            (Op::Copy, &[from], Some(to)) => Quad::Copy { from: self.storable(from, to.ty()), to },
            (Op::Not, &[a], Some(to)) => {
                let zero = self.program.intern(Value::Int(0)).into();
                match (a.ty(), to.ty()) {
                    (Type::Bool, Type::Bool) => Quad::Not { a, to },
                    _ => return Ok(self.binary(BinaryOp::Eq, a, zero, to)),
                }
            }
            (Op::Trunc, &[a], Some(to)) => Quad::Trunc { a, to },
            (Op::Read, _, Some(to)) => Quad::Read { to },
            (Op::Ver, &[index, low, high], _) => Quad::Ver { index, low, high },
            (Op::Branch(when), &[condition], _) => {
                Quad::Branch { when, condition: self.converted(condition, Type::Bool, 0), target }
            }
            (Op::Era, ..) => Quad::Era { function },
            (Op::Parameter, &[value], _) => {
                let cell = self.program.function(function).parameters[step.argument];
                Quad::Parameter {
                    value: self.converted(value, cell.ty(), 0),
                    number: step.argument as u32,
                    cell,
                }
            }
            (Op::Gosub, &[from], Some(to)) => {
                self.push(Quad::Gosub { function });
                Quad::Copy { from, to }
            }
            (Op::Gosub, ..) => Quad::Gosub { function },
            (Op::Return, &[value], Some(Operand::Cell(cell))) => {
                Quad::Return { cell, value: self.storable(value, cell.ty()) }
            }
            (Op::EndFunc, ..) => Quad::EndFunc,
            (Op::End, ..) => Quad::End,
            (Op::Goto | Op::Label, ..) => Quad::Goto { target },
            _ => {
                return refuse(
                    step.span,
                    "this quad's fields do not suit its operator",
                    "a quad has an operator, two operands and a result",
                );
            }
        };
        Ok(self.push(quad))
    }

    fn print(&mut self, step: &Step) -> Fallible<QuadId> {
        let line = step.op != Op::Put && (self.breaks_lines || step.op == Op::PrintLine);
        let (text, line) = match step.reads.first().map(|it| (it, &it.term)) {
            None => ("", true),
            Some((_, term)) if !line && is_line_break(term) => ("", true),
            Some((_, Term::Text(text) | Term::Loose(text))) => (text.as_str(), line),
            Some((operand, _)) => {
                let format = match step.op {
                    Op::PrintBool => Format::Truth,
                    _ if line => Format::Line,
                    _ => Format::Bare,
                };
                let value = self.operand(operand)?;
                return Ok(self.push(Quad::Write { value, format }));
            }
        };
        let text = self.program.add_text(text);
        self.program.intern_text(text);
        Ok(self.push(Quad::WriteText { text, line }))
    }

    fn binary(&mut self, op: BinaryOp, a: Operand, b: Operand, to: Operand) -> QuadId {
        let is_logical = matches!(op, BinaryOp::And | BinaryOp::Or);
        let wanted = |own: Operand, other: Operand| match own.ty() {
            _ if is_logical => Type::Bool,
            // Some teams' cubes make a float of every quotient.
            Type::Int
                if op == BinaryOp::Div && to.ty() == Type::Float && other.ty() == Type::Int =>
            {
                Type::Float
            }
            Type::Bool if op.result(own.ty(), other.ty()).is_none() => Type::Int,
            ty => ty,
        };
        let b = self.converted(b, wanted(b, a), 1);
        let a = self.converted(a, wanted(a, b), 0);
        match op.result(a.ty(), b.ty()).filter(|&ty| ty != to.ty()) {
            Some(ty) if ty.converts_to(to.ty()) || (ty, to.ty()) == (Type::Bool, Type::Float) => {
                let result = self.spare(ty, 2);
                self.push(Quad::Binary { op, a, b, to: result });
                let from = self.storable(result, to.ty());
                self.push(Quad::Copy { from, to })
            }
            _ => self.push(Quad::Binary { op, a, b, to }),
        }
    }

    fn spare(&mut self, ty: Type, slot: usize) -> Operand {
        let key = (self.origin.function, ty, slot);
        let addr = self
            .spare
            .get(&key)
            .copied()
            .unwrap_or_else(|| self.take(key.0, Kind::Temporary, ty, 1));
        self.spare.insert(key, addr);
        addr.into()
    }

    /// `value` as something that `=` can store in a cell of type `ty`, if it can be.
    fn storable(&mut self, value: Operand, ty: Type) -> Operand {
        match (value.ty(), ty) {
            (Type::Bool, Type::Float) => self.converted(value, Type::Int, 0),
            (Type::Int, Type::Bool) => self.converted(value, Type::Bool, 0),
            _ => value,
        }
    }

    /// `value` as a `ty`. What cannot be converted is left for the verifier to report.
    fn converted(&mut self, value: Operand, ty: Type, slot: usize) -> Operand {
        let constant =
            if let Operand::Cell(addr) = value { self.program.constant(addr) } else { None };
        let quad = match (value.ty(), constant) {
            (own, _) if own == ty => return value,
            (own, Some(constant)) if own.converts_to(ty) => {
                return self.program.intern(constant.converted(ty)).into();
            }
            (own, _) if own.converts_to(ty) => Quad::Copy { from: value, to: self.spare(ty, slot) },
            (Type::Int | Type::Float, _) if ty == Type::Bool => {
                let zero = self.program.intern(Value::Int(0)).into();
                Quad::Binary { op: BinaryOp::Ne, a: value, b: zero, to: self.spare(ty, slot) }
            }
            _ => return value,
        };
        self.push(quad);
        self.spare(ty, slot)
    }

    fn operand(&mut self, operand: &step::Operand) -> Fallible<Operand> {
        let array = self.dump.typed_cell(operand).map(|cell| self.addrs[cell].partition);
        Ok(match (&operand.term, operand.cell.map(|cell| self.addrs[cell]), operand.mode, array) {
            (Term::Value(value), ..) => self.program.intern(*value).into(),
            (Term::Text(text), ..) => self.program.intern_string(text).into(),
            (_, Some(cell), Mode::Pointer, Some(target)) => Operand::Pointer { cell, target },
            (_, Some(cell), Mode::Base, _) => Operand::Base(cell),
            (_, Some(cell), ..) => cell.into(),
            _ => return self.unreadable(operand.span),
        })
    }

    fn unreadable<T>(&self, span: Span) -> Fallible<T> {
        let message = format!("{} is no name, address or constant", self.dump.quoted(span));
        refuse(span, message, "a text stands in quotes, and a float is like 2.5")
    }
}
